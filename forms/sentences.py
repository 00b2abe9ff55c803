"""Says what an assessment found, in Chinese and English."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from bilingual.text import AND, COMMA, SEMICOLON, Text, same
from forms.checklist import Grade, Item, Point
from forms.citing import cite
from forms.quantities import Range, plain, rounded, with_unit
from forms.results import Figure, Finding, Flag, ItemResult, PointResult, Status, Verdict, kept

STATUSES = {
    Status.PASS: Text("合格", "pass"),
    Status.FAIL: Text("不合格", "fail"),
    Status.CONFLICT: Text("数据冲突", "conflict"),
    Status.MISSING: Text("缺测", "missing"),
}
VERDICTS = {
    Verdict.PASS: Text("合格", "pass"),
    Verdict.FAIL: Text("不合格", "fail"),
    Verdict.CONFLICT: Text("数据冲突", "conflict"),
    Verdict.INCOMPLETE: Text("资料不全", "incomplete"),
}
GRADES = {
    Grade.FATAL: Text("致命问题", "fatal"),
    Grade.GRAVE: Text("严重问题", "grave"),
    Grade.NOTICE: Text("提示", "notice"),
}
FLAGS = {
    Flag.CONFIRMED: Text("数值异常，监理已确认", "an outlier, confirmed by an engineer"),
    Flag.IMPLAUSIBLE: Text("数值异常，请复核", "implausible, check it"),
    Flag.PAST_EXTREME: Text("超出极值", "past the extreme"),
    Flag.NOT_ADVISED: Text("超出宜用范围", "outside the advised range"),
    Flag.WRONG_UNIT: Text("单位不符", "taken in a unit that does not convert"),
    Flag.MEDIAN_TAKEN: Text("取中间值", "the median is taken"),
    Flag.BATCH_OUTDATED: Text("试件或设计已变动，须重新组批", "its cubes or designs have changed; make it again"),
    Flag.VOID_GROUP: Text("该组无效", "the group is void"),
}
NOTHING_SCORED = Text("至少一个适用的实测项目", "at least one scored item that applies")

_DESIGN_VALUES = {
    "bulbs": "支盘布置",
    "bulb.min_lift_mm": "最小上抬值",
    "bulb.min_pressure_mpa": "最小挤扩压力",
    "bulb.volume_m3": "支盘体积",
    "cage_bottom_level_m": "骨架底面高程",
    "cube_factor": "试件尺寸换算系数",
    "driving": "成桩工艺（锤击或静压）",
    "dry_concrete_m3": "夯填混凝土量",
    "fill_m3": "填料量",
    "final_pressure_kn": "设计压力值",
    "final_set_mm": "贯入度",
    "loading": "受力类型（抗压或抗拔）",
    "sediment_limit_mm": "沉淀厚度限值",
}
_MOST_NAMED = 8  # of one item's missing points; a pile can lack hundreds of strokes
_BRACKETED = Text("{main}（{aside}）", "{main} ({aside})")
_SPACED = Text(" ", " ")


def _needed(fields: Sequence[str]) -> Text:
    names = AND.join(Text(_DESIGN_VALUES.get(field, field), field) for field in fields)
    return Text("设计未给出{names}", "the design must give {names}").fill(names=names)


def limit_words(item: Item, point: Point) -> Text:
    """A point's limit as the checklist and the printed record show it."""
    if point.needs:
        return _needed(point.needs)
    if item.strength:
        rule = item.strength.rules[0]
        few = Text("平均值 ≥ {mean} MPa，最小值 ≥ {low} MPa", "mean ≥ {mean} MPa, lowest ≥ {low} MPa")
        return few.fill(mean=plain(rule.mean_at_least), low=plain(rule.lowest_at_least))
    if point.limit is None:
        advice = Text("宜 {range}", "advised {range}")
        return advice.fill(range=point.advised.words(item.unit)) if point.advised else Text("仅记录", "recorded only")
    words = _short(item, point.limit).words(item.unit)
    for name, extra in ((Text("极值", "extreme"), point.extreme), (Text("宜", "advised"), point.advised)):
        if extra:
            words = _BRACKETED.fill(main=words, aside=_SPACED.join([name, extra.words(item.unit)]))
    return words


def _short(item: Item, limit: Range) -> Range:
    """A theoretical volume is judged to the cubic millimetre, and shown to the litre."""
    return replace(limit, above=rounded(limit.above, 3)) if item.judged == "filling" and limit.above else limit


def figure_words(figure: Figure) -> Text:
    words = _SPACED.join([figure.label, same(with_unit(figure.value, figure.unit))])
    if figure.limit is None:
        return words
    return Text("{words}，要求 {limit}", "{words}, limit {limit}").fill(
        words=words, limit=figure.limit.words(figure.unit)
    )


def _with_flags(words: Text, flags: Sequence[Flag]) -> Text:
    return _BRACKETED.fill(main=words, aside=COMMA.join(FLAGS[flag] for flag in flags)) if flags else words


def _measured(result: ItemResult, point: PointResult) -> Text:
    unit = result.item.unit
    if point.words or Flag.BATCH_OUTDATED in point.flags:
        found = same(" / ".join(point.words))
    elif point.value is None:
        lacking = Text("未测", "not measured")
        found = same(with_unit(" / ".join(map(plain, point.values)), unit)) if point.values else lacking
    else:
        found = same(with_unit(point.value, unit))
        if point.values:
            found = _BRACKETED.fill(main=found, aside=" / ".join(map(plain, point.values)))
    return _SPACED.join(part for part in (point.label, found) if part.en)


