// Reduces the photos of a form before it is sent.
import { reduce } from "./console/reduce.js";

const input = /** @type {HTMLInputElement} */ (document.getElementById("photo"));

/** @param {File[]} files */
async function reduceAll(files) {
  const reduced = new DataTransfer();
  // What the browser cannot read goes as it is, and the server says what is wrong with it.
  for (const file of files) reduced.items.add(await reduce(file, input.multiple ? 0.75 : 0.9).catch(() => file));
  if (input.files?.[0] === files[0]) input.files = reduced.files;
}

/** @type {Promise<unknown> | undefined} */
let reducing;

input.addEventListener("change", () => {
  reducing = reduceAll([...(input.files ?? [])]);
});

input.form?.addEventListener("submit", async (event) => {
  event.preventDefault();
  await reducing;
  input.form?.submit();
});
