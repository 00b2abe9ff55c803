"""An AGS4 file → boreholes: ground levels from LOCA, strata from GEOL, and blows from ISPT."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace
from decimal import Decimal

from bilingual.text import AND, Text, same
from forms.design import Borehole
from forms.quantities import trimmed
from inspect_api.imports.boreholes import blows
from inspect_api.imports.boreholes.ags import Line, read_groups
from inspect_api.imports.boreholes.strata import (
    BOTTOM,
    GROUND,
    MANY_LAYERS,
    MOST_LAYERS,
    TOP,
    Log,
    Logged,
    borehole_of,
    figure,
)
from inspect_api.imports.tables.numbers import Unreadable, is_blank
from inspect_api.imports.tables.sentences import EMPTY
from inspect_api.imports.tables.table import Table

_NEEDED = {"LOCA": ("LOCA_ID",), "GEOL": ("LOCA_ID", "GEOL_TOP", "GEOL_BASE"), "ISPT": ("LOCA_ID", "ISPT_TOP")}
_HEADINGS = {"borehole": "LOCA_ID", TOP: "GEOL_TOP", BOTTOM: "GEOL_BASE", "description": "GEOL_DESC"}
_NAMED = 5

# What a notice says of some tests, with how many and where.
_TESTS = {
    "refused": Text(
        "未打满的标贯试验按实际击数计，不作换算（{some}）。",
        "Refusals count at the blows struck, never scaled up to a full drive ({some}).",
    ),
    "uncounted": Text(
        "没有击数的标贯试验已略去（{some}）。", "Tests that give no count of blows were left out ({some})."
    ),
    "outside": Text("最末一层以下的标贯试验已略去（{some}）。", "Tests below the last stratum were left out ({some})."),
    "several": Text(
        "一层有多次标贯试验时取最小击数（{some}）。", "A layer with several tests takes the lowest count ({some})."
    ),
    "across": Text(
        "跨层的标贯试验只用于降低两层已有的击数，不单独采用（{some}）。",
        "A test across two layers may lower the count of either, and never gives one by itself ({some}).",
    ),
}

_NO_STRATA = Text("文件中没有地层：数据组 GEOL 缺失或为空。", "It has no strata: its group GEOL is missing or empty.")
_BARE_HOLES = Text("没有地层的孔已略去（{some}）。", "Holes with no strata were left out ({some}).")
_NO_GROUND = Text(
    "有的孔没有孔口标高；补录之前，深度自各桩桩顶起算（{some}）。",
    "Some holes have no ground level. Until one is entered, depths count from each pile's top ({some}).",
)
_NO_SUCH_HOLE = Text("数据组 LOCA 中没有孔 {name!r}。", "The group LOCA has no hole {name!r}.")
_STRATUM_TWICE = Text("{name} 有一层重复，只读取一次。", "A stratum of {name} is given twice, and was read once.")
_ENDS_EARLY = Text(
    "{name} 的地层止于 {logged} m，而孔深为 {final} m。",
    "The strata of {name} end at {logged} m, and the hole at {final} m.",
)
_NEGATIVE = Text("不能为负数。", "It must not be negative.")


def read_ags(table: Table, data: bytes) -> Iterator[tuple[Borehole, Log]]:
    """Raises Unreadable for a fault of the whole file. Other faults go to the table."""
    groups = read_groups(table, data, _NEEDED)
    if len(groups.get("GEOL", ())) > MOST_LAYERS:
        raise Unreadable(MANY_LAYERS)
    table.refuse_if_faulty()
    if not groups.get("GEOL"):
        raise Unreadable(_NO_STRATA)
    places = _by_hole(groups.get("LOCA", []))
    strata = _by_hole(groups["GEOL"], places)
    tests = _by_hole(groups.get("ISPT", []), places or strata)
    logs = [_log(table, name, lines, places.get(name, [])) for name, lines in strata.items()]
    noted: dict[str, Counter[str]] = {key: Counter() for key in _TESTS}
    drives = {name: list(_drives(tests.get(name, []), noted)) for name in strata}
    table.refuse_if_faulty()
    for log in logs:
        log.columns |= {"blows"} if tests else set()
        if borehole := borehole_of(table, log):
            _check_final_depth(table, borehole, places.get(log.name, []))
            yield _with_blows(borehole, drives[log.name], noted), log
    if bare := [name for name in places if name not in strata]:
        table.notice(_BARE_HOLES.fill(some=_some(bare, len(bare))))
    if level := [log.name for log in logs if not log.ground_levels]:
        table.notice(_NO_GROUND.fill(some=_some(level, len(level))))
    for key, holes in noted.items():
        if holes := +holes:
            table.notice(_TESTS[key].fill(some=_some(holes, holes.total())))


def _some(names: Collection[str], count: int) -> Text:
    listed = [name[:40] for name in list(names)[:_NAMED]] + ["…"] * (len(names) > _NAMED)
    return Text("{count} 处：{names}", "{count}: {names}").fill(count=count, names=AND.join(map(same, listed)))


def _by_hole(lines: list[Line], known: Collection[str] = ()) -> dict[str, list[Line]]:
    """A mistyped name would split a borehole in two, or lose its weakest test."""
    found: dict[str, list[Line]] = {}
    for line in lines:
        if not (name := line["LOCA_ID"]):
            line.fault("LOCA_ID", EMPTY)
        elif known and name not in known:
            line.fault("LOCA_ID", _NO_SUCH_HOLE.fill(name=name[:64]))
        else:
            found.setdefault(name, []).append(line)
    return found


def _log(table: Table, name: str, strata: list[Line], places: list[Line]) -> Log:
    log = Log(name, columns={TOP, BOTTOM, "description"})
    log.ground_levels = {level for line in places if (level := line.metres("LOCA_GL")) is not None}
    distinct = {(line["GEOL_TOP"], line["GEOL_BASE"], line["GEOL_DESC"]): line for line in reversed(strata)}
    if len(distinct) < len(strata):
        table.notice(_STRATUM_TWICE.fill(name=name))
    layers = [_stratum(line, places) for line in reversed(distinct.values())]
    # The format leaves the order of lines free.
    log.layers = sorted(layers, key=lambda each: (each.extent.get(TOP, 0), each.extent.get(BOTTOM, 0)))
    return log


def _stratum(line: Line, places: list[Line]) -> Logged:
    def fault(key: str, message: Text) -> None:
        if key == GROUND:
            places[-1].fault("LOCA_GL", message)
        else:
            line.fault(_HEADINGS[key], message)

    extent = {key: depth for key in (TOP, BOTTOM) if (depth := line.metres(_HEADINGS[key])) is not None}
    _demand(line, "GEOL_TOP")
    return Logged(extent, {"description": line["GEOL_DESC"]} if line["GEOL_DESC"] else {}, fault)


def _demand(line: Line, heading: str) -> None:
    if is_blank(line[heading]):
        line.fault(heading, EMPTY)


def _check_final_depth(table: Table, borehole: Borehole, places: list[Line]) -> None:
    """A file that was cut short between two lines shows in no other way."""
    final, logged = places[0].metres("LOCA_FDEP") if places else None, borehole.layers[-1].bottom_m
    if final and final - logged > Decimal("0.5"):
        table.notice(_ENDS_EARLY.fill(name=borehole.name, logged=figure(logged), final=figure(final)))


def _count(line: Line, heading: str) -> Decimal | None:
    """Some programs write a refusal where the format asks for a number."""
    if (count := blows.refusal(line[heading])) is None and line[heading].lower() not in ("r", "ref", "refusal"):
        count = line.quantity(heading)
    if count is not None and count < 0:
        line.fault(heading, _NEGATIVE)
    return count


def _drives(lines: list[Line], noted: dict[str, Counter[str]]) -> Iterator[blows.Drive]:
    for line in lines:
        _demand(line, "ISPT_TOP")
        top, driven = line.metres("ISPT_TOP"), line.metres("ISPT_NPEN", "mm")
        stated, main = _count(line, "ISPT_NVAL"), _count(line, "ISPT_MAIN")
        steps = [count for step in "3456" if (count := _count(line, f"ISPT_INC{step}")) is not None]
        short = driven is not None and 0 < driven < blows.WHOLE_DRIVE_M
        # Programs fill unused headings with 0. And an N above the blows struck was scaled up from a refusal.
        counts = [count for count in (stated, main or sum(steps, Decimal(0)) or None) if count is not None]
        count = min(counts) if counts else blows.reported(line["ISPT_REP"])
        if count is None and main == 0 and driven and not short:
            count = main  # the rods sank under their own weight
        if count is None or top is None:
            noted["uncounted"][line["LOCA_ID"]] += 1
            continue
        unstated = not line["ISPT_NVAL"].isdigit() and not (driven and not short)
        noted["refused"][line["LOCA_ID"]] += short or unstated
        bottom = top + (driven if driven and short else blows.WHOLE_DRIVE_M)
        yield blows.Drive(min(top + blows.SEATING_M, bottom), bottom, min(count, blows.MOST_BLOWS))


def _with_blows(borehole: Borehole, drives: list[blows.Drive], noted: dict[str, Counter[str]]) -> Borehole:
    bottoms = [layer.bottom_m for layer in borehole.layers]
    counts = blows.by_layer(bottoms, drives)
    noted["outside"][borehole.name] += sum(drive.top >= bottoms[-1] for drive in drives)
    noted["across"][borehole.name] += sum(len(blows.layers_met(bottoms, drive)) > 1 for drive in drives)
    noted["several"][borehole.name] += sum(len(each) > 1 for each in counts)
    layers = (
        replace(layer, blows=trimmed(min(each))) if each else layer
        for layer, each in zip(borehole.layers, counts, strict=True)
    )
    return replace(borehole, layers=tuple(layers))
