"""How parallel a design's rails must be, against what a shop can hold."""

from __future__ import annotations

from functools import cache

import numpy as np

from selector.catalog.installation import Series, tolerances
from selector.catalog.names.order_code import as_ordered
from selector.figures import as_given
from selector.mechanics.calculation import Calculation
from selector.mechanics.guides import Guides
from selector.model.catalog import Catalog
from selector.model.columns import Floats
from selector.rules.rule import Threshold

# Ours: rails farther apart than this are hard to set more nearly parallel than that.
WIDE_SPAN_MM, FINEST_WHEN_WIDE_UM = 1000.0, 15.0


def parallelism_um(guides: Guides, catalog: Catalog, named_grade: str | None) -> Floats:
    """What each guide allows between two rails, in the class and grade of its order code."""
    classes: dict[int, list[str]] = {}
    for row, name in zip(catalog.preloads.part.tolist(), catalog.preloads.name, strict=True):
        classes.setdefault(row, []).append(name)
    found, rails = np.full(len(guides.row), np.nan), np.flatnonzero(guides.is_rail)
    columns = guides.row, guides.preload_class, guides.maker, guides.series, guides.size
    known: dict[tuple[object, ...], float] = {}
    each = zip(rails, *(column[rails].tolist() for column in columns), strict=True)
    for at, row, named, *part in each:
        notes, sold = catalog.series_notes[row], classes.get(row, [])
        if (key := (id(notes), named, *part, *sold)) not in known:
            preload, grades = as_ordered(notes, sold, named, named_grade)
            known[key] = _tabled_um(Series(*part), preload or named, next(iter(grades), ""))
        found[at] = known[key]
    return found


@cache
def _tabled_um(part: Series, preload_class: str, grade: str) -> float:
    return tolerances(part, preload_class, grade).parallelism_um


def _allowed_um(c: Calculation) -> Floats:
    """One rail needs no aligning, and a part with no figure is allowed nothing."""
    return np.where(c.layouts.rails > 1, np.nan_to_num(c.guides.parallelism_um), np.inf)


# The limit, where the user says what the shop can hold.
WITHIN_REACH = Threshold(lambda c: c.cases.alignment_um, _allowed_um)


def limit_margin(c: Calculation) -> Floats:
    is_given = c.axis.conditions.alignment_um is not None
    return WITHIN_REACH.margin(c) if is_given else np.full(len(c), np.inf)


def limit_sentence(c: Calculation, i: int) -> str:
    if np.isnan(allowed := c.guides.parallelism_um[i]):
        return "the catalog does not say how parallel it must be set, so its alignment is unchecked"
    return (
        f"its rails must be parallel within {as_given(allowed)} µm, and you can hold "
        f"{as_given(c.cases.alignment_um[i])} µm"
    )


def widest_span_mm(c: Calculation) -> Floats:
    """The rail span beyond which a design draws the objection."""
    if c.axis.conditions.alignment_um is not None:
        return np.full(len(c), np.inf)
    guides = c.guides
    is_fine = guides.parallelism_um < FINEST_WHEN_WIDE_UM
    # Or else a miniature would win just because its maker prints no figure.
    is_fine |= np.isnan(guides.parallelism_um) & guides.is_miniature
    return np.where(is_fine & (c.layouts.rails > 1), WIDE_SPAN_MM, np.inf)


def objection_sentence(c: Calculation, i: int) -> str:
    needs = f"must be parallel within {as_given(c.guides.parallelism_um[i])} µm"
    if np.isnan(c.guides.parallelism_um[i]):
        needs = "are miniatures, with no published tolerance on their parallelism"
    return (
        f"The rails are {as_given(c.layouts.rail_span_mm[i])} mm apart and {needs}. Beyond "
        f"{as_given(WIDE_SPAN_MM)} mm, less than {FINEST_WHEN_WIDE_UM:g} µm is hard to hold: set "
        "conditions.alignment to what your shop can."
    )
