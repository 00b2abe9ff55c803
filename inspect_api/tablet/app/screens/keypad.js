// Keys big enough for gloves. A tablet's own numeric keypad has no minus.

import { button, h } from "../dom.js";
import { t } from "../words.js";

/** @param {HTMLInputElement} input */
export function keypad(input) {
  /** @param {string} key */
  const press = (key) => {
    const selected = input.selectionEnd === input.value.length && input.selectionStart === 0;
    const text = selected ? "" : input.value;
    if (key === "⌫") input.value = text.slice(0, -1);
    else if (key === "−") input.value = text.startsWith("-") ? text.slice(1) : `-${text}`;
    else input.value = text + key;
    input.focus();
    input.setSelectionRange(input.value.length, input.value.length);
    input.dispatchEvent(new Event("input"));
  };
  /** @type {Record<string, string>} */
  const names = { "⌫": t("退格", "Backspace"), "−": t("负号", "Minus"), ".": t("小数点", "Decimal point") };
  const keys = ["7", "8", "9", "⌫", "4", "5", "6", "−", "1", "2", "3", ".", "0"];
  return h(
    "div",
    { class: "keypad" },
    keys.map((key) => button(key, () => press(key), { "aria-label": names[key], tabindex: -1 })),
  );
}
