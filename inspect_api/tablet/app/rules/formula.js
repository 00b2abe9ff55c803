// Works out a rule's formula, which the server sends as a tree. True is 1 and false is 0.

import { abs } from "./decimal.js";
import { asRatio, compare, least, minus, most, over, plus, ratio, times } from "./ratio.js";

/** @typedef {(name: string) => Ratio | null} Lookup */

/** @param {boolean} holds */
export const truth = (holds) => ratio(holds ? 1n : 0n);

/** @param {Ratio | null} value */
export const isTrue = (value) => value !== null && value[0] !== 0n;

/** Those that need all their parts. @type {Record<string, (...parts: Ratio[]) => Ratio | null>} */
const OPERATIONS = {
  add: plus,
  sub: minus,
  mult: times,
  div: (a, b) => (isTrue(b) ? over(a, b) : null),
  usub: ([top, bottom]) => [-top, bottom],
  abs: ([top, bottom]) => [abs(top), bottom],
  min: least,
  max: most,
  not: (a) => truth(!isTrue(a)),
  eq: (a, b) => truth(compare(a, b) === 0),
  noteq: (a, b) => truth(compare(a, b) !== 0),
  lt: (a, b) => truth(compare(a, b) < 0),
  lte: (a, b) => truth(compare(a, b) <= 0),
  gt: (a, b) => truth(compare(a, b) > 0),
  gte: (a, b) => truth(compare(a, b) >= 0),
};

/** It stops at the first part that decides it. @param {boolean} deciding @param {Formula[]} parts @param {Lookup} lookup */
function inTurn(deciding, parts, lookup) {
  for (const part of parts) {
    const value = evaluate(part, lookup);
    if (value === null || isTrue(value) === deciding) return value && truth(deciding);
  }
  return truth(!deciding);
}

/** Null if it comes to a name that has no value. @param {Formula} formula @param {Lookup} lookup @returns {Ratio | null} */
export function evaluate(formula, lookup) {
  if (typeof formula === "string") return lookup(formula);
  const [operation, ...parts] = formula;
  if (operation === "number") return asRatio(String(parts[0]));
  if (operation === "given") return truth(lookup(String(parts[0])) !== null);
  if (operation === "and" || operation === "or") return inTurn(operation === "or", parts, lookup);
  if (operation === "if") {
    const test = evaluate(parts[0], lookup);
    return test && evaluate(parts[isTrue(test) ? 1 : 2], lookup);
  }
  const values = parts.map((part) => evaluate(part, lookup));
  return values.every((value) => value !== null) ? OPERATIONS[operation](...values) : null;
}
