"""Which samples of a calculation's duty its shafts are worked out under."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from selector.mechanics import shaft
from selector.mechanics.outermost import Search
from selector.model.columns import Floats, in_blocks

if TYPE_CHECKING:
    from selector.mechanics.calculation import Calculation

_SAMPLES_AT_ONCE = 65_536
# The search for the sag refines its grid, where a runner-up may come out ahead.
_LEADERS = 12
_PLANES = (0, 1, 0, 0, 0, 1), (0, 0, 1, 1, 1, 0)  # what of the wrench acts in each


def shafts_through(
    c: Calculation, samples: slice, raised: Callable[[Floats], Floats] | None = None
) -> shaft.Shafts:
    """An exact duty may be long, and is cut down to the samples that are hardest on them."""
    wrench, long = c.shaft_duty.wrench[:, samples], c.shaft_duty.long
    load = raised or np.asarray
    if long and long.is_boxed:

        def under(rows: Floats, load: Callable[[Floats], Floats] = np.asarray) -> shaft.Shafts:
            return c.shafts_under(load(np.broadcast_to(rows, (*rows.shape[:2], len(c.bending)))))

        def hardest_by(sag: bool) -> list[Floats]:
            hardness = shaft.hardness(under(wrench[:, :1]), by_sag=sag)
            return long.hardest(
                Search(lambda rows: hardness(under(rows)), _LEADERS if sag else 1, _PLANES),
                peaks=samples.stop is None,
                off_centre=raised is not None,
                of_rows=lambda rows: hardness(under(rows, load)),
            )

        # A peak does not count for the sag, nor a load off centre for the stress.
        found = hardest_by(sag=True) if samples.stop else []
        return under(np.hstack(found if raised else found + hardest_by(sag=False)), load)
    if c.shaft_duty.wrench.shape[1] == c.short_duty.wrench.shape[1]:
        return c.shafts_under(load(wrench))
    found = []
    for rows in in_blocks(wrench.shape[1], _SAMPLES_AT_ONCE):
        some = load(wrench[:, rows])
        hardest = shaft.hardest_samples(c.shafts_under(some))
        found.append(np.take_along_axis(some, hardest[None], axis=1))
    return c.shafts_under(np.concatenate(found, axis=1))
