// The page on which a service opens.

/** @import { Attention, Chart, Resource, View } from "./types.js" */
import { chartCard } from "./charts.js";
import { h } from "./dom.js";
import { link } from "./route.js";

const PERIODS = [4, 12, 26, 52];

/** @param {Attention} attention */
function tile({ title, href, count, isMore, isUrgent }) {
  const element = link(href, "", { class: count ? (isUrgent ? "urgent" : "some") : false });
  element.append(h("strong", {}, count === null ? "…" : `${count}${isMore ? "+" : ""}`), " ", h("span", {}, title));
  return h("li", {}, element);
}

/**
 * @param {Resource} resource
 * @param {string} title
 * @returns {View}
 */
export function overviewView({ href, data, options }, title) {
  const { attention, charts, weeks, isComplete } = /** @type {{attention: Attention[], charts: Chart[], weeks: number | null, isComplete: boolean}} */ (data);
  const base = href.split("?")[0];
  const periods = PERIODS.map((count) => link(`${base}?weeks=${count}`, `${count} weeks`, { "aria-current": count === weeks && "true" }));
  const actions = options.links.filter(({ method }) => method === "POST").map(({ rel, title }) => link(`${base}#${rel}`, title));
  const figures = [
    h("div", { class: "heading" }, h("h2", {}, "Figures"), weeks !== null && h("nav", { class: "actions", "aria-label": "Period" }, ...periods)),
    !isComplete && h("p", { class: "notice" }, "Earlier records are still being counted, so these figures are not yet complete."),
    h("div", { class: "panels" }, ...charts.map((chart) => chartCard(chart, href))),
    weeks !== null && h("p", { class: "hint" }, "Figures can be a minute behind. ", ...actions),
  ];
  const body = [h("h2", { class: "unseen" }, "Needs attention"), h("ul", { class: "attention" }, ...attention.map(tile))];
  return { title, body: charts.length ? [...body, ...figures] : body };
}
