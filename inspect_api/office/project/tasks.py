"""What a pile may need of the engineer, in the order of the queue."""

from dataclasses import dataclass

from bilingual.text import Text


@dataclass(frozen=True, slots=True)
class Task:
    """`action` settles it, at `anchor` on the page `settled_on`."""

    heading: Text
    action: Text
    anchor: str | None = None
    settled_on: str = "pile"


_DECIDE = Text("处理", "Decide")
_REAPPRAISE = Text("复核", "Reappraise")
_REVIEW = Text("审核", "Review")
_LOOK = Text("查看", "Look")

TASKS = {
    "fail": Task(Text("不合格", "Failures"), _DECIDE, "findings"),
    "grave": Task(Text("有严重问题", "Grave findings"), _DECIDE, "findings"),
    "objection": Task(
        Text("已验收，但按新版标准数据不能验收", "Accepted, but the newest data would not accept them"),
        _REAPPRAISE,
        "objection",
    ),
    "steep_drop": Task(
        Text("静载试验陡降，待检测单位判定", "Load tests that need the tester's steep drop"),
        Text("查看曲线", "See the curve"),
        settled_on="pile_tests",
    ),
    "conflict": Task(Text("数据冲突", "Conflicts"), Text("裁定", "Settle"), "conflicts"),
    "outlier": Task(Text("数值异常，待确认", "Outliers to confirm"), Text("核实", "Check it"), "outliers"),
    "awaiting": Task(Text("不合格项待关闭", "Changed failures that an engineer must close"), _REVIEW, "findings"),
    "stale": Task(Text("签认已失效", "Stale sign-offs"), Text("查看变动", "See what changed"), "sign-offs"),
    "hold_point": Task(Text("工序已自检，待签认", "Hold points that the contractor has checked"), _REVIEW, "sign-offs"),
    "ready": Task(Text("待成桩验收", "Ready to sign"), _REVIEW, "sign-offs"),
    "objection_missing": Task(
        Text("已验收，但按新版标准数据尚有缺项", "Accepted, but the newest data asks for more values"),
        _REAPPRAISE,
        "objection",
    ),
    "overdue": Task(
        Text("试件结果逾期（满 28 天）", "Cube results overdue at 28 days"), Text("录入", "Enter them"), "enter"
    ),
    "batch": Task(
        Text("验收批的试件有变动，须重新组批", "In a batch whose cubes have changed"), _LOOK, settled_on="batches"
    ),
    "rejected": Task(Text("不予验收，待整改", "Rejected, awaiting rework"), _LOOK, "sign-offs"),
    "files": Task(Text("照片尚未传到", "Waiting for photos"), _LOOK, "photos"),
}
