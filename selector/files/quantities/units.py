"""The one reader of quantities: a number, with or without a unit, to the base unit."""

from __future__ import annotations

import math
import re
from itertools import pairwise
from numbers import Real
from typing import NamedTuple, TypeVar

import numpy as np

from selector.errors import InputError, did_you_mean, quoted
from selector.files import caps
from selector.files.quantities.currencies import without_currency
from selector.files.quantities.numerals import Numeral, as_pair, read_numeral, tidy, write_numeral
from selector.files.quantities.unit_table import BASE_UNITS, Unit, find_unit, spellings
from selector.model.alerts import Alert

_Values = TypeVar("_Values", float, "np.ndarray[tuple[int, ...], np.dtype[np.float64]]")

# What a table knows of its decimal mark, besides "." and ",".
LIKELY_COMMA = "likely comma"  # nothing but its semicolons speaks for the comma
MIXED = "mixed"
LIKELY_POINT = "likely point"  # nothing but its commas between cells speaks for the point
UNSEEN = "unseen"

MULTIPLIERS = {"k": 1e3, "K": 1e3, "thousand": 1e3, "M": 1e6, "million": 1e6, "mio": 1e6}
# The reader of price lists converts those that are not for a metre or a piece.
_PRICE_BASES = ("", "/m", "per m", "per_m", "each", "ea", "/pc", "/piece", "/ft", "/in", "/mm")
# The largest unit, in base units, that this field counts in thousands: mm is, m is not.
_COUNTED_IN_THOUSANDS = {
    "length": 1.0,
    "mass": 1.0,
    "force": 10.0,
    "moment": 2.0,
    "speed": 0.01,
    "accel": 0.03,
    "time": 0.001,
    "hours": 1.0,
    "distance": 2.0,
    "cycles": 1.0,
    "deflection": 1.0,
    "rate": 1.0,
    "number": 1.0,
    "stiffness": 1.0,
    "linear_density": 0.001,
    "money": 1.0,
}
# Nobody gives these to three decimals, so 20.000 may well be twenty thousand.
_COARSE = ("hours", "distance", "cycles", "money")
# Beyond these, in base units, 700.000 can only be a decimal.
_LARGEST_LIKELY = {"length": 1e4, "mass": 2e4, "force": 1e6, "moment": 1e5, "speed": 5.0}
_SECOND_ITEM = r"[,;] ?[-+]?\.?\d"
_NOUNS = {
    "accel": "acceleration",
    "hours": "time",
    "deflection": "length",
    "linear_density": "mass per length",
    "per_length": "1/length",
    "number": "a plain number",
}


class Quantity(NamedTuple):
    value: float  # in the dimension's base unit
    dimension: str
    has_unit: bool  # typed, or given by a header


class TwoWayFloat(float):
    """A number written like 20.000 in TOML or JSON, where the point is always the decimal mark."""

    written: str


class ListItem(str):
    """One item of a list that has been split, so that a comma in it is part of its number."""


class Unconverted(NamedTuple):
    """A quantity before conversion."""

    number: float
    unit: Unit
    unit_text: str


def read_quantity(
    raw: object, dimensions: tuple[str, ...], where: str, *, unit: str = ""
) -> Quantity:
    """Any value as a quantity of one of the dimensions, which are tried in order.

    A bare number is in `unit`, or else in the base unit of the first dimension.

    >>> read_quantity("1 1/2 ft", ("length",), "stroke")
    Quantity(value=457.20000000000005, dimension='length', has_unit=True)
    """
    if isinstance(raw, str):
        reading = read_text_quantity(raw, dimensions, where, unit)
        if (readings := list_readings(raw, dimensions)) and readings.is_likely:
            raise readings.error(where)
    else:
        reading = Unconverted(_as_float(raw, where), read_unit(unit, dimensions, where), unit)
    value = finite_value(reading, raw, where)
    return Quantity(value, reading.unit.dimension, bool(reading.unit_text))


class ListReadings(NamedTuple):
    """A text that was read as one number, but may be a list of two."""

    text: str
    number: str
    items: str
    is_likely: bool

    @property
    def remedy(self) -> str:
        return (
            f"This takes one number: give one of the two, or write {self.number} if you mean that."
        )

    def error(self, where: str) -> InputError:
        what = f"{quoted(self.text)} could mean {self.number} or the list {self.items}"
        return InputError(where, what, self.remedy)

    def warning(self, where: str) -> Alert:
        what = f"{quoted(self.text)} is read as {self.number}, and not as the list {self.items}"
        return Alert(f"{where}: {what}. {self.remedy}")


