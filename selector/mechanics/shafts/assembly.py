"""The shafts of some designs, and the samples of the duty that they are worked out under."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from selector.mechanics.cases import DEFAULT_SUPPORT
from selector.mechanics.designs import Designs
from selector.mechanics.duty.duty import hardest
from selector.mechanics.shafts import shaft
from selector.mechanics.shafts.beam import Carriage
from selector.model.columns import Floats, Ints

_MANY_SAMPLES = 250


def shafts_under(designs: Designs, wrench: Floats, *, own_weight: bool = True) -> shaft.Shafts:
    """Those of the `bending` designs, under a wrench of [6, sample, bending design]."""
    rows, pattern = designs.bending, designs.pattern
    layouts, cases = designs.layouts.take(rows), designs.cases.take(rows)
    guides = designs.guides.take(rows)
    length, span = designs.rail_length_mm[rows], layouts.block_span_mm
    reach = np.fmax(designs.carriage_mm[rows], span) / 2
    spaced = pattern.per_sum_x2[rows] > 0
    carriage = Carriage(layouts.blocks_per_rail, span / length, reach / length, spaced)
    roll_share = pattern.across[rows] * layouts.blocks_per_rail
    gravity = np.stack([cases.gravity_y, cases.gravity_z]) * own_weight
    load = shaft.shaft_loads(wrench, layouts.rails, roll_share, length, guides.size, gravity)
    support = designs.axis.shaft.support or DEFAULT_SUPPORT
    section = [guides.second_moment_mm4, guides.section_modulus_mm3]
    section += [guides.polar_moment_mm4, guides.polar_modulus_mm3]
    return shaft.Shafts(support, carriage, length, guides.size, *load, np.stack(section))


def shafts_through(
    designs: Designs,
    *,
    peaks: bool = False,
    off_centre: bool = False,
    steepest_at: Callable[[shaft.Shafts], shaft.Places] | None = None,
) -> shaft.Shafts:
    """The shafts through the duty. An exact one is cut down to the samples hardest on them.

    That goes by the sag, or with the `peaks` by the stress, or else by the slope at the places
    that `steepest_at` gives.
    """
    duty = designs.shaft_duty
    loads = duty.loads(peaks=peaks)
    if off_centre:
        loads = (duty.off_centre.on_shafts(load) for load in loads)

    def pick(load: Floats) -> Ints:
        shafts = shafts_under(designs, load)
        if steepest_at is None:
            return shaft.stressing_samples(shafts) if peaks else shaft.sagging_samples(shafts)
        return shaft.steepest_samples(shafts, steepest_at)

    samples = duty.wrench.shape[1]
    is_cut = duty.is_long or samples != designs.quick_duty.wrench.shape[1]
    is_cut |= steepest_at is not None and samples >= _MANY_SAMPLES
    return shafts_under(designs, hardest(loads, pick) if is_cut else next(loads))
