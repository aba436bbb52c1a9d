// The page of one record, or of the settings. The hints in its schema say what leads.

/** @import { Resource, View } from "./types.js" */
/** @import { Part } from "./values.js" */
import { actions, related } from "./actions.js";
import { load } from "./api.js";
import { h } from "./dom.js";
import { photo } from "./files.js";
import { isObject } from "./json.js";
import { filters, tableOf } from "./list.js";
import { mapOf } from "./map.js";
import { link } from "./route.js";
import { timeline } from "./timeline.js";
import { badges, definitions, hasRole, isEmpty, isRows, partsOf, shown } from "./values.js";
import { distanceOf, timeOf } from "./words.js";

/**
 * What leads a record: its badges and deadline, and then its own words.
 * @param {Part[]} parts
 */
export function lead(parts) {
  const given = parts.filter(({ value }) => !isEmpty(value));
  const isOver = badges(parts.filter(hasRole("status"))).some((tag) => tag instanceof Element && tag.matches(".go, .done"));
  const deadlines = given.filter(hasRole("deadline")).map(({ label, value }) => {
    const time = String(value);
    return h("span", {}, h("strong", {}, `${label} `), timeOf(time), !isOver && ` (${distanceOf(time)})`);
  });
  return [
    h("p", { class: "standing" }, ...badges(parts), ...deadlines),
    ...given.filter(hasRole("text")).map(({ value }) => h("p", { class: "as-typed lead" }, String(value))),
  ];
}

/**
 * The fields that have a value and no other place, then a section for each that has parts of its own.
 * @param {Part[]} parts
 */
export function details(parts) {
  const given = parts.filter(({ value, schema }) => !isEmpty(value) && value !== 0 && !schema?.["x-role"]);
  const sections = given.filter(({ value }) => isRows(value) || isObject(value));
  const plain = given.filter((part) => !sections.includes(part));
  const folded = parts.filter((part) => !given.includes(part) && !hasRole("id", "status", "events")(part));
  const rest = folded.filter((part) => isEmpty(part.value) || !hasRole("title", "text", "photos", "deadline", "event")(part));
  return [
    plain.length > 0 && definitions(plain, "record"),
    ...sections.flatMap((part) => [h("h2", {}, part.label), shown(part)]),
    rest.length > 0 && h("details", { class: "rest" }, h("summary", {}, `Other fields (${rest.length})`), definitions(rest, "record")),
  ];
}

/**
 * @param {Resource} resource
 * @param {Part[]} parts
 */
function groups({ href, options }, parts) {
  const canEdit = options.links.some(({ rel }) => rel === "update");
  const names = new Set(parts.map(({ schema }) => schema?.["x-group"] ?? "Other"));
  const panels = [...names].map((name) => {
    const change = canEdit && link(`${href}#update=${encodeURIComponent(name)}`, "Change", { "aria-label": `Change: ${name}` });
    const own = parts.filter(({ schema }) => (schema?.["x-group"] ?? "Other") === name);
    return h("section", { class: "panel" }, h("header", {}, h("h2", {}, name), change), definitions(own, "record"));
  });
  return h("div", { class: "panels single" }, ...panels);
}

/**
 * The collection that belongs on a record's page, if one does.
 * @param {Resource} resource
 */
async function partsTable(resource) {
  const own = related(resource).find(({ name }) => name === "parts");
  const list = own && (await load(own.href));
  return list?.links.item?.length ? [h("h2", {}, list.options.title), h("div", { class: "list" }, tableOf(list, list.links.item).table)] : [];
}

/**
 * @param {Resource} resource
 * @returns {Promise<View>}
 */
export async function recordView(resource) {
  const { data, links, options } = resource;
  const parts = partsOf(data, options);
  const back = links.up?.[0];
  if (parts.some(({ schema }) => schema?.["x-group"])) return { title: options.title, back, body: [groups(resource, parts)] };
  const search = options.links.find(({ rel }) => rel === "search");
  const others = related(resource).map(({ href, title }) => h("li", {}, link(href, title)));
  const pictures = [
    mapOf(parts.filter(hasRole("place")).map(({ value }) => ({ at: value, tone: "stop" })), [420, 300]),
    ...parts.filter(hasRole("photos")).flatMap(({ label, value }) => [value ?? []].flat().map((url) => photo(String(url), label))),
  ];
  const [table, history] = await Promise.all([partsTable(resource), timeline(resource, parts)]);
  const sides = [
    h("div", {}, ...pictures),
    h("div", { class: "facts" }, ...table, ...details(parts), ...history),
    others.length > 0 && h("section", {}, h("h2", {}, "Related"), h("ul", { class: "related" }, ...others)),
  ];
  const body = [...lead(parts), actions(resource), search && filters(resource, search), h("div", { class: "sides" }, ...sides)];
  return { title: [options.title, parts.find(hasRole("title"))?.value].filter(Boolean).join(": "), back, body };
}
