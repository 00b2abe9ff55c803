// The notices that come from a pile's records, and not from its live values alone. The twin of acceptance/notices.py.

import { CUBES } from "./batches-and-files.js";
import { grouped } from "./bridges.js";
import { itemOf } from "./checklists.js";
import { abs } from "./decimal.js";
import { aboutOf } from "./failures.js";
import { findingBy, worstFirst } from "./findings.js";
import { isSerious } from "./grading.js";
import { clearedFailures } from "./history.js";
import { valuesOf } from "./merge.js";
import { isWorded, pointOf } from "./points.js";
import { withUnit } from "./sentences.js";
import { AND, alphabetical, filled, joined, SEMICOLON, SPACE, same } from "./text.js";

/** @typedef {import("./failures.js").Cleared} Cleared */
/** A notice, before it is put into words. @typedef {{code: string, stage: string, details: Record<string, Words | string>[], about?: string}} Noted */
/** By stage, when its points were first measured. @typedef {Map<string, {first: number, last: number}>} Takings */

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
const MOST_LISTED = 9;
const POUR_TIMES = ["pour_started", "load_time", "cast_at"];
const CURED = 27 * DAY; // 28, less one for a report that gives only its date

/** @param {Entry} reading */
function shown({ value, unit }) {
  if (unit === "time") return `${new Date(value).toISOString().slice(0, 16).replace("T", " ")} UTC`;
  return isWorded({ unit }) ? value : withUnit(value, unit);
}

/** @param {Entry} entry */
const taken = ({ taken_at }) => Date.parse(taken_at);

/** @param {number} span */
const days = (span) => String(Math.floor(span / DAY));

/** @param {Entry[]} readings */
function listed(readings) {
  const all = valuesOf(readings).map(shown);
  return joined(AND, [...all.slice(0, MOST_LISTED), ...(all.length > MOST_LISTED ? ["…"] : [])].map(same));
}

/** @param {Cleared} cleared @param {Checklist} checklist @returns {Record<string, Words | string>} */
function whatChanged({ failures: [{ item }], reading, closer, further = [] }, checklist) {
  if (!("kind" in closer)) return { changes: closer.changes ?? "" };
  if (closer.kind === "batch") return { batch: closer.name };
  const other = reading.item !== item.key && itemOf(checklist, reading.item);
  const old = listed([reading, ...further.map(([each]) => each)]);
  return {
    old: other ? joined(SPACE, [other.label, old]) : old,
    new: listed([closer, ...further.map(([, each]) => each)]),
    why: closer.comment || { zh: "（未写）", en: "(nothing)" },
  };
}

/** @param {Cleared} cleared @param {Checklist} checklist @returns {Noted} */
function ofCleared(cleared, checklist) {
  const { code, failures, closer } = cleared;
  const named = failures.map(({ item: { label }, words, point }) =>
    point ? { zh: `${label.zh} ${words.zh}`, en: `${label.en}: ${words.en}` } : words,
  );
  const parts = { failure: joined(SEMICOLON, named), author: closer.author, ...whatChanged(cleared, checklist) };
  const stage = checklist.stages.find(({ key }) => key === failures[0].item.stage)?.key ?? "final";
  return { code, stage, details: [parts], about: aboutOf(cleared) };
}

/** By less than it had missed by. A slip of the decimal point misses by far more than the value's half. @param {Cleared} cleared @param {Assessment} assessment @returns {Noted[]} */
function justInside({ code, failures: [{ item, point: old }], reading, closer }, { items, fields }) {
  const result = [...items, ...fields].find((each) => each.item.key === item.key);
  const now = result?.points.find(({ point }) => point.point === old?.point.point);
  if (code !== "failure_corrected" || !old?.value || !now?.value || old.margin === null || now.margin === null)
    return [];
  const moved = abs(old.value - now.value);
  if (now.margin < 0n || now.margin > -old.margin || !moved || 2n * moved > abs(now.value)) return [];
  const [before, after] = [old, now].map(({ digits }) => withUnit(digits, item.unit));
  const details = [{ item: item.label, old: before, new: after, author: closer.author }];
  return [{ code: "just_inside", stage: item.stage, details, about: reading.id }];
}

/** @param {PileState} state @param {Cleared[]} cleared @returns {Noted} */
function withoutSlot({ checklist, live }, cleared) {
  const details = valuesOf(live)
    .filter((entry) => {
      const item = itemOf(checklist, entry.item);
      return !(item && pointOf(item, entry.point)) && !cleared.some(({ reading }) => reading.id === entry.id);
    })
    .map((entry) => ({ slot: `${entry.item}/${entry.point}`, value: shown(entry) }))
    .sort((a, b) => alphabetical(a.slot, b.slot) || alphabetical(a.value, b.value));
  return { code: "without_slot", stage: "final", details };
}

/** A correction may rightly come at any time, and a voided reading dates nothing. @param {PileState} state @returns {Takings} */
function firstTakings({ checklist, entries, live }) {
  const stages = new Map([...checklist.items, ...checklist.fields].map(({ key, stage }) => [key, stage]));
  stages.delete("cast_at"); // entered with a test's report, weeks after the pour
  const held = new Set(valuesOf(live).map(({ item, point }) => stages.has(item) && `${item}/${point}`));
  const firsts = entries.filter(
    ({ kind, taken_at, replaces, item, point }) =>
      kind === "reading" && taken_at && !replaces.length && held.has(`${item}/${point}`),
  );
  return new Map(
    grouped(firsts, ({ item }) => stages.get(item) ?? "").map(([stage, own]) => [
      stage,
      { first: Math.min(...own.map(taken)), last: Math.max(...own.map(taken)) },
    ]),
  );
}

