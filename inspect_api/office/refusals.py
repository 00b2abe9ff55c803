"""A refused form, told by the labels of its fields and not by their keys."""

from collections.abc import Mapping

from bilingual.text import Text
from inspect_api.base.problems import Problem

_SHOWN = 10


def by_label(problem: Problem, labels: Mapping[str, str]) -> list[tuple[str, Text]]:
    """Each (label, message). The label is empty where the form has no such field."""
    fields = (problem.fields or {}) if problem.code == "invalid" else {}
    return [(labels.get(field, ""), message) for field, messages in fields.items() for message in messages][:_SHOWN]
