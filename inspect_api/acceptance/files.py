"""Judges piles straight from files, by the same derivation as the server."""

from pathlib import Path

from inspect_api.acceptance.derive import PileState, derive
from inspect_api.imports.readings import read_readings
from inspect_api.imports.schedule import read_schedule
from inspect_api.piles.revisions import revise
from sync.canonical import pile_id
from sync.records import INSPECTOR

_NO_PROJECT = ""


def assess_files(schedule_file: Path, readings_file: Path, grading: str) -> tuple[list[PileState], list[str]]:
    """Each pile's state, and the readers' notices."""
    schedule = read_schedule(str(schedule_file), schedule_file.read_bytes())
    designs = {pile_id(_NO_PROJECT, design.structure, design.code): design for design in schedule.designs}
    standards = {pile: design.standard for pile, design in designs.items()}
    readings = read_readings(str(readings_file), readings_file.read_bytes(), _NO_PROJECT, standards, timed=False)
    entries = {pile: [first.record] for pile, design in designs.items() if (first := revise(pile, design, [], grading))}
    for record in readings.records:
        entries[record["pile"]].append(record | {"author": readings_file.name, "role": INSPECTOR})
    return [derive(log) for log in entries.values()], schedule.notices + readings.notices
