// Changing who is recording, and asking for a PIN.

import { button, fill, form, h, labelled, sheet, submitButton } from "../dom.js";
import { announce } from "../link/sync.js";
import { become, session } from "../session.js";
import { checkPin, people } from "../store/people.js";
import { nameOf, t } from "../words.js";

export const pinInput = () =>
  h("input", {
    type: "password",
    inputmode: "numeric",
    autocomplete: "off",
    required: true,
    pattern: "[0-9]{4,12}",
    title: t("4 至 12 位数字", "4 to 12 digits"),
  });

/** @param {Person} person @param {string} typed */
export async function demandPin(person, typed) {
  const answer = await checkPin(person.name, typed);
  if (answer === "wrong") throw new Error(t("PIN 不正确。", "That PIN is wrong."));
  if (answer === "locked")
    throw new Error(
      t(
        "PIN 已锁定或未设置。请联网重新登录以设置新的 PIN。",
        "The PIN is locked or not set. Sign in again, with a network, to set a new one.",
      ),
    );
}

export async function choosePerson() {
  const all = await people();
  const { body, close } = sheet(t("谁在记录？", "Who is recording?"));
  /** @param {Person} person */
  const take = async (person) => {
    await become(person.name);
    close();
    announce();
  };
  /** An engineer's readings can replace anyone's, so becoming one takes their PIN. @param {Person} person */
  const choose = (person) => {
    if (person.role !== "engineer" || person.name === session.name) return take(person);
    const pin = pinInput();
    const check = () => demandPin(person, pin.value).then(() => take(person));
    fill(
      body,
      form(
        check,
        labelled(t(`${person.name} 的 PIN`, `${person.name}'s PIN`), pin),
        submitButton(t("确定", "Continue")),
      ),
    );
    pin.focus();
  };
  fill(
    body,
    h("div", { class: "stack" }, [
      all.map((person) =>
        button(`${person.name} · ${nameOf(person.role)}`, () => choose(person), {
          "aria-pressed": String(person.name === session.name),
        }),
      ),
      h(
        "a",
        { class: "button", href: "#/enrol", onclick: close },
        t("添加人员或重新登录", "Add someone, or sign in again"),
      ),
    ]),
  );
}
