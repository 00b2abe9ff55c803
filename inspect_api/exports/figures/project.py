"""The pictures of a whole project."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime

from markupsafe import Markup

from bilingual.text import Text
from inspect_api.exports.figures.chart import Axis, Series, chart
from inspect_api.exports.figures.svg import BLUE, COLOURS, GREY, INK, Say, label, picture, tag
from inspect_api.piles.designs.models import Pile
from inspect_api.piles.summaries.queries import Listed
from inspect_api.piles.summaries.summarise import STATES

_SIGNS = {"accepted": "✓", "fail": "×", "grave": "!!", "rejected": "×", "conflict": "≠", "stale": "!", "withdrawn": "–"}
_WIDTH = 1000
Spot = tuple[float, float]


def _by_coordinates(piles: Listed) -> tuple[list[Spot], float]:
    """North is up; surveyors' x is north. Also gives the radius that keeps neighbours apart."""
    ground = [(float(summary.y_m or 0), -float(summary.x_m or 0)) for _, summary in piles]
    (west, east), (north, south) = ((min(axis), max(axis)) for axis in zip(*ground, strict=True))
    scale = min((_WIDTH - 100) / max(east - west, 1), 480 / max(south - north, 1), 14)
    return [(50 + (x - west) * scale, 44 + (y - north) * scale) for x, y in ground], min(max(scale * 1.5, 3), 13)


def _by_structure(piles: Listed) -> list[Spot]:
    sizes: dict[str, int] = {}
    places = []
    for pile, _ in piles:
        places.append(sizes.get(pile.structure, 0))
        sizes[pile.structure] = places[-1] + 1
    order, depth = {name: place for place, name in enumerate(sizes)}, (max(sizes.values()) + 1) // 2 * 30 + 34
    cells = [divmod(order[pile.structure], 11) for pile, _ in piles]
    return [
        (30.0 + column * 90 + place % 2 * 30, 44.0 + row * depth + place // 2 * 30)
        for (row, column), place in zip(cells, places, strict=True)
    ]


def plan(piles: Listed, address: Callable[[Pile], str], say: Say) -> Markup:
    """Of one bridge."""
    if not piles:
        return Markup()
    surveyed = all(summary.x_m is not None and summary.y_m is not None for _, summary in piles)
    spots, radius = _by_coordinates(piles) if surveyed else (_by_structure(piles), 13)
    parts: list[Markup] = []
    groups: dict[str, list[Spot]] = {}
    for (pile, summary), (x, y) in zip(piles, spots, strict=True):
        groups.setdefault(pile.structure, []).append((x, y))
        name = f"{pile.name}: {say(STATES[summary.state])}"
        dot = tag("circle", cx=x, cy=y, r=radius, fill=COLOURS[summary.state], stroke=INK)
        sign = label(x, y + 4, _SIGNS.get(summary.state, ""), "middle", "#ffffff") if radius > 7 else ""
        parts.append(tag("a", tag("title", name), dot, sign, href=address(pile), aria_label=name))
    for name, own in groups.items() if radius > 7 else ():
        parts.append(label(sum(x for x, _ in own) / len(own), min(y for _, y in own) - radius - 6, name[:10], "middle"))
    return picture(
        _WIDTH, max(y for _, y in spots) + 24, say(Text("桩位平面", "Plan of the piles")), *parts, role="group"
    )


def progress(states: dict[str, int], say: Say) -> Markup:
    parts, left, total = [], 0.0, sum(states.values())
    for state in (state for state in STATES if states.get(state)):
        parts.append(
            tag("rect", x=left, y=0, width=200 * states[state] / total, height=16, fill=COLOURS[state], stroke=GREY)
        )
        left += 200 * states[state] / total
    return picture(200, 16, ", ".join(f"{say(STATES[state])} {count}" for state, count in states.items()), *parts)


def spread(title: str, unit: str, found: Sequence[tuple[str, Sequence[str | None]]], say: Say) -> Markup:
    """Each pile's margin, so that piles with different limits share one chart. Zero is the limit."""
    passing: list[Spot] = []
    failing: list[Spot] = []
    for moment, (value, low, high, holds) in found:
        gaps = [
            side * (float(value or 0) - float(bound)) for side, bound in ((1, low), (-1, high)) if bound is not None
        ]
        (passing if holds == "1" else failing).append((datetime.fromisoformat(moment).timestamp() / 86400, min(gaps)))
    days = sorted(day for day, _ in (*passing, *failing))
    series = [
        Series(say(Text("限值", "Limit")), [(days[0] - 0.5, 0), (days[-1] + 0.5, 0)], COLOURS["fail"], "dashed"),
        Series(say(Text("合格", "Pass")), passing, BLUE, "dots"),
        Series(say(Text("不合格", "Fail")), failing, COLOURS["fail"], "dots"),
    ]
    epoch = datetime(1970, 1, 1, tzinfo=UTC).toordinal()
    when = Axis(
        "", lambda day: datetime.fromordinal(min(max(epoch + int(day), 1), 3_000_000)).strftime("%m-%d"), least_step=1
    )
    return chart(title, when, Axis(f"{say(Text('余量', 'Margin'))} {unit}"), series, 520, 220)
