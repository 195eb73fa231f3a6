"""Numbers as they are typed: signs, fractions, decimal marks and thousands separators."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

import numpy as np

# 1,250 or 1.250: the one shape that reads as both a decimal and a thousands separator.
TWO_WAY = r"(?<![\d.,])[1-9]\d{0,2}[.,]\d{3}(?![\d.,]|[eE][-+]?\d)"

_FRACTION = r"(?:(\d+)[ -])?(\d+) ?/ ?(\d+)(?![\d.,])"
_DIGITS = r"([1-9]\d{0,2}(?:[ '_]\d{3})+(?!\d)(?:[.,]\d+)?|[.,]?\d[\d.,]*)([eE][-+]?\d+)?"
# Done before NFKC, which would turn 1½ into 11/2 and 10² into 102.
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("−–—‐‑‒⁻", "-")
    | dict.fromkeys("″“”", '"')
    | dict.fromkeys("′‘’", "'")
    | dict.fromkeys("º˚", "°")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
    | {glyph: f" {glyph}" for glyph in "¼½¾⅓⅔⅛⅜⅝⅞"}
    | {glyph: f"^{glyph}" for glyph in "⁰¹²³⁴⁵⁶⁷⁸⁹"}
)
_LONG_TEXT = 2000  # characters, from which NumPy searches faster than a pattern does


class Numeral(NamedTuple):
    """The number at the start of a text."""

    value: float  # a two-way mark taken as the decimal mark
    rest: str
    two_way: str = ""  # its digits, if they also read as thousands


def tidy(text: str) -> str:
    """The text with typographic and full-width characters made plain, and single spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_TYPOGRAPHY)).replace("⁄", "/")
    return " ".join(text.replace("''", '"').split())


def read_numeral(text: str) -> Numeral | None:
    """The number that a tidy text starts with, if it starts with a well-formed one."""
    sign = -1.0 if text.startswith("-") else 1.0
    if text.startswith(("-", "+")):
        text = text[1:].lstrip()
    if "/" in text and (found := re.match(_FRACTION, text)):
        whole, above, below = (float(group or 0) for group in found.groups())
        if below == 0 or (whole and above >= below):
            return None
        return Numeral(sign * (whole + above / below), text[found.end() :].strip())
    if not (found := re.match(_DIGITS, text)):
        return None
    digits, exponent, rest = found[1], found[2] or "", text[found.end() :].strip()
    if re.fullmatch(TWO_WAY, found[0]):
        return Numeral(sign * float(digits.replace(",", ".")), rest, digits)
    plain = _with_decimal_point(re.sub("[ '_]", "", digits))
    return None if plain is None else Numeral(sign * float(plain + exponent), rest)


class Pair(NamedTuple):
    """The two numbers that a text such as 10,20 holds if its comma separates them."""

    first: str
    second: str
    is_likely: bool  # far more so than one number


def as_pair(text: str) -> Pair | None:
    """The two numbers of a tidy text that reads as one, if they are as round as a list's are.

    >>> as_pair("-1200,1200"), as_pair("12,50")
    (Pair(first='-1200', second='1200', is_likely=True), None)
    """
    found = re.fullmatch(r"([-+]?)(\d{1,9}),([1-9]\d{0,8})(\.\d+)? ?([^\d.,][^,]*)?", text)
    if not found:
        return None
    sign, left, right, decimals, unit = found.groups("")
    first, second = int(left), int(right)
    is_mirrored = sign == "-" and first == second
    is_likely = first >= 10 and (is_mirrored or (second >= 1000 and first % 10 == second % 10 == 0))
    if len(right) == 3 and first < 1000 and (first or unit):  # 12,500 or 0,250 m
        is_round = not unit and first % 10 == second % 10 == 0 and first < second
    elif first >= 10:
        is_round = second >= 10 and (first % 5 == second % 5 == 0 or second % first == 0)
    else:  # 5,10 or 0,100, where 1,50 is an ordinary decimal
        is_round = not unit and second % 10 == 0 and (first >= 5 or second >= 100)
    if is_likely or is_round or is_mirrored:
        return Pair(sign + left, right + decimals, is_likely)
    return None


def write_numeral(value: float) -> str:
    """Text that reads back as exactly this value, and never as thousands."""
    text = repr(value).removesuffix(".0")
    return f"{text}0" if text[-4:-3] == "." and "e" not in text else text


def decimal_marks(text: str) -> set[str]:
    """The decimal marks that the numbers in a text prove to be in use."""
    marks = set()
    for mark, other in (".,", ",."):
        # The patterns start at a mark, which the regex engine finds fastest.
        not_three_places = r"(?<![A-Za-z.,].)(?:\d\d?|\d{4,})"
        no_first_group = rf"(?:(?<=\d{{4}}.)|(?<=[{other}]\d{{3}}.)|(?<=0.)(?<!\d0.))\d{{3}}"
        decimal = rf"[{mark}](?:{not_three_places}|{no_first_group})(?![\d.,])"
        millions = rf"[{other}]\d{{3}}[{other}]\d{{3}}(?!\d)"
        if (mark in text and re.search(decimal, text)) or (
            has_three_places(text, other) and re.search(millions, text)
        ):
            marks.add(mark)
    return marks


def has_three_places(text: str, mark: str) -> bool:
    """Whether the mark stands anywhere before three digits, as one between thousands does."""
    if len(text) < _LONG_TEXT or not text.isascii() or mark not in text:
        return mark in text and bool(re.search(rf"[{mark}]\d\d\d", text))
    codes = np.frombuffer(text.encode(), np.uint8)
    is_digit = codes - ord("0") < 10
    return bool(((codes[:-3] == ord(mark)) & is_digit[1:-2] & is_digit[2:-1] & is_digit[3:]).any())


def _with_decimal_point(digits: str) -> str | None:
    if digits.count(".") + digits.count(",") <= 1:
        return None if digits.endswith(",") else digits.replace(",", ".")
    for mark, other in (".,", ",."):
        # The groups of two are India's: 1,00,000.
        groups = rf"[1-9]\d{{0,2}}(?:[{other}]\d{{3}})+|[1-9]\d?(?:,\d\d)+,000"
        whole, found, decimals = digits.partition(mark)
        if re.fullmatch(groups, whole) and (decimals.isdecimal() or not found):
            return f"{whole.replace(other, '')}.{decimals}"
    return None
