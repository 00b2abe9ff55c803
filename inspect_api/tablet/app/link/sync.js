// When to sync: on start, on a timer, on reconnect and after each capture. It never gives up.

import { change } from "../store/database.js";
import { startOver } from "../store/outbox.js";
import { Exchange } from "./exchange.js";
import { Setback } from "./request.js";

const EVERY_S = 30;

/** @type {{busy: boolean, progress: {step: string, done: number, total: number} | null, problems: Setback[]}} */
export const syncing = { busy: false, progress: null, problems: [] };

/** Fires "status" as a sync goes, and "data" when the pile's records may have changed, in this tab or another. */
export const news = new EventTarget();

const tabs = new BroadcastChannel("pilebook");
tabs.onmessage = () => news.dispatchEvent(new Event("data"));

export function announce() {
  tabs.postMessage("data");
  news.dispatchEvent(new Event("data"));
}

let timer = 0;
let failures = 0;
let quietUntil = 0;
let again = false;

/** @param {number} seconds */
export function syncIn(seconds) {
  clearTimeout(timer);
  // A timer, not the clock, which may be put right at any moment.
  timer = setTimeout(syncNow, Math.max(seconds * 1000, quietUntil - performance.now()));
}

/** @param {Exchange} exchange */
async function pass(exchange) {
  try {
    await exchange.run();
  } catch (error) {
    if (!(error instanceof Setback) || error.code !== "cursor_unknown") throw error;
    await startOver();
    await exchange.run();
  }
  if (!exchange.problems.length) await change({ syncedAt: new Date().toISOString() });
}

export async function syncNow() {
  if (syncing.busy) {
    again = true;
    return;
  }
  const tell = () => news.dispatchEvent(new Event("status"));
  const exchange = new Exchange((step, done, total) => {
    syncing.progress = { step, done, total };
    tell();
  });
  [syncing.busy, again] = [true, false];
  tell();
  // One tab at a time, or the older of two receipts could be the one kept.
  await navigator.locks
    .request("pilebook sync", () => pass(exchange))
    .catch((error) => {
      exchange.problems.push(error instanceof Setback ? error : new Setback("storage", String(error)));
    });
  Object.assign(syncing, { busy: false, progress: null, problems: exchange.problems });
  failures = exchange.problems.length ? failures + 1 : 0;
  quietUntil =
    performance.now() + 1000 * Math.min(Math.max(0, ...exchange.problems.map(({ retryAfter }) => retryAfter)), 3600);
  // Jitter, or every tablet that lost the same network would come back in the same second.
  const wait = failures ? Math.min(60, 2 ** failures) : again ? 0 : EVERY_S;
  syncIn(wait * (0.5 + Math.random() / 2));
  if (exchange.changed) announce();
  tell();
}

export function keepSyncing() {
  addEventListener("online", () => syncIn(Math.random() * 2));
  document.addEventListener("visibilitychange", () => document.hidden || syncIn(0));
  syncIn(0);
}
