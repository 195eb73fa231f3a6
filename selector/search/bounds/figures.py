"""The figures of each case and of each option that the bounds set against each other.

An option is a guide in a layout. What a case allows and what an option is rated for are asked of
mechanics/life.py and mechanics/ratings.py, so a factor that is added there counts here too.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from selector.mechanics import factors, handling, life, ratings
from selector.mechanics.calculation import Calculation
from selector.mechanics.duty import sampling
from selector.mechanics.guides import CLOSE_PITCH, STEEL_KG_PER_MM3
from selector.mechanics.layout import CLEAR_PITCH
from selector.mechanics.life import ratio
from selector.mechanics.shafts import shaft
from selector.model.axis import Span
from selector.model.columns import Floats, Number
from selector.model.rating_basis import LIFE_EXPONENTS
from selector.rules import accuracy, limits, objections
from selector.rules.rule import Threshold
from selector.search import ranking
from selector.search.bounds import deflection_floors, load_floors
from selector.search.candidates import Options, placed
from selector.search.problem import Candidates, Problem

FINE = 1e-4  # room for single precision
_ROOM = 1.002  # on a load
HUGE = ranking.UNKNOWN
_TYPICAL_SPAN_MM = 80.0
_NOMINAL_SPAN_MM = 1e6  # stands for a span that the case gives, and keeps blocks out of contact


class CaseFigures(NamedTuple):
    """Each is one figure of a case, or a list of terms. One that no bound needs is None.

    A load has the terms of `load_floors.TERMS`, and then what the case allows of that load.
    """

    mean: Any  # off centre
    peak: Any
    mean_by_span: Any  # the part of the mean that falls as a free block span grows
    mean_as_drawn: Any  # for the order by life
    mean_of_short_stroke: Any
    peak_overhead: Any
    per_life: Any  # 1/km, under 1 N on a rating of 1 N for 1 km; for balls and for rollers
    is_static_likely: Any  # static safety is likelier to decide than life is
    moved: Any  # the terms of the deflection
    allowed_um: Any
    per_room: Any
    short_stroke_mm: Any
    travel_mm: Any
    least_span_mm: Any
    most_span_mm: Any
    lengths: Any  # times the option's, it is above 0 where the rail cannot be had so long
    given_lengths: Any  # the same where the rail given is too short
    key: Any  # times the option's, it is the least that a design can rank
    shaft_force_N: Any
    shaft_gravity: Any
    shaft_moment_Nmm: Any
    free_span_moment_Nmm: Any
    shaft_length_mm: Any
    allowed_sag_mm: Any
    allowed_sag_per_length: Any
    demands: Any = None  # of the thresholds


class OptionFigures(NamedTuple):
    """Each is one figure of an option, or a list of terms. One that no bound needs is None.

    A bundle of options has the greatest of each that is named `most_`, and the least of the others.
    """

    radial: Any  # the terms of a dynamic load over the rating, where R is above S
    sideways: Any  # where S is above R
    close_radial: Any  # with the blocks in close contact
    close_sideways: Any
    static: Any
    moved: Any  # the terms of the deflection
    close_moved: Any
    exponent: Any
    element: Any  # 1 or 0, for balls and for rollers
    short_below_mm: Any  # a shorter stroke draws an objection
    lengths: Any
    given_lengths: Any
    key: Any
    key_per_mm: Any  # of block span
    has_gaps: Any  # 1 with several blocks on a rail
    clear_span_mm: Any
    least_close_span_mm: Any  # below which the blocks are in close contact
    most_close_span_mm: Any
    least_own_span_mm: Any  # the default block span, where the case gives none
    most_own_span_mm: Any
    least_block_mm: Any
    most_block_mm: Any
    per_shaft: Any  # 1/(E·I) over the number of shafts, or 0 where no sag is bounded
    per_couple: Any  # the same, for two or three blocks on each
    shaft_weight: Any  # kg/mm over E·I
    most_allowed: Any = None  # by the thresholds
    is_spare: Any = None  # a place in a bundle that holds no option


@np.errstate(over="ignore")
def as_table(figure: Any, count: int) -> Any:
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
    """A calculation to read each option's figures from."""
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


