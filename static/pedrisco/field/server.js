// Every call gives null where there is no answer yet: no signal, no session, or a fault of the server's.
import { forgetPages } from "./offline.js";
import { $, user, words } from "./page.js";

const SHORT_MS = 20_000;

async function ask(address) {
  try {
    const response = await fetch(address, { signal: AbortSignal.timeout(SHORT_MS) });
    return await response.json();
  } catch {
    return null;
  }
}

export async function session() {
  const found = await ask(document.body.dataset.session);
  if (!found) return null;
  $("#signed-out").hidden = found.user === user;
  // Someone else has signed in, from another tab.
  if (found.user && found.user !== user) {
    $("main").hidden = true;
    await forgetPages();
    location.replace(document.body.dataset.list);
  }
  return found.user === user ? found : null;
}

/** Gives the answer with its `status`, which is 0 if the session was there but the request failed. */
export async function post(address, acta, body = new FormData(), patience = SHORT_MS) {
  const found = await session();
  if (!found) return null;
  body.set("acta", new Blob([JSON.stringify(acta)], { type: "application/json" }), "acta.json");
  try {
    const headers = { "X-CSRFToken": found.csrf };
    const response = await fetch(address, { method: "POST", headers, body, signal: AbortSignal.timeout(patience) });
    const { status } = response;
    const refusal = { 404: words.gone, 413: words.tooLarge }[status];
    if (refusal) return { status, problems: [{ field: "", message: refusal }] };
    return [200, 409, 422].includes(status) ? { problems: [], ...(await response.json()), status } : { status: 0 };
  } catch {
    return { status: 0 };
  }
}

/** What the office has done with each acta, by its submission. */
export async function fatesOf(records) {
  const query = new URLSearchParams(records.map(({ submission }) => ["submission", submission]));
  const fates = (await ask(`${document.body.dataset.actas}?${query}`)) ?? {};
  return Object.fromEntries(Object.entries(fates).map(([submission, fate]) => [submission.replaceAll("-", ""), fate]));
}
