// Shows findings: what is wrong, and what to do now.

import { badge, h } from "../dom.js";
import { isSerious } from "../rules/grading.js";
import { findingsAt, isAcknowledged } from "../rules/notices.js";
import { cite, nameOf, say, t } from "../words.js";

/** @param {Grade} grade */
const toneOf = (grade) => (grade === "notice" ? "warn" : grade);

/** @param {Finding} finding @param {import("../dom.js").Child} [foot] */
export const findingBlock = ({ code, grade, message, remedy, clause }, foot) =>
  h("div", { class: `finding ${toneOf(grade)}`, "data-code": code }, [
    h("p", {}, badge(toneOf(grade), nameOf(grade)), " ", h("b", {}, say(message))),
    h("p", {}, say(remedy), clause && h("small", {}, ` ${cite(clause)}`)),
    foot,
  ]);

/** @param {Finding} finding @param {string} [aside] */
const quietLine = ({ code, message, remedy }, aside = say(remedy)) =>
  h("p", { class: "quiet", "data-code": code }, `${say(message)} ${aside}`);

/** @param {PileState} state @param {Finding} finding */
const signedFor = (state, finding) =>
  isAcknowledged(state, finding) ? t("监理已知悉。", "An engineer has signed for it.") : undefined;

/** Those that are fatal or grave, at whichever hold point. @param {PileState} state */
export const seriousFindings = (state) =>
  state.assessment.findings.filter(isSerious).map((finding) => {
    const signed = signedFor(state, finding);
    return findingBlock(finding, signed && h("p", {}, h("b", {}, signed)));
  });

/** One that is routine, or that an engineer has signed for, is told quietly. @param {PileState} state @param {string} stage */
export function stageNotices(state, stage) {
  const notices = findingsAt(state, stage).filter((finding) => !isSerious(finding));
  const quiet = notices.filter((finding) => finding.routine || signedFor(state, finding));
  return [
    ...notices.filter((finding) => !quiet.includes(finding)).map((finding) => findingBlock(finding)),
    ...quiet.map((finding) => quietLine(finding, signedFor(state, finding))),
  ];
}

/**
 * For a signer, who ticks each that is fatal or grave, and each failure that was cleared.
 * @param {Finding[]} findings @param {boolean} ticking whether anything but a rejection can be signed
 */
export function findingsToSign(findings, ticking) {
  /** @type {HTMLInputElement[]} */
  const boxes = [];
  const blocks = findings.map((finding) => {
    if (!isSerious(finding) && finding.routine) return quietLine(finding);
    if (!ticking || !(finding.cleared || isSerious(finding))) return findingBlock(finding);
    const box = h("input", { type: "checkbox" });
    const words = finding.cleared
      ? t("我已核实并同意", "I have checked this, and agree")
      : t("我已知悉", "I acknowledge this");
    boxes.push(box);
    return findingBlock(finding, h("label", { class: "check" }, box, words));
  });
  return { blocks, boxes };
}

/** Also points at the first that is missing, which may be far above the button. @param {HTMLInputElement[]} boxes */
export function demandTicks(boxes) {
  const words = t("请逐一勾选上方的问题和改动过的不合格读数。", "Tick each finding and each changed failure above.");
  for (const box of boxes) box.setCustomValidity(box.checked ? "" : words);
  if (!boxes.every((box) => box.reportValidity())) throw new Error(words);
}

/** The worst grade of the fatal and grave findings that rest on such a slot. @param {Assessment} assessment @param {(slot: string) => boolean} isMeant */
export const gradeAt = ({ findings }, isMeant) =>
  findings.find((finding) => isSerious(finding) && finding.slots.some(isMeant))?.grade;
