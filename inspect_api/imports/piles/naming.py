"""Which pile each row is about, however the file spells it."""

import re
from itertools import islice

from marshmallow import ValidationError

from bilingual.message import text_of
from bilingual.text import SENTENCES, Text
from forms.design_schema import Name
from forms.names import Ambiguous, PileName, Roster, loosely
from inspect_api.imports.piles.setting import Setting
from inspect_api.imports.piles.sides import LEDGER, READINGS
from inspect_api.imports.tables import cells
from inspect_api.imports.tables.headings import names_a_structure
from inspect_api.imports.tables.numbers import is_blank
from inspect_api.imports.tables.sentences import EMPTY
from inspect_api.imports.tables.table import Block, Column, Question, Row, Table

# Two defaults that are no column's value. `bridge` may be EACH_SHEET, for each sheet's own name.
# UNNAMED_BRIDGE is the bridge, as files call it, of the project's piles that name none; or NO_BRIDGE.
EACH_SHEET, UNNAMED_BRIDGE, NO_BRIDGE = "sheet", "unnamed_bridge", "none"

_NAME, _MOST_ALIKE = Name(), 50
_BRIDGE = re.compile(r"(.*?(?:桥|匝道|互通|立交)|.*\b(?:bridge|viaduct)\b.*?)(?:桩基)?(?:施工)?(?:台账|台帐)?", re.I)

Named = list[tuple[Row, PileName]]

_SHEET_IS_BRIDGE = Text("以工作表名作为桥名。", "The sheet's name was taken for the bridge.")
_SHEET_IS_STRUCTURE = Text("以工作表名作为墩台号。", "The sheet's name was taken for the structure.")
_PUT_BEFORE = Text("已加在墩台号之前。", "It was put before each structure's name.")
_PILES_LACK_BRIDGE = Text(
    "项目中已有同名但未写桥名的桩。请指明它们属于哪座桥，或都不是。",
    "The project has piles of these names with no bridge. Say which bridge they are on, or none.",
)
_SHEET_LACKS_BRIDGE = Text(
    "表中没有桥名，而项目中某座桥已有同名的桩。请指明这张表是哪座桥的。",
    "The sheet names no bridge, and the project has piles of these names on one. Say which it is about.",
)
_TAKEN_FOR_UNNAMED = Text(
    "项目中未写桥名的桩，已视为 {bridge!r} 的桩。",
    "{bridge!r} was taken for the bridge of the project's piles that name none.",
)
_RESPELLED = Text("{name!r} 已按桩基表中的 {stored!r} 读取。", "{name!r} was read as the schedule's {stored!r}.")
_ON_SEVERAL_BRIDGES = Text("多座桥都有桩 {name}，请注明桥名。", "Several bridges have a pile {name}. Name the bridge.")
_IN_SEVERAL_STRUCTURES = Text(
    "多个墩台都有桩 {code}，请注明墩台号。", "Several structures have a pile {code}. Name the structure."
)
_NOT_THERE = Text("桩基表的 {where} 中没有 {code}。", "The schedule has no pile {code} in {where}.")
_NO_SUCH_PILE = Text("桩基表中没有 {name}。", "The schedule has no such pile as {name}.")


