"""What the preview of a file of boreholes asks, and what it shows."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from bilingual.text import Text
from forms.design import Borehole
from inspect_api.imports.boreholes.columns import COLUMNS
from inspect_api.imports.tables.headings import IGNORE
from inspect_api.office.designs import namings
from inspect_api.office.designs.layers import LayerTable, table_with_offers
from inspect_api.office.frame.language import say
from inspect_api.office.frame.schema_forms import Input
from inspect_api.office.importing.import_questions import label_of_column
from inspect_api.piles.boreholes.editing import Preview
from inspect_api.piles.wording import WORDS

_MOST_SHOWN = 200
_MEANINGS = {key: WORDS[key] for key in (IGNORE, *COLUMNS)} | {"top_level_m": Text("孔口标高", "Ground level")}


@dataclass(frozen=True, slots=True)
class Shown:
    """The boreholes that are new or changed, or have soils to confirm."""

    boreholes: list[tuple[Borehole, LayerTable]]
    has_offers: bool
    cut_short: bool


def shown_of(preview: Preview) -> Shown:
    offers = namings.offered(preview.proposals)
    notable = [each for each in preview.found.boreholes if each.name in preview.due or each.name in offers]
    return Shown(
        boreholes=[(each, table_with_offers(each, offers.get(each.name, {}))) for each in notable[:_MOST_SHOWN]],
        has_offers=bool(offers),
        cut_short=len(notable) > _MOST_SHOWN or len(preview.proposals) > namings.MOST_OFFERED,
    )


def column_questions(unknown: Iterable[str], mapping: Mapping[str, str]) -> list[Input]:
    """One for each heading that is not known, or was given a meaning."""
    meanings = {key: say(words) for key, words in _MEANINGS.items()}
    return [
        Input(f"map {heading}", say(label_of_column(heading)), mapping.get(heading, ""), meanings)
        for heading in dict.fromkeys([*unknown, *mapping])
    ]
