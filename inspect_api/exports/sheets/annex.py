"""The rest of a pile's record: whatever the prescribed forms have no box for."""

from collections.abc import Iterator, Mapping

from forms.checklist import STAGES
from forms.quantities import with_unit
from forms.results import ItemResult, Status
from forms.sentences import figure_words
from inspect_api.exports.figures.pile import pressures, section
from inspect_api.exports.paper import Cell, Pen, Picture, Sheet, Table
from inspect_api.exports.sheets.estimates import estimates
from inspect_api.exports.sheets.filler import Filler, item_name, reading_value, slot_name, value_cell
from inspect_api.exports.sheets.grading import limits_of
from inspect_api.exports.sheets.project import register_table
from inspect_api.exports.sheets.sources import imported_values
from inspect_api.piles.acceptance.nonconformances import nonconformances
from inspect_api.piles.acceptance.signoffs import Acceptance
from inspect_api.piles.acceptance.sources import source_of
from inspect_api.piles.acceptance.withdrawals import reference_in
from inspect_api.piles.boreholes.logs import Boreholes
from inspect_api.piles.designs.revisions import Revision, changes
from inspect_api.piles.summaries.summarise import register_line
from sync.records import Entry


def _measured(fill: Filler, result: ItemResult) -> str:
    pen = fill.pen
    # One value for the mean is printed once, as a figure, unless it bears a mark.
    points = [each for each in result.points if each is not result.one_for_the_mean or each.status is not Status.PASS]
    cells = [(pen.say(point.label), value_cell(pen, result, point)) for point in points]
    values = pen.t("；", "; ").join(f"{label} {cell.words}".strip() for label, cell in cells if cell.words)
    return "\n".join(filter(None, [values, *(pen.say(figure_words(each)) for each in result.figures)]))


def _process_checks(fill: Filler) -> Table:
    pen, cells, unchecked = fill.pen, list[Cell | str](), []
    for result in (result for result in fill.state.assessment.items if not result.item.scored):
        if not (measured := _measured(fill, result)):
            unchecked.append(pen.say(result.item.label))
            continue
        status = Cell(
            pen.word("not_applicable" if result.not_applicable else result.status),
            alert=result.status in (Status.FAIL, Status.CONFLICT),
        )
        cells += [item_name(pen, result.item), limits_of(pen, [("", result)]), Cell(measured, left=True), status]
    if unchecked:
        cells += [pen.t("未检", "Not checked"), Cell(pen.t("、", ", ").join(unchecked), across=3, left=True)]
    head = pen.names(("检查项目", "Item"), ("规定值或允许偏差", "Limit"), ("实测值", "Measured"), ("判定", "Verdict"))
    return Table([2, 3, 4, 1], cells, head, pen.t("过程检查（不计入评分）", "Process checks (outside the score)"))


def _other_fields(fill: Filler) -> Iterator[Table]:
    pen, assessment = fill.pen, fill.state.assessment
    left = [each for each in assessment.fields if each.item.key not in fill.printed and _measured(fill, each)]
    cells = [
        cell for each in left if not each.item.table for cell in (item_name(pen, each.item), _measured(fill, each))
    ]
    yield Table([2, 8], cells, title=pen.t("其他施工记录", "Other site records"))
    for name, stage in {each.item.table: each.item.stage for each in left if each.item.table}.items():
        yield fill.grid(name, pen.say(STAGES[stage]))


def _signoffs(fill: Filler) -> Table:
    pen, state, cells = fill.pen, fill.state, list[Cell | str]()
    for signoff in state.signoffs:
        entry, reference = signoff.entry, signoff.entry.get("reference")
        notes = [
            pen.word(signoff.standing),
            entry.get("comment"),
            reference and pen.t("依据：", "Reference: ") + reference,
        ]
        role = pen.word("engineer") if signoff.decides else pen.t("施工单位自检", "contractor's own check")
        stage = pen.say(STAGES[entry["stage"]]) if entry["stage"] in STAGES else entry["stage"]
        cells += [stage, entry["author"], role, pen.word(entry["decision"]), pen.when(entry["taken_at"])]
        cells.append(Cell("\n".join(filter(None, notes)), left=True))
    if unsigned := [pen.say(STAGES[key]) for key, stage in state.stages.items() if stage.acceptance is Acceptance.OPEN]:
        cells += [pen.t("未签认", "Not signed"), Cell(pen.t("、", ", ").join(unsigned), across=5, left=True)]
    head = pen.names(
        ("工序", "Hold point"),
        ("签认人", "By"),
        ("身份", "As"),
        ("意见", "Decision"),
        ("时间", "Time"),
        ("状态及说明", "Standing"),
    )
    return Table([1.2, 1.6, 1.4, 1.1, 1.7, 3.5], cells, head, pen.t("签认与让步接收", "Sign-offs and concessions"))


def _reading(fill: Filler, entry: Entry) -> str:
    pen, source = fill.pen, source_of(entry)
    lines = [reading_value(pen, entry), f"{entry['author']} {pen.when(entry['taken_at'])}"]
    return "\n".join([*lines, pen.say(source.in_brief)] if source else lines)


