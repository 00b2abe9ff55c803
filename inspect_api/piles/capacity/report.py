"""A study as tables in both languages. The office, the printed record and the command line all show these."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from bilingual.text import SEMICOLON, Text, same
from forms.aids import Aid
from forms.capacity.methods import Estimate
from forms.capacity.pile import label_of
from forms.capacity.working import Lack, Part, Working, figure
from forms.citing import cite
from forms.design_checks import MET, UNCHECKED, WARNING, Check
from forms.quantities import plain, with_unit
from inspect_api.piles.capacity.conclusion import SPACE, conclusion, places_for
from inspect_api.piles.capacity.sentences import ESTIMATE, kn, load_name
from inspect_api.piles.capacity.study import BulbFound, Study
from inspect_api.piles.designs.sentences import found, lacks, subject, warning

_NONE, _DASH = same(""), same("—")
_ENOUGH = {True: Text("满足", "enough"), False: Text("不足", "falls short"), None: _NONE}
_DESIGNED, _BUILT = Text("设计 kN", "Designed, kN"), Text("成桩 kN", "As built, kN")
_CLAUSE, _WORKING = Text("条文", "Clause"), Text("算式", "Working")
_PART_HEADS = (Text("部位", "Part"), _DESIGNED, _BUILT, Text("成桩算式", "Working, as built"))
_ALLOWABLE, _UNSETTLED = Text("容许值", "Allowable"), Text("不能判定", "not established")
_NOT_BUILT = Text("成桩无此段", "not so as built")

Row = tuple[Text, ...]


@dataclass(frozen=True, slots=True)
class Section:
    key: str
    title: Text
    note: Text
    heads: Row
    rows: list[Row]


def sections_of(of: Study, with_answer: bool = False) -> list[Section]:
    """One with nothing to say is left out. `with_answer` opens the first one's note with the conclusion."""
    answer = (_test(of), _loads(of), _capacity(of)) if of.by_test else (_capacity(of), _loads(of))
    every = (*answer, _methods(of), _ground(of), _reserves(of), _checks(of))
    first, *rest = [section for section in (*every, aids_section(of.aids)) if section.rows]
    if with_answer:
        first = replace(first, note=SPACE.join((conclusion(of), *of.cautions, first.note)))
    return [first, *rest]


def _how(part: Part) -> Text:
    said = [] if part.working == "0" else [same(part.working), *map(cite, part.sources)]
    return SEMICOLON.join([*said, part.note] if part.note else said)


def _place(part: Part) -> object:
    """What makes it the same part as designed and as built, though its depths differ."""
    return part.label if part.kind == "weight" else (part.kind, part.number, part.top)


def _working_rows(designed: Working, built: Working) -> list[Row]:
    if built.needs:
        return [(_NONE, _DASH, _DASH, lacks(built.needs))]
    before = {_place(part): part for part in designed.parts}
    rows: list[Row] = []
    for part in built.parts:
        drawn = before.pop(_place(part), None)
        rows.append((part.label, same(kn(drawn.kn if drawn else None)), same(kn(part.kn)), _how(part)))
    rows += [(part.label, same(kn(part.kn)), _DASH, _NOT_BUILT) for part in before.values()]
    if built.ultimate_kn is not None:
        rows.append((Text("极限值", "Ultimate"), same(kn(designed.ultimate_kn)), same(kn(built.ultimate_kn)), _NONE))
    rows.append((_ALLOWABLE, same(kn(designed.allowable_kn)), same(kn(built.allowable_kn)), same(built.total)))
    if weight := built.net_weight:
        rows.append((weight.label, same(kn(weight.kn)), same(kn(weight.kn)), _how(weight)))
    return rows


def _test(of: Study) -> Section:
    rows: list[Row] = []
    if of.proof:
        reached = Text("极限荷载", "Ultimate load") if of.proof.failed else Text("最大试验荷载", "Highest load held")
        rows.append((reached, same(kn(of.proof.load_kn)), _NONE))
        rows.append((_ALLOWABLE, same(kn(of.built.working.allowable_kn)), same(of.built.working.total)))
    note = Text("该桩的静载试验优先于任何公式。", "The pile's own load test outranks every formula.")
    title = Text("按静载试验的承载力", "Capacity by its load test")
    return Section("test", title, note, (_NONE, same("kN"), _WORKING), rows)


def _capacity(of: Study) -> Section:
    built, said = of.by_formula, list(of.notes)
    designed = next(drawn for drawn, _ in of.methods if drawn.method == built.method)
    if (own := built.stands_in_for) and not built.working.needs:
        words = Text("{own} 无法计算（{why}），以验算公式代替。", "This check stands in for {own}. {why}.")
        said.insert(0, words.fill(own=own.method.label, why=lacks(own.working.needs)))
    title = Text("承载力估算：{method}", "Estimated capacity: {method}").fill(method=built.method.label)
    rows = _working_rows(designed.working, built.working)
    return Section("capacity", title, SPACE.join((*said, ESTIMATE)), _PART_HEADS, rows)


def other_workings(of: Study) -> list[Section]:
    """Of each method that gives a figure, beside the headline's."""
    return [
        Section(built.method.key, built.method.label, _NONE, _PART_HEADS, _working_rows(drawn.working, built.working))
        for drawn, built in of.methods
        if not built.working.needs and built.method != of.by_formula.method
    ]


