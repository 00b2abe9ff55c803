"""What takes the place of a failed pile that was withdrawn: another pile of its pier, or the designer's word."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from bilingual.text import AND, COMMA, Text, same
from forms.pier import PierPile

_LONGEST_REFERENCE = 80  # the pile's own page and record have it whole
_UNNAMED = Text("须指定替代桩，或填写设计单位的文件编号", "name its successor, or give the designer's reference")
_REFUSED = Text("{why}，须另行指定，或填写设计单位的文件编号", "{why}: name another, or give the designer's reference")
_ELSEWHERE = Text("所指定的替代桩不是本墩台的桩", "its successor is no pile of this structure")
_GONE = Text("替代桩 {code} 也已作废", "its successor {code} is withdrawn too")
_SHARED = Text("{code} 同时被指定替代 {others}", "{code} is named to replace {others} too")
_REPLACED = Text("由 {code} 替代", "{code} takes its place")
_NEIGHBOUR = Text(
    "但 {code} 原已列入桩基表，请核对本墩台的桩数",
    "but {code} was in the schedule already, so check the number of piles",
)
_DESIGNED = Text("依据设计文件 {reference}", "the designer's reference is {reference}")

Line = list[PierPile]  # a failed pile, and those that were named after it in turn


@dataclass(frozen=True, slots=True)
class Succession:
    """Of one failed pile. While it is `owed`, the `words` say what to do. `heir` stands in its place."""

    pile: PierPile
    words: Text
    owed: bool = False
    heir: PierPile | None = None


def _line(pile: PierPile, pier: Mapping[str, PierPile]) -> Line:
    """It ends at a pile that stands, or that names none of the pier's, or where it would close a ring."""
    line = [pile]
    while withdrawal := line[-1].brings.withdrawal:
        successor = pier.get(withdrawal.successor or "")
        if successor is None or successor in line:
            break
        line.append(successor)
    return line


def _rivals(line: Line, lines: Sequence[Line]) -> list[PierPile]:
    """Piles of one line held one place in turn. Two lines that meet are two places, with one pile for both."""
    return [other[0] for other in lines if other[-1] == line[-1] and line[0] not in other and other[0] not in line]


def _lack(line: Line, rivals: Sequence[PierPile]) -> Text | None:
    """Why no pile stands in its place, and what to do."""
    last = line[-1]
    if rivals:
        return _REFUSED.fill(why=_SHARED.fill(code=last.code, others=AND.join(same(each.code) for each in rivals)))
    if last.brings.withdrawal is None:
        return None
    if line[1:]:
        return _REFUSED.fill(why=_GONE.fill(code=last.code))
    return _UNNAMED if last.brings.withdrawal.successor in (None, last.id) else _REFUSED.fill(why=_ELSEWHERE)


def _references(piles: Sequence[PierPile]) -> list[Text]:
    given = (pile.brings.withdrawal.reference for pile in piles if pile.brings.withdrawal)
    shown = (each if len(each) <= _LONGEST_REFERENCE else f"{each[:_LONGEST_REFERENCE]}…" for each in given if each)
    return [_DESIGNED.fill(reference=each) for each in dict.fromkeys(shown)]


def _succession(line: Line, lines: Sequence[Line], begun: int) -> Succession:
    pile, last, rivals = line[0], line[-1], _rivals(line, lines)
    references = _references([pile] if rivals else line)
    if lack := _lack(line, rivals):
        return Succession(pile, COMMA.join(references)) if references else Succession(pile, lack, owed=True)
    # A neighbour has its own load to carry. But a ledger brings an added pile in with the rest, so it is not refused.
    cautions = [_NEIGHBOUR.fill(code=each.code) for each in line[1:] if each.seq < begun]
    return Succession(pile, COMMA.join([_REPLACED.fill(code=last.code), *(references or cautions)]), heir=last)


def successions(piles: Sequence[PierPile]) -> list[Succession]:
    """`piles` are one pier's, of every standard. There is one for each that failed and is withdrawn."""
    pier = {pile.id: pile for pile in piles}
    failed = [(pile, each) for pile in piles if (each := pile.brings.withdrawal) and each.failed]
    lines = [_line(pile, pier) for pile, _ in failed]
    return [_succession(line, lines, each.begun) for line, (_, each) in zip(lines, failed, strict=True)]
