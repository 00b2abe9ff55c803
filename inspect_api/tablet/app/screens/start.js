// Getting started: install, then enrol by QR code or sign in.

import { button, fill, form, h, labelled, notice, sheet, submitButton } from "../dom.js";
import { call, projectPath, Setback } from "../link/request.js";
import { announce, syncIn } from "../link/sync.js";
import { isApple, isInstalled, offline } from "../offline.js";
import { become, session } from "../session.js";
import { change, openProject, settings } from "../store/database.js";
import { countWaiting } from "../store/outbox.js";
import { newPin, updatePerson } from "../store/people.js";
import { language, preference, t, trouble } from "../words.js";
import { pinInput } from "./people.js";
import { asJpeg } from "./photos.js";
import { chooseStructures } from "./structures.js";

const MANY_PILES = 500;

/** @type {{key: string, node: HTMLElement} | null} */
let kept = null;

const serverAddress = async () => (session.project && (await settings()).server) || location.origin;

/** @param {string} method @param {string} path @param {import("../link/request.js").Options} options */
const ask = async (method, path, options) =>
  call(await serverAddress(), method, path, options).catch((error) => {
    throw error instanceof Setback ? new Error(trouble(error)) : error;
  });

const deviceName = () => `${isApple() ? "iPad" : "tablet"}-${crypto.randomUUID().slice(0, 8)}`;

/** Resolves with the PIN, or with nothing if the sheet is closed. @param {string} name @returns {Promise<Person["pin"]>} */
const askNewPin = (name) =>
  new Promise((resolve) => {
    const { dialog, body, close } = sheet(t(`${name}：设置 PIN`, `${name}: choose a PIN`));
    const [first, second] = [pinInput(), pinInput()];
    const set = async () => {
      if (first.value !== second.value) throw new Error(t("两次输入不一致。", "The two do not match."));
      resolve(await newPin(first.value));
      close();
    };
    dialog.addEventListener("close", () => resolve(undefined));
    const why = h(
      "p",
      {},
      t(
        "在本机签认时须输入此 PIN（4 至 12 位数字），请勿告知他人。",
        "Signing on this tablet asks for it. Use 4 to 12 digits, and keep it to yourself.",
      ),
    );
    fill(
      body,
      form(
        set,
        why,
        labelled("PIN", first),
        labelled(t("再输一次", "Once more"), second),
        submitButton(t("保存", "Save")),
      ),
    );
    first.focus();
  });

/** @param {string} code @param {string} name @param {string} token @param {string} device */
async function join(code, name, token, device) {
  const [server, project] = [await serverAddress(), await ask("GET", projectPath(code), { token })];
  if (session.project && session.project !== code) {
    const { records, files } = await countWaiting();
    if (records + files)
      throw new Error(
        t(
          "当前项目还有记录未发送，发送后才能换项目。",
          "The present project has unsent work. Send it before changing projects.",
        ),
      );
  }
  const pin = project.role === "engineer" ? await askNewPin(name) : undefined;
  await navigator.locks.request("pilebook sync", async () => {
    await openProject(code);
    const old = await settings();
    const structures =
      old.project || project.piles <= MANY_PILES ? old.structures : await chooseStructures(server, code, token);
    await change({
      project: code,
      name: project.name,
      timeZone: project.time_zone,
      server,
      structures,
      device: old.device ?? device,
    });
    await updatePerson(name, { token, role: project.role, expired: false, ...(pin ? { pin } : {}) });
  });
  preference.set("project", code);
  Object.assign(session, { project: code, erased: false });
  await become(name);
  kept = null;
  location.replace("#/");
  announce();
  syncIn(0);
}

const thisDevice = async () => (session.project && (await settings()).device) || deviceName();

