"""Which samples of a calculation's duty its shafts are worked out under."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from selector.mechanics import shaft
from selector.mechanics.long_duty import VERY_LONG
from selector.model.columns import Flags, Floats, in_blocks

if TYPE_CHECKING:
    from selector.mechanics.calculation import Calculation

_SAMPLES_AT_ONCE = 65_536
_ROWS_AT_ONCE = 16_384  # of a trace, to stay in the processor's cache


def shafts_through(
    c: Calculation, samples: slice, load: Callable[[Floats], Floats]
) -> shaft.Shafts:
    """An exact duty may be long, and is cut down to the samples that are hardest on them."""
    wrench = c.shaft_duty.wrench[:, samples]
    if c.shaft_duty.wrench.shape[1] == c.short_duty.wrench.shape[1]:
        return c.shafts_under(load(wrench))
    if c.duty.cycle.stop >= VERY_LONG and c.duty.long and c.axis.motion.trace:
        wrench = wrench[:, np.flatnonzero(_may_be_hardest(c, load)[samples])]
    found = []
    for rows in in_blocks(wrench.shape[1], _SAMPLES_AT_ONCE):
        some = load(wrench[:, rows])
        hardest = shaft.hardest_samples(c.shafts_under(some))
        found.append(np.take_along_axis(some, hardest[None], axis=1))
    return c.shafts_under(np.concatenate(found, axis=1))


def _may_be_hardest(c: Calculation, load: Callable[[Floats], Floats]) -> Flags:
    """[sample]: a trace's rows that could outdo its summary's. `load` may raise moments."""
    long, short = c.duty.long, c.short_duty.take(c.bending)
    assert long is not None
    known = c.shafts_under(load(short.wrench[:, short.moving]))
    by_unit = c.shafts_under(np.repeat(np.eye(6)[:, 1:, None], len(c.bending), axis=-1))
    may_outdo = shaft.outdoing(known, by_unit)
    found = np.empty(c.duty.wrench.shape[1], bool)
    for rows in in_blocks(len(found), _ROWS_AT_ONCE):
        axial, sizes, unit = long.sizes(rows)
        np.maximum(sizes[3:], float(c.duty.eccentricity_mm[0]) * axial, out=sizes[3:])
        found[rows] = may_outdo(sizes, unit)
    return found
