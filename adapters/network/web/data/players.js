/** The first step: pick or add a player. */

import { button, heading, html, keyHints, moveAmongCards, whenChanged } from "./dom.js";

/** @import {App, Page, Screen} from "./types.js" */

const AVATAR_SLOTS = ["left", "right", "feet", "hands"];

/**
 * @param {App} app
 * @returns {Screen}
 */
export function playersScreen(app) {
  const { player, page } = app.frame;
  const cards = html("div", { class: "cards players" });
  const name = html("input", { id: "name", maxlength: 64, required: true, autocomplete: "off", spellcheck: "false" });
  name.toggleAttribute("data-focus", !page.players.length);
  const form = html(
    "form",
    { class: "panel row", submit: add },
    html("label", { for: "name" }, "New player"),
    name,
    html("button", { class: "primary" }, "Add"),
  );
  const dialog = html("dialog", { "aria-labelledby": "question" });
  const sites = html("div", { class: "allowed" });

  /** @param {SubmitEvent} event */
  function add(event) {
    event.preventDefault();
    pick(name.value);
  }

  /** @param {string} picked */
  async function pick(picked) {
    if (!(await app.ask("player", picked)).ok) return;
    const { needs } = app.frame.player;
    app.go(needs === "calibration" ? "headset" : needs === "warm_up" ? "signal" : "try");
  }

  /** @param {string} doomed */
  function askToDelete(doomed) {
    const remove = () => app.ask("delete_player", doomed).then(() => (dialog.close(), name.focus()));
    dialog.replaceChildren(
      html("h2", { id: "question" }, `Delete ${doomed}?`),
      html("p", {}, "Their recordings and their profile will be removed from this computer for good."),
      html(
        "div",
        { class: "actions" },
        button("Keep", () => dialog.close(), { class: "primary" }),
        button("Delete for good", remove, { class: "danger" }),
      ),
    );
    dialog.showModal();
  }

  /**
   * @param {Page["players"][number]} each
   * @param {number} index
   */
  function card(each, index) {
    const isFirstChoice = player.name === null ? index === 0 : each.name === player.name;
    const slot = AVATAR_SLOTS[index % AVATAR_SLOTS.length];
    return html(
      "div",
      { class: "player" },
      html(
        "button",
        { class: "card", click: () => pick(each.name), "data-key": each.name, "data-focus": isFirstChoice },
        html("span", { class: "avatar", "data-slot": slot, "aria-hidden": "true" }, [...each.name][0].toUpperCase()),
        html("h2", { dir: "auto" }, each.name),
        html("p", {}, each.headset ?? "No headset yet"),
      ),
      button("×", () => askToDelete(each.name), { class: "quiet delete", "aria-label": `Delete ${each.name}` }),
    );
  }

  /** @param {string} origin */
  function allowedSite(origin) {
    const forget = button("Stop allowing", () => app.ask("refuse_origin", origin), { class: "quiet" });
    return html("p", {}, html("b", {}, origin), " may use your controls.", forget);
  }

  const drawCards = whenChanged(cards, (/** @type {Page["players"]} */ players) => players.map(card));
  const drawSites = whenChanged(sites, (/** @type {string[]} */ origins) => origins.map(allowedSite));
  const element = html(
    "section",
    { class: "centred" },
    html("img", { class: "welcome", src: "/welcome.svg", alt: "" }),
    heading("Who is playing?", "Your headset, your recordings and your profile are remembered, on this computer only."),
    cards,
    form,
    sites,
    dialog,
    keyHints(["Tab", "move"], ["Enter", "choose"]),
  );
  return {
    element,
    update(frame) {
      drawCards(frame.page.players);
      drawSites(frame.page.allowed);
    },
    key: (event) => moveAmongCards(element, event),
  };
}
