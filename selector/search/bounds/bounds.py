"""Which options cannot pass a case, and how well the others can rank at best.

A bound only decides what to skip, so one that ignores a rule stays safe. Each sets figures of the
case against figures of the option, or of a whole bundle of options, in single precision.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from operator import itemgetter
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from selector.model.columns import Flags, Floats, Ints, in_chunks
from selector.search.bounds import deflection_floors
from selector.search.bounds.bundles import PLACES, Bundles
from selector.search.bounds.figures import (
    FINE,
    HUGE,
    CaseFigures,
    OptionFigures,
    as_table,
    case_figures,
    each_case,
    limit_thresholds,
    objection_thresholds,
)
from selector.search.problem import Problem

RULED_OUT = np.float32(np.inf)
_LARGEST = np.finfo(np.float32).max
_VALUES_AT_ONCE = 24_000  # to stay in the processor's cache
_Figures = TypeVar("_Figures", CaseFigures, OptionFigures)


class Queues(NamedTuple):
    """Keys by [case, turn], rounded down to leave their last bits for the bundle's number.

    One plain sort then orders both. A case's last turn is always RULED_OUT.
    """

    packed: Any
    mask: int

    @property
    def last_turn(self) -> int:
        return self.packed.shape[1] - 1

    def at(self, case: Ints | slice, turn: Ints | slice) -> tuple[Floats, Ints]:
        """The key and the bundle."""
        packed = self.packed[case, turn]
        return (packed & ~self.mask).view(np.float32), (packed & self.mask).astype(np.intp)


class Bounds:
    """Of some cases, over the bundles that might serve any of them."""

    def __init__(self, problem: Problem, bundles: Bundles) -> None:
        self._by, self._bundles = bundles.by, bundles
        self._has_length = problem.axis.layout.rail_length_mm is not None
        cases = each_case(problem, bundles.options)
        with np.errstate(all="ignore"):
            figures = case_figures(problem, cases, bundles.by)
        rules = limit_thresholds(problem) + objection_thresholds() * problem.wants_sound
        demands = as_table([rule.demand(cases) for rule in rules], len(cases))
        may_serve = demands.min(axis=1, keepdims=True) <= bundles.best.most_allowed[: len(rules)]
        self._serving = np.flatnonzero(may_serve.all(axis=0))
        # Only the thresholds that can rule out a member of those bundles are kept.
        allowed = bundles.figures.most_allowed[:, : len(rules)]
        kept = np.flatnonzero(
            demands.max(axis=1) > allowed[self._serving].min((0, 2), initial=HUGE)
        )
        self._members = bundles.figures._replace(most_allowed=allowed[:, kept])
        self._best = bundles.best._replace(most_allowed=bundles.best.most_allowed[kept])
        figures = figures._replace(demands=list(demands[kept]))
        self._cases = _mapped(figures, lambda each: as_table(each, len(cases)).T.copy())

    def of_bundles(self) -> Queues:
        """Each case's bundles, in the order of the best that any member can rank."""
        cases, serving = len(self._cases.travel_mm), self._serving
        bundles, rails = len(serving), np.count_nonzero(~self._bundles.on_shaft[serving])
        kinds = [
            (some, _mapped(self._best, partial(np.take, indices=serving[some], axis=1)))
            for some in (slice(rails), slice(rails, bundles))
        ]
        keys: Any = np.empty((cases, bundles + 1), np.float32)
        queues = Queues(keys.view(np.int32), 2 ** len(self._bundles.members).bit_length() - 1)
        numbers = np.append(serving, 0).astype(np.int32)
        for rows in in_chunks(cases, 2 * _VALUES_AT_ONCE // (bundles + 1) + 1):
            case = _mapped(self._cases, itemgetter(rows))
            keys[rows, -1] = RULED_OUT
            for some, best in kinds:
                keys[rows, some] = self._keys(case, best, thorough=False)
            packed = queues.packed[rows]
            packed &= ~queues.mask
            packed |= numbers
            packed.sort(axis=1)
        return queues

    def of_members(self, case: Ints, bundle: Ints) -> Floats:
        """[pair, place]: the best that each member of a bundle can rank, for the case beside it."""
        # Cases that open one bundle share a tile, which is then one product of matrices.
        count = np.bincount(bundle, minlength=len(self._bundles.members))
        sharing = len(case) / (np.count_nonzero(count) or 1)
        depth = int(np.clip(np.sqrt(8 * sharing) - 2, 1, 64))  # deeper ones waste more places
        tiles = -(-count // depth)
        order = np.argsort(bundle.astype(np.min_scalar_type(len(count))), kind="stable")
        slot = np.empty_like(bundle)
        slot[order] = np.arange(len(case)) + np.repeat(_starts(tiles * depth - count), count)
        of_tile = np.repeat(np.arange(len(tiles)), tiles)
        in_tile = np.zeros((len(of_tile), depth), np.intp)
        in_tile.ravel()[slot] = case
        keys: Any = np.empty((*in_tile.shape, PLACES), np.float32)
        for rows in in_chunks(len(of_tile), _VALUES_AT_ONCE // (depth * PLACES)):
            cases = _taken(self._cases, in_tile[rows])
            keys[rows] = self._keys(cases, _taken(self._members, of_tile[rows]), thorough=True)
        return keys.reshape(-1, PLACES).take(slot, 0)

    def _keys(self, case: CaseFigures, option: OptionFigures, *, thorough: bool) -> Floats:
        """[..., case, option]: the least key that a design can have, or RULED_OUT.

        What seldom decides is left to a `thorough` look.
        """
        cases, members = self._cases, self._members  # to see what they have without gathering it

        def excess(load: Floats, close: bool = False) -> Floats:
            """The block's load over its rating, less what the case allows."""
            radial = load @ (option.close_radial if close else option.radial)
            sideways = load @ (option.close_sideways if close else option.sideways)
            return np.maximum(radial, sideways, out=radial)

        with np.errstate(all="ignore"):
            out = excess(case.mean) > 0
            out |= case.lengths @ option.lengths > 0
            if self._has_length:
                out |= case.given_lengths @ option.given_lengths > 0
            is_free = cases.mean_by_span is not None
            more_span: Any = _more_span(case, option) if is_free else np.float32(0)
            for n in range(cases.demands.shape[-1]):
                out |= case.demands[..., n, None] > option.most_allowed[..., n, None, :]
            if option.per_shaft.any():
                out |= _sags(case, option, more_span)
            if thorough or case.is_static_likely.any():
                out |= case.peak @ option.static > 0
            if thorough:
                out |= option.is_spare > 0
            if thorough and cases.peak_overhead is not None:
                out |= case.peak_overhead @ option.static > 0
            if thorough and cases.mean_of_short_stroke is not None:
                is_short = case.short_stroke_mm < option.short_below_mm
                out |= is_short & (excess(case.mean_of_short_stroke) > 0)
            if cases.moved is not None:
                moved = case.moved @ option.moved
                if members.close_moved is not None:
                    in_contact = case.moved @ option.close_moved
                    may_be_close = case.least_span_mm < option.most_close_span_mm
                    moved = np.where(may_be_close, np.minimum(moved, in_contact), moved)
                    moved = np.where(_is_close(case, option), in_contact, moved)
                out |= moved > case.allowed_um
            if self._by == "life":
                load = excess(case.mean_as_drawn)
                if members.close_radial is not None:
                    in_contact = np.maximum(load, excess(case.mean_as_drawn, close=True))
                    load = np.where(_is_close(case, option), in_contact, load)
                per_life = case.per_life @ option.element
                key = np.fmax(np.maximum(load, 0) ** option.exponent * per_life, 0)
            else:
                key = case.key @ option.key
                if self._by == "stiffness":
                    key += np.fmax(moved * case.per_room, 0)
                elif is_free:
                    key += more_span * option.key_per_mm
            # Many times as quick as choosing between the two.
            return np.add(key, out * _LARGEST * _LARGEST, out=key)


def _mapped(figures: _Figures, change: Callable[[Any], Any]) -> _Figures:
    return type(figures)(*(None if each is None else change(each) for each in figures))


class _Taken:
    def __init__(self, figures: object, rows: Ints) -> None:
        self._figures, self._rows = figures, rows

    def __getattr__(self, name: str) -> Any:
        setattr(self, name, getattr(self._figures, name).take(self._rows, 0))
        return getattr(self, name)


def _taken(figures: _Figures, rows: Ints) -> _Figures:
    """Some rows of each figure, which is gathered only when it is first read."""
    return cast(_Figures, _Taken(figures, rows))


def _starts(sizes: Ints) -> Ints:
    return np.cumsum(sizes) - sizes


def _is_close(case: CaseFigures, option: OptionFigures) -> Flags:
    """Whether the blocks are sure to be in close contact."""
    return case.most_span_mm < option.least_close_span_mm


def _more_span(case: CaseFigures, option: OptionFigures) -> Floats:
    """How far above the least of its range a free block span must be, for the life."""
    needed = option.clear_span_mm
    for rating in (option.radial, option.sideways):
        slope, spare = np.maximum(case.mean_by_span @ rating, 0), -(case.mean @ rating)
        needed = np.fmax(needed, case.most_span_mm * slope / (np.maximum(spare, 0) + slope))
    return np.maximum((1 - FINE) * needed - case.least_span_mm, 0) * option.has_gaps


def _sags(case: CaseFigures, option: OptionFigures, more_span: Floats) -> Flags:
    """Whether the shafts are sure to sag too far."""
    least_span = case.least_span_mm * option.has_gaps + option.least_own_span_mm + more_span
    most_span = case.most_span_mm * option.has_gaps + option.most_own_span_mm
    sag, length = deflection_floors.sag(
        case.travel_mm + option.least_block_mm,
        case.shaft_length_mm,
        (option.most_block_mm, option.most_close_span_mm),
        (least_span, most_span),
        force=case.shaft_force_N * option.per_shaft,
        weight=case.shaft_gravity * option.shaft_weight,
        moment=case.shaft_moment_Nmm * option.per_shaft,
    )
    out = sag > case.allowed_sag_mm + case.allowed_sag_per_length * length
    if case.free_span_moment_Nmm.any():
        least = deflection_floors.sag_per_length(case.travel_mm, option.least_block_mm, most_span)
        least *= case.free_span_moment_Nmm * option.per_couple
        out |= least > case.allowed_sag_per_length
    return out
