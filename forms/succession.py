"""What takes the place of a failed pile that was withdrawn: a new pile in its pier, or the designer's word."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from forms.pier import PierPile
from forms.text import AND, Text, same

_UNNAMED = Text("须指定替代桩，或填写设计单位的文件编号", "name its successor, or give the designer's reference")
_REFUSED = Text("{why}，须另行指定，或填写设计单位的文件编号", "{why}: name another, or give the designer's reference")
_ELSEWHERE = Text("所指定的替代桩不是本墩台的桩", "its successor is no pile of this structure")
_GONE = Text("替代桩 {code} 也已作废", "its successor {code} is withdrawn too")
_PLANNED = Text(
    "{code} 在此桩有记录之前已列入桩基表，不能算作补桩",
    "{code} was in the schedule before this pile had any record, so it is no added pile",
)
_SHARED = Text("{code} 同时被指定替代 {others}", "{code} is named to replace {others} too")
_REPLACED = Text("由 {code} 替代", "{code} takes its place")
_DESIGNED = Text("依据设计文件 {reference}", "the designer's reference is {reference}")


@dataclass(frozen=True, slots=True)
class Succession:
    """Of one failed pile. While it is `owed`, the `words` say what to do. `heir` stands in its place."""

    pile: PierPile
    words: Text
    owed: bool = False
    heir: PierPile | None = None


def _line(pile: PierPile, since: int, pier: Mapping[str, PierPile]) -> list[PierPile] | Text:
    """From the pile to the successor that stands, or to the designer's reference. Or else what is owed."""
    line = [pile]
    while (withdrawal := line[-1].brings.withdrawal) and not withdrawal.reference:
        if withdrawal.successor is None and line == [pile]:
            return _UNNAMED
        if withdrawal.successor in (None, *(each.id for each in line)):
            return _REFUSED.fill(why=_GONE.fill(code=line[-1].code))
        if (successor := pier.get(withdrawal.successor or "")) is None:
            return _REFUSED.fill(why=_ELSEWHERE)
        # A neighbour has its own load to carry: to name it would leave the pier a pile short.
        if successor.seq < since:
            return _REFUSED.fill(why=_PLANNED.fill(code=successor.code))
        line.append(successor)
    return line


def _succession(line: list[PierPile], lines: Sequence[list[PierPile]]) -> Succession:
    pile, last = line[0], line[-1]
    # Piles of one line held one place in turn. Two lines that meet are two places.
    rivals = [other[0] for other in lines if other[-1] is last and pile not in other and other[0] not in line]
    if rivals:
        others = AND.join(same(each.code) for each in rivals)
        return Succession(pile, _REFUSED.fill(why=_SHARED.fill(code=last.code, others=others)), owed=True)
    if last.brings.withdrawal:
        return Succession(pile, _DESIGNED.fill(reference=last.brings.withdrawal.reference))
    return Succession(pile, _REPLACED.fill(code=last.code), heir=last)


def successions(piles: Sequence[PierPile]) -> list[Succession]:
    """`piles` are one pier's, of every standard. There is one for each that failed and is withdrawn."""
    pier, traced = {pile.id: pile for pile in piles}, []
    for pile in piles:
        if (withdrawal := pile.brings.withdrawal) and withdrawal.failed_since is not None:
            traced.append((pile, _line(pile, withdrawal.failed_since, pier)))
    lines = [line for _, line in traced if isinstance(line, list)]
    return [
        _succession(line, lines) if isinstance(line, list) else Succession(pile, line, owed=True)
        for pile, line in traced
    ]
