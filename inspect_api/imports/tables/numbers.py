"""Numbers as people type them. The tablet has its twin, held to the same cases."""

import re
from decimal import Decimal

from bilingual.message import Explained
from bilingual.text import Text
from forms.quantities import plain, trimmed
from inspect_api.imports.tables.workbook import UNCALCULATED

_WIDE = {code: code - 0xFEE0 for code in map(ord, "０１２３４５６７８９＋，－．／")}
# Not NFKC, which would read 10² as 102.
_PLAIN = str.maketrans(_WIDE | {"−": "-", "–": "-", "—": "-", "。": "."})
_BLANKS = {"", "/", "\\", "-", "--", "无", "暂无", "未测", "未检", "未检测", "不适用", "n/a", "n.a.", "n.a"}
# These may be a name or a remark, as NA is the north abutment. In place of a number they are no value.
_NO_NUMBER = _BLANKS | {"na", "nil", "none", "null"}
_GAP = re.compile(r"(?<![#a-z])(n/a|n\.a\.?|na|nil|none|null|不适用|未测|未检测?|暂无)(?![a-z])", re.IGNORECASE)
# A column too narrow for its number is saved as ####. LibreOffice numbers its errors, and both may be translated.
_ERROR = re.compile(r"#[^\W\d][\w/]*[!?！？]|#N/A|#ERROR|#GETTING_DATA|#{3,}|(Err|错误|錯誤) ?[:：] ?[0-9]{3}", re.I)
_SIMPLE = re.compile(r"(0|-?[1-9][0-9]{0,11})(\.[0-9]{1,20})?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}((,[0-9]{3})+|( [0-9]{3})+)(\.[0-9]*)?")
_PARTS = re.compile(r"(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?")

_CAUSES = {
    "comma": Text(
        "{text!r} 中的逗号可能是小数点，但无从判断。请改用“.”。",
        "{text!r} may have a decimal comma, and nothing else in the file shows that it does. Use a point.",
    ),
    "not_a_number": Text("{text!r} 不是 42.5 这样的数。", "{text!r} is not a plain number, such as 42.5."),
    "too_long": Text(
        "{text!r} 超过位数限制（整数 12 位，小数 20 位）。",
        "{text!r} is over the limit of 12 digits before the point and 20 after it.",
    ),
    "lost_digits": Text(
        "{text!r} 已丢失末尾几位数字。请把该列设为数值格式后重新保存。",
        "{text!r} has lost its last digits. Format the column as a number, and save the file again.",
    ),
    "error": Text("{text!r} 是没有计算结果的公式。", "{text!r} is a formula that has no result."),
    "uncalculated": Text(
        "{text!r} 是尚未经表格软件计算的公式。请用 Excel 或 WPS 打开文件并保存，或直接输入数值。"
        "若用 LibreOffice，保存前须按 Ctrl+Shift+F9 重新计算。",
        "{text!r} is a formula that no spreadsheet has calculated. Open the file in Excel or WPS and save it, "
        "or type the value. In LibreOffice, press Ctrl+Shift+F9 before you save.",
    ),
}
_ONE_OR_TWO = Text(
    "{cell!r} 分不清是一个数还是两个数。请去掉逗号，或用“/”分隔。",
    "{cell!r} may be one number or two. Leave the comma out, or part them with /.",
)


class Unreadable(Explained, ValueError):
    def __init__(self, text: Text, cause: str = "") -> None:
        super().__init__(text)
        self.cause = cause


def _refuse(cause: str, text: str) -> Unreadable:
    return Unreadable(_CAUSES[cause].fill(text=text[:40]), cause)


def tidy(typed: str) -> str:
    return " ".join(typed.translate(_PLAIN).split())


def is_blank(typed: str) -> bool:
    return tidy(typed).lower() in _BLANKS


def no_result(cell: str) -> Text | None:
    """Why a cell is no number, date, name or text: it holds a formula's error, or nothing has calculated it."""
    if cell == UNCALCULATED:
        return _CAUSES["uncalculated"].fill(text=cell)
    return _CAUSES["error"].fill(text=cell[:40]) if _ERROR.fullmatch(cell) else None


def read_number(typed: str, decimal_comma: bool = False) -> str | None:
    """A plain decimal, or None for a cell left empty on purpose. Raises Unreadable."""
    if not decimal_comma and _SIMPLE.fullmatch(typed):
        return str(typed)
    if (text := tidy(typed)).lower() in _NO_NUMBER:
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


def read_saved_number(saved: str, decimal_comma: bool = False) -> str | None:
    """As read_number, and also as programs write numbers to a text file: with an exponent, or with a float's noise."""
    if len(saved) < 15 and "E" not in saved.upper():
        return read_number(saved, decimal_comma)
    mark = "," if decimal_comma else r"\."
    if not (found := re.fullmatch(rf"[-+]?[0-9]{{1,12}}({mark}[0-9]+)?([eE][-+]?[0-9]{{1,3}})?", tidy(saved))):
        return read_number(saved, decimal_comma)
    number = Decimal(found[0].replace(",", "."))
    # 4.25E+06 is anything from 4,245,000, and 1.20E+03 may be a diameter of 1195.
    if number and int(number.as_tuple().exponent) > 0:
        raise _refuse("lost_digits", saved)
    try:
        return read_number(from_workbook(float(number)) if _is_a_float(number) else f"{number:f}")
    except Unreadable as error:
        raise _refuse(error.cause, saved) from None


def _is_a_float(number: Decimal) -> bool:
    """It has more digits than anyone types, and they are those that a float prints."""
    digits, places = len(number.as_tuple().digits), -int(number.as_tuple().exponent)
    if (digits < 14 and places < 13) or not abs(number) < 10**12:
        return False
    return number in (Decimal(repr(float(number))), Decimal(f"{float(number):.{places}f}"))


def split_list(cell: str, decimal_comma: bool, single: bool = False) -> list[str]:
    """25/33/41, 25、33、41 or 25, 33, 41. A gap keeps its place, so that no value moves to another bulb.

    A lone 25,33 stays whole, to be refused: it may be one number. 180 190 is two, unless there is only a `single` one.
    """
    # Not to a dash, which before a number would be its sign.
    text = tidy(cell := "" if is_blank(cell) else _GAP.sub("无", cell))
    if text in _BLANKS or (decimal_comma and re.fullmatch("[0-9,]+", text)):
        return [text]
    if _GROUPED.fullmatch(text):
        if single or re.fullmatch("[0-9][, ][0-9.]+", text):
            return [text]
        if re.fullmatch("[0-9]+,[0-9]+", cell):
            raise Unreadable(_ONE_OR_TWO.fill(cell=cell))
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
        r" ?(?:/(?![a-z])|[、;；|]) ?|, |(?:(?<=[0-9m%a])|(?<=[m%a]\.)) (?=[-+Φφ]?[0-9])|"
        r"(?<=[0-9m] -) | (?=- |无)|(?<=无) ",
        text.rstrip("/、;；|, "),
    )
