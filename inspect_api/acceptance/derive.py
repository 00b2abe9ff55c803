"""A pile's entries → everything that a person sees of it. Pure: no database and no clock."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import reduce

from forms import Assessment, Checklist, Design, Value, assess
from forms.checklist import FINAL, STAGES
from forms.quantities import EXACT
from forms.results import Outcome
from forms.text import Text
from inspect_api.acceptance.signoffs import Acceptance, Signoff, Standing, acceptance_of, weigh
from inspect_api.ledger import quarantine
from inspect_api.piles.revisions import Revision, governing, read_revision
from sync.merge import Merged, merge
from sync.records import ARRIVAL, DESIGN, ENGINEER, VOID, Entry

# The kinds that an assessment reads, beside the design.
_EVIDENCE = ("reading", "not_applicable", "deduction", "attachment")


@dataclass(frozen=True, slots=True)
class Stage:
    key: str
    outcome: Outcome
    evidence: list[str]
    acceptance: Acceptance


@dataclass(frozen=True, slots=True)
class Blocker:
    """Something that stands in the way of final acceptance, whatever the verdict. `record` is its id."""

    code: str
    record: str
    message: Text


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

    @property
    def id(self) -> str:
        return str(self.revisions[-1].record["pile"])

    @property
    def design(self) -> Design:
        return self.revisions[-1].design

    @property
    def acceptance(self) -> Acceptance:
        return self.stages[FINAL].acceptance

    def live(self, kind: str) -> list[Entry]:
        return _in_force(self.merged, kind)


def _in_force(merged: Merged, kind: str) -> list[Entry]:
    return [entry for entry in merged.live if entry["kind"] == kind and entry.get("reason") != VOID]


def derive(entries: Sequence[Entry]) -> PileState:
    """`entries` are one pile's, with its designs in their order, and its files' arrivals. No other order matters."""
    revisions = [read_revision(entry) for entry in entries if entry["kind"] == DESIGN]
    checklist = revisions[-1].checklist
    merged = merge(entry for entry in entries if entry["kind"] in (*_EVIDENCE, "signoff"))
    assessment = assess(
        checklist,
        [Value(r["item"], r["point"], Decimal(r["value"]), r["unit"]) for r in _in_force(merged, "reading")],
        not_applicable={mark["item"] for mark in _in_force(merged, "not_applicable")},
        deduction=_deducted(_in_force(merged, "deduction")),
    )
    evidence = {stage: _evidence(stage, revisions, checklist, merged) for stage in checklist.stages}
    rejections = [
        entry
        for entry in merged.live
        if entry["kind"] == "signoff" and entry["role"] == ENGINEER and entry["decision"] == "reject"
    ]
    blockers = _blockers(entries, rejections, _in_force(merged, "attachment"))
    rejected = {entry["stage"] for entry in rejections} | ({FINAL} if rejections else set())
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
    return PileState(entries, revisions, merged, checklist, assessment, stages, signoffs, blockers)


def _deducted(deductions: Sequence[Entry]) -> Decimal:
    """Two corrections of one deduction are still one deduction: the larger counts."""
    largest: dict[str, Decimal] = {}
    for each in deductions:
        origin = min(each["replaces"], default=each["id"])
        largest[origin] = max(largest.get(origin, Decimal(0)), Decimal(each["points"]))
    return reduce(EXACT.add, largest.values(), Decimal(0))


def _evidence(stage: str, revisions: Sequence[Revision], checklist: Checklist, merged: Merged) -> list[str]:
    """Voids count too: otherwise adding a reading and voiding it would bring a stale sign-off back to life."""
    own = {item.key for item in checklist.items if item.stage == stage}
    read = [
        entry["id"]
        for entry in merged.live
        if entry["kind"] in _EVIDENCE and (stage == FINAL or _belongs(entry, stage, own))
    ]
    return [governing(revisions, stage).id, *read]


def _belongs(entry: Entry, stage: str, items: set[str]) -> bool:
    if entry["kind"] == "attachment" and entry.get("stage"):
        return bool(entry["stage"] == stage)
    return entry["kind"] != "deduction" and entry.get("item") in items


def _blockers(entries: Sequence[Entry], rejections: Sequence[Entry], attachments: Sequence[Entry]) -> list[Blocker]:
    rejected = Text(
        "{author} 对“{stage}”不予验收，须由监理工程师撤换。",
        "{author} rejected “{stage}”. An engineer must replace that.",
    )
    held = Text(
        "{author} 的一条记录无法识别，可能是不合格读数，须由监理工程师核销。",
        "A record by {author} is in quarantine and may be a failure. An engineer must dismiss it.",
    )
    absent = Text(
        "附件“{name}”尚未传到，请 {author} 同步。", "The file “{name}” has not arrived. Ask {author} to sync."
    )
    arrived = {entry["sha256"] for entry in entries if entry["kind"] == ARRIVAL}
    return [
        *(
            Blocker("attachment", entry["id"], absent.fill(name=entry["name"], author=entry["author"]))
            for entry in attachments
            if entry["sha256"] not in arrived
        ),
        *(
            Blocker("rejection", e["id"], rejected.fill(author=e["author"], stage=STAGES[e["stage"]]))
            for e in rejections
        ),
        *(
            Blocker("quarantine", entry["id"], held.fill(author=entry["author"]))
            for entry in quarantine.undecided(entries)
            if entry["blocks"]
        ),
    ]
