"""The page that an auditor opens first."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import groupby
from pathlib import PurePosixPath

from jinja2 import Environment, PackageLoader

from bilingual.text import Text
from forms.quantities import plain
from inspect_api.dossier import layout
from inspect_api.exports.paper import Pen
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.signoffs import Acceptance
from inspect_api.piles.wording import WORDS

_WITHDRAWN, _CONCEDED = Text("已作废", "withdrawn"), Text("让步接收", "accepted by concession")


@dataclass(frozen=True, slots=True)
class _Finding:
    grade: str
    grade_words: Text
    message: Text


@dataclass(frozen=True, slots=True)
class _Line:
    bridge: str | None
    structure: str
    code: str
    record: str
    verdict: Text
    score: str
    acceptance: Text
    findings: list[_Finding]

    @property
    def structure_form(self) -> str:
        """Its name in the dossier, if the structure has one."""
        return f"{self.record.rpartition('/')[0]}/00_structure.pdf"


def _acceptance(state: PileState) -> Text:
    if state.withdrawn:
        return _WITHDRAWN
    # Wider than a list's badge: an auditor is told of any concession that holds, even on a pile that passes.
    conceded = any(entry["decision"] == "concession" for entry in state.holding())
    return _CONCEDED if conceded and state.acceptance is Acceptance.ACCEPTED else WORDS[state.acceptance]


class Index:
    def __init__(self) -> None:
        self._lines: list[_Line] = []
        self._captions: dict[str, dict[str, None]] = {}  # by a file's hash

    def add(self, state: PileState, record: str) -> None:
        """`record` is the name of the pile's PDF."""
        design, found = state.design, state.assessment
        score = "" if found.score is None else plain(found.score)
        findings = [
            _Finding(each.grade, WORDS[each.grade], each.message) for each in state.findings if not each.routine
        ]
        self._lines.append(_Line(*design.name, record, WORDS[found.verdict], score, _acceptance(state), findings))
        for entry in state.entries:
            if entry["kind"] == "attachment":
                self._captions.setdefault(entry["sha256"], {})[f"{design.full_name}: {entry['name']}"] = None

    def page(self, pen: Pen, written_at: str, files: Collection[str], key: str, seal: str) -> bytes:
        """`files` are the dossier's members. `key` is the signer's fingerprint, and `seal` the sealer's name."""
        attachments = {
            name: "; ".join(self._captions.get(PurePosixPath(name).stem, [name]))
            for name in files
            if name.startswith(layout.FILES)
        }
        jinja = Environment(loader=PackageLoader(__package__), autoescape=True, trim_blocks=True, lstrip_blocks=True)
        page = jinja.get_template("index.html").render(
            project=pen.project,
            written=pen.when(written_at),
            bridges=[(bridge, list(lines)) for bridge, lines in groupby(self._lines, lambda line: line.bridge)],
            names_bridges=any(line.bridge for line in self._lines),
            files=files,
            attachments=sorted(attachments.items(), key=lambda each: each[1].lower()),
            standards=[name for name in files if name.startswith(layout.STANDARDS)],
            key=key,
            seal=seal,
        )
        return page.encode()
