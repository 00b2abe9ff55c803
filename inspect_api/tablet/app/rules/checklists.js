// A checklist, as the rules need it.

/** An item, or a field of the printed forms. @param {Checklist} checklist @param {string} key */
export const itemOf = ({ items, fields }, key) => [...items, ...fields].find((item) => item.key === key);

/** One that release 0.1.0 kept names no rules, and is judged as it was then. @param {Checklist} kept @returns {Checklist} */
export function upToDate(kept) {
  if (kept.rules) return kept;
  const items = kept.items.map((item) => ({
    ...item,
    required: false,
    markable: !item.key_item,
    strength: item.strength && { ...item.strength, own_groups: 0, legacy: true },
  }));
  return { ...kept, items, rules: [], legacy: true };
}
