// The failures that a pile once showed, and shows no more. The twin of acceptance/history.py, down to each one's key.

import { judge } from "./assess.js";
import { CUBES } from "./batches-and-files.js";
import { grouped } from "./bridges.js";
import { itemOf } from "./checklists.js";
import { aboutOf, byDesign, failuresIn, faultOf } from "./failures.js";
import { valuesOf } from "./merge.js";
import { pointOf } from "./points.js";
import { replayed } from "./replay.js";
import { failureWords } from "./sentences.js";

/** @typedef {import("./failures.js").Cleared} Cleared */
/** @typedef {import("./failures.js").Failure} Failure */
/** @typedef {import("./replay.js").Replayed} Replayed */

/** By the log, and by their own times too: one that waited on a tablet arrives after the revision. @param {Entry[]} readings @param {Revision} revision */
function beforeRevision(readings, revision) {
  const madeAt = Date.parse(revision.received_at);
  const arrived = readings.filter(({ seq }) => seq < revision.seq);
  const taken = readings.filter(({ seq, taken_at }) => seq < revision.seq || Date.parse(taken_at) < madeAt);
  return taken.length > arrived.length ? [taken, arrived] : [arrived];
}

/**
 * A failure that the revision ends or alters, even one whose reading had been replaced by then.
 * @param {Revision} earlier @param {Revision} later @param {(checklist: Checklist) => Replayed} replay @returns {Cleared[]}
 */
function revised(earlier, later, replay) {
  /** @param {{failure: Failure}} shown */
  const mark = ({ failure }) => `${faultOf(failure)} ${failure.slots}`;
  const before = replay(earlier.checklist);
  const failed = before.ever();
  const still = new Set(failed.length ? replay(later.checklist).ever().map(mark) : []);
  const loosened = failed
    .filter((shown) => !still.has(mark(shown)))
    .map(({ failure, reading }) => {
      const item = itemOf(later.checklist, reading.item);
      const code = item && pointOf(item, reading.point) ? "limit_loosened" : "failure_without_slot";
      return { code, failures: [failure], reading, closer: later };
    });
  return [...before.replaced, ...loosened];
}

/** @param {PileState} state @param {Wording} wording @returns {Cleared[]} */
function batched({ assessment, batchesAndFiles }, wording) {
  const now = assessment.items.find(({ item }) => item.key === CUBES);
  if (!now || now.failed) return [];
  const [{ item }, own] = [now, valuesOf(batchesAndFiles.cubesOf([batchesAndFiles.pile]))];
  /** @param {string} code @param {Batch | null} batch @param {Entry} reading @param {Entry} closer */
  const ifFailed = (code, batch, reading, closer) => {
    const result = judge(item, own, batch);
    const failures = [{ item, what: item.key, words: failureWords(result, wording), slots: [] }];
    return result.failed ? { code, failures, reading, closer } : [];
  };
  return [
    ...batchesAndFiles.batches.slice(0, 1).flatMap((batch) => ifFailed("failure_pooled", null, own[0], batch)),
    ...batchesAndFiles.former.flatMap(({ batch, closer }) =>
      ifFailed("failed_batch_changed", batchesAndFiles.asMade(batch), batch, closer),
    ),
  ];
}

/**
 * A failure belongs to the last change before which it showed. One that still shows as it was is not cleared.
 * @param {Cleared[]} found @param {Failure[]} standing @returns {Cleared[]}
 */
function eachOnce(found, standing) {
  const last = new Map(found.map((each) => [`${byDesign(each)} ${faultOf(each.failures[0])}`, each]));
  const shown = new Set(standing.map(faultOf));
  const cleared = [...last.values()].filter(({ failures: [failure] }) => !shown.has(faultOf(failure)));
  return grouped(cleared, (each) => `${each.code}:${aboutOf(each)}`).map(([, alike]) => ({
    ...alike[alike.length - 1],
    failures: [...new Map(alike.map(({ failures: [failure] }) => [failure.what, failure])).values()],
  }));
}

/** @param {PileState} state @param {Wording} wording */
export function clearedFailures(state, wording) {
  const { checklist, revisions, entries, replacedBy, assessment } = state;
  const readings = entries.filter(({ kind }) => kind === "reading");
  /** @param {Revision} later @param {number} place that of the one before */
  const byRevision = (later, place) =>
    beforeRevision(readings, later).flatMap((taken) =>
      revised(revisions[place], later, (under) => replayed(under, wording, taken, replacedBy)),
    );
  const anyReplaced = readings.some(({ id }) => replacedBy.has(id));
  const found = [
    ...revisions.slice(1).flatMap(byRevision),
    ...(anyReplaced ? replayed(checklist, wording, readings, replacedBy).replaced : []),
  ];
  const standing = found.length ? failuresIn(checklist, wording, [...assessment.items, ...assessment.fields]) : [];
  return [...eachOnce(found, standing), ...batched(state, wording)];
}
