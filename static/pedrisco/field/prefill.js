// What one acta hands on to the next, as the server would once it had applied the first.
const INSPECTED = ["expected_kg", "stages", "policy"];
const OF_ONE_CLAIM = ["production", "plantation", "remarks"];

const isIn = (groups) => ([name]) => groups.includes(name.split(".")[0]);
const only = (values, groups) => Object.fromEntries(Object.entries(values).filter(isIn(groups)));
const without = (values, groups) => Object.fromEntries(Object.entries(values).filter((entry) => !isIn(groups)(entry)));

function afterActa(start, { kind, isOwnClaim, values }) {
  if (kind === "immediate") return { ...start, ...only(values, INSPECTED) };
  return isOwnClaim ? values : { ...only(start, OF_ONE_CLAIM), ...without(values, OF_ONE_CLAIM) };
}

/** `start` is what the office held. Each earlier acta is { kind, claim, isOwnClaim, values }, in the order signed. */
export function prefilled(kind, start, earlier) {
  const isRevised = (acta, index) => earlier.slice(index + 1).some((later) => later.kind === acta.kind && later.claim === acta.claim);
  const standing = earlier.filter((acta, index) => !isRevised(acta, index));
  if (kind === "immediate") return standing.find((acta) => acta.isOwnClaim && acta.kind === kind)?.values ?? start;
  return standing.reduce(afterActa, start);
}
