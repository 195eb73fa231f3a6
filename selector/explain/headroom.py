"""How much more a design can take, and which inputs its life hangs on."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from selector.explain import variations
from selector.model.axis import Axis, Force, Mass
from selector.model.columns import Floats, Number, Vector
from selector.model.design import Design, Headroom, Reserve, Sensitivity
from selector.model.frame import direction_name
from selector.rules import limits
from selector.rules.rule import LOADS, holds
from selector.search.problem import Candidates, Problem, in_each_case
from selector.search.verdicts import doubt

_Variation: TypeAlias = "Callable[[Axis, Number], Axis]"

_LARGEST_FACTOR = 1e4
# Steps and rounds. Each round has a fixed cost, but with many samples the steps cost more.
_FINE, _COARSE, _MANY_SAMPLES = (96, 2), (5, 6), 200
_NUDGE = 0.1
_MOST_LOADS_NUDGED, _MOST_SENSITIVITIES = 10, 5


def headroom(problem: Problem, candidate: Candidates, design: Design) -> Headroom:
    """For one design, with its spans held."""
    axis = problem.axis
    possible: dict[str, tuple[bool, _Variation]] = {
        "payload": (variations.has_payload(axis), variations.with_payload),
        "force": (variations.has_forces(axis), variations.with_forces),
        "accel": (variations.has_accel(axis), variations.with_accel),
    }
    varied = {name: vary for name, (has, vary) in possible.items() if has and design.passes}
    reserves = dict(zip(varied, _reserves(problem, candidate, list(varied.values())), strict=True))
    bounded = design.life_km is not None and 0 < design.life_km < np.inf
    sensitivity = _sensitivity(problem, candidate) if bounded else ()
    return Headroom(
        reserves.get("payload"), reserves.get("force"), reserves.get("accel"), sensitivity
    )


def _reserves(problem: Problem, candidate: Candidates, varied: list[_Variation]) -> list[Reserve]:
    """Step each input up to its first failure, then step again through the last interval."""
    if not varied:
        return []
    inputs = np.arange(len(varied))
    low, high = np.ones(len(varied)), np.full(len(varied), _LARGEST_FACTOR)
    spare = np.array([limit.stage == LOADS for limit in limits.LIMITS]) * doubt(problem, candidate)
    steps, rounds = _COARSE if problem.sample_count > _MANY_SAMPLES else _FINE
    for _ in range(rounds):
        factors = low[:, None] * (high / low)[:, None] ** np.linspace(0, 1, steps + 1)
        axis = problem.axis
        for number, vary in enumerate(varied):
            axis = vary(axis, np.where(inputs[:, None] == number, factors[:, 1:], 1.0).ravel())
        each = problem.varied(axis)
        margins = each.gathered(in_each_case(each, candidate), limits.margins) / (
            1 + spare[:, None]
        )
        margins = margins.reshape(-1, len(varied), steps)
        fails = ~holds(margins.min(axis=0))
        first = np.where(fails.any(axis=1), fails.argmax(axis=1), steps - 1)
        low, high = factors[inputs, first], factors[inputs, first + 1]
    failed = [limits.failures(margins[:, number, first[number]]) for number in inputs.tolist()]
    return [
        Reserve(float(factor), limit[0].code) if limit else Reserve(np.inf, None)
        for factor, limit in zip(low, failed, strict=True)
    ]


def _sensitivity(problem: Problem, candidate: Candidates) -> tuple[Sensitivity, ...]:
    """Each input 10 % up and 10 % down, in one calculation; the last case is the axis as it is."""
    nudges = dict(_inputs(problem.axis))
    spans = [
        name
        for name, count in (
            ("block_span", candidate.blocks_per_rail),
            ("rail_span", candidate.rails),
        )
        if count[0] > 1 and not (name == "block_span" and problem.axis.layout.touching)
    ]
    names = [*nudges, *(f"layout.{name}" for name in spans)]
    factors = np.ones((len(names), 2 * len(names) + 1))
    for number in range(len(names)):
        factors[number, 2 * number : 2 * number + 2] = 1 + _NUDGE, 1 - _NUDGE
    axis = problem.axis._replace(peaks=())  # they do not count for the life
    for vary, factor in zip(nudges.values(), factors, strict=False):
        axis = vary(axis, factor)
    each = problem.varied(axis)
    trials = in_each_case(each, candidate)
    for name, factor in zip(spans, factors[len(nudges) :], strict=True):
        trials = trials.replace(**{f"{name}_mm": getattr(trials, f"{name}_mm") * factor})
    life: Floats = each.gathered(trials, lambda c: c.life_km / c.cases.km_per_life_unit)
    changes = (life[:-1] / life[-1] - 1).reshape(-1, 2)
    found = [
        Sensitivity(name, _NUDGE if up <= down else -_NUDGE, min(up, down))
        for name, (up, down) in zip(names, changes.tolist(), strict=True)
        if min(up, down) < -1e-3
    ]
    return tuple(sorted(found, key=lambda s: round(s.life_change, 9))[:_MOST_SENSITIVITIES])


def _inputs(axis: Axis) -> Iterator[tuple[str, _Variation]]:
    sizes = {
        "masses": [float(mass.mass_kg) for mass in axis.masses],
        "forces": [float(np.abs(np.array([*f.force_N, *f.moment_Nm])).sum()) for f in axis.forces],
    }
    # As the file has them; a slanting direction has no letter.
    letters = (
        [(direction_name(way) or "")[1:] for way in axis.frame.axes] if axis.frame else [*"xyz"]
    )
    for field, section in (("masses", "mass"), ("forces", "force")):
        loads = getattr(axis, field)
        for number in sorted(np.argsort(sizes[field])[-_MOST_LOADS_NUDGED:].tolist()):
            load = loads[number]
            unnamed = load.name == f"{section} {number + 1}"
            label = (
                section if len(loads) == 1 else f"{section}.{number + 1 if unnamed else load.name}"
            )
            yield f"{label}.{section}", _of_load(field, number, None)
            for component, letter in enumerate(letters):
                if letter and load.at[component]:
                    yield f"{label}.at.{letter}", _of_load(field, number, component)
    if axis.motion.trace is None:
        yield "motion.speed", variations.with_speed
    elif axis.motion.trace.has_loads:
        yield "motion.trace", lambda axis, factor: axis.changed("motion.trace_scale", factor)
    if variations.has_accel(axis):
        yield "motion.accel", variations.with_accel


def _of_load(field: str, number: int, component: int | None) -> _Variation:
    """Scale one load's size, or one coordinate of its place."""

    def moved(place: Vector | None, factor: Number) -> object:
        return place and tuple(v * factor if i == component else v for i, v in enumerate(place))

    def vary(axis: Axis, factor: Number) -> Axis:
        loads = list(getattr(axis, field))
        load = loads[number]
        if component is not None:
            load = load._replace(at=moved(load.at, factor), at_end=moved(load.at_end, factor))
        elif isinstance(load, Mass):
            load = load._replace(mass_kg=load.mass_kg * factor)
        elif isinstance(load, Force):
            load = variations.scaled_force(load, factor)
        loads[number] = load
        return axis.changed(field, tuple(loads))

    return vary
