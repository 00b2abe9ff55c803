"""The documents that cover many piles."""

from collections.abc import Sequence

from forms import checklist
from inspect_api.acceptance.derive import PileState
from inspect_api.acceptance.signoffs import Acceptance
from inspect_api.exports.evidence import evidence_hash, joint_hash
from inspect_api.exports.paper import Document, Pen, Sheet
from inspect_api.exports.record import draft_mark, edition
from inspect_api.exports.sheets import project
from inspect_api.exports.sheets.grading import structure_grading
from inspect_api.piles.models import Pile
from inspect_api.summaries.models import Structure, Summary
from inspect_api.summaries.summarise import pool_structure, summarise


class Survey:
    """Piles' states, boiled down as they pass, so that a large project need not fit in memory."""

    def __init__(self, pen: Pen) -> None:
        self.pen = pen
        self.piles: list[tuple[Pile, Summary]] = []
        self.structures: list[Structure] = []
        self.needed: dict[checklist.Document, None] = {}
        self._hashes: list[str] = []
        self._editions: dict[str, None] = {}

    def add(self, piles: Sequence[Pile], states: Sequence[PileState]) -> list[Sheet]:
        """Takes one structure's piles, and returns its grading for each standard that it has."""
        sheets = []
        listed = [(pile, summarise(self.pen.project, state)) for pile, state in zip(piles, states, strict=True)]
        self.piles += listed
        self._hashes += map(evidence_hash, states)
        self._editions |= dict.fromkeys(edition(self.pen, state) for state in states)
        standing = [state for state in states if not state.withdrawn]
        self.needed |= dict.fromkeys(each for state in standing for each in state.checklist.documents)
        for key in dict.fromkeys(state.design.standard for state in standing):
            self.structures.append(pool_structure([each for each in listed if each[0].standard == key]))
            own = [state for state in standing if state.design.standard == key]
            sheets.append(structure_grading(self.pen, self.structures[-1], own))
        for _, summary in listed:
            summary.detail = summary.detail if summary.nonconformances else "{}"
        return sheets

    def include(self, other: "Survey") -> None:
        self.piles += other.piles
        self.structures += other.structures
        self.needed |= other.needed
        self._hashes += other._hashes
        self._editions |= other._editions

    def document(self, sheets: Sequence[Sheet]) -> Document:
        pen = self.pen
        done = all(each.withdrawn or each.acceptance == Acceptance.ACCEPTED for _, each in self.piles)
        editions = "　".join(self._editions)
        return Document(
            title=f"{pen.project.name} {sheets[0].title}",
            footer=f"{editions}\n{pen.t('依据哈希', 'Evidence hash')} {joint_hash(sorted(self._hashes))}",
            sheets=sheets,
            mark=None if done and self.piles else draft_mark(pen, pen.t("未全部验收", "not all accepted")),
        )

    def summary(self) -> Document:
        return self.document([project.summary(self.pen, self.piles, self.structures)])

    def documents(self) -> Document:
        return self.document([project.documents(self.pen, list(self.needed))])

    def register(self) -> Document:
        return self.document([project.register(self.pen, self.piles)])


def label_sheet(pen: Pen, piles: Sequence[Pile], address: str) -> Document:
    return Document(pen.t("桩位二维码标签", "Labels of the piles"), address, [project.labels(pen, piles, address)])
