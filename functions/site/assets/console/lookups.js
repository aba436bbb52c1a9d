// Fields whose value is one of a collection's items, as the hint `x-options` in a schema says.

/** @import { Question } from "./controls.js" */
import { load } from "./api.js";
import { framed } from "./controls.js";
import { h } from "./dom.js";
import { currentIndex } from "./route.js";

/** @type {Map<string, Promise<string[][]>>} */
const lists = new Map();

/** Each page reads them afresh, and its fields share the reading. */
export const forgetLookups = () => lists.clear();

/**
 * The id and name of each item, which are the first two fields of its summary.
 * @param {string | undefined} href
 * @returns {Promise<string[][]>}
 */
async function itemsFrom(href) {
  if (!href) return [];
  const { links } = await load(href);
  const own = (links.item ?? []).map(({ summary = {} }) => Object.values(summary).slice(0, 2));
  return [...own.map(([id, name]) => [String(id), String(name ?? id)]), ...(await itemsFrom(links.next?.[0].href))];
}

/**
 * @param {Question} question
 * @param {string} collection
 */
export function lookup(question, collection) {
  const href = `${currentIndex()}/${collection}?_num=200`;
  const held = String(question.value ?? "");
  const input = h("select", {}, h("option"), held && h("option", { value: held, selected: true }, held));
  const field = framed(question, input, () => input.value || undefined);
  const items = lists.get(href) ?? itemsFrom(href);
  lists.set(href, items);
  items.then(
    (all) => {
      for (const [id, name] of all.sort(([, one], [, other]) => one.localeCompare(other))) {
        const isHeld = id.toLowerCase() === held.toLowerCase();
        if (isHeld) input.options[1].text = name;
        else input.add(h("option", { value: id }, name));
      }
    },
    () => field.mark("The choices could not be loaded. Reload the page to try again."),
  );
  return field;
}
