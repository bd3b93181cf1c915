// What an entry's fields must agree on, and the damages that it gives: claims/fieldwork/entries.py on the phone.
import { ZERO, exact, leftBy, sum } from "./fractions.js";
import { day, hectares, kilos, worded } from "./notation.js";
import { Refused } from "./rules.js";

export const guaranteesIn = (entry) => ["production", "plantation"].filter((guarantee) => entry[guarantee]);
export const at = (path, problems) => problems.map(({ field, message }) => ({ field: field ? `${path}.${field}` : path, message }));
const faultIf = (isWrong, field, message, values) => (isWrong ? [{ field, message: worded(message, values) }] : []);

function together(entry, names, { words }) {
  return entry ? names.flatMap((name) => faultIf(!(name in entry), name, words.together)) : [];
}

export function notBeforeLoss(entry, name, { lossDate, words }) {
  return faultIf(entry?.[name] < lossDate, name, words.beforeLoss, { day: day(lossDate) });
}

export const PROBLEMS = {
  findings(entry, part, rules) {
    const premiums = ["premium_paid", "premium_due"];
    return premiums.some((name) => name in entry) ? together(entry, premiums, rules) : [];
  },
  installation(entry, part, rules) {
    return exact(entry.cover_cost ?? 0).isZero ? [] : together(entry, ["cover_age_months", "cover_life_months"], rules);
  },
  immediate: (entry, part, rules) => [
    ...faultIf(exact(entry.estimated_pct ?? 0).above(entry.max_loss_pct ?? 100), "max_loss_pct", rules.words.belowEstimate),
    ...notBeforeLoss(entry, "expected_harvest_on", rules),
    ...stageProblems(entry, rules),
  ],
  appraisal: (entry, part, rules) => [
    ...at("work", together(entry.work, ["kind", "due_on"], rules)),
    ...faultIf(part.owes && !guaranteesIn(entry).length, `${part.owes}.method`, rules.words.noDamage),
    ...guaranteesIn(entry).flatMap((guarantee) => at(guarantee, damageProblems(entry[guarantee], part, rules))),
    ...stageProblems(entry, rules),
  ],
};

function stageProblems({ stages = {}, harvested_on }, rules) {
  return Object.entries(stages).flatMap(([stage, reached]) => {
    const fault = (message, values) => [{ field: `stages.${stage}`, message: worded(message, values) }];
    const earlier = rules.stages[stage].after.find((other) => stages[other] > reached);
    if (earlier) return fault(rules.words.beforeStage, { stage: rules.stages[earlier].label, day: day(stages[earlier]) });
    return reached > harvested_on ? fault(rules.words.afterHarvest, { day: day(harvested_on) }) : [];
  });
}

function damageProblems(damage, { area }, rules) {
  const { words } = rules;
  const counts = { groups: damage.measure?.groups ?? {}, trees: damage.trees ?? {} }[damage.method];
  return [
    ...at("pruning", together(damage.pruning, ["date", "quantity_pct"], rules)),
    ...at("pruning", notBeforeLoss(damage.pruning, "date", rules)),
    ...faultIf(exact(damage.quality_pct ?? 0).above(damage.pct ?? 0), "quality_pct", words.aboveDamage),
    ...faultIf(exact(damage.affected_area_ha ?? 0).above(area), "affected_area_ha", words.aboveArea, { area: hectares(area) }),
    ...faultIf(counts && sum(Object.values(counts)).isZero, "method", words.emptyCount),
  ];
}

/** The parcel's damages once a claim's entry is stored: a revised one keeps its place, and a new one goes last. */
export function withEntry(damages, claim, entry, part, words) {
  const others = damages.filter((damage) => damage.claim !== claim);
  const stated = guaranteesIn(entry).map((guarantee) => {
    const damage = { ...entry[guarantee], claim, guarantee };
    if (damage.method === "final_kg") damage.pct = lostPct(entry, part, others, words).rounded(6);
    if (damage.method === "trees") damage.measure = { ...damage.measure, ...treeShares(damage.trees) };
    return damage;
  });
  const kept = damages.flatMap((old) => (old.claim === claim ? stated.filter(({ guarantee }) => guarantee === old.guarantee) : [old]));
  return [...new Set([...kept, ...stated])];
}

function treeShares(trees) {
  const share = (count = 0) => exact(count).times(100).over(sum(Object.values(trees))).rounded(12);
  return { dead_pct: share(trees.dead), pruned_pct: share(trees.pruned) };
}

/** What is missing from the expected crop, less the quantity that the season's other losses took. */
function lostPct(entry, part, damages, words) {
  const expected = exact(entry.expected_kg ?? part.insured);
  const final = exact(entry.production.final_kg);
  const others = damages.filter(({ guarantee }) => guarantee === "production");
  const left = expected.times(leftBy(sum(others.map((damage) => exact(damage.pct ?? 0).minus(damage.quality_pct ?? 0)))));
  const refusal = (message, kg) => new Refused(message, { kg: kilos(kg) }, "production.final_kg");
  if (final.above(expected)) throw refusal(words.aboveExpected, expected);
  if (others.some((damage) => damage.measure)) throw refusal(words.otherCounted, left);
  if (final.above(left)) throw refusal(words.aboveLeft, left);
  return expected.isZero ? ZERO : left.minus(final).times(100).over(expected);
}
