// What the grower reads before signing: every value that will be sent, in the words of its form.
import { draft, includedPaths, valuesOf, visit } from "./draft.js";
import { blanks, formOf, inWords } from "./forms.js";
import { $, $$, element, say, words } from "./page.js";
import { photosOf } from "./photos.js";

function card(title, facts, rows, results) {
  const card = element("article", "", { className: "card" });
  const list = element("dl");
  for (const [label, text] of rows) list.append(element("dt", label), element("dd", text));
  card.append(element("h2", title), element("p", facts, { className: "hint" }), list);
  card.append(...results.map((text) => element("p", text, { className: "notice" })));
  return card;
}

/** Ascending numbers as "1–316, 318". */
function inRuns(numbers) {
  const runs = [];
  for (const number of numbers) {
    if (runs.at(-1)?.at(-1) === number - 1) runs.at(-1)[1] = number;
    else runs.push([number]);
  }
  return runs.map((run) => run.join("–")).join(", ");
}

/** What can be seen to be missing with no signal, while the grower is still there to sign. */
export function blanksOfParts() {
  return includedPaths().flatMap((path) => {
    const form = formOf(visit.parts[path], valuesOf(path));
    const found = blanks(form);
    const methods = $$("[name$='.method']", form);
    if (methods.length && !methods.some((method) => method.value)) found.push({ field: methods[0].name, message: words.needed });
    return found.map(({ field, message }) => ({ field: `${path}.${field}`, message }));
  });
}

/** `verdict` is the server's on the whole acta: undefined while it is awaited, null without signal. */
export function showReview(verdict) {
  const cards = includedPaths().map((path) => {
    const part = visit.parts[path];
    const rows = inWords(formOf(part, valuesOf(path)));
    if (photosOf(path).length) rows.push([words.photos, photosOf(path).length]);
    const figures = verdict?.results?.[path]?.damages.map((damage) => damage.figure) ?? [];
    const isLater = verdict === null && part.list === "notified" && visit.kind !== "immediate";
    return card(part.title, part.facts, rows, isLater ? [words.later] : figures);
  });
  $("#summary").replaceChildren(card(visit.title.split(" · ")[0], "", inWords($("#heading")), []), ...cards);
  const left = Object.values(visit.parts).filter((part) => part.list === "notified" && !(part.path in draft.parts));
  say($("#pending"), inRuns(left.map((part) => Number(part.path.split(".")[1]))), $("#pending strong"));
}
