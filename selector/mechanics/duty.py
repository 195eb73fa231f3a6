"""A cycle as samples of the load, each with the share of the travel that it stands for."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from selector.mechanics.long_duty import LONG, LongDuty
from selector.mechanics.outermost import beyond_hull
from selector.model.axis import STANDARD_GRAVITY
from selector.model.columns import Columns, Flags, Floats, Ints, Number, in_blocks

_ECCENTRICITY_OF_ONE_KG_MM = 4.0
FEW_CASES = 8
_SAMPLES_AT_ONCE = 8192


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
    off_centre_reach: Floats  # [3, case], the largest size of each of those moments
    eccentricity_mm: Floats  # [case]
    peak_eccentricity_mm: Floats  # [case], the same where no peak widens it
    most_raised: Floats  # [3, 1, case], the size beyond which no moment of the cycle is raised
    deflecting: Floats  # [6, sample, case], the cycle's wrench less that of `relative_to`
    direction: Floats  # sign of the velocity; only on an exact duty
    time_share: Floats  # only on an exact duty
    cycle: slice  # samples that count for life
    moving: slice  # those of them that really occur
    real: slice  # the same and the peaks
    stretches: tuple[Stretch, ...]
    long: LongDuty | None  # of one case with many samples


def duty_of(
    load: Floats,
    deflecting: Floats,
    share: Floats,
    stand_ins: int,
    eccentricity_mm: Floats | None,
    inexact: Duty | None = None,
) -> Duty:
    """`eccentricity_mm` is the one that the axis gives, if any.

    Where some loads are exactly placed, `inexact` is the duty of the others. They alone set the
    eccentricity, and no moment is raised further than their largest force asks.
    """
    moving = slice(stand_ins, len(share))
    eccentricity, most = _off_centre_rule(load, moving, eccentricity_mm, inexact)
    if load.shape[2] > 1 or load.shape[1] < LONG:
        (moment, play), long = raised_moments(load, eccentricity, most), None
        reach = (np.abs(moment) + play).max(axis=1)
    else:
        moment, play = _raised_in_blocks(load, eccentricity, most)
        reach = np.maximum(np.maximum(moment.max(axis=1), -moment.min(axis=1)), play.max(axis=1))
        long = LongDuty(load[..., 0], moment[..., 0], play[..., 0], share[:, 0], stand_ins)
    return Duty(
        wrench=load,
        share=share,
        deflecting=deflecting,
        cycle=slice(0, len(share)),
        moving=moving,
        real=slice(stand_ins, None),
        off_centre_moment=moment,
        off_centre_play=play,
        off_centre_reach=reach,
        eccentricity_mm=eccentricity[0].copy(),
        peak_eccentricity_mm=eccentricity[-1].copy(),
        most_raised=most[:, :1].copy(),
        long=long,
    )


def _off_centre_rule(
    load: Floats, moving: slice, eccentricity_mm: Floats | None, inexact: Duty | None
) -> tuple[Floats, Floats]:
    """For each sample, the eccentricity and the size beyond which no moment is raised."""
    eccentricity = np.empty(load.shape[1:])
    most = np.broadcast_to(np.inf, load[3:].shape)
    if eccentricity_mm is None:
        force, rows = (
            (load[:3], moving) if inexact is None else (inexact.wrench[:3], inexact.moving)
        )
        force = np.sqrt(np.einsum("fsc,fsc->sc", force, force))
        # A peak must not shorten the life, so it widens e only for itself.
        eccentricity[:] = _default_eccentricity(force[rows].max(axis=0))
        if len(force) > rows.stop:
            eccentricity[moving.stop :] = _default_eccentricity(force[rows.start :].max(axis=0))
    else:
        eccentricity[:] = eccentricity_mm
    if inexact is not None:
        across = _square_to_axes(inexact.wrench)
        most = eccentricity * across[:, inexact.real].max(axis=1, keepdims=True)
        most[:, : moving.stop] = eccentricity[0] * across[:, inexact.moving].max(axis=1)[:, None]
    return eccentricity, most


def deciding_hits(
    cycle: Floats,
    ways: Sequence[tuple[Floats, Callable[[slice], Floats]]],
    eccentricity_mm: Floats | None,
    inexact: Duty | None,
) -> list[Floats]:
    """For each way that a peak acts on a very long trace, the loads that could be the worst.

    A way has the loads on the summary's rows, and a function that gives those on any rows. Only
    convex figures are taken of a peak: of its loads as drawn, and with their moments raised.
    """

    def strongest(load: Floats) -> Floats:
        return load[:, np.einsum("fsc,fsc->sc", load[:3], load[:3]).argmax(axis=0)]

    count = cycle.shape[1]
    blocks = in_blocks(count, _SAMPLES_AT_ONCE)
    # The largest force sets the eccentricity, so it is found first, and kept.
    forces = [strongest(np.hstack([strongest(hit(rows)) for rows in blocks])) for _, hit in ways]
    rule = _off_centre_rule(
        np.hstack([strongest(cycle), *forces]), slice(0, 1), eccentricity_mm, inexact
    )

    def raised(load: Floats) -> tuple[Floats, Flags]:
        moment, play = raised_moments(load, rule[0][-1], rule[1][:, -1:])
        return np.vstack([load[1:3], moment + play])[..., 0], play[..., 0] > 0

    found = []
    for (known, hit), force in zip(ways, forces, strict=True):
        # Only rows whose moments lack the same signs can stand for each other.
        points, unsigned = raised(known)
        usual = unsigned[:, [np.argsort(np.packbits(unsigned, axis=0)[0])[known.shape[1] // 2]]]
        as_drawn = beyond_hull(known[1:, :, 0])
        off_centre = beyond_hull(points[:, (unsigned == usual).all(axis=0)])
        kept = [known, force]
        for load in map(hit, blocks):
            points, unsigned = raised(load)
            is_odd = (unsigned != usual).any(axis=0)
            kept.append(load[:, as_drawn(load[1:, :, 0]) | off_centre(points) | is_odd])
        found.append(np.hstack(kept))
    return found


def centred(duty: Duty) -> Duty:
    """A long duty with an eccentricity of 0, which shares its rows."""
    assert duty.long is not None
    moment = duty.wrench[3:]
    return duty.replace(
        off_centre_moment=moment,
        off_centre_play=np.broadcast_to(0.0, moment.shape),
        off_centre_reach=np.maximum(moment.max(axis=1), -moment.min(axis=1)),
        eccentricity_mm=np.zeros(1),
        peak_eccentricity_mm=np.zeros(1),
        long=duty.long.centred(),
    )


def _raised_in_blocks(load: Floats, eccentricity_mm: Floats, most: Floats) -> tuple[Floats, Floats]:
    """For a long duty. Zeros that are never written take no memory."""
    moment, play = np.empty(load[3:].shape), np.zeros(load[3:].shape)
    for rows in in_blocks(load.shape[1], _SAMPLES_AT_ONCE):
        moment[:, rows], unsigned = raised_moments(
            load[:, rows], eccentricity_mm[rows], most[:, rows]
        )
        np.copyto(play[:, rows], unsigned, where=unsigned > 0)
    return moment, play


def merged(load: Floats, deflecting: Floats, share: Floats) -> tuple[Floats, Floats, Floats]:
    """Equal samples as one: speeding up forwards loads the guides as braking backwards does."""
    count = len(share)
    first = _first_alike(load[:, :count])
    later = np.flatnonzero(first != np.arange(count))
    differs = later[(deflecting[:, later] != deflecting[:, first[later]]).any(axis=(0, 2))]
    first[differs] = differs
    cycle, group = np.unique(first, return_inverse=True)
    cells = (group[:, None] * share.shape[1] + np.arange(share.shape[1])).ravel()
    total: Floats = (
        np.bincount(cells, share.ravel()).astype(float, copy=False).reshape(len(cycle), -1)
    )
    # Asked for the values alone, np.unique imports numpy.ma, which every query would wait for.
    peaks = count + np.unique(_first_alike(load[:, count:]), return_index=True)[0]
    return load[:, np.concatenate([cycle, peaks])], deflecting[:, cycle], total


def few_cases(count: int) -> Ints:
    """Some that are spread over all the cases."""
    return np.linspace(0, count - 1, min(count, FEW_CASES)).astype(np.intp)


def _first_alike(load: Floats) -> Ints:
    """For each sample, the first that is equal to it. A few cases find it, and all confirm it."""
    few = load[..., few_cases(load.shape[-1])]
    mix = np.sqrt(np.arange(2.0, 2 + 6 * few.shape[-1])).reshape(6, 1, -1)
    _, firsts, group = np.unique(
        (few * mix).sum(axis=(0, 2)), return_index=True, return_inverse=True
    )
    first = firsts[group]
    later = np.flatnonzero(first != np.arange(len(first)))
    differs = later[(load[:, later] != load[:, first[later]]).any(axis=(0, 2))]
    first[differs] = differs
    return first


def _square_to_axes(load: Floats) -> Floats:
    """[x y z, sample, case]: the size of the force that is square to each axis."""
    squares = load[:3] ** 2
    return np.sqrt(squares[[1, 0, 0]] + squares[[2, 2, 1]])


def raised_moments(load: Floats, eccentricity_mm: Floats, most: Floats) -> tuple[Floats, Floats]:
    """Each moment raised to at least e × the force square to its axis.

    The first result has the moments with a sign to keep, and the second the size of the others.
    """
    least = np.minimum(eccentricity_mm * _square_to_axes(load), most)
    size = np.abs(load[3:])
    signed = size > 1e-9 * least
    return np.copysign(np.maximum(size, least), load[3:]) * signed, least * ~signed


def off_centre_wrenches(load: Floats, duty: Duty) -> Iterator[Floats]:
    """The load with its moments raised, once for each way that those with no sign may turn."""
    moment, play = raised_moments(load, duty.eccentricity_mm, duty.most_raised)
    for signs in product(*((1.0, -1.0) if each.any() else (1.0,) for each in play)):
        yield np.concatenate([load[:3], moment + np.array(signs)[:, None, None] * play])


def _default_eccentricity(force_N: Floats) -> Floats:
    return _ECCENTRICITY_OF_ONE_KG_MM * np.cbrt(force_N / STANDARD_GRAVITY)
