"""The figures of each case that do not depend on the guide, with every default filled in."""

from __future__ import annotations

import numpy as np

from selector.mechanics import factors, handling, wrench
from selector.mechanics.duty import motion, reversals
from selector.mechanics.duty.load_terms import stacked
from selector.mechanics.ratings import RATING_FACTORS
from selector.mechanics.shafts import shaft
from selector.model.axis import ORIGIN, Axis, Span, case_count, given
from selector.model.columns import ROUNDING, Columns, Floats, Number, Vector

DEFAULT_LIFE_H = 20_000.0
DEFAULT_SUPPORT = "simple"
ROOM_TEMPERATURE_C = 20.0
# The life required where strength alone is asked for. It is not 0, so that it can be divided by.
_NO_LIFE_KM = 1e-30
# Round the clock, so that a life in years never asks for too little.
HOURS_PER_DAY = 24.0
DAYS_PER_YEAR = 365.0


class Cases(Columns):
    """Arrays of [case]. NaN is "not given" and infinity "no limit"."""

    stroke_mm: Floats
    short_stroke_mm: Floats  # of the many short runs within the cycle, or else the stroke
    top_speed: Floats
    top_accel: Floats
    lacks_inertia: Floats  # 1 if some move has no acceleration, and else 0
    km_per_cycle: Floats
    cycle_seconds: Floats
    least_cycle_seconds: Floats
    km_per_hour: Floats
    hours_per_day: Floats
    days_per_year: Floats
    gravity_y: Floats
    gravity_z: Floats
    load_factor: Floats
    rating_factors: Floats  # [factor, case]: the case's part of each of `RATING_FACTORS`
    reliability_factor: Floats
    mean_load_fraction: Floats
    temperature: Floats
    km_per_life_unit: Floats
    required_km: Floats
    required_safety: Floats  # the least that any part is asked
    rating_ratio: Floats  # the least C over the largest moving load; 0 if none is asked
    carried_kg: Floats
    push_N: Floats
    handling: Floats  # [6, load, case]; see handling.py
    deflection_limit_um: Floats
    running_limit_um: Floats  # on running parallelism
    alignment_um: Floats  # how parallel the shop can set two rails; 0 if that is not given
    least_rail_span_mm: Floats  # that the axis gives, or else 0
    gauge_x: Floats
    gauge_y: Floats
    gauge_z: Floats
    overtravel_mm: Floats
    rail_length_mm: Floats
    shaft_length_mm: Floats
    max_sag_mm: Floats
    max_twist_deg_per_m: Floats
    max_height: Floats
    max_width: Floats
    max_length: Floats
    min_size: Floats
    min_rail_size: Floats  # of a profile rail; never under `min_size`


