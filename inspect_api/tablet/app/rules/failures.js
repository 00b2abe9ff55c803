// What fails among a pile's judged items, and what became of it. The twin of acceptance/failures.py.

import { itemOf } from "./checklists.js";
import { ascending } from "./decimal.js";
import { find } from "./findings.js";
import { failedSlots, isSerious } from "./grading.js";
import { judgedPoint } from "./points.js";
import { againstLimit } from "./sentences.js";

/**
 * A failed point, an item that fails as a whole, or else a fatal or grave finding, which has no `point`.
 * `what` is the same for the same fault, whatever its figures.
 * @typedef {{item: Item, what: string, words: Words, slots: string[], point?: PointResult}} Failure
 */
/**
 * `code` is that of its notice. `reading` is the one that failed, and `closer` what cleared it.
 * `further` are the readings that were replaced in the same go, where the failure was theirs together.
 * @typedef {{code: string, failures: Failure[], reading: Entry, closer: Entry | Revision, further?: Replacement[]}} Cleared
 */
/** A reading, and the one that took its place. @typedef {[Entry, Entry]} Replacement */

/** @param {Cleared} cleared */
export const byDesign = ({ closer }) => !("kind" in closer);

/** One reading may see its limit changed twice. @param {Cleared} cleared */
export const aboutOf = (cleared) =>
  byDesign(cleared) ? `${cleared.reading.id}:${cleared.closer.id.slice(0, 8)}` : cleared.reading.id;

/** With its figures, and so with its limit. @param {Failure} failure */
export const faultOf = ({ what, words }) => JSON.stringify([what, words.zh, words.en]);

/** @param {Failure} failure @param {Entry} reading */
export const restsOn = ({ item, slots }, reading) =>
  slots.includes(`${reading.item}/${judgedPoint(item, reading.point)}`);

/** @param {Item} item */
export const judgedSingly = ({ judged }) => ["each", "worst", "recorded"].includes(judged);

/** @param {Rule} rule */
export const itemsRead = ({ of, reads }) => [...of, ...reads];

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
export function failuresIn(checklist, wording, results, of) {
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
