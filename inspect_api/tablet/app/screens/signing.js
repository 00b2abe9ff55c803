// Reviewing a hold point or the whole pile, and signing exactly what was shown.

import { badge, fill, form, h, labelled, notice, sheet, submitButton } from "../dom.js";
import { isRejection } from "../rules/derive.js";
import { isSerious } from "../rules/grading.js";
import { inForce } from "../rules/merge.js";
import { findingsAt, raisedBySigning } from "../rules/notices.js";
import { standsForMean } from "../rules/points.js";
import { save, session } from "../session.js";
import { people } from "../store/people.js";
import { statesOf } from "../store/piles.js";
import { nameOf, say, t } from "../words.js";
import { markWords } from "./decisions.js";
import { demandTicks, findingsToSign } from "./findings.js";
import { demandPin, pinInput } from "./people.js";
import { pileName } from "./piles.js";
import { blockerWords, figureWords, pointWords, slotName, standing, valueWords, verdictOf } from "./wording.js";

/** Each point's own, where they differ. @param {Item} item */
function limitsOf({ points }) {
  const limits = points.map(({ limit_text }) => say(limit_text));
  if (new Set(limits).size === 1) return limits[0];
  return points.map(({ label }, place) => `${say(label)} ${limits[place]}`).join(" · ");
}

/** Bulbs are listed from the bottom, so a bare list of values would mislead. @param {ItemResult} result @param {PointResult} found */
function labelledValue({ item, points }, found) {
  const value = valueWords(item, found) || "—";
  const named = points.length > 1 || standsForMean(item, found.point.point);
  return named && say(found.point.label) ? `${say(found.point.label)}${t("：", ": ")}${value}` : value;
}

/** Everything that the signature will cover. @param {PileState} state @param {Stage} stage */
function review(state, stage) {
  const { assessment, live } = state;
  const rows = [...assessment.items, ...assessment.fields]
    .filter(({ item }) => stage.key === "final" || item.stage === stage.key)
    .filter(
      (result) =>
        result.item.scored || result.item.required || result.slots.some((found) => standing(result, found) !== "empty"),
    )
    .map((result) =>
      h("tr", {}, [
        h(
          "th",
          { scope: "row" },
          say(result.item.label),
          h("br"),
          result.item.judged !== "recorded" && h("small", {}, limitsOf(result.item)),
        ),
        h(
          "td",
          {},
          [...result.points.map((found) => labelledValue(result, found)), figureWords(result)]
            .filter(Boolean)
            .map((words) => h("div", {}, words)),
        ),
        h(
          "td",
          {},
          result.notApplicable
            ? t("不适用", "Not applicable")
            : result.item.judged !== "recorded" && badge(result.status),
        ),
      ]),
    );
  /** @param {string} kind */
  const covered = (kind) => inForce(live, kind).filter(({ id }) => stage.evidence.includes(id));
  const others = [
    ...covered("not_applicable").map((mark) => markWords(state, mark)),
    ...covered("deduction").map(({ points, comment }) =>
      t(`减 ${points} 分：${comment}`, `${points} deducted: ${comment}`),
    ),
    ...covered("attachment").map(({ name }) => name),
  ];
  return [h("table", { class: "review" }, rows), others.map((words) => h("p", {}, words))];
}

/** What would keep a final acceptance from holding. Signing lifts a rejection of this stage only. @param {PileState} state @param {Stage} stage */
function obstacles({ blockers, live, stages }, stage) {
  if (stage.key !== "final") return null;
  const rejected = stages.filter(
    ({ key }) => key !== "final" && live.some((entry) => isRejection(entry) && entry.stage === key),
  );
  return [
    blockers.filter((code) => code !== "rejection").map((code) => notice(blockerWords(code), "warn")),
    rejected.map(({ label }) =>
      notice(
        t(
          `“${label.zh}”不予验收，须先重新签认该工序，成桩验收才生效。`,
          `“${label.en}” stands rejected. Final acceptance holds only once that hold point is signed again.`,
        ),
        "warn",
      ),
    ),
  ];
}

/** But for those that are ticked with a fatal or grave finding. @param {PileState} state @param {Stage} stage */
function failures({ assessment }, stage) {
  const told = assessment.findings.filter(isSerious).flatMap(({ slots }) => slots);
  const untold = stage.failedPoints.filter((slot) => !told.includes(slot));
  return assessment.items.flatMap((result) =>
    result.points
      .filter(({ point }) => untold.includes(`${result.item.key}/${point.point}`))
      .map((found) => ({
        box: h("input", { type: "checkbox" }),
        words: `${slotName(result.item, found.point)} ${valueWords(result.item, found)}: ${pointWords(result, found)}`,
      })),
  );
}

/** Stands for all that the signer must have seen. @param {PileState} state @param {string} key */
function shownAs(state, key) {
  const stage = state.stages.find((each) => each.key === key);
  const ticked = findingsAt(state, key).filter((finding) => finding.cleared || isSerious(finding));
  return [...(stage?.evidence ?? []), ...ticked.map((finding) => finding.key)].sort().join();
}

/** @param {Stage} stage @param {boolean} deciding */
function whyNotAccepted({ verdict, concedable, grave }, deciding) {
  if (concedable && deciding)
    return t(
      "不能按常规验收，只能让步接收或不予验收。",
      "It cannot be accepted in the ordinary way, only by concession.",
    );
  if (grave && verdict === "pass")
    return t(
      "有严重问题，须返工、变更设计或由监理工程师让步接收。",
      "It has a grave finding, which needs rework, a design revision or an engineer's concession.",
    );
  return deciding
    ? t("尚未合格，不能验收。", "It does not pass yet, so it cannot be accepted.")
    : t("尚未合格，不能签认。", "It does not pass yet, so it cannot be signed.");
}

