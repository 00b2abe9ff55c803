// Builds the page. Text only ever goes in as text.

import { nameOf, t } from "./words.js";

/** @typedef {Node | string | number | null | undefined | false} Leaf */
/** @typedef {Leaf | (Leaf | (Leaf | Leaf[])[])[]} Child */

/** @param {Element} element @param {Child[]} children */
export function fill(element, ...children) {
  const present = children.flat(4).filter((child) => child !== null && child !== undefined && child !== false);
  element.replaceChildren(...present.map((child) => (child instanceof Node ? child : String(child))));
}

/** @template {Element} E @param {E} element @param {Record<string, any>} attributes @param {Child[]} children */
function dress(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value !== undefined) element.setAttribute(name, value === true ? "" : value);
  }
  fill(element, ...children);
  return element;
}

/** @template {keyof HTMLElementTagNameMap} T @param {T} tag @param {Record<string, any>} attributes @param {Child[]} children */
export const h = (tag, attributes = {}, ...children) => dress(document.createElement(tag), attributes, children);

/** @param {string} tag @param {Record<string, any>} attributes @param {Child[]} children */
export const svg = (tag, attributes = {}, ...children) =>
  dress(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @param {Child} label @param {(event: Event) => unknown} onclick @param {Record<string, any>} attributes */
export const button = (label, onclick, attributes = {}) =>
  h("button", { type: "button", onclick, ...attributes }, label);

/** @param {string} label @param {Element} control */
export const labelled = (label, control) => h("label", { class: "field" }, h("span", {}, label), control);

/** @type {Record<string, string>} */
const SIGNS = { pass: "✓", accepted: "✓", fail: "✕", rejected: "✕", conflict: "≠", stale: "!", fatal: "✕", grave: "!" };

/** A state in words and a sign as well as colour, for sunlight and for the colour-blind. @param {string} state */
export const badge = (state, words = nameOf(state)) =>
  h(
    "span",
    { class: `badge ${state}` },
    SIGNS[state] && h("span", { "aria-hidden": "true" }, `${SIGNS[state]} `),
    words,
  );

/** @param {Child} words */
export const notice = (words, kind = "fail") => h("p", { class: `notice ${kind}`, role: "alert" }, words);

/** A panel over the page. @param {string} title */
export function sheet(title) {
  const id = `sheet-title-${document.querySelectorAll("dialog").length}`; // one sheet may open over another
  const [heading, body] = [h("h2", { id }, title), h("div", { class: "body" })];
  const close = () => {
    dialog.close();
  };
  const dialog = h("dialog", { "aria-labelledby": id, onclose: () => dialog.remove() }, [
    h("div", { class: "top" }, heading, button(t("关闭", "Close"), close)),
    body,
  ]);
  document.body.append(dialog);
  dialog.showModal();
  return { dialog, heading, body, close };
}

/**
 * A form that runs one submission at a time, since a gloved tap often lands twice, and shows why one failed.
 * @param {() => Promise<unknown>} submit @param {Child[]} children
 */
export function form(submit, ...children) {
  const failure = h("div");
  let busy = false;
  /** @param {Event} event */
  const onsubmit = async (event) => {
    event.preventDefault();
    if (busy) return;
    busy = true;
    fill(failure);
    await submit().catch((error) => fill(failure, notice(error.message)));
    busy = false;
  };
  return h("form", { onsubmit }, failure, ...children);
}

/** @param {string} label */
export const submitButton = (label) => h("button", { type: "submit", class: "primary" }, label);
