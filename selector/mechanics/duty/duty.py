"""A cycle as samples of the load, each with the share of the travel that it stands for."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from typing import NamedTuple, TypeAlias

import numpy as np

from selector.mechanics.duty.off_centre import OffCentre, default_eccentricity_mm, square_to_axes
from selector.model.columns import Columns, Floats, Ints, Number, in_chunks

# From a wrench of [6, sample, design] to [..., sample, design].
Figure: TypeAlias = "Callable[[Floats], Floats]"

FEW_CASES = 8
CHUNK = 8192  # samples that are worked on at once, to stay in the processor's cache
_NO_SAMPLES = slice(0, 0)


class Stretch(NamedTuple):
    """The samples of one phase of one move, or of one peak."""

    move: str
    phase: str
    samples: slice
    distance_mm: Number


class Duty(Columns):
    """Arrays of [..., sample, case]. The cycle's samples come first and the peaks' last."""

    wrench: Floats  # [6, sample, case]
    cycle: slice  # the samples that count for life
    moving: slice  # those of them that really occur, and do not only stand for others
    real: slice  # those and the peaks
    # A peak may fall on any row of a long trace, so its wrench is made for some rows at a time.
    unstored_peaks: tuple[Callable[[slice], Floats], ...]
    is_exact: bool
    stretches: tuple[Stretch, ...]  # only on an exact duty
    # For the cycle's samples:
    share: Floats  # of the distance
    deflecting: Floats  # [6, sample, case], the wrench less that of `relative_to`
    direction: Floats  # the sign of the velocity; only on an exact duty
    time_share: Floats  # only on an exact duty
    # For the off-centre rule:
    eccentricity_mm: Floats  # [case]
    peak_eccentricity_mm: Floats  # [case], which a peak may widen
    most_raised: Floats  # [3, 1, case], the size beyond which no moment of the cycle is raised
    peak_most_raised: Floats
    stored_off_centre: Floats | None  # both of `off_centre_moments`, unless the duty is long
    largest_moment: Floats  # [3, case], the size of each as drawn
    largest_off_centre_moment: Floats

    @property
    def is_long(self) -> bool:
        return self.wrench.shape[1] > CHUNK or bool(self.unstored_peaks)

    @property
    def off_centre(self) -> OffCentre:
        """The rule for the cycle's samples."""
        return OffCentre(self.eccentricity_mm, self.most_raised)

    def off_centre_moments(self) -> tuple[Floats, Floats]:
        """[3, sample, case]: the raised moments that have a sign, and the size of the rest."""
        if (stored := self.stored_off_centre) is not None:
            return stored[:3], stored[3:]
        rules = self.off_centre, OffCentre(self.peak_eccentricity_mm, self.peak_most_raised)
        parts = zip(rules, np.split(self.wrench, [self.cycle.stop], axis=1), strict=True)
        found = [rule.moments(load) for rule, load in parts if load.shape[1]]
        if len(found) == 1:
            return found[0]
        return np.hstack([each[0] for each in found]), np.hstack([each[1] for each in found])

    def chunks(self, *, peaks: bool = False, size: int = CHUNK) -> Iterator[Duty]:
        """Short duties that together hold its cycle, and its peaks if they are asked for."""
        if self.wrench.shape[1] <= size and not self.unstored_peaks:
            yield self
            return
        bare = self.replace(unstored_peaks=(), stored_off_centre=None)
        for rows in in_chunks(self.cycle.stop, size):
            own = {"share": self.share[rows], "deflecting": self.deflecting[:, rows]}
            if self.is_exact:
                own |= {"direction": self.direction[rows], "time_share": self.time_share[rows]}
            cycle = slice(0, rows.stop - rows.start)
            moving = slice(max(self.moving.start - rows.start, 0), cycle.stop)
            yield bare.replace(
                wrench=self.wrench[:, rows], cycle=cycle, moving=moving, real=moving, **own
            )
        if peaks:
            bare = bare.replace(cycle=_NO_SAMPLES, moving=_NO_SAMPLES, real=slice(0, None))
            for rows in in_chunks(self.wrench.shape[1], size, start=self.cycle.stop):
                yield bare.replace(wrench=self.wrench[:, rows])
            for number in range(len(self.unstored_peaks)):
                yield from (bare.replace(wrench=load) for load in self.unstored_loads(number, size))

    def unstored_loads(self, number: int, size: int = CHUNK) -> Iterator[Floats]:
        """The wrench of one of the `unstored_peaks`, chunk by chunk."""
        for rows in in_chunks(self.cycle.stop, size):
            yield np.broadcast_to(self.unstored_peaks[number](rows), self.wrench[:, rows].shape)

    def loads(self, *, peaks: bool = False) -> Iterator[Floats]:
        """The wrench at the samples that really occur, chunk by chunk."""
        for chunk in self.chunks(peaks=peaks):
            if (load := chunk.wrench[:, chunk.real if peaks else chunk.moving]).shape[1]:
                yield load

    def largest(self, figure: Figure, *, peaks: bool = False) -> Floats:
        """[..., case]: the most that a figure of the wrench comes to."""
        return reduce(np.maximum, (figure(load).max(axis=-2) for load in self.loads(peaks=peaks)))


