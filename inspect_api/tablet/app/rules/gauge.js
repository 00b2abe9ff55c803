// The rope-drop gauge: the drop between its two ropes gives the diameter, by its own calibration table.

import { exact, ONE } from "./decimal.js";

/**
 * Rounded down, so that it never flatters a bulb. Null off the table.
 * @param {string[][]} table rows of [drop, diameter] in mm @param {string} drop
 */
export function gauged(table, drop) {
  const at = exact(drop);
  const place = table.findIndex(([low], row) => table[row + 1] && exact(low) <= at && at <= exact(table[row + 1][0]));
  if (place < 0) return null;
  const between = table.slice(place, place + 2);
  const [[low, small], [high, large]] = between.map((row) => row.map(exact));
  return { between, diameter: String((small * (high - at) + large * (at - low)) / ((high - low) * ONE)) };
}

/** @param {string[][]} table */
export function isCalibration(table) {
  const steps = table
    .slice(1)
    .map((row, place) => row.map((cell, column) => exact(cell) - exact(table[place][column])));
  const oneWay = steps.every(([, wider]) => wider > 0n) || steps.every(([, wider]) => wider < 0n);
  return steps.length > 0 && oneWay && steps.every(([drop]) => drop > 0n);
}
