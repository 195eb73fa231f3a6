"""An axis with some of its inputs scaled, a case for each factor."""

from __future__ import annotations

from selector.mechanics.wrench import scaled
from selector.model.axis import Axis, Force, Peak
from selector.model.columns import Number


def with_payload(axis: Axis, factor: Number) -> Axis:
    """Every mass."""
    return axis._replace(masses=tuple(m._replace(mass_kg=m.mass_kg * factor) for m in axis.masses))


def with_forces(axis: Axis, factor: Number) -> Axis:
    """Every force and moment, the peaks' and the trace's too."""

    def of_peak(peak: Peak) -> Peak:
        return peak._replace(
            force_N=scaled(peak.force_N, factor), moment_Nm=scaled(peak.moment_Nm, factor)
        )

    forces = tuple(scaled_force(force, factor) for force in axis.forces)
    axis = axis._replace(forces=forces, peaks=tuple(map(of_peak, axis.peaks)))
    return axis.changed("motion.trace_scale", axis.motion.trace_scale * factor)


def scaled_force(force: Force, factor: Number) -> Force:
    return force._replace(
        force_N=scaled(force.force_N, factor),
        moment_Nm=scaled(force.moment_Nm, factor),
        force_end_N=force.force_end_N and scaled(force.force_end_N, factor),
    )


def with_accel(axis: Axis, factor: Number) -> Axis:
    """Every move's acceleration and braking, or a trace's."""
    axis = axis.changed("motion.trace_accel_scale", axis.motion.trace_accel_scale * factor)
    moves = (m._replace(accel=m.accel * factor, decel=m.decel * factor) for m in axis.motion.moves)
    return axis.changed("motion.moves", tuple(moves))


def with_speed(axis: Axis, factor: Number) -> Axis:
    moves = (move._replace(speed=move.speed * factor) for move in axis.motion.moves)
    return axis.changed("motion.moves", tuple(moves))


def has_payload(axis: Axis) -> bool:
    return any(mass.mass_kg for mass in axis.masses)


def has_forces(axis: Axis) -> bool:
    vectors = [v for f in axis.forces for v in (f.force_N, f.moment_Nm, f.force_end_N or ())]
    vectors += [v for peak in axis.peaks for v in (peak.force_N, peak.moment_Nm)]
    return bool(axis.motion.trace and axis.motion.trace.has_loads) or any(map(any, vectors))


def has_accel(axis: Axis) -> bool:
    if axis.motion.trace is not None:
        return has_payload(axis) and bool(axis.motion.trace.top_accel)
    return has_payload(axis) and any(
        min(m.accel, m.decel) < float("inf") for m in axis.motion.moves
    )
