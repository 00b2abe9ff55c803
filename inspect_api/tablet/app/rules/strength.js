// Concrete strength: cubes make groups, and the groups pass or fail together.

import { ascending, exact, fixed, holds, margin, ONE, plain, root, rounded, sum } from "./decimal.js";
import { blank, conclude, judgedPoint, readPoints, rowName } from "./points.js";
import { alphabetical } from "./text.js";

/** @param {Point} point @param {PointResult[]} cubes @param {Strength} strength @returns {PointResult} */
function group(point, cubes, strength) {
  const values = cubes.flatMap((cube) => cube.value ?? cube.values);
  const flags = [...new Set(cubes.flatMap((cube) => cube.flags))];
  const result = { ...blank(point), values, flags, cubes };
  if (cubes.some(({ status }) => status === "conflict")) return { ...result, status: "conflict" };
  if (values.length < 3) return result;
  const [low, median, high] = [...values].sort(ascending);
  const strays = [median - low, high - median].filter((gap) => gap * ONE > median * exact(strength.outlier_share));
  if (strays.length === 2) return { ...result, flags: [...flags, "void_group"] };
  const value = rounded((strays.length ? median * 3n : sum(values)) * exact(strength.size_factor), 3n * ONE, 1);
  const noted = strays.length ? [...flags, "median_taken"] : flags;
  const status = flags.length || point.needs.length ? "missing" : "pass";
  return { ...result, value, digits: fixed(value, 1), flags: noted, status };
}

/** @param {Item} item @param {PointResult[]} reads @param {Strength} strength @param {string} pile its name, in a batch */
function groupsOf(item, reads, strength, pile = "") {
  /** @param {PointResult} cube */
  const keyOf = (cube) => judgedPoint(item, cube.point.point);
  return [...new Set(reads.map(keyOf))].map((key) => {
    const label = { zh: `${pile} 第${rowName(key)}组`.trim(), en: `${pile} group ${rowName(key)}`.trim() };
    const point = { ...reads[0].point, point: pile ? `${pile}:${key}` : key, label, limit: null };
    return group(
      point,
      reads.filter((cube) => keyOf(cube) === key),
      strength,
    );
  });
}

/** @param {number} groups @param {Strength} strength */
const ruleFor = (groups, { rules }) => rules.filter((rule) => rule.from_groups <= Math.max(groups, 1)).reverse()[0];

/** @param {bigint[]} values @param {Bounds} limit @returns {Figure} */
const weakest = (values, limit) => ({
  label: { zh: "最小值", en: "lowest" },
  digits: fixed([...values].sort(ascending)[0], 1),
  unit: "MPa",
  limit,
});

/** @param {bigint[]} values @param {StrengthRule} rule @param {boolean} legacy */
function deviationOf(values, rule, legacy) {
  const [count, total] = [BigInt(values.length), sum(values)];
  const found = root(sum(values.map((value) => (count * value - total) ** 2n)) / (count * count * (count - 1n)));
  return [legacy ? found : rounded(found, 1n, 2), exact(rule.spread_at_least)].sort(ascending)[1];
}

/** Version 1 compared the unrounded mean, and showed as many places as that took. @param {bigint[]} values @param {bigint} required */
function legacyPlaces(values, required) {
  const [count, total] = [BigInt(values.length), sum(values)];
  const passes = total >= required * count;
  let places = 2;
  while (places < 38 && rounded(total, count, places) >= rounded(required, 1n, places) !== passes) places += 1;
  return places;
}

/** The mean and the lowest; and the standard deviation, where the rule uses it. @param {bigint[]} values @param {Strength} strength @returns {Figure[]} */
function judgeGroups(values, strength) {
  const [rule, { legacy }] = [ruleFor(values.length, strength), strength];
  const factor = exact(rule.spread_factor);
  const deviation = factor ? deviationOf(values, rule, legacy) : 0n;
  const required = exact(rule.mean_at_least) + (factor * deviation) / ONE;
  const places = legacy ? legacyPlaces(values, required) : 1;
  const mean = {
    label: { zh: "平均值", en: "mean" },
    digits: fixed(rounded(sum(values), BigInt(values.length), places), places),
    unit: "MPa",
    limit: { at_least: plain(legacy ? rounded(required, 1n, places) : required) },
  };
  const digits = fixed(rounded(deviation, 1n, legacy ? 3 : 2), legacy ? 3 : 2);
  const spread = { label: { zh: "标准差", en: "standard deviation" }, digits, unit: "MPa", limit: null };
  return [mean, weakest(values, { at_least: rule.lowest_at_least }), ...(factor ? [spread] : [])];
}

