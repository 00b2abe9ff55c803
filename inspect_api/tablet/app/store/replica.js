// This tablet's copy of the log. An entry from a history that the server lost keeps its old epoch, and is never dropped.

import { answer, changeIn, reading, settingsIn, writing } from "./database.js";

/** @typedef {{entry: Entry, pile: string, epoch: number}} Row */

/** One transaction with the cursor, so a page is taken whole or not at all. @param {Entry[]} entries @param {string} cursor */
export const extendReplica = (entries, cursor) =>
  writing(["replica", "settings", "behind", "captured"], async (store) => {
    const { epoch } = await settingsIn(store);
    const held = await answer(store("captured").index("status").getAll("quarantined"));
    /** @type {Map<string, string>} */
    const behind = new Map();
    for (const entry of entries) {
      store("replica").put({ entry, epoch, pile: entry.pile ?? "" });
      if (entry.pile) behind.set(`${entry.kind === "design" ? "checklist" : "summary"} ${entry.pile}`, entry.hash);
      if (!entry.pile || entry.item === "concrete_strength" || entry.kind === "design")
        behind.set("shared", entry.hash);
      if (entry.kind === "borehole") behind.set("soil", entry.hash);
      const released = held.find((row) => row.id === entry.id && row.code === "unknown_pile");
      if (released) store("captured").put({ ...released, status: "stored" });
    }
    for (const [key, hash] of behind) store("behind").put(hash, key);
    await changeIn(store, { cursor, ...(entries.length ? { lastHash: entries[entries.length - 1].hash } : {}) });
  });

/**
 * A pile's entries, with what this tablet has yet to send. The pile "" is the project itself.
 * @param {import("./database.js").Stores} store @param {string} pile @returns {Promise<Entry[]>}
 */
export async function entriesIn(store, pile) {
  /** @type {[Row[], Captured[]]} */
  const [rows, own] = await Promise.all([
    answer(store("replica").index("pile").getAll(pile)),
    answer(store("captured").index("pile").getAll(pile)),
  ]);
  rows.sort((a, b) => a.epoch - b.epoch || a.entry.seq - b.entry.seq);
  const found = new Map(rows.map(({ entry }) => [entry.id, entry]));
  for (const { id, record, author, role, status } of own) {
    if (!found.has(id) && status !== "quarantined")
      found.set(id, { ...record, author, role, unsent: status === "waiting" });
  }
  return [...found.values()];
}

/** Other people's entries that this tablet once pulled, and the server's log now lacks. @returns {Promise<Entry[]>} */
export const lostEntries = () =>
  reading(["replica", "settings", "captured"], async (store) => {
    const { epoch } = await settingsIn(store);
    /** @type {Row[]} */
    const old = await answer(store("replica").index("epoch").getAll(IDBKeyRange.upperBound(epoch, true)));
    if (!old.length) return [];
    /** @type {Row[]} */
    const current = await answer(store("replica").index("epoch").getAll(epoch));
    const own = new Set((await answer(store("captured").getAll())).map(({ id }) => id));
    const stored = new Set(current.map(({ entry }) => entry.id));
    const claimed = new Set(current.map(({ entry }) => entry.kind === "quarantine" && entry.claimed_id));
    /** @param {Entry} entry */
    const isBack = ({ id, kind, code, claimed_id }) =>
      stored.has(id) ||
      (kind === "quarantine"
        ? own.has(claimed_id) || (code !== "id_reused" && stored.has(claimed_id))
        : kind === "arrival" || own.has(id) || claimed.has(id));
    const gone = old.map(({ entry }) => entry).filter((entry) => !isBack(entry));
    return [...new Map(gone.sort((a, b) => a.seq - b.seq).map((entry) => [entry.id, entry])).values()];
  });
