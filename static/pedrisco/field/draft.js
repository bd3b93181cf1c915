// The acta in the making. Each part keeps what the office held apart from what was typed over it, so that
// an earlier acta, or catching up with the office, changes only what the adjuster left alone.
import { inOrder, isKept, isUnsent, orderOf, partsOf } from "./actas.js";
import { formOf, read } from "./forms.js";
import { $, DAY } from "./page.js";
import { prefilled } from "./prefill.js";
import { allDrafts, getDraft, putDraft } from "./store.js";

export const visit = JSON.parse($("#visit").textContent);
const address = location.pathname;
const { applied, claim, policy, sendUrl, title } = visit;
const baseOf = ({ seen, start }) => ({ seen, start, applied, edits: {} });

export const draft = (await getDraft(address)) ?? { address, title, sendUrl, state: "editing", photos: [], problems: [] };

/** This phone's signed actas of the same policy that stand, and that this one comes after. */
let earlier;

export async function readEarlier() {
  const records = (await allDrafts()).filter((record) => record.acta && (record.policy === policy || record.sendUrl === sendUrl));
  const stands = (record) => record.state === "sent" || ((isUnsent(record) || isKept(record)) && orderOf(record) < (draft.order ?? Infinity));
  earlier = inOrder(records.filter(stands)).map((record) => ({
    ...record,
    kind: record.acta.data.kind,
    isOwnClaim: record.sendUrl === sendUrl,
    parts: partsOf(record),
  }));
}

/** The earlier actas that the office had not applied when it gave this base. */
const since = (base) => earlier.filter(({ submission }) => !base.applied?.includes(submission));
const partOf = (path) => draft.parts[path] ?? baseOf(visit.parts[path]);

function handingOn(path, base) {
  const reaches = (acta) => path in acta.parts && (acta.isOwnClaim || !path.startsWith("installations."));
  return since(base).filter(reaches).map((acta) => ({ ...acta, values: acta.parts[path] }));
}

const startOf = (path) => prefilled(visit.kind, partOf(path).start, handingOn(path, partOf(path)));
export const valuesOf = (path) => ({ ...startOf(path), ...partOf(path).edits });
export const isInherited = (path) => JSON.stringify(startOf(path)) !== JSON.stringify(partOf(path).start);

/** What other claims' appraisals gave the parcel, which the page's rules do not know yet. */
export function othersOf(path) {
  const appraisals = handingOn(path, visit).filter((acta) => !acta.isOwnClaim && acta.kind !== "immediate");
  const latest = new Map(appraisals.map(({ claim, values, results }) => [claim, { claim, values, results: results?.[path] ?? [] }]));
  return [...latest.values()];
}

/** The server cannot judge an acta before it has applied those that it starts from. */
export const isAheadOfOffice = () => since(visit).some((acta) => acta.state !== "sent");

export const include = (path) => (draft.parts[path] ??= baseOf(visit.parts[path]));
export const includedPaths = () => Object.keys(visit.parts).filter((path) => path in draft.parts);
export const answersOf = (path) => read(formOf(visit.parts[path], valuesOf(path)));

export function actaOf(paths, heading) {
  const seen = { claim: draft.seen };
  const data = { kind: visit.kind, ...heading };
  for (const path of paths) {
    const [list, key] = path.split(".");
    data[list] = key ? Object.assign(data[list] ?? {}, { [key]: answersOf(path) }) : answersOf(path);
    seen[path] = partOf(path).seen;
  }
  const followed = new Set([draft, ...paths.map(partOf)].flatMap(since));
  const after = earlier.filter((acta) => followed.has(acta)).map((acta) => acta.submission);
  return { seen, data, after, replaces: draft.replaces };
}

export async function save() {
  const isStored = await putDraft(draft);
  if (!isStored) location.reload();
  return isStored;
}

/** A signature holds only for the figures that it was given on. */
export function changed() {
  draft.signature = null;
  return save();
}

/** The figures may also move with no typing, when an acta that they start from is signed or discarded. */
export const figures = () => JSON.stringify(includedPaths().map((path) => [valuesOf(path), othersOf(path)]));

function begin() {
  const last = since(visit).filter((acta) => acta.isOwnClaim && acta.kind === visit.kind).at(-1);
  const inspected_on = new Date().toLocaleDateString("es-ES", DAY);
  Object.assign(draft, { seen: visit.seen, parts: {} });
  draft.heading = { inspected_on, ...visit.start, ...(last && { remarks: last.acta.data.remarks ?? "" }) };
  for (const { path, signed } of Object.values(visit.parts)) if (last ? path in last.parts : signed) include(path);
}

/** Takes the page's bases where the office changed nothing, or everywhere if the adjuster asked to catch up. */
function rebase() {
  const { catchingUp } = draft;
  for (const path of includedPaths()) {
    const { seen, edits } = draft.parts[path];
    if (catchingUp || seen === visit.parts[path].seen) draft.parts[path] = { ...baseOf(visit.parts[path]), edits };
  }
  if (catchingUp || draft.seen === visit.seen) Object.assign(draft, { seen: visit.seen, applied });
  if (catchingUp) Object.assign(draft, { photos: draft.photos.filter((photo) => photo.path in visit.parts), catchingUp: false, inConflict: false });
  Object.assign(draft, { claim, policy });
  return catchingUp && save();
}

await readEarlier();
if (draft.state === "editing") {
  if (!draft.parts) begin();
  await rebase();
}
