/** A calibration or a warm-up while it runs. The server says what to show. */

import { cueIcon, legend, slotOf } from "./commands.js";
import { button, heading, html, setShare, setText } from "./dom.js";
import { signalCheck } from "./head_map.js";
import { smiley } from "./smiley.js";
import { play } from "./sound.js";
import { keepScreenAwake } from "./wake_lock.js";

/** @import {App, Calibrating, Prompt, Screen} from "./types.js" */
/** @typedef {{element: Element, update?: (prompt: Prompt, more: Calibrating) => void}} View */

/**
 * @param {App} app
 * @returns {Screen}
 */
export function calibrationScreen(app) {
  const { pretend } = app.frame.player;
  const stage = html("div", { class: "stage" });
  const progress = html("div", { class: "bar progress" });
  const left = html("span");
  const notice = html("p", { class: "note notice", "aria-live": "polite" });
  const pause = keyButton("P", "pause", togglePause);
  const fast = keyButton("F", "fast-forward", toggleFast);
  const controls = html("p", { class: "hints" }, pause, pretend && fast, keyButton("Esc", "stop", askToStop));
  let shown = "";
  let heard = "";
  let isAskingToStop = false;
  /** @type {View | undefined} */
  let view;

  /** While the question is up, the frame may not yet show the pause that came with it. */
  function togglePause() {
    app.ask("pause", Number(!isAskingToStop && !app.frame.calibration?.paused));
    isAskingToStop = false;
  }

  function toggleFast() {
    if (pretend) app.ask("fast_forward", Number(!app.frame.page.calibrating?.fast));
  }

  /** A slip of the finger must not end a quarter of an hour's work. */
  function askToStop() {
    if (isAskingToStop || app.frame.calibration?.phase === "signal") app.ask("cancel");
    else app.ask("pause", 1);
    isAskingToStop = true;
  }

  /** Cues that nobody sees would teach the decoder nonsense. */
  function pauseIfHidden() {
    if (document.hidden && !pretend && app.frame.calibration?.phase !== "training") app.ask("pause", 1);
  }

  /**
   * @param {string} kind
   * @param {Prompt} prompt
   * @param {string[]} commands
   * @returns {View}
   */
  function viewOf(kind, prompt, commands) {
    const goOn = button("Go on", () => app.ask("proceed"), { class: "primary" });
    const resume = button("Go on", togglePause, { class: "primary" });
    if (kind === "stop") {
      const stop = button("Stop", askToStop, { class: "danger" });
      return message("Stop calibrating?", "Any profile that you already have is kept.", resume, stop);
    }
    if (kind === "lost") {
      const spinner = html("span", { class: "spinner" });
      return message("Signal lost", "Waiting for the headset. What was recorded so far is safe.", spinner);
    }
    if (kind === "paused") return message("Paused", "Take your time. A cue that was cut short is repeated.", resume);
    if (kind === "signal") return signalView(app, goOn);
    if (kind === "instructions") return instructions(prompt, commands, goOn);
    return task(kind, commands);
  }

  document.addEventListener("visibilitychange", pauseIfHidden);
  const letScreenSleep = keepScreenAwake();
  const title = html("span", {}, pretend ? "Calibration of a pretend player" : "Calibration");
  const top = html("p", { class: "top" }, title, left);
  return {
    element: html("section", { class: "calibration" }, top, progress, stage, notice, controls),
    update({ calibration: prompt, page: { calibrating: more } }) {
      if (!prompt || !more) return;
      const kind = isAskingToStop ? "stop" : kindOf(prompt, more);
      const key = JSON.stringify([kind, more.commands, kind === "instructions" && prompt.title]);
      if (key !== shown) {
        shown = key;
        view = viewOf(kind, prompt, more.commands);
        stage.replaceChildren(view.element);
        stage.dataset.view = kind;
        (stage.querySelector("button") ?? stage.querySelector("h1"))?.focus();
      }
      view?.update?.(prompt, more);
      const words = kind === "signal" ? kind : `${kind} ${prompt.title} ${prompt.text}`;
      if (words !== heard && !more.fast) play(tuneFor(kind, prompt));
      heard = words;
      // In whole minutes, because a ticking clock would draw the eyes.
      const minutes = Math.ceil(prompt.total_left_s / 60);
      setText(left, minutes > 1 ? `about ${minutes} minutes left` : "under a minute left");
      setShare(progress, prompt.progress);
      setText(notice, prompt.notice ?? "");
      fast.setAttribute("aria-pressed", String(more.fast));
    },
    key(event) {
      /** @type {Record<string, () => void>} */
      const actions = { p: togglePause, f: toggleFast, escape: askToStop };
      if (event.type === "keydown" && !event.repeat) actions[event.key.toLowerCase()]?.();
    },
    leave() {
      document.removeEventListener("visibilitychange", pauseIfHidden);
      letScreenSleep();
    },
  };
}

