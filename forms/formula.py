"""The small formulas in a standard's data file, such as `min(length_m * 10, 500)`.

Python's parser reads them, and this walks the tree, so that numbers stay exact decimals and nothing can run.
"""

import ast
import operator
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import cache
from typing import Any

from forms.quantities import EXACT, plain

Lookup = Callable[[str], Any]

_OPERATORS: dict[type[ast.AST], Callable[[Any, Any], Any]] = {
    ast.Add: EXACT.add,
    ast.Sub: EXACT.subtract,
    ast.Mult: EXACT.multiply,
    ast.Div: EXACT.divide,
    ast.In: lambda one, many: one in many,
    ast.NotIn: lambda one, many: one not in many,
    ast.NotEq: operator.ne,
    ast.Eq: operator.eq,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}


class Needs(Exception):
    """The standard defers to a design value that the design does not give."""

    def __init__(self, field: str) -> None:
        super().__init__(field)
        self.field = field


def evaluate(formula: str | int | Decimal, lookup: Lookup) -> Any:
    return _walk(_parse(formula), lookup) if isinstance(formula, str) else Decimal(formula)


@cache
def _parse(formula: str) -> ast.expr:
    tree = ast.parse(formula, mode="eval").body
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and type(node.value) in (int, float):
            node.value = Decimal(ast.get_source_segment(formula, node) or "")  # type: ignore[assignment]
    return tree


def _walk(node: ast.expr, lookup: Lookup) -> Any:  # noqa: C901 (one case for each kind of node)
    match node:
        case ast.Constant(value):
            return value
        case ast.Name() | ast.Attribute():
            if (found := lookup(_name(node))) is None:
                raise Needs(_name(node))
            return found
        case ast.BinOp(left, sign, right) | ast.Compare(left, [sign], [right]) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_walk(left, lookup), _walk(right, lookup))
        case ast.BoolOp(joint, parts):
            return (all if isinstance(joint, ast.And) else any)(_walk(part, lookup) for part in parts)
        case ast.UnaryOp(ast.Not(), part):
            return not _walk(part, lookup)
        case ast.UnaryOp(ast.USub(), part):
            return EXACT.minus(_walk(part, lookup))
        case ast.IfExp(test, then, otherwise):
            return _walk(then if _walk(test, lookup) else otherwise, lookup)
        case ast.Tuple(parts):
            return tuple(_walk(part, lookup) for part in parts)
        case ast.Call(ast.Name("given"), [field]):
            return lookup(_name(field)) is not None
        case ast.Call(ast.Name("abs"), [part]):
            return EXACT.abs(_walk(part, lookup))
        case ast.Call(ast.Name("min" | "max" as pick), parts):
            return (min if pick == "min" else max)(_walk(part, lookup) for part in parts)
    raise SyntaxError(f"A limit cannot be written as {ast.dump(node)}.")


def _name(node: ast.expr) -> str:
    return f"{_name(node.value)}.{node.attr}" if isinstance(node, ast.Attribute) else getattr(node, "id", "")


@cache
def as_tree(formula: str) -> Any:
    """For an evaluator with no parser. A name is a string, and all else is a list: an operation and its parts."""
    return _tree(_parse(formula))


def _tree(node: ast.expr) -> Any:
    match node:
        case ast.Constant(Decimal() as number):
            return ["number", plain(number)]
        case ast.Name() | ast.Attribute():
            return _name(node)
        case ast.BinOp(left, sign, right) | ast.Compare(left, [sign], [right]) if type(sign) in _OPERATORS:
            return [type(sign).__name__.lower(), _tree(left), _tree(right)]
        case ast.BoolOp(joint, parts):
            return [type(joint).__name__.lower(), *map(_tree, parts)]
        case ast.UnaryOp(sign, part):
            return [type(sign).__name__.lower(), _tree(part)]
        case ast.IfExp(test, then, otherwise):
            return ["if", _tree(test), _tree(then), _tree(otherwise)]
        case ast.Call(ast.Name(name), parts):
            return [name, *map(_tree, parts)]
    raise SyntaxError(f"A finding cannot be written as {ast.dump(node)}.")


def names_in(tree: Any) -> Iterator[str]:
    if isinstance(tree, str):
        yield tree
    elif tree[0] != "number":
        for part in tree[1:]:
            yield from names_in(part)
