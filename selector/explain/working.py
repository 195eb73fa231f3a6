"""The figures between a worksheet's results, which its printed working also shows.

Each is read from the calculation, so the working cannot say one thing and the result another.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from selector.explain.deflection_notes import springs_in_words
from selector.mechanics.block_loads import block_loads
from selector.mechanics.calculation import Calculation
from selector.mechanics.duty import sampling


class WorkedBlock(NamedTuple):
    """One block under one load, in N and mm."""

    sum_x2: float | None  # None where the blocks carry no couple that way
    sum_y2: float | None
    radial_N: float
    lateral_N: float
    inside_Nmm: tuple[float, float, float]  # roll, pitch and yaw
    R: float
    S: float
    P: float  # without the preload


class ShaftWorking(NamedTuple):
    support: str
    second_moment_mm4: float
    section_modulus_mm3: float
    sag_limit_mm: float
    twist_deg_per_m: float
    twist_limit_deg_per_m: float


class Working:
    """Of a calculation of one design."""

    def __init__(self, c: Calculation) -> None:
        self._c, guides, cases = c, c.guides, c.cases
        is_steady = sampling.quick_is_exact(c.axis, bool(guides.is_table[0]))
        self.load_varies = not is_steady or c.axis.motion.trace is not None
        self.blocks_are_close = bool(c.pattern.close[0])
        self.preload_is_assumed = bool(guides.preload_is_assumed[0])
        self.cycle_m = 1000 * float(cases.km_per_cycle[0])
        self.cycles_per_hour = 3600 / cases.cycle_seconds[0]
        self.hours_per_day = float(cases.hours_per_day[0])
        self.days_per_year = float(cases.days_per_year[0])
        self.friction, self.seal_drag_N = float(guides.friction[0]), float(c.seal_drag_N[0])

    def block(
        self, number: int, force_N: Sequence[float], moment_Nm: Sequence[float]
    ) -> WorkedBlock:
        c = self._c.with_preload(np.zeros(1))
        wrench = np.array([*force_N, *(1000 * moment for moment in moment_Nm)])[:, None]
        loads = block_loads(wrench, c.every_block[number - 1])
        found = *loads[:5], *c.directional_loads(loads, static=False), c.equivalent_load(loads)
        radial, lateral, roll, pitch, yaw, *sides = (float(np.sum(each)) for each in found)
        sum_x2, sum_y2 = (
            1 / float(each[0]) if each[0] else None
            for each in (c.pattern.per_sum_x2, c.pattern.per_sum_y2)
        )
        return WorkedBlock(sum_x2, sum_y2, radial, lateral, (roll, pitch, yaw), *sides)

    def shaft(self) -> ShaftWorking:
        c, shafts = self._c, self._c.moving_shafts
        limits = c.sag_limit_mm, c.twist_deg_per_m, c.cases.max_twist_deg_per_m
        return ShaftWorking(shafts.support, *(float(e[0]) for e in (*shafts.section[:2], *limits)))

    def springs_in_words(self) -> str:
        return springs_in_words(self._c)
