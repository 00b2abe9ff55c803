// The bar that is always in sight: who is recording, and what waits to be sent.

import { button, fill, h } from "../dom.js";
import { news, syncing } from "../link/sync.js";
import { notReady, offline, takeUpdate } from "../offline.js";
import { session } from "../session.js";
import { settings } from "../store/database.js";
import { countWaiting } from "../store/outbox.js";
import { switchLanguage, t, trouble, when } from "../words.js";
import { choosePerson } from "./people.js";

const header = /** @type {HTMLElement} */ (document.querySelector("header"));
let shown = "";

function progressBar() {
  if (!syncing.progress || syncing.progress.done >= syncing.progress.total) return null;
  const { step, done, total } = syncing.progress;
  const words = {
    push: t("发送记录", "Sending records"),
    pull: t("下载记录", "Downloading records"),
    checklists: t("下载检查表", "Downloading checklists"),
    judge: t("评定各桩", "Judging piles"),
    files: t("发送照片", "Sending photos"),
  }[step];
  return h("label", { class: "progress" }, `${words} ${done} / ${total}`, h("progress", { value: done, max: total }));
}

async function syncState() {
  const [{ records, files, refused }, now] = await Promise.all([countWaiting(), settings()]);
  const urgent = syncing.problems.find(({ code }) => code !== "unreachable");
  const waiting = records + files;
  const words = [
    waiting ? t(`${waiting} 条待发送`, `${waiting} waiting`) : t("全部已发送", "All sent"),
    refused && t(`${refused} 条被拒`, `${refused} refused`),
  ];
  const last = now.syncedAt
    ? t(`上次同步 ${when(now.syncedAt)}`, `Synced ${when(now.syncedAt)}`)
    : t("尚未同步", "Never synced");
  const kind = refused || urgent ? "fail" : waiting ? "missing" : "pass";
  const unready = notReady(now);
  const warnings = [
    urgent && trouble(urgent),
    unready && t(`还不能离线使用。${unready}`, `Not ready for offline use. ${unready}`),
    now.lost &&
      t(
        "服务器缺少本机保存的记录，请导出抢救文件。",
        "The server lacks records that this tablet holds. Write a rescue file.",
      ),
  ];
  return {
    pill: h(
      "a",
      { id: "sync", class: `pill ${kind}`, href: "#/status" },
      h("b", {}, words.filter(Boolean).join(" · ")),
      h("small", {}, last),
    ),
    warnings: warnings.flatMap((warning) => (warning ? h("a", { class: "warning", href: "#/status" }, warning) : [])),
  };
}

export async function showHeader() {
  const state = session.project ? await syncState().catch(() => null) : null;
  const flip = () => {
    switchLanguage();
    news.dispatchEvent(new Event("data"));
  };
  const next = h("div", {}, [
    h("div", { class: "bar" }, [
      h("a", { class: "home", href: "#/" }, state ? t("桩列表", "Piles") : "Pilebook"),
      state?.pill,
      state && button(session.person?.name ?? t("选择人员", "Who are you?"), choosePerson, { id: "person" }),
      button(t("EN", "中文"), flip, { id: "language", lang: t("en", "zh-CN") }),
    ]),
    state?.warnings,
    offline.update &&
      button(t("有新版本，点此更新", "A new version is ready. Tap to update"), takeUpdate, { class: "warning" }),
    progressBar(),
  ]);
  // Redrawn only when it differs, or a tap that straddles a redraw would be lost.
  if (next.innerHTML !== shown) fill(header, next);
  shown = next.innerHTML;
}
