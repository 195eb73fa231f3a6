"""Joining axes that differ only in their numbers, since each search has a fixed cost."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from selector.batch.inputs.cases import Group
from selector.model.axis import Axis, Move, Origin

# Incline and bank that put gravity where each mounting has it.
_TILTS = {"inverted": (0.0, 180.0), "wall": (0.0, 90.0), "vertical": (90.0, 0.0)}


def merged(groups: Sequence[Group]) -> list[Group]:
    alike: dict[Hashable, list[Group]] = {}
    for number, (rows, axis) in enumerate(groups):
        # How a trace or a repeated move is sampled depends on its numbers.
        own = axis.motion.trace is not None or any(np.any(m.repeat != 1) for m in axis.motion.moves)
        axis = _as_numbers(axis)
        alike.setdefault(number if own else _shape(axis), []).append(Group(rows, axis))
    return [some[0] if len(some) == 1 else _joined_groups(some) for some in alike.values()]


def _as_numbers(axis: Axis) -> Axis:
    incline, bank = _TILTS.get(axis.mounting or "", (axis.incline_deg, axis.bank_deg))
    return axis._replace(
        mounting=None, incline_deg=incline, bank_deg=bank, name="", notes=(), origin=Origin()
    )


def _is_number(value: object) -> bool:
    return isinstance(value, float | np.ndarray)


def _shape(value: object) -> Hashable:
    """All but the numbers. Whether a move moves, and has inertia, is part of its shape."""
    if not isinstance(value, tuple):
        return float if _is_number(value) else value
    shape = (type(value), *map(_shape, value))
    if isinstance(value, Move):
        return shape, *(
            bool(np.any(v))
            for v in (value.distance_mm, np.isinf(value.accel), np.isinf(value.decel))
        )
    return shape


def _joined_groups(groups: list[Group]) -> Group:
    counts = [len(group.rows) for group in groups]

    def join(values: Sequence[Any]) -> Any:
        first = values[0]
        if isinstance(first, tuple):
            return getattr(first, "_make", tuple)(map(join, zip(*values, strict=True)))
        if not _is_number(first) or all(np.ndim(value) == 0 and value == first for value in values):
            return first
        return np.concatenate([np.broadcast_to(v, n) for v, n in zip(values, counts, strict=True)])

    return Group(np.concatenate([group.rows for group in groups]), join([g.axis for g in groups]))
