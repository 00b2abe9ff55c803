"""What a heading says on its own: a design's value, a measurement, or a name that may be either."""

import re
from dataclasses import replace
from functools import cache

from marshmallow import fields

from bilingual.text import Text
from forms.design_schema import BulbSchema, DesignSchema, Quantity
from forms.points import item_rows
from inspect_api.imports.piles.slots import item_name, kind_of_points, slot_named
from inspect_api.imports.tables.headings import DESIGN, MEASURED, UNSURE, Meaning
from inspect_api.imports.tables.vocabulary import folded, index, name_in, numbers_in, split_unit, squashed, words

UNUSED = "unused"

NAMES = ("bridge", "carriageway", "structure", "code", "station")
PILE_FIELDS = {name: field for name, field in DesignSchema().fields.items() if not isinstance(field, fields.List)}
_SHARED = ("min_pressure_mpa", "min_lift_mm", "strokes")
_OWN = ("diameter_mm", "min_diameter_mm", "volume_m3", "height_mm", "area_m2")

# column: (kind, the design's field). A cell holds one value for all, or one each: 2400/2200.
BULB_COLUMNS = {
    column: (kind, name)
    for kind in ("bulb", "branch", "reserve")
    for column, name in (
        (f"{kind}_depths_m", "depth_m"),
        *((f"{kind}_{name}", name) for name in _OWN),
        *((name if kind == "bulb" else f"{kind}_{name}", name) for name in _SHARED),
    )
}
BULB_COLUMNS["branch_arms"] = ("branch", "arms")
DESIGN_FIELDS = PILE_FIELDS | {column: BulbSchema().fields[name] for column, (_, name) in BULB_COLUMNS.items()}
COLUMNS = list(DESIGN_FIELDS)
TOE_LEVEL = "toe_level"

_DEVIATION = re.compile("(规定值或)?(允许|容许)?偏差(值|参数|要求|数据)?|(标准|规定|要求)偏差|标准|tolerance|deviation")


def unit_of(key: str) -> str | None:
    field = DESIGN_FIELDS.get(key)
    return field.unit.replace("²", "2").replace("³", "3") if isinstance(field, Quantity) else None


def name_of(key: str) -> Text:
    """A column or an item, as a message names it."""
    if key in item_rows():
        return item_name(key)
    if key in BULB_COLUMNS and key not in words()["schedule"]:  # a reserve's, which is named after a bulb's
        of_a_bulb = next(column for column, of in BULB_COLUMNS.items() if of == ("bulb", BULB_COLUMNS[key][1]))
        return Text(f"预留盘：{name_of(of_a_bulb).zh}", key)
    return name_in(key, *(words()[section] for section in ("pile", "schedule", "readings", "levels", "times")))


def is_designed(key: str) -> bool:
    return key == TOE_LEVEL or (key in DESIGN_FIELDS and key not in NAMES)


def is_measured(key: str) -> bool:
    return key in item_rows() or (key in words()["levels"] and key != TOE_LEVEL)


def limit_of(item: str) -> str:
    """The design's column that an item is measured against, if a schedule has one."""
    return next((str(design) for design, measured in words()["measured_by"].items() if measured == item), "")


def is_either(meaning: Meaning) -> bool:
    """An item's bare name, which heads its limit in a schedule and its measurement in a ledger."""
    return is_measured(meaning.key) and bool(meaning.also)


@cache
def timed_keys() -> frozenset[str]:
    moments = (item for item, rows in item_rows().items() if rows[0]["unit"] == "time" and rows[0]["points"] == "one")
    return frozenset({"taken_at", *words()["times"], *moments})


@cache
def bulb_keys() -> frozenset[str]:
    return frozenset({*BULB_COLUMNS, *(item for item in item_rows() if kind_of_points(item).startswith("each_bulb"))})


def takes_list(meaning: Meaning) -> bool:
    key = meaning.key
    return not meaning.part and (
        key == "value" or key in BULB_COLUMNS or (key in item_rows() and kind_of_points(key) != "one")
    )


@cache
def _design_names() -> dict[str, str]:
    bare = {key: [split_unit(key)[0], *words()["schedule"].get(key, ())] for key in COLUMNS if is_designed(key)}
    return index(bare) | index({TOE_LEVEL: words()["levels"][TOE_LEVEL]})


@cache
def _other_names() -> dict[str, str]:
    levels = {key: names for key, names in words()["levels"].items() if key != TOE_LEVEL}
    lists = ({UNUSED: words()["unused"]["names"]}, levels, words()["times"], words()["readings"], words()["pile"])
    return {name: key for synonyms in lists for name, key in index(synonyms).items()}


