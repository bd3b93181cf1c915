// Each user's drafts and photos, in a database of their own on the phone.
import { $, user } from "./page.js";

const opened = new Promise((resolve, reject) => {
  const request = indexedDB.open(`field-${user}`, 1);
  request.onupgradeneeded = () => {
    request.result.createObjectStore("drafts", { keyPath: "address" });
    request.result.createObjectStore("photos");
  };
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});
navigator.storage?.persist?.();

async function inStore(name, mode, work) {
  try {
    const transaction = (await opened).transaction(name, mode);
    const request = work(transaction.objectStore(name));
    return await new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
    });
  } catch (error) {
    $("#not-stored").hidden = false;
    throw error;
  }
}

export const allDrafts = () => inStore("drafts", "readonly", (store) => store.getAll());
export const getDraft = (address) => inStore("drafts", "readonly", (store) => store.get(address));
export const getPhoto = (id) => inStore("photos", "readonly", (store) => store.get(id));
export const putPhoto = (id, blob) => inStore("photos", "readwrite", (store) => store.put(blob, id));
export const deletePhoto = (id) => inStore("photos", "readwrite", (store) => store.delete(id));

/** Stores nothing, and gives false, if another tab has stored the draft since this one read it. */
export async function putDraft(draft) {
  let isCurrent;
  await inStore("drafts", "readwrite", (store) => {
    const request = store.get(draft.address);
    request.onsuccess = () => {
      isCurrent = !request.result || request.result.revision === draft.revision;
      if (isCurrent) {
        const revision = draft.revision;
        draft.revision = (revision ?? 0) + 1;
        store.transaction.addEventListener("abort", () => (draft.revision = revision));
        store.put(draft);
      }
    };
    return request;
  });
  return isCurrent;
}

export async function deleteDraft(draft) {
  await inStore("drafts", "readwrite", (store) => store.delete(draft.address));
  await Promise.all(draft.photos.map((photo) => deletePhoto(photo.id)));
}
