// A hold point's photos and notes.

import { button, fill, form, h, labelled, notice, sheet, submitButton } from "../dom.js";
import { inForce, mayReplace } from "../rules/merge.js";
import { save, session } from "../session.js";
import { t, when } from "../words.js";
import { attach, showPhoto } from "./photos.js";

/** @type {{pile: string, stage: string}} */
let aim = { pile: "", stage: "" };

// Outside the page, which may be redrawn while the camera is open.
const chooser = h("input", { id: "photo", type: "file", accept: "image/*,application/pdf", hidden: true });
document.body.append(chooser);
chooser.onchange = async () => {
  const file = chooser.files?.[0];
  if (file)
    await attach(file, aim.pile, aim.stage).catch((error) =>
      fill(sheet(t("照片未保存", "The photo was not saved")).body, notice(error.message)),
    );
  chooser.value = "";
};

/** @param {string} title @param {string} label @param {(words: string) => Parameters<typeof save>[0][0]} draft @param {() => void} [done] */
export function askWords(title, label, draft, done) {
  const { body, close } = sheet(title);
  const words = h("textarea", { required: true, maxlength: 2000, rows: 3 });
  const keep = async () =>
    words.value.trim() &&
    save([draft(words.value.trim())])
      .then(close)
      .then(done);
  fill(body, form(keep, labelled(label, words), submitButton(t("保存", "Save"))));
  words.focus();
}

/** @param {Entry} entry */
function removeButton(entry) {
  const { id, kind, pile, stage, sha256, size, name, media_type } = entry;
  const remove = () =>
    askWords(t("作废", "Void it"), t("原因", "Why"), (comment) => ({
      kind,
      pile,
      stage,
      sha256,
      size,
      name,
      media_type,
      comment,
      reason: "void",
      replaces: [id],
    }));
  return (
    session.person &&
    mayReplace({ author: session.person.name, role: session.person.role }, entry) &&
    button(t("作废", "Void"), remove)
  );
}

/** @param {PileState} state @param {string} stage */
export function notesCard({ pile, live }, stage) {
  const shown = [...inForce(live, "attachment"), ...inForce(live, "note")].filter(
    (entry) => stage === "final" || entry.stage === stage,
  );
  const addPhoto = () => {
    aim = { pile: pile.id, stage };
    chooser.click();
  };
  const addNote = () =>
    askWords(t("添加备注", "Add a note"), t("备注", "Note"), (comment) => ({
      kind: "note",
      pile: pile.id,
      stage,
      comment,
    }));
  return h("section", { class: "card" }, [
    h("h3", {}, t("照片与备注", "Photos and notes")),
    shown.map((entry) =>
      h("div", { class: "top" }, [
        h(
          "p",
          {},
          entry.kind === "note" ? entry.comment : button(entry.name, () => showPhoto(entry)),
          h("small", {}, ` ${entry.author} · ${when(entry.taken_at)}`),
        ),
        removeButton(entry),
      ]),
    ),
    h(
      "div",
      { class: "row" },
      button(t("＋ 照片", "＋ Photo"), addPhoto, { id: "add-photo" }),
      button(t("＋ 备注", "＋ Note"), addNote, { id: "add-note" }),
    ),
  ]);
}
