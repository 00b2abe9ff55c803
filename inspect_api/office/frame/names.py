"""What the office calls a file's columns and items."""

from bilingual.text import Text
from forms.points import item_rows, rows_of
from inspect_api.imports.piles.columns import BULB_COLUMNS
from inspect_api.piles.wording import WORDS


def item_name(key: str, standard: str | None = None) -> Text:
    """Standards name some items differently. With none given, the first one's name stands for all."""
    return Text(**rows_of(key, standard)[0]["label"])


def name_of(key: str) -> Text | None:
    if key in BULB_COLUMNS:
        kind, field = (WORDS[part] for part in BULB_COLUMNS[key])
        return Text(f"{kind.zh}：{field.zh}", f"{kind.en.capitalize()}: {field.en.lower()}")
    return item_name(key) if key in item_rows() else WORDS.get(key)
