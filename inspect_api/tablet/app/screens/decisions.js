// What only an engineer may say of an item: that an outlier is true, or that the item does not apply.

import { button, h } from "../dom.js";
import { mayBeMarked } from "../rules/assess.js";
import { isOutlier } from "../rules/grading.js";
import { inForce } from "../rules/merge.js";
import { session } from "../session.js";
import { say, t, written } from "../words.js";
import { askWords } from "./notes.js";

/** Version 1 of the data confirms no outlier, and would let a mark cover a failure. @param {PileState} state */
const mayDecide = ({ checklist }) => session.person?.role === "engineer" && !checklist.legacy;

/** The engineer enters the same value again, in its place. @param {PileState} state @param {Entry[]} live one slot's @param {() => void} done */
export function confirmButton(state, live, done) {
  if (!live.length || !mayDecide(state)) return null;
  const [{ pile, item, point, value, unit }, { items, fields }] = [live[0], state.assessment];
  const result = [...items, ...fields].find((each) => each.item.key === item);
  if (!result?.slots.some((found) => found.point.point === point && isOutlier(result.item, found))) return null;
  const label = t(`确认 ${written(value, unit)} 属实`, `Confirm that ${written(value, unit)} is true`);
  const again = { kind: "reading", pile, item, point, value, unit, reason: "resolution" };
  /** @param {string} comment */
  const draft = (comment) => ({ ...again, replaces: live.map(({ id }) => id), comment });
  return button(label, () => askWords(label, t("原因", "Why it is so"), draft, done), { id: "confirm" });
}

/** An item's mark with its reason, and the button that makes or lifts one. @param {PileState} state @param {ItemResult} result */
export function markOf(state, result) {
  const { key, label } = result.item;
  const marks = inForce(state.live, "not_applicable").filter(({ item }) => item === key);
  const mark = { kind: "not_applicable", pile: state.pile.id, item: key };
  const change = marks.length ? { ...mark, reason: "void", replaces: marks.map(({ id }) => id) } : mark;
  const words = marks.length ? t("取消“不适用”", "It does apply") : t("标为不适用", "Mark not applicable");
  const ask = () => askWords(`${words} · ${say(label)}`, t("原因", "Why"), (comment) => ({ ...change, comment }));
  const offered = mayDecide(state) && (marks.length > 0 || mayBeMarked(result, state.checklist));
  return [
    ...marks.map((each) => h("p", { class: "about" }, markWords(state, each))),
    offered && h("p", {}, button(words, ask, { id: `mark/${key}` })),
  ];
}

/** @param {PileState} state @param {Entry} mark */
export function markWords({ assessment }, { item, author, comment }) {
  const result = assessment.items.find((each) => each.item.key === item);
  const name = result ? say(result.item.label) : item;
  const words = t(
    `${author} 将“${name}”标为不适用：${comment}`,
    `${author} marked “${name}” not applicable: ${comment}`,
  );
  return result?.notApplicable ? words : words + t("（此标记不生效）", " (The mark has no effect.)");
}
