"""Numbers as people type them. The tablet has its twin, held to the same cases."""

import re
from decimal import Decimal

from forms.quantities import plain, trimmed

_WIDE = {code: code - 0xFEE0 for code in map(ord, "０１２３４５６７８９＋，－．／")}
# Not NFKC, which would read 10² as 102.
_PLAIN = str.maketrans(_WIDE | {"−": "-", "–": "-", "—": "-", "。": "."})
_BLANKS = frozenset({"", "/", "\\", "-", "--", "无"})
_SIMPLE = re.compile(r"(0|-?[1-9][0-9]{0,11})(\.[0-9]{1,20})?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}((,[0-9]{3})+|( [0-9]{3})+)(\.[0-9]*)?")
_PARTS = re.compile(r"(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?")

_CAUSES = {
    "comma": "{text!r} may have a decimal comma, and nothing else in the file shows that it does. Use a point.",
    "not_a_number": "{text!r} is not a plain number, such as 42.5.",
    "too_long": "{text!r} is over the limit of 12 digits before the point and 20 after it.",
}


class Unreadable(ValueError):
    def __init__(self, message: str, cause: str = "") -> None:
        super().__init__(message)
        self.cause = cause


def _refuse(cause: str, text: str) -> Unreadable:
    return Unreadable(_CAUSES[cause].format(text=text[:40]), cause)


def tidy(typed: str) -> str:
    return " ".join(typed.translate(_PLAIN).split())


def is_blank(typed: str) -> bool:
    return tidy(typed) in _BLANKS


def read_number(typed: str, decimal_comma: bool = False) -> str | None:
    """A plain decimal, or None for a cell left empty on purpose. Raises Unreadable."""
    if not decimal_comma and _SIMPLE.fullmatch(typed):
        return str(typed)
    if (text := tidy(typed)) in _BLANKS:
        return None
    text = re.sub("^[ΦφϕФфØø⌀∅] ?", "", text)
    sign, digits = (text[0], text[1:].removeprefix(" ")) if text[:1] in ("+", "-") else ("", text)
    if decimal_comma:
        digits = digits.translate(str.maketrans(",.", ".,"))
    bare = re.sub("[, ]", "", digits) if _GROUPED.fullmatch(digits) else digits
    if not (parts := _PARTS.fullmatch(bare)):
        raise _refuse("comma" if not decimal_comma and re.fullmatch("[0-9]+,[0-9]+", bare) else "not_a_number", typed)
    whole, fraction = parts[1].lstrip("0") or "0", parts[2] or ""
    if len(whole) > 12 or len(fraction) > 20:
        raise _refuse("too_long", typed)
    value = f"{whole}.{fraction}" if fraction else whole
    return f"-{value}" if sign == "-" and value.strip("0.") else value


def from_workbook(number: float) -> str:
    """A formula's 42.499999999 is 42.5. Nothing on a site is measured to a hundred-millionth."""
    if not abs(number) < 1e12:
        return repr(number)  # for read_number to refuse
    near = round(number, 6)
    return plain(trimmed(Decimal(repr(near if abs(number - near) < 1e-8 else round(number, 12)))))


def split_list(cell: str, decimal_comma: bool, single: bool = False) -> list[str]:
    """25/33/41, 25、33、41 or 25, 33, 41. A gap keeps its place, so that no value moves to another bulb.

    A lone 25,33 stays whole, to be refused: it may be one number. 180 190 is two, unless there is only a `single` one.
    """
    text = tidy(cell)
    if text in _BLANKS or (decimal_comma and re.fullmatch("[0-9,]+", text)):
        return [text]
    if _GROUPED.fullmatch(text):
        if single or re.fullmatch("[0-9][, ][0-9.]+", text):
            return [text]
        if re.fullmatch("[0-9]+,[0-9]+", cell):
            raise Unreadable(f"{cell!r} may be one number or two. Leave the comma out, or part them with /.")
    if not decimal_comma:
        text = tidy(re.sub("(?<![0-9.])([0-9])，(?=[0-9]{3}(?![0-9]))", r"\1,", cell).replace("，", ", "))
        listed = text.count(",") > 1 or re.search(r"\.[0-9]+,", text)
        # Where something else parts the values, as in 38,2 39,4, a comma is within one.
        if listed and not re.search(r"(?<![0-9.])[0-9],[0-9]{3}\b|[0-9,] [0-9]|[/、;；|]", text):
            text = text.replace(",", "/")
    # 221、/、223 has / for a gap, not between values.
    text = re.sub("(^|[、;；|]|, ) ?/ ?(?=[、;；|,])", r"\1-", text)
    text = re.sub(r"(?<![0-9.,])([1-9]) (?=[0-9]{3}(?![0-9]))", r"\1", text)
    # The / in N/mm2 parts nothing.
    return re.split(
        r" ?(?:/(?![a-z])|[、;；|]) ?|, |(?<=[0-9m%a]) (?=[-+Φφ]?[0-9])|(?<=[0-9m] -) | (?=- )",
        text.rstrip("/、;；|, "),
    )
