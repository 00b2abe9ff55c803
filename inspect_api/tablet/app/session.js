// Who is using this tab, and saving in their name.

import { announce, syncIn } from "./link/sync.js";
import { capture } from "./store/outbox.js";
import { people } from "./store/people.js";
import { preference, t } from "./words.js";

/** Each tab keeps the person that it shows, so a switch in another tab never changes who a value is credited to. */
export const session = {
  project: "",
  erased: false,
  name: preference.get("person") ?? "",
  person: /** @type {Person | null} */ (null),
};

export async function refreshPerson() {
  const all = await people();
  session.person = all.find(({ name }) => name === session.name) ?? null;
  return all;
}

/** @param {string} name */
export async function become(name) {
  session.name = name;
  preference.set("person", name);
  await refreshPerson();
}

/**
 * Resolves once the records are on the disk, and not before.
 * @param {Parameters<typeof capture>[1]} drafts @param {{person?: Person | null, file?: Parameters<typeof capture>[2]}} how
 */
export async function save(drafts, { person = session.person, file } = {}) {
  if (!person || person.role === "viewer")
    throw new Error(t("未保存：请先选择有权记录的人员。", "Not saved. First choose someone who may record."));
  await capture(person, drafts, file).catch((error) => {
    throw new Error(
      t(
        `未保存！本机拒绝写入（${error.name}）。请先记在纸上，再清理存储空间。`,
        `NOT saved. This tablet refused the write (${error.name}). Write it on paper, then free some space.`,
      ),
    );
  });
  announce();
  syncIn(2);
}
