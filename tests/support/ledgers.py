"""Made-up ledgers. Each holds the sample bridge's schedule and readings, laid out as another site would."""

import csv
from decimal import Decimal

from inspect_api.imports.piles.ledger import read_ledger
from inspect_api.imports.piles.setting import Setting
from inspect_api.imports.piles.sides import Takes
from inspect_api.piles.importing.unstored import states_in
from tests.support import cases
from tests.support.imports import READINGS, SCHEDULE, said
from tests.support.tables import as_text

SAMPLE = list(csv.reader((cases.SAMPLES / "ledger.csv").read_text("utf-8-sig").splitlines(keepends=True)))
ANSWERS = {"standard": "jtg-f80-2017", "layout": "row", "bearing": "friction", "drilling": "slurry"}

_ZH = {"group": "群桩", "row": "单排桩", "friction": "摩擦桩", "slurry": "泥浆护壁"}
_ZH |= {"db13-999-2008": "DB13/T 999", "jtt855-2013": "JT/T 855"}
_CASING = Decimal("12.35")  # the level of each casing's top


def ledger(data, takes=Takes.ALL, **options):
    read = read_ledger("file", data if isinstance(data, bytes) else as_text(data), Setting(**options), takes)
    said(read.notices)
    return read


def values(read, item=None):
    return [(r.item, r.point, r.value, r.unit) for r in read.readings if item in (None, r.item)]


def with_cells(rows, row, cells):
    """The rows, with some of one row's cells changed, by heading."""
    new = [cells.get(heading, cell) for heading, cell in zip(rows[0], rows[row], strict=True)]
    assert cells.keys() <= set(rows[0])
    return [*rows[:row], new, *rows[row + 1 :]]


def results(read, without=()):
    """All that is judged: each pile's design, verdict, score and points."""
    return [
        (
            state.design,
            state.assessment.verdict,
            state.assessment.score,
            state.assessment.unplaced,
            [
                (result.item.key, point.point, point.value, point.values, point.status)
                for result in (*state.assessment.items, *state.assessment.fields)
                for point in result.points
                if result.item.key not in without
            ],
        )
        for state in states_in(read, "f80-2004")
    ]


class Pile:
    """One of the sample bridge's, from which a ledger's cells are taken."""

    def __init__(self, row):
        self.__dict__ |= dict(zip(SCHEDULE[0], row, strict=True))
        self.read = {(r[2], r[3]): (Decimal(r[4]), r[5]) for r in READINGS[1:] if r[:2] == row[:2]}
        self.depths = self.bulb_depths_m.split("/")
        self.kinds = [_ZH[each] for each in (self.standard, self.layout, self.bearing, self.drilling)]

    def at(self, item, point="1", unit=None, gap=""):
        if (item, str(point)) not in self.read:
            return gap
        value, own = self.read[item, str(point)]
        powers = {"mm": -3, "cm": -2, "m": 0}
        return f"{value.scaleb(powers[own] - powers[unit]) if unit else value:f}"

    def listed(self, item, points, unit=None, between="、"):
        found = [self.at(item, point, unit, "-") for point in points]
        return between.join(found) if set(found) != {"-"} else ""

    def lean(self):
        return "".join(map(str, self.read.get(("inclination", "1"), ())))

    def lean_the_other_way(self):
        """In mm where the standard has %, and the reverse."""
        if ("inclination", "1") not in self.read:
            return ""
        (value, unit), per_cent = self.read["inclination", "1"], Decimal(self.length_m) * 10
        return f"{value * per_cent:f}mm" if unit == "%" else f"{value / per_cent:f}%"

    def slurry(self):
        return [self.listed(f"slurry_{name}", ("top", "middle", "bottom")) for name in _SLURRY]

    def cubes(self):
        return [self.listed("concrete_strength", (f"{n}.1", f"{n}.2", f"{n}.3")) for n in (1, 2, 3)]

    def strokes(self, item, bulb, unit=None):
        return self.listed(item, sorted(p for i, p in self.read if i == item and p.startswith(f"{bulb}.")), unit)


