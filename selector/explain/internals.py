"""What the terminal, the reports and the page need of a result, beyond its JSON keys.

A result holds these as `internal`. They are not public, and may change in any release.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from selector.catalog.names.part_names import index_of
from selector.explain.cycle_loads import cycle_loads
from selector.explain.trade_offs import TradeOffs, candidate_name, trade_offs
from selector.explain.working import Working
from selector.mechanics import wrench
from selector.mechanics.calculation import Calculation
from selector.model.axis import Axis
from selector.model.catalog import Prices
from selector.model.columns import Floats
from selector.model.design import Design
from selector.search.problem import Problem
from selector.search.standings import Standings


class Geometry(NamedTuple):
    """What a drawing needs beside the design, in mm. A figure that the catalog lacks is None."""

    size: float | None  # nominal: a rail's width, or a shaft's diameter
    rail_width: float | None
    rail_height: float | None
    on_shaft: bool
    stroke: float
    gauge: Floats  # where the deflection is measured
    gravity: Floats  # in m/s², in the axis's own frame


class SelectionInternals:
    def __init__(self, search: Standings, is_front: bool) -> None:
        self._search = search
        self.axis: Axis = search.problem.axis
        self.is_front = is_front  # the designs listed are the trade-off front
        self.ranked = len(search.order)  # those that pass, less any that a price list leaves out

    @property
    def prices(self) -> Prices:
        """The user's list, or else the estimate."""
        return self._search.problem.prices

    def is_last_resort(self, design: Design) -> bool:
        """Whether it has rollers, where the application puts balls first."""
        guide = self._search.candidates.guide[self.row_of(design)]
        return bool(self._search.problem.guides.is_last_resort[guide])

    def trade_offs(self) -> TradeOffs:
        return trade_offs(self._search)

    def name_at(self, row: int) -> str:
        return candidate_name(self._search, row)

    def row_of(self, design: Design) -> int:
        """Its place among the candidates, which is how the chart and a click name a design."""
        problem, candidates = self._search.problem, self._search.candidates
        part = index_of(problem.catalog).row_of(design.maker, design.series, design.part)
        guides = problem.guides
        is_part = (guides.row == part) & (guides.preload_class == (design.preload_class or ""))
        is_laid = (candidates.rails == design.rails) & (
            candidates.blocks_per_rail == design.blocks_per_rail
        )
        return int(np.flatnonzero(is_part[candidates.guide] & is_laid)[0])


class WorksheetInternals:
    def __init__(self, problem: Problem, calculation: Calculation) -> None:
        self._problem, self._calculation = problem, calculation
        self.axis: Axis = problem.axis

    @property
    def geometry(self) -> Geometry:
        guides, cases = self._calculation.guides, self._problem.cases
        return Geometry(
            size=_if_known(guides.size),
            rail_width=_if_known(guides.rail_width_mm),
            rail_height=_if_known(guides.rail_height_mm),
            on_shaft=bool(guides.on_shaft[0]),
            stroke=float(cases.stroke_mm[0]),
            gauge=np.concatenate([cases.gauge_x, cases.gauge_y, cases.gauge_z]),
            gravity=np.array([float(part) for part in wrench.gravity(self.axis)]),
        )

    @property
    def working(self) -> Working:
        return Working(self._calculation)

    def cycle_loads(self) -> Iterator[tuple[Floats, Floats]]:
        """For each block in the order of their numbers: travel in mm, and equivalent load in N."""
        return cycle_loads(self._calculation)

    def trade_offs(self) -> TradeOffs:
        """Among all the catalog's parts, and not only the one checked. This is a new search."""
        return trade_offs(Standings(self._problem.afresh(self.axis.changed("guide.parts", ()))))


def _if_known(column: Floats) -> float | None:
    return None if math.isnan(column[0]) else float(column[0])
