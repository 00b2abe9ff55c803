"""What the writer and the checker of a dossier agree on. No database."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from forms.quantities import plain
from forms.standard import files_of
from inspect_api.piles.acceptance.derive import PileState

FORMAT = 1
MANIFEST, SIGNATURE, SIGNER = "manifest.json", "manifest.sig", "signer.pem"
LOG, INDEX, FILES, STANDARDS = "log.jsonl", "index.html", "attachments/", "standards/"


def result_of(state: PileState, evidence_hash: str) -> dict[str, Any]:
    """What the manifest claims of a pile, and `verify` works out again."""
    score = state.assessment.score
    return {
        **{part: name for part, name in state.design.name._asdict().items() if name},
        "verdict": state.assessment.verdict.value,
        "score": None if score is None else plain(score),
        "acceptance": state.acceptance.value,
        "evidence_hash": evidence_hash,
        "signoffs": {signoff.entry["id"]: signoff.standing.value for signoff in state.signoffs},
    }


def findings_of(state: PileState) -> list[dict[str, Any]]:
    """Dossiers of piles under version 1 of the data may lack these, and such a pile has no fatal or grave one."""
    return [
        {
            "key": each.key,
            "code": each.code,
            "grade": each.grade.value,
            "stage": each.stage,
            "message": asdict(each.message),
            "acknowledged": state.acknowledged(each),
        }
        for each in state.findings
    ]


def data_files(used: Iterable[tuple[str, int]]) -> dict[str, bytes]:
    """The files of these standards' versions and the tables that they use, by their names in a dossier."""
    files = (file for key, version in sorted(used) for file in files_of(key, version).items())
    return {STANDARDS + name: path.read_bytes() for name, path in files}