class Namer:
    def __init__(self, table: Table, setting: Setting) -> None:
        self.table, self.setting = table, setting
        self.defaults = {**setting.remembered, **setting.defaults}
        self.roster = setting.roster or Roster(setting.piles)
        self.codes = {name.code for name in setting.piles}
        self.bridges = {name.bridge and loosely(name.bridge) for name in setting.piles}
        self._by_part: dict[PileName, dict[PileName, None]] = {}
        for name in setting.piles:
            self._index(name)

    def _index(self, name: PileName) -> None:
        bridge, structure, code = name.loosely()
        for part in {PileName(on, under, code) for on in (bridge, None) for under in (structure, "")}:
            self._by_part.setdefault(part, {})[name] = None

    def as_written(self, block: Block) -> Named:
        """Each row that names a pile. Its structure is empty if the sheet gives none."""
        table, get = self.table, block.column
        for key in ("bridge", "carriageway"):
            cells.fill_down(table, block, get(key))
        bridge, structure = self._sheets_bridge(block), self._sheets_structure(block)
        named = []
        for row in block.rows:
            before = len(table.faults)
            own_bridge = self._text(block, row, get("bridge"))
            own_structure = self._text(block, row, get("structure")) or structure
            code = self._code(block, row, own_structure)
            if len(table.faults) == before:
                named.append((row, PileName(own_bridge or bridge, own_structure, code)))
        return self._with_carriageways(block, named)

    def _sheets_bridge(self, block: Block) -> str | None:
        if block.column("bridge"):
            return None
        given, sheet = self.defaults.get("bridge"), block.sheet.name.strip()
        if given not in (None, EACH_SHEET):
            return None if given == NO_BRIDGE else self._checked(given, block, block.top, "bridge")
        found = _BRIDGE.fullmatch(sheet)
        several = len({each.sheet.name for each in self.table.blocks if _BRIDGE.fullmatch(each.sheet.name)}) > 1
        if sheet and (given or (found and (block.kind == LEDGER or several))):
            self.table.notice(_SHEET_IS_BRIDGE, block)
            return self._checked(found[1] if found else sheet, block, block.top, "bridge")
        return None

    def _sheets_structure(self, block: Block) -> str:
        if block.column("structure"):
            return ""
        if given := self.defaults.get("structure"):
            return self._checked(given, block, block.top, "structure")
        if names_a_structure(block.sheet.name):
            self.table.notice(_SHEET_IS_STRUCTURE, block)
            return self._checked(block.sheet.name, block, block.top, "structure")
        return ""

    def _checked(self, name: str, block: Block, row: int, column: Column | str | None) -> str:
        try:
            return str(_NAME.deserialize(cells.spelled(name)))
        except ValidationError as error:
            self.table.fault(SENTENCES.join(map(text_of, error.messages)), block, row, column)
            return ""

    def _text(self, block: Block, row: Row, column: Column | None) -> str:
        return "" if is_blank(row[column]) else self._checked(row[column], block, row.number, column)

    def _code(self, block: Block, row: Row, structure: str) -> str:
        column = block.column("code")
        if column is None or is_blank(row[column]):
            self.table.fault(EMPTY, block, row.number, column)
            return ""
        # A stored code is one, however much it looks like a date.
        if row[column] in self.codes:
            return str(row[column])
        code = cells.pile_code(self.table, block, row, column, structure)
        return self._checked(code, block, row.number, column) if code else ""

    def _with_carriageways(self, block: Block, named: Named) -> Named:
        """左幅 and 右幅 each have a pier 5, with the same numbers on its piles."""
        if (column := block.column("carriageway")) is None:
            return named
        sides: dict[PileName, set[str]] = {}
        for row, name in named:
            sides.setdefault(name, set()).add(row[column])
        clash = any(len(found) > 1 for found in sides.values())
        joined = []
        for row, name in named:
            side = self._text(block, row, column)
            whole = name._replace(structure=side + name.structure)
            wanted = clash or (block.kind == LEDGER and not self._is_known(name)) or self._is_known(whole)
            if side and name.structure and side not in name.structure and wanted:
                self.table.notice(_PUT_BEFORE, block, column=column)
                name = whole
            joined.append((row, name))
        return joined

    def _is_known(self, name: PileName) -> bool:
        return bool(self.roster.alike(name) or self.roster.alike(name._replace(bridge=None)))

    def settle_bridges(self, block: Block, named: Named) -> Named:
        """A pile's id rests on its bridge, so a file that names one only now must not make each pile again."""
        unnamed = self.defaults.get(UNNAMED_BRIDGE)
        claims = dict.fromkeys(name.bridge for _, name in named if name.bridge and self._may_be_unnamed(name))
        if claims and (unnamed is None or (UNNAMED_BRIDGE not in self.setting.defaults and unnamed == NO_BRIDGE)):
            if len(claims) == 1 and block.kind != LEDGER and self.bridges == {None}:
                unnamed = next(iter(claims))
            else:
                self.table.ask(Question("default", UNNAMED_BRIDGE, (*claims, NO_BRIDGE)), _PILES_LACK_BRIDGE, block)
        if block.kind != READINGS and "bridge" not in self.defaults and (on := self._bridges_with(block, named)):
            self.table.ask(Question("default", "bridge", (*on, NO_BRIDGE)), _SHEET_LACKS_BRIDGE, block)
        alias = loosely(unnamed) if unnamed and unnamed != NO_BRIDGE else None
        if not any(name.bridge and loosely(name.bridge) == alias for _, name in named):
            return named
        self.table.notice(_TAKEN_FOR_UNNAMED.fill(bridge=unnamed))
        return [(row, n._replace(bridge=None) if loosely(n.bridge or "") == alias else n) for row, n in named]

    def _may_be_unnamed(self, name: PileName) -> bool:
        return loosely(name.bridge or "") not in self.bridges and bool(self.roster.alike(name._replace(bridge=None)))

    def _bridges_with(self, block: Block, named: Named) -> list[str]:
        if block.column("bridge") or self.bridges <= {None}:
            return []
        unknown = (name for _, name in named if not name.bridge and not self.roster.alike(name))
        return list(dict.fromkeys(each.bridge for name in unknown for each in self._like(name) if each.bridge))

    def _like(self, name: PileName) -> list[PileName]:
        """The piles that fit as much of a name as is given."""
        return list(islice(self._by_part.get(name.loosely(), ()), _MOST_ALIKE))

    def enrolled(self, block: Block, named: Named) -> Named:
        """For rows that give designs: a name that fits no pile is a new pile."""
        found = []
        for row, name in named:
            if not name.structure and len(like := self._like(name)) == 1 and block.kind == LEDGER:
                name = like[0]
            if not name.structure and block.column("structure"):
                self.table.fault(EMPTY, block, row.number, block.column("structure"))
            elif not name.structure:
                self.table.ask(Question("default", "structure"), cells.LACKING, block)
            elif stored := self._stored(block, row, name, enrol=True):
                found.append((row, stored))
        return found

    def found(self, block: Block, named: Named) -> Named:
        """For rows of readings alone, which may leave out the bridge or the structure if only one pile fits."""
        found = []
        for row, name in named:
            known = self.roster.alike(self._with_its_pier(name))
            like = [] if known else self._like(name)
            why = _why_not_one(name, like) if like or not (known or self._may_wait(name)) else None
            if why:
                self.table.fault(why, block, row.number, block.column("code"))
            elif stored := like[0] if like else self._stored(block, row, name, enrol=False):
                found.append((row, stored))
        return found

    def _with_its_pier(self, name: PileName) -> PileName:
        """Under the heading 墩台号, 3# is 3#墩 or 3#台, and the other way round, if just one of them has the pile."""
        if not name.structure or self.roster.alike(name):
            return name
        bare = name.structure.rstrip("墩台")
        spellings = [bare] if bare != name.structure else [bare + "墩", bare + "台"]
        others = (name._replace(structure=each) for each in spellings)
        fits = [other for other in others if any(each in self.setting.piles for each in self.roster.alike(other))]
        return fits[0] if len(fits) == 1 else name

    def _may_wait(self, name: PileName) -> bool:
        return self.setting.may_wait and bool(name.structure)

    def _stored(self, block: Block, row: Row, name: PileName, enrol: bool) -> PileName | None:
        # Stored twins may differ only in the width of their letters, which reading a cell evens out.
        typed = name._replace(structure=row[block.column("structure")], code=row[block.column("code")])
        name = typed if typed in self.setting.piles else name
        meant = self._with_its_pier(name)
        try:
            stored = self.roster.enrol(meant) if enrol else self.roster.find(meant) or name
        except Ambiguous as error:
            self.table.fault(error.text, block, row.number, block.column("code"))
            return None
        if enrol:
            self._index(stored)
        if stored != name:
            self.table.notice(_RESPELLED.fill(name=str(name), stored=str(stored)), block, row.number)
        return stored


def _why_not_one(name: PileName, piles: list[PileName]) -> Text | None:
    if len({pile.bridge for pile in piles}) > 1:
        return _ON_SEVERAL_BRIDGES.fill(name=name)
    if len(piles) > 1:
        return _IN_SEVERAL_STRUCTURES.fill(code=name.code)
    if piles:
        return None
    where = " ".join(filter(None, (name.bridge, name.structure)))
    return _NOT_THERE.fill(code=name.code, where=where) if where else _NO_SUCH_PILE.fill(name=name)
