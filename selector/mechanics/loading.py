"""The loads of a whole cycle on the worst block, and on the drive."""

from __future__ import annotations

from functools import reduce
from typing import NamedTuple

import numpy as np

from selector.mechanics import life
from selector.mechanics.block_loads import block_loads
from selector.mechanics.designs import Designs
from selector.mechanics.duty.off_centre import NO_MOMENT_NMM
from selector.model.columns import Floats


class Loading(NamedTuple):
    """The worst block's loads, by [design]."""

    integrated_mean_N: Floats
    mean_N: Floats  # the integrated mean, unless `mean_load_fraction` sets it
    peak_N: Floats  # the largest P of the cycle
    static_peak_N: Floats  # the largest P0, with the peaks too


def of_worst_block(designs: Designs, *, off_centre: bool) -> Loading:
    """Each block is averaged over the whole cycle, and the worst decides."""
    exponent, (peak, static_peak) = designs.guides.exponent, np.zeros((2, len(designs)))
    means, distances = [], []
    for duty in designs.shortest_duty.chunks(peaks=True):
        moment, unsigned = duty.off_centre_moments() if off_centre else (duty.wrench[3:], None)
        wrench = [*_samples_inmost(duty.wrench[:3]), *_samples_inmost(moment)]
        unsigned = _samples_inmost(unsigned) if unsigned is not None and unsigned.any() else None
        loads = block_loads(wrench, designs.worst_blocks, unsigned)
        static_peak = np.maximum(static_peak, _largest(designs.static_load(loads), duty.real))
        if duty.cycle.stop:
            load = designs.equivalent_load(loads)
            peak = np.maximum(peak, _largest(load, duty.moving))
            means.append(life.mean_load(load[:, :, duty.cycle], duty.share, exponent))
            distances.append(duty.share.sum(axis=0))
    if len(means) > 1:  # each chunk's mean load acts over that chunk's distance
        means = [life.mean_load(np.stack(means, axis=-2), np.stack(distances), exponent)]
    mean = means[0].max(axis=(0, 1))
    return Loading(mean, counted_mean_N(designs, mean, peak), peak, static_peak)


def counted_mean_N(designs: Designs, mean_N: Floats, peak_N: Floats) -> Floats:
    """The mean load, or the share of the largest load that the axis puts in its place."""
    is_given = designs.axis.conditions.mean_load_fraction is not None
    return designs.cases.mean_load_fraction * peak_N if is_given else mean_N


def under_handling_N(designs: Designs) -> Floats:
    """The worst block's static load at rest, with a push by hand in its worst direction.

    A block's load is convex and grows in proportion to the push, so in no direction does the push
    add more than the root of the squares of what it adds along x, y and z. The load is infinite
    where the catalog lacks a moment rating that the push needs.
    """
    rest_and_pushes, lacks = designs.cases.handling, designs.pattern.lacks
    load = np.concatenate([rest_and_pushes, -rest_and_pushes[:, 1:]], axis=1)
    worst = designs.static_load(designs.on_worst_blocks(load)).max(axis=(0, 1))
    total = worst[0] + np.sqrt((np.maximum(worst[1:4], worst[4:]) ** 2).sum(axis=0))
    if not lacks.any():
        return total
    unknown = lacks & (np.abs(rest_and_pushes[3:]).max(axis=1) > NO_MOMENT_NMM)
    return np.where(unknown.any(axis=0), np.inf, total)


def thrust_N(designs: Designs) -> tuple[Floats, Floats]:
    """The peak and the RMS of the axial load + µ·ΣP + the seals' drag."""
    blocks = designs.pattern.blocks
    peak, square = np.zeros((2, len(designs)))
    for duty in designs.duty.chunks():
        wrench = _samples_inmost(duty.wrench[:, duty.cycle])
        each = (
            designs.equivalent_load(block_loads(wrench, shares)) * (number < blocks)
            for number, shares in enumerate(designs.every_block)
        )
        drag = designs.guides.friction * reduce(np.add, each) + blocks * designs.seal_drag_N
        thrust = drag * duty.direction - wrench[0]
        peak = np.maximum(peak, np.abs(thrust).max(axis=0))
        # A pause that a cycle rate adds holds only the weight, and is left out to be safe.
        square += np.einsum("sd,sd,sd->d", thrust, thrust, duty.time_share)
    return peak, np.sqrt(square)


def _largest(load: Floats, samples: slice) -> Floats:
    """Of [x, y, sample, design], over the blocks and these samples."""
    return load[:, :, samples].max(axis=(0, 1, 2), initial=0.0)


def _samples_inmost(values: Floats) -> Floats:
    """[..., sample, design], in memory by its longer side: NumPy is slow along a short one."""
    if values.shape[-1] >= values.shape[-2]:
        return values
    return np.ascontiguousarray(values.swapaxes(-1, -2)).swapaxes(-1, -2)
