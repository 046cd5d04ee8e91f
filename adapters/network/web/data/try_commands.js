/** The commands, live. With a pretend player, the arrow keys and the pointer say what it imagines. */

import { cueIcon, labelOf, slotOf } from "./commands.js";
import { html, keyHints, setShare, setText } from "./dom.js";
import { play } from "./sound.js";

/** @import {App, Screen} from "./types.js" */

/**
 * @param {App} app
 * @returns {Required<Screen>}
 */
export function commandsPanel(app) {
  const { pretend } = app.frame.player;
  const commands = Object.keys(app.frame.probabilities);
  /** @type {Set<string>} */
  const heldArrows = new Set();
  /** @type {string | null} */
  let given = null;
  const cue = cueIcon("rest");
  const now = html("h2", { id: "given", "aria-live": "polite" });

  /** @param {string[]} wanted */
  function imagine(wanted) {
    if (pretend) app.ask("imagine", ...wanted);
  }

  function letGo() {
    heldArrows.clear();
    if (app.frame.page.imagined.length) imagine([]);
  }

  const rows = commands.map((command) => {
    const slot = slotOf(command, commands);
    const bar = html("span", { class: "bar" });
    const remark = html("small");
    const words = html("span", { class: "words" }, html("b", {}, labelOf(command)), remark);
    const row = html("div", { class: "meter", "data-slot": slot }, cueIcon(slot), words, bar);
    row.classList.toggle("holdable", pretend);
    row.addEventListener("pointerdown", (event) => (row.setPointerCapture(event.pointerId), imagine([command])));
    row.addEventListener("lostpointercapture", () => imagine([]));
    return { row, bar, remark };
  });
  const help = pretend
    ? keyHints([arrowSigns(app.frame.page.arrows), "hold to imagine"])
    : html("p", { class: "muted" }, "Imagine a movement, and keep at it. It takes about two seconds to show.");
  const onBlur = () => heldArrows.size && letGo();
  window.addEventListener("blur", onBlur);
  return {
    element: html(
      "div",
      { class: "panel" },
      html("h3", {}, "Commands"),
      html("div", { class: "now" }, cue, now),
      ...rows.map(({ row }) => row),
      help,
    ),
    update(frame) {
      if (frame.command && frame.command !== given && (frame.choice?.phase ?? "done") === "done") play("hit");
      given = frame.command;
      cue.dataset.slot = now.dataset.slot = slotOf(given, commands);
      setText(now, frame.signal === "lost" ? "No signal" : frame.signal === "artifact" ? "Keep still" : labelOf(given));
      rows.forEach(({ bar, remark }, index) => {
        setShare(bar, frame.probabilities[commands[index]] ?? 0);
        setText(remark, frame.page.imagined.includes(commands[index]) ? "imagining" : "");
      });
    },
    key(event) {
      if (!pretend || !event.key.startsWith("Arrow")) return;
      event.preventDefault();
      if (event.repeat) return;
      heldArrows[event.type === "keydown" ? "add" : "delete"](event.key.slice("Arrow".length).toLowerCase());
      imagine([...heldArrows].flatMap((arrow) => app.frame.page.arrows[arrow] ?? []));
    },
    leave() {
      window.removeEventListener("blur", onBlur);
      letGo();
    },
  };
}

/** @param {Record<string, string[]>} arrows The commands of each arrow key. */
function arrowSigns(arrows) {
  const signs = Object.entries({ left: "←", right: "→", up: "↑", down: "↓" });
  return signs.flatMap(([arrow, sign]) => (arrows[arrow]?.length === 1 ? [sign] : [])).join(" ");
}
