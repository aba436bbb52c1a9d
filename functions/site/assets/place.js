// Fills the report form's coordinates from an address, the map or the device.
import { fillAddressOf, suggestAddresses } from "./addresses.js";
import { STREET, icon, map } from "./map.js";

const [lat, long] = ["lat", "long"].map((id) => /** @type {HTMLInputElement} */ (document.getElementById(id)));
const [picked, locate, useCentre] = ["picked", "locate", "use-centre"].map(
  (id) => /** @type {HTMLElement} */ (document.getElementById(id)),
);
const pin = map && L.marker([0, 0], { icon: icon(), interactive: false, keyboard: false });

/** @param {L.LatLngLiteral} point */
function pick(point) {
  // Five decimals are about a metre.
  lat.value = point.lat.toFixed(5);
  long.value = point.lng.toFixed(5);
  picked.textContent = `${picked.dataset.picked} ${lat.value}, ${long.value}`;
  if (map) pin?.setLatLng(point).addTo(map);
}

/** @param {L.LatLngLiteral} point */
function goTo(point) {
  pick(point);
  map?.setView(point, STREET);
}

function showTyped() {
  const point = { lat: parseFloat(lat.value), lng: parseFloat(long.value) };
  if (Math.abs(point.lat) <= 90 && Math.abs(point.lng) <= 180) return goTo(point);
  pin?.remove();
  picked.textContent = "";
}

/** @param {L.LatLngLiteral} point */
function pickAndName(point) {
  pick(point);
  fillAddressOf(point);
}

suggestAddresses((point) => {
  [lat.value, long.value] = [String(point?.lat ?? ""), String(point?.lng ?? "")];
  showTyped();
});
showTyped();
for (const input of [lat, long]) input.addEventListener("change", showTyped);

if (map) {
  map.on("click", ({ latlng }) => pickAndName(latlng.wrap()));
  // For the keyboard, whose arrows move the map.
  useCentre.addEventListener("click", () => pickAndName(map?.getCenter().wrap() ?? { lat: 0, lng: 0 }));
  useCentre.hidden = false;
}

locate.hidden = !navigator.geolocation;
locate.addEventListener("click", () =>
  navigator.geolocation.getCurrentPosition(
    ({ coords: { latitude, longitude } }) => {
      pickAndName({ lat: latitude, lng: longitude });
      map?.setView([latitude, longitude], STREET);
    },
    () => (picked.textContent = picked.dataset.failed ?? ""),
    { enableHighAccuracy: true, timeout: 15_000 },
  ),
);
