// A checklist's rules + judged items → findings. The twin of forms/findings.py: it knows no rule and no standard.

import { itemOf } from "./checklists.js";
import { ascending, ONE, plain, sum } from "./decimal.js";
import { evaluate, isTrue, truth } from "./formula.js";
import { failsThePile, pastExtreme } from "./grading.js";
import { pointOf, rowOrder } from "./points.js";
import { proofOf } from "./proof.js";
import { asDecimal, asRatio, ratio } from "./ratio.js";
import { rangeWords } from "./sentences.js";
import { filled, inBoth, joined, SEMICOLON } from "./text.js";

const MOST_TOLD = 3; // of one finding's points
const GRADES = ["fatal", "grave", "notice"];

/**
 * @param {Rule} rule @param {string} stage @param {Words[]} details
 * @param {string} about tells it from others of its code @param {string[]} slots @returns {Finding}
 */
export function findingBy({ code, grade, says, remedy, clause, routine }, stage, details, about = "", slots = []) {
  const untold = details.length - MOST_TOLD;
  const more = untold > 0 ? [{ zh: `另有 ${untold} 处`, en: `and ${untold} more` }] : [];
  const told = joined(SEMICOLON, [...details.slice(0, MOST_TOLD), ...more]);
  const message = details.length
    ? { zh: `${says.zh}：${told.zh}。`, en: `${says.en}: ${told.en}.` }
    : { zh: `${says.zh}。`, en: `${says.en}.` };
  return { code, grade, stage, message, remedy, clause, key: `${code}:${about}`, slots, routine };
}

/** @param {Finding[]} findings */
export const worstFirst = (findings) =>
  [...findings].sort(
    (a, b) => GRADES.indexOf(a.grade) - GRADES.indexOf(b.grade) || Number(a.routine) - Number(b.routine),
  );

/** One for each rule and item, however many points raise it. @param {Checklist} checklist @param {ItemResult[]} results */
export function find(checklist, results, rules = checklist.rules) {
  const pile = new Readings(checklist, results);
  const found = rules.flatMap((rule) =>
    rule.of.flatMap((key) => {
      const result = pile.results.get(key);
      const tried = result ? pile.points(result, rule.only).map((point) => new Trial(pile, rule, result, point)) : [];
      const raising = tried.filter((trial) => trial.raises());
      if (!result || !raising.length) return [];
      const details = raising.flatMap((trial) => (rule.detail ? trial.detail(rule.detail) : []));
      const slots = raising.map(({ here }) => `${key}/${here}`);
      return findingBy(rule, result.item.stage, details, key, slots);
    }),
  );
  return worstFirst(found);
}

/** Even if it is implausible. A conflict has none, and a time is in seconds. @param {PointResult} found @param {string} unit */
function numberOf({ value, words }, unit) {
  if (unit !== "time") return value;
  const moment = words.length === 1 ? Date.parse(words[0]) : Number.NaN;
  return Number.isNaN(moment) ? null : BigInt(Math.floor(moment / 1000)) * ONE;
}

/** @param {bigint | string | null | undefined} decimal */
const ifGiven = (decimal) => (decimal === null || decimal === undefined ? null : asRatio(decimal));

/** @param {Pick<Point, "limit" | "design">} point @param {string} what */
const ofLimit = ({ limit, design }, what) =>
  ifGiven({ low: limit?.at_least ?? limit?.above, high: limit?.at_most ?? limit?.below, design }[what]);

/** A pile's numbers, as the rules read them. */
class Readings {
  /** @param {Checklist} checklist @param {ItemResult[]} results */
  constructor(checklist, results) {
    this.checklist = checklist;
    this.results = new Map(results.map((result) => [result.item.key, result]));
    /** @type {Map<string, Map<string, bigint>>} */
    this.numbers = new Map();
    for (const { item, points } of results) {
      const entered = new Map();
      for (const found of points) {
        const number = numberOf(found, item.unit);
        if (number !== null) entered.set(found.point.point, number);
      }
      this.numbers.set(item.key, entered);
    }
  }

  /** By point. @param {string} key @returns {Map<string, bigint>} */
  entered(key) {
    return this.numbers.get(key) ?? new Map();
  }

  /** Those that a rule is tried on. @param {ItemResult} result @param {string | null} only */
  points({ item, points }, only) {
    if (only === "void_group") return points.filter(({ flags }) => flags.includes(only));
    const entered = points.filter(({ point }) => this.entered(item.key).has(point.point));
    if (only === "last") return entered.slice(-1);
    if (only === "failed") return entered.filter(({ status }) => status === "fail");
    return only ? entered.filter(({ flags }) => flags.includes(only)) : entered;
  }

