"""The loads that a design names, each held against what a pile allows."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from forms.capacity.sizes import profile
from forms.capacity.working import Working
from forms.design import Design

REQUIRED = "required_kn"
_LOADS = (REQUIRED, "eccentric_kn", "seismic_kn", "seismic_eccentric_kn")


@dataclass(frozen=True, slots=True)
class LoadCase:
    """`key` is the design's field. `load_kn` has the pile's net weight in it, if the method takes that as a load."""

    key: str
    clause: str | None
    load_kn: Decimal
    times: Decimal
    limit_kn: Decimal

    @property
    def holds(self) -> bool:
        return self.load_kn <= self.limit_kn


def load_cases(design: Design, working: Working) -> tuple[LoadCase, ...]:
    if working.allowable_kn is None:
        return ()
    rules = {} if design.loading == "uplift" else profile(design).get("load_cases", {})
    weight = working.net_weight.kn if working.net_weight else 0
    cases = []
    for key in _LOADS:
        if (load := getattr(design, key)) is not None:
            rule = rules.get(key, {})
            times = Decimal(rule.get("times", 1))
            cases.append(LoadCase(key, rule.get("clause"), load + weight, times, times * working.allowable_kn))
    return tuple(cases)


def carries(cases: Sequence[LoadCase]) -> bool | None:
    """Any case can fail a pile. The others come on top of the required load, so none passes it without that one."""
    if not all(case.holds for case in cases):
        return False
    return True if any(case.key == REQUIRED for case in cases) else None
