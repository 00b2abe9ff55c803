// Finding the pile: by bridge and structure, or by search.

import { badge, fill, h } from "../dom.js";
import { notReady } from "../offline.js";
import { grouped, nameParts, takesIn } from "../rules/bridges.js";
import { settings } from "../store/database.js";
import { allPiles, refreshSummaries } from "../store/piles.js";
import { say, t } from "../words.js";
import { verdictOf } from "./wording.js";

const SHOWN = 60;
const search = h("input", { id: "search", type: "search", autocomplete: "off" });
const [title, ready, results] = [h("h1"), h("p"), h("div")];
const node = h("div", {}, title, ready, search, results);

/** @param {string} text */
const folded = (text) => text.normalize("NFKC").toLowerCase().replace(/\s/g, "");

/** @param {Pile} pile */
export const pileName = ({ design }) => nameParts(design).join(" ");

/** @param {Design} design */
export const structureAddress = ({ bridge, structure }) =>
  `#/structure/${(bridge ? [structure, bridge] : [structure]).map(encodeURIComponent).join("/")}`;

/** @param {string} bridge */
export const bridgeHeading = (bridge) => h("h2", { class: "bridge" }, bridge || t("未写桥名", "No bridge named"));

/** Typed words may come in any order. @param {Pile[]} piles @param {string} typed */
export const matching = (piles, typed) =>
  piles.filter((pile) => typed.split(/\s+/).every((word) => folded(pileName(pile)).includes(folded(word))));

/** A pile that fails can be accepted only by concession. @param {Pick<Summary, "verdict" | "acceptance" | "conceded">} state */
export const acceptanceBadge = ({ verdict, acceptance, conceded }) =>
  badge(
    acceptance,
    acceptance === "accepted" && (conceded || verdict === "fail") ? t("让步接收", "Accepted by concession") : undefined,
  );

/** @param {Pile} pile */
function tile(pile) {
  const { acceptance, withdrawn, due } = pile.summary;
  return h("a", { class: "tile", href: `#/pile/${pile.id}` }, [
    h("b", {}, `${pile.design.structure} ${pile.design.code}`),
    h(
      "span",
      {},
      withdrawn
        ? badge("withdrawn")
        : [badge(verdictOf(pile.summary)), " ", acceptance !== "open" && acceptanceBadge(pile.summary)],
    ),
    !withdrawn && due && h("small", {}, t(`下一步：${say(due)}`, `Next: ${say(due)}`)),
  ]);
}

/** @param {string} name @param {Pile[]} piles */
function structureTile(name, piles) {
  const standing = piles.filter(({ summary }) => !summary.withdrawn);
  const accepted = standing.filter(({ summary }) => summary.acceptance === "accepted").length;
  const failing = standing.filter(
    ({ summary }) => summary.acceptance !== "accepted" && ["fail", "conflict", "grave"].includes(verdictOf(summary)),
  ).length;
  return h("a", { class: "tile", href: structureAddress(piles[0].design) }, [
    h("b", {}, name),
    h("small", {}, t(`已验收 ${accepted} / ${standing.length} 根`, `${accepted} of ${standing.length} accepted`)),
    failing > 0 && h("span", {}, badge("fail", t(`${failing} 根待处理`, `${failing} to put right`))),
  ]);
}

/** @param {Pile[]} piles */
const structureTiles = (piles) =>
  grouped(piles, ({ design }) => design.structure).map(([name, own]) => structureTile(name, own));

/** @param {string} [structure] */
export async function pilesScreen(structure, bridge = "") {
  await refreshSummaries().catch(() => null); // a full tablet can still show what it has
  const [stored, now] = await Promise.all([allPiles(), settings()]);
  const piles = stored.filter(({ design }) => !now.structures || takesIn(now.structures, design));
  const hasBridges = piles.some(({ design }) => design.bridge);
  const opened = structure ? piles.filter(({ design }) => takesIn([{ bridge, structure }], design)) : [];
  search.oninput = () => {
    const typed = search.value.trim();
    const found = typed ? matching(piles, typed) : opened.length ? opened : undefined;
    const bridges = grouped(found?.slice(0, typed ? SHOWN : undefined) ?? piles, ({ design }) => design.bridge ?? "");
    const none = typed
      ? t("没有找到这根桩。", "No pile matches.")
      : now.downloaded
        ? t("项目里还没有桩。", "The project has no piles yet.")
        : t("正在下载…", "Downloading…");
    fill(
      results,
      bridges.map(([name, own]) => [
        hasBridges && bridgeHeading(name),
        h("div", { class: "tiles" }, found ? own.map(tile) : structureTiles(own)),
      ]),
      !bridges.length && h("p", {}, none),
      typed &&
        (found?.length ?? 0) > SHOWN &&
        h("p", {}, t("还有更多，请多输入几个字。", "There are more. Type a little more.")),
    );
  };
  search.oninput(new InputEvent("input"));
  search.placeholder = search.ariaLabel = hasBridges
    ? t("搜索桥名、墩台号或桩号", "Search by bridge, structure or pile")
    : t("搜索墩台号或桩号", "Search by structure or pile");
  fill(title, structure ?? now.name);
  fill(ready, !notReady(now) && badge("pass", t("可以离线使用", "Ready for offline use")));
  return node;
}

addEventListener("hashchange", () => {
  search.value = "";
});
