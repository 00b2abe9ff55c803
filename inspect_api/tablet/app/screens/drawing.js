// The pile in section, with each bulb coloured and marked by its state.

import { svg } from "../dom.js";
import { nameOf, t } from "../words.js";
import { gradeAt } from "./findings.js";
import { verdictOf } from "./wording.js";

/** The worst of what was found at one bulb. @param {Assessment} assessment @param {Bulb} bulb @returns {Status | Grade} */
function stateOf(assessment, bulb) {
  /** @param {string} point */
  const isHere = (point) => point.split(".")[0] === String(bulb.number);
  const ofBulbs = [...assessment.items, ...assessment.fields].filter(
    ({ item, notApplicable }) => item.stage === "bulbs" && !notApplicable && item.points.some(({ depth_m }) => depth_m),
  );
  const found = ofBulbs
    .filter(({ item }) => item.judged !== "recorded")
    .flatMap(({ item, points }) =>
      points.filter(
        ({ point, status }) => isHere(point.point) && (item.scored || item.required || status !== "missing"),
      ),
    )
    .map(({ status }) => status);
  const grade = gradeAt(assessment, (slot) => {
    const [key, point] = slot.split("/");
    return isHere(point) && ofBulbs.some(({ item }) => item.key === key);
  });
  if (found.includes("fail")) return "fail";
  if (found.includes("conflict")) return "conflict";
  return grade ?? (found.length && !found.includes("missing") ? "pass" : "missing");
}

/** The enlarged base, if the pile has one. @param {Stage[]} stages @param {number} shaft half its width */
function base(stages, shaft) {
  const stage = stages.find(({ key }) => key === "base");
  const verdict = stage && verdictOf(stage);
  const state = verdict === "incomplete" ? "missing" : verdict;
  const outline = `${46 - shaft},378 8,396 6,410 24,423 68,423 86,410 84,396 ${46 + shaft},378`;
  return (
    state &&
    svg("g", { class: state, "data-base": "" }, [
      svg("polygon", { points: outline }),
      svg("text", { x: 94, y: 400 }, t("夯扩头", "Base")),
      svg("text", { x: 94, y: 415 }, nameOf(state)),
    ])
  );
}

/** @param {PileState} state */
export function drawing({ pile: { design }, assessment, stages }) {
  const widest = Math.max(Number(design.diameter_mm) * 1.6, ...design.bulbs.map((bulb) => Number(bulb.diameter_mm)));
  /** @param {string} millimetres */
  const half = (millimetres) => (Number(millimetres) / widest) * 42;
  /** @param {string} metres */
  const down = (metres) => 20 + (Number(metres) / Number(design.length_m)) * 400;
  const shaft = half(design.diameter_mm);
  const states = design.bulbs.map((bulb) => stateOf(assessment, bulb));
  const bulbs = design.bulbs.map((bulb, place) => {
    const [y, out, tall] = [down(bulb.depth_m), half(bulb.diameter_mm), bulb.kind === "bulb" ? 15 : 8];
    const corners = [
      [-shaft, -tall],
      [-out, -3],
      [-out, 3],
      [-shaft, tall],
      [shaft, tall],
      [out, 3],
      [out, -3],
      [shaft, -tall],
    ];
    return svg("g", { class: states[place], "data-bulb": bulb.number }, [
      svg("polygon", { points: corners.map(([dx, dy]) => `${46 + dx},${y + dy}`).join(" ") }),
      svg("text", { x: 46, y: y + 5, "text-anchor": "middle" }, bulb.number),
      svg("text", { x: 94, y: y - 2 }, `${bulb.depth_m} m`),
      svg("text", { x: 94, y: y + 13 }, nameOf(states[place])),
    ]);
  });
  const words = design.bulbs.map((bulb, place) => `${bulb.number}: ${nameOf(states[place])}`).join("; ");
  return svg(
    "svg",
    { class: "drawing", viewBox: "0 0 164 445", role: "img", "aria-label": `${t("桩身示意图", "The pile")}. ${words}` },
    [
      svg("line", { x1: 0, x2: 92, y1: 20, y2: 20 }),
      svg("rect", { x: 46 - shaft, y: 20, width: 2 * shaft, height: 400 }),
      bulbs,
      base(stages, shaft),
      svg("text", { x: 46, y: 438, "text-anchor": "middle" }, `${design.length_m} m`),
    ],
  );
}
