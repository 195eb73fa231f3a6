"""The keys that place a machine's parts and change the loads of none of its axes.

Each is left out in turn, and the axes are derived again. The keys of one axis are tried on its
chosen design, by `explain.no_effect`.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from selector.machine.derived_axis import derived_axis, poses_for
from selector.model.axis import Axis
from selector.model.machine import Machine


def idle_placing(machine: Machine) -> Iterator[str]:
    """A sentence for each such key."""

    @cache
    def as_given(name: str) -> Axis:
        return _derived(machine, name)

    for key, without, linked in _left_out(machine):
        if all(_are_equal(as_given(name), _derived(without, name)) for name in linked):
            yield f"{key} has no effect: every axis has the same loads without it."


def _left_out(machine: Machine) -> Iterator[tuple[str, Machine, list[str]]]:
    """Each key that was given, the machine without it, and the axes that it could bear on."""
    placed = [axis.name for axis in machine.axes if axis.placement]
    if machine.tool_on or machine.tool_at:
        yield "[tool]", replace(machine, tool_on=None, tool_at=None), placed
    if machine.work_on:
        yield "[work]", replace(machine, work_on=None), placed
    for name in placed:
        axis, place = machine.axis(name), machine.placement(name)
        half = float(axis.axis.motion.moves[0].distance_mm) / 2
        usual = {
            "range": place._replace(range_mm=(-half, half)),
            "rails_move": place._replace(rails_move=False),
        }
        for key, other in usual.items():
            if other != place:
                axes = (a._replace(placement=other) if a is axis else a for a in machine.axes)
                without = replace(machine, axes=tuple(axes))
                yield f"axis.{name}.{key}", without, machine.linked_to(name)


def _derived(machine: Machine, name: str) -> Axis:
    """In every pose, under guides of a token mass."""
    guides_kg = dict.fromkeys(machine.carried_by(name), 1.0)
    return derived_axis(machine, name, poses_for(machine, name), guides_kg)


def _are_equal(first: Any, second: Any) -> bool:
    if isinstance(first, tuple) and isinstance(second, tuple):
        return len(first) == len(second) and all(map(_are_equal, first, second))
    if isinstance(first, np.ndarray) and isinstance(second, np.ndarray):
        return np.array_equal(first, second)
    return bool(np.all(first == second))  # one number may stand for every pose
