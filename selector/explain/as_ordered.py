"""An order code must name a preload class, even where the life counts none."""

from __future__ import annotations

import numpy as np

from selector.catalog.names.order_code import as_ordered
from selector.figures import figure
from selector.mechanics.calculation import Calculation
from selector.mechanics.preload import NO_CLASS, in_classes
from selector.model.catalog import Catalog
from selector.model.design import Caution
from selector.rules import limits
from selector.rules.load_limits import HIGHEST_LOAD_RATIO
from selector.rules.rule import LOADS, holds

# Under a preload Fpr, a load F counts as P ≤ F + Fpr, and Pᵖ ≤ Fᵖ + (this × Fpr)ᵖ for p up to 10/3.
MOST_IN_POWER = 1.6


def preload_warnings(c: Calculation, catalog: Catalog) -> dict[int, Caution]:
    """By design, where the preload of the class that its order code assumes would make it fail."""
    guides = c.guides
    if c.axis.require.strength_only:
        return {}
    classes = [
        NO_CLASS if counted else _assumed_class(catalog, row, c.axis.guide.accuracy)
        for row, counted in zip(guides.row.tolist(), guides.preload_class, strict=True)
    ]
    ordered = in_classes(guides, catalog.preloads, np.array(classes, np.intp))
    added_N = np.where(np.equal(classes, NO_CLASS), 0.0, np.nan_to_num(ordered.preload_N))
    # Most designs are cleared by a ceiling on the mean load. The load factor spares a preload.
    mean_N, power = np.maximum(c.loading.mean_N, c.off_centre_loading.mean_N), guides.exponent
    preload_N = added_N / c.cases.load_factor
    most_N = (mean_N**power + (MOST_IN_POWER * preload_N) ** power) ** (1 / power)
    most_N = np.minimum(most_N, mean_N + preload_N)
    allowed_N = np.minimum(c.allowed_mean_N, HIGHEST_LOAD_RATIO * c.dynamic_rating_N)
    doubted = (added_N > 0) & ((most_N > allowed_N) | (c.cases.rating_ratio > 0))
    if not doubted.any():
        return {}
    preloaded = c.with_preload(np.where(doubted, added_N, guides.preload_N))
    margins, found = limits.margins(preloaded, (LOADS,)), {}
    by_loads = [limit for limit in limits.LIMITS if limit.stage == LOADS]
    for i in np.flatnonzero(doubted & ~holds(margins).all(axis=0)).tolist():
        failed = by_loads[int(np.argmin(holds(margins[:, i])))]
        whose = " by our upper figure" * bool(ordered.preload_is_assumed[i])
        message = (
            f"The order code is for class {ordered.preload_class[i]}, whose preload of up to "
            f"{figure(added_N[i])} N{whose} is not counted. With it the design fails: "
            f"{failed.sentence(preloaded, i)}. --set guide.preload={ordered.preload_class[i]} "
            "counts it."
        )
        found[i] = Caution("ordered_preload", message)
    return found


def _assumed_class(catalog: Catalog, part: int, accuracy: str | None) -> int:
    rows = np.flatnonzero(catalog.preloads.part == part)
    names = list(catalog.preloads.name[rows])
    name, _ = as_ordered(catalog.series_notes[part], names, None, accuracy)
    return int(rows[names.index(name)]) if name else NO_CLASS
