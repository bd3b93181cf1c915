// From typed text to an entry of exact text, within the limits of the server's own form fields.
import { exact } from "./fractions.js";
import { readDay, readNumber, today, trimmed, wordsOf } from "./notation.js";
import { Refused } from "./rules.js";

const wholeDigits = (text) => (text === "0" ? 1 : text.replace(/^-?0?|\..*/g, "").length);
const decimals = (text) => text.split(".")[1]?.length ?? 0;

const BREAKS = {
  least: (value, limit) => exact(value).below(limit),
  most: (value, limit) => exact(value).above(limit),
  digits: (value, limit) => wholeDigits(value) + decimals(value) > Number(limit),
  decimals: (value, limit) => decimals(value) > Number(limit),
  wholeDigits: (value, limit) => wholeDigits(value) > Number(limit),
  length: (value, limit) => [...value].length > Number(limit),
  character: (value, character) => value.includes(character),
  // A phone's clock may run behind the day on which its page was drawn.
  future: (value, _, rules) => value > rules.today && value > today(rules.timeZone),
};

const READERS = {
  flag: (text) => text.toLowerCase() !== "false" || undefined,
  text: (text) => trimmed(text) || undefined,
  choice(text, field) {
    if (!field.choices.includes(text)) throw new Refused(field.invalid, { value: text });
    return text;
  },
  number(text, field, rules) {
    const value = readNumber(text);
    if (!value && trimmed(text)) throw new Refused(rules.words.noNumber);
    if (!value || (field.whole && value.bottom !== 1n)) throw new Refused(field.invalid);
    return String(value);
  },
  day(text, field, rules) {
    const value = readDay(text, field.formats);
    if (!value) throw new Refused(field.invalid);
    if (value < field.first || value > field.last) throw new Refused(rules.words.wrongYear);
    return value;
  },
  list(text, field, rules) {
    const items = wordsOf(text.replaceAll(";", " "));
    if (!trimmed(text)) return undefined;
    if (!items.length || items.length > Number(field.most)) throw new Refused(field.invalid);
    return items.map((item) => cleaned(item, field.item, rules));
  },
};

function cleaned(text, field, rules) {
  const value = text ? READERS[field.kind](text, field, rules) : undefined;
  if (value === undefined) {
    if (field.required) throw new Refused(field.required);
    return value;
  }
  const broken = field.limits.find(([kind, limit]) => BREAKS[kind](value, limit, rules));
  if (broken) throw new Refused(broken[2], { length: [...value].length });
  return value;
}

/** A dot in a name nests its value. A field that is blank or faulty is left out of the entry. */
export function readFields(groups, values, rules) {
  const [entry, problems] = [{}, []];
  const active = groups.filter(({ when, equals }) => !when || equals.includes(values[when]));
  for (const [name, field] of Object.entries(Object.assign({}, ...active.map((group) => group.fields)))) {
    try {
      const value = cleaned(String(values[name] ?? ""), field, rules);
      if (value === undefined) continue;
      const keys = name.split(".");
      keys.slice(0, -1).reduce((place, key) => (place[key] ??= {}), entry)[keys.at(-1)] = value;
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      problems.push({ field: name, message: error.message });
    }
  }
  return { entry, problems };
}

/** The same, refusing any value that the form does not ask for. */
export function readForm(groups, values, rules) {
  const { entry, problems } = readFields(groups, values, rules);
  const unknown = Object.keys(values).filter((name) => !groups.some((group) => name in group.fields));
  return { entry, problems: [...problems, ...unknown.map((field) => ({ field, message: rules.words.unknownField }))] };
}
