// Which entries are live. The answer depends on no arrival order and no clock.

/** @param {Entry} entry */
function slot({ kind, pile, item, point }) {
  return JSON.stringify([
    kind,
    pile,
    ...(kind === "reading" ? [item, point] : kind === "not_applicable" ? [item] : []),
  ]);
}

/** @param {{author: string, role: string}} by @param {Entry} target */
export function mayReplace(by, target) {
  if (by.role === "engineer" || ["withdrawal", "gauge", "borehole"].includes(target.kind)) return true;
  return by.author === target.author && !(target.kind === "signoff" && target.role === "engineer");
}

/** Links in a cycle are ignored. @param {Entry[]} entries @returns {Merged} */
export function merge(entries) {
  const byId = new Map(entries.map((entry) => [entry.id, entry]));
  /** @param {Entry} entry @returns {Entry[]} */
  const targets = (entry) =>
    /** @type {string[]} */ (entry.replaces ?? [])
      .flatMap((id) => byId.get(id) ?? [])
      .filter((target) => slot(target) === slot(entry) && mayReplace(entry, target));
  /** @param {Entry} start @param {Entry} goal */
  const reaches = (start, goal) => {
    const seen = new Set([start]);
    for (const entry of seen) for (const next of targets(entry)) seen.add(next);
    return seen.has(goal);
  };
  /** @type {Merged["replacedBy"]} */
  const replacedBy = new Map();
  for (const entry of byId.values()) {
    for (const old of new Set(targets(entry)))
      if (!reaches(old, entry)) replacedBy.set(old.id, [...(replacedBy.get(old.id) ?? []), entry]);
  }
  return { live: [...byId.values()].filter(({ id }) => !replacedBy.has(id)), replacedBy };
}

/** @param {Entry[]} live @param {string} kind */
export const inForce = (live, kind) =>
  live.filter((entry) => entry.kind === kind && (kind === "signoff" || entry.reason !== "void"));

/** The readings that are not voids. @param {Entry[]} entries */
export const valuesOf = (entries) => /** @type {(Entry & Value)[]} */ (inForce(entries, "reading"));

/** @param {string[]} a @param {string[]} b */
export const sameSet = (a, b) => new Set([...a, ...b]).size === new Set(a).size && new Set(a).size === new Set(b).size;
