// Typing one value: judged as it is typed, saved on Enter, and on to the next.

import { button, fill, form, h, sheet } from "../dom.js";
import { judge } from "../rules/assess.js";
import { itemOf } from "../rules/checklists.js";
import { abs, ascending, convert, exact, holds, ONE, plain } from "../rules/decimal.js";
import { find } from "../rules/findings.js";
import { isSerious } from "../rules/grading.js";
import { mayReplace } from "../rules/merge.js";
import { readNumber } from "../rules/numbers.js";
import { isWorded, judgedPoint, pointOf, standsForMean } from "../rules/points.js";
import { save, session } from "../session.js";
import { statesOf } from "../store/piles.js";
import { cite, nameOf, preference, quantity, say, t, unitName } from "../words.js";
import { askReason, history, voidButton } from "./corrections.js";
import { confirmButton } from "./decisions.js";
import { findingBlock } from "./findings.js";
import { gaugeButton } from "./gauge.js";
import { keypad } from "./keypad.js";
import { pileName } from "./piles.js";
import { figureWords, groundWarning, pointWords, slotName, standing, stillAdding } from "./wording.js";

/** @typedef {import("./checklist.js").Slot} Slot */

/** @param {string} cause */
const refusal = (cause) =>
  cause === "comma"
    ? t("小数点请用“.”，不要用逗号。", "Use a point for decimals, not a comma.")
    : t("这不是一个数。", "That is not a number.");

/** What a slip of the decimal point may have been meant as. @param {Point} point @param {bigint} value in the item's unit @returns {bigint | undefined} */
function meant(point, value) {
  const aim = point.design ?? Object.values(point.limit ?? point.advised ?? {})[0];
  const shifted = [10n, 100n, 1000n].flatMap((step) => [value / step, value * step]);
  const likely = [...shifted, -value].filter((each) => holds(point.plausible, each));
  return (aim ? likely.sort((a, b) => ascending(abs(a - exact(aim)), abs(b - exact(aim)))) : likely)[0];
}

/** A size under a fifth of the design's: more likely cm typed as mm than a failure to keep on record. @param {Item} item @param {PointResult} found */
const slipped = ({ judged, units }, { status, value, point }) =>
  judged === "each" &&
  units.includes("cm") &&
  status === "fail" &&
  value !== null &&
  value > 0n &&
  5n * value < exact(point.design ?? "0");

/** @param {Date} moment */
const asLocal = (moment) => new Date(moment.getTime() - moment.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);

class Entering {
  /** @param {ReturnType<typeof sheet>} panel @param {PileState} state @param {Slot} slot @param {Slot[]} order */
  constructor(panel, state, slot, order) {
    const item = /** @type {Item} */ (itemOf(state.checklist, slot.item));
    this.panel = panel;
    this.state = state;
    this.slot = slot;
    this.order = order;
    this.item = item;
    this.point = /** @type {Point} */ (pointOf(item, slot.point));
    /** @param {Value} value */
    const here = (value) => value.item === slot.item && value.point === slot.point;
    this.live = state.values.filter(here);
    this.others = state.values.filter((value) => !here(value));
    const [held] = this.live.length === 1 && item.units.includes(this.live[0].unit) ? this.live : [];
    const liked = preference.get(`unit ${item.key}`) ?? "";
    this.unit = held?.unit ?? (item.units.includes(liked) ? liked : item.unit);
    const time = item.unit === "time";
    this.input = h("input", {
      id: "entry",
      "aria-label": t("数值", "Value"),
      autocomplete: "off",
      maxlength: 200,
      ...(time
        ? { type: "datetime-local", value: held ? asLocal(new Date(held.value)) : "" }
        : { value: held?.value ?? "" }),
      inputmode: isWorded(item) ? undefined : "none",
      oninput: () => this.showJudged(),
    });
    this.said = h("div", { id: "judged", role: "status" });
    this.raised = h("div", { id: "raised", role: "status" });
    this.units = h("div", { class: "units", role: "group", "aria-label": t("单位", "Unit") });
    this.question = h("div");
    /** What the pile's findings say while this slot is empty. @type {string[] | null} */
    this.without = null;
    /** How a gauge gave the value, if one did. @type {{diameter: string, gauge: object} | null} */
    this.gauged = null;
  }

