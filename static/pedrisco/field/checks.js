// What the server would say of a part of an acta, worked out with no signal.
import { assess } from "./assessment.js";
import { PROBLEMS, at, guaranteesIn, notBeforeLoss, withEntry } from "./entries.js";
import { readFields, readForm } from "./fields.js";
import { percent, worded } from "./notation.js";
import { Refused, rulesOf } from "./rules.js";
import { sampleOf } from "./samples.js";

/**
 * `others` are this phone's earlier actas of other claims that the page does not reflect, the oldest first,
 * each with its claim's id and the values that it gave the parcel.
 * There are no results while there are problems, nor where they rest on something that the page was not sent.
 */
export function evaluate(visit, path, values, { others = [] } = {}) {
  const rules = rulesOf(visit);
  const part = rules.parts[path];
  if (!part) return { problems: [{ field: path, message: rules.words.unknownPart }], results: [], sample: null };
  let { entry, problems } = readForm(part.form, values, rules);
  let results = [];
  if (!problems.length) problems = PROBLEMS[part.kind](entry, part, rules);
  try {
    if (!problems.length) results = resultsOf(entry, part, others, rules);
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    problems = [{ field: error.field || likelyField(entry), message: sentence(error.message) }];
  }
  return { problems: at(path, problems), results, sample: sampleOf(entry, part, rules.words) };
}

/** The signer's fields are checked once there is an outcome. */
export function checkHeading(visit, values) {
  const rules = rulesOf(visit);
  const groups = values.outcome ? [...rules.heading, ...rules.signing] : rules.heading;
  const { entry, problems } = readFields(groups, values, rules);
  return [...problems, ...notBeforeLoss(entry, "inspected_on", rules)];
}

function resultsOf(entry, part, others, rules) {
  const { claim, words } = rules;
  const refusal = part.excluded?.[entry.exclusion]?.refusal;
  if (refusal) throw new Refused(refusal, {}, "exclusion");
  const earlier = part.season && damagesAfter(others, part, rules);
  if (!earlier) return [];
  const assessed = assess(withEntry(earlier, claim, entry, part, words), entry, part, words);
  if (!assessed) return [];
  return guaranteesIn(entry).map((guarantee) => {
    const { whole, covered, pruning } = assessed.find((damage) => damage.claim === claim && damage.guarantee === guarantee);
    if (pruning && !part.season.hasTraining) throw new Refused(words.noTraining, {}, `${guarantee}.pruning.date`);
    const text = worded(covered ? words.covered : words.uncovered, { guarantee: words[guarantee], pct: percent(whole) });
    return { guarantee, pct: String(whole), text };
  });
}

/** Null if one of those actas cannot be followed from this page. */
function damagesAfter(others, part, rules) {
  let { damages } = part.season;
  for (const { claim, values } of others) {
    // A crop estimate or an immediate inspection gives no damage.
    if (!Object.keys(values).some((name) => name.endsWith(".method"))) continue;
    const loss = part.season.losses[claim];
    const read = loss && readFields(loss.form, values, rules);
    if (!read || read.problems.length) return null;
    try {
      damages = withEntry(damages, String(claim), read.entry, part, rules.words);
    } catch (error) {
      if (error instanceof Refused) return null;
      throw error;
    }
  }
  return damages;
}

const sentence = (words) => `${words[0].toUpperCase()}${words.slice(1).replace(/\.+$/, "")}.`;

/** The engine faults a parcel as a whole; with a single damage, that is the one to correct. */
function likelyField(entry) {
  const [guarantee, ...more] = guaranteesIn(entry);
  if (!guarantee || more.length) return "";
  return `${guarantee}.${["final_kg", "pct"].find((name) => name in entry[guarantee]) ?? "method"}`;
}
