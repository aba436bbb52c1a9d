// The menu: the services that are open, and the parts of the one that is shown.

/** @import { Resource } from "./types.js" */
import { related } from "./actions.js";
import { button, h, isWide } from "./dom.js";
import { currentRoute, link } from "./route.js";
import { locality } from "./words.js";

const FOLDED = { administration: "Administration", developers: "For developers" };

/**
 * @param {import("./session.js").Session} session
 * @param {() => void} leave
 * @param {Resource} [home] The index of the service that is shown.
 */
export function menu({ indexes, person }, leave, home) {
  const { href = home?.href ?? "" } = currentRoute();
  const here = href === home?.href ? (home.links.overview?.[0].href ?? href) : href;
  const all = home ? related(home) : [];
  const current = all.find((it) => it.href === here) ?? all.find((it) => here.split("?")[0].concat("/").startsWith(`${it.href}/`));
  const within = (/** @type {string} */ name) => all.filter(({ section = "work" }) => section === name);
  const list = (/** @type {string} */ name) =>
    h("ul", {}, ...within(name).map((it) => h("li", {}, link(it.href, it.title, { "aria-current": it === current && "page" }))));
  const folded = Object.entries(FOLDED).map(
    ([name, title]) => within(name).length > 0 && h("details", { open: current?.section === name }, h("summary", {}, title), list(name)),
  );
  const zone = locality.timeZone && h("p", { class: "hint" }, `Times: ${locality.timeZone.replaceAll("_", " ")}`);
  const parts = h("details", { open: isWide(), class: "menu" }, h("summary", {}, "Menu"), list("work"), within("reference").length > 0 && list("reference"), ...folded, zone);
  const services = indexes.map((it) => link(it.href, it.title, { "aria-current": indexes.length > 1 && it.href === home?.href && "true" }));
  const account = h("div", { class: "account" }, person && h("span", { class: "hint" }, person.name), button(leave, "Sign out"));
  return [
    h("nav", { class: "open-services", "aria-label": "Services" }, ...services, account),
    h("nav", { class: "parts", "aria-label": "Console" }, all.length > 0 && parts),
  ];
}
