"""What a spreadsheet's number format shows beside a number: a unit or a currency.

The codes are those of ECMA-376 part 1, 18.8.31.
"""

from __future__ import annotations

import operator
import re
from functools import lru_cache
from typing import NamedTuple

from selector.files.quantities.units import MULTIPLIERS, known_unit

# The codes that a workbook may use without listing them, as far as they matter here.
BUILT_IN = {9: "0%", 10: "0.00%"} | dict.fromkeys((*range(14, 23), 45, 46, 47), "d")
_TOKEN = r'(?i)"[^"]*"?|\\.|[_*].|\[[^\]]*\]?|general|(?<=[0#?.])e[-+](?=[0#])|.'
_CONDITION = r"\[(<=|>=|<>|<|>|=)\s*(-?\d+(?:\.\d+)?)\]"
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

    @property
    def text(self) -> str:
        return f"{self.before} {self.after}".strip()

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
        """What stands there is more often a symbol, such as "L=" or "Ø"."""
        return self.before if len(self.before) > 1 and known_unit(self.before, dimensions) else ""


class Formatted(float):
    """A cell's number, whose format shows some text with it."""

    __slots__ = ("number_format",)
    number_format: NumberFormat


class FormattedText(str):
    """Text in such a cell. If it is a number stored as text, the format's unit is meant for it."""

    number_format: NumberFormat


def formatted_text(text: str, code: str) -> str:
    cell = FormattedText(text)
    cell.number_format = format_of(1.0, code)
    return cell if cell.number_format.text and cell.number_format.scale == 1 else text


def formatted(value: float, number_format: NumberFormat) -> Formatted:
    cell = Formatted(value)
    cell.number_format = number_format
    return cell


def as_shown(value: float, code: str) -> float | str:
    """The cell of a number with this format. A percentage becomes its text."""
    found = format_of(value, code)
    if found.is_percent:
        return f"{value * 100:.15g}%"
    return formatted(value, found) if found.text and not found.is_date else value


def says_more(code: str) -> bool:
    """Whether a number can mean more with this format than without it."""
    return any(each.text or each.is_percent or each.is_date for _, each in _sections(code))


def format_of(value: float, code: str) -> NumberFormat:
    sections = _sections(code)
    if any(condition for condition, _ in sections):
        holding = (each for test, each in sections if not test or _TESTS[test[0]](value, test[1]))
        return next(holding, sections[-1][1])
    # The sections for negative numbers and for zero often leave the unit out.
    own = sections[1][1] if value < 0 and len(sections) > 1 else sections[0][1]
    return own if own.text else sections[0][1]


@lru_cache(maxsize=1024)
def _sections(code: str) -> list[tuple[tuple[str, float] | None, NumberFormat]]:
    sections: list[list[str]] = [[]]
    for token in re.findall(_TOKEN, code[:1000]):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    tests = (
        next(filter(None, (re.fullmatch(_CONDITION, t) for t in each)), None) for each in sections
    )
    return [
        ((test[1], float(test[2])) if test else None, _section(tokens, code))
        for test, tokens in zip(tests, sections[:3], strict=False)
    ]


def _section(tokens: list[str], code: str) -> NumberFormat:
    digits = [at for at, token in enumerate(tokens) if token.lower() in ("0", "#", "?", "general")]
    is_date = any(re.fullmatch(r"(?i)[dmyhs]|\[(h+|m+|s+)\]", token) for token in tokens)
    if is_date or not digits:
        return NumberFormat(code, is_date=is_date)
    after = tokens[digits[-1] + 1 :]
    commas = next((at for at, token in enumerate(after) if token != ","), len(after))
    texts = (
        "".join(map(_literal, part)).strip(_ORNAMENTS) for part in (tokens[: digits[0]], after)
    )
    return NumberFormat(code, next(texts), next(texts), 1000.0**commas, "%" in tokens)


def _literal(token: str) -> str:
    if token.startswith("[$"):  # a currency and a locale, as in [$€-407]
        return token[2:].rstrip("]").partition("-")[0]
    if token[0] in "[_*.,":  # a colour, a condition, padding, or part of the number
        return ""
    return token.strip('"') if token[0] == '"' else token[-1]
