// The page on which staff create, update, delete or run an action.

/** @import { Operation, Resource, Schema, View } from "./types.js" */
import { Refusal, send } from "./api.js";
import { framed } from "./controls.js";
import { h, uniqueId } from "./dom.js";
import { properties } from "./fields.js";
import { form } from "./form.js";
import { mergePatch } from "./json.js";
import { outcomeNotice } from "./outcome.js";
import { details, lead } from "./record.js";
import { redirect } from "./route.js";
import { chosen, isForMany } from "./selection.js";
import { partsOf } from "./values.js";
import { uncapitalised } from "./words.js";

/**
 * @param {Resource} resource
 * @param {Operation} operation
 * @returns {(input?: unknown) => Promise<void>}
 */
function performer({ href, etag, links }, { title, method, mediaType, href: target }) {
  /** @type {Record<string, string>} */
  const headers = { "content-type": mediaType };
  // One key for the page, so that trying again after a lost reply cannot act twice.
  if (method === "POST") headers["idempotency-key"] = uniqueId();
  else if (etag) headers["if-match"] = etag;
  return async (input) => {
    const origin = location.hash;
    const response = await send(target, {
      method,
      headers,
      body: method === "DELETE" ? undefined : JSON.stringify(input),
    });
    const notice = await outcomeNotice(title, response);
    const next = method === "DELETE" ? links.up?.[0].href : response.headers.get("location");
    if (location.hash === origin) redirect(next ?? href, notice);
  };
}

/** @param {(input: unknown) => Promise<void>} perform */
function pasteForm(perform) {
  const input = h("textarea", { rows: "12", spellcheck: "false" });
  const field = framed({ label: "JSON document", schema: {} }, input, () => {
    try {
      return JSON.parse(input.value);
    } catch (error) {
      throw new Refusal([{ context: "", message: `This is not JSON: ${/** @type {Error} */ (error).message}` }]);
    }
  });
  return h("details", {}, h("summary", {}, "Paste JSON instead"), form(field, [h("button", {}, "Send JSON")], perform));
}

/**
 * @param {Schema} schema
 * @param {(name: string, property: Schema) => boolean} keep
 */
const only = (schema, keep) => ({
  ...schema,
  properties: Object.fromEntries(Object.entries(schema.properties ?? {}).filter(([name, property]) => keep(name, property))),
});

/**
 * A form that can be tried first. A trial's outcome is shown above it, so that nothing must be entered again.
 * @param {Resource} resource
 * @param {Operation} operation
 * @param {string} trial The name of the field that makes it a trial.
 */
function triedForm(resource, { href, schema = {}, ...operation }, trial) {
  const [outcome, tryButton] = [h("div", { tabindex: "-1" }), h("button", {}, "Try it first")];
  const runButton = h("button", { class: "quiet" }, "Run it");
  const element = form(properties(only(schema, (name) => name !== trial)), [tryButton, runButton], async (input, submitter) => {
    if (submitter === runButton) return performer(resource, { href, ...operation })(input);
    const headers = { "content-type": operation.mediaType };
    const response = await send(href, { method: "POST", headers, body: JSON.stringify({ ...input, [trial]: true }) });
    const result = await response.json();
    const parts = partsOf(result, result._options).filter(({ schema }) => schema);
    outcome.replaceChildren(h("div", { class: "notice" }, h("h2", {}, "Nothing has been changed yet"), ...lead(parts), ...details(parts)));
    outcome.focus();
  });
  return [outcome, element];
}

/**
 * @param {Resource} resource
 * @param {Operation} operation
 * @param {string} [group] The one group of fields to show.
 */
function formsOf(resource, operation, group) {
  const { rel, title, method, schema: whole = {} } = operation;
  const schema = only(whole, (_, property) => !group || (property["x-group"] ?? "Other") === group);
  const perform = performer(resource, operation);
  const trial = Object.keys(only(schema, (_, property) => property["x-role"] === "trial").properties)[0];
  if (trial) return triedForm(resource, operation, trial);
  if (method === "PATCH") {
    // A patch requires nothing, so the resource's own schema says what cannot be blank.
    const fields = properties({ ...schema, required: resource.options.required }, resource.data);
    // Comparing with the untouched form, and not the resource, leaves out defaults and blank secrets.
    const untouched = fields.read([], new Map());
    return [form(fields, [h("button", {}, "Save changes")], (edited) => perform(mergePatch(untouched, edited) ?? {}))];
  }
  if (isForMany(operation)) {
    const ids = chosen.href === resource.href ? chosen.ids : [];
    const fields = properties(only(schema, (name) => name !== "ids"));
    if (ids.length === 0) return [h("p", {}, "Go back to the list, and select what to act on.")];
    return [
      h("p", {}, `For ${ids.length} selected: ${ids.join(", ")}`),
      form(fields, [h("button", {}, title)], (input) => perform({ ...input, ids })),
    ];
  }
  const fields = properties(schema);
  if (Object.keys(schema.properties ?? {}).length) {
    return [form(fields, [h("button", {}, title)], perform), rel === "create" && pasteForm(perform)];
  }
  const confirm = h("button", { class: method === "DELETE" && "danger" }, `Yes, ${uncapitalised(title)}`);
  return [
    h("p", {}, "Are you sure? This takes effect at once, and you may not be able to undo it."),
    form(fields, [confirm], perform),
  ];
}

/**
 * @param {Resource} resource
 * @param {string} route A relation, and after any `=` the name of a group of its fields.
 * @returns {View}
 */
export function operationView(resource, route) {
  const [rel, group] = route.split("=").map(decodeURIComponent);
  const { title, links } = resource.options;
  const operation = links.find((each) => each.rel === rel && each.method !== "GET");
  const back = { href: resource.href, title };
  if (!operation) {
    return {
      title: "That is not possible now",
      back,
      body: [h("p", {}, "It may have been done already, or your key or rights may not allow it.")],
    };
  }
  return {
    title: group ?? operation.title,
    caption: title,
    back,
    body: [h("div", { class: "narrow" }, ...formsOf(resource, operation, group))],
  };
}
