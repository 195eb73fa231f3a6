"""Choosing the parts that `catalog list` shows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase

import numpy as np

from selector.model.catalog import Parts
from selector.model.columns import Ints
from selector.model.part_filter import matching
from selector.model.part_names import name_key


def listed_rows(
    parts: Parts, pattern: str, names: Mapping[str, Sequence[str]], at_most: Mapping[str, float]
) -> Ints:
    """The rows that pass every filter; `names` and `at_most` are by column.

    A pattern with * or ? must fit the whole name, and any other may be anywhere in it. A part
    with no dimensions is not known to be within a limit, so it is left out.
    """
    key = name_key(pattern).replace("[", "[[]")
    wildcard = key if "*" in key or "?" in key else f"*{key}*"
    chosen = np.array([fnmatchcase(name_key(name), wildcard) for name in parts.part])
    for column, wanted in names.items():
        chosen &= matching(parts, column, wanted, "--" + column.replace("_", "-"))
    for column, limit in at_most.items():
        chosen &= getattr(parts, column) <= limit
    return np.flatnonzero(chosen)
