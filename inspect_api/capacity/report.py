"""A study as tables in both languages. The office, the printed record and the command line all show these."""

from collections.abc import Iterable
from dataclasses import dataclass

from forms.aids import Aid
from forms.capacity.methods import Estimate
from forms.capacity.pile import label_of
from forms.capacity.working import Lack, figure
from forms.design_checks import MET, UNCHECKED, WARNING, Check
from forms.quantities import plain, with_unit
from forms.text import SEMICOLON, Text, cite, same
from inspect_api.capacity.sentences import ESTIMATE, found, kn, lacks, subject, warning
from inspect_api.capacity.study import BulbFound, Study

_NONE, _SPACE = same(""), Text("", " ")
_ENOUGH = {True: Text("满足", "enough"), False: Text("不足", "falls short"), None: _NONE}
_DESIGNED, _BUILT = Text("设计 kN", "Designed, kN"), Text("成桩 kN", "As built, kN")
_CLAUSE, _WORKING = Text("条文", "Clause"), Text("算式", "Working")

Row = tuple[Text, ...]


@dataclass(frozen=True, slots=True)
class Section:
    key: str
    title: Text
    note: Text
    heads: Row
    rows: list[Row]


def sections_of(of: Study) -> list[Section]:
    """One with nothing to say is left out."""
    every = (_capacity(of), _methods(of), _ground(of), _reserves(of), _checks(of), aids_section(of.aids))
    return [section for section in every if section.rows]


def conclusion(of: Study) -> Text:
    """The answer in a sentence or two."""
    built, required = of.built.working, of.pile.design.required_kn
    if built.allowable_kn is None:
        return Text("无法估算。{why}。", "No estimate. {why}.").fill(why=lacks(built.needs))
    said = {
        None: Text(
            "成桩承载力容许值约 {a} kN；设计未给出要求值。",
            "As built it allows about {a} kN. The design states no required load.",
        ),
        True: Text("承载力满足：成桩约 {a} kN，要求 {r} kN。", "Enough: as built it allows about {a} kN, for {r} kN."),
        False: Text(
            "承载力不足：成桩约 {a} kN，要求 {r} kN。", "It falls short: as built it allows about {a} kN, for {r} kN."
        ),
    }[of.built.enough]
    # Never rounded across the requirement: 4999.6 for 5000 must not read as 5000.
    near = required is not None and abs(built.allowable_kn - required) < 1
    said = said.fill(a=figure(built.allowable_kn, 3 if near else 0), r=plain(required) if required else "")
    if of.without_soft:
        soft = Text("若不计土层偏软的盘，约 {a} kN。", "With nothing from the bulbs in softer ground, about {a} kN.")
        said = _SPACE.join((said, soft.fill(a=kn(of.without_soft.working.allowable_kn))))
    return said


def _capacity(of: Study) -> Section:
    designed, built = of.designed.working, of.built.working
    title = Text("承载力估算：{method}", "Estimated capacity: {method}").fill(method=of.built.method.label)
    note = _SPACE.join((conclusion(of), *of.cautions, ESTIMATE))
    heads = (Text("部位", "Part"), _DESIGNED, _BUILT, Text("成桩算式", "Working, as built"))
    if built.needs:
        return Section("capacity", title, note, heads, [(_NONE, same("—"), same("—"), lacks(built.needs))])
    before = {part.label: part.kn for part in designed.parts}
    rows: list[Row] = [
        (
            part.label,
            same(kn(before.get(part.label))),
            same(kn(part.kn)),
            SEMICOLON.join((same(part.working), *map(cite, part.sources))),
        )
        for part in built.parts
    ]
    if built.ultimate_kn is not None:
        rows.append((Text("极限值", "Ultimate"), same(kn(designed.ultimate_kn)), same(kn(built.ultimate_kn)), _NONE))
    allowable = (same(kn(designed.allowable_kn)), same(kn(built.allowable_kn)), same(built.total))
    rows.append((Text("容许值", "Allowable"), *allowable))
    if required := of.pile.design.required_kn:
        rows.append(
            (Text("要求值", "Required"), same(plain(required)), same(plain(required)), _ENOUGH[of.built.enough])
        )
    return Section("capacity", title, note, heads, rows)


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
        note = _SPACE.join((note, full))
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
