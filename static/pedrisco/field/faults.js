// Problems on the screen: each beside its field where that is in sight, and else in the list at the top.
import { draft, visit } from "./draft.js";
import { showProblems } from "./forms.js";
import { $, element } from "./page.js";
import { pathOf } from "./verdicts.js";

/** A list item that leads to the part which it is about. */
export function itemAbout(path, text) {
  const item = element("li", text);
  if (visit.parts[path]) item.prepend(element("a", visit.parts[path].title, { href: `#${path}` }), ": ");
  return item;
}

export function showFaults(problems, part) {
  const unplaced = part
    ? showProblems($("#part"), problems.filter((problem) => [part.path, ""].includes(pathOf(problem))), `${part.path}.`)
    : showProblems($("main > section:not([hidden])"), problems);
  $("#problems ul").replaceChildren(...unplaced.map((problem) => itemAbout(part ? "" : pathOf(problem), problem.message)));
  $("#catch-up").hidden = !draft.inConflict;
  $("#problems").hidden = !unplaced.length && !draft.inConflict;
}
