"""JT/T 855 Table A.4: the first stroke's pressure tells how hard the ground at a bulb is."""

from dataclasses import dataclass
from decimal import Decimal

from bilingual.text import Text
from forms.capacity.ground import Ground
from forms.capacity.soils import Stratum, words
from forms.capacity.working import Lack
from forms.design import Bulb, Design
from forms.quantities import Range
from forms.standard import shared_table


@dataclass(frozen=True, slots=True)
class Expected:
    stratum: Stratum
    rig: str
    mpa: Range

    def softer(self, first_stroke: Decimal) -> bool:
        return not Range(above=self.mpa.above).holds(first_stroke)

    def suggests(self, first_stroke: Decimal) -> Text | None:
        """The state of this soil that gives such a pressure, if the table has one."""
        for row in shared_table("jtt855-soil.v1")["pressure"]["rows"]:
            low, high = row.get(self.rig, (0, 0))
            if self.stratum.soil in row["soils"] and "states" in row and low < first_stroke <= high:
                return words("states", row["states"][0])
        return None


def expected_at(bulb: Bulb, design: Design, ground: Ground) -> Expected | Lack:
    if isinstance(stratum := ground.at(bulb.depth_m, design.loading == "uplift"), Lack):
        return stratum
    if design.rig is None:
        return Lack("rig")
    if not (bounds := (stratum.row(shared_table("jtt855-soil.v1")["pressure"]) or {}).get(design.rig)):
        return Lack("pressure_row", stratum.label)
    return Expected(stratum, design.rig, Range(above=Decimal(bounds[0]), at_most=Decimal(bounds[1])))
