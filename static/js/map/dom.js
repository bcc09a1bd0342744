/** @import {Action, Column, Row} from "./types.js" */

/**
 * Makes an element. Strings among the children become text, never markup.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag @param {Partial<HTMLElementTagNameMap[K]>} properties @param {(Node | string | false | null | undefined)[]} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.flatMap((child) => child || []));
  return element;
}

/** @template {Element} T @param {string} id @param {new () => T} type */
export function part(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`The page has no #${id}.`);
  return element;
}

/** @param {Action} action */
export function button({ label, run, pressed, title = "" }) {
  const ariaPressed = pressed === undefined ? null : String(pressed);
  return make("button", { type: "button", className: "button small", onclick: run, title, ariaPressed }, label);
}

/** Leaves the element alone if it says so already, which spares screen readers a repeat. @param {Element} element @param {string} text */
export function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** @param {string} text */
export function capital(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** @param {number} count @param {string} noun */
export function plural(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** As in "2 nodes and 1 pipe". @param {Row[]} rows */
export function tally(rows) {
  const counts = ["node", "pipe", "pump", "valve"].map((noun) => ({ noun, count: rows.filter((row) => row.table === `${noun}s`).length }));
  return new Intl.ListFormat("en-GB").format(counts.filter(({ count }) => count).map(({ noun, count }) => plural(count, noun)));
}

/** A stored value for reading, in the project's units. @param {Column | undefined} c @param {unknown} value */
export function display(c, value, withUnit = true) {
  if (!c || value === null || value === undefined) return "–";
  if (typeof value !== "number" || c.kind !== "number") return c.options?.find(([option]) => option === value)?.[1] ?? String(value);
  const shown = value * c.scale + c.offset;
  const text = c.decimals < 0 ? String(Number(shown.toPrecision(5))) : shown.toFixed(c.decimals).replace(/^-([0.]+)$/, "$1");
  const grouped = text.replace(/^-?\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
  return withUnit && c.symbol ? `${grouped} ${c.symbol}` : grouped;
}

/** A stored value as it would be typed. @param {Column} c @param {unknown} value @returns {string} */
export function editable(c, value) {
  if (Array.isArray(value)) return value.map((each) => editable(c, each)).join(c.kind === "numbers" ? " " : "\n");
  if (typeof value === "number") return String(Number((value * c.scale + c.offset).toPrecision(c.scale === 1 ? 12 : 8)));
  return String(value ?? "");
}
