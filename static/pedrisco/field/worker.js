// Pages come from the network first, so that nothing is stale while there is signal, and else from the phone.
// Scripts and styles come from the phone first, from the set that was released with the page.
const PAGES = "field-pages";
const LOCK = "field-locked";
const ASSETS = "field-assets-";
const SLOW_MS = 6000;
const PATIENCE_MS = 45_000;
const ANY = { ignoreVary: true };

const userOf = (page) => page.headers.get("Field-User");
const releaseOf = (page) => page.headers.get("Field-Release");
let shownRelease = self.RELEASE;

self.addEventListener("install", (event) => {
  const requests = [self.OFFLINE_PAGE, ...self.ASSETS].map((address) => new Request(address, { cache: "reload" }));
  event.waitUntil(caches.open(ASSETS + self.RELEASE).then((cache) => cache.addAll(requests)).then(() => self.skipWaiting()));
});

self.addEventListener("activate", (event) => event.waitUntil(dropUnusedAssets().then(() => self.clients.claim())));

self.addEventListener("fetch", (event) => {
  const { request } = event;
  const { pathname } = new URL(request.url);
  if (request.method !== "GET") return;
  if (request.mode === "navigate" && pathname.endsWith("/")) event.respondWith(page(event));
  else if (self.ASSETS.includes(pathname)) event.respondWith(asset(request));
});

self.addEventListener("message", (event) => event.waitUntil(save(event.data).then((fault) => event.ports[0].postMessage(fault))));

async function asset(request) {
  const own = await caches.match(request.url, { ...ANY, cacheName: ASSETS + shownRelease });
  // The signal may have gone between a new release's page and its scripts.
  return own ?? fetch(request, { cache: "no-cache" }).catch(() => caches.match(request.url, { ...ANY, cacheName: ASSETS + self.RELEASE }));
}

async function page(event) {
  const address = event.request.url.split("#")[0];
  const saved = async () => ((await caches.has(LOCK)) ? undefined : caches.match(address, { ...ANY, cacheName: PAGES }));
  const fresh = fetch(event.request).then(async (response) => {
    if (userOf(response)) await store(address, response.clone()).catch(console.error);
    if (response.ok) return response;
    // An expired session or a reassigned claim must not take a visit away. Another user's session must.
    if (response.status === 404) await admitWhoeverIsSignedIn();
    return (await saved()) ?? response;
  });
  const answer = fresh.catch(async () => (await saved()) ?? caches.match(self.OFFLINE_PAGE, { ...ANY, cacheName: ASSETS + self.RELEASE }));
  event.waitUntil(answer);
  const tooSlow = new Promise((resolve) => setTimeout(resolve, SLOW_MS)).then(saved).then((kept) => kept ?? answer);
  const shown = await Promise.race([answer, tooSlow]);
  shownRelease = releaseOf(shown) ?? self.RELEASE;
  return shown;
}

/** Gives the name of the sentence that says why the page was not saved, or nothing. */
async function save(address) {
  try {
    const response = await fetch(address, { redirect: "manual", signal: AbortSignal.timeout(PATIENCE_MS) });
    if (response.type === "opaqueredirect") return "expired";
    if (!userOf(response)) return { 404: "gone", 409: "unopenable" }[response.status] ?? "noAnswer";
    await store(address, response);
    return "";
  } catch (error) {
    return error.name === "QuotaExceededError" ? "full" : "noAnswer";
  }
}

async function store(address, response) {
  await admit(userOf(response));
  await (await caches.open(PAGES)).put(address, response);
}

/** The server has vouched for this user: everyone else's pages go, and theirs are unlocked. */
async function admit(user) {
  const cache = await caches.open(PAGES);
  const isLocked = await caches.has(LOCK);
  for (const request of await cache.keys()) {
    const kept = await cache.match(request, ANY);
    const owner = kept && userOf(kept);
    if (owner ? owner !== user : isLocked) await cache.delete(request, ANY);
  }
  await caches.delete(LOCK);
}

async function admitWhoeverIsSignedIn() {
  const { user } = await fetch(self.SESSION).then((response) => response.json()).catch(() => ({}));
  if (user) await admit(user);
}

async function dropUnusedAssets() {
  const pages = await (await caches.open(PAGES)).matchAll();
  const used = [self.RELEASE, ...pages.map(releaseOf)].map((release) => ASSETS + release);
  for (const name of await caches.keys()) if (name.startsWith("field-assets") && !used.includes(name)) await caches.delete(name);
}
