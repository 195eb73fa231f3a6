"""What a spreadsheet's number format shows of a number: a unit, a currency, a scale or a date.

The codes are those of ECMA-376 part 1, 18.8.31.
"""

from __future__ import annotations

import operator
import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from selector.files.quantities.units import MULTIPLIERS, known_unit

Cell: TypeAlias = float | str | date | time | timedelta

# The codes that a workbook may use without listing them, as far as they matter here. From 27 on,
# the dates are those of Chinese, Japanese, Korean and Thai.
_DATES = (*range(14, 23), *range(27, 37), 45, 47, *range(50, 59), *range(71, 82))
BUILT_IN = (
    dict.fromkeys(_DATES, "d")
    | dict.fromkeys((46, 79), "[h]")
    | dict.fromkeys((9, 10, 67, 68), "0%")
)
BAD_DATE = "#####"  # as a spreadsheet shows it
_GENERAL = "general|g/標準|g/通用格式|g/표준"
_DENOMINATOR = r"(?:(?<=[0#?])|(?<=[0#?] ))/ ?[1-9]\d*"  # of a fraction in sixteenths, say: # ??/16
_DIGIT = rf"(?i)[0#?@]|{_GENERAL}|/ ?[1-9]\d*"
_TOKEN = rf'(?i)"[^"]*"?|\\.|[_*].|\[[^\]]*\]?|{_GENERAL}|(?<=[0#?.])e[-+](?=[0#])|{_DENOMINATOR}|.'
_ELAPSED = r"(?i:\[(?:h+|m+|s+)\])"
_CONDITION = r"\[(<=|>=|<>|<|>|=)\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*\]"
# The conditions of sections that state none, by the number of sections.
_IMPLIED: dict[int, list[tuple[str, float] | None]] = {
    1: [None],
    2: [(">=", 0), None],
    3: [(">", 0), ("<", 0), None],
}
_JUST_POSITIVE = 1e-300
_TESTS = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
    "=": operator.eq, "<>": operator.ne,
}  # fmt: skip
_ORNAMENTS = " \xa0()-+−"


class NumberFormat(NamedTuple):
    code: str  # whole, as a spreadsheet's format dialog has it
    before: str = ""  # the text shown before the number, such as "$"
    after: str = ""  # and after it, such as "lb" or "€/m"
    scale: float = 1.0  # the number is shown divided by this: `0.0,"kN"` shows 14700 as 14.7 kN
    is_percent: bool = False
    is_date: bool = False
    is_altered: bool = False  # text among its digits shows another number: `0"."000` or `0",000"`

    @property
    def text(self) -> str:
        return f"{self.before} {self.after}".strip()

    @property
    def says_more(self) -> bool:
        return bool(self.text) or self.is_date or self.is_altered or self.scale > 1

    def hides_size(self, dimensions: tuple[str, ...], column_unit: str) -> bool:
        """Whether it shows another number than the cell holds, with no unit to explain that."""
        is_scaled = self.scale > 1 and MULTIPLIERS.get(self.after) != self.scale
        return (is_scaled or self.is_altered) and not self.unit_text(dimensions, column_unit)

    def unit_text(self, dimensions: tuple[str, ...], column_unit: str) -> str:
        """The text that stands for a unit of such a quantity, whether or not it is a known one."""
        after = self.after
        if known_unit(after, dimensions) and dimensions != ("money",):
            return after or self._unit_before(dimensions)
        if after in MULTIPLIERS:
            return "" if self.scale > 1 else f"{after} {column_unit}".strip()
        if dimensions == ("money",):  # any currency will do, but not any basis
            return after if re.search(r"(?i)/|\bper\b", after) else ""
        if dimensions == ("number",):  # "pcs" changes nothing
            return ""
        if not re.search(r"[^\W\d_]|[\"'°″′]", after):
            return self._unit_before(dimensions)
        remarked = re.fullmatch(r"(\S+) (?:max|min|net|gross|total|long|approx|nom)\.?", after)
        return remarked[1] if remarked else after

    def _unit_before(self, dimensions: tuple[str, ...]) -> str:
        """What stands there is more often a symbol, such as "L=", "Ø" or the M of a thread."""
        is_symbol = len(self.before) == 1 and not (self.before.islower() or self.before == "N")
        return self.before if not is_symbol and known_unit(self.before, dimensions) else ""


class Formatted(float):
    """A cell's number, whose format shows some text with it, or changes it."""

    __slots__ = ("number_format",)
    number_format: NumberFormat


class FormattedText(str):
    """Text in such a cell. If it is a number stored as text, the format's unit is meant for it."""

    number_format: NumberFormat


