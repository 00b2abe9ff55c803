// Requests to the server, and telling its replies from whatever else a site network sends back.

import { language } from "../words.js";

const TIMEOUT_MS = 90_000;

/** A request that did not succeed. */
export class Setback extends Error {
  /** @param {string} code @param {string} message */
  constructor(code, message = "", status = 0, retryAfter = 0) {
    super(message);
    this.code = code;
    this.status = status;
    this.retryAfter = retryAfter;
  }

  /** The same request may succeed later. Ours are always well formed, so `bad_request` was cut short on its way. */
  get passing() {
    return [0, 408, 429].includes(this.status) || this.status >= 500 || this.code === "bad_request";
  }
}

/** In seconds. @param {Response} reply */
function retryAfter(reply) {
  const header = reply.headers.get("Retry-After") ?? "0";
  return Math.max(/^[0-9]+$/.test(header) ? Number(header) : (Date.parse(header) - Date.now()) / 1000 || 0, 0);
}

/** @typedef {{token?: string, query?: Record<string, unknown>, json?: object, body?: BodyInit}} Options */

/** @param {string} server @param {string} method @param {string} path @param {Options} options */
export async function send(server, method, path, { token, query = {}, json, body } = {}) {
  /** @type {Record<string, string>} */
  const headers = { "Accept-Language": language() }; // the app's own, which may not be the browser's
  if (token) headers.Authorization = `Bearer ${token}`;
  let payload = json ? JSON.stringify(json) : body;
  if (json && "CompressionStream" in globalThis) {
    payload = await new Response(
      new Blob([JSON.stringify(json)]).stream().pipeThrough(new CompressionStream("gzip")),
    ).arrayBuffer();
    headers["Content-Encoding"] = "gzip";
  }
  const pairs = Object.entries(query).flatMap(([name, value]) =>
    [value ?? []].flat().map((each) => [name, String(each)]),
  );
  const limit = new AbortController();
  setTimeout(() => limit.abort(), TIMEOUT_MS);
  const how = { method, headers, body: payload, signal: limit.signal };
  return fetch(`${server}/api/v1${path}?${new URLSearchParams(pairs)}`, {
    ...how,
    redirect: "error",
    credentials: "omit",
    cache: "no-store",
  }).catch(() => {
    throw new Setback("unreachable");
  });
}

/** @param {string} server @param {string} method @param {string} path @param {Options} [options] @returns {Promise<any>} */
export async function call(server, method, path, options) {
  const reply = await send(server, method, path, options);
  const body = await reply.json().catch(() => null);
  if ([200, 201].includes(reply.status) && body && typeof body === "object") return body;
  if (reply.status >= 400 && typeof body?.code === "string" && typeof body.message === "string") {
    throw new Setback(body.code, body.message, reply.status, retryAfter(reply));
  }
  throw reply.status === 413
    ? new Setback("too_large", "", 413)
    : new Setback("not_pilebook", "", 0, retryAfter(reply));
}

/** @param {string | undefined} project */
export const projectPath = (project) => `/projects/${encodeURIComponent(project ?? "")}`;
