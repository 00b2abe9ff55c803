"""The documents that cover many piles."""

from collections.abc import Iterable, Sequence

from forms import checklist
from inspect_api.exports.evidence import joint_hash
from inspect_api.exports.paper import Document, Pen, Sheet
from inspect_api.exports.record import draft_mark, edition
from inspect_api.exports.sheets import project
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.signoffs import Acceptance
from inspect_api.piles.designs.models import Pile
from inspect_api.piles.summaries.models import Structure, Summary
from inspect_api.piles.summaries.structures import pool_pier
from inspect_api.piles.summaries.summarise import summarise


class Survey:
    """Piles' states, boiled down as they pass, so that a large project need not fit in memory."""

    def __init__(self, pen: Pen) -> None:
        self.pen = pen
        self.piles: list[tuple[Pile, Summary]] = []
        self.structures: list[Structure] = []
        self.needed: dict[checklist.Document, None] = {}
        self._hashes: list[str] = []
        self._editions: dict[str, None] = {}

    def add(self, piles: Sequence[Pile], states: Sequence[PileState], hashes: Iterable[str]) -> list[Structure]:
        """Takes one structure's piles with their evidence hashes. Returns it pooled, once for each standard."""
        listed = [(pile, summarise(self.pen.project.code, state)) for pile, state in zip(piles, states, strict=True)]
        standing = [state for state in states if not state.withdrawn]
        pooled = pool_pier(listed)
        for _, summary in listed:
            if not summary.nonconformances:
                summary.detail = "{}"  # the bulk of a summary, which from here on only the register reads
        self.piles += listed
        self.structures += pooled
        self.needed |= dict.fromkeys(each for state in standing for each in state.checklist.documents)
        self._hashes += hashes
        self._editions |= dict.fromkeys(edition(self.pen, state) for state in states)
        return pooled

    def include(self, other: "Survey") -> None:
        self.piles += other.piles
        self.structures += other.structures
        self.needed |= other.needed
        self._hashes += other._hashes
        self._editions |= other._editions

    def document(self, sheets: Sequence[Sheet]) -> Document:
        pen = self.pen
        done = all(each.withdrawn or each.acceptance == Acceptance.ACCEPTED for _, each in self.piles)
        done = done and not any(each.graded.owed for each in self.structures)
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
