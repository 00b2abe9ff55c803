"""A pile's acceptance record: its whole set of forms."""

from collections.abc import Iterator, Mapping

from inspect_api.exports.paper import Document, Pen, Sheet
from inspect_api.exports.sheets.annex import annex
from inspect_api.exports.sheets.base import base_record
from inspect_api.exports.sheets.filler import Filler
from inspect_api.exports.sheets.grading import pile_grading
from inspect_api.exports.sheets.hole import hole_record
from inspect_api.exports.sheets.pour import pour_log
from inspect_api.exports.sheets.squeezing import appendix_f, table_a3
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.signoffs import Acceptance
from inspect_api.piles.boreholes.logs import Boreholes


def edition(pen: Pen, state: PileState) -> str:
    checklist = state.checklist
    return pen.t("{}（数据第 {} 版）", "{} (data version {})").format(checklist.designation, checklist.version)


def draft_mark(pen: Pen, why: str) -> str:
    return f"{pen.t('草稿', 'DRAFT')} · {why}"


def _sheets(fill: Filler, photos: Mapping[str, bytes], boreholes: Boreholes) -> Iterator[Sheet]:
    """A form is printed if the checklist has its fields, so a new standard needs no code here."""
    yield pile_grading(fill)
    if fill.has("casing_level"):
        yield hole_record(fill)
    if fill.has("squeeze_pressure"):
        yield table_a3(fill) if fill.has("equipment_lift") else appendix_f(fill)
    if fill.has("fill_volume"):
        yield base_record(fill)
    if fill.has("load_volume"):
        yield pour_log(fill)
    yield annex(fill, photos, boreholes)


def pile_record(
    pen: Pen, state: PileState, evidence: str, photos: Mapping[str, bytes], boreholes: Boreholes
) -> Document:
    """`evidence` is its evidence hash. `photos` are small JPEGs, by the hash of their originals."""
    name = state.design.full_name
    short = name if len(name) <= 80 else f"{name[:80]}…"  # the forms have it whole
    why = pen.t("已作废", "withdrawn") if state.withdrawn else pen.word(state.acceptance)
    return Document(
        title=f"{name} {pen.t('质量验收记录', 'acceptance record')}",
        footer=f"{short}　{edition(pen, state)}\n{pen.t('依据哈希', 'Evidence hash')} {evidence}",
        sheets=list(_sheets(Filler(pen, state), photos, boreholes)),
        mark=None if state.acceptance is Acceptance.ACCEPTED else draft_mark(pen, why),
    )
