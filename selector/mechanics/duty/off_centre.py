"""Our off-centre test, which raises each moment to at least e × the force square to its axis."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from selector.model.columns import Floats

NO_MOMENT_NMM = 1e-6  # less is rounding
_NO_SIGN = 1e-9  # a moment below this share of what it is raised to has no sign to keep


class Raising(NamedTuple):
    eccentricity_mm: Floats
    most: Floats  # the size beyond which no moment is raised

    def _least(self, force: Floats) -> Floats:
        least = self.eccentricity_mm * square_to_axes(force)
        return least if self.most.min() == np.inf else np.minimum(least, self.most)

    def moments(self, load: Floats) -> tuple[Floats, Floats]:
        """The moments with a sign to keep, and the size of the others."""
        least, size = self._least(load), np.abs(load[3:])
        unsigned = size <= _NO_SIGN * least
        moment, play = np.copysign(np.maximum(size, least), load[3:]), np.zeros_like(least)
        if unsigned.any():
            moment[unsigned], play[unsigned] = 0, least[unsigned]
        return moment, play

    def wrenches(self, load: Floats) -> Iterator[Floats]:
        """The load with its moments raised, once for each way that those with no sign may turn."""
        moment, play = self.moments(load)
        for signs in product(*((1.0, -1.0) if each.any() else (1.0,) for each in play)):
            yield np.concatenate([load[:3], moment + np.array(signs)[:, None, None] * play])

    def on_shafts(self, load: Floats) -> Floats:
        """The load with pitch and yaw at least e × the axial force.

        Else a load drawn on the drive's line would hang on the thinnest of shafts.
        """
        wrench = load.copy()
        least = np.minimum(self.eccentricity_mm * np.abs(wrench[0]), self.most[1:].min(axis=0))
        for moment, adding in ((wrench[4], -wrench[2]), (wrench[5], wrench[1])):
            # A moment with no sign to keep bends the shaft the way that the force does.
            way = np.where(np.abs(moment) > NO_MOMENT_NMM, moment, adding + 0.0)
            moment[:] = np.copysign(np.maximum(np.abs(moment), least), way)
        return wrench

    def widened(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        """A box of loads, so that it holds them with their moments raised in part or in full."""
        least = self._least(np.maximum(-low[:3], high[:3]))
        unsigned, low, high = _NO_SIGN * least + NO_MOMENT_NMM, low.copy(), high.copy()
        below, above = low[3:] <= unsigned, high[3:] >= -unsigned
        np.minimum(low[3:], -least, out=low[3:], where=below)
        np.maximum(high[3:], least, out=high[3:], where=above)
        return low, high


def square_to_axes(load: Floats) -> Floats:
    """[x y z, sample, case]: the size of the force that is square to each axis."""
    squares = load[:3] ** 2
    return np.sqrt(squares[[1, 0, 0]] + squares[[2, 2, 1]])