/** @param {Figure[]} figures */
const allHold = (figures) => figures.every(({ limit, digits }) => holds(limit, exact(digits)));

/**
 * What can be judged of the valid groups so far. Those to come may lift the mean, but never the lowest.
 * @param {bigint[]} values @param {number} counted @param {Bounds} lowest @param {Strength} strength
 */
function figuresOf(values, counted, lowest, strength) {
  const soFar = values.length ? [weakest(values, lowest)] : [];
  if (values.length < strength.groups_needed) return strength.legacy || allHold(soFar) ? [] : soFar;
  const figures = judgeGroups(values, strength);
  // Enough groups that fail go on failing until a further one is whole.
  return values.length === counted || !(strength.legacy || allHold(figures)) ? figures : soFar;
}

/** @param {Item} item @param {string[]} flags */
const lackingBatch = (item, flags = []) => ({
  ...blank({ ...item.points[0], point: "batch", label: { zh: "验收批", en: "batch" } }),
  flags,
});

/** @param {Item} item @param {number} count */
function lackingOwn(item, count) {
  const label = { zh: `本桩自己的 ${count} 组有效试件`, en: `${count} valid groups of its own` };
  return blank({ ...item.points[0], point: "own", label });
}

/** @param {Item} item @param {Strength} strength @param {Batch} batch @param {PointResult[]} own @param {number} valid */
function lacksInBatch(item, strength, batch, own, valid) {
  if (!batch.inDate) return [lackingBatch(item, ["batch_outdated"])];
  if (own.filter(({ value }) => value !== null).length < strength.own_groups)
    return [lackingOwn(item, strength.own_groups)];
  return valid < strength.groups_needed ? [lackingBatch(item)] : [];
}

/** @param {PointResult} result */
const begun = (result) => result.values.length > 0 || result.flags.length > 0;

/** @param {Item} item @param {Strength} strength @param {Batch} batch */
const pooled = (item, strength, { cubes }) =>
  [...cubes]
    .sort(([a], [b]) => alphabetical(a, b))
    .flatMap(([pile, values]) => groupsOf(item, readPoints(item, values), strength, pile).filter(begun));

/** @param {PointResult} found @param {Bounds} limit @param {boolean} failed @returns {PointResult} */
const heldTo = (found, limit, failed) => ({
  ...found,
  point: { ...found.point, limit },
  margin: margin(limit, found.value ?? 0n),
  status: failed ? "fail" : found.status,
});

/** @param {Item} item @param {Strength} strength @param {Value[]} given @param {Batch | null} batch @returns {ItemResult} */
export function judgeCubes(item, strength, given, batch) {
  const slots = readPoints(item, given);
  if (batch && !batch.inDate && strength.legacy)
    return { ...conclude(item, [lackingBatch(item, ["batch_outdated"])]), slots };
  const own = groupsOf(item, slots, strength);
  const groups = batch ? pooled(item, strength, batch) : own;
  const voids = groups.filter(({ flags }) => flags.join() === "void_group");
  const counted = groups.filter((found) => begun(found) && !voids.includes(found));
  // A group that is only begun must not bring on the lower limit of a larger batch.
  const whole = counted.filter(({ status }) => strength.legacy || status === "pass");
  const lowest = { at_least: ruleFor(whole.length, strength).lowest_at_least };
  // An implausible group counts only if it is too weak: it cannot lend its strength to the others.
  const valid = counted.filter(({ value, status }) => value !== null && (status === "pass" || !holds(lowest, value)));
  const values = valid.flatMap(({ value }) => value ?? []);
  const figures = figuresOf(values, counted.length, lowest, strength);
  const lacking = batch ? lacksInBatch(item, strength, batch, own, valid.length) : [];
  if (!figures.length) return { ...conclude(item, [...groups, ...lacking]), slots };
  const enough = valid.length >= strength.groups_needed;
  const listed = enough ? counted : groups.filter((found) => !voids.includes(found));
  const held = listed.map((found) => (valid.includes(found) ? heldTo(found, lowest, !allHold(figures)) : found));
  if (!enough && !batch && !held.some(({ status }) => status === "missing"))
    lacking.push(lackingOwn(item, strength.groups_needed));
  const result = conclude(item, [...held, ...lacking], figures);
  return { ...result, points: [...result.points, ...voids], slots };
}
