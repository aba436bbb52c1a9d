// Shows any JSON value. A schema, where there is one, improves the labels.

/** @import { Data, Schema } from "./types.js" */
import { h } from "./dom.js";
import { storedText } from "./files.js";
import { entriesOf, isObject } from "./json.js";
import { labelOf, textOf, timeOf } from "./words.js";

/**
 * @param {unknown} value
 * @returns {value is Data[]}
 */
export const isRows = (value) => Array.isArray(value) && value.length > 0 && value.every(isObject);

/**
 * @param {unknown} value
 * @returns {boolean}
 */
export function isEmpty(value) {
  return value == null || value === "" || (typeof value === "object" && Object.values(value).every(isEmpty));
}

/**
 * @param {string[]} roles
 * @returns {(part: {schema?: Schema}) => boolean}
 */
export const hasRole = (...roles) => ({ schema }) => roles.includes(schema?.["x-role"] ?? "");

/**
 * A word of a fixed list, such as `in_progress`, as people read it.
 * @param {string} word
 * @param {Schema} [schema]
 */
export const wordOf = (word, schema) => schema?.["x-words"]?.[word] ?? labelOf(word);

/**
 * @param {unknown} value
 * @param {Schema} [schema]
 */
export function partsOf(value, schema) {
  // A map's keys are data, so they are not reworded.
  const ofMap = schema?.properties ? undefined : schema?.additionalProperties;
  return entriesOf(value).map(([name, value]) => {
    const own = ofMap ?? schema?.properties?.[name];
    return { label: ofMap ? name : labelOf(name, own), value, schema: own };
  });
}

/** @typedef {ReturnType<typeof partsOf>[number]} Part */

/**
 * @param {Part[]} parts
 * @param {string} [style]
 */
export function definitions(parts, style) {
  const rows = parts.flatMap((part) => [h("dt", {}, part.label), h("dd", {}, shown(part))]);
  return h("dl", { class: style }, ...rows);
}

/**
 * @param {Part} part
 * @returns {Node | string}
 */
export function shown({ label, value, schema }) {
  if (isEmpty(value)) return h("span", { class: "hint" }, "None");
  if (isRows(value)) return table(label, value, schema?.items);
  if (isObject(value)) return definitions(partsOf(value, schema).filter((part) => !isEmpty(part.value)));
  if (Array.isArray(value))
    return h("ul", {}, ...value.map((value) => h("li", {}, shown({ label, value, schema: schema?.items }))));
  if (typeof value !== "string") return textOf(value);
  if (schema?.enum) return wordOf(value, schema);
  const time = timeOf(value);
  return time ? h("time", { datetime: value }, time) : storedText(value);
}

/**
 * @param {string} label
 * @param {Data[]} rows
 * @param {Schema} [schema] Of a row.
 * @returns {HTMLElement}
 */
export function table(label, rows, schema) {
  // A table within each row is hard to read, so its rows become rows of this one.
  const inner = Object.keys(rows[0]).find((name) => rows.every((row) => isRows(row[name])));
  if (inner) {
    const own = schema?.properties?.[inner];
    const prefixed = (/** @type {unknown} */ row) => Object.fromEntries(entriesOf(row).map(([name, value]) => [`${inner}.${name}`, value]));
    const titled = Object.entries(own?.items?.properties ?? {}).map(([name, it]) => [`${inner}.${name}`, { title: labelOf(name === "name" ? inner : name), ...it }]);
    const flat = rows.flatMap(({ [inner]: each, ...outer }) => [each].flat().map((row, place) => ({ ...(place === 0 && outer), ...prefixed(row) })));
    return table(label, flat, { properties: { ...schema?.properties, ...Object.fromEntries(titled) } });
  }
  const isShown = (/** @type {string} */ name) =>
    schema?.properties?.[name]?.["x-role"] !== "folded" && rows.some((row) => !isEmpty(row[name]) && row[name] !== false);
  const names = [...new Set(rows.flatMap(Object.keys))].filter(isShown);
  const columns = names.map((name) => ({
    name,
    label: labelOf(name, schema?.properties?.[name]),
    schema: schema?.properties?.[name],
  }));
  const cell = (/** @type {Part} */ part) => h("td", {}, !isEmpty(part.value) && shown(part));
  const cells = rows.map((row) => columns.map((column) => cell({ ...column, value: row[column.name] })));
  return grid(label, columns.map(({ label }) => label), cells);
}

/**
 * A table that scrolls sideways where it must.
 * @param {string} label
 * @param {string[]} headings
 * @param {HTMLElement[][]} rows
 */
export function grid(label, headings, rows) {
  const head = h("thead", {}, h("tr", {}, ...headings.map((heading) => h("th", { scope: "col" }, heading))));
  const body = h("tbody", {}, ...rows.map((cells) => h("tr", {}, ...cells)));
  return h("div", { class: "scroll", tabindex: "0", role: "group", "aria-label": label }, h("table", {}, head, body));
}

/**
 * The badges of some parts. A status always has one, and any other only for a value that has a tone.
 * @param {Part[]} parts
 */
export function badges(parts) {
  const ordered = [...parts.filter(hasRole("status")), ...parts.filter(hasRole("badge"))];
  return ordered.flatMap(({ label, value, schema }) =>
    [value ?? []].flat().flatMap((each) => {
      const [word, tone] = [String(each), schema?.["x-tones"]?.[String(each)]];
      if (!tone && schema?.["x-role"] !== "status") return [];
      return [h("span", { class: `tag ${tone ?? ""}` }, each === true ? label : wordOf(word, schema)), " "];
    }),
  );
}
