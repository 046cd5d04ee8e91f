/** The head from above, nose up, and the signal check drawn on it. */

import { html, setText, svg, whenChanged } from "./dom.js";

/** @import {Channel, Point, Signal} from "./types.js" */

const HEAD_RADIUS = 250;
const LARGEST_RADIUS = 24;
/** So that a status does not depend on telling colours apart. @type {Record<string, string>} */
const MARKS = { noisy: "≈", mains: "~", flat: "–", railed: "×", missing: "?" };

/** @param {Node[]} layers */
export function head(...layers) {
  return svg(
    "svg",
    { class: "head", viewBox: "-290 -295 580 580", role: "img", "aria-label": "The head from above, with the nose up" },
    svg("path", { class: "feature", d: "M-28-246 0-284 28-246Z" }),
    svg("rect", { class: "feature", x: -272, y: -42, width: 544, height: 84, rx: 20 }),
    svg("circle", { class: "skull", r: HEAD_RADIUS }),
    svg("path", { class: "guide", d: "M-200 0a200 200 0 1 0 400 0a200 200 0 1 0-400 0H200M0-200V200" }),
    svg("text", { class: "side", x: -228, y: 215 }, "left"),
    svg("text", { class: "side", x: 228, y: 215 }, "right"),
    ...layers,
  );
}

/** @param {Point} at */
export function placed([x, y]) {
  return `translate(${(x * HEAD_RADIUS).toFixed(1)} ${(-y * HEAD_RADIUS).toFixed(1)})`;
}

/**
 * As large as they can be without touching.
 * @param {Omit<Channel, "rms_uv">[]} channels Those with no place are left out.
 */
export function electrodes(channels) {
  const points = channels.flatMap(({ at }) => (at ? [at] : []));
  const gaps = points.flatMap(([x, y], index) => points.slice(index + 1).map(([u, v]) => Math.hypot(x - u, y - v)));
  const radius = Math.min(LARGEST_RADIUS, ...gaps.filter(Boolean).map((gap) => 0.48 * gap * HEAD_RADIUS));
  return channels.map(
    ({ name, status, at }) =>
      at &&
      svg(
        "g",
        { class: "electrode", "data-status": status, transform: `${placed(at)} scale(${radius / 20})` },
        svg("circle", { r: 19 }),
        svg("text", {}, name.replace(/^EEG\s*/i, "").slice(0, 4)),
        status in MARKS && svg("circle", { class: "badge", cx: 15, cy: -15, r: 8 }),
        status in MARKS && svg("text", { class: "mark", x: 15, y: -15 }, MARKS[status]),
      ),
  );
}

/**
 * @param {Node} actions What the player can do next.
 */
export function signalCheck(actions) {
  const layer = svg("g");
  const count = html("p", { class: "count", "aria-live": "polite" });
  const details = html("div", { class: "advice" });
  const title = html("h1", { tabindex: -1 }, "Signal check");
  const drawElectrodes = whenChanged(layer, electrodes);
  const drawDetails = whenChanged(details, (/** @type {string[]} */ lines) => lines.map((line) => html("p", {}, line)));
  return {
    element: html("div", { class: "split" }, head(layer), html("div", {}, title, count, details, actions)),
    /** @param {Signal | null} signal */
    update(signal) {
      const channels = signal?.channels ?? [];
      const good = channels.filter(({ status }) => ["good", "mains"].includes(status)).length; // hum is removed
      drawElectrodes(channels.map(({ name, status, at }) => ({ name, status, at })));
      setText(count, channels.length ? `${good} of ${channels.length} electrodes are good` : "Waiting for the headset");
      count.classList.toggle("good", Boolean(signal?.usable));
      drawDetails(adviceFor(signal));
    },
  };
}

/** @param {Signal | null} signal */
function adviceFor(signal) {
  if (!signal?.channels.length) return [signal?.status ?? ""];
  const unplaced = signal.channels.filter(({ at }) => !at).map(({ name }) => name);
  const lines = signal.advice.length ? signal.advice : ["Sit comfortably, with your hands at rest and your jaw loose."];
  return unplaced.length ? [...lines, `Not on the map: ${unplaced.join(", ")}.`] : lines;
}
