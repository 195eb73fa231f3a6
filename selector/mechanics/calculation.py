"""The one calculation, for any number of designs at once."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, reduce
from typing import Any

import numpy as np

from selector.mechanics import life, loading, ratings
from selector.mechanics.designs import Designs
from selector.mechanics.duty.off_centre import NO_MOMENT_NMM
from selector.mechanics.loading import Loading
from selector.mechanics.shafts import shaft
from selector.mechanics.shafts.assembly import shafts_through, shafts_under
from selector.mechanics.stiffness import block_stiffness, gauge
from selector.model.columns import Flags, Floats, Ints

OVERHEAD_GRAVITY = 1e-6  # m/s² along +z; with more, the table hangs from its blocks


class Calculation(Designs):
    """Every result of some designs, by [design], worked out when it is first read."""

    # Ratings.

    @cached_property
    def rating_factors(self) -> dict[str, Floats]:
        """Each factor on the ratings, by its key."""
        axis, guides = self.axis, self.guides
        each = zip(ratings.RATING_FACTORS, self.cases.rating_factors, strict=True)
        return {
            f.key: of_case * (f.of_guide(axis, guides) * f.lowering(axis, guides, self.pattern))
            for f, of_case in each
        }

    @cached_property
    def dynamic_rating_N(self) -> Floats:
        """C with its factors."""
        return ratings.on_rating(self.rating_factors.values(), static=False) * self.guides.C_N

    @cached_property
    def static_rating_N(self) -> Floats:
        """C0 with its factors."""
        return ratings.on_rating(self.rating_factors.values(), static=True) * self.guides.C0_N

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
        return loading.of_worst_block(self, off_centre=False)

    @cached_property
    def off_centre_loading(self) -> Loading:
        if not self.shortest_duty.peak_eccentricity_mm.any():
            return self.loading
        return loading.of_worst_block(self, off_centre=True)

    @property
    def _life_terms(self) -> dict[str, Any]:
        return {
            "rating_N": self.dynamic_rating_N,
            "exponent": self.guides.exponent,
            "rating_km": self.guides.rating_km,
            "load_factor": self.cases.load_factor,
            "reliability_factor": self.cases.reliability_factor,
        }

    def life_under(self, loading: Loading) -> Floats:
        """In km."""
        return life.rated_life_km(mean_load_N=loading.mean_N, **self._life_terms)

    def safety_under(self, loading: Loading) -> Floats:
        return life.static_safety(self.static_rating_N, loading.static_peak_N)

    @cached_property
    def allowed_mean_N(self) -> Floats:
        """The mean load that gives just the required life."""
        return life.allowed_mean_load(self.cases.required_km, **self._life_terms)

    @cached_property
    def life_km(self) -> Floats:
        return self.life_under(self.loading)

    @cached_property
    def static_safety(self) -> Floats:
        return self.safety_under(self.loading)

    @cached_property
    def handling_safety(self) -> Floats:
        """The static safety at rest, with a push at the load in its worst direction."""
        return life.static_safety(self.static_rating_N, loading.under_handling_N(self))

    def lacks_coefficient(self, *, off_centre: bool) -> Flags:
        """[roll pitch yaw, design]: the load needs a moment coefficient that the catalog lacks."""
        if not (lacks := self.pattern.lacks).any():
            return lacks
        duty = self.duty
        moment = duty.largest_off_centre_moment if off_centre else duty.largest_moment
        return lacks & (moment > NO_MOMENT_NMM)

    @cached_property
    def thrust_N(self) -> tuple[Floats, Floats]:
        """The drive's peak and RMS force."""
        return loading.thrust_N(self)

    # Shafts.

    @cached_property
    def moving_shafts(self) -> shaft.Shafts:
        """The shafts of the `bending` designs, through the cycle."""
        return shafts_through(self)

    @cached_property
    def peak_shafts(self) -> shaft.Shafts:
        """The shafts under the peaks too, for their stress."""
        is_apart = self.axis.peaks or self.shaft_duty.is_exact or self.shaft_duty.is_long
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
    def _stress_ceiling_MPa(self) -> Floats:
        if not self.shaft_duty.is_long:
            return shaft.stress_ceiling_MPa(self.peak_shafts)
        each = (shafts_under(self, load) for load in self.shaft_duty.loads(peaks=True))
        return reduce(np.maximum, map(shaft.stress_ceiling_MPa, each))

    def stress_where_needed(self, may_decide: Callable[[Floats], Flags]) -> Floats:
        """In MPa, of the `bending` designs: a quick ceiling, or the stress if that `may_decide`."""
        most = self._stress_ceiling_MPa
        if not (wanted := may_decide(most)).any():
            return most
        return shaft.unless_known(shaft.stress_MPa, self.peak_shafts, most, wanted)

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
        torque = self.duty.largest(lambda wrench: np.abs(wrench[3]))
        polar_moment = np.where(self.bears_torque, self.guides.polar_moment_mm4, np.nan)
        return shaft.twist_deg_per_m(torque, polar_moment)

    # Deflection.

    @cached_property
    def largest_load(self) -> block_stiffness.LargestLoad:
        return gauge.largest_load(self)

    @cached_property
    def off_centre_largest_load(self) -> block_stiffness.LargestLoad:
        return gauge.largest_load(self, off_centre=True)

    @cached_property
    def springs(self) -> block_stiffness.Springs:
        return block_stiffness.springs(self.guides, self.largest_load)

    @cached_property
    def off_centre_springs(self) -> block_stiffness.Springs:
        return block_stiffness.springs(self.guides, self.off_centre_largest_load)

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
