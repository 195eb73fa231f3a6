"""From masses and forces to the load on the guides.

x runs along the travel, y across the rails and z from the rail towards the table. A wrench is
[Fx, Fy, Fz, Mx, My, Mz] in N and N·mm, about the centre of the block pattern. The drive takes all
of Fx, so its reaction is already in the moments; Fx is kept for the thrust.
"""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np

from selector.model.axis import ORIGIN, Axis, Peak
from selector.model.columns import Number, Vector

Wrench: TypeAlias = "list[Number]"

_DOWN = {"inverted": (0.0, 0.0, 1.0), "wall": (0.0, -1.0, 0.0), "vertical": (-1.0, 0.0, 0.0)}


def gravity(axis: Axis) -> Vector:
    """The acceleration of gravity in the axis's frame."""
    down: Vector
    if axis.mounting in _DOWN:
        down = _DOWN[axis.mounting]
    else:
        incline, bank = np.radians(axis.incline_deg), np.radians(axis.bank_deg)
        x, y, z = -np.sin(incline), -np.cos(incline) * np.sin(bank), -np.cos(incline) * np.cos(bank)
        down = (_tidy(x), _tidy(y), _tidy(z))
    return scaled(down, axis.gravity)


def _tidy(share: Any) -> Number:
    """Rounded, so that a tilt of 90° leaves no trace of a load along z."""
    return np.round(share, 15)


def applied(
    axis: Axis, move: str, accel: Number, along_stroke: Number, along_move: Number
) -> Wrench:
    """The load during a move, at the given shares of the stroke and of the move."""
    total: Wrench = [0.0] * 6
    gx, gy, gz = gravity(axis)
    for mass in axis.masses:
        if mass.during is None or move in mass.during:
            weight = scaled((gx - accel, gy, gz), mass.mass_kg)
            at = _between(mass.at, mass.at_end, along_stroke)
            total = added(total, of_force(axis, weight, at, ORIGIN))
    for force in axis.forces:
        if force.during is None or move in force.during:
            push = _between(force.force_N, force.force_end_N, along_stroke)
            at = _between(force.at, force.at_end, along_stroke)
            load = of_force(axis, push, at, force.moment_Nm)
            if force.shape != "constant":
                wave = np.sin(np.pi * along_move) ** (1 if force.shape == "sine" else 2)
                load = [component * wave for component in load]
            total = added(total, load)
    return total


def of_peak(axis: Axis, peak: Peak) -> Wrench:
    return of_force(axis, peak.force_N, peak.at, peak.moment_Nm)


def shifted_along_x(wrench: Wrench, offset_mm: Number) -> Wrench:
    """The same loads, moved along the travel."""
    fx, fy, fz, mx, my, mz = wrench
    return [fx, fy, fz, mx, my - offset_mm * fz, mz + offset_mm * fy]


def added(first: Wrench, second: Wrench) -> Wrench:
    return [a + b for a, b in zip(first, second, strict=True)]


def scaled(vector: Vector, factor: Number) -> Vector:
    return (vector[0] * factor, vector[1] * factor, vector[2] * factor)


def _between(start: Vector, end: Vector | None, share: Number) -> Vector:
    if end is None:
        return start
    x, y, z = (a + (b - a) * share for a, b in zip(start, end, strict=True))
    return (x, y, z)


def of_force(axis: Axis, force: Vector, at: Vector, moment_Nm: Vector) -> Wrench:
    (fx, fy, fz), (x, y, z), (mx, my, mz) = force, at, scaled(moment_Nm, 1000.0)
    drive_y, drive_z = axis.drive or (0.0, 0.0)
    return [
        fx,
        fy,
        fz,
        mx + y * fz - z * fy,
        my + (z - drive_z) * fx - x * fz,
        mz + x * fy - (y - drive_y) * fx,
    ]
