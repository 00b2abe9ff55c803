"""Judges piles straight from files, by the same derivation as the server."""

import json
from collections.abc import Mapping
from pathlib import Path

from marshmallow import ValidationError

from inspect_api.acceptance.derive import PileState, derive
from inspect_api.imports.readings import Readings, Setting, read_readings
from inspect_api.imports.schedule import COLUMNS, Schedule, read_schedule
from inspect_api.imports.sheets import read_file
from inspect_api.imports.table import IGNORE
from inspect_api.piles.revisions import revise
from inspect_api.piles.schemas import DesignsSchema
from inspect_api.problems import Problem, invalid
from sync.canonical import pile_id
from sync.records import INSPECTOR

_NO_PROJECT = ""


def _read_designs(path: Path) -> Schedule:
    """One design, a list of them, or the body of POST /piles."""
    try:
        data = json.loads(read_file(path))
    except (ValueError, RecursionError) as error:
        raise Problem("unreadable_file", why=f"{path}: It is not JSON: {error}") from None
    listed = data.get("piles", [data]) if isinstance(data, dict) else data
    try:
        designs = DesignsSchema().load({"piles": listed})["piles"]
    except ValidationError as error:
        raise Problem("unreadable_file", why=f"{path}: {invalid(error.messages).message}") from None
    if len({(design.structure, design.code) for design in designs}) < len(designs):
        raise Problem("unreadable_file", why=f"{path}: A pile is given twice. Keep one of them.")
    return Schedule(designs, [], [])


def assess_files(
    schedule_file: Path,
    readings_file: Path | None,
    grading: str,
    defaults: Mapping[str, str],
    mapping: Mapping[str, str],
) -> tuple[list[PileState], list[str]]:
    """Each pile's state, and the readers' notices."""
    both = ("structure", "code", IGNORE)
    of_schedule = {heading: key for heading, key in mapping.items() if key in (*COLUMNS, *both)}
    of_readings = {heading: key for heading, key in mapping.items() if key in both or key not in COLUMNS}
    if schedule_file.suffix.lower() == ".json":
        schedule = _read_designs(schedule_file)
    else:
        schedule = read_schedule(str(schedule_file), read_file(schedule_file), defaults, of_schedule)
    designs = {pile_id(_NO_PROJECT, design.structure, design.code): design for design in schedule.designs}
    piles = {(design.structure, design.code): design.standard for design in schedule.designs}
    setting = Setting(project=_NO_PROJECT, piles=piles, timed=False, mapping=of_readings)
    readings = (
        read_readings(str(readings_file), read_file(readings_file), setting) if readings_file else Readings([], [], [])
    )
    entries = {pile: [first.record] for pile, design in designs.items() if (first := revise(pile, design, [], grading))}
    for record in readings.records:
        entries[record["pile"]].append(record | {"author": "file", "role": INSPECTOR})
    return [derive(log) for log in entries.values()], schedule.notices + readings.notices
