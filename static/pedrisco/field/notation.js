// Numbers and dates in Spanish notation, as common/parsing/numbers.py reads them and common/formats.py writes them.
import { exact } from "./fractions.js";

const MOST_WHOLE_DIGITS = 18;
const MOST_DECIMALS = 30;
// Python's idea of a space, which is not quite JavaScript's.
const SPACE = "[\\p{White_Space}\\x1c-\\x1f]";
const SPACES = new RegExp(`${SPACE}+`, "u");
const MARGINS = new RegExp(`^${SPACE}+|${SPACE}+$`, "gu");

export const trimmed = (text) => text.replace(MARGINS, "");
export const wordsOf = (text) => text.split(SPACES).filter(Boolean);

const notation = (decimalMark, thousandsMark) =>
  new RegExp(
    `^(?<sign>[+-]?) ?(?<currency>€ ?)?(?=[${decimalMark}]?\\d)` +
      `(?<whole>\\d*|[1-9]\\d{0,2}(?<group>[ ${thousandsMark}])\\d{3}(?:\\k<group>\\d{3})*)` +
      `(?:[${decimalMark}](?<decimals>\\d+))?(?:e(?<exponent>[+-]?\\d{1,3}))?(?<unit> ?(?:%|€|eur|euros?))?$`,
    "i",
  );
const [WITH_COMMA, WITH_POINT] = [notation(",", "."), notation(".", ",")];

function numberIn(text, pattern) {
  const found = pattern.exec(wordsOf(text.replace(/[\u2212\u2013\u2010\u2011]/g, "-")).join(" "))?.groups;
  if (!found || (found.group && found.exponent) || (found.currency && found.unit)) return null;
  const { sign, whole, decimals = "", exponent = 0 } = found;
  const digits = BigInt(whole.replace(/\D/g, "") + decimals);
  const places = decimals.length - Number(exponent);
  if (String(digits).length - places > MOST_WHOLE_DIGITS || places > MOST_DECIMALS) return null;
  const [value, scale] = [exact(sign === "-" ? -digits : digits), 10n ** BigInt(Math.abs(places))];
  return places > 0 ? value.over(scale) : value.times(scale);
}

/** A decimal point is taken only where it cannot mark thousands. Null if the text is no number. */
export const readNumber = (text) => numberIn(text, WITH_COMMA) ?? (text.includes(",") ? null : numberIn(text, WITH_POINT));

const DIRECTIVES = { d: "(?<day>\\d\\d?| \\d)", m: "(?<month>\\d\\d?)", Y: "(?<year>\\d{4})", y: "(?<short>\\d\\d)" };

/** The ISO date that a text gives in one of strptime's formats, or null. */
export function readDay(text, formats) {
  for (const format of formats) {
    const pattern = format.replace(/%(.)|\./g, (mark, directive) => DIRECTIVES[directive] ?? `\\${mark}`);
    const found = new RegExp(`^${pattern}$`).exec(trimmed(text))?.groups;
    if (!found) continue;
    const year = found.year ?? `${found.short < "69" ? 20 : 19}${found.short}`;
    const iso = [year, ...[found.month, found.day].map((part) => part.trim().padStart(2, "0"))].join("-");
    // A day that does not exist is either refused or rolled over.
    if (Number(year) && new Date(iso).toJSON()?.startsWith(iso)) return iso;
  }
  return null;
}

export function today(timeZone) {
  const parts = new Intl.DateTimeFormat("en", { timeZone, year: "numeric", month: "2-digit", day: "2-digit" }).formatToParts();
  return ["year", "month", "day"].map((type) => parts.find((part) => part.type === type).value).join("-");
}

export function number(value, places = 4, leastPlaces = 0) {
  const [whole, decimals = ""] = String(exact(value).rounded(places)).split(".");
  return [whole.replace(/\B(?=(\d{3})+$)/g, "."), decimals.padEnd(leastPlaces, "0")].filter(Boolean).join(",");
}

export const percent = (value) => `${number(value)}\u00a0%`;
export const kilos = (value) => `${number(value, 2)}\u00a0kg`;
export const hectares = (value) => `${number(value, 4, 2)}\u00a0ha`;
export const day = (iso) => iso.split("-").reverse().join("/");

/** Fills the placeholders of one of the server's messages. */
export const worded = (message, values = {}) => message.replace(/%\((\w+)\)[sd]/g, (_, name) => values[name]);
