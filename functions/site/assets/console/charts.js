// Draws a chart of an overview. Each has its table, and a CSV.

/** @import { Chart } from "./types.js" */
import { h, svg } from "./dom.js";
import { downloadButton } from "./files.js";
import { grid } from "./values.js";
import { timeOf } from "./words.js";

const [WIDTH, HEIGHT, LEFT, BOTTOM, TOP] = [640, 240, 44, 28, 10];
const MOST_LABELS = 6;

/**
 * @param {Chart} chart
 * @param {boolean} hasBars
 */
function tableOf({ title, by, figures, rows }, hasBars) {
  const cells = rows.map(({ name, values }) => [
    h("th", { scope: "row" }, timeOf(name) ?? name),
    ...values.map((value, place) => {
      const scale = hasBars && value !== null && figures[place].scale;
      const bar = scale && h("progress", { value: String(value), max: String(scale), "aria-hidden": "true" });
      return h("td", {}, h("span", {}, value?.toLocaleString() ?? "–"), bar || null);
    }),
  ]);
  const table = grid(title, [by, ...figures.map(({ title }) => title)], cells);
  table.firstElementChild?.classList.add("figures");
  return table;
}

/**
 * A round number that is at least half of `most`, for the middle line.
 * @param {number} most
 */
function halfScale(most) {
  const unit = 10 ** Math.floor(Math.log10(Math.max(1, most / 2)));
  return Math.ceil(most / 2 / unit) * unit;
}

/** @param {Chart} chart */
function columns({ title, figures, rows }) {
  const drawn = figures.flatMap((figure, place) => (figure.scale === null ? [] : { ...figure, place }));
  const half = halfScale(Math.max(...drawn.map(({ scale }) => Number(scale))));
  const step = (WIDTH - LEFT) / rows.length;
  const width = (step * 0.75) / drawn.length;
  const y = (/** @type {number} */ value) => HEIGHT - BOTTOM - (value / (2 * half)) * (HEIGHT - BOTTOM - TOP);
  const lines = [0, half, 2 * half].flatMap((value) => [
    svg("line", { x1: LEFT, x2: WIDTH, y1: y(value), y2: y(value) }),
    svg("text", { x: LEFT - 6, y: y(value) + 5, "text-anchor": "end" }, value.toLocaleString()),
  ]);
  const weeks = rows.flatMap(({ name, values }, week) => {
    const [left, day] = [LEFT + step * (week + 0.125), (timeOf(name) ?? name).replace(/,? \d{4}$/, "")];
    const bars = drawn.map(({ title, place }, series) => {
      const value = values[place] ?? 0;
      const box = { x: left + series * width, y: y(value), width, height: y(0) - y(value), class: `series-${series}` };
      return svg("rect", box, svg("title", {}, `${day}: ${value} ${title.toLowerCase()}`));
    });
    const isLabelled = week % Math.ceil(rows.length / MOST_LABELS) === 0;
    return isLabelled ? [...bars, svg("text", { x: left, y: HEIGHT - 6 }, day)] : bars;
  });
  const legend = drawn.map(({ title }, series) => h("span", { class: `key series-${series}` }, title));
  const picture = svg("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": `${title}. Its table follows.` }, ...lines, ...weeks);
  return h("div", { class: "columns-chart" }, h("p", {}, ...legend), picture);
}

/**
 * @param {Chart} chart
 * @param {string} overview The URL of the overview, with its period.
 */
export function chartCard(chart, overview) {
  const url = new URL(overview);
  url.searchParams.set("chart", chart.id);
  const csv = downloadButton({ rel: "fetch", title: "Download", method: "GET", href: url.href, mediaType: "text/csv" }, `${chart.id}.csv`);
  csv.ariaLabel = `Download (CSV): ${chart.title}`;
  const body =
    chart.rows.length === 0
      ? [h("p", { class: "hint" }, "There is nothing in this period.")]
      : chart.shape === "columns"
        ? [columns(chart), h("details", {}, h("summary", {}, "Show the table"), tableOf(chart, false))]
        : [tableOf(chart, true)];
  return h("section", { class: "panel" }, h("header", {}, h("h3", {}, chart.title), csv), ...body);
}
