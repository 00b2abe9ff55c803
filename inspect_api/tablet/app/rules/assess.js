// Checklist + values → score, findings and verdicts. It knows no standard: every figure comes in the checklist.

import { exact, fixed, rounded, sum } from "./decimal.js";
import { find } from "./findings.js";
import { bestScore, counts, grade } from "./grading.js";
import { judgePoints } from "./points.js";
import { judgeCubes } from "./strength.js";

/** @param {Item} item @param {Value[]} values @param {Batch | null} batch */
export function judge(item, values, batch = null) {
  const given = values.filter((value) => value.item === item.key);
  return item.strength ? judgeCubes(item, item.strength, given, batch) : judgePoints(item, given);
}

/** As not applicable. A mark never covers a failure, nor a conflict, which may hide one. @param {ItemResult} result @param {Checklist} checklist */
export const mayBeMarked = ({ item, points }, { legacy }) =>
  item.markable && (legacy || !points.some(({ status }) => status === "fail" || status === "conflict"));

/** What was measured stays in sight, though it no longer counts. @param {ItemResult} result @returns {ItemResult} */
function marked(result) {
  const points = result.points.filter((point) => point.value !== null || point.values.length);
  return { ...result, points, figures: [], status: "pass", judged: 1, failed: 0, settled: true, notApplicable: true };
}

/**
 * @param {Checklist} checklist @param {Value[]} given
 * @param {{notApplicable?: string[], deduction?: bigint, batch?: Batch | null}} marks
 * @returns {Assessment}
 */
export function assess(checklist, given, { notApplicable = [], deduction = 0n, batch = null } = {}) {
  const values = checklist.legacy ? given.map((value) => ({ ...value, confirmed: false })) : given;
  const items = checklist.items
    .map((item) => judge(item, values, batch))
    .map((result) =>
      notApplicable.includes(result.item.key) && mayBeMarked(result, checklist) ? marked(result) : result,
    );
  const fields = checklist.fields.map((field) => judge(field, values));
  const findings = find(checklist, [...items, ...fields]);
  const graded = [...items, ...fields.filter(({ status }) => status === "conflict")];
  /** As the pile, with other stages' items passing at full weight. @param {string} key */
  const holdPoint = (key) => {
    const elsewhere = sum(items.filter(({ item }) => item.stage !== key).map(({ item }) => exact(item.weight)));
    const own = graded.filter(({ item }) => item.stage === key);
    const raised = findings.filter(({ stage }) => stage === key);
    return grade(checklist, own, raised, 0n, elsewhere);
  };
  const stages = Object.fromEntries(
    checklist.stages.map(({ key }) => [
      key,
      key === "final" ? grade(checklist, graded, findings, deduction) : holdPoint(key),
    ]),
  );
  const best = items.filter(counts).every(({ settled }) => settled) ? bestScore(items, deduction, 0n) : null;
  return { items, fields, findings, stages, score: best && fixed(rounded(best[0], best[1], 1), 1) };
}
