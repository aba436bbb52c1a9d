// What a resource leads to, and what can be done with it.

/** @import { Resource } from "./types.js" */
import { h } from "./dom.js";
import { downloadButton } from "./files.js";
import { link } from "./route.js";
import { isForMany } from "./selection.js";
import { labelOf } from "./words.js";

const STRUCTURAL = ["self", "up", "type", "first", "prev", "next", "last", "search", "item", "curies"];
/** A resource lists its usual actions first. */
const IN_VIEW = 4;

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
export function actions({ href, options }) {
  const controls = options.links.flatMap((operation) => {
    const { rel, title, method, mediaType } = operation;
    if (isForMany(operation)) return [];
    if (method === "GET") return mediaType.endsWith("json") ? [] : downloadButton(operation);
    const style = { create: "button", update: "button", delete: "button danger" }[rel] ?? "button quiet";
    return link(`${href}#${rel}`, title, { class: style });
  });
  const rest = controls.length > IN_VIEW + 1 ? controls.splice(IN_VIEW) : [];
  const more = rest.length > 0 && h("details", { class: "more" }, h("summary", {}, "More actions"), h("div", { class: "actions" }, ...rest));
  return controls.length > 0 && h("div", { class: "actions" }, ...controls, more);
}
