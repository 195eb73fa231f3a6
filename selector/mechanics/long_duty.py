"""The blocks' loads under a long duty of one case, such as a trace, by matrix products.

What presses, lifts or pushes a block is linear in the wrench and the sizes of its moments. The
coefficients come from `loads`, so that the formulas stand only there.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from copy import copy
from functools import cached_property
from typing import Any

import numpy as np

from selector.mechanics import loads
from selector.mechanics.guides import Guides
from selector.mechanics.outermost import Outermost
from selector.mechanics.pattern import Layouts, Levers, place
from selector.model.columns import Floats, Ints

LONG = 1000  # samples
# Samples × designs, to stay in the processor's cache. With a power of two, rows would clash in it.
_VALUES_AT_ONCE = 16_000
# From this many samples on, peaks are sought among the outermost, and single precision is used.
VERY_LONG = 100_000
_SINGLE_ROUNDING = 3e-6  # added to the loads, to keep them on the safe side
# Fy, Fz, the three moments, their sizes, and the parts of those that have no sign.
_UNIT_TERMS = np.eye(11)[..., None]


class LongDuty:
    """Its arrays are a duty's own, without the axis of cases."""

    def __init__(
        self, wrench: Floats, moment: Floats, play: Floats, share: Floats, stand_ins: int
    ) -> None:
        self._wrench, self._moment, self._play = wrench, moment, play
        self._cycle, self._stand_ins = len(share), stand_ins
        self._is_very_long = len(share) >= VERY_LONG
        self._outermost: dict[bool, Outermost] = {}
        # The samples with a moment that has no sign. A very long duty may have just a few.
        self._loose = np.flatnonzero(play.any(axis=0))
        self._is_apart = self._is_very_long and len(self._loose) < len(share) // 16
        is_single = stand_ins or self._is_very_long
        self._type = np.float32 if is_single else np.float64
        self._share: Any = share.astype(self._type)
        # Loads are worked in this unit, so that no cube overflows.
        self._unit = max(float(wrench.max()), -float(wrench.min()), 1.0)
        self._to_N = self._unit * (1 + _SINGLE_ROUNDING * self._is_very_long)

    def _terms(self, moment: Floats, *, play: bool, rows: Ints | slice = slice(None)) -> Any:
        force, moment = self._wrench[1:3, rows], moment[:, rows]
        terms = np.empty((11 if play else 8, moment.shape[1]), self._type)
        for target, values in ((terms[:2], force), (terms[2:5], moment)):
            np.divide(values, self._unit, out=target, casting="same_kind")
        np.abs(terms[2:5], out=terms[5:8])
        if play:
            np.divide(self._play[:, rows], self._unit, out=terms[8:], casting="same_kind")
            terms[5:8] += terms[8:]
        return terms

    @cached_property
    def _drawn(self) -> Any:
        return self._terms(self._wrench[3:], play=False)

    @cached_property
    def _off_centre(self) -> Any:
        return self._terms(self._moment, play=len(self._loose) > 0 and not self._is_apart)

    def centred(self) -> LongDuty:
        """The same, where no moment is raised."""
        twin = copy(self)
        twin._drawn = twin._off_centre = self._drawn
        twin._loose = self._loose[:0]
        twin._outermost = (
            dict.fromkeys((False, True), self._outermost[False]) if False in self._outermost else {}
        )
        return twin

    def worst_block(
        self, levers: Levers, guides: Guides, load_factor: Floats, *, off_centre: bool
    ) -> tuple[Floats, Floats, Floats]:
        """Its mean load, its peak in the cycle and its static peak, by [design]."""
        terms = self._off_centre if off_centre else self._drawn
        x, y = (np.array([-1.0, 1.0])[: 1 + v.any(), None] for v in (levers.along, levers.across))
        static = self._forms(terms, levers, guides, x, y, True)
        rule = self._rule(guides, load_factor)
        is_roller = guides.is_roller
        power, peak = np.zeros((len(rule), len(x), len(y))), np.zeros(len(rule))
        parts, static_peak = [(terms, self._share)], np.zeros(len(rule))
        if off_centre and self._is_apart and len(self._loose):
            loose = self._terms(self._moment, play=True, rows=self._loose)
            in_cycle, share = self._loose[self._loose < self._cycle], self._share.copy()
            parts = [(terms, share), (loose, share[in_cycle])]
            share[in_cycle] = 0
            forms = self._forms(loose, levers, guides, x, y, True)
            static_peak = _static_peak(forms, loose, len(x), len(y))
        for part, share in parts:
            moving = self._forms(part, levers, guides, x, y, False)
            for some, rows in _pieces(len(rule), len(share)):
                load = _equivalent(*_sides(moving[some], part[:, rows], len(x), len(y)), rule[some])
                real = load[..., max(self._stand_ins - rows.start, 0) :]
                peak[some] = np.maximum(peak[some], real.max(axis=(1, 2, 3), initial=0.0))
                cube = load * load
                cube *= load
                if (rollers := is_roller[some]).all():
                    cube *= np.cbrt(load, out=load)
                elif rollers.any():
                    cube[rollers] *= np.cbrt(load[rollers])
                power[some] += cube @ share[rows]

        def of_signed(signed: Any) -> Floats:
            return _static_peak(static, np.vstack([signed, np.abs(signed[2:])]), len(x), len(y))

        real = terms[:, self._stand_ins :]
        if self._is_very_long and len(terms) < len(_UNIT_TERMS):
            real = terms[:, self._leading(of_signed, off_centre, self._wrench.shape[1])]
        mean = power.max(axis=(1, 2)) ** (1 / guides.exponent)
        static_peak = np.maximum(static_peak, _static_peak(static, real, len(x), len(y)))
        return mean * self._to_N, peak * self._to_N, static_peak * self._to_N

    def deciding(
        self, largest: Callable[[Floats], Floats], samples: slice, *, off_centre: bool = False
    ) -> Ints | slice:
        """Those of the samples that could hold the peaks that `largest` finds in [6, sample, 1].

        Each must be of a load that is convex, in proportion to the wrench, and free of Fx. Off
        centre, it is given the wrench with its moments raised.
        """
        if not (self._is_apart if off_centre else self._is_very_long):
            return samples

        def of_signed(signed: Any) -> Floats:
            wrench = np.vstack([0 * signed[:1], signed]).astype(float)
            return largest(self._unit * wrench[..., None])

        stop = samples.stop or self._wrench.shape[1]
        rows = self._leading(of_signed, off_centre, stop)
        return np.append(rows, self._loose[self._loose < stop]) if off_centre else rows

    def _leading(self, largest: Callable[[Any], Floats], off_centre: bool, stop: int) -> Ints:
        """Some of the cycle's samples, and all the peaks' up to `stop`."""
        if off_centre not in self._outermost:
            terms = self._off_centre if off_centre else self._drawn
            self._outermost[off_centre] = Outermost(terms[:5, : self._cycle])
        return np.append(self._outermost[off_centre].rows(largest), np.arange(self._cycle, stop))

    def borne_N(
        self, layouts: Layouts, levers: Levers, guides: Guides, load_factor: Floats
    ) -> Iterator[tuple[slice, slice, Floats]]:
        """Some designs, some samples of the cycle, and all the blocks' loads, [design, sample]."""
        (x, has_x), (y, has_y) = map(_places, (layouts.blocks_per_rail, layouts.rails))
        forms = self._forms(self._drawn, levers, guides, x, y, False)
        rule = self._rule(guides, load_factor)
        counted = (has_x.T[:, :, None] & has_y.T[:, None]).reshape(len(rule), 1, -1)
        weights = (counted * self._to_N).astype(self._type)
        for some, rows in _pieces(len(rule), self._cycle):
            load = _equivalent(
                *_sides(forms[some], self._drawn[:, rows], len(x), len(y)), rule[some]
            )
            yield some, rows, (weights[some] @ load.reshape(len(load), len(x) * len(y), -1))[:, 0]

    def sizes(self, rows: slice) -> tuple[Any, Any, float]:
        """Of Fx, and of [Fy Fz Mx My Mz, sample], in a unit that covers their rounding."""
        return self._axial[rows], np.abs(self._drawn[:5, rows]), self._to_N

    @cached_property
    def _axial(self) -> Any:
        return np.abs(self._wrench[0] / self._unit).astype(self._type)

    def _forms(
        self, terms: Any, levers: Levers, guides: Guides, x: Floats, y: Floats, static: bool
    ) -> Any:
        """[design, form, term]: pressing at each x and y and pushing at each x, then the same the
        other way. Where that only turns the signs, it is left out."""
        unit = _UNIT_TERMS[:, : len(terms)]
        force = np.concatenate([0 * unit[:1], unit[:2]])
        on_blocks = loads.block_loads(
            force, unit[2:5], levers, x[:, None, None], y[None, :, None], unit[8:]
        )._replace(moment_Nmm=unit[5:8])
        pressed, lifted, sideways, more = loads.ways(on_blocks, levers, guides, static=static)
        each = (pressed, more + sideways, lifted, more - sideways)
        forms = np.concatenate([form.reshape(-1, *form.shape[-2:]) for form in each])
        if np.array_equal(forms[: len(forms) // 2], -forms[len(forms) // 2 :]):
            forms = forms[: len(forms) // 2]
        # On two rails of spaced blocks no moment acts inside a block, so the sizes are not needed.
        needed = len(terms) if forms[:, 5:].any() else 5
        return np.ascontiguousarray(forms[:, :needed].transpose(2, 0, 1), self._type)

    def _rule(self, guides: Guides, load_factor: Floats) -> Any:
        """[design, the minor share and the preload]. The load factor never multiplies a preload."""
        preload = np.where(guides.preload_N > 0, guides.preload_N / load_factor / self._unit, 0.0)
        return np.column_stack([guides.minor_share, preload]).astype(self._type)


def _pieces(designs: int, samples: int) -> Iterator[tuple[slice, slice]]:
    at_once = max(_VALUES_AT_ONCE // max(samples, 1), 1)
    for first in range(0, designs, at_once):
        for row in range(0, samples, _VALUES_AT_ONCE):
            yield slice(first, first + at_once), slice(row, min(row + _VALUES_AT_ONCE, samples))


def _static_peak(forms: Any, terms: Any, along: int, across: int) -> Floats:
    peak = np.zeros(len(forms))
    for some, rows in _pieces(len(forms), terms.shape[1]):
        radial, lateral = _sides(forms[some], terms[:, rows], along, across)
        radial += lateral
        peak[some] = np.maximum(peak[some], radial.max(axis=(1, 2, 3)))
    return peak


def _places(counts: Ints) -> tuple[Floats, Any]:
    """[block, design]: each one's place, and whether the design has it."""
    numbers = range(int(counts.max()))
    return np.stack([place(n, counts) for n in numbers]), np.stack([n < counts for n in numbers])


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
