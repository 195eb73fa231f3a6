"""Laying a case's error on its blank cell, where that is why a value is missing."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from selector.axis_file.document import Document
from selector.axis_file.settings import SHORT_NAMES, value_in
from selector.errors import InputError

# A key that an error may ask for, and the others that would have given it.
_STAND_INS = {
    "mass": ("weight", "force"),
    "accel": ("accel_time",),
    "speed": ("cycles_per_minute", "trace", "file"),
    "stroke": ("trace", "file"),
}


def blank_behind(
    error: InputError, blanks: Sequence[str], document: Callable[[], Document]
) -> str | None:
    """Which of a case's blank columns leaves out what its error asks for."""
    asked = re.match(r"there is no (\w+) for this", error.what)
    key = asked[1] if asked else re.split(r"[. ]", error.where)[-1]
    by_key = {_last_key(name): name for name in reversed(blanks)}
    name = next((by_key[each] for each in (key, *_STAND_INS.get(key, ())) if each in by_key), None)
    if name is None:
        return None
    try:
        given = [value_in(document(), each, "") for each in {name, key} - {"file"}]
    except InputError:  # the fault is another, then
        return None
    return name if all(value is None for value in given) else None


def blank_message(place: str, error: InputError) -> str:
    is_vague = re.search("missing|there is no|has no load", error.what)
    what = f"the cell is blank, and {'the case needs it' if is_vague else error.what}"
    remedy = "Fill it in, or give a value for all cases with a flag or in --base."
    return str(InputError(place, what, remedy))


def _last_key(name: str) -> str:
    """`z` and `force.at.x` both give an `at`."""
    return re.sub(r"\.[xyz]$", "", SHORT_NAMES.get(name, name)).rpartition(".")[2]