def _corrections(fill: Filler) -> Table:
    pen, state, cells = fill.pen, fill.state, list[Cell | str]()
    readings = {entry["id"]: entry for entry in state.entries if entry["kind"] == "reading"}
    for old in (entry for key, entry in readings.items() if key in state.merged.replaced_by):
        for new in (readings[key] for key in state.merged.replaced_by[old["id"]]):
            why = " ".join(filter(None, (pen.word(new.get("reason")), new.get("comment"))))
            cells += [slot_name(fill, old), _reading(fill, old), _reading(fill, new), Cell(why, left=True)]
    head = pen.names(("测点", "Point"), ("原值", "Was"), ("新值", "Became"), ("原因", "Why"))
    return Table([2, 3, 3, 2.5], cells, head, pen.t("更正记录", "Corrections"))


def _why_moved(pen: Pen, revision: Revision) -> str:
    """A move to newer data changes no value of the design."""
    return pen.t(**why) if (why := revision.record.get("why")) else ""


def _remarks(fill: Filler) -> Iterator[tuple[str, str]]:
    pen, state = fill.pen, fill.state
    for each in state.live("withdrawal"):
        said = " ".join(filter(None, (each["comment"], reference_in(each))))
        yield pen.word("withdrawal"), f"{said} ({each['author']} {pen.when(each['taken_at'])})"
    for blocker in state.blockers:
        yield pen.t("未了结事项", "Outstanding"), pen.say(blocker.message)
    for author, admin in sorted(
        {(each["author"], each["imported_by"]) for each in state.entries if "imported_by" in each}
    ):
        said = pen.t("{0} 的部分记录由 {1} 从抢救文件导入", "{1} imported some of {0}'s records from a rescue file")
        yield pen.t("补录", "Imported"), said.format(author, admin)
    for place, revision in enumerate(state.revisions[1:], 1):
        changed = "\n".join(
            f"{pen.word(key)}: {old} → {new}" for key, old, new in changes(state.revisions[:place], revision.design)
        )
        yield pen.t("设计第 {} 版", "Design revision {}").format(place + 1), changed or _why_moved(pen, revision)
    for mark in state.live("not_applicable"):
        if item := state.checklist.item(mark["item"]):
            result = state.assessment.of(item.key)
            lines = [f"{pen.say(item.label)}: {mark['comment']} ({mark['author']})"]
            lines += [] if result and result.not_applicable else [pen.word("no_effect")]
            yield pen.word("not_applicable"), "\n".join(lines)
    for each in state.live("deduction"):
        yield (
            pen.word("deduction"),
            f"{pen.word(each['cause'])} −{each['points']}: {each['comment']} ({each['author']})",
        )
    for batch in state.batches:
        yield pen.word("batch"), f"{batch['name']}, {batch['grade']}, {batch['mix']} ({batch['author']})"


def _asides(fill: Filler) -> Iterator[tuple[str, str]]:
    pen, state = fill.pen, fill.state
    for note in state.live("note"):
        yield pen.word("note"), f"{note['comment']} ({note['author']} {pen.when(note['taken_at'])})"
    for each in (each for each in state.live("reading") if "gauge" in each):
        said = pen.t("{name}：落差 {drop_mm} mm，查率定表得 ", "{name}: a drop of {drop_mm} mm gives ")
        yield (
            pen.t("盘径检测器", "Rope-drop gauge"),
            said.format(**each["gauge"]) + f"{each['value']} mm ({each['point']})",
        )
    for value in state.assessment.unplaced:
        yield pen.t("无对应测点", "No such point"), f"{value.item} {value.point}: {with_unit(value.value, value.unit)}"


def _files(fill: Filler, photos: Mapping[str, bytes]) -> Table:
    pen, cells = fill.pen, list[Cell | str]()
    for entry in fill.state.live("attachment"):
        lines = (
            entry["name"],
            entry.get("comment"),
            f"{entry['author']} {pen.when(entry['taken_at'])}",
            f"SHA-256 {entry['sha256'][:12]}…",
        )
        photo = photos.get(entry["sha256"])
        cells.append(Cell("\n".join(filter(None, lines)), picture=Picture(photo, 58) if photo else None))
    return Table([1, 1], cells, title=pen.t("照片及附件", "Photos and other files"))


def annex(fill: Filler, photos: Mapping[str, bytes], boreholes: Boreholes) -> Sheet:
    """Comes last, when `fill` knows what the forms have printed."""
    pen, state = fill.pen, fill.state
    drawn = [str(svg) for svg in (section(state, pen.say), pressures(state, pen.say)) if svg]
    register = [(state.design.code, register_line(each)) for each in nonconformances(state)]
    matters = (*_remarks(fill), *_asides(fill), *imported_values(fill))
    remarks = [cell for name, words in matters for cell in (Cell(name), Cell(words, left=True))]
    tables = [
        fill.heading(),
        Table([2, 3][: len(drawn)], [Cell(picture=Picture(svg, 100)) for svg in drawn]),
        _signoffs(fill),
        _process_checks(fill),
        *_other_fields(fill),
        register_table(pen, register, pen.t("不合格项", "Nonconformances")),
        _corrections(fill),
        Table([2, 8], remarks, title=pen.t("其他事项", "Other matters")),
        *estimates(fill, boreholes),
        _files(fill, photos),
    ]
    return Sheet(pen.t("验收记录附页", "Annex to the acceptance record"), state.checklist.designation, tables)
