import { COUNTER_LIMIT, PROTOCOL_VERSION } from "./frames.js";

/** @import { Reply } from "../bcisdk.js" */
/** @import { Frame } from "./frames.js" */

/**
 * @typedef {object} Request
 * @property {number} id
 * @property {string} name
 * @property {(string | number)[]} values
 * @property {((reply: Reply, frame: Frame | null) => void)[]} listeners
 * @property {number} sends
 */

const RESEND_MS = 250;
const PATIENCE_MS = 3000;
const MOST_WAITING = 256;
// Only the latest of these matters, so a game may set them on every frame without building a backlog.
const SETTINGS = ["imagine", "budget", "pause", "lock", "want", "fast_forward"];

/** Requests in order. The first is sent until it is answered, and only while frames come. */
export class RequestQueue {
  /** @type {Request[]} */
  #waiting = [];
  #lastId = Math.floor(Math.random() * (COUNTER_LIMIT / 2));
  #sentAtMs = 0;
  #firstSentAtMs = 0;
  #isClosed = false;
  #connection;
  #onReply;

  /**
   * @param {{isHeard: boolean, send(text: string): void}} connection
   * @param {(reply: Reply) => void} onReply
   */
  constructor(connection, onReply) {
    this.#connection = connection;
    this.#onReply = onReply;
  }

  /**
   * @param {string} name
   * @param {Request["values"]} values
   * @param {Request["listeners"][number]} [listener] Gets the reply, and the frame that brought it.
   * @returns {number} The request's id.
   */
  add(name, values, listener = () => {}) {
    const request = { id: ++this.#lastId, name, values, listeners: [listener], sends: 0 };
    const outdated = this.#waiting.findIndex((each) => each.name === name && each.sends === 0);
    if (outdated >= 0 && SETTINGS.includes(name)) {
      request.listeners.push(...this.#waiting.splice(outdated, 1)[0].listeners);
    }
    if (this.#isClosed) this.#answer(request, "The client is closed.", null);
    else if (this.#waiting.length >= MOST_WAITING) this.#answer(request, "Too many requests are waiting.", null);
    else this.#waiting.push(request);
    this.#send();
    return request.id;
  }

  /**
   * Takes back a request, and says whether that was in time.
   * @param {number} id
   */
  withdraw(id) {
    const index = this.#waiting.findIndex((each) => each.id === id && each.sends === 0);
    if (index >= 0) this.#waiting.splice(index, 1);
    return index >= 0;
  }

  /**
   * @param {Frame} frame
   * @param {boolean} afterGap Whether frames had stopped, so that the time until now does not count.
   */
  take(frame, afterGap) {
    const first = this.#waiting[0];
    if (afterGap) this.#firstSentAtMs = performance.now();
    if (first?.sends) {
      const reply = frame.replies.find((each) => each.id === first.id);
      const isOverdue = first.sends > 1 && performance.now() - this.#firstSentAtMs >= PATIENCE_MS;
      if (reply || isOverdue) {
        this.#waiting.shift();
        this.#answer(first, reply?.ok ? null : (reply?.reason ?? "The server did not answer."), frame);
      }
    }
    this.#send();
  }

  /** Sends what is left without waiting for replies, so that a game's last request is not lost. */
  close() {
    this.#isClosed = true;
    for (const request of this.#waiting.splice(0)) {
      this.#write(request);
      const reply = { request: request.name, ok: false, reason: "The client was closed before the server answered." };
      for (const listener of request.listeners) listener(reply, null);
    }
  }

  #send() {
    const first = this.#waiting[0];
    const nowMs = performance.now();
    if (!first || !this.#connection.isHeard || (first.sends > 0 && nowMs - this.#sentAtMs < RESEND_MS)) return;
    if (first.sends++ === 0) this.#firstSentAtMs = nowMs;
    this.#sentAtMs = nowMs;
    this.#write(first);
  }

  /** @param {Request} request */
  #write({ id, name, values }) {
    this.#connection.send(JSON.stringify({ version: PROTOCOL_VERSION, request: name, values, id }));
  }

  /**
   * @param {Request} request
   * @param {string | null} reason
   * @param {Frame | null} frame
   */
  #answer(request, reason, frame) {
    const reply = { request: request.name, ok: reason === null, reason };
    for (const listener of request.listeners) listener(reply, frame);
    this.#onReply(reply);
  }
}
