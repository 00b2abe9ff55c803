"""Tables with boreholes side by side, or with a row for each borehole and its layers side by side.

Their headings are rewritten as one row, such as 层厚 · ZK1, which the table reader takes as it does any other.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest

from bilingual.text import Text
from inspect_api.imports.boreholes.columns import HOLE, OF, key_of
from inspect_api.imports.boreholes.descriptions import propose
from inspect_api.imports.boreholes.strata import BOTTOM, BOTTOM_LEVEL, THICKNESS, TOP, TOP_LEVEL
from inspect_api.imports.tables.numbers import Unreadable
from inspect_api.imports.tables.sheets import Merged
from inspect_api.imports.tables.table import IGNORE, Headings
from inspect_api.imports.tables.vocabulary import split_unit, squashed, unit_named, words

UNNAMED = re.compile(r"\([0-9]+\)")  # the part of a group of columns that has nothing over it
_LONGEST = 64
_ENDS = (BOTTOM, BOTTOM_LEVEL, THICKNESS)
_HOLE = re.compile(rf"(?:钻孔|勘探孔|[Bb]orehole |[Bb]oring )?({HOLE})(?:钻孔|孔)?")
_JOINED = (
    re.compile(rf"(?P<hole>{HOLE})孔?(?P<own>.+)", re.S),
    re.compile(rf"(?P<own>.+?)(?P<hole>{HOLE})[)）]?", re.S),
)
_NUMBER = re.compile(r"[-+−]?[0-9.,]+ ?m?")
_STATISTIC = re.compile(
    r"最[大小]|平均|范围|合计|一般|\b(min(imum)?|max(imum)?|mean|average|range|total)\b", re.IGNORECASE
)

Head = tuple[str, str]  # what a column belongs to, if not to all, and its own heading

_LONG_HEADING = Text(
    "表头 {heading!r} 超过 {most} 个字符的限制。", "The heading {heading!r} is over the limit of {most} characters."
)
_UNLABELLED = Text(
    "自 {first!r} 起的各列分不清是深度、标高还是层厚。请在标题中写明（如“层底标高”），或指定其中一列的含义。",
    "The columns from {first!r} on may hold depths, levels or thicknesses. "
    "Say which in a title, such as 层底标高, or map one of them.",
)


def flatten(rows: list[list[str]], headings: Headings) -> None:
    """Raises Unreadable."""
    filled = [place for place, row in enumerate(rows) if any(row)]
    done = 0
    for at, place in enumerate(filled):
        if at < done or not _may_head(rows[place]):
            continue
        below = [rows[each] for each in filled[at + 1 : at + 3]]
        titles = [rows[each] for each in filled[max(at - 3, 0) : at]]
        if found := _band(headings, titles, rows[place], below):
            heads, depth = found
            if long := next((part for part, _ in heads if len(part) > _LONGEST), None):
                raise Unreadable(_LONG_HEADING.fill(heading=long[:40], most=_LONGEST))
            for each in filled[at : (done := at + depth)]:
                rows[each] = []
            rows[filled[done - 1]] = [f"{own}{OF}{part}" if part else own for part, own in heads]
            # With gaps in it, the first row of layers could pass for a second row of headings.
            for each in filled[done : done + 1]:
                pairs = zip_longest(rows[each], heads, fillvalue="")
                rows[each] = [
                    cell or ("-" if head and key_of(headings, head[1]) in _ENDS else "") for cell, head in pairs
                ]


def _may_head(row: Sequence[str]) -> bool:
    return not any(map(_NUMBER.fullmatch, row)) and len(row) - row.count("") > 1


def _are_units(row: Sequence[str], above: Sequence[str]) -> bool:
    cells = [cell for cell, over in zip_longest(row, above, fillvalue="") if cell not in ("", over)]
    return bool(cells) and all(unit_named(cell) and not cell.isdigit() for cell in cells)


def _band(
    headings: Headings, titles: list[list[str]], row: list[str], below: list[list[str]]
) -> tuple[list[Head], int] | None:
    """The heads, and how many rows they take, if these rows head columns that stand side by side."""
    second, third = [*below, [], []][:2]
    if _may_head(second) and not _are_units(second, row):
        units = third if _are_units(third, second) else []
        if heads := _sound(headings, _with_units(_two_rows(headings, row, second), units)):
            return heads, 2 + bool(units)
    units = second if _are_units(second, row) else []
    cells = _with_units([_parted(headings, "" if isinstance(cell, Merged) else cell) for cell in row], units)
    heads = _sound(headings, cells) or _repeated(headings, cells)
    # Under bare names, a second row of headings would have said what they hold.
    if not heads and not any(key_of(headings, cell) in _ENDS for cell in second):
        heads = _bare(headings, titles, cells)
    return (heads, 1 + bool(units)) if heads else None


def _with_units(heads: list[Head], units: Sequence[str]) -> list[Head]:
    padded = [*units, *[""] * len(heads)]
    return [
        (part, f"{own} {unit}" if own and unit_named(unit) else own)
        for (part, own), unit in zip(heads, padded, strict=False)
    ]


def _hole(text: str) -> str | None:
    return found[1] if (found := _HOLE.fullmatch(text)) else None


def _is_soil(text: str) -> bool:
    return bool(propose(text).name or re.match("[①-⑳]|第.{1,3}层|(layer|unit|stratum) ?[0-9]", text, re.IGNORECASE))


def _parted(headings: Headings, cell: str) -> Head:
    """ZK1层底深度, or Thickness BH1."""
    if len(cell) < 100 and not headings.meaning(cell):
        for pattern in _JOINED:
            if (found := pattern.fullmatch(cell)) and headings.meaning(own := found["own"].strip(" -_:：(（")):
                return found["hole"], own
            if found and headings.meaning(found["own"]):
                return found["hole"], found["own"].strip()
    return "", cell


def _two_rows(headings: Headings, upper: list[str], lower: list[str]) -> list[Head]:
    heads: list[Head] = []
    over = ""
    for own, under in zip_longest(upper, lower, fillvalue=""):
        # Saved as text, a merged heading is left in its first cell alone.
        over, above = own or over, key_of(headings, own or over)
        if isinstance(under, Merged) or (not under and isinstance(own, Merged)):
            heads.append(("", ""))
        elif under in ("", own):
            heads.append(("", own))
        elif headings.meaning(f"{over} {under}"):
            heads.append(("", f"{over} {under}"))
        elif above not in (None, IGNORE, "borehole") and (_hole(under) or not headings.meaning(under)):
            heads.append(("", f"{over} {under}") if _STATISTIC.search(under) else (_hole(under) or under, over))
        elif over and (above is None or _hole(over)) and headings.meaning(under) and not _STATISTIC.search(over):
            heads.append((_hole(over) or over, under))
        else:
            heads.append(("", f"{over} {under}" if _STATISTIC.search(over) else under))
    return heads


def _sound(headings: Headings, heads: list[Head]) -> list[Head] | None:
    """Two parts or more must each say where their layers end, and be named as boreholes or soils are."""
    parts = {part for part, own in heads if part and key_of(headings, own) in _ENDS}
    has_holes = any(not part and key_of(headings, own) == "borehole" for part, own in heads)
    if len(parts) < 2 or not any(map(_is_soil if has_holes else _hole, parts)):
        return None
    # A heading such as 力学指标 stands over columns that all share.
    return [(" ".join(part.split()) if part in parts or _hole(part) else "", own) for part, own in heads]


def _repeated(headings: Headings, heads: list[Head]) -> list[Head] | None:
    """The same columns again and again, each group with a borehole or a soil of its own."""
    keys = [key_of(headings, own) for _, own in heads]
    counts = Counter(keys)
    if max(counts[key] for key in _ENDS) < 2 or max(counts[key] for key in ("borehole", "name", "description")) < 2:
        return None
    opening = next(key for key in keys if key not in (None, IGNORE) and counts[key] > 1)
    group, grouped = 0, []
    for key, (_, own) in zip(keys, heads, strict=True):
        group += key == opening
        grouped.append((f"({group})" if group and key not in (None, IGNORE) else "", own))
    return grouped


def _bare(headings: Headings, titles: list[list[str]], heads: list[Head]) -> list[Head] | None:
    """Only names head the columns. The title, or the user, says what their figures are."""
    cells = [own for _, own in heads]
    mapped = {cell: key for cell in cells if headings.mapped(cell) and (key := key_of(headings, cell)) in _ENDS}
    unknown = [cell for cell in cells if cell and (cell in mapped or not headings.meaning(cell))]
    keys = {key_of(headings, cell) for cell in cells if cell not in mapped}
    parts = {cell: hole for cell in unknown if (hole := _hole(re.sub(" ?[(（].*", "", cell)))}
    if "borehole" in keys and len(parts) < 2:
        # One layer left out would lift all those below it.
        parts = {cell: " ".join(cell.split()) for cell in unknown} if all(map(_is_soil, unknown)) else {}
    if len(parts) < 2 or keys & set(_ENDS) or not keys & {"borehole", "name", "description"}:
        return None
    if len(meant := set(mapped.values()) or _titled(titles)) != 1:
        raise Unlabelled(list(parts))
    key, holes = meant.pop(), all(map(_hole, parts.values()))
    own = split_unit(key)[0] if all(map(str.isascii, cells)) else words()["boreholes"][key][0]
    corner = {cell: "name" for cell in cells if holes and key_of(headings, cell) == "borehole"}
    return [
        (parts[cell], f"{own} {split_unit(cell)[1] or ''}".strip()) if cell in parts else ("", corner.get(cell, cell))
        for cell in cells
    ]


def _titled(titles: list[list[str]]) -> set[str]:
    """A bare 深度 or depth is not enough: it may be that of each layer's top."""
    title = squashed(" ".join(cell[:200] for row in titles for cell in row))
    vague = ("深度", "depth", "to", "depthto")
    named = {key: {split_unit(key)[0], *words()["boreholes"][key]} for key in (*_ENDS, TOP, TOP_LEVEL)}
    found = {
        key
        for key, names in named.items()
        if any(name in title for name in map(squashed, names) if name not in (*vague, "bottom", "top", "from"))
    }
    return found if found <= set(_ENDS) else set()


class Unlabelled(Unreadable):
    """`columns` are for the user to map."""

    def __init__(self, columns: list[str]) -> None:
        super().__init__(_UNLABELLED.fill(first=columns[0][:40]))
        self.columns = columns
