"""Excel's own format."""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from html import unescape
from itertools import product

from inspect_api.imports.tables.workbook.arithmetic import place_of
from inspect_api.imports.tables.workbook.grid import (
    Book,
    Formula,
    Grid,
    Place,
    Room,
    Saver,
    error_text,
    is_percent,
    percent,
)
from inspect_api.imports.tables.workbook.zipped import attributes, with_values

_CELL = re.compile(r"<(\w+:|)c(\s[^<>]*[^/<>]|)>(.{0,9000}?)</\1c>", re.DOTALL)
_HAS_FORMULA = re.compile(r"<(?:\w+:)?f[\s/>]")
# A row or a cell; then, if it has a formula, that one's attributes, its text and its result.
_WALK = re.compile(
    r"<(?:\w+:)?(row|c)(?=[\s/>])([^<>]*)>"
    r"(?:\s*<(?:\w+:)?f(?=[\s/>])([^<>]*)>([^<]*)(?:</[^<>]*f>\s*)?"
    r"(?:<(?:\w+:)?(?:v|is>\s*<(?:\w+:)?t)\b[^<>]*>([^<]*))?)?"
)
_ADDRESS = re.compile(r"""\sr=["']([A-Z]*[0-9]+)""")


def read(parts: zipfile.ZipFile, room: Room) -> Book:
    names = {name.lower(): name for name in parts.namelist()}
    if "xl/workbook.bin" in names:
        raise ValueError("An .xlsb does not tell which of its cells are percentages.")

    def text(name: str) -> str:
        return parts.read(names[name]).decode() if name in names else ""

    about, percents = text("xl/workbook.xml"), _percent_styles(text("xl/styles.xml"))
    sheets = _sheets(about, text("xl/_rels/workbook.xml.rels"))

    def as_shown() -> Iterator[tuple[str, bytes]]:
        for name in parts.namelist():
            part = parts.read(name)
            if grid := sheets.get(name.lower()):
                # A glance refuses a vast sheet long before it could be parsed.
                last = max(part.rfind(b"</v>"), part.rfind(b"</is>"), 0)
                room.check(part.count(b"</v>"), part.count(b"<row ", 0, last))
                grid.formulas = _formulas(sheet := part.decode(), room)
                part = _as_shown(sheet, percents).encode()
            yield name, part

    grids = with_values(as_shown(), {grid.name: grid for grid in sheets.values()}, room)
    return Book(grids, _saver(about, text("docprops/app.xml")))


def _tags(name: str, part: str) -> list[dict[str, str]]:
    return [attributes(tag) for tag in re.findall(rf"""<(?:\w+:)?{name}\s((?:[^<>"]|"[^<"]*")*)>""", part)]


def _sheets(about: str, links: str) -> dict[str, Grid]:
    """By the name of the part that holds each."""
    targets = {link["Id"]: link["Target"] for link in _tags("Relationship", links)}
    return {
        posixpath.normpath(posixpath.join("/xl", targets[tag["id"]].removeprefix("xl/")))[1:].lower(): Grid(tag["name"])
        for tag in _tags("sheet", about)
        if tag.get("id") in targets
    }


def _saver(about: str, properties: str) -> Saver:
    told = {key: value for tag in _tags("(?:calcPr|fileVersion)", about) for key, value in tag.items()}
    asks = told.get("fullCalcOnLoad") in ("1", "true") or told.get("calcOnSave") in ("0", "false")
    if asks and "<Application>WPS" not in properties:
        return Saver.PROGRAM
    return {"xl": Saver.EXCEL, "Calc": Saver.LIBREOFFICE}.get(told.get("appName", ""), Saver.UNKNOWN)


def _percent_styles(styles: str) -> set[str]:
    custom = {tag["numFmtId"] for tag in _tags("numFmt", styles) if is_percent(tag.get("formatCode", ""))}
    cells = re.findall(r"<(?:\w+:)?xf\b[^>]*>", styles.partition("cellXfs")[2].partition("cellXfs")[0])
    return {str(n) for n, tag in enumerate(cells) if attributes(tag).get("numFmtId") in {"9", "10", *custom}}


def _as_shown(sheet: str, percents: set[str]) -> str:
    """calamine hides formats, and reads #REF! as empty. So percentages and errors become text first."""

    def as_text(cell: re.Match[str]) -> str:
        x, tag, inner = cell.groups()
        failed = ' t="e"' in tag
        if not failed and not ((style := re.search(r' s="(\d+)"', tag)) and style[1] in percents):
            return cell[0]
        value = re.search(r"<(?:\w+:)?v\b[^<>]*>([^<]+)</", inner)
        if failed:
            text = error_text(value[1] if value else "")
        elif value and not re.search(r' t="(?!n")', tag):
            text = percent(float(value[1]))
        else:
            return cell[0]
        place = re.sub(r' [st]="\w+"', "", tag)
        return f'<{x}c{place} t="str"><{x}v>{text}</{x}v></{x}c>'

    return _CELL.sub(as_text, sheet) if percents or ' t="e"' in sheet else sheet


def _saved(tag: str, result: str | None) -> float | str | None:
    is_number = 't="' not in tag or 't="n"' in tag
    if result is None or (is_number and not result.strip()):
        return None
    return float(result) if is_number or (result == "0" and 't="str"' in tag) else unescape(result)


def _formulas(sheet: str, room: Room) -> dict[Place, Formula]:
    found: dict[Place, Formula] = {}
    shared: dict[str, Formula] = {}
    row, last, since = -1, "", 0  # a cell may leave out its address, and then follows the last that gave one
    for match in _WALK.finditer(sheet) if _HAS_FORMULA.search(sheet) else ():
        kind, tag, about, text, result = match.groups()
        if kind == "row":
            row, last, since = int(number[1]) - 1 if (number := _ADDRESS.search(tag)) else row + 1, "", 0
            continue
        last, since = (address[1], 0) if (address := _ADDRESS.search(tag)) else (last, since + 1)
        if about is None:
            continue
        down, across = place_of(last) if last else (row, -1)
        formula = Formula(unescape(text).strip(), place := (down, across + since), _saved(tag, result))
        told = attributes(about) if 't="' in about else {}
        if told.get("t") == "shared":
            first = shared.setdefault(told.get("si", ""), formula)
            formula = Formula(first.text, first.origin, formula.saved)
        elif told.get("t") == "array" and ":" in told.get("ref", ""):
            bottom, right = place_of(told["ref"].partition(":")[2])
            room.check(len(found) + (bottom + 1 - down) * (right + 1 - place[1]))
            formula = Formula("", place, formula.saved)
            area = product(range(down, bottom + 1), range(place[1], right + 1))
            found |= dict.fromkeys(area, Formula("", place, None, is_spilled=True))
        found[place] = formula
    return found
