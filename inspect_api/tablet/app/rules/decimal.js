// Exact decimals, as BigInts scaled by 10^40. Floats misjudge most values that sit exactly on a limit.

const PLACES = 40;
export const ONE = 10n ** BigInt(PLACES);

/** @type {Record<string, number>} */
const POWERS = { mm: -3, cm: -2, kPa: 3, MPa: 6, L: -3 };

/** @param {string} text a plain decimal, such as "-36.25" */
export function exact(text) {
  const [whole, fraction = ""] = text.split(".");
  return BigInt(whole + fraction.padEnd(PLACES, "0").slice(0, PLACES));
}

/** @param {bigint} value */
export function plain(value) {
  const digits = String(abs(value)).padStart(PLACES + 1, "0");
  const text = `${digits.slice(0, -PLACES)}.${digits.slice(-PLACES)}`.replace(/\.?0*$/, "");
  return value < 0n ? `-${text}` : text;
}

/** With at least this many places: 2.0 equals 2.00, but is shown otherwise. @param {bigint} value @param {number} places */
export function fixed(value, places) {
  const [whole, fraction = ""] = plain(value).split(".");
  return places > 0 || fraction ? `${whole}.${fraction.padEnd(places, "0")}` : whole;
}

/** @param {bigint} value */
export const abs = (value) => (value < 0n ? -value : value);

/** @param {bigint[]} values */
export const sum = (values) => values.reduce((total, value) => total + value, 0n);

/** @param {bigint} a @param {bigint} b */
export const ascending = (a, b) => (a < b ? -1 : a > b ? 1 : 0);

/** @param {string} from @param {string} to */
const shiftBetween = (from, to) => (POWERS[from] ?? 0) - (POWERS[to] ?? 0);

/** Those that a written value has, once it is converted. @param {string} text @param {string} from @param {string} to */
export const placesOf = (text, from, to) => (text.split(".")[1] ?? "").length - shiftBetween(from, to);

/** Both units must measure the same thing. @param {bigint} value @param {string} from @param {string} to */
export function convert(value, from, to) {
  const shift = shiftBetween(from, to);
  return shift < 0 ? value / 10n ** BigInt(-shift) : value * 10n ** BigInt(shift);
}

/** value ÷ divisor, half to even. @param {bigint} value @param {bigint} divisor @param {number} places */
export function rounded(value, divisor, places) {
  const step = 10n ** BigInt(PLACES - places);
  const unit = divisor * step;
  const steps = abs(value) / unit;
  const twice = (abs(value) % unit) * 2n;
  const up = twice > unit || (twice === unit && steps % 2n === 1n);
  return (up ? steps + 1n : steps) * step * (value < 0n ? -1n : 1n);
}

/** The whole part of the root. @param {bigint} square */
export function root(square) {
  let guess = 1n << BigInt((square.toString(2).length / 2 + 1) >> 0);
  while (guess * guess > square) guess = (guess + square / guess) / 2n;
  return guess;
}

/**
 * @param {Bounds | null} bounds
 * @param {(bound: bigint) => bigint} over positive when the figure is over the bound, zero on it
 */
export function within(bounds, over) {
  const { at_least, above, at_most, below } = bounds ?? {};
  return (
    (at_least === undefined || over(exact(at_least)) >= 0n) &&
    (above === undefined || over(exact(above)) > 0n) &&
    (at_most === undefined || over(exact(at_most)) <= 0n) &&
    (below === undefined || over(exact(below)) < 0n)
  );
}

/** @param {Bounds | null} bounds @param {bigint} value */
export const holds = (bounds, value) => within(bounds, (bound) => value - bound);

/** To the nearest bound; negative outside it. @param {Bounds | null} bounds @param {bigint} value */
export function margin(bounds, value) {
  const gaps = Object.entries(bounds ?? {}).map(([side, bound]) =>
    side === "at_least" || side === "above" ? value - exact(bound) : exact(bound) - value,
  );
  return gaps.sort(ascending)[0] ?? null;
}

/**
 * Rounds for show, but never across a bound: 100.04 must not show as a passing 100.0.
 * @param {bigint} figure @param {Bounds | null} limit @param {number} places @param {boolean} passes
 */
export function shown(figure, limit, places, passes = holds(limit, figure)) {
  let kept = places;
  while (kept < PLACES && holds(limit, rounded(figure, 1n, kept)) !== passes) kept += 1;
  return fixed(rounded(figure, 1n, kept), kept);
}
