/** As a JPEG whose longer side is at most `side`, or null if the browser cannot decode the file. */
export async function downscaled(file, side) {
  const image = await createImageBitmap(file).catch(() => null);
  if (!image) return null;
  const scale = Math.min(1, side / Math.max(image.width, image.height));
  const canvas = document.createElement("canvas");
  canvas.width = Math.ceil(image.width * scale);
  canvas.height = Math.ceil(image.height * scale);
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  image.close();
  return new Promise((resolve) => canvas.toBlob(resolve, "image/jpeg", 0.8));
}

/** By its first bytes, since phones often give such a file no type. */
export async function isHeic(file) {
  return /^ftyp(hei[cxms]|hev[cx]|m[is]f1)$/.test(await file.slice(4, 12).text());
}
