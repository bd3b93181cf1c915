// The list of visits, with what this phone holds for each.
import { actaCard } from "./acta_card.js";
import { inOrder, isSettled, isSigned, isUnsent, leftOutOf, pageOf } from "./actas.js";
import { offerPreparation } from "./day.js";
import { forgetPages, keepThisPage, ownPages, savedPages } from "./offline.js";
import { watchOutbox } from "./outbox.js";
import { $, $$, element, moment, say, worded, words } from "./page.js";
import { allDrafts } from "./store.js";
import { keepUp } from "./upkeep.js";

const BADGES = {
  editing: [words.badgeEditing, "info"],
  unsent: [words.badgeUnsent, "warning"],
  sent: [words.badgeSent, "ok"],
  kept: [words.badgeKept, "error"],
  discarded: [words.badgeDiscarded, "error"],
};

const savedInWords = (page) => (page?.release ? worded(words.saved, { when: moment(page.savedAt) }) : words.unsaved);

function showVisit(visit, records, pages) {
  const address = $("a", visit).pathname;
  const own = records.filter((record) => pageOf(record) === address && !record.isReplaced);
  const record = own.find((record) => !isSigned(record)) ?? own.at(-1);
  const [text = "", tone] = (record && BADGES[isUnsent(record) ? "unsent" : record.state]) ?? [];
  say($("[data-work]", visit), text);
  $("[data-work]", visit).className = `badge badge-${tone}`;
  $("[data-saved]", visit).textContent = savedInWords(pages.get(address));
}

function fillSection(section, children) {
  $("div", section).replaceChildren(...children);
  section.hidden = !children.length;
}

async function show() {
  const [records, pages] = [inOrder(await allDrafts()), await savedPages()];
  for (const visit of $$(".visit")) showVisit(visit, records, pages);
  const card = (record) => actaCard(record, records);
  const isOver = (record) => isSettled(record) && !leftOutOf(record).length;
  fillSection($("#unsettled"), records.filter((record) => !isOver(record)).map(card));
  fillSection($("#settled"), records.filter(isOver).reverse().map(card));

  // A reassigned claim leaves the list, and its saved visits would have no way in.
  const reachable = [...$$(".visit a").map((link) => link.pathname), ...records.map(pageOf)];
  const others = [...pages].filter(([address, page]) => page.title && !reachable.includes(address));
  fillSection($("#elsewhere"), others.map(([address, page]) => {
    const link = element("a", page.title, { href: address, className: "part" });
    link.append(element("span", savedInWords(page), { className: "hint" }));
    return link;
  }));
}

$("#sign-out").addEventListener("submit", async (event) => {
  event.preventDefault();
  if ((await allDrafts()).some((record) => isUnsent(record) || !isSigned(record)) && !confirm(words.signOut)) return;
  await forgetPages();
  event.target.submit();
});

ownPages(document.body.dataset.username);
offerPreparation(show);
await show();
const [hasSession, isKept] = await Promise.all([watchOutbox(show), keepThisPage()]);
if (hasSession && isKept) await keepUp().then(show);
