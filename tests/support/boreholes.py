"""Made-up borehole logs, and the reader as the tests call it."""

import csv

from inspect_api.imports.boreholes.reader import read_boreholes
from tests.support.imports import said
from tests.support.tables import as_text

FILL = 'MADE GROUND: Loose brown sandy GRAVEL of brick, with a 6" pipe at 45°.'
CLAY = "Firm becoming stiff grey silty CLAY with rare shells. Sand is fine. (MADE-UP CLAY FORMATION)"
SAND = "Dense yellow medium to coarse SAND."

LOCA = [["LOCA_ID", "LOCA_GL"], ["", "m"], ["BH1", "12.50"], ["BH2", "-0.75"]]
GEOL = [
    ["LOCA_ID", "GEOL_TOP", "GEOL_BASE", "GEOL_DESC"],
    ["", "m", "m", ""],
    ["BH1", "0.00", "1.20", FILL],
    ["BH1", "1.20", "14.00", CLAY],
    ["BH1", "14.00", "50.00", SAND],
    ["BH2", "0.00", "9.50", CLAY],
]


def ags_rows(**groups):
    """Each group is its headings, its units and its data. None leaves one out."""
    rows = []
    for name, group in ({"PROJ": [["PROJ_ID"], [""], ["Made up"]], "LOCA": LOCA, "GEOL": GEOL} | groups).items():
        if group:
            headings, units, *data = group
            rows += [["GROUP", name], ["HEADING", *headings], ["UNIT", *units], ["TYPE", *["X"] * len(units)]]
            rows += [*(["DATA", *line] for line in data), []]
    return rows


def ags(encoding="utf-8", **groups):
    return as_text(ags_rows(**groups), encoding=encoding, quoting=csv.QUOTE_ALL)


def logs(data, **mapping):
    read = read_boreholes("file", data.encode() if isinstance(data, str) else data, mapping)
    said(read.notices)
    return read


def outline(read, *keys):
    """{name: (ground level, [each layer's bottom, or with `keys` a tuple of it and those])}"""

    def layer(each):
        return (float(each.bottom_m), *(getattr(each, key) for key in keys)) if keys else float(each.bottom_m)

    return {
        hole.name: (None if hole.top_level_m is None else float(hole.top_level_m), [*map(layer, hole.layers)])
        for hole in read.boreholes
    }
