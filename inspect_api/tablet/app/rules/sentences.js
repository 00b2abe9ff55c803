// Says what failed, word for word as forms/sentences.py does. A failure's words tell whether it still shows as it was.

import { abs, exact, fixed, holds, plain, rounded } from "./decimal.js";
import { standsForMean } from "./points.js";
import { COMMA, inBoth, joined, SEMICOLON, SPACE, same } from "./text.js";

/** @param {string} digits @param {string} unit */
export const withUnit = (digits, unit) => (unit === "1" ? digits : `${digits} ${unit.replace("m3", "m³")}`);

/** @param {Bounds} bounds @param {string} unit @returns {Words} */
export function rangeWords({ at_least, above, at_most, below }, unit) {
  if (at_least !== undefined && at_most !== undefined)
    return { zh: `${at_least}～${withUnit(at_most, unit)}`, en: `${at_least} to ${withUnit(at_most, unit)}` };
  const sides = Object.entries({ "≥": at_least, ">": above, "≤": at_most, "<": below });
  return joined(
    COMMA,
    sides.flatMap(([sign, bound]) => (bound === undefined ? [] : same(`${sign} ${withUnit(bound, unit)}`))),
  );
}

/** @param {Words} main @param {Words} aside @returns {Words} */
const bracketed = (main, aside) => ({ zh: `${main.zh}（${aside.zh}）`, en: `${main.en} (${aside.en})` });

/** @param {Bounds} limit @param {string} unit @returns {Words} */
function limitWords(limit, unit) {
  const { zh, en } = rangeWords(limit, unit);
  return { zh: `要求 ${zh}`, en: `limit ${en}` };
}

/** @param {Figure[]} figures */
const figuresWords = (figures) =>
  joined(
    SEMICOLON,
    figures.map(({ label, digits, unit, limit }) =>
      joined(COMMA, [
        joined(SPACE, [label, same(withUnit(digits, unit))]),
        ...(limit ? [limitWords(limit, unit)] : []),
      ]),
    ),
  );

/** @param {Words} words @param {string[]} flags @param {Wording} wording */
function withFlags(words, flags, wording) {
  const named = flags.map((flag) => wording.flags[flag]);
  return flags.length ? bracketed(words, joined(COMMA, named)) : words;
}

/** @param {ItemResult} result @param {PointResult} found @returns {Words[]} */
function demanded({ item, figures }, { point }) {
  if (point.needs.length) return [point.limit_text];
  if (figures.length && !standsForMean(item, point.point)) return [figuresWords(figures)];
  if (!point.limit) return [];
  // A theoretical volume is judged to the cubic millimetre, and shown to the litre.
  const { above } = point.limit;
  const short = item.judged === "filling" && above ? { above: fixed(rounded(exact(above), 1n, 3), 3) } : {};
  return [limitWords({ ...point.limit, ...short }, item.unit)];
}

/** @param {Item} item @param {bigint | null} margin @returns {Words[]} */
function missedBy({ judged, unit }, margin) {
  if (margin === null || judged === "cubes" || judged === "filling") return [];
  if (!margin) return [{ zh: "恰在限值上", en: "exactly on it" }];
  const gap = withUnit(plain(abs(margin)), unit);
  return [margin > 0n ? { zh: `余量 ${gap}`, en: `${gap} to spare` } : { zh: `超差 ${gap}`, en: `out by ${gap}` }];
}

/** Of a point that failed. @param {ItemResult} result @param {PointResult} found @param {Wording} wording */
export function againstLimit(result, found, wording) {
  const { item } = result;
  const value = same(withUnit(found.digits, item.unit));
  const cubes = found.cubes?.map(({ digits }) => digits).join(" / ");
  const parts = [found.point.label, cubes ? bracketed(value, same(cubes)) : value].filter(({ en }) => en);
  const said = [joined(SPACE, parts), ...demanded(result, found), ...missedBy(item, found.margin)];
  return withFlags(joined(COMMA, said), found.flags, wording);
}

/** Of an item that failed by its figures. @param {ItemResult} result @param {Wording} wording */
export function failureWords({ item, figures, points }, wording) {
  const flags = new Set(points.flatMap(({ status, flags }) => (status === "fail" ? flags : [])));
  const short = figuresWords(figures.filter(({ limit, digits }) => !holds(limit, exact(digits))));
  const name = inBoth((language) => `${item.key_item ? "△" : ""}${item.label[language]}`);
  return bracketed(name, withFlags(short, [...flags], wording));
}