/** @param {PileState} state @param {Stage} stage @param {"inspector" | "engineer"} role */
export async function openSigning(state, stage, role) {
  const deciding = role === "engineer";
  const signers = (await people()).filter(
    (person) => person.role === role && (deciding || person.name === session.name),
  );
  const { body, close } = sheet(`${pileName(state.pile)} · ${say(stage.label)}`);
  const decisions = [
    ...(stage.acceptable ? ["accept"] : []),
    ...(deciding && stage.concedable ? ["concession"] : []),
    ...(deciding ? ["reject"] : []),
  ];
  const findings = findingsAt(state, stage.key);
  const ticking = signers.length > 0 && decisions.some((decision) => decision !== "reject");
  const { blocks, boxes } = findingsToSign(findings, ticking);
  const ofSigner = h("div");
  const top = [h("p", {}, badge(verdictOf(stage))), ...blocks, ofSigner, obstacles(state, stage), review(state, stage)];
  const barred = !stage.acceptable && notice(whyNotAccepted(stage, deciding), "warn");
  if (!signers.length) {
    const none = deciding
      ? t(
          "本机还没有监理工程师登录。请点顶部的人员按钮添加。",
          "No engineer is signed in on this tablet. Add one with the name button at the top.",
        )
      : t("自检须由质检员签认，请先切换人员。", "An inspector signs the contractor's check. Switch to one first.");
    return fill(body, top, notice(none, "warn"));
  }
  if (!decisions.length) return fill(body, top, barred);
  const signer = h(
    "select",
    {},
    signers.map(({ name }) => h("option", { selected: name === session.name }, name)),
  );
  const bySigning = () =>
    (deciding ? raisedBySigning(state, stage, signers[signer.selectedIndex].name) : []).filter(
      (raised) => !findings.some(({ message }) => message.en === raised.message.en),
    );
  signer.onchange = () => fill(ofSigner, findingsToSign(bySigning(), false).blocks);
  signer.dispatchEvent(new Event("change"));
  const choices = decisions.map((decision) =>
    h("input", { type: "radio", name: "decision", value: decision, required: true, checked: decision === "accept" }),
  );
  const [comment, reference, pin, failed] = [
    h("input", { maxlength: 2000 }),
    h("input", { maxlength: 200 }),
    pinInput(),
    ticking ? failures(state, stage) : [],
  ];
  const rejections = state.live.filter((entry) => deciding && isRejection(entry) && entry.stage === stage.key);
  const sign = async () => {
    const person = signers[signer.selectedIndex];
    const decision = choices.find(({ checked }) => checked)?.value;
    if (decision !== "accept" && !comment.value.trim()) throw new Error(t("请填写理由。", "Give the reason."));
    if (decision === "concession" && !reference.value.trim())
      throw new Error(t("让步接收须填写设计单位的文件编号。", "A concession needs the designer's reference."));
    if (decision !== "reject" && failed.some(({ box }) => !box.checked))
      throw new Error(t("请逐一确认每个不合格点。", "Acknowledge each failed point."));
    if (decision !== "reject") demandTicks(boxes);
    if (deciding) await demandPin(person, pin.value);
    const [now] = await statesOf([state.pile.id]);
    if (decision !== "reject" && shownAs(now, stage.key) !== shownAs(state, stage.key)) {
      throw new Error(
        t(
          "审核期间记录有变动，未签认。请关闭后重新审核。",
          "The record changed while you were reviewing it, so nothing was signed. Close this, and review it again.",
        ),
      );
    }
    const notices = [...findings, ...bySigning()].filter((finding) => !isSerious(finding));
    const said = {
      comment: comment.value.trim(),
      reference: reference.value.trim() || undefined,
      acknowledged: [...stage.failedPoints, ...new Set(notices.map(({ key }) => key))],
    };
    await save(
      [
        {
          kind: "signoff",
          pile: state.pile.id,
          stage: stage.key,
          decision,
          evidence: stage.evidence,
          replaces: rejections.map(({ id }) => id),
          ...said,
        },
      ],
      { person },
    );
    close();
  };
  fill(
    body,
    top,
    barred,
    form(sign, [
      rejections.map(({ author, comment: why }) =>
        h(
          "p",
          { class: "notice warn" },
          t(`本次签认将撤换 ${author} 的“不予验收”：${why ?? ""}`, `This replaces ${author}'s rejection: ${why ?? ""}`),
        ),
      ),
      failed.length > 0 &&
        h(
          "fieldset",
          {},
          h("legend", {}, t("我已知悉以下不合格点", "I acknowledge these failed points")),
          failed.map(({ box, words }) => h("label", { class: "check" }, box, words)),
        ),
      h(
        "fieldset",
        {},
        h("legend", {}, t("意见", "Decision")),
        choices.map((choice) => h("label", { class: "check" }, choice, nameOf(choice.value))),
      ),
      labelled(t("理由或说明", "Reason or comment"), comment),
      decisions.includes("concession") && labelled(t("设计单位文件编号", "The designer's reference"), reference),
      labelled(t("签认人", "Signed by"), signer),
      deciding && labelled("PIN", pin),
      submitButton(t("签认", "Sign")),
    ]),
  );
}
