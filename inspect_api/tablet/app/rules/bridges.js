// A pile's name with its bridge, and the parts of a project that a tablet takes.

/** @param {Design} design */
export const nameParts = ({ bridge, structure, code }) => (bridge ? [bridge, structure, code] : [structure, code]);

/**
 * In the order of each key's first row.
 * @template Row @param {Row[]} rows @param {(row: Row) => string} keyOf @returns {[string, Row[]][]}
 */
export function grouped(rows, keyOf) {
  /** @type {Map<string, Row[]>} */
  const groups = new Map(rows.map((row) => [keyOf(row), []]));
  for (const row of rows) groups.get(keyOf(row))?.push(row);
  return [...groups];
}

/** A bare name is that structure on every bridge. @param {string | Part} choice @returns {Part} */
const partOf = (choice) => (typeof choice === "string" ? { structure: choice } : choice);

/** @param {Choice} choice @param {{bridge?: string | null, structure?: string}} place */
export const takesIn = (choice, { bridge, structure }) =>
  choice
    .map(partOf)
    .some((part) => [undefined, bridge ?? ""].includes(part.bridge) && [undefined, structure].includes(part.structure));

/** Each name once, which keeps the address short. It may fetch more than was chosen, but never less. @param {Choice} choice */
export function pullFilter(choice = []) {
  /** @param {keyof Part} key */
  const names = (key) => {
    const given = choice.map((each) => partOf(each)[key]);
    return given.includes(undefined) ? undefined : [...new Set(given)];
  };
  return { bridge: names("bridge"), structure: names("structure") };
}
