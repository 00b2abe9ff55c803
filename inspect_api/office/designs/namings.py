"""Proposed names and states of soils, shown in a form and read back from it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from flask import request
from marshmallow import ValidationError

from forms.capacity.soils import words
from forms.design_schema import Name
from inspect_api.office.frame.language import say
from inspect_api.piles.boreholes.proposals import Naming

# A form takes 5,000 fields, and each proposal sends up to four. The rest wait on their boreholes' pages.
MOST_OFFERED = 1000


@dataclass(frozen=True, slots=True)
class Offer:
    """A proposal, and the number of its fields in the form."""

    number: int
    naming: Naming


def _worded(naming: Naming) -> Naming:
    """An English log's soil is offered in the page's language. A Chinese name says more than its class, and stays."""
    name, state = (
        say(words(group, word)) if word and word.isascii() else word
        for group, word in (("soils", naming.name), ("states", naming.state))
    )
    return replace(naming, name=name, state=state)


def offered(proposals: Sequence[Naming]) -> dict[str, dict[Decimal, Offer]]:
    """By borehole and depth."""
    found: dict[str, dict[Decimal, Offer]] = {}
    for number, proposal in enumerate(proposals[:MOST_OFFERED]):
        found.setdefault(proposal.borehole, {})[proposal.bottom_m] = Offer(number, _worded(proposal))
    return found


def _typed(field: str) -> str | None:
    try:
        return str(Name().deserialize(text)) if (text := request.form.get(field, "").strip()) else None
    except ValidationError as error:
        raise ValidationError({field: error.messages}) from None


def chosen(proposals: Sequence[Naming]) -> list[Naming]:
    """Those that were ticked, alone or with their whole borehole, and those that were corrected."""
    whole, found = set(request.form.getlist("whole")), []
    for number, proposal in enumerate(proposals[:MOST_OFFERED]):
        name, state = _typed(f"soil.{number}.name"), _typed(f"soil.{number}.state")
        corrected = any(
            word and word not in (own, *_both(group, own))
            for group, word, own in (("soils", name, proposal.name), ("states", state, proposal.state))
        )
        if corrected or proposal.borehole in whole or f"soil.{number}.confirm" in request.form:
            found.append(replace(proposal, name=name, state=state))
    return found


def _both(group: str, word: str | None) -> tuple[str, ...]:
    """The language may have been changed in another tab."""
    return (words(group, word).zh, words(group, word).en) if word and word.isascii() else ()