def case_figures(problem: Problem, c: Calculation, by: str) -> CaseFigures:
    axis, cases, duty, wants_sound = problem.axis, problem.cases, c.duty, problem.wants_sound
    given = (axis.layout.block_span, axis.layout.rail_span)
    along, across = (_TYPICAL_SPAN_MM if span is None else _ends(span)[1] for span in given)

    def scales(end: int) -> tuple[Number, Number]:
        along, across = (1.0 if s is None else _NOMINAL_SPAN_MM / _ends(s)[end] for s in given)
        return along, across

    spans = load_floors.CaseSpans((along, across), scales(1), cases.stroke_mm)
    room = _ROOM + sampling.quick_error(axis, travelling=False)
    # The life goes with a power of the rating, so a rating of 1 N for 1 km stands for any.
    of_life: dict[str, Any] = {
        "rating_N": room * ratings.on_rating(cases.rating_factors, static=False),
        "rating_km": 1.0,
        "load_factor": cases.load_factor * np.nan_to_num(cases.mean_load_fraction, nan=1.0),
        "reliability_factor": cases.reliability_factor,
    }
    exponents = LIFE_EXPONENTS.values()
    allowed = [life.allowed_mean_load(cases.required_km, exponent=p, **of_life) for p in exponents]
    safety = life.static_safety(room * ratings.on_rating(cases.rating_factors, static=True), 1.0)
    # A mean load is allowed on the rating that we trust, which may be a sister series', or else
    # on the part's own. Each has a term for balls and one for rollers.
    nothing = [0.0] * len(allowed)
    moment, unsigned = duty.off_centre_moments()
    raised: Any = np.concatenate([duty.wrench[:3], moment], dtype=np.float32)
    mean = load_floors.case_terms(spans, raised[:, duty.cycle], unsigned[:, duty.cycle], duty.share)
    peaks, unsigned = raised[:, duty.real], unsigned[:, duty.real]
    if wants_sound:  # a push by hand is one more peak
        pushes = handling.some_directions(cases.handling.astype(np.float32))
        peaks = np.hstack([peaks, pushes])
        unsigned = np.hstack([unsigned, np.zeros_like(pushes[3:])], dtype=np.float32)
    drawn, overhead, moved, per_life = [], None, None, None
    if by == "life" or wants_sound:
        drawn = load_floors.case_terms(spans, duty.wrench[:, duty.cycle], share=duty.share)
    if by == "life":
        lives = (life.rated_life_km(mean_load_N=1.0, exponent=p, **of_life) for p in exponents)
        per_life = [1 / each for each in lives]
    if wants_sound and c.hangs.any():
        overhead = load_floors.case_terms(spans, duty.wrench[:, duty.real])
        overhead.append(np.where(c.hangs, safety / objections.OVERHEAD_SAFETY, np.inf))
    if by == "stiffness" or axis.require.deflection_um is not None:
        point = np.stack([cases.gauge_x, cases.gauge_y, cases.gauge_z])
        moved = deflection_floors.case_terms(
            duty.deflecting[:, duty.moving], point, spans.typical_mm, (scales(1), scales(0))
        )
    travel = (1 - FINE) * (cases.stroke_mm + cases.overtravel_mm)
    least_span, most_span = (1 - FINE) * _ends(given[0])[0], _ends(given[0])[1]
    longest = np.nan_to_num(np.maximum(cases.rail_length_mm, cases.shaft_length_mm), nan=HUGE)
    halved = [each / objections.SHORT_STROKE_FACTOR for each in allowed]
    is_free = isinstance(given[0], Span)
    return CaseFigures(
        mean=[*mean, *(allowed + nothing if wants_sound else nothing + allowed)],
        peak=[
            *load_floors.case_terms(spans, peaks, unsigned),
            ratio(safety, cases.required_safety),
        ],
        mean_by_span=[*load_floors.of_block_span(mean), *nothing, *nothing] if is_free else None,
        mean_as_drawn=[*drawn, *nothing, *nothing] if by == "life" else None,
        mean_of_short_stroke=[*drawn, *nothing, *halved] if wants_sound else None,
        peak_overhead=overhead,
        per_life=per_life,
        # It goes by a typical ball guide, whose two ratings are alike, and C is for 50 km.
        is_static_likely=(cases.required_safety * allowed[0] * 50 ** (1 / 3) > safety)
        | bool(axis.peaks),
        moved=moved,
        allowed_um=room * cases.deflection_limit_um if moved else None,
        per_room=1 / room if moved else None,
        short_stroke_mm=np.nan_to_num(cases.short_stroke_mm * (1 + FINE), nan=np.inf),
        travel_mm=travel,
        least_span_mm=least_span,
        most_span_mm=most_span,
        lengths=[travel, least_span, 1.0],
        given_lengths=[travel - longest, least_span, 1.0],
        key=[1 - FINE * (by != "size"), travel, least_span],
        **_shaft_case_figures(c, room),
    )


