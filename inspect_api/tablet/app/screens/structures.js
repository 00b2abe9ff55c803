// On a large project, a tablet takes only the structures that it works on.

import { fill, form, h, sheet, submitButton } from "../dom.js";
import { call, projectPath } from "../link/request.js";
import { t } from "../words.js";

const MOST = 100;

/**
 * Resolves with the names, or with nothing for the whole project. Closing the sheet keeps `chosen`.
 * @param {string} server @param {string} project @param {string} token @param {string[]} [chosen]
 * @returns {Promise<string[] | undefined>}
 */
export async function chooseStructures(server, project, token, chosen) {
  /** @type {{structures: {name: string}[]}} */
  const { structures } = await call(server, "GET", `${projectPath(project)}/structures`, { token });
  const boxes = [...new Set(structures.map(({ name }) => name))].map((name) =>
    h("input", { type: "checkbox", value: name, checked: chosen?.includes(name) ?? false }),
  );
  return new Promise((resolve) => {
    const { dialog, body, close } = sheet(t("本机负责哪些墩台？", "Which structures is this tablet for?"));
    const take = async () => {
      const names = boxes.filter((box) => box.checked).map((box) => box.value);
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
    fill(
      body,
      form(
        take,
        hint,
        submitButton(t("下载", "Download")),
        h(
          "div",
          { class: "tiles" },
          boxes.map((box) => h("label", { class: "check" }, box, box.value)),
        ),
      ),
    );
  });
}
