"""The site record of a pile with an enlarged base, with its fill round by round."""

from inspect_api.exports.paper import Sheet
from inspect_api.exports.sheets.filler import LEGEND, Filler, figure, item_name, remarks_row

_STAGES = ("hole", "base", "pour")


def base_record(fill: Filler) -> Sheet:
    """The draft prescribes no layout, so its boxes follow the checklist."""
    pen, design, checklist = fill.pen, fill.state.design, fill.state.checklist
    single = [item for item in (*checklist.fields, *checklist.items) if item.stage in _STAGES and not item.table]
    boxes = [
        (item_name(pen, item), fill.every(item.key))
        for item in sorted(single, key=lambda item: _STAGES.index(item.stage))
    ]
    facts = pen.facts(
        3,
        ("设计桩径 (mm)", "Diameter (mm)", figure(design.diameter_mm)),
        ("设计桩长 (m)", "Length (m)", figure(design.length_m)),
        ("沉管方式", "Driving", pen.word(design.driving)),
        *((name, name, box) for name, box in boxes),
    )
    rounds = fill.grid("rounds", pen.t("夯扩头施工填料记录", "Fill of the base, by round"))
    remarks = remarks_row(pen, "备注", "Remarks", fill.remarks(*_STAGES))
    return Sheet(
        pen.t("双管复合扩底桩施工记录表", "Site record of a double-tube pile"),
        checklist.designation,
        [fill.heading(), facts, rounds, remarks, fill.signatures("base", "hole")],
        [pen.t(*LEGEND)],
    )
