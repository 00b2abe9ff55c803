"""The pour log (水下混凝土灌注记录), with its plot of poured against theoretical volume."""

from decimal import Decimal

from forms.formula import Needs
from forms.geometry import bulb_volume, shafts_of
from forms.sentences import figure_words
from forms.standard import standard, table
from inspect_api.exports.figures.chart import PALETTE, Axis, Series, chart
from inspect_api.exports.figures.pile import bulb_name
from inspect_api.exports.figures.svg import GREY
from inspect_api.exports.paper import Cell, Picture, Sheet, Table
from inspect_api.exports.sheets.filler import LEGEND, Filler, blank_rows, figure, level_below, remarks_row

_PER_LOAD = ("load_time", "sounding", "tremie_length", "tremie_embedment", "load_volume", "slump")
Curve = list[tuple[float, float]]


def _theoretical_curve(fill: Filler, base: Decimal) -> tuple[Curve, list[Series]]:
    """(volume, depth below the casing's top) from the base up, and the step that each bulb makes in it."""
    design, checklist = fill.state.design, fill.state.checklist
    sizes = table(standard(checklist.standard, checklist.version), "bulb_sizes")
    shafts, pile_top = shafts_of(design, sizes), design.hole_depth_m - design.length_m

    def shaft_below(depth: Decimal) -> Decimal:
        """Any over-drilling is as wide as the lowest shaft."""
        lengths = ((each, max(Decimal(0), each.bottom_m - max(each.top_m, depth))) for each in shafts)
        return sum(
            (each.area_m2 * length for each, length in lengths), shafts[-1].area_m2 * (base - design.hole_depth_m)
        )

    curve, steps, added = [(0.0, float(base))], list[Series](), Decimal(0)
    bulbs = {bulb.depth_m: bulb for bulb in design.bulbs}
    for depth in sorted({*bulbs, *(each.top_m for each in shafts)}, reverse=True):
        curve.append((float(shaft_below(depth) + added), float(pile_top + depth)))
        if bulb := bulbs.get(depth):
            added += bulb_volume(bulb, design, sizes)
            curve.append((float(shaft_below(depth) + added), float(pile_top + depth)))
            colour = PALETTE[1 + len(steps) % (len(PALETTE) - 1)]
            steps.append(Series(fill.pen.say(bulb_name(bulb)), curve[-2:], colour))
    return curve, steps


def _plot(fill: Filler, base: Decimal, poured: Curve) -> Table:
    pen = fill.pen
    try:
        curve, steps = _theoretical_curve(fill, base)
        said = pen.t(
            "理论线在每个支盘处按其公称体积跃增。", "The theoretical line steps by each bulb's nominal volume."
        )
    except Needs:
        curve, steps = [], []
        said = pen.t("设计未给出支盘体积，无法绘制理论线。", "No theoretical line: the design lacks a bulb's volume.")
    series = [
        Series(pen.t("理论", "Theoretical"), curve, GREY, "dashed"),
        Series(pen.t("实灌", "Poured"), poured),
        *steps,
    ]
    title = pen.t("灌注方量与深度", "Volume by depth")
    depth = Axis(pen.t("深度 (m)", "Depth (m)"), downwards=True)
    svg = chart(title, Axis(pen.t("累计方量 (m³)", "Running total (m³)")), depth, series, height=330)
    return Table([1], [Cell(said, picture=Picture(str(svg), 88) if svg else None)], whole=True)


def pour_log(fill: Filler) -> Sheet:
    pen, design = fill.pen, fill.state.design
    sounded = fill.number("depth_before_pour") or fill.number("hole_depth")
    base = sounded or design.hole_depth_m
    total: Decimal | None = Decimal(0)
    cells: list[Cell | str] = []
    poured: Curve = []
    for number, row in enumerate(rows := fill.rows(*_PER_LOAD), 1):
        volume, depth = fill.number("load_volume", row), fill.number("sounding", row)
        # A load with no volume ends the running total, which would otherwise be short.
        total = None if total is None or volume is None else total + volume
        time, sounding, length, embedment, load, slump = (fill.box(key, row) for key in _PER_LOAD)
        height = level_below(sounded, depth)
        cells += [str(number), time, sounding, height, length, embedment, load, figure(total), slump]
        if total is not None and depth is not None:
            poured.append((float(total), float(depth)))
    head = pen.names(
        ("序号", "No."),
        ("时间", "Time"),
        ("混凝土面深度 (m)", "Sounding (m)"),
        ("混凝土高度 (m)", "Concrete height (m)"),
        ("导管长度 (m)", "Tremie length (m)"),
        ("导管埋深 (2～6 m)", "Embedment (2–6 m)"),
        ("本次方量 (m³)", "Volume (m³)"),
        ("累计方量 (m³)", "Running total (m³)"),
        ("坍落度 (mm)", "Slump (mm)"),
    )
    whole = fill.state.assessment.of("concrete_volume")
    facts = pen.facts(
        3,
        ("施工日期", "Date", fill.date("pour", "load_time")),
        ("设计桩径 (mm)", "Diameter (mm)", figure(design.diameter_mm)),
        ("混凝土强度等级", "Concrete grade", design.concrete_grade),
        ("灌注前孔深 (m)", "Depth before the pour (m)", fill.box("depth_before_pour")),
        ("实灌方量 (m³)", "Poured (m³)", fill.box("concrete_volume")),
        ("充盈情况", "Filling", "\n".join(pen.say(figure_words(each)) for each in (whole.figures if whole else ()))),
    )
    loads = Table([0.6, 1.9, *[1.2] * 7], cells + blank_rows(len(rows), 9), head)
    plot = _plot(fill, base, [(0.0, float(base)), *poured] if poured else [])
    remarks = remarks_row(pen, "备注", "Remarks", fill.remarks("pour"))
    dry = design.drilling != "slurry"
    return Sheet(
        pen.t("混凝土灌注记录" if dry else "水下混凝土灌注记录", "Pour log"),
        pen.t("深度自孔口量起", "Depths are from the casing's top"),
        [fill.heading(), facts, loads, plot, remarks, fill.signatures("pour")],
        [pen.t(*LEGEND)],
    )
