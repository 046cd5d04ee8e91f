import { RemoteChoice } from "./choice.js";
import { Connection } from "./connection.js";
import { RELEASED } from "./frames.js";
import { RequestQueue } from "./requests.js";

/** @import { BciClient as Declared, ChoiceSettings, Events, Reply, State } from "../bcisdk.js" */
/** @import { Frame } from "./frames.js" */

const USUAL_PORT = 8765;
/** @type {(keyof Events)[]} */
const EVENT_KINDS = [
  "control_started", "control_ended", "switch_on", "switch_off", "artifact_started", "artifact_ended",
  "signal_lost", "signal_restored", "locked", "unlocked", "state", "reply",
];

/**
 * See bcisdk.d.ts for what each member does.
 * @implements {Declared}
 */
export class BciClient {
  state = RELEASED;
  /** @type {RemoteChoice | null} */
  choice = null;
  /** @type {Map<string, Set<Function>>} */
  #listeners = new Map(EVENT_KINDS.map((kind) => [kind, new Set()]));
  /** @type {[keyof Events, ...unknown[]][]} */
  #pending = [];
  /** @type {string | null} */
  #held = null;
  /** @type {State["signal"]} */
  #signal = "lost";
  #isOn = false;
  #isLocked = false;
  #connection;
  #requests;

  /** @param {number | string} server */
  constructor(server = USUAL_PORT) {
    const url = /^\d+$/.test(String(server)) ? `ws://127.0.0.1:${server}/ws` : String(server);
    this.#connection = new Connection(url, (frame, restarted) => this.#take(frame, restarted), () => this.#lose());
    this.#requests = new RequestQueue(this.#connection, (reply) => {
      if (!reply.ok) console.warn(`bcisdk refused ${reply.request}: ${reply.reason}`);
      this.#pending.push(["reply", reply]);
    });
    this.setupUrl = new URL("/", url.replace(/^ws/, "http")).href;
  }

  get connected() {
    return this.#connection.isHeard;
  }

  /** @type {Declared["on"]} */
  on(kind, listener) {
    const listeners = this.#listeners.get(kind);
    if (!listeners) throw new TypeError(`There is no event "${kind}". The events are ${EVENT_KINDS.join(", ")}.`);
    listeners.add(listener);
    return () => void listeners.delete(listener);
  }

  /**
   * @param {readonly string[]} options
   * @param {ChoiceSettings} [settings]
   */
  choose(options, settings = {}) {
    const choice = new RemoteChoice(this.#requests, options, settings);
    this.choice?.end();
    this.choice = choice;
    choice.start();
    return choice;
  }

  imagine = (/** @type {string[]} */ ...commands) => this.#request("imagine", ...commands);
  setBudget = (/** @type {number} */ falsePerMin) => this.#request("budget", falsePerMin);
  setPaused = (/** @type {boolean} */ paused) => this.#request("pause", paused ? 1 : 0);
  setLocked = (/** @type {boolean} */ locked) => this.#request("lock", locked ? 1 : 0);
  setPlayer = (/** @type {string} */ name) => this.#request("player", name);
  warmUp = () => this.#request("warm_up");
  proceed = () => this.#request("proceed");
  cancelCalibration = () => this.#request("cancel");
  fastForward = (/** @type {boolean} */ on) => this.#request("fast_forward", on ? 1 : 0);

  /** @type {Declared["calibrate"]} */
  calibrate(minutes = 0, commands = []) {
    return this.#request("calibrate", minutes, ...commands);
  }

  /** @type {Declared["findCommands"]} */
  findCommands(minutes = 0, candidates = []) {
    return this.#request("find_commands", minutes, ...candidates);
  }

  /** @returns {Promise<string[]>} */
  listPlayers() {
    return new Promise((resolve) => this.#requests.add("players", [], (_, frame) => resolve(frame?.players ?? [])));
  }

  close() {
    this.choice?.cancel();
    this.#requests.close();
    this.#connection.close();
    this.#listeners.get("signal_lost")?.clear(); // Closing is not a fault to tell the player about.
    this.#lose();
  }

  /**
   * @param {string} name
   * @param {(string | number)[]} values
   * @returns {Promise<Reply>}
   */
  #request(name, ...values) {
    return new Promise((resolve) => this.#requests.add(name, values, resolve));
  }

  /**
   * @param {Frame} frame
   * @param {boolean} restarted
   */
  #take(frame, restarted) {
    if (restarted) {
      this.#settle(RELEASED);
      this.choice?.restart();
    }
    this.#requests.take(frame, this.state === RELEASED);
    this.choice?.take(frame);
    if (this.#signal === "lost") this.#setSignal(frame.state.signal);
    // The state alone would miss a start and an end that share a frame.
    for (const { kind, command } of frame.events) {
      if (kind === "control_started" || kind === "control_ended") this.#hold(null);
      if (kind === "control_started") this.#hold(command);
      if (kind === "switch_on" || kind === "switch_off") this.#switch(false);
      if (kind === "switch_on") this.#switch(true);
    }
    this.#settle(frame.state);
    this.#announce();
  }

  #lose() {
    this.choice?.take(null);
    this.#settle(RELEASED);
    this.#announce();
  }

  /** @param {State} state */
  #settle(state) {
    this.state = state;
    this.#hold(state.command);
    this.#switch(state.switchedOn);
    if (state.locked !== this.#isLocked) this.#pending.push([state.locked ? "locked" : "unlocked"]);
    this.#isLocked = state.locked;
    this.#setSignal(state.signal);
  }

  /** @param {string | null} command */
  #hold(command) {
    if (command === this.#held) return;
    if (this.#held !== null) this.#pending.push(["control_ended", this.#held]);
    if (command !== null) this.#pending.push(["control_started", command]);
    this.#held = command;
  }

  /** @param {boolean} on */
  #switch(on) {
    if (on !== this.#isOn) this.#pending.push([on ? "switch_on" : "switch_off"]);
    this.#isOn = on;
  }

  /** @param {State["signal"]} signal */
  #setSignal(signal) {
    if (signal === this.#signal) return;
    if (this.#signal !== "ok") this.#pending.push([this.#signal === "lost" ? "signal_restored" : "artifact_ended"]);
    if (signal !== "ok") this.#pending.push([signal === "lost" ? "signal_lost" : "artifact_started"]);
    this.#signal = signal;
  }

  // Listeners run only once the state is whole, so they may call anything, even close().
  #announce() {
    this.#pending.push(["state", this.state]);
    for (let event; (event = this.#pending.shift()); ) {
      const [kind, ...values] = event;
      for (const listener of [...(this.#listeners.get(kind) ?? [])]) {
        try {
          listener(...values);
        } catch (error) {
          console.error(error); // One faulty listener must not cost the others their release.
        }
      }
    }
  }
}
