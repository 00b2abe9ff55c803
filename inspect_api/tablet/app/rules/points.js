// Judges one item. The twin of the server's evaluator, held to the same cases; the server's verdict is final.

import {
  ascending,
  convert,
  exact,
  fixed,
  holds,
  margin,
  ONE,
  placesOf,
  plain,
  root,
  shown,
  sum,
  within,
} from "./decimal.js";
import { alphabetical } from "./text.js";

/** Of an item or a reading. @param {{unit: string}} measure */
export const isWorded = ({ unit }) => unit === "text" || unit === "time";

/** The point that a reading counts towards. A cube's is its group. @param {Item} item @param {string} key */
export const judgedPoint = (item, key) => (item.strength ? key.replace(/\.[^.]*$/, "") : key);

/** A third load is keyed `3-x7k2`, so that two tablets never collide. @param {string} key */
export const rowName = (key) => key.replace(/^.*\./, "").replace(/^([0-9]+)-[0-9a-z]{4,}$/, "$1");

/** @param {string} a @param {string} b */
export function rowOrder(a, b) {
  const [first, second] = [a, b].map((key) => Number(key.replace(/^.*\./, "").match(/^[0-9]{1,9}/)?.[0] ?? 1e9));
  return first - second || alphabetical(a, b);
}

const MEAN = "mean";

/** The further point for a site that wrote down one value and not its samples. @param {Item} item @param {string} key */
export const standsForMean = (item, key) => key === MEAN && item.judged === "mean";

/** @param {Item} item @returns {Point} */
const oneForTheMean = ({ points }) => ({
  ...points[0],
  point: MEAN,
  label: { zh: "单值代表平均值", en: "one value for the mean" },
  more: null,
  more_label: null,
});

/** A required point, or a further one with the same limits. @param {Item} item @param {string} key */
export function pointOf(item, key) {
  if (standsForMean(item, key)) return oneForTheMean(item);
  const listed = item.points.find((point) => point.point === key);
  const like = listed ?? item.points.find((point) => point.more && new RegExp(`^(?:${point.more})$`).test(key));
  if (listed || !like?.more_label) return listed;
  const [zh, en] = [like.more_label.zh, like.more_label.en].map((words) => words.replace("{key}", rowName(key)));
  return { ...like, point: key, label: { zh, en } };
}

/** @param {Point} point @returns {PointResult} */
export const blank = (point) => ({
  point,
  status: "missing",
  value: null,
  digits: "",
  margin: null,
  values: [],
  words: [],
  flags: [],
});

/** `pass` here only means usable. @param {Item} item @param {Point} point @param {Value[]} given @returns {PointResult} */
function read(item, point, given) {
  if (!given.length) return blank(point);
  if (isWorded(item)) {
    const words = [...new Set(given.map(({ value }) => value))].sort();
    return { ...blank(point), words, status: words.length > 1 ? "conflict" : "pass" };
  }
  const fitting = given.filter(({ unit }) => item.units.includes(unit));
  const values = [...new Set(fitting.map(({ value, unit }) => convert(exact(value), unit, item.unit)))].sort(ascending);
  if (fitting.length < given.length) {
    return { ...blank(point), values, flags: ["wrong_unit"], status: values.length ? "conflict" : "missing" };
  }
  if (values.length > 1) return { ...blank(point), values, status: "conflict" };
  // Of equal values, show the most precise.
  const places = Math.max(...given.map(({ value, unit }) => placesOf(value, unit, item.unit)));
  const found = { ...blank(point), value: values[0], digits: fixed(values[0], places) };
  const status = point.needs.length ? "missing" : "pass";
  if (holds(point.plausible, found.value)) return { ...found, status };
  if (given.some(({ confirmed }) => confirmed)) return { ...found, status, flags: ["confirmed"] };
  return { ...found, flags: ["implausible"] };
}

/** The required points and the added ones, in order. @param {Item} item @param {Value[]} given */
export function readPoints(item, given) {
  const added = [...new Set(given.map(({ point }) => point))]
    .filter((key) => !item.points.some(({ point }) => point === key))
    .sort(rowOrder)
    .flatMap((key) => pointOf(item, key) ?? []);
  const points = item.points.flatMap((point, index) =>
    item.points[index + 1]?.more === point.more ? [point] : [point, ...added.filter(({ more }) => more === point.more)],
  );
  return points.map((point) =>
    read(
      item,
      point,
      given.filter((value) => value.point === point.point),
    ),
  );
}

/**
 * Holds a figure to the point's limits: its own value, unless one is given. A failure stands even if it is implausible.
 * @param {PointResult} result @param {bigint} figure as it is shown @param {(bound: bigint) => bigint} over
 * @returns {PointResult}
 */
