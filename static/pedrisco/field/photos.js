import { changed, draft, include, visit } from "./draft.js";
import { exifOf } from "./exif.js";
import { downscaled, isHeic } from "./images.js";
import { $, cloned, moment, randomId, words } from "./page.js";
import { presentPlace } from "./position.js";
import { getPhoto, putPhoto, releasePhotos } from "./store.js";

const FRESH_MS = 120_000;
const isRecent = (time) => Math.abs(Date.now() - new Date(time)) < FRESH_MS;

/** A file's own date proves nothing: a gallery may hand over a copy made just now. */
async function factsOf(file, isFromCamera) {
  const facts = exifOf(await file.arrayBuffer());
  if (!isFromCamera || !isRecent(facts.taken_at ?? file.lastModified)) return facts;
  return { taken_at: new Date(file.lastModified).toISOString(), ...("latitude" in facts ? {} : await presentPlace()), ...facts };
}

/** Gives the reason why the file was left out, if it was. */
async function addPhoto(path, file, isFromCamera) {
  if (draft.photos.length >= visit.mostPhotos) return words.tooManyPhotos;
  let blob = await downscaled(file, visit.photoSide);
  if (!blob) {
    if (!(await isHeic(file))) return words.noImage;
    if (file.size > visit.photoBytes) return words.heavyImage;
    blob = new Blob([await file.arrayBuffer()], { type: "image/heic" });
  }
  const photo = { id: randomId(), path, facts: await factsOf(file, isFromCamera) };
  await putPhoto(photo.id, blob);
  draft.photos.push(photo);
  include(path);
  await changed();
  return "";
}

let adding = Promise.resolve();

/** Settles once no photo is on its way into the draft. */
export const photosAdded = () => adding;

export async function addPhotos(path, files, isFromCamera) {
  const faults = files.map((file) => (adding = adding.then(() => addPhoto(path, file, isFromCamera)).catch(() => words.noImage)));
  return (await Promise.all(faults)).find(Boolean);
}

export const photosOf = (path) => draft.photos.filter((photo) => photo.path === path);

export async function removePhotos(photos) {
  draft.photos = draft.photos.filter((photo) => !photos.includes(photo));
  await changed();
  await releasePhotos(photos);
}

export function thumbnails(path, onRemoved) {
  return photosOf(path).map((photo) => {
    const figure = cloned("#photo");
    const image = $("img", figure);
    const { taken_at: takenAt, latitude } = photo.facts ?? {};
    $("figcaption", figure).textContent = `${takenAt ? moment(takenAt) : words.undated} · ${latitude === undefined ? words.unplaced : words.placed}`;
    image.onload = () => URL.revokeObjectURL(image.src);
    getPhoto(photo.id).then((blob) => {
      if (blob?.type === "image/jpeg") image.src = URL.createObjectURL(blob);
      else image.alt = words.asItIs;
    });
    $("button", figure).onclick = () => removePhotos([photo]).then(onRemoved);
    return figure;
  });
}
