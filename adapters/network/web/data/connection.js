/** The set-up page's own WebSocket, which also takes the requests that no game may make. */

/** @import {Frame, Reply} from "./types.js" */

const RECONNECT_MS = 1000;

export class Connection {
  /** @type {Map<number, (reply: Reply) => void>} */
  #awaited = new Map();
  #lastId = Math.floor(Math.random() * 2 ** 30);
  /** @type {WebSocket | null} */
  #socket = null;
  #onFrame;

  /** @param {(frame: Frame | null) => void} onFrame It gets null when the server is gone. */
  constructor(onFrame) {
    this.#onFrame = onFrame;
    this.#connect();
  }

  /**
   * @param {string} request
   * @param {(string | number)[]} values
   * @returns {Promise<Reply>} It resolves after the frame with the reply has been handed over.
   */
  ask(request, values) {
    const id = ++this.#lastId;
    if (this.#socket?.readyState !== WebSocket.OPEN) return Promise.resolve(unanswered(id));
    this.#socket.send(JSON.stringify({ version: 1, request, values, id }));
    return new Promise((resolve) => this.#awaited.set(id, resolve));
  }

  #connect() {
    const socket = (this.#socket = new WebSocket(`ws://${location.host}/setup`));
    socket.addEventListener("message", (message) => {
      /** @type {Frame} */
      const frame = JSON.parse(message.data);
      for (const reply of frame.replies ?? []) {
        this.#awaited.get(reply.id)?.(reply);
        this.#awaited.delete(reply.id);
      }
      this.#onFrame(frame);
    });
    socket.addEventListener("close", () => {
      for (const [id, resolve] of this.#awaited) resolve(unanswered(id));
      this.#awaited.clear();
      this.#onFrame(null);
      setTimeout(() => this.#connect(), RECONNECT_MS);
    });
  }
}

/** @param {number} id */
function unanswered(id) {
  return { id, request: "", ok: false, reason: "" };
}
