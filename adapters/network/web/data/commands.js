/** A command has the same colour and arrow on every screen, as in the games. */

import { html, svg } from "./dom.js";

const SLOTS = ["left", "right", "feet", "hands"];
const LABELS = new Map([["left", "Left hand"], ["right", "Right hand"], ["feet", "Feet"], ["hands", "Both hands"]]);

/** On screen, where y points down. @type {Record<string, [number, number]>} */
export const DIRECTIONS = { left: [-1, 0], right: [1, 0], feet: [0, 1], hands: [0, -1], rest: [0, 0] };

/**
 * Commands with other names take the slots that are free, in order.
 * @param {string | null} command
 * @param {string[]} commands
 */
export function slotOf(command, commands) {
  if (command === null) return "rest";
  if (SLOTS.includes(command)) return command;
  const place = commands.filter((other) => !SLOTS.includes(other)).indexOf(command);
  return SLOTS.filter((slot) => !commands.includes(slot))[place] ?? "hands";
}

/** @param {string | null} command */
export function labelOf(command) {
  return command === null ? "Rest" : (LABELS.get(command) ?? command);
}

/**
 * An arrow for a command and a cross for rest. Setting its `data-slot` changes it.
 * @param {string} slot
 */
export function cueIcon(slot) {
  return svg(
    "svg",
    { class: "cue", viewBox: "-50 -50 100 100", "data-slot": slot, "aria-hidden": "true" },
    svg("circle", { r: 47 }),
    svg("path", { class: "arrow", d: "M-26-9H2V-24L28 0 2 24V9H-26Z" }),
    svg("path", { class: "cross", d: "M-16 0H16M0-16V16" }),
  );
}

/** @param {string[]} commands Each is drawn above its name, and then rest. */
export function legend(commands) {
  const figures = [...commands, null].map((command) =>
    html("figure", {}, cueIcon(slotOf(command, commands)), html("figcaption", {}, labelOf(command))),
  );
  return html("div", { class: "legend" }, ...figures);
}
