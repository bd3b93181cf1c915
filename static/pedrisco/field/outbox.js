// A signed acta waits here until the server answers. Its submission id makes a second sending harmless.
import { keepPage } from "./offline.js";
import { $, user, words } from "./page.js";
import { pngOf } from "./signature.js";
import { allDrafts, deletePhoto, getPhoto, putDraft } from "./store.js";

const RETRY_MS = 15_000;
const SHORT_MS = 20_000;
const UPLOAD_MS = 600_000;

/** The server's verdict, or null where there is none yet: no signal, no session, or a fault of its own. */
export async function post(address, acta, body = new FormData(), patience = SHORT_MS) {
  body.set("acta", new Blob([JSON.stringify(acta)], { type: "application/json" }), "acta.json");
  try {
    const asked = await fetch(document.body.dataset.session, { signal: AbortSignal.timeout(SHORT_MS) });
    const session = await asked.json();
    $("#signed-out").hidden = session.user === user;
    if (session.user !== user) return null;
    const headers = { "X-CSRFToken": session.csrf };
    const response = await fetch(address, { method: "POST", headers, body, signal: AbortSignal.timeout(patience) });
    const refusal = { 404: words.gone, 413: words.tooLarge }[response.status];
    if (refusal) return { state: "refused", problems: [{ field: "", message: refusal }] };
    const state = { 200: "sent", 409: "conflict", 422: "refused" }[response.status];
    return state ? { state, problems: [], ...(await response.json()) } : null;
  } catch {
    return null;
  }
}

async function send(draft) {
  const body = new FormData();
  body.set("submission", draft.submission);
  if (draft.signature) body.set("signature", pngOf(draft.signature), "signature.png");
  for (const { id, path } of draft.photos) {
    body.append(path.replace("parcels.", "photo."), (await getPhoto(id)) ?? new Blob(), "photo.jpg");
  }
  const verdict = await post(draft.sendUrl, draft.acta, body, UPLOAD_MS);
  if (!verdict) return false;
  if (verdict.state !== "sent") return putDraft({ ...draft, ...verdict });
  const { address, title, revision } = draft;
  await putDraft({ address, title, revision, photos: [], ...verdict });
  await Promise.all(draft.photos.map((photo) => deletePhoto(photo.id)));
  await keepPage(address, { renew: true });
  return true;
}

/** Sends what waits, now and whenever the signal may be back. Gives the function that tries at once. */
export function watchOutbox(onVerdict) {
  let isBusy = false;
  async function flush() {
    if (isBusy) return;
    isBusy = true;
    try {
      const waiting = (await allDrafts()).filter((draft) => draft.state === "waiting");
      // In the order signed: an appraisal must not overtake the inspection before it.
      for (const draft of waiting.sort((first, second) => first.signedAt - second.signedAt)) {
        if (await send(draft)) await onVerdict(draft.address);
      }
    } finally {
      isBusy = false;
    }
  }
  addEventListener("online", flush);
  document.addEventListener("visibilitychange", flush);
  setInterval(flush, RETRY_MS);
  flush();
  return flush;
}
