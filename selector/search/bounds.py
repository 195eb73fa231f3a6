"""Which options cannot pass a case, and how well the others can rank at best.

A bound only decides what to skip, so one that ignores a rule stays safe. Each sets figures of the
case against figures of the option, in single precision, and of an option's figures less is always
better. So the least of each figure over a bundle of like options bounds the whole bundle.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from selector.mechanics import floors, loads
from selector.mechanics.calculation import Calculation
from selector.model.columns import Flags, Floats, Ints, in_blocks
from selector.search import objections, ranking
from selector.search.bound_figures import (
    FINE,
    HUGE,
    Figures,
    case_figures,
    one_sided,
    option_figures,
    thresholds,
)
from selector.search.candidates import Options
from selector.search.problem import Problem

RULED_OUT = np.float32(np.inf)
_LARGEST = np.finfo(np.float32).max
_BUNDLE = 32  # options
_USUAL_RAIL_MM = 1000
_VALUES_AT_ONCE = 24_000  # to stay in the processor's cache

_Dot = Callable[[Floats, Floats], Floats]


class Bounds:
    """`members` is [bundle, place], with the rows of `options`, or -1 in a spare place."""

    def __init__(self, problem: Problem, options: Options, by: str) -> None:
        self._by, self._sound = by, problem.wants_sound
        self._has_length = problem.axis.layout.rail_length_mm is not None
        each_case, each_option = one_sided(problem, options)
        limited, may_serve = [], np.ones(len(options.guide), bool)
        for demand, most in thresholds(problem, each_case, each_option):
            most = most + FINE * np.abs(np.clip(most, -HUGE, HUGE))
            may_serve &= most >= np.min(demand)
            limited.append((demand, most))
        may_serve[0] |= not may_serve.any()  # the arrays need a row; its thresholds rule it out
        rows = np.flatnonzero(may_serve)
        _, each_option = one_sided(problem, options.take(rows))
        with np.errstate(all="ignore"):
            of_case = case_figures(problem, each_case, by)
            of_option = option_figures(problem, options.guide[rows], each_option, by)
        self._thresholds: list[str] = []
        for demand, most in limited:
            if np.max(demand) > np.min(most[rows], initial=np.inf):
                self._thresholds.append(name := f"threshold {len(self._thresholds)}")
                of_case[name], of_option[name] = demand, -most[rows]
        near = each_option.guides.cross_section_mm2
        if by in ("cost", "mass"):
            near = of_option["key"][0] + _USUAL_RAIL_MM * of_option["key per mm"]
        places, self._first_shaft = _bundled(each_option, near)
        self.members = np.where(places < 0, -1, rows[places])
        places = np.where(places < 0, places[:, :1], places)
        self._cases = {n: _single(f, problem.case_count).T.copy() for n, f in of_case.items()}
        self._members = {
            name: _single(figure, len(rows))[:, places].transpose(1, 0, 2).copy()
            for name, figure in of_option.items()
        }

    def of_bundles(self) -> Floats:
        """[case, bundle]: the best that any member can rank, or RULED_OUT."""
        cases = len(self._cases["travel"])
        keys: Any = np.empty((cases, len(self.members)), np.float32)
        for some in (slice(self._first_shaft), slice(self._first_shaft, None)):
            best = {n: np.fmin.reduce(f[some], axis=2).T.copy() for n, f in self._members.items()}
            size = _VALUES_AT_ONCE // max(len(self.members[some]), 1) + 1
            for rows in in_blocks(cases, size):
                case = {name: figure[rows] for name, figure in self._cases.items()}
                keys[rows, some] = self._keys(case, best, np.matmul, thorough=False)
        return keys

    def of_members(self, case: Ints, bundle: Ints) -> Floats:
        """[pair, place]: the same for each member of the bundle beside each case."""
        keys: Any = np.empty((len(case), _BUNDLE), np.float32)
        # Pairs with a shaft or a short stroke go apart, as only they need those bounds.
        short = (
            self._cases["stroke"][case, 0] < self._members["short below"].max(axis=(1, 2))[bundle]
        )
        size, sort = _VALUES_AT_ONCE // _BUNDLE, 2 * (bundle >= self._first_shaft) + short
        for pairs in (np.flatnonzero(sort == each) for each in range(4)):
            for rows in (pairs[block] for block in in_blocks(len(pairs), size)):
                cases, members = (
                    _Taken(self._cases, case[rows]),
                    _Taken(self._members, bundle[rows]),
                )
                keys[rows] = self._keys(cases, members, _each_product, thorough=True)
        keys[(self.members < 0)[bundle]] = RULED_OUT
        return keys

    def _keys(self, case: Figures, option: Figures, dot: _Dot, *, thorough: bool) -> Floats:
        """The loads that seldom decide are left to a `thorough` look."""

        def used(load: str, rating: str) -> Floats:
            """The block's load over its rating."""
            radial = dot(case[f"{load} radial"], option[f"{rating} radial"])
            lateral = dot(case[f"{load} lateral"], option[f"{rating} lateral"])
            if rating == "static":
                return np.add(radial, lateral, out=radial)
            return loads.combined(radial, lateral, option["minor share"])

        with np.errstate(all="ignore"):
            allowed = -dot(case["allowed for life"], option["element"])
            out = used("mean", "dynamic") > allowed
            out |= dot(case["lengths"], option["lengths"]) > 0
            if self._has_length:
                out |= dot(case["given lengths"], option["given lengths"]) > 0
            more_span: Any = np.float32(0)
            if "spanned radial" in self._cases:
                more_span = _more_span(case, option, dot, allowed)
            for name in self._thresholds:
                out |= -case[name] < option[name]
            if option["per shaft"].any():
                out |= _sags(case, option, more_span)
            if thorough or case["static decides"].any():
                out |= used("peak", "static") > case["allowed at rest"]
            if self._sound and thorough:
                out |= used("pushed", "static") > case["allowed at rest"]
                if "hanging radial" in self._cases:
                    out |= used("hanging", "static") > case["allowed overhead"]
                if (short := case["stroke"] < option["short below"]).any():
                    doubled = objections.SHORT_STROKE_FACTOR * used("drawn", "dynamic")
                    out |= short & (doubled > allowed)
            if "moved" in self._cases:
                moved = dot(case["moved"], option["moved"])
                if "close moved" in self._members:
                    in_contact = dot(case["moved"], option["close moved"])
                    may_be_close = case["least span"] < -option["minus close below"]
                    either = np.where(may_be_close, np.minimum(moved, in_contact), moved)
                    moved = np.where(case["most span"] < option["close below"], in_contact, either)
                out |= moved > case["most moved"]
            if self._by == "stiffness":
                key = np.fmax(moved * case["per room"], 0)
                key += dot(case["key"], option["key"])
            elif self._by == "life":
                spent = used("drawn", "dynamic")
                if "close radial" in self._members:
                    close = case["most span"] < option["close below"]
                    spent = np.where(close, np.maximum(spent, used("drawn", "close")), spent)
                spent = np.maximum(spent, 0) * case["load over rating"]
                key = np.fmax(spent ** option["exponent"] * case["per life"], 0)
            else:
                key = dot(case["key"], option["key"])
                if "spanned radial" in self._cases:
                    key += more_span * option["key per mm"]
            # Many times as quick as choosing between the two.
            return np.add(key, out * _LARGEST * _LARGEST, out=key)