def _shaft_case_figures(c: Calculation, room: float) -> dict[str, Floats]:
    """Along the way that the mean force pushes, where the shaft's own weight can only add."""
    cases, duty = c.cases, c.duty
    force = (duty.wrench[1:3, duty.cycle] * duty.share).sum(axis=1)
    gravity, size = np.stack([cases.gravity_y, cases.gravity_z]), np.hypot(*force)
    adding = np.where(size > 0, (force * gravity).sum(axis=0) / size, np.hypot(*gravity))
    is_given = ~np.isnan(cases.max_sag_mm)
    moment = np.hypot(*duty.wrench[4:, duty.moving]).max(axis=0)
    is_free = isinstance(c.axis.layout.block_span, Span) & np.isnan(cases.shaft_length_mm)
    return {
        "shaft_force_N": size * (adding >= 0),
        "shaft_gravity": np.maximum(adding, 0.0),
        "shaft_moment_Nmm": moment,
        "free_span_moment_Nmm": moment * (is_free & ~is_given),
        "shaft_length_mm": np.nan_to_num(cases.shaft_length_mm),
        "allowed_sag_mm": room * np.nan_to_num(cases.max_sag_mm),
        "allowed_sag_per_length": room * shaft.DEFAULT_SAG_PER_LENGTH * ~is_given,
    }


def _allowed_loads(problem: Problem, c: Calculation) -> tuple[Floats, Floats]:
    """Each option's part of the mean load and of the static load that a design is allowed."""
    guides = c.guides
    own = [factor.of_guide(problem.axis, guides) for factor in ratings.RATING_FACTORS]
    room = 1 + guides.is_table * sampling.quick_error(problem.axis, travelling=True)

    def mean(rating_N: Number, rating_km: Number) -> Floats:
        plain = {"load_factor": 1.0, "reliability_factor": 1.0, "rating_km": rating_km}
        return life.allowed_mean_load(1.0, rating_N, exponent=guides.exponent, **plain)

    dynamic = mean(room * ratings.on_rating(own, static=False) * guides.C_N, guides.rating_km)
    static = life.static_safety(room * ratings.on_rating(own, static=True) * guides.C0_N, 1.0)
    # The case's part already has all that a rating of 1 N is allowed.
    return dynamic / mean(1.0, 1.0), static / life.static_safety(1.0, 1.0)


