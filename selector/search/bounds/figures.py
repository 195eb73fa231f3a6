"""The figures of each case and of each option that the bounds set against each other."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from selector.mechanics import factors, handling
from selector.mechanics import layout as pattern
from selector.mechanics.calculation import Calculation, ratio
from selector.mechanics.duty import sampling
from selector.mechanics.guides import CLOSE_PITCH, STEEL_KG_PER_MM3
from selector.mechanics.shafts import shaft
from selector.model.axis import Span
from selector.model.columns import Floats, Number
from selector.model.rating_basis import LIFE_EXPONENTS
from selector.rules import accuracy, limits, objections
from selector.rules.rule import Threshold
from selector.search import ranking
from selector.search.bounds import floors
from selector.search.candidates import Options, placed
from selector.search.problem import Candidates, Problem

FINE = 1e-4  # room for single precision
_ROOM = 1.002  # on a load
HUGE = ranking.UNKNOWN
_TYPICAL_SPAN_MM = 80.0
_NOMINAL_SPAN_MM = 1e6  # stands for a span that the case gives, and keeps blocks out of contact

Figures = dict[str, Any]  # [case] or [term, case], and the same for options


@np.errstate(over="ignore")
def single(figure: Any, count: int) -> Any:
    """[term, row] in single precision, from one figure or a list of terms."""
    terms = figure if isinstance(figure, list) else [figure]
    table = np.empty((len(terms), count), np.float32)
    for row, term in zip(table, terms, strict=True):
        row[:] = term
    return table.clip(-HUGE, HUGE, out=table)


def each_case(problem: Problem, options: Options) -> Calculation:
    """A calculation to read each case's figures from."""
    first = _with_nominal_spans(problem, options.take(slice(1)))
    cases = np.arange(problem.case_count)
    return problem.calculation(first.take(np.zeros_like(cases)).replace(case=cases))


def each_option(problem: Problem, options: Options) -> Calculation:
    return problem.calculation(_with_nominal_spans(problem, options))


def _with_nominal_spans(problem: Problem, options: Options) -> Candidates:
    designs = placed(problem, np.zeros(len(options.guide), np.intp), options)
    for name, count in (("block_span", "blocks_per_rail"), ("rail_span", "rails")):
        if getattr(problem.axis.layout, name) is not None:
            nominal = _NOMINAL_SPAN_MM * (getattr(options, count) > 1)
            designs = designs.replace(**{f"{name}_mm": nominal})
    return designs


def _ends(span: Number | Span | None) -> tuple[Number, Number]:
    """The least and the most of a span that the case gives; 0 where it gives none."""
    return span if isinstance(span, Span) else (0.0, 0.0) if span is None else (span, span)


