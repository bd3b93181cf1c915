// The running count against the least that the adjusting norm asks for.
import { exact, max, sum } from "./fractions.js";
import { number, worded } from "./notation.js";
import { search } from "./rules.js";

/** Null where the plan has no norm for the parcel. There is no `counted` until the norm's units are being counted. */
export function sampleOf(entry, { samples, insured, area }, words) {
  const kg = exact(entry.expected_kg ?? insured ?? 0);
  const row = samples && search(samples, { kg });
  if (!row) return null;
  const steps = row.step_kg ? kg.minus(row.above_kg ?? 0).over(row.step_kg) : exact(area).minus(row.above_ha ?? 0);
  const least = max(steps.ceiling(), 0).times(row.extra_units ?? 0).plus(row.units);
  const sample = worded(row.wording, { units: number(least) });
  const { method, measure } = entry.production ?? {};
  if (!method || method !== row.method) return { least: Number(least.top), text: worded(words.leastSample, { sample }) };
  const counted = measure?.bunches ? exact(measure.bunches.length) : sum(Object.values(measure?.groups ?? {}));
  const text = worded(words.counted[method], { counted: number(counted), sample });
  return { counted: Number(counted.top), least: Number(least.top), text };
}
