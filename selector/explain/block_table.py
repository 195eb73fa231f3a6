"""A worksheet's tables: the load on the guides and on each block, phase by phase."""

from __future__ import annotations

import numpy as np

from selector.explain.results import Block, BlockPhase, Deciding, PhaseLoad
from selector.mechanics import life
from selector.mechanics.block_loads import BlockLoads, Shares, block_loads
from selector.mechanics.calculation import Calculation
from selector.mechanics.duty.duty import Duty, Stretch, hardest
from selector.mechanics.loading import counted_mean_N
from selector.model.columns import Floats, Ints


def load_tables(c: Calculation, known: bool) -> tuple[tuple[PhaseLoad, ...], tuple[Block, ...]]:
    """Of one design. Unless its loads are `known`, only the radial and lateral ones are given."""
    duty, places = _with_every_peak(c), c.layouts.places
    shown, worst = _shown_stretches(c, duty), np.zeros(duty.wrench.shape[1])

    # A function, so that one block's loads in a long trace are freed before the next one's come.
    def block(number: int, shares: Shares, x_mm: float, y_mm: float) -> Block:
        on_block = block_loads(duty.wrench, shares)
        load, static = c.equivalent_load(on_block), c.static_load(on_block)[:, 0]
        np.maximum(worst, static, out=worst)
        phases: list[BlockPhase] = []
        peaks: list[BlockPhase] = []
        for stretch in shown:
            phase = _block_phase(c, stretch, on_block, load, static)
            if not known:
                phase = phase._replace(equivalent_N=None, static_N=None, mean_load_N=None)
            (phases if _in_cycle(c, stretch) else peaks).append(phase)
        mean = life.mean_load(load[duty.cycle], duty.share, c.guides.exponent)
        mean_N = float(counted_mean_N(c, mean, load[duty.moving].max(axis=0))[0]) if known else None
        # Touching blocks of unknown length have no known x.
        x = None if np.isnan(x_mm) else x_mm
        return Block(number, x, y_mm, mean_N, tuple(phases), tuple(peaks))

    each = zip(c.every_block, places.x_mm[:, 0].tolist(), places.y_mm[:, 0].tolist(), strict=True)
    blocks = tuple(block(number, *own) for number, own in enumerate(each, 1))
    return tuple(_phase_load(duty, stretch, worst) for stretch in shown), blocks


def _with_every_peak(c: Calculation) -> Duty:
    """The duty, with each block's worst sample under each peak that it does not store."""
    duty = c.duty
    if not duty.unstored_peaks:
        return duty

    def worst_of_each_block(wrench: Floats) -> Ints:
        each = (c.static_load(block_loads(wrench, shares)) for shares in c.every_block)
        return np.stack([load.argmax(axis=0) for load in each])

    wrenches, stretches = [duty.wrench], [duty.stretches[0]]
    for number, stretch in enumerate(duty.stretches[1:]):
        wrenches.append(hardest(duty.unstored_loads(number), worst_of_each_block))
        start = stretches[-1].samples.stop
        stretches.append(stretch._replace(samples=slice(start, start + len(c.every_block))))
    return duty.replace(wrench=np.hstack(wrenches), stretches=tuple(stretches))


def _block_phase(
    c: Calculation, stretch: Stretch, on_block: BlockLoads, load: Floats, static: Floats
) -> BlockPhase:
    """At the sample with the largest load; for a peak, the largest static load."""
    rows, in_cycle = stretch.samples, _in_cycle(c, stretch)
    at = rows.start + int((load[rows, 0] if in_cycle else static[rows]).argmax())
    share = c.duty.share[rows]  # empty for a peak
    mean = life.mean_load(load[rows], share, c.guides.exponent) if share.any() else None
    return BlockPhase(
        move=stretch.move,
        phase=stretch.phase,
        distance_mm=_distance_mm(stretch),
        radial_N=float(on_block.radial_N[at, 0]),
        lateral_N=float(on_block.lateral_N[at, 0]),
        equivalent_N=float(load[at, 0]) if in_cycle else None,
        static_N=float(static[rows].max()),
        mean_load_N=None if mean is None else float(mean[0]),
    )


def _in_cycle(c: Calculation, stretch: Stretch) -> bool:
    return stretch.samples.start < c.duty.cycle.stop


def _distance_mm(stretch: Stretch) -> float:
    return float(np.sum(stretch.distance_mm))


def _shown_stretches(c: Calculation, duty: Duty) -> list[Stretch]:
    """A triangular move has no steady phase, and a dwell adds nothing to its move's loads."""
    pauses = any(not move.distance_mm for move in c.axis.motion.moves)
    return [
        stretch
        for stretch in duty.stretches
        if _distance_mm(stretch) > 1e-9
        or not _in_cycle(c, stretch)
        or (stretch.phase == "steady" and pauses)
    ]


def _phase_load(duty: Duty, stretch: Stretch, worst: Floats) -> PhaseLoad:
    """At the sample where `worst`, the largest static load on any block, is at its peak."""
    at = stretch.samples.start + int(worst[stretch.samples].argmax())
    fx, fy, fz, mx, my, mz = duty.wrench[:, at, 0].tolist()
    force, moment = (fx, fy, fz), (mx / 1000, my / 1000, mz / 1000)
    return PhaseLoad(stretch.move, stretch.phase, _distance_mm(stretch), force, moment)


def deciding_blocks(blocks: tuple[Block, ...]) -> Deciding:
    for_life = max(blocks, key=lambda block: round(block.mean_load_N or 0.0, 6))
    every = [(block, phase) for block in blocks for phase in (*block.phases, *block.peaks)]
    block, phase = max(every, key=lambda pair: round(pair[1].static_N or 0.0, 6))
    return Deciding(for_life.number, block.number, phase.move, phase.phase)
