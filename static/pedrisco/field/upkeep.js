// Run only with signal: clears what is long finished, and saves again what an older release saved.
import { isSettled, leftOutOf, pageOf } from "./actas.js";
import { dropPage, savedPages, savePage } from "./offline.js";
import { allDrafts, deleteDraft } from "./store.js";

const KEPT_MS = 14 * 24 * 3600 * 1000;
const isOld = (time) => Date.now() - (time ?? 0) > KEPT_MS;

async function clearActas() {
  const records = await allDrafts();
  // Unfinished work may still start from a settled acta of its policy, or have to name it.
  const busy = records.filter((record) => !isSettled(record)).map((record) => record.policy);
  for (const record of records.filter(isSettled)) {
    if (isOld(record.settledAt) && !busy.includes(record.policy) && !leftOutOf(record).length) await deleteDraft(record);
  }
}

export async function keepUp() {
  await clearActas();
  const [records, pages] = [await allDrafts(), await savedPages()];
  const { release } = pages.get(location.pathname + location.search) ?? {};
  for (const [address, page] of pages) {
    if (isOld(page.savedAt) && !records.some((record) => pageOf(record) === address)) await dropPage(address);
    else if (page.release !== release) await savePage(address);
  }
  // Signing out removes the pages, but not the work begun on them.
  for (const record of records) if (!isSettled(record) && !pages.has(pageOf(record))) await savePage(pageOf(record));
}
