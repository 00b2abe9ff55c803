// Reads a number as a person types it. The twin of the server's parser, held to the same cases.

const BLANKS = new Set(["", ..."/ \\ - -- 无 暂无 未测 未检 未检测 不适用 n/a n.a. n.a na nil none null".split(" ")]);

/**
 * @param {string} typed
 * @returns {{value: string | null} | {refused: string}} a null value is a cell left empty on purpose
 */
export function readNumber(typed) {
  const text = typed
    .replace(/[０-９＋，－．／]/g, (char) => String.fromCharCode(char.charCodeAt(0) - 0xfee0))
    .replace(/[−–—]/g, "-")
    .replace(/。/g, ".")
    .replace(/\s+/g, " ")
    .trim();
  if (BLANKS.has(text.toLowerCase())) return { value: null };
  const [, sign, digits] = /** @type {RegExpMatchArray} */ (
    text.replace(/^[ΦφϕФфØø⌀∅] ?/, "").match(/^([+-]?) ?(.*)$/)
  );
  const grouped = /^[1-9][0-9]{0,2}((,[0-9]{3})+|( [0-9]{3})+)(\.[0-9]*)?$/.test(digits);
  const bare = grouped ? digits.replace(/[, ]/g, "") : digits;
  const parts = bare.match(/^(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?$/);
  if (!parts) return { refused: /^[0-9]+,[0-9]+$/.test(bare) ? "comma" : "not_a_number" };
  const whole = parts[1].replace(/^0+/, "") || "0";
  if (whole.length > 12 || (parts[2] ?? "").length > 20) return { refused: "too_long" };
  const value = parts[2] ? `${whole}.${parts[2]}` : whole;
  return { value: sign === "-" && /[1-9]/.test(value) ? `-${value}` : value };
}
