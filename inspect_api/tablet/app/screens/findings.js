// Puts what the judging found into words.

import { abs, convert, exact, holds, margin, ONE, plain, rounded } from "../rules/decimal.js";
import { standsForMean } from "../rules/points.js";
import { nameOf, quantity, say, t, written } from "../words.js";

/** @param {Item} item @param {Point} point */
export const slotName = (item, point) => `${item.key_item ? "△ " : ""}${say(item.label)} ${say(point.label)}`.trim();

/** @param {Item} item @param {PointResult} result */
export function valueWords(item, { value, values, words }) {
  if (words.length) return words.map((each) => written(each, item.unit)).join(" / ");
  return value === null ? values.map((each) => quantity(each, item.unit)).join(" / ") : quantity(value, item.unit);
}

/** With more places where rounding would cross the limit. @param {bigint} figure @param {Bounds | null} limit @param {number} places */
function shown(figure, limit, places) {
  let digits = places;
  while (digits < 30 && holds(limit, rounded(figure, 1n, digits)) !== holds(limit, figure)) digits += 1;
  return rounded(figure, 1n, digits);
}

/** The figure that an item is judged by, if it is not each value. @param {ItemResult} result */
export function figureWords({ item, figure }) {
  if (figure === null) return "";
  if (item.judged === "filling") {
    const { limit, design } = item.points[0];
    const above = plain((exact(limit?.above ?? "0") * ONE) / exact(design ?? "1"));
    return `${t("充盈系数", "Filling coefficient")} ${quantity(shown(figure, { above }, 3), "1")}`;
  }
  const name = { distance: t("偏位", "Distance"), sum: t("合计", "Total") }[item.judged] ?? t("平均值", "Mean");
  return `${name} ${quantity(shown(figure, item.points[0].limit, item.judged === "distance" ? 1 : 3), item.unit)}`;
}

/** By the item's figure, and not by its own value. @param {Item} item @param {Point} point */
const judgedJointly = (item, { point }) =>
  ["mean", "sum", "distance"].includes(item.judged) && !standsForMean(item, point);

/** @param {ItemResult} result @param {PointResult} found */
function marginWords({ item, figure }, found) {
  const judged = judgedJointly(item, found.point) ? figure : found.value;
  const gap = judged === null || item.strength ? null : margin(found.point.limit, judged);
  if (gap === null) return "";
  if (gap === 0n) return t("恰在限值上", "exactly on the limit");
  // Nobody thinks of a cage as 0.02 m low.
  const unit = item.unit === "m" ? "mm" : item.unit;
  const size = quantity(shown(convert(abs(gap), item.unit, unit), { above: "0" }, unit === "mm" ? 1 : 3), unit);
  return gap > 0n ? t(`余量 ${size}`, `${size} to spare`) : t(`超差 ${size}`, `out by ${size}`);
}

/** A total that is short so far: the next round may make it up. @param {ItemResult} result */
export const stillAdding = ({ item, figure }) =>
  item.judged === "sum" && figure !== null && figure < exact(item.points[0].limit?.at_least ?? "0");

/** A point's state for its colour and its words: `noted` is in, but nothing has judged it. @param {ItemResult} result @param {PointResult} found */
export function standing({ item, figure }, { status, point, flags, value, words }) {
  if (status === "missing") return value === null && !words.length && !flags.length ? "empty" : "warn";
  if (status !== "pass") return status;
  if (flags.includes("not_advised")) return "warn";
  const awaitsOthers = judgedJointly(item, point) && figure === null;
  return item.strength || awaitsOthers || !(point.limit ?? point.advised) ? "noted" : "pass";
}

/** @param {ItemResult} result @param {PointResult} found */
export function findingWords(result, found) {
  const state = standing(result, found);
  if (state === "empty") return "";
  const first = state === "noted" ? t("已记录", "Recorded") : state === "warn" ? t("注意", "Note") : nameOf(state);
  const needs = found.point.needs.length ? say(found.point.limit_text) : "";
  return [
    first,
    found.flags.includes("implausible") ? "" : marginWords(result, found),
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
