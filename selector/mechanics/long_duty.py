"""The blocks' loads under a long duty of one case, such as a trace, by matrix products.

What presses, lifts or pushes a block is linear in the wrench and the sizes of its moments. The
coefficients come from `loads`, so that the formulas stand only there.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from copy import copy
from functools import cached_property, partial, reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from selector.mechanics import loads
from selector.mechanics.off_centre import Raising
from selector.mechanics.outermost import Figure, Outermost, Search
from selector.mechanics.pattern import place
from selector.model.columns import Floats, Ints, in_blocks

if TYPE_CHECKING:
    from selector.mechanics.calculation import Calculation

LONG = 1000  # samples
# Samples × designs, to stay in the processor's cache. With a power of two, rows would clash in it.
_VALUES_AT_ONCE = 16_000
VERY_LONG = 100_000  # samples, from which single precision is used
_SINGLE_ROUNDING = 3e-6  # added to the loads, to keep them on the safe side
# Fy, Fz, the three moments, their sizes, and the parts of those that have no sign.
_UNIT_TERMS = np.eye(11)[..., None]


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
        terms = np.empty((8, self._cycle), self._type)
        np.divide(self._wrench[1:, : self._cycle, 0], self._unit, terms[:5], casting="same_kind")
        np.abs(terms[2:5], out=terms[5:])
        return [(terms, self._share)]

    @cached_property
    def _off_centre(self) -> list[tuple[Any, Any]]:
        """The same. A moment with no sign takes longer, so a few such samples go apart."""
        eccentricity, most = (each.astype(self._type) for each in self._raisings[0])
        raising = Raising(eccentricity, most / self._unit)
        # Zeros that are never written take no memory.
        terms, loose = np.zeros((11, self._cycle), self._type), []
        for rows in in_blocks(self._cycle, _VALUES_AT_ONCE):
            load = (self._wrench[:, rows] / self._unit).astype(self._type)
            moment, play = (each[..., 0] for each in raising.moments(load))
            terms[:2, rows], terms[2:5, rows] = load[1:3, :, 0], moment
            np.add(np.abs(moment), play, out=terms[5:8, rows])
            some = np.flatnonzero(play.any(axis=0))
            loose.append((rows.start + some, play[:, some]))
        apart, play = (np.concatenate(each, axis=-1) for each in zip(*loose, strict=True))
        if len(apart) > self._cycle // 16 or (len(apart) and not self.is_boxed):
            terms[8:, apart] = play
            return [(terms, self._share)]
        share = self._share.copy()
        share[apart] = 0
        return [(terms[:8], share), (np.vstack([terms[:8, apart], play]), self._share[apart])]

    @cached_property
    def _real(self) -> list[Any]:
        """The terms of the samples that really occur, as drawn and off centre."""
        wrench = self._wrench[:, self._stand_ins :]
        moment, play = (each[:, self._stand_ins :] for each in self._raised)
        both = _terms(wrench, wrench[3:]), _terms(wrench, moment, play)
        return [(terms / self._unit).astype(self._type) for terms in both]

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

        return c.once(("cycle", off_centre), work, *inputs)

    def _in_cycle(self, c: Calculation, rule: Any, off_centre: bool, drives: bool) -> Floats:
        x, y = _corners(c)
        if drives:
            (x, has_x), (y, has_y) = map(_places, (c.layouts.blocks_per_rail, c.layouts.rails))
            counted = (has_x.T[:, :, None] & has_y.T[:, None]).reshape(len(c), 1, -1)
            friction = (counted * c.guides.friction[:, None, None]).astype(self._type)
            seals = (c.levers.blocks * c.seal_drag_N / self._unit).astype(self._type)[:, None]
            axial, direction, time_share = self._drive(c)
        power, (peak, most, square) = np.zeros((len(c), len(x) * len(y))), np.zeros((3, len(c)))
        is_roller = c.guides.is_roller
        for terms, share in self._off_centre if off_centre else self._drawn:
            forms = _forms(c, len(terms), x, y, static=False).astype(self._type)
            for some, rows in _pieces(len(c), len(share)):
                load = _equivalent(*_sides(forms[some], terms[:, rows], len(x), len(y)), rule[some])
                load = load.reshape(len(load), power.shape[1], -1)
                real = load[..., max(self._stand_ins - rows.start, 0) :]
                peak[some] = np.maximum(peak[some], real.max(axis=(1, 2), initial=0.0))
                if drives:
                    thrust = (friction[some] @ load)[:, 0]
                    thrust += seals[some]
                    thrust *= direction[rows]
                    thrust -= axial[rows]
                    thrust *= thrust
                    most[some] = np.maximum(most[some], thrust.max(axis=1))
                    square[some] += thrust @ time_share[rows]
                if self._stand_ins:  # the others have no share
                    rows = slice(rows.start, max(min(rows.stop, self._stand_ins), rows.start))
                    load = load[..., : rows.stop - rows.start]
                cube = load * load
                cube *= load
                if (rollers := is_roller[some]).all():
                    cube *= np.cbrt(load, out=load)
                elif rollers.any():
                    cube[rollers] *= np.cbrt(load[rollers])
                power[some] += cube @ share[rows]
        mean = power.max(axis=1) ** (1 / c.guides.exponent)
        return self._to_N * np.stack([mean, peak, np.sqrt(most), np.sqrt(square)])

    def _drive(self, c: Calculation) -> Any:
        """Fx, the direction and the share of the time, by [sample]."""
        if "_driven" not in vars(self):
            duty = c.duty
            each = self._wrench[0, : self._cycle] / self._unit, duty.direction, duty.time_share
            self._driven = [column[:, 0].astype(self._type) for column in each]
        return self._driven

    def static_peak(self, c: Calculation, *, off_centre: bool) -> Floats:
        work = partial(self._static_peak, off_centre and self._is_raised)
        factors = c.guides.static_lift_factor, c.guides.static_lateral_factor
        return c.once(("static", off_centre), work, *factors)

    def _static_peak(self, off_centre: bool, c: Calculation, _: object) -> Floats:
        x, y = _corners(c)

        def of_terms(forms: Any, terms: Any) -> Any:
            radial, lateral = _sides(forms, terms, len(x), len(y))
            return np.add(radial, lateral, out=radial)

        if not self.is_boxed:
            terms, peak = self._real[off_centre], np.zeros(len(c))
            forms = _forms(c, len(terms), x, y, static=True).astype(self._type)
            for some, rows in _pieces(len(c), terms.shape[1]):
                load = of_terms(forms[some], terms[:, rows])
                peak[some] = np.maximum(peak[some], load.max(axis=(1, 2, 3)))
            return peak * self._to_N
        forms = _forms(c, 8, x, y, static=True)

        def figure(load: Floats) -> Floats:
            return of_terms(forms, _terms(load, load[3:])).max(axis=(1, 2)).T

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


def _terms(wrench: Floats, moment: Floats, play: Floats | None = None) -> Floats:
    if play is None or not play.any():
        return np.concatenate([wrench[1:3], moment, np.abs(moment)])[..., 0]
    return np.concatenate([wrench[1:3], moment, np.abs(moment) + play, play])[..., 0]


def _forms(c: Calculation, terms: int, x: Floats, y: Floats, *, static: bool) -> Any:
    """[design, form, term]: pressing at each x and y and pushing at each x, then the same the
    other way. Where that only turns the signs, it is left out."""
    unit = _UNIT_TERMS[:, :terms]
    force = np.concatenate([0 * unit[:1], unit[:2]])
    on_blocks = loads.block_loads(
        force, unit[2:5], c.levers, x[:, None, None], y[None, :, None], unit[8:]
    )._replace(moment_Nmm=unit[5:8])
    pressed, lifted, sideways, more = loads.ways(on_blocks, c.levers, c.guides, static=static)
    each = (pressed, more + sideways, lifted, more - sideways)
    forms = np.concatenate([form.reshape(-1, *form.shape[-2:]) for form in each])
    if np.array_equal(forms[: len(forms) // 2], -forms[len(forms) // 2 :]):
        forms = forms[: len(forms) // 2]
    # On two rails of spaced blocks no moment acts inside a block, so the sizes are not needed.
    needed = terms if forms[:, 5:].any() else 5
    return np.ascontiguousarray(forms[:, :needed].transpose(2, 0, 1))


def _pieces(designs: int, samples: int) -> Iterator[tuple[slice, slice]]:
    for some in in_blocks(designs, max(_VALUES_AT_ONCE // max(samples, 1), 1)):
        yield from ((some, rows) for rows in in_blocks(samples, _VALUES_AT_ONCE))


def _corners(c: Calculation) -> list[Floats]:
    """Along and across. Where no lever acts, both ends bear the same."""
    return [np.array([-1.0, 1.0])[: 1 + v.any(), None] for v in (c.levers.along, c.levers.across)]


def _places(counts: Ints) -> tuple[Floats, Any]:
    """[block, design]: each one's place, and whether the design has it. If not, it is the last."""
    numbers = np.arange(counts.max())[:, None]
    return np.stack(
        [np.minimum(place(n, counts), 1) for n in range(len(numbers))]
    ), numbers < counts


def _sides(forms: Any, terms: Any, along: int, across: int) -> tuple[Any, Any]:
    """R by [design, x, y, sample] and S by [design, x, 1, sample]."""
    terms = terms[: forms.shape[2]]
    designs, half, samples = len(forms), along * (across + 1), terms.shape[1]
    ways = (forms.reshape(-1, len(terms)) @ terms).reshape(designs, forms.shape[1], samples)
    if forms.shape[1] == half:
        ways = np.abs(ways, out=ways)
    else:
        ways = np.maximum(ways[:, :half], ways[:, half:])
    return ways[:, :-along].reshape(designs, along, across, samples), ways[:, -along:, None]


def _equivalent(radial: Any, lateral: Any, rule: Any) -> Any:
    minor_share, preload = rule.T[..., None, None, None]
    if (minor_share == 1).all():
        load = np.add(radial, lateral, out=radial)
    else:
        load = loads.combined(radial, lateral, minor_share)
    if (preloaded := rule[:, 1] > 0).all():
        return loads.with_preload(load, preload)
    if preloaded.any():
        load[preloaded] = loads.with_preload(load[preloaded], preload[preloaded])
    return load
