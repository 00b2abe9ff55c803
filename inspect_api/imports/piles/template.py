"""Workbooks to fill in. Their example rows are made up."""

import io

import xlsxwriter

# Chinese heading, English heading, example
_COLUMNS = {
    "schedule": [
        ("墩台号", "structure", "3#墩"),
        ("桩基编号", "code", "3-1"),
        ("执行标准", "standard", "JT/T 855-2013"),
        ("布桩形式", "layout", "群桩"),
        ("桩基类型", "bearing", "摩擦桩"),
        ("成孔方式", "drilling", "泥浆护壁"),
        ("设计桩径（mm）", "diameter_mm", "1200"),
        ("设计桩长（m）", "length_m", "40"),
        ("设计孔深（m）", "hole_depth_m", "42.5"),
        ("混凝土强度等级", "concrete_grade", "C30"),
        ("钢筋笼底标高（m）", "cage_bottom_level_m", "-36.2"),
        ("盘位深度（m）", "bulb_depths_m", "22、29、36"),
        ("设计盘径（mm）", "bulb_diameter_mm", "2200"),
        ("最小挤扩压力（MPa）", "min_pressure_mpa", "8"),
        ("最小上抬值（mm）", "min_lift_mm", "100"),
        ("沉淀厚度限值（mm）", "sediment_limit_mm", ""),
        ("盘体积（m³）", "bulb_volume_m3", ""),
        ("盘高（mm）", "bulb_height_mm", ""),
        ("勘探孔号", "borehole", ""),
        ("设计承载力（kN）", "required_kn", ""),
        ("挤扩设备类型", "rig", ""),
        ("x坐标（m）", "x_m", ""),
        ("y坐标（m）", "y_m", ""),
    ],
    "boreholes": [
        ("勘探孔号", "borehole", "ZK1"),
        ("孔口标高（m）", "top_level_m", ""),
        ("层底深度（m）", "bottom_m", "12.5"),
        ("土的名称", "name", "粉质黏土"),
        ("土的状态", "state", "可塑"),
        ("极限侧阻力（kPa）", "side_kpa", ""),
        ("极限端阻力（kPa）", "end_kpa", ""),
        ("标贯击数", "blows", ""),
        ("重度（kN/m³）", "weight_kn_m3", "19"),
        ("承载力基本容许值（kPa）", "basic_kpa", ""),
        ("深度修正系数", "depth_factor", ""),
        ("岩土描述", "description", ""),
    ],
    "readings": [
        ("墩台号", "structure", "3#墩"),
        ("桩基编号", "pile", "3-1"),
        ("检查项目", "item", "混凝土强度"),
        ("测点", "point", "1.1"),
        ("实测值", "value", "38.2"),
        ("单位", "unit", "MPa"),
        ("检测时间", "taken_at", "2026-06-04"),
    ],
}
_COLUMNS["ledger"] = [
    ("桥名", "bridge", ""),
    *_COLUMNS["schedule"][:2],
    ("执行标准", "standard", "JTG F80/1-2017"),
    *_COLUMNS["schedule"][3:10],
    ("允许沉淀厚度（mm）", "sediment_limit_mm", ""),
    ("成孔日期", "Drilling ended", "2026-05-04"),
    ("桩位偏差 x（mm）", "Position x (mm)", "18"),
    ("桩位偏差 y（mm）", "Position y (mm)", "-24"),
    ("实测孔深（m）", "Measured hole depth (m)", "42.62"),
    ("实测孔径（mm）", "Measured hole diameter (mm)", "1230"),
    ("倾斜度（%）", "Inclination (%)", "0.4"),
    ("灌注日期", "Pour date", "2026-05-05"),
    ("实测沉淀厚度（mm）", "Measured sediment (mm)", "40"),
    ("泥浆相对密度", "Slurry relative density", "1.07"),
    ("坍落度（mm）", "Concrete slump (mm)", "200、190"),
    ("实际方量（m³）", "Concrete poured (m³)", "52"),
    *((f"第{n}组试块强度（MPa）", f"Cube strength, group {n} (MPa)", "38.2、39.4、40.3") for n in (1, 2, 3)),
    ("桩身完整性类别", "Integrity class", "1"),
]
_IN_ENGLISH = {
    "群桩": "group",
    "摩擦桩": "friction",
    "泥浆护壁": "slurry",
    "混凝土强度": "concrete_strength",
    "3#墩": "Pier 3",
    "粉质黏土": "silty clay",
    "可塑": "plastic",
}


def template(kind: str, language: str) -> bytes:
    with xlsxwriter.Workbook(out := io.BytesIO(), {"in_memory": True}) as book:
        sheet, bold = book.add_worksheet(), book.add_format({"bold": True})
        # As text, or Excel makes a date of 3-1.
        sheet.set_column(0, len(_COLUMNS[kind]), 20, book.add_format({"num_format": "@"}))
        sheet.freeze_panes(1, 2)
        for place, (zh, en, example) in enumerate(_COLUMNS[kind]):
            sheet.write_string(0, place, zh if language == "zh" else en, bold)
            sheet.write_string(1, place, example if language == "zh" else _IN_ENGLISH.get(example, example))
    return out.getvalue()
