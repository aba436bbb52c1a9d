// The page of a collection.

/** @import { Link, Operation, Resource, View } from "./types.js" */
import { actions } from "./actions.js";
import { h, isWide } from "./dom.js";
import { properties } from "./fields.js";
import { form } from "./form.js";
import { entriesOf, isObject } from "./json.js";
import { mapOf } from "./map.js";
import { link, visit } from "./route.js";
import { selectable } from "./selection.js";
import { badges, grid, hasRole, isEmpty, partsOf, shown } from "./values.js";
import { nameOf, textOf, timeOf } from "./words.js";

const LONGEST_TEXT = 70;

/**
 * @param {Resource} resource
 * @param {Operation} search
 */
export function filters({ href }, { href: target, schema = {} }) {
  const given = [...new URL(href).searchParams].filter(([name]) => schema.properties?.[name]);
  const clear = given.length > 0 && link(target, "Clear filters");
  // Every filter is optional, and a row of them has no room for their descriptions.
  const brief = Object.entries(schema.properties ?? {}).map(([name, own]) => [name, { ...own, description: undefined, "x-role": "filter" }]);
  const fields = properties({ properties: Object.fromEntries(brief) }, Object.fromEntries(given));
  const element = form(fields, [h("button", {}, "Apply filters"), clear], (values) => {
    const url = new URL(target);
    for (const [name, value] of entriesOf(values)) {
      if (value !== undefined && value !== schema.properties?.[name].default) url.searchParams.set(name, String(value));
    }
    visit(url.href);
  });
  const summary = h("summary", {}, given.length ? `Filters (${given.length})` : "Filters");
  return h("details", { class: "filter", open: isWide() }, summary, element);
}

/**
 * Opens an item by its id, for a collection that has no search of its own.
 * @param {string} href
 */
function finder(href) {
  const input = h("input", { type: "search", "aria-label": "Number or code", placeholder: "Number or code", required: true });
  const element = h("form", { class: "search", role: "search" }, input, h("button", { class: "quiet" }, "Open"));
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    // In an id's place in a URL, `~` stands for `%`.
    const id = input.value.trim().replace(/[~#%/?]/g, (mark) => `~${mark.charCodeAt(0).toString(16).toUpperCase()}`);
    visit(`${href}/${encodeURIComponent(id)}`);
  });
  return element;
}

/** @param {import("./values.js").Part} part */
function cell(part) {
  if (isEmpty(part.value)) return h("td");
  if (Array.isArray(part.value) && !part.value.some(isObject)) return h("td", {}, part.value.join(", "));
  const text = hasRole("text")(part) ? String(part.value) : undefined;
  return h("td", {}, text && text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : shown(part));
}

/**
 * @param {Resource} resource
 * @param {Link[]} items
 */
export function tableOf({ options }, items) {
  const summaries = items.map(({ href, title, summary }) => summary ?? { name: title ?? nameOf(href) });
  const blank = Object.fromEntries(summaries.flatMap(Object.keys).map((name) => [name, null]));
  const rows = summaries.map((summary) => partsOf({ ...blank, ...summary }, options.items));
  const isColumn = (/** @type {number} */ place) =>
    !hasRole("status", "badge", "place", "folded")(rows[0][place]) && rows.some((row) => !isEmpty(row[place].value));
  const places = [...rows[0].keys()].slice(1).filter(isColumn);
  const hasBadges = rows.some((row) => badges(row).length);
  const cells = rows.map((row, number) => {
    const [{ href }, { value }] = [items[number], row[0]];
    const name = isEmpty(value) || isObject(value) ? nameOf(href) : textOf(value);
    const status = hasBadges ? [h("td", {}, ...badges(row))] : [];
    return [h("th", { scope: "row" }, link(href, timeOf(name) ?? name)), ...status, ...places.map((place) => cell(row[place]))];
  });
  const headings = [rows[0][0].label, ...(hasBadges ? ["Status"] : []), ...places.map((place) => rows[0][place].label)];
  const pins = rows.map((row, number) => ({
    at: row.find(hasRole("place"))?.value,
    href: items[number].href,
    title: [row[0], ...row.filter(hasRole("title"))].map(({ value }) => value).join(": "),
    tone: ["stop", "go", "done"].find((tone) => cells[number][1]?.querySelector(`.tag.${tone}`)),
  }));
  return { table: grid(options.title, headings, cells), map: mapOf(pins, [1000, 280]) };
}

/**
 * @param {Resource} resource
 * @param {Link[]} items
 * @param {string} [title] The menu's name for these filters, if it has one.
 * @returns {View}
 */
export function listView(resource, items, title) {
  const { links, options } = resource;
  const search = options.links.find(({ rel }) => rel === "search");
  const names = Object.keys(search?.schema?.properties ?? {});
  const turns = Object.entries({ prev: "Previous page", next: "Next page" }).flatMap(
    ([rel, text]) => links[rel]?.map(({ href }) => link(href, text)) ?? [],
  );
  // A filtered page can be empty though later ones are not.
  const nothing = links.next ? "Nothing on this page matches. There may be more on the next." : "There is nothing to show.";
  const { table, map } = items.length ? tableOf(resource, items) : {};
  const body = [
    h("div", { class: "tools" }, search && !names.includes("q") && finder(search.href), actions(resource)),
    search && names.length > 1 && filters(resource, search),
    map && h("details", { open: isWide() }, h("summary", {}, "Map of this page"), map),
    table ? h("div", { class: "list" }, table, selectable(resource, table)) : h("p", {}, nothing),
    turns.length > 0 && h("nav", { class: "actions", "aria-label": "Pages" }, ...turns),
  ];
  return { title: title ?? options.title, back: links.up?.[0], body };
}
