"""A pile's entries → everything that a person sees of it. Pure: no database and no clock."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import reduce

from forms import Assessment, Checklist, Design, assess
from forms.checklist import FINAL
from forms.quantities import EXACT
from forms.results import Outcome
from inspect_api.acceptance.blockers import Blocker, find_blockers, is_rejection
from inspect_api.acceptance.shared import Shared, as_value
from inspect_api.acceptance.signoffs import Acceptance, Signoff, Standing, acceptance_of, weigh
from inspect_api.piles.revisions import Revision, governing, read_revision
from sync.merge import Merged, merge
from sync.records import DESIGN, VOID, Entry

# The kinds that an assessment reads, beside the design.
_EVIDENCE = ("reading", "not_applicable", "deduction", "attachment")
_MERGED = (*_EVIDENCE, "signoff", "note", "withdrawal")


@dataclass(frozen=True, slots=True)
class Stage:
    key: str
    outcome: Outcome
    evidence: list[str]
    acceptance: Acceptance


@dataclass(frozen=True, slots=True)
class PileState:
    entries: Sequence[Entry]
    revisions: list[Revision]
    merged: Merged
    checklist: Checklist
    assessment: Assessment
    stages: dict[str, Stage]
    signoffs: list[Signoff]
    blockers: list[Blocker]
    batches: list[Entry]

    @property
    def id(self) -> str:
        return str(self.revisions[-1].record["pile"])

    @property
    def design(self) -> Design:
        return self.revisions[-1].design

    @property
    def acceptance(self) -> Acceptance:
        return self.stages[FINAL].acceptance

    @property
    def withdrawn(self) -> bool:
        return bool(self.live("withdrawal"))

    def live(self, kind: str) -> list[Entry]:
        return in_force(self.merged, kind)

    def holding(self, deciding: bool = True) -> list[Entry]:
        """The sign-offs that hold: the engineers', or else the contractor's own checks."""
        return [each.entry for each in self.signoffs if each.decides == deciding and each.standing is Standing.HOLDS]


def in_force(merged: Merged, *kinds: str) -> list[Entry]:
    """Live, and not a void. A sign-off has no void: it can only be replaced by another."""
    return [e for e in merged.live if e["kind"] in kinds and (e["kind"] == "signoff" or e.get("reason") != VOID)]


def derive(entries: Sequence[Entry], shared: Shared | None = None) -> PileState:
    """`entries` are one pile's, with its designs in their order. No other order matters."""
    shared = shared or Shared()
    revisions = [read_revision(entry) for entry in entries if entry["kind"] == DESIGN]
    pile, checklist = revisions[-1].record["pile"], revisions[-1].checklist
    merged = merge(entry for entry in entries if entry["kind"] in _MERGED)
    assessment = assess(
        checklist,
        map(as_value, in_force(merged, "reading")),
        not_applicable={mark["item"] for mark in in_force(merged, "not_applicable")},
        deduction=_deducted(in_force(merged, "deduction")),
        batch=shared.batch(pile),
    )
    evidence = _evidence(revisions, checklist, merged)
    evidence[FINAL] += shared.evidence(pile)
    blockers = find_blockers(entries, in_force(merged, *_MERGED), shared.arrived)
    rejected = {stage for entry in merged.live if is_rejection(entry) for stage in (entry["stage"], FINAL)}
    blocked = rejected | ({FINAL} if blockers else set())
    signoffs = [
        Signoff(entry, Standing.REPLACED)
        if entry["id"] in merged.replaced_by
        else weigh(entry, evidence.get(stage := entry["stage"], ()), assessment.stages.get(stage), stage in blocked)
        for entry in entries
        if entry["kind"] == "signoff"
    ]
    stages = {
        key: Stage(
            key,
            outcome,
            evidence[key],
            acceptance_of([signoff for signoff in signoffs if signoff.entry["stage"] == key], key in rejected),
        )
        for key, outcome in assessment.stages.items()
    }
    return PileState(
        entries, revisions, merged, checklist, assessment, stages, signoffs, blockers, shared.in_force(pile)
    )


def _deducted(deductions: Sequence[Entry]) -> Decimal:
    """Two corrections of one deduction are still one deduction: the larger counts."""
    largest: dict[str, Decimal] = {}
    for each in deductions:
        origin = min(each["replaces"], default=each["id"])
        largest[origin] = max(largest.get(origin, Decimal(0)), Decimal(each["points"]))
    return reduce(EXACT.add, largest.values(), Decimal(0))


def _evidence(revisions: Sequence[Revision], checklist: Checklist, merged: Merged) -> dict[str, list[str]]:
    """By stage. Voids count too: or adding a reading and voiding it would bring a stale sign-off back to life."""
    stages = {item.key: item.stage for item in (*checklist.items, *checklist.fields)}
    evidence = {stage: [governing(revisions, stage).id] for stage in checklist.stages}
    for entry in merged.live:
        if entry["kind"] in _EVIDENCE:
            for stage in {_stage_of(entry, stages), FINAL} & evidence.keys():
                evidence[stage].append(entry["id"])
    return evidence


def _stage_of(entry: Entry, stages: dict[str, str]) -> str:
    if entry["kind"] == "attachment" and entry.get("stage"):
        return str(entry["stage"])
    return FINAL if entry["kind"] == "deduction" else stages.get(entry.get("item") or "", FINAL)
