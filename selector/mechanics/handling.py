"""The push that an axis meets from people: leaning on it, knocking it, changing a tool."""

from __future__ import annotations

from itertools import product

import numpy as np

from selector.mechanics import wrench
from selector.model.axis import ORIGIN, STANDARD_GRAVITY, Axis, Peak
from selector.model.columns import Floats, Number, Vector

LEAST_PUSH_N = 50.0
PUSH_OVER_WEIGHT = 0.5


def total_mass_kg(axis: Axis) -> Number:
    return sum((mass.mass_kg for mass in axis.masses), 0.0)


def carried_kg(axis: Axis) -> Number:
    """The masses together, or the largest force as a mass if that is more."""
    most_N: Number = 0.0
    for force in axis.forces:
        for x, y, z in filter(None, (force.force_N, force.force_end_N)):
            most_N = np.maximum(most_N, np.sqrt(x * x + y * y + z * z))
    if trace := axis.motion.trace:
        recorded = np.sqrt((trace.summary.wrench[:3] ** 2).sum(axis=0).max())
        most_N = np.maximum(most_N, recorded * axis.motion.trace_scale)
    return np.maximum(total_mass_kg(axis), most_N / STANDARD_GRAVITY)


def push_N(axis: Axis) -> Number:
    return np.maximum(PUSH_OVER_WEIGHT * STANDARD_GRAVITY * total_mass_kg(axis), LEAST_PUSH_N)


def wrenches(axis: Axis, otherwise_at: Vector, cases: int) -> Floats:
    """[6, load, case]: the axis at rest, and then the push alone along x, y and z.

    The push is at the masses' common centre, at the end of the stroke where that is farther out.
    """
    total = total_mass_kg(axis)

    def centre(at_end: bool) -> Floats:
        moment = np.zeros((3, cases))
        for mass in axis.masses:
            for row, length in zip(moment, (at_end and mass.at_end) or mass.at, strict=True):
                row += mass.mass_kg * length
        return moment / np.maximum(total, 1e-300)

    near, far = centre(False), centre(True)
    at_end = (far**2).sum(axis=0) > (near**2).sum(axis=0)
    x, y, z = (
        np.where(total > 0, of_masses, other)
        for of_masses, other in zip(np.where(at_end, far, near), otherwise_at, strict=True)
    )
    always = axis._replace(masses=tuple(mass._replace(during=None) for mass in axis.masses))
    found = [wrench.applied(always, "", 0.0, at_end * 1.0, 0.0)]
    for way in ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)):
        push = Peak("", None, wrench.scaled(way, push_N(axis)), (x, y, z), ORIGIN)
        found.append(wrench.of_peak(axis, push))
    table = np.empty((6, len(found), cases))
    for number, load in enumerate(found):
        for row, component in zip(table, load, strict=True):
            row[number] = component
    return table


def some_directions(rest_and_pushes: Floats) -> Floats:
    """[6, direction, case]: the whole load, with the push along each of the eight diagonals."""
    ways = np.array(list(product((1, -1), repeat=3)), rest_and_pushes.dtype) / 3**0.5
    return rest_and_pushes[:, :1] + ways @ rest_and_pushes[:, 1:]