def option_figures(problem: Problem, options: Options, by: str) -> OptionFigures:
    c, axis = each_option(problem, options), problem.axis
    guides, layouts, block_span = c.guides, c.layouts, axis.layout.block_span
    gaps, closest = layouts.blocks_per_rail - 1, None
    own_span = np.nan_to_num(layouts.block_span_mm)
    if block_span is not None:
        closest, own_span = ratio(_NOMINAL_SPAN_MM, gaps * guides.length_mm), np.zeros(len(c))
    # Only a fixed span that the case gives can leave blocks either spaced or in close contact.
    close = None if isinstance(block_span, Span | None) else c.in_contact()
    close_span = CLOSE_PITCH * gaps * np.nan_to_num(guides.length_mm)
    element = [1.0 * (guides.exponent == p) for p in LIFE_EXPONENTS.values()]
    trusted = np.fmin(guides.sister_C_N / guides.C_N, 1.0)

    def dynamic(designs: Calculation, allowed_N: Floats) -> list[Any]:
        allowances = [-trusted * each for each in element] + [-each for each in element]
        sides = load_floors.option_terms(designs, allowed_N, closest, static=False)
        return [[*terms, *allowances] for terms in sides]

    mean_N, static_N = _allowed_loads(problem, c)
    (radial, sideways), in_contact = dynamic(c, mean_N), [None, None]
    if close and by == "life" and axis.conditions.contact_factor is None:
        in_contact = dynamic(close, mean_N * factors.contact_factor(layouts.blocks_per_rail))
    deflects = by == "stiffness" or axis.require.deflection_um is not None
    length = np.nan_to_num(guides.length_mm) * ~guides.is_table
    sags = guides.on_shaft & (length > 0) & np.isnan(guides.hole_pitch_mm) & ~c.is_supported
    sags &= axis.shaft.support in (None, "simple", "cantilever")
    flexibility = np.nan_to_num(sags / (shaft.YOUNGS_MODULUS_MPA * guides.second_moment_mm4))
    carriage = (length + own_span) * (1 - FINE)
    fixed, per_mm = ranking.least_terms(problem, options.guide, c, by)
    return OptionFigures(
        radial=radial,
        sideways=sideways,
        close_radial=in_contact[0],
        close_sideways=in_contact[1],
        static=[*load_floors.option_terms(c, static_N, closest, static=True)[0], -1.0],
        moved=deflection_floors.option_terms(c) if deflects else None,
        close_moved=deflection_floors.option_terms(close) if deflects and close else None,
        exponent=guides.exponent,
        element=element,
        short_below_mm=objections.short_below_mm(c),
        lengths=[1.0, gaps > 0, carriage - _longest_rail_mm(problem, c)],
        given_lengths=[~guides.is_table, gaps > 0, carriage],
        key=[fixed + per_mm * carriage, per_mm, per_mm * (gaps > 0)],
        key_per_mm=per_mm,
        has_gaps=1.0 * (gaps > 0),
        clear_span_mm=CLEAR_PITCH * gaps * length,
        least_close_span_mm=close_span * (1 - FINE),
        most_close_span_mm=close_span * (1 + 3 * FINE),
        least_own_span_mm=own_span * (1 - FINE),
        most_own_span_mm=own_span,
        least_block_mm=length * (1 - FINE),
        most_block_mm=length,
        per_shaft=flexibility / layouts.rails,
        per_couple=flexibility / layouts.rails * ((gaps == 1) | (gaps == 2)),
        shaft_weight=flexibility * STEEL_KG_PER_MM3 * np.pi / 4 * np.nan_to_num(guides.size) ** 2,
    )


def _longest_rail_mm(problem: Problem, c: Calculation) -> Floats:
    """That each option can have, or for a slide table its longest stroke."""
    guides = c.guides
    longest = np.where(guides.is_table, np.nan_to_num(guides.max_stroke_mm), c.longest_length_mm)
    if accuracy.is_asked(c):
        limit_um = problem.cases.running_limit_um.max()
        longest = np.fmin(longest, accuracy.longest_mm(guides, limit_um))
    return np.nan_to_num(longest, nan=np.inf)


def limit_thresholds(problem: Problem) -> list[Threshold]:
    """Those of the limits, with the room that the given spans must leave for the blocks."""
    along, across = problem.axis.layout.block_span, problem.axis.layout.rail_span

    def least_along(c: Calculation) -> Floats:
        clear = CLEAR_PITCH * c.guides.length_mm * isinstance(along, Span)
        return np.fmax(c.guides.least_block_pitch_mm, clear) * (c.layouts.blocks_per_rail - 1.0)

    def least_across(c: Calculation) -> Floats:
        return c.guides.least_rail_pitch_mm * (c.layouts.rails - 1.0)

    def room(span: Number | Span, least: Callable[[Calculation], Floats]) -> Threshold:
        return Threshold(lambda c: -np.full(len(c), _ends(span)[1]), lambda c: -least(c))

    spans = (along, least_along), (across, least_across)
    return [*(room(span, least) for span, least in spans if span is not None), *limits.THRESHOLDS]


def objection_thresholds() -> list[Threshold]:
    return list(objections.THRESHOLDS)
