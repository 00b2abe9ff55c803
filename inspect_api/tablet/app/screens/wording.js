// Puts a judged point into the few words that fit on a screen.

import { abs, convert, exact, holds, shown } from "../rules/decimal.js";
import { standsForMean } from "../rules/points.js";
import { nameOf, quantity, say, t, written } from "../words.js";

/** A grave finding leaves the verdict as it is, but the pile must not look ready. @param {{verdict: Verdict, grave?: boolean}} outcome */
export const verdictOf = ({ verdict, grave }) =>
  grave && ["pass", "incomplete"].includes(verdict) ? "grave" : verdict;

/** @param {Item} item @param {Point} point */
export const slotName = (item, point) => `${item.key_item ? "△ " : ""}${say(item.label)} ${say(point.label)}`.trim();

/** @param {Item} item @param {PointResult} result */
export function valueWords(item, { value, values, words }) {
  if (words.length) return words.map((each) => written(each, item.unit)).join(" / ");
  return value === null ? values.map((each) => quantity(each, item.unit)).join(" / ") : quantity(value, item.unit);
}

/** Those worked from its points, if it is not judged by each value. @param {ItemResult} result */
const worked = ({ figures }) => figures.filter(({ stated }) => !stated);

/** @param {ItemResult} result */
export function figureWords(result) {
  const words = worked(result)
    .map(({ label, digits, unit }) => `${say(label)} ${quantity(result.item.strength ? digits : exact(digits), unit)}`)
    .join(t("，", ", "));
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** By the item's figure, and not by its own value. @param {Item} item @param {Point} point */
const judgedJointly = (item, { point }) =>
  ["mean", "sum", "distance"].includes(item.judged) && !standsForMean(item, point);

/** @param {Item} item @param {bigint | null} gap */
function marginWords(item, gap) {
  if (gap === null || item.strength) return "";
  if (gap === 0n) return t("恰在限值上", "exactly on the limit");
  // Nobody thinks of a cage as 0.02 m low.
  const unit = item.unit === "m" ? "mm" : item.unit;
  const digits = shown(convert(abs(gap), item.unit, unit), { above: "0" }, unit === "mm" ? 1 : 3);
  const size = quantity(exact(digits), unit);
  return gap > 0n ? t(`余量 ${size}`, `${size} to spare`) : t(`超差 ${size}`, `out by ${size}`);
}

/** A total that is short so far: the next round may make it up. @param {ItemResult} result */
export const stillAdding = ({ item, figures: [total] }) =>
  item.judged === "sum" && Boolean(total) && exact(total.digits) < exact(total.limit?.at_least ?? "0");

/** A point's state for its colour and its words: `noted` is in, but nothing has judged it. @param {ItemResult} result @param {PointResult} found */
export function standing(result, { status, point, flags, value, words }) {
  const { item } = result;
  if (status === "missing") return value === null && !words.length && !flags.length ? "empty" : "warn";
  if (status !== "pass") return status;
  if (flags.includes("not_advised")) return "warn";
  const awaitsOthers = judgedJointly(item, point) && !worked(result).length;
  return item.strength || awaitsOthers || !(point.limit ?? point.advised) ? "noted" : "pass";
}

/** @param {ItemResult} result @param {PointResult} found */
export function pointWords(result, found) {
  const state = standing(result, found);
  if (state === "empty") return "";
  const first = state === "noted" ? t("已记录", "Recorded") : state === "warn" ? t("注意", "Note") : nameOf(state);
  const needs = found.point.needs.length ? say(found.point.limit_text) : "";
  return [
    first,
    found.flags.includes("implausible") ? "" : marginWords(result.item, found.margin),
    needs,
    ...found.flags.map(nameOf),
  ]
    .filter(Boolean)
    .join(t("，", ", "));
}

/** JT/T 855 Table A.4: a low first stroke means softer ground than the design expects. @param {Pile} pile @param {Item} item @param {PointResult} found */
export function groundWarning({ expected }, item, { point, value }) {
  const [bulb, stroke] = point.point.split(".");
  const soil = item.key === "squeeze_pressure" && stroke === "1" ? expected?.[bulb] : undefined;
  if (!soil || value === null || holds({ above: soil.at_least }, value)) return "";
  return t(
    `土层偏软：${say(soil.soil)}的首次挤扩压力应大于 ${soil.at_least} MPa。请在撤机前报告监理，研究增设支盘。`,
    `Softer ground than expected: ${say(soil.soil)} gives over ${soil.at_least} MPa. Tell the engineer before the rig leaves; a reserve bulb may be needed.`,
  );
}

/** @param {string} code */
export const blockerWords = (code) =>
  ({
    attachment: t(
      "有照片尚未传到服务器，传到后成桩验收才生效。",
      "A photo has not reached the server. Final acceptance holds only once it has.",
    ),
    quarantine: t(
      "有一条无法识别的记录，须由监理工程师在办公端核销。",
      "A record could not be understood. An engineer must dismiss it in the office.",
    ),
    rejection: t("有“不予验收”的签认，须由监理工程师撤换。", "A rejection stands until an engineer replaces it."),
    withdrawal: t("此桩已作废。", "This pile has been withdrawn."),
  })[code];
