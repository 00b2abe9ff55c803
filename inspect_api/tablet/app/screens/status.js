// Sync and readiness in full: what waits, what was refused and why, and the ways out.

import { badge, button, fill, form, h, labelled, notice, sheet, submitButton } from "../dom.js";
import { call, projectPath } from "../link/request.js";
import { announce, syncIn, syncing, syncNow } from "../link/sync.js";
import { askForPersistence, notReady, offline, version } from "../offline.js";
import { session } from "../session.js";
import { change, settings } from "../store/database.js";
import { countWaiting, withStatus } from "../store/outbox.js";
import { forgetPerson, people } from "../store/people.js";
import { rescueFile } from "../store/rescue.js";
import { nameOf, t, trouble, when } from "../words.js";
import { chooseStructures } from "./structures.js";

/** @param {boolean} all */
async function download(all) {
  const file = await rescueFile(all);
  h("a", { href: URL.createObjectURL(file), download: file.name }).click();
}

/** The installed app keeps its old address as its origin, and reaches the new one from there. @param {Settings} now */
function changeAddress(now) {
  const { body, close } = sheet(t("服务器地址", "The server's address"));
  const address = h("input", { required: true, value: now.server, inputmode: "url", autocapitalize: "none" });
  const use = async () => {
    const typed = address.value.normalize("NFKC").trim();
    const server = new URL(typed.includes("://") ? typed : `https://${typed}`).origin;
    // Asked with no token first, so that a mistyped address is never handed one.
    const refusal = await call(server, "GET", projectPath(now.project)).catch((error) => error);
    if (refusal.code !== "unauthenticated")
      throw new Error(
        t(
          "该地址上没有 Pilebook，或其证书不受信任。",
          "Pilebook does not answer there, or its certificate is not trusted.",
        ),
      );
    await change({ server });
    close();
    syncIn(0);
  };
  fill(
    body,
    form(
      use,
      h(
        "p",
        {},
        t(
          "服务器换了地址时，在此填写新地址。不要重装应用，记录都在本机。",
          "If the server has moved, give its new address. Do not reinstall the app: the records are in it.",
        ),
      ),
      labelled(t("地址", "Address"), address),
      submitButton(t("保存", "Save")),
    ),
  );
}

/** @param {Choice} [choice] */
function countOf(choice) {
  if (!choice) return t("全部", "all");
  const whole = choice.filter((part) => typeof part !== "string" && !part.structure).length;
  const bridges = whole && t(`${whole} 座全桥`, whole > 1 ? `${whole} whole bridges` : "1 whole bridge");
  return [bridges, choice.length - whole].filter(Boolean).join(" + ");
}

/** @param {Settings} now */
async function changeStructures({ server = "", project = "", structures: old }) {
  const structures = await chooseStructures(server, project, session.person?.token ?? "", old).catch((error) => {
    fill(sheet(t("墩台", "Structures")).body, notice(trouble(error)));
    return old;
  });
  if (structures === old) return;
  // From the start, since the old cursor has skipped what is now wanted.
  await navigator.locks.request("pilebook sync", () =>
    change({ structures, cursor: undefined, lastHash: undefined, downloaded: false }),
  );
  syncIn(0);
}

