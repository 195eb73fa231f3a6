"""The worst block's loads and the thrust, worked out sample by sample for many designs.

`long_duty` gives the same figures for the many samples of one case.
"""

from __future__ import annotations

from functools import reduce
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from selector.mechanics import loads
from selector.model.columns import Floats, in_chunks

if TYPE_CHECKING:
    from selector.mechanics.calculation import Calculation

_SAMPLES_AT_ONCE = 4096  # to stay in the processor's cache


def worst_block(c: Calculation, *, off_centre: bool) -> tuple[Floats, Floats, Floats]:
    """Its mean load, its peak through the cycle, and its static load with the peaks too."""
    duty, levers, guides = c.least_duty, c.levers, c.guides
    moment = duty.off_centre_moment if off_centre else duty.wrench[3:]
    x, y = loads.corners(levers)
    power, peak, static_peak = np.zeros((len(x), y.size, len(c))), *np.zeros((2, len(c)))
    peaks = in_chunks(len(moment[0]), _SAMPLES_AT_ONCE, start=duty.cycle.stop)
    for rows in in_chunks(duty.cycle.stop, _SAMPLES_AT_ONCE) + peaks:
        play = _long_side_inmost(duty.off_centre_play[:, rows]) if off_centre else None
        corners = loads.block_loads(
            _long_side_inmost(duty.wrench[:3, rows]),
            _long_side_inmost(moment[:, rows]),
            levers,
            x,
            y,
            play,
        )
        real = slice(max(duty.real.start - rows.start, 0), None)
        static = loads.static_equivalent(corners, levers, guides)[:, :, real]
        static_peak = np.maximum(static_peak, static.max(axis=(0, 1, 2), initial=0.0))
        if rows.start < duty.cycle.stop:
            load = loads.equivalent(corners, levers, guides, c.cases.load_factor)
            power += loads.mean_power(load, duty.share[rows], guides)
            peak = np.maximum(peak, load[:, :, real].max(axis=(0, 1, 2), initial=0.0))
    return power.max(axis=(0, 1)) ** (1 / guides.exponent), peak, static_peak


def thrust_N(c: Calculation) -> tuple[Floats, Floats]:
    """Its peak and its RMS."""
    duty, layouts, seals = c.duty, c.layouts, c.levers.blocks * c.seal_drag_N
    rules = c.levers, c.guides, c.cases.load_factor
    places = list(product(range(layouts.rails.max()), range(layouts.blocks_per_rail.max())))
    peak, square = np.zeros((2, len(c)))
    for rows in in_chunks(duty.cycle.stop, _SAMPLES_AT_ONCE):
        each = (
            loads.equivalent(c.block(rail, index, rows), *rules)
            * ((rail < layouts.rails) & (index < layouts.blocks_per_rail))
            for rail, index in places
        )
        thrust = c.guides.friction * reduce(np.add, each)
        thrust += seals
        thrust *= duty.direction[rows]
        thrust -= duty.wrench[0, rows]
        peak = np.maximum(peak, np.abs(thrust, out=thrust).max(axis=0))
        # A pause that a cycle rate adds holds only the weight, and is left out to be safe.
        square += np.einsum("sd,sd,sd->d", thrust, thrust, duty.time_share[rows])
    return peak, np.sqrt(square)


def _long_side_inmost(values: Floats) -> Floats:
    """The same [..., sample, design]. NumPy is slow along a short side of an array."""
    if values.shape[-1] >= values.shape[-2]:
        return values
    return np.ascontiguousarray(values.swapaxes(-1, -2)).swapaxes(-1, -2)
