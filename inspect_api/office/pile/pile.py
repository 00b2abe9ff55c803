"""A pile's page, and the files that it shows."""

from dataclasses import dataclass
from typing import Any

from flask import Response, current_app, request
from jinja2.filters import do_truncate

from forms import Finding
from forms.checklist import FINAL, Item
from forms.quantities import WORDED, with_unit
from forms.results import Verdict
from inspect_api.base.photos import preview
from inspect_api.exports.figures import pile as figures
from inspect_api.log.attachments.service import read_file
from inspect_api.office.frame.addresses import done
from inspect_api.office.frame.language import say
from inspect_api.office.frame.pages import page
from inspect_api.office.frame.rendering import render
from inspect_api.office.frame.sent_forms import attempt
from inspect_api.office.pile.descriptions import Described
from inspect_api.office.pile.evidence import Changes, Evidence, bring_up_to_date, evidence_of
from inspect_api.office.pile.pile_forms import act
from inspect_api.office.pile.value_rows import value_rows
from inspect_api.office.pile.withdrawals import withdrawal_view
from inspect_api.people.projects.service import Member
from inspect_api.piles.acceptance.derive import PileState, Stage
from inspect_api.piles.acceptance.nonconformances import STATES as CLOSURES
from inspect_api.piles.acceptance.nonconformances import nonconformances
from inspect_api.piles.acceptance.outliers import awaiting_confirmation
from inspect_api.piles.acceptance.signoffs import Acceptance, Signoff, Standing
from inspect_api.piles.actions.readings import conflicts
from inspect_api.piles.actions.roles import actions_of
from inspect_api.piles.actions.scoring import markable
from inspect_api.piles.actions.voiding import voidable
from inspect_api.piles.designs.bridges import bridges_of
from inspect_api.piles.summaries.copies import compared_state
from inspect_api.piles.summaries.summarise import register_line, state_name
from inspect_api.web.downloads import as_download
from inspect_api.web.site import database
from sync.records import MAX_ATTACHMENT_BYTES, Entry

_OPTION_LENGTH = 70


@dataclass(frozen=True, slots=True)
class HoldPoint:
    """A row of the sign-offs. It is `skipped` if the pile was accepted without it."""

    stage: Stage
    checked: bool
    skipped: bool
    urged: bool
    signoffs: list[Signoff]
    changes: Changes | None


@dataclass(frozen=True, slots=True)
class Conflict:
    """Only a number can be measured again, in `unit`."""

    rivals: list[Described]
    unit: str | None


@dataclass(frozen=True, slots=True)
class Choices:
    """The options of the page's forms, each by its key."""

    items: dict[str, str]
    markable: dict[str, str]
    voidable: dict[str, str]


def _findings(state: PileState) -> list[tuple[Finding, bool | None]]:
    """Whether each was acknowledged is told once its stage, or the pile, is accepted."""

    def acknowledged(finding: Finding) -> bool | None:
        stage = state.stages.get(finding.stage, state.stages[FINAL])
        return state.acknowledged(finding) if Acceptance.ACCEPTED in (stage.acceptance, state.acceptance) else None

    return [(finding, acknowledged(finding)) for finding in state.findings]


def _hold_point(evidence: Evidence, stage: Stage) -> HoldPoint:
    state = evidence.state
    signoffs = (each for each in state.signoffs if each.entry["stage"] == stage.key)
    return HoldPoint(
        stage=stage,
        # The design is always evidence, and alone it passes a stage that requires nothing.
        checked=len(stage.evidence) > 1 or stage.outcome.verdict is not Verdict.PASS,
        skipped=stage.acceptance is Acceptance.OPEN and state.acceptance is Acceptance.ACCEPTED,
        urged=stage.key == FINAL and stage.acceptance is not Acceptance.ACCEPTED,
        signoffs=[each for each in signoffs if each.standing is not Standing.REPLACED],
        changes=evidence.changes(stage),
    )


def _conflict(evidence: Evidence, rivals: list[Entry]) -> Conflict:
    item = evidence.state.checklist.item(rivals[0]["item"])
    return Conflict(evidence.describe(rivals), item.unit if item and item.unit not in WORDED else None)


def _with_its_unit(item: Item) -> str:
    unit = "" if item.unit in WORDED else with_unit("", item.unit).strip()
    return f"{say(item.label)} ({unit})" if unit else say(item.label)


def _as_option(record: Described) -> str:
    return do_truncate(current_app.jinja_env, " ".join(say(record.in_plain).split()), _OPTION_LENGTH)


def _choices(evidence: Evidence) -> Choices:
    state = evidence.state
    return Choices(
        items={item.key: _with_its_unit(item) for item in (*state.checklist.items, *state.checklist.fields)},
        markable={item.key: say(item.label) for item in markable(state)},
        voidable={record.entry["id"]: _as_option(record) for record in evidence.describe(voidable(state))},
    )


@page("/p/<code>/piles/<uuid:pile_id>", post=True, body_limit=MAX_ATTACHMENT_BYTES + 2**20)
def pile(member: Member, pile_id: object) -> Any:
    if request.method == "POST":
        with attempt():
            act(member, str(pile_id))
            return done("pile", pile_id=pile_id)
    bring_up_to_date(member, str(pile_id))
    with database().read() as session:
        state = compared_state(session, member.code, str(pile_id))
        evidence = evidence_of(session, member.code, state)
        bridges = bridges_of(session, member.code)
        withdrawal = withdrawal_view(session, member.code, state)
    design = state.design
    return render(
        "pile",
        state=state,
        state_name=state_name(state),
        kinds=[key for key in (design.layout, design.bearing, design.drilling) if key],
        objection=evidence.objection,
        twins=evidence.twins,
        pile_findings=_findings(state),
        withdrawal=withdrawal,
        conflicts=[_conflict(evidence, rivals) for rivals in conflicts(state)],
        outliers=[evidence.describe(readings) for readings in awaiting_confirmation(state)],
        hold_points=[_hold_point(evidence, stage) for stage in state.stages.values()],
        section=figures.section(state, say),
        pressures=figures.pressures(state, say),
        values=value_rows(state, FINAL),
        register=[register_line(each) for each in nonconformances(state)],
        CLOSURES=CLOSURES,
        photos=evidence.photos(FINAL),
        history=evidence.describe(reversed(state.entries)),
        allowed=actions_of(member),
        may_revise=member.admin,
        choices=_choices(evidence),
        bridges=bridges,
        seen=state.entries[-1]["seq"],
        sent=request.form.get("action"),
    )


@page("/p/<code>/files/<sha256>")
def attachment(member: Member, sha256: str) -> Response:
    with database().read() as session:
        content, media_type = read_file(session, member.code, sha256)
    return (
        Response(preview(content), mimetype="image/jpeg")
        if "preview" in request.args
        else as_download(content, media_type)
    )
