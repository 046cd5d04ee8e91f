/** The set-up page. The player chooses the step, except while the server is calibrating. */

import { calibrationScreen } from "./calibration.js";
import { Connection } from "./connection.js";
import { button, byId, heading, html, setText } from "./dom.js";
import { electrodesScreen } from "./electrodes.js";
import { headsetsScreen } from "./headsets.js";
import { originQuestions } from "./origins.js";
import { planScreen } from "./plan.js";
import { playersScreen } from "./players.js";
import { signalScreen } from "./signal.js";
import { isMuted, toggleMute } from "./sound.js";
import { tryScreen } from "./try.js";
import { verdictScreen } from "./verdict.js";

/** @import {App, Frame, Screen} from "./types.js" */

const TOAST_MS = 8000;
/** @type {Record<string, (app: App) => Screen>} */
const SCREENS = {
  players: playersScreen,
  headset: headsetsScreen,
  electrodes: electrodesScreen,
  signal: signalScreen,
  plan: planScreen,
  calibration: calibrationScreen,
  verdict: verdictScreen,
  try: tryScreen,
  starting: () => waiting("Getting ready", app.frame.calibration?.text ?? ""),
  offline: () => waiting("Waiting for the server", "It starts with your game. This page will connect by itself."),
};
/** Each step's label, and its screens. @type {[string, string[]][]} */
const STEPS = [
  ["Player", ["players"]],
  ["Headset", ["headset", "electrodes"]],
  ["Signal", ["signal"]],
  ["Calibrate", ["plan", "calibration", "verdict"]],
  ["Try it", ["try", "starting"]],
];

let step = "players";
let shown = "";
/** @type {Screen | undefined} */
let screen;
let toastTimer = 0;
/** A game can dismiss the verdict on the server, but here it stays until the player has read it. */
let verdict = /** @type {"awaited" | "open" | "read"} */ ("awaited");

/** @type {App} */
const app = {
  frame: /** @type {Frame} */ ({}), // no screen that reads it is shown before the first one
  sites: await (await fetch("/sites.json")).json(),
  hasCheckedSignal: false,
  async ask(name, ...values) {
    const reply = await connection.ask(name, values);
    if (reply.reason) toast(reply.reason);
    return reply;
  },
  go(next) {
    step = next;
    toast("");
    if (verdict === "open") {
      verdict = "read";
      if (app.frame.calibration) app.ask("cancel");
    }
    take(app.frame);
  },
};
const stepButtons = STEPS.map(([label, [first]]) => button(label, () => app.go(first)));
const askAboutOrigins = originQuestions(app, byId("origins"));
const connection = new Connection((frame) => (frame ? take(frame) : goOffline()));

function goOffline() {
  verdict = "awaited";
  show("offline");
  byId("problem").hidden = true;
  askAboutOrigins([]);
}

/** @param {Frame} frame */
function take(frame) {
  app.frame = frame;
  show(screenFor(frame));
  const headset = frame.page.headset?.label ?? (frame.player.name && frame.player.pretend && "Simulator");
  setText(byId("who"), [frame.player.name, headset].filter(Boolean).join(" · ") || "bcisdk");
  const problem = frame.calibration?.phase === "failed" && ["players", "signal", "plan"].includes(shown);
  byId("problem").hidden = !problem;
  setText(byId("problem"), problem ? `${frame.calibration?.title}. ${frame.calibration?.text}` : "");
  askAboutOrigins(shown === "calibration" ? [] : frame.page.asking);
}

/** @param {Frame} frame */
function screenFor({ calibration, page }) {
  const phase = calibration?.phase;
  if (page.calibrating) {
    verdict = "awaited";
    return "calibration";
  }
  if (verdict === "awaited" && (phase === "verdict" || (phase === "failed" && shown === "calibration"))) {
    verdict = "open";
  }
  if (verdict === "open") return "verdict";
  if (step === "electrodes" && !page.probed) return "headset";
  if (step === "try" && phase && phase !== "verdict") return phase === "starting" ? "starting" : "plan";
  return step;
}

/** @param {string} name */
function show(name) {
  // These two are drawn for one player and profile, which a game can change at any time.
  const key = ["plan", "try"].includes(name) ? `${name} ${JSON.stringify(app.frame.player)}` : name;
  const isNew = key !== document.body.dataset.key;
  if (isNew) {
    screen?.leave?.();
    shown = document.body.dataset.screen = name;
    document.body.dataset.key = key;
    screen = SCREENS[name](app);
    document.querySelector("main")?.replaceChildren(screen.element);
    stepButtons.forEach((each, index) => (each.ariaCurrent = STEPS[index][1].includes(name) ? "step" : null));
  }
  if (name !== "offline") screen?.update?.(app.frame);
  if (isNew && !screen?.element.contains(document.activeElement)) {
    const first = screen?.element.querySelector("[data-focus]") ?? screen?.element.querySelector("h1");
    /** @type {HTMLElement | null | undefined} */ (first)?.focus();
  }
}

/**
 * @param {string} title
 * @param {string} text
 */
function waiting(title, text) {
  return { element: html("section", { class: "centred" }, html("span", { class: "spinner" }), heading(title, text)) };
}

/** @param {string} text Empty hides it. */
function toast(text) {
  clearTimeout(toastTimer);
  byId("toast").hidden = !text;
  setText(byId("toast"), text);
  if (text) toastTimer = setTimeout(() => toast(""), TOAST_MS);
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const target = /** @type {Element} */ (event.target);
  if (target.matches("input, select, dialog *") || event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.type === "keydown" && !event.repeat && event.key.toLowerCase() === "m") toggleSound();
  screen?.key?.(event);
}

function toggleSound() {
  toggleMute();
  showSound();
}

function showSound() {
  byId("sound").replaceChildren(html("kbd", {}, "M"), isMuted() ? "sound off" : "sound on");
}

document.querySelector("nav")?.append(...stepButtons);
byId("sound").addEventListener("click", toggleSound);
document.addEventListener("keydown", onKey);
document.addEventListener("keyup", onKey);
showSound();
