/** The second step: find the headset, or take the simulator. */

import { button, heading, html, keyHints, moveAmongCards, svg, whenChanged } from "./dom.js";

/** @import {App, Found, Headset, Screen} from "./types.js" */

const SEARCH_EVERY_MS = 2000;
const ICONS = {
  headset: "M10 40V30a22 22 0 0 1 44 0v10M6 36h10v18H6ZM48 36h10v18H48ZM32 8v9M18 14l5 7M46 14l-5 7",
  simulator: "M4 34h10l6-20 10 38 9-30 5 12h16",
};
const SKILLS = [
  ["expert", "Expert", "Steers well with three commands."],
  ["typical", "Typical", "Is understood some of the time."],
  ["novice", "Novice", "Has weak imagery, like most beginners."],
];

/**
 * @param {App} app
 * @returns {Screen}
 */
export function headsetsScreen(app) {
  const streams = html("div", { class: "cards streams" });
  const boards = html("div");

  /**
   * @param {string} source
   * @param {string} port
   */
  async function pick(source, port) {
    const isPretend = /^(sim|standin)(:|$)/.test(source);
    if ((await app.ask(isPretend ? "headset" : "probe", source, port)).ok) app.go(isPretend ? "signal" : "electrodes");
  }

  /**
   * @param {keyof typeof ICONS} icon
   * @param {Pick<Headset, "source" | "label" | "port">} headset
   * @param {string} text
   */
  function card(icon, { source, label, port }, text) {
    const isCurrent = source === app.frame.page.headset?.source;
    return html(
      "button",
      { class: "card wide", click: () => pick(source, port), "data-key": source, "data-focus": isCurrent },
      svg("svg", { class: "icon", viewBox: "0 0 64 64", "aria-hidden": "true" }, svg("path", { d: ICONS[icon] })),
      html("span", {}, html("h2", {}, label), html("p", {}, text)),
    );
  }

  /** @param {Found | null} found */
  function streamCards(found) {
    const current = app.frame.page.headset;
    const listed = found?.streams ?? [];
    const cards = listed.map((each) =>
      card("headset", { ...each, port: "" }, `${each.channels} channels at ${each.rate_hz} Hz`),
    );
    if (current && !current.source.startsWith("sim") && !listed.some(({ source }) => source === current.source)) {
      cards.unshift(card("headset", current, "Used last time"));
    }
    if (listed.length) return cards;
    const advice = found?.problem || "Switch it on, and start the LSL stream in its own app. It will appear here.";
    const words = html("span", {}, html("h2", {}, "Looking for a headset"), html("p", {}, advice));
    return [...cards, html("div", { class: "card wide searching" }, html("span", { class: "spinner" }), words)];
  }

  /** @param {Pick<Found, "boards" | "ports">} found */
  function boardForm(found) {
    if (!found.boards.length) return [];
    const models = found.boards.map((each) => html("option", { value: each.source }, each.label));
    const board = html("select", { id: "board", "data-key": "board", change: showPort }, ...models);
    const ports = found.ports.map((name) => html("option", {}, name));
    const noDongle = html("option", { value: "" }, "No dongle found");
    const port = html("select", { "aria-label": "The dongle's port" }, ...(ports.length ? ports : [noDongle]));
    const connect = button("Connect", () => pick(board.value, port.hidden ? "" : port.value));
    function showPort() {
      port.hidden = !found.boards[board.selectedIndex].has_port;
      connect.disabled = !port.hidden && !port.value;
    }
    showPort();
    const label = html("label", { for: "board" }, "Or connect directly to");
    return [html("div", { class: "row" }, label, board, port, connect)];
  }

  const drawStreams = whenChanged(streams, streamCards);
  const drawBoards = whenChanged(boards, boardForm);
  const simulators = SKILLS.map(([skill, label, text]) =>
    card("simulator", { source: `sim:${skill}`, label: `${label} simulator`, port: "" }, text),
  );
  const search = () => app.ask("find_headsets");
  const timer = setInterval(search, SEARCH_EVERY_MS);
  search();
  const element = html(
    "section",
    { class: "centred" },
    heading("Find your headset"),
    streams,
    boards,
    html("p", { class: "lead divided" }, "No headset? A simulated player's EEG can go through the real decoder."),
    html("div", { class: "cards" }, ...simulators),
    keyHints(["← →", "move"], ["Enter", "choose"]),
  );
  return {
    element,
    update({ page: { found } }) {
      drawStreams(found);
      drawBoards({ boards: found?.boards ?? [], ports: found?.ports ?? [] });
    },
    key: (event) => moveAmongCards(element, event),
    leave: () => clearInterval(timer),
  };
}
