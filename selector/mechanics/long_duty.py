"""A long duty of one case, such as a trace: the worst block's loads, and the hardest samples."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from functools import cached_property, partial, reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from selector.mechanics import loads
from selector.mechanics.alike import once
from selector.mechanics.block_forms import VALUES_AT_ONCE, BlockForms
from selector.mechanics.duty.off_centre import Raising
from selector.mechanics.layout import place
from selector.mechanics.outermost import Figure, Outermost, Search
from selector.model.columns import Floats, Ints, in_chunks

if TYPE_CHECKING:
    from selector.mechanics.calculation import Calculation

LONG = 250  # samples
VERY_LONG = 100_000  # samples, from which single precision is used
_SINGLE_ROUNDING = 3e-6  # added to the loads, to keep them on the safe side


class LongDuty:
    """`raisings` are those of the cycle and of the peaks, and `unit` is the largest load.

    Peaks are sought in `parts`, which are the cycle's real samples and then the peaks'. Where those
    are in boxes, the wrench need hold only a few of the peaks' samples.
    """

    def __init__(
        self,
        wrench: Floats,
        share: Floats,
        stand_ins: int,
        raisings: Sequence[Raising],
        unit: float,
        parts: Sequence[Outermost],
    ) -> None:
        self._wrench, self._cycle, self._stand_ins = wrench, len(share), stand_ins
        self._raisings, self.parts, self.is_boxed = raisings, parts, bool(parts[0].levels)
        is_very_long = len(share) >= VERY_LONG
        self._type: Any = np.float32 if stand_ins or is_very_long else np.float64
        self._share: Any = share[:, 0].astype(self._type)
        # Loads are worked in this unit, so that no cube overflows.
        self._unit, self._to_N = unit, unit * (1 + _SINGLE_ROUNDING * is_very_long)
        self._known: dict[tuple[str, bool], dict[bytes, Floats]] = {}
        self._drive: list[Any] = []  # Fx, the direction and the share of the time, by [sample]
        self._is_raised = True

    def centred(self) -> LongDuty:
        """The same, where no moment is raised."""
        twin = copy(self)
        twin._is_raised = False
        return twin

    def known(self, name: str, off_centre: bool) -> dict[bytes, Floats]:
        """The figures of that name so far, by what they depend on."""
        return self._known.setdefault((name, off_centre and self._is_raised), {})

    @cached_property
    def _raised(self) -> tuple[Floats, Floats]:
        parts = np.split(self._wrench, [self._cycle], axis=1)
        found = map(Raising.moments, self._raisings, parts)
        moment, play = (np.concatenate(each, axis=1) for each in zip(*found, strict=True))
        return moment, play

    off_centre_moment = property(lambda self: self._raised[0])
    off_centre_play = property(lambda self: self._raised[1])

    @cached_property
    def _drawn(self) -> list[tuple[Any, Any]]:
        """The cycle's terms, and each sample's share."""
        terms = np.empty((5, self._cycle), self._type)
        np.divide(self._wrench[1:, : self._cycle, 0], self._unit, terms, casting="same_kind")
        return [(terms, self._share)]

    @cached_property
    def _off_centre(self) -> list[tuple[Any, Any]]:
        """The same. A moment with no sign takes longer, so a few such samples go apart."""
        eccentricity, most = (each.astype(self._type) for each in self._raisings[0])
        raising = Raising(eccentricity, most / self._unit)
        terms, loose = np.empty((5, self._cycle), self._type), []
        for rows in in_chunks(self._cycle, VALUES_AT_ONCE):
            load = np.divide(self._wrench[:, rows], self._unit, dtype=self._type)
            moment, play = (each[..., 0] for each in raising.moments(load))
            terms[:2, rows], terms[2:, rows] = load[1:3, :, 0], moment
            some = np.flatnonzero(play.any(axis=0))
            loose.append((rows.start + some, play[:, some]))
        apart, play = (np.concatenate(each, axis=-1) for each in zip(*loose, strict=True))
        if not len(apart):
            return [(terms, self._share)]
        if len(apart) > self._cycle // 4 or self._stand_ins:
            terms = np.pad(terms, ((0, 3), (0, 0)))
            terms[5:, apart] = play
            return [(terms, self._share)]
        share = self._share.copy()
        share[apart] = 0
        return [(terms, share), (np.vstack([terms[:, apart], play]), self._share[apart])]

    @cached_property
    def _real(self) -> list[Any]:
        """The terms of the samples that really occur, as drawn and off centre."""
        moment, play = self._raised
        both = self._wrench[1:], np.vstack([self._wrench[1:3], moment, play[: 3 * play.any()]])
        return [(each[:, self._stand_ins :, 0] / self._unit).astype(self._type) for each in both]

    def in_cycle(self, c: Calculation, *, off_centre: bool) -> Floats:
        """[figure, design]: the worst block's mean load and peak, and the peak and RMS thrust.

        The thrust needs every block's load too. It is found as drawn, under an exact duty.
        """
        guides, off_centre = c.guides, off_centre and self._is_raised
        # The load factor never multiplies a preload.
        preload = np.where(guides.preload_N > 0, guides.preload_N / c.cases.load_factor, 0.0)
        rule = np.column_stack([guides.minor_share, preload / self._unit])
        inputs = [*rule.T, guides.lift_factor, guides.lateral_factor, guides.exponent]
        if drives := c.duty.is_exact and not off_centre:
            inputs += [guides.friction, c.seal_drag_N]

        def work(some: Calculation, rows: Ints) -> Floats:
            return self._in_cycle(some, rule[rows].astype(self._type), off_centre, drives)

        return once(c, ("cycle", off_centre), work, *inputs)

    def _in_cycle(self, c: Calculation, rule: Any, off_centre: bool, drives: bool) -> Floats:
        x, y = _corners(c)
        if drives:
            (x, has_x), (y, has_y) = map(_places, (c.layouts.blocks_per_rail, c.layouts.rails))
            counted = (has_x.T[:, :, None] & has_y.T[:, None]).reshape(len(c), 1, -1)
            friction = (counted * c.guides.friction[:, None, None]).astype(self._type)
            seals = (c.levers.blocks * c.seal_drag_N / self._unit).astype(self._type)[:, None]
            if not self._drive:
                each = (
                    self._wrench[0, : self._cycle] / self._unit,
                    c.duty.direction,
                    c.duty.time_share,
                )
                self._drive += [column[:, 0].astype(self._type) for column in each]
            axial, direction, time_share = self._drive
        power, (peak, most, square) = np.zeros((len(c), len(x) * len(y))), np.zeros((3, len(c)))
        minor_share, preload = rule.T[..., None, None, None]
        traits = adds, is_preloaded, is_roller = rule[:, 0] == 1, rule[:, 1] > 0, c.guides.is_roller
        for terms, shares in self._off_centre if off_centre else self._drawn:
            forms = BlockForms(c, x, y, static=False, play=len(terms) > 5)
            for some, rows, radial, lateral in forms.pieces(terms, *traits):
                if adds[some[0]]:
                    load = np.add(radial, lateral, out=radial)
                else:
                    load = loads.combined(radial, lateral, minor_share[some])
                if is_preloaded[some[0]]:
                    load = loads.with_preload(load, preload[some])
                load = load.reshape(len(some), power.shape[1], -1)
                stand_ins = max(self._stand_ins - rows.start, 0)
                peak[some] = np.maximum(peak[some], load[..., stand_ins:].max((1, 2), initial=0.0))
                if drives:
                    thrust = (friction[some] @ load)[:, 0]
                    thrust += seals[some]
                    thrust *= direction[rows]
                    thrust -= axial[rows]
                    thrust *= thrust
                    most[some] = np.maximum(most[some], thrust.max(axis=1))
                    square[some] += thrust @ time_share[rows]
                if self._stand_ins:  # the others have no share
                    load = load[..., :stand_ins]
                cube = load * load
                cube *= load
                if is_roller[some[0]]:
                    cube *= np.cbrt(load, out=load)
                power[some] += cube @ shares[rows][: load.shape[2]]
        mean = power.max(axis=1) ** (1 / c.guides.exponent)
        return self._to_N * np.stack([mean, peak, np.sqrt(most), np.sqrt(square)])

    def static_peak(self, c: Calculation, *, off_centre: bool) -> Floats:
        work = partial(self._static_peak, off_centre and self._is_raised)
        factors = c.guides.static_lift_factor, c.guides.static_lateral_factor
        return once(c, ("static", off_centre), work, *factors)

    def _static_peak(self, off_centre: bool, c: Calculation, _: object) -> Floats:
        terms = None if self.is_boxed else self._real[off_centre]
        forms = BlockForms(c, *_corners(c), static=True, play=terms is not None and len(terms) > 5)
        if terms is not None:
            peak = np.zeros(len(c))
            for some, _, radial, lateral in forms.pieces(terms):
                radial += lateral
                peak[some] = np.maximum(peak[some], radial.max(axis=(1, 2, 3)))
            return peak * self._to_N
        of_all = forms.of(slice(None), float)

        def figure(load: Floats) -> Floats:
            return np.add(*forms.sides(of_all, load[1:, :, 0])).max(axis=(1, 2)).T

        search = Search(figure)
        self.hardest(search, peaks=True, off_centre=off_centre)
        return search.best[0, 0]

    def hardest(
        self,
        search: Search,
        *,
        peaks: bool,
        off_centre: bool = False,
        of_rows: Figure | None = None,
    ) -> list[Floats]:
        """The loads, as drawn, that the search finds in each part.

        Off centre, the search's figure is taken of the raised loads, unless `of_rows` is given.
        """

        def raised(raising: Raising, load: Floats) -> Floats:
            return reduce(np.maximum, map(search.figure, raising.wrenches(load)))

        found = []
        # The peaks are likelier to lead, and then little of the cycle is opened.
        for number in reversed(range(len(self.parts) if peaks else 1)):
            rows, raising = self.parts[number], self._raisings[number > 0]
            if off_centre and self._is_raised:
                found.append(
                    search.through(rows, of_rows or partial(raised, raising), raising.widened)
                )
            else:
                found.append(search.through(rows, of_rows))
        return found[::-1]


def _corners(c: Calculation) -> list[Floats]:
    """Along and across, each as [corner, 1]."""
    return [each.reshape(-1, 1) for each in loads.corners(c.levers)]


def _places(counts: Ints) -> tuple[Floats, Any]:
    """[block, design]: each one's place, and whether the design has it. If not, it is the last."""
    numbers = np.arange(counts.max())[:, None]
    return np.stack(
        [np.minimum(place(n, counts), 1) for n in range(len(numbers))]
    ), numbers < counts
