/** The practice's feedback. The face follows the decoder, and smiles when it goes the way of the cue. */

import { DIRECTIONS, slotOf } from "./commands.js";
import { svg } from "./dom.js";

/** @import {Calibrating} from "./types.js" */

const REACH = 140;

/** @param {string[]} commands */
export function smiley(commands) {
  const ways = commands.map((command) => DIRECTIONS[slotOf(command, commands)]);
  const tracks = ways.map(([x, y]) => svg("path", { class: "track", d: `M0 0L${REACH * x} ${REACH * y}` }));
  const targets = ways.map(([x, y], index) =>
    svg("circle", { cx: REACH * x, cy: REACH * y, r: 46, "data-slot": slotOf(commands[index], commands) }),
  );
  const mouth = svg("path", { class: "mouth" });
  const pointer = svg("path", { class: "arrow", d: "M46-5H56V-12L68 0 56 12V5H46Z" });
  const eyes = [-12, 12].map((cx) => svg("circle", { class: "eye", cx, cy: -9, r: 4.5 }));
  const face = svg("g", { class: "face" }, svg("circle", { r: 35 }), ...eyes, mouth, pointer);
  const top = ways.some(([, y]) => y < 0) ? -210 : -70;
  const viewBox = `-215 ${top} 430 ${(ways.some(([, y]) => y > 0) ? 210 : 70) - top}`;
  return {
    element: svg("svg", { class: "smiley", viewBox, "aria-hidden": "true" }, ...tracks, ...targets, face),
    /**
     * @param {string | null} cue
     * @param {Calibrating} decoded
     */
    update(cue, decoded) {
      const shares = commands.map((command) => decoded.probabilities[command] ?? 0);
      const [x, y] = [0, 1].map((axis) => shares.reduce((sum, share, n) => sum + REACH * share * ways[n][axis], 0));
      const mood = cue ? shares.reduce((sum, share, n) => sum + (commands[n] === cue ? share : -share), 0) : 0;
      face.style.transform = `translate(${x}px, ${y}px)`;
      face.dataset.slot = slotOf(cue, commands);
      mouth.setAttribute("d", `M-16 ${13 - 3 * mood}Q0 ${13 + 16 * mood} 16 ${13 - 3 * mood}`);
      targets.forEach((target, index) => {
        target.classList.toggle("cued", commands[index] === cue);
        target.classList.toggle("given", commands[index] === decoded.command);
      });
    },
  };
}
