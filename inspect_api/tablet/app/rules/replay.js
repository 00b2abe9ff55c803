// Goes through a pile's readings again, and notes what failed on the way. The twin of acceptance/replay.py.

import { judge } from "./assess.js";
import { grouped } from "./bridges.js";
import { itemOf } from "./checklists.js";
import { failuresIn, faultOf, itemsRead, judgedSingly, restsOn } from "./failures.js";
import { valuesOf } from "./merge.js";
import { pointOf } from "./points.js";

/** @typedef {import("./failures.js").Cleared} Cleared */
/** @typedef {import("./failures.js").Failure} Failure */
/** @typedef {import("./failures.js").Replacement} Replacement */

/** @param {Entry} closer */
const codeFor = ({ reason }) =>
  reason === "void" ? "failure_voided" : reason === "rework" ? "failure_reworked" : "failure_corrected";

/** One person's like replacements of an item's points, in a row, are one change. @param {Entry[]} readings */
function inGoes(readings) {
  /** @param {Entry} entry */
  const likeness = (entry) => entry.replaces.length && JSON.stringify([entry.item, entry.author, codeFor(entry)]);
  /** @type {Entry[][]} */
  const goes = [];
  for (const entry of readings) {
    const [go] = goes.slice(-1);
    const alike = go && likeness(entry) && likeness(entry) === likeness(go[0]);
    if (alike && !go.some(({ point }) => point === entry.point)) go.push(entry);
    else goes.push([entry]);
  }
  return goes;
}

/** A pile's readings under one checklist, in the log's order. If it `foresees`, it starts from each slot's first value. */
class Replay {
  /**
   * @param {Checklist} checklist @param {Wording} wording @param {Entry[]} readings
   * @param {Merged["replacedBy"]} replacedBy @param {boolean} foresees
   */
  constructor(checklist, wording, readings, replacedBy, foresees) {
    this.checklist = checklist;
    this.wording = wording;
    /** By item and point. @type {Map<string, Map<string, Set<Entry>>>} */
    this.slots = new Map();
    /** @type {Map<Entry, Entry[]>} */
    const replacing = new Map();
    for (const entry of valuesOf(readings)) {
      if (foresees && !this.slot(entry).size) this.slot(entry).add(entry);
      for (const later of replacedBy.get(entry.id) ?? [])
        replacing.set(later, [...(replacing.get(later) ?? []), entry]);
    }
    /** Each failure that showed just before a reading was replaced. @type {Cleared[]} */
    this.replaced = [];
    const gone = new Set();
    for (const go of inGoes(readings)) {
      const made = go.flatMap((closer) =>
        (replacing.get(closer) ?? [])
          .filter((old) => !gone.has(old))
          .map((old) => /** @type {Replacement} */ ([old, closer])),
      );
      this.replaced.push(...this.before(made));
      for (const [old] of made) {
        gone.add(old);
        this.slot(old).delete(old);
      }
      for (const entry of go) if (entry.value !== null && !gone.has(entry)) this.slot(entry).add(entry);
    }
  }

  /** @param {Replacement[]} made @returns {Cleared[]} */
  before(made) {
    const shown = made.flatMap((pair) => this.failuresWith(pair[0]).map((failure) => ({ failure, pair })));
    return grouped(shown, ({ failure }) => faultOf(failure)).map(([, alike]) => {
      const [{ failure }, pairs] = [alike[0], alike.map(({ pair }) => pair)];
      const first = pairs.find(([old]) => restsOn(failure, old)) ?? pairs[0];
      const [[reading, closer], further] = [first, pairs.filter((pair) => pair !== first)];
      return { code: codeFor(closer), failures: [failure], reading, closer, further };
    });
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
      (failure) => !failure.point || !judgedSingly(failure.item) || restsOn(failure, old),
    );
  }

  /** What fails at the end, each with a reading behind it. */
  standing() {
    const results = [...this.slots.keys()].flatMap((key) => this.judged(key));
    return failuresIn(this.checklist, this.wording, results).map((failure) => {
      const readings = [...(this.slots.get(failure.item.key)?.values() ?? [])].flatMap((slot) => [...slot]);
      return { failure, reading: readings.find((each) => restsOn(failure, each)) ?? readings[0] };
    });
  }
}

/** @typedef {{replaced: Cleared[], ever: () => {failure: Failure, reading: Entry}[]}} Replayed */

/**
 * Both ways, since a later reading must not hide a failure that showed before it came.
 * @param {Checklist} checklist @param {Wording} wording @param {Entry[]} readings @param {Merged["replacedBy"]} replacedBy
 * @returns {Replayed}
 */
export function replayed(checklist, wording, readings, replacedBy) {
  const [foreseen, asItWent] = [true, false].map((way) => new Replay(checklist, wording, readings, replacedBy, way));
  const replaced = [...foreseen.replaced, ...asItWent.replaced];
  const past = replaced.map(({ failures: [failure], reading }) => ({ failure, reading }));
  return { replaced, ever: () => [...past, ...asItWent.standing()] };
}
