// Reading what claims/fieldwork/phone/rules.py sends.
import { Fraction } from "./fractions.js";
import { number, worded } from "./notation.js";

const unpacked = new WeakMap();

/** Each list or object is sent once, after its members, and a number stands for an earlier one. */
export function rulesOf({ rules }) {
  if (!unpacked.has(rules)) {
    const shared = [];
    const member = (value) => (typeof value === "number" ? shared[value] : value);
    for (const item of rules.shared) {
      shared.push(Array.isArray(item) ? item.map(member) : mapValues(item, member));
    }
    unpacked.set(rules, shared.at(-1));
  }
  return unpacked.get(rules);
}

export const mapValues = (object, change) => Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value)]));

/** What the server would refuse. With no field, it is about a parcel as a whole. */
export class Refused extends Error {
  constructor(message, values, field = "") {
    super(worded(message, values));
    this.field = field;
  }
}

const SIGNS = { "<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1] };
const compare = (fact, bound) => (fact instanceof Fraction ? fact.compare(bound) : Number(fact > bound) - Number(fact < bound));

function meets(fact, { among, range }) {
  if (fact === undefined) return false;
  if (among) return among.some((value) => compare(fact, value) === 0);
  return range.every(([sign, bound]) => SIGNS[sign].includes(compare(fact, bound)));
}

/** A table holds the rows that can still apply, the most specific first, with their conditions on what is typed. */
export const search = (table, facts) =>
  table.rows.find((row) => Object.entries(row.when).every(([name, condition]) => meets(facts[name], condition)));

export function find(table, facts) {
  const row = search(table, facts);
  if (row) return row;
  const inWords = (fact) => (fact instanceof Fraction ? number(fact) : (table.words[fact] ?? fact));
  throw new Refused(table.gap, mapValues(facts, inWords));
}
