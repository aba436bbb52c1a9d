// A phone's photo is often larger than Lambda takes, so it is reduced before it is sent.

/** The server reduces photos to this size anyway. */
const LONGEST_SIDE = 2048;

/** @param {File} file */
export async function reduce(file, quality = 0.9) {
  const picture = await createImageBitmap(file);
  const scale = LONGEST_SIDE / Math.max(picture.width, picture.height);
  if (scale >= 1 && file.size < 1_000_000) return file;
  const [width, height] = [picture.width, picture.height].map((side) => Math.ceil(side * Math.min(scale, 1)));
  const canvas = new OffscreenCanvas(width, height);
  const context = /** @type {OffscreenCanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.fillStyle = "white";
  context.fillRect(0, 0, width, height);
  context.drawImage(picture, 0, 0, width, height);
  return new File([await canvas.convertToBlob({ type: "image/jpeg", quality })], file.name, { type: "image/jpeg" });
}
