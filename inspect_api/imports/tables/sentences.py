"""What more than one reader says of a file."""

from functools import cache, partial

from marshmallow import fields

from bilingual.text import Text
from bilingual.validation import NoChoice
from inspect_api.base import limits
from inspect_api.imports.tables.vocabulary import choice_name

EMPTY = Text("不能为空。", "It must not be empty.")
SEVERAL_NUMBERS = Text("{cell!r} 不止一个数。", "{cell!r} is more than one number.")
WRONG_UNIT = Text("单位是 {unit}，不能换算为 {own}。", "It is in {unit}, which does not convert to {own}.")
FILLED_DOWN = Text("空白单元格按与上一行相同处理。", "Its empty cells were taken to repeat the one above.")
LONG_CELL = Text("有单元格超过 {most} 个字符的限制。", "A cell is over the limit of {most} characters.")
LARGE_FILE = Text("超过限制：{most} MiB。", "It is over the limit of {most} MiB.").fill(
    most=limits.TABLE_BYTES // limits.MIB
)
MANY_COLUMNS = Text("超过 {most} 列的限制。", "It is over the limit of {most} columns.").fill(most=limits.COLUMNS)


@cache
def read_in(unit: str) -> Text:
    return Text("未注明单位，已按 {unit} 读取。", "It gives no unit, and was read in {unit}.").fill(unit=unit)


def for_a_cell(fault: Text, key: str, field: fields.Field[object] | None) -> Text:
    """A schema lists the keys that JSON takes. In Chinese, these are the words that a cell takes."""
    if isinstance(field, fields.Boolean):
        return Text("须为“是”或“否”。", fault.en)
    if isinstance(fault, NoChoice):
        return fault.in_words(partial(choice_name, key))
    return fault
