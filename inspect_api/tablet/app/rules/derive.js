// A pile's entries → its assessment, each stage's evidence, and whether its sign-offs hold.

import { assess } from "./assess.js";
import { nameParts } from "./bridges.js";
import { exact, sum } from "./decimal.js";
import { inForce, liveOf } from "./merge.js";

const EVIDENCE = ["reading", "not_applicable", "deduction", "attachment"];

/** @param {Entry[]} live */
export const valuesOf = (live) => /** @type {(Entry & Value)[]} */ (inForce(live, "reading"));

/** @param {string[]} a @param {string[]} b */
const sameSet = (a, b) => new Set([...a, ...b]).size === new Set(a).size && new Set(a).size === new Set(b).size;

/** Two corrections of one deduction are still one: the larger counts. @param {Entry[]} deductions */
function deducted(deductions) {
  /** @type {Map<string, bigint>} */
  const largest = new Map();
  for (const { id, replaces, points } of deductions) {
    const origin = [...replaces].sort()[0] ?? id;
    if (exact(points) > (largest.get(origin) ?? -1n)) largest.set(origin, exact(points));
  }
  return sum([...largest.values()]);
}

/** @param {string} pile @param {Entry[]} shared @returns {{batch: Batch | null, evidence: string[]}} */
function batchOf(pile, shared) {
  const live = liveOf(
    shared.filter(({ kind, item }) => kind === "batch" || (kind === "reading" && item === "concrete_strength")),
  );
  const named = live.filter((entry) => entry.kind === "batch" && entry.piles.includes(pile));
  const [batch, rival] = inForce(named, "batch");
  const members = inForce(named, "batch").flatMap(({ piles }) => piles);
  const cubes = live.filter((entry) => entry.kind === "reading" && members.includes(entry.pile));
  const evidence = [...named, ...cubes.filter((cube) => cube.pile !== pile)].map(({ id }) => id);
  if (!batch) return { batch: null, evidence };
  /** @type {Map<string | null, Design>} */
  const designs = new Map(shared.filter(({ kind }) => kind === "design").map((entry) => [entry.pile, entry.design]));
  const alike = members.every((member) => {
    const design = designs.get(member);
    return design && design.concrete_grade === batch.grade && exact(design.cube_size_mm) === exact(batch.cube_size_mm);
  });
  /** @type {Record<string, Value[]>} */
  const pooled = {};
  for (const cube of valuesOf(cubes)) {
    const design = designs.get(cube.pile);
    const name = design ? nameParts(design).join(" · ") : "";
    pooled[name] = [...(pooled[name] ?? []), cube];
  }
  const inDate =
    !rival &&
    alike &&
    sameSet(
      valuesOf(cubes).map(({ id }) => id),
      batch.cubes,
    );
  return { batch: { inDate, cubes: pooled }, evidence };
}

/** @param {Entry[]} entries @param {Entry[]} live @param {Entry[]} shared */
function blockersOf(entries, live, shared) {
  const arrived = new Set(shared.filter(({ kind }) => kind === "arrival").map(({ sha256 }) => sha256));
  const dismissed = entries.filter(({ kind }) => kind === "dismissal").map(({ quarantine }) => quarantine);
  /** @param {Entry} held */
  const released = (held) => held.code === "unknown_pile" && entries.some(({ id }) => id === held.claimed_id);
  return Object.entries({
    attachment: inForce(live, "attachment").some(({ sha256 }) => !arrived.has(sha256)),
    quarantine: entries.some((e) => e.kind === "quarantine" && e.blocks && !dismissed.includes(e.id) && !released(e)),
    rejection: live.some(isRejection),
    withdrawal: inForce(live, "withdrawal").length > 0,
  }).flatMap(([code, found]) => (found ? [code] : []));
}

/** @param {Entry} entry */
export const isRejection = ({ kind, role, decision }) =>
  kind === "signoff" && role === "engineer" && decision === "reject";

/** @param {Entry} signoff @param {Outcome} outcome */
const allowed = ({ decision, acknowledged }, outcome) =>
  (outcome.verdict === "pass" || (decision === "concession" && outcome.concedable)) &&
  outcome.failedPoints.every((point) => acknowledged?.includes(point) ?? true);

/**
 * @param {Pile} pile @param {Checklist} checklist
 * @param {Entry[]} entries the pile's own
 * @param {Entry[]} shared the project's own, and those of the piles in its batch
 * @returns {PileState}
 */
export function derive(pile, checklist, entries, shared) {
  const live = liveOf(entries.filter(({ kind }) => [...EVIDENCE, "signoff", "note", "withdrawal"].includes(kind)));
  const { batch, evidence: pooled } = batchOf(pile.id, shared);
  const notApplicable = inForce(live, "not_applicable").map(({ item }) => item);
  const assessment = assess(checklist, valuesOf(live), {
    notApplicable,
    batch,
    deduction: deducted(inForce(live, "deduction")),
  });
  const blockers = blockersOf(entries, live, shared);
  const stages = checklist.stages.map(({ key, label }) => {
    const final = key === "final";
    const own = [...checklist.items, ...checklist.fields].filter(({ stage }) => stage === key).map((item) => item.key);
    /** @param {Entry} entry */
    const belongs = ({ kind, stage, item }) =>
      kind === "attachment" && stage ? stage === key : kind !== "deduction" && own.includes(item);
    const read = live.filter((entry) => EVIDENCE.includes(entry.kind) && (final || belongs(entry)));
    const evidence = [pile.rests_on[key], ...read.map(({ id }) => id), ...(final ? pooled : [])];
    const outcome = assessment.stages[key];
    const signed = inForce(live, "signoff").filter(({ stage, decision }) => stage === key && decision !== "reject");
    const current = signed.filter((signoff) => sameSet(signoff.evidence, evidence));
    /** @param {Entry} signoff */
    const decides = ({ role }) => role === "engineer";
    /** @type {Acceptance} */
    let acceptance = signed.some((signoff) => decides(signoff) && !current.includes(signoff)) ? "stale" : "open";
    if (current.some((signoff) => decides(signoff) && allowed(signoff, outcome)) && !(final && blockers.length))
      acceptance = "accepted";
    if (live.some((entry) => isRejection(entry) && (final || entry.stage === key))) acceptance = "rejected";
    return { ...outcome, key, label, evidence, acceptance, checked: current.some((signoff) => !decides(signoff)) };
  });
  const held = new Set(shared.filter(({ kind }) => kind === "design").map((entry) => entry.pile));
  const partial = shared.some(
    ({ id, kind, piles }) =>
      kind === "batch" && batch && pooled.includes(id) && piles.some((/** @type {string} */ each) => !held.has(each)),
  );
  return { pile, checklist, assessment, entries, live, stages, blockers, partial };
}

/** The first hold point that needs work: a scored value to take or put right, or a signature. @param {PileState} state */
export function dueStage({ stages, assessment }) {
  const final = stages[stages.length - 1];
  if (final.acceptance === "accepted") return null;
  /** @param {Stage} stage */
  const scored = ({ key }) => assessment.items.some(({ item }) => item.stage === key && item.scored);
  const unmeasured = stages.find((stage) => stage.verdict !== "pass" && stage.acceptance !== "accepted");
  return unmeasured ?? stages.find((stage) => scored(stage) && stage.acceptance === "stale") ?? final;
}

/** @param {PileState} state @returns {Summary} */
export function summarise(state) {
  const { verdict, acceptance } = state.stages[state.stages.length - 1];
  return { verdict, acceptance, withdrawn: state.blockers.includes("withdrawal"), due: dueStage(state)?.label ?? null };
}
