// A signed acta as the server takes it, and the ways to make it lighter.
import { downscaled } from "./images.js";
import { pngOf } from "./signature.js";
import { getPhoto } from "./store.js";

export const SMALLER_SIDES = [1000, 600];

async function travelling(record) {
  const photos = record.photos.filter((photo) => !photo.isLeftOut);
  const loaded = await Promise.all(photos.map(async (photo) => ({ ...photo, blob: await getPhoto(photo.id) })));
  return loaded.filter((photo) => photo.blob);
}

export const extensionOf = (blob) => (blob.type === "image/jpeg" ? "jpg" : "heic");

/** With `side`, the photos that the browser can decode are reduced to it. The phone keeps them whole. */
export async function uploadOf(record, side) {
  const body = new FormData();
  const photos = {};
  body.set("submission", record.submission);
  if (record.signature) body.set("signature", pngOf(record.signature), "signature.png");
  for (const { path, facts, blob } of await travelling(record)) {
    const sent = (side && (await downscaled(blob, side))) || blob;
    body.append(path.replace("parcels.", "photo."), sent, `photo.${extensionOf(sent)}`);
    (photos[path] ??= []).push(facts ?? {});
  }
  return { acta: { ...record.acta, photos }, body };
}

export async function withoutHeavierHalf(record) {
  const photos = (await travelling(record)).sort((first, second) => second.blob.size - first.blob.size);
  const heavier = photos.slice(0, Math.ceil(photos.length / 2)).map((photo) => photo.id);
  return record.photos.map((photo) => (heavier.includes(photo.id) ? { ...photo, isLeftOut: true } : photo));
}
