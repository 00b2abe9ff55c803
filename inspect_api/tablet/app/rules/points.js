// Judges one item. The twin of the server's evaluator, held to the same cases; the server's verdict is final.

import { ascending, convert, exact, holds, ONE, root, sum, within } from "./decimal.js";

/** @param {Item} item */
export const isWorded = (item) => item.unit === "text" || item.unit === "time";

/** A third load is keyed `3-x7k2`, so that two tablets never collide. @param {string} key */
export const rowName = (key) => key.replace(/^.*\./, "").replace(/^([0-9]+)-[0-9a-z]{4,}$/, "$1");

/** @param {string} a @param {string} b */
export function rowOrder(a, b) {
  const [first, second] = [a, b].map((key) => Number(key.replace(/^.*\./, "").match(/^[0-9]{1,9}/)?.[0] ?? 1e9));
  return first - second || (a < b ? -1 : a > b ? 1 : 0);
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
export const blank = (point) => ({ point, status: "missing", value: null, values: [], words: [], flags: [] });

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
  if (!holds(point.plausible, values[0])) return { ...blank(point), value: values[0], flags: ["implausible"] };
  return { ...blank(point), value: values[0], status: point.needs.length ? "missing" : "pass" };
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

/** A failure stands even if the value is implausible. @param {PointResult} result @param {(bound: bigint) => bigint} over @returns {PointResult} */
function against(result, over) {
  if (result.value === null) return result;
  const { limit, advised, extreme } = result.point;
  const fails = !within(limit, over);
  const flags = [...result.flags, ...(!fails && !within(advised, over) ? ["not_advised"] : [])];
  if (!within(extreme, over)) return { ...result, status: "fail", flags: [...flags, "past_extreme"] };
  return { ...result, flags, status: fails ? "fail" : result.status };
}

/** @param {Item} item @param {PointResult[]} points @param {bigint | null} figure @returns {ItemResult} */
export function conclude(item, points, figure = null) {
  const found = points.map(({ status }) => status);
  const failed = found.filter((status) => status === "fail").length;
  const each = item.judged === "each" || item.judged === "recorded";
  return {
    item,
    points,
    figure,
    slots: points,
    status: /** @type {const} */ (["conflict", "fail", "missing"]).find((status) => found.includes(status)) ?? "pass",
    judged: each ? points.length : 1,
    failed: each ? failed : Math.min(failed, 1),
    settled: !found.includes("missing") && !found.includes("conflict"),
    notApplicable: false,
  };
}

/** With one value for the mean, the figure is still the samples' own. @param {Item} item @param {Value[]} given */
export function judgePoints(item, given) {
  const stated = given.filter(({ point }) => standsForMean(item, point));
  const samples = given.filter((value) => !stated.includes(value));
  const sampled = judgeMeasured(item, samples);
  if (!stated.length) return sampled;
  const mean = read(item, oneForTheMean(item), stated);
  // No sample is asked for now. One that was taken stays, so that its conflict or its doubt holds the item back.
  const taken = sampled.points.filter((found) => samples.some(({ point }) => point === found.point.point));
  return conclude(item, [...taken, against(mean, (bound) => (mean.value ?? 0n) - bound)], sampled.figure);
}

/** @param {Item} item @param {Value[]} given */
function judgeMeasured(item, given) {
  const reads = readPoints(item, given);
  const values = reads.flatMap(({ value }) => value ?? []);
  const whole = values.length === reads.length;
  /** @param {(bound: bigint) => bigint} over @param {bigint} figure */
  const jointly = (over, figure) =>
    conclude(
      item,
      reads.map((result) => against(result, over)),
      figure,
    );
  if (item.judged === "mean" || item.judged === "sum") {
    const count = item.judged === "mean" ? BigInt(reads.length) : 1n;
    return whole ? jointly((bound) => sum(values) - bound * count, sum(values) / count) : conclude(item, reads);
  }
  if (item.judged === "distance") {
    const square = sum(values.map((value) => value * value));
    /** @param {bigint} bound */
    const over = (bound) => square - bound * bound;
    // One offset can be past the limit alone, whatever the other turns out to be.
    return whole || !within(item.points[0].limit, over) ? jointly(over, root(square)) : conclude(item, reads);
  }
  const { design } = item.points[0];
  const filling = item.judged === "filling" && whole && design ? (values[0] * ONE) / exact(design) : null;
  return conclude(
    item,
    reads.map((result) => against(result, (bound) => (result.value ?? 0n) - bound)),
    filling,
  );
}