def case_figures(problem: Problem, c: Calculation, by: str) -> Figures:
    axis, cases, duty = problem.axis, problem.cases, c.duty
    spans = (axis.layout.block_span, axis.layout.rail_span)
    along, across = (_TYPICAL_SPAN_MM if span is None else _ends(span)[1] for span in spans)
    typical = along, across

    def lever_scales(end: int) -> tuple[Number, Number]:
        along, across = (1.0 if s is None else _NOMINAL_SPAN_MM / _ends(s)[end] for s in spans)
        return along, across

    def terms(
        load: Floats, play: Floats | None = None, share: Floats | None = None
    ) -> list[Floats]:
        return floors.case_terms(load, play, share, typical, lever_scales(1), cases.stroke_mm)

    room = _ROOM + sampling.quick_error(axis, travelling=False)
    derating = room * cases.hardness_factor * cases.temperature_factor
    derating = derating * np.nan_to_num(cases.contact_factor, nan=1.0)
    for_life = derating / cases.load_factor / np.nan_to_num(cases.mean_load_fraction, nan=1.0)
    lives = ratio(cases.reliability_factor, cases.required_km)
    # A load's terms end in what the case allows of it for life, with balls and with rollers: first
    # on the rating that we trust, which may be a sister series', and then on the part's own.
    allowed = [for_life * lives ** (1 / p) for p in LIFE_EXPONENTS.values()]
    at_rest, nothing = ratio(derating, cases.required_safety), [0.0] * len(allowed)
    raised: Any = np.concatenate([duty.wrench[:3], duty.off_centre_moment], dtype=np.float32)
    mean = terms(raised[:, duty.cycle], duty.off_centre_play[:, duty.cycle], duty.share)
    peaks, play = raised[:, duty.real], duty.off_centre_play[:, duty.real]
    if problem.wants_sound:  # a push by hand is one more peak
        pushes = handling.some_directions(cases.handling.astype(np.float32))
        peaks = np.hstack([peaks, pushes])
        play = np.hstack([play, np.zeros_like(pushes[3:])], dtype=np.float32)
    figures: Figures = {
        "mean": [*mean, *(allowed + nothing if problem.wants_sound else nothing + allowed)],
        "peak": [*terms(peaks, play), at_rest],
    }
    if isinstance(spans[0], Span):
        figures["spanned"] = [*floors.of_block_span(mean), *nothing, *nothing]
    if by == "life" or problem.wants_sound:
        drawn = terms(duty.wrench[:, duty.cycle], share=duty.share)
    if by == "life":
        figures["drawn"] = [*drawn, *nothing, *nothing]
    if problem.wants_sound:
        halved = (each / objections.SHORT_STROKE_FACTOR for each in allowed)
        figures["doubled"] = [*drawn, *nothing, *halved]
        if c.hangs.any():
            overhead = np.where(c.hangs, derating / objections.OVERHEAD_SAFETY, np.inf)
            figures["hanging"] = [*terms(duty.wrench[:, duty.real]), overhead]
    travel, (least_span, most_span) = cases.stroke_mm + cases.overtravel_mm, _ends(spans[0])
    if by == "stiffness" or axis.require.deflection_um is not None:
        point = np.stack([cases.gauge_x, cases.gauge_y, cases.gauge_z])
        figures["moved"] = floors.case_deflection_terms(
            duty.deflecting[:, duty.moving], point, typical, (lever_scales(1), lever_scales(0))
        )
        figures["most moved"], figures["per room"] = room * cases.deflection_limit_um, 1 / room
    length = (1 - FINE) * travel
    longest = np.nan_to_num(np.maximum(cases.rail_length_mm, cases.shaft_length_mm), nan=HUGE)
    # Where a typical guide would reach its static rating before the end of its life.
    lasting = cases.load_factor * np.cbrt(cases.required_km / 50)
    static_decides = (cases.required_safety > lasting) | bool(axis.peaks)
    return (
        figures
        | _shaft_case_figures(c, room)
        | {
            "load over rating": 1 / for_life,
            "per life": 1 / cases.reliability_factor,
            "stroke": np.nan_to_num(cases.short_stroke_mm * (1 + FINE), nan=np.inf),
            "travel": length,
            "least span": (1 - FINE) * least_span,
            "most span": most_span,
            "lengths": [length, (1 - FINE) * least_span, 1.0],
            "given lengths": [length - longest, (1 - FINE) * least_span, 1.0],
            "static decides": static_decides,
            "key": [1 - FINE * (by != "size"), length, (1 - FINE) * least_span],
        }
    )


def _shaft_case_figures(c: Calculation, room: float) -> Figures:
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


