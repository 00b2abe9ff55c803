"""What a pile's own load test proves of its capacity. It outranks every formula."""

from dataclasses import dataclass
from decimal import Decimal

from bilingual.text import Text
from forms.capacity.methods import COMPRESSION, Estimate, Method, estimate
from forms.capacity.pile import Pile
from forms.capacity.working import Sheet, Working, figure

LOAD_TEST = Text("静载试验", "Static load test")


@dataclass(frozen=True, slots=True)
class Proof:
    """The load at which the pile `failed`, or else the highest that it held. A test made too soon is not `rested`."""

    load_kn: Decimal
    failed: bool
    rested: bool = True

    def work(self, pile: Pile) -> Working:
        """The pile bore its own weight during the test, so that is no further load."""
        sheet = Sheet()
        sheet.add("test", LOAD_TEST, {"Qu": self.load_kn})
        total = f"Ra = Qu ÷ K = {figure(self.load_kn, 1)} ÷ {pile.safety}"
        return sheet.close(self.load_kn, self.load_kn / pile.safety, total)

    def estimate(self, pile: Pile) -> Estimate:
        return estimate(pile, Method("load-test", LOAD_TEST, self.work, pile.design.loading or COMPRESSION))

    def decides(self, pile: Pile) -> bool:
        """A test that stopped with no failure gives only a lower bound, which settles nothing unless it is enough."""
        return self.failed or (self.rested and self.estimate(pile).enough is True)
