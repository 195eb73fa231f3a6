"""Whether a new block runs on the rail of an old one, as far as the makers' documents say.

A row of catalogs/shared-rails.csv names series whose blocks are sold loose for one rail. Of their
preload classes only `loose_classes` are sold so, or all if none is listed, and `matched_grades`
come only as a set with their rail. A `condition` is one that the catalog cannot check.
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np

from selector.catalog.shipped import shipped_records
from selector.model.catalog import Parts


class Ordered(NamedTuple):
    """A part, with its preload class and accuracy grade where they are known."""

    row: int
    preload: str | None = None
    accuracy: str | None = None


class RailVerdict(NamedTuple):
    keeps: bool | None  # None where the documents do not say
    reason: str


def keeps_rail(parts: Parts, old: Ordered, new: Ordered) -> RailVerdict:
    """For two parts with the same width of rail, or diameter of shaft."""
    kind, rows = parts.kind[old.row], [old.row, new.row]
    (old_maker, maker), (old_series, series) = parts.maker[rows], parts.series[rows]
    if kind == "slide_table":
        return RailVerdict(False, "a slide table is replaced whole")
    if kind == "bushing":
        is_open = "open" in parts.style[old.row].casefold().split()
        if not is_open or (series and (maker, series) == (old_maker, old_series)):
            return RailVerdict(True, "it runs on the same shaft")
        return RailVerdict(None, "the catalog does not say whether it clears the old support")
    if maker and old_maker and maker.casefold() != old_maker.casefold():
        return RailVerdict(False, "it is another maker's")
    old_height, height = parts.rail_height_mm[rows]
    if abs(height - old_height) > 0:
        return RailVerdict(False, "its rail has another section")
    shared = _shared_rails().get((old_maker, old_series))
    if shared is None or series not in shared["series"].split() or not _same_size(parts, rows):
        return RailVerdict(None, "the documents at hand do not say that it runs there")
    if shared["condition"]:
        return RailVerdict(None, f"it runs there only if {shared['condition']}")
    if matched := _matched_only(shared, new):
        return RailVerdict(False, f"{matched} is sold only as a set with its rail")
    if matched := _matched_only(shared, old):
        return RailVerdict(None, f"the old rail, in {matched}, was matched to its own blocks")
    return RailVerdict(True, f"{maker} sells it as a loose block for that rail")


def _same_size(parts: Parts, rows: list[int]) -> bool:
    columns = (parts.size, parts.rail_width_mm)
    return all(np.ptp(column[rows]) == 0 for column in columns)


def _matched_only(shared: dict[str, str], part: Ordered) -> str:
    """The class or grade that is not sold loose, in words; empty if there is none."""
    loose = shared["loose_classes"].split()
    if loose and part.preload and part.preload not in loose:
        return f"preload {part.preload}"
    is_matched = (part.accuracy or "").upper() in shared["matched_grades"].split()
    return f"accuracy {part.accuracy}" if is_matched else ""


@cache
def _shared_rails() -> dict[tuple[str, str], dict[str, str]]:
    rows = shipped_records("shared-rails.csv")
    return {(row["maker"], series): row for row in rows for series in row["series"].split()}
