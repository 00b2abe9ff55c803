"""Workbooks to fill in. Their example rows are made up."""

import io

import xlsxwriter

from bilingual.message import text_of
from bilingual.text import Text

# heading, example
_COLUMNS: dict[str, list[tuple[Text, Text | str]]] = {
    "schedule": [
        (Text("墩台号", "structure"), Text("3#墩", "Pier 3")),
        (Text("桩基编号", "code"), "3-1"),
        (Text("执行标准", "standard"), "JT/T 855-2013"),
        (Text("布桩形式", "layout"), Text("群桩", "group")),
        (Text("桩基类型", "bearing"), Text("摩擦桩", "friction")),
        (Text("成孔方式", "drilling"), Text("泥浆护壁", "slurry")),
        (Text("设计桩径（mm）", "diameter_mm"), "1200"),
        (Text("设计桩长（m）", "length_m"), "40"),
        (Text("设计孔深（m）", "hole_depth_m"), "42.5"),
        (Text("混凝土强度等级", "concrete_grade"), "C30"),
        (Text("钢筋笼底标高（m）", "cage_bottom_level_m"), "-36.2"),
        (Text("盘位深度（m）", "bulb_depths_m"), "22、29、36"),
        (Text("设计盘径（mm）", "bulb_diameter_mm"), "2200"),
        (Text("最小挤扩压力（MPa）", "min_pressure_mpa"), "8"),
        (Text("最小上抬值（mm）", "min_lift_mm"), "100"),
        (Text("沉淀厚度限值（mm）", "sediment_limit_mm"), ""),
        (Text("盘体积（m³）", "bulb_volume_m3"), ""),
        (Text("盘高（mm）", "bulb_height_mm"), ""),
        (Text("勘探孔号", "borehole"), ""),
        (Text("设计承载力（kN）", "required_kn"), ""),
        (Text("挤扩设备类型", "rig"), ""),
        (Text("x坐标（m）", "x_m"), ""),
        (Text("y坐标（m）", "y_m"), ""),
    ],
    "boreholes": [
        (Text("勘探孔号", "borehole"), "ZK1"),
        (Text("孔口标高（m）", "top_level_m"), ""),
        (Text("层底深度（m）", "bottom_m"), "12.5"),
        (Text("土的名称", "name"), Text("粉质黏土", "silty clay")),
        (Text("土的状态", "state"), Text("可塑", "plastic")),
        (Text("极限侧阻力（kPa）", "side_kpa"), ""),
        (Text("极限端阻力（kPa）", "end_kpa"), ""),
        (Text("标贯击数", "blows"), ""),
        (Text("重度（kN/m³）", "weight_kn_m3"), "19"),
        (Text("承载力基本容许值（kPa）", "basic_kpa"), ""),
        (Text("深度修正系数", "depth_factor"), ""),
        (Text("岩土描述", "description"), ""),
    ],
    "readings": [
        (Text("墩台号", "structure"), Text("3#墩", "Pier 3")),
        (Text("桩基编号", "pile"), "3-1"),
        (Text("检查项目", "item"), Text("混凝土强度", "concrete_strength")),
        (Text("测点", "point"), "1.1"),
        (Text("实测值", "value"), "38.2"),
        (Text("单位", "unit"), "MPa"),
        (Text("检测时间", "taken_at"), "2026-06-04"),
    ],
}
_COLUMNS["ledger"] = [
    (Text("桥名", "bridge"), ""),
    *_COLUMNS["schedule"][:2],
    (Text("执行标准", "standard"), "JTG F80/1-2017"),
    *_COLUMNS["schedule"][3:10],
    (Text("允许沉淀厚度（mm）", "sediment_limit_mm"), ""),
    (Text("成孔日期", "Drilling ended"), "2026-05-04"),
    (Text("桩位偏差 x（mm）", "Position x (mm)"), "18"),
    (Text("桩位偏差 y（mm）", "Position y (mm)"), "-24"),
    (Text("实测孔深（m）", "Measured hole depth (m)"), "42.62"),
    (Text("实测孔径（mm）", "Measured hole diameter (mm)"), "1230"),
    (Text("倾斜度（%）", "Inclination (%)"), "0.4"),
    (Text("灌注日期", "Pour date"), "2026-05-05"),
    (Text("实测沉淀厚度（mm）", "Measured sediment (mm)"), "40"),
    (Text("泥浆相对密度", "Slurry relative density"), "1.07"),
    (Text("坍落度（mm）", "Concrete slump (mm)"), "200、190"),
    (Text("实际方量（m³）", "Concrete poured (m³)"), "52"),
    *((Text(f"第{n}组试块强度（MPa）", f"Cube strength, group {n} (MPa)"), "38.2、39.4、40.3") for n in (1, 2, 3)),
    (Text("桩身完整性类别", "Integrity class"), "1"),
]


def template(kind: str, language: str) -> bytes:
    with xlsxwriter.Workbook(out := io.BytesIO(), {"in_memory": True}) as book:
        sheet, bold = book.add_worksheet(), book.add_format({"bold": True})
        # As text, or Excel makes a date of 3-1.
        sheet.set_column(0, len(_COLUMNS[kind]), 20, book.add_format({"num_format": "@"}))
        sheet.freeze_panes(1, 2)
        for place, (heading, example) in enumerate(_COLUMNS[kind]):
            sheet.write_string(0, place, heading.say(language), bold)
            sheet.write_string(1, place, text_of(example).say(language))
    return out.getvalue()
