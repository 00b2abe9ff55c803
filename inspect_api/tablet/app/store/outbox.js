// What this tablet captured. A record is frozen under its author, and is never deleted, even once it is sent.

import { answer, changeIn, reading, settingsIn, writing } from "./database.js";

const DECISIONS = ["signoff", "not_applicable", "deduction", "dismissal", "batch", "withdrawal"];

/** Half a character would put the record in quarantine. @param {string} _ @param {unknown} value */
const wellFormed = (_, value) => (typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "�") : value);

/**
 * All or none. It resolves once they are on the disk.
 * @param {Person} person @param {{kind: string, pile: string | null, [field: string]: unknown}[]} drafts
 * @param {{sha256: string, content: ArrayBuffer}} [file]
 */
export function capture(person, drafts, file) {
  return writing(["captured", "files", "contents", "behind"], async (store) => {
    for (const draft of drafts) {
      const whole = { id: crypto.randomUUID(), taken_at: new Date().toISOString(), replaces: [], ...draft };
      const record = JSON.parse(JSON.stringify(whole, wellFormed));
      const pile = record.pile ?? "";
      store("captured").add({ id: record.id, pile, author: person.name, role: person.role, record, status: "waiting" });
      if (pile) store("behind").put(record.id, `summary ${pile}`);
    }
    if (!file) return;
    /** @type {StoredFile} */
    const held = (await answer(store("files").get(file.sha256))) ?? { sha256: file.sha256, authors: [], sent: 0 };
    store("files").put({ ...held, size: file.content.byteLength, authors: [...held.authors, person.name] });
    store("contents").put(file.content, file.sha256);
  });
}

/** A decision waits until its author has its role again. A reading must arrive, whatever became of them. @param {Captured} row */
export const roleToClaim = ({ role, record }) =>
  role === "engineer" && !DECISIONS.includes(record.kind) ? null : role;

/** @param {Captured["status"]} status @returns {Promise<Captured[]>} */
export const withStatus = (status) =>
  reading(["captured"], (store) => answer(store("captured").index("status").getAll(status)));

/** Smallest first, so that on a poor link most get through. @returns {Promise<StoredFile[]>} */
export async function waitingFiles() {
  const files = await reading(["files"], (store) => answer(store("files").index("sent").getAll(0)));
  return files.sort((a, b) => a.size - b.size);
}

export const countWaiting = () =>
  reading(["captured", "files"], async (store) => ({
    records: await answer(store("captured").index("status").count("waiting")),
    refused: await answer(store("captured").index("status").count("quarantined")),
    files: await answer(store("files").index("sent").count(0)),
  }));

/** @param {string} sha256 @returns {Promise<ArrayBuffer | undefined>} */
export const contentOf = (sha256) => reading(["contents"], (store) => answer(store("contents").get(sha256)));

/** @param {Captured[]} batch @param {Pick<Captured, "status" | "code" | "message">[]} results @param {string} receipt */
export const acknowledge = (batch, results, receipt) =>
  writing(["captured", "settings", "behind"], (store) => {
    batch.forEach((row, place) => {
      const { status, code, message } = results[place];
      store("captured").put({ ...row, status, code, message });
      if (status === "quarantined" && row.pile) store("behind").put(row.id, `summary ${row.pile}`);
    });
    return changeIn(store, { receipt });
  });

/** @param {string} sha256 @param {string} receipt */
export const acknowledgeFile = (sha256, receipt) =>
  writing(["files", "settings"], async (store) => {
    store("files").put({ ...(await answer(store("files").get(sha256))), sent: 1 });
    await changeIn(store, { receipt });
  });

/** The server has lost history: queue everything again, and read its log afresh beside the old one. */
export const startOver = () =>
  writing(["captured", "files", "settings"], async (store) => {
    for (const row of await answer(store("captured").getAll())) store("captured").put({ ...row, status: "waiting" });
    for (const file of await answer(store("files").getAll())) store("files").put({ ...file, sent: 0 });
    const { epoch } = await settingsIn(store);
    await changeIn(store, { epoch: epoch + 1, cursor: undefined, receipt: undefined, lastHash: undefined });
  });
