"""What the writer and the checker of a dossier agree on. No database."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import forms
from forms.quantities import plain
from forms.standard import standard
from inspect_api.acceptance.derive import PileState
from inspect_api.exports.evidence import evidence_hash

FORMAT = 1
MANIFEST, SIGNATURE, SIGNER = "manifest.json", "manifest.sig", "signer.pem"
LOG, INDEX, FILES, STANDARDS = "log.jsonl", "index.html", "attachments/", "standards/"


def result_of(state: PileState) -> dict[str, Any]:
    """What the manifest claims of a pile, and `verify` works out again."""
    score = state.assessment.score
    return {
        "structure": state.design.structure,
        "code": state.design.code,
        "verdict": state.assessment.verdict.value,
        "score": None if score is None else plain(score),
        "acceptance": state.acceptance.value,
        "evidence_hash": evidence_hash(state),
        "signoffs": {signoff.entry["id"]: signoff.standing.value for signoff in state.signoffs},
    }


def data_files(key: str, version: int) -> Iterator[tuple[str, bytes]]:
    """A standard's file and the tables that it uses, each under its name in a dossier."""
    data, home = standard(key, version), Path(forms.__file__).parent
    shared = (*data.get("include", ()), *data["tables"].values())
    for name in (f"standards/{key}.v{version}", *(f"tables/{name}" for name in shared)):
        yield f"{STANDARDS}{name.removeprefix('standards/')}.toml", (home / f"{name}.toml").read_bytes()
