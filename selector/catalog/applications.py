"""The defaults for each kind of machine, and the blocks that builders buy by habit."""

from __future__ import annotations

from functools import cache, lru_cache

import numpy as np

from selector.catalog.shipped import shipped_records
from selector.model.axis import Application
from selector.model.catalog import Parts, has_style
from selector.model.columns import Flags


@cache
def applications() -> dict[str, Application]:
    return {
        row["application"]: Application(
            name=row["application"],
            rating_ratio=float(row["rating_ratio"]),
            rating_ratio_source=row["rating_ratio_source"],
            static_safety=float(row["static_safety"]),
            static_safety_source=row["static_safety_source"],
            min_size=float(row["min_size"]),
            preload=tuple(row["preload"].split()),
            kinds=tuple(row["kinds"].split()),
            builders_kinds=tuple(row["builders_kinds"].split()),
            standard_rails_from=float(row["standard_rails_from"] or 0),
            rail_size_by_stroke=tuple(map(_stroke_and_size, row["rail_size_by_stroke"].split())),
            balls_first=row["balls_first"] == "yes",
            choice_source=row["choice_source"],
        )
        for row in shipped_records("applications.csv")
    }


def _stroke_and_size(step: str) -> tuple[float, float]:
    stroke_mm, size = step.split("=")
    return float(stroke_mm), float(size)


@lru_cache(maxsize=4)
def is_standard_rail(parts: Parts) -> Flags:
    """A profile rail of the usual sections: not a miniature, a wide or an extra-low one."""
    is_other = has_style(parts, "miniature") | has_style(parts, "wide")
    return (parts.kind == "profile_rail") & ~is_other & ~_is_listed(parts, "not_standard")


@lru_cache(maxsize=4)
def is_special_block(parts: Parts) -> Flags:
    """A rail's block that is short, or not of one of its maker's main series.

    A short block has room for only one row of bolts. A series of the user's own is a main one.
    """
    is_short, is_main = parts.bolt_along_mm == 0, _is_listed(parts, "series") | ~parts.built_in
    return (parts.kind == "profile_rail") & (is_short | ~is_main)


def _is_listed(parts: Parts, column: str) -> Flags:
    rows = shipped_records("main-series.csv")
    listed = {(row["maker"], series) for row in rows for series in row[column].split()}
    return np.array([each in listed for each in zip(parts.maker, parts.series, strict=True)], bool)
