"""The load–settlement curve of a static load test."""

from collections.abc import Iterable

from markupsafe import Markup

from bilingual.text import Text
from forms.load_curve import ORIGIN, Step, sinking_after_peak, split_at_peak
from forms.pile_tests import LoadTest, Tested
from inspect_api.exports.figures.chart import Axis, Series, chart
from inspect_api.exports.figures.svg import COLOURS, GREY, INK, Say

# On a shorter scale, a millimetre of creep looks like a plunge.
_LEAST_SCALE_MM = 10.0


def _points(steps: Iterable[Step]) -> list[tuple[float, float]]:
    return [(float(load), float(mm)) for load, mm in steps]


def _measured(test: LoadTest, say: Say) -> list[Series]:
    steps, name = (ORIGIN, *test.steps), say(Text("实测", "Measured"))
    loading, after = split_at_peak(steps)
    if test.fault or not after:
        return [Series(name, _points(steps))]
    tail = _points((loading[-1], *after))
    if sinking_after_peak(steps):
        fall = Series(say(Text("荷载回落", "Falling load")), tail, COLOURS["fail"])
    else:
        fall = Series(say(Text("卸载", "Unloading")), tail, GREY)
    return [Series(name, _points(loading)), fall]


def _result(test: LoadTest) -> tuple[Text, str]:
    """The name and the colour of the line at the ultimate load."""
    if test.needs_steep_drop:
        return Text("暂定极限荷载", "Provisional"), COLOURS["fail"]
    if test.failed:
        return Text("极限荷载", "Ultimate"), COLOURS["fail"]
    return Text("最大荷载", "Highest load"), INK


def curve(tested: Tested, say: Say) -> Markup:
    """With settlement downwards, as a tester's report draws it."""
    if not (test := tested.load_test) or not test.steps:
        return Markup()
    heaviest, deepest = (max(each) for each in zip(*_points(test.steps), strict=True))
    series = _measured(test, say)
    if test.ultimate is not None:
        (name, colour), load = _result(test), float(test.ultimate)
        series.append(Series(say(name), [(load, 0), (load, max(deepest, _LEAST_SCALE_MM))], colour, "dashed"))
    if deepest >= (limit := float(test.limit_mm)):
        series.append(Series(f"s = {limit:g} mm", [(0, limit), (heaviest, limit)], GREY, "dashed"))
    return chart(
        say(Text("荷载–沉降曲线", "Load against settlement")),
        Axis(say(Text("荷载 Q（kN）", "Load Q (kN)"))),
        Axis(say(Text("沉降 s（mm）", "Settlement s (mm)")), downwards=True),
        series,
    )
