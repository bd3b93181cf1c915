// The list of visits, headed by what this phone holds and the office does not.
import { forgetPages, keepPage } from "./offline.js";
import { watchOutbox } from "./outbox.js";
import { $, element, words } from "./page.js";
import { allDrafts, deleteDraft } from "./store.js";

const TONES = { waiting: "warning", conflict: "error", refused: "error" };
const receipts = [];

function card(draft) {
  const card = $("#draft").content.firstElementChild.cloneNode(true);
  const isSent = draft.state === "sent";
  card.className = `notice ${TONES[draft.state] ?? ""}`;
  $("strong", card).textContent = draft.title;
  $("p", card).textContent = words[draft.state];
  $("ul", card).append(...draft.problems.slice(0, 3).map((problem) => element("li", problem.message)));
  Object.assign($("[data-open]", card), { href: draft.address, hidden: isSent });
  Object.assign($("[data-pdf]", card), { href: draft.pdf ?? "", hidden: !isSent });
  $("button", card).hidden = isSent || draft.state === "waiting";
  $("button", card).onclick = () => confirm(words.discard) && deleteDraft(draft).then(show);
  return card;
}

async function show() {
  const drafts = await allDrafts();
  const unsent = drafts.filter((draft) => draft.state !== "sent");
  // A receipt is shown once: from then on the acta is listed under its claim.
  for (const draft of drafts.filter((draft) => draft.state === "sent")) {
    receipts.push(draft);
    await deleteDraft(draft);
  }
  $("#drafts").replaceChildren(...[...unsent, ...receipts].map(card));
  // Signing in empties the kept pages, so unfinished visits are fetched again.
  for (const draft of unsent) keepPage(draft.address);
}

$("#sign-out").addEventListener("submit", async (event) => {
  event.preventDefault();
  await forgetPages();
  event.target.submit();
});
await show();
watchOutbox(show);
keepPage(location.pathname + location.search);
