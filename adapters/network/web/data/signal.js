/** The third step: check each electrode. */

import { button, html, setText } from "./dom.js";
import { signalCheck } from "./head_map.js";

/** @import {App, Screen} from "./types.js" */

/**
 * @param {App} app
 * @returns {Screen}
 */
export function signalScreen(app) {
  function goOn() {
    app.hasCheckedSignal = Boolean(app.frame.page.signal?.channels.length);
    app.go("plan");
  }

  const next = button("Go on", goOn, { class: "primary", "data-focus": true });
  const back = button("Another headset", () => app.go("headset"), { class: "quiet" });
  const check = signalCheck(html("div", { class: "actions" }, next, back));
  app.ask("check_signal", 1);
  return {
    element: html("section", {}, check.element),
    update({ page: { signal }, calibration }) {
      const isStarting = calibration?.phase === "starting";
      check.update(isStarting ? { status: calibration.text, channels: [], advice: [], usable: false } : signal);
      setText(next, signal?.usable ? "Go on" : "Go on anyway");
    },
    leave: () => app.ask("check_signal", 0),
  };
}