def formatted_text(text: str, code: str) -> str:
    cell = FormattedText(text)
    cell.number_format = format_of(1.0, code)
    shown = cell.number_format
    return cell if shown.text and shown.scale == 1 and not shown.is_altered else text


def formatted(value: float, number_format: NumberFormat) -> Formatted:
    cell = Formatted(value)
    cell.number_format = number_format
    return cell


def as_shown(value: float, code: str, from_1904: bool = False) -> Cell:
    """The cell of a number with this format. A percentage becomes its text."""
    found = format_of(value, code)
    if found.is_date:
        return _as_date(value, code, from_1904)
    if found.is_percent:
        return f"{value * 100:.15g}%"
    return formatted(value, found) if found.says_more else value


def _as_date(days: float, code: str, from_1904: bool) -> Cell:
    """A spreadsheet counts days, and keeps the time to a millisecond."""
    try:
        span = timedelta(milliseconds=round(days * 86_400_000))
        # Excel counts a 29 February 1900, its day 60, which the calendar does not have.
        start = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 31 if days < 60 else 30)
        moment = start + span
    except (OverflowError, ValueError):
        return BAD_DATE
    if re.search(_ELAPSED, code):
        return span
    return moment.time() if 0 <= days < 1 else moment if days % 1 else moment.date()


def says_more(code: str) -> bool:
    """Whether a number can mean more with this format than without it."""
    return any(each.says_more for _, each in _sections(code))


def format_of(value: float, code: str) -> NumberFormat:
    """The section of the code that shows this value."""
    own = _section_for(value, code)
    # The sections for negative numbers and for zero often leave the unit out.
    if value <= 0 and not own.text and own is not _section_for(_JUST_POSITIVE, code):
        positive = _section_for(-value or _JUST_POSITIVE, code)
        return positive._replace(scale=own.scale) if own.scale > 1 else positive
    return own


def _section_for(value: float, code: str) -> NumberFormat:
    sections = _sections(code)
    holding = (each for test, each in sections if not test or _TESTS[test[0]](value, test[1]))
    return next(holding, sections[-1][1])


@lru_cache(maxsize=1024)
def _sections(code: str) -> list[tuple[tuple[str, float] | None, NumberFormat]]:
    """The sections for numbers, each with its condition. A fourth is for text."""
    sections: list[list[str]] = [[]]
    for token in re.findall(_TOKEN, code[:1000]):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    found = []
    for tokens, implied in zip(sections, _IMPLIED[min(len(sections), 3)], strict=False):
        test = next(filter(None, (re.fullmatch(_CONDITION, token) for token in tokens)), None)
        found.append(((test[1], float(test[2])) if test else implied, _section(tokens, code)))
    return found


def _section(tokens: list[str], code: str) -> NumberFormat:
    digits = [at for at, token in enumerate(tokens) if re.fullmatch(_DIGIT, token)]
    # Alone, g and e are a Japanese era and its year, b a Buddhist year and a a weekday.
    letters = "dmyhs" if digits else "dmyhsgeba"
    is_date = any(re.fullmatch(f"(?i:[{letters}])|{_ELAPSED}", token) for token in tokens)
    if is_date or not digits:
        return NumberFormat(code, is_date=is_date)
    parts = tokens[: digits[0]], tokens[digits[0] : digits[-1]], tokens[digits[-1] + 1 :]
    before, inside, after = ("".join(map(_literal, part)) for part in parts)
    # Commas scale the number if they end it, or stand just before its point.
    shape = "".join("0" if at in digits else token[0] for at, token in enumerate(tokens))
    commas = sum(map(len, re.findall(r"(?:(?<=0)|(?<=0\.)),+(?![0,])", shape)))
    is_fraction = any(token[0] == "/" for token in tokens[digits[0] : digits[-1] + 1])
    return NumberFormat(
        code,
        before.strip(_ORNAMENTS),
        after.strip(_ORNAMENTS),
        1000.0**commas,
        "%" in tokens,
        is_altered=bool(
            re.search(r"[^\W\d_]|\.", inside)
            or (is_fraction and re.search("['′]", inside))
            or re.match(r" ?[.,/]?\d(?!/[a-z])", after)
        ),
    )


def _literal(token: str) -> str:
    if token.startswith("[$"):  # a currency and a locale, as in [$€-407]
        return token[2:].rstrip("]").partition("-")[0]
    if token[0] in "[_*.,":  # a colour, a condition, padding, or part of the number
        return ""
    return token.strip('"') if token[0] == '"' else token[-1]
