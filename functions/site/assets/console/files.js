// Files that need the key, which a plain link cannot send.

/** @import { Operation } from "./types.js" */
import { send, sendWith } from "./api.js";
import { h } from "./dom.js";
import { messagesOf, problemNotice, sentence } from "./outcome.js";
import { currentKey, link } from "./route.js";
import { indexOver } from "./session.js";

/**
 * @param {HTMLElement} control
 * @param {() => Promise<void>} fetchFile
 */
function fetchingOnClick(control, fetchFile) {
  /** @type {HTMLElement | undefined} */
  let problem;
  control.addEventListener("click", (event) => {
    event.preventDefault();
    problem?.remove();
    fetchFile().catch((error) => {
      problem = problemNotice(messagesOf(error).map((message) => sentence(message)));
      control.parentElement?.append(problem);
    });
  });
  return control;
}

/**
 * @param {Operation} operation
 * @param {string} [ownName]
 */
export function downloadButton({ title, href, mediaType }, ownName) {
  const control = h(
    "button",
    { type: "button", class: "quiet" },
    `${title} (${mediaType.split("/")[1].toUpperCase()})`,
  );
  return fetchingOnClick(control, async () => {
    const response = await send(href, { headers: { accept: mediaType } });
    const name = response.headers.get("content-disposition")?.match(/filename="(.+?)"/)?.[1];
    const file = URL.createObjectURL(await response.blob());
    h("a", { href: file, download: ownName ?? name ?? true }).click();
    // Some browsers read the file only after the click has returned.
    setTimeout(() => URL.revokeObjectURL(file), 60_000);
  });
}

/**
 * A stored text, as a link if it is a web address.
 * @param {string} text
 */
export function storedText(text) {
  const index = indexOver(text);
  return link(text, (index && text.slice(index.href.length + 1)) || text);
}

/**
 * A picture on this site may be one that only staff can see, so it is fetched with the key. One that is
 * elsewhere stays a link, so that its host does not learn who is looking.
 * @param {string} url
 */
export function photo(url, label = "Photo") {
  if (!URL.canParse(url) || new URL(url).origin !== location.origin) return h("p", {}, link(url, `${label}, on another site`));
  const figure = h("figure", { class: "photo" });
  sendWith(currentKey(), url, { headers: { accept: "image/*" } })
    .then((response) => response.blob())
    .then((file) => {
      const src = URL.createObjectURL(file);
      addEventListener("hashchange", () => URL.revokeObjectURL(src), { once: true });
      figure.append(h("a", { href: src, target: "_blank" }, h("img", { src, alt: label })), h("figcaption", {}, label));
    })
    .catch(() => figure.append(h("p", { class: "hint" }, "A photo could not be loaded.")));
  return figure;
}