def option_figures(problem: Problem, options: Options, by: str) -> Figures:
    c = each_option(problem, options)
    guides, layouts, layout = c.guides, c.layouts, problem.axis.layout
    gaps, most_along = layouts.blocks_per_rail - 1, np.full(len(c), np.inf)
    own_span = np.nan_to_num(layouts.block_span_mm)
    if layout.block_span is not None:
        pair = np.fmin(guides.pair_pitch_coefficient, guides.pair_yaw_coefficient) / layouts.rails
        closest = np.nan_to_num(pair * gaps * guides.length_mm, nan=np.inf) / _NOMINAL_SPAN_MM
        most_along, own_span = closest, np.zeros(len(c))
    straddled = problem.axis.conditions.ball_rows_straddle
    rating = guides.C_N * (guides.straddle_factor if straddled else 1.0)
    figures: Figures = {}
    room = 1 + guides.is_table * sampling.quick_error(problem.axis, travelling=True)
    rating = room * rating * guides.rating_km ** (1 / guides.exponent)
    ratings = {"dynamic": (c.levers, rating)}
    # Only a fixed span that the case gives can leave blocks either spaced or in close contact.
    may_be_close = not isinstance(layout.block_span, Span | None)
    in_contact = pattern.levers(layouts, guides, touching=True) if may_be_close else c.levers
    close_below = CLOSE_PITCH * gaps * np.nan_to_num(guides.length_mm)
    figures["close below"] = close_below * (1 - FINE)
    figures["minus close below"] = -close_below * (1 + 3 * FINE)
    if by == "life" and may_be_close and problem.axis.conditions.contact_factor is None:
        ratings["close"] = in_contact, rating * factors.contact_factor(layouts.blocks_per_rail)
    if by == "stiffness" or problem.axis.require.deflection_um is not None:
        figures["moved"] = floors.design_deflection_terms(layouts, c.levers, guides)
        if may_be_close:
            figures["close moved"] = floors.design_deflection_terms(layouts, in_contact, guides)
    element = [-1.0 * (guides.exponent == p) for p in LIFE_EXPONENTS.values()]
    trusted = np.fmin(guides.sister_C_N / guides.C_N, 1.0)
    for name, (levers, rated) in ratings.items():
        # P is the larger of R + minor_share·S and S + minor_share·R.
        major, minor = 1 / rated, guides.minor_share / rated
        for side, weights in (("radial", (major, minor)), ("lateral", (minor, major))):
            terms = floors.design_terms(levers, guides, most_along, weights, static=False)
            figures[f"{name} {side}"] = [*terms, *(trusted * e for e in element), *element]
    weights = (1 / (room * guides.C0_N),) * 2
    figures["static"] = [
        *floors.design_terms(c.levers, guides, most_along, weights, static=True),
        -1.0,
    ]
    length = np.nan_to_num(guides.length_mm) * ~guides.is_table
    longest = np.where(guides.is_table, np.nan_to_num(guides.max_stroke_mm), c.longest_length_mm)
    if accuracy.is_asked(c):
        longest = np.fmin(
            longest, accuracy.longest_mm(guides, problem.cases.running_limit_um.max())
        )
    sags = guides.on_shaft & (length > 0) & np.isnan(guides.hole_pitch_mm) & ~c.is_supported
    sags &= problem.axis.shaft.support in (None, "simple", "cantilever")
    flexibility = np.nan_to_num(sags / (shaft.YOUNGS_MODULUS_MPA * guides.second_moment_mm4))
    carriage = (length + own_span) * (1 - FINE)
    fixed, per_mm = ranking.least_terms(problem, options.guide, c, by)
    return figures | {
        "exponent": guides.exponent,
        "short below": objections.short_below_mm(c),
        "lengths": [1.0, gaps > 0, carriage - np.nan_to_num(longest, nan=np.inf)],
        "given lengths": [~guides.is_table, gaps > 0, carriage],
        "has gaps": 1.0 * (gaps > 0),
        "own span": own_span * (1 - FINE),
        "minus own span": -own_span,
        "block length": length * (1 - FINE),
        "minus block length": -length,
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


def limit_thresholds(problem: Problem) -> list[Threshold]:
    """Those of the limits, with the room that the given spans must leave for the blocks."""
    along, across = problem.axis.layout.block_span, problem.axis.layout.rail_span

    def least_along(c: Calculation) -> Floats:
        clear = pattern.CLEAR_PITCH * c.guides.length_mm * isinstance(along, Span)
        return np.fmax(c.guides.least_block_pitch_mm, clear) * (c.layouts.blocks_per_rail - 1.0)

    def least_across(c: Calculation) -> Floats:
        return c.guides.least_rail_pitch_mm * (c.layouts.rails - 1.0)

    def room(span: Number | Span, least: Callable[[Calculation], Floats]) -> Threshold:
        return Threshold(lambda c: -np.full(len(c), _ends(span)[1]), lambda c: -least(c))

    spans = (along, least_along), (across, least_across)
    return [*(room(span, least) for span, least in spans if span is not None), *limits.THRESHOLDS]


def objection_thresholds() -> list[Threshold]:
    return [each.rule for each in objections.OBJECTIONS if isinstance(each.rule, Threshold)]