def against_limit(result: ItemResult, point: PointResult) -> Text:
    parts = [_measured(result, point)]
    if point.needs:
        parts.append(_needed(point.needs))
    elif result.figures and point.value is not None and not result.item.stands_for_mean(point.point):
        parts.append(SEMICOLON.join(figure_words(figure) for figure in result.figures))
    elif point.limit:
        limit = _short(result.item, point.limit).words(result.item.unit)
        parts.append(Text("要求 {limit}", "limit {limit}").fill(limit=limit))
    if point.margin is not None and result.item.judged not in ("cubes", "filling"):
        gap = with_unit(point.margin.copy_abs(), result.item.unit)
        side = Text("余量 {gap}", "{gap} to spare") if point.margin > 0 else Text("超差 {gap}", "out by {gap}")
        parts.append(side.fill(gap=gap) if point.margin else Text("恰在限值上", "exactly on it"))
    return _with_flags(COMMA.join(parts), point.flags)


def explain(result: ItemResult, point: PointResult) -> Text:
    """Value, limit, margin and clause in one line."""
    return Text("{status}：{detail}。依据 {clause}。", "{status}: {detail}. {clause}.").fill(
        status=STATUSES[point.status], detail=against_limit(result, point), clause=cite(result.item.clause)
    )


def _named(result: ItemResult) -> Text:
    return Text("{mark}{label}", "{mark}{label}").fill(mark="△" * result.item.key_item, label=result.item.label)


@kept
def failure(result: ItemResult) -> Text:
    failed = [point for point in result.points if point.status is Status.FAIL]
    if result.figures:
        detail = SEMICOLON.join(figure_words(figure) for figure in result.figures if not figure.holds)
        detail = _with_flags(detail, list(dict.fromkeys(flag for point in failed for flag in point.flags)))
    else:
        detail = SEMICOLON.join(against_limit(result, point) for point in failed[:3])
        if len(failed) > 3:
            detail = Text("{detail}；另有 {n} 点", "{detail}; and {n} more").fill(detail=detail, n=len(failed) - 3)
    return _BRACKETED.fill(main=_named(result), aside=detail)


def low_score(score: Fraction, needed: Decimal, costly: Sequence[ItemResult]) -> Text:
    shown = plain(Range(at_least=needed).show(score, 1))
    words = Text("得分至多 {score}，低于 {needed}", "the score can be no more than {score}, under {needed}")
    return SEMICOLON.join([words.fill(score=shown, needed=needed), *map(failure, costly)])


@kept
def lacks(result: ItemResult) -> list[Text]:
    """What keeps one item from being judged, if anything is missing."""
    missing = [point for point in result.points if point.status is Status.MISSING]
    if not missing:
        return []
    needs = list(dict.fromkeys(field for point in missing for field in point.needs))
    details = [_needed(needs)] if needs else []
    untouched = len(missing) == len(result.points) and not any(point.flags or point.values for point in missing)
    for point in () if untouched else missing:
        if point.flags:
            details.append(_with_flags(_measured(result, point), point.flags))
        elif point.value is None:
            details.append(point.label if point.label.en else Text("测点1", "point 1"))
    if len(details) > _MOST_NAMED:
        more = Text("另有 {n} 个测点", "and {n} more").fill(n=len(details) - _MOST_NAMED)
        details = [*details[:_MOST_NAMED], more]
    return [_BRACKETED.fill(main=_named(result), aside=AND.join(details)) if details else _named(result)]


def _and_missing(reason: Text, missing: Sequence[Text]) -> Text:
    more = Text("{reason}尚缺：{missing}。", "{reason} Still missing: {missing}.")
    return more.fill(reason=reason, missing=AND.join(missing)) if missing else reason


def fails(shortfalls: Sequence[Text], missing: Sequence[Text]) -> Text:
    return _and_missing(Text("不合格：{why}。", "Fails: {why}.").fill(why=SEMICOLON.join(shortfalls)), missing)


def in_conflict(results: Sequence[ItemResult], missing: Sequence[Text]) -> Text:
    rivals = SEMICOLON.join(
        _BRACKETED.fill(main=_named(result), aside=_with_flags(_measured(result, point), point.flags))
        for result in results
        for point in result.points
        if point.status is Status.CONFLICT
    )
    words = Text(
        "读数冲突，须由监理工程师裁定：{rivals}。", "Readings disagree, and an engineer must settle them: {rivals}."
    )
    return _and_missing(words.fill(rivals=rivals), missing)


def incomplete(missing: Sequence[Text]) -> Text:
    return _and_missing(Text("资料不全。", "Incomplete."), missing)


def passes(with_failures: Sequence[ItemResult]) -> Text:
    if not with_failures:
        return Text("合格。", "Passes.")
    words = Text("合格，但有超差：{why}。", "Passes, though out of tolerance in: {why}.")
    return words.fill(why=SEMICOLON.join(map(failure, with_failures)))


def unended(finding: Finding) -> Text:
    """Its message, for the middle of a sentence."""
    return Text(finding.message.zh.removesuffix("。"), finding.message.en.removesuffix("."))


def passes_gravely(findings: Sequence[Finding]) -> Text:
    words = Text("评分合格，但不能按常规验收：{why}。", "Passes, but cannot be accepted in the ordinary way: {why}.")
    return words.fill(why=SEMICOLON.join(map(unended, findings)))
