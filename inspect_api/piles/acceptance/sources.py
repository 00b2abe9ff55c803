"""Where in a file an imported reading came from, in words."""

from collections.abc import Iterable
from dataclasses import dataclass

from bilingual.text import COMMA, Text, same
from sync.records import Entry


@dataclass(frozen=True, slots=True)
class Source:
    """`column` is its heading. `worked` says how the cell became the value, if it was not taken as it stood."""

    file: str
    sheet: str | None
    row: int
    column: str
    worked: Text | None

    @property
    def table_name(self) -> Text:
        in_workbook = Text("{file} 工作表“{sheet}”", "{file}, sheet “{sheet}”")
        return in_workbook.fill(file=self.file, sheet=self.sheet) if self.sheet else same(self.file)

    @property
    def row_name(self) -> Text:
        return Text("第{row}行", "row {row}").fill(row=self.row)

    @property
    def in_brief(self) -> Text:
        return self._with_working(Text("{file} {row}", "{file}, {row}").fill(file=self.file, row=self.row_name))

    @property
    def in_full(self) -> Text:
        cell = Text("{table} {row}“{column}”列", "{table}, {row}, column “{column}”")
        return self._with_working(cell.fill(table=self.table_name, row=self.row_name, column=self.column))

    def _with_working(self, place: Text) -> Text:
        if self.worked is None:
            return place
        return COMMA.join([place, Text("算式：{how}", "worked out as {how}").fill(how=self.worked)])


def source_of(entry: Entry) -> Source | None:
    """Version 0.1.0 kept any field that an instrument sent, so one of this name may have another shape."""
    match entry.get("imported_from"):
        case {"file": str(file), "row": int(row), "column": str(column), **rest}:
            sheet = str(rest["sheet"]) if rest.get("sheet") else None
            return Source(file, sheet, row, column, _worked(rest.get("worked")))
    return None


def brief_sources(entries: Iterable[Entry]) -> list[Text]:
    """Each once: a group's three cubes are mostly from one row."""
    return list(dict.fromkeys(source.in_brief for source in map(source_of, entries) if source))


def _worked(words: object) -> Text | None:
    match words:
        case {"zh": str(zh), "en": str(en)}:
            return Text(zh, en)
    return None
