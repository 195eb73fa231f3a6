"""Where in the cycle the load is sampled, for all the moves at once."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from selector.mechanics.duty import motion
from selector.mechanics.duty.load_terms import numbers_of, of_cases, stacked
from selector.model.axis import Axis, Move, Trace
from selector.model.columns import Floats, Ints, Number

RECORDED = "recorded"
PHASES = ("accelerating", "steady", "braking", "dwell")
_STEADY, _DWELL = PHASES.index("steady"), PHASES.index("dwell")
# How far a load worked out from the quick samples may lie from that from the exact ones.
QUICK_ERROR = 0.005
QUICK_TRACE_ERROR = 0.03
# Simpson intervals a phase, by (the loads are curved, the samples are the exact ones).
_INTERVALS = {(False, False): 16, (False, True): 64, (True, False): 32, (True, True): 512}
# With more moves than this, the quick samples are coarser, and have a trace's error.
_FEW_MOVES, _COARSE_INTERVALS = 40, 8
# A move that runs on more often than this is sampled at this many of its starts.
_MOST_STARTS = 32
# Up to this many pairs of a move and a peak, each is sampled in full and listed by itself.
_FEW_PAIRS = 64
# Of the places that like peaks may fall on, the quick samples keep at most this many pairs.
QUICK_PAIRS = 512


class Rows(NamedTuple):
    """Places along the moves, by [row]. They are the same for every case."""

    move: Ints
    phase: Ints  # of PHASES
    node: Floats  # [row, 1], the share of the phase
    weight: Floats  # [row, 1], Simpson's
    run: Floats  # [row, 1], from 0 in a move's first run to 1 in its last
    starts: Floats  # [row, 1], at how many runs the move is sampled


class Spots(NamedTuple):
    """Where the table is at some rows; each number is [row, case] or broadcasts to it."""

    move: Ints
    along_stroke: Number
    along_move: Number
    accel: Number = 0.0
    distance_mm: Number = 0.0
    seconds: Number = 0.0
    direction: Number = 0.0


class Moves(NamedTuple):
    """All the moves as one, whose numbers are [move, case]."""

    each: Move
    start_mm: Floats
    runs: Floats
    stroke_mm: Floats  # [case]

    def take(self, cases: Ints) -> Moves:
        each = Move._make(of_cases(v, cases) if isinstance(v, np.ndarray) else v for v in self.each)
        others = (self.start_mm, self.runs, self.stroke_mm)
        return Moves(each, *(of_cases(table, cases) for table in others))

    def in_phases(self, rows: Rows, *, placed: bool) -> Spots:
        """Unless the spots must be `placed`, the load is the same all along a phase."""
        each = self.each
        rest = motion.Phase("dwell", np.abs(each.distance_mm), 0.0, each.dwell_s, 0.0)
        phases = {phase.name: phase for phase in (*motion.phases(each), rest)}

        def of_rows(field: str) -> Floats:
            figures = {PHASES.index(name): getattr(phase, field) for name, phase in phases.items()}
            shapes = [np.shape(figure) for figure in figures.values()]
            table = np.empty((len(PHASES), *np.broadcast_shapes((len(self.runs), 1), *shapes)))
            for number, figure in figures.items():
                table[number] = figure
            return table[rows.phase, rows.move]

        distance, times = of_rows("distance_mm"), rows.weight * np.asarray(each.repeat)[rows.move]
        if (rows.starts > 1).any():
            # Evenly from the first run to the last. An end stands for its own run and half a step.
            runs = self.runs[rows.move]
            step = (runs - 1) / np.maximum(rows.starts - 1, 1)
            stands_for = np.where((rows.run == 0) | (rows.run == 1), (1 + step) / 2, step) / runs
            times = times * np.where(rows.starts > 1, stands_for, 1.0)
        spots = Spots(rows.move, 0.5, 0.5)
        if placed:
            spots = self._at(rows, of_rows("start_mm") + rows.node * distance)
        return spots._replace(
            accel=of_rows("accel"),
            distance_mm=times * distance,
            seconds=times * of_rows("seconds"),
            direction=np.sign(each.distance_mm)[rows.move] * (rows.phase != _DWELL)[:, None],
        )

    def along(self, rows: Rows) -> Spots:
        """For rows whose nodes are shares of a whole move."""
        return self._at(rows, rows.node * np.abs(self.each.distance_mm)[rows.move])

    def _at(self, rows: Rows, gone_mm: Floats) -> Spots:
        distance = np.asarray(self.each.distance_mm)[rows.move]
        start = self.start_mm[rows.move] + rows.run * (self.runs[rows.move] - 1) * distance
        along_stroke = (start + np.sign(distance) * gone_mm) / self.stroke_mm
        return Spots(rows.move, along_stroke, gone_mm / np.maximum(np.abs(distance), 1e-300))


def moves_of(moves: tuple[Move, ...]) -> Moves:
    fields = ("distance_mm", "speed", "accel", "decel", "dwell_s", "repeat")
    distance, speed, accel, decel, dwell, repeat = (
        stacked([getattr(move, field) for move in moves]) for field in fields
    )
    stops = stacked(motion.stops(moves))
    each = Move("", distance, speed, accel, decel, dwell, repeat)
    return Moves(each, stops[:-1], stacked(motion.runs(moves)), stops.max(axis=0))


def loads_vary(axis: Axis) -> bool:
    return _vary_along_stroke(axis) or _curved(axis)


def _vary_along_stroke(axis: Axis) -> bool:
    moves = any(mass.at_end is not None for mass in axis.masses)
    return moves or any(f.at_end or f.force_end_N for f in axis.forces)


def _curved(axis: Axis) -> bool:
    return any(f.shape != "constant" or (f.at_end and f.force_end_N) for f in axis.forces)


def has_many_peaks(axis: Axis) -> bool:
    return len(axis.motion.moves) * len(axis.peaks) > _FEW_PAIRS


def trace_of(axis: Axis, travelling: bool) -> Trace | None:
    """The trace, in few rows if the load follows from the acceleration alone."""
    trace = axis.motion.trace
    if trace is None or trace.by_accel is None or travelling or loads_vary(axis):
        return trace
    return trace.by_accel


def quick_is_exact(axis: Axis, travelling: bool) -> bool:
    trace = axis.motion.trace
    if trace is not None:
        return trace.summary is trace.rows
    return not (travelling or loads_vary(axis) or _drops_pairs(axis))


def _drops_pairs(axis: Axis) -> bool:
    """Whether the quick samples of steady loads may lack some pairs of a move and a peak."""
    return 2 * len(axis.motion.moves) * len(axis.peaks) > QUICK_PAIRS


def quick_error(axis: Axis, travelling: bool) -> float:
    """The share by which a load from the quick samples may differ from the exact one."""
    if quick_is_exact(axis, travelling):
        return 0.0
    is_summary = axis.motion.trace is not None or len(axis.motion.moves) > _FEW_MOVES
    is_summary |= has_many_peaks(axis)
    return QUICK_TRACE_ERROR if is_summary else QUICK_ERROR


def sample_count(axis: Axis, *, exact: bool, travelling: bool) -> int:
    """About how many samples there are, to size the work before doing it."""
    trace = trace_of(axis, travelling)
    if trace is not None:
        return len((trace.rows if exact else trace.summary).position_mm) * (1 + 2 * len(axis.peaks))
    nodes = len(_rule(axis, exact, travelling)[0])
    moves = axis.motion.moves
    starts = sum(_start_count(runs) for runs in motion.runs(moves)) if nodes > 1 else len(moves)
    if not has_many_peaks(axis):
        return starts * (3 + 2 * len(axis.peaks)) * (nodes + 1)
    pairs = pair_counts(axis, travelling)
    return starts * 3 * (nodes + 1) + sum(pairs if exact else (min(n, QUICK_PAIRS) for n in pairs))


def cycle_rows(axis: Axis, moves: Moves, *, exact: bool, travelling: bool) -> Rows:
    nodes, weights = _rule(axis, exact, travelling)
    ramps = np.isfinite(np.minimum(moves.each.accel, moves.each.decel)).any(axis=1)
    # A steady load is the same in a dwell, which then matters only for the thrust.
    dwells = np.any(moves.each.dwell_s, axis=1) & (exact or len(nodes) > 1)
    move, phase = np.nonzero(np.stack([ramps, np.ones_like(ramps), ramps, dwells], axis=1))
    starts = _start_counts(moves.runs)[move] if len(nodes) > 1 else np.ones_like(move)
    return _laid_out(move, phase, starts, nodes, weights)


def _laid_out(move: Ints, phase: Ints, starts: Ints, nodes: Floats, weights: Floats) -> Rows:
    """The nodes over each start of each phase. A dwell has one."""
    count = np.where(phase == _DWELL, 1, len(nodes))
    sizes = starts * count
    of = np.repeat(np.arange(len(move)), sizes)
    run, node = np.divmod(np.arange(len(of)) - (np.cumsum(sizes) - sizes)[of], count[of])
    weight = np.where(phase[of] == _DWELL, 1.0, weights[node])
    columns = np.stack([nodes[node], weight, run / np.maximum(starts[of] - 1, 1), starts[of]])
    return Rows(move[of], phase[of], *columns[..., None])


def _rule(axis: Axis, exact: bool, travelling: bool) -> tuple[Floats, Floats]:
    """Places along a phase and their weights. Simpson's rule has the ends, where ramps peak."""
    if not (travelling or loads_vary(axis)):
        return np.full(1, 0.5), np.ones(1)
    intervals = _INTERVALS[_curved(axis), exact]
    if not exact and len(axis.motion.moves) > _FEW_MOVES:
        intervals = _COARSE_INTERVALS
    weights = np.where(np.arange(intervals + 1) % 2, 4.0, 2.0)
    weights[[0, -1]] = 1.0
    return np.linspace(0, 1, intervals + 1), weights / weights.sum()


