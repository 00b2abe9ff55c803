// The failures that a pile once showed, and shows no more. The twin of acceptance/history.py, down to each one's key.

import { judge } from "./assess.js";
import { grouped } from "./bridges.js";
import { itemOf } from "./checklists.js";
import { ascending } from "./decimal.js";
import { find } from "./findings.js";
import { failedSlots, isSerious } from "./grading.js";
import { valuesOf } from "./merge.js";
import { judgedPoint, pointOf } from "./points.js";
import { againstLimit, failureWords } from "./sentences.js";
import { CUBES } from "./shared.js";

/**
 * A failed point, an item that fails as a whole, or else a fatal or grave finding, which has no `point`.
 * `what` is the same for the same fault, whatever its figures.
 * @typedef {{item: Item, what: string, words: Words, slots: string[], point?: PointResult}} Failure
 */
/**
 * `code` is that of its notice. `reading` is the one that failed, and `closer` what cleared it.
 * @typedef {{code: string, failures: Failure[], reading: Entry, closer: Entry | Revision}} Cleared
 */

/** @param {Item} item */
const judgedSingly = ({ judged }) => ["each", "worst", "recorded"].includes(judged);

/** @param {Rule} rule */
const itemsRead = ({ of, reads }) => [...of, ...reads];

/** @param {ItemResult} result @param {Wording} wording @returns {Failure[]} */
function failedPoints(result, wording) {
  const [{ item }, slots] = [result, failedSlots(result)];
  const failed = result.points.filter(({ status }) => status === "fail");
  /** @param {PointResult} point @param {string} what @param {string[]} slots */
  const failure = (point, what, slots) => ({ item, what, slots, point, words: againstLimit(result, point, wording) });
  if (judgedSingly(item)) return failed.map((point, place) => failure(point, slots[place], [slots[place]]));
  const [worst] = failed.sort((a, b) => ascending(a.margin ?? 0n, b.margin ?? 0n));
  return worst ? [failure(worst, item.key, slots)] : [];
}

/**
 * All of them, or those that rest on the item `of`.
 * @param {Checklist} checklist @param {Wording} wording @param {ItemResult[]} results @param {string} [of] @returns {Failure[]}
 */
function failuresIn(checklist, wording, results, of) {
  const rules = checklist.rules.filter((rule) => isSerious(rule) && (!of || itemsRead(rule).includes(of)));
  const raised = find(checklist, results, rules).map(({ key, message, slots }) => ({
    item: /** @type {Item} */ (itemOf(checklist, slots[0].split("/")[0])),
    what: key,
    words: { zh: message.zh.replace(/。$/, ""), en: message.en.replace(/\.$/, "") },
    slots,
  }));
  const own = results.filter(({ item }) => !of || item.key === of);
  return [...own.flatMap((result) => failedPoints(result, wording)), ...raised];
}

/** @param {Entry} closer */
const codeFor = ({ reason }) =>
  reason === "void" ? "failure_voided" : reason === "rework" ? "failure_reworked" : "failure_corrected";

/**
 * A pile's readings under one checklist, with their replacements made one by one.
 * It starts from each slot's first value, so that values which fail only together are seen together.
 */
class Replay {
  /** @param {Checklist} checklist @param {Wording} wording @param {Entry[]} readings @param {Merged["replacedBy"]} replacedBy */
  constructor(checklist, wording, readings, replacedBy) {
    this.checklist = checklist;
    this.wording = wording;
    /** By item and point. @type {Map<string, Map<string, Set<Entry>>>} */
    this.slots = new Map();
    /** @type {Map<Entry, Entry[]>} */
    const replacing = new Map();
    for (const entry of valuesOf(readings)) {
      if (!this.slot(entry).size) this.slot(entry).add(entry);
      for (const later of replacedBy.get(entry.id) ?? [])
        replacing.set(later, [...(replacing.get(later) ?? []), entry]);
    }
    /** Each failure that showed just before a reading was replaced. @type {Cleared[]} */
    this.replaced = [];
    const gone = new Set();
    for (const closer of readings) {
      for (const reading of (replacing.get(closer) ?? []).filter((old) => !gone.has(old))) {
        const code = codeFor(closer);
        this.replaced.push(...this.failuresWith(reading).map((each) => ({ code, failures: [each], reading, closer })));
        gone.add(reading);
        this.slot(closer).delete(reading);
      }
      if (closer.value !== null && !gone.has(closer)) this.slot(closer).add(closer);
    }
  }

  /** @param {Entry} reading @returns {Set<Entry>} */
  slot({ item, point }) {
    const points = this.slots.get(item) ?? new Map();
    this.slots.set(item, points.set(point, points.get(point) ?? new Set()));
    return points.get(point);
  }

