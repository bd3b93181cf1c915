// The visit's screens. The address's fragment names the one shown, so a reload comes back to it.
import { actaOf, draft, include, includedPaths, save, valuesOf, visit } from "./draft.js";
import { blanks, fill, formOf, listen, read, showProblems } from "./forms.js";
import { keepPage } from "./offline.js";
import { post, watchOutbox } from "./outbox.js";
import { $, $$, element, randomId, say, words } from "./page.js";
import { addPhotos, photosOf, removePhoto, thumbnails } from "./photos.js";
import { blanksOfParts, showReview } from "./review.js";
import { signaturePad, typedSignature } from "./signature.js";
import { deleteDraft, getDraft } from "./store.js";

const PAUSE_MS = 500;
let timer;
let latestCheck = 0;

function openPart() {
  const path = location.hash.slice(1);
  return draft.state === "editing" && Object.hasOwn(visit.parts, path) ? visit.parts[path] : null;
}

const pathOf = (problem) => problem.field.match(/^(findings|\w+\.\d[\d-]*)/)?.[0] ?? "";

function show() {
  const part = openPart();
  const screen = draft.state !== "editing" ? "closed" : part ? "part" : location.hash === "#review" ? "review" : "overview";
  for (const section of $$("main > section")) section.hidden = section.id !== screen;
  clearTimeout(timer);
  latestCheck += 1;
  ({ closed: showClosed, part: showPart, review: openReview, overview: showOverview })[screen](part);
  showFaults();
  scrollTo(0, 0);
}

function showFaults() {
  const part = openPart();
  const unplaced = part
    ? showProblems($("#part"), draft.problems.filter((problem) => [part.path, ""].includes(pathOf(problem))), `${part.path}.`)
    : showProblems($("main > section:not([hidden])"), draft.problems);
  const items = unplaced.map((problem) => {
    const item = element("li", problem.message);
    const about = visit.parts[pathOf(problem)];
    if (about && !part) item.prepend(element("a", about.title, { href: `#${about.path}` }), ": ");
    return item;
  });
  $("#problems ul").replaceChildren(...items);
  $("#catch-up").hidden = !(draft.inConflict || draft.state === "conflict");
  $("#problems").hidden = !items.length && $("#catch-up").hidden;
}

function showOverview() {
  const faulty = new Set(draft.problems.map(pathOf));
  for (const link of $$(".part")) {
    $("[data-included]", link).hidden = !(link.dataset.path in draft.parts);
    $("[data-faulty]", link).hidden = !faulty.has(link.dataset.path);
  }
}

function showPart(part) {
  $("#part h1").textContent = part.title;
  say($("#facts"), part.facts);
  say($("#stored"), part.stored);
  const form = formOf(part, valuesOf(part.path));
  listen(form, (name, value) => {
    include(part.path).edits[name] = value;
    partChanged(part);
  });
  $("#part form").replaceWith(form);
  showPhotos(part);
  showInclusion(part);
  showResult(part);
  if (part.path in draft.parts) checkPart(part);
}

function showPhotos(part) {
  $("#photos").hidden = !part.path.startsWith("parcels.");
  const removed = () => (showPhotos(part), changed());
  $("#photos .photos").replaceChildren(...thumbnails(part.path, removed));
}

function showInclusion(part) {
  $("#include").hidden = part.path in draft.parts;
  $("#leave-out").hidden = !$("#include").hidden;
}

function showResult(part, verdict) {
  const result = verdict?.results?.[part.path];
  const damages = result?.damages ?? [];
  const isLater = verdict === null && part.list === "notified" && visit.kind !== "immediate";
  const fault = verdict?.problems[0]?.message;
  $("#result").value = fault ?? (isLater ? words.later : damages.map((damage) => damage.figure).join("\n"));
  $("#result").classList.toggle("faulty", Boolean(fault));
  $("#steps ul").replaceChildren(...damages.flatMap((damage) => damage.steps).map((step) => element("li", step)));
  $("#steps").hidden = !$("#steps li");
  say($("#sample"), result?.sample ?? part.sample, $("#sample strong"));
}

/** A signature holds only for the figures that it was given on. */
function changed() {
  draft.signature = null;
  return save();
}

function partChanged(part) {
  draft.problems = draft.problems.filter((problem) => pathOf(problem) !== part.path);
  changed();
  showInclusion(part);
  latestCheck += 1;
  $("#result").value = "…";
  clearTimeout(timer);
  timer = setTimeout(checkPart, PAUSE_MS, part);
}

/** Asks the server, and gives undefined if the adjuster has moved on before it answered. */
async function check(paths) {
  const turn = (latestCheck += 1);
  const verdict = await post(visit.checkUrl, actaOf(paths, read($("#heading"))));
  if (turn !== latestCheck) return undefined;
  if (verdict) {
    const elsewhere = draft.problems.filter((problem) => pathOf(problem) && !paths.includes(pathOf(problem)));
    Object.assign(draft, { problems: [...elsewhere, ...verdict.problems], inConflict: verdict.state === "conflict" });
    showFaults();
  }
  return verdict;
}

