// One hold point's items as cards, with strokes, cubes and loads in grids, as on the paper forms.

import { badge, button, h } from "../dom.js";
import { blank, judgedPoint, pointOf, rowName, rowOrder } from "../rules/points.js";
import { cite, nameOf, say, t, unitName } from "../words.js";
import { markOf } from "./decisions.js";
import { openEntry } from "./entry.js";
import { gradeAt } from "./findings.js";
import { figureWords, groundWarning, pointWords, slotName, standing, valueWords } from "./wording.js";

/** @typedef {{item: string, point: string}} Slot */

/** @param {Item} item */
const byStroke = (item) => Boolean(item.points[0].more && item.points[0].depth_m);

/** @param {string[]} keys */
const nextNumber = (keys) => Math.max(0, ...keys.map((key) => Number.parseInt(rowName(key), 10) || 0)) + 1;

/** With a random part, so that two tablets that each add a row never collide. @param {string[]} keys */
const freshKey = (keys) => `${nextNumber(keys)}-${crypto.randomUUID().slice(0, 6)}`;

/** Builds a stage's cards, and notes the order of their points for Enter to follow. */
class Cards {
  /** @param {PileState} state */
  constructor(state) {
    this.state = state;
    /** @type {Slot[]} */
    this.order = [];
  }

  /** @param {ItemResult} result @param {string} key */
  cell(result, key, named = false) {
    const { item } = result;
    const point = pointOf(item, key);
    if (!point) return null;
    const found = result.slots.find((each) => each.point.point === key) ?? blank(point);
    const [slot, shown] = [{ item: item.key, point: key }, valueWords(item, found)];
    if (!result.notApplicable) this.order.push(slot);
    // A value that a fatal or grave finding rests on must not look sound.
    const judged = `${item.key}/${judgedPoint(item, key)}`;
    const grade = shown && found.status !== "fail" && gradeAt(this.state.assessment, (each) => each === judged);
    const [kind, said] = grade ? [grade, nameOf(grade)] : [standing(result, found), pointWords(result, found)];
    const label = `${slotName(item, point)}: ${shown || t("未测", "not measured")} ${said}`;
    const face = [
      named && say(point.label) && h("small", {}, say(point.label)),
      h("b", {}, shown || "—"),
      kind !== "noted" && h("small", {}, kind === "pass" && !named ? nameOf(kind) : said || unitName(item.unit)),
    ];
    return button(face, () => openEntry(this.state, slot, this.order), {
      id: `${item.key}/${key}`,
      class: `value ${kind}`,
      "aria-label": label,
    });
  }

  /** @param {string} label @param {Slot[]} slots */
  more(label, slots) {
    return button(`＋ ${label}`, () => openEntry(this.state, slots[0], slots), { class: "more" });
  }

  /** @param {ItemResult} result */
  about(result) {
    const { item } = result;
    const limits = [...new Set(item.points.map(({ limit_text }) => say(limit_text)))];
    const measured = result.slots.some((found) => standing(result, found) !== "empty");
    const state = result.notApplicable
      ? badge("open", t("不适用", "Not applicable"))
      : (item.scored || item.required || (measured && item.points[0].limit)) && badge(result.status);
    return [
      h("div", { class: "top" }, h("h3", {}, `${item.key_item ? "△ " : ""}${say(item.label)}`), state),
      item.judged !== "recorded" &&
        h(
          "p",
          { class: "about" },
          h("b", {}, limits.join(t("；", "; "))),
          ` · ${say(item.method)} · ${cite(item.clause)}`,
        ),
      this.remedies(result),
      ...markOf(this.state, result),
    ];
  }

