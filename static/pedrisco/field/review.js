// What the grower reads before signing: every value that will be sent, in the words of its form.
import { draft, includedPaths, valuesOf, visit } from "./draft.js";
import { itemAbout } from "./faults.js";
import { formOf, inWords, read, unanswered } from "./forms.js";
import { $, element, say, words } from "./page.js";
import { photosOf } from "./photos.js";
import { cardOf } from "./sheet.js";
import { differences, evaluated, inFigures, provisional } from "./verdicts.js";

/** Ascending numbers as "1–316, 318". */
function inRuns(numbers) {
  const runs = [];
  for (const number of numbers) {
    if (runs.at(-1)?.at(-1) === number - 1) runs.at(-1)[1] = number;
    else runs.push([number]);
  }
  return runs.map((run) => run.join("–")).join(", ");
}

function reviewed(path) {
  const { title, facts, needed } = visit.parts[path];
  const form = formOf(visit.parts[path], valuesOf(path));
  const { problems, results, sample } = evaluated(path, read(form));
  const rows = inWords(form);
  if (photosOf(path).length) rows.push([words.photos, photosOf(path).length]);
  const card = { title, facts: [facts, sample?.text].filter(Boolean).join("\n"), rows, figures: inFigures({ problems, results }, read(form)) };
  return { path, card, results, blank: unanswered(form, needed) };
}

function list(holder, items) {
  $("ul", holder).replaceChildren(...items);
  holder.hidden = !items.length;
}

/** Gives what it shows, which is what gets signed. `answer` is the server's on the whole acta, if there is one. */
export function showReview(answer) {
  const parts = includedPaths().map(reviewed);
  const damagesOf = (path) => answer?.results?.[path]?.damages;
  const heading = { title: visit.title.split(" · ")[0], rows: inWords($("#heading")) };
  const cards = parts.map(({ path, card }) => {
    const shown = cardOf(card);
    shown.append(element("p", provisional(damagesOf(path)), { className: "hint" }));
    return shown;
  });
  $("#summary").replaceChildren(cardOf(heading), ...cards);

  const left = Object.values(visit.parts).filter((part) => part.list === "notified" && !(part.path in draft.parts));
  say($("#pending"), inRuns(left.map((part) => Number(part.path.split(".")[1]))), $("#pending strong"));
  say($("#estimate"), answer?.estimate?.text ?? "");
  list($("#differences"), parts.flatMap(({ path, results }) => differences(results, damagesOf(path)).map((text) => itemAbout(path, text))));
  list($("#unanswered"), parts.filter(({ blank }) => blank.length).map(({ path, blank }) => itemAbout(path, blank.join("; "))));
  $("#sign").textContent = $("#unanswered").hidden ? words.sign : words.signWithout;

  return {
    sheet: [{ ...heading, facts: $("#review .claim").innerText }, ...parts.map((part) => part.card)],
    results: Object.fromEntries(parts.filter(({ results }) => results.length).map(({ path, results }) => [path, results])),
  };
}
