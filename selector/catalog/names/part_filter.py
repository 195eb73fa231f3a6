"""Choosing parts by maker, series or kind, as a user would name them."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from selector.catalog.names.reading import name_key
from selector.errors import InputError, did_you_mean, quoted
from selector.model.catalog import KINDS, ROLLING_ELEMENTS, Parts
from selector.model.columns import Flags

# For the columns that have a fixed set of values: each value, and what else people call it.
_SPELLINGS = {
    "kind": {
        "profile_rail": "rail, profiled rail, guide, linear guide, guideway, linear guideway, "
        "linear rail, slide guide, lm guide, profile rail guide, block, carriage",
        "bushing": "bush, ball bushing, ball bush, linear bushing, linear bush, slide bush, "
        "linear bearing, linear ball bearing, round shaft",
        "ball_spline": "spline, rotary ball spline",
        "slide_table": "table, crossed roller table, cross roller table, miniature slide",
    },
    "rolling_element": {
        "ball": "steel ball, caged ball",
        "roller": "crossed roller, cross roller, cylindrical roller, needle, needle roller",
    },
}
CHOICES = {"kind": KINDS, "rolling_element": ROLLING_ELEMENTS}


def standard_name(column: str, name: str) -> str | None:
    """Our name for a kind or a rolling element: "Ball splines" is ball_spline."""
    key = _letters(name)
    for value, others in _SPELLINGS[column].items():
        for spelling in map(_letters, (value, *others.split(","))):
            if key in (spelling, spelling + "s", spelling + "es"):
                return value
    return None


def _letters(name: str) -> str:
    return name_key(name).replace("_", "").replace("-", "").rstrip(".")


def matching(parts: Parts, column: str, names: Sequence[str], where: str) -> Flags:
    """The parts whose `column` is any of `names`; with no names, all of them."""
    values = getattr(parts, column)
    if not names:
        return np.ones(len(values), dtype=bool)
    known = CHOICES.get(column) or [value for value in dict.fromkeys(values) if value]
    wanted: set[str] = set()
    for name in names:
        meant = _meant(column, name, known)
        if not meant:
            label = column.replace("_", " ")
            remedy = did_you_mean(name, known) if known else f"Give its parts a {label}."
            if known and column in ("maker", "series"):
                remedy = _hint(parts, column, name, known)
            raise InputError(where, f"the catalog has no {label} {quoted(name)}", remedy)
        wanted.update(meant)
    return np.array([value in wanted for value in values], dtype=bool)


def _meant(column: str, name: str, known: Sequence[str]) -> list[str]:
    if column in CHOICES:
        value = standard_name(column, name)
        return [value] if value else []
    key = name_key(name)
    whole = [value for value in known if name_key(value) == key]
    return whole or [value for value in known if key in map(name_key, value.split())]


def _hint(parts: Parts, column: str, name: str, known: Sequence[str]) -> str:
    """A series with letters like those typed may be another kind of guide, so it is not offered."""
    # Imported here: a query whose names are right should not wait for them.
    from selector.catalog.names.code_text import squeezed
    from selector.catalog.names.other_series import (
        HOW_TO_ADD,
        lacking_series,
        name_parts,
        other_series,
    )

    if column == "maker":
        words = {word for each in other_series() for word in re.findall(r"\w+", each.maker.lower())}
        if words.isdisjoint(name.lower().split()):
            return did_you_mean(name, known)
        return f"Its makers are {', '.join(known)}. {HOW_TO_ADD}"
    held = [name_parts(squeezed(part).text) for part in parts.part]
    if lacking := lacking_series(name, held):
        return lacking.sentence
    typed = squeezed(name).text
    letters = name_parts(typed).letters
    near = [own for own, part in zip(parts.series, held, strict=True) if part.letters == letters]
    near = near or [own for own in known if sorted(squeezed(own).text) == sorted(typed)]
    if near := [own for own in dict.fromkeys(near) if own]:
        return f"Did you mean {' or '.join(map(quoted, near[:3]))}?"
    return f"'selector catalog list' shows the parts and their series. {HOW_TO_ADD}"
