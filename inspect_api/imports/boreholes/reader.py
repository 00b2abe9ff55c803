"""A file → boreholes. AGS4 is known by its content, and anything else is a table of layers."""

from collections.abc import Mapping
from dataclasses import dataclass

from bilingual.text import Text
from forms.design import Borehole
from inspect_api.imports.boreholes.abreast import Unlabelled
from inspect_api.imports.boreholes.ags import is_ags
from inspect_api.imports.boreholes.from_ags import read_ags
from inspect_api.imports.boreholes.from_table import read_layers
from inspect_api.imports.boreholes.strata import borehole_of
from inspect_api.imports.tables.numbers import Unreadable
from inspect_api.imports.tables.table import Table


@dataclass(frozen=True, slots=True)
class Logs:
    """`columns` holds, for each borehole, the keys that the file has a column for."""

    boreholes: list[Borehole]
    notices: list[Text]
    unknown: list[str]
    columns: dict[str, set[str]]


def read_boreholes(name: str, data: bytes, mapping: Mapping[str, str] | None = None) -> Logs:
    """Raises with every fault."""
    table, found = Table(name), []
    try:
        if is_ags(data):
            found = list(read_ags(table, data))
        else:
            table, logs = read_layers(name, data, mapping or {})
            table.refuse_if_faulty()
            found = [(borehole, log) for log in logs if (borehole := borehole_of(table, log))]
    except Unreadable as error:
        table.unknown = error.columns if isinstance(error, Unlabelled) else []
        table.fault(error.text)
    table.refuse_if_faulty()
    columns = {borehole.name: log.columns for borehole, log in found}
    return Logs([borehole for borehole, _ in found], table.notices, table.unknown, columns)
