"""A document → PDF/A, through Typst. It goes in as JSON, so users' text is never markup."""

import json
import re
import tempfile
import unicodedata
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pylopdf_fonts_zh_cn import sans_path

from inspect_api.exports.paper import Cell, Document, Pen, Picture, Table

if TYPE_CHECKING:  # Typst and fontTools are loaded at first use, to keep the server's start quick and small
    import typst

_TEMPLATE = Path(__file__).parent / "templates" / "paper.typ"
# Longer than any of our own words, and than a number: these may break anywhere, or they would leave their cell.
_UNBROKEN = re.compile(r"([^\s\u2e80-\u9fff\uff00-\uffef]{16,}|(?<![^\s])[0-9.-]{11,})")
_AFTER_A_SIGN = re.compile(r"(?<=[≤≥<>]) (?=-?[0-9])")  # no line may end in "≤"


@cache
def _fonts() -> "typst.Fonts":
    import typst

    return typst.Fonts(include_system_fonts=False, include_embedded_fonts=False, font_paths=[sans_path().parent])


@cache
def _glyphs() -> frozenset[str]:
    from fontTools.ttLib import TTFont

    with TTFont(sans_path(), lazy=True) as font:
        drawn = frozenset(map(chr, font.getBestCmap()))
    return frozenset(char for char in drawn if not unicodedata.category(char).startswith("C")) | {"\n"}


def _in_font(words: str) -> str:
    """PDF/A refuses a character that the font lacks. Show its code, rather than drop it unseen."""
    if _glyphs().issuperset(words):
        return words
    return "".join(c if c in _glyphs() else {"\t": " ", "\r": ""}.get(c, f"[U+{ord(c):04X}]") for c in words)


def _run(words: str) -> str | list[str | list[str]]:
    parts = _UNBROKEN.split(_in_font(_AFTER_A_SIGN.sub("\u00a0", words)))
    return [list(part) if place % 2 else part for place, part in enumerate(parts)] if parts[1:] else parts[0]


def _picture(picture: Picture, files: dict[str, bytes]) -> dict[str, Any]:
    if isinstance(picture.content, str):
        return {"svg": _in_font(picture.content), "mm": picture.mm}
    files[name := f"{len(files)}.jpg"] = picture.content
    return {"file": name, "mm": picture.mm}


def _cell(cell: Cell | str, files: dict[str, bytes]) -> object:
    if isinstance(cell, str):
        return _run(cell)
    looks = {name: True for name in ("shaded", "alert", "left") if getattr(cell, name)}
    above = {"above": _run(cell.above)} if cell.above else {}
    picture = {"picture": _picture(cell.picture, files)} if cell.picture else {}
    return {"words": _run(cell.words), "across": cell.across, "down": cell.down, **looks, **above, **picture}


def _table(table: Table, files: dict[str, bytes]) -> dict[str, Any]:
    return {
        "widths": table.widths,
        "title": table.title and _run(table.title),
        "whole": table.whole,
        "sticky": table.sticky,
        "head": [_cell(cell, files) for cell in table.head],
        "cells": [_cell(cell, files) for cell in table.cells],
    }


def typeset(pen: Pen, document: Document) -> bytes:
    import typst

    files = {"paper.typ": _TEMPLATE.read_bytes()}
    sheets = [
        {
            "title": sheet.title,
            "source": sheet.source,
            "landscape": sheet.landscape,
            "tables": [_table(table, files) for table in sheet.tables if table.cells],
            "notes": list(map(_run, sheet.notes)),
        }
        for sheet in document.sheets
    ]
    data = {
        "title": _in_font(document.title),
        "lang": pen.lang,
        "mark": document.mark,
        "footer": _in_font(document.footer),
        "page": pen.t("第 {n} 页　共 {of} 页", "Page {n} of {of}"),
        "sheets": sheets,
    }
    inputs = {"data": json.dumps(data)}
    # Typst reads pictures from files, and can read nothing outside this folder.
    with tempfile.TemporaryDirectory(prefix="pilebook-") as folder:
        for name, content in files.items():
            Path(folder, name).write_bytes(content)
        source = Path(folder, "paper.typ")
        return typst.compile(source, font_paths=_fonts(), sys_inputs=inputs, pdf_standards="a-2b", pdf_tags=False)