def list_readings(raw: object, dimensions: tuple[str, ...]) -> ListReadings | None:
    """Both readings of a text such as 10,20, or None if it is plainly one number."""
    if not isinstance(raw, str) or isinstance(raw, ListItem) or not (pair := as_pair(tidy(raw))):
        return None
    try:
        number, unit, unit_text = read_text_quantity(raw, dimensions, "")
    except InputError:
        return None  # for the caller to refuse
    # A price has its cents, and a life or a force of 20,500 is ordinary.
    is_thousands = abs(number) > abs(int(pair.first)) + 1 and not pair.is_likely
    if unit.dimension == "money" or (is_thousands and unit.dimension in (*_COARSE, "force")):
        return None
    if pair.first == "0" and unit.dimension != "length":  # a speed of 0,500
        return None
    one = f"{write_numeral(number)} {unit_text}".strip()
    return ListReadings(raw, one, f"{pair.first} and {pair.second}", pair.is_likely)


def read_text_quantity(
    raw: str, dimensions: tuple[str, ...], where: str, unit: str = "", decimal: str = ""
) -> Unconverted:
    """Split a text into number and unit. `decimal` is what its table knows of the decimal mark."""
    if len(raw) > caps.QUANTITY_CHARACTERS:
        raise InputError(
            where,
            f"{quoted(raw)} is too long for a quantity",
            f"The limit is {caps.QUANTITY_CHARACTERS} characters.",
        )
    text = tidy(raw)
    numeral = read_numeral(without_currency(text) if "money" in dimensions else text)
    is_list = re.search(_SECOND_ITEM, text if numeral is None else numeral.rest)
    if numeral is None or is_list or re.match(r"[-+]$|[-+:.,/^]? ?\d(?!/[a-z])", numeral.rest):
        example = f"12.5 {BASE_UNITS[dimensions[0]]}".strip()
        advice = "This takes one number, and no list. " if is_list else ""
        what = f"{quoted(raw)} is not a number"
        raise InputError(where, what, f"{advice}Write it like '{example}'.")
    if numeral.rest and (inches := _feet_and_inches(numeral)) is not None:
        numeral = Numeral(inches, "in")
    multiplier, typed = _split_multiplier(numeral.rest, dimensions)
    found = read_unit(typed or unit, dimensions, where)
    number = numeral.value
    if numeral.two_way:
        scaled = found._replace(size=found.size * multiplier)
        thousands = _means_thousands(numeral, scaled, bool(typed), decimal)
        if thousands is None:
            raise _two_way_error(raw, numeral, where, decimal)
        if thousands:
            number = float(round(number * 1000))
    return Unconverted(number * multiplier, found, typed or unit)


def doubt_about(text: str, dimensions: tuple[str, ...]) -> tuple[str, str] | None:
    """Both readings of a text such as 1.200, if it could well mean thousands."""
    numeral = read_numeral(tidy(text))
    if numeral is None or "." not in numeral.two_way:
        return None
    typed = numeral.rest
    found = known_unit(typed, dimensions) if typed else Unit(dimensions[0], 1.0)
    if found is None or _means_thousands(numeral, found, True, "") is not None:
        return None
    shown = typed or BASE_UNITS[found.dimension]
    return f"{numeral.value:g} {shown}".strip(), f"{round(numeral.value * 1000)} {shown}".strip()


def read_unit(text: str, dimensions: tuple[str, ...], where: str) -> Unit:
    """The unit that a text names; no text names the first dimension's base unit."""
    if not text:
        return Unit(dimensions[0], 1.0)
    if found := known_unit(text, dimensions):
        return found
    choices = [name for dimension in dimensions for name in spellings(dimension)]
    remedy = f"Use {', '.join(choices[:10])}." if choices else "Leave the unit out."
    if text == "M":
        raise InputError(where, "'M' could be metres or millions", "Write '2M cycles' or '2 km'.")
    if other := find_unit(tidy(text), tuple(BASE_UNITS)):
        wanted = " or ".join(dict.fromkeys(_NOUNS.get(name, name) for name in dimensions))
        noun = _NOUNS.get(other.dimension, other.dimension)
        raise InputError(where, f"{quoted(text)} is a unit of {noun}, not of {wanted}", remedy)
    raise InputError(where, f"unknown unit {quoted(text)}", did_you_mean(text, choices, remedy))


def known_unit(text: str, dimensions: tuple[str, ...]) -> Unit | None:
    if "money" in dimensions and without_currency(text).strip("_").lower() in _PRICE_BASES:
        return Unit("money", 1.0)
    return find_unit(text if text in BASE_UNITS.values() else tidy(text), dimensions)


def to_base(number: _Values, unit: Unit) -> _Values:
    if unit.zero:
        number = number - unit.zero
    # Dividing by 1000 gives the float that was meant; multiplying by 0.001 may not.
    per = round(1 / unit.size)
    return number / per if per > 1 and 1 / per == unit.size else number * unit.size


def finite_value(reading: Unconverted, raw: object, where: str) -> float:
    value = to_base(reading.number, reading.unit)
    if not math.isfinite(value):
        raise InputError(where, f"{quoted(raw)} is not a finite number", "Give an ordinary value.")
    return value


