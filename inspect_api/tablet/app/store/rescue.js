// The rescue file: this tablet's work as JSON lines, ending in a hash of them all.

import { canonical, sha256, unstamped } from "../link/canonical.js";
import { everything, settings } from "./database.js";
import { contentOf, roleToClaim, waitingFiles, withStatus } from "./outbox.js";
import { lostEntries } from "./replica.js";

const CHUNK = 3 * 2 ** 15;

/** @param {boolean} all with what was already sent, and the replica, for a server that may have been restored since */
export async function rescueFile(all) {
  const { project, device } = await settings();
  /** @type {object[]} */
  const lines = [{ format: "pilebook-rescue", version: 1, project, device, written_at: new Date().toISOString() }];
  /** @type {Entry[]} */
  const entries = all
    ? (await everything("replica")).map(({ entry }) => entry).sort((a, b) => a.seq - b.seq)
    : await lostEntries();
  for (const entry of entries.filter(({ kind }) => kind !== "arrival")) {
    const { author, role, imported_from } = entry;
    lines.push({
      record: unstamped(entry),
      author,
      role,
      device: entry.device,
      ...(imported_from && { imported_from }),
    });
  }
  for (const row of all ? await everything("captured") : await withStatus("waiting")) {
    lines.push({ record: row.record, author: row.author, role: roleToClaim(row), device });
  }
  const parts = lines.map((line) => new Blob([canonical(line), "\n"]));
  for (const { sha256: file, authors, size } of all ? await everything("files") : await waitingFiles()) {
    const content = new Uint8Array((await contentOf(file)) ?? new ArrayBuffer(0));
    for (let offset = 0; offset < size; offset += CHUNK) {
      const data = btoa(
        Array.from(content.subarray(offset, offset + CHUNK), (byte) => String.fromCharCode(byte)).join(""),
      );
      parts.push(new Blob([canonical({ file, author: authors[0], size, offset, data }), "\n"]));
    }
  }
  const body = new Blob(parts);
  const name = `pilebook-rescue-${project}-${device}.jsonl`;
  return new File([body, canonical({ end: await sha256(await body.arrayBuffer()) }), "\n"], name, {
    type: "text/plain",
  });
}
