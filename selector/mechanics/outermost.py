"""Which rows of a long duty could hold the peak of a load, found without trying them all."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from selector.model.columns import Ints

_FIRST_TRIED = 2048
_ROUNDING = 1e-4  # of single precision, with room to spare


class Outermost:
    """The rows of [component, row], by how far each lies from their middle, in their own spreads.

    A load f that is convex and in proportion to the wrench has f(a + b) ≤ f(a) + f(b). So a row
    at a distance r has at most f(middle) + r·√Σ f(one spread of a component)².
    """

    def __init__(self, values: Any) -> None:
        self._values, self._middle = values, values.mean(axis=1, keepdims=True)
        self._spread, self._distance = np.zeros(len(values)), np.zeros(values.shape[1], np.float32)
        for number, (row, middle) in enumerate(zip(values, self._middle, strict=True)):
            square = np.square(row - middle)
            self._spread[number] = np.sqrt(square.mean())
            if self._spread[number] > 0:
                self._distance += np.divide(square, square.mean(), out=square)
        np.sqrt(self._distance, out=self._distance)
        step = max(len(self._distance) // (50 * _FIRST_TRIED), 1)
        far = np.sort(self._distance[::step])[-_FIRST_TRIED // step]
        self._first = np.flatnonzero(self._distance >= far)[: 4 * _FIRST_TRIED]

    def rows(self, largest: Callable[[Any], Any]) -> Ints:
        """`largest` gives the peaks of one or more such loads over [component, row]."""
        found, of_middle = largest(self._values[:, self._first]), largest(self._middle)
        steps = np.diag(self._spread).astype(self._values.dtype)[..., None]
        slopes = [np.maximum(largest(np.hstack([step, -step])), 0.0) for step in steps]
        slope = np.sqrt(np.square(slopes).sum(axis=0))
        room = found - of_middle - _ROUNDING * (np.abs(found) + np.abs(of_middle))
        # A load that is unknown, or that no component changes, is the same in any row.
        counts = slope > 0
        nearest = np.min(room[counts] / slope[counts], initial=np.inf) * (1 - _ROUNDING)
        may_lead = self._distance >= nearest
        may_lead[self._first] = True
        return np.flatnonzero(may_lead)
