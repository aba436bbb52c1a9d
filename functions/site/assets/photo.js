// A phone's photo is often larger than Lambda takes, so it is reduced before it is sent.

/** The server reduces photos to this size anyway. */
const LONGEST_SIDE = 2048;

const input = /** @type {HTMLInputElement} */ (document.getElementById("photo"));

/** @param {File} file */
async function reduce(file) {
  const picture = await createImageBitmap(file);
  const scale = LONGEST_SIDE / Math.max(picture.width, picture.height);
  if (scale >= 1 && file.size < 1_000_000) return file;
  const [width, height] = [picture.width, picture.height].map((side) => Math.ceil(side * Math.min(scale, 1)));
  const canvas = new OffscreenCanvas(width, height);
  const context = /** @type {OffscreenCanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.fillStyle = "white";
  context.fillRect(0, 0, width, height);
  context.drawImage(picture, 0, 0, width, height);
  const quality = input.multiple ? 0.75 : 0.9;
  return new File([await canvas.convertToBlob({ type: "image/jpeg", quality })], file.name, { type: "image/jpeg" });
}

/** @param {File[]} files */
async function reduceAll(files) {
  const reduced = new DataTransfer();
  // What the browser cannot read goes as it is, and the server says what is wrong with it.
  for (const file of files) reduced.items.add(await reduce(file).catch(() => file));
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
