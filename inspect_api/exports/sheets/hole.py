"""The hole record (成孔记录). It stands in for DB13/T 999 Appendix G, of which we hold no legible copy."""

from decimal import Decimal

from forms.checklist import MEAN, ONE_FOR_THE_MEAN
from forms.results import ItemResult
from inspect_api.exports.paper import Cell, Sheet, Table
from inspect_api.exports.sheets.filler import LEGEND, Filler, blank_rows, figure, level_below, remarks_row


def hole_record(fill: Filler) -> Sheet:
    pen, design, top = fill.pen, fill.state.design, fill.number("casing_level")
    designed_base = level_below(design.top_level_m, design.length_m) or level_below(top, design.hole_depth_m)
    tilt = found.unit if (found := fill.state.checklist.item("inclination")) else "%"
    facts = pen.facts(
        3,
        ("墩台号", "Structure", design.structure),
        ("桩基编号", "Pile", design.code),
        ("里程桩号", "Chainage", design.chainage),
        ("钻机编号", "Drilling rig", fill.box("drill_rig")),
        ("开孔时间", "Drilling began", fill.box("hole_started")),
        ("终孔时间", "Drilling ended", fill.box("hole_finished")),
        ("成孔方式", "Drilling", pen.word(design.drill_method or design.drilling)),
        ("护筒顶标高 (m)", "Casing level (m)", fill.box("casing_level")),
        ("护筒长度 (m)", "Casing length (m)", fill.box("casing_length")),
        ("设计孔径 (mm)", "Design diameter (mm)", figure(design.diameter_mm)),
        ("成孔孔径 (mm)", "Final diameter (mm)", fill.every("hole_diameter")),
        ("桩位偏差 (mm)", "Position offset (mm)", fill.every("position")),
        ("设计孔深 (m)", "Design depth (m)", figure(design.hole_depth_m)),
        ("终孔孔深 (m)", "Final depth (m)", fill.box("hole_depth")),
        ("灌注前孔深 (m)", "Depth before the pour (m)", fill.box("depth_before_pour")),
        ("设计孔底标高 (m)", "Design base level (m)", designed_base),
        ("终孔孔底标高 (m)", "Final base level (m)", level_below(top, fill.number("hole_depth"))),
        ("灌注前孔底标高 (m)", "Base level before the pour (m)", level_below(top, fill.number("depth_before_pour"))),
        (f"倾斜度 ({tilt})", f"Inclination ({tilt})", fill.every("inclination")),
        ("沉淀厚度 (mm)", "Sediment (mm)", fill.every("sediment")),
        ("施工日期", "Date", fill.date("hole", "hole_started")),
    )
    remarks = remarks_row(pen, "备注", "Remarks", fill.remarks("casing", "hole", "pre_pour"))
    return Sheet(
        pen.t("成孔记录", "Hole record"),
        pen.t("代 DB13/T 999—2008 表 G.1", "In place of DB13/T 999—2008 Table G.1"),
        [fill.heading(), facts, _slurry(fill), _strata(fill, top), remarks, fill.signatures("hole", "casing")],
        [pen.t(*LEGEND)],
    )


def _slurry(fill: Filler) -> Table:
    pen, places = fill.pen, ("top", "middle", "bottom")
    head = pen.names(
        ("清孔后泥浆", "Slurry after cleaning"),
        ("孔顶", "Top"),
        ("孔中", "Middle"),
        ("孔底", "Bottom"),
        ("平均值", "Mean"),
    )
    cells: list[Cell | str] = []
    for key in ("slurry_density", "slurry_viscosity", "slurry_sand", "slurry_colloid"):
        if result := fill.state.assessment.of(key):
            unit = "" if result.item.unit == "1" else f" ({result.item.unit})"
            mean = _mean(fill, result)
            cells += [pen.say(result.item.label) + unit, *(fill.box(key, place) for place in places), mean]
    return Table([1.6, 1, 1, 1, 1], cells, head)


def _mean(fill: Filler, result: ItemResult) -> Cell:
    """The samples' own, and under it the one value that stands for it."""
    sampled = [each for each in result.figures if each.label != ONE_FOR_THE_MEAN]
    lines = [figure(each.value) + " ×" * (not each.holds) for each in sampled]
    stated = fill.box(result.item.key, MEAN)
    if result.one_for_the_mean:
        lines.append(f"{stated.words}\n({fill.pen.say(ONE_FOR_THE_MEAN)})")
    return Cell("\n".join(lines), alert=stated.alert or not all(each.holds for each in sampled))


def _strata(fill: Filler, top: Decimal | None) -> Table:
    pen = fill.pen
    head = pen.names(
        ("层次", "Layer"),
        ("地层名称", "Stratum met"),
        ("层底深度 (m)", "Depth to its bottom (m)"),
        ("层底标高 (m)", "Level of its bottom (m)"),
    )
    cells: list[Cell | str] = []
    for number, row in enumerate(rows := fill.rows("stratum_name", "stratum_bottom"), 1):
        level = level_below(top, fill.number("stratum_bottom", row))
        cells += [str(number), fill.box("stratum_name", row), fill.box("stratum_bottom", row), level]
    return Table([1, 2.7, 1.7, 1.65], cells + blank_rows(len(rows), 4), head)
