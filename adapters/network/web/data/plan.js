/** The fourth step begins here: warm up, or choose what to calibrate. */

import { cueIcon, legend, slotOf } from "./commands.js";
import { button, heading, html, keyHints } from "./dom.js";

/** @import {App, Screen} from "./types.js" */

const UNSTORED = "No player is chosen, so the result will be forgotten when your game ends.";
const IMAGERIES = ["left", "right", "hands", "feet"];
const SETS = [
  { label: "Each hand, and feet", text: "Three commands", commands: ["left", "right", "feet"] },
  { label: "Each hand", text: "Two commands", commands: ["left", "right"] },
  { label: "One hand", text: "Enough for any choice", commands: ["right"] },
];
/** 0 lets the server choose, by the number of commands. */
const LENGTHS = [
  { label: "Full, up to 18 minutes", minutes: 0 },
  { label: "About 8 minutes", minutes: 8 },
  { label: "A taste, 5 minutes", minutes: 5 },
];

/**
 * @param {App} app
 * @returns {Screen}
 */
export function planScreen(app) {
  const { player, page } = app.frame;
  const canWarmUp = player.grade !== null && player.needs !== "calibration";
  const sets = setsFor(page.imaginable);

  /** @param {SubmitEvent} event */
  function calibrate(event) {
    event.preventDefault();
    const chosen = new FormData(form);
    const { request, commands } = sets[Number(chosen.get("set"))];
    app.ask(request, LENGTHS[Number(chosen.get("length"))].minutes, ...commands);
  }

  const setCards = sets.map(({ label, text, commands }, index) => {
    const cues = html("span", { class: "cues" }, ...commands.map((each) => cueIcon(slotOf(each, commands))));
    return radio("set", index, cues, html("span", {}, html("b", {}, label), html("small", {}, text)));
  });
  const form = html(
    "form",
    { class: "plan", submit: calibrate },
    html("fieldset", { class: "tiles" }, html("legend", {}, "Movements to imagine"), ...setCards),
    html(
      "fieldset",
      { class: "segments" },
      html("legend", {}, "Length. With more cues, you are understood better"),
      ...LENGTHS.map(({ label }, index) => radio("length", index, label)),
    ),
    html(
      "div",
      { class: "actions" },
      html("button", { class: canWarmUp ? "" : "primary", "data-focus": !canWarmUp }, "Start calibrating"),
    ),
  );
  const choosePlayer = button("Choose a player", () => app.go("players"));
  const unstored = !page.stores_profile && html("p", { class: "banner" }, UNSTORED, choosePlayer);
  if (!canWarmUp) {
    const lead = "You will imagine a few movements when asked, so that the computer can learn what they look like.";
    const hints = keyHints(["Tab", "move"], ["← →", "change"], ["Enter", "start"]);
    return { element: html("section", { class: "centred" }, heading("Calibrate", lead), unstored, form, hints) };
  }
  const lead = "Your signals change a little from day to day. A few minutes of cues bring your profile up to date.";
  const actions = html(
    "div",
    { class: "actions" },
    button("Start the warm-up", () => app.ask("warm_up"), { class: "primary", "data-focus": true }),
    button("Skip it", () => app.go("try")),
  );
  const afresh = html("details", {}, html("summary", {}, "Or calibrate from the beginning"), form);
  const cues = legend(Object.keys(app.frame.probabilities));
  const element = html("section", { class: "centred" }, heading("Warm up", lead), unstored, cues, actions, afresh);
  return { element };
}

/**
 * The first is the one to recommend. People differ in which movements show, and the simulator does not.
 * @param {string[] | null} imaginable By a pretend player.
 */
function setsFor(imaginable) {
  const tried = imaginable ?? IMAGERIES;
  const sets = SETS.filter(({ commands }) => commands.every((each) => tried.includes(each)));
  if (!sets.length) sets.push({ label: "Its own commands", text: "", commands: tried });
  const fixed = sets.map((set) => ({ ...set, request: "calibrate" }));
  const text = "Try each, and keep the best two";
  const found = { label: "Find what works for me", text, commands: tried, request: "find_commands" };
  if (imaginable === null) return [found, ...fixed];
  return tried.length > 2 ? [...fixed, found] : fixed;
}

/**
 * @param {string} name
 * @param {number} index The first is checked.
 * @param {(Node | string)[]} content
 */
function radio(name, index, ...content) {
  return html("label", {}, html("input", { type: "radio", name, value: index, checked: index === 0 }), ...content);
}
