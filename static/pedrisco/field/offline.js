// The pages kept for use without signal. Browsers allow it only over HTTPS, or on localhost.
const PAGES = "field-pages";

export async function forgetPages() {
  await window.caches?.delete(PAGES);
}

/** Tells whether the page is now kept. With `renew`, a copy that is already kept is fetched again. */
export async function keepPage(address, { renew = false } = {}) {
  if (!navigator.serviceWorker) return false;
  try {
    const cache = await caches.open(PAGES);
    if (renew || !(await cache.match(address, { ignoreVary: true }))) {
      const response = await fetch(address, { redirect: "error" });
      if (!response.ok) return false;
      await cache.put(address, response);
    }
    if (!navigator.serviceWorker.controller) await navigator.serviceWorker.register(document.body.dataset.worker);
    await navigator.serviceWorker.ready;
    return true;
  } catch {
    return false;
  }
}