/** @param {Takings} takings @param {Wording} wording @returns {Noted[]} */
function timing(takings, wording) {
  const poured = takings.get("pour")?.first;
  const stages = wording.stages.flatMap((stage) => {
    const times = stage.key !== "final" && takings.get(stage.key);
    return times ? { ...stage, ...times } : [];
  });
  return stages.flatMap(({ key, label, first, last }, place) => {
    const late = poured !== undefined && key !== "pour" ? last - poured : 0;
    const ahead = stages.slice(place + 1).find((later) => first - later.first > HOUR);
    /** @type {(code: string, parts: Noted["details"][0]) => Noted} */
    const noted = (code, parts) => ({ code, stage: key, details: [{ stage: label, ...parts }], about: key });
    if (late > DAY) return noted("entered_late", { days: days(late) });
    return ahead ? noted("out_of_order", { later: ahead.label }) : [];
  });
}

/**
 * The pour is dated by its own times where it has them, else by its readings or those just before it.
 * A file's values with no date have that of its import, which says nothing of the pour.
 * @param {PileState} state @param {Entry[]} readings @returns {Noted}
 */
function cubesEarly(state, readings) {
  const stated = readings.filter(({ item, unit }) => POUR_TIMES.includes(item) && unit === "time");
  const entries = state.entries.filter((each) => !("imported_from" in each) || each.taken_at !== each.received_at);
  const takings = firstTakings({ ...state, entries });
  const poured = stated.length
    ? Math.min(...stated.map(({ value }) => Date.parse(value)))
    : (takings.get("pour") ?? takings.get("pre_pour"))?.first;
  const tested = Math.min(...readings.filter(({ item, taken_at }) => item === CUBES && taken_at).map(taken));
  const early = poured !== undefined && tested !== poured && tested - poured < CURED;
  return { code: "cubes_early", stage: "final", details: early ? [{ days: days(Math.max(tested - poured, 0)) }] : [] };
}

/** @param {string} code @param {Entry[]} entries @returns {Noted} */
function naming(code, entries) {
  const authors = [...new Set(entries.map(({ author }) => author))].sort();
  return { code, stage: "final", details: authors.map((author) => ({ author })) };
}

/** @param {Entry} entry */
const isSkewed = (entry) => "clock_skew_s" in entry || taken(entry) - Date.parse(entry.received_at) > 5 * MINUTE;

/** Settling a conflict or confirming an outlier is no measuring of their own. @param {Entry} signoff @param {Entry[]} readings */
const signsOwn = (signoff, readings) =>
  readings.some(
    ({ id, author, reason }) => author === signoff.author && reason !== "resolution" && signoff.evidence.includes(id),
  );

/**
 * Those of its values, and the notices of its history. The worst come first.
 * @param {PileState} state @returns {Finding[]}
 */
export function findingsOf(state) {
  const { checklist, assessment, entries, holding } = state;
  const { wording } = checklist;
  // Release 0.1.0 kept no words for notices. They come with the next sync.
  if (!wording) return assessment.findings;
  /** @param {Noted} noted */
  const said = ({ code, stage, details, about }) => {
    const rule = wording.notices[code];
    const told = details.flatMap((parts) => (rule.detail ? filled(rule.detail, (name) => parts[name]) : []));
    return details.length ? [findingBy(rule, stage, told, about)] : [];
  };
  const [cleared, takings, readings] = [clearedFailures(state, wording), firstTakings(state), valuesOf(state.live)];
  const ownSigned = holding.filter((signoff) => signsOwn(signoff, readings));
  const ofRecords = [
    withoutSlot(state, cleared),
    ...timing(takings, wording),
    cubesEarly(state, readings),
    naming("wrong_clock", entries.filter(isSkewed)),
    naming("own_readings", ownSigned),
  ];
  return worstFirst([
    ...cleared.flatMap((each) => said(ofCleared(each, checklist))).map((finding) => ({ ...finding, cleared: true })),
    ...cleared.flatMap((each) => justInside(each, assessment)).flatMap(said),
    ...assessment.findings,
    ...ofRecords.flatMap(said),
  ]);
}

/** What the signer of a stage must see. @param {PileState} state @param {string} stage */
export const findingsAt = (state, stage) =>
  findingsOf(state).filter((finding) => stage === "final" || finding.stage === stage);

/** The notice that an engineer's final sign-off would itself raise. @param {PileState} state @param {Stage} stage @param {string} author */
export function raisedBySigning(state, { key, evidence }, author) {
  const signoff = { id: "", kind: "signoff", pile: state.pile.id, role: "engineer", author, evidence };
  const findings = key === "final" ? findingsOf({ ...state, holding: [...state.holding, signoff] }) : [];
  return findings.filter(({ code }) => code === "own_readings");
}

/** By an engineer's acceptance or concession that holds, of its own stage or of the whole pile. @param {PileState} state @param {Finding} finding */
export const isAcknowledged = ({ holding }, finding) =>
  holding.some(
    ({ decision, stage, acknowledged }) =>
      decision !== "reject" &&
      [finding.stage, "final"].includes(stage) &&
      (isSerious(finding) || Boolean(acknowledged?.includes(finding.key))),
  );
