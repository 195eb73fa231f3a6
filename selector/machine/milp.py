"""The machine as a MILP: a binary for each priced design, and the couplings between them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from selector.machine.price_breaks import Lots, PricedDesigns
from selector.machine.solver import Program
from selector.machine.totals import Totals
from selector.model.columns import Floats, Ints
from selector.model.machine import Couplings


class Constraints(NamedTuple):
    """All that ties the axes' choices together. The last two grow as answers are refuted."""

    totals: Totals
    couplings: Couplings
    lots: Lots
    banned: list[dict[int, Ints]]  # sets of designs by axis, that cannot all be chosen
    watched: set[tuple[int, ...]]  # the tool's deflections to limit: sense, operation, way, pose
    least_deflection: bool = False  # the limit gives, and `Milp.deflection` says by what factor

    def deflection_weights(self, columns: PricedDesigns) -> Floats | None:
        """[watched place, column]; each row must add up to no more than 1."""
        if self.couplings.tool_deflection_um is None or not self.watched:
            return None
        return self.totals.deflection_weights(columns.axis, columns.design, sorted(self.watched))


class Milp(Program):
    def __init__(self, columns: PricedDesigns, constraints: Constraints) -> None:
        super().__init__()
        self.columns, self._totals = columns, constraints.totals
        self.chosen = self.add(len(columns.axis))
        self._of_axis = list(_groups(columns.axis))
        for own in self._of_axis:
            self.exactly_one(own)
        self.used = self._add_lots(constraints)
        self.deflection = self.add(int(constraints.least_deflection), binary=False)
        self._add_tool_deflection(constraints)
        self._add_carried_mass()
        for designs in constraints.banned:
            self.ban(designs)

    def picks(self, solution: Floats) -> Ints:
        return self.columns.design[solution[self.chosen] > 0.5]

    def ban(self, designs: dict[int, Ints]) -> None:
        own = ((self._of_axis[axis], rows) for axis, rows in designs.items())
        among = [some[np.isin(self.columns.design[some], rows)] for some, rows in own]
        if all(map(len, among)):
            self.at_most(len(designs) - 1, (np.concatenate(among), 1))

    def come_before(self, picks: Ints) -> None:
        """The first axis that differs from `picks` must take a design earlier in its order."""
        sooner = self.add(len(picks) + 1, binary=False)  # above 0 only once one has been taken
        self.at_most(0, (sooner[:1], 1))
        self.at_most(-1, (sooner[-1:], -1))
        for axis, own in enumerate(self._of_axis):
            offset = self.columns.design[own] - picks[axis]
            so_far = sooner[[axis]], -1
            self.at_most(0, (sooner[[axis + 1]], 1), (own[offset < 0], -1), so_far)
            self.at_most(0, (own[offset > 0], 1), so_far)

    def _add_lots(self, constraints: Constraints) -> Ints:
        """A binary for each part at each price: part numbers, makers, breaks and stock."""
        columns, couplings, lots = self.columns, constraints.couplings, constraints.lots
        listed, lot = np.unique(columns.lot, return_inverse=True)
        used = self.add(len(listed))
        for some in _groups(lot, columns.axis):
            self.at_most(0, (some, 1), (used[lot[some[:1]]], -1))
        limits = zip(
            _groups(lot), used[:, None], lots.least[listed], lots.most[listed], strict=True
        )
        for some, switch, least, most in limits:
            if least > 0:
                self.at_most(0, (some, -columns.blocks[some]), (switch, least))
            if most < columns.blocks[some].sum():
                self.at_most(0, (some, columns.blocks[some]), (switch, -most))
        if couplings.max_part_numbers is not None:
            self.at_most(couplings.max_part_numbers, (used, 1))
        for breaks in _groups(lots.part[listed]):
            if len(breaks) > 1:
                self.at_most(1, (used[breaks], 1))
        if couplings.same_maker:
            makers, maker = np.unique(
                self._totals.maker[lots.part[columns.lot]], return_inverse=True
            )
            supplies = self.add(len(makers))
            self.exactly_one(supplies)
            for some in _groups(columns.axis, maker):
                self.at_most(0, (some, 1), (supplies[maker[some[:1]]], -1))
        return used

    def _add_tool_deflection(self, constraints: Constraints) -> None:
        """The sum over the axes keeps the limit."""
        if (weights := constraints.deflection_weights(self.columns)) is not None:
            for row in weights:
                self.at_most(1 - len(self.deflection), (self.chosen, row), (self.deflection, -1))

    def _add_carried_mass(self) -> None:
        """A variable for the mass of each carried axis's guides, and its limits on those below."""
        axes, mass, ranges = self._totals.axes, {}, {}
        for axis, own in zip(axes, self._of_axis, strict=True):
            if axis.is_carried:
                mass[axis.name] = kg = self.add(1, binary=False)
                weights = np.nan_to_num(axis.mass_kg[self.columns.design[own]])
                ranges[axis.name] = weights.min(), weights.max()
                for sign in (1, -1):
                    self.at_most(0, (own, sign * weights), (kg, -sign))
        for axis, own in zip(axes, self._of_axis, strict=True):
            if not axis.carries:
                continue
            design, (row, slope, most) = self.columns.design[own], axis.mass_limits
            carried = np.concatenate([mass[name] for name in axis.carries])
            highest = axis.mass_limits.extremes(*np.array([ranges[n] for n in axis.carries]).T)[1]
            for n in np.flatnonzero(np.isin(row, design) & (highest > most)).tolist():
                # With the design not chosen, the limit rises to what no masses can pass.
                lift = own[design == row[n]], highest[n] - most[n]
                self.at_most(highest[n], lift, (carried, slope[:, n]))


def _groups(*keys: Ints) -> Iterator[Ints]:
    order = np.lexsort(keys[::-1])
    changes = np.any([np.diff(key[order]) != 0 for key in keys], axis=0)
    yield from np.split(order, np.flatnonzero(changes) + 1)
