/** The last step: try the commands and a choice. */

import { button, heading, html, setText } from "./dom.js";
import { choicePanel } from "./try_choice.js";
import { commandsPanel } from "./try_commands.js";

/** @import {App, Screen} from "./types.js" */

/**
 * @param {App} app
 * @returns {Screen}
 */
export function tryScreen(app) {
  const panels = [commandsPanel(app), choicePanel(app)];
  const wake = button("Switch it on", () => (app.ask("pause", 0), app.ask("lock", 0)));
  const stopped = html("p", { class: "banner", hidden: true }, "Your game has paused or locked control.", wake);
  const note = html("p", { class: "note" });
  const sample = html("a", { class: "button", href: "/web/sample/" }, "Play the sample game");
  return {
    element: html(
      "section",
      { class: "centred" },
      heading("Try it", "You are set up. You can close this page at any time, and go back to your game."),
      stopped,
      html("div", { class: "columns" }, ...panels.map(({ element }) => element)),
      note,
      sample,
    ),
    update(frame) {
      stopped.hidden = !(frame.settings?.paused || frame.settings?.locked);
      setText(note, frame.bad_channels.length ? `Check the contact of ${frame.bad_channels.join(", ")}.` : "");
      for (const panel of panels) panel.update(frame);
    },
    key: (event) => panels.forEach((panel) => panel.key(event)),
    leave: () => panels.forEach((panel) => panel.leave()),
  };
}