/** @param {string} given */
function enrolForm(given) {
  const code = h("input", {
    id: "code",
    required: true,
    autocomplete: "off",
    autocapitalize: "characters",
    placeholder: "XXXX-XXXX-XXXX",
    value: given,
  });
  const camera = h("input", {
    type: "file",
    accept: "image/*",
    capture: "environment",
    class: "hidden",
    onchange: () => whole.requestSubmit(go),
  });
  const go = h("button", { type: "submit", class: "primary", formnovalidate: true }, t("登记", "Enrol"));
  const enrol = async () => {
    const photo = camera.files?.[0];
    camera.value = "";
    if (photo)
      code.value = (await ask("POST", "/scan", { body: await asJpeg(photo, 1400) })).text?.split("/enrol/")[1] ?? "";
    if (!code.value.trim())
      throw new Error(t("没有读到登记码。请靠近些重拍，或直接输入。", "No code was found. Try closer, or type it."));
    const label = await thisDevice();
    const { project, name, token } = await ask("POST", "/enrol", { json: { code: code.value, label } });
    await join(project, name, token, label);
  };
  const whole = form(
    enrol,
    h("label", { class: "button primary" }, t("拍摄二维码", "Scan the QR code"), camera),
    labelled(t("或输入二维码下方的登记码", "Or type the code printed under it"), code),
    go,
  );
  return whole;
}

function signInForm() {
  const name = h("input", { required: true, autocomplete: "username", autocapitalize: "none" });
  const password = h("input", { required: true, type: "password", autocomplete: "current-password" });
  const choices = h("div", { class: "stack" });
  const signIn = async () => {
    const label = await thisDevice();
    const { token } = await ask("POST", "/tokens", { json: { name: name.value, password: password.value, label } });
    /** @type {[{name: string}, {projects: {code: string, name: string}[]}]} */
    const [me, { projects }] = await Promise.all([ask("GET", "/me", { token }), ask("GET", "/projects", { token })]);
    password.value = "";
    if (!projects.length)
      throw new Error(t("你还不是任何项目的成员，请联系管理员。", "You are on no project yet. Ask an admin."));
    if (projects.length === 1) return join(projects[0].code, me.name, token, label);
    fill(
      choices,
      projects.map((project) => form(() => join(project.code, me.name, token, label), submitButton(project.name))),
    );
  };
  return [
    form(
      signIn,
      labelled(t("用户名", "Name"), name),
      labelled(t("密码", "Password"), password),
      submitButton(t("登录", "Sign in")),
    ),
    choices,
  ];
}

/** @param {() => void} carryOn */
function installCard(carryOn) {
  const steps = isApple()
    ? t(
        "点 Safari 的“分享”按钮，选“添加到主屏幕”，然后从主屏幕打开并在其中登记。主屏幕应用有独立的存储，而 Safari 会清除未安装网站的数据。",
        "Tap Safari's Share button, then Add to Home Screen. Open it from there, and enrol inside it. The installed app has storage of its own, and Safari erases that of a site that is not installed.",
      )
    : t(
        "在浏览器菜单中选“安装应用”或“添加到主屏幕”，然后从主屏幕打开并在其中登记。",
        "In the browser's menu choose Install app, or Add to Home screen. Open it from there, and enrol inside it.",
      );
  return h("section", { class: "card" }, [
    h("h2", {}, t("先安装应用", "First, install the app")),
    h("p", {}, steps),
    h("div", { class: "row" }, [
      !isApple() && button(t("安装", "Install"), () => offline.install?.prompt(), { class: "primary" }),
      button(t("不安装，在浏览器中继续", "Carry on in the browser"), carryOn, { id: "carry-on" }),
    ]),
  ]);
}

/** @param {string} code from the QR code's link. It is spent only when Enrol is tapped, so that can be in the installed app. */
export async function startScreen(code = "") {
  const key = `${language()} ${code} ${session.project}`;
  if (kept?.key === key) return kept.node;
  const ways = h("div", { hidden: !isInstalled() && !session.project }, [
    h(
      "section",
      { class: "card" },
      h("h2", {}, t("用办公室提供的二维码登记", "Enrol with a QR code from the office")),
      enrolForm(code),
    ),
    h("section", { class: "card" }, h("h2", {}, t("或用密码登录", "Or sign in")), signInForm()),
  ]);
  const install =
    ways.hidden &&
    installCard(() => {
      ways.hidden = false;
      if (install) install.remove();
    });
  const erased =
    session.erased &&
    notice(
      t(
        "浏览器清除了本机的数据，未发送的记录已丢失。请重新登记，并核对各桩。",
        "The browser has erased this tablet's data, with anything that was unsent. Enrol again, and check each pile.",
      ),
    );
  kept = { key, node: h("div", { class: "narrow" }, h("h1", {}, t("开始使用", "Get started")), erased, install, ways) };
  return kept.node;
}
