"""An entry of a pile's log, in words."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from bilingual.text import Text, same
from forms.checklist import STAGES
from inspect_api.office.frame.language import shown_value
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.sources import source_of
from inspect_api.piles.checks import why_held
from inspect_api.piles.designs.revisions import changes
from inspect_api.piles.wording import WORDS, word_for
from sync.records import DESIGN, QUARANTINE, REAPPRAISAL, Entry

_SPACE, _DOT = same(" "), same("·")
_GAUGED = Text("(落差 {drop} mm, {gauge})", "(drop {drop} mm, {gauge})")
_NO_POINT = Text("无对应测点", "no such point now")
_OF_ANOTHER_PILE = Text("（批内另一根桩）", "(another pile of its batch)")


class Phrase(NamedTuple):
    """A `link` leads to the entry's own pile."""

    words: Text
    style: Literal["plain", "strong", "warning", "link"] = "plain"


@dataclass(frozen=True, slots=True)
class Described:
    """Its phrases are read with a space between them. `source` is where in a file it was imported from."""

    entry: Entry
    phrases: list[Phrase]
    source: Text | None
    replaced: bool
    in_cycle: bool

    @property
    def in_plain(self) -> Text:
        return _SPACE.join(phrase.words for phrase in self.phrases)


def _plain(*parts: Text) -> Phrase:
    return Phrase(_SPACE.join(parts))


def value_of(reading: Entry) -> str:
    return "—" if reading["value"] is None else shown_value(reading["value"], reading["unit"])


def _reading(state: PileState, entry: Entry) -> Iterator[Phrase]:
    item = state.checklist.item(entry["item"])
    point = item.point(entry["point"]) if item else None
    yield _plain(item.label if item else same(entry["item"]), point.label if point else same(entry["point"]))
    yield Phrase(same(value_of(entry)), "strong")
    if gauge := entry.get("gauge"):
        yield Phrase(_GAUGED.fill(drop=gauge["drop_mm"], gauge=gauge["name"]))
    if point is None:
        yield Phrase(_NO_POINT, "warning")
    if entry["pile"] != state.id:
        yield Phrase(_OF_ANOTHER_PILE, "link")


def _design(state: PileState, entry: Entry) -> Iterator[Phrase]:
    if why := entry.get("why"):
        yield _plain(_DOT, Text(why["zh"], why["en"]))
        return
    for place, revision in enumerate(state.revisions):
        if place and revision.id == entry["id"]:
            for field, old, new in changes(state.revisions[:place], revision.design):
                yield _plain(_DOT, word_for(field), word_for(old), same("→"))
                yield Phrase(word_for(new), "strong")


def _has_no_effect(state: PileState, mark: Entry) -> bool:
    if state.checklist.item(mark["item"]) is None or mark not in state.live("not_applicable"):
        return False
    return not any(each.not_applicable for each in state.assessment.items if each.item.key == mark["item"])


def _name(state: PileState, entry: Entry) -> Iterator[Phrase]:
    """Its own, or else that of the item that it is about."""
    if name := entry.get("name"):
        yield Phrase(same(str(name)))
    elif item := state.checklist.item(entry.get("item", "")):
        yield Phrase(item.label)
    if entry["kind"] == "not_applicable" and _has_no_effect(state, entry):
        yield Phrase(WORDS["no_effect"], "warning")


def _particulars(state: PileState, entry: Entry) -> list[Phrase]:
    """What follows the name of its kind."""
    kind, reference = entry["kind"], entry.get("reference")
    # Version 0.1.0 kept any field that was sent, so a withdrawal's reference may not be text.
    cited = [Phrase(same(reference))] if reference and isinstance(reference, str) else []
    if kind == "signoff":
        return [Phrase(STAGES[entry["stage"]]), Phrase(word_for(entry["decision"]), "strong"), *cited]
    if kind == REAPPRAISAL:
        return [Phrase(word_for(entry["decision"]), "strong")]
    if kind == DESIGN:
        return list(_design(state, entry))
    if kind == "withdrawal":
        return cited
    if kind == "deduction":
        return [Phrase(same(entry["points"]), "strong"), Phrase(word_for(entry["cause"]))]
    if kind == QUARANTINE:
        return [Phrase(why_held(entry, state.checklist.standard))]
    return list(_name(state, entry))


def describe(state: PileState, entry: Entry) -> Described:
    if entry["kind"] == "reading":
        phrases = list(_reading(state, entry))
    else:
        phrases = [Phrase(word_for(entry["kind"])), *_particulars(state, entry)]
    if reason := entry.get("reason"):
        phrases.append(_plain(_DOT, word_for(reason)))
    if comment := entry.get("comment"):
        phrases.append(_plain(_DOT, same(comment)))
    source = source_of(entry)
    return Described(
        entry=entry,
        phrases=phrases,
        source=source.in_full if source else None,
        replaced=entry["id"] in state.merged.replaced_by,
        in_cycle=entry["id"] in state.merged.in_cycle,
    )
