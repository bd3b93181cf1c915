// A parcel's damages of the whole season, each as a percentage of the parcel: claims/engine/assessment.py on the phone.
import { HUNDRED, ONE, ZERO, exact, leftBy, max, min, sum } from "./fractions.js";
import { measured, measuredQuantity } from "./measures.js";
import { hectares, percent } from "./notation.js";
import { Refused, find } from "./rules.js";

const inProduction = ({ guarantee }) => guarantee === "production";

/** `entry` gives the parcel's expected kilos, its dates and its work. Null where only the server can tell. */
export function assess(damages, entry, part, words) {
  const expected = exact(entry.expected_kg ?? part.season.insured);
  const dated = damages.map((damage) => ({ ...damage, ...part.season.losses[damage.claim] }));
  const lost = {};
  // By date, then as listed: a sample describes only what earlier losses left.
  const assessed = dated
    .sort((one, other) => one.date.localeCompare(other.date))
    .map((damage) => {
      const { guarantee } = damage;
      const appraised = appraise(damage, lost[guarantee] ?? ZERO, { entry, area: exact(part.area), expected, words });
      const total = (lost[guarantee] = appraised.whole.plus(lost[guarantee] ?? 0));
      if (total.above(100)) {
        throw new Refused(words.aboveHundred, { guarantee: words[guarantee].toLowerCase(), total: percent(total) });
      }
      return appraised;
    });
  const production = assessed.filter(inProduction);
  const early = earlyLosses(production, entry, part.season.early);
  // The age or the variety that this acta supplies may bring a ceiling, from scales that are not sent.
  if (early.length && part.season.lacksCeiling && (entry.policy?.age_years || entry.policy?.variety)) return null;
  restate(production, early, part.season, expected);
  if (entry.work) checkWork(production, entry.work, part.season.work, words);
  return assessed;
}

/** The engine's own verdict, which the server worked out for every way of dating the growth stages. */
function verdictOn(damage, { stages = {}, harvested_on }) {
  const { dated, excluded } = damage.verdicts[damage.guarantee];
  let verdict = damage.exclusion ? (excluded[damage.exclusion] ?? {}) : dated;
  while (verdict.stage) {
    const reached = stages[verdict.stage];
    verdict = reached ? verdict.spans.findLast(([from]) => from <= reached)[1] : verdict.undated;
  }
  if (verdict.refusal) throw new Refused(verdict.refusal);
  return inProduction(damage) && damage.date > harvested_on ? { ...verdict, covered: false } : verdict;
}

const folded = (text) => ` ${text.normalize("NFD").replace(/\p{Mark}/gu, "").replace(/[\s_-]+/g, " ").toLowerCase()}`;

/** A variety learnt in the field may impose another destination, by a word of its name. */
function tablesOf({ tables, varieties }, { policy }) {
  return varieties.find(([word]) => folded(policy?.variety ?? "").includes(folded(word)))?.[1] ?? tables;
}

function appraise(damage, earlier, { entry, area, expected, words }) {
  const affected = exact(damage.affected_area_ha ?? area);
  if (affected.above(area)) throw new Refused(words.areaTooLarge, { affected: hectares(affected), area: hectares(area) });
  const verdict = verdictOn(damage, entry);
  const share = affected.over(area);
  if (!damage.measure) {
    const [pct, most] = [exact(damage.pct), share.times(100)];
    if (pct.above(most)) throw new Refused(words.doesNotFit, { damage: percent(pct), most: percent(most) });
    return { ...damage, ...verdict, gauged: pct, whole: pct };
  }
  const [tables, { withQuality }] = [tablesOf(damage, entry), verdict];
  const gauged = measured(damage.measure, { tables, words, entry, withQuality, expected: expected.times(share) });
  // A sample speaks of the fruit that earlier losses left. A count of trees speaks of them all, and is cut.
  const left = inProduction(damage) ? leftBy(earlier) : ONE;
  return { ...damage, ...verdict, gauged, whole: min(gauged.times(share).times(left), HUNDRED.minus(earlier)) };
}

/** A covered loss that is always early shows that the early season lasted at least to its day. */
function earlyLosses(production, { stages = {} }, rule) {
  if (!rule) return [];
  const damages = production.filter(({ whole }) => !whole.isZero);
  const isAlways = ({ risk }) => rule.always.includes(risk);
  const ends = [
    ...Object.entries(rule.until).flatMap(([stage, earliest]) => (stages[stage] ? [stages[stage], earliest] : [])),
    ...damages.filter((damage) => isAlways(damage) && damage.covered).map(({ date }) => date),
  ];
  return damages.filter((damage) => isAlways(damage) || ends.some((end) => damage.date <= end));
}

/** Before fruit set or thinning ends, the crop is taken to be no larger than its yield ceiling. */
function restate(damages, early, { ceiling, complementary }, expected) {
  if (!ceiling || !expected.above(ceiling)) return;
  const ceilingOf = (damage) => (damage.withComplementary ? min(exact(ceiling).plus(complementary), expected) : ceiling);
  const ceilings = early.filter(({ covered }) => covered).map(ceilingOf);
  if (!ceilings.length) return;
  const highest = max(...ceilings);
  const lost = sum(early.map(({ whole }) => whole));
  const left = expected.times(leftBy(lost));
  for (const damage of damages) {
    const own = damage.covered ? ceilingOf(damage) : highest;
    // A later loss keeps its kilos.
    const factor = early.includes(damage)
      ? ONE.minus(left.over(max(own, left))).times(100).over(lost)
      : expected.over(max(highest, left));
    damage.whole = damage.whole.times(factor);
  }
}

/** The deduction for work left undone changes no percentage, but needs its row and its prices or cost. */
function checkWork(production, work, table, words) {
  const before = production.filter(({ date, covered }) => covered && date < work.due_on);
  const { deduction } = find(table, {
    work: work.kind,
    done: Boolean(work.done),
    needless: Boolean(work.needless),
    loss_before_work: before.length > 0,
    hail_before_work: before.some(({ isHail }) => isHail),
    quantity_pct: exact(work.quantity_pct ?? sum(before.map(inQuantity))),
  });
  const field = table.needs[deduction]?.find((name) => !(name in work));
  if (field) throw new Refused(words.workNeeds, { field });
}

function inQuantity({ measure, gauged, whole, quality_pct = 0 }) {
  return gauged.isZero ? ZERO : whole.times(measure ? measuredQuantity(measure) : gauged.minus(quality_pct)).over(gauged);
}
