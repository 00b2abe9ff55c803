"""What a printed document is made of: sheets of ruled tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from zoneinfo import ZoneInfo

from bilingual.text import Text
from inspect_api.people.projects.models import Project
from inspect_api.piles.wording import WORDS


@dataclass(frozen=True, slots=True)
class Picture:
    """SVG text or JPEG bytes, and its height on the page."""

    content: str | bytes
    mm: int


@dataclass(frozen=True, slots=True)
class Cell:
    """`above` is a small caption over the words."""

    words: str = ""
    across: int = 1
    down: int = 1
    shaded: bool = False
    alert: bool = False
    left: bool = False
    above: str = ""
    picture: Picture | None = None


Cells = Sequence[Cell | str]


@dataclass(frozen=True, slots=True)
class Table:
    """Cells fill the rows from the left. `head` repeats on each page; a `whole` table is never split.

    A `sticky` one stays on the page of what follows it.
    """

    widths: Sequence[float]
    cells: Cells
    head: Cells = ()
    title: str | None = None
    whole: bool = False
    sticky: bool = False


@dataclass(frozen=True, slots=True)
class Sheet:
    """One form. It starts a page, and takes as many as it needs."""

    title: str | None
    source: str
    tables: Sequence[Table]
    notes: Sequence[str] = ()
    landscape: bool = False


@dataclass(frozen=True, slots=True)
class Document:
    """`mark` is printed across every page."""

    title: str
    footer: str
    sheets: Sequence[Sheet]
    mark: str | None = None


@dataclass(frozen=True, slots=True)
class Pen:
    """Writes for one project, in one language."""

    project: Project
    lang: str = "zh"

    def t(self, zh: str, en: str) -> str:
        return zh if self.lang == "zh" else en

    def say(self, words: Text) -> str:
        return self.t(words.zh, words.en)

    def word(self, key: str | None) -> str:
        return self.say(WORDS[key]) if key in WORDS else key or ""

    def local(self, moment: str) -> datetime:
        return datetime.fromisoformat(moment).astimezone(ZoneInfo(self.project.time_zone))

    def when(self, moment: str) -> str:
        return self.local(moment).strftime("%Y-%m-%d %H:%M")

    def name(self, zh: str, en: str, across: int = 1, down: int = 1) -> Cell:
        return Cell(self.t(zh, en), across, down, shaded=True)

    def names(self, *pairs: tuple[str, str]) -> list[Cell]:
        return [self.name(*pair) for pair in pairs]

    def facts(self, per_row: int, *facts: tuple[str, str, Cell | str | None]) -> Table:
        """Names beside their values. An empty value prints empty."""
        cells: list[Cell | str] = [cell for zh, en, value in facts for cell in (self.name(zh, en), value or "")]
        return Table([1, 1.35] * per_row, [*cells, *[""] * (-len(cells) % (2 * per_row))])

    def heading(self, number: str, bridge: str | None = None) -> Table:
        project = self.project
        works = (project.name, self.name("桥名", "Bridge"), bridge) if bridge else (Cell(project.name, across=3),)
        cells: Cells = [
            *(self.name("工程名称", "Works"), *works),
            *(self.name("合同号", "Contract"), project.contract or ""),
            *(self.name("施工单位", "Contractor"), project.contractor or ""),
            *(self.name("监理单位", "Supervisor"), project.supervisor or ""),
            *(self.name("编号", "Number"), number),
        ]
        return Table([1, 1.35] * 3, cells)
