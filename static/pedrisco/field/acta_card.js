// Where a draft or a signed acta stands, and what can be done about it.
import { isSigned, isUnsent, leftOutOf, mayShareAPolicy, orderOf } from "./actas.js";
import { giveCopy, handOver } from "./copy.js";
import { announce, retry } from "./outbox.js";
import { $, cloned, element, worded, words } from "./page.js";
import { deleteDraft, getPhoto, releasePhotos, updateActa } from "./store.js";
import { extensionOf, withoutHeavierHalf } from "./upload.js";

const TONES = { stalled: "error", kept: "error", discarded: "error", waiting: "warning", behind: "warning", failed: "warning" };
const MOST_PROBLEMS = 5;

/** The name of the sentence for it. */
function standingOf(record, records) {
  if (record.isReplaced) return "replaced";
  if (!isUnsent(record)) return record.state === "sent" && record.wasKept ? "applied" : record.state;
  if (record.stalled) return "stalled";
  if (records.some((other) => isUnsent(other) && orderOf(other) < orderOf(record) && mayShareAPolicy(other, record))) return "behind";
  return record.hasFailed ? "failed" : "waiting";
}

async function giveLeftOut(record) {
  const files = leftOutOf(record).map(async ({ id, path }) => {
    const blob = await getPhoto(id);
    return new File([blob], `${record.submission.slice(0, 8)}-${path.split(".")[1]}-${id.slice(0, 4)}.${extensionOf(blob)}`, { type: blob.type });
  });
  await handOver(await Promise.all(files), record.title);
}

async function dropPhotos(record) {
  await updateActa(record, { photos: [] });
  await releasePhotos(record.photos);
  await announce();
}

function inWords({ field, message }, record) {
  const title = record.titles?.[field.split(".", 2).join(".")];
  return title ? `${title}: ${message}` : message;
}

export function actaCard(record, records, { isOpen = false } = {}) {
  const card = cloned("#acta-card");
  const standing = standingOf(record, records);
  const leftOut = leftOutOf(record).length;
  const isStuck = ["stalled", "failed"].includes(standing);
  card.className = `notice ${TONES[standing] ?? ""}`;
  $("strong", card).textContent = isOpen ? "" : record.title;
  $("p", card).textContent = words[standing];
  const problems = record.isReplaced ? [] : record.problems.slice(0, isOpen ? undefined : MOST_PROBLEMS);
  const notes = standing === "discarded" && record.reason ? [record.reason] : problems.map((problem) => inWords(problem, record));
  if (leftOut) notes.push(worded(words.leftOut, { count: leftOut }));
  $("ul", card).append(...notes.map((note) => element("li", note)));

  const offer = (name, applies, properties) => (applies ? Object.assign($(`[data-${name}]`, card), properties) : $(`[data-${name}]`, card).remove());
  offer("open", !isOpen, { href: record.address });
  offer("pdf", record.pdf, { href: record.pdf });
  offer("copy", record.sheet && !["replaced", "discarded"].includes(standing), { onclick: () => giveCopy(record) });
  offer("retry", isStuck && record.stalled !== 413, { onclick: () => retry(record) });
  // A proxy may cut off an upload that is too large instead of answering, so any failure offers this.
  offer("lighten", isStuck && record.photos.length > leftOut, {
    onclick: async () => confirm(words.lighten) && retry(record, { photos: await withoutHeavierHalf(record) }),
  });
  offer("left-out", leftOut, { onclick: () => giveLeftOut(record) });
  offer("drop-photos", leftOut && record.state === "sent", { onclick: () => confirm(words.dropPhotos) && dropPhotos(record) });
  offer("discard", !isSigned(record), { onclick: () => confirm(words.discard) && deleteDraft(record).then(announce) });
  return card;
}
