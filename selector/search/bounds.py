"""Which options cannot pass a case, and how well the others can rank at best.

A bound only decides what to skip, so one that ignores a rule stays safe. Each sets figures of the
case against figures of the option, in single precision, and of an option's figures less is always
better. So the least of each figure over a bundle of like options bounds the whole bundle.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from selector.mechanics import factors, floors, handling, loads, pattern, sampling, shaft
from selector.mechanics.calculation import Calculation, ratio
from selector.mechanics.guides import CLOSE_PITCH, STEEL_KG_PER_MM3
from selector.model.axis import Span
from selector.model.columns import Flags, Floats, Ints, Number
from selector.model.rating_basis import LIFE_EXPONENTS
from selector.search import accuracy, limits, objections, ranking
from selector.search.candidates import Options, placed
from selector.search.limits import Threshold
from selector.search.problem import Problem

RULED_OUT = np.float32(np.inf)
_LARGEST = np.finfo(np.float32).max
_BUNDLE = 32  # options
_FINE = 1e-4  # room for single precision
_ROOM = 1.002  # on a load
_HUGE = ranking.UNKNOWN
_TYPICAL_SPAN_MM = 80.0
_NOMINAL_SPAN_MM = 1e6  # stands for a span that the case gives, and keeps blocks out of contact
_VALUES_AT_ONCE = 24_000  # to stay in the processor's cache

_Figures = dict[str, Any]  # [case] or [term, case], and the same for options
_Dot = Callable[[Floats, Floats], Floats]


class Bounds:
    """`members` is [bundle, place], with the rows of `options`, or -1 in a spare place."""

    def __init__(self, problem: Problem, options: Options, by: str) -> None:
        self._by, self._sound = by, problem.wants_sound
        self._has_length = problem.axis.layout.rail_length_mm is not None
        each_case, each_option = _one_sided(problem, options)
        thresholds, may_serve = [], np.ones(len(options.guide), bool)
        for demand, most in _thresholds(problem, each_case, each_option):
            most = most + _FINE * np.abs(np.clip(most, -_HUGE, _HUGE))
            may_serve &= most >= np.min(demand)
            thresholds.append((demand, most))
        may_serve[0] |= not may_serve.any()  # the arrays need a row; its thresholds rule it out
        rows = np.flatnonzero(may_serve)
        _, each_option = _one_sided(problem, options.take(rows))
        with np.errstate(all="ignore"):
            of_case = _case_figures(problem, each_case, by)
            of_option = _option_figures(problem, options.guide[rows], each_option, by)
        self._thresholds: list[str] = []
        for demand, most in thresholds:
            if np.max(demand) > np.min(most[rows], initial=np.inf):
                self._thresholds.append(name := f"threshold {len(self._thresholds)}")
                of_case[name], of_option[name] = demand, -most[rows]
        places, self._first_shaft = _bundled(each_option)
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
            for rows in (slice(start, start + size) for start in range(0, cases, size)):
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
            for rows in (pairs[start : start + size] for start in range(0, len(pairs), size)):
                cases, members = (
                    _Taken(self._cases, case[rows]),
                    _Taken(self._members, bundle[rows]),
                )
                keys[rows] = self._keys(cases, members, _each_product, thorough=True)
        keys[(self.members < 0)[bundle]] = RULED_OUT
        return keys

    def _keys(self, case: _Figures, option: _Figures, dot: _Dot, *, thorough: bool) -> Floats:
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

    def __init__(self, figures: _Figures, rows: Ints) -> None:
        self._figures, self._rows = figures, rows

    def __missing__(self, name: str) -> Any:
        taken = self._figures[name].take(self._rows, 0)
        self[name] = taken[:, 0] if taken.shape[1:] == (1, _BUNDLE) else taken
        return self[name]


def _each_product(case_terms: Floats, member_terms: Floats) -> Floats:
    return (case_terms[:, None] @ member_terms)[:, 0]


def _bundled(c: Calculation) -> tuple[Ints, int]:
    """[bundle, place] of neighbours in size that are alike in build, and the first with shafts."""
    guides, layouts = c.guides, c.layouts
    build = (guides.on_shaft, guides.is_table, guides.is_open, guides.is_roller, guides.jointable)
    lane = sum(flag << bit for bit, flag in enumerate(reversed(build)))
    lane = (lane * 10 + layouts.rails) * 10 + layouts.blocks_per_rail
    diameter = np.where(guides.on_shaft, guides.size, 0.0)
    order = np.lexsort([guides.C0_N, guides.cross_section_mm2, diameter, lane])
    place = ranking.place_in_case(lane[order]) % _BUNDLE
    bundle = np.cumsum(place == 0) - 1
    members = np.full((np.count_nonzero(place == 0), _BUNDLE), -1)
    members[bundle, place] = order
    return members, int(np.count_nonzero(~guides.on_shaft[members[:, 0]]))


def _more_span(case: _Figures, option: _Figures, dot: _Dot, allowed: Floats) -> Floats:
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
    return np.maximum((1 - _FINE) * needed - case["least span"], 0) * option["has gaps"]


def _sags(case: _Figures, option: _Figures, more_span: Floats) -> Flags:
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
        row[:] = np.clip(term, -_HUGE, _HUGE)
    return table


def _one_sided(problem: Problem, options: Options) -> tuple[Calculation, Calculation]:
    """A calculation to read each case's figures from, and one for each option's."""
    cases, layout = np.arange(problem.case_count), problem.axis.layout
    first = np.zeros(len(cases), np.intp)
    each_option = placed(problem, np.zeros(len(options.guide), np.intp), options)
    for name, count in (("block_span", "blocks_per_rail"), ("rail_span", "rails")):
        if getattr(layout, name) is not None:
            nominal = _NOMINAL_SPAN_MM * (getattr(options, count) > 1)
            each_option = each_option.replace(**{f"{name}_mm": nominal})
    each_case = each_option.take(first).replace(case=cases)
    return problem.calculation(each_case), problem.calculation(each_option)


def _ends(span: Number | Span | None) -> tuple[Number, Number]:
    """The least and the most of a span that the case gives; 0 where it gives none."""
    return span if isinstance(span, Span) else (0.0, 0.0) if span is None else (span, span)


def _case_figures(problem: Problem, c: Calculation, by: str) -> _Figures:
    axis, cases, duty = problem.axis, problem.cases, c.duty
    spans = (axis.layout.block_span, axis.layout.rail_span)
    along, across = (_TYPICAL_SPAN_MM if span is None else _ends(span)[1] for span in spans)
    typical = along, across

    def lever_scales(end: int) -> tuple[Number, Number]:
        along, across = (1.0 if s is None else _NOMINAL_SPAN_MM / _ends(s)[end] for s in spans)
        return along, across

    figures: _Figures = {}

    def add(name: str, wrench: Floats, rows: slice, off_centre: bool, mean: bool = False) -> None:
        moment = duty.off_centre_moment if off_centre else wrench[3:]
        figures[f"{name} radial"], figures[f"{name} lateral"] = floors.case_terms(
            wrench[:, rows],
            moment[:, rows],
            duty.off_centre_play[:, rows] if off_centre else None,
            duty.share if mean else None,
            typical,
            lever_scales(1),
        )

    add("mean", duty.wrench, duty.cycle, off_centre=True, mean=True)
    if isinstance(spans[0], Span):
        spanned = floors.of_block_span((figures["mean radial"], figures["mean lateral"]))
        figures["spanned radial"], figures["spanned lateral"] = spanned
    add("peak", duty.wrench, duty.real, off_centre=True)
    if by == "life" or problem.wants_sound:
        add("drawn", duty.wrench, duty.cycle, off_centre=False, mean=True)
    if problem.wants_sound:
        add("pushed", handling.some_directions(cases.handling), slice(None), off_centre=False)
        if c.hangs.any():
            add("hanging", duty.wrench, duty.real, off_centre=False)
    room = _ROOM + max(sampling.quick_error(axis, travelling) for travelling in (False, True))
    derating = room * cases.hardness_factor * cases.temperature_factor
    derating = derating * np.nan_to_num(cases.contact_factor, nan=1.0)
    for_life = derating / cases.load_factor / np.nan_to_num(cases.mean_load_fraction, nan=1.0)
    lives = ratio(cases.reliability_factor, cases.required_km)
    travel, (least_span, most_span) = cases.stroke_mm + cases.overtravel_mm, _ends(spans[0])
    if by == "stiffness" or axis.require.deflection_um is not None:
        point = np.stack([cases.gauge_x, cases.gauge_y, cases.gauge_z])
        figures["moved"] = floors.case_deflection_terms(
            duty.deflecting[:, duty.moving], point, typical, (lever_scales(1), lever_scales(0))
        )
        figures["most moved"], figures["per room"] = room * cases.deflection_limit_um, 1 / room
    if "hanging radial" in figures:
        figures["allowed overhead"] = np.where(
            c.hangs, derating / objections.OVERHEAD_SAFETY, np.inf
        )
    length = (1 - _FINE) * travel
    longest = np.nan_to_num(np.maximum(cases.rail_length_mm, cases.shaft_length_mm), nan=_HUGE)
    # Where a typical guide would reach its static rating before the end of its life.
    lasting = cases.load_factor * np.cbrt(cases.required_km / 50)
    static_decides = (cases.required_safety > lasting) | bool(axis.peaks)
    return (
        figures
        | _shaft_case_figures(c, room)
        | {
            "allowed for life": [for_life * lives ** (1 / p) for p in LIFE_EXPONENTS.values()],
            "allowed at rest": ratio(derating, cases.required_safety),
            "load over rating": 1 / for_life,
            "per life": 1 / cases.reliability_factor,
            "stroke": np.nan_to_num(cases.short_stroke_mm * (1 + _FINE), nan=np.inf),
            "travel": length,
            "least span": (1 - _FINE) * least_span,
            "most span": most_span,
            "lengths": [length, (1 - _FINE) * least_span, 1.0],
            "given lengths": [length - longest, (1 - _FINE) * least_span, 1.0],
            "static decides": static_decides,
            "key": [1 - _FINE * (by != "size"), length, (1 - _FINE) * least_span],
        }
    )


def _shaft_case_figures(c: Calculation, room: float) -> _Figures:
    """Along the way that the mean force pushes, where the shaft's own weight can only add."""
    cases, duty = c.cases, c.duty
    force = (duty.wrench[1:3, duty.cycle] * duty.share).sum(axis=1)
    gravity, size = np.stack([cases.gravity_y, cases.gravity_z]), np.hypot(*force)
    adding = np.where(size > 0, (force * gravity).sum(axis=0) / size, np.hypot(*gravity))
    is_given = ~np.isnan(cases.max_sag_mm)
    moment = np.hypot(*duty.wrench[4:, duty.moving]).max(axis=0)
    is_free = isinstance(c.axis.layout.block_span, Span) & np.isnan(cases.shaft_length_mm)
    return {
        "any span moment": moment * (is_free & ~is_given),
        "shaft force": size * (adding >= 0),
        "shaft gravity": np.maximum(adding, 0.0),
        "shaft moment": moment,
        "given length": np.nan_to_num(cases.shaft_length_mm),
        "most sag": room * np.nan_to_num(cases.max_sag_mm),
        "most sag per length": room * shaft.DEFAULT_SAG_PER_LENGTH * ~is_given,
    }


