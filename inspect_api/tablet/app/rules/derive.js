// A pile's entries → its assessment, each stage's evidence, and whether its sign-offs hold.

import { assess } from "./assess.js";
import { BatchesAndFiles } from "./batches-and-files.js";
import { itemOf } from "./checklists.js";
import { exact, sum } from "./decimal.js";
import { isOutlier } from "./grading.js";
import { inForce, merge, sameSet, valuesOf } from "./merge.js";
import { isWorded } from "./points.js";

const EVIDENCE = ["reading", "not_applicable", "deduction", "attachment"];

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

/**
 * An outlier counts once an engineer has entered it again, or has conceded its stage.
 * @param {Entry[]} entries @param {Merged} merged @param {Checklist} checklist @param {string[]} conceded
 */
function confirmedValues(entries, { live, replacedBy }, checklist, conceded) {
  /** @param {Entry} later @param {Entry} old */
  const repeats = (later, old) =>
    later.role === "engineer" &&
    later.value !== null &&
    later.unit === old.unit &&
    exact(later.value) === exact(old.value);
  const repeated = valuesOf(entries)
    .filter((old) => !isWorded(old))
    .flatMap((old) => (replacedBy.get(old.id) ?? []).filter((later) => repeats(later, old)));
  /** @param {Entry} reading */
  const isConceded = ({ item }) => conceded.some((key) => key === "final" || key === itemOf(checklist, item)?.stage);
  return valuesOf(live).map((each) =>
    repeated.includes(each) || isConceded(each) ? { ...each, confirmed: true } : each,
  );
}

/** @param {Entry[]} entries @param {Entry[]} live @param {BatchesAndFiles} batchesAndFiles */
function blockersOf(entries, live, { arrived }) {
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

/** An inspector's sign-off is the contractor's own check, and decides nothing. @param {Entry} signoff */
const decides = ({ role }) => role === "engineer";

/** @param {Entry} signoff @param {Outcome} outcome */
const allowed = ({ decision, acknowledged }, outcome) =>
  (outcome.acceptable || (decision === "concession" && outcome.concedable)) &&
  outcome.failedPoints.every((point) => acknowledged?.includes(point) ?? true);

/** The ids of the live entries that a stage rests on. @param {string} key @param {Checklist} checklist @param {Entry[]} live */
function evidenceOf(key, checklist, live) {
  const own = [...checklist.items, ...checklist.fields].filter(({ stage }) => stage === key).map((item) => item.key);
  /** @param {Entry} entry */
  const belongs = ({ kind, stage, item }) =>
    kind === "attachment" && stage ? stage === key : kind !== "deduction" && own.includes(item);
  return live
    .filter((entry) => EVIDENCE.includes(entry.kind) && (key === "final" || belongs(entry)))
    .map(({ id }) => id);
}

/**
 * @param {{key: string, label: Words, evidence: string[]}} stage @param {Outcome} outcome
 * @param {Entry[]} live @param {boolean} blocked @returns {Stage}
 */
function weigh(stage, outcome, live, blocked) {
  const { key, evidence } = stage;
  const signed = inForce(live, "signoff").filter((each) => each.stage === key && each.decision !== "reject");
  const current = signed.filter((signoff) => sameSet(signoff.evidence, evidence));
  const sound = current.filter((signoff) => allowed(signoff, outcome));
  const rejected = live.some((entry) => isRejection(entry) && (key === "final" || entry.stage === key));
  const accepting = rejected || blocked ? [] : sound.filter(decides);
  /** @type {Acceptance} */
  let acceptance = signed.some((signoff) => decides(signoff) && !current.includes(signoff)) ? "stale" : "open";
  if (accepting.length) acceptance = "accepted";
  if (rejected) acceptance = "rejected";
  const conceded = accepting.some(({ decision }) => decision === "concession");
  return { ...stage, ...outcome, acceptance, accepting, conceded, checked: sound.some((signoff) => !decides(signoff)) };
}

/**
 * @param {Pile} pile @param {Checklist} checklist @param {Revision[]} revisions
 * @param {Entry[]} entries the pile's own
 * @param {Entry[]} others the project's own, and those of the piles in its batches
 * @returns {PileState}
 */
export function derive(pile, checklist, revisions, entries, others) {
  const merged = merge(entries.filter(({ kind }) => [...EVIDENCE, "signoff", "note", "withdrawal"].includes(kind)));
  const [{ live }, batchesAndFiles] = [merged, new BatchesAndFiles(pile.id, others)];
  const blockers = blockersOf(entries, live, batchesAndFiles);
  const marks = {
    notApplicable: inForce(live, "not_applicable").map(({ item }) => item),
    deduction: deducted(inForce(live, "deduction")),
    batch: batchesAndFiles.batch(),
  };
  /** @param {string[]} conceded */
  const judged = (conceded) => {
    const values = confirmedValues(entries, merged, checklist, conceded);
    const assessment = assess(checklist, values, marks);
    const stages = checklist.stages.map(({ key, label }) => {
      const final = key === "final";
      const evidence = [
        pile.rests_on[key],
        ...evidenceOf(key, checklist, live),
        ...(final ? batchesAndFiles.evidence() : []),
      ];
      return weigh({ key, label, evidence }, assessment.stages[key], live, final && blockers.length > 0);
    });
    return { values, assessment, stages };
  };
  const first = judged([]);
  const conceded = first.stages.filter((stage) => stage.conceded).map(({ key }) => key);
  const { items, fields } = first.assessment;
  const doubted = [...items, ...fields].some(({ item, points }) => points.some((found) => isOutlier(item, found)));
  const found = conceded.length && doubted ? judged(conceded) : first;
  const holding = [...found.stages.flatMap(({ accepting }) => accepting), ...live.filter(isRejection)];
  return { pile, checklist, revisions, entries, batchesAndFiles, blockers, holding, ...merged, ...found };
}

/** The first hold point that needs work: a value to take or put right, or a signature. @param {PileState} state */
export function dueStage({ stages, assessment }) {
  const final = stages[stages.length - 1];
  if (final.acceptance === "accepted") return null;
  /** @param {Stage} stage */
  const scored = ({ key }) => assessment.items.some(({ item }) => item.stage === key && item.scored);
  const unmeasured = stages.find((stage) => !stage.acceptable && stage.acceptance !== "accepted");
  return unmeasured ?? stages.find((stage) => scored(stage) && stage.acceptance === "stale") ?? final;
}

/** @param {PileState} state @returns {Summary} */
export function summarise(state) {
  const { verdict, grave, acceptance, conceded } = state.stages[state.stages.length - 1];
  const withdrawn = state.blockers.includes("withdrawal");
  return { verdict, grave, acceptance, conceded, withdrawn, due: dueStage(state)?.label ?? null };
}
