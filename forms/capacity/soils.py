"""Tells which soil a layer is, and finds its row in the standards' tables."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from bilingual.text import Text
from forms.capacity.working import Factor, Lack, Nothing, Tabled, figure
from forms.design import Layer
from forms.standard import Data, shared_table

_HAZARDS = {
    "liquefiable": Text("可液化", "liquefiable "),
    "collapsible": Text("湿陷性", "collapsible "),
    "expansive": Text("膨胀性", "expansive "),
}
_FILL, _NEW = re.compile(r"填|垃圾|fill|madeground|refuse"), re.compile(r"新|垃圾|new|recent|refuse")


def _squashed(name: str) -> str:
    return re.sub(r"[\s_-]", "", unicodedata.normalize("NFKC", name).casefold().replace("粘", "黏"))


@cache
def _index(group: str) -> dict[str, str]:
    known = shared_table("soils.v1")[group].items()
    return {_squashed(name): key for key, row in known for name in (key, row["zh"], row["en"], *row.get("also", ()))}


def recognise(group: str, name: str | None) -> str | None:
    """The key of a soil or a state; `group` is soils or states."""
    return _index(group).get(_squashed(name or ""))


def words(group: str, name: str) -> Text:
    """A name that is not known stays as it was typed."""
    row = shared_table("soils.v1")[group].get(recognise(group, name), {"zh": name, "en": name})
    return Text(row["zh"], row["en"])


@dataclass(frozen=True, slots=True)
class Stratum:
    """A layer where one pile meets it. Depths are from that pile's top."""

    top: Decimal
    bottom: Decimal
    layer: Layer

    @property
    def soil(self) -> str | None:
        return recognise("soils", self.layer.name)

    @property
    def state(self) -> str | None:
        return recognise("states", self.layer.state)

    @property
    def family(self) -> str | None:
        return str(shared_table("soils.v1")["soils"][self.soil]["family"]) if self.soil else None

    @property
    def soft(self) -> bool:
        listed = shared_table("soils.v1")["soft"]
        return self.soil in listed["soils"] or self.state in listed["states"] or self.layer.hazard == "liquefiable"

    @property
    def column(self) -> int:
        """Of JT/T 855 Table 1, from the worst; 0 for a soil that it does not list."""
        row = self.row(shared_table("jtt855-soil.v1")["fitness"])
        # Whatever else an unknown soil is, it is no better than the table's own loose or flowing one.
        unknown = {"loose": 1, "flowing": 2}.get(self.state or "", 0) if self.soil is None else 0
        column = int(row["column"]) if row else unknown
        return min(2, column or 2) if self.layer.hazard else column

    @property
    def idle(self) -> Nothing | None:
        """Why it holds up no part of a pile, even if it is given a resistance."""
        if self.layer.hazard == "liquefiable":
            return Nothing(Text("可液化土", "the soil is liquefiable"))
        name = _squashed(self.layer.name or "")
        if _FILL.search(name) and (self.layer.recent or _NEW.search(name)):
            return Nothing(Text("新近填土或垃圾填土", "it is new fill or refuse"))
        return None

    @property
    def name_and_hazard(self) -> Text:
        return Text("", "").join((_HAZARDS[self.layer.hazard], self.name)) if self.layer.hazard else self.name

    @property
    def name(self) -> Text:
        """In Chinese the typed words are kept: 粉质黏土 says more than its class."""
        name, state = self.layer.name or "", self.layer.state or ""
        known = [words(group, typed) for group, typed in (("states", state), ("soils", name)) if typed]
        zh = state + name if not (state + name).isascii() else "".join(each.zh for each in known)
        return Text(zh or "土层", " ".join(each.en for each in known) or "layer")

    @property
    def label(self) -> Text:
        return span(self.name, self.top, self.bottom)

    def row(self, of: Data, step_down: bool = False) -> Data | None:
        state, blows = self.state, self.layer.blows
        if step_down and self.layer.recent and state:
            state = shared_table("soils.v1")["states"][state].get("weaker", state)
        for row in of["rows"]:
            hard_enough = ("blows_from" not in row or (blows is not None and blows >= row["blows_from"])) and (
                "blows_above" not in row or (blows is not None and blows > row["blows_above"])
            )
            if self.soil in row["soils"] and state in row.get("states", (state,)) and hard_enough:
                return dict(row)
        return None

    def side(self, of: Data, step_down: bool = False) -> Factor:
        """The layer's own ultimate side resistance, else the table's."""
        if self.idle:
            return self.idle
        if self.layer.side_kpa is not None:
            return self.layer.side_kpa
        row = self.row(of, step_down)
        return Tabled(Decimal(row["kpa"][0]), of["source"]) if row else Lack("side_kpa", self.label)

    def end(self, of: Data, buried_m: Decimal, step_down: bool = False) -> Decimal | Tabled | Lack:
        """The layer's own ultimate end resistance, else the table's at this depth. Nothing is extrapolated."""
        if self.layer.end_kpa is not None:
            return self.layer.end_kpa
        reached = sum(buried_m >= m for m in of.get("from_m", ())) + sum(buried_m > m for m in of.get("above_m", ()))
        if (row := self.row(of, step_down)) and reached and buried_m <= of.get("to_m", buried_m):
            return Tabled(Decimal(row["kpa"][reached - 1]), of["source"])
        return Lack("end_kpa", self.label)


def span(name: Text, top: Decimal, bottom: Decimal) -> Text:
    return Text("{name} {top}～{bottom} m", "{name}, {top}–{bottom} m").fill(
        name=name, top=figure(top), bottom=figure(bottom)
    )
