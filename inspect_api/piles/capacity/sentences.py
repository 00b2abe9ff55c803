"""The words and figures that every estimate uses."""

from decimal import Decimal

from bilingual.text import Text
from forms.capacity.loads import REQUIRED
from forms.capacity.working import figure
from inspect_api.piles.wording import WORDS

ESTIMATE = Text(
    "公式结果均为估算，不改变评定结果，也不能代替静载试验。",
    "The formulas give estimates. They change no verdict, and are no substitute for a load test.",
)


def kn(value: Decimal | None) -> str:
    return "—" if value is None else figure(value, 0)


def load_name(key: str) -> Text:
    return Text("要求值", "Required") if key == REQUIRED else WORDS[key]