_SLURRY = ("density", "viscosity", "sand", "colloid")
PILES = [Pile(row) for row in SCHEDULE[1:]]
_KINDS = ["执行标准", "布桩形式", "桩型", "成孔方式"]
_REST = ["泥浆比重", "黏度(s)", "含砂率%", "胶体率%", "坍落度mm", "实际方量", *(f"第{n}组试块强度" for n in (1, 2, 3))]
_BULBS = (1, 2, 3, 4)


def _rest(p):
    return [*p.slurry(), p.listed("slump", "12").removesuffix("、-"), p.at("concrete_volume"), *p.cubes()]


def _squeezing(p):
    return [p.strokes(item, n) for item in ("squeeze_pressure", "equipment_lift") for n in _BULBS]


_SQUEEZING = [f"{n}号盘{name}" for name in ("挤扩压力(MPa)", "上抬值(mm)") for n in _BULBS]


def _two_rows():
    """Bare names under 设计参数 and 实测数据, as a text file keeps merged headings."""
    design = [*_KINDS, "桩径(mm)", "桩长(m)", "孔深(m)", "砼等级", "笼底标高", "盘位深度(m)", "盘径(mm)"]
    design += ["挤扩压力(MPa)", "上抬值(mm)"]
    found = ["桩位(mm)", "孔深(m)", "孔径(mm)", "倾斜度", "沉渣厚度(mm)", "笼底标高", "盘径(mm)", *_SQUEEZING, *_REST]
    upper = ["墩台号", "桩号", "设计参数", *[""] * (len(design) - 1), "实测数据", *[""] * (len(found) - 1)]
    rows = [
        [
            *(p.structure, p.code, *p.kinds, p.diameter_mm, p.length_m, p.hole_depth_m, p.concrete_grade),
            *(p.cage_bottom_level_m, p.bulb_depths_m, p.bulb_diameter_mm, p.min_pressure_mpa, p.min_lift_mm),
            *(
                p.listed("position", "xy"),
                p.at("hole_depth"),
                p.at("hole_diameter"),
                p.lean(),
                p.at("sediment", 1, "mm"),
            ),
            *(p.at("cage_bottom_level"), p.listed("bulb_diameter", _BULBS[: len(p.depths)], "mm")),
            *(*_squeezing(p), *_rest(p)),
        ]
        for p in PILES
    ]
    return [["示例大桥桩基施工台账"], upper, ["", "", *design, *found], *rows, ["合计", "12根"]]


_DESIGN = [*_KINDS, "设计桩径(cm)", "混凝土标号", "设计笼底标高", "设计盘径(cm)", "最小挤扩压力", "最小上抬值(mm)"]


def _design(p):
    sizes = [f"{Decimal(size) / 10:f}" for size in (p.diameter_mm, p.bulb_diameter_mm)]
    return [*p.kinds, sizes[0], p.concrete_grade, p.cage_bottom_level_m, sizes[1], p.min_pressure_mpa, p.min_lift_mm]


def _by_pile(piles):
    top = [
        "墩号",
        "桩号",
        *_DESIGN,
        "设计桩长",
        "设计孔深",
        "盘位深度",
        "孔位偏差 纵向(mm)",
        "孔位偏差 横向(mm)",
        "孔深",
    ]
    top += ["实测桩径(m)", "垂直度", "沉淀厚度(cm)", "笼底标高", *(f"{n}#盘 实测盘径(cm)" for n in _BULBS)]
    rows = [
        [
            *(p.structure, p.code, *_design(p), p.length_m, p.hole_depth_m, "、".join(p.depths)),
            *(p.at("position", "x"), p.at("position", "y"), p.at("hole_depth"), p.at("hole_diameter", 1, "m")),
            *(p.lean_the_other_way(), p.at("sediment", 1, "cm"), p.at("cage_bottom_level")),
            *(*(p.at("bulb_diameter", n, "cm") for n in _BULBS), *_squeezing(p), *_rest(p)),
        ]
        for p in piles
    ]
    return [[*top, *_SQUEEZING, *_REST], *rows]


