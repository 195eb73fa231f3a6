"""Our off-centre test, which raises each moment to at least e × the force square to its axis."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from selector.model.axis import STANDARD_GRAVITY
from selector.model.columns import Floats

_ECCENTRICITY_OF_ONE_KG_MM = 4.0
NO_MOMENT_NMM = 1e-6  # less is rounding
_NO_SIGN = 1e-9  # a moment below this share of what it is raised to has no sign to keep


def default_eccentricity_mm(force_N: Floats) -> Floats:
    """e = 4 mm × ∛(force / 9.80665 N): about 5 % of the side of an aluminium cube as heavy."""
    return _ECCENTRICITY_OF_ONE_KG_MM * np.cbrt(force_N / STANDARD_GRAVITY)


class OffCentre(NamedTuple):
    """The rule for some cases. Its methods take a wrench of [6, sample, case]."""

    eccentricity_mm: Floats  # [case]
    most: Floats  # [3, 1, case], the size beyond which no moment is raised

    def moments(self, load: Floats) -> tuple[Floats, Floats]:
        """The raised moments that keep their sign, and the size of those that have none."""
        least, size = self.eccentricity_mm * square_to_axes(load), np.abs(load[3:])
        if self.most.min() < np.inf:
            least = np.minimum(least, self.most)
        has_no_sign = size <= _NO_SIGN * least
        moment, unsigned = np.copysign(np.maximum(size, least), load[3:]), np.zeros_like(least)
        if has_no_sign.any():
            moment[has_no_sign], unsigned[has_no_sign] = 0, least[has_no_sign]
        return moment, unsigned

    def wrenches(self, load: Floats) -> Iterator[Floats]:
        """The load with its moments raised, once for each way that those with no sign may turn."""
        moment, unsigned = self.moments(load)
        for signs in product(*((1.0, -1.0) if each.any() else (1.0,) for each in unsigned)):
            yield np.concatenate([load[:3], moment + np.array(signs)[:, None, None] * unsigned])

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


def square_to_axes(load: Floats) -> Floats:
    """[x y z, sample, case]: the size of the force that is square to each axis."""
    squares = load[:3] ** 2
    return np.sqrt(squares[[1, 0, 0]] + squares[[2, 2, 1]])