def split_list(text: str, where: str, *, count: int | None = None) -> list[str]:
    """The items of a flag's list. Semicolons, if there are any, leave the commas to the numbers.

    `count` is how many items the caller needs, if it knows: it settles `80,100,120`.
    """
    separator = ";" if ";" in text else ","
    if text.count(separator) >= caps.LIST_ITEMS:
        raise InputError(where, "the list is too long", f"The limit is {caps.LIST_ITEMS:,} items.")
    pieces = text.split(separator)
    items: list[str] = [ListItem(piece.strip()) for piece in pieces]
    if not all(items):
        raise InputError(where, f"{quoted(text)} has an empty item", "Fill it in, or remove it.")
    if separator == "," and _comma_may_be_in_number(pieces, len(items) == count):
        raise InputError(
            where,
            f"in {quoted(text)} a comma could be part of a number",
            "Write numbers without commas (10000, 0.5), and put a space after each comma "
            "between items, or separate the items with semicolons.",
        )
    return items


def _comma_may_be_in_number(pieces: list[str], count_fits: bool) -> bool:
    # Three items, or more in order, are a point or a series: 80,50,100 or 50,100,150,200.
    is_series = len(pieces) == 3 or (len(pieces) > 3 and _in_order(pieces))
    for before, after in pairwise(pieces):
        digits = re.search(r"(?<![\d.])\d{1,3}$", before[-4:])
        if before[-1].isdecimal() and re.match(r"0\d", after):  # 10,000 or 1,05
            return True
        if count_fits or not digits:
            continue
        if digits[0] == "0":
            if len(pieces) == 2 and re.match(r"\d{1,3} ?[A-Za-z%]", after):  # 0,5 m/s
                return True
        elif re.match(r"\d{3}(?!\d)", after) and (len(digits[0]) == 1 or not is_series):
            return True
    return False


def _in_order(pieces: list[str]) -> bool:
    numerals = [read_numeral(tidy(piece[: caps.QUANTITY_CHARACTERS])) for piece in pieces]
    values = [numeral.value for numeral in numerals if numeral]
    return len(values) == len(pieces) and sorted(values) in (values, values[::-1])


def _as_float(raw: object, where: str) -> float:
    if isinstance(raw, bool | np.timedelta64) or not isinstance(raw, Real):
        raise InputError(
            where, f"{quoted(raw)} is not a number", "Give a number, or text such as '30 kg'."
        )
    try:
        return float(raw)
    except OverflowError:
        return math.inf


def _feet_and_inches(feet: Numeral) -> float | None:
    found = re.fullmatch(r"(?:'|ft)[ -]?(\d.*)", feet.rest)
    inches = read_numeral(found[1]) if found and not feet.two_way else None
    if inches is None or inches.rest not in ('"', "in") or inches.value >= 12:
        return None
    return math.copysign(abs(feet.value) * 12 + inches.value, feet.value)


def _split_multiplier(rest: str, dimensions: tuple[str, ...]) -> tuple[float, str]:
    word, _, unit = rest.partition(" ")
    multiplier = MULTIPLIERS.get(word) or MULTIPLIERS.get(word.lower().rstrip("."))
    if multiplier is None:
        return 1.0, rest
    # Alone, K may be kelvin and M metres.
    if not unit and (known_unit(word, dimensions) or (word == "M" and "distance" in dimensions)):
        return 1.0, rest
    return multiplier, unit


def _means_thousands(numeral: Numeral, unit: Unit, unit_typed: bool, decimal: str) -> bool | None:
    """Whether the mark in 1,250 or 1.250 separates thousands; None if both are plausible."""
    mark = numeral.two_way[-4]
    if decimal in (".", ",", LIKELY_POINT):
        return mark != ("," if decimal == "," else ".")
    if decimal == MIXED:
        return None
    counted = unit.size <= _COUNTED_IN_THOUSANDS.get(unit.dimension, 0.0)
    is_round = numeral.two_way.endswith("00")
    coarse = counted and unit.dimension in _COARSE
    if decimal == LIKELY_COMMA:
        if mark == ",":
            return None if counted else False
        return True if is_round and (coarse or (counted and unit.dimension == "force")) else None
    if mark == ",":
        to_the_gram = unit == Unit("mass", 1.0) and not is_round  # 1,250 kg
        return True if counted and not to_the_gram else None
    # Those who write 3.000 for three thousand use metric units, and a decimal seldom ends in 0.
    metric = unit.dimension == "speed" or round(math.log10(unit.size), 9).is_integer()
    likely = abs(numeral.value) * 1000 * unit.size <= _LARGEST_LIKELY.get(unit.dimension, 0.0)
    suspect = (
        (unit_typed or decimal == UNSEEN)
        and counted
        and metric
        and likely
        and numeral.two_way.endswith("0")
    )
    return None if coarse or suspect else False


def _two_way_error(raw: str, numeral: Numeral, where: str, decimal: str) -> InputError:
    small, large = write_numeral(numeral.value), round(numeral.value * 1000)
    causes = {
        MIXED: ", as the table has both decimal points and decimal commas",
        LIKELY_COMMA: ", and no other number in the table shows the decimal mark",
    }
    what = f"{quoted(raw)} could mean {numeral.value:g} or {large}{causes.get(decimal, '')}"
    return InputError(where, what, f"Write {small} or {large}.")
