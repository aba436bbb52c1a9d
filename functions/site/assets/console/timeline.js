// A record's history as one list: its own times, its notes, its history's collection, and its audit trail.

/** @import { Resource } from "./types.js" */
/** @import { Part } from "./values.js" */
import { load } from "./api.js";
import { h } from "./dom.js";
import { photo } from "./files.js";
import { link } from "./route.js";
import { badges, hasRole, isEmpty, isRows, partsOf } from "./values.js";
import { labelOf, textOf, timeOf } from "./words.js";

/** @typedef {{at: string, href?: string, body: import("./dom.js").Child[]}} Event */

/** Readings are in the trail too, but are no part of what happened. */
const NOT_EVENTS = ["read", "list", "export", "create"];

/**
 * @param {unknown} value
 * @returns {string}
 */
const flattened = (value) => (typeof value === "object" ? Object.values(value ?? {}).map(flattened).filter(Boolean).join(", ") : textOf(value));

/**
 * @param {Part[]} parts The first that is a time says when.
 * @param {string} [heading]
 * @returns {Event}
 */
function eventOf(parts, heading) {
  const given = parts.filter(({ value }) => !isEmpty(value) && value !== false);
  const time = given.find(({ value }) => typeof value === "string" && timeOf(value));
  const others = given.filter((part) => part !== time && !part.schema?.["x-role"]);
  const body = [
    h("p", {}, heading && h("strong", {}, heading), ...badges(parts)),
    ...given.filter(hasRole("text")).map(({ value }) => h("p", { class: "as-typed" }, String(value))),
    ...others.map(({ label, value }) => h("p", { class: "hint" }, `${label}: ${flattened(value)}`)),
    ...given.filter(hasRole("photos")).flatMap(({ value }) => [value].flat().map((url) => photo(String(url)))),
  ];
  return { at: String(time?.value), body };
}

/**
 * @param {Resource} resource
 * @param {Part[]} parts
 */
export async function timeline({ links, options }, parts) {
  const history = Object.values(links).flat().find((it) => it?.name === "history")?.href;
  const trail = links.up && links.audit?.[0].href;
  const [entries, audit] = await Promise.all([history ? load(`${history}?_num=200`) : undefined, trail ? load(`${trail}&_num=200`) : undefined]);
  /** @type {Event[]} */
  const events = [
    ...parts.filter(hasRole("event")).flatMap(({ label, value }) => (value ? { at: String(value), body: [h("p", {}, h("strong", {}, label))] } : [])),
    ...parts.filter(hasRole("events")).flatMap(({ label, value, schema }) => (isRows(value) ? value.map((row) => eventOf(partsOf(row, schema?.items), label)) : [])),
    ...(entries?.links.item ?? []).map(({ href, summary }) => ({ href, ...eventOf(partsOf(summary, entries?.options.items)) })),
  ];
  for (const { href, summary: { at, name, action } = {} } of (audit?.links.item ?? []).toReversed()) {
    if (NOT_EVENTS.includes(String(action))) continue;
    const [by, same] = [h("p", { class: "hint" }, `By ${name}`), events.findLast((event) => event.at === at && (event.href || event.body.length > 1))];
    if (same) same.body.push(by);
    else events.push({ at: String(at), href, body: [h("p", {}, h("strong", {}, options.links.find(({ rel }) => rel === action)?.title ?? labelOf(String(action)))), by] });
  }
  events.sort((one, other) => Date.parse(one.at) - Date.parse(other.at)).reverse();
  const items = events.map(({ at, href, body }) => {
    const when = timeOf(at) ?? "";
    return h("li", {}, h("p", { class: "hint" }, href ? link(href, when) : when), ...body);
  });
  const rest = entries?.links.next && h("p", {}, link(entries.links.next[0].href, "Later entries are not shown here. See them"));
  return items.length ? [h("h2", {}, "History"), rest, h("ol", { class: "timeline" }, ...items)] : [];
}
