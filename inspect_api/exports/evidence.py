"""The hash that ties a printed page to the records behind it."""

import hashlib
from collections.abc import Iterable

from forms.checklist import FINAL
from inspect_api.piles.acceptance.derive import PileState
from sync.canonical import canonical
from sync.records import unstamped


def joint_hash(parts: Iterable[object]) -> str:
    return hashlib.sha256(canonical(list(parts)).encode()).hexdigest()


def evidence_hash(state: PileState) -> str:
    """Without the stamps, which a restore may change. Another pile's cubes count by their ids."""
    known = {entry["id"]: entry for entry in (*state.entries, *state.batches)}
    return joint_hash(unstamped(known[key]) if key in known else key for key in sorted(state.stages[FINAL].evidence))
