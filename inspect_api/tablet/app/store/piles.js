// Piles with their checklists, and the summary of each that the list shows without judging them all again.

import { upToDate } from "../rules/checklists.js";
import { derive, summarise } from "../rules/derive.js";
import { answer, changeIn, everything, reading, settingsIn, writing } from "./database.js";
import { entriesIn } from "./replica.js";

/** @type {Map<string, Checklist>} */
const checklists = new Map();

// Raise it when the rules need more of a checklist than the last release kept.
const CHECKLIST_FORM = 2;

/**
 * Like piles share one, and differ only in their facts.
 * @param {import("./database.js").Stores} store @param {{checklist: string, facts?: Checklist["facts"]}} named
 * @returns {Promise<Checklist>}
 */
async function checklistIn(store, { checklist: key, facts = {} }) {
  const shared = checklists.get(key) ?? upToDate(await answer(store("checklists").get(key)));
  checklists.set(key, shared);
  return { ...shared, facts };
}

/** @param {string[]} ids @returns {Promise<PileState[]>} */
export const statesOf = (ids) =>
  reading(["piles", "checklists", "replica", "captured"], async (store) => {
    const ofProject = await entriesIn(store, "");
    const states = ids.map(async (id) => {
      /** @type {[Pile | undefined, Entry[]]} */
      const [pile, entries] = await Promise.all([answer(store("piles").get(id)), entriesIn(store, id)]);
      if (!pile) return [];
      const checklist = await checklistIn(store, pile);
      const revisions = await Promise.all(
        (pile.revisions ?? []).map(async (each) => ({ ...each, checklist: await checklistIn(store, each) })),
      );
      const members = new Set(
        ofProject.filter(({ kind, piles }) => kind === "batch" && piles.includes(id)).flatMap(({ piles }) => piles),
      );
      const pooled = await Promise.all([...members].map((member) => entriesIn(store, member)));
      return derive(pile, checklist, revisions, entries, [...ofProject, ...pooled.flat()]);
    });
    return (await Promise.all(states)).flat();
  });

/** @returns {Promise<Pile[]>} */
export const allPiles = async () => (await everything("piles")).sort((a, b) => a.place - b.place);

export const projectEntries = () => reading(["replica", "captured"], (store) => entriesIn(store, ""));

/** Each with the mark that put it behind. @param {string} what @returns {Promise<[string, string][]>} */
export const behind = (what) =>
  reading(["behind"], async (store) => {
    const range = IDBKeyRange.bound(what, `${what}\uffff`);
    const [keys, marks] = await Promise.all([
      answer(store("behind").getAllKeys(range)),
      answer(store("behind").getAll(range)),
    ]);
    return keys.map((key, place) => [String(key).slice(what.length + 1), marks[place]]);
  });

/** @param {Omit<Pile, "summary" | "place">[]} piles @param {Record<string, Checklist>} lists @param {string[]} asked */
export const keepChecklists = (piles, lists, asked) =>
  writing(["piles", "checklists", "behind", "replica"], async (store) => {
    for (const [key, checklist] of Object.entries(lists)) store("checklists").put(checklist, key);
    for (const id of asked) store("behind").delete(`checklist ${id}`);
    const kept = piles.map(async (pile) => {
      const old = await answer(store("piles").get(pile.id));
      store("piles").put({ summary: { verdict: "incomplete", acceptance: "open", due: null }, ...old, ...pile });
      store("behind").put(pile.checklist, `summary ${pile.id}`);
    });
    await Promise.all(kept);
  });

/** Those that an earlier release kept serve until they are fetched again. */
export const outdateChecklists = () =>
  writing(["settings", "piles", "behind"], async (store) => {
    if ((await settingsIn(store)).checklistForm === CHECKLIST_FORM) return;
    for (const id of await answer(store("piles").getAllKeys())) store("behind").put("outdated", `checklist ${id}`);
    await changeIn(store, { checklistForm: CHECKLIST_FORM });
  });

/** A batch, a file's arrival or a borehole bears on piles that it does not name. */
export const spreadToPiles = () =>
  writing(["behind", "piles", "replica", "captured"], async (store) => {
    const [shared, soil] = await Promise.all(["shared", "soil"].map((key) => answer(store("behind").get(key))));
    if (!shared) return;
    const batched = new Set(
      (await entriesIn(store, "")).flatMap((entry) => (entry.kind === "batch" ? entry.piles : [])),
    );
    for (const { id, design, summary } of await answer(store("piles").getAll())) {
      if (batched.has(id) || (summary.verdict !== "incomplete" && summary.acceptance !== "accepted"))
        store("behind").put(shared, `summary ${id}`);
      if (soil && design.borehole) store("behind").put(soil, `checklist ${id}`);
    }
    for (const key of ["shared", "soil"]) store("behind").delete(key);
  });

/** @param {(done: number, total: number) => void} [progress] */
export async function refreshSummaries(progress) {
  const due = await behind("summary");
  for (let start = 0; start < due.length; start += 100) {
    const part = due.slice(start, start + 100);
    const summaries = new Map(
      (await statesOf(part.map(([id]) => id))).map((state) => [state.pile.id, summarise(state)]),
    );
    await writing(["piles", "behind"], (store) =>
      Promise.all(
        part.map(async ([id, mark]) => {
          const [pile, now] = await Promise.all([
            answer(store("piles").get(id)),
            answer(store("behind").get(`summary ${id}`)),
          ]);
          if (pile && summaries.has(id)) store("piles").put({ ...pile, summary: summaries.get(id) });
          // A value saved meanwhile has changed the mark, and the pile stays behind.
          if (now === mark) store("behind").delete(`summary ${id}`);
        }),
      ),
    );
    progress?.(start + part.length, due.length);
  }
}
