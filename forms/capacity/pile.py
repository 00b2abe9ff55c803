"""A pile in its ground, as the formulas see it: designed, or with what was measured."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from forms.capacity.ground import Ground
from forms.capacity.sizes import area_of, circle, height_of, ring
from forms.capacity.soils import Stratum, span
from forms.capacity.working import Factor, Lack, Sheet, figure, given
from forms.design import Bulb, Design
from forms.geometry import PI
from forms.text import Text

TIP = Text("桩端", "Tip")
_NAMES = {"bulb": Text("盘 {n}", "Bulb {n}"), "branch": Text("支 {n}", "Branch {n}")}
_RESERVE = Text("预留盘", "Reserve bulb")

Resistance = Callable[[Stratum, Decimal], Factor]  # of a layer, at a depth


def label_of(bulb: Bulb) -> Text:
    name = _RESERVE if bulb.number is None else _NAMES[bulb.kind].fill(n=bulb.number)
    return Text("{name}（{m} m）", "{name} ({m} m)").fill(name=name, m=figure(bulb.depth_m))


@dataclass(frozen=True, slots=True)
class Pile:
    """`measured_mm` holds bulb diameters by number, and `set_mm` is a hammered pile's final set."""

    design: Design
    ground: Ground
    measured_mm: Mapping[int, Decimal] = field(default_factory=dict)
    set_mm: Decimal | None = None

    @property
    def d(self) -> Decimal:
        return self.design.diameter_mm / 1000

    @property
    def girth(self) -> Decimal:
        return PI * self.d

    @property
    def bulbs(self) -> list[Bulb]:
        """Without the branches."""
        return [bulb for bulb in self.design.bulbs if bulb.kind == "bulb"]

    def width(self, bulb: Bulb) -> Decimal:
        """The lesser of the measured and the design diameter, and never less than the shaft's."""
        measured = self.measured_mm.get(bulb.number or 0, bulb.diameter_mm)
        return max(self.d, min(measured, bulb.diameter_mm) / 1000)

    def area(self, bulb: Bulb) -> Factor:
        if (designed := area_of(bulb, self.design)) is None:
            return Lack("area_m2", label_of(bulb))
        return designed * (ring(self.width(bulb), self.d) / ring(bulb.diameter_mm / 1000, self.d))

    def height(self, bulb: Bulb) -> Factor:
        """Always the design's: a narrow bulb wins back no friction."""
        return given(height_of(bulb, self.design), "height_mm", label_of(bulb))

    def shaft(self, sheet: Sheet, length: Decimal | None = None) -> Iterator[tuple[Stratum, Decimal, Decimal, Text]]:
        """Each layer that the shaft passes, with the depths between which it does."""
        length = self.design.length_m if length is None else length
        if not self.ground.strata or self.ground.strata[-1].bottom < length:
            sheet.take(self.ground.lack_at(self.design.length_m))
        for stratum, top, bottom in self.ground.between(Decimal(0), length):
            yield stratum, top, bottom, span(Text("桩侧 {s}", "Shaft in {s}").fill(s=stratum.name), top, bottom)

    def bearing(self, depth: Decimal, resistance: Resistance, upward: bool = False) -> Factor:
        if self.ground.strata and depth <= self.ground.surface:
            return Decimal(0)  # in the open, or in ground that scour takes away
        if isinstance(stratum := self.ground.at(depth, upward), Lack):
            return self.ground.lack_at(self.design.length_m)
        return resistance(stratum, depth)

    def add_bulbs(
        self, sheet: Sheet, bulbs: list[Bulb], resistance: Resistance, factors: dict[str, Factor], upward: bool = False
    ) -> None:
        for bulb in bulbs:
            own = {"q": self.bearing(bulb.depth_m, resistance, upward), "A": self.area(bulb)}
            sheet.add(bulb.kind, label_of(bulb), factors | own, bulb.number)

    def add_tip(self, sheet: Sheet, resistance: Resistance, factors: dict[str, Factor]) -> None:
        sheet.add("tip", TIP, factors | {"q": self.bearing(self.design.length_m, resistance), "Ap": circle(self.d)})
