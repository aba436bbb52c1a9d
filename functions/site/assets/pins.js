// Keeps the map's pins to the reports that are in view. Pins that would overlap become one with a count,
// so the page holds about a hundred however many reports there are.
import { icon, linkPin, map } from "./map.js";

/** @typedef {{url: string, title: string, status: string, lat: number, long: number}} Pin */

const MAX_PAGES = 6;
/** In pixels. */
const GROUP_WIDTH = 48;
/** How long the map must rest, in milliseconds, before the server is asked. */
const PAUSE = 200;

const form = /** @type {HTMLFormElement} */ (document.getElementById("filters"));
const status = /** @type {HTMLElement} */ (document.getElementById("in-view"));

/** @param {Pin} pin */
const linkTo = ({ url, title }) => Object.assign(document.createElement("a"), { href: url, text: title });

/**
 * @param {L.Map} map
 * @param {Pin[]} group
 */
function marker(map, group) {
  const [first] = group;
  if (group.length === 1) return linkPin([first.lat, first.long], linkTo(first), first.status.toLowerCase());
  const bounds = L.latLngBounds(group.map(({ lat, long }) => [lat, long]));
  const look = L.divIcon({ ...icon("many").options, html: String(group.length), iconSize: [36, 36] });
  const many = L.marker(bounds.getCenter(), { icon: look, title: `${status.dataset.group} ${group.length}` });
  if (map.getZoom() < map.getMaxZoom() && !bounds.getNorthEast().equals(bounds.getSouthWest())) {
    const zoomIn = () => map.fitBounds(bounds, { padding: [40, 40] });
    return many.on("click", zoomIn).on("keypress", zoomIn);
  }
  // Zooming would not part these.
  const links = Object.assign(document.createElement("div"), { className: "pin-links" });
  links.append(...group.slice(0, 20).map(linkTo));
  return many.bindPopup(links, { closeButton: false, autoPan: false, maxHeight: 160 }).on("popupopen", () => links.querySelector("a")?.focus());
}

/**
 * @param {L.Map} map
 * @param {Pin[]} pins
 */
function draw(map, pins) {
  /** @type {Map<string, Pin[]>} */
  const groups = new Map();
  for (const pin of pins) {
    const square = String(map.project([pin.lat, pin.long]).divideBy(GROUP_WIDTH).floor());
    groups.set(square, groups.get(square) ?? []).get(square)?.push(pin);
  }
  map.eachLayer((layer) => layer instanceof L.Marker && layer.remove());
  for (const group of groups.values()) marker(map, group).addTo(map);
}

/** @param {L.Map} map */
function firstPage(map) {
  const view = map.getBounds();
  const isWholeWorld = view.getEast() - view.getWest() >= 360;
  const [from, to] = [view.getSouthWest().wrap(), view.getNorthEast().wrap()];
  const box = [Math.max(from.lat, -90), isWholeWorld ? -180 : from.lng, Math.min(to.lat, 90), isWholeWorld ? 180 : to.lng];
  const query = new URLSearchParams([...new FormData(form)].map(([name, value]) => [name, String(value)]));
  return `${form.dataset.pins}?${query}&bounding_box=${box.map((degrees) => degrees.toFixed(5))}`;
}

/**
 * @param {L.Map} map
 * @param {AbortSignal} signal
 */
async function load(map, signal) {
  /** @type {Pin[]} */
  const pins = [];
  let next = firstPage(map);
  for (let pages = 0; next && pages < MAX_PAGES; pages++) {
    const page = await (await fetch(next, { signal })).json();
    pins.push(...page.pins);
    next = page.next;
    draw(map, pins);
  }
  status.textContent = `${next ? status.dataset.some : status.dataset.all} ${pins.length}`;
}

if (map) {
  const shown = map;
  let loading = new AbortController();
  const refresh = () => {
    loading.abort();
    const { signal } = (loading = new AbortController());
    const fail = () => signal.aborted || (status.textContent = status.dataset.failed ?? "");
    setTimeout(() => load(shown, signal).catch(fail), PAUSE);
  };
  // The address keeps the view, so that it survives filtering and going back.
  const [zoom, lat, lng] = location.hash.slice(1).split("/").map(Number);
  if ([zoom, lat, lng].every(Number.isFinite)) map.setView([lat, lng], zoom, { animate: false });
  map.on("moveend", () => {
    const { lat, lng } = shown.getCenter();
    form.action = Object.assign(new URL(form.action), { hash: `${shown.getZoom()}/${lat.toFixed(5)}/${lng.toFixed(5)}` }).href;
    history.replaceState(null, "", new URL(form.action).hash);
    refresh();
  });
  form.addEventListener("change", refresh);
  refresh();
}
