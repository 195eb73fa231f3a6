"""From the loads on a block to its life and static safety, as docs/method.md gives them.

Every function takes arrays, which broadcast together. Forces are in N.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from selector.mechanics.block_loads import BlockLoads
from selector.model.columns import Floats, Number

# The load at which the unloaded side of a preloaded block comes free, over the preload.
PRELOAD_RELEASE = 2 * 2**0.5


class LoadRule(NamedTuple):
    """How a maker weighs the directions of a block's load. The coefficients E are in 1/mm."""

    lift_factor: Number = 1.0
    lateral_factor: Number = 1.0
    E_roll: Number = 0.0
    E_pitch: Number = 0.0
    E_yaw: Number = 0.0


class DirectionalLoads(NamedTuple):
    radial_N: Floats  # R
    sideways_N: Floats  # S


def directional_loads(loads: BlockLoads, rule: LoadRule) -> DirectionalLoads:
    """What a block bears radially and sideways, with the moments inside it.

        R = (radial, or lift_factor·|radial| if it lifts) + E_roll·|Mx| + E_pitch·|My|
        S = lateral_factor·|lateral| + E_yaw·|Mz|

    Source: NB's Technical Information for the coefficients, and IKO's catalog for the factors.

    >>> lifted = BlockLoads(radial_N=-100, lateral_N=-40, pitch_Nmm=500)
    >>> [float(side) for side in directional_loads(lifted, LoadRule(1.5, 1.25, E_pitch=0.1))]
    [200.0, 50.0]
    """
    inside = rule.E_roll * loads.roll_Nmm + rule.E_pitch * loads.pitch_Nmm
    pressed = loads.radial_N + (loads.unsigned_radial_N + inside)
    lifted = rule.lift_factor * (loads.unsigned_radial_N - loads.radial_N) + inside
    lateral = np.abs(loads.lateral_N) + loads.unsigned_lateral_N
    sideways = rule.lateral_factor * lateral + rule.E_yaw * loads.yaw_Nmm
    return DirectionalLoads(np.maximum(pressed, lifted), sideways)


def equivalent_load(radial_N: Number, sideways_N: Number, minor_share: Number = 1.0) -> Floats:
    """P = max(R, S) + minor_share·min(R, S): the one load that wears a block as much as both.

    Source: each maker's catalog. The share is 1 for NB and THK, 0.6 for IKO and 0.5 for NSK.

    >>> float(equivalent_load(200, 50, 0.6))
    230.0
    """
    return np.maximum(radial_N, sideways_N) + minor_share * np.minimum(radial_N, sideways_N)


def static_load(radial_N: Number, sideways_N: Number) -> Floats:
    """P0 = R + S, where both are found with the maker's static factors.

    >>> float(static_load(200, 50))
    250.0
    """
    return np.add(radial_N, sideways_N)


def with_preload(load_N: Number, preload_N: Number) -> Floats:
    """Fpr·(1 + F/(2√2·Fpr))^1.5 until the preload Fpr is lost, and the load F from there on.

    Source: Rexroth's catalog, with 2√2 for its 2.8.

    >>> with_preload(np.array([0.0, 5000.0]), 1000)
    array([1000., 5000.])
    """
    base = np.minimum(1 + load_N * (1 / (PRELOAD_RELEASE * preload_N)), 2.0)
    return np.maximum(preload_N * base * np.sqrt(base), load_N)


def mean_load(load_N: Floats, distance: Floats, exponent: Floats) -> Floats:
    """Pm = (Σ Pᵖ·distance / Σ distance)^(1/p), or 0 over no distance.

    The loads are [..., step, design], the distances [step, design] and the exponents p [design].
    Source: ISO 14728-1. This is a block of NSK's handling system:

    >>> mean_load(np.array([[340.0], [110.0]]), np.full((2, 1), 1000), np.array([3.0])).round()
    array([273.])
    """
    power = load_N * load_N * load_N  # far quicker than a general power
    if (other := exponent != 3).any():
        power[..., other] *= load_N[..., other] ** (exponent[other] - 3)
    power *= distance
    return (power.sum(axis=-2) / np.maximum(distance.sum(axis=0), 1e-300)) ** (1 / exponent)


def rated_life_km(
    rating_N: Number,
    mean_load_N: Number,
    *,
    exponent: Number,
    rating_km: Number,
    load_factor: Number,
    reliability_factor: Number,
) -> Floats:
    """L = a1·(C / (fw·Pm))ᵖ · rating_km, which is unbounded under no load.

    `rating_N` is C with its factors (ratings.py), and `rating_km` the distance that C is for.
    Source: ISO 14728-1, with the makers' load factor fw.

    >>> life = dict(exponent=3, rating_km=50, load_factor=2, reliability_factor=1)
    >>> float(rated_life_km(10_000, 500, **life))
    50000.0
    """
    with np.errstate(over="ignore"):
        reserve = ratio(rating_N, load_factor * mean_load_N)
        return reliability_factor * (reserve**exponent * rating_km)


def allowed_mean_load(
    life_km: Number, rating_N: Number, *, exponent: Number, **more: Any
) -> Floats:
    """The mean load under which `rated_life_km`, given the same arguments, is just this life.

    >>> life = dict(exponent=3, rating_km=50, load_factor=2, reliability_factor=1)
    >>> round(float(allowed_mean_load(50_000, 10_000, **life)), 6)
    500.0
    """
    under_one_newton = rated_life_km(rating_N, 1.0, exponent=exponent, **more)
    return ratio(under_one_newton, life_km) ** (1 / exponent)


def static_safety(static_rating_N: Number, static_load_N: Number) -> Floats:
    """fs = C0 / max P0, which is unbounded under no load. The rating is C0 with its factors.

    Source: ISO 14728-2.

    >>> float(static_safety(16_000, 4000))
    4.0
    """
    return ratio(static_rating_N, static_load_N)


def ratio(allowed: Number, actual: Number) -> Floats:
    """allowed / actual, unbounded where there is nothing to bear."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(actual == 0, np.inf, np.divide(allowed, actual))
