"""The grade of a structure: a pier's piles of one standard. Every page, reply and printed form has it from here."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from bilingual.text import AND, SEMICOLON, Text, same
from forms.checklist import Grading
from forms.grading import scores_low, verdict_of
from forms.pier import PierPile
from forms.pooling import Pool, pool
from forms.quantities import Range, plain, rounded
from forms.results import Verdict
from forms.succession import Succession, successions

_MOST_NAMED = 6
_OPENINGS = {
    Verdict.PASS: Text("合格", "Passes"),
    Verdict.FAIL: Text("不合格", "Fails"),
    Verdict.CONFLICT: Text("数据冲突", "In conflict"),
    Verdict.INCOMPLETE: Text("资料不全", "Incomplete"),
}
_BY_CONCESSION = Text("让步接收", "Accepted by concession")
_BARRED = Text("{piles}：{why}", "{piles}: {why}")
_SHORT = Text("{item}合并合格率 {rate}%，未达要求（{piles}）", "{item} is short at {rate} % pooled ({piles})")
_EXTREME = Text("{item}超出极值（{piles}）", "{item} is past its extreme ({piles})")
_LOW = Text("合并得分至多 {score}，低于 {needed}（{piles}）", "The score is at most {score}, under {needed} ({piles})")
_WITHDRAWN = Text("{pile} 曾不合格，已作废，{words}", "{pile} failed and was withdrawn: {words}")
_AWAITED = Text("替代桩 {piles} 尚未合格", "yet to pass as a successor: {piles}")
_DISPUTED = Text("{piles} 读数冲突，待裁定", "readings disagree in {piles}")
_UNFINISHED = Text("{piles} 尚缺资料", "records are missing for {piles}")
_CONCEDED = Text("{piles} 已让步接收", "{piles} conceded")
_ALONE = Text("{piles} 单桩不合格，仍须处理", "{piles} failing alone, and still to be dealt with")
_APART = Text("各桩的评定办法不同，分别合并评定", "piles of different gradings are pooled apart")


@dataclass(frozen=True, slots=True, kw_only=True)
class Graded:
    """It is `conceded` if it is whole, holds a conceded pile, and fails by no other pile.

    `counted` is its score in a roll-up, and `short` the items that fall short when pooled. `owed` says, by pile, what
    its withdrawal lacks. A `routine` reason says no more than that it passes, or that work is under way.
    """

    verdict: Verdict
    conceded: bool
    reason: Text
    routine: bool
    score: Decimal | None
    counted: Decimal | None
    deduction: Decimal
    reworked: bool
    pass_rates: dict[str, Decimal | None]
    short: tuple[str, ...]
    owed: dict[str, Text]

    @property
    def shown_as(self) -> str:
        """The key of its grade's word: a conceded structure is never shown as a bare pass or fail."""
        return "conceded" if self.conceded else self.verdict.value


def _codes(piles: Sequence[PierPile]) -> Text:
    named = AND.join(same(pile.code) for pile in piles[:_MOST_NAMED])
    if len(piles) <= _MOST_NAMED:
        return named
    return Text("{named} 等 {n} 根桩", "{named} and others, {n} in all").fill(named=named, n=len(piles))


def _naming(words: Text, piles: Sequence[PierPile]) -> list[Text]:
    return [words.fill(piles=_codes(piles))] if piles else []


def _pool(piles: Sequence[PierPile]) -> Pool:
    return pool([pile.brings.shares for pile in piles], sum((pile.brings.deduction for pile in piles), Decimal(0)))


def _by_grading(piles: Sequence[PierPile]) -> list[tuple[Grading, list[PierPile]]]:
    """So that no pile is made good by piles that were held to another rule. Versions of the data pool together."""
    groups: dict[object, tuple[Grading, list[PierPile]]] = {}
    for pile in piles:
        if grading := pile.brings.grading:
            needs = grading.key_item_rate, grading.other_item_rate, grading.score
            groups.setdefault(needs, (grading, []))[1].append(pile)
    return list(groups.values())


def _shortfalls(piles: Sequence[PierPile]) -> Iterator[Text]:
    for grading, alike in _by_grading(piles):
        pooled = _pool(alike)
        for key in pooled.short_items(grading):
            failed = [pile for pile in alike if key in pile.brings.labels]
            extreme = [pile for pile in failed if pile.brings.shares[key].past_extreme]
            rate = plain(rounded(pooled.tally(key).best_rate, 1))
            words = _EXTREME if extreme else _SHORT
            yield words.fill(item=failed[0].brings.labels[key], rate=rate, piles=_codes(extreme or failed))
        if (score := pooled.best_score) is not None and scores_low(score, grading):
            costly = [pile for pile in alike if pile.brings.labels or pile.brings.deduction]
            shown = plain(Range(at_least=grading.score).show(score, 1))
            yield _LOW.fill(score=shown, needed=grading.score, piles=_codes(costly))


