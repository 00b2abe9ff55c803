// Checklist + values → score and verdicts. It knows no standard: every figure comes in the checklist.

import { exact, ONE, plain, rounded, sum } from "./decimal.js";
import { judgePoints } from "./points.js";
import { judgeCubes } from "./strength.js";

/** @param {ItemResult} result */
export const counts = (result) => result.item.scored && !result.notApplicable;

/** @param {ItemResult} result */
const pastExtreme = (result) => result.points.some(({ flags }) => flags.includes("past_extreme"));

/**
 * The score, were every missing or conflicting point to pass, as [scaled figure, divisor].
 * @param {ItemResult[]} results @param {bigint} deduction @param {bigint} passingWeight
 * @returns {[bigint, bigint] | null}
 */
function bestScore(results, deduction, passingWeight) {
  const counted = results.filter(counts);
  const weight = sum(counted.map(({ item }) => exact(item.weight))) + passingWeight;
  if (!weight) return null;
  const shares = counted.reduce((product, { judged }) => product * BigInt(judged), 1n);
  const lost = sum(
    counted.map(({ item, failed, judged }) => (exact(item.weight) * BigInt(failed) * shares) / BigInt(judged)),
  );
  const divisor = weight * shares;
  const score = 100n * ONE * (divisor - lost) - deduction * divisor;
  return [score < 0n ? 0n : score, divisor];
}

/** @param {ItemResult[]} results @param {Checklist["grading"]} grading @returns {Outcome} */
function grade(results, grading, deduction = 0n, passingWeight = 0n) {
  const score = bestScore(results, deduction, passingWeight);
  const counted = results.filter(counts);
  const short = counted.some((result) => {
    const needed = result.item.key_item ? grading.key_item_rate : grading.other_item_rate;
    const passing = 100n * ONE * BigInt(result.judged - result.failed);
    return pastExtreme(result) || (needed !== null && passing < exact(needed) * BigInt(result.judged));
  });
  const whole = counted.every(({ settled }) => settled);
  /** @type {Verdict} */
  let verdict = whole && score ? "pass" : "incomplete";
  if (results.some(({ status }) => status === "conflict")) verdict = "conflict";
  if (short || (score && grading.score !== null && score[0] < exact(grading.score) * score[1])) verdict = "fail";
  const failedPoints = results
    .filter(({ notApplicable }) => !notApplicable)
    .flatMap(({ item, points }) =>
      points.filter(({ status }) => status === "fail").map(({ point }) => `${item.key}/${point.point}`),
    );
  return { verdict, failedPoints, concedable: verdict === "fail" && whole && !counted.some(pastExtreme) };
}

/** @param {Item} item @param {Value[]} values @param {Batch | null} batch */
export function judge(item, values, batch = null) {
  const given = values.filter((value) => value.item === item.key);
  return item.strength ? judgeCubes(item, item.strength, given, batch) : judgePoints(item, given);
}

/**
 * @param {Checklist} checklist @param {Value[]} values
 * @param {{notApplicable?: string[], deduction?: bigint, batch?: Batch | null}} marks
 * @returns {Assessment}
 */
export function assess(checklist, values, { notApplicable = [], deduction = 0n, batch = null } = {}) {
  /** @type {ItemResult[]} */
  const items = checklist.items.map((item) => {
    const result = judge(item, values, batch);
    if (item.key_item || !notApplicable.includes(item.key)) return result;
    const points = result.points.filter((point) => point.value !== null || point.values.length);
    return { ...result, points, status: "pass", judged: 1, failed: 0, settled: true, notApplicable: true };
  });
  const fields = checklist.fields.map((field) => judge(field, values));
  const graded = [...items, ...fields.filter(({ status }) => status === "conflict")];
  const stages = Object.fromEntries(
    checklist.stages.map(({ key }) => {
      if (key === "final") return [key, grade(graded, checklist.grading, deduction)];
      const elsewhere = sum(items.filter(({ item }) => item.stage !== key).map(({ item }) => exact(item.weight)));
      return [
        key,
        grade(
          graded.filter(({ item }) => item.stage === key),
          checklist.grading,
          0n,
          elsewhere,
        ),
      ];
    }),
  );
  const best = items.filter(counts).every(({ settled }) => settled) ? bestScore(items, deduction, 0n) : null;
  const score = best && plain(rounded(best[0], best[1], 1));
  return { items, fields, stages, score: score === null || score.includes(".") ? score : `${score}.0` };
}
