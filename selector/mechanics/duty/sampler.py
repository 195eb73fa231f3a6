"""From an axis to its duty. Its moves, loads and peaks are tabled once and sampled together."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from selector.mechanics import wrench
from selector.mechanics.duty import duty, motion, sampling
from selector.mechanics.duty.duty import Duty, Stretch
from selector.mechanics.duty.load_terms import LoadTerms, load_terms, of_cases, stacked
from selector.mechanics.duty.sampling import PHASES, RECORDED, Moves, PeakGroup, Rows, Spots
from selector.model.axis import Axis, case_count, given
from selector.model.columns import Floats, Ints, Number, in_chunks

ANY_MOVE = "worst move"
_PAIRS_WORTH_A_HULL = 50_000  # of a peak and a place; with fewer, loading SciPy takes longer


class _Tables(NamedTuple):
    """All that differs by case. The last axis of each array is the case, or has length one."""

    cases: int
    moves: Moves | None
    loads: LoadTerms
    peak_wrench: Floats  # [6, way, case]; a peak with an acceleration has two ways
    peak_accel: Floats  # [way, case]
    trace_scale: Floats
    trace_accel_factor: Floats
    min_eccentricity: Floats

    def take(self, cases: Ints) -> _Tables:
        of_trace = self.trace_scale, self.trace_accel_factor
        arrays = (self.peak_wrench, self.peak_accel, *of_trace, self.min_eccentricity)
        moves, loads = self.moves and self.moves.take(cases), self.loads.take(cases)
        return _Tables(len(cases), moves, loads, *(of_cases(each, cases) for each in arrays))


class Sampler:
    """A quick duty merges equal samples, and takes fewer of a varying load and of many peaks.

    `travelling` is for a slide table, whose rollers follow at half speed, so that its loads move
    ± stroke/4.
    """

    def __init__(self, axis: Axis) -> None:
        self.axis, moves = axis, axis.motion.moves
        self._move_names = [move.name for move in moves] or [RECORDED]
        loads = load_terms(axis, self._move_names)
        self._name = np.array([loads.names[name] for name in self._move_names])
        self._way_names: list[str] = []
        self._ways_of: list[range] = []  # each peak's
        accels: list[Number] = []
        pushes: list[Number] = []
        for peak in axis.peaks:
            ways = {"": 0.0} if peak.accel is None else {" +x": peak.accel, " -x": -peak.accel}
            self._ways_of.append(range(len(accels), len(accels) + len(ways)))
            self._way_names += [f"peak: {peak.name}{way}" for way in ways]
            accels += ways.values()
            pushes += wrench.of_peak(axis, peak) * len(ways)
        push = stacked(pushes)
        usual_eccentricity = 0.0 if axis.conditions.formulas_only else np.nan  # NaN: by the load
        self._tables = _Tables(
            case_count(axis),
            sampling.moves_of(moves) if moves else None,
            loads,
            push.reshape(len(accels), 6, push.shape[-1]).swapaxes(0, 1),
            stacked(accels),
            np.atleast_1d(axis.motion.trace_scale),
            np.atleast_1d(motion.trace_accel_factor(axis.motion)),
            np.atleast_1d(given(axis.conditions.min_eccentricity, usual_eccentricity)),
        )
        self._inexact: Sampler | None = None
        if any(load.exact for load in axis.masses) or any(load.exact for load in axis.forces):
            masses = tuple(mass for mass in axis.masses if not mass.exact)
            forces = tuple(force for force in axis.forces if not force.exact)
            self._inexact = Sampler(axis._replace(masses=masses, forces=forces))
        self._varies = sampling.loads_vary(axis)
        self._plans: dict[tuple[bool, bool], tuple[Rows, list[PeakGroup]]] = {}
        self._counts: dict[tuple[bool, bool], int] = {}

    def count(self, *, exact: bool, travelling: bool) -> int:
        if (exact, travelling) not in self._counts:
            count = sampling.sample_count(self.axis, exact=exact, travelling=travelling)
            self._counts[exact, travelling] = count
        return self._counts[exact, travelling]

    def build(self, cases: Ints | None = None, *, exact: bool, travelling: bool) -> Duty:
        """The duty of every case, or of the given ones."""
        tables = self._tables if cases is None else self._tables.take(cases)
        rule = (
            None if np.isnan(tables.min_eccentricity[0]) else tables.min_eccentricity,
            self._inexact.build(cases, exact=False, travelling=False) if self._inexact else None,
        )
        trace, stand_ins = sampling.trace_of(self.axis, travelling), 0
        if trace is None:
            cycle, load, stretches, unstored = self._of_moves(tables, exact, travelling)
        else:
            cycle, load, stretches, unstored = self._of_trace(tables, exact, travelling)
            stand_ins = 0 if exact else trace.summary.stand_ins
        count = len(cycle.move)
        deflecting = load[:, :count]
        if (name := self.axis.gauge.relative_to) is not None:
            at_zero = np.full(count, self._move_names.index(name))
            there = self._load(tables, cycle._replace(move=at_zero, accel=0.0))
            deflecting = deflecting - self._travelled(tables, there, cycle, travelling)
        distance = np.broadcast_to(cycle.distance_mm, (count, tables.cases))
        share = distance / distance.sum(axis=0)
        details: dict[str, Any] = {}
        if exact:
            seconds = np.broadcast_to(cycle.seconds, share.shape)
            details = {
                "direction": np.broadcast_to(cycle.direction, share.shape),
                "time_share": seconds / seconds.sum(axis=0),
                "stretches": tuple(_laid_end_to_end(stretches, distance)),
            }
        elif not stand_ins:
            load, deflecting, share = duty.merged(load, deflecting, share)
        count = len(share)
        built = Duty(
            wrench=load,
            cycle=slice(0, count),
            moving=slice(stand_ins, count),
            real=slice(stand_ins, None),
            unstored_peaks=unstored,
            is_exact=exact,
            share=share,
            deflecting=deflecting,
            **details,
        )
        return duty.with_off_centre_rule(built, *rule)

    def _load(self, tables: _Tables, spots: Spots) -> Floats:
        load = np.zeros((6, len(spots.move), tables.cases))
        for rows in in_chunks(len(spots.move), duty.CHUNK):
            numbers = spots.accel, spots.along_stroke, spots.along_move
            some = (n[rows] if isinstance(n, np.ndarray) and n.ndim == 2 else n for n in numbers)
            tables.loads.add_to(load[:, rows], self._name[spots.move[rows]], *some)
        return load

    def _travelled(self, tables: _Tables, load: Floats, spots: Spots, travelling: bool) -> Floats:
        moving = self.axis.motion
        if not travelling or "stroke" in moving.unstated:
            return load
        stroke = tables.moves.stroke_mm if tables.moves else moving.trace and moving.trace.stroke_mm
        offset = (spots.along_stroke - 0.5) * np.asarray(stroke) / 2
        return np.stack(wrench.shifted_along_x(list(load), offset))

    def _plan(self, exact: bool, travelling: bool) -> tuple[Rows, list[PeakGroup]]:
        if (exact, travelling) not in self._plans:
            axis, moves = self.axis, self._tables.moves
            assert moves is not None
            rows = sampling.cycle_rows(axis, moves, exact=exact, travelling=travelling)
            groups = sampling.peak_groups(axis, moves.runs, exact=exact, travelling=travelling)
            self._plans[exact, travelling] = rows, list(groups) if axis.peaks else []
        return self._plans[exact, travelling]

    def _of_moves(self, tables: _Tables, exact: bool, travelling: bool) -> _Sampled:
        assert tables.moves is not None
        rows, groups = self._plan(exact, travelling)
        cycle = tables.moves.in_phases(rows, placed=travelling or self._varies)
        load = self._travelled(tables, self._load(tables, cycle), cycle, travelling)
        many, hits, stretches = sampling.has_many_peaks(self.axis), [], []
        if exact:
            for key, size in _sizes(rows.move * len(PHASES) + rows.phase):
                move, phase = divmod(key, len(PHASES))
                stretches.append((self._move_names[move], PHASES[phase], size))
        for peaks, places in groups:
            ways = np.array([way for peak in peaks for way in self._ways_of[peak]])
            spots = tables.moves.along(places)
            if exact and len(spots.move) * len(ways) > _PAIRS_WORTH_A_HULL and not travelling:
                spots = self._at_corners(tables, spots, ways)
            count = len(spots.move)
            way, place = np.repeat(ways, count), np.tile(np.arange(count), len(ways))
            if not many:
                order = np.lexsort([way, spots.move[place]])
                way, place = way[order], place[order]
            elif not exact and len(way) > sampling.QUICK_PAIRS:
                way, place = self._farthest_pairs(tables, spots, ways, travelling)
            hits.append(self._hit(tables, _picked(spots, place), way, travelling))
            if exact:
                for key, size in _sizes(way * len(self._name) + spots.move[place] * (not many)):
                    number, move = divmod(key, len(self._name))
                    where = ANY_MOVE if many else self._move_names[move]
                    stretches.append((where, self._way_names[number], size))
        return _Sampled(cycle, np.hstack([load, *hits]) if hits else load, stretches)

    def _hit(self, tables: _Tables, spots: Spots, way: Ints, travelling: bool) -> Floats:
        """Each spot's weights and forces, with the peak beside it on top."""
        load = self._load(tables, spots._replace(accel=tables.peak_accel[way]))
        load += tables.peak_wrench[:, way]
        return self._travelled(tables, load, spots, travelling)

    def _at_corners(self, tables: _Tables, spots: Spots, ways: Ints) -> Spots:
        """The places whose loads are corners of their convex hull: no other can be the worst."""
        if tables.cases > 1:
            return spots
        accels = np.unique([pick(tables.peak_accel[ways]) for pick in (np.min, np.max)])
        loads = [self._load(tables, spots._replace(accel=accel))[..., 0] for accel in accels]
        first, last = loads[0] - loads[0][:, :1], loads[-1] - loads[-1][:, :1]
        if not np.allclose(first, last):  # the places differ in their inertia too
            return spots
        return _picked(spots, _corners(first))

    def _farthest_pairs(
        self, tables: _Tables, spots: Spots, ways: Ints, travelling: bool
    ) -> tuple[Ints, Ints]:
        """The pairs of a peak and a place that reach farthest in many directions.

        The farthest sum is the sum of the farthest of each, so no pair need be tried. These only
        guide the search, and a design that is reported is calculated on every pair.
        """
        count = len(spots.move)
        if tables.cases > duty.FEW_CASES:
            few = duty.few_cases(tables.cases)
            tables, spots = tables.take(few), _of_cases(spots, few)
        places = self._hit(tables, spots, np.full(count, ways[0]), travelling)[1:]
        peaks = self._hit(tables, _picked(spots, np.zeros_like(ways)), ways, travelling)[1:]
        spread = places.std(axis=1, keepdims=True) + peaks.std(axis=1, keepdims=True) + 1e-9
        place, way = (
            np.stack(
                [
                    (_directions() @ case).argmax(axis=1)
                    for case in np.moveaxis(each / spread, -1, 0)
                ]
            )
            for each in (places, peaks)
        )
        pairs, times = np.unique(way * count + place, return_counts=True)
        way, place = np.divmod(pairs[np.argsort(-times)[: sampling.QUICK_PAIRS]], count)
        return ways[way], place

    def _of_trace(self, tables: _Tables, exact: bool, travelling: bool) -> _Sampled:
        trace = sampling.trace_of(self.axis, travelling)
        assert trace is not None
        rows = trace.rows if exact else trace.summary

        def spots_of(some: Ints | slice) -> Spots:
            along = rows.position_mm[some, None] / trace.stroke_mm
            factor = tables.trace_accel_factor
            accel = 0.0 if rows.accel is None else rows.accel[some, None] * factor
            distance = rows.distance_mm[some, None]
            return Spots(np.broadcast_to(0, len(along)), along, along, accel, distance)

        def recorded(way: int | None, some: Ints | slice) -> Floats:
            spots = spots_of(some)
            if way is not None:
                spots = spots._replace(accel=tables.peak_accel[way])
            load = self._load(tables, spots)
            load += rows.wrench[:, some, None] * tables.trace_scale
            if way is not None:
                load += tables.peak_wrench[:, way, None]
            return self._travelled(tables, load, spots, travelling)

        count, ways = len(rows.position_mm), range(len(self._way_names))
        # With a peak added, any row could be the worst.
        is_stored = not (exact and tables.cases == 1 and count > duty.CHUNK)
        hits = [recorded(way, slice(rows.stand_ins, None)) for way in ways if is_stored]
        unstored = tuple(partial(recorded, way) for way in ways if not is_stored)
        is_plain = tables.cases == 1 and tables.trace_scale == 1 and not travelling
        if is_plain and not (tables.loads.terms or hits):
            load = rows.wrench[..., None]
        else:
            load = np.empty((6, count + sum(each.shape[1] for each in hits), tables.cases))
            for some in in_chunks(count, duty.CHUNK):
                load[:, some] = recorded(None, some)
            load[:, count:] = np.hstack([load[:, :0], *hits])
        stretches = [(RECORDED, RECORDED, count)]
        each = (count - rows.stand_ins) * is_stored
        stretches += [(RECORDED, name, each) for name in self._way_names]
        cycle = spots_of(slice(None))
        if exact:
            seconds, direction = trace.time_share[:, None], trace.direction[:, None]
            cycle = cycle._replace(seconds=seconds, direction=direction)
        return _Sampled(cycle, load, stretches, unstored)


