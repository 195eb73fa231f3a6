"""Each block's equivalent load along the travel of one cycle, for plotting."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from selector.mechanics.block_loads import block_loads
from selector.mechanics.calculation import Calculation
from selector.mechanics.duty import sampling
from selector.model.columns import Floats


def cycle_loads(c: Calculation) -> Iterator[tuple[Floats, Floats]]:
    """The travel in mm and the load in N, one block at a time, as a trace's may be large."""
    travel_mm, along_travel = _along_travel(c)
    for shares in c.every_block:
        load = c.equivalent_load(block_loads(c.duty.wrench, shares))
        yield travel_mm, along_travel(load[:, 0])


def _along_travel(c: Calculation) -> tuple[Floats, Callable[[Floats], Floats]]:
    """Distances into the cycle, and how to get a figure at each from the duty's samples."""
    duty, trace = c.duty, c.axis.motion.trace
    if trace is not None:
        sampled = sampling.trace_of(c.axis, bool(c.guides.is_table[0]))
        distances = np.cumsum(trace.rows.distance_mm) - trace.rows.distance_mm / 2
        if sampled is trace:
            return distances, lambda figures: figures[duty.cycle]
        assert sampled and sampled.rows.accel is not None and trace.rows.accel is not None
        accel, (levels, firsts) = trace.rows.accel, np.unique(sampled.rows.accel, return_index=True)
        return distances, lambda figures: np.interp(accel, levels, figures[firsts])
    gone, travel, samples = 0.0, [], []
    for stretch in duty.stretches:
        if length := float(np.sum(stretch.distance_mm)):
            rows = np.arange(stretch.samples.start, stretch.samples.stop)
            rows = rows.repeat(2) if len(rows) == 1 else rows
            travel.append(np.linspace(gone, gone + length, len(rows)))
            samples.append(rows)
            gone += length
    return np.concatenate(travel), lambda figures: figures[np.concatenate(samples)]
