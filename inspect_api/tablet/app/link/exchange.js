// One pass of a sync: push what waits, pull, fetch checklists, and last of all send files.

import { pullFilter } from "../rules/bridges.js";
import { change, settings } from "../store/database.js";
import { acknowledge, acknowledgeFile, contentOf, roleToClaim, waitingFiles, withStatus } from "../store/outbox.js";
import { people, updatePerson } from "../store/people.js";
import { behind, keepChecklists, outdateChecklists, refreshSummaries, spreadToPiles } from "../store/piles.js";
import { extendReplica, lostEntries } from "../store/replica.js";
import { isChain } from "./canonical.js";
import { call, projectPath, Setback } from "./request.js";

const BATCH_RECORDS = 500;
let batchBytes = 256 * 1024;

/** @typedef {(step: string, done: number, total: number) => void} Progress */

export class Exchange {
  /** @param {Progress} progress */
  constructor(progress) {
    this.progress = progress;
    /** What held up only one author or one file. @type {Setback[]} */
    this.problems = [];
    this.changed = false;
  }

  /** Throws a Setback that stops the whole pass. */
  async run() {
    await this.push();
    const broken = await this.pull().catch((error) => (error.code === "chain_broken" ? error : Promise.reject(error)));
    if ((await this.uploadFiles()) && !broken) await this.pull();
    if (broken) throw broken;
  }

  /** @param {string} author @param {string} method @param {string} path @param {import("./request.js").Options} options */
  async ask(author, method, path, options) {
    const { server, project } = await settings();
    const person = (await people()).find(({ name }) => name === author);
    if (!person) throw new Setback("unauthenticated", author, 401);
    try {
      const reply = await call(server ?? location.origin, method, projectPath(project) + path, {
        ...options,
        token: person.token,
      });
      if (person.expired) await updatePerson(author, { expired: false });
      return reply;
    } catch (error) {
      if (!(error instanceof Setback) || !["unauthenticated", "wrong_author"].includes(error.code)) throw error;
      // The token is kept and tried again: a restore may bring it back.
      if (!person.expired) await updatePerson(author, { expired: true });
      throw new Setback("unauthenticated", author, 401);
    }
  }

  /** @param {unknown} error */
  setAside(error) {
    if (!(error instanceof Setback) || error.passing || error.code === "cursor_unknown") throw error;
    this.problems.push(error);
  }

  async push() {
    const waiting = await withStatus("waiting");
    /** @param {Captured} row */
    const queueOf = (row) => `${roleToClaim(row)} ${row.author}`;
    let sent = 0;
    for (const key of new Set(waiting.map(queueOf))) {
      const queue = waiting.filter((row) => queueOf(row) === key);
      try {
        while (queue.length) {
          const batch = takeBatch(queue);
          await this.send(batch);
          sent += batch.length;
          this.progress("push", sent, waiting.length);
        }
      } catch (error) {
        this.setAside(error);
      }
    }
  }

  /** @param {Captured[]} batch */
  async send(batch) {
    const { device, receipt } = await settings();
    const envelope = {
      device,
      receipt,
      sent_at: new Date().toISOString(),
      captured_by: batch[0].author,
      captured_as: roleToClaim(batch[0]),
    };
    try {
      const reply = await this.ask(batch[0].author, "POST", "/sync/push", {
        json: { ...envelope, records: batch.map(({ record }) => record) },
      });
      if (!isReceipt(reply, batch)) throw new Setback("not_pilebook");
      await acknowledge(batch, reply.results, reply.receipt);
      this.changed = true;
    } catch (error) {
      if (!(error instanceof Setback) || error.status !== 413) throw error;
      // A record that never fits stays in the outbox, and holds up nothing behind it.
      if (batch.length === 1) return void this.problems.push(error);
      await this.send(batch.slice(0, batch.length >> 1));
      await this.send(batch.slice(batch.length >> 1));
    }
  }

  /** With the first sign-in that works. */
  async pull() {
    const signedIn = (await people()).sort((a, b) => Number(a.expired ?? false) - Number(b.expired ?? false));
    for (const { name } of signedIn) {
      try {
        await this.pullLog(name);
        await this.fetchChecklists(name);
        await refreshSummaries((done, total) => this.progress("judge", done, total));
        this.changed ||= !(await settings()).downloaded;
        return void (await change({ downloaded: true, lost: (await lostEntries()).length }));
      } catch (error) {
        this.setAside(error);
      }
    }
    if (!signedIn.length) this.problems.push(new Setback("unauthenticated", "", 401));
  }

