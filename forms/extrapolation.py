"""The inverse slope: what a pile that did not fail might carry, or why its curve cannot tell.

The thresholds here are Pilebook's own.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from bilingual.text import Text
from forms.load_curve import ORIGIN, Step, softness
from forms.ultimate_load import load_at

FEWEST_STEPS = 3
# On a straight line, half the settlement comes at half the load. A curve has bent if it comes at this share or later.
BENT_FROM = Fraction(3, 5)
# The fit may be this many times the highest load,
FURTHEST = 2
# and this many times what the last two steps give alone.
OVER_LAST_STEPS = Fraction(6, 5)

CAUSES = {
    "failed": Text("桩已达到极限，以实测为准", "the pile reached its limit, so the measurement stands"),
    "plunging": Text("曲线已陡降，外推会高估承载力", "the pile is plunging, and a fit would overstate what it carries"),
    "few_steps": Text("有沉降的加载级不足三级", "fewer than three steps of load show any settlement"),
    "straight": Text(
        "曲线尚未明显下弯，看不出极限荷载", "the curve has hardly bent, so it does not show where the limit lies"
    ),
    "too_far": Text(
        "外推值将超过最大试验荷载的两倍，不可靠", "it would be over twice the highest load, too far to be trusted"
    ),
    "poor_fit": Text(
        "最后几级偏离拟合的双曲线，外推不可靠", "the last steps leave the fitted hyperbola, so it cannot be trusted"
    ),
}


@dataclass(frozen=True, slots=True)
class Withheld:
    """Why there is no extrapolation. `cause` is a key of CAUSES."""

    cause: str

    @property
    def reason(self) -> Text:
        return CAUSES[self.cause]


def _slope(steps: Sequence[Step]) -> Fraction:
    """b of s/Q = a + b·s, by least squares; 0 if the steps have one settlement."""
    points = [(Fraction(step.settlement_mm), softness(ORIGIN, step)) for step in steps]
    mean = sum((s for s, _ in points), Fraction()) / len(points)
    spread = sum(((s - mean) ** 2 for s, _ in points), Fraction())
    return sum(((s - mean) * ratio for s, ratio in points), Fraction()) / spread if spread else Fraction()


def extrapolate(branch: Sequence[Step]) -> Fraction | Withheld:
    """1/b in kN, for a pile that neither failed nor plunged."""
    settled = [step for step in branch if step.settlement_mm > 0]
    if len(settled) < FEWEST_STEPS:
        return Withheld("few_steps")
    highest, slope = Fraction(branch[-1].load_kn), _slope(settled)
    if load_at(branch, branch[-1].settlement_mm / 2) < BENT_FROM * highest:
        return Withheld("straight")
    if slope <= 0:
        return Withheld("poor_fit")
    if 1 / slope > FURTHEST * highest:
        return Withheld("too_far")
    # The early steps outnumber the late ones, and can carry the fit far past a curve that is turning down.
    if 1 / slope <= highest or _slope(settled[-2:]) > OVER_LAST_STEPS * slope:
        return Withheld("poor_fit")
    return 1 / slope
