"""The piles that deserve a second look. Call `catch_up` first."""

from sqlmodel import Session, col

from forms import Finding
from inspect_api.piles.acceptance.copies import Prints
from inspect_api.piles.acceptance.notices import copied_values
from inspect_api.piles.summaries.copies import copies_of, is_copied
from inspect_api.piles.summaries.models import Summary
from inspect_api.piles.summaries.queries import Listed, listed


def piles_with_findings(
    session: Session, code: str, offset: int, limit: int
) -> tuple[Listed, dict[str, list[Finding]]]:
    """And their findings, by pile. That values were copied depends on other piles, so no summary holds it."""
    piles = listed(session, code, (col(Summary.findings) > 0) | is_copied(code), offset=offset, limit=limit)
    copies = copies_of(session, code, {pile.id: Prints(each.cube_print, each.hole_print) for pile, each in piles})
    return piles, {pile.id: [*each.findings_for(), *copied_values(copies[pile.id])] for pile, each in piles}
