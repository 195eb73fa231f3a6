"""How stiff one block is: as published, or for a profile rail, estimated from its size and C0.

The estimate is Hertz contact with balls of 0.2 × the nominal size, in series with the block's
body. docs/method.md gives it, and docs/validation.md holds it against every published figure.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from selector.mechanics.guides import Guides
from selector.mechanics.life import PRELOAD_RELEASE
from selector.model.columns import Flags, Floats, Number

BASES = ("", "estimated", "shafts_alone", "published")  # of a deflection; the first is for none
# µm for each mm of nominal size, at a load of C0. The body's was fitted to HIWIN's figures.
CONTACT, BODY = 2.7, 1.1
# The share of an estimate that counts: no published figure is a smaller share of its estimate.
TRUSTED_SHARE = 0.6
# The least secant of Hertz's law beyond the release, over the stiffness within the preload.
_LEAST_AFTER_RELEASE = 3**0.5 / 2
_NO_LOAD_N = 1e-9


class LargestLoad(NamedTuple):
    """The largest on any block at any time, radial and sideways together, by [design]."""

    largest_N: Floats
    as_pressing_N: Floats  # the same, with a load that lifts the block times its lift factor


class Springs(NamedTuple):
    """What each block counts as, by [design]. NaN where it is unknown."""

    radial_N_per_um: Floats
    lateral_N_per_um: Floats
    is_estimate: Flags
    is_released: Flags  # it has no preload, or the load has overcome it


def within_preload(size_mm: Number, C0_N: Number, preload_N: Number) -> Floats:
    """1/k = S·(2.7 / (3·Fpr^(1/3)·C0^(2/3)) + 1.1 / C0), in N/µm. It is 0 with no preload.

    >>> round(float(within_preload(25, 52_820, 2_443)), 1)
    585.7
    """
    root = np.cbrt(np.divide(preload_N, C0_N))
    return C0_N * root / (size_mm * (CONTACT / 3 + BODY * root))


def beyond_preload_um(size_mm: Number, C0_N: Number, preload_N: Number, load_N: Number) -> Floats:
    """δ = S·(2.7·((F/C0)^(2/3) − (Fpr/C0)^(2/3)) + 1.1·F/C0), for F above 2√2·Fpr.

    >>> round(float(beyond_preload_um(25, 52_820, 0, 1_000)), 3)
    5.315
    """
    load, preload = np.divide(load_N, C0_N), np.divide(preload_N, C0_N)
    return size_mm * (CONTACT * (np.cbrt(load) ** 2 - np.cbrt(preload) ** 2) + BODY * load)


def interference_force_N(size_mm: Floats, C0_N: Floats, interference_um: Floats) -> Floats:
    """Fpr = C0·(i / (5.4·S))^1.5: the two sides of a block each take half of the interference."""
    return C0_N * (np.fmax(interference_um, 0.0) / (2 * CONTACT * size_mm)) ** 1.5


def springs(guides: Guides, load: LargestLoad) -> Springs:
    """A block that has no preload, or has lost it, counts at its secant at the largest load."""
    largest = np.maximum(load.largest_N, _NO_LOAD_N)
    released = largest > PRELOAD_RELEASE * guides.stiffness_preload_N
    lifting = np.maximum(load.as_pressing_N / largest, 1.0)
    return _either(guides, released, _secant(guides, largest, lifting))


def springs_for_added_load(guides: Guides, added_N: Floats, released: Flags) -> Springs:
    """The softest that a block can be to a load that comes on top of others.

    Without preload that is where the added load runs from half of itself one way to half the
    other way. With a preload that is lost, it is no softer than the tangent where that happens.
    """
    size, rating = guides.stiffness_size_mm, guides.C0_N
    lifting = np.maximum(guides.static_lift_factor, 1.0)
    half = np.clip(added_N / 2, _NO_LOAD_N, rating)
    across_zero = beyond_preload_um(size, rating, 0.0, lifting * half) / half
    with np.errstate(divide="ignore"):
        at_release = np.cbrt(rating / (PRELOAD_RELEASE * guides.stiffness_preload_N))
    tangent = lifting * size / rating * (2 / 3 * CONTACT * at_release + BODY)
    released = released | (guides.stiffness_preload_N == 0)
    return _either(guides, released, 1 / np.minimum(across_zero, tangent))


def most_stiffness(guides: Guides, load_N: Number = np.inf) -> Floats:
    """No block whose largest load is at most `load_N` counts as radially stiffer than this.

    Past the release the secant first falls and then rises, so it is greatest at one of its ends.
    """
    within = _within(guides)
    load = np.maximum(load_N, _NO_LOAD_N)
    may_release = load > PRELOAD_RELEASE * guides.stiffness_preload_N
    beyond = np.where(may_release, TRUSTED_SHARE * _secant(guides, load, 1.0), 0.0)
    return np.where(np.isnan(guides.stiffness_N_per_um), np.maximum(within, beyond), within)


def _within(guides: Guides) -> Floats:
    """The stiffness that counts for as long as the preload holds."""
    published = guides.stiffness_N_per_um
    estimate = within_preload(guides.stiffness_size_mm, guides.C0_N, guides.stiffness_preload_N)
    unpublished = np.where(guides.shafts_alone, np.inf, TRUSTED_SHARE * estimate)
    return np.where(np.isnan(published), unpublished, published)


def _secant(guides: Guides, load_N: Number, lifting: Number) -> Floats:
    """It grows no more beyond C0, where the law ends."""
    rating, preload = guides.C0_N, guides.stiffness_preload_N
    load = np.maximum(np.minimum(load_N, rating), PRELOAD_RELEASE * preload)
    return load / beyond_preload_um(guides.stiffness_size_mm, rating, preload, lifting * load)


def _either(guides: Guides, released: Flags, beyond: Floats) -> Springs:
    """`beyond` is the estimate for a block that is `released`."""
    published = guides.stiffness_N_per_um
    softer = np.fmin(TRUSTED_SHARE * beyond, _LEAST_AFTER_RELEASE * published)
    radial = np.where(released, np.where(guides.may_estimate, softer, np.nan), _within(guides))
    is_estimate = (released | np.isnan(published)) & np.isfinite(radial)
    return Springs(radial, radial * guides.lateral_share, is_estimate, released)
