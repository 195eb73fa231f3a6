"""A cycle as samples of the load, each with the share of the travel that it stands for."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from selector.mechanics import motion, wrench
from selector.mechanics.sampling import Samples, sample
from selector.model.axis import STANDARD_GRAVITY, Axis, case_count
from selector.model.columns import Columns, Floats, Ints, Number

_ECCENTRICITY_OF_ONE_KG_MM = 4.0


class Stretch(NamedTuple):
    """The samples of one phase of one move, or of one peak."""

    move: str
    phase: str
    samples: slice
    distance_mm: Number


class Duty(Columns):
    """Arrays of [..., sample, case]. The cycle's samples come first and the peaks' last."""

    wrench: Floats  # [6, sample, case]
    share: Floats  # of the distance, for the cycle's samples
    # The off-centre test's moments, and the least size of those that have no sign to keep.
    off_centre_moment: Floats  # [3, sample, case]
    off_centre_play: Floats  # [3, sample, case]
    eccentricity_mm: Floats  # [case]
    deflecting: Floats  # [6, sample, case], the cycle's wrench less that of `relative_to`
    direction: Floats  # sign of the velocity; only on an exact duty
    time_share: Floats  # only on an exact duty
    cycle: slice  # samples that count for life
    moving: slice  # those of them that really occur
    real: slice  # the same and the peaks
    stretches: tuple[Stretch, ...]


def build(axis: Axis, *, exact: bool, travelling: bool) -> Duty:
    """Sample an axis's cycle.

    A quick duty merges equal samples and takes fewer of a varying load. `travelling` is for a
    slide table, whose rollers follow at half speed, so that its loads move ± stroke/4.
    """
    stroke = motion.cycle(axis.motion).stroke_mm
    in_cycle, peaks = sample(axis, stroke, exact=exact, travelling=travelling)
    samples = in_cycle + peaks
    trace = axis.motion.trace
    stand_ins = 0 if exact or trace is None else trace.summary.stand_ins

    def placed(load: wrench.Wrench, where: Samples) -> wrench.Wrench:
        offset = (where.along_stroke - 0.5) * stroke / 2 * ("stroke" not in axis.motion.unstated)
        return wrench.shifted_along_x(load, offset) if travelling else load

    cases = case_count(axis)
    load = _stacked([placed(s.wrench, s) for s in samples], samples, cases)
    distance, seconds, direction = _stacked(
        [[s.distance_mm, s.seconds, s.direction] for s in in_cycle], in_cycle, cases
    )
    deflecting = load[:, : len(distance)]
    if axis.gauge.relative_to is not None:
        name = axis.gauge.relative_to
        at_zero = [
            placed(wrench.applied(axis, name, 0.0, s.along_stroke, s.along_move), s)
            for s in in_cycle
        ]
        deflecting = deflecting - _stacked(at_zero, in_cycle, cases)
    share = distance / distance.sum(axis=0)
    if exact:
        timing = {"direction": direction, "time_share": seconds / seconds.sum(axis=0)}
        details = {**timing, "stretches": tuple(_stretches(samples, distance))}
    else:
        details = {}
        if trace is None:
            load, deflecting, share = _merged(load, deflecting, share)
    count = len(share)
    return Duty(
        wrench=load,
        share=share,
        deflecting=deflecting,
        cycle=slice(0, count),
        moving=slice(stand_ins, count),
        real=slice(stand_ins, None),
        **_off_centre(axis, load, slice(stand_ins, count)),
        **details,
    )


def _stacked(values: list[list[Number]], samples: list[Samples], cases: int) -> Floats:
    stacked = np.empty((len(values[0]), sum(s.rows for s in samples), cases))
    row = 0
    for components, some in zip(values, samples, strict=True):
        for target, component in zip(stacked, components, strict=True):
            target[row : row + some.rows] = component
        row += some.rows
    return stacked


def _stretches(samples: list[Samples], distance: Floats) -> Iterator[Stretch]:
    row = 0
    for some in samples:
        rows = slice(row, row + some.rows)
        yield Stretch(some.move, some.phase, rows, distance[rows].sum(axis=0))
        row = rows.stop


def _merged(load: Floats, deflecting: Floats, share: Floats) -> tuple[Floats, Floats, Floats]:
    """Equal samples as one: speeding up forwards loads the guides as braking backwards does."""
    first_alike: dict[tuple[bool, bytes], int] = {}
    total = np.zeros_like(share)
    for row in range(load.shape[1]):
        in_cycle = row < len(share)
        # Adding zero turns -0.0 into 0.0.
        alike = (load[:, row] + 0.0).tobytes()
        if in_cycle:
            alike += (deflecting[:, row] + 0.0).tobytes()
        first = first_alike.setdefault((in_cycle, alike), row)
        if in_cycle:
            total[first] += share[row]
    kept: Ints = np.array(list(first_alike.values()))
    cycle = kept[kept < len(share)]
    return load[:, kept], deflecting[:, cycle], total[cycle]


def _off_centre(axis: Axis, load: Floats, moving: slice) -> dict[str, Floats]:
    eccentricity = np.empty(load.shape[1:])
    if axis.conditions.min_eccentricity is None and axis.conditions.formulas_only:
        eccentricity[:] = 0.0
    elif axis.conditions.min_eccentricity is None:
        force = np.sqrt((load[:3] ** 2).sum(axis=0))
        # A peak must not shorten the life, so it widens e only for itself.
        eccentricity[:] = _default_eccentricity(force[moving].max(axis=0))
        if axis.peaks:
            eccentricity[moving.stop :] = _default_eccentricity(force[moving.start :].max(axis=0))
    else:
        eccentricity[:] = axis.conditions.min_eccentricity
    moment, play = raised_moments(load, eccentricity)
    return {
        "off_centre_moment": moment,
        "off_centre_play": play,
        "eccentricity_mm": eccentricity[0],
    }


def raised_moments(load: Floats, eccentricity_mm: Floats) -> tuple[Floats, Floats]:
    """Each moment raised to at least e × the force square to its axis.

    The first result has the moments with a sign to keep, and the second the size of the others.
    """
    squares = load[:3] ** 2
    least = eccentricity_mm * np.sqrt(squares[[1, 0, 0]] + squares[[2, 2, 1]])
    size = np.abs(load[3:])
    signed = size > 1e-9 * least
    return np.copysign(np.maximum(size, least), load[3:]) * signed, least * ~signed


def off_centre_wrenches(load: Floats, eccentricity_mm: Floats) -> Iterator[Floats]:
    """The load with its moments raised, once for each way that those with no sign may turn."""
    moment, play = raised_moments(load, eccentricity_mm)
    for signs in product(*((1.0, -1.0) if each.any() else (1.0,) for each in play)):
        yield np.concatenate([load[:3], moment + np.array(signs)[:, None, None] * play])


def _default_eccentricity(force_N: Floats) -> Floats:
    return _ECCENTRICITY_OF_ONE_KG_MM * np.cbrt(force_N / STANDARD_GRAVITY)
