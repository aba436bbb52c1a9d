// The page of an index, a collection or a record. Which it is follows from its links.

/** @import { Link, Operation, Resource, View } from "./types.js" */
import { load } from "./api.js";
import { h } from "./dom.js";
import { properties } from "./fields.js";
import { downloadButton } from "./files.js";
import { form } from "./form.js";
import { entriesOf, isObject } from "./json.js";
import { link, visit } from "./route.js";
import { isForMany, selectable } from "./selection.js";
import { record, table } from "./values.js";
import { labelOf, nameOf, textOf, timeOf } from "./words.js";

const STRUCTURAL = ["self", "up", "type", "first", "prev", "next", "last", "search", "item", "curies"];

/**
 * The links that lead to other resources.
 * @param {Resource} resource
 */
export function related({ links }) {
  return Object.entries(links)
    .filter(([rel]) => !STRUCTURAL.includes(rel))
    .flatMap(([rel, each = []]) =>
      each.filter(({ templated }) => !templated).map((to) => ({ title: labelOf(rel), ...to })),
    );
}

/** @param {Resource} resource */
function actions({ href, options }) {
  const controls = options.links.flatMap((operation) => {
    const { rel, title, method, mediaType } = operation;
    if (isForMany(operation)) return [];
    if (method === "GET") return mediaType.endsWith("json") ? [] : downloadButton(operation);
    const style = { create: "button", update: "button", delete: "button danger" }[rel] ?? "button quiet";
    return link(`${href}#${rel}`, title, { class: style });
  });
  return controls.length > 0 && h("div", { class: "actions" }, ...controls);
}

/**
 * @param {Resource} resource
 * @param {Operation} search
 */
function filter({ href }, { href: target, schema = {} }) {
  const given = [...new URL(href).searchParams].filter(([name]) => schema.properties?.[name]);
  const clear = given.length > 0 && link(target, "Clear filters");
  const filters = form(
    properties(schema, Object.fromEntries(given)),
    [h("button", {}, "Apply filters"), clear],
    (values) => {
      const url = new URL(target);
      for (const [name, value] of entriesOf(values)) {
        if (value !== undefined && value !== schema.properties?.[name].default)
          url.searchParams.set(name, String(value));
      }
      visit(url.href);
    },
  );
  return h("details", { class: "filter", open: given.length > 0 }, h("summary", {}, "Filter"), filters);
}

/**
 * @param {Resource} resource
 * @param {Link[]} items
 */
function listing(resource, items) {
  const { links, options } = resource;
  const rows = items.map(({ href, title, summary }) => summary ?? { name: title ?? nameOf(href) });
  /** @type {(value: unknown, row: number) => Node} */
  const heading = (value, row) => {
    const text = value == null || value === "" || isObject(value) ? nameOf(items[row].href) : textOf(value);
    return link(items[row].href, timeOf(text) ?? text);
  };
  const turns = Object.entries({ prev: "Previous page", next: "Next page" }).flatMap(
    ([rel, text]) => links[rel]?.map(({ href }) => link(href, text)) ?? [],
  );
  // A filtered page can be empty though later ones are not.
  const nothing = links.next
    ? "Nothing on this page matches. There may be more on the next."
    : "There is nothing to show.";
  const grid = items.length > 0 && table(options.title, rows, undefined, heading);
  return [
    grid ? h("div", {}, grid, selectable(resource, grid)) : h("p", {}, nothing),
    turns.length > 0 && h("nav", { class: "actions", "aria-label": "Pages" }, ...turns),
  ];
}

/**
 * The latest entries of a record's own audit trail, for those who may read it.
 * @param {Resource} resource
 */
export async function trailOf({ links }) {
  const href = links.up && links.audit?.[0].href;
  return href ? load(`${href}&_num=10`) : undefined;
}

/** @param {Resource} trail */
function latestEntries(trail) {
  // The whole trail is a link away, and the columns that are left out are there.
  const items = (trail.links.item ?? []).map(({ href, summary: { at, name, action, fields } = {} }) => ({
    href,
    summary: { at, name, action, fields },
  }));
  return [h("h2", {}, "Latest activity"), ...listing({ ...trail, links: {} }, items)];
}

/**
 * @param {Resource} resource
 * @param {Resource} [trail]
 * @returns {View}
 */
export function browseView(resource, trail) {
  const { data, links, options } = resource;
  const search = options.links.find(({ rel }) => rel === "search");
  const tiles = related(resource).map(({ href, title }) => h("li", {}, link(href, title, { class: "card" })));
  const body = [
    actions(resource),
    search && filter(resource, search),
    ...record(data, options),
    ...(links.item ? listing(resource, links.item) : []),
    tiles.length > 0 && links.up && h("h2", {}, "Related"),
    tiles.length > 0 && h("ul", { class: "tiles" }, ...tiles),
    ...(trail ? latestEntries(trail) : []),
  ];
  return { title: options.title, back: links.up?.[0], body };
}
