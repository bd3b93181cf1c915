// The pages saved for use without signal, which worker.js writes and serves. It needs HTTPS, or localhost.
const PAGES = "field-pages";
const LOCK = "field-locked";
const OWNER = "field-owner";
const PATIENCE_MS = 60_000;

export async function forgetPages() {
  localStorage.removeItem(OWNER);
  await window.caches?.delete(PAGES);
}

export const ownPages = (username) => localStorage.setItem(OWNER, username);

/** Hidden rather than deleted, since the name may only be mistyped. The next user admitted settles it. */
export async function lockPagesAgainst(username) {
  if (username !== localStorage.getItem(OWNER)) await window.caches?.open(LOCK);
}

/** Each saved page by its address: when it was saved, for which release, and its title if it is a visit. */
export async function savedPages() {
  const pages = (await (await window.caches?.open(PAGES))?.matchAll()) ?? [];
  return new Map(
    pages.map(({ url, headers }) => [
      url.split("#")[0].slice(location.origin.length),
      {
        savedAt: Date.parse(headers.get("Date")),
        release: headers.get("Field-Release"),
        title: decodeURIComponent(headers.get("Field-Title") ?? ""),
      },
    ]),
  );
}

export const dropPage = async (address) => (await caches.open(PAGES)).delete(address, { ignoreVary: true });

/** The newest worker, which becomes active only once it holds every script and style. */
async function activeWorker() {
  const registration = await navigator.serviceWorker.register(document.body.dataset.worker);
  if (!registration.installing) await registration.update();
  const worker = registration.installing ?? registration.waiting ?? registration.active;
  while (worker.state !== "activated") {
    if (worker.state === "redundant") throw new Error("The scripts and styles could not be saved");
    await new Promise((resolve) => worker.addEventListener("statechange", resolve, { once: true }));
  }
  return worker;
}

let checked;

/** Saves a page afresh. Gives the name of the sentence that says why it failed, or nothing. */
export async function savePage(address) {
  if (!navigator.serviceWorker) return "insecure";
  return new Promise((resolve) => {
    const fail = () => ((checked = undefined), resolve("noAnswer"));
    const timer = setTimeout(fail, PATIENCE_MS);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = ({ data }) => (clearTimeout(timer), resolve(data));
    (checked ??= activeWorker()).then((worker) => worker.postMessage(address, [port2])).catch(fail);
  });
}

/** Tells whether the page being shown will open without signal. */
export async function keepThisPage() {
  const address = location.pathname + location.search;
  const release = (await savedPages()).get(address)?.release;
  if (release && navigator.serviceWorker?.controller && (await caches.has(`field-assets-${release}`))) return true;
  return !(await savePage(address));
}
