"""The one calculation, for any number of designs at once."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from selector.mechanics import factors, handling, in_samples, loads
from selector.mechanics import layout as pattern
from selector.mechanics.cases import Cases
from selector.mechanics.duty import sampling
from selector.mechanics.duty.duty import Duty, hardest, with_hits
from selector.mechanics.duty.off_centre import NO_MOMENT_NMM
from selector.mechanics.guides import DEFAULT_SEAL_DRAG_N, Guides
from selector.mechanics.layout import Layouts, Levers
from selector.mechanics.outermost import Figure
from selector.mechanics.shafts import shaft
from selector.mechanics.shafts.assembly import shafts_through
from selector.mechanics.stiffness import block_stiffness, gauge
from selector.model.axis import Axis
from selector.model.columns import Flags, Floats, Ints

OVERHEAD_GRAVITY = 1e-6  # m/s² along +z; with more, the table hangs from its blocks


class Loading(NamedTuple):
    """The worst block's loads, by [design]."""

    integrated_mean_N: Floats
    mean_N: Floats  # the same, unless `mean_load_fraction` sets it
    peak_N: Floats
    static_peak_N: Floats


class Calculation:
    """Every figure of some designs, by [design], worked out when it is first read.

    `cases`, `guides` and `layouts` have a row a design, and so has the duty that `sample` gives.
    `sample(True)` is a duty short enough for the shafts' search over carriage positions.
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

    def with_load_factor(self, load_factor: Floats) -> Calculation:
        cases = self.cases.replace(load_factor=load_factor)
        return Calculation(self.axis, cases, self.guides, self.layouts, self._sample)

    def with_preload(self, preload_N: Floats) -> Calculation:
        guides = self.guides.replace(preload_N=preload_N)
        return Calculation(self.axis, self.cases, guides, self.layouts, self._sample)

    def take(self, rows: Ints) -> Calculation:
        """Some of the designs, in their order."""
        if len(rows) == len(self):
            return self

        def sample(short: bool) -> Duty:
            return (self.short_duty if short else self.duty).take(rows)

        parts = self.cases.take(rows), self.guides.take(rows), self.layouts.take(rows)
        some = Calculation(self.axis, *parts, sample)
        some.levers = Levers._make(lever[..., rows] for lever in self.levers)
        return some

    def with_every_peak(self) -> Calculation:
        """Of one design. Its duty holds each block's worst sample under each peak."""
        places = list(product(range(self.layouts.rails[0]), range(self.layouts.blocks_per_rail[0])))

        def static(wrench: Floats) -> Floats:
            each = (self._block(*place, wrench) for place in places)
            return np.stack([loads.static_equivalent(on, self.levers, self.guides) for on in each])

        twin = copy(self)
        twin.duty = with_hits(self.duty, static)
        return twin

    @cached_property
    def duty(self) -> Duty:
        return self._sample(False)

    @cached_property
    def short_duty(self) -> Duty:
        return self._sample(True)

    @cached_property
    def least_duty(self) -> Duty:
        """The short duty serves where it holds every load that the exact one does."""
        travelling = bool(self.guides.is_table.any())
        serves = self.duty.is_exact and sampling.quick_is_exact(self.axis, travelling)
        return self.short_duty if serves else self.duty

    @cached_property
    def levers(self) -> Levers:
        return pattern.levers(self.layouts, self.guides, self.axis.layout.touching)

    # Lengths and masses.

    @cached_property
    def carriage_mm(self) -> Floats:
        return self.layouts.block_span_mm + self.guides.length_mm

    @cached_property
    def needed_length_mm(self) -> Floats:
        return self.cases.stroke_mm + self.carriage_mm + self.cases.overtravel_mm

    @cached_property
    def least_length_mm(self) -> Floats:
        """The same, or for a part with no dimensions, as much of it as is known."""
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
        length = pattern.rail_length(self.needed_length_mm, self.guides)
        length = np.where(np.isnan(self.given_length_mm), length, self.given_length_mm)
        return np.where(self.guides.is_table, self.guides.length_mm, length)

    @cached_property
    def may_joint(self) -> Flags:
        allowed = pattern.may_joint(self.guides, self.axis.layout.joints)
        return allowed & (self.guides.is_rail | self.is_supported)

    @cached_property
    def longest_length_mm(self) -> Floats:
        """The longest rail or shaft to be had, with joints where they are allowed."""
        one_piece, limit = self.guides.longest_rail_mm, self.guides.max_jointed_length_mm
        jointed = np.where(np.isnan(limit), np.inf, np.maximum(limit, one_piece))
        return np.where(self.may_joint, jointed, one_piece)

    @cached_property
    def moving_mass_kg(self) -> Floats:
        return self.layouts.rails * self.layouts.blocks_per_rail * self.guides.block_mass_kg

    @cached_property
    def mass_kg(self) -> Floats:
        rails_m = self.layouts.rails * self.rail_length_mm / 1000
        return self.moving_mass_kg + rails_m * self.guides.rail_mass_kg_per_m

    # Ratings.

    @cached_property
    def contact_factor(self) -> Floats:
        tabled = factors.contact_factor(
            np.where(self.levers.close, self.layouts.blocks_per_rail, 1)
        )
        return np.where(np.isnan(self.cases.contact_factor), tabled, self.cases.contact_factor)

    @cached_property
    def derating(self) -> Floats:
        """fH·fT·fc."""
        return self.cases.hardness_factor * self.cases.temperature_factor * self.contact_factor

    @cached_property
    def dynamic_rating_N(self) -> Floats:
        rating = self.derating * self.guides.C_N
        straddled = self.axis.conditions.ball_rows_straddle
        return rating * self.guides.straddle_factor if straddled else rating

    @cached_property
    def allowed_mean_N(self) -> Floats:
        """The mean load that gives just the required life."""
        lives = self.cases.reliability_factor * self.guides.rating_km / self.cases.required_km
        return self.dynamic_rating_N / self.cases.load_factor * lives ** (1 / self.guides.exponent)

    @cached_property
    def hangs(self) -> Flags:
        return self.cases.gravity_z > OVERHEAD_GRAVITY

    @cached_property
    def makers_safety(self) -> Floats:
        """The least static safety that the part's maker allows, or NaN if it is the usual."""
        guides, hangs = self.guides, self.hangs
        return np.where(hangs, guides.least_static_safety_overhead, guides.least_static_safety)

    @cached_property
    def required_safety(self) -> Floats:
        """A number of the user's stands. Otherwise no part is asked less than its maker asks."""
        asked = self.axis.require.static_safety
        if asked is None or isinstance(asked, str):
            return np.fmax(self.cases.required_safety, self.makers_safety)
        return self.cases.required_safety

    # Loads, life and static safety.

    @cached_property
    def loading(self) -> Loading:
        return self._loading(off_centre=False)

    @cached_property
    def off_centre_loading(self) -> Loading:
        return self._loading(off_centre=True)

    def _loading(self, *, off_centre: bool) -> Loading:
        duty = self.duty
        if duty.long:
            mean, peak = duty.long.in_cycle(self, off_centre=off_centre)[:2]
            static_peak = duty.long.static_peak(self, off_centre=off_centre)
        else:
            mean, peak, static_peak = in_samples.worst_block(self, off_centre=off_centre)
        by_rule = self.axis.conditions.mean_load_fraction is not None
        return Loading(
            mean, self.cases.mean_load_fraction * peak if by_rule else mean, peak, static_peak
        )

    def life_under(self, loading: Loading) -> Floats:
        """L = a1·(fH·fT·fc·C / (fw·Pm))ᵖ · rating_km."""
        with np.errstate(over="ignore"):
            reserve = ratio(self.dynamic_rating_N, self.cases.load_factor * loading.mean_N)
            rated = reserve**self.guides.exponent * self.guides.rating_km
        return self.cases.reliability_factor * rated

    def safety_under(self, loading: Loading) -> Floats:
        """fH·fT·fc·C0 / max P0."""
        return ratio(self.derating * self.guides.C0_N, loading.static_peak_N)

    @cached_property
    def life_km(self) -> Floats:
        return self.life_under(self.loading)

    @cached_property
    def static_safety(self) -> Floats:
        return self.safety_under(self.loading)

    @cached_property
    def handling_safety(self) -> Floats:
        """The static safety at rest, with a push at the load in its worst direction."""
        load = handling.static_load_N(self.cases.handling, self.levers, self.guides)
        return ratio(self.derating * self.guides.C0_N, load)

    def lacks_coefficient(self, *, off_centre: bool) -> Flags:
        """[roll pitch yaw, design]: the load needs a moment coefficient that the catalog lacks."""
        lacks = self.levers.lacks
        if not lacks.any():
            return lacks
        reach = self.duty.off_centre_reach if off_centre else self.duty.reach
        return lacks & (reach > NO_MOMENT_NMM)

    def largest(self, figure: Figure, *, peaks: bool = False) -> Floats:
        """Through the cycle, of a figure that is convex in the wrench."""
        return figure(hardest(self.duty, figure, peaks=peaks)).max(axis=-2)

    def block(self, rail: int, index: int, samples: slice = slice(None)) -> loads.BlockLoads:
        """The loads on one block of each design."""
        return self._block(rail, index, self.duty.wrench[:, samples])

    def _block(self, rail: int, index: int, wrench: Floats) -> loads.BlockLoads:
        x = pattern.place(index, self.layouts.blocks_per_rail)
        y = pattern.place(rail, self.layouts.rails)
        return loads.block_loads(wrench, wrench[3:], self.levers, x, y)

    # The drive.

    @cached_property
    def seal_drag_N(self) -> Floats:
        return np.nan_to_num(self.guides.seal_drag_N, nan=DEFAULT_SEAL_DRAG_N)

    @cached_property
    def thrust_N(self) -> tuple[Floats, Floats]:
        """Peak and RMS of the axial load + µ·Σ block loads + seal drag."""
        if self.duty.long:
            peak, rms = self.duty.long.in_cycle(self, off_centre=False)[2:]
            return peak, rms
        return in_samples.thrust_N(self)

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
        duty = self.least_duty
        return duty if len(self.bending) == len(self) else duty.take(self.bending)

    @cached_property
    def moving_shafts(self) -> shaft.Shafts:
        """The shafts of the `bending` designs, through the cycle."""
        return shafts_through(self)

    @cached_property
    def peak_shafts(self) -> shaft.Shafts:
        """The same with the peaks too, for their stress."""
        long = self.shaft_duty.long
        is_apart = self.axis.peaks or (long and long.is_boxed)
        return shafts_through(self, peaks=True) if is_apart else self.moving_shafts

    @cached_property
    def off_centre_shafts(self) -> shaft.Shafts:
        return shafts_through(self, off_centre=True)

    @cached_property
    def pinching_shafts(self) -> shaft.Shafts:
        """Under the loads that slope them most at a block."""
        return shafts_through(self, steepest_at=shaft.block_places)

    def of_shafts(self, figure: Callable[[shaft.Shafts], Floats], under: str = "moving") -> Floats:
        """A figure of the shafts; 0 for one supported all along, and NaN where there is none.

        `under` names the loads: "moving", "peak" or "off_centre".
        """
        values = np.where(self.is_supported, 0.0, np.nan)
        if len(self.bending):
            values[self.bending] = figure(getattr(self, f"{under}_shafts"))
        return values

    @cached_property
    def shaft_sag_mm(self) -> Floats:
        return self.of_shafts(shaft.sag_mm)

    @cached_property
    def off_centre_sag_mm(self) -> Floats:
        def sag_mm(shafts: shaft.Shafts) -> Floats:
            is_raised = shaft.differ(shafts, self.moving_shafts)
            return shaft.unless_known(
                shaft.sag_mm, shafts, self.shaft_sag_mm[self.bending], is_raised
            )

        return self.of_shafts(sag_mm, "off_centre")

    @cached_property
    def shaft_stress_MPa(self) -> Floats:
        return self.of_shafts(shaft.stress_MPa, "peak")

    @cached_property
    def sag_limit_mm(self) -> Floats:
        default = shaft.DEFAULT_SAG_PER_LENGTH * self.rail_length_mm
        return np.where(np.isnan(self.cases.max_sag_mm), default, self.cases.max_sag_mm)

    @cached_property
    def bears_torque(self) -> Flags:
        """Only a lone spline does: two shafts take roll as a couple."""
        return self.guides.on_shaft & ~self.guides.is_bushing & (self.layouts.rails == 1)

    @cached_property
    def twist_deg_per_m(self) -> Floats:
        """Through the cycle; NaN where no shaft bears the torque."""
        if not self.bears_torque.any():
            return np.full(len(self), np.nan)
        torque = self.largest(lambda wrench: np.abs(wrench[3]))
        polar_moment = np.where(self.bears_torque, self.guides.polar_moment_mm4, np.nan)
        return shaft.twist_deg_per_m(torque, polar_moment)

    # Deflection.

    @cached_property
    def block_load(self) -> block_stiffness.BlockLoad:
        return gauge.block_load(self)

    @cached_property
    def off_centre_block_load(self) -> block_stiffness.BlockLoad:
        return gauge.block_load(self, off_centre=True)

    @cached_property
    def springs(self) -> block_stiffness.Springs:
        return block_stiffness.springs(self.guides, self.block_load)

    @cached_property
    def off_centre_springs(self) -> block_stiffness.Springs:
        return block_stiffness.springs(self.guides, self.off_centre_block_load)

    @cached_property
    def deflection_um(self) -> Floats:
        """[x y z, design] at the gauge point, at its largest; NaN without a stiffness."""
        return gauge.moved_um(self, self.springs)

    @cached_property
    def off_centre_deflection_um(self) -> Floats:
        return gauge.moved_um(self, self.off_centre_springs, off_centre=True)

    @cached_property
    def stiffness_basis(self) -> Ints:
        """What the deflection rests on, as a place in `block_stiffness.BASES`."""
        tests = [
            np.isnan(self.deflection_um[0]),
            self.springs.is_estimate,
            self.guides.shafts_alone,
        ]
        return np.select(tests, range(len(tests)), len(tests))


def ratio(allowed: Floats | float, actual: Floats) -> Floats:
    """allowed / actual, unbounded where there is nothing to bear."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(actual == 0, np.inf, allowed / actual)
