// The client's timing rules, on a made-up clock and socket. tests/adapters/engines runs it on real ones.

import assert from "node:assert/strict";
import { afterEach, beforeEach, mock, test } from "node:test";

import { BciClient } from "../../../adapters/web/bcisdk.js";

let nowMs, sequence, sockets, bci, events;

class FakeSocket {
  sent = [];
  constructor(url) {
    this.url = url;
    sockets.push(this);
  }
  send(text) {
    this.sent.push(JSON.parse(text));
  }
  close() {
    this.isClosed = true;
  }
}

const socket = () => sockets.at(-1);
const sent = () => socket().sent.map(({ request, values }) => [request, ...values]);

function tell(fields = {}) {
  const usual = { version: 1, run: 1, command: null, charge: 0, velocity: [0, 0], signal: "ok", events: [] };
  const probabilities = { left: 0.2, right: 0.1 };
  socket().onmessage({ data: JSON.stringify({ ...usual, probabilities, sequence: ++sequence, ...fields }) });
}

function answer(reason = null, fields = {}) {
  tell({ replies: [{ id: socket().sent.at(-1).id, ok: reason === null, reason }], ...fields });
}

function pass(ms, eachTick = () => {}) {
  for (let gone = 0; gone < ms; gone += 50) {
    nowMs += 50;
    mock.timers.tick(50);
    eachTick();
  }
}

beforeEach(() => {
  [nowMs, sequence, sockets, events] = [0, 0, [], []];
  globalThis.WebSocket = FakeSocket;
  mock.timers.enable({ apis: ["setInterval"] });
  mock.method(performance, "now", () => nowMs);
  mock.method(console, "warn", () => {});
  bci = new BciClient();
  for (const kind of ["control_started", "control_ended", "signal_lost"]) {
    bci.on(kind, (...values) => events.push([kind, ...values].join(" ")));
  }
});

afterEach(() => {
  bci.close();
  mock.reset();
});

test("a port means this machine, and the set-up page is known before any frame", () => {
  assert.equal(socket().url, "ws://127.0.0.1:8765/ws");
  const other = new BciClient("ws://localhost:4000/ws");
  assert.deepEqual([bci.setupUrl, other.setupUrl], ["http://127.0.0.1:8765/", "http://localhost:4000/"]);
  other.close();
});

test("a closed socket releases at once, and is retried less and less often but for ever", () => {
  tell({ command: "left" });
  socket().onclose();
  assert.deepEqual(events, ["control_started left", "control_ended left", "signal_lost"]);
  const waits = Array.from({ length: 6 }, () => {
    const [count, began] = [sockets.length, nowMs];
    while (sockets.length === count) pass(50);
    socket().onclose();
    return nowMs - began;
  });
  assert.deepEqual(waits, [300, 500, 1000, 2000, 2000, 2000]);
  pass(2000);
  tell({ command: "right" });
  assert.deepEqual([bci.connected, bci.state.command], [true, "right"]);
});

test("a closed client stays closed", async () => {
  bci.close();
  pass(5000);
  assert.deepEqual([sockets.length, socket().isClosed, (await bci.warmUp()).ok], [1, true, false]);
  assert.equal(await bci.choose(["a", "b"]).finished, null);
});

test("a hidden tab's slow timer still releases", () => {
  tell({ command: "left" });
  for (let tick = 0; tick < 2; tick++) {
    nowMs += 1000;
    mock.timers.tick(100);
  }
  assert.equal(bci.state.command, null);
});

test("requests wait for the server however long it takes, and give up 3 s after it is heard", async () => {
  const reply = bci.warmUp();
  pass(60000);
  assert.deepEqual(sent(), []);
  pass(3200, tell);
  assert.equal(new Set(socket().sent.map((each) => each.id)).size, 1);
  assert.equal(sent().length, 12);
  assert.deepEqual(await reply, { request: "warm_up", ok: false, reason: "The server did not answer." });
});

test("a setting made on every frame builds no backlog, and every caller gets a reply", async () => {
  const replies = Array.from({ length: 1000 }, (_, index) => bci.setBudget(index));
  tell();
  answer("Too many.");
  assert.deepEqual(sent(), [["budget", 999]]);
  assert.deepEqual(new Set((await Promise.all(replies)).map((each) => each.reason)), new Set(["Too many."]));
});

test("a choice cancelled before it was sent never reaches the server", async () => {
  const choice = bci.choose(["a", "b"]);
  choice.cancel();
  tell();
  assert.deepEqual([sent(), await choice.finished, choice.phase], [[], null, "done"]);
});

test("options with the names of an object's own members are ordinary", async () => {
  const choice = bci.choose(["__proto__", "constructor"], { prior: [3, 1], wrong: 0.2 });
  tell();
  assert.deepEqual(sent(), [["choose", 0.2, "__proto__", 3, "constructor", 1]]);
  const shown = { id: socket().sent[0].id, phase: "cue", result_index: null, cues: "20", options: [] };
  answer(null, { choice: shown });
  assert.deepEqual(choice.options.map((option) => choice.cue(option)), ["right", null]);
  assert.deepEqual([choice.belief("constructor"), choice.belief("toString")], [0.5, 0]);
  tell({ choice: { ...shown, phase: "done", result_index: 0 } });
  assert.equal(await choice.finished, "__proto__");
});

test("mistakes in a call are named", () => {
  assert.throws(() => bci.on("controlStarted", () => {}), /The events are control_started/);
  assert.throws(() => bci.choose("ab"), /array of strings/);
  assert.throws(() => bci.choose(["a", "b"], { prior: [1] }), /2 numbers/);
});

test("a listener that throws or closes the client costs no other its end", () => {
  mock.method(console, "error", () => {});
  bci.on("control_started", () => assert.fail("a game's own bug"));
  bci.on("control_started", () => bci.close());
  tell({ command: "left" });
  assert.deepEqual(events, ["control_started left", "control_ended left"]);
});

test("whatever arrives, every start gets its end", () => {
  let seed = 1;
  const pick = (...items) => items[(seed = (seed * 48271) % 2147483647) % items.length];
  for (let step = 0; step < 5000; step++) {
    const event = { kind: pick("control_started", "control_ended", "new_kind"), command: pick("left", "right") };
    const junk = pick("", "null", "[]", '{"version":2}', '{"version":1,"events":7}');
    pick(
      () => tell({ command: pick(null, "left", "right"), events: pick([], [event]), run: pick(1, 1, 1, 2, 3) }),
      () => tell({ command: "left", sequence: pick(0, sequence, 2 ** 31 - 1) }),
      () => socket().onmessage({ data: junk }),
      () => pass(pick(50, 50, 300, 1200)),
    )();
  }
  bci.close();
  const edges = events.filter((line) => line.startsWith("control"));
  assert.ok(edges.length > 500);
  assert.deepEqual(edges, edges.filter((_, index) => index % 2 === 0).flatMap((line) => {
    return [`control_started ${line.split(" ")[1]}`, `control_ended ${line.split(" ")[1]}`];
  }));
});
