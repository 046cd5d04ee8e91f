/** Asks the player whether a page from elsewhere may connect. */

import { button, html, whenChanged } from "./dom.js";

/** @import {App} from "./types.js" */

// Another site can open this page under a pointer that is already clicking, so the button needs a moment in view.
const ARM_AFTER_MS = 1500;

/**
 * @param {App} app
 * @param {HTMLElement} container
 * @returns {(origins: string[]) => void}
 */
export function originQuestions(app, container) {
  let quietSince = performance.now();
  const disarm = () => (quietSince = performance.now());
  const isArmed = () => document.hasFocus() && performance.now() - quietSince > ARM_AFTER_MS;
  window.addEventListener("focus", disarm);

  /** @param {string} origin */
  function question(origin) {
    return html(
      "div",
      { class: "banner question", role: "alert" },
      html(
        "span",
        {},
        html("b", {}, origin),
        " wants to connect. It could read your commands, see the players' names and start a calibration, " +
          "but it would never get your EEG.",
      ),
      button("Refuse", () => app.ask("refuse_origin", origin)),
      button("Allow", () => isArmed() && app.ask("allow_origin", origin), { class: "allow" }),
    );
  }

  const draw = whenChanged(container, (/** @type {string[]} */ origins) => (disarm(), origins.map(question)));
  return (origins) => {
    draw(origins);
    // Not `disabled`, which the Tab key would pass over.
    for (const allow of container.querySelectorAll(".allow")) allow.ariaDisabled = String(!isArmed());
  };
}
