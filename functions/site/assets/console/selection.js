// Choosing items of a list, for an action on several at once.

/** @import { Link, Operation, Resource } from "./types.js" */
import { button, h } from "./dom.js";
import { visit } from "./route.js";

/** The ids that were chosen last. They are kept here while the action's form is open. */
export const chosen = { href: "", ids: /** @type {string[]} */ ([]) };

/** @param {Operation} operation */
export const isForMany = ({ schema }) => Boolean(schema?.properties?.ids);

/**
 * Undoes the escaping of an id in a URL, in which `~` stands for `%`.
 * @param {Link} item
 */
const idOf = ({ href }) => decodeURIComponent(href.slice(href.lastIndexOf("/") + 1).replaceAll("~", "%"));

/**
 * Adds a box to each row of a list's table, and returns the bar of actions for those that are ticked.
 * @param {Resource} resource
 * @param {HTMLElement} table
 */
export function selectable({ href, links: { item: items = [] }, options }, table) {
  const operations = options.links.filter(isForMany);
  if (operations.length === 0) return undefined;
  const ids = items.map(idOf);
  const boxes = ids.map((id) => h("input", { type: "checkbox", "aria-label": `Select ${id}` }));
  const all = h("input", { type: "checkbox", "aria-label": "Select all on this page" });
  table.querySelector("thead > tr")?.prepend(h("td", { class: "tick" }, all));
  table.querySelectorAll(":scope > table > tbody > tr").forEach((row, place) => row.prepend(h("td", { class: "tick" }, boxes[place])));

  const count = h("strong", { role: "status" });
  const buttons = operations.map(({ rel, title }) => button(() => visit(`${href}#${rel}`), title));
  const bar = h("div", { class: "actions dock", hidden: true }, count, ...buttons);
  table.addEventListener("change", ({ target }) => {
    if (target === all) boxes.forEach((box) => (box.checked = all.checked));
    Object.assign(chosen, { href, ids: ids.filter((_, place) => boxes[place].checked) });
    count.textContent = `${chosen.ids.length} selected`;
    bar.hidden = chosen.ids.length === 0;
  });
  return bar;
}
