/** @typedef {Node | string | false | null | undefined} Child */

/**
 * Builds an element. A string only ever becomes a text node, so stored markup stays text.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | boolean | undefined>} attributes
 * @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flatMap((child) => child || []));
  return element;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** Whether there is room for a menu and filters beside the work. */
export const isWide = () => matchMedia("(min-width: 60rem)").matches;

/**
 * @param {() => void} onClick
 * @param {Child[]} children
 */
export function button(onClick, ...children) {
  const element = h("button", { type: "button", class: "quiet" }, ...children);
  element.addEventListener("click", onClick);
  return element;
}

/** @param {Element} element */
export function focusControlIn(element) {
  /** @type {HTMLElement | null} */ (element.querySelector("input, select, textarea, button"))?.focus();
}

/** Not `crypto.randomUUID`, which pages served over plain HTTP lack. */
export const uniqueId = () => `id-${crypto.getRandomValues(new Uint32Array(4)).join("-")}`;