def _bars(piles: Sequence[PierPile]) -> list[Text]:
    """Piles with the same faults, as those of a failed batch, are named together."""
    alike: dict[tuple[Text, ...], list[PierPile]] = {}
    for pile in (pile for pile in piles if pile.brings.bars):
        alike.setdefault(pile.brings.bars, []).append(pile)
    return [_BARRED.fill(piles=_codes(each), why=SEMICOLON.join(bars)) for bars, each in alike.items()]


def _failures(standing: Sequence[PierPile], shortfalls: list[Text]) -> list[Text]:
    """What fails it, and no concession covers. A concession covers a shortfall only if no other pile fails."""
    others = [pile for pile in standing if not pile.brings.conceded]
    covered = not any(pile.brings.fails for pile in others) and not any(_shortfalls(others))
    return [*_bars(others), *([] if covered else shortfalls)]


def _failing_alone(standing: Sequence[PierPile], short: Sequence[str]) -> list[PierPile]:
    """The failed piles that no bar and no short item names."""
    failed = [pile for pile in standing if pile.brings.fails and not pile.brings.conceded]
    return [pile for pile in failed if not pile.brings.bars and pile.brings.labels.keys().isdisjoint(short)]


def _reworked(standing: Sequence[PierPile], withdrawn: Sequence[Succession]) -> list[PierPile]:
    """To build a pile again is rework too, or it would cost less than mending it."""
    rebuilt = [each.pile for each in withdrawn if each.heir or each.pile.brings.reworked]
    return [*(pile for pile in standing if pile.brings.reworked), *rebuilt]


def _reason(opening: Text, parts: Sequence[Text]) -> Text:
    words = Text("{opening}。{why}。", "{opening}. {why}.") if parts else Text("{opening}。", "{opening}.")
    return words.fill(opening=opening, why=SEMICOLON.join(parts))


def _grade(standing: Sequence[PierPile], withdrawn: Sequence[Succession]) -> Graded:
    pooled, shortfalls, gradings = _pool(standing), list(_shortfalls(standing)), _by_grading(standing)
    failures = _failures(standing, shortfalls)
    owed = {each.pile.id: each.words for each in withdrawn if each.owed}
    awaited = _awaited(withdrawn)
    disputed = [pile for pile in standing if pile.brings.in_conflict]
    unfinished = [pile for pile in standing if pile.brings.incomplete]
    conceded = [pile for pile in standing if pile.brings.conceded]
    short = tuple(key for grading, alike in gradings for key in _pool(alike).short_items(grading))

    score = None if owed or awaited else pooled.score
    verdict = verdict_of(bool(failures), bool(disputed), score is not None and not unfinished)
    by_concession = verdict is Verdict.PASS and bool(conceded)
    if by_concession and shortfalls:
        verdict = Verdict.FAIL  # as with a pile, a concession changes no measurement
    notable = [
        *failures,
        *_naming(_ALONE, _failing_alone(standing, short)),
        *(_WITHDRAWN.fill(pile=each.pile.code, words=each.words) for each in withdrawn),
        *_naming(_AWAITED, awaited),
        *_naming(_DISPUTED, disputed),
        *_naming(_CONCEDED, conceded),
        *([_APART] if gradings[1:] else []),
    ]
    opening = _BY_CONCESSION if by_concession else _OPENINGS[verdict]
    shares = [pile.brings.grading.reworked_share for pile in _reworked(standing, withdrawn) if pile.brings.grading]
    return Graded(
        verdict=verdict,
        conceded=by_concession,
        reason=_reason(opening, [*notable, *_naming(_UNFINISHED, unfinished)]),
        routine=not notable,
        score=score,
        counted=None if score is None else score * min(shares, default=Decimal(1)),
        deduction=rounded(pooled.deduction, 1),
        reworked=bool(shares),
        pass_rates={key: pooled.pass_rate(key) for key in pooled.by_item},
        short=short,
        owed=owed,
    )


def _awaited(withdrawn: Sequence[Succession]) -> list[PierPile]:
    """The successors that have yet to pass, and that are not in the pool since they are of another standard."""
    heirs = {each.heir.id: each.heir for each in withdrawn if each.heir and each.heir.standard != each.pile.standard}
    return [heir for heir in heirs.values() if not heir.brings.sound]


def grade_pier(piles: Sequence[PierPile]) -> dict[str, Graded]:
    """By standard. A structure is gone once none of its piles stands, and nothing is left to answer for."""
    graded, found = {}, successions(piles)
    for standard in dict.fromkeys(pile.standard for pile in piles):
        standing = [pile for pile in piles if pile.standard == standard and not pile.brings.withdrawal]
        withdrawn = [each for each in found if each.pile.standard == standard]
        if standing or _awaited(withdrawn) or any(each.owed for each in withdrawn):
            graded[standard] = _grade(standing, withdrawn)
    return graded
