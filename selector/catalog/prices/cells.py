"""The cells of a price list: amounts, what they are for, quantities and stock."""

from __future__ import annotations

import math
import re
from functools import lru_cache
from typing import NamedTuple

from selector.errors import InputError, quoted
from selector.files.quantities.currencies import currencies_in
from selector.files.quantities.units import read_text_quantity
from selector.files.tables.column import Column

_PLAIN = re.compile(r"[0-9.,]+")
_LARGEST = 1e12
_METRES = {
    r"m|met(?:er|re)s?|mtr|lfm|lfdm|lm|м|米": 1.0,
    "mm": 0.001,
    "cm": 0.01,
    "dm": 0.1,
    r"yd|yards?": 0.9144,
    r"ft|foot|feet": 0.3048,
    r"in|inch(?:es)?": 0.0254,
}
_PIECES = {
    r"ea|each|pcs?|pieces?|st|stk|stck|stück|stueck|units?": 1.0,
    r"pce|pièces?|pz|pzas?|uds?|stuks?|szt|ks|adet|шт|[個个件只개]": 1.0,
    r"pair|paar|pr": 2.0,
}
_SETS = r"set|kit|satz"
_UNIT = rf"([0-9]{{1,4}})? ?({'|'.join((*_METRES, *_PIECES, _SETS))})\.?"
_PER = re.compile(rf"(?i)(?:/|\b(?:per|pro|je)(?![a-z])) ?{_UNIT}(?![^\W_])")
_COUNT = r"[0-9]{1,3}(?:[,.' ][0-9]{3})+(?![0-9])|[0-9]{1,12}"
_NONE_LEFT = (
    r"no|none|nein|out of stock|sold out|not in stock|not available|unavailable|ausverkauft"
    r"|nicht (?:lieferbar|verfügbar|auf lager|vorrätig)"
)


class Basis(NamedTuple):
    """What a price is for."""

    metres: float | None = None
    pieces: float = 1.0
    is_set: bool = False


class Amount(NamedTuple):
    value: float  # NaN if there is none
    basis: Basis | None
    currencies: tuple[str, ...]  # that its sign may mean
    fault: str  # why there is none; empty for a blank


@lru_cache(maxsize=1024)
def basis_in(text: str) -> Basis | None:
    """Of a header, a cell or a description that says "per m", "/ft" or "je 100 mm"."""
    found = _PER.search(text)
    return _basis(found[1], found[2]) if found else None


def without_basis(text: str) -> str:
    return _PER.sub(" ", text)


def unit_of_sale(cell: str) -> Basis | None:
    """Of a cell under "UOM": "m", "ea", "100 pcs" or just "100"."""
    text = re.sub(r"^(?:/|per |pro |je |pack of )", "", cell.casefold()).strip()
    if re.fullmatch("[1-9][0-9]{0,3}", text):
        return Basis(pieces=float(text))
    found = re.fullmatch(_UNIT, text)
    return _basis(found[1], found[2]) if found else None


def _basis(count: str | None, unit: str) -> Basis:
    times, unit = float(count or 1) or 1.0, unit.casefold()
    for spellings, metres in _METRES.items():
        if re.fullmatch(spellings, unit):
            return Basis(metres=times * metres)
    each = next((n for spellings, n in _PIECES.items() if re.fullmatch(spellings, unit)), None)
    return Basis(pieces=times * (each or 1.0), is_set=each is None)


def amounts(column: Column) -> list[Amount]:
    """A price of 0 stays 0 here, for the caller to judge."""
    values, _, problems = column.quantities()
    found = []
    for index, (text, value) in enumerate(zip(column.texts(), values.tolist(), strict=True)):
        if 0 <= value <= _LARGEST and index not in column.formats and _PLAIN.fullmatch(text):
            found.append(Amount(value, None, (), ""))
            continue
        shown = f"{text} {column.formats[index].text}" if index in column.formats else text
        fault = ""
        if index in problems:
            value = float(text) if index in column.formats else _shops_amount(text)
        if math.isnan(value) and text:
            what = problems[index].what
            fault = (
                what if "could mean" in what or "formula" in what else f"{quoted(text)} is no price"
            )
        elif not 0 <= value <= _LARGEST and text:
            value, fault = math.nan, f"{quoted(text)} is no price"
        signs = () if fault else currencies_in(shown)
        found.append(Amount(value, basis_in(shown), signs, fault))
    return found


def _shops_amount(text: str) -> float:
    """Of "35,- €", "$30/ft" or "12,50 € *"."""
    plain = re.sub(r"(?<=[0-9])([,.])[-–—]{1,2}", r"\g<1>00", without_basis(text)).strip(" *")
    try:
        return read_text_quantity(plain, ("money",), "").number
    except InputError:
        return math.nan


@lru_cache(maxsize=1024)
def first_quantity(cell: str) -> float | None:
    """The least of "10", "1-9", "10+", "ab 10" or ">9"; 1 for a blank or "up to 9".

    >>> [first_quantity(cell) for cell in ("", "10 - 49", "1,000+", "> 9", "<10", "some")]
    [1.0, 10.0, 1000.0, 10.0, 1.0, None]
    """
    text = cell.casefold().strip()
    if not text or re.match(r"<|≤|bis |up to ", text):
        return 1.0
    found = re.match(rf"(>=|≥|>|ab|from|min\.?|) ?({_COUNT})(?:[.,]0+)?(?![.,]?[0-9])", text)
    if found is None:
        return None
    return max(float(re.sub("[^0-9]", "", found[2])) + (found[1] == ">"), 1.0)


@lru_cache(maxsize=1024)
def stock_in(cell: str) -> float | None:
    """The blocks that are sure to be there: 100 for ">100". None where it does not say.

    >>> [stock_in(cell) for cell in (">100", "50+", "12 pcs", "<5", "sold out", "2 weeks", "yes")]
    [100.0, 50.0, 12.0, 1.0, 0.0, None, None]
    """
    text = cell.casefold().strip()
    if re.fullmatch(_NONE_LEFT, text) or re.fullmatch("-[0-9]+", text):
        return 0.0
    found = re.fullmatch(
        rf"(<|[>≥]=?|~|ca\.|über|over|more than|) ?({_COUNT})(?:[.,][0-9]+)? ?(?:\+|- ?[0-9]+)? ?"
        rf"(?:{'|'.join((*_PIECES, *_METRES))})?\.? ?(?:in stock|available|auf lager)?",
        text,
    )
    if found is None:
        return None
    return 1.0 if found[1] == "<" else float(re.sub("[^0-9]", "", found[2]))