  /** What the standard advises, once a point fails or warns. @param {ItemResult} result */
  remedies({ item, points, notApplicable }) {
    const offered = this.state.checklist.remedies?.[item.key];
    const amiss = points.some(({ status, flags }) => status === "fail" || flags.includes("not_advised"));
    if (!offered || !amiss || notApplicable) return null;
    return h("details", { class: "remedies" }, [
      h("summary", {}, t("可能的原因与处理", "Likely causes and remedies")),
      offered.map(({ problem, causes, actions, clause }) =>
        h("p", {}, [
          h("b", {}, say(problem)),
          h("small", {}, ` · ${cite(clause)}`),
          h("br"),
          t(`原因：${causes.zh}。`, `Causes: ${causes.en}.`),
          h("br"),
          t(`处理：${actions.zh}。`, `What to do: ${actions.en}.`),
        ]),
      ),
    ]);
  }

  /** @param {ItemResult} result */
  plain(result) {
    const keys = result.slots.map(({ point }) => point.point);
    const more =
      result.item.points[0].more &&
      this.more(t("加测点", "Add a point"), [{ item: result.item.key, point: freshKey(keys) }]);
    // One value for the mean hides the empty samples, which can still be taken.
    const untaken = result.item.points.filter(({ point }) => !keys.includes(point));
    const samples = untaken.map(({ point }) => ({ item: result.item.key, point }));
    const cells = h(
      "div",
      { class: "values" },
      keys.map((key) => this.cell(result, key, true)),
      more,
      samples.length > 0 && this.more(t("补测各点", "Add the samples"), samples),
    );
    return h(
      "section",
      { class: "card" },
      this.about(result),
      cells,
      figureWords(result) && h("p", {}, h("b", {}, figureWords(result))),
    );
  }

  /** @param {string} name @param {string[]} heads @param {[string, (Node | null)[]][]} rows */
  grid(name, heads, rows) {
    return h(
      "div",
      { class: "scroll" },
      h("table", { "aria-label": name }, [
        h(
          "tr",
          {},
          h("td"),
          heads.map((head) => h("th", { scope: "col" }, head)),
        ),
        rows.map(([head, cells]) =>
          h(
            "tr",
            {},
            h("th", { scope: "row" }, head),
            cells.map((cell) => h("td", {}, cell)),
          ),
        ),
      ]),
    );
  }

  /** A column for each stroke, filled as the rig works: all of one stroke, then the next. @param {ItemResult[]} results */
  strokes(results) {
    const bulbs = [...new Set(results[0].item.points.map(({ point }) => point.split(".")[0]))].map((number) => {
      const keys = [...new Set(results.flatMap(({ slots }) => slots.map(({ point }) => point.point)))]
        .filter((key) => key.startsWith(`${number}.`))
        .sort(rowOrder);
      const columns = keys.map((key) => results.map((result) => this.cell(result, key)));
      const kind = this.state.pile.design.bulbs.find((bulb) => String(bulb.number) === number)?.kind;
      const name = kind === "branch" ? t(`${number}号支`, `Branch ${number}`) : t(`${number}号盘`, `Bulb ${number}`);
      const coming = Array.from({ length: 30 }, (_, place) => `${number}.${nextNumber(keys) + place}`);
      const applying = results.filter(({ notApplicable }) => !notApplicable);
      const soft = results.flatMap(({ item, slots }) =>
        slots
          .filter(({ point }) => keys.includes(point.point))
          .map((found) => groundWarning(this.state.pile, item, found)),
      );
      return [
        h(
          "div",
          { class: "top" },
          h("h4", {}, name),
          applying.length > 0 &&
            this.more(
              t("加挤扩次数", "Add strokes"),
              coming.flatMap((point) => applying.map(({ item }) => ({ item: item.key, point }))),
            ),
        ),
        this.grid(
          name,
          keys.map((key) => t(`第${rowName(key)}次`, `Stroke ${rowName(key)}`)),
          results.map(({ item }, row) => [say(item.label), columns.map((column) => column[row])]),
        ),
        soft.filter(Boolean).map((words) => h("p", { class: "notice warn" }, words)),
      ];
    });
    return h(
      "section",
      { class: "card" },
      results.filter(({ item }) => item.judged !== "recorded").map((result) => this.about(result)),
      bulbs,
    );
  }

