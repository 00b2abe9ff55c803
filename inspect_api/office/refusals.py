"""A refused form, told by the labels of its fields and not by their keys."""

import re
from collections.abc import Iterator, Mapping

from inspect_api.problems import Problem

_SHOWN = 10
_NAMED = re.compile(r"(?:^|(?<=\.) )([a-z_0-9.]+): ")


def field_faults(problem: Problem) -> Iterator[tuple[str, str]]:
    """Each (field, message). The log refuses a record in one line, which names the fields itself."""
    for field, messages in (problem.fields or {}).items() if problem.code == "invalid" else ():
        for message in messages:
            unnamed, *named = _NAMED.split(message) if field == "form" else [message]
            yield from [(field, unnamed)] * bool(unnamed)
            yield from zip(named[::2], named[1::2], strict=True)


def by_label(problem: Problem, labels: Mapping[str, str]) -> list[tuple[str, str]]:
    """Each (label, message). The label is empty where the form has no such field."""
    return [(labels.get(field, ""), message) for field, message in field_faults(problem)][:_SHOWN]
