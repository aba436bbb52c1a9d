// The fields that hold one value, and the frame that gives any field its label, hint and error.

/** @import { Schema } from "./types.js" */
import { Refusal } from "./api.js";
import { h, uniqueId } from "./dom.js";
import { reduce } from "./reduce.js";
import { wordOf } from "./values.js";
import { textOf } from "./words.js";

/** @typedef {{label: string, schema: Schema, value?: unknown, optional?: boolean}} Question */

/**
 * Reading a field yields undefined if it is blank. It also enters the field in `places` under its
 * path in the document, which is how a message from the server finds it.
 * @typedef {object} Field
 * @property {HTMLElement} element
 * @property {string} label
 * @property {(path: string[], places: Map<string, Field>) => unknown} read
 * @property {(fault: string) => void} mark Shows a fault, or with "" clears it.
 */

/**
 * @param {unknown} option
 * @param {Question} question
 */
const nameFor = (option, { schema }) => (typeof option === "string" ? wordOf(option, schema) : textOf(option));

/** @param {Schema} schema */
function hintOf({ description, examples, writeOnly }) {
  const example = examples && `For example, ${examples.join(" or ")}.`;
  return [description?.replaceAll("`", ""), example, writeOnly && "Leave it blank to keep the present one."]
    .filter(Boolean)
    .join(" ");
}

/**
 * @param {Question} question
 * @param {HTMLElement | HTMLElement[]} content One control, or the contents of a fieldset.
 * @param {Field["read"]} read
 * @returns {Field}
 */
export function framed({ label, schema, optional }, content, read) {
  const id = uniqueId();
  const hint = h("p", { class: "hint", id: `${id}-hint` }, hintOf(schema));
  const error = h("p", { class: "error", id: `${id}-error` });
  const element = h(Array.isArray(content) ? "fieldset" : "div", { class: "field" });
  const control = Array.isArray(content) ? element : content;
  control.id = id;
  control.setAttribute("aria-describedby", `${hint.id} ${error.id}`);
  if (Array.isArray(content)) element.append(h("legend", {}, label), hint, error, ...content);
  else if (content.matches("[type=checkbox]"))
    element.append(error, h("label", { class: "choice" }, content, label), hint);
  else element.append(h("label", { for: id }, label, optional && schema["x-role"] !== "filter" && " (optional)"), hint, error, content);
  return {
    element,
    label,
    read(path, places) {
      places.set(path.join("."), this);
      return read(path, places);
    },
    mark(fault) {
      error.textContent = fault;
      element.classList.toggle("faulty", fault !== "");
      if (control !== element) control.setAttribute("aria-invalid", String(fault !== ""));
    },
  };
}

/** @param {Question} question */
export function checkbox(question) {
  const input = h("input", { type: "checkbox", checked: String(question.value) === "true" });
  return framed(question, input, () => input.checked);
}

/**
 * @param {Question} question
 * @param {unknown[]} options
 */
export function select(question, options) {
  const items = options.map((option) =>
    h("option", { selected: String(option) === String(question.value) }, nameFor(option, question)),
  );
  const input = h("select", {}, h("option"), ...items);
  return framed(question, input, () => options[input.selectedIndex - 1]);
}

/**
 * @param {Question} question
 * @param {unknown[]} options
 * @param {"radio" | "checkbox"} type
 */
export function choices(question, options, type) {
  const name = uniqueId();
  const inputs = options.map((option) => h("input", { type, name, checked: [question.value].flat().includes(option) }));
  const labels = inputs.map((input, place) => h("label", { class: "choice" }, input, nameFor(options[place], question)));
  return framed(question, labels, () => {
    const chosen = options.filter((_, place) => inputs[place].checked);
    return type === "radio" ? chosen[0] : chosen;
  });
}

/**
 * @param {Question} question
 * @param {(text: string) => unknown} [parse]
 */
export function textBox(question, parse = String) {
  const { schema, value } = question;
  const text = value == null ? "" : textOf(value);
  const isLong = (schema.maxLength ?? 0) > 500 || text.includes("\n");
  const isCount = [schema.type].flat().includes("integer") && (schema.minimum ?? -1) >= 0;
  const secret = schema.writeOnly && { type: "password", autocomplete: "new-password" };
  const input =
    isLong && !secret ? h("textarea", { rows: "4" }) : h("input", { inputmode: isCount && "numeric", ...secret });
  input.value = text;
  input.readOnly = Boolean(schema.readOnly);
  return framed(question, input, () => (input.value.trim() ? parse(input.value) : undefined));
}

/** @param {Blob} file */
async function base64(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

/** @param {Question} question */
export function filePicker(question) {
  const input = h("input", { type: "file", accept: question.schema.contentMediaType });
  /** @type {WeakMap<File, string>} */
  const encoded = new WeakMap();
  input.addEventListener("change", async () => {
    const file = input.files?.[0];
    const isPhoto = question.schema.contentMediaType?.startsWith("image/");
    // What the browser cannot read goes as it is, and the server says what is wrong with it.
    if (file) encoded.set(file, await base64(isPhoto ? await reduce(file, 0.8).catch(() => file) : file));
  });
  return framed(question, input, () => {
    const file = input.files?.[0];
    if (file && !encoded.has(file)) throw new Refusal("The file is still being read. Try again in a moment.");
    return file && encoded.get(file);
  });
}
