// Whether the app will work with no network, and taking a new version of it.

import { news } from "./link/sync.js";
import { t } from "./words.js";

export const version = document.querySelector('meta[name="version"]')?.getAttribute("content") ?? "";

/** @type {{update: ServiceWorker | null, persistent: boolean, install: any}} */
export const offline = { update: null, persistent: false, install: null };

export const isInstalled = () => matchMedia("(display-mode: standalone)").matches;

/** An iPad's Safari passes itself off as a Mac's. */
export const isApple = () => /iPhone|iPad|Macintosh/.test(navigator.userAgent) && navigator.maxTouchPoints > 1;

const tell = () => news.dispatchEvent(new Event("status"));

export async function askForPersistence() {
  offline.persistent = (await navigator.storage?.persist?.().catch(() => false)) ?? false;
  tell();
}

export async function prepareOffline() {
  addEventListener("beforeinstallprompt", (event) => {
    offline.install = event;
    tell();
  });
  const workers = navigator.serviceWorker;
  if (!workers) return;
  workers.addEventListener("controllerchange", () => news.dispatchEvent(new Event("data")));
  const registration = await workers.register("worker.js").catch(() => workers.getRegistration());
  if (!registration) return;
  const look = () => {
    offline.update = registration.active ? registration.waiting : null;
    tell();
  };
  registration.addEventListener("updatefound", () => registration.installing?.addEventListener("statechange", look));
  registration.installing?.addEventListener("statechange", look);
  document.addEventListener("visibilitychange", () => registration.update().catch(() => null));
  look();
}

/** Only when asked, never under someone's fingers. The outbox is not part of the app, and stays. */
export function takeUpdate() {
  navigator.serviceWorker.addEventListener("controllerchange", () => location.reload());
  offline.update?.postMessage("take over");
}

/** Why it would not work offline, or null if it would. @param {Settings} settings */
export function notReady({ downloaded }) {
  if (!navigator.serviceWorker?.controller)
    return t(
      "应用尚未存到本机。请信任服务器证书后重新打开。",
      "The app is not stored on this tablet yet. Trust the server's certificate, and open it again.",
    );
  if (!downloaded) return t("桩位和检查表尚未下载完。", "The piles and checklists have not finished downloading.");
  if (isApple() && !isInstalled())
    return t(
      "请先添加到主屏幕，否则 Safari 可能清除数据。",
      "Add it to the Home Screen first, or Safari may erase its data.",
    );
  return null;
}
