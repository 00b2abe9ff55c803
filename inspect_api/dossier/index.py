"""The page that an auditor opens first."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import PurePosixPath

from jinja2 import Environment, PackageLoader

from bilingual.text import Text
from forms import Finding
from forms.quantities import plain
from inspect_api.dossier import layout
from inspect_api.exports.paper import Pen
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.signoffs import Acceptance
from inspect_api.piles.wording import WORDS

_WITHDRAWN, _CONCEDED = Text("已作废", "withdrawn"), Text("让步接收", "accepted by concession")


@dataclass(frozen=True, slots=True)
class _Line:
    bridge: str | None
    structure: str
    code: str
    record: str
    verdict: Text
    score: str
    acceptance: Text
    findings: list[Finding]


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
        findings = [each for each in state.findings if not each.routine]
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
        template = Environment(loader=PackageLoader(__package__), autoescape=True).get_template("index.html")
        shown = {"project": pen.project, "written": pen.when(written_at), "piles": self._lines, "files": files}
        return template.render(**shown, attachments=attachments, key=key, seal=seal, WORDS=WORDS).encode()