  /** @param {ItemResult} result */
  cubes(result) {
    const groups = [...new Set(result.slots.map(({ point }) => point.point.replace(/\..$/, "")))];
    /** @param {string} group */
    const keys = (group) => [1, 2, 3].map((cube) => `${group}.${cube}`);
    const rows = groups.map(
      (group) =>
        /** @type {[string, (Node | null)[]]} */ ([
          t(`第${rowName(group)}组`, `Group ${rowName(group)}`),
          keys(group).map((key) => this.cell(result, key)),
        ]),
    );
    const found = result.points.filter(({ value, flags }) => value !== null || flags.length);
    const lacking = result.points.find(({ point }) => point.point === "own");
    return h("section", { class: "card" }, [
      this.about(result),
      this.grid(
        say(result.item.label),
        [1, 2, 3].map((cube) => t(`第${cube}块`, `Cube ${cube}`)),
        rows,
      ),
      this.more(
        t("加一组", "Add a group"),
        keys(freshKey(groups)).map((point) => ({ item: result.item.key, point })),
      ),
      found.map((group) =>
        h(
          "p",
          {},
          `${say(group.point.label)}: ${valueWords(result.item, group)} ${group.flags.map(nameOf).join(", ")}`,
        ),
      ),
      lacking && h("p", {}, `${t("尚缺：", "Still missing: ")}${say(lacking.point.label)}`),
      h("p", {}, h("b", {}, figureWords(result))),
    ]);
  }

  /** A row for each load, stratum or round. @param {ItemResult[]} results */
  table(results) {
    const keys = [...new Set(results.flatMap(({ slots }) => slots.map(({ point }) => point.point)))].sort(rowOrder);
    const names = results.map(({ item }) => say(item.label));
    const fresh = freshKey(keys);
    return h("section", { class: "card" }, [
      h("h3", {}, nameOf(`table ${results[0].item.table}`)),
      results.filter(({ item }) => item.judged !== "recorded").map((result) => this.about(result)),
      this.grid(
        names.join(", "),
        names,
        keys.map((key) => [rowName(key), results.map((result) => this.cell(result, key))]),
      ),
      this.more(
        t("加一行", "Add a row"),
        results.map(({ item }) => ({ item: item.key, point: fresh })),
      ),
      results.map(
        (result) => figureWords(result) && h("p", {}, h("b", {}, `${say(result.item.label)}: ${figureWords(result)}`)),
      ),
    ]);
  }

  /** What the printed forms ask for, on one card. @param {ItemResult[]} results */
  fields(results) {
    const cells = results.map((result) =>
      h(
        "div",
        {},
        h("small", {}, say(result.item.label)),
        h(
          "div",
          { class: "values" },
          result.slots.map(({ point }) => this.cell(result, point.point, true)),
        ),
      ),
    );
    return h(
      "section",
      { class: "card" },
      h("h3", {}, t("记录表栏目（选填）", "For the printed forms (optional)")),
      h("div", { class: "values" }, cells),
    );
  }
}

/** Scored items first, then the process checks, then the forms' own fields. @param {PileState} state @param {string} stage */
export function checklistCards(state, stage) {
  const cards = new Cards(state);
  const all = [...state.assessment.items, ...state.assessment.fields].filter(({ item }) => item.stage === stage);
  /** @param {ItemResult} result */
  const cardOf = ({ item }) =>
    byStroke(item) ? "strokes" : item.table ? `table ${item.table}` : item.judged === "recorded" ? "fields" : item.key;
  // A bulb is squeezed before it is gauged.
  const names = [...new Set(all.map(cardOf))].sort(
    (a, b) => Number(b === "strokes") - Number(a === "strokes") || Number(a === "fields") - Number(b === "fields"),
  );
  return names.map((name) => {
    const results = all.filter((result) => cardOf(result) === name);
    if (name === "strokes")
      return cards.strokes(results.sort((a, b) => Number(b.item.unit === "MPa") - Number(a.item.unit === "MPa")));
    if (name === "fields") return cards.fields(results);
    if (results[0].item.table) return cards.table(results);
    return results[0].item.strength ? cards.cubes(results[0]) : cards.plain(results[0]);
  });
}
