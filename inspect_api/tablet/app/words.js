// The two languages, and the words that several screens share.

import { plain } from "./rules/decimal.js";

/** The smaller stores may be refused while IndexedDB works. */
export const preference = {
  /** @param {string} name */
  get(name) {
    try {
      return localStorage.getItem(`pilebook ${name}`);
    } catch {
      return null;
    }
  },
  /** @param {string} name @param {string} value */
  set(name, value) {
    try {
      localStorage.setItem(`pilebook ${name}`, value);
    } catch {
      // It is then chosen again at the next start.
    }
  },
};

let chinese = (preference.get("language") ?? navigator.language).startsWith("zh");

export const language = () => (chinese ? "zh-CN" : "en");

export function switchLanguage() {
  chinese = !chinese;
  preference.set("language", language());
}

/** @param {string} zh @param {string} en */
export const t = (zh, en) => (chinese ? zh : en);

/** @param {Words} words */
export const say = ({ zh, en }) => t(zh, en);

/** @type {Record<string, [string, string]>} */
const NAMES = {
  pass: ["合格", "Pass"],
  fail: ["不合格", "Fail"],
  conflict: ["数据冲突", "Conflict"],
  missing: ["缺测", "Missing"],
  fatal: ["致命问题", "Fatal"],
  grave: ["严重问题", "Grave"],
  notice: ["提示", "Notice"],
  incomplete: ["资料不全", "Incomplete"],
  open: ["未验收", "Not signed"],
  accepted: ["已验收", "Accepted"],
  rejected: ["不予验收", "Rejected"],
  stale: ["签认已失效", "Sign-off stale"],
  withdrawn: ["已作废", "Withdrawn"],
  inspector: ["质检员", "inspector"],
  engineer: ["监理工程师", "engineer"],
  viewer: ["查看者", "viewer"],
  admin: ["管理员", "admin"],
  accept: ["同意", "Accept"],
  reject: ["不予验收", "Reject"],
  concession: ["让步接收", "Concession"],
  correction: ["录入有误", "Entered wrongly"],
  rework: ["返工后复测", "Reworked, measured again"],
  resolution: ["裁定冲突", "Settles the conflict"],
  void: ["作废", "Void"],
  "table loads": ["灌注记录（每车一行）", "Pour log, a row for each load"],
  "table strata": ["地层记录", "Strata met"],
  "table drilling": ["钻进泥浆", "Drilling slurry"],
  "table rounds": ["夯扩填料记录（每次一行）", "Fill, a row for each round"],
  "table load_test": ["静载试验（每级一行）", "Static load test, a row for each step"],
  implausible: ["数值异常，请复核", "unlikely: check it"],
  confirmed: ["数值异常，监理已确认", "an outlier, confirmed by an engineer"],
  past_extreme: ["超出极值", "past the extreme"],
  not_advised: ["超出宜用范围", "outside the advised range"],
  wrong_unit: ["单位不符", "wrong unit"],
  median_taken: ["取中间值", "median taken"],
  void_group: ["该组无效", "void group"],
  batch_outdated: ["须重新组批", "the batch must be made again"],
};

/** @param {string} code */
export const nameOf = (code) => (NAMES[code] ? t(...NAMES[code]) : code);

/** @param {string} unit */
export const unitName = (unit) => ({ 1: "", text: "", time: "", m3: "m³" })[unit] ?? unit;

/** @param {bigint | string} value @param {string} unit */
export const quantity = (value, unit) => `${typeof value === "string" ? value : plain(value)} ${unitName(unit)}`.trim();

/** @param {string} clause */
export const cite = (clause) =>
  t(clause.replace("Table ", "表").replace("Appendix ", "附录").replace("Double-tube draft", "双管桩草案"), clause);

/** Times are shown in the project's zone. @type {{name?: string}} */
export const zone = {};

/** @param {string} moment */
export const when = (moment) =>
  new Date(moment).toLocaleString(language(), {
    timeZone: zone.name,
    month: "short",
    day: "numeric",
    hour: "2-digit",
    minute: "2-digit",
    hour12: false,
  });

/** @param {string} value @param {string} unit */
export const written = (value, unit) => (unit === "time" ? when(value) : quantity(value, unit));

/** @param {{code?: string, message?: string}} problem */
export function trouble({ code = "", message = "" }) {
  /** @type {Record<string, [string, string]>} */
  const known = {
    unreachable: ["连不上服务器，会自动重试。", "The server cannot be reached. It will be tried again."],
    not_pilebook: [
      "应答不是来自 Pilebook，可能要先登录 Wi-Fi。",
      "Something other than Pilebook answered. The Wi-Fi may want a sign-in.",
    ],
    unauthenticated: [
      `请 ${message} 重新登录，其记录仍安全保存在本机。`,
      `${message || "Someone"} must sign in again. Their records are safe on this tablet.`,
    ],
    forbidden: [
      "有记录须由管理员恢复记录人的角色后才能发送。",
      "Some records wait for an admin to give their author's role back.",
    ],
    project_not_found: [
      "服务器上没有此项目，或已不是其成员。请联系管理员。",
      "The server lacks this project, or you are no longer on it. Ask an admin.",
    ],
    too_large: [
      "有一条记录过大，未能发送。请导出抢救文件。",
      "A record is too large to get through. Write a rescue file.",
    ],
    chain_broken: ["服务器的记录校验不符，请告知管理员。", "The server's log fails its check. Tell the admin."],
    storage_full: ["服务器磁盘已满，请告知管理员。", "The server's disk is full. Tell the admin."],
    storage: [`本机存储出错：${message}`, `This tablet's storage failed: ${message}`],
    wrong_password: ["用户名或密码有误。", "The name or the password is wrong."],
    too_many_attempts: ["尝试次数过多，请十分钟后再试。", "Too many tries. Wait ten minutes."],
    too_many_requests: ["服务器正忙，会自动重试。", "The server is busy. It will be tried again."],
    invitation_invalid: [
      "登记码有误、已用过或已过期，请重新索取。",
      "This code is wrong, used or out of date. Ask for a new one.",
    ],
    unknown_pile: [
      "服务器上还没有这根桩，补录后会自动入库。",
      "The server lacks this pile. The record counts once it is added.",
    ],
  };
  return known[code] ? t(...known[code]) : t(`未被接受（${message}）`, message);
}
