"""The figures of a whole machine, once each axis has a design.

`picks` always holds, for each axis, a row of its candidates.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from selector.catalog.names.part_names import shortest_name
from selector.machine.candidates import AxisCandidates
from selector.machine.tool_deflection import ToolDeflection, either_way
from selector.model.columns import Floats, Ints
from selector.model.machine import Couplings
from selector.search.cost import price_break


class Totals:
    def __init__(self, axes: list[AxisCandidates], by: str) -> None:
        self.axes, self.by = axes, by
        self.machine, self.prices = axes[0].machine, axes[0].problem.prices
        self.parts = axes[0].problem.catalog.parts
        self.maker = np.unique(self.parts.maker.astype(str), return_inverse=True)[1]  # [part]
        self.number = {axis.name: number for number, axis in enumerate(axes)}
        couplings = self.machine.couplings
        self.couplings = couplings if by == "cost" else couplings._replace(per_part_number=0.0)

    def column(self, name: str, picks: Ints) -> np.ndarray:
        chosen = zip(self.axes, picks, strict=True)
        return np.array([getattr(axis, name)[pick] for axis, pick in chosen])

    def part_name(self, part: int) -> str:
        return shortest_name(self.axes[0].problem.catalog, int(part))

    def part_names(self, picks: Ints) -> dict[str, str]:
        return dict(zip(self.number, map(self.part_name, self.column("part", picks)), strict=True))

    def part_numbers(self, picks: Ints) -> int:
        return len(np.unique(self.column("part", picks)))

    def extra_tiers(self, picks: Ints) -> int:
        """Above the lowest that each axis has."""
        return int((self.column("tier", picks) - self.column("tier", 0 * picks)).sum())

    def total_blocks(self, picks: Ints) -> Ints:
        """For each axis, how many blocks of its part the whole machine takes."""
        part = self.column("part", picks)
        blocks = self.column("blocks", picks) * [axis.quantity for axis in self.axes]
        return np.bincount(part, blocks).astype(np.intp)[part]

    def axis_values(self, picks: Ints, by: str) -> Floats:
        """Each axis's size, mass or cost, at the price break that the machine reaches."""
        breaks = np.zeros(len(picks), np.intp)
        if self.prices.bind(by):
            breaks = price_break(self.prices, self.column("part", picks), self.total_blocks(picks))
        own = zip(self.axes, breaks.tolist(), picks[:, None], strict=True)
        return np.array([np.nan if b < 0 else axis.values(by, row)[b, 0] for axis, b, row in own])

    def value(self, picks: Ints) -> float:
        for_parts = self.couplings.per_part_number * self.part_numbers(picks)
        return float(self.axis_values(picks, self.by).sum() + for_parts)

    def carried_kg(self, number: int, picks: Ints) -> dict[str, float]:
        """The guides on one axis. An unknown mass counts as none, with a warning."""
        above = ((name, self.number[name]) for name in self.axes[number].carries)
        return {name: float(np.nan_to_num(self.axes[n].mass_kg[picks[n]])) for name, n in above}

    def failing_pose(self, number: int, picks: Ints) -> int | None:
        return self.axes[number].failing_pose(int(picks[number]), self.carried_kg(number, picks))

    @cached_property
    def deflections(self) -> dict[int, ToolDeflection]:
        """For the axes between the tool and the work."""
        cuts = self.machine.operations and self.machine.tool_at
        loop = [self.number[name] for name in self.machine.in_force_loop() if cuts]
        return {number: ToolDeflection(self.axes[number]) for number in loop}

    def deflection_shares(self, picks: Ints) -> Floats:
        """[axis in the loop, as `ToolDeflection.of` has them, operation, x y z, pose]."""
        loop = self.deflections.items()
        return np.stack(
            [own.of_chosen(int(picks[n]), self.carried_kg(n, picks)) for n, own in loop]
        )

    def deflection_over_limit(self, picks: Ints) -> Floats:
        """[+ or −, operation, x y z, pose], for a machine that has a limit."""
        farthest = either_way(self.deflection_shares(picks).sum(axis=0))
        return farthest / np.array(self.couplings.tool_deflection_um)[:, None]

    def deflection_weights(self, axis: Ints, design: Ints, places: list[tuple[int, ...]]) -> Floats:
        """[place, design]: the share of the limit that each uses. A place indexes the above."""
        sense, operation, way, pose = np.array(places).T
        poses, pose = np.unique(pose, return_inverse=True)
        weights = np.zeros((len(places), len(design)))
        for number, own in self.deflections.items():
            um = either_way(own.of(design[axis == number], poses.tolist()))
            weights[:, axis == number] = um[sense, operation, way, pose]
        return weights / np.array(self.couplings.tool_deflection_um)[way, None]

    def missed(self, picks: Ints, couplings: Couplings) -> list[str]:
        """The couplings that these designs do not keep."""
        part = self.column("part", picks)
        kept = {
            "max_part_numbers": len(set(part)) <= (couplings.max_part_numbers or len(picks)),
            "same_maker": not couplings.same_maker or len(set(self.maker[part])) == 1,
            "tool_deflection": couplings.tool_deflection_um is None
            or self.deflection_over_limit(picks).max() <= 1 + 1e-9,
            "stock": self.by != "cost"
            or (self.total_blocks(picks) <= self.prices.stock[part]).all(),
        }
        return [name for name, holds in kept.items() if not holds]

    def alone(self) -> Ints | None:
        """Each axis's own best, from the top of each stack down, with no thought for the rest."""
        picks = np.zeros(len(self.axes), np.intp)
        for number in sorted(range(len(picks)), key=lambda n: len(self.axes[n].carries)):
            axis, carried = self.axes[number], self.carried_kg(number, picks)
            kg = np.array(list(carried.values()))
            left = axis.may_pass(kg, kg) & ~np.isnan(axis.value_alone(self.by))
            while left.any():
                picks[number] = row = int(left.argmax())
                if (pose := self.failing_pose(number, picks)) is None:
                    break
                left[axis.learn_from(row, carried, pose)] = False
            else:
                return None
        return picks
