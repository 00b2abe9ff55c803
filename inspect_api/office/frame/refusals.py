"""A refused form keeps what was typed, and its faults are told by the labels of its fields, not by their keys."""

from dataclasses import dataclass, field

from flask import request

from bilingual.text import Text
from bilingual.validation import NoChoice
from inspect_api.base.problems import Problem
from inspect_api.piles.wording import word_for

_SHOWN = 10
_IN_ROW = Text("第 {row} 行 ", "Row {row}, ")


@dataclass(frozen=True, slots=True)
class Refusal:
    """`problem` is None when nothing was refused. A page tells its forms apart by their `action`."""

    problem: Problem | None
    lang: str
    labels: dict[str, str] = field(default_factory=dict)

    @property
    def of_a_form(self) -> bool:
        return request.method == "POST"

    def _is_of(self, action: str | None) -> bool:
        return self.problem is not None and request.form.get("action") == action

    def held(self, name: str, value: object, action: str | None) -> str:
        """What a control shows: what was typed in it if its form was refused, or else `value`."""
        if self._is_of(action) and self.of_a_form:
            return request.form.get(name, "")
        return "" if value is None else str(value)

    def note_label(self, name: str, label: str, action: str | None) -> str:
        """Each control does so as it is laid out. It shows nothing."""
        if self._is_of(action):
            self.labels[name] = self._row_of(name) + label.removesuffix(" *")
        return ""

    def _row_of(self, name: str) -> str:
        """A field in a table is named as in `bulbs.0.depth_m`."""
        _, _, rest = name.partition(".")
        row = rest.partition(".")[0]
        return _IN_ROW.fill(row=int(row) + 1).say(self.lang) if row.isdecimal() else ""

    def faults(self) -> list[tuple[str, Text]]:
        """Each (label, fault). The label is empty where the form has no such field."""
        if self.problem is None or self.problem.code != "invalid":
            return []
        fields = self.problem.fields or {}
        found = [(self.labels.get(name, ""), fault) for name, faults in fields.items() for fault in faults][:_SHOWN]
        return [(label, fault.in_words(word_for) if isinstance(fault, NoChoice) else fault) for label, fault in found]