def cases_of(axis: Axis) -> Cases:
    cycle, conditions = motion.cycle(axis.motion), axis.conditions
    km_per_cycle = 1e-6 * cycle.travel_mm
    km_per_hour = km_per_cycle * 3600 / cycle.seconds
    hours_per_day = given(conditions.hours_per_day, HOURS_PER_DAY)
    days_per_year = given(conditions.days_per_year, DAYS_PER_YEAR)
    km_per_unit = {
        "distance": 1.0,
        "cycles": km_per_cycle,
        "hours": km_per_hour,
        "days": km_per_hour * hours_per_day,
        "years": km_per_hour * hours_per_day * days_per_year,
    }[axis.require.life_unit]
    temperature = given(conditions.temperature, ROOM_TEMPERATURE_C)
    safety = axis.require.static_safety
    if safety is None and axis.application:
        safety = axis.application.static_safety
    if safety is None or isinstance(safety, str):
        safety = factors.STATIC_SAFETY[safety or factors.DEFAULT_SERVICE]
    # A part that the user names is not too small.
    usual_size = axis.application.min_size if axis.application and not axis.guide.parts else 0.0
    least_size = np.maximum(usual_size, given(axis.guide.min_size, 0.0))
    reliability = conditions.reliability
    _, gravity_y, gravity_z = wrench.gravity(axis)
    gauge, across = gauge_point(axis), axis.layout.rail_span
    required_km = given(axis.require.life, DEFAULT_LIFE_H) * km_per_unit
    rail_length = given(axis.layout.rail_length_mm, np.nan)
    stroke = np.nan if "stroke" in axis.motion.unstated else cycle.stroke_mm
    figures: dict[str, Number] = {
        "stroke_mm": np.nan_to_num(stroke),
        "short_stroke_mm": np.minimum(stroke, reversals.short_run_mm(axis.motion)),
        "top_speed": cycle.top_speed,
        "top_accel": cycle.top_accel,
        "lacks_inertia": motion.lacks_inertia(axis.motion.moves),
        "km_per_cycle": km_per_cycle,
        "cycle_seconds": cycle.seconds,
        "least_cycle_seconds": cycle.least_seconds,
        "km_per_hour": km_per_hour,
        "hours_per_day": hours_per_day,
        "days_per_year": days_per_year,
        "gravity_y": gravity_y,
        "gravity_z": gravity_z,
        "load_factor": load_factor_at(axis, cycle.top_speed),
        "reliability_factor": 1 if reliability is None else factors.reliability_factor(reliability),
        "mean_load_fraction": given(conditions.mean_load_fraction, np.nan),
        "temperature": temperature,
        "km_per_life_unit": km_per_unit,
        "required_km": _NO_LIFE_KM if axis.require.strength_only else required_km,
        "required_safety": safety,
        "rating_ratio": given(required_ratio(axis), 0.0),
        "carried_kg": handling.carried_kg(axis),
        "push_N": handling.push_N(axis),
        "deflection_limit_um": given(axis.require.deflection_um, np.inf),
        "running_limit_um": given(axis.require.running_parallelism_um, np.inf),
        "alignment_um": given(conditions.alignment_um, 0.0),
        "least_rail_span_mm": across.least_mm if isinstance(across, Span) else given(across, 0.0),
        "gauge_x": gauge[0],
        "gauge_y": gauge[1],
        "gauge_z": gauge[2],
        "overtravel_mm": given(axis.layout.overtravel_mm, 0.0),
        "rail_length_mm": rail_length,
        "shaft_length_mm": given(axis.shaft.length_mm, rail_length),
        "max_twist_deg_per_m": given(axis.shaft.max_twist, shaft.DEFAULT_TWIST_DEG_PER_M),
        "max_sag_mm": given(axis.shaft.max_sag_mm, np.nan),
        "max_height": given(axis.guide.max_height, np.inf),
        "max_width": given(axis.guide.max_width, np.inf),
        "max_length": given(axis.guide.max_length, np.inf),
        "min_size": given(axis.own_min_size, least_size),
        "min_rail_size": given(axis.own_min_size, np.maximum(least_size, _rail_size(axis, stroke))),
    }
    count = case_count(axis)
    # A figure that all the cases share is held once, and never gathered.
    columns = {name: np.broadcast_to(np.asarray(f, float), count) for name, f in figures.items()}
    on_ratings = stacked([factor.of_case(axis) for factor in RATING_FACTORS])
    return Cases(
        **columns,
        rating_factors=np.broadcast_to(on_ratings, (len(on_ratings), count)),
        handling=handling.wrenches(axis, _farthest_load(axis), count),
    )


def _rail_size(axis: Axis, stroke_mm: Number) -> Number:
    """The least that builders use: they size a long rail for handling and straightness."""
    least: Number = axis.standard_rails_from
    if axis.practice and not axis.guide.parts:
        for from_mm, size in axis.practice.rail_size_by_stroke:
            least = np.maximum(least, size * (stroke_mm >= from_mm * (1 - ROUNDING)))
    return least


def load_factor_at(axis: Axis, top_speed: Number) -> Number:
    """The user's number, or else that of a maker's table for this speed."""
    asked, service = axis.conditions.load_factor, axis.require.static_safety
    if asked is not None and not isinstance(asked, str):
        return asked
    tabled = factors.load_factor(asked or factors.DEFAULT_LOAD_FACTORS, top_speed)
    has_shocks = isinstance(service, str) and service == factors.SHOCK_SERVICE
    return np.maximum(tabled, factors.SHOCK_LOAD_FACTOR) if has_shocks else tabled


def required_ratio(axis: Axis) -> Number | None:
    """The user's, or else the application's. It guards the life, so strength alone asks none."""
    usual = axis.application if not axis.require.strength_only else None
    given_ratio = axis.require.rating_ratio
    return usual.rating_ratio if given_ratio is None and usual else given_ratio


def gauge_point(axis: Axis) -> Vector:
    """Where deflection is measured: as given, or else at the load farthest from the blocks."""
    return _farthest_load(axis) if axis.gauge.at is None else axis.gauge.at


def _farthest_load(axis: Axis) -> Vector:
    farthest: Vector = ORIGIN
    places = [place for mass in axis.masses for place in (mass.at, mass.at_end)]
    places += [place for force in axis.forces for place in (force.at, force.at_end)]
    for place in filter(None, places):
        farther = sum(c * c for c in place) > sum(c * c for c in farthest)
        x, y, z = (np.where(farther, new, old) for new, old in zip(place, farthest, strict=True))
        farthest = (x, y, z)
    return farthest