def _option_figures(problem: Problem, guide: Ints, c: Calculation, by: str) -> _Figures:
    guides, layouts, layout = c.guides, c.layouts, problem.axis.layout
    gaps, most_along = layouts.blocks_per_rail - 1, np.full(len(c), np.inf)
    own_span = np.nan_to_num(layouts.block_span_mm)
    if layout.block_span is not None:
        pair = np.fmin(guides.pair_pitch_coefficient, guides.pair_yaw_coefficient) / layouts.rails
        closest = np.nan_to_num(pair * gaps * guides.length_mm, nan=np.inf) / _NOMINAL_SPAN_MM
        most_along, own_span = closest, np.zeros(len(c))
    straddled = problem.axis.conditions.ball_rows_straddle
    rating = guides.C_N * (guides.straddle_factor if straddled else 1.0)
    figures: _Figures = {}
    rating = rating * guides.rating_km ** (1 / guides.exponent)
    ratings = {"dynamic": (c.levers, rating), "static": (c.levers, guides.C0_N)}
    # Only a fixed span that the case gives can leave blocks either spaced or in close contact.
    may_be_close = not isinstance(layout.block_span, Span | None)
    in_contact = pattern.levers(layouts, guides, touching=True) if may_be_close else c.levers
    close_below = CLOSE_PITCH * gaps * np.nan_to_num(guides.length_mm)
    figures["close below"] = close_below * (1 - _FINE)
    if by == "life" and may_be_close and problem.axis.conditions.contact_factor is None:
        ratings["close"] = in_contact, rating * factors.contact_factor(layouts.blocks_per_rail)
    if by == "stiffness" or problem.axis.require.deflection_um is not None:
        figures["moved"] = floors.design_deflection_terms(layouts, c.levers, guides)
        if may_be_close:
            figures["close moved"] = floors.design_deflection_terms(layouts, in_contact, guides)
            figures["minus close below"] = -close_below * (1 + 3 * _FINE)
    for name, (levers, rated) in ratings.items():
        terms = floors.design_terms(levers, guides, most_along, static=name == "static")
        for side, of_side in zip(("radial", "lateral"), terms, strict=True):
            figures[f"{name} {side}"] = [term / rated for term in of_side]
    length = np.nan_to_num(guides.length_mm) * ~guides.is_table
    longest = np.where(c.may_joint, np.inf, guides.longest_rail_mm)
    longest = np.where(guides.is_table, np.nan_to_num(guides.max_stroke_mm), longest)
    if accuracy.is_asked(c):
        longest = np.fmin(
            longest, accuracy.longest_mm(guides, problem.cases.running_limit_um.max())
        )
    sags = guides.on_shaft & (length > 0) & np.isnan(guides.hole_pitch_mm) & ~c.is_supported
    sags &= problem.axis.shaft.support in (None, "simple", "cantilever")
    flexibility = np.nan_to_num(sags / (shaft.YOUNGS_MODULUS_MPA * guides.second_moment_mm4))
    carriage = (length + own_span) * (1 - _FINE)
    fixed, per_mm = ranking.least_terms(problem, guide, c, by)
    return figures | {
        "minor share": guides.minor_share,
        "element": [-1.0 * (guides.exponent == p) for p in LIFE_EXPONENTS.values()],
        "exponent": guides.exponent,
        "short below": objections.short_below_mm(c),
        "lengths": [1.0, gaps > 0, carriage - np.nan_to_num(longest, nan=np.inf)],
        "given lengths": [~guides.is_table, gaps > 0, carriage],
        "has gaps": 1.0 * (gaps > 0),
        "own span": own_span * (1 - _FINE),
        "minus own span": -own_span,
        "block length": length * (1 - _FINE),
        "per shaft": flexibility / layouts.rails,
        "per couple": flexibility / layouts.rails * ((gaps == 1) | (gaps == 2)),
        "shaft weight": flexibility
        * STEEL_KG_PER_MM3
        * np.pi
        / 4
        * np.nan_to_num(guides.size) ** 2,
        "key per mm": per_mm,
        "clear span": pattern.CLEAR_PITCH * gaps * length,
        "key": [fixed + per_mm * carriage, per_mm, per_mm * (gaps > 0)],
    }


def _thresholds(
    problem: Problem, case: Calculation, option: Calculation
) -> Iterator[tuple[Number, Floats]]:
    """A figure of each case, and the most of it that each option allows."""
    layout, guides, layouts = problem.axis.layout, option.guides, option.layouts
    for span, count, pitch in (
        (layout.block_span, layouts.blocks_per_rail, guides.least_block_pitch_mm),
        (layout.rail_span, layouts.rails, guides.least_rail_pitch_mm),
    ):
        if span is not None:
            if span is layout.block_span and isinstance(span, Span):
                pitch = np.fmax(pitch, pattern.CLEAR_PITCH * guides.length_mm)
            yield -_ends(span)[1], -np.nan_to_num((count - 1) * pitch)
    rules = [*limits.THRESHOLDS]
    if problem.wants_sound:
        rules += [each.rule for each in objections.OBJECTIONS if isinstance(each.rule, Threshold)]
    for rule in rules:
        yield rule.demand(case), np.nan_to_num(rule.most(option), nan=np.inf)