async function checkPart(part) {
  const verdict = await check([part.path]);
  if (verdict !== undefined) showResult(part, verdict);
}

async function openReview() {
  showSignature(draft.signature);
  showReview();
  const verdict = await check(includedPaths());
  if (verdict !== undefined) showReview(verdict);
}

function showClosed() {
  const isSent = draft.state === "sent";
  $("#state").textContent = words[draft.state];
  $("#state").className = `notice ${{ sent: "", waiting: "warning" }[draft.state] ?? "error"}`;
  Object.assign($("#pdf"), { href: draft.pdf ?? "", hidden: !isSent });
  $("#revise").hidden = !isSent;
  $("#correct").hidden = draft.state !== "refused";
}

async function sign() {
  const heading = { ...read($("#heading")), ...read($("#signing")) };
  const isRefusal = heading.outcome === "refused";
  const missing = [...blanks($("#heading")), ...blanks($("#signing"))];
  if (heading.outcome && !isRefusal && !draft.signature) missing.push({ field: "signature", message: words.unsigned });
  if (!includedPaths().length) missing.push({ field: "", message: words.empty });
  const standing = draft.problems.filter((problem) => pathOf(problem) || read($("#heading"))[problem.field]);
  draft.problems = [...(standing.length ? standing : blanksOfParts()), ...missing];
  if (draft.problems.length || draft.inConflict) {
    showFaults();
    return ($("#problems:not([hidden])") ?? $("#review .fault")).scrollIntoView();
  }
  const signed = { state: "waiting", submission: randomId(), signedAt: Date.now(), acta: actaOf(includedPaths(), heading) };
  Object.assign(draft, signed, isRefusal && { signature: null });
  await save();
  show();
  flush();
}

async function reopen(changes) {
  Object.assign(draft, { state: "editing", ...changes });
  await changed();
  history.replaceState(null, "", location.pathname);
  location.reload();
}

function keepSignature(signature) {
  draft.signature = signature;
  save();
}

const showSignature = signaturePad($("canvas"), keepSignature);

function signByName({ target }) {
  const name = $("#signing [name=signer_name]");
  if (!name.value.trim()) return name.focus();
  keepSignature(typedSignature($("canvas"), name.value.trim(), target.dataset.caption));
  showSignature(draft.signature);
}

for (const form of [$("#heading"), $("#signing")]) {
  fill(form, draft.heading ?? {});
  listen(form, (name, value) => {
    draft.heading[name] = value;
    draft.problems = draft.problems.filter((problem) => problem.field !== name);
    showFaults();
    showSignature(null);
    changed();
  });
}

$("#photos input").onchange = async ({ target }) => {
  const part = openPart();
  const message = await addPhotos(part.path, [...target.files]);
  target.value = "";
  if (photosOf(part.path).length) include(part.path);
  await changed();
  if (part !== openPart()) return;
  showPhotos(part);
  showInclusion(part);
  showProblems($("#photos").parentNode, message ? [{ field: "photos", message }] : []);
};
$("#include").onclick = () => {
  include(openPart().path);
  partChanged(openPart());
};
$("#leave-out").onclick = async () => {
  const { path } = openPart();
  if (!confirm(words.discard)) return;
  delete draft.parts[path];
  draft.problems = draft.problems.filter((problem) => pathOf(problem) !== path);
  await Promise.all([...photosOf(path).map((photo) => removePhoto(photo.id)), changed()]);
  location.hash = "";
};
$("#search")?.addEventListener("input", ({ target }) => {
  const sought = target.value.trim().toLowerCase();
  const isNumber = /^\d+$/.test(sought);
  for (const link of $$(".part")) {
    const text = isNumber ? link.dataset.path.split(/[.-]/)[1] : link.textContent.toLowerCase();
    link.hidden = isNumber ? text !== sought : !text.includes(sought);
    if (sought && !link.hidden) link.closest("details")?.setAttribute("open", "");
  }
});
$("#wipe").onclick = () => (showSignature(null), changed());
$("#sign-by-name").onclick = signByName;
$("#sign").onclick = sign;
$("#correct").onclick = () => reopen();
$("#catch-up").onclick = () => reopen({ catchingUp: true });
$("#revise").onclick = async () => {
  await deleteDraft(draft);
  history.replaceState(null, "", location.pathname);
  location.reload();
};
addEventListener("hashchange", show);
addEventListener("online", () => draft.state === "editing" && openPart()?.path in draft.parts && checkPart(openPart()));

const flush = watchOutbox(async (address) => {
  if (address !== draft.address) return;
  Object.assign(draft, await getDraft(address));
  show();
});
show();
$("#kept").hidden = !(await keepPage(location.pathname));
