"""A pile's entries → everything that a person sees of it. Pure: no database and no clock."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from functools import cached_property, reduce

from forms import Assessment, Checklist, Design, Finding, Value, assess
from forms.checklist import FINAL
from forms.findings import worst_first
from forms.names import PileName
from forms.quantities import EXACT
from forms.results import Batch, Outcome
from inspect_api.piles.acceptance import notices
from inspect_api.piles.acceptance.batches_and_files import BatchesAndFiles, as_value
from inspect_api.piles.acceptance.blockers import Blocker, find_blockers
from inspect_api.piles.acceptance.failures import Cleared
from inspect_api.piles.acceptance.history import cleared_failures
from inspect_api.piles.acceptance.signoffs import Acceptance, Signing, Signoff, Standing, acknowledges
from inspect_api.piles.designs.revisions import Revision, governing, read_revision
from sync.merge import Merged, merge
from sync.records import DESIGN, ENGINEER, REAPPRAISAL, VOID, Entry

# The kinds that an assessment reads, beside the design.
_EVIDENCE = ("reading", "not_applicable", "deduction", "attachment")
_MERGED = (*_EVIDENCE, "signoff", "note", "withdrawal", REAPPRAISAL)


@dataclass(frozen=True, slots=True)
class Stage:
    key: str
    outcome: Outcome
    evidence: list[str]
    acceptance: Acceptance


@dataclass(frozen=True)
class PileState:
    entries: Sequence[Entry]
    revisions: list[Revision]
    merged: Merged
    checklist: Checklist
    assessment: Assessment
    stages: dict[str, Stage]
    signoffs: list[Signoff]
    blockers: list[Blocker]
    batches_and_files: BatchesAndFiles
    cleared: list[Cleared]
    copies: Sequence[PileName] = ()  # piles with the very same values, which its own entries cannot tell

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
    def batches(self) -> list[Entry]:
        return self.batches_and_files.in_force(self.id)

    @property
    def conceded(self) -> bool:
        """A hold point's concession lets the work go on, and accepts no pile."""
        return any(each.concedes and each.entry["stage"] == FINAL for each in self.signoffs)

    @property
    def withdrawn(self) -> bool:
        return bool(self.live("withdrawal"))

    @cached_property
    def takings(self) -> dict[str, list[datetime]]:
        return notices.first_takings(self.checklist, self.entries, self.live("reading"))

    @cached_property
    def findings(self) -> list[Finding]:
        """Those of its values, and the notices of its history. The worst come first."""
        live = self.live("reading")
        return worst_first(
            [
                *(notices.of_cleared(each, self.checklist, self.revisions) for each in self.cleared),
                *notices.just_inside(self.cleared, self.assessment),
                *self.assessment.findings,
                *notices.load_test_in_doubt(self.revisions[-1], live),
                *notices.copied_values(self.copies),
                *notices.without_slot(self.assessment, live, self.cleared),
                *notices.timing(self.takings),
                *notices.cubes_early(self.checklist, self.entries, live),
                *notices.wrong_clocks(self.entries),
                *notices.own_readings(live, self.holding()),
            ]
        )

    def findings_at(self, stage: str) -> list[Finding]:
        """What the signer of a stage must see."""
        return [finding for finding in self.findings if stage in (FINAL, finding.stage)]

    def acknowledged(self, finding: Finding) -> bool:
        """By an engineer's acceptance or concession that holds, of its own stage or of the whole pile."""
        signed = (each for each in self.holding() if each["decision"] != "reject")
        return any(each["stage"] in (finding.stage, FINAL) and acknowledges(each, finding) for each in signed)

    def live(self, kind: str) -> list[Entry]:
        return in_force(self.merged, kind)

    def holding(self, deciding: bool = True) -> list[Entry]:
        """The sign-offs that hold: the engineers', or else the contractor's own checks."""
        return [each.entry for each in self.signoffs if each.decides == deciding and each.standing is Standing.HOLDS]


def in_force(merged: Merged, *kinds: str) -> list[Entry]:
    """Live, and not a void. A sign-off has no void: it can only be replaced by another."""
    return [e for e in merged.live if e["kind"] in kinds and (e["kind"] == "signoff" or e.get("reason") != VOID)]


def derive(entries: Sequence[Entry], batches_and_files: BatchesAndFiles | None = None) -> PileState:
    """`entries` are one pile's, with its designs in their order. No other order changes a verdict or a sign-off."""
    batches_and_files = batches_and_files or BatchesAndFiles()
    revisions = [read_revision(entry) for entry in entries if entry["kind"] == DESIGN]
    pile, checklist = revisions[-1].record["pile"], revisions[-1].checklist
    merged = merge(entry for entry in entries if entry["kind"] in _MERGED)
    evidence = _evidence(revisions, checklist, merged)
    evidence[FINAL] += batches_and_files.evidence(pile)
    blockers = find_blockers(entries, in_force(merged, *_MERGED), batches_and_files.arrived)
    signing = Signing(entries, merged, evidence, has_blockers=bool(blockers))

    batch = batches_and_files.batch(pile)
    assessment = _assess(entries, merged, checklist, batch)
    signoffs = signing.weigh_each(assessment)
    # A concession takes its stage's implausible values as true, so the pile is judged and weighed once more.
    conceded = {signoff.entry["stage"] for signoff in signoffs if signoff.concedes}
    if conceded and any(result.outliers for result in (*assessment.items, *assessment.fields)):
        assessment = _assess(entries, merged, checklist, batch, conceded)
        signoffs = signing.weigh_each(assessment)

    stages = {
        key: Stage(key, outcome, evidence[key], signing.acceptance_of(key, signoffs))
        for key, outcome in assessment.stages.items()
    }
    cleared = cleared_failures(revisions, entries, merged, assessment, batches_and_files)
    return PileState(
        entries, revisions, merged, checklist, assessment, stages, signoffs, blockers, batches_and_files, cleared
    )


def _assess(
    entries: Sequence[Entry], merged: Merged, checklist: Checklist, batch: Batch | None, conceded: Collection[str] = ()
) -> Assessment:
    return assess(
        checklist,
        _values(entries, merged, checklist, conceded),
        not_applicable={mark["item"] for mark in in_force(merged, "not_applicable")},
        deduction=_deducted(in_force(merged, "deduction")),
        batch=batch,
    )


def _values(entries: Sequence[Entry], merged: Merged, checklist: Checklist, conceded: Collection[str]) -> list[Value]:
    """An outlier counts once an engineer has entered it again, or has conceded its stage."""
    replaced = [entry for entry in entries if entry["kind"] == "reading" and entry["id"] in merged.replaced_by]
    repeats = {(later, as_value(old)) for old in replaced if old["value"] for later in merged.replaced_by[old["id"]]}
    taken_as_true = {
        item.key
        for item in (*checklist.items, *checklist.fields)
        if conceded and not {item.stage, FINAL}.isdisjoint(conceded)
    }
    values = []
    for entry in in_force(merged, "reading"):
        value = as_value(entry)
        confirmed = entry["item"] in taken_as_true or (entry["role"] == ENGINEER and (entry["id"], value) in repeats)
        values.append(replace(value, confirmed=True) if confirmed else value)
    return values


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
