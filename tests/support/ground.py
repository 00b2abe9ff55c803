"""Made-up piles in made-up ground, for the estimates of capacity."""

from forms import load_design
from forms.capacity.ground import ground_of
from forms.capacity.pile import Pile
from forms.design import number_bulbs
from tests.support import cases

LAYERS, SCHEDULE, READINGS = (cases.SAMPLES / f"{n}.csv" for n in ("boreholes", "pier-5-schedule", "pier-5-readings"))

KNOWN = {"weight_kn_m3": "20", "basic_kpa": "200", "depth_factor": "2", "rail_kpa": "500"}
CLAY = {"bottom_m": "10", "name": "粘性土", "state": "可塑", "side_kpa": "40", "end_kpa": "600"} | KNOWN
SAND = {"bottom_m": "40", "name": "中砂", "state": "中密", "side_kpa": "60", "end_kpa": "1500"} | KNOWN
BULB = {"depth_m": "20", "diameter_mm": "2000", "height_mm": "1000"}
FACTORS = {"cleaning_factor": "0.8", "correction_factor": "0.7", "rail_factor": "0.6"}


def pile(**changes):
    """1 m by 30 m, through 10 m of clay into sand, with a 2 m bulb at 20 m."""
    values = {"diameter_mm": "1000", "length_m": "30", "bulbs": [BULB], "layers": [CLAY, SAND]} | FACTORS | changes
    design = number_bulbs(load_design(cases.design(**values)))
    return Pile(design, ground_of(design))


def bare(name, state=None, **more):
    return [{"bottom_m": "40", "name": name} | ({"state": state} if state else {}) | more]


TUBE = {"standard": "double-tube", "driving": "hammered", "loading": "compression", "bulbs": [], "diameter_mm": "500"}
TUBE |= {"length_m": "12.5", "base_height_mm": "2000", "final_set_mm": "120"}
TUBE |= {"layers": [bare("黏土", blows="12")[0] | {"bottom_m": "8"}, *bare("中砂", blows="25")]}
