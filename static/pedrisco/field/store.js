// Each user's drafts, signed actas and photos, in a database of their own on the phone.
// A visit's latest record is stored under its page's address, and earlier ones under `address#submission`.
import { $, randomId, user } from "./page.js";

const opened = new Promise((resolve, reject) => {
  const request = indexedDB.open(`field-${user}`, 1);
  request.onupgradeneeded = () => {
    request.result.createObjectStore("drafts", { keyPath: "address" });
    request.result.createObjectStore("photos");
  };
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});

/** Whether the browser promises not to clear the storage when it runs short of space. */
export const isPersistent = navigator.storage?.persist?.().catch(() => false) ?? Promise.resolve(false);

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
const deletePhoto = (id) => inStore("photos", "readwrite", (store) => store.delete(id));

/** Stores nothing, and gives false, if another tab has stored the draft since this one read it. */
export async function putDraft(draft) {
  let isCurrent;
  await inStore("drafts", "readwrite", (store) => {
    const request = store.get(draft.address);
    request.onsuccess = () => {
      isCurrent = request.result?.revision === draft.revision;
      if (isCurrent) {
        const revision = draft.revision;
        draft.revision = randomId();
        store.transaction.addEventListener("abort", () => (draft.revision = revision));
        store.put(draft);
      }
    };
    return request;
  });
  return isCurrent;
}

/** Reads and writes in one transaction, so that no other tab comes between. */
function withRecord(matches, work) {
  return inStore("drafts", "readwrite", (store) => {
    const request = store.getAll();
    request.onsuccess = () => request.result.filter(matches).forEach((record) => work(record, store));
    return request;
  });
}

export function updateActa({ submission }, changes) {
  return withRecord(
    (record) => record.submission === submission && record.state !== "editing",
    (record, store) => store.put({ ...record, ...changes, revision: randomId() }),
  );
}

/** Moves a visit's signed acta aside, to make way for a new draft. */
export function shelveActa(address) {
  return withRecord(
    (record) => record.address === address && record.state !== "editing",
    (record, store) => {
      store.put({ ...record, address: `${address}#${record.submission ?? randomId()}` });
      store.delete(address);
    },
  );
}

/** Leaves alone a record that has changed since it was read, and the photos that another record shares. */
export async function deleteDraft({ address, revision, photos }) {
  await withRecord(
    (record) => record.address === address && record.revision === revision,
    (_, store) => store.delete(address),
  );
  await releasePhotos(photos);
}

export async function releasePhotos(photos) {
  const used = new Set((await allDrafts()).flatMap((record) => record.photos.map((photo) => photo.id)));
  await Promise.all(photos.filter(({ id }) => !used.has(id)).map(({ id }) => deletePhoto(id)));
}
