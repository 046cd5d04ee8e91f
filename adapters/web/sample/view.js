// Draws Star Taxi. Colours, layout and motion are in style.css.

import { PLANETS } from "./rules.js";

/** @import { BciClient, Choice, State } from "../bcisdk.js" */
/** @import { Shift } from "./rules.js" */

/**
 * @typedef {object} Scene
 * @property {Shift | null} shift
 * @property {[string, string] | null} message A headline and its detail, shown between choices.
 * @property {string | null} taxiAt
 * @property {boolean} autoplay
 */

const LABELS = new Map([
  ["left", "Left hand"], ["right", "Right hand"], ["feet", "Feet"], ["hands", "Both hands"],
]);

const label = (/** @type {string | null} */ command) => (command === null ? "Rest" : (LABELS.get(command) ?? command));

/** Play has resumed by the time that a calibration's outcome is shown. */
export const isCalibrating = (/** @type {State} */ { calibration }) =>
  calibration !== null && !["verdict", "failed"].includes(calibration.phase);

/**
 * @param {string} setupUrl
 * @param {{onStart(): void, onAutoplay(): void, onPlanet(planet: string): void}} handlers
 */
export function build(setupUrl, { onStart, onAutoplay, onPlanet }) {
  find("#setup").setAttribute("href", setupUrl);
  find("#start").addEventListener("click", onStart);
  find("#autoplay").addEventListener("click", onAutoplay);
  for (const planet of PLANETS) {
    const button = copy("#planet");
    button.dataset.option = button.dataset.planet = planet;
    find(".name", button).textContent = planet;
    button.addEventListener("click", () => onPlanet(planet));
    find("#planets").append(button);
  }
}

/**
 * @param {BciClient} bci
 * @param {Scene} scene
 */
export function draw({ state, choice, connected }, scene) {
  const { shift } = scene;
  const trouble = troubleWith(state, connected);
  const isPlaying = shift !== null && (!shift.isOver || scene.message !== null);
  const asked = isPlaying && choice?.active ? choice : null;
  document.body.dataset.screen = isPlaying ? "playing" : shift ? "won" : trouble ? "waiting" : "title";

  const [headline, detail] = (shift && !isPlaying ? null : trouble) ?? scene.message ?? story(state, shift, asked);
  write(find("#headline"), headline);
  write(find("#detail"), detail);
  write(find("#start"), shift ? "Play again" : "Start");
  const card = find("#card");
  card.dataset.command = (shift && asked?.phase === "cue" && asked.cue(shift.wanted)) || "";
  card.style.setProperty("--share", String(asked?.phaseSeconds ? asked.secondsLeft / asked.phaseSeconds : 0));

  find("#taxi").dataset.at = scene.taxiAt ?? "";
  find("#passenger").dataset.planet = shift?.wanted ?? "";
  find("#autoplay").hidden = !state.player?.pretend;
  find("#autoplay").setAttribute("aria-pressed", String(scene.autoplay));
  for (const planet of PLANETS) drawPlanet(planet, shift, asked);
  drawPassengers(shift);
  drawFeedback(state);
}

/**
 * @param {State} state
 * @param {boolean} connected
 * @returns {[string, string] | null}
 */
function troubleWith(state, connected) {
  if (!connected) return ["Looking for the server", "Start it with: bcisdk serve --web 8765"];
  if (state.calibration?.phase === "starting") return ["Getting ready", state.calibration.text];
  if (isCalibrating(state)) return ["Set-up is not finished", "Open Set-up, at the top right, and then come back."];
  if (state.paused || state.locked) return [state.paused ? "Paused" : "Locked", "The taxi will wait for you."];
  if (state.signal === "lost") return ["No signal", "Check that the headset is on. The taxi will wait for you."];
  return null;
}

/**
 * @param {State} state
 * @param {Shift | null} shift
 * @param {Choice | null} choice
 * @returns {[string, string]}
 */
function story(state, shift, choice) {
  if (shift === null) {
    const how = state.player?.pretend ? "Hold the arrow keys to make the simulator imagine." : "There is no hurry.";
    return ["Fly everyone home", `To choose a planet, imagine the movement shown under it. ${how}`];
  }
  if (shift.isOver) {
    const detours = ["no detours", "one detour"][shift.detours] ?? `${shift.detours} detours`;
    return ["Everyone is home!", `You finished your shift with ${detours}.`];
  }
  // The cue is repeated in the middle, because looking from side to side disturbs the EEG.
  const goal = `to fly to ${shift.wanted}`;
  if (choice?.hasNextCues) return ["Get ready", `Next: ${label(choice.nextCue(shift.wanted)).toLowerCase()}`];
  if (choice?.phase === "rest") return ["Relax", `Your passenger lives on ${shift.wanted}`];
  if (choice?.phase !== "cue") return [`To ${shift.wanted}, please!`, ""];
  const cue = choice.cue(shift.wanted);
  return [label(cue), cue === null ? `Imagine nothing ${goal}` : `Keep imagining the movement ${goal}`];
}

/**
 * @param {string} planet
 * @param {Shift | null} shift
 * @param {Choice | null} choice
 */
function drawPlanet(planet, shift, choice) {
  const button = find(`[data-option="${planet}"]`);
  const offered = choice?.options.includes(planet) ? choice : null;
  const command = offered?.hasNextCues ? offered.nextCue(planet) : (offered?.cue(planet) ?? null);
  button.toggleAttribute("disabled", offered === null);
  button.toggleAttribute("data-wanted", planet === shift?.wanted);
  button.toggleAttribute("data-ruled-out", choice !== null && offered === null);
  button.style.setProperty("--belief", String(offered?.belief(planet) ?? 0));
  const cue = find(".cue", button);
  cue.dataset.when = offered?.phase === "cue" ? "now" : offered?.hasNextCues ? "next" : "unknown";
  cue.dataset.command = command ?? "";
  write(cue, label(command));
}

/** @param {Shift | null} shift */
function drawPassengers(shift) {
  const list = find("#passengers");
  const homes = shift?.homes ?? [];
  if (list.children.length !== homes.length) list.replaceChildren(...homes.map(() => document.createElement("li")));
  homes.forEach((home, index) => {
    const item = list.children[index];
    item.className = index < (shift?.delivered ?? 0) ? "alien home" : "alien";
    item.setAttribute("data-planet", home);
    item.setAttribute("aria-label", home);
  });
}

/** @param {State} state */
function drawFeedback({ probabilities, signal }) {
  const panel = find("#feedback");
  const commands = Object.keys(probabilities);
  if (panel.children.length !== commands.length) panel.replaceChildren(...commands.map(() => copy("#meter")));
  panel.dataset.signal = signal;
  commands.forEach((command, index) => {
    const meter = /** @type {HTMLElement} */ (panel.children[index]);
    meter.dataset.command = command;
    meter.style.setProperty("--share", String(probabilities[command]));
    write(find("span", meter), label(command));
  });
}

/**
 * Only on a change, or a screen reader would repeat it with every frame.
 * @param {HTMLElement} element
 * @param {string} text
 */
function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * @param {string} selector
 * @param {ParentNode} within
 */
function find(selector, within = document) {
  return /** @type {HTMLElement} */ (within.querySelector(selector));
}

/** @param {string} selector */
function copy(selector) {
  const template = /** @type {HTMLTemplateElement} */ (find(selector));
  return /** @type {HTMLElement} */ (template.content.children[0].cloneNode(true));
}
