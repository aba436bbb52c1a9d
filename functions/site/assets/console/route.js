// The location's hash is a resource's path on the site, then `#` and a rel for one of its forms:
// `#/manage/<service>/<collection>/<id>#update`.

/** @import { Child } from "./dom.js" */
import { h } from "./dom.js";
import { indexOver, isInService, session } from "./session.js";

export const mount = /** @type {HTMLElement} */ (document.getElementById("console"));
export const root = new URL(mount.dataset.root ?? "").href.replace(/\/$/, "");

/** @type {(notice?: Child) => void} */
let render;

/** @param {string} href */
const hashOf = (href) => `#${href.slice(root.length)}`;

/** @returns {{href?: string, rel?: string}} */
export function currentRoute() {
  const [, path, rel] = location.hash.split("#");
  return path?.startsWith("/") ? { href: root + path, rel } : {};
}

/** The index of the service whose page is shown. */
export const currentIndex = () => (indexOver(currentRoute().href ?? "") ?? session()?.indexes[0])?.href;

export const currentKey = () => indexOver(currentIndex() ?? "")?.key;

/** @param {typeof render} listener */
export function onRoute(listener) {
  render = listener;
  addEventListener("hashchange", () => render());
  // The skip link's own hash would replace the route.
  document.querySelector("a[href='#main']")?.addEventListener("click", (event) => {
    event.preventDefault();
    document.getElementById("main")?.focus();
  });
  render();
}

/** @param {string} href */
export function visit(href) {
  history.pushState(null, "", hashOf(href));
  render();
}

/**
 * Leaves a finished form, so that the back button does not offer it again.
 * @param {string} href
 * @param {Child} [notice]
 */
export function redirect(href, notice) {
  history.replaceState(null, "", hashOf(href));
  render(notice);
}

/**
 * A link within the console, or out of it to a web address. Anything else stays text.
 * @param {string} href
 * @param {string} text
 * @param {Record<string, string | false>} [attributes]
 */
export function link(href, text, attributes) {
  if (isInService(href)) return h("a", { ...attributes, href: hashOf(href) }, text);
  const isWeb = /^https?:\/\/\S+$/i.test(href) && URL.canParse(href);
  return isWeb ? h("a", { ...attributes, href, rel: "noreferrer" }, text) : h("span", { class: "as-typed" }, text);
}
