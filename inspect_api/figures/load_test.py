"""The load–settlement curve of a static load test."""

from markupsafe import Markup

from forms.testing import Tested
from forms.text import Text
from inspect_api.figures.chart import Axis, Series, chart
from inspect_api.figures.svg import COLOURS, GREY, Say


def curve(tested: Tested, say: Say) -> Markup:
    """With settlement downwards, as a tester's report draws it."""
    if not (test := tested.load_test) or not test.steps:
        return Markup()
    points = [(0.0, 0.0), *((float(load), float(mm)) for load, mm in test.steps)]
    heaviest, deepest = (max(each) for each in zip(*points, strict=True))
    series = [Series(say(Text("实测", "Measured")), points)]
    if test.ultimate is not None:
        name = Text("最大荷载", "Highest load") if test.basis == "highest_load" else Text("极限荷载", "Ultimate")
        load = float(test.ultimate)
        series.append(Series(say(name), [(load, 0), (load, deepest)], COLOURS["fail"], "dashed"))
    if deepest >= (limit := float(test.limit_mm)):
        series.append(Series(f"s = {limit:g} mm", [(0, limit), (heaviest, limit)], GREY, "dashed"))
    return chart(
        say(Text("荷载–沉降曲线", "Load against settlement")),
        Axis(say(Text("荷载 Q（kN）", "Load Q (kN)"))),
        Axis(say(Text("沉降 s（mm）", "Settlement s (mm)")), downwards=True),
        series,
    )
