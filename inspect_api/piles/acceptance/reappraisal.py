"""What the newest version of its standard's data makes of a pile that was accepted under an earlier one. Pure."""

from dataclasses import dataclass

from bilingual.text import SEMICOLON, Text
from forms import Assessment, Finding, sentences
from forms.checklist import FINAL
from forms.grading import fails_the_pile
from forms.results import Status, Verdict
from inspect_api.piles.acceptance.derive import PileState, derive
from inspect_api.piles.acceptance.signoffs import Standing, allows
from inspect_api.piles.designs.revisions import move
from sync.records import REAPPRAISAL, Entry

_IN_FORCE = (Standing.HOLDS, Standing.BLOCKED)


@dataclass(frozen=True, slots=True)
class Objection:
    """Why `version` would not let the pile be accepted: fatal and grave `findings`, and `shortfalls` of its items.

    `only_missing` says that it wants more values, and finds no fault with those that there are. `stands` is the
    engineer's record that the acceptance stands even so.
    """

    version: int
    findings: list[Finding]
    shortfalls: list[Text]
    only_missing: bool
    stands: Entry | None

    @property
    def reason(self) -> Text:
        why = SEMICOLON.join([*map(sentences.unended, self.findings), *self.shortfalls])
        words = Text("按第 {version} 版标准数据不能验收：{why}。", "Version {version} would not accept it: {why}.")
        return words.fill(version=self.version, why=why)


def final_acceptances(state: PileState) -> list[Entry]:
    """Those that hold, and those that only wait for something to be cleared, such as a quarantined record."""
    signed = (each.entry for each in state.signoffs if each.decides and each.standing in _IN_FORCE)
    return [entry for entry in signed if entry["stage"] == FINAL and entry["decision"] != "reject"]


def decided(state: PileState, decision: str) -> Entry | None:
    """An engineer's reappraisal counts only for the version and the evidence that it was made on."""
    about = (decision, state.revisions[-1].newest_version, set(state.stages[FINAL].evidence))
    found = (e for e in state.live(REAPPRAISAL) if (e["decision"], e["version"], set(e["evidence"])) == about)
    return max(found, key=lambda entry: entry["seq"], default=None)


def _costly_points(assessment: Assessment) -> set[str]:
    """What a concession is given for: failed points of scored items, and those of fatal and grave findings."""
    scored = (result for result in assessment.items if result.counts)
    failed = {f"{each.item.key}/{p.point}" for each in scored for p in each.points if p.status is Status.FAIL}
    return failed | {slot for finding in assessment.findings if finding.serious for slot in finding.slots}


def were_it_moved(state: PileState) -> PileState:
    trial = move(state.revisions[-1], Text("", "")).record | {"seq": state.entries[-1]["seq"] + 1}
    return derive([*state.entries, trial], state.batches_and_files)


def objection_to(state: PileState) -> Objection | None:
    """None for a pile of the newest version, and for one whose acceptance that version would allow too."""
    present = state.revisions[-1]
    if not present.outdated or state.withdrawn or not (signed := final_acceptances(state)):
        return None
    newest = were_it_moved(state)
    judged, outcome = newest.assessment, newest.stages[FINAL].outcome
    # A concession answers for the faults that were known when it was given, and for no other.
    known = _costly_points(judged) <= _costly_points(state.assessment)
    if outcome.acceptable or (known and any(allows(outcome, entry["decision"]) for entry in signed)):
        return None
    findings = [finding for finding in judged.findings if finding.serious]
    shortfalls = [sentences.failure(each) for each in judged.items if fails_the_pile(each, newest.checklist.grading)]
    shortfalls += [Text("尚缺{what}", "still missing {what}").fill(what=each) for each in outcome.missing]
    if not (findings or shortfalls):
        shortfalls = [Text(outcome.reason.zh.removesuffix("。"), outcome.reason.en.removesuffix("."))]
    only_missing = outcome.verdict is Verdict.INCOMPLETE and not findings
    return Objection(present.newest_version, findings, shortfalls, only_missing, decided(state, "stands"))
