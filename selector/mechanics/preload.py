"""Guides in their preload classes: the force that costs life, and what stiffness rests on."""

from __future__ import annotations

from typing import Any

import numpy as np

from selector.mechanics.guides import Guides, rail_size
from selector.mechanics.stiffness import block_stiffness
from selector.model.catalog import PreloadClasses
from selector.model.columns import Flags, Floats, Ints
from selector.model.rating_basis import restated_rating

NO_CLASS = -1
# For a class with no published force, as shares of C for 50 km, for balls and for rollers. They
# are ours: the most that any maker in the catalog gives to a class of that level, rounded up.
UPPER_SHARES = {"light": (0.04, 0.045), "medium": (0.08, 0.11), "heavy": (0.125, 0.17)}
# On the force of a class's greatest interference, so that it covers each force that THK prints.
INTERFERENCE_ALLOWANCE = 1.2
# For a class with play and no figure for it. Ours: the most that any maker prints for one.
ASSUMED_CLEARANCE_UM = 15.0


def in_classes(
    parts: Guides,
    preloads: PreloadClasses,
    classes: Ints,
    *,
    named: str = "",
    may_estimate: bool = True,
    shafts_alone: Flags | bool = False,
) -> Guides:
    """Each part in the class beside it. One with NO_CLASS keeps its own figures, under `named`."""
    has_class = classes != NO_CLASS

    def of_class(column: np.ndarray, otherwise: Any = np.nan) -> Any:
        # The added entry is what NO_CLASS, being -1, picks.
        return np.where(has_class, np.append(column, np.nan)[classes], otherwise)

    force = of_class(preloads.preload_N, parts.preload_N)
    published = of_class(preloads.stiffness_N_per_um, parts.stiffness_N_per_um)
    level, is_published = of_class(preloads.level, ""), ~np.isnan(published)
    least, most = of_class(preloads.clearance_min_um), of_class(preloads.clearance_max_um)
    clearance = np.where(
        np.isnan(most), ASSUMED_CLEARANCE_UM * (level == "clearance"), np.fmax(most, 0.0)
    )
    size = rail_size(parts)

    def by_interference(interference_um: Floats) -> Floats:
        force = block_stiffness.interference_force_N(size, parts.C0_N, interference_um)
        return np.where(clearance > 0, 0.0, np.nan_to_num(force))

    upper = np.maximum(
        _upper_force_N(parts, level), INTERFERENCE_ALLOWANCE * by_interference(-least)
    )
    # A maker who sells a series in one class, and gives no force, works out its life without one.
    takes_upper = np.isnan(force) & has_class & (of_class(preloads.standard, 0) == 0)
    holding = np.where(np.isnan(force), by_interference(-(least + most) / 2), force)
    alone = shafts_alone & ~is_published
    if not may_estimate:
        size = np.full(len(size), np.nan)
    never_released = np.where(is_published, ~(force > 0), np.isnan(size))
    lateral = of_class(preloads.lateral_stiffness_N_per_um, parts.lateral_stiffness_N_per_um)
    sideways = lateral / published
    guides = parts.replace(
        preload_class=of_class(preloads.name, named),
        preload_N=np.where(takes_upper, upper, force),
        preload_is_assumed=takes_upper & (upper > 0),
        stiffness_N_per_um=published,
        stiffness_size_mm=size,
        stiffness_preload_N=np.where(never_released, np.nan, holding),
        lateral_share=np.where(
            np.isnan(sideways), np.maximum(parts.static_lateral_factor, 1.0) ** -2.0, sideways
        ),
        clearance_um=np.where(parts.is_rail, clearance, 0.0),
        has_play=np.asarray(level == "clearance"),
        may_estimate=np.full(len(size), may_estimate),
        shafts_alone=alone,
    )
    ceiling = block_stiffness.most_stiffness(guides)
    return guides.replace(
        most_stiffness_N_per_um=ceiling,
        most_lateral_stiffness_N_per_um=ceiling * guides.lateral_share,
    )


def _upper_force_N(parts: Guides, level: np.ndarray) -> Floats:
    share = np.zeros(len(level))
    for name, (of_balls, of_rollers) in UPPER_SHARES.items():
        rows = level == name
        share[rows] = np.where(parts.is_roller[rows], of_rollers, of_balls)
    return share * restated_rating(parts.C_N, parts.rating_km, 50, parts.exponent)


def outclassed(guides: Guides) -> Flags:
    """The classes that can never be the better choice. Each part's must stand together.

    More preload never lengthens the life, and never lowers an estimated stiffness. So a class
    is no use beside one that costs no more life, holds no less preload and has no more play.
    """
    merits = np.stack(
        [-np.nan_to_num(guides.preload_N), guides.stiffness_preload_N, -guides.clearance_um]
    )
    merits[:, ~np.isnan(guides.stiffness_N_per_um)] = np.nan  # which compares with nothing
    beaten = np.zeros(len(guides.row), bool)
    for apart in range(1, int(np.bincount(guides.row).max(initial=0))):
        same_part = guides.row[apart:] == guides.row[:-apart]
        lighter, heavier = merits[:, :-apart], merits[:, apart:]
        lighter_serves = (lighter >= heavier).all(axis=0)
        beaten[apart:] |= same_part & lighter_serves
        beaten[:-apart] |= same_part & ~lighter_serves & (heavier >= lighter).all(axis=0)
    return beaten
