// What one acta hands on to the next, as the server would once it had applied the first.
// Each earlier acta comes as { kind, isOwnClaim, values }, in the order signed.
const INSPECTED = ["expected_kg", "stages"];
const OF_ONE_CLAIM = ["production", "plantation", "remarks"];

const groupOf = (name) => name.split(".")[0];
const only = (values, keeps) => Object.fromEntries(Object.entries(values).filter(([name]) => keeps(groupOf(name))));

/** `base` is what the office held: its `start`, and which of an inspection's figures were already `appraised`. */
export function prefilled(kind, base, earlier) {
  if (kind === "immediate") return earlier.filter((acta) => acta.isOwnClaim && acta.kind === kind).at(-1)?.values ?? base.start;
  const isInspected = (group) => INSPECTED.includes(group) && !base.appraised?.includes(group);
  let inspected = only(base.start, isInspected);
  let appraised = only(base.start, (group) => !isInspected(group));
  for (const { kind, isOwnClaim, values } of earlier) {
    if (kind === "immediate") {
      if (isOwnClaim) inspected = only(values, (group) => INSPECTED.includes(group));
    } else if (isOwnClaim) [inspected, appraised] = [{}, values];
    else {
      const isOfOneClaim = (group) => OF_ONE_CLAIM.includes(group);
      appraised = { ...only(appraised, isOfOneClaim), ...only(values, (group) => !isOfOneClaim(group)) };
    }
  }
  // An appraisal's figures are the parcel's, and an inspection only fills those that are missing.
  const given = Object.keys(appraised).map(groupOf);
  return { ...only(inspected, (group) => !given.includes(group)), ...appraised };
}
