// What the phone and the server each have to say of the draft, before it is signed.
import { checkHeading, evaluate } from "./checks.js";
import { actaOf, answersOf, draft, includedPaths, isAheadOfOffice, othersOf, visit } from "./draft.js";
import { read } from "./forms.js";
import { $, worded, words } from "./page.js";
import { post } from "./server.js";

export const pathOf = (problem) => problem.field.match(/^(findings|\w+\.\d[\d-]*)/)?.[0] ?? "";

export const evaluated = (path, values = answersOf(path)) => evaluate(visit, path, values, { others: othersOf(path) });

export const phoneProblems = () => [...checkHeading(visit, read($("#heading"))), ...includedPaths().flatMap((path) => evaluated(path).problems)];

/** The phone's problems, and the server's about any other field. */
export const withServers = (problems) => [...problems, ...draft.problems.filter(({ field }) => !field || !problems.some((own) => own.field === field))];

let latestCheck = 0;
export const dropCheck = () => (latestCheck += 1);

/** The server's answer: null if it gave none, and undefined if the adjuster has moved on meanwhile. */
export async function check(paths) {
  const turn = dropCheck();
  const answer = isAheadOfOffice() ? null : await post(visit.checkUrl, actaOf(paths, read($("#heading"))));
  if (turn !== latestCheck) return undefined;
  if (!answer?.status) return null;
  const elsewhere = draft.problems.filter((problem) => pathOf(problem) && !paths.includes(pathOf(problem)));
  Object.assign(draft, { problems: [...elsewhere, ...answer.problems], inConflict: answer.status === 409 });
  return answer;
}

/** A sentence for each percentage that the server works out otherwise. Both are exact, and written alike. */
export function differences(results, damages = []) {
  return damages.flatMap(({ guarantee, pct, figure }) => {
    const own = results.find((result) => result.guarantee === guarantee);
    return own && own.pct !== pct ? [worded(words.difference, { phone: own.text, office: figure })] : [];
  });
}

export const provisional = (damages = []) => (damages.length ? worded(words.provisional, { figures: damages.map((damage) => damage.figure).join("; ") }) : "");

/** Each percentage in words. The phone has none where they rest on a claim that its saved page does not know. */
export function inFigures({ problems, results }, values) {
  const isUnknown = !problems.length && !results.length && Object.keys(values).some((name) => name.endsWith(".method"));
  return isUnknown ? [words.unknownDamage] : results.map((result) => result.text);
}