function against(result, figure = result.value ?? 0n, over = (bound) => figure - bound) {
  if (result.value === null) return result;
  const { limit, advised, extreme } = result.point;
  const fails = !within(limit, over);
  const flags = [...result.flags, ...(!fails && !within(advised, over) ? ["not_advised"] : [])];
  const held = { ...result, flags, margin: margin(limit, figure) };
  if (!within(extreme, over)) return { ...held, status: "fail", flags: [...flags, "past_extreme"] };
  return fails ? { ...held, status: "fail" } : held;
}

/** @param {Item} item @param {PointResult[]} points @param {Figure[]} figures @returns {ItemResult} */
export function conclude(item, points, figures = []) {
  const found = points.map(({ status }) => status);
  const failed = found.filter((status) => status === "fail").length;
  const each = item.judged === "each" || item.judged === "recorded";
  return {
    item,
    points,
    figures,
    slots: points,
    status: /** @type {const} */ (["conflict", "fail", "missing"]).find((status) => found.includes(status)) ?? "pass",
    judged: each ? points.length : 1,
    failed: each ? failed : Math.min(failed, 1),
    settled: !found.includes("missing") && !found.includes("conflict"),
    notApplicable: false,
  };
}

/** @param {Figure} a @param {Figure} b */
function worstFigureFirst(a, b) {
  const [first, second] = [a, b].map(({ limit, digits }) => ({
    passes: Number(holds(limit, exact(digits))),
    gap: margin(limit, exact(digits)) ?? 0n,
  }));
  return first.passes - second.passes || ascending(first.gap, second.gap);
}

/** By the samples, by one value that stands for their mean, or by the worse of the two. @param {Item} item @param {Value[]} given */
export function judgePoints(item, given) {
  const stated = given.filter(({ point }) => standsForMean(item, point));
  const samples = given.filter((value) => !stated.includes(value));
  const sampled = judgeMeasured(item, samples);
  if (!stated.length) return sampled;
  const mean = read(item, oneForTheMean(item), stated);
  // No sample is asked for now. One that was taken stays, so that its conflict or its doubt holds the item back.
  const taken = sampled.points.filter((found) => samples.some(({ point }) => point === found.point.point));
  const { label, limit } = mean.point;
  const figures = mean.value === null ? [] : [{ label, digits: mean.digits, unit: item.unit, limit, stated: true }];
  return conclude(item, [...taken, against(mean)], [...sampled.figures, ...figures].sort(worstFigureFirst));
}

/** @param {Item} item @param {PointResult} poured @returns {Figure[]} */
function filling({ points: [{ design, limit }] }, { value }) {
  if (value === null || !design || !exact(design) || limit?.above === undefined) return [];
  const least = { above: plain((exact(limit.above) * ONE) / exact(design)) };
  const digits = shown((value * ONE) / exact(design), least, 3, value > exact(limit.above));
  return [{ label: { zh: "充盈系数", en: "filling coefficient" }, digits, unit: "1", limit: least }];
}

/** @param {Item} item @param {Value[]} given */
function judgeMeasured(item, given) {
  const reads = readPoints(item, given);
  const values = reads.flatMap(({ value }) => value ?? []);
  const [whole, total, { limit }] = [values.length === reads.length, sum(values), item.points[0]];
  /** @param {Words} label @param {bigint} figure @param {number} places @param {(bound: bigint) => bigint} over */
  const jointly = (label, figure, places, over) => {
    const digits = shown(figure, limit, places, within(limit, over));
    const points = reads.map((result) => against(result, exact(digits), over));
    return conclude(item, points, [{ label, digits, unit: item.unit, limit }]);
  };
  if (item.judged === "distance") {
    const square = sum(values.map((value) => value * value));
    /** @param {bigint} bound */
    const over = (bound) => square - bound * bound;
    if (whole) return jointly({ zh: "偏位", en: "distance" }, root(square), 1, over);
    // One offset can be past the limit alone, whatever the other turns out to be.
    if (!within(limit, over)) return jointly({ zh: "偏位至少", en: "distance of at least" }, root(square), 1, over);
  }
  if (whole && item.judged === "sum") return jointly({ zh: "合计", en: "total" }, total, 3, (bound) => total - bound);
  if (whole && item.judged === "mean") {
    const [count, places] = [BigInt(reads.length), item.unit === "1" ? 3 : 2];
    return jointly({ zh: "平均值", en: "mean" }, total / count, places, (bound) => total - bound * count);
  }
  if (["distance", "sum", "mean"].includes(item.judged)) return conclude(item, reads);
  const points = reads.map((result) => against(result));
  return conclude(item, points, item.judged === "filling" ? filling(item, points[0]) : []);
}
