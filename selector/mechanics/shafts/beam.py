"""A beam of unit length and stiffness under a carriage, by Macaulay's method.

Arrays are [design, carriage position, point]. Three load patterns make up every shaft load: a
unit force shared by the blocks, a unit moment carried by them, and a unit weight per length.
"""

from __future__ import annotations

from math import factorial
from typing import NamedTuple

import numpy as np

from selector.mechanics.layout import even_place, per_square_sum
from selector.model.columns import Flags, Floats, Ints, Number

DEFLECTION, SLOPE, BENDING = 0, 1, 2

# No place of the carriage makes a pattern's result larger than this, by support and derivative.
CEILINGS = {
    "simple": ((1 / 48, 0.0642, 5 / 384), (0.0642, 1 / 3, 1 / 24), (1 / 4, 1.0, 1 / 8)),
    "clamped": ((1 / 192, 1 / 48, 1 / 384), (0.0162, 1 / 12, 0.00802), (4 / 27, 1.0, 1 / 12)),
    "cantilever": ((1 / 3, 1 / 2, 1 / 8), (1 / 2, 1.0, 1 / 6), (1.0, 1.0, 1 / 2)),
}


class Carriage(NamedTuple):
    """The blocks on one shaft, by [design], in lengths of the shaft."""

    blocks: Ints
    span: Floats
    reach: Floats  # from its centre to its end, so how near it comes to the shaft's ends
    spaced: Flags  # a moment is a couple between the blocks, and not inside each

    def centre(self, travelled: Floats) -> Floats:
        """Its place, [design, position, 1], at shares of the way from one end to the other."""
        reach = np.minimum(self.reach, 0.5)[:, None]
        return (reach + travelled * (1 - 2 * reach))[..., None]

    def offset(self, block: int | Ints) -> Floats:
        return (even_place(block, self.blocks) * self.span / 2 * (block < self.blocks))[
            ..., None, None
        ]


def influence(
    support: str, carriage: Carriage, centre: Floats, points: Floats, derivative: int
) -> Floats:
    """The deflection, slope or bending moment at `points`: [design, pattern, position, point]."""
    if (support, derivative) == ("simple", DEFLECTION):
        return _simple_deflection(carriage, centre, points)
    return by_macaulay(support, carriage, centre, points, derivative)


def _on_blocks(carriage: Carriage) -> tuple[Floats, Floats, Floats, Floats]:
    """[block, design]: its offset, its share of a force, and a moment's force and moment on it."""
    block = np.arange(carriage.blocks.max())[:, None]
    offset, share = carriage.offset(block)[..., 0, 0], (block < carriage.blocks) / carriage.blocks
    push = offset * per_square_sum(carriage.blocks, carriage.span, carriage.spaced)
    return offset, share, push, share * ~carriage.spaced


def _simple_deflection(carriage: Carriage, centre: Floats, points: Floats) -> Floats:
    """The usual case, in a closed form that is quicker than Macaulay's.

    A unit force sinks a point by a·b·(1 − a² − b²)/6, where a and b are the lengths of beam before
    and after the two. A unit moment does so by the slope of that as the force moves.
    """
    offset, share, push, twist = _on_blocks(carriage)
    shape = np.broadcast_shapes(centre.shape, np.shape(points))
    x, at = (np.broadcast_to(each, shape).reshape(shape[0], 1, -1) for each in (points, centre))
    at = at + offset.T[..., None]
    a, b = np.minimum(x, at), 1 - np.maximum(x, at)
    rest = 1 - a * a - b * b
    found = np.empty((shape[0], 3, *shape[1:]))
    by_blocks = found.reshape(shape[0], 3, -1)[:, :2]
    np.matmul(np.stack([share.T, push.T], axis=1) / 6, a * b * rest, out=by_blocks)
    if twist.any():
        slope = np.where(at < x, b * (rest - 2 * a * a), a * (2 * b * b - rest))
        by_blocks[:, 1:] += twist.T[:, None] / 6 @ slope
    found[:, 2] = points * (1 + points * points * (points - 2)) / 24
    return found


def by_macaulay(
    support: str, carriage: Carriage, centre: Floats, points: Floats, derivative: int
) -> Floats:
    by_force: list[Number] = [0.0] * 5
    by_moment: list[Number] = [0.0] * 5
    for offset, share, push, twist in np.stack(_on_blocks(carriage), axis=1)[..., None, None]:
        at = centre + offset
        # Entry 0 is at the points; 1 to 4 are the derivatives 0 to 3 at the far end.
        here, end = _ramps(np.maximum(points - at, 0.0), 3 - derivative), _ramps(1 - at, 3)
        for entry, (force, moment) in enumerate([here[-1], *end[::-1]]):
            by_force[entry] += share * force
            by_moment[entry] += push * force
            if twist.any():
                by_moment[entry] -= twist * moment
    own = points ** (4 - derivative) / factorial(4 - derivative)
    by_weight: list[Number] = [own, 1 / 24, 1 / 6, 1 / 2, 1.0]
    patterns = (
        _supported(support, p, points, derivative) for p in (by_force, by_moment, by_weight)
    )
    return np.stack(np.broadcast_arrays(*patterns), axis=1)


def _ramps(past: Floats, highest: int) -> list[tuple[Number, Number]]:
    """dⁿ/n! for n up to `highest`, each with its derivative: the terms of a force and a moment."""
    terms: list[Number] = [0.0, np.sign(past) if highest == 1 else 1.0, past]
    for power in range(2, highest + 1):
        terms.append(terms[-1] * past * (1 / power))
    return list(zip(terms[1:], terms, strict=False))


def _supported(support: str, free: list[Number], points: Floats, derivative: int) -> Floats:
    """Add c1·x + c2·x²/2 + c3·x³/6, chosen so that the ends are held as `support` says."""
    value, end, end_slope, end_bending, end_shear = free
    c1: Number = 0.0
    c2: Number = 0.0
    if support == "simple":
        c1, c3 = end_bending / 6 - end, -end_bending
    elif support == "clamped":
        c2, c3 = 2 * end_slope - 6 * end, 12 * end - 6 * end_slope
    else:
        c2, c3 = end_shear - end_bending, -end_shear
    if derivative == DEFLECTION:
        return value + points * (c1 + points * (c2 / 2 + points * (c3 / 6)))
    if derivative == SLOPE:
        return value + c1 + points * (c2 + points * (c3 / 2))
    return value + c2 + points * c3
