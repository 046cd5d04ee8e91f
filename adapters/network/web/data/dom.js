/** Builds elements. Strings only ever become text nodes, so a name cannot become markup. */

/** @typedef {Node | string | null | false} Child */
/** @typedef {Record<string, string | number | boolean | ((event: any) => unknown)>} Attributes */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes] A function listens for the event of its name.
 * @param {Child[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {Child[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @template {Element} Filled
 * @param {Filled} element
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  for (const child of children) if (child) element.append(child);
  return element;
}

/**
 * @param {string} label
 * @param {() => unknown} click
 * @param {Attributes} [attributes]
 */
export function button(label, click, attributes = {}) {
  return html("button", { type: "button", click, ...attributes }, label);
}

/**
 * @param {string} title
 * @param {string} [lead]
 */
export function heading(title, lead = "") {
  return html("hgroup", {}, html("h1", { tabindex: -1 }, title), lead && html("p", { class: "lead" }, lead));
}

/** @param {[string, string][]} hints Keys with spaces between them, and what they do. */
export function keyHints(...hints) {
  const items = hints.map(([keys, effect]) =>
    html("span", {}, ...keys.split(" ").map((key) => html("kbd", { class: key.length === 1 && "sign" }, key)), effect),
  );
  return html("p", { class: "hints" }, ...items);
}

/**
 * Leaves equal text alone, so that a screen reader does not say it again.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * @param {HTMLElement | SVGElement} element
 * @param {number} share From 0 to 1, for the style sheet's `--share`.
 */
export function setShare(element, share) {
  element.style.setProperty("--share", share.toFixed(3));
}

/**
 * Rebuilds a container only when its data changes, and keeps the focus on the child with the same `data-key`.
 * @template Data
 * @param {Element} container
 * @param {(data: Data) => Child[]} build
 * @returns {(data: Data) => void}
 */
export function whenChanged(container, build) {
  let shown = "";
  return (data) => {
    const latest = JSON.stringify([data]);
    if (latest === shown) return;
    shown = latest;
    const key = container.contains(document.activeElement) && document.activeElement?.getAttribute("data-key");
    container.replaceChildren();
    fill(container, {}, build(data));
    if (key) /** @type {HTMLElement | null} */ (container.querySelector(`[data-key="${CSS.escape(key)}"]`))?.focus();
  };
}

/**
 * Lets the arrow keys move among a screen's cards.
 * @param {HTMLElement} screen
 * @param {KeyboardEvent} event
 */
export function moveAmongCards(screen, event) {
  const step = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
  if (!step || event.type !== "keydown") return;
  const cards = [...screen.querySelectorAll("button")].filter((each) => each.matches(".card:enabled"));
  const now = cards.findIndex((card) => card === document.activeElement);
  cards.at(now < 0 ? 0 : (now + step) % cards.length)?.focus();
  event.preventDefault();
}

/**
 * @param {string} id
 */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}
