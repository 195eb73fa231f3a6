"""Some designs as they are given: their cases, guides, layouts and loads, and their geometry."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Self

import numpy as np

from selector.mechanics import layout, life
from selector.mechanics.block_loads import BlockLoads, Shares, block_loads
from selector.mechanics.cases import Cases
from selector.mechanics.duty import sampling
from selector.mechanics.duty.duty import Duty
from selector.mechanics.guides import DEFAULT_SEAL_DRAG_N, Guides
from selector.mechanics.layout import Layouts, Pattern
from selector.model.axis import Axis
from selector.model.columns import Flags, Floats, Ints


class Designs:
    """Arrays run over [design], and each is worked out when it is first read.

    `cases`, `guides` and `layouts` have a row a design, and so has the duty that `sample` gives.
    `sample(True)` is the quick duty, even where `sample(False)` is the exact one.
    """

    def __init__(
        self,
        axis: Axis,
        cases: Cases,
        guides: Guides,
        layouts: Layouts,
        sample: Callable[[bool], Duty],
    ) -> None:
        self.axis, self.cases, self.guides, self.layouts = axis, cases, guides, layouts
        self._sample = sample

    def __len__(self) -> int:
        return len(self.layouts.rails)

    def with_load_factor(self, load_factor: Floats) -> Self:
        return self._on_same_pattern(self.cases.replace(load_factor=load_factor), self.guides)

    def with_preload(self, preload_N: Floats) -> Self:
        return self._on_same_pattern(self.cases, self.guides.replace(preload_N=preload_N))

    def _on_same_pattern(self, cases: Cases, guides: Guides) -> Self:
        changed = type(self)(self.axis, cases, guides, self.layouts, self._sample)
        changed.pattern = self.pattern
        return changed

    def in_contact(self) -> Self:
        """The same designs, as if the blocks on each rail touched."""
        axis = self.axis.changed("layout.touching", True)
        return type(self)(axis, self.cases, self.guides, self.layouts, self._sample)

    def take(self, rows: Ints) -> Self:
        """Some of the designs, given in rising order."""
        if len(rows) == len(self):
            return self

        def sample(quick: bool) -> Duty:
            return (self.quick_duty if quick else self.duty).take(rows)

        parts = self.cases.take(rows), self.guides.take(rows), self.layouts.take(rows)
        some = type(self)(self.axis, *parts, sample)
        some.pattern = self.pattern.take(rows)
        return some

    # The load on the table.

    @cached_property
    def duty(self) -> Duty:
        return self._sample(False)

    @cached_property
    def quick_duty(self) -> Duty:
        return self._sample(True)

    @cached_property
    def shortest_duty(self) -> Duty:
        """The quick duty where it holds every load that the exact one does, and else that one."""
        travelling = bool(self.guides.is_table.any())
        serves = self.duty.is_exact and sampling.quick_is_exact(self.axis, travelling)
        return self.quick_duty if serves else self.duty

    # The load on the blocks.

    @cached_property
    def pattern(self) -> Pattern:
        return layout.pattern_of(self.layouts, self.guides, self.axis.layout.touching)

    @cached_property
    def every_block(self) -> list[Shares]:
        """The shares of each block, in the order of `Layouts.places`."""
        places = self.layouts.places
        return list(map(self.pattern.shares_at, places.x_mm, places.y_mm))

    @cached_property
    def worst_blocks(self) -> Shares:
        """[x, y, 1, design]: the shares of those blocks that can be the most loaded."""
        return self.pattern.corner_shares()

    def on_worst_blocks(self, wrench: Floats) -> BlockLoads:
        return block_loads(wrench, self.worst_blocks)

    def directional_loads(self, loads: BlockLoads, *, static: bool) -> life.DirectionalLoads:
        """R and S, by each guide's own rule."""
        return life.directional_loads(loads, self.pattern.load_rule(self.guides, static=static))

    def equivalent_load(self, loads: BlockLoads) -> Floats:
        """P, raised by any preload."""
        sides = self.directional_loads(loads, static=False)
        load = life.equivalent_load(*sides, self.guides.minor_share)
        if (preloaded := self.guides.preload_N > 0).any():
            # The load factor multiplies the load and never the preload.
            preload = self.guides.preload_N[preloaded] / self.cases.load_factor[preloaded]
            load[..., preloaded] = life.with_preload(load[..., preloaded], preload)
        return load

    def static_load(self, loads: BlockLoads) -> Floats:
        """P0."""
        return life.static_load(*self.directional_loads(loads, static=True))

    @cached_property
    def seal_drag_N(self) -> Floats:
        return np.nan_to_num(self.guides.seal_drag_N, nan=DEFAULT_SEAL_DRAG_N)

    # Lengths and masses.

    @cached_property
    def carriage_mm(self) -> Floats:
        return self.layouts.block_span_mm + self.guides.length_mm

    @cached_property
    def needed_length_mm(self) -> Floats:
        return self.cases.stroke_mm + self.carriage_mm + self.cases.overtravel_mm

    @cached_property
    def least_length_mm(self) -> Floats:
        """The needed length, or for a part with no dimensions, as much of it as is known."""
        known = (
            self.cases.stroke_mm + self.cases.overtravel_mm + np.fmax(self.layouts.block_span_mm, 0)
        )
        return np.fmax(self.needed_length_mm, known)

    @cached_property
    def given_length_mm(self) -> Floats:
        """Of the rail or shaft, where the axis gives one, and else NaN."""
        of_rail = np.where(self.guides.is_rail, self.cases.rail_length_mm, np.nan)
        return np.where(self.guides.on_shaft, self.cases.shaft_length_mm, of_rail)

    @cached_property
    def rail_length_mm(self) -> Floats:
        """Of each rail or shaft; a slide table's own length. NaN for a part with no dimensions."""
        length = layout.rail_length(self.needed_length_mm, self.guides)
        length = np.where(np.isnan(self.given_length_mm), length, self.given_length_mm)
        return np.where(self.guides.is_table, self.guides.length_mm, length)

    @cached_property
    def may_joint(self) -> Flags:
        allowed = layout.may_joint(self.guides, self.axis.layout.joints)
        return allowed & (self.guides.is_rail | self.is_supported)

    @cached_property
    def longest_length_mm(self) -> Floats:
        """The longest rail or shaft to be had, with joints where they are allowed."""
        one_piece, limit = self.guides.longest_rail_mm, self.guides.max_jointed_length_mm
        jointed = np.where(np.isnan(limit), np.inf, np.maximum(limit, one_piece))
        return np.where(self.may_joint, jointed, one_piece)

    @cached_property
    def moving_mass_kg(self) -> Floats:
        return self.layouts.blocks * self.guides.block_mass_kg

    @cached_property
    def mass_kg(self) -> Floats:
        rails_m = self.layouts.rails * self.rail_length_mm / 1000
        return self.moving_mass_kg + rails_m * self.guides.rail_mass_kg_per_m

    # Shafts.

    @cached_property
    def is_supported(self) -> Flags:
        """An open bushing's shaft is supported all along, unless the axis says otherwise."""
        return self.guides.is_open & (self.axis.shaft.support in (None, "continuous"))

    @cached_property
    def bending(self) -> Ints:
        """The designs with a shaft that bends, and enough figures to work out how."""
        known = self.guides.on_shaft & ~np.isnan(self.guides.size + self.rail_length_mm)
        known &= ~np.isnan(self.layouts.block_span_mm) & ~self.is_supported
        return np.flatnonzero(known & (self.axis.shaft.support != "continuous"))

    @cached_property
    def shaft_duty(self) -> Duty:
        duty = self.shortest_duty
        return duty if len(self.bending) == len(self) else duty.take(self.bending)