def _loads(of: Study) -> Section:
    places, rows = places_for(of), list[Row]()
    for case in of.built.cases:
        allowed = figure(case.limit_kn, places)
        limit = f"Ra = {allowed}" if case.times == 1 else f"{plain(case.times)} Ra = {allowed}"
        answer = _UNSETTLED if case.holds and of.doubts else _ENOUGH[case.holds]
        name = load_name(case.key)
        if case.clause:
            name = Text("{name}（{clause}）", "{name} ({clause})").fill(name=name, clause=cite(case.clause))
        rows.append((name, same(figure(case.load_kn, places)), same(limit), answer))
    weighted = Text("荷载已含桩身净重。", "Each load includes the pile's net weight.")
    at_the_top = Text("荷载作用于桩顶。", "Each load is at the pile's top.")
    heads = (Text("工况", "Case"), Text("荷载 kN", "Load, kN"), Text("限值 kN", "Limit, kN"), _NONE)
    note = weighted if of.built.working.net_weight else at_the_top
    return Section("loads", Text("荷载验算", "The loads"), note, heads, rows)


def _remark(built: Estimate) -> Text:
    return lacks(built.working.needs) if built.working.needs else _ENOUGH[built.enough]


def _methods(of: Study) -> Section:
    rows: list[Row] = [
        (
            built.method.label,
            same(kn(designed.working.allowable_kn)),
            same(kn(built.working.allowable_kn)),
            same(kn(built.working.ultimate_kn)),
            _remark(built),
        )
        for designed, built in of.methods
    ]
    note = Text("前两列为容许值。", "The first two figures are allowable loads.")
    heads = (Text("方法", "Method"), _DESIGNED, _BUILT, Text("成桩极限值 kN", "Ultimate as built, kN"), _NONE)
    return Section(
        "methods", Text("各方法对比", "The methods side by side"), note, heads, rows if of.pile.ground.strata else []
    )


def ground_words(each: BulbFound) -> Text:
    if isinstance(each.expected, Lack):
        return lacks([each.expected])
    if each.first_stroke_mpa is None:
        return Text("尚未实测", "not yet measured")
    if not each.softer:
        return Text("不软于预期", "no softer than expected")
    state = each.expected.suggests(each.first_stroke_mpa)
    softer = Text("土层偏软", "Softer than expected")
    return (
        Text("{softer}，相当于{state}", "{softer}: it reads as {state}").fill(softer=softer, state=state)
        if state
        else softer
    )


def _ground(of: Study) -> Section:
    rows: list[Row] = [
        (
            label_of(each.bulb),
            _NONE if isinstance(each.expected, Lack) else each.expected.stratum.name,
            _NONE if isinstance(each.expected, Lack) else each.expected.mpa.words("MPa"),
            same("—" if each.first_stroke_mpa is None else with_unit(each.first_stroke_mpa, "MPa")),
            ground_words(each),
        )
        for each in of.bulbs
        if of.pile.ground.strata
    ]
    heads = (Text("支盘", "Bulb"), Text("预期土层", "Soil expected"), Text("参考值", "Reference"))
    heads_found = (Text("首次挤扩压力", "First stroke"), _NONE)
    title = Text("以挤扩压力检验土层", "The ground, by squeeze pressure")
    return Section("ground", title, cite("JT/T 855 3.23, Table A.4"), (*heads, *heads_found), rows)


def _reserves(of: Study) -> Section:
    rows: list[Row] = [
        (
            label_of(reserve.bulb),
            same(kn(reserve.adds_kn)),
            same(kn(reserve.estimate.working.allowable_kn)),
            SEMICOLON.join(said for said in (_remark(reserve.estimate), *map(warning, warned)) if said.en),
        )
        for reserve, warned in of.reserves
    ]
    note = Text(
        "各盘单独计算。增设或移动支盘须修改设计（JT/T 855 4.1.3）。",
        "Each is worked alone. Adding or moving a bulb is a design revision (JT/T 855 4.1.3).",
    )
    if of.without_soft:
        full = Text("表中土层偏软的盘仍按全值计。", "These figures count the bulbs in softer ground in full.")
        note = SPACE.join((note, full))
    heads = (Text("位置", "Place"), Text("增加 kN", "Adds, kN"), Text("增设后容许值 kN", "Then allows, kN"), _NONE)
    return Section("reserves", Text("预留盘", "Reserve bulbs"), note, heads, rows)


def check_rows(checks: Iterable[Check]) -> list[Row]:
    return [(cite(check.clause), subject(check), found(check)) for check in checks]


def _checks(of: Study) -> Section:
    by = {status: [each for each in of.checks if each.status == status] for status in (WARNING, UNCHECKED, MET)}
    note = Text(
        "{w} 项提示，{m} 项满足，{u} 项缺少数据。提示不影响评定。",
        "Warnings: {w}. Met: {m}. Lacking data: {u}. A warning blocks nothing.",
    ).fill(w=len(by[WARNING]), m=len(by[MET]), u=len(by[UNCHECKED]))
    rows = check_rows(by[WARNING])
    if by[UNCHECKED]:
        rows.append(
            (_NONE, Text("未校核", "Not checked"), lacks(Lack(n.field) for f in by[UNCHECKED] for n in f.needs))
        )
    elif by[MET] and not rows:
        rows.append((_NONE, Text("全部项目", "Every check"), Text("满足", "met")))
    return Section("checks", Text("设计校核", "Design checks"), note, (_CLAUSE, Text("项目", "Check"), _NONE), rows)


def aids_section(aids: Iterable[Aid]) -> Section:
    rows: list[Row] = [
        (aid.label, same(f"≥ {with_unit(aid.value, aid.unit)}"), same(aid.working), cite(aid.clause)) for aid in aids
    ]
    note = Text(
        "未给出的值按规程范围内偏安全的一端取用。",
        "What is not given is taken at the safe end of the standard's range.",
    )
    return Section("aids", Text("灌注计算", "Sums for the pour"), note, (_NONE, _NONE, _WORKING, _CLAUSE), rows)
