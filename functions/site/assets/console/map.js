// A map of a record's place, or a list's. It is drawn here from tiles, so that no script from elsewhere
// runs on a page that holds a staff key.

import { button, h, svg } from "./dom.js";
import { isObject } from "./json.js";
import { link } from "./route.js";
import { locality } from "./words.js";

/** @typedef {{at: unknown, href?: string, title?: string, tone?: string}} Place */

const TILE = 256;
const [STREET, CLOSEST] = [17, 19];

/**
 * Web Mercator, from 0 to 1 each way.
 * @param {unknown} at
 */
function project(at) {
  if (!isObject(at)) return undefined;
  const latitude = (Math.max(-85, Math.min(85, Number(at.latitude))) * Math.PI) / 180;
  return [Number(at.longitude) / 360 + 0.5, 0.5 - Math.asinh(Math.tan(latitude)) / (2 * Math.PI)];
}

/**
 * @param {number} zoom
 * @param {number[]} corner The pixel at the top left.
 * @param {number[]} size
 */
function* tiles(zoom, [left, top], [width, height]) {
  const count = 2 ** zoom;
  for (let y = Math.max(0, Math.floor(top / TILE)); y < count && y * TILE < top + height; y++) {
    for (let x = Math.floor(left / TILE); x * TILE < left + width; x++) {
      const numbers = { z: zoom, x: (x + count * count) % count, y };
      const href = String(locality.map?.tileUrl).replace(/{([xyz])}/g, (_, /** @type {"x" | "y" | "z"} */ name) => String(numbers[name]));
      // They overlap a little, or seams would show when the map is scaled.
      yield svg("image", { href, x: x * TILE - left, y: y * TILE - top, width: TILE + 1, height: TILE + 1 });
    }
  }
}

/**
 * @param {Place[]} places
 * @param {number[]} size
 */
export function mapOf(places, size) {
  const pins = places.flatMap((place) => [project(place.at)].flatMap((point) => (point ? { ...place, point } : [])));
  if (!locality.map || pins.length === 0) return undefined;
  const spans = [0, 1].map((axis) => [Math.min, Math.max].map((end) => end(...pins.map(({ point }) => point[axis]))));
  const fits = spans.map(([least, most], axis) => Math.log2((size[axis] - 40) / TILE / (most - least)));
  let zoom = Math.max(0, Math.floor(Math.min(STREET, ...fits)));
  // The page has all that the pins say, so they are for the eye and the mouse only.
  const picture = svg("svg", { viewBox: `0 0 ${size.join(" ")}`, preserveAspectRatio: "xMidYMid slice", "aria-hidden": "true" });

  function draw(step = 0) {
    zoom = Math.max(0, Math.min(CLOSEST, zoom + step));
    const pixels = TILE * 2 ** zoom;
    const corner = spans.map(([least, most], axis) => Math.round(((least + most) / 2) * pixels - size[axis] / 2));
    const dots = pins.map(({ point: [x, y], href, title = "", tone = "" }) => {
      const dot = svg("circle", { cx: x * pixels - corner[0], cy: y * pixels - corner[1], r: 9, class: `dot ${tone}` }, svg("title", {}, title));
      return href ? svg("a", { href: link(href, "").getAttribute("href") ?? "", tabindex: -1 }, dot) : dot;
    });
    picture.replaceChildren(...tiles(zoom, corner, size), ...dots);
  }

  draw();
  const zoomer = (/** @type {string} */ sign, /** @type {string} */ name, /** @type {number} */ step) =>
    Object.assign(button(() => draw(step), sign), { ariaLabel: name });
  const credit = h("figcaption", {}, link(locality.map.creditUrl, locality.map.credit));
  return h("figure", { class: "places" }, picture, h("div", {}, zoomer("+", "Zoom in", 1), zoomer("−", "Zoom out", -1)), credit);
}
