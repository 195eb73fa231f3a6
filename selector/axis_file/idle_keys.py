"""Keys that are accepted but can do nothing in the file as it stands. The answer names each.

Those that depend on the design, such as a shaft's keys on a profile rail, are in
`search/idle_keys.py`. A test walks the schema and holds every key to one of the two.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from selector.mechanics import wrench
from selector.model.axis import STANDARD_GRAVITY, Axis, Force, Peak, Vector

if TYPE_CHECKING:
    from selector.model.machine import Machine


def no_effect(key: str, reason: str) -> str:
    return f"{key} has no effect, as {reason}."


def of_axis(axis: Axis) -> Iterator[str]:
    yield from _of_gravity(axis)
    yield from _of_drive(axis)
    for section, loads in (("force", axis.forces), ("peak", axis.peaks)):
        for load in loads:
            yield from _of_place(section, load)
    yield from of_settings(axis)


def of_settings(axis: Axis) -> Iterator[str]:
    """The keys that a machine's axes have too."""
    conditions, require = axis.conditions, axis.require
    if conditions.hardness is not None and conditions.hardness_factor is not None:
        yield no_effect("conditions.hardness", "conditions.hardness_factor is given")
    for name in ("hours_per_day", "days_per_year"):
        counts = require.life_unit == "years" or (require.life_unit, name) == (
            "days",
            "hours_per_day",
        )
        if getattr(conditions, name) is not None and not counts:
            yield (
                f"conditions.{name} has no effect on what passes. It only turns hours of running "
                "into days and years."
            )
    if require.strength_only:
        for name in ("load_factor", "reliability", "mean_load_fraction", "ball_rows_straddle"):
            if (value := getattr(conditions, name)) is not None and value is not False:
                yield f"conditions.{name} has no effect on what passes, as no life is required."


def _of_gravity(axis: Axis) -> Iterator[str]:
    tilts = {"incline": axis.incline_deg, "bank": axis.bank_deg}
    keys = [key for key, angle in tilts.items() if np.any(angle)]
    keys += ["mounting"] * (axis.mounting not in (None, "horizontal"))
    if not np.any(axis.gravity):
        yield from (no_effect(key, "gravity is 0") for key in keys)
        if axis.masses and not _is_shaken(axis):
            yield no_effect("A [[mass]]", "gravity is 0 and nothing accelerates")
    elif not axis.masses:
        for key in keys + ["gravity"] * bool(np.any(axis.gravity != STANDARD_GRAVITY)):
            yield (
                f"{key} has no effect on the loads, as there is no mass for gravity to act on. "
                "Forces are taken in the axis's own frame, with -z towards the rails."
            )


def _is_shaken(axis: Axis) -> bool:
    ramps = (np.isfinite(ramp) for move in axis.motion.moves for ramp in (move.accel, move.decel))
    return _any(ramps) or any(peak.accel is not None for peak in axis.peaks)


def _of_drive(axis: Axis) -> Iterator[str]:
    if axis.drive is None or not _any(axis.drive):
        return
    loads: list[Force | Peak] = [*axis.forces, *axis.peaks]
    pushes = [load.force_N[0] for load in loads]
    pushes += [force.force_end_N[0] for force in axis.forces if force.force_end_N]
    if not (
        _any(pushes) or (axis.masses and (_is_shaken(axis) or np.any(wrench.gravity(axis)[0])))
    ):
        reason = "no mass or force acts along the travel"
        reason += ", and a trace's moments are taken as recorded" * bool(axis.motion.trace)
        for name, offset in zip("yz", axis.drive, strict=True):
            if np.any(offset):
                yield no_effect(f"drive.{name}", reason)


def _of_place(section: str, load: Force | Peak) -> Iterator[str]:
    places: dict[str, Vector | None] = {"at": load.at, "at_end": getattr(load, "at_end", None)}
    if not _any((*load.force_N, *(getattr(load, "force_end_N", None) or ()))):
        for key, place in places.items():
            if place is not None and _any(place):
                yield (
                    f"{section}.{key} has no effect on the load of '{load.name}', which has no "
                    "force to place."
                )


def _any(numbers: Any) -> bool:
    return any(np.any(number) for number in numbers)


def of_machine(machine: Machine, given: set[str]) -> Iterator[str]:
    """`given` has the keys at the top of the file."""
    placed = [axis for axis in machine.axes if axis.placement]
    if not placed:
        for key in ("down", "gravity", "poses"):
            if key in given:
                yield no_effect(key, "every axis comes from a file of its own")
    if not (machine.operations or machine.peaks):
        for key in ("tool", "work"):
            if key in given:
                yield no_effect(f"[{key}]", "there is no [[operation]] or [[peak]] to load it")
    for peak in machine.peaks:
        if not peak.has_load:
            yield no_effect(f"The peak '{peak.name}'", "it has no force or moment")
    for axis in placed:
        place, stroke = machine.placement(axis.name), axis.axis.motion.moves[0].distance_mm
        if place.range_mm != (-stroke / 2, stroke / 2):
            moves_a_load = place.on or place.rails_move or axis.name in machine.in_force_loop()
            if not machine.worst_poses:
                yield no_effect(f"axis.{axis.name}.range", "only the pose drawn is checked")
            elif not moves_a_load:
                yield no_effect(f"axis.{axis.name}.range", "the axis's place changes no load")
        if place.rails_move and not machine.worst_poses:
            yield (
                f"axis.{axis.name}.rails_move has no effect on its own loads, as only the pose "
                "drawn is checked."
            )
        is_pushed = _is_shaken(axis.axis) or np.dot(place.frame.travel, machine.down) or place.on
        is_pushed = is_pushed or machine.carried_by(axis.name) or machine.in_force_loop()
        if axis.axis.drive and not is_pushed:
            yield no_effect(f"axis.{axis.name}.drive", "nothing acts along its travel")
        yield from (f"On axis {axis.name}, {note}" for note in of_settings(axis.axis))
