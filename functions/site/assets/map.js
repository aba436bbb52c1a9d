// Draws a page's map. Everything on it is also in the page, so nothing is lost without it.

/** Close enough to tell one side of a street from the other. */
export const STREET = 17;
const TOWN = 15;

/**
 * @param {DOMStringMap} data
 * @returns {L.LatLngTuple}
 */
const position = ({ lat, lng }) => [Number(lat), Number(lng)];

/** @param {string} [status] */
export const icon = (status = "") => L.divIcon({ className: `pin ${status}`, iconSize: [24, 24] });

/**
 * @param {L.LatLngTuple} at
 * @param {HTMLAnchorElement} link
 * @param {string} [status]
 */
export function linkPin(at, link, status) {
  const marker = L.marker(at, { icon: icon(status), title: link.text });
  return marker.bindPopup(link, { closeButton: false, autoPan: false }).on("popupopen", () => link.focus());
}

/** @param {HTMLElement} figure */
function draw(figure) {
  const { tiles = "", zoomIn, zoomOut, lat, shape } = figure.dataset;
  figure.hidden = false;
  // Leaflet takes its credit as markup, so the page has that as a caption instead.
  const options = { attributionControl: false, zoomControl: false, scrollWheelZoom: false };
  const map = L.map(/** @type {HTMLElement} */ (figure.querySelector(".map")), options);
  L.control.zoom({ zoomInTitle: zoomIn, zoomOutTitle: zoomOut }).addTo(map);
  // OpenStreetMap wants to know the site. A page's full address can hold a phone number.
  L.tileLayer(tiles, { maxZoom: 19, referrerPolicy: "strict-origin" }).addTo(map);

  const links = [...(figure.querySelector("template")?.content.querySelectorAll("a") ?? [])];
  const drawing = { style: { className: "site" }, pointToLayer: (/** @type {unknown} */ _, /** @type {L.LatLng} */ at) => L.circleMarker(at) };
  const site = shape && L.geoJSON(JSON.parse(shape), { ...drawing, interactive: false });
  if (site) map.fitBounds(site.getBounds(), { maxZoom: STREET + 1, padding: [30, 30] }).addLayer(site);
  else if (links.length) map.fitBounds(links.map((link) => position(link.dataset)), { maxZoom: STREET, padding: [30, 30] });
  else if (lat) map.setView(position(figure.dataset), TOWN);
  else map.fitWorld();
  for (const link of links) linkPin(position(link.dataset), link, link.dataset.status).addTo(map);
  return map;
}

const figure = document.getElementById("map");

/** Absent if Leaflet did not load. */
export const map = figure && "L" in window ? draw(figure) : undefined;
