import { draft, visit } from "./draft.js";
import { $, randomId, words } from "./page.js";
import { deletePhoto, getPhoto, putPhoto } from "./store.js";

async function downscaled(file) {
  const image = await createImageBitmap(file);
  const scale = Math.min(1, visit.photoSide / Math.max(image.width, image.height));
  const canvas = document.createElement("canvas");
  canvas.width = Math.ceil(image.width * scale);
  canvas.height = Math.ceil(image.height * scale);
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  image.close();
  return new Promise((resolve) => canvas.toBlob(resolve, "image/jpeg", 0.8));
}

/** Gives the reason why a file was left out, if one was. */
export async function addPhotos(path, files) {
  let fault = "";
  for (const file of files) {
    if (draft.photos.length >= visit.mostPhotos) return words.tooManyPhotos;
    const blob = await downscaled(file).catch(() => null);
    if (blob) {
      const id = randomId();
      await putPhoto(id, blob);
      draft.photos.push({ id, path });
    } else fault = words.noImage;
  }
  return fault;
}

export const photosOf = (path) => draft.photos.filter((photo) => photo.path === path);

export function removePhoto(id) {
  draft.photos = draft.photos.filter((photo) => photo.id !== id);
  return deletePhoto(id);
}

export function thumbnails(path, onRemoved) {
  return photosOf(path).map(({ id }) => {
    const figure = $("#photo").content.firstElementChild.cloneNode(true);
    const image = $("img", figure);
    image.onload = () => URL.revokeObjectURL(image.src);
    getPhoto(id).then((blob) => blob && (image.src = URL.createObjectURL(blob)));
    $("button", figure).onclick = () => removePhoto(id).then(onRemoved);
    return figure;
  });
}
