"""Works out the simple formulas that ledgers hold. Only to check a saved result: no value is ever taken from here."""

import ast
import math
import operator
import re
from collections.abc import Callable, Iterator
from decimal import ROUND_HALF_UP, Decimal, InvalidOperation
from functools import cache, lru_cache
from itertools import product
from statistics import fmean
from typing import Any

from inspect_api.imports.tables.workbook.grid import Formula, Place

Value = float | str | None  # None is an empty cell

_MOST_CELLS = 100  # in a range. A total of a whole column is no reading.
_REFERENCE = re.compile(r'(?<![\w."])(\$?[A-Z]{1,3}\$?[0-9]{1,7})(?![\w("])')
_SPELLINGS = {"<>": "!=", "=": "==", "^": "**", ":": "@"}
_OPERATORS: dict[type, Callable[[Any, Any], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}
_COMPARISONS: dict[type, Callable[[Any, Any], bool]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}


class Unknown(Exception):
    """The formula is beyond this module."""


def _round(number: float, places: float) -> float:
    return float(Decimal(f"{number:.15g}").quantize(Decimal(1).scaleb(-int(places)), ROUND_HALF_UP))


_OF_NUMBERS: dict[str, Callable[..., float]] = {
    "ABS": abs,
    "PI": lambda: math.pi,
    "POWER": math.pow,
    "ROUND": _round,
    "SQRT": math.sqrt,
}
_OF_RANGES: dict[str, Callable[[list[float]], float]] = {
    "AND": all,
    "AVERAGE": fmean,
    "MAX": max,
    "MIN": min,
    "OR": any,
    "SUM": math.fsum,
}


@cache
def _column(letters: str) -> int:
    return _column(letters[:-1]) * 26 + ord(letters[-1]) - 64 if letters else 0


def place_of(address: str) -> Place:
    letters = address.rstrip("0123456789")
    return int(address[len(letters) :]) - 1, _column(letters.replace("$", "")) - 1


@lru_cache(maxsize=1024)
def _parsed(between: tuple[str, ...]) -> ast.expr | None:
    """From what stands between its references, which a column's formulas have in common. They become _0, _1, …"""
    text = between[0] + "".join(f"_{number}{rest}" for number, rest in enumerate(between[1:]))
    # Python would read these otherwise: "a""b", 5%-1, a comment, an escape, a name of the user's, -2^2 and 2^3^2.
    if re.search(r'[^"(,=<>\s]""|""[^"),=<>\s]|"""|[%#\\\']', text) or any("_" in part for part in between):
        return None
    try:
        spelled = re.sub('"[^"]*"|<>|[<>]=|[=^:]', lambda sign: _SPELLINGS.get(sign[0], sign[0]), text)
        tree = ast.parse(spelled.strip(), mode="eval").body
    except (SyntaxError, ValueError, MemoryError):
        return None
    for node in ast.walk(tree):
        inner = node.operand if isinstance(node, ast.UnaryOp) else node.right if _is(node, ast.Pow) else None  # type: ignore[attr-defined]
        if _is(inner, ast.Pow):
            return None
    return tree


def _is(node: ast.AST | None, kind: type) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, kind)


def worked_out(formula: Formula, place: Place, value_at: Callable[[Place], Value]) -> float | str:
    """Raises Unknown, or ZeroDivisionError where a spreadsheet would show an error."""
    parts = _REFERENCE.split(formula.text)
    try:
        if not (tree := _parsed(tuple(parts[::2]))):
            raise Unknown
        down, across = place[0] - formula.origin[0], place[1] - formula.origin[1]
        places = [
            (row + down * ("$" not in address[1:]), column + across * (address[0] != "$"))
            for address in parts[1::2]
            for row, column in [place_of(address)]
        ]
        value = _Working(places, value_at).value(tree)
    except (ValueError, TypeError, LookupError, RecursionError, OverflowError, InvalidOperation):
        raise Unknown from None
    return 0.0 if value is None else value


class _Working:
    def __init__(self, places: list[Place], value_at: Callable[[Place], Value]) -> None:
        self.places, self.value_at = places, value_at

    def value(self, node: ast.expr) -> Value:
        match node:
            case ast.Name(name):
                return self.value_at(self._place(name))
            case ast.BinOp(left, sign, right):
                return _OPERATORS[type(sign)](self._number(left), self._number(right))
            case ast.Constant(str() | int() | float() as constant):
                return constant if isinstance(constant, str) else float(constant)
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
                return self._number(operand) * (-1 if isinstance(sign, ast.USub) else 1)
            case ast.Compare(left, [sign], [right]):
                return self._compared(self.value(left), sign, self.value(right))
            case ast.Call(ast.Name(name), given, []):
                return self._called(name.upper(), given)
        raise Unknown

    def _place(self, name: str) -> Place:
        return self.places[int(name[1:] if name[0] == "_" else name)]

    def _number(self, node: ast.expr) -> float:
        if isinstance(value := self.value(node), str):
            raise Unknown  # each spreadsheet has its own way with text
        return value or 0.0

    @staticmethod
    def _compared(left: Value, sign: ast.cmpop, right: Value) -> bool:
        if isinstance(left, str) or isinstance(right, str):
            if "" not in (left, right) or not isinstance(sign, ast.Eq | ast.NotEq):
                raise Unknown
            return _COMPARISONS[type(sign)](left in ("", None), right in ("", None))
        if left != right and 0 < abs((left or 0) - (right or 0)) < 1e-8:
            raise Unknown  # and with numbers that are all but equal
        return _COMPARISONS[type(sign)](left or 0, right or 0)

    def _called(self, name: str, given: list[ast.expr]) -> Value:
        if name == "IF":
            return self.value(given[1 if self._number(given[0]) else 2])
        if name == "IFERROR":
            try:
                return self.value(given[0])
            except ZeroDivisionError:
                return self.value(given[1])
        if name in _OF_NUMBERS:
            return _OF_NUMBERS[name](*map(self._number, given))
        return _OF_RANGES[name]([number for node in given for number in self._numbers(node)])

    def _numbers(self, node: ast.expr) -> Iterator[float]:
        match node:
            case ast.BinOp(ast.Name(first), ast.MatMult(), ast.Name(last)) | ast.Name(first as last):
                (top, left), (bottom, right) = self._place(first), self._place(last)
                if top > bottom or left > right or (bottom + 1 - top) * (right + 1 - left) > _MOST_CELLS:
                    raise Unknown
                for value in map(self.value_at, product(range(top, bottom + 1), range(left, right + 1))):
                    if isinstance(value, str) and value:
                        raise Unknown
                    if isinstance(value, int | float):
                        yield value
            case _:
                yield self._number(node)
