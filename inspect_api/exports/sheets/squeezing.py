"""The squeeze records: DB13/T 999 Appendix F and JT/T 855 Table A.3."""

from forms.design import Bulb
from inspect_api.exports.figures.pile import bulb_name
from inspect_api.exports.paper import Cell, Sheet, Table
from inspect_api.exports.sheets.filler import LEGEND, Filler, figure, level_below, remarks_row, signature_row

_STAGE = "bulbs"
_BY_STROKE = {
    "squeeze_pressure": ("挤扩压力 (MPa)", "Pressure (MPa)"),
    "equipment_lift": ("设备上浮 (mm)", "Lift (mm)"),
    "slurry_change": ("泥浆变化量 (mm)", "Slurry change (mm)"),
}


def _runs(fill: Filler, bulb: Bulb, keys: list[str], width: int) -> list[range]:
    """The runs of `width` strokes that hold a value, so that a stray stroke 900 adds one row and not ninety."""
    strokes = [point.partition(".") for point in fill.rows(*keys)]
    starts = {(int(stroke) - 1) // width for of, _, stroke in strokes if of == str(bulb.number)} | {0}
    return [range(start * width + 1, (start + 1) * width + 1) for start in sorted(starts)]


def _bulb_block(fill: Filler, bulb: Bulb) -> Table:
    pen, number, runs = fill.pen, str(bulb.number), _runs(fill, bulb, ["squeeze_pressure"], 10)
    down = 2 * len(runs) + 2
    depth = fill.box("bulb_depth", number)
    cells: list[Cell | str] = [
        *pen.names(("盘号", "Bulb"), ("标高/m", "Level/m"), ("入孔深度/m", "Depth/m")),
        pen.name("挤扩数据", "Squeezing", across=10),
        Cell(pen.say(bulb_name(bulb)), down=down),
        Cell(level_below(fill.number("casing_level"), fill.number("bulb_depth", number)), down=down),
        Cell(depth.words, down=down, alert=depth.alert),
        Cell(pen.t("挤扩压力值 (MPa)", "Pressure (MPa)"), across=10),
    ]
    for run in runs:
        cells += [Cell(str(stroke), shaded=True) for stroke in run]
        cells += [box if (box := fill.box("squeeze_pressure", f"{number}.{n}")).words else "\u3000" for n in run]
    gauged = fill.box("bulb_diameter", number, "cm")
    cells += [pen.name("检测盘径 (cm)", "Gauged diameter (cm)", across=4), Cell(gauged.words, 6, alert=gauged.alert)]
    return Table([1.3, 1.5, 1.7, *[1] * 10], cells, whole=len(runs) < 10)


def appendix_f(fill: Filler) -> Sheet:
    pen, design = fill.pen, fill.state.design
    facts = pen.facts(
        3,
        ("挤扩单位", "Squeezed by", fill.box("squeeze_contractor")),
        ("施工日期", "Date", fill.date(_STAGE, "squeeze_started")),
        ("挤扩机号", "Rig", fill.box("rig_number")),
        ("桩号", "Pile", design.code),
        ("作业序号", "Job number", fill.box("squeeze_order")),
        ("作业时间", "Working time", fill.period("squeeze_started", "squeeze_finished")),
    )
    sizes = pen.facts(
        4,
        ("桩径 mm", "Diameter mm", figure(design.diameter_mm)),
        ("桩长 m", "Length m", figure(design.length_m)),
        ("孔口标高 m", "Top of hole m", fill.box("casing_level")),
        ("设计孔深 m", "Design depth m", figure(design.hole_depth_m)),
        ("成孔方式", "Drilling", pen.word(design.drill_method or design.drilling)),
        ("挤前孔深 m", "Depth before m", fill.box("depth_before")),
        ("挤后孔深 m", "Depth after m", fill.box("depth_after")),
    )
    signed = signature_row(
        pen,
        ("监理工程师", "Supervising engineer", fill.signers(_STAGE, engineer=True)),
        ("工程负责人", "Works manager", ""),
        ("挤扩负责人", "Squeezing lead", fill.signers(_STAGE, engineer=False)),
        ("记录人", "Recorder", fill.recorders(_STAGE)),
    )
    blocks = [_bulb_block(fill, bulb) for bulb in design.bulbs]
    remarks = remarks_row(pen, "有关情况说明", "Remarks", fill.remarks(_STAGE))
    return Sheet(
        pen.t("多节三岔（DX）挤扩灌注桩挤扩记录表", "Squeezing record of a DX pile"),
        pen.t("DB13/T 999—2008 表 F.1", "DB13/T 999—2008 Table F.1"),
        [fill.heading(), facts, sizes, *blocks, remarks, signed],
        [pen.t(*LEGEND)],
    )


def _bulb_rows(fill: Filler, bulb: Bulb) -> list[Cell | str]:
    pen, number, top = fill.pen, str(bulb.number), fill.state.design.top_level_m
    designs = [revision.design for revision in fill.state.revisions]
    first = next(each for design in designs for each in design.bulbs if each.number == bulb.number)
    # A bulb that the first design lacks has only an adjusted level.
    planned = first in designs[0].bulbs
    runs = _runs(fill, bulb, list(_BY_STROKE), 13)
    down, gauged, depth = 4 * len(runs) - 1, fill.box("bulb_diameter", number), fill.box("bulb_depth", number)
    said = [
        pen.t("桩顶下 {} m", "{} m below the top").format(figure(bulb.depth_m)),
        depth.words and pen.t("入孔 {} m", "{} m in the hole").format(depth.words),
        gauged.words and pen.t("盘径 {} mm", "Gauged {} mm").format(gauged.words),
    ]
    cells: list[Cell | str] = [
        Cell(level_below(top, first.depth_m) if planned else "", down=down),
        Cell("" if planned and first.depth_m == bulb.depth_m else level_below(top, bulb.depth_m), down=down),
        Cell(pen.say(bulb_name(bulb)), down=down),
    ]
    for run in runs:
        if run.start > 1:
            cells += [Cell(shaded=True), *(Cell(pen.t(f"{n}次", str(n)), shaded=True) for n in run)]
        for place, (key, name) in enumerate(_BY_STROKE.items()):
            cells += [pen.t(*name), *(fill.box(key, f"{number}.{stroke}") for stroke in run)]
            if (run.start, place) == (1, 0):
                cells.append(Cell("\n".join(filter(None, said)), down=down, alert=gauged.alert))
    return cells


def table_a3(fill: Filler) -> Sheet:
    pen, design = fill.pen, fill.state.design
    diameters = dict.fromkeys(figure(bulb.diameter_mm, "mm", "m") for bulb in design.bulbs if bulb.kind == "bulb")
    named = pen.facts(
        3,
        ("桩号", "Pile", design.code),
        ("施工日期", "Date", fill.date(_STAGE, "squeeze_started")),
        ("挤扩单位", "Squeezed by", fill.box("squeeze_contractor")),
    )
    facts = pen.facts(
        4,
        ("设计桩长 (m)", "Design length (m)", figure(design.length_m)),
        ("设计桩径 (m)", "Design diameter (m)", figure(design.diameter_mm, "mm", "m")),
        ("设计孔深 (m)", "Design depth (m)", figure(design.hole_depth_m)),
        ("护筒高程 (m)", "Casing level (m)", fill.box("casing_level")),
        ("实钻孔深 (m)", "Drilled depth (m)", fill.box("hole_depth")),
        ("挤扩前孔深 (m)", "Before squeezing (m)", fill.box("depth_before")),
        ("挤扩后孔深 (m)", "After squeezing (m)", fill.box("depth_after")),
        ("灌注前孔深 (m)", "Before the pour (m)", fill.box("depth_before_pour")),
        ("支盘机型号", "Rig", fill.box("rig_number")),
        ("弓臂宽度 (m)（单支宽度）", "Width of one arm (m)", fill.box("arm_width")),
        ("弓臂最大张开尺寸 (m)", "Widest opening (m)", fill.box("arm_opening")),
        ("设计盘径 (m)", "Design bulb (m)", " / ".join(diameters)),
    )
    period = fill.period("squeeze_started", "squeeze_finished")
    head = [
        pen.name("支盘设计高程 (m)", "Design level (m)", down=2),
        pen.name("支盘调整后高程 (m)", "Adjusted level (m)", down=2),
        pen.name("支盘名称", "Bulb or branch", down=2),
        pen.name("项目", "Item", down=2),
        pen.name(f"作业起止时间：{period}", f"Working time: {period}", across=13),
        pen.name("备注", "Remarks", down=2),
        *(pen.name(f"{stroke}次", str(stroke)) for stroke in range(1, 14)),
    ]
    rows = [cell for bulb in design.bulbs for cell in _bulb_rows(fill, bulb)]
    # A reserve that gets squeezed becomes a bulb of the design, with rows of its own.
    reserves = " / ".join(f"{figure(each.depth_m)} m" for each in design.reserves)
    rows += [pen.name("预留支盘深度", "Depths held in reserve", across=3), Cell(reserves, across=15, left=True)]
    if remarks := fill.remarks(_STAGE):
        rows += [pen.name("说明", "Notes", across=3), Cell(remarks, across=15, left=True)]
    signed = signature_row(
        pen,
        ("记录员", "Recorder", fill.recorders(_STAGE)),
        ("质检员", "Inspector", fill.signers(_STAGE, engineer=False)),
        ("技术负责人", "Technical lead", ""),
        ("监理人员", "Supervisor", fill.signers(_STAGE, engineer=True)),
    )
    return Sheet(
        pen.t("挤扩支盘设备现场记录表", "Site record of the squeezing rig"),
        pen.t("JT/T 855—2013 表 A.3", "JT/T 855—2013 Table A.3"),
        [fill.heading(), named, facts, Table([1.4, 1.5, 1.3, 2.6, *[1] * 13, 2.7], rows, head), signed],
        [pen.t(*LEGEND)],
        landscape=True,
    )
