// Star Taxi: fly each passenger home by choosing their planet. This file is all that talks to the headset.

import { BciClient } from "../bcisdk.js";
import { MOST_PASSENGERS, Shift } from "./rules.js";
import * as view from "./view.js";

const TOLERATED_WRONG = 0.1; // A detour costs little, so choices can be quicker than usual.
const FLIGHT_MS = 1400;
const MESSAGE_MS = 1600;

const query = new URLSearchParams(location.search);
const passengers = Math.min(Math.max(Math.round(Number(query.get("rounds"))) || MOST_PASSENGERS, 1), MOST_PASSENGERS);
const bci = new BciClient(Number(query.get("port")) || `ws://${location.host}/ws`);

/** @type {view.Scene} */
const scene = { shift: null, message: null, taxiAt: null, autoplay: false };
/** @type {string | null} */
let clicked = null;

const redraw = () => view.draw(bci, scene);
const sleep = (/** @type {number} */ ms) => new Promise((resolve) => setTimeout(resolve, ms));
const steerSimulator = () => bci.choice?.want(scene.autoplay && scene.shift ? scene.shift.wanted : null);

async function play() {
  const shift = (scene.shift = new Shift(passengers));
  while (!shift.isOver) {
    const home = shift.wanted;
    const planet = await choosePlanet(shift.options);
    await show({ taxiAt: planet, message: [`Off to ${planet}`, ""] }, FLIGHT_MS);
    const news = shift.land(planet) ? "Home at last!" : `A nice view, but home is ${home}`;
    await show({ message: [news, "Relax for a moment."] }, MESSAGE_MS);
    await show({ taxiAt: null }, FLIGHT_MS);
    await show({ message: null }, 0);
  }
}

/** @param {string[]} planets */
async function choosePlanet(planets) {
  if (planets.length === 1) return planets[0];
  for (clicked = null; ; ) {
    const choice = bci.choose(planets, { wrong: TOLERATED_WRONG });
    if (scene.autoplay) steerSimulator();
    redraw();
    const planet = (await choice.finished) ?? clicked;
    if (planet !== null) return planet;
    // Something else took over, such as a calibration or a trial on the set-up page. Ask again when it is done.
    await show({ message: ["One moment", choice.reason ?? ""] }, MESSAGE_MS);
    while (document.hidden || view.isCalibrating(bci.state)) await sleep(MESSAGE_MS);
    scene.message = null;
  }
}

/**
 * @param {Partial<view.Scene>} change
 * @param {number} ms
 */
function show(change, ms) {
  Object.assign(scene, change);
  redraw();
  return sleep(ms);
}

view.build(bci.setupUrl, {
  onStart: play,
  onAutoplay() {
    scene.autoplay = !scene.autoplay;
    steerSimulator();
    redraw();
  },
  onPlanet(planet) {
    clicked = planet;
    bci.choice?.cancel();
  },
});

// With no headset, the arrow keys say what the simulator imagines.
const KEYS = new Map([["ArrowLeft", "left"], ["ArrowRight", "right"], ["ArrowDown", "feet"], ["ArrowUp", "hands"]]);
for (const kind of /** @type {const} */ (["keydown", "keyup"])) {
  addEventListener(kind, (event) => {
    const command = KEYS.get(event.key);
    if (!command || event.repeat || !bci.state.player?.pretend || !(command in bci.state.probabilities)) return;
    bci.imagine(...(kind === "keydown" ? [command] : []));
  });
}

addEventListener("pagehide", () => bci.choice?.cancel());
bci.on("state", redraw);
redraw();
