/** The fourth step begins here: warm up, or choose what to calibrate. */

import { cueIcon } from "./commands.js";
import { button, heading, html, keyHints } from "./dom.js";

/** @import {App, Screen} from "./types.js" */

const SETS = [
  { label: "Find what works for me", commands: ["left", "right", "hands", "feet"], request: "find_commands" },
  { label: "Each hand, and feet", commands: ["left", "right", "feet"], request: "calibrate" },
  { label: "Each hand", commands: ["left", "right"], request: "calibrate" },
  { label: "One hand", commands: ["right"], request: "calibrate" },
];
/** 0 lets the server choose, by the number of commands. */
const LENGTHS = [
  { label: "Full, 10 to 18 minutes", minutes: 0 },
  { label: "Shorter, 8 minutes", minutes: 8 },
  { label: "A taste, 5 minutes", minutes: 5 },
];

/**
 * @param {App} app
 * @returns {Screen}
 */
export function planScreen(app) {
  const { player, page } = app.frame;
  const canWarmUp = player.grade !== null && player.needs !== "calibration";
  const sets = SETS.filter(({ commands }) => commands.every((each) => page.imaginable?.includes(each) ?? true));
  if (!sets.length) sets.push({ label: "Its own commands", commands: page.imaginable ?? [], request: "calibrate" });

  /** @param {SubmitEvent} event */
  function calibrate(event) {
    event.preventDefault();
    const chosen = new FormData(form);
    const { request, commands } = sets[Number(chosen.get("set"))];
    app.ask(request, LENGTHS[Number(chosen.get("length"))].minutes, ...commands);
  }

  const setCards = sets.map(({ label, commands }, index) =>
    radio("set", index, html("span", { class: "cues" }, ...commands.map(cueIcon)), html("b", {}, label)),
  );
  const form = html(
    "form",
    { class: "plan", submit: calibrate },
    html("fieldset", { class: "tiles" }, html("legend", {}, "Movements to imagine"), ...setCards),
    html(
      "fieldset",
      { class: "segments" },
      html("legend", {}, "Length. A longer calibration understands you better"),
      ...LENGTHS.map(({ label }, index) => radio("length", index, label)),
    ),
    html(
      "div",
      { class: "actions" },
      html("button", { class: canWarmUp ? "" : "primary", "data-focus": !canWarmUp }, "Start calibrating"),
    ),
  );
  if (!canWarmUp) {
    const lead = "You will imagine a few movements when asked, so that the computer can learn what they look like.";
    const hints = keyHints(["Tab", "move"], ["← →", "change"], ["Enter", "start"]);
    return { element: html("section", { class: "centred" }, heading("Calibrate", lead), form, hints) };
  }
  const lead = "Your signals change a little from day to day. A few minutes of cues bring your profile up to date.";
  const actions = html(
    "div",
    { class: "actions" },
    button("Start the warm-up", () => app.ask("warm_up"), { class: "primary", "data-focus": true }),
    button("Skip it", () => app.go("try")),
  );
  const afresh = html("details", {}, html("summary", {}, "Or calibrate from the beginning"), form);
  return { element: html("section", { class: "centred" }, heading("Warm up", lead), actions, afresh) };
}

/**
 * @param {string} name
 * @param {number} index The first is checked.
 * @param {(Node | string)[]} content
 */
function radio(name, index, ...content) {
  return html("label", {}, html("input", { type: "radio", name, value: index, checked: index === 0 }), ...content);
}
