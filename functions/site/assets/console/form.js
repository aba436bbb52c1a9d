// A form that survives a refusal: what was typed stays, and each message goes to its field.

/** @import { Field } from "./controls.js" */
/** @import { Message } from "./types.js" */
import { focusControlIn, h } from "./dom.js";
import { messagesOf, problemNotice, sentence } from "./outcome.js";

/**
 * The field at a path, or else the nearest that holds it.
 * @param {Map<string, Field>} places
 * @param {string} path
 * @returns {Field | undefined}
 */
const fieldAt = (places, path) =>
  places.get(path) ?? (path.includes(".") ? fieldAt(places, path.replace(/\.[^.]*$/, "")) : undefined);

/**
 * Marks the fields at fault, and returns a summary that links to them.
 * @param {Message[]} messages
 * @param {Map<string, Field>} places
 */
function blame(messages, places) {
  const faults = messages.map((message) => ({
    field: fieldAt(places, message.context),
    text: sentence(message, places.get(message.context)?.label),
  }));
  const order = [...places.values()];
  /** @param {{field?: Field}} fault */
  const rank = ({ field }) => (field ? order.indexOf(field) : -1);
  faults.sort((one, other) => rank(one) - rank(other));
  return problemNotice(
    faults.map(({ field, text }) => {
      if (!field) return text;
      field.mark(faults.flatMap((fault) => (fault.field === field ? fault.text : [])).join(". "));
      const jump = h("a", { href: location.hash || "#" }, text);
      jump.addEventListener("click", (event) => {
        event.preventDefault();
        field.element.scrollIntoView();
        focusControlIn(field.element);
      });
      return jump;
    }),
  );
}

/**
 * @param {Pick<Field, "element" | "read">} fields
 * @param {import("./dom.js").Child[]} actions
 * @param {(value: any, submitter: HTMLElement | null) => Promise<void> | void} submit
 */
export function form(fields, actions, submit) {
  const element = h("form", { novalidate: true }, fields.element, h("div", { class: "actions" }, ...actions));
  /** @type {Map<string, Field>} */
  const places = new Map();
  /** @type {HTMLElement | undefined} */
  let summary;
  let isSending = false;

  element.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (isSending) return;
    isSending = true;
    summary?.remove();
    places.forEach((field) => field.mark(""));
    places.clear();
    try {
      await submit(fields.read([], places), event.submitter);
    } catch (error) {
      summary = blame(messagesOf(error), places);
      element.prepend(summary);
      summary.focus();
    } finally {
      isSending = false;
    }
  });
  return element;
}
