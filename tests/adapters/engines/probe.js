// Runs the browser client, reports what it delivers to a test's port, and takes orders from there.

import { createSocket } from "node:dgram";

import { BciClient } from "../../../adapters/web/bcisdk.js";

const [reportsTo, url] = process.argv.slice(2);
const test = createSocket("udp4").bind(0, "127.0.0.1");
const report = (line) => new Promise((sent) => test.send(line, Number(reportsTo), "127.0.0.1", sent));
const percent = (share) => Math.round(100 * share);

const bci = new BciClient(url);
const KINDS = [
  "control_started", "control_ended", "switch_on", "switch_off", "artifact_started", "artifact_ended",
  "signal_lost", "signal_restored", "locked", "unlocked",
];
for (const kind of KINDS) bci.on(kind, (...values) => report([kind, ...values].join(" ")));
bci.on("reply", ({ request, ok, reason }) => report(`reply ${request}|${Number(ok)}|${reason ?? ""}`));

const choose = (...values) => bci.choose(...values).finished.then((option) => option && report(`chosen ${option}`));
const ORDERS = {
  stall: () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3000),
  close: () => bci.close(),
  talk() {
    bci.imagine("left", "füße");
    bci.setBudget(2.5);
    bci.setPaused(true);
    bci.setLocked(false);
    bci.calibrate(3, ["left"]);
    bci.findCommands();
    bci.proceed();
    bci.cancelCalibration();
  },
  players() {
    bci.setPlayer("Zoë");
    bci.warmUp();
    bci.fastForward(true);
    bci.listPlayers().then((names) => report(`players ${names.join("|")}`));
  },
  imagine: (words) => bci.imagine(...words),
  spam: () => Array.from({ length: 1000 }, (_, index) => bci.setBudget(index + 1)),
  choose: (words) => choose(words, { prior: words.map((_, index) => index + 1), wrong: 0.25 }),
  choose_many: () => choose(Array.from({ length: 1000 }, (_, index) => String(index).padStart(64, "é"))),
  want: ([option]) => bci.choice.want(option),
  cancel_choice: () => bci.choice.cancel(),
};

test.on("message", async (order) => {
  const [name, ...words] = String(order).split("|");
  await report(`obeying ${order}`);
  ORDERS[name](words);
  report(`obeyed ${order}`);
});

function describe({ state, choice }) {
  const { player, calibration: shown } = state;
  const option = (name) => [
    choice.cue(name), choice.hasNextCues ? choice.nextCue(name) : "?", percent(choice.belief(name)),
  ].join(":");
  const subjects = {
    player: player && [
      player.name, player.grade, player.control, player.choiceSeconds ?? -1, player.needs, Number(player.pretend),
      player.rankedCommands, bci.setupUrl,
    ],
    choice: choice && [
      choice.phase, choice.result, choice.reason,
      ...[choice.secondsLeft, choice.phaseSeconds, choice.progress].map(percent),
      choice.options.slice(0, 4).map(option),
    ],
    state: [
      state.signal, state.command, Number(state.switchedOn),
      ...[...state.velocity, state.charge, state.switchCharge].map(percent),
      Object.entries(state.probabilities).map(([name, share]) => `${name}:${percent(share)}`),
      percent(state.falsePerMin),
      shown && [
        shown.phase, shown.title, shown.text, shown.command,
        ...[shown.secondsLeft, shown.progress, shown.feedback].map(percent),
        Object.values(shown.channels).join("+"), shown.notice,
      ],
    ],
  };
  return Object.entries(subjects).map(([subject, fields]) => `${subject} ${fields?.join("|") ?? ""}`);
}

let before = [];
setInterval(() => {
  const now = describe(bci);
  now.filter((line) => !before.includes(line)).forEach(report);
  before = now;
}, 16);
