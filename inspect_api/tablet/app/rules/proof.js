// What a static load test proves. The twin of `proof_of` in forms/ultimate_load.py, with the thresholds of load_curve.py.

import { ascending, exact, ONE } from "./decimal.js";
import { asRatio, compare, least, most, over, plus, ratio, times } from "./ratio.js";

/** @typedef {{load: bigint, settlement: bigint}} Step */

const ORIGIN = { load: 0n, settlement: 0n };
const [CREEP, PLUNGE] = [2n * ONE, 5n * ONE];
const [KNEE_RATIO, TURNED_RATIO] = [ratio(5n), ratio(15n)];
const [KNEE_FROM, NEAR_END] = [ratio(1n, 2n), ratio(4n, 5n)];

/** @template T @param {T[]} listed */
const last = (listed) => listed[listed.length - 1];

/** In mm for each kN. @param {Step} before @param {Step} after */
const softness = (before, after) => ratio(after.settlement - before.settlement, after.load - before.load);

/** @param {Step} before @param {Step} after @param {Ratio} than */
const softer = (before, after, than) => compare(softness(before, after), than) > 0;

/** @param {Step} step @param {Step[]} branch @param {Ratio} share of the highest load */
const reaches = (step, branch, share) => compare(ratio(step.load, last(branch).load), share) >= 0;

/**
 * The first step at which the curve turns so.
 * @param {Step[]} branch @param {(before: Step, start: Step, end: Step) => boolean} turns
 */
const firstTurn = (branch, turns) =>
  branch.slice(1, -1).find((start, place) => turns(branch[place], start, branch[place + 2]));

/** Where the curve breaks sharply for good. @param {Step[]} branch */
const knee = (branch) =>
  firstTurn(branch, (before, start, end) => {
    const steep = times(KNEE_RATIO, most(softness(before, start), softness(ORIGIN, start)));
    const breaks = end.settlement - start.settlement >= PLUNGE && softer(start, end, steep);
    const recovers = !softer(branch[branch.length - 2], last(branch), steep) && !reaches(end, branch, NEAR_END);
    return breaks && softer(start, last(branch), steep) && !recovers && reaches(start, branch, KNEE_FROM);
  });

/** Where a curve that bends little by little has become all but vertical. @param {Step[]} branch */
const turnedDown = (branch) =>
  firstTurn(branch, (_, start, end) => {
    const steep = times(TURNED_RATIO, softness(ORIGIN, start));
    const plunges = last(branch).settlement - start.settlement >= PLUNGE;
    return (
      softer(start, end, steep) && softer(start, last(branch), steep) && reaches(start, branch, NEAR_END) && plunges
    );
  });

/** The step before the highest load, if the pile was still running under that. @param {Step[]} loading @param {Step[]} branch */
function beforeUnheldLoad(loading, branch) {
  const [before, peak] = branch.slice(-2);
  const held = loading.filter(({ load, settlement }) => load === peak.load && settlement > before.settlement);
  const [earlier, later] = held.slice(-2);
  return later && later.settlement - earlier.settlement >= PLUNGE ? before : undefined;
}

/** The steps at which the pile went on down, though the load had fallen. @param {Step} peak @param {Step[]} unloading */
function sinkingAfter(peak, unloading) {
  const sunk = [peak];
  for (const step of unloading) if (step.settlement > last(sunk).settlement + CREEP) sunk.push(step);
  return sunk.slice(1);
}

/** @param {Step[]} branch @param {Record<string, string>} facts @returns {[Ratio, string]} the load, and its basis */
function byStandard(branch, facts) {
  const drop = firstTurn(
    branch,
    (before, start, end) =>
      softer(start, end, times(asRatio(facts.steep_ratio), softness(before, start))) &&
      end.settlement > exact(facts.steep_past_mm),
  );
  if (drop) return [asRatio(drop.load), "steep_drop"];
  const limit = exact(facts.test_limit_mm);
  const place = branch.findIndex(({ settlement }) => settlement >= limit);
  if (place < 0) return [asRatio(last(branch).load), "highest_load"];
  const [low, high] = [branch[place - 1], branch[place]];
  return [plus(asRatio(low.load), over(asRatio(limit - low.settlement), softness(low, high))), "settlement"];
}

/** Without any unloading on the way, and with a settlement that never falls. @param {Step[]} steps up to the highest load */
function envelope(steps) {
  const loading = [ORIGIN];
  for (const { load, settlement } of steps) {
    const before = last(loading);
    if (load >= before.load) loading.push({ load, settlement: [settlement, before.settlement].sort(ascending)[1] });
  }
  return loading.slice(1);
}

/**
 * The load at which the pile `failed`, or else the highest that it held.
 * @param {Step[]} recorded @param {bigint | undefined} reported the tester's steep drop @param {Record<string, string>} facts
 * @returns {{load: Ratio, failed: boolean} | null}
 */
export function proofOf(recorded, reported, facts) {
  const steps = recorded.filter(({ load }) => load >= 0n);
  const peak = steps.reduce((highest, step) => (step.load >= highest.load ? step : highest), ORIGIN);
  if (reported !== undefined && (!peak.load || reported <= peak.load)) return { load: asRatio(reported), failed: true };
  if (!peak.load) return null;
  const loading = envelope(steps.slice(0, steps.indexOf(peak) + 1));
  // Of several readings under one load, the last counts.
  const branch = [ORIGIN, ...loading.filter(({ load }, place) => load && load !== loading[place + 1]?.load)];
  const [load, basis] = byStandard(branch, facts);
  const plunges = [
    ...(basis === "steep_drop" ? [] : [knee(branch), beforeUnheldLoad(loading, branch)]),
    basis === "highest_load" ? turnedDown(branch) : undefined,
  ].flatMap((step) => step ?? []);
  const sinking = sinkingAfter(last(loading), steps.slice(steps.indexOf(peak) + 1));
  // The peak was not held, and nor was any load under which the pile sank.
  const unheld = sinking.length ? [branch[branch.length - 2], ...sinking].filter((step) => step.load) : [];
  if (sinking.length && !unheld.length) return { load: ratio(0n), failed: true };
  const lowest = least(load, ...[...plunges, ...unheld].map((step) => asRatio(step.load)));
  return { load: lowest, failed: basis !== "highest_load" || plunges.length + sinking.length > 0 };
}
