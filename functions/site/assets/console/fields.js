// Builds the field for any schema. The server alone judges what is typed, so its rules are not repeated here.

/** @import { Field, Question } from "./controls.js" */
/** @import { Schema } from "./types.js" */
import { Refusal } from "./api.js";
import { checkbox, choices, filePicker, framed, select, textBox } from "./controls.js";
import { button, focusControlIn, h } from "./dom.js";
import { entriesOf, isObject } from "./json.js";
import { lookup } from "./lookups.js";
import { labelOf, uncapitalised } from "./words.js";

const MOST_RADIOS = 4;

/**
 * Folds the unions that mean "or null" and "one of these constants" into `type` and `enum`.
 * @param {Schema} schema
 * @returns {Schema}
 */
function simplified({ anyOf, oneOf, ...schema }) {
  const present = anyOf?.filter(({ type }) => type !== "null");
  if (present?.length === 1) {
    const inner = simplified(present[0]);
    return { ...inner, ...schema, type: [inner.type ?? [], "null"].flat() };
  }
  const constants = oneOf?.flatMap((option) => option.enum ?? [option.const]);
  return constants && !constants.includes(undefined) ? { ...schema, enum: constants } : schema;
}

/**
 * What does not parse is sent as it is, for the server to say what is wrong with it.
 * @param {string} text
 */
function jsonOrText(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/**
 * @param {Question} given
 * @returns {Field}
 */
function field(given) {
  const schema = simplified(given.schema);
  const types = [schema.type].flat();
  const nullable = types.includes("null");
  const value = given.value === undefined ? schema.default : given.value;
  const question = { ...given, schema, value, optional: given.optional || nullable };
  const options = schema.enum?.filter((option) => option !== null);
  const itemOptions = schema.items && simplified(schema.items).enum;

  if (schema.readOnly) return textBox(question);
  if (schema.contentEncoding) return filePicker(question);
  if (schema["x-options"] && !types.includes("array")) return lookup(question, schema["x-options"]);
  if (options && !question.optional && options.length <= MOST_RADIOS) return choices(question, options, "radio");
  if (options) return select(question, options);
  if (itemOptions) return choices(question, itemOptions, "checkbox");
  if (schema.properties) return nullable ? optionalObject(question) : object(question);
  if (schema.additionalProperties) return map(question);
  if (types.includes("array")) return list(question);
  if (types.includes("boolean")) return nullable ? select(question, [true, false]) : checkbox(question);
  if (types.includes("string")) return textBox(question);
  if (types.includes("integer") || types.includes("number"))
    return textBox(question, (text) => (Number.isFinite(+text) ? +text : text));
  return textBox({ ...question, value: value == null ? value : JSON.stringify(value) }, jsonOrText);
}

/**
 * The fields of an object, without a frame.
 * @param {Schema} schema
 * @param {unknown} [value]
 * @returns {Pick<Field, "element" | "read">}
 */
export function properties({ properties = {}, required = [] }, value) {
  const held = isObject(value) ? value : {};
  const fields = Object.entries(properties).map(([name, schema]) => {
    const optional = !required.includes(name) && schema.default == null;
    return { name, field: field({ label: labelOf(name, schema), schema, value: held[name], optional }) };
  });
  return {
    element: h("div", { class: "fields" }, ...fields.map(({ field }) => field.element)),
    // A list is replaced whole, so its items must keep what the schema does not describe.
    read: (path, places) => ({
      ...held,
      ...Object.fromEntries(fields.map(({ name, field }) => [name, field.read([...path, name], places)])),
    }),
  };
}

/**
 * @param {Question} question
 * @param {HTMLElement[]} content
 * @param {Field["read"]} read
 */
function group(question, content, read) {
  const whole = framed(question, content, (path, places) => {
    const value = read(path, places);
    const isUntouched = question.optional && question.value == null && ["{}", "[]"].includes(JSON.stringify(value));
    return isUntouched ? undefined : value;
  });
  whole.element.classList.add("group");
  return whole;
}

/** @param {Question} question */
function object(question) {
  const { element, read } = properties(question.schema, question.value);
  return group(question, [element], read);
}

/**
 * Entries that staff add and remove.
 * @template Value
 * @param {string} label
 * @param {Value[]} values
 * @param {(label: string, value?: Value) => Field} build
 */
function repeated(label, values, build, isSingle = false) {
  /** @type {Set<Field>} */
  const entries = new Set();
  const rows = h("div");
  const adder = button(() => focusControlIn(add()), `Add ${isSingle ? "" : "to "}${uncapitalised(label)}`);
  let count = 0;

  /** @param {Value} [value] */
  function add(value) {
    const entry = build(isSingle ? "Details" : `${label} ${++count}`, value);
    const remove = () => {
      entries.delete(entry);
      row.remove();
      adder.hidden = false;
      adder.focus();
    };
    const name = h("span", { class: "unseen" }, ` ${uncapitalised(isSingle ? label : entry.label)}`);
    const row = h("div", { class: "entry" }, entry.element, button(remove, "Remove", name));
    entries.add(entry);
    adder.hidden = isSingle;
    return rows.appendChild(row);
  }

  values.forEach(add);
  return { entries, content: [rows, adder] };
}

/** @param {Question} question */
function optionalObject(question) {
  const schema = { ...question.schema, description: undefined };
  const held = question.value ? [question.value] : [];
  const { entries, content } = repeated(question.label, held, (label, value) => object({ label, schema, value }), true);
  return group(question, content, (path, places) => [...entries][0]?.read(path, places));
}

/** @param {Question} question */
function list(question) {
  const schema = { ...question.schema.items, "x-options": question.schema["x-options"] };
  const held = Array.isArray(question.value) ? question.value : [];
  const { entries, content } = repeated(question.label, held, (label, value) => field({ label, schema, value }));
  return group(question, content, (path, places) => {
    const items = [];
    for (const entry of entries) {
      const item = entry.read([...path, String(items.length)], places);
      if (item !== undefined) items.push(item);
    }
    return items;
  });
}

/** @param {Question} question */
function map(question) {
  const schema = question.schema.additionalProperties ?? {};
  const { entries, content } = repeated(question.label, entriesOf(question.value), (label, held) => {
    const key = textBox({ label: "Name", schema: {}, value: held?.[0] });
    const value = field({ label: schema.properties ? "Details" : "Value", schema, value: held?.[1] });
    return group({ label, schema: {} }, [key.element, value.element], (path, places) => {
      const name = String(key.read(path, places) ?? "");
      return [name, value.read([...path.slice(0, -1), name], places)];
    });
  });
  return group(question, content, (path, places) => {
    const pairs = new Map();
    for (const entry of entries) {
      const namePath = [...path, `(${entry.label})`];
      const [name, value] = /** @type {[string, unknown]} */ (entry.read(namePath, places));
      const context = namePath.join(".");
      if (!name || pairs.has(name))
        throw new Refusal([{ context, message: `${context} ${name ? "is already in use" : "is required"}` }]);
      pairs.set(name, value);
    }
    return Object.fromEntries(pairs);
  });
}