class _Taken(dict[str, Any]):
    """Some rows of each figure, gathered when it is first read."""

    def __init__(self, figures: Figures, rows: Ints) -> None:
        self._figures, self._rows = figures, rows

    def __missing__(self, name: str) -> Any:
        taken = self._figures[name].take(self._rows, 0)
        self[name] = taken[:, 0] if taken.shape[1:] == (1, _BUNDLE) else taken
        return self[name]


def _each_product(case_terms: Floats, member_terms: Floats) -> Floats:
    return (case_terms[:, None] @ member_terms)[:, 0]


def _bundled(c: Calculation, near: Floats) -> tuple[Ints, int]:
    """[bundle, place] of neighbours in `near` that are built alike, and the first with shafts."""
    guides, layouts = c.guides, c.layouts
    build = (guides.on_shaft, guides.is_table, guides.is_open, guides.is_roller, guides.jointable)
    lane = sum(flag << bit for bit, flag in enumerate(reversed(build)))
    lane = (lane * 10 + layouts.rails) * 10 + layouts.blocks_per_rail
    diameter = np.where(guides.on_shaft, guides.size, 0.0)
    order = np.lexsort([guides.C0_N, near, diameter, lane])
    place = ranking.place_in_case(lane[order]) % _BUNDLE
    bundle = np.cumsum(place == 0) - 1
    members = np.full((np.count_nonzero(place == 0), _BUNDLE), -1)
    members[bundle, place] = order
    return members, int(np.count_nonzero(~guides.on_shaft[members[:, 0]]))


def _more_span(case: Figures, option: Figures, dot: _Dot, allowed: Floats) -> Floats:
    """How far above the least of its range a free block span must be, for the life."""
    at_widest, spanned = (
        [dot(case[f"{load} {side}"], option[f"dynamic {side}"]) for side in ("radial", "lateral")]
        for load in ("mean", "spanned")
    )
    share, needed = option["minor share"], option["clear span"]
    for major, minor in ((0, 1), (1, 0)):
        slope = np.maximum(spanned[major] + share * spanned[minor], 0)
        spare = allowed - (at_widest[major] + share * at_widest[minor])
        needed = np.fmax(needed, case["most span"] * slope / (np.maximum(spare, 0) + slope))
    return np.maximum((1 - FINE) * needed - case["least span"], 0) * option["has gaps"]


def _sags(case: Figures, option: Figures, more_span: Floats) -> Flags:
    least_span = case["least span"] * option["has gaps"] + option["own span"] + more_span
    most_span = case["most span"] * option["has gaps"] - option["minus own span"]
    sag, length = floors.sag(
        case["travel"] + option["block length"],
        case["given length"],
        option["block length"],
        (least_span, most_span),
        force=case["shaft force"] * option["per shaft"],
        weight=case["shaft gravity"] * option["shaft weight"],
        moment=case["shaft moment"] * option["per shaft"],
    )
    out = sag > case["most sag"] + case["most sag per length"] * length
    if case["any span moment"].any():
        least = floors.sag_per_length(case["travel"], option["block length"], most_span)
        least *= case["any span moment"] * option["per couple"]
        out |= least > case["most sag per length"]
    return out


def _single(figure: Any, count: int) -> Any:
    """[term, row] in single precision, from one figure or a list of terms."""
    terms = figure if isinstance(figure, list) else [figure]
    table = np.empty((len(terms), count), np.float32)
    for row, term in zip(table, terms, strict=True):
        row[:] = np.clip(term, -HUGE, HUGE)
    return table
