// Concrete strength: cubes make groups, and the groups pass or fail together.

import { ascending, exact, ONE, rounded, sum } from "./decimal.js";
import { blank, conclude, readPoints, rowName } from "./points.js";

/** @param {Point} point @param {PointResult[]} cubes @param {Strength} strength @returns {PointResult} */
function group(point, cubes, strength) {
  const values = cubes.flatMap((cube) => cube.value ?? cube.values);
  const flags = [...new Set(cubes.flatMap((cube) => cube.flags))];
  const result = { ...blank(point), values, flags };
  if (cubes.some(({ status }) => status === "conflict")) return { ...result, status: "conflict" };
  if (values.length < 3) return result;
  const [low, median, high] = [...values].sort(ascending);
  const strays = [median - low, high - median].filter((gap) => gap * ONE > median * exact(strength.outlier_share));
  if (strays.length === 2) return { ...result, flags: [...flags, "void_group"] };
  const value = rounded((strays.length ? median * 3n : sum(values)) * exact(strength.size_factor), 3n * ONE, 1);
  const noted = strays.length ? [...flags, "median_taken"] : flags;
  return { ...result, value, flags: noted, status: flags.length ? "missing" : "pass" };
}

/** @param {PointResult[]} reads @param {Strength} strength @param {string} pile its name, in a batch */
function groupsOf(reads, strength, pile = "") {
  /** @param {PointResult} cube */
  const keyOf = (cube) => cube.point.point.replace(/\..$/, "");
  return [...new Set(reads.map(keyOf))].map((key) => {
    const label = { zh: `${pile} 第${rowName(key)}组`.trim(), en: `${pile} group ${rowName(key)}`.trim() };
    const point = { ...reads[0].point, point: pile ? `${pile}:${key}` : key, label };
    return group(
      point,
      reads.filter((cube) => keyOf(cube) === key),
      strength,
    );
  });
}

/** mean ≥ base + factor × S, compared in squares so that no root is taken. @param {bigint[]} values @param {StrengthRule} rule */
function meanHolds(values, rule) {
  const count = BigInt(values.length);
  const total = sum(values);
  const spare = total - count * exact(rule.mean_at_least);
  const factor = exact(rule.spread_factor);
  if (spare < 0n || !factor) return spare >= 0n;
  const scatter = sum(values.map((value) => (count * value - total) ** 2n));
  const overFloor = spare * ONE >= count * factor * exact(rule.spread_at_least);
  return overFloor && (spare * ONE) ** 2n * (count - 1n) >= factor ** 2n * scatter;
}

/** @param {PointResult} result */
const begun = (result) => result.values.length > 0 || result.flags.length > 0;

/** @param {Item} item @param {Strength} strength @param {Value[]} given @param {Batch | null} batch @returns {ItemResult} */
export function judgeCubes(item, strength, given, batch) {
  const slots = readPoints(item, given);
  const lacking = blank({ ...item.points[0], point: "batch", label: { zh: "验收批", en: "batch" } });
  if (batch && !batch.inDate) return { ...conclude(item, [{ ...lacking, flags: ["batch_outdated"] }]), slots };
  const groups = batch
    ? Object.entries(batch.cubes).flatMap(([pile, cubes]) =>
        groupsOf(readPoints(item, cubes), strength, pile).filter(begun),
      )
    : groupsOf(slots, strength);
  const voids = groups.filter(({ flags }) => flags.join() === "void_group");
  const counted = groups.filter((result) => begun(result) && !voids.includes(result));
  const rule = strength.rules.filter(({ from_groups }) => from_groups <= Math.max(counted.length, 1)).reverse()[0];
  /** @param {PointResult} result */
  const weak = ({ value }) => value !== null && value < exact(rule.lowest_at_least);
  const valid = counted.filter((result) => result.status === "pass" || weak(result));
  if (valid.length < strength.groups_needed) return { ...conclude(item, batch ? [...groups, lacking] : groups), slots };
  const values = valid.flatMap(({ value }) => value ?? []);
  // The groups still to come may lift the mean, but not the lowest.
  const failed = valid.some(weak) || (valid.length === counted.length && !meanHolds(values, rule));
  /** @type {PointResult[]} */
  const judged = counted.map((result) => (failed && valid.includes(result) ? { ...result, status: "fail" } : result));
  return { ...conclude(item, judged, sum(values) / BigInt(values.length)), points: [...judged, ...voids], slots };
}