class _Sampled(NamedTuple):
    cycle: Spots
    load: Floats  # [6, row, case], the cycle's and then the peaks'
    stretches: list[tuple[str, str, int]]  # each move and phase, and its number of rows
    unstored_peaks: tuple[Callable[[slice], Floats], ...] = ()


def _picked(spots: Spots, rows: Ints) -> Spots:
    along_stroke, along_move = np.asarray(spots.along_stroke), np.asarray(spots.along_move)
    return Spots(spots.move[rows], along_stroke[rows], along_move[rows])


def _of_cases(spots: Spots, cases: Ints) -> Spots:
    shares = (of_cases(np.asarray(s), cases) for s in (spots.along_stroke, spots.along_move))
    return Spots(spots.move, *shares)


def _corners(points: Floats) -> Ints:
    """Of [coordinate, point], in as many dimensions as the points spread over."""
    from scipy.spatial import ConvexHull, QhullError

    scaled = points / (np.abs(points).max(axis=1, keepdims=True) + 1e-9)
    spread, sizes, _ = np.linalg.svd(scaled.T, full_matrices=False)
    spread = spread[:, : max(1, np.count_nonzero(sizes > 1e-9 * sizes[0]))]
    if spread.shape[1] == 1:
        return np.unique([spread.argmin(), spread.argmax()])
    try:
        return np.sort(ConvexHull(spread).vertices).astype(np.intp)
    except QhullError:
        return np.arange(len(spread))


def _sizes(keys: Ints) -> Iterator[tuple[int, int]]:
    """Each run of equal keys: the key, and how long the run is."""
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    return zip(keys[starts].tolist(), np.diff(starts, append=len(keys)).tolist(), strict=True)


def _laid_end_to_end(stretches: list[tuple[str, str, int]], distance: Floats) -> Iterator[Stretch]:
    row = 0
    for move, phase, size in stretches:
        rows = slice(row, row + size)
        yield Stretch(move, phase, rows, distance[rows].sum(axis=0))
        row = rows.stop


@cache
def _directions() -> Floats:
    """[direction, Fy Fz Mx My Mz]: every mix of signs, and as many again at random."""
    lattice = np.array(list(product((-1.0, 0.0, 1.0), repeat=5)))
    scattered = np.random.default_rng(0).normal(size=(sampling.QUICK_PAIRS - len(lattice), 5))
    return np.vstack([lattice, scattered])
