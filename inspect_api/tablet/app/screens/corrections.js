// Putting a reading right. The old one is always kept.

import { button, fill, form, h, labelled, notice, sheet, submitButton } from "../dom.js";
import { itemOf } from "../rules/checklists.js";
import { mayReplace, valuesOf } from "../rules/merge.js";
import { pointOf } from "../rules/points.js";
import { save, session } from "../session.js";
import { allPiles, statesOf } from "../store/piles.js";
import { nameOf, say, t, when, written } from "../words.js";
import { matching, pileName } from "./piles.js";
import { slotName } from "./wording.js";

const commentInput = (required = false) => h("input", { maxlength: 500, required, autocomplete: "off" });

/** Said before a signed value is changed. @param {PileState} state @param {Entry[]} entries */
function signedWarning({ stages }, entries) {
  const signed = stages.filter(
    ({ acceptance, evidence }) => acceptance === "accepted" && entries.some(({ id }) => evidence.includes(id)),
  );
  const names = signed.map(({ label }) => say(label)).join(t("、", ", "));
  return (
    signed.length > 0 &&
    notice(
      t(
        `监理已签认此读数（${names}）。改动后签认即失效，须重新签认。`,
        `An engineer has signed for this value (${names}). If it changes, they must sign again.`,
      ),
      "warn",
    )
  );
}

/**
 * Resolves with nothing if the sheet is closed.
 * @param {PileState} state @param {string} typed @param {Entry[]} live @param {Entry[]} own those that this person may replace
 * @returns {Promise<{reason?: string, comment?: string} | null>}
 */
export const askReason = (state, typed, live, own) =>
  new Promise((resolve) => {
    const { dialog, body, close } = sheet(t("为什么改动？", "Why the change?"));
    const comment = commentInput();
    /** @param {string} [reason] */
    const choose = (reason) => () => {
      resolve({ reason, comment: comment.value.trim() || undefined });
      close();
    };
    const rivals = live.filter((entry) => !own.includes(entry)).map(({ author }) => author);
    const reasons = ["correction", "rework", ...(live.length > 1 && !rivals.length ? ["resolution"] : [])];
    dialog.addEventListener("close", () => resolve(null));
    fill(
      body,
      h("p", {}, `${live.map(({ value, unit }) => written(value, unit)).join(" / ")} → `, h("b", {}, typed)),
      signedWarning(state, live),
      rivals.length > 0 &&
        notice(
          t(
            `原读数由 ${rivals.join("、")} 记录，你不能替换。两个读数都会保留，须由监理工程师裁定。`,
            `${rivals.join(", ")} took the earlier reading, and you cannot replace it. Both will stand, for an engineer to settle.`,
          ),
          "warn",
        ),
      labelled(t("说明（选填）", "Comment (optional)"), comment),
      h(
        "div",
        { class: "stack" },
        own.length
          ? reasons.map((reason) => button(nameOf(reason), choose(reason)))
          : button(t("仍要保存", "Save it even so"), choose()),
      ),
    );
  });

/** @param {Entry} entry @param {string} comment */
const voidOf = ({ id, pile, item, point }, comment) => ({
  kind: "reading",
  pile,
  item,
  point,
  value: null,
  reason: "void",
  replaces: [id],
  comment,
});

/** @param {Entry[]} entries */
const replaceable = (entries) =>
  entries.filter(
    (entry) => session.person && mayReplace({ author: session.person.name, role: session.person.role }, entry),
  );

/** @param {PileState} state @param {Entry[]} live @param {() => void} done */
export function voidButton(state, live, done) {
  const own = replaceable(live);
  const ask = () => {
    const { body, close } = sheet(
      t(`作废此读数 · ${pileName(state.pile)}`, `Void this reading · ${pileName(state.pile)}`),
    );
    const comment = commentInput(true);
    const go = () =>
      save(own.map((entry) => voidOf(entry, comment.value.trim())))
        .then(close)
        .then(done);
    fill(body, signedWarning(state, own), form(go, labelled(t("原因", "Why"), comment), submitButton(nameOf("void"))));
    comment.focus();
  };
  return own.length > 0 && button(t("作废此读数", "Void this reading"), ask);
}

