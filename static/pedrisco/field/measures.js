// From field counts to the percentage lost of what was still on the affected area: claims/engine/measures.py on the phone.
import { ZERO, exact, leftBy, max, min, sum } from "./fractions.js";
import { day, percent } from "./notation.js";
import { Refused, find, search } from "./rules.js";

const mean = (values) => sum(values).over(values.length);

/** `context` has the loss's `tables`, the `words`, `withQuality`, the area's `expected` kilos and the parcel's `entry`. */
export function measured(measure, context) {
  if (measure.groups) return fruit(measure, context);
  if (measure.bunches) return bunches(measure, context);
  return measure.dead_pct === undefined ? nextCrop(measure, context) : trees(measure, context);
}

/** The part of a measure's result that is a loss in quantity. */
export const measuredQuantity = (measure) => (measure.bunches ? mean(measure.bunches) : exact(measure.quantity_pct ?? 0));

function fruit(sample, { tables, words, withQuality }) {
  const table = find(tables.fruit_samples, { sample: sample.table ?? tables.usualSample });
  const quantity = measuredQuantity(sample);
  const quality = withQuality ? fruitQuality(sample, table, words) : ZERO;
  let total = quantity.plus(quality.times(sample.k ?? 1).times(leftBy(quantity)));
  if (table.severe_above && total.above(table.severe_above)) total = min(100, total.times(2).minus(table.severe_above));
  return table.final_factor ? min(100, total.times(table.final_factor)) : total;
}

function fruitQuality(sample, table, words) {
  const fruits = sum(Object.values(sample.groups));
  if (fruits.isZero) throw new Refused(words.noFruit);
  const limit = exact(table.group_a_max ?? 0).isZero ? table.group_a : table.group_a_max;
  if (exact(sample.group_a_pct ?? 0).above(limit)) throw new Refused(words.groupALimit, { limit: percent(limit) });
  const losses = Object.entries(sample.groups).map(([group, count]) => {
    const loss = (group === "A" && sample.group_a_pct) || table[`group_${group.toLowerCase()}`];
    if (!loss && !exact(count).isZero) throw new Refused(words.noGroup, { table: table.name, group });
    return exact(count).times(loss ?? 0);
  });
  const quality = sum(losses).over(fruits);
  if (!table.increment_above || !quality.above(table.increment_above)) return quality;
  const hit = exact(sample.hit_pct ?? fruits.minus(sample.groups.A ?? 0).times(100).over(fruits));
  const increment = max(0, hit.over(quality).minus(table.increment_ratio ?? 0)).times(table.increment_rate ?? 0);
  return min(100, quality.times(increment.plus(100)).over(100));
}

/** Each bunch goes through its table before the mean is taken. */
function bunches(sample, { tables, words }) {
  const { curve, by_berries } = find(tables.bunch_tables, { phase: sample.phase });
  const notBefore = tables.earlyPhases[sample.phase];
  if (notBefore) throw new Refused(words.earlyVeraison, { day: day(notBefore) });
  const damage = mean(curve ? sample.bunches.map((loss) => throughCurve(exact(loss), tables.curves[curve])) : sample.bunches);
  if (!by_berries || !sample.berries) return damage;
  return min(100, damage.times(find(tables.berry_factors, { berries: exact(sample.berries) }).factor));
}

function throughCurve(loss, curve) {
  // With no point on one side, looking the loss itself up reports the gap.
  const left = exact(curve.points.findLast((point) => !loss.below(point)) ?? loss);
  const right = exact(curve.points.find((point) => !loss.above(point)) ?? loss);
  const [start, end] = [left, right].map((point) => find(curve, { quantity_pct: point }));
  if (!left.below(right) || end.is_step) return exact(end.total_pct);
  return exact(end.total_pct).minus(start.total_pct).times(loss.minus(left)).over(right.minus(left)).plus(start.total_pct);
}

function trees({ dead_pct, pruned_pct = 0, spread = false, uprooted = false }, { tables, words }) {
  const [dead, pruned] = [dead_pct, pruned_pct].map(exact);
  if (dead.plus(pruned).above(100)) throw new Refused(words.tooManyTrees);
  const row = find(tables.tree_losses, { dead_pct: dead, spread, uprooted });
  return exact(row.fixed_pct ?? min(100, dead.times(row.dead_factor ?? 0).plus(pruned.times(row.pruned_factor ?? 0))));
}

/** Wood that survived: what the next harvest, with its own losses added back, falls short by. */
function nextCrop(crop, { tables, words, expected, entry }) {
  const facts = { harvested_on: entry.harvested_on, variety_group: entry.policy?.variety_group };
  const row = tables.next_crop && search(tables.next_crop, facts);
  if (!row) throw new Refused(words.noNextCrop);
  const passes = (value, bound) => !bound || exact(value ?? 0).above(bound);
  const hasEffects =
    (crop.effects_verified || !row.needs_effects) &&
    passes(crop.defoliation_pct, row.defoliation_above) &&
    passes(crop.wound_ratio, row.wounds_above);
  if (!hasEffects || expected.isZero) return ZERO;
  const shortfall = exact(crop.reference_kg ?? expected).minus(crop.next_final_kg).minus(crop.next_lost_kg ?? 0);
  return min(row.max_pct, max(0, shortfall).times(100).over(expected));
}
