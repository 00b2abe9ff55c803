// Starts the app, and shows the screen that the address names.

import { fill, h, notice } from "./dom.js";
import { keepSyncing, news } from "./link/sync.js";
import { askForPersistence, prepareOffline } from "./offline.js";
import { showHeader } from "./screens/header.js";
import { pileScreen } from "./screens/pile.js";
import { pilesScreen } from "./screens/piles.js";
import { startScreen } from "./screens/start.js";
import { statusScreen } from "./screens/status.js";
import { refreshPerson, session } from "./session.js";
import { openProject, settings, storedProjects } from "./store/database.js";
import { language, preference, t, zone } from "./words.js";

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
let turn = 0;
let syncStarted = false;

/** A screen may keep its own nodes between showings, so that what is being typed survives a sync. */
async function screen() {
  const [, name, first, second] = location.hash.split("/").map(decodeURIComponent);
  if (!session.project || name === "enrol") return startScreen(first);
  if (!syncStarted) {
    syncStarted = true;
    keepSyncing();
    askForPersistence();
  }
  await refreshPerson();
  zone.name = (await settings()).timeZone;
  if (name === "status") return statusScreen();
  return name === "pile" ? pileScreen(first, second) : pilesScreen(first, second);
}

async function show() {
  const mine = ++turn;
  const content = await screen().catch((error) => [h("h1", {}, "Pilebook"), storageFailure(error)]);
  if (mine !== turn) return;
  const focused = document.activeElement;
  document.documentElement.lang = language();
  if (content !== main.firstChild) fill(main, content);
  // Keep the keyboard's place across a redraw.
  if (focused?.id && !focused.isConnected) document.getElementById(focused.id)?.focus({ preventScroll: true });
  await showHeader();
}

/** @param {Error} error */
const storageFailure = (error) =>
  notice(
    t(
      `无法使用本机存储，不能记录（${error.name}）。请退出无痕模式，或允许本站保存数据。`,
      `This tablet's storage cannot be used, so nothing can be recorded (${error.name}). Leave private browsing, or allow this site to store data.`,
    ),
  );

async function start() {
  if (!isSecureContext) {
    const link = h("a", { class: "button", href: "/trust/" }, t("查看设置方法", "See how to set it up"));
    return fill(
      main,
      h("h1", {}, "Pilebook"),
      notice(
        t(
          "不能离线使用：连接未加密。请用 pilebook serve --lan 启动服务器。",
          "Not ready for offline use: the connection is not secure. Start the server with pilebook serve --lan.",
        ),
      ),
      link,
    );
  }
  prepareOffline();
  const stored = await storedProjects();
  const project = preference.get("project") ?? stored[0];
  if (project) {
    await openProject(project);
    session.project = (await settings()).project ?? "";
    // The tablet remembers a project whose database is gone.
    session.erased = !session.project;
  }
  addEventListener("hashchange", () => show().then(() => scrollTo(0, 0)));
  news.addEventListener("data", show);
  news.addEventListener("status", () => (/^#\/status/.test(location.hash) ? show() : showHeader()));
  await show();
}

start().catch((error) => fill(main, h("h1", {}, "Pilebook"), storageFailure(error)));