  /** Of all its points together, or of its limit. @param {string} key @param {string} what */
  ofItem(key, what) {
    if (["low", "high", "design"].includes(what)) {
      const item = itemOf(this.checklist, key);
      return item ? ofLimit(item.points[0], what) : null;
    }
    const numbers = [...this.entered(key).values()].sort(ascending);
    if (!numbers.length) return null;
    const [count, highest] = [BigInt(numbers.length) * ONE, numbers[numbers.length - 1]];
    return ifGiven({ count, lowest: numbers[0], highest, total: sum(numbers) }[what]);
  }

  /** @param {string} what `failed_at` or `held` */
  loadTest(what) {
    const [loads, settlements] = [this.entered("test_load"), this.entered("test_settlement")];
    const steps = [...loads.keys()].sort(rowOrder).flatMap((row) => {
      const [load, settlement] = [loads.get(row), settlements.get(row)];
      return load === undefined || settlement === undefined ? [] : { load, settlement };
    });
    const proof = proofOf(steps, this.entered("steep_drop").get("1"), this.checklist.facts);
    return proof && what === (proof.failed ? "failed_at" : "held") ? proof.load : null;
  }
}

/** A rule, tried on one point. */
class Trial {
  /** @param {Readings} pile @param {Rule} rule @param {ItemResult} result @param {PointResult} found */
  constructor(pile, rule, result, found) {
    this.pile = pile;
    this.rule = rule;
    this.result = result;
    this.found = found;
    this.here = found.point.point;
  }

  raises() {
    return this.rule.raised === null || isTrue(this.worked(this.rule.raised));
  }

  /** @param {Formula} formula */
  worked(formula) {
    return evaluate(formula, (name) => this.lookup(name));
  }

  /** @param {string} name @returns {Ratio | null} */
  lookup(name) {
    const { pile, rule, here } = this;
    if (name in rule.figures) return this.worked(rule.figures[name]);
    const [owner, what] = name.split(".");
    if (owner === "point") return this.ofPoint(what);
    if (owner === "item") return this.ofItem(what);
    if (owner === "bulb") return ifGiven(pile.checklist.facts[`bulb.${here.split(".")[0]}.${what}`]);
    if (owner === "load_test") return pile.loadTest(what);
    if (!what) return ifGiven(rule.reads.includes(name) ? this.beside(name) : pile.checklist.facts[name]);
    if (what === "before") return ifGiven(this.nextLower());
    if (what !== "here") return pile.ofItem(owner, what);
    return ratio(BigInt([...pile.entered(owner).keys()].filter((key) => key.startsWith(`${here}.`)).length));
  }

  /** An item's value in the same row of a table, and otherwise at its point 1. @param {string} key */
  beside(key) {
    const own = this.result.item;
    const inRow = key === own.key || (own.table !== null && this.pile.results.get(key)?.item.table === own.table);
    return this.pile.entered(key).get(inRow ? this.here : "1");
  }

  nextLower() {
    const ordered = [...this.pile.entered(this.result.item.key)].sort(([, a], [, b]) => ascending(a, b));
    return ordered[ordered.findIndex(([key]) => key === this.here) - 1]?.[1];
  }

  /** @param {string} what */
  ofPoint(what) {
    const { found, result, here } = this;
    if (what === "failed") return truth(found.status === "fail");
    if (what !== "value") return ofLimit({ ...found.point, design: pointOf(result.item, here)?.design ?? null }, what);
    if (found.flags.includes("void_group")) return asRatio([...found.values].sort(ascending)[1]);
    return ifGiven(this.pile.entered(result.item.key).get(here));
  }

  /** @param {string} what */
  ofItem(what) {
    const { result } = this;
    /** @type {Record<string, Ratio>} */
    const known = {
      points: ratio(BigInt(result.judged)),
      failed: ratio(BigInt(result.failed)),
      key_item: truth(result.item.key_item),
      past_extreme: truth(pastExtreme(result)),
      fails_the_pile: truth(failsThePile(result, this.pile.checklist.grading)),
    };
    return known[what];
  }

  /** @param {Words} words */
  detail(words) {
    const [{ item }, { point }] = [this.result, this.found];
    /** @type {Record<string, Words | string>} */
    const parts = {
      item: item.label,
      point: item.table && !point.label.en ? { zh: "测点1", en: "point 1" } : point.label,
      unit: item.unit === "1" ? "" : item.unit.replace("m3", "m³"),
      limit: point.limit ? rangeWords(point.limit, item.unit) : "",
    };
    const said = filled(words, (name) => parts[name] ?? this.shown(name));
    return inBoth((language) => said[language].trim().replace(/\s+/g, " "));
  }

  /** @param {string} name */
  shown(name) {
    const figure = this.lookup(name);
    return figure === null ? "?" : plain(asDecimal(figure, 3));
  }
}
