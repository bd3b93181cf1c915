// The screen of a signed acta, which never changes: it can only be followed by another.
import { actaCard } from "./acta_card.js";
import { isKept, isUnsent, orderOf, partsOf } from "./actas.js";
import { visit } from "./draft.js";
import { formOf, inWords } from "./forms.js";
import { $, words } from "./page.js";
import { signedCards } from "./sheet.js";
import { getDraft, putDraft, shelveActa } from "./store.js";

const address = location.pathname;

/** An acta signed in an earlier release kept its values but not its words. */
function sheetOf(record) {
  const parts = Object.entries(record.acta ? partsOf(record) : {}).filter(([path]) => path in visit.parts);
  return parts.map(([path, values]) => ({ title: visit.parts[path].title, rows: inWords(formOf(visit.parts[path], values)) }));
}

export function restart() {
  history.replaceState(null, "", address);
  location.reload();
}

async function correct(record) {
  await shelveActa(address);
  if (await getDraft(address)) return alert(words.draftInTheWay);
  const { title, sendUrl, claim, policy, seen, heading, parts } = record;
  const photos = record.photos.map((photo) => ({ ...photo, isLeftOut: false }));
  const place = record.state === "discarded" ? {} : { replaces: record.submission, order: orderOf(record) };
  await putDraft({ address, title, sendUrl, claim, policy, seen, heading, parts, photos, ...place, state: "editing", problems: [], catchingUp: true });
  restart();
}

export function showClosed(record, records) {
  const isCorrectable = !record.isReplaced && (isKept(record) || record.state === "discarded" || (isUnsent(record) && record.stalled));
  $("#problems").hidden = true;
  $("#state").replaceChildren(actaCard(record, records, { isOpen: true }));
  $("#signed").replaceChildren(...signedCards({ ...record, sheet: record.sheet ?? sheetOf(record) }));
  Object.assign($("#correct"), { hidden: !isCorrectable, onclick: () => correct(record) });
  $("#revise").hidden = isCorrectable && record.state !== "discarded";
}

$("#revise").onclick = () => shelveActa(address).then(restart);
