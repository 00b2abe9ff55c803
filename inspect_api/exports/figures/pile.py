"""The pictures of one pile."""

from decimal import Decimal

from markupsafe import Markup

from bilingual.text import Text
from forms.checklist import STAGES
from forms.design import Bulb
from forms.results import PointResult
from forms.sentences import STATUSES, VERDICTS
from inspect_api.exports.figures.chart import PALETTE, Axis, Series, chart
from inspect_api.exports.figures.svg import COLOURS, GREY, INK, PALE, Say, label, line, path, picture, tag
from inspect_api.piles.acceptance.derive import PileState


def _points(state: PileState, key: str) -> dict[str, PointResult]:
    result = state.assessment.of(key)
    return {point.point: point for point in result.points} if result else {}


def _values(state: PileState, key: str) -> dict[str, Decimal]:
    return {name: point.value for name, point in _points(state, key).items() if point.value is not None}


def bulb_name(bulb: Bulb) -> Text:
    return (Text("{n}号盘", "Bulb {n}") if bulb.kind == "bulb" else Text("{n}号支", "Branch {n}")).fill(n=bulb.number)


def section(state: PileState, say: Say) -> Markup:
    """Dashed as designed, filled as built. Depth and width each have a scale of their own, which it states."""
    design, gauged = state.design, _points(state, "bulb_diameter")
    widest = float(max([design.diameter_mm * 2, *(bulb.diameter_mm for bulb in design.bulbs)]))
    across, down, axis = 130 / widest, 440 / float(design.length_m), 112.0

    def outline(bulb: Bulb, diameter: Decimal) -> str:
        shaft, rim = float(design.diameter_mm) * across / 2, min(float(diameter) * across / 2, 76)
        y, half = 24 + float(bulb.depth_m) * down, max(float(bulb.height_mm or 1000) / 2000 * down, 7)
        right = [(shaft, -half), (rim, -half / 4), (rim, half / 4), (shaft, half)]
        return path([(axis + side * dx, y + side * dy) for side in (1, -1) for dx, dy in right])

    def shaft(diameter: Decimal, **look: object) -> Markup:
        width = min(float(diameter) * across, 152)
        return tag("rect", x=axis - width / 2, y=24.0, width=width, height=440.0, **look)

    designed = {"fill": "none", "stroke": INK, "stroke_dasharray": "4 3"}
    holes = [value for value in _values(state, "hole_diameter").values() if value > 0]
    parts = [shaft(min(holes), fill=PALE, stroke=GREY)] if holes else []
    parts += [
        shaft(design.diameter_mm, **designed),
        line(30, 24, 194, 24, INK),
        label(axis, 16, f"Φ{design.diameter_mm}", "middle"),
    ]
    for metres in range(0, int(design.length_m) + 1, 10 if design.length_m > 25 else 5):
        parts += [
            line(26, 24 + metres * down, 32, 24 + metres * down, GREY),
            label(23, 28 + metres * down, metres, "end"),
        ]
    for bulb in design.bulbs:
        found, y = gauged.get(str(bulb.number)), 24 + float(bulb.depth_m) * down
        parts.append(label(192, y - 2, f"{say(bulb_name(bulb))} · {bulb.depth_m} m"))
        if found and found.value is not None and found.value > 0:
            colour = COLOURS[found.status]
            parts.append(
                tag("polygon", points=outline(bulb, found.value), fill=colour, fill_opacity="0.45", stroke=colour)
            )
            parts.append(label(192, y + 12, f"{found.value:f} / {bulb.diameter_mm} {say(STATUSES[found.status])}"))
        else:
            parts.append(label(192, y + 12, f"— / {bulb.diameter_mm}"))
        parts.append(tag("polygon", points=outline(bulb, bulb.diameter_mm), **designed))
    if base := state.stages.get("base"):
        verdict = base.outcome.verdict
        parts += _base(axis, float(design.diameter_mm) * across / 2, COLOURS.get(verdict, COLOURS["missing"]))
        parts += [label(192, 446, say(STAGES["base"])), label(192, 460, say(VERDICTS[verdict]))]
    key = Text("虚线为设计，色块为实测（实测 / 设计，mm）", "Dashed as designed, filled as built (mm)")
    scale = Text("深度以 m 计，宽度放大 {n:.0f} 倍", "Depths in m; widths drawn × {n:.0f}").fill(n=across * 1000 / down)
    return picture(
        330,
        506,
        say(Text("桩身剖面", "The pile in section")),
        *parts,
        label(2, 484, say(key)),
        label(2, 500, say(scale)),
    )


def _base(axis: float, shaft: float, colour: str) -> list[Markup]:
    """Only a sign of the enlarged base, whose size nobody measures."""
    right = [(shaft, 424), (shaft + 22, 440), (shaft + 24, 454), (shaft - 6, 468)]
    corners = [(axis + side * dx, float(y)) for side in (1, -1) for dx, y in right[::side]]
    return [tag("polygon", points=path(corners), fill=colour, fill_opacity="0.45", stroke=colour)]


def pressures(state: PileState, say: Say) -> Markup:
    strokes = [(*key.partition(".")[::2], value) for key, value in _values(state, "squeeze_pressure").items()]
    series = [
        Series(
            say(bulb_name(bulb)),
            [(float(n), float(v)) for of, n, v in strokes if of == str(bulb.number)],
            PALETTE[place % len(PALETTE)],
        )
        for place, bulb in enumerate(state.design.bulbs)
    ]
    last = max([2.0, *(float(stroke) for _, stroke, _ in strokes)])
    for least in {bulb.min_pressure_mpa for bulb in state.design.bulbs if strokes and bulb.min_pressure_mpa}:
        series.append(
            Series(say(Text("限值", "Limit")), [(1, float(least)), (last, float(least))], COLOURS["fail"], "dashed")
        )
    return chart(
        say(Text("各次挤扩压力", "Pressure by stroke")),
        Axis(say(Text("挤扩次数", "Stroke")), least_step=1),
        Axis("MPa"),
        series,
    )