def _by_bulb():
    """A row for each bulb, from the bottom up as they are squeezed. The pile's own cells are in its first row."""
    own = [
        "墩台号",
        "桩基编号",
        *_DESIGN[:7],
        "设计桩长",
        "设计孔深",
        "桩位偏差(mm)",
        "终孔深度",
        "成孔直径(mm)",
        "倾斜度",
    ]
    own += ["沉渣(mm)", "实测笼底标高", *_REST]
    rows = [[*own, "设计盘深(m)", *_DESIGN[7:], "盘径(mm)", "挤扩压力(MPa)", "上抬值(mm)"]]
    for p in PILES:
        cells = [
            p.structure,
            p.code,
            *_design(p)[:7],
            p.length_m,
            p.hole_depth_m,
            p.listed("position", "xy", None, "/"),
        ]
        cells += [p.at("hole_depth"), p.at("hole_diameter"), p.lean(), p.at("sediment", 1, "mm")]
        cells += [p.at("cage_bottom_level"), *_rest(p)]
        for n, depth in reversed(list(enumerate(p.depths, 1))):
            found = [p.at("bulb_diameter", n, "mm"), p.strokes("squeeze_pressure", n), p.strokes("equipment_lift", n)]
            rows.append([*cells, depth, *_design(p)[7:], *found])
            cells = [""] * len(own)
    return rows


def _levels():
    """No length, depth or sediment: only levels."""
    top = ["墩台号", "桩号", *_DESIGN, "设计桩顶标高", "设计桩底标高", "盘位深度", "护筒顶标高", "终孔孔底标高"]
    top += ["灌注前孔底标高", "桩位(mm)", "孔径(mm)", "倾斜度", "实测笼底标高", "实测盘径(mm)", *_SQUEEZING, *_REST]
    rows = [top]
    for p in PILES:
        toe, base = _CASING - Decimal(p.hole_depth_m), _CASING - Decimal(p.at("hole_depth"))
        silted = base + Decimal(p.at("sediment", 1, "m")) if p.at("sediment") else ""
        row = [p.structure, p.code, *_design(p), toe + Decimal(p.length_m), toe, p.bulb_depths_m, _CASING, base, silted]
        row += [p.listed("position", "xy"), p.at("hole_diameter"), p.lean(), p.at("cage_bottom_level")]
        row += [p.listed("bulb_diameter", _BULBS[: len(p.depths)], "mm"), *_squeezing(p), *_rest(p)]
        rows.append(list(map(str, row)))
    return rows


def _english():
    top = ["Pier", "Pile No.", "Standard", "Pile layout", "Pile type", "Drilling method", "Design diameter (mm)"]
    top += ["Design length (m)", "Design depth (m)", "Concrete class", "Cage level, design (m)", "Bulb depths (m)"]
    top += [
        "Design bulb diameter (mm)",
        "Required pressure (MPa)",
        "Minimum lift (mm)",
        "Offset x (mm)",
        "Offset y (mm)",
    ]
    top += ["Drilled depth (m)", "As-built diameter (mm)", "Verticality", "Sediment (mm)", "Actual cage level (m)"]
    top += [f"Bulb {n} diameter, measured (mm)" for n in _BULBS]
    top += [f"{name}, bulb {n} ({unit})" for name, unit in (("Pressure", "MPa"), ("Lift", "mm")) for n in _BULBS]
    top += ["Mud density", "Viscosity (s)", "Sand content (%)", "Colloid (%)", "Slump (mm)", "Volume poured (m3)"]
    top += [f"Cube strength, group {n} (MPa)" for n in (1, 2, 3)]
    rows = [
        [
            *(*row, p.at("position", "x"), p.at("position", "y"), p.at("hole_depth"), p.at("hole_diameter"), p.lean()),
            *(p.at("sediment", 1, "mm"), p.at("cage_bottom_level"), *(p.at("bulb_diameter", n, "mm") for n in _BULBS)),
            *(*_squeezing(p), *_rest(p), "ok"),
        ]
        for p, row in zip(PILES, SCHEDULE[1:], strict=True)
    ]
    return [[*top, "Remarks"], *rows]


TWO_ROWS, BULBS, LEVELS, ENGLISH = _two_rows(), _by_bulb(), _levels(), _english()
# The second bridge has piles of the same names as the first.
BRIDGES = {"示例一号桥": _by_pile(PILES), "示例二号桥桩基台账": _by_pile(PILES[4:8])}
