// The screen of one parcel, one installation or the findings.
import { changed, draft, include, isInherited, valuesOf, visit } from "./draft.js";
import { showFaults } from "./faults.js";
import { askFor, formOf, listen, read, showProblems } from "./forms.js";
import { showPlace } from "./outline.js";
import { showProgress } from "./overview.js";
import { $, element, say, words } from "./page.js";
import { addPhotos, photosOf, removePhotos, thumbnails } from "./photos.js";
import { check, differences, dropCheck, evaluated, inFigures, pathOf, provisional, withServers } from "./verdicts.js";

const PAUSE_MS = 500;
let part;
let timer;
/** A blank is not faulted while the form is being filled, only on coming back to it. */
let faultsBlanks;

export function showPart(shown) {
  part = shown;
  faultsBlanks = part.path in draft.parts;
  $("#part h1").textContent = part.title;
  say($("#facts"), part.facts);
  say($("#stored"), part.stored);
  $("#inherited").hidden = !isInherited(part.path);
  const form = formOf(part, valuesOf(part.path));
  askFor(form, part.needed);
  listen(form, (name, value) => {
    include(part.path).edits[name] = value;
    edited();
  });
  $("#part form").replaceWith(form);
  const siblings = Object.values(visit.parts).filter(({ list }) => list === part.list);
  const next = siblings[siblings.indexOf(part) + 1];
  Object.assign($("#next"), { href: `#${next?.path}`, hidden: !next });
  showPlace(part);
  showPhotos();
  showResult();
  askServer();
}

export function leavePart() {
  clearTimeout(timer);
  part = undefined;
  showPlace();
}

function showPhotos() {
  if (!part) return;
  $("#photos").hidden = !part.path.startsWith("parcels.");
  $("#photos .photos").replaceChildren(...thumbnails(part.path, showPhotos));
}

function showResult(answer) {
  const values = read($("#part form"));
  const isIncluded = part.path in draft.parts;
  const { problems, results, sample } = evaluated(part.path, values);
  const isTyped = ({ field }) => !field.endsWith(".method") && field.slice(part.path.length + 1) in values;
  showFaults(withServers(isIncluded ? problems.filter((problem) => faultsBlanks || isTyped(problem)) : []), part);
  showProgress(part.path, problems);
  $("#include").hidden = isIncluded;
  $("#leave-out").hidden = !isIncluded;

  const fault = isIncluded && withServers(problems).find((problem) => pathOf(problem) === part.path);
  say($("#result"), fault ? fault.message : inFigures({ problems, results }, values).join("\n"));
  $("#result").classList.toggle("faulty", Boolean(fault));
  say($("#count"), sample?.text ?? "");
  $("#count").classList.toggle("short", sample?.counted < sample?.least);

  const { damages = [], sample: least = part.sample } = answer?.results?.[part.path] ?? {};
  const differing = differences(results, damages);
  say($("#sample"), sample ? "" : least, $("#sample strong"));
  say($("#office-result"), [provisional(damages), ...differing].join("\n"));
  $("#office-result").classList.toggle("error", differing.length > 0);
  $("#steps ul").replaceChildren(...damages.flatMap((damage) => damage.steps).map((step) => element("li", step)));
  $("#steps").hidden = !$("#steps li");
}

async function askServer() {
  if (!(part?.path in draft.parts) || evaluated(part.path).problems.length) return;
  const answer = await check([part.path]);
  if (answer) showResult(answer);
}

const forgetProblems = () => (draft.problems = draft.problems.filter((problem) => pathOf(problem) !== part.path));

function edited() {
  forgetProblems();
  changed();
  dropCheck();
  showResult();
  clearTimeout(timer);
  timer = setTimeout(askServer, PAUSE_MS);
}

async function takeFiles({ target }) {
  const { path } = part;
  const message = await addPhotos(path, [...target.files], target === $("#camera"));
  target.value = "";
  if (path !== part?.path) return;
  showPhotos();
  showResult();
  if (message) showProblems($("#part"), [{ field: "photos", message }]);
}

$("#photos input").onchange = $("#camera").onchange = takeFiles;
$("#shoot").onclick = () => $("#camera").click();
$("#include").onclick = () => (include(part.path), edited());
$("#leave-out").onclick = async () => {
  if (!confirm(words.discard)) return;
  delete draft.parts[part.path];
  forgetProblems();
  await removePhotos(photosOf(part.path));
  location.hash = "";
};
addEventListener("online", askServer);
