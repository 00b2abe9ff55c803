// One pile: its state, its drawing, and one hold point at a time.

import { badge, button, h, notice } from "../dom.js";
import { dueStage } from "../rules/derive.js";
import { statesOf } from "../store/piles.js";
import { cite, nameOf, quantity, say, t, when } from "../words.js";
import { checklistCards } from "./checklist.js";
import { moveReadings } from "./corrections.js";
import { drawing } from "./drawing.js";
import { seriousFindings, stageNotices } from "./findings.js";
import { notesCard } from "./notes.js";
import { acceptanceBadge, pileName, structureAddress } from "./piles.js";
import { openSigning } from "./signing.js";
import { blockerWords, verdictOf } from "./wording.js";

/** @param {PileState} state @param {Stage} stage */
function signatures(state, stage) {
  const signed = state.live.filter((entry) => entry.kind === "signoff" && entry.stage === stage.key);
  return h("section", { class: "card" }, [
    h("div", { class: "top" }, h("h3", {}, t("签认", "Sign-off")), acceptanceBadge(stage)),
    signed.map(({ author, role, decision, taken_at, comment }) =>
      h(
        "p",
        {},
        `${author} · ${role === "engineer" ? nameOf(role) : t("施工单位自检", "contractor's check")} · ${nameOf(decision)} · ${when(taken_at)} ${comment ?? ""}`,
      ),
    ),
    stage.acceptance === "stale" &&
      notice(
        t("签认之后记录有变动，须重新签认。", "The record changed after it was signed. It must be signed again."),
        "warn",
      ),
    h("div", { class: "row" }, [
      button(
        stage.checked ? t("✓ 已自检", "✓ Contractor has checked") : t("施工单位自检", "Contractor's check"),
        () => openSigning(state, stage, "inspector"),
        { id: "check" },
      ),
      button(t("监理审核签认", "Engineer: review and sign"), () => openSigning(state, stage, "engineer"), {
        id: "sign",
        class: "primary",
      }),
    ]),
  ]);
}

/** Sums that the work needs, such as the first charge of concrete. @param {Pile} pile @param {Stage} stage */
function aids(pile, stage) {
  const due = (pile.aids ?? []).filter((aid) => aid.stage === stage.key);
  return (
    due.length > 0 &&
    h("section", { class: "card", id: "aids" }, [
      h("h3", {}, t("施工估算", "Worked out for this pile")),
      due.map(({ label, value, unit, working, clause }) =>
        h(
          "p",
          {},
          h("b", {}, `${say(label)} ≥ ${quantity(value, unit)}`),
          h("br"),
          h("small", {}, `${say(working)} · ${cite(clause)}`),
        ),
      ),
    ])
  );
}

/** @param {Stage} stage */
function stageState(stage) {
  if (stage.acceptance !== "open") return stage.acceptance;
  return stage.acceptable && stage.evidence.length < 2 ? "empty" : verdictOf(stage);
}

/** @param {string} id @param {string} [key] */
export async function pileScreen(id, key) {
  const [state] = await statesOf([id]);
  if (!state)
    return [
      h("h1", {}, t("本机没有这根桩", "This tablet lacks that pile")),
      h(
        "p",
        {},
        t(
          "请先同步，或确认它属于本项目和所选的墩台。",
          "Sync, or check that it is in this project and among the chosen structures.",
        ),
      ),
    ];
  const { pile, stages, assessment, checklist } = state;
  const final = stages[stages.length - 1];
  const stage = stages.find((each) => each.key === key) ?? dueStage(state) ?? final;
  // Fixed in the address, or the page would move on by itself as soon as a hold point passed.
  if (key !== stage.key && location.hash.startsWith(`#/pile/${id}`))
    history.replaceState(null, "", `#/pile/${id}/${stage.key}`);
  const { design } = pile;
  return [
    h("div", { class: "top" }, [
      h("div", {}, [
        h(
          "h1",
          {},
          design.bridge && h("span", { class: "bridge" }, design.bridge, " "),
          h("a", { href: structureAddress(design) }, design.structure),
          ` ${design.code}`,
        ),
        h(
          "small",
          {},
          `${checklist.designation} · Φ${design.diameter_mm} mm · ${design.length_m} m · ${design.concrete_grade}`,
        ),
      ]),
      h(
        "p",
        { id: "verdict" },
        badge(verdictOf(final)),
        " ",
        assessment.score && h("b", {}, t(`${assessment.score} 分 `, `Score ${assessment.score} `)),
        acceptanceBadge(final),
      ),
    ]),
    seriousFindings(state),
    state.batchesAndFiles.isPartial() &&
      notice(
        t(
          "此桩的强度验收批含有本机未下载的墩台，这里显示的评定和成桩验收不可靠。请在“同步与设置”中加选，或到办公端查看。",
          "This pile's strength batch takes in structures that this tablet lacks, so the verdict and final acceptance shown here may be wrong. Add them under Sync and settings, or look in the office.",
        ),
        "warn",
      ),
    state.blockers.map((code) => notice(blockerWords(code), code === "attachment" ? "warn" : "fail")),
    h("nav", { class: "stages", "aria-label": t("工序", "Hold points") }, [
      stages.map((each) =>
        h(
          "a",
          { href: `#/pile/${id}/${each.key}`, class: stageState(each), "aria-current": each === stage && "step" },
          [
            h("b", {}, say(each.label)),
            h("small", {}, stageState(each) === "empty" ? t("选填", "Optional") : nameOf(stageState(each))),
          ],
        ),
      ),
    ]),
    // Under the hold points, which would otherwise move as one is chosen.
    stageNotices(state, stage.key),
    h("div", { class: "beside" }, [
      h("div", {}, [
        h("h2", { class: "hidden" }, `${pileName(pile)} ${say(stage.label)}`),
        aids(pile, stage),
        checklistCards(state, stage.key),
        notesCard(state, stage.key),
        signatures(state, stage),
        button(t("记错桩了？移到另一根桩", "Wrong pile? Move my readings"), () => moveReadings(state, stage.key), {
          id: "move",
        }),
      ]),
      drawing(state),
    ]),
  ];
}
