"""What an import's preview says of each column, and what it asks."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from bilingual.text import Text, same
from forms.design_schema import DesignSchema
from forms.points import item_rows
from forms.quantities import WORDED, with_unit
from inspect_api.imports.piles.columns import COLUMNS, NAMES, UNUSED, is_designed, limit_of
from inspect_api.imports.piles.naming import EACH_SHEET, NO_BRIDGE, UNNAMED_BRIDGE
from inspect_api.imports.tables.headings import IGNORE, MAPPED, Meaning
from inspect_api.imports.tables.table import Question, Table
from inspect_api.imports.tables.vocabulary import squashed, words
from inspect_api.office.frame.names import name_of
from inspect_api.office.frame.schema_forms import described
from inspect_api.piles.importing.answers import Answers
from inspect_api.piles.importing.service import Imported
from inspect_api.piles.wording import WORDS, word_for

_MOST_OPEN = 60  # columns that offer every meaning, of which there are hundreds

_DESIGN, _MEASURED, _OTHER = Text("设计值", "Design"), Text("实测值", "Measured"), Text("其他", "Other")
_UNKNOWN, _LEFT_OUT = Text("无法识别，不读取", "Not known, and left out"), Text("不读取", "Left out")
_NOTHING, _AS_BEFORE = same("—"), Text("沿用：{answer}", "As before: {answer}")
_SPECIAL = {EACH_SHEET: Text("每个工作表是一座桥", "Each sheet is a bridge"), NO_BRIDGE: Text("都不是", "None")}
_LABELS = {
    "bridge": Text("这张表是哪座桥的？", "Which bridge is this sheet about?"),
    UNNAMED_BRIDGE: Text("项目中未写桥名的桩属于哪座桥？", "Which bridge are the piles on that name none?"),
}

Options = dict[Text | None, dict[str, Text]]  # by group


class Control(NamedTuple):
    """With no `options`, its value is typed. `unchosen` says what holds if it is left empty."""

    name: str
    label: Text
    value: str
    options: Options | None
    unchosen: Text = _NOTHING


class Told(NamedTuple):
    heading: str
    became: Text
    control: Control

    @property
    def can_change(self) -> bool:
        return bool(self.control.options and self.control.options[None])


@dataclass(frozen=True, slots=True)
class Asking:
    """With `must_answer`, the file cannot be read until its `questions` are answered."""

    questions: list[Control]
    must_answer: bool
    suggests_plain_pile: bool
    columns: list[Told]
    columns_in_doubt: bool


def _meaning(key: str) -> Text:
    name = name_of(key) or same(key)
    if is_designed(key) or key in item_rows():
        return Text("{side}：{name}", "{side}: {name}").fill(side=_DESIGN if is_designed(key) else _MEASURED, name=name)
    return name


def _became(meaning: Meaning | None) -> Text:
    if meaning is None or meaning.key == IGNORE:
        return _LEFT_OUT if meaning else _UNKNOWN
    unit = with_unit("", meaning.unit).strip() if meaning.unit else ""
    return same(" ").join([_meaning(meaning.key), *map(same, filter(None, (meaning.part, unit and f"({unit})")))])


def _units(item: str) -> list[str]:
    own = {row["unit"] for row in item_rows()[item]} - {"1", *WORDED}
    return sorted(own | ({"mm", "cm", "m"} if own & {"mm", "m"} else set()))


@cache
def _every_meaning() -> Options:
    measured: dict[str, Text] = {}
    for item in item_rows():
        in_units = {
            f"{item} ({unit})": Text(" ", " ").join([_meaning(item), same(f"({unit})")]) for unit in _units(item)
        }
        measured |= {item: _meaning(item)} | (in_units if len(in_units) > 1 else {})
    others = (
        *NAMES[:-1],
        "item",
        "point",
        "value",
        "unit",
        "taken_at",
        *words()["levels"],
        "cage_placed",
    )
    return {
        None: {IGNORE: WORDS[IGNORE]},
        _MEASURED: measured,
        _DESIGN: {key: _meaning(key) for key in COLUMNS if is_designed(key)},
        _OTHER: {key: _meaning(key) for key in others},
    }


def label_of_column(heading: str) -> Text:
    return Text("“{heading}”列是", "The column “{heading}” is").fill(heading=heading)


def _columns(
    given: Answers, columns: Mapping[str, Meaning | None], doubted: Collection[str], asked: Collection[str]
) -> list[Told]:
    chosen, told, opened = {squashed(heading): to for heading, to in given.mapping.items()}, [], 0
    for heading, meaning in (each for each in columns.items() if each[0] not in asked):
        value = chosen.get(squashed(heading), "")
        is_open = meaning is None or meaning.mark in (MAPPED, UNUSED) or heading in doubted or bool(value)
        options: Options = {None: {IGNORE: WORDS[IGNORE]}}
        if meaning and meaning.key == IGNORE:
            options = {None: {}}
        elif meaning and (other := words()["measured_by"].get(meaning.key) or limit_of(meaning.key)):
            options = {None: {other: _meaning(other), IGNORE: WORDS[IGNORE]}}
        if is_open and (value or (opened := opened + 1) <= _MOST_OPEN):
            options = _every_meaning()
        if value and not any(value in group for group in options.values()):
            options = options | {None: {value: same(value)} | options[None]}
        control = Control(f"map {heading}", label_of_column(heading), value, options)
        told.append(Told(heading, _became(meaning), control))
    return told


def _about_column(question: Question) -> Control:
    label = Text("“{heading}”列是设计值还是实测值？", "Is “{heading}” the design's value, or measured?")
    options = {key: WORDS[key] if key == IGNORE else _meaning(key) for key in question.options}
    return Control(f"map {question.subject}", label.fill(heading=question.subject), "", {None: options})


def _about_default(key: str, value: str, offered: Collection[str]) -> Control:
    if key in _LABELS:
        options = {each: _SPECIAL.get(each) or same(each) for each in filter(None, (*offered, value))}
        return Control(f"default {key}", _LABELS[key], value, {None: options} if offered or value in _SPECIAL else None)
    field = next((field for field in described(DesignSchema()) if field["name"] == key), None)
    label = name_of(key) or same(key)
    if field and field["unit"]:
        label = same("{name} ({unit})").fill(name=label, unit=field["unit"])
    if not (field and field["options"]):
        return Control(f"default {key}", label, value, None)
    listed = {each: word_for(each) for each in filter(None, (*field["options"], value))}
    return Control(f"default {key}", label, value, {None: listed})


def _form(
    given: Answers, asked: Collection[Question], columns: Mapping[str, Meaning | None], doubted: Collection[str]
) -> Asking:
    offered = {each.subject: each.options for each in asked if each.about == "default"}
    of_columns = [each for each in asked if each.about == "column"]
    defaults = [_about_default(k, given.defaults.get(k, ""), offered.get(k, ())) for k in {**given.defaults, **offered}]
    told = _columns(given, columns, doubted, {each.subject for each in of_columns})
    return Asking(
        questions=[*map(_about_column, of_columns), *defaults],
        must_answer=bool(asked),
        suggests_plain_pile="standard" in offered and not any(m and "bulb" in m.key for m in columns.values()),
        columns=told,
        columns_in_doubt=bool(doubted) or None in columns.values(),
    )


def of_refusal(given: Answers, table: Table, columns: Mapping[str, Meaning | None]) -> Asking:
    listed = {**dict.fromkeys((*table.unknown, *given.mapping)), **columns}
    return _form(given, table.questions, listed, table.faulty)


def of_reading(given: Answers, imported: Imported) -> Asking:
    """An earlier answer is offered again, unchosen, so that only a new one changes a stored design."""
    earlier = {key: answer for key in COLUMNS if (answer := imported.recalled.defaults.get(key)) and key not in _LABELS}
    form = _form(given, [Question("default", key) for key in earlier], imported.read.columns, ())
    before = {f"default {key}": _AS_BEFORE.fill(answer=WORDS.get(answer, answer)) for key, answer in earlier.items()}
    questions = [each._replace(unchosen=before.get(each.name, _NOTHING)) for each in form.questions]
    return replace(form, questions=questions, must_answer=False, suggests_plain_pile=False)
