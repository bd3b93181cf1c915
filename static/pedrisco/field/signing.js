// The last screen of a draft: the review, the signature, and the step into the outbox.
import { orderOf } from "./actas.js";
import { actaOf, changed, draft, figures, includedPaths, save, visit } from "./draft.js";
import { showFaults } from "./faults.js";
import { blanks, inWords, read } from "./forms.js";
import { announce, flush } from "./outbox.js";
import { $, moment, randomId, words } from "./page.js";
import { photosAdded } from "./photos.js";
import { showReview } from "./review.js";
import { signaturePad, typedSignature } from "./signature.js";
import { allDrafts, updateActa } from "./store.js";
import { check, pathOf, phoneProblems, withServers } from "./verdicts.js";

const LAST_WORD_MS = 4000;
let shown;
let checking;

function keepSignature(signature) {
  Object.assign(draft, { signature, signedOver: figures() });
  save();
}

const showSignature = signaturePad($("canvas"), keepSignature);

export function wipeSignature() {
  showSignature(null);
  changed();
}

export const showReviewFaults = () => showFaults(withServers(phoneProblems()));

export async function openReview() {
  await photosAdded();
  if (draft.signedOver !== figures()) draft.signature = null;
  showSignature(draft.signature);
  shown = showReview();
  showReviewFaults();
  checking = check(includedPaths()).then((answer) => {
    if (!answer) return;
    showReview(answer);
    showReviewFaults();
  });
}

function obstacles(heading) {
  const missing = blanks($("#signing"));
  if (heading.outcome && heading.outcome !== "refused" && !draft.signature) missing.push({ field: "signature", message: words.unsigned });
  if (!includedPaths().length) missing.push({ field: "", message: words.empty });
  // What the server says of the claim as a whole, such as a reassignment, is for the office to resolve.
  const standing = withServers(phoneProblems()).filter((problem) => pathOf(problem) || problem.field || !draft.problems.includes(problem));
  return [...standing, ...missing];
}

async function signed(heading) {
  const [submission, signedAt] = [randomId(), Date.now()];
  // A phone's clock can be set back.
  const order = draft.order ?? Math.max(signedAt, ...(await allDrafts()).map((record) => orderOf(record) + 1));
  const percentages = Object.entries(shown.results).map(([path, results]) => [path, Object.fromEntries(results.map(({ guarantee, pct }) => [guarantee, pct]))]);
  const acta = { ...actaOf(includedPaths(), heading), shown: Object.fromEntries(percentages), signed_at: new Date(signedAt).toISOString() };
  const closing = [[words.adjuster, document.body.dataset.adjuster], [words.closedAt, moment(signedAt)], [words.reference, submission.slice(0, 8)]];
  const sheet = [...shown.sheet, { title: words.signature, rows: [...inWords($("#signing")), ...closing] }];
  const signature = heading.outcome === "refused" ? null : draft.signature;
  const titles = Object.fromEntries(includedPaths().map((path) => [path, visit.parts[path].title]));
  return { state: "waiting", submission, signedAt, order, acta, sheet, titles, results: shown.results, signature, problems: [] };
}

async function sign() {
  const knewOfDifferences = !$("#differences").hidden;
  await Promise.race([checking, new Promise((resolve) => setTimeout(resolve, LAST_WORD_MS))]);
  if ($("#review").hidden) return;
  if (!knewOfDifferences && !$("#differences").hidden) return $("#differences").scrollIntoView();
  const heading = { ...read($("#heading")), ...read($("#signing")) };
  const problems = obstacles(heading);
  if (problems.length || draft.inConflict) {
    showFaults(problems);
    return ($("#problems:not([hidden])") ?? $("#review .fault")).scrollIntoView();
  }
  const unsigned = { ...draft };
  Object.assign(draft, await signed(heading));
  // If the phone cannot store it, it must not look signed.
  if (!(await save().catch(() => (Object.assign(draft, unsigned), scrollTo(0, 0), false)))) return;
  if (draft.replaces) await updateActa({ submission: draft.replaces }, { isReplaced: true, settledAt: Date.now() });
  await announce();
  flush();
}

$("#wipe").onclick = wipeSignature;
$("#sign").onclick = ({ target }) => {
  target.disabled = true;
  sign().finally(() => (target.disabled = false));
};
$("#sign-by-name").onclick = ({ target }) => {
  const name = $("#signing [name=signer_name]");
  if (!name.value.trim()) return name.focus();
  keepSignature(typedSignature($("canvas"), name.value.trim(), target.dataset.caption));
  showSignature(draft.signature);
};
