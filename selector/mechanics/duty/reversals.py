"""How far the table runs between reversals. Many short runs wear one spot, whatever the stroke."""

from __future__ import annotations

import numpy as np

from selector.mechanics.duty import motion
from selector.model.axis import Motion, Move
from selector.model.columns import Floats, Number

# Short runs are "many" from this count and this share of a cycle's runs. All three are ours.
MANY_RUNS, MANY_SHARE = 10, 0.25
_NOISE_MM = 0.005  # a smaller reversal in a recording is the encoder's


def short_run_mm(moving: Motion) -> Number:
    """The length that many of the cycle's runs do not exceed; infinite if there are few runs."""
    if moving.trace is not None:
        return moving.trace.short_run_mm
    if np.all(sum(np.maximum(move.repeat, 1.0) for move in moving.moves) < MANY_RUNS):
        return np.inf
    return _many_within(*_runs_of_moves(moving.moves))


def recorded_short_run_mm(steps_mm: Floats, noise_mm: float) -> float:
    """What `short_run_mm` gives, from the signed steps between a recording's rows."""
    runs = _joined(steps_mm[steps_mm != 0])
    runs = np.abs(_joined(runs[np.abs(runs) > max(noise_mm, _NOISE_MM)]))[:, None]
    return float(_many_within(runs, np.ones_like(runs))[0]) if len(runs) else np.inf


def _joined(steps: Floats) -> Floats:
    """Neighbouring steps the same way, as one."""
    return np.add.reduceat(steps, np.flatnonzero(np.diff(np.sign(steps), prepend=0.0)))


def _runs_of_moves(moves: tuple[Move, ...]) -> tuple[Floats, Floats]:
    """Lengths and how often each is run, [run, case].

    Moves the same way make one run. A repeat over the same ground is a run of its own.
    """
    lengths: list[Number] = []
    counts: list[Number] = []
    run: Number = 0.0
    for move, times in zip(moves, motion.runs(moves), strict=True):
        turns = run * move.distance_mm < 0
        again = np.maximum(move.repeat - times, 0.0) * (move.distance_mm != 0)
        lengths += [np.abs(run), np.abs(move.distance_mm)]
        counts += [np.where(turns, 1.0, 0.0), again]
        run = np.where(turns, 0.0, run) + times * move.distance_mm
    table = np.array(np.broadcast_arrays(*lengths, np.abs(run), *counts, np.ones(1)))
    return table[: len(lengths) + 1], table[len(lengths) + 1 :]


def _many_within(lengths: Floats, counts: Floats) -> Floats:
    order = np.argsort(lengths, axis=0)
    so_far = np.take_along_axis(counts, order, axis=0).cumsum(axis=0)
    many = so_far >= np.maximum(MANY_RUNS, MANY_SHARE * so_far[-1])
    return np.where(many, np.take_along_axis(lengths, order, axis=0), np.inf).min(axis=0)
