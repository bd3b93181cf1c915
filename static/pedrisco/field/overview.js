// The visit's first screen: its parts, how many are done, and the search among them.
import { checkHeading } from "./checks.js";
import { draft, includedPaths, visit } from "./draft.js";
import { showFaults } from "./faults.js";
import { read } from "./forms.js";
import { $, $$, say, worded, words } from "./page.js";
import { evaluated, pathOf, withServers } from "./verdicts.js";

const notified = Object.values(visit.parts).filter((part) => part.list === "notified");

/** Remembered, because a keystroke in one parcel should not work out sixty. */
const isSound = new Map();

export function showProgress(path, problems) {
  if (path) isSound.set(path, !problems.length);
  for (const included of includedPaths()) if (!isSound.has(included)) isSound.set(included, !evaluated(included).problems.length);
  const done = notified.filter((part) => part.path in draft.parts && isSound.get(part.path)).length;
  for (const count of $$("[data-progress]")) say(count, notified.length > 1 ? worded(words.progress, { done, all: notified.length }) : "");
}

export const showHeadingFaults = () => showFaults(withServers(checkHeading(visit, read($("#heading")))));

/** `left` is the path of the part just left, which the list comes back to. */
export function showOverview(left) {
  isSound.clear();
  showProgress();
  const faulty = new Set(draft.problems.map(pathOf));
  for (const link of $$(".part")) {
    const { path } = link.dataset;
    $("[data-included]", link).hidden = !(path in draft.parts);
    $("[data-faulty]", link).hidden = !faulty.has(path) && isSound.get(path) !== false;
  }
  showHeadingFaults();
  const link = $$(".part").find(({ dataset }) => dataset.path === left);
  link?.closest("details")?.setAttribute("open", "");
  link?.scrollIntoView({ block: "center" });
  link?.focus({ preventScroll: true });
}

$("#search")?.addEventListener("input", ({ target }) => {
  const sought = target.value.trim().toLowerCase();
  const isNumber = /^\d+$/.test(sought);
  for (const link of $$(".part")) {
    const text = isNumber ? link.dataset.path.split(/[.-]/)[1] : link.textContent.toLowerCase();
    link.hidden = isNumber ? text !== sought : !text.includes(sought);
    if (sought && !link.hidden) link.closest("details")?.setAttribute("open", "");
  }
});
