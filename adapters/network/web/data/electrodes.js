/** Part of the second step: say where on the head each wire's electrode sits. */

import { button, heading, html, setShare, setText, svg, whenChanged } from "./dom.js";
import { electrodes, head, placed } from "./head_map.js";

/** @import {App, Channel, Screen} from "./types.js" */

/** For a headset that can be wired freely: the hands' and the feet's areas first, and one site that sees blinks. */
const SUGGESTED = "C3 Cz C4 FC3 FC4 CP3 CP4 Fp1 C1 C2 C5 C6 FCz CPz F3 F4".split(" ");
const OVER_THE_MOTOR_AREA = /^(FC|C|CP)[1-6z]$/i;
/** They would crowd the map, and can still be typed. */
const SELDOM_USED = /^([NI].|(AF|PO)[1256]|(AF|F|FT|T|P|PO|O)(9|10))$/;
const LEFT_OUT = "-";
const NONE_NAMED = "Name at least one wire.";
const FULL_LEVEL_UV = 100;

/**
 * @param {App} app
 * @returns {Screen}
 */
export function electrodesScreen(app) {
  const probed = app.frame.page.probed;
  const spellings = new Map(Object.keys(app.sites).map((name) => [name.toLowerCase(), name]));
  /** @param {HTMLInputElement} input */
  const nameIn = (input) => spellings.get(input.value.trim().toLowerCase()) ?? input.value.trim();
  /** @type {ReturnType<typeof wire>[]} */
  let wires = [];
  let current = 0;
  const list = html("div", { class: "wires" });
  const note = html("p", { class: "note", "aria-live": "polite" });
  const layer = svg("g", { class: "untouchable" });
  const drawElectrodes = whenChanged(layer, electrodes);
  const use = html("button", { class: "primary", disabled: true }, "Use these names");
  const suggest = button("Suggest places", suggestPlaces);
  let reminder = "";

  function suggestPlaces() {
    wires.forEach(({ input }, index) => (input.value = SUGGESTED[index] ?? ""));
    reminder = "Now move each wire's electrode to its place on the map.";
  }

  /**
   * @param {Channel} channel
   * @param {number} index
   * @param {Channel[]} all
   */
  function wire(channel, index, all) {
    const stored = probed?.channels?.length === all.length ? probed.channels[index] : null;
    const value = stored === LEFT_OUT ? "" : (stored ?? (channel.at ? channel.name : ""));
    const input = html("input", {
      value,
      list: "sites",
      maxlength: 32,
      placeholder: "unused",
      autocomplete: "off",
      "aria-label": `Wire ${index + 1}`,
      focus: () => (current = index),
    });
    const level = html("span", { class: "bar" });
    const status = html("small");
    const number = html("b", {}, `${index + 1}`);
    const element = html("label", { class: "wire" }, number, input, html("span", {}, status, level));
    return { element, input, level, status };
  }

  /** @param {string} site */
  function giveToCurrentWire(site) {
    if (!wires.length) return;
    for (const { input } of wires) if (input.value.toLowerCase() === site.toLowerCase()) input.value = "";
    wires[current].input.value = site;
    wires[(current + 1) % wires.length].input.focus();
  }

  /** @param {SubmitEvent} event */
  async function submit(event) {
    event.preventDefault();
    if (!probed) return;
    const names = wires.map(({ input }) => nameIn(input));
    if (!names.some(Boolean)) reminder = NONE_NAMED;
    else if ((await app.ask("headset", probed.source, probed.port, ...names)).ok) app.go("signal");
  }

  /** @param {Channel[]} channels */
  function refresh(channels) {
    if (channels.length !== wires.length) {
      wires = channels.map(wire);
      list.replaceChildren(...wires.map(({ element }) => element));
      wires[0].input.focus();
      use.disabled = false;
    }
    const named = channels.map((channel, index) => {
      const { element, input, level, status } = wires[index];
      const name = nameIn(input);
      const at = name === channel.name ? channel.at : spellings.has(name.toLowerCase()) ? app.sites[name] : null;
      element.dataset.status = channel.status;
      setText(status, channel.status);
      setShare(level, Math.min(1, channel.rms_uv / FULL_LEVEL_UV));
      return { name, status: channel.status, at };
    });
    const used = named.filter(({ name }) => name);
    drawElectrodes(used);
    if (used.length && reminder === NONE_NAMED) reminder = "";
    setText(note, warningFor(used) || reminder);
  }

  const drawn = Object.entries(app.sites).filter(([name]) => !SELDOM_USED.test(name));
  const sites = drawn.map(([name, at]) =>
    svg(
      "g",
      { class: "site", transform: placed(at), click: () => giveToCurrentWire(name), "data-site": name },
      svg("circle", { r: 17 }),
      svg("text", {}, name),
    ),
  );
  const lead = "Type each wire's place, or click it on the head. Tap an electrode, and its wire's bar will jump.";
  const form = html(
    "form",
    { submit },
    heading("Name the electrodes", lead),
    list,
    note,
    html("div", { class: "actions" }, use, suggest, button("Back", () => app.go("headset"), { class: "quiet" })),
    html("datalist", { id: "sites" }, ...Object.keys(app.sites).map((name) => html("option", {}, name))),
  );
  return {
    element: html("section", { class: "split" }, head(...sites, layer), form),
    update({ page: { signal } }) {
      if (signal?.channels.length) refresh(signal.channels);
      else setText(note, signal?.status || "Waiting for the headset.");
      suggest.hidden = !wires.length;
    },
    leave: () => app.ask("probe"),
  };
}

/** @param {Pick<Channel, "name" | "at">[]} used */
function warningFor(used) {
  const unknown = used.filter(({ at }) => !at).map(({ name }) => name);
  if (unknown.length) return `Not on the map: ${unknown.join(", ")}.`;
  if (used.length && !used.some(({ name }) => name.split(/[\s.-]/).some((word) => OVER_THE_MOTOR_AREA.test(word)))) {
    return "Imagined movement shows near C3, Cz and C4. Without an electrode there, control is unlikely.";
  }
  return "";
}
