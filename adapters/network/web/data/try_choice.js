/** A choice of four, live. */

import { cueIcon, labelOf, slotOf } from "./commands.js";
import { button, html, setShare, setText } from "./dom.js";
import { play } from "./sound.js";

/** @import {App, Choice, Screen} from "./types.js" */

const DOORS = ["Kitchen", "Garden", "Cellar", "Attic"];

/**
 * @param {App} app
 * @returns {Required<Screen>}
 */
export function choicePanel(app) {
  const { pretend } = app.frame.player;
  const commands = Object.keys(app.frame.probabilities);
  const invitation = pretend
    ? "Pick a door, or press 1 to 4, and the pretend player will follow its cues."
    : "Pick a door in your mind. Then imagine what its arrow shows, and rest at a cross.";
  const status = html("p", { id: "choice-status", "aria-live": "polite" }, invitation);
  const clock = html("span", { class: "bar clock" });
  const toggle = () => (isActive() ? app.ask("cancel_choice") : start());
  const startOrStop = button("Start a choice", toggle, { "data-focus": true });
  /** @type {number | null} */
  let ownId = null;
  let phase = "done";

  function ownChoice() {
    const { choice } = app.frame;
    return choice?.id === ownId ? choice : undefined;
  }

  function isActive() {
    return (ownChoice()?.phase ?? "done") !== "done";
  }

  async function start(wanted = DOORS[0]) {
    if (!isActive()) {
      ownId = null;
      const reply = await app.ask("choose", ...DOORS);
      if (reply.ok) ownId = reply.id;
    }
    if (pretend && isActive()) app.ask("want", wanted);
    doors.forEach(({ element }, index) => element.classList.toggle("wanted", pretend && DOORS[index] === wanted));
  }

  const doors = DOORS.map((name) => {
    const cue = cueIcon("rest");
    const task = html("small");
    const content = [html("b", {}, name), cue, task];
    const element = pretend
      ? html("button", { class: "door", click: () => start(name) }, ...content)
      : html("div", { class: "door" }, ...content);
    return { element, cue, task };
  });

  /** @param {Choice | undefined} choice */
  function describe(choice) {
    if (!choice && ownId !== null && app.frame.choice) return "Your game has started a choice of its own.";
    if (choice?.result) return `You chose the ${choice.result.toLowerCase()}.`;
    if (choice?.phase === "cue") return "Imagine what your door shows.";
    if (choice?.phase === "rest") return "Relax.";
    return choice?.phase === "waiting" ? "Waiting for the signal." : invitation;
  }

  return {
    element: html(
      "div",
      { class: "panel choice" },
      html("h3", {}, "A choice"),
      html("div", { class: "doors" }, ...doors.map(({ element }) => element)),
      clock,
      status,
      startOrStop,
    ),
    update() {
      const choice = ownChoice();
      if (choice && choice.phase !== phase) play(choice.result ? "done" : choice.phase === "cue" ? "cue" : "rest");
      phase = choice?.phase ?? "done";
      doors.forEach(({ element, cue, task }, index) => {
        const option = choice?.options[index];
        const command = option?.cue ?? option?.next_cue ?? null;
        cue.dataset.slot = slotOf(command, commands);
        element.classList.toggle("dim", phase !== "cue");
        element.classList.toggle("chosen", choice?.result === DOORS[index]);
        setText(task, isActive() ? labelOf(command) : "");
        setShare(element, option?.belief ?? 0);
      });
      setShare(clock, choice?.phase === "cue" ? choice.seconds_left / choice.phase_s : 0);
      setText(status, describe(choice));
      setText(startOrStop, isActive() ? "Stop the choice" : "Start a choice");
    },
    key(event) {
      const door = DOORS[Number(event.key) - 1];
      if (pretend && door && event.type === "keydown" && !event.repeat) start(door);
    },
    leave() {
      if (isActive()) app.ask("cancel_choice");
    },
  };
}
