// Suggests addresses from the city's list as the resident types, and finds the address of a pin.

/** @typedef {{address: string, lat: number, long: number}} Place */

/** How long typing must pause, in milliseconds, before the server is asked. */
const PAUSE = 200;

const input = /** @type {HTMLInputElement} */ (document.getElementById("address_string"));
const list = /** @type {HTMLElement} */ (document.getElementById("suggestions"));
/** The last address that was filled in here. One that the resident typed is never replaced. */
let filled = "";
let latest = 0;

/**
 * Yields nothing if a later question has been asked meanwhile. The form works without an answer.
 * @param {Record<string, string>} query
 * @returns {Promise<Place[] | undefined>}
 */
async function ask(query) {
  const turn = ++latest;
  const places = await fetch(`${list.dataset.url}?${new URLSearchParams(query)}`)
    .then((response) => (response.ok ? response.json() : []))
    .catch(() => []);
  return turn === latest ? places : undefined;
}

/** @param {L.LatLngLiteral} point */
export async function fillAddressOf({ lat, lng }) {
  if (input.value !== "" && input.value !== filled) return;
  const places = await ask({ lat: String(lat), long: String(lng) });
  if (places) input.value = filled = places[0]?.address ?? "";
}

/** @param {(point?: L.LatLngLiteral) => void} onChoice Gets no point when a chosen address is typed over. */
export function suggestAddresses(onChoice) {
  let timer = 0;
  let isChosen = false;
  /** @param {Place} place */
  const entry = ({ address, lat, long }) => {
    const button = Object.assign(document.createElement("button"), { type: "button", textContent: address });
    button.addEventListener("click", () => {
      input.value = filled = address;
      list.hidden = isChosen = true;
      input.focus();
      onChoice({ lat, lng: long });
    });
    const item = document.createElement("li");
    item.append(button);
    return item;
  };
  input.addEventListener("input", () => {
    if (isChosen && !input.value.startsWith(filled)) {
      isChosen = false;
      onChoice();
    }
    latest++;
    clearTimeout(timer);
    timer = window.setTimeout(async () => {
      const places = input.value.trim().length < 3 ? [] : await ask({ q: input.value });
      if (!places) return;
      list.replaceChildren(...places.map(entry));
      list.hidden = places.length === 0;
    }, PAUSE);
  });
}
