"""Exact numbers: their units, their ranges, and rounding that is only for show."""

from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction

from bilingual.text import COMMA, Text, same

# Inputs have at most 40 characters, so sums and products in this context never round.
EXACT = Context(prec=250)

# unit: (what it measures, its power of ten)
UNITS = {
    "mm": ("length", -3),
    "cm": ("length", -2),
    "m": ("length", 0),
    "kPa": ("pressure", 3),
    "MPa": ("pressure", 6),
    "L": ("volume", -3),
    "m3": ("volume", 0),
    "kN": ("force", 3),
    "Pa": ("stress", 0),
    "mL": ("filtrate", 0),
    "m/min": ("speed", 0),
    "s": ("duration", 0),
    "h": ("hours", 0),
    "%": ("percentage", 0),
    "1": ("ratio", 0),
    "text": ("text", 0),
    "time": ("time", 0),
}
WORDED = ("text", "time")  # their values are not numbers


def units_like(unit: str) -> list[str]:
    return [other for other, (kind, _) in UNITS.items() if kind == UNITS[unit][0]]


def convert(value: Decimal, unit: str, to: str) -> Decimal | None:
    """The same quantity in another unit, or None if the two measure different things."""
    if unit not in UNITS or UNITS[unit][0] != UNITS[to][0]:
        return None
    return value.scaleb(UNITS[unit][1] - UNITS[to][1], EXACT)


def plain(value: Decimal) -> str:
    """Digits with no exponent and no negative zero."""
    return format(value if value else value.copy_abs(), "f")


def trimmed(value: Decimal) -> Decimal:
    return Decimal(plain(value.normalize(EXACT)))


def rounded(value: Decimal | Fraction, places: int) -> Decimal:
    """Half to even, as GB/T 8170 asks."""
    return Decimal(round(Fraction(value) * 10**places)).scaleb(-places, EXACT)


def root(square: Decimal | Fraction) -> Decimal:
    exact = Fraction(square)
    return EXACT.divide(exact.numerator, exact.denominator).sqrt(EXACT)


def with_unit(number: Decimal | str, unit: str) -> str:
    digits = number if isinstance(number, str) else plain(number)
    return digits if unit == "1" else f"{digits} {unit.replace('m3', 'm³')}"


@dataclass(frozen=True, slots=True)
class Range:
    """`above` and `below` are strict, `at_least` and `at_most` are not."""

    at_least: Decimal | None = None
    above: Decimal | None = None
    at_most: Decimal | None = None
    below: Decimal | None = None

    def holds(self, value: Decimal | Fraction) -> bool:
        return (
            (self.at_least is None or value >= self.at_least)
            and (self.above is None or value > self.above)
            and (self.at_most is None or value <= self.at_most)
            and (self.below is None or value < self.below)
        )

    def margin(self, value: Decimal) -> Decimal | None:
        """The distance to the nearest bound; negative outside."""
        gaps = [EXACT.subtract(value, low) for low in (self.at_least, self.above) if low is not None]
        gaps += [EXACT.subtract(high, value) for high in (self.at_most, self.below) if high is not None]
        return min(gaps, default=None)

    def show(self, value: Decimal | Fraction, places: int) -> Decimal:
        """Round a derived figure, but never across a bound: 100.04 must not show as a passing 100.0."""
        while self.holds(figure := rounded(value, places)) != self.holds(value) and places < 100:
            places += 1
        return figure

    def words(self, unit: str) -> Text:
        if self.at_least is not None and self.at_most is not None:
            low, high = plain(self.at_least), with_unit(self.at_most, unit)
            return Text(f"{low}～{high}", f"{low} to {high}")
        bounds = (("≥", self.at_least), (">", self.above), ("≤", self.at_most), ("<", self.below))
        parts = [f"{sign} {with_unit(bound, unit)}" for sign, bound in bounds if bound is not None]
        return COMMA.join(map(same, parts))