  /** @param {string} name */
  async pullLog(name) {
    for (let more = true; more; ) {
      const { cursor, receipt, lastHash, structures } = await settings();
      const page = await this.ask(name, "GET", "/sync/pull", { query: { cursor, receipt, ...pullFilter(structures) } });
      if (typeof page.cursor !== "string" || !Array.isArray(page.records)) throw new Setback("not_pilebook");
      // A choice of structures leaves gaps in the chain.
      if (!structures && !(await isChain(page.records, lastHash))) throw new Setback("chain_broken");
      if (page.cursor !== cursor) await extendReplica(page.records, page.cursor);
      for (const person of await people()) {
        const role = Object.hasOwn(page.roles ?? {}, person.name) ? page.roles[person.name] : person.role;
        if (role !== person.role && person.role !== "admin") await updatePerson(person.name, { role });
      }
      this.changed ||= page.records.length > 0;
      this.progress("pull", page.records.at(-1)?.seq ?? page.total, page.total);
      more = page.more && page.records.length > 0;
    }
  }

  /** @param {string} name */
  async fetchChecklists(name) {
    await outdateChecklists();
    await spreadToPiles();
    const due = (await behind("checklist")).map(([id]) => id);
    for (let start = 0; start < due.length; start += 150) {
      const asked = due.slice(start, start + 150);
      const reply = await this.ask(name, "GET", "/checklists", { query: { pile: asked } });
      if (!Array.isArray(reply.piles) || !reply.checklists) throw new Setback("not_pilebook");
      await keepChecklists(reply.piles, reply.checklists, asked);
      this.changed = true;
      this.progress("checklists", start + asked.length, due.length);
    }
  }

  /** @returns {Promise<boolean>} whether any was sent */
  async uploadFiles() {
    const files = await waitingFiles();
    const valid = (await people()).filter(({ expired }) => !expired).map(({ name }) => name);
    let sent = 0;
    for (const { sha256, authors } of files) {
      try {
        await this.upload(sha256, authors.find((name) => valid.includes(name)) ?? authors[0]);
        sent += 1;
        this.progress("files", sent, files.length);
      } catch (error) {
        // One file that makes the server fail must not starve those behind it.
        if (error instanceof Setback && error.status === 500) this.problems.push(error);
        else this.setAside(error);
      }
    }
    return sent > 0;
  }

  /** The first request carries nothing: it asks how much the server has. @param {string} sha256 @param {string} author */
  async upload(sha256, author) {
    const content = (await contentOf(sha256)) ?? new ArrayBuffer(0);
    for (
      let [offset, body, stalls] = [0, new ArrayBuffer(0), 0];
      stalls < 3;
      body = content.slice(offset, offset + batchBytes)
    ) {
      const query = { size: content.byteLength, offset, receipt: (await settings()).receipt };
      const reply = await this.ask(author, "PUT", `/attachments/${sha256}`, { query, body }).catch((error) => {
        if (error.status !== 413 || body.byteLength < 2048) throw error;
        batchBytes = body.byteLength >> 1;
      });
      if (!reply) continue;
      if (reply.sha256 !== sha256 || !Number.isInteger(reply.received)) throw new Setback("not_pilebook");
      if (typeof reply.receipt === "string") return acknowledgeFile(sha256, reply.receipt);
      stalls = reply.received > offset ? 0 : stalls + 1;
      offset = reply.received;
    }
    throw new Setback("not_pilebook");
  }
}

/** @param {Captured[]} queue */
function takeBatch(queue) {
  let [count, size] = [0, 0];
  while (count < Math.min(queue.length, BATCH_RECORDS)) {
    size += new Blob([JSON.stringify(queue[count].record)]).size;
    if (count && size > batchBytes) break;
    count += 1;
  }
  return queue.splice(0, count);
}

/** Only a reply that accounts for each record sent, in order. @param {any} reply @param {Captured[]} batch */
function isReceipt({ results, receipt }, batch) {
  if (!Array.isArray(results) || results.length !== batch.length || typeof receipt !== "string" || !receipt)
    return false;
  return batch.every(
    ({ id }, place) =>
      results[place]?.id === id && ["stored", "duplicate", "quarantined"].includes(results[place].status),
  );
}
