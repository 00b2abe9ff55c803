"""Judges piles straight from files, by the same derivation as the server."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from marshmallow import ValidationError

from bilingual.message import text_of
from bilingual.text import Text
from forms.design import number_bulbs
from inspect_api.base.problems import Problem, invalid
from inspect_api.imports.piles.columns import COLUMNS, NAMES, TOE_LEVEL
from inspect_api.imports.piles.ledger import Ledger, read_ledger
from inspect_api.imports.piles.setting import Reading, Setting
from inspect_api.imports.piles.sides import Takes
from inspect_api.imports.tables.places import AT
from inspect_api.imports.tables.sheets import read_file
from inspect_api.imports.tables.table import IGNORE
from inspect_api.piles.acceptance.derive import PileState, derive
from inspect_api.piles.designs.revisions import revise
from inspect_api.piles.designs.schemas import DesignsSchema
from sync.canonical import pile_id
from sync.records import INSPECTOR

_NO_JSON = Text("不是有效的 JSON：{why}", "It is not JSON: {why}")
_GIVEN_TWICE = Text("有一根桩出现两次，请只保留一处。", "A pile is given twice. Keep one of them.")


def _refusal(path: Path, why: Text) -> Problem:
    return Problem("unreadable_file", why=AT.fill(place=path, text=why))


def _read_designs(path: Path) -> Ledger:
    """One design, a list of them, or the body of POST /piles."""
    try:
        data = json.loads(read_file(path))
    except (ValueError, RecursionError) as error:
        raise _refusal(path, _NO_JSON.fill(why=text_of(error))) from None
    listed = data.get("piles", [data]) if isinstance(data, dict) else data
    try:
        designs = DesignsSchema().load({"piles": listed})["piles"]
    except ValidationError as error:
        raise _refusal(path, invalid(error.messages).text) from None
    if len({design.name.loosely() for design in designs}) < len(designs):
        raise _refusal(path, _GIVEN_TWICE)
    return Ledger(designs)


def _read_both(first: Path, second: Path | None, setting: Setting) -> Ledger:
    """A ledger that is named as both is read once."""
    data, more = read_file(first), read_file(second) if second else None
    if first.suffix.lower() == ".json":
        read = _read_designs(first)
    elif more in (None, data):
        read = read_ledger(str(first), data, setting)
        more = None if read.readings or read.has_ledger else more
    else:
        of_schedule = {name: to for name, to in setting.mapping.items() if to in (*COLUMNS, *NAMES, TOE_LEVEL, IGNORE)}
        read = read_ledger(str(first), data, replace(setting, mapping=of_schedule), Takes.SCHEDULE)
    if more is None:
        return read
    against = Setting(
        piles={design.name: [number_bulbs(design)] for design in read.designs},
        mapping={name: to for name, to in setting.mapping.items() if to in NAMES or to not in COLUMNS},
    )
    rest = read_ledger(str(second), more, against, Takes.READINGS)
    return replace(read, readings=read.readings + rest.readings, notices=read.notices + rest.notices)


def states_in(read: Ledger, grading: str) -> Iterator[PileState]:
    readings: dict[str, list[Reading]] = {}
    for reading in read.readings:
        readings.setdefault(reading.pile, []).append(reading)
    for design in read.designs:
        pile = pile_id("", design.structure, design.code, design.bridge)
        if first := revise(pile, design, [], grading):
            records = (reading.record() | {"author": "file", "role": INSPECTOR} for reading in readings.get(pile, ()))
            yield derive([first.record, *records])


def assess_files(
    first: Path, second: Path | None, grading: str, defaults: Mapping[str, str], mapping: Mapping[str, str]
) -> tuple[Iterator[PileState], list[Text]]:
    """Of a ledger, or of a schedule and its readings: each pile's state, made as it is asked for, and the notices."""
    read = _read_both(first, second, Setting(defaults=defaults, mapping=mapping))
    return states_in(read, grading), read.notices
