// Exact fractions, for the sums in which a quotient is used again.

import { ascending, exact, ONE, rounded } from "./decimal.js";

/** @param {bigint} top @param {bigint} bottom not zero @returns {Ratio} */
export const ratio = (top, bottom = 1n) => (bottom < 0n ? [-top, -bottom] : [top, bottom]);

/** @param {bigint | string} decimal scaled, or in digits */
export const asRatio = (decimal) => ratio(typeof decimal === "string" ? exact(decimal) : decimal, ONE);

/** @param {Ratio} value @param {number} places */
export const asDecimal = ([top, bottom], places) => rounded(top * ONE, bottom, places);

/** @type {(a: Ratio, b: Ratio) => Ratio} */
export const plus = ([a, b], [c, d]) => (b === d ? [a + c, b] : [a * d + c * b, b * d]);

/** @type {(a: Ratio, b: Ratio) => Ratio} */
export const minus = (a, [c, d]) => plus(a, [-c, d]);

/** @type {(a: Ratio, b: Ratio) => Ratio} */
export const times = ([a, b], [c, d]) => [a * c, b * d];

/** @type {(a: Ratio, b: Ratio) => Ratio} */
export const over = ([a, b], [c, d]) => ratio(a * d, b * c);

/** Negative, zero or positive. @type {(a: Ratio, b: Ratio) => number} */
export const compare = ([a, b], [c, d]) => ascending(a * d, c * b);

/** @param {Ratio[]} values */
export const least = (...values) => values.reduce((a, b) => (compare(b, a) < 0 ? b : a));

/** @param {Ratio[]} values */
export const most = (...values) => values.reduce((a, b) => (compare(b, a) > 0 ? b : a));
