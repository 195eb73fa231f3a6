"""When nothing passes: the smallest single changes that would work.

Each is solved for on the candidates that it could save, and then verified by a whole new search.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from selector.axis_file.motion import SPEED_FROM_RATE_NOTES
from selector.catalog.names.part_names import shortest_name
from selector.explain import variations
from selector.figures import as_given, counted, rounded
from selector.mechanics.duty import motion, sampling
from selector.mechanics.layout import CLEAR_PITCH
from selector.model.axis import (
    LIFE_UNITS,
    MOST_BLOCKS_PER_RAIL,
    MOST_RAILS,
    Axis,
    Span,
    block_counts,
    rail_counts,
)
from selector.model.columns import Flags, Floats, Number
from selector.model.design import Remedy
from selector.rules import limits
from selector.rules.geometry_limits import ASSUMED_HOTTEST_C
from selector.rules.rule import holds
from selector.rules.wording import required_amount
from selector.search.best_first import best_of_each
from selector.search.problem import Candidates, Problem, in_each_case
from selector.search.verdicts import sift

_STEPS, _ROUNDS = 16, 4
_WIDEST_SPAN_MM = 5000.0
_SAMPLES_TRIED = 30_000  # samples × candidates for each value of an input
_BY_LOAD = (
    "life",
    "static_safety",
    "load_ratio",
    "rating_ratio",
    "off_centre",
    "deflection",
    "shaft",
)


class _Dial(NamedTuple):
    """An input that can be turned from its present value as far as `end`."""

    key: str
    now: float
    end: float
    mends: tuple[str, ...]  # codes of limits
    turned: Callable[[Axis, Number], Axis]
    message: str  # with {} for the value
    places: int | None = None  # decimals to round to; by default, three figures


class _Change(NamedTuple):
    key: str
    value: Any
    message: str
    axis: Axis


def remedies(problem: Problem, by: str, tried: Candidates, margins: Floats) -> tuple[Remedy, ...]:
    """`tried` are the failed candidates and `margins` theirs."""
    choices = [
        chain(_turned(problem, dial, tried, margins), _dropped(problem.axis, dial))
        for dial in _dials(problem, tried)
    ]
    found = []
    for changes in (*choices, *_switches(problem, margins)):
        for change in changes:
            trial = problem.afresh(change.axis)
            if change.key.startswith(("layout.", "require.", "guide.", "shaft.")):
                trial = problem.with_same_loads(change.axis, trial.eligible)
            if best := best_of_each(trial, by, 1).candidates:
                part = shortest_name(problem.catalog, int(trial.guides.row[best.guide[0]]))
                found.append(Remedy(change.key, change.value, change.message, part))
                break
    return tuple(found)


def _setting(path: str) -> Callable[[Axis, Number], Axis]:
    return lambda axis, value: axis.changed(path, value)


def _dials(problem: Problem, tried: Candidates) -> Iterator[_Dial]:
    axis, cases = problem.axis, problem.cases
    for name, counts in (("block", tried.blocks_per_rail), ("rail", tried.rails)):
        if (counts > 1).any() and not (name == "block" and axis.layout.touching):
            yield _span_dial(axis, name)
    for name in ("height", "width", "length"):
        if (most := getattr(axis.guide, f"max_{name}")) is not None:
            key, message = f"guide.max_{name}", f"allow a block {name} of {{}} mm"
            yield _Dial(key, most, max(most, 1000), ("fit",), _setting(key), message, places=1)
    mends: tuple[str, ...]
    life, unit = required_amount(axis), LIFE_UNITS[axis.require.life_unit]
    key, mends = "require.life", ("life", "off_centre")
    if not axis.require.strength_only:
        yield _Dial(
            key, life, life / 1e6, mends, _setting(key), f"require a life of {{}} {unit} or less"
        )
    if (safety := float(problem.gathered(tried, lambda c: c.required_safety).max(initial=0))) > 1:
        key, mends = "require.static_safety", ("static_safety", "off_centre")
        yield _Dial(key, safety, 1.0, mends, _setting(key), "require a static safety of {} or less")
    if (ratio := float(cases.rating_ratio[0])) > 1:
        key, message = "require.rating_ratio", "set require.rating_ratio to {} or less"
        yield _Dial(key, ratio, 1.0, ("rating_ratio",), _setting(key), message)
    if axis.require.deflection_um is not None:
        now, turned = float(axis.require.deflection_um), _setting("require.deflection_um")
        yield _Dial(
            "require.deflection",
            now,
            now * 1e4,
            ("deflection", "off_centre"),
            turned,
            "allow a deflection of {} µm or more",
        )
    if axis.require.running_parallelism_um is not None:
        key, now = "require.running_parallelism", float(axis.require.running_parallelism_um)
        message = "allow a running parallelism of {} µm or more"
        yield _Dial(key, now, max(now, 50.0), ("accuracy",), _setting(f"{key}_um"), message, 1)
    if axis.conditions.alignment_um is not None:
        key, now = "conditions.alignment", float(axis.conditions.alignment_um)
        message = "can set the rails parallel within {} µm"
        yield _Dial(key, now, min(now, 1.0), ("alignment",), _setting(f"{key}_um"), message, 1)
    if problem.guides.on_shaft[tried.guide].any():
        now = float(axis.shaft.max_sag_mm or max(cases.stroke_mm[0], 1.0) / 1000)
        turned = _setting("shaft.max_sag_mm")
        yield _Dial(
            "shaft.max_sag",
            now,
            now * 10,
            ("shaft", "off_centre"),
            turned,
            "set shaft.max_sag to {} mm or more",
        )
        now, turned = float(cases.max_twist_deg_per_m[0]), _setting("shaft.max_twist")
        message = "set shaft.max_twist to {} degrees a metre or more"
        yield _Dial("shaft.max_twist", now, now * 10, ("shaft",), turned, message)
    if axis.layout.rail_length_mm is not None:
        now, turned = float(axis.layout.rail_length_mm), _setting("layout.rail_length_mm")
        message = "use a rail length of {} mm or more"
        yield _Dial("layout.rail_length", now, 100_000, ("fit",), turned, message, places=0)
    if len(axis.masses) == 1 and (mass := float(axis.masses[0].mass_kg)):
        yield _Dial(
            "mass.mass",
            mass,
            mass / 1000,
            _BY_LOAD,
            lambda axis, value: variations.with_payload(axis, value / mass),
            "lower the mass to {} kg or less",
        )
    ramps = {float(ramp) for move in axis.motion.moves for ramp in (move.accel, move.decel)}
    is_stated = not any(move.unstated for move in axis.motion.moves)
    if is_stated and len(ramps) == 1 and math.isfinite(accel := ramps.pop()):
        yield from _accel_dial(axis, accel)
    if (heat := float(cases.temperature[0])) > ASSUMED_HOTTEST_C:
        key, mends = "conditions.temperature", (*_BY_LOAD, "temperature")
        yield _Dial(
            key,
            heat,
            20.0,
            mends,
            _setting(key),
            "lower the temperature to {} °C or less",
            places=0,
        )


def _accel_dial(axis: Axis, accel: float) -> Iterator[_Dial]:
    """The ramps may be made only so gentle that the axis still makes its cycle rate."""
    rate = axis.motion.cycles_per_minute

    def turned(axis: Axis, value: Number) -> Axis:
        axis = variations.with_accel(axis, value / accel)
        if rate is None or SPEED_FROM_RATE_NOTES.isdisjoint(axis.notes):
            return axis
        # No speed is given, so a gentler ramp brings a higher one.
        out = axis.motion.moves[0]
        speed = motion.speed_for_time(out.distance_mm, 30 / rate - out.dwell_s, 2 / value, 0.0)
        return variations.with_speed(axis, speed / out.speed)

    gentlest, message = rounded(accel / 20, math.floor), "lower the acceleration to {} m/s² or less"
    if rate is not None:
        values = np.geomspace(accel, gentlest, 1000)
        cycle = motion.cycle(turned(axis, values).motion)
        in_time = values[cycle.least_seconds <= cycle.seconds * (1 + 1e-9)]
        gentlest = rounded(float(in_time.min(initial=accel)), math.ceil)
        message = "lower the acceleration to {} m/s², which still makes the cycle rate"
    if gentlest < accel:
        yield _Dial("motion.accel", accel, gentlest, (*_BY_LOAD, "accel"), turned, message)


def _span_dial(axis: Axis, name: str) -> _Dial:
    key, span = f"layout.{name}_span", getattr(axis.layout, f"{name}_span")
    mends = (*_BY_LOAD, "fit")
    if isinstance(span, Span):
        return _Dial(
            f"{key}.max",
            float(span.most_mm),
            _WIDEST_SPAN_MM,
            mends,
            lambda axis, value: axis.changed(key, Span(span.least_mm, value)),
            f"allow a {name} span of {{}} mm or more",
            places=0,
        )
    message = f"use a {name} span of {{}} mm or more"
    return _Dial(key, float(span or 10), _WIDEST_SPAN_MM, mends, _setting(key), message, places=0)


def _turned(problem: Problem, dial: _Dial, tried: Candidates, margins: Floats) -> Iterator[_Change]:
    """The first value at which a candidate passes, rounded the safe way, and its neighbours."""
    beyond_help = np.array([limit.code not in dial.mends for limit in limits.LIMITS])
    rows = np.flatnonzero(holds(margins[beyond_help]).all(axis=0))
    samples = sampling.sample_count(problem.axis, exact=False, travelling=False)
    rows = rows[np.argsort(-margins[:, rows].min(axis=0))[: max(30, _SAMPLES_TRIED // samples)]]
    near, far = dial.now, dial.end
    for _ in range(_ROUNDS):
        values = np.geomspace(near, far, _STEPS + 1)
        passes = _passing(problem, dial, values[1:], tried.take(rows))
        if not passes.any():
            return
        first = int(passes.any(axis=1).argmax())
        near, far, rows = values[first], values[first + 1], rows[passes[first]]
    rising = dial.end > dial.now
    for value in (near, far, far * (1.01 if rising else 0.99)):
        value = rounded(float(value), math.ceil if rising else math.floor, places=dial.places)
        if dial.key == "motion.accel":
            value = max(value, dial.end)  # rounding must not cost the cycle rate
        given: Any = value
        if dial.key == "require.life" and problem.axis.require.life_unit != "hours":
            given = f"{value:g} {LIFE_UNITS[problem.axis.require.life_unit]}"
        yield _Change(
            dial.key, given, dial.message.format(as_given(value)), dial.turned(problem.axis, value)
        )


def _dropped(axis: Axis, dial: _Dial) -> Iterator[_Change]:
    """No envelope is large enough for a part whose dimensions are unknown."""
    if dial.key.startswith("guide.max_"):
        words = dial.key.removeprefix("guide.").replace("_", " ")
        yield _Change(dial.key, None, f"set no {words}", axis.changed(dial.key, None))


def _passing(problem: Problem, dial: _Dial, values: Floats, tried: Candidates) -> Flags:
    """[value, candidate]."""
    turned = problem.varied(dial.turned(problem.axis, values))
    trials = in_each_case(turned, tried)
    case, allowed = trials.case, np.ones(len(trials), bool)
    if dial.key.startswith("layout.block_span"):
        gaps, length = trials.blocks_per_rail - 1, problem.guides.length_mm[trials.guide]
        trials = trials.replace(block_span_mm=values[case] * (gaps > 0))
        allowed = ~(trials.block_span_mm < CLEAR_PITCH * gaps * length)
    elif dial.key.startswith("layout.rail_span"):
        trials = trials.replace(rail_span_mm=values[case] * (trials.rails > 1))
    passes = sift(turned, trials, sure=True).passes
    return (passes & allowed).reshape(len(values), len(tried))


def _switches(problem: Problem, margins: Floats) -> Iterator[list[_Change]]:
    """Changes that are no matter of degree, each as its alternatives from the smallest up."""
    axis = problem.axis
    failing = np.count_nonzero(~holds(margins), axis=1)
    failed = {limit.code for limit, fails in zip(limits.LIMITS, failing, strict=True) if fails}

    def change(key: str, value: Any, message: str, stored: object) -> _Change:
        return _Change(key, value, message, axis.changed(key, stored))

    blocks, rails = block_counts(axis.layout), rail_counts(axis.layout)
    yield [
        change(
            "layout.blocks_per_rail",
            count,
            f"allow {counted(count, 'block')} on each rail",
            (count,),
        )
        for count in (
            *range(blocks[-1] + 1, MOST_BLOCKS_PER_RAIL + 1),
            *range(blocks[0] - 1, 0, -1),
        )
    ]
    yield [
        change("layout.rails", count, f"allow {counted(count, 'rail')}", (count,))
        for count in (*range(rails[-1] + 1, MOST_RAILS + 1), *range(rails[0] - 1, 0, -1))
    ]
    if failed & {"accuracy", "no_accuracy"}:
        key, message = "require.running_parallelism", "require no running parallelism"
        yield [_Change(key, None, message, axis.changed(f"{key}_um", None))]
    if "off_centre" in failed and axis.conditions.min_eccentricity is None:
        also = " and the application's way of choosing" * bool(axis.practice)
        message = f"turn our off-centre rule{also} off with --formulas-only"
        yield [change("conditions.formulas_only", True, message, True)]
    if "min_size" in failed:
        yield [change("guide.min_size", 0.0, "allow any size, with --set guide.min_size=0", 0.0)]
    if "rail_length" in failed and not axis.layout.joints:
        yield [change("layout.joints", True, "allow jointed rails", True)]
    if "shaft" in failed and axis.shaft.support in (None, "simple"):
        yield [change("shaft.support", "clamped", "clamp the shafts' ends", "clamped")]
    if "no_stiffness" in failed and not axis.shaft.bending_alone:
        message = "count the shafts' bending alone, with --set shaft.bending_alone=true"
        yield [change("shaft.bending_alone", True, message, True)]
    if axis.guide.stiffness == "published":
        yield [change("guide.stiffness", None, "allow an estimated stiffness", None)]
    if axis.application is not None:
        yield [change("application", None, "name no application", None)]
    nouns = {"makers": "maker", "series": "series", "kinds": "kind of guide", "parts": "part"}
    nouns |= {"rolling_element": "rolling element", "preload": "preload class", "styles": "style"}
    for name, noun in nouns.items():
        if getattr(axis.guide, name):
            yield [change(f"guide.{name}", None, f"allow any {noun}", ())]
