// A signed acta waits here until the server has it. Its submission id makes a second sending harmless.
import { inOrder, isUnsent, leftOutOf, mayShareAPolicy } from "./actas.js";
import { savePage } from "./offline.js";
import { user } from "./page.js";
import { fatesOf, post, session } from "./server.js";
import { allDrafts, releasePhotos, updateActa } from "./store.js";
import { SMALLER_SIDES, uploadOf } from "./upload.js";

const RETRY_MS = 15_000;
const UPLOAD_MS = 600_000;
const NAME = `field-outbox-${user}`;
const otherTabs = new BroadcastChannel(NAME);
let onChange;

export function announce() {
  otherTabs.postMessage("");
  return onChange?.();
}

async function change(record, changes) {
  await updateActa(record, changes);
  await announce();
}

async function settle(record, changes) {
  await change(record, { ...changes, problems: [], photos: leftOutOf(record), settledAt: Date.now() });
  await releasePhotos(record.photos);
}

/** Tells whether the server now has the acta, applied or kept. */
async function send(record) {
  let answer;
  for (const side of [undefined, ...SMALLER_SIDES]) {
    const { acta, body } = await uploadOf(record, side);
    answer = await post(record.sendUrl, acta, body, UPLOAD_MS);
    if (answer?.status !== 413) break;
  }
  if (!answer) return false;
  const { status, pdf, problems, kept } = answer;
  if (pdf) await settle(record, { state: "sent", pdf });
  else if (kept) await change(record, { state: "kept", problems, wasKept: true });
  // The same request would get the same refusal, so it waits for the adjuster.
  else if (status) await change(record, { problems, stalled: status });
  else if (!record.hasFailed) await change(record, { hasFailed: true });
  return Boolean(pdf || kept);
}

async function sendInOrder() {
  const tried = new Set();
  const failed = [];
  // Read afresh each time: an upload is long, and the adjuster goes on signing meanwhile.
  const next = async () => inOrder((await allDrafts()).filter(isUnsent)).find(({ submission }) => !tried.has(submission));
  for (let record; (record = await next()); ) {
    tried.add(record.submission);
    const isHeldBack = record.stalled || failed.some((earlier) => mayShareAPolicy(earlier, record));
    if (isHeldBack || !(await send(record))) failed.push(record);
  }
  if (tried.size > failed.length) savePage(document.body.dataset.list);
}

async function followKept() {
  // The office can take back a discarding, and its photos stay so that it can be corrected and signed again.
  const held = (await allDrafts()).filter((record) => ["kept", "discarded"].includes(record.state) && !record.isReplaced);
  const fates = held.length ? await fatesOf(held) : {};
  for (const record of held) {
    const { state = record.state, pdf, reason } = fates[record.submission] ?? {};
    if (state === "applied") await settle(record, { state: "sent", pdf });
    else if (state !== record.state) await change(record, { state, reason, settledAt: Date.now() });
  }
}

let running = Promise.resolve();
let isQueued = false;

/** One tab sends at a time. A call made during a round gets a round of its own afterwards. */
export function flush() {
  if (isQueued) return running;
  isQueued = true;
  const round = () => ((isQueued = false), sendInOrder().then(followKept));
  running = running.then(() => (navigator.locks ? navigator.locks.request(NAME, round) : round())).catch(console.error);
  return running;
}

export async function retry(record, changes) {
  await change(record, { ...changes, stalled: 0, hasFailed: false, problems: [] });
  await flush();
}

/** Sends what waits, now and whenever the signal may be back, and tells of each change made by any tab. */
export function watchOutbox(listener) {
  onChange = otherTabs.onmessage = listener;
  addEventListener("online", () => (session(), flush()));
  document.addEventListener("visibilitychange", () => document.hidden || (session(), flush()));
  setInterval(flush, RETRY_MS);
  flush();
  return session();
}
