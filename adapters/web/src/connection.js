import { isNewer, readFrame } from "./frames.js";

/** @import { Frame } from "./frames.js" */

const SILENCE_MS = 1000;
const TICK_MS = 100;
const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 2000;
// After a stall the browser delivers what queued up in one burst. Then a fresh frame is due within 250 ms.
const STALE_BURST_MS = 200;
const STALL_GRACE_MS = 600;

/** The WebSocket. It reconnects, and hands over each frame at most once, in order, and never a stale one. */
export class Connection {
  #url;
  #onFrame;
  #onSilence;
  /** @type {WebSocket | null} */
  #socket = null;
  /** @type {Frame | null} */
  #newest = null;
  /** @type {number | null} */
  #replacedRun = null;
  #retryMs = FIRST_RETRY_MS;
  #retryAtMs = 0;
  #awakeAtMs = performance.now();
  #staleUntilMs = 0;
  #silentAtMs = 0;
  #hasHadGrace = false;
  #timer;
  isHeard = false;

  /**
   * @param {string} url
   * @param {(frame: Frame, restarted: boolean) => void} onFrame
   * @param {() => void} onSilence
   */
  constructor(url, onFrame, onSilence) {
    this.#url = url;
    this.#onFrame = onFrame;
    this.#onSilence = onSilence;
    this.#connect();
    this.#timer = setInterval(() => this.#tick(), TICK_MS);
  }

  /** @param {string} text */
  send(text) {
    if (this.isHeard) this.#socket?.send(text);
  }

  close() {
    clearInterval(this.#timer);
    this.isHeard = false;
    if (this.#socket === null) return;
    this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
    this.#socket = null;
  }

  #connect() {
    this.#socket = new WebSocket(this.#url);
    this.#socket.onmessage = (message) => this.#receive(message.data);
    this.#socket.onclose = () => {
      this.#socket = null;
      this.#retryAtMs = performance.now() + this.#retryMs;
      this.#retryMs = Math.min(2 * this.#retryMs, LONGEST_RETRY_MS);
      this.#fallSilent();
    };
  }

  #tick() {
    const nowMs = this.#wake();
    if (this.#socket === null && nowMs >= this.#retryAtMs) this.#connect();
    if (nowMs >= this.#silentAtMs) this.#fallSilent();
  }

  /** Notes a stall of the page, and returns the time. */
  #wake() {
    const nowMs = performance.now();
    if (nowMs - this.#awakeAtMs >= SILENCE_MS) {
      this.#staleUntilMs = nowMs + STALE_BURST_MS;
      // Only once, because every tick of a hidden tab's slowed timer looks like a stall.
      if (!this.#hasHadGrace) this.#silentAtMs = nowMs + STALL_GRACE_MS;
      this.#hasHadGrace = true;
    }
    this.#awakeAtMs = nowMs;
    return nowMs;
  }

  /** @param {string} text */
  #receive(text) {
    const nowMs = this.#wake();
    const frame = nowMs < this.#staleUntilMs ? null : readFrame(text);
    if (frame === null) return;
    const last = this.#newest;
    const restarted = last !== null && frame.run !== last.run;
    if (restarted && frame.run === this.#replacedRun && this.isHeard) return;
    if (last !== null && !restarted && !isNewer(frame.sequence, last.sequence)) return;
    if (restarted) this.#replacedRun = last.run;
    this.#newest = frame;
    this.#silentAtMs = nowMs + SILENCE_MS;
    this.#retryMs = FIRST_RETRY_MS;
    this.#hasHadGrace = false;
    this.isHeard = true;
    this.#onFrame(frame, restarted);
  }

  #fallSilent() {
    if (!this.isHeard) return;
    this.isHeard = false;
    this.#onSilence();
  }
}
