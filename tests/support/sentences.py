"""Finds, in source code, the sentences that lack a language."""

import ast
import re
from string import Formatter

_HAN = re.compile("[\u4e00-\u9fff]")
_WORD = r"[A-Za-z][a-z']*"
# Three plain words in a row, or two that end a sentence. `{}` stands for a value.
_PROSE = re.compile(rf"\b{_WORD},? (\{{\}} )?[a-z]+,? (\{{\}} )?[a-z]+\b.*[.?:]|\b{_WORD} [a-z]+[.?]($|\s)", re.S)
_WORDS = re.compile(rf"\b{_WORD} (\{{\}} )?[a-z]{{2,}}\b")

_PAIRS = {"Text", "t"}
# What is said to a person by these, however short.
_TELLING = {"Problem", "invalid", "Invalid", "ValidationError", "BadRecord", "bad_fields", "Unreadable", "echo"}
# For programmers and operators: the OpenAPI document, the log, metrics, SQL, patterns, and a caller's mistakes.
_NOT_FOR_A_SITE = {
    "Routes",
    "page",
    "Counter",
    "Histogram",
    "GaugeMetricFamily",
    "exec_driver_sql",
    "execute",
    "executemany",
    "compile",
}
_NOT_FOR_A_SITE |= {"error", "warning", "AttributeError", "SyntaxError", "TypeError", "ValueError"}


def _called(node):
    return getattr(node.func, "id", None) or getattr(node.func, "attr", None) if isinstance(node, ast.Call) else None


def _written(node):
    """A string as it is written, with {} for each value of an f-string."""
    if isinstance(node, ast.JoinedStr):
        return "".join(part.value if isinstance(part, ast.Constant) else "{}" for part in node.values)
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def _gaps(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


def _is_pair(node):
    return isinstance(node, ast.Tuple) and len(node.elts) >= 2 and _HAN.search(_written(node.elts[0]) or "")


def _half_made(call):
    if len(call.args) != 2 or None in (halves := [_written(each) for each in call.args]):
        return False
    zh, en = halves
    return (_WORDS.search(en) and not _HAN.search(zh) and not re.search("[：；，（]", zh)) or not _gaps(en) <= _gaps(zh)


def lacking(node, telling=False):
    """Each (line, words)."""
    name = _called(node)
    if name in _PAIRS:
        if _half_made(node):
            yield node.lineno, _written(node.args[1])
    elif (words := _written(node)) is not None:
        if (_WORDS if telling else _PROSE).search(words):
            yield node.lineno, words
    elif name not in _NOT_FOR_A_SITE and not _is_pair(node):
        for child in ast.iter_child_nodes(node):
            is_docstring = isinstance(child, ast.Expr) and _written(child.value) is not None
            if not is_docstring and not (isinstance(child, ast.keyword) and child.arg == "metadata"):
                yield from lacking(child, telling or name in _TELLING)
