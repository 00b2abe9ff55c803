"""A pile in its ground, as the formulas see it: designed, or with what was measured."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal

from bilingual.text import Text
from forms.capacity.ground import Ground
from forms.capacity.sizes import area_of, circle, height_of, profile, ring
from forms.capacity.soils import Stratum, span
from forms.capacity.working import Factor, Lack, Nothing, Sheet, amount, figure, given
from forms.citing import cite
from forms.design import Bulb, Design
from forms.geometry import PI

TIP = Text("桩端", "Tip")
_NAMES = {"bulb": Text("盘 {n}", "Bulb {n}"), "branch": Text("支 {n}", "Branch {n}")}
_RESERVE = Text("预留盘", "Reserve bulb")
_BARRED = Text("位于{soil}，{clause} 不允许", "it is in {soil}, which {clause} bars")
_BELOW_TIP = Nothing(Text("在成桩桩端以下", "it is below the tip as built"))
_IN_THE_OPEN = Nothing(Text("在地面或冲刷线以上", "it is above the ground or the scour line"))
_ON_DEBRIS = Nothing(Text("孔底沉淀或坍落物超过限值", "it stands on more sediment or fallen soil than is allowed"))

Resistance = Callable[[Stratum, Decimal], Factor]  # of a layer, at a depth


def label_of(bulb: Bulb) -> Text:
    name = _RESERVE if bulb.number is None else _NAMES[bulb.kind].fill(n=bulb.number)
    return Text("{name}（{m} m）", "{name} ({m} m)").fill(name=name, m=figure(bulb.depth_m))


@dataclass(frozen=True, slots=True)
class Pile:
    """All after `ground` is what was found on site. Bulbs go by their numbers, and depths are from the pile's top."""

    design: Design
    ground: Ground
    measured_mm: Mapping[int, Decimal] = field(default_factory=dict)  # bulbs' diameters
    set_mm: Decimal | None = None  # a hammered pile's final set
    depths_m: Mapping[int, Decimal] = field(default_factory=dict)
    unsqueezed: Mapping[int, Text] = field(default_factory=dict)  # with how that is known
    reached_m: Decimal | None = None
    hole_mm: Decimal | None = None
    on_debris: bool = False

    @property
    def drawn(self) -> "Pile":
        return Pile(self.design, self.ground)

    @property
    def safety(self) -> Decimal:
        return self.design.safety_factor or Decimal(2)

    @property
    def length(self) -> Decimal:
        """Never more than the design's."""
        if self.reached_m is None:
            return self.design.length_m
        return max(Decimal(0), min(self.reached_m, self.design.length_m))

    @property
    def d(self) -> Decimal:
        """The shaft's least diameter, which gives the friction of a stepped pile's wide part too."""
        designed = self.design.diameter_mm
        return (designed if self.hole_mm is None else min(designed, self.hole_mm)) / 1000

    @property
    def girth(self) -> Decimal:
        return PI * self.d

    def drawn_d(self, depth: Decimal) -> Decimal:
        """The design's diameter at a depth. Until its step is given, all of a stepped pile may be wide."""
        upper, step = self.design.upper_diameter_mm, self.design.step_depth_m
        return (upper if upper and (step is None or depth <= step) else self.design.diameter_mm) / 1000

    @property
    def bulbs_and_branches(self) -> list[Bulb]:
        """Each at the depth at which it counts."""
        return [replace(each, depth_m=self.depths_m.get(each.number or 0, each.depth_m)) for each in self.design.bulbs]

    @property
    def bulbs(self) -> list[Bulb]:
        return [bulb for bulb in self.bulbs_and_branches if bulb.kind == "bulb"]

    def idle(self, bulb: Bulb, upward: bool = False) -> Nothing | None:
        """Why this bulb or branch carries nothing, if that is so."""
        if how := self.unsqueezed.get(bulb.number or 0):
            return Nothing(how)
        if bulb.depth_m > self.length:
            return _BELOW_TIP
        if self.ground.strata and bulb.depth_m <= max(Decimal(0), self.ground.surface):
            return _IN_THE_OPEN
        barred = profile(self.design).get("barred")
        for stratum in self._borne_on(bulb, upward):
            if barred and 0 < stratum.column <= barred[bulb.kind]:
                return Nothing(_BARRED.fill(soil=stratum.name_and_hazard, clause=cite(barred["clause"])))
            if stratum.idle:
                return stratum.idle
        return None

    def _borne_on(self, bulb: Bulb, upward: bool) -> list[Stratum]:
        """The layers against the half of a bulb that takes the load."""
        half = (height_of(bulb, self.design) or Decimal(0)) / 2
        top, bottom = (bulb.depth_m - half, bulb.depth_m) if upward else (bulb.depth_m, bulb.depth_m + half)
        met = [self.ground.at(bulb.depth_m, upward), *(stratum for stratum, _, _ in self.ground.between(top, bottom))]
        return [stratum for stratum in met if isinstance(stratum, Stratum)]

    def width(self, bulb: Bulb) -> Decimal:
        """The lesser of the measured and the design diameter, and never less than the shaft's."""
        measured = self.measured_mm.get(bulb.number or 0, bulb.diameter_mm)
        return max(self.d, min(measured, bulb.diameter_mm) / 1000)

    def area(self, bulb: Bulb) -> Factor:
        """What stands out from the design's shaft where the bulb is: a narrow hole does not widen the ring."""
        if (designed := area_of(bulb, self.design)) is None:
            return Lack("area_m2", label_of(bulb))
        if self.design.upper_diameter_mm and self.design.step_depth_m is None:
            return Lack("step_depth_m")
        standing = ring(self.width(bulb), self.drawn_d(bulb.depth_m))
        # A design's own area is of the bulb in its own place. Any other was worked from the lower shaft.
        place = next(each.depth_m for each in self.design.bulbs if each.number == bulb.number)
        shaft = self.drawn_d(place) if bulb.area_m2 else self.design.diameter_mm / 1000
        whole = ring(bulb.diameter_mm / 1000, shaft)
        return designed * min(Decimal(1), standing / whole) if standing > 0 and whole > 0 else Decimal(0)

    def height(self, bulb: Bulb) -> Factor:
        """Always the design's: a narrow bulb wins back no friction."""
        return given(height_of(bulb, self.design), "height_mm", label_of(bulb))

    def shaft(self, sheet: Sheet, length: Decimal | None = None) -> Iterator[tuple[Stratum, Decimal, Decimal, Text]]:
        """Each layer that the shaft passes, with the depths between which it does."""
        length = self.length if length is None else length
        if not self.ground.strata or self.ground.strata[-1].bottom < length:
            sheet.take(self.ground.lack_at(self.design.length_m))
        for stratum, top, bottom in self.ground.between(Decimal(0), length):
            yield stratum, top, bottom, span(Text("桩侧 {s}", "Shaft in {s}").fill(s=stratum.name), top, bottom)

    def bearing(self, depth: Decimal, resistance: Resistance, upward: bool = False) -> Factor:
        if self.ground.strata and depth <= max(Decimal(0), self.ground.surface):
            return _IN_THE_OPEN
        if isinstance(stratum := self.ground.at(depth, upward), Lack):
            return self.ground.lack_at(self.design.length_m)
        return stratum.idle or resistance(stratum, depth)

    def at_the_tip(self, resistance: Resistance) -> Factor:
        """A pile that stops short in a stronger layer earns no more there than at the design's tip."""
        found = [self.bearing(depth, resistance) for depth in (self.length, self.design.length_m)]
        return next((each for each in found if isinstance(each, Lack)), None) or min(found, key=amount)

    def add_bulbs(
        self, sheet: Sheet, bulbs: list[Bulb], resistance: Resistance, factors: dict[str, Factor], upward: bool = False
    ) -> None:
        for bulb in bulbs:
            pressure = self.idle(bulb, upward) or self.bearing(bulb.depth_m, resistance, upward)
            sheet.add(bulb.kind, label_of(bulb), factors | {"q": pressure, "A": self.area(bulb)}, bulb.number)

    def add_tip(self, sheet: Sheet, resistance: Resistance, factors: dict[str, Factor]) -> None:
        pressure = _ON_DEBRIS if self.on_debris else self.at_the_tip(resistance)
        sheet.add("tip", TIP, factors | {"q": pressure, "Ap": circle(self.d)})
