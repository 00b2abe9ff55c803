// Reading a bulb with a rope-drop gauge, and calibrating one (DB13/T 999 6.4.9.2).

import { button, fill, form, h, labelled, sheet, submitButton } from "../dom.js";
import { gauged, isCalibration } from "../rules/gauge.js";
import { inForce, merge } from "../rules/merge.js";
import { readNumber } from "../rules/numbers.js";
import { save } from "../session.js";
import { projectEntries } from "../store/piles.js";
import { preference, t, when } from "../words.js";
import { keypad } from "./keypad.js";

/** @typedef {(found: {diameter: string, gauge: object}) => void} Take */

/** @param {string} typed */
function millimetres(typed) {
  const read = readNumber(typed);
  if ("refused" in read || read.value === null)
    throw new Error(t(`“${typed}”不是一个数。`, `“${typed}” is not a number.`));
  return read.value;
}

/** @param {Element} body @param {Entry[]} gauges @param {() => void} done */
function calibrate(body, gauges, done) {
  const name = h("input", { required: true, maxlength: 64 });
  const rows = h("textarea", { required: true, rows: 6, placeholder: "0 1500\n200 2000\n450 2600" });
  const keep = async () => {
    const table = rows.value
      .trim()
      .split(/\s*\n\s*/)
      .map((line) => line.split(/\s+/).map(millimetres));
    if (table.length > 200 || table.some((row) => row.length !== 2) || !isCalibration(table)) {
      throw new Error(
        t(
          "至少两行，每行两个数；落差逐行增大，盘径单向变化。",
          "Give two rows or more, of two numbers each. The drops must rise, and the diameters go one way.",
        ),
      );
    }
    const called = name.value.trim();
    await save([
      {
        kind: "gauge",
        pile: null,
        name: called,
        table,
        replaces: gauges.filter((old) => old.name === called).map(({ id }) => id),
      },
    ]);
    preference.set("gauge", called);
    done();
  };
  fill(
    body,
    form(
      keep,
      labelled(t("检测器编号", "The gauge's number"), name),
      labelled(
        t("落差与盘径关系表（mm），每行：落差 盘径", "Its table in mm. On each line: drop, a space, diameter"),
        rows,
      ),
      submitButton(t("保存", "Save")),
    ),
  );
}

/** @param {ReturnType<typeof sheet>} panel @param {Take} take */
async function readGauge(panel, take) {
  const gauges = inForce(merge((await projectEntries()).filter(({ kind }) => kind === "gauge")).live, "gauge");
  const again = () => calibrate(panel.body, gauges, () => readGauge(panel, take));
  if (!gauges.length) return again();
  const which = h(
    "select",
    {},
    gauges.map(({ id, name, taken_at }) =>
      h("option", { value: id, selected: name === preference.get("gauge") }, `${name} · ${when(taken_at)}`),
    ),
  );
  const drop = h("input", { inputmode: "none", autocomplete: "off" });
  const look = async () => {
    const { id, name, table } = gauges[which.selectedIndex];
    const drop_mm = millimetres(drop.value);
    const found = gauged(table, drop_mm);
    if (!found)
      throw new Error(
        t(
          `落差须在 ${table[0][0]}～${table.at(-1)[0]} mm 之间。`,
          `The table covers drops from ${table[0][0]} to ${table.at(-1)[0]} mm.`,
        ),
      );
    preference.set("gauge", name);
    panel.close();
    take({ diameter: found.diameter, gauge: { id, name, drop_mm, between: found.between } });
  };
  const pad = keypad(drop);
  pad.append(h("button", { type: "submit", class: "primary go" }, t("查盘径", "Look it up")));
  fill(
    panel.body,
    form(
      look,
      labelled(t("检测器", "Gauge"), which),
      labelled(t("主副绳落差（mm）", "Drop between the ropes (mm)"), drop),
      pad,
    ),
    button(t("重新标定", "Calibrate a gauge"), again),
  );
  drop.focus();
}

/** @param {Take} take */
export const gaugeButton = (take) =>
  button(t("按落差查盘径", "From a rope-drop gauge"), () => readGauge(sheet(t("盘径检测器", "Rope-drop gauge")), take));
