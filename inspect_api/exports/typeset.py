"""Data → PDF/A, through Typst. The data goes in as JSON, so users' text is never markup."""

import json
import unicodedata
from functools import cache
from pathlib import Path
from typing import Any

import typst
from fontTools.ttLib import TTFont
from pylopdf_fonts_zh_cn import sans_path

_TEMPLATES = Path(__file__).parent / "templates"


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts(include_system_fonts=False, include_embedded_fonts=False, font_paths=[sans_path().parent])


@cache
def _glyphs() -> frozenset[int]:
    with TTFont(sans_path(), lazy=True) as font:
        return frozenset(font.getBestCmap())


def _printable(char: str) -> str:
    """PDF/A refuses a character that the font lacks. Show its code, rather than drop it unseen."""
    if char == "\n" or (ord(char) in _glyphs() and not unicodedata.category(char).startswith("C")):
        return char
    return {"\t": " ", "\r": ""}.get(char, f"[U+{ord(char):04X}]")


def _in_font(data: Any) -> Any:
    if isinstance(data, str):
        return "".join(map(_printable, data))
    if isinstance(data, dict):
        return {key: _in_font(value) for key, value in data.items()}
    return [_in_font(value) for value in data] if isinstance(data, list | tuple) else data


def typeset(template: str, data: dict[str, Any]) -> bytes:
    inputs = {"data": json.dumps(_in_font(data))}
    pdf: bytes = typst.compile(
        _TEMPLATES / f"{template}.typ", font_paths=_fonts(), sys_inputs=inputs, format="pdf", pdf_standards=["a-2b"]
    )
    return pdf
