// On a large project, a tablet takes only the bridges or structures that it works on.

import { fill, form, h, sheet, submitButton } from "../dom.js";
import { call, projectPath } from "../link/request.js";
import { grouped, takesIn } from "../rules/bridges.js";
import { t } from "../words.js";
import { bridgeHeading } from "./piles.js";

const MOST = 100;

/**
 * One bridge's boxes. With no `bridge`, the project has none.
 * @param {string | undefined} bridge @param {string[]} names @param {Choice} chosen
 */
function boxesOf(bridge, names, chosen) {
  const boxes = names.map((structure) =>
    h("input", { type: "checkbox", value: structure, checked: takesIn(chosen, { bridge, structure }) }),
  );
  const tiles = h(
    "div",
    { class: "tiles" },
    boxes.map((box) => h("label", { class: "check" }, box, box.value)),
  );
  const ticked = () => boxes.filter((box) => box.checked).map((box) => box.value);
  if (bridge === undefined) return { node: tiles, choice: ticked };
  const whole = h("input", { type: "checkbox", checked: takesIn(chosen, { bridge }) });
  const follow = () => {
    for (const box of boxes) box.checked = box.disabled = whole.checked;
  };
  whole.addEventListener("change", follow);
  if (whole.checked) follow();
  const all = h(
    "label",
    { class: "check" },
    whole,
    t("全桥，含以后新增的墩台", "All of it, with any later structures"),
  );
  const heading = bridgeHeading(bridge);
  return {
    node: h("div", { role: "group", "aria-label": heading.textContent }, heading, all, tiles),
    choice: () => (whole.checked ? [{ bridge }] : ticked().map((structure) => ({ bridge, structure }))),
  };
}

/**
 * Resolves with the choice, or with nothing for the whole project. Closing the sheet keeps `chosen`.
 * @param {string} server @param {string} project @param {string} token @param {Choice} [chosen]
 * @returns {Promise<Choice | undefined>}
 */
export async function chooseStructures(server, project, token, chosen) {
  /** @type {{structures: {bridge: string | null, name: string}[]}} */
  const { structures } = await call(server, "GET", `${projectPath(project)}/structures`, { token });
  const hasBridges = structures.some(({ bridge }) => bridge);
  const lists = grouped(structures, ({ bridge }) => bridge ?? "").map(([bridge, own]) =>
    boxesOf(hasBridges ? bridge : undefined, [...new Set(own.map(({ name }) => name))], chosen ?? []),
  );
  return new Promise((resolve) => {
    const { dialog, body, close } = sheet(t("本机负责哪些墩台？", "Which structures is this tablet for?"));
    const take = async () => {
      const names = lists.flatMap((list) => /** @type {Choice} */ (list.choice()));
      if (names.length > MOST) throw new Error(t(`最多选 ${MOST} 个，或全不选。`, `Choose up to ${MOST}, or none.`));
      resolve(names.length ? names : undefined);
      close();
    };
    dialog.addEventListener("close", () => resolve(chosen));
    const hint = h(
      "p",
      {},
      t("全不选则下载整个项目。以后可以更改。", "Choose none to take the whole project. You can change this later."),
    );
    fill(body, form(take, hint, submitButton(t("下载", "Download")), ...lists.map(({ node }) => node)));
  });
}