@cache
def _mark_words(mark: str) -> re.Pattern[str]:
    def any_of(listed: list[str]) -> str:
        return "|".join(re.escape(word).replace(r"\ ", "[ _-]?") for word in sorted(listed, key=len, reverse=True))

    marks = words()["marks"]
    return re.compile(rf"(?<![a-z])({any_of(marks[mark])})( ?({any_of(marks['tails'])}))?(?![a-z])")


def _marks_in(name: str) -> list[str]:
    return [mark for mark in (DESIGN, MEASURED) if _mark_words(mark).search(_spaced(name))]


def _spaced(name: str) -> str:
    """So that a mark is a word of its own in 实测值mm too."""
    return re.sub("(?<=[a-z])(?=[\u4e00-\u9fff])|(?<=[\u4e00-\u9fff])(?=[a-z])", " ", folded(name))


def tells_of_work_done(heading: str) -> bool:
    return bool(_mark_words("done").search(_spaced(heading)))


def lent_by(upper: str) -> str:
    """The word that a heading such as 设计参数 or 实测值 adds to each name under it."""
    if _DEVIATION.fullmatch(squashed(upper)):
        return "偏差"
    is_title = len(squashed(upper)) > 18 or re.search("[:：]|单位|台账|表$", upper)
    marks = [] if is_title else _marks_in(upper)
    return str(words()["marks"][marks[0]][0]) if len(marks) == 1 else ""


def recognise(heading: str) -> Meaning | None:
    if heading in COLUMNS and is_designed(heading):
        return Meaning(heading, unit_of(heading), also=words()["measured_by"].get(heading, ""), mark=DESIGN)
    for name, unit in ((heading, None), split_unit(heading)):
        if found := _named(name) or _marked(name):
            return replace(found, unit=unit or found.unit)
    return None


def _named(name: str) -> Meaning | None:
    """By a name that the vocabulary has as it stands."""
    if key := _other_names().get(squashed(name)):
        return Meaning(key)
    design, slot, marks = _designed(name), slot_named(name), _marks_in(name)
    if design is None:
        rest, numbers = numbers_in(name)
        if not slot and len(numbers) == 1 and _other_names().get(squashed(rest)) == "value":
            return Meaning("value", part=numbers[0])
        return slot and Meaning(slot[0], part=slot[1], mark=MEASURED * (MEASURED in marks))
    item = words()["measured_by"].get(design.key)
    if DESIGN in marks:
        return replace(design, mark=DESIGN)
    if item is None:
        return replace(design, also=slot[0] if slot else "")
    if _mark_words("bounds").search(_spaced(name)) or folded(name).startswith("minimum"):
        return replace(design, mark=UNSURE)
    return Meaning(item, design.unit, design.part, also=design.key)


def _marked(name: str) -> Meaning | None:
    """By a name with a word that says whose value it is, as in 实测桩径 or 沉渣厚度 允许值."""
    if len(marks := _marks_in(name)) != 1:
        return None
    bare = _named(_mark_words(marks[0]).sub(" ", _spaced(name)))
    if bare is None or bare.key in ("item", "point", "value", "unit", *NAMES):
        return None
    if marks[0] == DESIGN:
        # 设计孔径 may stand beside 设计桩径, and be the wider drill's.
        limit = limit_of(bare.key) if bare.key != "hole_diameter" else ""
        key = next(filter(is_designed, (bare.key, bare.also, limit)), UNUSED)
    elif bare.key in timed_keys() or bare.key in ("drilling", "drill_method", "driving", "rig"):
        key = bare.key
    else:
        key = bare.key if is_measured(bare.key) else words()["measured_by"].get(bare.key, UNUSED)
    return Meaning(UNUSED) if key == UNUSED else Meaning(key, bare.unit, bare.part, mark=marks[0])


def _designed(name: str) -> Meaning | None:
    if key := _design_names().get(squashed(name)):
        return Meaning(key, unit_of(key) if squashed(name) == squashed(key) else None)
    rest, numbers = numbers_in(name)
    key = _numbered(squashed(rest)) if len(numbers) == 1 else None
    return Meaning(key, unit_of(key) if squashed(rest) == squashed(key) else None, numbers[0]) if key else None


def _numbered(name: str) -> str | None:
    """The number may have brought a word of its own, before or after the name: 1#盘 盘径, 承力盘深度 1#盘, 深度 盘1."""
    if (key := _design_names().get(name)) in BULB_COLUMNS:
        return key
    for word, kind in (("盘", "bulb"), ("bulb", "bulb"), ("支", "branch"), ("branch", "branch")):
        for bare in (name.removeprefix(word), name.removesuffix(word)):
            for key in map(_design_names().get, (bare, word + bare) if bare != name else ()):
                if key in BULB_COLUMNS and BULB_COLUMNS[key][0] == kind:
                    return key
    return None
