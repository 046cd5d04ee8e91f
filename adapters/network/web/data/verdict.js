/** How a calibration or a warm-up turned out. */

import { cueIcon, labelOf, slotOf } from "./commands.js";
import { button, heading, html, setShare } from "./dom.js";
import { play } from "./sound.js";

/** @import {App, Frame, Screen} from "./types.js" */

/** @type {Record<string, string>} */
const MEANINGS = {
  good: "You are ready to play.",
  fair: "You may manage the games, slowly. Practice helps: imagine the feel of the movement, not its look.",
  poor: "You are not understood well enough yet. Check the electrodes, and try other movements or another day.",
  direct: "You can steer a game with your commands.",
  assisted: "Games will offer you choices, which add up your signals over several tries.",
};

/**
 * @param {App} app
 * @returns {Screen}
 */
export function verdictScreen(app) {
  const { calibration, page } = app.frame;
  const hasFailed = calibration?.phase === "failed";
  /** @param {string} step */
  const dismissTo = (step) => () => app.go(step);
  const first = { class: "primary", "data-focus": true };
  const actions = hasFailed
    ? [button("Try again", dismissTo("signal"), first)]
    : [button("Try it", dismissTo("try"), first), button("Calibrate again", dismissTo("plan"))];
  // The summary is written for a terminal, and the panels below say the same.
  const summary = page.summary.split("\n");
  const remarks = (calibration?.text ?? "").split("\n").filter((line) => !summary.includes(line));
  play(hasFailed ? "attention" : "done");
  return {
    element: html(
      "section",
      { class: "centred" },
      heading(calibration?.title ?? "", remarks.join(" ")),
      !hasFailed && html("div", { class: "columns" }, gradePanel(app.frame), commandsPanel(app.frame)),
      html("div", { class: "actions" }, ...actions),
    ),
  };
}

/** @param {Frame} frame */
function gradePanel({ player: { grade, control, choice_s: choiceS } }) {
  return html(
    "div",
    { class: "panel grade", "data-grade": grade ?? "" },
    html("h3", {}, "Your control is"),
    html("strong", {}, grade),
    html("p", {}, MEANINGS[grade ?? ""], " ", grade !== "poor" && MEANINGS[control ?? ""]),
    choiceS !== null && html("p", { class: "muted" }, `A choice of four takes about ${Math.round(choiceS)} seconds.`),
  );
}

/** @param {Frame} frame */
function commandsPanel({ player, page: { figures } }) {
  const commands = Object.keys(figures);
  const rows = player.ranked_commands.map((command) => {
    const { hit_rate: hitRate, delay_s: delayS } = figures[command];
    const slot = slotOf(command, commands);
    const bar = html("span", { class: "bar" });
    setShare(bar, hitRate);
    const figure = `${Math.round(100 * hitRate)}%${delayS === null ? "" : `, after ${delayS.toFixed(1)} s`}`;
    const words = html("span", { class: "words" }, html("b", {}, labelOf(command)), html("small", {}, figure));
    return html("div", { class: "meter", "data-slot": slot }, cueIcon(slot), words, bar);
  });
  return html("div", { class: "panel" }, html("h3", {}, "Cues understood at the first try"), ...rows);
}
