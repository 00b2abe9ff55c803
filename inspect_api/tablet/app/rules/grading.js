// From judged items and findings to a score and a verdict.

import { exact, ONE, sum } from "./decimal.js";

/** @param {ItemResult} result */
export const counts = (result) => result.item.scored && !result.notApplicable;

/** @param {ItemResult} result */
export const pastExtreme = (result) => result.points.some(({ flags }) => flags.includes("past_extreme"));

/** Fatal or grave. @param {{grade: Grade}} finding */
export const isSerious = ({ grade }) => grade !== "notice";

/** A value that would pass, and waits for an engineer to confirm it. No cube is that strong. @param {Item} item @param {PointResult} found */
export const isOutlier = (item, { status, flags, point }) =>
  !item.strength && status === "missing" && flags.includes("implausible") && !point.needs.length;

/**
 * The score, were every missing or conflicting point to pass, as [scaled figure, divisor].
 * @param {ItemResult[]} results @param {bigint} deduction @param {bigint} passingWeight
 * @returns {[bigint, bigint] | null}
 */
export function bestScore(results, deduction, passingWeight) {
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

/** @param {ItemResult} result @param {Checklist["grading"]} grading */
export function failsThePile(result, grading) {
  const needed = result.item.key_item ? grading.key_item_rate : grading.other_item_rate;
  const passing = 100n * ONE * BigInt(result.judged - result.failed);
  const tooFew = needed !== null && passing < exact(needed) * BigInt(result.judged);
  return counts(result) && (pastExtreme(result) || tooFew);
}

/** @param {ItemResult} result */
export const failedSlots = ({ item, points }) =>
  points.filter(({ status }) => status === "fail").map(({ point }) => `${item.key}/${point.point}`);

/** @param {ItemResult} result */
const lacksOnlyConfirming = ({ item, points }) =>
  points.every((found) => found.status !== "missing" || isOutlier(item, found));

/** @param {Checklist} checklist @param {ItemResult[]} results @param {Finding[]} findings @returns {Outcome} */
export function grade({ grading, legacy }, results, findings, deduction = 0n, passingWeight = 0n) {
  const score = bestScore(results, deduction, passingWeight);
  const serious = findings.filter(isSerious);
  const short =
    serious.some((finding) => finding.grade === "fatal") ||
    results.some((result) => failsThePile(result, grading)) ||
    (score !== null && grading.score !== null && score[0] < exact(grading.score) * score[1]);
  const disputed = results.some(({ status }) => status === "conflict");
  const unsettled = results.filter(({ settled, item }) => !settled && (item.scored || item.required));
  /** @type {Verdict} */
  let verdict = score && !unsettled.length ? "pass" : "incomplete";
  if (disputed) verdict = "conflict";
  if (short) verdict = "fail";
  const acceptable = verdict === "pass" && !serious.length;
  // A concession may take an outlier as true, but nothing that is missing or disputed.
  const wantsOnlyConceding = legacy
    ? short && !unsettled.length
    : !acceptable && !disputed && unsettled.every(lacksOnlyConfirming);
  const failed = results.filter((result) => result.failed).flatMap(failedSlots);
  return {
    verdict,
    acceptable,
    grave: serious.length > 0,
    concedable: wantsOnlyConceding && !results.filter(counts).some(pastExtreme),
    failedPoints: [...new Set([...failed, ...serious.flatMap(({ slots }) => slots)])],
  };
}
