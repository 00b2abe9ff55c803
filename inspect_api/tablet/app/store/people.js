// Who is signed in on this tablet, and their PINs.

import { hex } from "../link/canonical.js";
import { answer, everything, writing } from "./database.js";

const PIN_TRIES = 5;

/** @returns {Promise<Person[]>} */
export const people = () => everything("people");

/** @param {string} name @param {Partial<Person>} changes */
export const updatePerson = (name, changes) =>
  writing(["people"], async (store) =>
    store("people").put({ ...(await answer(store("people").get(name))), name, ...changes }),
  );

/** Their records stay, and wait for them to sign in again. @param {string} name */
export const forgetPerson = (name) => writing(["people"], (store) => store("people").delete(name));

/** @param {string} pin @param {string} salt */
async function stretch(pin, salt) {
  const [secret, salted] = [pin, salt].map((text) => new TextEncoder().encode(text));
  const key = await crypto.subtle.importKey("raw", secret, "PBKDF2", false, ["deriveBits"]);
  return hex(
    await crypto.subtle.deriveBits({ name: "PBKDF2", hash: "SHA-256", salt: salted, iterations: 200_000 }, key, 256),
  );
}

/** @param {string} pin */
export async function newPin(pin) {
  const salt = crypto.randomUUID();
  return { salt, hash: await stretch(pin, salt), misses: 0 };
}

/** The try is counted before it is checked, so closing the app does not undo it. @param {string} name @param {string} typed */
export async function checkPin(name, typed) {
  const pin = (await people()).find((person) => person.name === name)?.pin;
  if (!pin || pin.misses >= PIN_TRIES) return "locked";
  await updatePerson(name, { pin: { ...pin, misses: pin.misses + 1 } });
  if ((await stretch(typed, pin.salt)) !== pin.hash) return pin.misses + 1 < PIN_TRIES ? "wrong" : "locked";
  await updatePerson(name, { pin: { ...pin, misses: 0 } });
  return "right";
}
