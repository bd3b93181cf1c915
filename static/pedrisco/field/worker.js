// The network first, so that nothing is stale while there is signal; what was kept, when there is none.
const PAGES = "field-pages";
const ASSETS = "field-assets";
const SLOW_MS = 6000;
const MODULES = ["draft", "forms", "offline", "outbox", "page", "photos", "review", "signature", "store", "visit", "visits"];
const MAP = ["leaflet/leaflet.css", "leaflet/leaflet.js", "map/map.css", "map/map.js"];
const FILES = ["document.css", "languages.css", "mark.svg", "field/field.css", ...MAP, ...MODULES.map((name) => `field/${name}.js`)];

self.addEventListener("install", (event) => {
  const addresses = [self.OFFLINE_PAGE, ...FILES.map((name) => self.STATIC_ROOT + name)];
  event.waitUntil(caches.open(ASSETS).then((cache) => cache.addAll(addresses)).then(() => self.skipWaiting()));
});

self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

self.addEventListener("fetch", (event) => {
  const { request } = event;
  const { pathname } = new URL(request.url);
  if (request.method !== "GET") return;
  if (request.mode === "navigate" && pathname.endsWith("/")) {
    const page = answer(request, PAGES);
    event.respondWith(page);
    event.waitUntil(page.then(followLanguage).catch(console.error));
  } else if (pathname.startsWith(self.STATIC_ROOT)) event.respondWith(answer(request, ASSETS));
});

async function answer(request, name) {
  const cache = await caches.open(name);
  const address = request.url.split("#")[0];
  const kept = await cache.match(address, { ignoreVary: true });
  const fresh = fetch(request).then(async (response) => {
    if (response.status >= 500) return kept ?? response;
    if (response.ok) await cache.put(address, response.clone()).catch(console.error);
    else if (response.status === 404) await cache.delete(address);
    return response;
  });
  if (kept) {
    const tooSlow = new Promise((resolve) => setTimeout(resolve, SLOW_MS, kept));
    return Promise.race([fresh.catch(() => kept), tooSlow]);
  }
  return name === PAGES ? fresh.catch(() => caches.match(self.OFFLINE_PAGE, { ignoreVary: true })) : fresh;
}

// Pages kept in another language are fetched again rather than dropped: they may be needed without signal.
async function followLanguage(shown) {
  const language = shown.headers.get("Content-Language");
  if (!language) return;
  for (const name of [PAGES, ASSETS]) {
    const cache = await caches.open(name);
    for (const request of await cache.keys()) {
      const kept = await cache.match(request, { ignoreVary: true });
      if ((kept?.headers.get("Content-Language") ?? language) === language) continue;
      const fresh = await fetch(request.url, { redirect: "manual" });
      if (fresh.ok) await cache.put(request.url, fresh);
    }
  }
}
