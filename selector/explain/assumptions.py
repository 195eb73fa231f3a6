"""Everything that was taken for granted, and the makers' advice, as sentences."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from selector.catalog.cost_index import (
    LARGEST_PRICED_SIZE,
    OUT_BY,
    TIERED,
    UNTIERED,
    USD_PER_UNIT,
    counts_tiers,
)
from selector.catalog.names.name_messages import listed
from selector.explain.deflection_notes import of_deflection
from selector.explain.describe import order_for
from selector.explain.relubrication import relubrication_sentence
from selector.figures import as_given, counted, figure
from selector.mechanics import factors
from selector.mechanics.calculation import Calculation
from selector.mechanics.cases import DAYS_PER_YEAR, DEFAULT_LIFE_H, HOURS_PER_DAY
from selector.mechanics.duty import motion
from selector.mechanics.guides import (
    BUSHING_PAIR_GAIN,
    DEFAULT_SEAL_DRAG_N,
    PAIR_GAIN,
    SPLINE_I_SHARE,
    SPLINE_Z_SHARE,
)
from selector.mechanics.layout import CLEAR_PITCH, DEFAULT_RAIL_PITCH
from selector.model.alerts import without_alerts
from selector.model.axis import (
    Application,
    Axis,
    Layout,
    Motion,
    Span,
    Trace,
    block_counts,
    rail_counts,
)
from selector.model.design import Design
from selector.rules.wording import off_centre_loads
from selector.search.cost import cost_of
from selector.search.problem import Problem

# Over twenty years without a pause.
_LONGER_THAN_A_MACHINE_H = 200_000.0
STRENGTH_ONLY = "No life is required: the guides are judged on strength alone."
DEFAULT_LIFE = f"No life is given, so {DEFAULT_LIFE_H:,.0f} h is required."
HORIZONTAL = "The axis is horizontal, with the table on top."
CENTRED_DRIVE = "The drive pulls at the centre of the blocks."


def of_axis(problem: Problem) -> Iterator[str]:
    axis, cases = problem.axis, problem.cases
    conditions, require = axis.conditions, axis.require
    yield from without_alerts(
        (*axis.notes, *problem.catalog.notes, *problem.eligible.notes, *problem.prices.notes)
    )
    if require.strength_only:
        yield STRENGTH_ONLY
    elif require.life is None:
        yield DEFAULT_LIFE
    yield from of_application(axis)
    is_applications = require.static_safety is None and axis.application
    if not is_applications and isinstance(require.static_safety, str | None):
        service = require.static_safety or factors.DEFAULT_SERVICE
        yield (
            f"The static safety must be at least {cases.required_safety[0]:g}, the top of NB's "
            f"range for '{service}' service."
        )
    if conditions.load_factor is None or isinstance(conditions.load_factor, str):
        table = (conditions.load_factor or factors.DEFAULT_LOAD_FACTORS).upper()
        speed = figure(cases.top_speed[0])
        by_speed = factors.load_factor(table.lower(), cases.top_speed[0])
        if cases.load_factor[0] > by_speed:
            yield f"The load factor is {cases.load_factor[0]:g}, HIWIN's least under shock."
        elif not axis.motion.unstated:
            yield f"The load factor is {by_speed:g}, the top of {table}'s range for {speed} m/s."
    if axis.mounting is None:
        yield HORIZONTAL
    if axis.drive is None and (axis.motion.trace is None or axis.masses or axis.forces):
        yield CENTRED_DRIVE
    yield from _of_motion(problem)
    yield from of_surroundings(axis)
    if conditions.mean_load_fraction is not None:
        share = figure(100 * float(conditions.mean_load_fraction))
        yield f"The mean load is {share} % of the largest (NSK's rule for an unknown duty)."
    if require.life_unit in ("days", "years"):
        yield from of_calendar(problem)


def of_surroundings(axis: Axis) -> Iterator[str]:
    conditions = axis.conditions
    if conditions.reliability is None:
        yield "The life is the one that 90 % of guides reach."
    usual = {
        "run at room temperature": conditions.temperature is None,
        "have raceways of 58 HRC or more": (
            conditions.hardness is None and conditions.hardness_factor is None
        ),
        "are clean and greased": True,
    }
    yield f"The guides {_listed(usual)}. The table and the base are rigid."
    if axis.layout.overtravel_mm is None:
        yield "The rail's length allows for no overtravel."


def of_application(axis: Axis) -> Iterator[str]:
    """Each default that the application sets, with its source and the key that overrides it."""
    usual, require, guide = axis.application, axis.require, axis.guide
    if axis.conditions.formulas_only:
        off_centre = ", and no load is moved off centre" * (
            axis.conditions.min_eccentricity is None
        )
        yield f"Only the formulas count, so no objection is raised{off_centre}."
    if usual is None:
        return
    defaults = []
    if require.rating_ratio is None and not require.strength_only:
        what = f"a rating of at least {usual.rating_ratio:g} times the largest moving load"
        defaults.append((what, usual.rating_ratio_source, "require.rating_ratio"))
    if require.static_safety is None:
        what = f"a static safety of at least {usual.static_safety:g}"
        defaults.append((what, usual.static_safety_source, "--static-safety"))
    if guide.min_size is None and not guide.parts:
        defaults.append((_least_size_words(axis, usual), usual.choice_source, "guide.min_size"))
    if not guide.preload:
        defaults.append((f"a {' or '.join(usual.preload)} preload", "ours", "guide.preload"))
    if axis.usual_kinds:
        what = listed([f"{kind.replace('_', ' ')}s" for kind in axis.usual_kinds], "or")
        defaults.append((what, "ours", "--kind"))
    if axis.balls_first:
        defaults.append(("balls before rollers", usual.choice_source, "guide.rolling_element"))
    if axis.practice and not guide.parts:
        what = "an ordinary block before a short or special one of the same section"
        defaults.append((what, usual.choice_source, "--formulas-only"))
    for what, source, key in defaults:
        whose = "That choice is ours" if source == "ours" else f"That figure is {source}"
        yield f"The application '{usual.name}' asks for {what}. {whose}, and {key} overrides it."


def _least_size_words(axis: Axis, usual: Application) -> str:
    what = f"a size of at least {usual.min_size:g}"
    if axis.standard_rails_from:
        rails = f"a rail of standard section from size {axis.standard_rails_from:g}"
        what = rails if axis.usual_kinds else f"{what}, or {rails}"
    if axis.practice and usual.rail_size_by_stroke:
        steps = [f"{size:g} from {mm:,g} mm" for mm, size in usual.rail_size_by_stroke]
        what += f". By the stroke, a rail's size is at least {listed(steps)}"
    return what


def of_calendar(problem: Problem) -> Iterator[str]:
    conditions = problem.axis.conditions
    usual = {
        f"{HOURS_PER_DAY:g} h a day": conditions.hours_per_day,
        f"{DAYS_PER_YEAR:g} days a year": conditions.days_per_year,
    }
    if taken := [text for text, value in usual.items() if value is None]:
        yield f"Days and years of life count {' and '.join(taken)}."


def of_unstated_motion(moving: Motion) -> Iterator[str]:
    """For one case or many."""
    if "stroke" in moving.unstated:
        yield "No stroke is given, so no length of rail or shaft is allowed for travel."
    ramps = [getattr(move, ramp) for move in moving.moves for ramp in move.unstated]
    counted = [ramp for ramp in ramps if np.isfinite(ramp).any()]
    if not counted:
        return
    timing = "stroke and speed" if moving.cycles_per_minute is None else "stroke, speed and rate"
    if any(np.ndim(ramp) for ramp in counted):
        yield f"Where no acceleration is given, the least that the {timing} allow is counted."
        return
    cycle, most = motion.cycle(moving), figure(float(max(counted)))
    if (
        np.any(cycle.seconds <= cycle.least_seconds * (1 + 1e-6))
        and moving.cycles_per_minute is not None
    ):
        yield (
            "No acceleration is given, and at this speed the rate leaves no time for any. "
            f"{most} m/s² is counted, as if each move spent a third of its time on each ramp."
        )
    else:
        yield (
            f"No acceleration is given, so the least that the {timing} allow is counted: "
            f"{most} m/s². The real one may be higher."
        )


def _of_motion(problem: Problem) -> Iterator[str]:
    moving = problem.axis.motion
    yield from of_unstated_motion(moving)
    if moving.unstated:
        return
    cycle = motion.cycle(moving)
    if moving.cycles_per_minute is None:
        dwells = " but for its dwells" * any(move.dwell_s for move in moving.moves)
        yield (
            f"The axis runs without pause{dwells}, which makes "
            f"{figure(60 / float(cycle.seconds))} cycles a minute."
        )
    if any(move.repeat > 1 for move in moving.moves):
        yield (
            f"With their repeats, the moves span a stroke of {as_given(float(cycle.stroke_mm))} mm."
        )
    if cycle.gap_mm > 1e-3 * cycle.travel_mm:
        yield (
            f"The cycle ends {figure(float(cycle.gap_mm))} mm from its start. The way back counts "
            "as more travel at the same mean load and speed."
        )
    if moving.trace is not None:
        yield from _of_trace(moving.trace, problem.axis)
    if moving.trace is not None and moving.trace.top_speed is None:
        yield (
            f"The trace has no times, so its top speed is taken as {motion.TOP_OVER_MEAN_SPEED} "
            "times its mean."
        )
    for move in moving.moves:
        if move.distance_mm and (top := float(motion.top_speed(move))) < move.speed * (1 - 1e-6):
            yield (
                f"Move '{move.name}' is too short to reach its speed, and peaks at "
                f"{figure(top)} m/s."
            )
            break


def _of_trace(trace: Trace, axis: Axis) -> Iterator[str]:
    if trace.has_loads and axis.masses and trace.top_accel is not None:
        yield (
            "The masses add their weight and their inertia to the loads in the trace. Leave out "
            "any mass that those loads already include."
        )
    if not trace.by_angle and trace.top_speed is not None:
        yield "The whole trace counts as one cycle."


def of_search(problem: Problem, left_out: dict[str, int]) -> Iterator[str]:
    yield from of_layouts(problem.axis.layout)
    yield from of_left_out(left_out)


def of_layouts(layout: Layout) -> Iterator[str]:
    if layout.rails is None or layout.blocks_per_rail is None:
        rails, blocks = (
            " or ".join(map(str, counts)) + f" {noun}{'s' * (counts[-1] > 1)}"
            for counts, noun in ((rail_counts(layout), "rail"), (block_counts(layout), "block"))
        )
        yield f"The layouts tried have {rails}, with {blocks} on each."


def of_left_out(left_out: dict[str, int]) -> Iterator[str]:
    for reason, count in left_out.items():
        yield f"{counted(count, 'part')} {'is' if count == 1 else 'are'} left out: {reason}."


def of_spans(problem: Problem, *, along: bool, across: bool) -> Iterator[str]:
    layout = problem.axis.layout
    yield from of_default_spans(layout, along=along, across=across)
    if isinstance(layout.block_span, Span) or isinstance(layout.rail_span, Span):
        yield "From a range of spans the most compact that pass are taken, with little to spare."


def of_default_spans(layout: Layout, *, along: bool, across: bool) -> Iterator[str]:
    if along and layout.block_span is None and not layout.touching:
        yield f"No block span is given, so the blocks are {CLEAR_PITCH:g} block lengths apart."
    if across and layout.rail_span is None:
        yield (
            f"No rail span is given, so the rails are {DEFAULT_RAIL_PITCH:g} block widths apart, "
            "going by the narrowest block of the size."
        )


def of_design(problem: Problem, c: Calculation) -> Iterator[str]:
    """For a calculation of one design."""
    axis, guides = problem.axis, c.guides
    if axis.conditions.min_eccentricity is None and c.duty.peak_eccentricity_mm[0] > 0:
        moved = off_centre_loads(c, 0, peaks=True, or_more=False)
        yield (
            f"No load is exactly centred, so a design must also pass with {moved}. This rule is "
            "ours, and --formulas-only turns it off."
        )
    if c.required_safety[0] > c.cases.required_safety[0]:
        hangs = " overhead" * bool(c.required_safety[0] > guides.least_static_safety[0])
        yield (
            f"{guides.maker[0]} asks for a static safety of at least {c.required_safety[0]:g} for "
            f"this part{hangs}, so that is required."
        )
    if c.pattern.close[0]:
        factor = c.rating_factors["contact_factor"][0]
        yield f"The blocks are in close contact, so the contact factor is {factor:g}."
        if np.isnan(guides.E_pitch2[0]) and np.isnan(guides.pitch2_Nm[0]):
            gain = BUSHING_PAIR_GAIN if guides.is_bushing[0] else PAIR_GAIN
            yield f"A pair has no published rating, so it takes {gain:g} times one block's moment."
    if guides.is_table[0]:
        yield (
            "On a slide table, the load moves a quarter of the stroke each way from the middle of "
            "the rollers."
        )
    yield from _of_shafts(c)
    if not guides.preload_class[0] and np.isnan(guides.preload_N[0]):
        yield "No preload is counted. To count one, name its class or level in guide.preload."
    yield from of_deflection(c)
    if np.isnan(guides.seal_drag_N[0]):
        yield (
            f"The catalog has no seal drag for it, so NB's highest is taken: "
            f"{DEFAULT_SEAL_DRAG_N:g} N a block."
        )
    if np.isnan(c.rail_length_mm[0]) and not np.isnan(cost_of(c, problem.prices)[0]):
        yield "The block's length is unknown, so the cost counts rail only for stroke and span."
    priced_class = problem.prices.cheapest_class.get(int(guides.row[0]))
    if priced_class and not guides.preload_class[0]:
        yield (
            f"The price is that of the cheapest code in the list, which has preload "
            f"{priced_class}. Name that class with guide.preload to count it in the life."
        )
    if guides.filled_in[0]:
        yield guides.filled_in[0]


def _of_shafts(c: Calculation) -> Iterator[str]:
    shaft, guides = c.axis.shaft, c.guides
    if c.is_supported[0]:
        yield (
            "The shafts are supported all along, so they do not bend. A load towards a bushing's "
            f"opening counts {figure(guides.lift_factor[0])} times."
        )
    if not len(c.bending):
        return
    usual = {
        f"are solid steel of {as_given(guides.size[0])} mm": True,
        "rest freely on a support at each end": shaft.support is None,
        "are no longer than the stroke needs": np.isnan(c.given_length_mm[0]),
    }
    yield f"The shafts {_listed(usual)}."
    if shaft.max_sag_mm is None:
        yield (
            "A shaft may sag by a thousandth of its length. This limit is ours, and shaft.max_sag "
            "sets another."
        )
    section = (guides.shaft_I_mm4, guides.shaft_Z_mm3, guides.shaft_Ip_mm4, guides.shaft_Zp_mm3)
    if not guides.is_bushing[0] and np.isnan(section).any():
        yield (
            "The catalog lacks figures for the spline's section, so on the safe side it has "
            f"{SPLINE_I_SHARE:g} of a round bar's stiffness and {SPLINE_Z_SHARE:g} of its strength."
        )
    if c.bears_torque[0] and shaft.max_twist is None:
        yield (
            f"The spline may twist {c.cases.max_twist_deg_per_m[0]:g}° a metre under the torque "
            "as drawn (THK's limit; shaft.max_twist sets another)."
        )


def of_cost(problem: Problem) -> Iterator[str]:
    if problem.prices.is_estimate:
        yield of_estimate(problem.axis)


def of_estimate(axis: Axis) -> str:
    tiers = counts_tiers(axis)
    brands = "by the brand's tier" if tiers else "that prices all brands alike"
    return (
        f"Cost is an estimate {brands}, on an index where one HGH15CA block is 1, or "
        f"{USD_PER_UNIT:g} USD. It can be out by a factor of "
        f"{OUT_BY[TIERED if tiers else UNTIERED]}, and is a guess for rollers, splines, slide "
        f"tables and sizes over {LARGEST_PRICED_SIZE}. --prices gives real costs."
    )


def advice(problem: Problem, c: Calculation, design: Design) -> Iterator[str]:
    """What to do next, for a calculation of one design."""
    if design.life_h is not None and _LONGER_THAN_A_MACHINE_H < design.life_h < np.inf:
        yield (
            "The life is so long that fatigue is not what limits it: grease, seals, dirt and "
            "corrosion will."
        )
    if order := order_for(problem, c, 0):
        yield f"Order code {order.code}. {order.note}"
    yield relubrication_sentence(c, 0, problem.catalog)
    if c.guides.is_rail[0] and problem.axis.application is None:
        yield f"THK and HIWIN advise {_preload_advice(problem, c)}."
    yield (
        f"The ratings are from {design.source}. They change between editions, so confirm them "
        "before ordering."
    )


def _preload_advice(problem: Problem, c: Calculation) -> str:
    axis, layouts = problem.axis, c.layouts
    if axis.require.static_safety == "impact":
        return "a heavy preload for machine tools under shock"
    if layouts.rails[0] == 1:
        return "a medium preload on one rail"
    if axis.require.deflection_um is not None:
        return "a medium preload where precision matters"
    reach_x, reach_y = (
        np.fmax(c.carriage_mm[0], layouts.block_span_mm[0]) / 2,
        layouts.rail_span_mm[0] / 2,
    )
    places = [mass.at for mass in axis.masses] + [force.at for force in axis.forces]
    upright = abs(c.cases.gravity_z[0]) > axis.gravity / 2
    if any(abs(x) > reach_x or abs(y) > reach_y or (z and not upright) for x, y, z in places):
        return "a medium preload for an overhung load"
    return "a light preload or none for two rails under steady load"


def _listed(clauses: dict[str, bool]) -> str:
    """Those that apply, as "a, b and c"."""
    return listed([clause for clause, applies in clauses.items() if applies])
