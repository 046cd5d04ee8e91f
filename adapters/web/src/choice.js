/** @import { Choice, ChoiceSettings } from "../bcisdk.js" */
/** @import { ChoiceFields, Frame } from "./frames.js" */
/** @import { RequestQueue } from "./requests.js" */

const USUAL_WRONG = 0.05;
const CUE_RADIX = 36; // A cue is one digit: 0 is rest, 1 the first command, and a the tenth.

/**
 * Follows one `choose` request through the frames.
 * @implements {Choice}
 */
export class RemoteChoice {
  /** @type {string | null} */
  result = null;
  /** @type {string | null} */
  reason = null;
  active = true;
  /** @type {ChoiceFields | null} */
  #shown = null;
  /** @type {string[]} */
  #commands = [];
  #id = 0;
  #isAccepted = false;
  #isHeard = false;
  /** @type {(result: string | null) => void} */
  #resolve = () => {};
  #requests;
  #values;

  /**
   * @param {RequestQueue} requests
   * @param {readonly string[]} options
   * @param {ChoiceSettings} settings
   */
  constructor(requests, options, { prior, wrong = USUAL_WRONG }) {
    if (!Array.isArray(options) || !options.every((option) => typeof option === "string")) {
      throw new TypeError('The options must be an array of strings, such as ["kitchen", "garden"].');
    }
    if (prior !== undefined && (prior.length !== options.length || !prior.every(Number.isFinite))) {
      throw new TypeError(`The prior must be an array of ${options.length} numbers, one for each option.`);
    }
    this.options = Object.freeze([...options]);
    /** @type {Promise<string | null>} */
    this.finished = new Promise((resolve) => (this.#resolve = resolve));
    this.#requests = requests;
    this.#values = [wrong, ...options.flatMap((option, index) => (prior ? [option, prior[index]] : [option]))];
  }

  get phase() {
    return this.active ? (this.#current?.phase ?? "waiting") : "done";
  }

  get progress() {
    return this.result === null ? (this.#shown?.progress ?? 0) : 1;
  }

  get secondsLeft() {
    return this.#current?.seconds_left ?? 0;
  }

  get phaseSeconds() {
    return this.#current?.phase_s ?? 0;
  }

  get hasNextCues() {
    return Boolean(this.#current?.next_cues);
  }

  /** What the server shows, unless that is out of date. */
  get #current() {
    return this.active && this.#isHeard ? this.#shown : null;
  }

  /** @param {string} option */
  cue(option) {
    return this.#commandFor(option, "cue", this.#current?.cues);
  }

  /** @param {string} option */
  nextCue(option) {
    return this.#commandFor(option, "next_cue", this.#current?.next_cues);
  }

  /** @param {string} option */
  belief(option) {
    const index = this.options.indexOf(option);
    if (index < 0) return 0;
    const listed = this.#shown?.options ?? [];
    const remainder = Math.max(1 - listed.reduce((sum, each) => sum + each.belief, 0), 0);
    return listed.find((each) => each.index === index)?.belief ?? remainder / (this.options.length - listed.length);
  }

  /** @param {string | null} option */
  want(option) {
    if (this.active) this.#requests.add("want", option === null ? [] : [option]);
  }

  cancel() {
    if (this.active && !this.#requests.withdraw(this.#id)) this.#requests.add("cancel_choice", []);
    this.end();
  }

  /** Asks the server for it. */
  start() {
    this.#isAccepted = false;
    this.#id = this.#requests.add("choose", this.#values, (reply) => {
      this.#isAccepted = reply.ok;
      if (reply.ok || !this.active) return;
      this.reason = reply.reason;
      this.end();
    });
  }

  /** A restarted server knows nothing of the choice, so it begins again. */
  restart() {
    this.#shown = null;
    if (this.active && this.#isAccepted) this.start();
  }

  /** @param {Frame | null} frame Null when the server falls silent. */
  take(frame) {
    this.#isHeard = frame !== null;
    if (frame === null || !this.active) return;
    if (frame.choice?.id === this.#id) {
      this.#shown = frame.choice;
      this.#commands = Object.keys(frame.state.probabilities);
      this.result = this.options[frame.choice.result_index ?? -1] ?? null;
      if (frame.choice.phase === "done") this.end();
    } else if (this.#isAccepted) {
      this.end();
    }
  }

  end() {
    this.#requests.withdraw(this.#id);
    this.active = false;
    this.#resolve(this.result);
  }

  /**
   * Frames list only the likeliest options. The others' cues are each one character of `codes`.
   * @param {string} option
   * @param {"cue" | "next_cue"} key
   * @param {string | null | undefined} codes
   */
  #commandFor(option, key, codes) {
    const index = this.options.indexOf(option);
    const listed = this.#current?.options.find((each) => each.index === index);
    return (listed ? listed[key] : codes && this.#commands[parseInt(codes[index], CUE_RADIX) - 1]) || null;
  }
}