  /** @param {import("../dom.js").Child} said what became of the last value */
  show(said = null) {
    const { item, point, input, panel } = this;
    const [shownAt, untouched] = [performance.now(), input.value];
    /** A gloved tap often lands twice, and the second must not leave a failure unseen. @param {MouseEvent} tap */
    const onclick = (tap) => {
      if (said && tap.detail && input.value === untouched && performance.now() - shownAt < 1000) tap.preventDefault();
    };
    const go = h("button", { type: "submit", class: "primary go", onclick }, t("保存，下一点", "Save, next"));
    const pad = isWorded(item) ? h("div", { class: "row" }) : keypad(input);
    // Never filled in beforehand, or going through the points with Enter would record a time that nobody gave.
    const now = () => {
      input.value = asLocal(new Date());
      this.showJudged();
    };
    if (item.unit === "time") pad.append(button(t("现在", "Now"), now));
    pad.append(go);
    fill(panel.heading, slotName(item, point), h("small", {}, ` · ${pileName(this.state.pile)}`));
    /** @param {{diameter: string, gauge: object}} gauged */
    const fromGauge = (gauged) => {
      [this.gauged, this.unit, input.value] = [gauged, "mm", gauged.diameter];
      input.dispatchEvent(new Event("input")); // ends a "did you mean", which holds the form
      this.showUnits();
    };
    fill(
      panel.body,
      said,
      h(
        "p",
        { class: "about" },
        h("b", {}, say(point.limit_text)),
        ` · ${[say(item.method), cite(item.clause)].filter(Boolean).join(" · ")}`,
      ),
      form(
        () => this.submit(),
        h("div", { class: "typed" }, input, this.units),
        this.said,
        this.raised,
        this.question,
        pad,
      ),
      h(
        "div",
        { class: "row" },
        item.key === "bulb_diameter" && gaugeButton(fromGauge),
        confirmButton(this.state, this.live, () => this.reopen(this.slot)),
        voidButton(this.state, this.live, () => this.reopen(this.slot)),
      ),
      history(this.state, this.slot),
    );
    this.showUnits();
    input.select();
  }

  showUnits() {
    /** @param {string} unit */
    const choose = (unit) => {
      this.unit = unit;
      preference.set(`unit ${this.item.key}`, unit);
      this.showUnits();
    };
    const shown = this.item.units.filter(unitName);
    fill(
      this.units,
      shown.map((unit) => button(unitName(unit), () => choose(unit), { "aria-pressed": String(unit === this.unit) })),
    );
    this.showJudged();
    this.input.focus();
  }

  /** @returns {{value: string | null} | {refused: string}} */
  typed() {
    const text = this.input.value.trim();
    if (!isWorded(this.item)) return readNumber(text);
    return {
      value: text && this.item.unit === "time" ? new Date(text).toISOString().replace(".000", "") : text || null,
    };
  }

  /** The findings of the whole pile, with this item as it would be. @param {ItemResult} result */
  findingsWith(result) {
    const { checklist, assessment } = this.state;
    const others = [...assessment.items, ...assessment.fields].filter(({ item }) => item.key !== this.item.key);
    return find(checklist, [...others, result]);
  }

  /** With the findings that it raises or adds to, on any item. @param {string} value */
  judged(value) {
    const { item, slot, unit } = this;
    const confirmed = this.live.some((held) => held.confirmed && held.value === value && held.unit === unit);
    const result = judge(item, [
      ...this.others,
      { ...slot, value, unit, confirmed: confirmed && !this.state.checklist.legacy },
    ]);
    /** @param {Finding} finding */
    const told = ({ key, message }) => `${key} ${message.en}`;
    this.without ??= this.findingsWith(judge(item, this.others)).map(told);
    // That a value is unlikely is said beside it.
    const raised = this.findingsWith(result).filter(
      (finding) => !finding.routine && finding.code !== "implausible" && !this.without?.includes(told(finding)),
    );
    const found = /** @type {PointResult} */ (result.slots.find(({ point }) => point.point === slot.point));
    // A cube fails with its group.
    const fails = result.points.some(
      ({ point, status }) => status === "fail" && point.point === judgedPoint(item, slot.point),
    );
    return { result, found, raised, fails };
  }

  showJudged() {
    const typed = this.typed();
    const judged = "refused" in typed || typed.value === null ? null : this.judged(typed.value);
    fill(this.question);
    fill(
      this.raised,
      judged?.raised.map((finding) => findingBlock(finding)),
    );
    if (!judged || isWorded(this.item)) {
      this.said.className = "judged empty";
      return fill(this.said, "refused" in typed && !/^[-.]*$/.test(this.input.value) && refusal(typed.refused));
    }
    const { result, found, raised, fails } = judged;
    const kind = standing(result, found);
    const grade = raised.find(isSerious)?.grade;
    // What was read is always echoed, in the unit of the limit.
    const echo = quantity(found.value ?? 0n, this.item.unit);
    const own = kind === "noted" ? fails && nameOf("fail") : pointWords(result, found);
    const words = grade && !fails ? nameOf(grade) : own;
    const figure = standsForMean(this.item, this.slot.point) ? "" : figureWords(result);
    this.said.className = `judged ${fails ? "fail" : (grade ?? kind)}`;
    fill(
      this.said,
      h("b", {}, [echo, figure, words].filter(Boolean).join(" · ")),
      h("span", {}, groundWarning(this.state.pile, this.item, found)),
    );
  }

