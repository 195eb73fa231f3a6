"""The makers' pencil-and-paper formulas, for checking a result by hand.

The selector itself integrates the load; these are the shortcuts that the catalogs print.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from selector.errors import InputError, did_you_mean, quoted
from selector.mechanics.loads import PRELOAD_RELEASE
from selector.model.rating_basis import LIFE_EXPONENTS

__all__ = [
    "convert_rating",
    "first_estimate",
    "mean_load_ramp",
    "mean_load_sine",
    "mean_load_steps",
    "preload_release_load",
    "scaled_deflection",
]

_SINE_SHARES = {"sine": 0.75, "sine_squared": 0.65}


def mean_load_steps(
    loads_N: Sequence[float], distances: Sequence[float], rolling_element: str = "ball"
) -> float:
    """Pm = (Σ Pᵖ·distance / Σ distance)^(1/p), for a load that changes in steps.

    >>> round(mean_load_steps([340, 110], [1000, 1000]))  # NSK's handling system
    273
    """
    p = _chosen(LIFE_EXPONENTS, rolling_element, "rolling_element")
    if len(loads_N) != len(distances) or min(distances, default=-1) < 0 or not any(distances):
        remedy = "Give a distance for each load: none negative, and not all zero."
        raise InputError("distances", "these cannot weigh the loads", remedy)
    total = sum(abs(load) ** p * way for load, way in zip(loads_N, distances, strict=True))
    return (total / sum(distances)) ** (1 / p)


def mean_load_ramp(least_N: float, most_N: float) -> float:
    """NB's (Pmin + 2·Pmax)/3, for a load that changes linearly.

    >>> mean_load_ramp(300, 600)
    500.0
    """
    return (min(least_N, most_N) + 2 * max(least_N, most_N)) / 3


def mean_load_sine(most_N: float, shape: str = "sine") -> float:
    """NB's 0.75·Pmax for a half sine wave, and 0.65·Pmax for `sine_squared`.

    >>> mean_load_sine(1000)
    750.0
    """
    return _chosen(_SINE_SHARES, shape, "shape") * most_N


def first_estimate(
    loads: Iterable[tuple[Sequence[float], Sequence[float]]],
    block_span_mm: float,
    rail_span_mm: float,
) -> float:
    """NSK's first estimate of a block's load on 2 × 2 blocks: ΣF/4 + Σ Kp·F/2, in N.

    Each load is (force, at), both [x, y, z]. Kp is the sum of a force's lever arms, each over the
    span that carries it. The drive is taken to pull at the origin.

    >>> round(first_estimate([((0, 0, -200), (80, -90, 120))], 100, 90))
    230
    """
    total = 0.0
    for force, at in loads:
        x, y, z = (abs(length) for length in at)
        arms = (
            (y + z) / block_span_mm,
            x / block_span_mm + z / rail_span_mm,
            x / block_span_mm + y / rail_span_mm,
        )
        total += sum(abs(f) * (1 / 4 + kp / 2) for f, kp in zip(force, arms, strict=True))
    return total


def convert_rating(
    rating_N: float, from_km: float, to_km: float, rolling_element: str = "ball"
) -> float:
    """A dynamic rating on another basis of distance (ISO 14728-1): C·(from/to)^(1/p).

    >>> round(convert_rating(1260, 50, 100))
    1000
    """
    p = _chosen(LIFE_EXPONENTS, rolling_element, "rolling_element")
    return rating_N * (from_km / to_km) ** (1 / p)


def scaled_deflection(deflection_um: float, at_load_N: float, load_N: float) -> float:
    """NB's law for balls with no preload: deflection grows with the load to the power 2/3.

    >>> round(scaled_deflection(5, 100, 800), 6)
    20.0
    """
    return deflection_um * abs(load_N / at_load_N) ** (2 / 3)


def preload_release_load(preload_N: float) -> float:
    """The load at which a block's preload is lost: 2·√2 times the preload.

    >>> round(preload_release_load(1000))
    2828
    """
    return PRELOAD_RELEASE * preload_N


def _chosen(table: dict[str, float], name: str, argument: str) -> float:
    if name not in table:
        raise InputError(argument, f"{quoted(name)} is unknown", did_you_mean(name, table))
    return table[name]