/** The cell that a reading was imported from. @param {Entry} entry */
function sourceWords({ imported_from: source }) {
  if (!source?.file || !source.row) return "";
  const { file, sheet: tab, row, column, worked } = source;
  const table = tab ? t(`${file} 工作表“${tab}”`, `${file}, sheet “${tab}”`) : file;
  const cell = t(`${table} 第${row}行“${column}”列`, `${table}, row ${row}, column “${column}”`);
  return worked ? t(`${cell}，算式：${worked.zh}`, `${cell}, worked out as ${worked.en}`) : cell;
}

/** @param {PileState} state @param {{item: string, point: string}} slot */
export function history({ entries, live }, slot) {
  const all = entries.filter(
    ({ kind, item, point }) => kind === "reading" && item === slot.item && point === slot.point,
  );
  const lines = all.map((entry) => {
    const { value, unit, author, taken_at, reason, comment, gauge, unsent } = entry;
    const drop = gauge && t(`落差 ${gauge.drop_mm} mm（${gauge.name}）`, `drop ${gauge.drop_mm} mm (${gauge.name})`);
    const notes = [
      author,
      when(taken_at),
      reason && nameOf(reason),
      comment,
      drop,
      sourceWords(entry),
      unsent && t("待发送", "waiting"),
    ];
    return h(
      "li",
      {},
      h(live.includes(entry) ? "b" : "del", {}, value === null ? "—" : written(value, unit)),
      ` · ${notes.filter(Boolean).join(" · ")}`,
    );
  });
  return all.length > 0 && h("ul", { class: "history", "aria-label": t("历史记录", "History") }, lines);
}

/** Voids them here and takes them there, in one write. @param {PileState} state @param {string} stage */
export async function moveReadings(state, stage) {
  const mine = valuesOf(state.live).filter(({ author }) => author === session.person?.name);
  const choices = mine.flatMap((entry) => {
    const item = itemOf(state.checklist, entry.item);
    const point = item && pointOf(item, entry.point);
    const box = h("input", { type: "checkbox", checked: item?.stage === stage });
    return item && point ? { entry, box, name: slotName(item, point) } : [];
  });
  const piles = (await allPiles()).filter(({ id }) => id !== state.pile.id);
  const { body, close } = sheet(t("移到另一根桩", "Move to another pile"));
  if (!choices.length)
    return fill(
      body,
      h(
        "p",
        {},
        t(
          "你在这根桩上没有读数。只能移动自己的读数。",
          "You have no readings on this pile. Only your own can be moved.",
        ),
      ),
    );
  const target = h("select", { required: true });
  const search = h("input", { type: "search", oninput: () => list() });
  const list = () =>
    fill(
      target,
      h("option", { value: "" }, "—"),
      matching(piles, search.value)
        .slice(0, 200)
        .map((pile) => h("option", { value: pile.id }, pileName(pile))),
    );
  const move = async () => {
    const [to] = await statesOf([target.value]);
    const chosen = choices.filter(({ box }) => box.checked);
    const misfit = chosen.find(({ entry }) => {
      const item = itemOf(to.checklist, entry.item);
      return !item || !pointOf(item, entry.point) || !item.units.includes(entry.unit);
    });
    if (!chosen.length) throw new Error(t("请至少勾选一个读数。", "Tick at least one reading."));
    if (misfit)
      throw new Error(
        t(`${pileName(to.pile)} 没有“${misfit.name}”。`, `${pileName(to.pile)} has no “${misfit.name}”.`),
      );
    const [from, there] = [pileName(state.pile), pileName(to.pile)];
    await save(
      chosen.flatMap(({ entry }) => {
        const { id, item, point, value, unit, taken_at, gauge } = entry;
        const moved = { kind: "reading", pile: to.pile.id, item, point, value, unit, taken_at, gauge, moved_from: id };
        return [
          voidOf(entry, t(`记错桩，已移至 ${there}`, `Wrong pile; moved to ${there}`)),
          { ...moved, comment: t(`自 ${from} 移来`, `Moved from ${from}`) },
        ];
      }),
    );
    close();
    location.hash = `#/pile/${to.pile.id}/${stage}`;
  };
  list();
  const ticks = choices.map(({ entry, box, name }) =>
    h("label", { class: "check" }, box, `${name}: ${written(entry.value, entry.unit)}`),
  );
  fill(
    body,
    form(
      move,
      labelled(t("搜索", "Search"), search),
      labelled(t("正确的桩", "The right pile"), target),
      submitButton(t("移动", "Move")),
      ticks,
    ),
  );
}
