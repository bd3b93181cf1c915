// Exact numbers. Wherever one is expected, an integer or the server's text («22.5», «100/3») will do.
const abs = (n) => (n < 0n ? -n : n);

function gcd(a, b) {
  while (b) [a, b] = [b, a % b];
  return abs(a);
}

export class Fraction {
  constructor(top, bottom = 1n) {
    if (!bottom) throw new RangeError("Division by zero");
    const divisor = bottom < 0n ? -gcd(top, bottom) : gcd(top, bottom);
    this.top = top / divisor;
    this.bottom = bottom / divisor;
  }

  plus(other) {
    const { top, bottom } = exact(other);
    return new Fraction(this.top * bottom + top * this.bottom, this.bottom * bottom);
  }

  minus(other) {
    return this.plus(exact(other).times(-1));
  }

  times(other) {
    const { top, bottom } = exact(other);
    return new Fraction(this.top * top, this.bottom * bottom);
  }

  over(other) {
    const { top, bottom } = exact(other);
    return new Fraction(this.top * bottom, this.bottom * top);
  }

  /** -1, 0 or 1. */
  compare(other) {
    const { top, bottom } = exact(other);
    return Math.sign(Number(this.top * bottom - top * this.bottom));
  }

  above(other) {
    return this.compare(other) > 0;
  }

  below(other) {
    return this.compare(other) < 0;
  }

  get isZero() {
    return !this.top;
  }

  ceiling() {
    return new Fraction(this.top / this.bottom + (this.top % this.bottom > 0n ? 1n : 0n));
  }

  /** Half away from zero. */
  rounded(places) {
    const scale = 10n ** BigInt(places);
    const units = ((abs(this.top) * scale * 2n) / this.bottom + 1n) / 2n;
    return new Fraction(this.top < 0n ? -units : units, scale);
  }

  /** With decimals where they end, and as a ratio where they do not. */
  toString() {
    if (this.bottom === 1n) return String(this.top);
    const places = this.bottom.toString(2).length;
    const scale = 10n ** BigInt(places);
    if (scale % this.bottom) return `${this.top}/${this.bottom}`;
    const digits = String((abs(this.top) * scale) / this.bottom).padStart(places + 1, "0");
    return `${this.top < 0n ? "-" : ""}${digits.slice(0, -places)}.${digits.slice(-places).replace(/0+$/, "")}`;
  }
}

export function exact(value) {
  if (value instanceof Fraction) return value;
  if (typeof value !== "string") return new Fraction(BigInt(value));
  const [top, bottom = 1] = value.split("/");
  const [whole, decimals = ""] = top.split(".");
  return new Fraction(BigInt(whole + decimals), BigInt(bottom) * 10n ** BigInt(decimals.length));
}

export const [ZERO, ONE, HUNDRED] = [0, 1, 100].map(exact);
export const sum = (values) => values.reduce((total, value) => total.plus(value), ZERO);
export const min = (...values) => values.map(exact).reduce((least, value) => (value.below(least) ? value : least));
export const max = (...values) => values.map(exact).reduce((most, value) => (value.above(most) ? value : most));
/** The share that is left after losing a percentage. */
export const leftBy = (pct) => HUNDRED.minus(pct).over(100);
