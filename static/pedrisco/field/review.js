// What the grower reads before signing: every value that will be sent, in the words of its form.
import { draft, includedPaths, valuesOf, visit } from "./draft.js";
import { formOf, inWords } from "./forms.js";
import { $, element, say, words } from "./page.js";
import { photosOf } from "./photos.js";

function card(title, facts, rows, results) {
  const card = element("article", "", { className: "card" });
  const list = element("dl");
  for (const [label, text] of rows) list.append(element("dt", label), element("dd", text));
  card.append(element("h2", title), element("p", facts, { className: "hint" }), list);
  card.append(...results.map((text) => element("p", text, { className: "notice" })));
  return card;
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
  say($("#pending"), left.map((part) => part.path.split(".")[1]).join(", "), $("#pending strong"));
}