/**
 * @param {Prompt} prompt
 * @param {Calibrating} more
 */
function kindOf(prompt, more) {
  if (prompt.phase === "training") return "training";
  if (more.signal_lost) return prompt.phase === "signal" ? "signal" : "lost";
  if (prompt.paused) return "paused";
  return ["signal", "instructions", "feedback"].includes(prompt.phase) ? prompt.phase : "task";
}

/**
 * @param {string} kind
 * @param {Prompt} prompt
 */
function tuneFor(kind, prompt) {
  if (prompt.command) return "cue";
  return kind === "feedback" || (kind === "task" && prompt.phase === "rest") ? "rest" : "attention";
}

/**
 * @param {string} key
 * @param {string} effect
 * @param {() => void} click
 */
function keyButton(key, effect, click) {
  return html("button", { class: "quiet", type: "button", click }, html("kbd", {}, key), effect);
}

/**
 * @param {string} title
 * @param {string} text
 * @param {Node[]} actions
 * @returns {View}
 */
function message(title, text, ...actions) {
  const row = html("div", { class: "actions" }, ...actions);
  return { element: html("div", { class: "centred" }, heading(title, text), row) };
}

/**
 * A player who has only just checked the signal is not asked again.
 * @param {App} app
 * @param {HTMLButtonElement} goOn
 * @returns {View}
 */
function signalView(app, goOn) {
  const check = signalCheck(html("div", { class: "actions" }, goOn));
  return {
    element: check.element,
    update(prompt, more) {
      check.update(more.signal);
      setText(goOn, more.signal.usable ? "Go on" : "Go on anyway");
      if (app.hasCheckedSignal && !more.signal_lost) {
        app.hasCheckedSignal = false;
        app.ask("proceed");
      }
    },
  };
}

/**
 * @param {Prompt} prompt
 * @param {string[]} commands
 * @param {HTMLButtonElement} goOn
 * @returns {View}
 */
function instructions(prompt, commands, goOn) {
  const text = html("p", { class: "prose" }, prompt.text);
  return { element: html("div", { class: "centred" }, heading(prompt.title), legend(commands), text, goOn) };
}

/**
 * The cue stays in the centre, since a glance to one side would give the command away.
 * @param {string} kind
 * @param {string[]} commands
 * @returns {View}
 */
function task(kind, commands) {
  const cue = cueIcon("rest");
  const face = kind === "feedback" ? smiley(commands) : null;
  const picture = face?.element ?? (kind === "training" ? html("span", { class: "spinner" }) : cue);
  const title = html("h1", { tabindex: -1 });
  const text = html("p", { class: "lead" });
  return {
    element: html("div", { class: "task" }, picture, html("hgroup", { "aria-live": "assertive" }, title, text)),
    update(prompt, more) {
      cue.dataset.slot = title.dataset.slot = slotOf(prompt.command, commands);
      setText(title, prompt.title);
      setText(text, prompt.text);
      face?.update(prompt.command, more);
    },
  };
}
