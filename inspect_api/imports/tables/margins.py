"""The rows of a table that hold no data: totals, signatures, titles and notes."""

import re
from collections.abc import Collection, Iterable, Sequence
from functools import cache

from inspect_api.imports.tables.headings import names_a_structure
from inspect_api.imports.tables.numbers import no_result
from inspect_api.imports.tables.vocabulary import folded, unit_named, words

_TOTAL = re.compile(
    r".{0,20}[合小总共累] *计 *(:|$)|(平均|最大|最小)值? *(:|$)|合格率|(sub-?|grand )?totals?\b|(average|mean)$"
)
_LABEL = re.compile(r"[^0-9]{1,20}?(:|\((签字|签名|盖章|章)\))|第 *[0-9]+ *页|page [0-9]")
_FIGURE = re.compile(r"[-+−Φφ]?[0-9]+([.,][0-9]+)?")


@cache
def _closing() -> re.Pattern[str]:
    names = (r"\s*".join(map(re.escape, name.replace(" ", ""))) for name in words()["rows"]["closing"])
    return re.compile(rf"({'|'.join(names)})\s*($|[:(0-9])|(合计|共计)\b")


def is_total(names: Iterable[str]) -> bool:
    """By the cells that would name a pile."""
    return any(name and _TOTAL.match(folded(name[:40])) for name in names)


def is_signature(first: str) -> bool:
    return bool(_closing().match(folded(first[:40])))


def is_label(first: str) -> bool:
    """施工单位：, or a page's number, but not Err:502."""
    return bool(_LABEL.match(folded(first[:40]))) and not no_result(first)


def has_figures(cells: Iterable[str]) -> bool:
    return any(_FIGURE.match(cell) and not re.match("[0-9]{4}[-/.年][0-9]+[-/.月]", cell) for cell in cells)


def states_a_limit(text: str) -> bool:
    """注：沉渣厚度不得大于50mm."""
    return bool(re.search("(≤|≥|<|>|[大小]于|超过|exceed|than|at most|at least) ?=? ?[0-9]", folded(text[:1000])))


def is_caption(cells: Sequence[str], text: str) -> bool:
    """A page's title or a remark. A structure's name, a pile's or a number alone in its row may be data."""
    return not names_a_structure(text) and (sum(map(str.isalpha, text)) > 5 or cells.count(text) > 2)


def stated_unit(rows: Collection[Sequence[str]]) -> str | None:
    """From 单位：cm over the table. 施工单位 is the contractor."""
    for cell in (cell for row in rows for cell in row if 0 < len(cell) < 200):
        found = re.search(r"(?:单位|units?) ?: ?([a-z]+|[毫厘]?米)[.。)]*$", folded(cell))
        if found and (unit := unit_named(found[1])) in ("mm", "cm", "m"):
            return unit
    return None