def _start_count(runs: Number) -> int:
    return min(int(np.ceil(np.max(runs))), _MOST_STARTS)


def _start_counts(runs: Floats) -> Ints:
    return np.minimum(np.ceil(runs.max(axis=1)), _MOST_STARTS).astype(np.intp)


class PeakGroup(NamedTuple):
    """Peaks that can fall on the same places."""

    peaks: list[int]
    places: Rows


def peak_groups(axis: Axis, runs: Floats, *, exact: bool, travelling: bool) -> Iterator[PeakGroup]:
    """A few peaks are a group each, with every place. Many keep only the places that can decide.

    A block's static load is convex in the wrench, so of places whose wrenches lie on one line only
    the two ends can be the worst, and of moves with the same loads only one is needed.
    """
    moves, many = axis.motion.moves, has_many_peaks(axis)
    nodes, starts = _rule(axis, exact, travelling)[0], _start_counts(runs)
    if many and len(nodes) > 1:
        nodes = np.linspace(0, 1, _INTERVALS[True, False] + 1)
    placed = travelling or _vary_along_stroke(axis)
    waves = {force.shape for force in axis.forces} - {"constant"}
    if len(nodes) == 1 or (many and not placed):
        starts = np.ones_like(starts)
    if many and not placed and len(waves) == 1:
        nodes = np.array([0.0, 0.5])
    elif many and placed and not _curved(axis) and not (travelling and loads_vary(axis)):
        nodes, starts = np.array([0.0, 1.0]), np.minimum(starts, 2)
    names = {name: n for n, name in enumerate(dict.fromkeys(move.name for move in moves))}
    name = np.array([names[move.name] for move in moves])
    like = _like_moves(axis, names)[name] if many and not placed else np.arange(len(moves))
    groups: dict[object, list[int]] = {}
    for number, peak in enumerate(axis.peaks):
        groups.setdefault(peak.during if many else number, []).append(number)
    # A pause stays at the foot of a wave, so it cannot stand for a move.
    like = 2 * like + np.array([np.all(move.distance_mm) for move in moves])
    for peaks in groups.values():
        acts = np.zeros(len(names), bool)
        acts[numbers_of(axis.peaks[peaks[0]].during, names)] = True
        move = np.flatnonzero(acts[name])
        move = move[np.sort(np.unique(like[move], return_index=True)[1])]
        phase = np.full(len(move), _STEADY)
        yield PeakGroup(peaks, _laid_out(move, phase, starts[move], nodes, nodes))


def _like_moves(axis: Axis, names: dict[str, int]) -> Ints:
    """For each name, a number that it shares with those that have the same masses and forces."""
    acting: list[list[int]] = [[] for _ in names]
    durings = {mass.during for mass in axis.masses} | {force.during for force in axis.forces}
    for group, during in enumerate(durings - {None}):
        for name in numbers_of(during, names):
            acting[name].append(group)
    numbers: dict[tuple[int, ...], int] = {}
    return np.array([numbers.setdefault(tuple(groups), len(numbers)) for groups in acting])


def pair_counts(axis: Axis, travelling: bool) -> list[int]:
    """The exact samples of each group of peaks. An acceleration acts both ways."""
    runs = stacked(motion.runs(axis.motion.moves))
    return [
        len(places.move) * sum(1 if axis.peaks[n].accel is None else 2 for n in peaks)
        for peaks, places in peak_groups(axis, runs, exact=True, travelling=travelling)
    ]