  /** Asks once, and resolves with the value to keep. @param {string} value @param {bigint} read @returns {Promise<string | null>} */
  confirm(value, read) {
    const guess = meant(this.point, read);
    const likely = guess === undefined ? null : plain(convert(guess, this.item.unit, this.unit));
    const typed = quantity(value, this.unit);
    return new Promise((resolve) => {
      this.input.addEventListener("input", () => resolve(null), { once: true });
      this.units.addEventListener("click", () => resolve(null), { once: true });
      const ask = likely
        ? t(`${typed}：是否应为 ${likely}？`, `${typed}: did you mean ${likely}?`)
        : t(`${typed}：数值异常，确定吗？`, `${typed} is unlikely. Are you sure?`);
      fill(
        this.question,
        h(
          "div",
          { class: "notice warn", role: "alert" },
          h("p", {}, ask),
          h("div", { class: "row" }, [
            likely && button(t(`改为 ${likely}`, `Use ${likely}`), () => resolve(likely), { class: "primary" }),
            button(t(`保留 ${value}`, `Keep ${value}`), () => resolve(value)),
          ]),
        ),
      );
    });
  }

  async submit() {
    const { item, slot, state, live } = this;
    const typed = this.typed();
    if ("refused" in typed) throw new Error(refusal(typed.refused));
    /** @param {Value} held */
    const same = (held) =>
      held.value === typed.value ||
      (!isWorded(item) &&
        item.units.includes(held.unit) &&
        convert(exact(held.value), held.unit, this.unit) === exact(typed.value ?? "0"));
    if (
      typed.value === null ||
      (live.length && live.every((held) => same(held) && (held.unit === this.unit || held.value !== typed.value)))
    )
      return this.next();
    const { found } = this.judged(typed.value);
    const value =
      found.flags.includes("implausible") || slipped(item, found)
        ? await this.confirm(typed.value, found.value ?? ONE)
        : typed.value;
    if (value === null) return;
    const by = { author: session.person?.name ?? "", role: session.person?.role ?? "" };
    const own = live.filter((held) => mayReplace(by, held));
    const why = live.length ? await askReason(state, quantity(value, this.unit), live, own) : {};
    if (!why) return this.input.focus();
    const gauge = this.gauged?.diameter === value && this.unit === "mm" ? { gauge: this.gauged.gauge } : {};
    await save([
      {
        kind: "reading",
        pile: state.pile.id,
        ...slot,
        value,
        unit: this.unit,
        replaces: own.map(({ id }) => id),
        ...why,
        ...gauge,
      },
    ]);
    const saved = this.judged(value);
    // A failure must be seen while the rig is still there, so the sheet stays on it.
    const stays =
      (saved.fails && !stillAdding(saved.result)) ||
      saved.raised.some(isSerious) ||
      own.length < live.length ||
      Boolean(groundWarning(state.pile, item, saved.found));
    const words = `${slotName(item, this.point)} ${item.unit === "time" ? "" : quantity(value, this.unit)}`;
    const said = h(
      "p",
      { id: "saved", class: `notice ${stays ? "fail" : "pass"}`, role: "status" },
      t(`已保存：${words}`, `Saved: ${words}`),
    );
    if (stays) navigator.vibrate?.(300);
    return stays ? this.reopen(slot, said) : this.next(said);
  }

  /** @param {import("../dom.js").Child} said */
  next(said = null) {
    const place = this.order.findIndex(({ item, point }) => item === this.slot.item && point === this.slot.point);
    return this.order[place + 1] ? this.reopen(this.order[place + 1], said) : this.panel.close();
  }

  /** @param {Slot} slot @param {import("../dom.js").Child} said */
  async reopen(slot, said = null) {
    const [state] = await statesOf([this.state.pile.id]);
    openOn(this.panel, state, slot, this.order, said);
  }
}

/** @param {ReturnType<typeof sheet>} panel @param {PileState} state @param {Slot} slot @param {Slot[]} order @param {import("../dom.js").Child} said */
function openOn(panel, state, slot, order, said = null) {
  // A revision may have taken the point away meanwhile.
  const item = itemOf(state.checklist, slot.item);
  if (item && pointOf(item, slot.point)) new Entering(panel, state, slot, order).show(said);
  else panel.close();
}

/** @param {PileState} state @param {Slot} slot @param {Slot[]} order the points that Enter goes through */
export function openEntry(state, slot, order) {
  const panel = sheet("");
  panel.dialog.className = "entry";
  openOn(panel, state, slot, order);
}
