"""The masses and forces of each move, summed once, so that a sample costs the same however many.

A load's force and place are both linear in the share s of the stroke. Its wrench is therefore a
polynomial in s and the acceleration a, times a power of sin πt over the share t of the move.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from selector.mechanics import wrench
from selector.model.axis import ORIGIN, SHAPES, Axis
from selector.model.columns import Floats, Ints, Number, Vector

During: TypeAlias = "tuple[str, ...] | None"


class Powers(NamedTuple):
    stroke: int
    accel: int
    wave: int


class LoadTerms(NamedTuple):
    names: dict[str, int]  # of the moves, numbered
    terms: dict[Powers, Floats]  # [6, name, case]; an axis of length one holds for all

    def take(self, cases: Ints) -> LoadTerms:
        return self._replace(terms={key: of_cases(t, cases) for key, t in self.terms.items()})

    def add_to(
        self, total: Floats, name: Ints, accel: Number, along_stroke: Number, along_move: Number
    ) -> None:
        """Add the load to `total`, [6, row, case]. `name` numbers the move of each row."""
        wave = np.sin(np.pi * along_move) if any(each.wave for each in self.terms) else 0.0
        for powers, table in self.terms.items():
            term = table if table.shape[1] == 1 else table[:, name]
            factor: Number = 1.0
            for base, power in zip((along_stroke, accel, wave), powers, strict=True):
                factor = factor * base**power if power else factor
            total += term * factor if any(powers) else term


def load_terms(axis: Axis, move_names: Sequence[str]) -> LoadTerms:
    names = {name: number for number, name in enumerate(dict.fromkeys(move_names))}
    sums: dict[Powers, dict[During, wrench.Wrench]] = {}
    for powers, during, load in _terms(axis):
        alike = sums.setdefault(powers, {})
        alike[during] = wrench.added(alike[during], load) if during in alike else load
    terms = {}
    for powers, by_moves in sums.items():
        loads = {during: stacked(load)[:, None] for during, load in by_moves.items()}
        if list(loads) == [None]:
            terms[powers] = loads[None]
            continue
        terms[powers] = np.zeros((6, len(names), max(each.shape[-1] for each in loads.values())))
        for during, each in loads.items():
            terms[powers][:, numbers_of(during, names)] += each
    return LoadTerms(names, terms)


def numbers_of(during: During, names: dict[str, int]) -> list[int]:
    return sorted({names[name] for name in during or names if name in names})


def stacked(numbers: Sequence[Number]) -> Floats:
    """[number, case], with one column if none of them differs by case."""
    table = np.empty((len(numbers), max((np.size(number) for number in numbers), default=1)))
    for row, number in zip(table, numbers, strict=True):
        row[:] = number
    return table


def of_cases(table: Floats, cases: Ints) -> Floats:
    return table if table.shape[-1] == 1 else table[..., cases]


def _terms(axis: Axis) -> Iterator[tuple[Powers, During, wrench.Wrench]]:
    gravity = wrench.gravity(axis)
    for mass in axis.masses:
        for accel, per_kg in enumerate((gravity, (-1.0, 0.0, 0.0))):
            push = wrench.scaled(per_kg, mass.mass_kg)
            for power, load in _polynomial(axis, (push, None), (mass.at, mass.at_end), ORIGIN):
                yield Powers(power, accel, 0), mass.during, load
    for force in axis.forces:
        pushes, places = (force.force_N, force.force_end_N), (force.at, force.at_end)
        for power, load in _polynomial(axis, pushes, places, force.moment_Nm):
            yield Powers(power, 0, SHAPES.index(force.shape)), force.during, load


def _polynomial(
    axis: Axis,
    forces: tuple[Vector, Vector | None],
    places: tuple[Vector, Vector | None],
    moment_Nm: Vector,
) -> Iterator[tuple[int, wrench.Wrench]]:
    """(r + s·Δr) × (F + s·ΔF), by the power of s. Each pair is a start and an end."""
    force, growth, at, shift = forces[0], _change(*forces), places[0], _change(*places)
    yield 0, wrench.of_force(axis, force, at, moment_Nm)
    if growth is not None:
        yield 1, wrench.of_force(axis, growth, at, ORIGIN)
    for power, push in enumerate((force, growth), 1):
        if shift is not None and push is not None:
            (x, y, z), (fx, fy, fz) = shift, push
            yield power, [0.0, 0.0, 0.0, y * fz - z * fy, z * fx - x * fz, x * fy - y * fx]


def _change(start: Vector, end: Vector | None) -> Vector | None:
    return end and (end[0] - start[0], end[1] - start[1], end[2] - start[2])
