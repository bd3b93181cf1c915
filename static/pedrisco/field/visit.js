// The visit's screens. The address's fragment names the one shown, so a reload comes back to it.
import { isSigned } from "./actas.js";
import { restart, showClosed } from "./closed.js";
import { changed, draft, figures, readEarlier, visit } from "./draft.js";
import { fill, listen } from "./forms.js";
import { keepThisPage, ownPages } from "./offline.js";
import { watchOutbox } from "./outbox.js";
import { showHeadingFaults, showOverview } from "./overview.js";
import { $, $$ } from "./page.js";
import { leavePart, showPart } from "./part.js";
import { openReview, showReviewFaults, wipeSignature } from "./signing.js";
import { allDrafts } from "./store.js";
import { dropCheck } from "./verdicts.js";

let records = await allDrafts();
let lastShown = "";

/** The signed acta that the address names, or else the visit's own if it is signed. */
function signedActa() {
  const at = (address) => records.find((record) => record.address === address && isSigned(record));
  return at(draft.address + location.hash) ?? (isSigned(draft) && (records.find(({ submission }) => submission === draft.submission) ?? draft));
}

function show() {
  const [name, left, acta] = [location.hash.slice(1), lastShown, signedActa()];
  const screen = acta ? "closed" : Object.hasOwn(visit.parts, name) ? "part" : name === "review" ? "review" : "overview";
  for (const section of $$("main > section")) section.hidden = section.id !== screen;
  lastShown = name;
  leavePart();
  dropCheck();
  scrollTo(0, 0);
  if (acta) showClosed(acta, records);
  else if (screen === "part") showPart(visit.parts[name]);
  else if (screen === "review") openReview();
  else showOverview(left);
}

/** An acta was signed, sent or resolved, here or in another tab. */
async function follow() {
  records = await allDrafts();
  if (signedActa()) return $("#closed").hidden ? show() : showClosed(signedActa(), records);
  const before = figures();
  await readEarlier();
  if (figures() !== before) show();
}

for (const [form, showFaults] of [[$("#heading"), showHeadingFaults], [$("#signing"), showReviewFaults]]) {
  fill(form, draft.heading ?? {});
  listen(form, (name, value) => {
    draft.heading[name] = value;
    draft.problems = draft.problems.filter((problem) => problem.field !== name);
    showFaults();
    wipeSignature();
  });
}
$("#catch-up").onclick = async () => {
  Object.assign(draft, { catchingUp: true, problems: [] });
  await changed();
  restart();
};

history.scrollRestoration = "manual";
addEventListener("hashchange", show);
show();
ownPages(document.body.dataset.username);
watchOutbox(follow);
$("#kept").hidden = !(await keepThisPage());
