"""A pile's acceptance record, in Chinese."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from forms.checklist import STAGES
from forms.quantities import plain, with_unit
from forms.results import ItemResult, PointResult, Status
from forms.sentences import FLAGS, STATUSES, VERDICTS, figure_words, limit_words
from forms.text import cite
from inspect_api.acceptance.derive import PileState
from inspect_api.acceptance.signoffs import ACCEPTANCES, Acceptance, Signoff, Standing
from inspect_api.exports.typeset import typeset
from inspect_api.projects.models import Project

_WORDS = {
    "group": "群桩",
    "row": "单排桩",
    "friction": "摩擦桩",
    "end": "端承桩",
    "slurry": "泥浆护壁",
    "dry": "干作业",
    "bulb": "盘",
    "branch": "支",
    "accept": "同意",
    "reject": "不予验收",
    "concession": "让步接收",
    "appearance": "外观缺陷",
    "records": "资料不全",
}
_STANDINGS = {
    Standing.HOLDS: "有效",
    Standing.STALE: "已失效：签认后依据有变动",
    Standing.NOT_ALLOWED: "无效：评定结果不允许验收",
    Standing.BLOCKED: "暂不生效：有未了结事项",
    Standing.REPLACED: "已撤换",
}


def record_pdf(project: Project, state: PileState) -> bytes:
    assessment, checklist = state.assessment, state.checklist
    zone = ZoneInfo(project.time_zone)
    scored = [result for result in assessment.items if result.item.scored]
    process = [result for result in assessment.items if not result.item.scored]
    unverified = "† 该项限值及 JTG F80/1 的评定规则取自二手资料，未与标准正式文本核对。"
    return typeset(
        "record",
        {
            "title": f"{checklist.title.zh}质量验收记录",
            "draft": None if state.acceptance is Acceptance.ACCEPTED else f"草稿 · {ACCEPTANCES[state.acceptance].zh}",
            "footer": f"{checklist.designation}（数据第 {checklist.version} 版）　{state.id}",
            "facts": _facts(project, state),
            "scored": [_row(number, result) for number, result in enumerate(scored, 1)],
            "process": [_row(number, result) for number, result in enumerate(process, len(scored) + 1)],
            "result": [
                ("得分", "—" if assessment.score is None else plain(assessment.score)),
                ("评定结果", VERDICTS[assessment.verdict].zh),
                ("验收状态", ACCEPTANCES[state.acceptance].zh),
            ],
            "reason": assessment.reason.zh,
            "signoffs": [_signoff(signoff, zone) for signoff in state.signoffs] or [["—"] * 5 + ["尚无签认"]],
            "remarks": list(_remarks(state)),
            "note": unverified if any(item.unverified for item in checklist.items) else None,
        },
    )


def _facts(project: Project, state: PileState) -> list[tuple[str, str]]:
    design, checklist = state.design, state.checklist
    bulbs = [f"{b.number}号{_WORDS[b.kind]} {b.depth_m} m，Φ{b.diameter_mm} mm" for b in design.bulbs]
    return [
        ("工程名称", project.name),
        ("项目代号", project.code),
        ("墩台号", design.structure),
        ("桩基编号", design.code),
        ("执行标准", checklist.designation),
        ("评定方法", checklist.grading.label.zh),
        ("桩径 / 桩长", f"{design.diameter_mm} mm / {design.length_m} m"),
        ("设计孔深", f"{design.hole_depth_m} m"),
        ("桩型", "，".join(_WORDS[word] for word in (design.layout, design.bearing, design.drilling))),
        ("混凝土等级", design.concrete_grade),
        ("支盘布置", "\n".join(bulbs) or "—"),
        ("设计版次", f"第 {len(state.revisions)} 版"),
    ]


def _value(result: ItemResult, point: PointResult) -> str:
    others = " / ".join(map(plain, point.values))
    shown = with_unit(point.value, result.item.unit) if point.value is not None else others or "—"
    notes = [others] if others and point.value is not None else []
    notes += [FLAGS[flag].zh for flag in point.flags]
    if point.status is Status.CONFLICT or (point.status is Status.FAIL and not result.figures):
        notes.append(STATUSES[point.status].zh)
    return f"{point.label.zh} {shown}".strip() + (f"（{'，'.join(notes)}）" if notes else "")


def _row(number: int, result: ItemResult) -> list[Any]:
    item = result.item
    limits: dict[str, list[str]] = {}
    for point in item.points:
        limits.setdefault(limit_words(item, point).zh, []).append(point.label.zh)
    limit_lines = [words if len(limits) == 1 else f"{'、'.join(labels)}：{words}" for words, labels in limits.items()]
    status = "不适用" if result.not_applicable else STATUSES[result.status].zh
    if result.status is Status.MISSING and not item.scored:
        status = "未检"
    return [
        f"{number}{'△' * item.key_item}",
        item.label.zh + "†" * item.unverified,
        "\n".join([*limit_lines, cite(item.clause).zh]),
        "\n".join([*(_value(result, p) for p in result.points), *(figure_words(f).zh for f in result.figures)]),
        "—" if result.pass_rate is None else plain(result.pass_rate),
        plain(item.weight) if result.counts else "—",
        {"alert": status} if result.status in (Status.FAIL, Status.CONFLICT) else status,
    ]


def _signoff(signoff: Signoff, zone: ZoneInfo) -> list[str]:
    entry = signoff.entry
    notes = [
        _STANDINGS[signoff.standing],
        entry.get("comment"),
        entry.get("reference") and f"依据：{entry['reference']}",
    ]
    return [
        STAGES[entry["stage"]].zh,
        entry["author"],
        "监理工程师" if signoff.decides else "施工单位自检",
        _WORDS[entry["decision"]],
        datetime.fromisoformat(entry["taken_at"]).astimezone(zone).strftime("%Y-%m-%d %H:%M"),
        "\n".join(filter(None, notes)),
    ]


def _remarks(state: PileState) -> Iterator[tuple[str, str]]:
    for blocker in state.blockers:
        yield "未了结事项", blocker.message.zh
    imported = {(entry["author"], entry["imported_by"]) for entry in state.entries if "imported_by" in entry}
    for author, admin in sorted(imported):
        yield "补录", f"{author} 的部分记录由 {admin} 从抢救文件导入"
    for attachment in state.live("attachment"):
        yield "附件", f"{attachment['name']}（{attachment['author']}）"
    for mark in state.live("not_applicable"):
        if (item := state.checklist.item(mark["item"])) and not item.key_item:
            yield "不适用", f"{item.label.zh}：{mark['comment']}（{mark['author']}）"
    for deduction in state.live("deduction"):
        cause = _WORDS[deduction["cause"]]
        yield "减分", f"{cause}减 {deduction['points']} 分：{deduction['comment']}（{deduction['author']}）"
    for value in state.assessment.unplaced:
        yield "无对应测点", f"{value.item} {value.point}：{with_unit(value.value, value.unit)}"
