"""Judges piles straight from files, by the same derivation as the server."""

from collections.abc import Mapping
from pathlib import Path

from inspect_api.acceptance.derive import PileState, derive
from inspect_api.imports.readings import Readings, Setting, read_readings
from inspect_api.imports.schedule import COLUMNS, read_schedule
from inspect_api.imports.sheets import read_file
from inspect_api.imports.table import IGNORE
from inspect_api.piles.revisions import revise
from sync.canonical import pile_id
from sync.records import INSPECTOR

_NO_PROJECT = ""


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
