"""Where in a file a fault or a notice is, and that in words."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from bilingual.text import COMMA, Text, same

_LABELS = {
    "sheet": Text("工作表 {it}", "sheet {it}"),
    "row": Text("行 {it}", "row {it}"),
    "column": Text("列 {it}", "column {it}"),
    "group": Text("数据组 {it}", "group {it}"),
    "line": Text("第 {it} 行", "line {it}"),
    "heading": Text("字段 {it}", "heading {it}"),
}
_KEYED = Text("{name}（{key}）", "{key}")
AT = same("{place}: {text}")


class Place(NamedTuple):
    """A table has sheets, rows and columns. An AGS4 file has groups, lines and headings."""

    sheet: str = ""
    row: int = 0
    column: str = ""
    group: str = ""
    line: int = 0
    heading: str = ""

    def words(self, file: str, name_of: Callable[[str], Text]) -> Text:
        """A column that the file lacks is known by its key. So may one that it has be, and the key is kept for that."""
        parts = self._asdict()
        if (name := name_of(self.column)).zh != self.column:
            parts["column"] = _KEYED.fill(name=name, key=self.column)
        return COMMA.join([same(file), *(_LABELS[label].fill(it=it) for label, it in parts.items() if it)])


class Remark(NamedTuple):
    """A fault or a notice. Each row may repeat one, so its place is put into words only when it is told."""

    place: Place
    text: Text


class RowNotice(Text):
    """A notice that is about one row."""

    __slots__ = ()


def rows_first(notices: Iterable[Text]) -> list[Text]:
    """What is odd in one row is news. How a whole column was read is the same each week."""
    return sorted(notices, key=lambda notice: not isinstance(notice, RowNotice))
