"""Which samples of a calculation's duty its shafts are worked out under."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from selector.mechanics import shaft
from selector.mechanics.duty import raising
from selector.mechanics.outermost import Search
from selector.model.columns import Floats

if TYPE_CHECKING:
    from selector.mechanics.calculation import Calculation

# The search for the sag refines its grid, where a runner-up may come out ahead.
_LEADERS = 12
_PLANES = (0, 1, 0, 0, 0, 1), (0, 0, 1, 1, 1, 0)  # what of the wrench acts in each


def shafts_through(
    c: Calculation, *, peaks: bool = False, off_centre: bool = False
) -> shaft.Shafts:
    """An exact duty may be long, and is cut down to the samples that are hardest on them."""
    duty, long = c.shaft_duty, c.shaft_duty.long
    raised = raising(duty).on_shafts if off_centre else np.asarray

    def under(load: Floats) -> shaft.Shafts:
        return c.shafts_under(np.broadcast_to(load, (*load.shape[:2], len(c.bending))))

    wrench = duty.wrench[:, duty.real if peaks else duty.moving, : 1 if long else None]
    if long and long.is_boxed:

        def hardest(by_sag: bool) -> list[Floats]:
            hardness = shaft.hardness(under(wrench[:, :1]), by_sag=by_sag)
            search = Search(lambda load: hardness(under(load)), _LEADERS if by_sag else 1, _PLANES)
            return long.hardest(
                search,
                peaks=peaks,
                off_centre=off_centre,
                of_rows=lambda load: search.figure(raised(load)),
            )

        # A peak does not count for the sag, nor a load off centre for the stress.
        found = ([] if peaks else hardest(True)) + ([] if off_centre else hardest(False))
        return under(raised(np.hstack(found)))
    wrench = raised(wrench)
    if duty.wrench.shape[1] != c.short_duty.wrench.shape[1]:
        wrench = np.take_along_axis(wrench, shaft.hardest_samples(under(wrench))[None], axis=1)
    return under(wrench)
