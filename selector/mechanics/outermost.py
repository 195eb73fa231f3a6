"""Which rows of a long duty could hold the peak of a load, found without trying them all."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from selector.model.columns import Flags, Floats, Ints

_FIRST_TRIED = 2048
_ROUNDING = 1e-4  # of single precision, with room to spare
_MOST_CORNERS = 400  # the faces of a smooth load's hull go with the square of this
_FLAT = 1e-9  # a spread of less than this share of a load is rounding


class Outermost:
    """The rows of [component, row], by how far each lies from their middle, in their own spreads.

    A load f that is convex and in proportion to the wrench has f(a + b) ≤ f(a) + f(b). So a row
    at a distance r has at most f(middle) + r·√Σ f(one spread of a component)².
    """

    def __init__(self, values: Any) -> None:
        self._middle = values.mean(axis=1, keepdims=True)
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
        self._firsts = values.take(self._first, axis=1)

    def rows(self, largest: Callable[[Any], Any]) -> Ints:
        """`largest` gives the peaks of one or more such loads over [component, row]."""
        found, of_middle = largest(self._firsts), largest(self._middle)
        steps = np.diag(self._spread).astype(self._firsts.dtype)[..., None]
        slopes = [np.maximum(largest(np.hstack([step, -step])), 0.0) for step in steps]
        slope = np.sqrt(np.square(slopes).sum(axis=0))
        room = found - of_middle - _ROUNDING * (np.abs(found) + np.abs(of_middle))
        # A load that is unknown, or that no component changes, is the same in any row.
        counts = slope > 0
        nearest = np.min(room[counts] / slope[counts], initial=np.inf) * (1 - _ROUNDING)
        may_lead = self._distance >= nearest
        may_lead[self._first] = True
        return np.flatnonzero(may_lead)


def beyond_hull(known: Floats) -> Callable[[Floats], Flags]:
    """A test of [component, row]: false only where no convex load can exceed all the `known` rows'.

    Those rows lie in a ball that fits inside the convex hull of the known ones.
    """
    from scipy.spatial import ConvexHull, QhullError

    middle, scale = known.mean(axis=1, keepdims=True), np.abs(known).max(axis=1) + _FLAT
    ways, sizes, _ = np.linalg.svd((known - middle) / scale[:, None], known.shape[1] < len(known))
    sizes = np.pad(sizes, (0, len(ways) - len(sizes)))
    to_ball = ways.T / scale / np.maximum(sizes, _FLAT)[:, None]
    points = to_ball[sizes > _FLAT] @ (known - middle)
    radius = min(points.max(initial=0.0), -points.min(initial=0.0)) if len(points) else 1.0
    if len(points) > 1:
        reach = np.random.default_rng(0).normal(size=(_MOST_CORNERS, len(points))) @ points
        corners = points[:, np.unique(reach.argmax(axis=1))]
        try:
            radius = -ConvexHull(corners.T, qhull_options="QJ").equations[:, -1].max()
        except QhullError:
            radius = 0.0
    radius = max(radius - _ROUNDING, 0.0)
    return lambda rows: np.square(to_ball @ (rows - middle)).sum(axis=0) >= radius**2
