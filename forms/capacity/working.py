"""An estimate's working: each part is a product of named factors, so that it can be checked by hand."""

from dataclasses import dataclass, field
from decimal import Decimal
from math import prod

from bilingual.text import Text
from forms.quantities import plain, rounded, trimmed


@dataclass(frozen=True, slots=True)
class Lack:
    """An input that is not given. `field` is its key in a design, a bulb or a layer, and `of` says which one."""

    field: str
    of: Text | None = None


@dataclass(frozen=True, slots=True)
class Tabled:
    value: Decimal
    source: str


@dataclass(frozen=True, slots=True)
class Nothing:
    """A resistance that may not be counted. Its part is nil, whatever else that lacks."""

    why: Text


Factor = Decimal | Tabled | Nothing | Lack


def amount(factor: Factor) -> Decimal:
    if isinstance(factor, Lack | Nothing):
        return Decimal(0)
    return factor.value if isinstance(factor, Tabled) else factor


def figure(value: Decimal, places: int = 3) -> str:
    return plain(trimmed(rounded(value, places)))


def given(value: Decimal | int | None, name: str, of: Text | None = None) -> Decimal | Lack:
    return Lack(name, of) if value is None else Decimal(value)


@dataclass(frozen=True, slots=True)
class Part:
    """`sources` are the tables that stood in for the design's values. `top` is where a length of shaft begins."""

    kind: str
    label: Text
    kn: Decimal
    working: str
    sources: tuple[str, ...]
    number: int | None = None
    top: Decimal | None = None
    note: Text | None = None


@dataclass(frozen=True, slots=True)
class Working:
    """One method's result. With `needs` it has no figures, and `parts` holds those that could be worked."""

    parts: tuple[Part, ...]
    needs: tuple[Lack, ...]
    ultimate_kn: Decimal | None = None
    allowable_kn: Decimal | None = None
    total: str = ""
    net_weight: Part | None = None  # a load, which the allowable load must carry beside the design's


@dataclass(slots=True)
class Sheet:
    """Collects a method's parts, and every input that it lacks rather than only the first."""

    parts: list[Part] = field(default_factory=list)
    needs: list[Lack] = field(default_factory=list)

    def take(self, factor: Factor) -> Decimal:
        """A lack is noted and counts as nothing: a sheet with one gives no result."""
        if isinstance(factor, Lack):
            self.needs.append(factor)
        return amount(factor)

    def add(
        self, kind: str, label: Text, factors: dict[str, Factor], number: int | None = None, top: Decimal | None = None
    ) -> None:
        if nothing := next((factor for factor in factors.values() if isinstance(factor, Nothing)), None):
            note = Text("不计：{why}", "carries nothing: {why}").fill(why=nothing.why)
            self.parts.append(Part(kind, label, Decimal(0), "0", (), number, top, note))
            return
        values = [self.take(factor) for factor in factors.values()]
        if not any(isinstance(factor, Lack) for factor in factors.values()):
            working = f"{'·'.join(factors)} = {' × '.join(map(figure, values))}"
            sources = tuple(factor.source for factor in factors.values() if isinstance(factor, Tabled))
            self.parts.append(Part(kind, label, Decimal(prod(values)), working, sources, number, top))

    def sum(self, *kinds: str) -> Decimal:
        return sum((part.kn for part in self.parts if not kinds or part.kind in kinds), Decimal(0))

    def close(self, ultimate: Decimal | None, allowable: Decimal, total: str) -> Working:
        if self.needs:
            return Working(tuple(self.parts), tuple(dict.fromkeys(self.needs)))
        return Working(tuple(self.parts), (), ultimate, allowable, f"{total} = {figure(allowable, 0)} kN")

    def as_ultimate(self, safety: Decimal) -> Working:
        return self.close(self.sum(), self.sum() / safety, f"Ra = Σ ÷ K = {figure(self.sum(), 0)} ÷ {safety}")

    def as_allowable(self, safety: Decimal | None) -> Working:
        return self.close(self.sum() * safety if safety else None, self.sum(), "Ra = Σ")