def with_off_centre_rule(duty: Duty, eccentricity_mm: Floats | None, inexact: Duty | None) -> Duty:
    """The duty with its off-centre figures. `eccentricity_mm` is what the axis gives, if anything.

    Where some loads are exactly placed, `inexact` is the duty of the others. They alone set the
    eccentricity, and no moment is raised further than their largest force asks.
    """
    cases, source = duty.wrench.shape[2], inexact or duty

    def rule(peaks: bool) -> OffCentre:
        if eccentricity_mm is None:
            square = source.largest(lambda load: (load[:3] ** 2).sum(axis=0), peaks=peaks)
            eccentricity = default_eccentricity_mm(np.sqrt(square))
        else:
            eccentricity = eccentricity_mm
        eccentricity = np.broadcast_to(eccentricity, cases)
        if inexact is None:
            return OffCentre(eccentricity, np.broadcast_to(np.inf, (3, 1, cases)))
        across = inexact.largest(square_to_axes, peaks=peaks)[:, None]
        return OffCentre(eccentricity, eccentricity * across)

    # A peak must not shorten the life, so it widens the eccentricity only for itself.
    of_cycle = rule(peaks=False)
    has_peaks = duty.wrench.shape[1] > duty.cycle.stop or duty.unstored_peaks
    of_peaks = rule(peaks=True) if has_peaks else of_cycle
    duty = duty.replace(
        eccentricity_mm=of_cycle.eccentricity_mm,
        peak_eccentricity_mm=of_peaks.eccentricity_mm,
        most_raised=of_cycle.most,
        peak_most_raised=of_peaks.most,
        stored_off_centre=None,
    )
    if not duty.is_long:
        duty = duty.replace(stored_off_centre=np.concatenate(duty.off_centre_moments()))
    drawn, raised = np.zeros((2, 3, cases))
    for chunk in duty.chunks(peaks=True):
        moment, unsigned = chunk.off_centre_moments()
        drawn = np.maximum(drawn, np.abs(chunk.wrench[3:]).max(axis=1))
        raised = np.maximum(raised, (np.abs(moment) + unsigned).max(axis=1))
    return duty.replace(largest_moment=drawn, largest_off_centre_moment=raised)


def hardest(loads: Iterable[Floats], pick: Callable[[Floats], Ints]) -> Floats:
    """[6, sample, design]: those among the chunks that `pick` chooses, by [sample, design]."""
    kept = None
    for chunk in loads:
        load = chunk if kept is None else np.hstack([kept, chunk])
        kept = np.take_along_axis(load, pick(load)[None], axis=1)
    assert kept is not None
    return kept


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