  /** On each slot's latest value, but for that of `old`. @param {string} key @param {Entry} [old] */
  judged(key, old) {
    const item = itemOf(this.checklist, key);
    const latest = [...(this.slots.get(key) ?? [])].flatMap(([point, slot]) =>
      old?.item === key && old.point === point ? old : [...slot].slice(-1),
    );
    const values = valuesOf(latest).filter(({ point }) => item && pointOf(item, point));
    return item && values.length ? [judge(item, values)] : [];
  }

  /** @param {Entry} old */
  failuresWith(old) {
    const rules = this.checklist.rules.filter((rule) => rule.reads.length && itemsRead(rule).includes(old.item));
    const results = [...new Set([old.item, ...rules.flatMap(itemsRead)])].flatMap((key) => this.judged(key, old));
    return failuresIn(this.checklist, this.wording, results, old.item).filter(
      ({ point, item, slots }) => !point || !judgedSingly(item) || slots.includes(`${old.item}/${old.point}`),
    );
  }

  /** What fails at the end. */
  standing() {
    const results = [...this.slots.keys()].flatMap((key) => this.judged(key));
    return failuresIn(this.checklist, this.wording, results);
  }

  /** @param {Failure} failure */
  readingBehind({ item, slots }) {
    const readings = [...(this.slots.get(item.key)?.values() ?? [])].flatMap((slot) => [...slot]);
    return readings.find(({ point }) => slots.includes(`${item.key}/${judgedPoint(item, point)}`)) ?? readings[0];
  }
}

/** A reading that waited on a tablet arrives after the revision that it came before. @param {Entry} reading @param {Revision} revision */
const takenBefore = ({ seq, taken_at }, revision) =>
  seq < revision.seq || Date.parse(taken_at) < Date.parse(revision.received_at);

/**
 * @param {Revision} earlier @param {Revision} later
 * @param {(checklist: Checklist, until: Revision) => Replay} replay @returns {Cleared[]}
 */
function revised(earlier, later, replay) {
  const before = replay(earlier.checklist, later);
  const failed = before.standing();
  const still = failed.length ? replay(later.checklist, later).standing() : [];
  const ended = failed.filter((failure) => !still.some(({ what }) => what === failure.what));
  const loosened = ended.map((failure) => {
    const reading = before.readingBehind(failure);
    const item = itemOf(later.checklist, reading.item);
    const code = item && pointOf(item, reading.point) ? "limit_loosened" : "failure_without_slot";
    return { code, failures: [failure], reading, closer: later };
  });
  return [...before.replaced, ...loosened];
}

/** @param {PileState} state @param {Wording} wording @returns {Cleared[]} */
function batched({ assessment, shared }, wording) {
  const now = assessment.items.find(({ item }) => item.key === CUBES);
  if (!now || now.failed) return [];
  const [{ item }, own] = [now, valuesOf(shared.cubesOf([shared.pile]))];
  /** @param {string} code @param {Batch | null} batch @param {Entry} reading @param {Entry} closer */
  const ifFailed = (code, batch, reading, closer) => {
    const result = judge(item, own, batch);
    const failures = [{ item, what: item.key, words: failureWords(result, wording), slots: [] }];
    return result.failed ? { code, failures, reading, closer } : [];
  };
  return [
    ...shared.batches.slice(0, 1).flatMap((batch) => ifFailed("failure_pooled", null, own[0], batch)),
    ...shared.former.flatMap(({ batch, closer }) =>
      ifFailed("failed_batch_changed", shared.asMade(batch), batch, closer),
    ),
  ];
}

/**
 * A failure belongs to the last change before which it showed. One that still shows as it was is not cleared.
 * @param {Cleared[]} found @param {Failure[]} standing @returns {Cleared[]}
 */
function eachOnce(found, standing) {
  /** @param {Failure} failure */
  const fault = ({ what, words }) => JSON.stringify([what, words.zh, words.en]);
  const last = new Map(found.map((each) => [fault(each.failures[0]), each]));
  for (const failure of standing) last.delete(fault(failure));
  return grouped([...last.values()], ({ code, reading }) => `${code}:${reading.id}`).map(([, alike]) => ({
    ...alike[alike.length - 1],
    failures: [...new Map(alike.map(({ failures: [failure] }) => [failure.what, failure])).values()],
  }));
}

/** @param {PileState} state @param {Wording} wording */
export function clearedFailures(state, wording) {
  const { checklist, revisions, entries, replacedBy, assessment } = state;
  const readings = entries.filter(({ kind }) => kind === "reading");
  /** @param {Checklist} under @param {Revision} [until] */
  const replay = (under, until) =>
    new Replay(under, wording, until ? readings.filter((each) => takenBefore(each, until)) : readings, replacedBy);
  const found = [
    ...revisions.slice(1).flatMap((later, place) => revised(revisions[place], later, replay)),
    ...replay(checklist).replaced,
  ];
  const standing = found.length ? failuresIn(checklist, wording, [...assessment.items, ...assessment.fields]) : [];
  return [...eachOnce(found, standing), ...batched(state, wording)];
}
