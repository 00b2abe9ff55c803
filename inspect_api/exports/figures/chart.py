"""A plain chart of lines and dots. Floats are fine here: nothing is judged from a picture."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from inspect_api.exports.figures.svg import BLUE, GREY, INK, label, line, path, picture, tag

PALETTE = (BLUE, "#b35c00", "#0a7a3a", "#8a35cc", "#00808a", "#a31b63", "#5c5c00", INK)


@dataclass(frozen=True, slots=True)
class Series:
    """`style` is `dashed`, `dots` or `both`."""

    name: str
    points: Sequence[tuple[float, float]]
    colour: str = BLUE
    style: str = "both"


@dataclass(frozen=True, slots=True)
class Axis:
    title: str
    shown: Callable[[float], str] = "{:g}".format
    least_step: float = 0
    downwards: bool = False


def _ticks(values: Sequence[float], least_step: float) -> list[float]:
    low, high = min(values), max(values)
    span = (high - low) or abs(high) / 10 or 1
    power = 10 ** math.floor(math.log10(span / 6))
    step = max(next(power * size for size in (1, 2, 5, 10, 20) if power * size >= span / 6), least_step)
    first, last = math.floor(low / step), math.ceil(high / step)
    return [round(n * step, 9) for n in range(first - (first == last), last + 1 + (first == last))]


def chart(title: str, across: Axis, up: Axis, series: Sequence[Series], width: int = 620, height: int = 280) -> Markup:
    series = [each for each in series if each.points]
    if not series:
        return Markup()
    xs = _ticks([x for each in series for x, _ in each.points], across.least_step)
    ys = _ticks([y for each in series for _, y in each.points], up.least_step)
    names, top, left = [each for each in series if each.name], 24.0, 54.0
    right, bottom = width - (130.0 if names else 24.0), height - 42.0

    def at_x(x: float) -> float:
        return left + (x - xs[0]) / (xs[-1] - xs[0]) * (right - left)

    def at_y(y: float) -> float:
        share = (y - ys[0]) / (ys[-1] - ys[0])
        return top + (share if up.downwards else 1 - share) * (bottom - top)

    parts = [label(2, 12, up.title), label((left + right) / 2, height - 6, across.title, "middle")]
    for x in xs:
        parts += [line(at_x(x), top, at_x(x), bottom), label(at_x(x), bottom + 16, across.shown(x), "middle")]
    for y in ys:
        parts += [line(left, at_y(y), right, at_y(y)), label(left - 6, at_y(y) + 4, up.shown(y), "end")]
    parts.append(tag("rect", x=left, y=top, width=right - left, height=bottom - top, fill="none", stroke=GREY))
    for each in series:
        parts += _drawn(each, [(at_x(x), at_y(y)) for x, y in each.points])
    for place, each in enumerate(names[:14]):
        y = top + 8 + 17 * place
        parts += [*_drawn(each, [(right + 10, y), (right + 26, y)]), label(right + 33, y + 4, each.name)]
    return picture(width, height, title, *parts)


def _drawn(series: Series, points: list[tuple[float, float]]) -> list[Markup]:
    dashes = "6 4" if series.style == "dashed" else "none"
    joined = tag(
        "polyline", points=path(points), fill="none", stroke=series.colour, stroke_width=1.8, stroke_dasharray=dashes
    )
    dots = [tag("circle", cx=x, cy=y, r=3, fill=series.colour) for x, y in points]
    return {"dashed": [joined], "dots": dots, "both": [joined, *dots]}[series.style]