export async function statusScreen() {
  const [now, { records, files }, refused, all] = await Promise.all([
    settings(),
    countWaiting(),
    withStatus("quarantined"),
    people(),
  ]);
  const unready = notReady(now);
  /** @param {string} title @param {import("../dom.js").Child[]} children */
  const card = (title, ...children) => h("section", { class: "card" }, h("h2", {}, title), ...children);
  return h("div", { class: "narrow" }, [
    h("h1", {}, t("同步与设置", "Sync and settings")),
    card(t("同步", "Sync"), [
      h(
        "p",
        {},
        t(`待发送：记录 ${records} 条，照片 ${files} 张。`, `Waiting: ${records} records and ${files} photos.`),
      ),
      h(
        "p",
        {},
        now.syncedAt
          ? t(`上次成功：${when(now.syncedAt)}`, `Last success: ${when(now.syncedAt)}`)
          : t("尚未成功同步。", "It has never synced."),
      ),
      [...new Set(syncing.problems.map(trouble))].map((words) => h("p", { class: "notice warn" }, words)),
      button(syncing.busy ? t("正在同步…", "Syncing…") : t("立即同步", "Sync now"), syncNow, {
        id: "sync-now",
        class: "primary",
      }),
    ]),
    refused.length > 0 &&
      card(t("被拒的记录", "Refused records"), [
        h(
          "p",
          {},
          t(
            "服务器已保存这些记录，但不参与评定。请重新录入，并告知监理工程师。",
            "The server keeps these, but does not judge them. Enter them again, and tell the engineer.",
          ),
        ),
        h(
          "ul",
          {},
          refused
            .slice(0, 50)
            .map((row) =>
              h(
                "li",
                {},
                h(
                  "a",
                  { href: `#/pile/${row.pile}` },
                  [row.record.item ?? row.record.kind, row.record.point, row.record.value].filter(Boolean).join(" "),
                ),
                ` · ${row.author} · ${trouble(row)}`,
              ),
            ),
        ),
      ]),
    card(t("离线使用", "Offline use"), [
      h(
        "p",
        {},
        unready
          ? [badge("fail", t("还不能离线使用", "Not ready for offline use")), ` ${unready}`]
          : badge("pass", t("可以离线使用", "Ready for offline use")),
      ),
      h(
        "p",
        { id: "persistence" },
        offline.persistent
          ? t("浏览器已承诺不清除本机数据。", "The browser has promised to keep this tablet's data.")
          : t(
              "浏览器未承诺保留数据，空间不足时可能清除。请安装应用并及时同步。",
              "The browser has not promised to keep the data, and may erase it when space is short. Install the app, and sync often.",
            ),
      ),
      !offline.persistent && button(t("再次请求保留", "Ask again"), askForPersistence),
    ]),
    card(t("抢救文件", "Rescue file"), [
      h(
        "p",
        {},
        t(
          "无法同步时，把记录导出为一个文件，交给管理员导入。记录仍留在本机。",
          "If this tablet cannot sync, write its work to one file, for an admin to import. The records stay here too.",
        ),
      ),
      Boolean(now.lost) &&
        notice(
          t(
            `服务器缺少本机保存的 ${now.lost} 条他人记录，已包含在文件中。`,
            `The server lacks ${now.lost} of other people's records that this tablet holds. The file includes them.`,
          ),
          "warn",
        ),
      h(
        "div",
        { class: "row" },
        button(t("导出未发送的记录", "Write the unsent work"), () => download(false), { id: "rescue" }),
        button(t("导出全部", "Write everything"), () => download(true)),
      ),
    ]),
    card(t("人员", "People"), [
      all.map(({ name, role, expired }) =>
        h(
          "div",
          { class: "top" },
          h("p", {}, `${name} · ${nameOf(role)} `, expired && badge("fail", t("须重新登录", "Must sign in again"))),
          button(
            t("退出", "Sign out"),
            () =>
              confirm(
                t(`${name} 须联网才能重新登录。确定退出？`, `${name} will need a network to sign in again. Sign out?`),
              ) && forgetPerson(name).then(announce),
          ),
        ),
      ),
      h("a", { class: "button", href: "#/enrol" }, t("添加人员或重新登录", "Add someone, or sign in again")),
    ]),
    card(t("本机", "This tablet"), [
      h("p", {}, `${now.name} · ${now.device} · `, t("版本 ", "version "), h("span", { id: "version" }, version)),
      h(
        "div",
        { class: "row" },
        button(`${t("服务器", "Server")}: ${now.server}`, () => changeAddress(now), { id: "address" }),
        button(`${t("墩台", "Structures")}: ${countOf(now.structures)}`, () => changeStructures(now), {
          id: "structures",
        }),
      ),
    ]),
  ]);
}
