// Preparing the day: every chosen visit, of each kind that is open, saved in one tap.
import { savePage } from "./offline.js";
import { $, $$, element, say, worded, words } from "./page.js";
import { isPersistent } from "./store.js";

function report(text, tone, faults = []) {
  say($("#prepared"), text, $("#prepared p"));
  $("#prepared").className = `notice ${tone}`;
  $("#prepared ul").replaceChildren(...faults.map((fault) => element("li", fault)));
}

function chosenVisits() {
  const cards = $$("[data-chosen]:checked").map((choice) => choice.closest(".card"));
  return cards.flatMap((card) =>
    $$(".visit a", card).map((link) => ({ address: link.pathname, name: [link.innerText, card.dataset.claim, $("h2", card).innerText].join(" · ") })),
  );
}

async function prepare() {
  const visits = chosenVisits();
  const all = visits.length;
  if (!all) return report(words.noneChosen, "warning");
  const showProgress = (done) => {
    Object.assign($("#progress"), { max: all, value: done, hidden: false });
    report(worded(words.preparing, { done, all }), "");
  };
  showProgress(0);
  // Without the list there would be no way in to the visits.
  for (const list of new Set([document.body.dataset.list, location.pathname + location.search])) {
    const fault = await savePage(list);
    if (fault) return report(words[fault], "error");
  }
  const faults = [];
  for (const [index, { address, name }] of visits.entries()) {
    const fault = await savePage(address);
    if (fault) faults.push(`${name}: ${words[fault]}`);
    showProgress(index + 1);
  }
  report(worded(words.prepared, { done: all - faults.length, all }), faults.length ? "error" : "", faults);
}

export function offerPreparation(onPrepared) {
  if (!$("#prepare")) return;
  $("#prepare").onclick = async ({ target }) => {
    target.disabled = true;
    await prepare();
    target.disabled = false;
    $("#progress").hidden = true;
    await onPrepared();
  };
  $("#choose-all").onchange = ({ target }) => $$("[data-chosen]").forEach((choice) => (choice.checked = target.checked));
  isPersistent.then((isGranted) => ($("#evictable").hidden = isGranted));
}
