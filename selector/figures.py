"""Numbers as an engineer writes them, for every sentence and table."""

from __future__ import annotations

import math
from collections.abc import Callable

UNKNOWN = "-"


def figure(value: float | None, digits: int = 3, rounding: Callable[[float], int] = round) -> str:
    """`digits` significant figures with thousands separated: 21,400, 6.04, 0.0663."""
    if value is None or math.isnan(value):
        return UNKNOWN
    if math.isinf(value):
        return "unbounded"
    if abs(value) < 1e-9:
        return "0"
    if abs(value) >= 1e12:
        return f"{value:.{digits}g}"
    places = _places(value, digits)
    text = f"{rounded(value, rounding, places=places):,.{max(places, 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def rounded(value: float, rounding: Callable[[float], int], *, places: int | None = None) -> float:
    """To so many decimal places, or else to three figures."""
    places = _places(value, 3) if places is None else places
    # The inner rounding keeps 2.9999999999 from being floored to 2.99.
    return round(rounding(round(float(value) * 10.0**places, 6)) / 10.0**places, places)


def _places(value: float, digits: int) -> int:
    return digits - 1 - math.floor(math.log10(abs(value)))


def at_least(value: float | None, digits: int = 3) -> str:
    """Rounded down: for a life or a safety, which must never read better than it is."""
    return figure(value, digits, math.floor)


def at_most(value: float | None, digits: int = 3) -> str:
    """Rounded up: for a sag or a stress."""
    return figure(value, digits, math.ceil)


def as_given(value: float | None) -> str:
    """An input or a catalog figure, to enough places to be recognised."""
    return figure(value, 6)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
