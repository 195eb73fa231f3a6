"""The formulas of docs/method.md, and the makers' pencil shortcuts, for checking a result by hand.

The first kind are the very functions that the selector calculates with. Every number may be an
array, and arrays broadcast together. Forces are in N, moments in N·m and lengths in mm.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from typing import TYPE_CHECKING, Any, NamedTuple, ParamSpec, TypeVar

import numpy as np

from selector.errors import InputError, did_you_mean, quoted
from selector.mechanics import block_loads as sharing
from selector.mechanics import life
from selector.model.columns import Floats, Number
from selector.model.rating_basis import LIFE_EXPONENTS, restated_rating

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

__all__ = [
    "block_loads",
    "convert_rating",
    "equivalent_load",
    "first_estimate",
    "mean_load_ramp",
    "mean_load_sine",
    "mean_load_steps",
    "preload_release_load",
    "rated_life_km",
    "scaled_deflection",
    "static_safety",
]

_SINE_SHARES = {"sine": 0.75, "sine_squared": 0.65}
_MOST_A1 = 5.0  # at a reliability of 50 %; more is a percentage given in its place
_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class BlockLoads(NamedTuple):
    """Arrays of [..., block]. A positive radial load presses a block onto its rail."""

    radial_N: Floats
    lateral_N: Floats


def _refusing_misfits(formula: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Report arrays that do not broadcast together as bad input."""

    @wraps(formula)
    def checked(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        try:
            return formula(*args, **kwargs)
        except ValueError as error:
            if isinstance(error, InputError) or "broadcast" not in str(error):
                raise
            remedy = "Give arrays of one length, or a single number."
            raise InputError(formula.__name__, "the arrays do not fit together", remedy) from None

    return checked


@_refusing_misfits
def block_loads(force_N: ArrayLike, moment_Nm: ArrayLike, places_mm: ArrayLike) -> BlockLoads:
    """The loads on equal blocks under a rigid table, which carry each moment as a couple.

    For n blocks that lie symmetrically about the origin, these are the makers' formulas:

        radial = −Fz/n − Mx·y/Σy² + My·x/Σx²        lateral = Fy/n + Mz·x/Σx²

    `force_N` and `moment_Nm` are [..., x y z], with the moment about the origin. The drive takes
    Fx. `places_mm` has each block's (x, y), in any pattern.

    >>> corners = [(-100, 100), (100, 100), (-100, -100), (100, -100)]
    >>> block_loads([0, 0, -1000], [0, 50, 0], corners).radial_N.round(6)
    array([125., 375., 125., 375.])
    """
    places = _numbers(places_mm, "places_mm")
    if places.ndim != 2 or places.shape[1] != 2 or not np.isfinite(places).all():
        raise InputError("places_mm", "these are no places", "Give (x, y) for each block.")
    components = (*_vectors(force_N, "force_N"), *(1000 * _vectors(moment_Nm, "moment_Nm")))
    wrench, (x, y) = np.stack(np.broadcast_arrays(*components))[..., None], places.T
    radial, lateral = sharing.block_loads(wrench, sharing.at_any_places(sharing.Places(x, y)))[:2]
    held = np.stack([-radial @ y, radial @ x, lateral @ x])
    rounding = 1e-6 * (np.abs(radial) + np.abs(lateral)).sum(axis=-1) * np.abs(places).max() + 1e-6
    if (np.abs(held - wrench[3:, ..., 0]) > rounding).any():
        what = "these blocks cannot carry that moment as a couple"
        remedy = "Use selector.check, which counts a moment inside a block by the maker's figures."
        raise InputError("places_mm", what, remedy)
    return BlockLoads(radial, lateral)


@_refusing_misfits
def equivalent_load(
    radial_N: ArrayLike,
    lateral_N: ArrayLike = 0.0,
    *,
    minor_share: ArrayLike = 1.0,
    lift_factor: ArrayLike = 1.0,
    lateral_factor: ArrayLike = 1.0,
) -> Number:
    """P = max(R, S) + minor_share·min(R, S), of a block with no moment inside it.

    R is the radial load, times `lift_factor` if it is negative, and S the size of the lateral load
    times `lateral_factor`. With the static factors and a `minor_share` of 1, it is P0.

    >>> equivalent_load(-200, 50, minor_share=0.6)
    230.0
    """
    loads = sharing.BlockLoads(_numbers(radial_N, "radial_N"), _numbers(lateral_N, "lateral_N"))
    factors = _positive(lift_factor, "lift_factor"), _positive(lateral_factor, "lateral_factor")
    sides = life.directional_loads(loads, life.LoadRule(*factors))
    return _plain(life.equivalent_load(*sides, _within(minor_share, "minor_share", 0, 1)))


@_refusing_misfits
def mean_load_steps(
    loads_N: ArrayLike, distances: ArrayLike, rolling_element: str = "ball"
) -> Number:
    """Pm = (Σ Pᵖ·distance / Σ distance)^(1/p), for a load that changes in steps.

    The steps run along the last axis. p is 3 for a "ball" and 10/3 for a "roller".

    >>> round(mean_load_steps([340, 110], [1000, 1000]))  # NSK's handling system
    273
    """
    loads, ways = _numbers(loads_N, "loads_N"), _numbers(distances, "distances")
    is_paired = loads.ndim and loads.shape[-1:] == ways.shape[-1:]
    if not is_paired or (ways < 0).any() or not ways.any(axis=-1).all():
        remedy = "Give a distance for each load: none negative, and not all zero."
        raise InputError("distances", "these cannot weigh the loads", remedy)
    *each, exponent = np.broadcast_arrays(
        np.abs(loads), ways, _exponent(rolling_element)[..., None]
    )
    loads, ways = (steps.reshape(-1, steps.shape[-1]).T for steps in each)
    return _plain(
        life.mean_load(loads, ways, exponent[..., 0].ravel()).reshape(exponent.shape[:-1])
    )


@_refusing_misfits
def rated_life_km(
    rating_N: ArrayLike,
    mean_load_N: ArrayLike,
    rolling_element: str = "ball",
    *,
    rating_km: ArrayLike = 50.0,
    load_factor: ArrayLike = 1.0,
    reliability_factor: ArrayLike = 1.0,
) -> Number:
    """L = a1·(C / (fw·Pm))ᵖ · rating_km, in km (ISO 14728-1). It is infinite under no load.

    `rating_N` is the dynamic rating C, times any factors for hardness, temperature and contact.
    `rating_km` is the distance that it is for: 50 or 100, as the maker says.

    >>> rated_life_km(10_000, [500, 1000], load_factor=2)
    array([50000.,  6250.])
    """
    km = life.rated_life_km(
        _positive(rating_N, "rating_N"),
        np.abs(_numbers(mean_load_N, "mean_load_N")),
        exponent=_exponent(rolling_element),
        rating_km=_positive(rating_km, "rating_km"),
        load_factor=_within(load_factor, "load_factor", 1),
        reliability_factor=_within(reliability_factor, "reliability_factor", 0, _MOST_A1),
    )
    return _plain(km)


@_refusing_misfits
def static_safety(static_rating_N: ArrayLike, static_load_N: ArrayLike) -> Number:
    """fs = C0 / P0 (ISO 14728-2). C0 is the static rating, times any factors.

    >>> static_safety(16_000, 4000)
    4.0
    """
    load = np.abs(_numbers(static_load_N, "static_load_N"))
    return _plain(life.static_safety(_positive(static_rating_N, "static_rating_N"), load))


@_refusing_misfits
def mean_load_ramp(least_N: ArrayLike, most_N: ArrayLike) -> Number:
    """NB's (Pmin + 2·Pmax)/3, for a load that changes linearly. Signs are ignored.

    >>> mean_load_ramp(300, 600)
    500.0
    """
    ends = np.abs(_numbers(least_N, "least_N")), np.abs(_numbers(most_N, "most_N"))
    return _plain((np.minimum(*ends) + 2 * np.maximum(*ends)) / 3)


@_refusing_misfits
def mean_load_sine(most_N: ArrayLike, shape: str = "sine") -> Number:
    """NB's 0.75·Pmax for a half sine wave, and 0.65·Pmax for `sine_squared`.

    >>> mean_load_sine(1000)
    750.0
    """
    return _plain(_chosen(_SINE_SHARES, shape, "shape") * np.abs(_numbers(most_N, "most_N")))


@_refusing_misfits
def first_estimate(
    loads: Iterable[tuple[ArrayLike, ArrayLike]], block_span_mm: ArrayLike, rail_span_mm: ArrayLike
) -> Number:
    """NSK's first estimate of a block's load on 2 × 2 blocks: ΣF/4 + Σ Kp·F/2, in N.

    Each load is (force, at), both [..., x y z]. Kp is the sum of a force's lever arms, each over
    the span that carries it. The drive is taken to pull at the origin.

    >>> round(first_estimate([((0, 0, -200), (80, -90, 120))], 100, 90))
    230
    """
    along, across = (
        _positive(block_span_mm, "block_span_mm"),
        _positive(rail_span_mm, "rail_span_mm"),
    )
    total: Number = 0.0
    for load in loads:
        try:
            force, at = load
        except (TypeError, ValueError):
            raise InputError("loads", "this is no list of loads", "Give [(force, at)].") from None
        sizes, (x, y, z) = np.abs(_vectors(force, "loads")), np.abs(_vectors(at, "loads"))
        arms = (y + z) / along, x / along + z / across, x / along + y / across
        total = total + sum(f * (1 / 4 + kp / 2) for f, kp in zip(sizes, arms, strict=True))
    return _plain(total)


@_refusing_misfits
def convert_rating(
    rating_N: ArrayLike, from_km: ArrayLike, to_km: ArrayLike, rolling_element: str = "ball"
) -> Number:
    """A dynamic rating on another basis of distance (ISO 14728-1): C·(from/to)^(1/p).

    >>> round(convert_rating(1260, 50, 100))
    1000
    """
    bases = _positive(from_km, "from_km"), _positive(to_km, "to_km")
    return _plain(
        restated_rating(_numbers(rating_N, "rating_N"), *bases, _exponent(rolling_element))
    )


@_refusing_misfits
def scaled_deflection(deflection_um: ArrayLike, at_load_N: ArrayLike, load_N: ArrayLike) -> Number:
    """NB's law for balls with no preload: deflection grows with the load to the power 2/3.

    >>> round(scaled_deflection(5, 100, 800), 6)
    20.0
    """
    known = _positive(np.abs(_numbers(at_load_N, "at_load_N")), "at_load_N")
    growth = (np.abs(_numbers(load_N, "load_N")) / known) ** (2 / 3)
    return _plain(_numbers(deflection_um, "deflection_um") * growth)


def preload_release_load(preload_N: ArrayLike) -> Number:
    """The load at which a block's preload is lost: 2·√2 times the preload.

    >>> round(preload_release_load(1000))
    2828
    """
    return _plain(life.PRELOAD_RELEASE * _within(preload_N, "preload_N", 0))


def _numbers(value: Any, argument: str) -> Floats:
    try:
        return np.asarray("" if value is None else value, float)  # NumPy takes None for NaN
    except (TypeError, ValueError):
        what = f"{quoted(value)} is not a number or an array of numbers"
        raise InputError(argument, what, "Give it without a unit.") from None


def _positive(value: Any, argument: str) -> Floats:
    if ((numbers := _numbers(value, argument)) <= 0).any():
        raise InputError(argument, "it must be above 0", "Check its value.")
    return numbers


def _within(value: Any, argument: str, least: float, most: float = np.inf) -> Floats:
    numbers = _numbers(value, argument)
    if ((numbers < least) | (numbers > most)).any():
        allowed = f"from {least:g} to {most:g}" if most < np.inf else f"{least:g} or more"
        raise InputError(argument, f"it must be {allowed}", "Check its value.")
    return numbers


def _vectors(value: Any, argument: str) -> Floats:
    """[x y z, ...], from vectors along the last axis."""
    if (numbers := _numbers(value, argument)).shape[-1:] != (3,):
        raise InputError(argument, "a vector has three numbers", "Give [x, y, z].")
    return np.moveaxis(numbers, -1, 0)


def _plain(result: Number) -> Number:
    """A float where no argument was an array."""
    return result if np.ndim(result) else float(result)


def _exponent(rolling_element: Any) -> Floats:
    return _chosen(LIFE_EXPONENTS, rolling_element, "rolling_element")


def _chosen(table: Mapping[str, float], names: Any, argument: str) -> Floats:
    """The figure of a name, or of each in an array of names."""
    names = np.asarray(names, str)
    for name in set(names.ravel().tolist()) - set(table):
        raise InputError(argument, f"{quoted(name)} is unknown", did_you_mean(name, table))
    return np.select([names == name for name in table], list(table.values()))
