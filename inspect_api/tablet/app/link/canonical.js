// One spelling for each record, as the server hashes it.

const STAMP = [
  "seq",
  "author",
  "role",
  "device",
  "received_at",
  "clock_skew_s",
  "imported_by",
  "imported_from",
  "hash",
];

/** By code point, where JavaScript's own order is by UTF-16 unit. @param {string} a @param {string} b */
function byCodePoint(a, b) {
  let place = 0;
  while (place < a.length && a[place] === b[place]) place += 1;
  return (a.codePointAt(place) ?? -1) - (b.codePointAt(place) ?? -1);
}

/** @param {any} value @returns {string} */
export function canonical(value) {
  if (Array.isArray(value)) return `[${value.map(canonical).join(",")}]`;
  if (value === null || typeof value !== "object") return JSON.stringify(value ?? null);
  const keys = Object.keys(value).sort(byCodePoint);
  return `{${keys.map((key) => `${JSON.stringify(key)}:${canonical(value[key])}`).join(",")}}`;
}

/** @param {ArrayBuffer} bytes */
export const hex = (bytes) => Array.from(new Uint8Array(bytes), (byte) => byte.toString(16).padStart(2, "0")).join("");

/** @param {string | ArrayBuffer} data */
export const sha256 = async (data) =>
  hex(await crypto.subtle.digest("SHA-256", typeof data === "string" ? new TextEncoder().encode(data) : data));

/** @param {Entry} entry */
export const unstamped = (entry) => Object.fromEntries(Object.entries(entry).filter(([name]) => !STAMP.includes(name)));

/** @param {Entry[]} entries @param {string} previous the hash before the first */
export async function isChain(entries, previous = "0".repeat(64)) {
  const hashes = entries.map(({ hash, ...entry }, place) =>
    sha256((entries[place - 1]?.hash ?? previous) + canonical(entry)),
  );
  return (await Promise.all(hashes)).every((hash, place) => hash === entries[place].hash);
}
