"""A cycle as samples of the load, each with the share of the travel that it stands for."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from selector.mechanics.duty.off_centre import Raising, square_to_axes
from selector.mechanics.long_duty import LONG, LongDuty
from selector.mechanics.outermost import Figure, Outermost, Search, in_boxes
from selector.model.axis import STANDARD_GRAVITY
from selector.model.columns import Columns, Floats, Ints, Number

_ECCENTRICITY_OF_ONE_KG_MM = 4.0
FEW_CASES = 8
BOXED = 20_000  # samples of an exact duty, from which they are put in boxes to find the peaks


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
    reach: Floats  # the same as drawn
    eccentricity_mm: Floats  # [case]
    peak_eccentricity_mm: Floats  # [case], the same where no peak widens it
    most_raised: Floats  # [3, 1, case], the size beyond which no moment of the cycle is raised
    deflecting: Floats  # [6, sample, case], the cycle's wrench less that of `relative_to`
    direction: Floats  # sign of the velocity; only on an exact duty
    time_share: Floats  # only on an exact duty
    is_exact: bool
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
    inexact: Duty | None,
    is_exact: bool,
    hits: Sequence[Outermost] = (),
) -> Duty:
    """`eccentricity_mm` is the one that the axis gives, if any.

    Where some loads are exactly placed, `inexact` is the duty of the others. They alone set the
    eccentricity, and no moment is raised further than their largest force asks. With `hits`, the
    load holds only the `strongest` samples of those peaks.
    """
    count, is_long = len(share), load.shape[2] == 1 and load.shape[1] >= LONG
    moving = of_few = slice(stand_ins, count)
    few, parts = load, []
    if is_long:
        cycle, peaks = load[:, moving], load[:, count:]
        parts = [Outermost(partial(_rows, each)) for each in (cycle, peaks) if each.size]
        if hits or (is_exact and load.shape[1] >= BOXED):
            parts = [in_boxes(part.load) for part in parts[: 1 if hits else 2]] + [*hits]
            cycle = strongest(parts[0])
            few, of_few = np.hstack([cycle, peaks]), slice(0, cycle.shape[1])
    eccentricity, most = _off_centre_rule(few, of_few, eccentricity_mm, inexact)
    moment, play = Raising(eccentricity, most).moments(few)
    raised: dict[str, Any] = {"off_centre_moment": moment, "off_centre_play": play, "long": None}
    if is_long:  # it raises all the moments only if they are asked for
        raisings = [Raising(eccentricity[end].copy(), most[:, [end]]) for end in (0, -1)]
        long = LongDuty(load, share, stand_ins, raisings, max(np.abs(few).max(), 1.0), parts)
        raised = {"_source": long, "_rows": None, "long": long}
    return Duty(
        wrench=load,
        share=share,
        deflecting=deflecting,
        is_exact=is_exact,
        cycle=slice(0, count),
        moving=moving,
        real=slice(stand_ins, None),
        off_centre_reach=(np.abs(moment) + play).max(axis=1),
        reach=np.abs(few[3:]).max(axis=1),
        eccentricity_mm=eccentricity[0].copy(),
        peak_eccentricity_mm=eccentricity[-1].copy(),
        most_raised=most[:, :1].copy(),
        **raised,
    )


def _rows(load: Floats, rows: Ints | slice) -> Floats:
    return load[:, rows]


def strongest(rows: Outermost) -> Floats:
    """Those with the largest forces and moments, which are all that the off-centre rule reads."""

    def sizes(load: Floats) -> Floats:
        whole = np.linalg.norm(load[:3], axis=0, keepdims=True)
        return np.concatenate([whole, square_to_axes(load), np.abs(load[3:])])

    # A box counts as its farthest corner, since each of these grows with every size.
    return Search(sizes).through(rows, widened=lambda low, high: [np.maximum(-low, high)] * 2)


def raising(duty: Duty) -> Raising:
    """Of the cycle. A long duty has one case, whatever the number of its designs."""
    cases = slice(1 if duty.long else None)
    return Raising(duty.eccentricity_mm[cases], duty.most_raised[..., cases])


def hardest(duty: Duty, figure: Figure, *, peaks: bool = False, **rule: Any) -> Floats:
    """The wrench at the real samples, less those of a long duty where a convex figure is not
    at its largest. See `LongDuty.hardest` for the rule."""
    if duty.long is None:
        return duty.wrench[:, duty.real if peaks else duty.moving]
    return np.hstack(duty.long.hardest(Search(figure), peaks=peaks, **rule))


def with_hits(duty: Duty, figure: Figure) -> Duty:
    """The duty of one design, where each peak on a long trace has its hardest samples."""
    if not (duty.long and duty.long.is_boxed and 1 < len(duty.long.parts) == len(duty.stretches)):
        return duty
    wrench, stretches = [duty.wrench[:, duty.cycle]], [duty.stretches[0]]
    for stretch, part in zip(duty.stretches[1:], duty.long.parts[1:], strict=True):
        wrench.append(Search(figure).through(part))
        start = stretches[-1].samples.stop
        stretches.append(stretch._replace(samples=slice(start, start + wrench[-1].shape[1])))
    return duty.replace(wrench=np.hstack(wrench), stretches=tuple(stretches))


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
        across = square_to_axes(inexact.wrench)
        most = eccentricity * across[:, inexact.real].max(axis=1, keepdims=True)
        most[:, : moving.stop] = eccentricity[0] * across[:, inexact.moving].max(axis=1)[:, None]
    return eccentricity, most


def centred(duty: Duty) -> Duty:
    """A long duty with an eccentricity of 0, which shares its rows."""
    assert duty.long is not None
    return duty.replace(
        off_centre_moment=duty.wrench[3:],
        off_centre_play=np.broadcast_to(0.0, duty.wrench[3:].shape),
        off_centre_reach=duty.reach,
        eccentricity_mm=np.zeros(1),
        peak_eccentricity_mm=np.zeros(1),
        long=duty.long.centred(),
    )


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
    # Indexing would give arrays in another order, which each later `take` copies whole.
    return load.take(np.concatenate([cycle, peaks]), 1), deflecting.take(cycle, 1), total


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


def _default_eccentricity(force_N: Floats) -> Floats:
    return _ECCENTRICITY_OF_ONE_KG_MM * np.cbrt(force_N / STANDARD_GRAVITY)
