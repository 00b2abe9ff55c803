"""What the record says of the load that a pile can carry: estimates, warnings and its own tests."""

from collections.abc import Iterator

from inspect_api.exports.figures.settlement import curve
from inspect_api.exports.paper import Cell, Picture, Table
from inspect_api.exports.sheets.filler import Filler
from inspect_api.piles.boreholes.logs import Boreholes
from inspect_api.piles.capacity.as_built import tests_of
from inspect_api.piles.capacity.report import sections_of
from inspect_api.piles.capacity.study import study

_UNSIGNED = ("不属于签认依据。", " It is no part of the signed evidence.")


def estimates(fill: Filler, boreholes: Boreholes) -> Iterator[Table]:
    pen, state = fill.pen, fill.state
    has_ground = state.design.layers or state.design.borehole
    found = study(state, boreholes, pen.project.time_zone)
    wanted = {"checks"}
    if has_ground:
        wanted |= {"capacity", "loads", "ground", "reserves", "aids"}
    if found.by_test:
        wanted |= {"test", "loads"}
    for section in (each for each in sections_of(found, with_answer=True) if each.key in wanted):
        lines = [[pen.say(words) for words in row] for row in (section.heads, *section.rows)]
        widths = [min(max(len(max(column, key=len)), 9), 36) for column in zip(*lines, strict=True)]
        note = Cell(pen.say(section.note) + pen.t(*_UNSIGNED), across=len(widths), left=True)
        head = [Cell(words, shaded=True) for words in lines[0]]
        yield Table(widths, [*(words for line in lines[1:] for words in line), note], head, pen.say(section.title))
    tested = tests_of(state, pen.project.time_zone)
    if said := "\n".join(map(pen.say, tested.sentences())):
        drawn = Picture(str(svg), 75) if (svg := curve(tested, pen.say)) else None
        yield Table([1], [Cell(said, left=True, picture=drawn)], title=pen.t("成桩检测", "Tests of the finished pile"))
