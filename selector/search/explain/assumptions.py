"""Everything that was taken for granted, and the makers' advice, as sentences."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from selector.figures import as_given, at_least, counted, figure
from selector.mechanics import factors, motion
from selector.mechanics.calculation import Calculation
from selector.mechanics.cases import DAYS_PER_YEAR, DEFAULT_LIFE_H, HOURS_PER_DAY
from selector.mechanics.guides import (
    BUSHING_PAIR_GAIN,
    DEFAULT_SEAL_DRAG_N,
    PAIR_GAIN,
    SPLINE_I_SHARE,
    SPLINE_Z_SHARE,
)
from selector.mechanics.pattern import CLEAR_PITCH, DEFAULT_RAIL_PITCH
from selector.model.alerts import without_alerts
from selector.model.axis import Axis, Motion, Span, Trace
from selector.model.design import Design
from selector.search.candidates import block_counts, rail_counts
from selector.search.cost import cost_of
from selector.search.explain.deflection_notes import of_deflection
from selector.search.explain.describe import order_for, relubrication
from selector.search.problem import Problem

# Over twenty years without a pause.
_LONGER_THAN_A_MACHINE_H = 200_000.0
STRENGTH_ONLY = "No life is required: the guides are judged on strength alone."


def of_axis(problem: Problem) -> Iterator[str]:
    axis, cases = problem.axis, problem.cases
    conditions, require = axis.conditions, axis.require
    yield from without_alerts(
        (*axis.notes, *problem.catalog.notes, *problem.eligible.notes, *problem.prices.notes)
    )
    if require.strength_only:
        yield STRENGTH_ONLY
    elif require.life is None:
        yield f"No life is given: {DEFAULT_LIFE_H:,.0f} h is required."
    yield from of_application(axis)
    is_applications = require.static_safety is None and axis.application
    if not is_applications and isinstance(require.static_safety, str | None):
        service = require.static_safety or factors.DEFAULT_SERVICE
        yield (
            f"Static safety of at least {cases.required_safety[0]:g}: the top of NB's "
            f"'{service}' band."
        )
    if conditions.load_factor is None or isinstance(conditions.load_factor, str):
        table = (conditions.load_factor or factors.DEFAULT_LOAD_FACTORS).upper()
        speed = figure(cases.top_speed[0])
        by_speed = factors.load_factor(table.lower(), cases.top_speed[0])
        if cases.load_factor[0] > by_speed:
            yield f"Load factor {cases.load_factor[0]:g}: the least of HIWIN's band for shock."
        elif not axis.motion.unstated:
            yield f"Load factor {by_speed:g}: the top of {table}'s band for {speed} m/s."
    if axis.mounting is None:
        yield "The axis is horizontal, with the table on top."
    if axis.drive is None and (axis.motion.trace is None or axis.masses or axis.forces):
        yield "The drive pulls at the centre of the blocks (y = 0, z = 0)."
    yield from _of_motion(problem)
    usual = {
        "90 % reliability": conditions.reliability,
        "room temperature": conditions.temperature,
        "raceways of 58 HRC or more": conditions.hardness or conditions.hardness_factor,
        "no overtravel": axis.layout.overtravel_mm,
    }
    taken = [text for text, value in usual.items() if value is None]
    yield f"{_sentence([*taken, 'a rigid table and base', 'clean, greased guides'])}."
    if conditions.mean_load_fraction is not None:
        share = figure(100 * float(conditions.mean_load_fraction))
        yield f"The mean load is {share} % of the largest (NSK's rule for an unknown duty)."
    if require.life_unit in ("days", "years"):
        yield from of_calendar(problem)


def of_application(axis: Axis) -> Iterator[str]:
    """Each default that the application sets, with its source and the key that overrides it."""
    usual, require, guide = axis.application, axis.require, axis.guide
    if axis.conditions.formulas_only:
        off_centre = ", and no load is moved off centre" * (
            axis.conditions.min_eccentricity is None
        )
        yield f"Only the formulas count: no objection is raised{off_centre}."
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
        defaults.append((f"a size of at least {usual.min_size:g}", "ours", "guide.min_size"))
    if not guide.preload:
        defaults.append((f"a {' or '.join(usual.preload)} preload", "ours", "guide.preload"))
    if usual.kinds and not (guide.kinds or guide.series or guide.parts):
        what = " or ".join(f"{kind.replace('_', ' ')}s" for kind in usual.kinds)
        defaults.append((what, "ours", "--kind"))
    for what, source, key in defaults:
        yield f"The application '{usual.name}' asks for {what} ({source}; {key} overrides it)."


def of_calendar(problem: Problem) -> Iterator[str]:
    conditions = problem.axis.conditions
    usual = {
        f"{HOURS_PER_DAY:g} h a day": conditions.hours_per_day,
        f"{DAYS_PER_YEAR:g} days a year": conditions.days_per_year,
    }
    if taken := [text for text, value in usual.items() if value is None]:
        yield f"Days and years are of running {' and '.join(taken)}."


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
        yield f"It runs without pause{dwells}: {figure(60 / float(cycle.seconds))} cycles a minute."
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
            f"The trace has no times: its top speed is {motion.TOP_OVER_MEAN_SPEED} times its mean."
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
    layout = problem.axis.layout
    if layout.rails is None or layout.blocks_per_rail is None:
        rails, blocks = (" or ".join(map(str, f(layout))) for f in (rail_counts, block_counts))
        yield f"Layouts tried: {rails} rails with {blocks} blocks each.".replace(
            " 1 rails", " 1 rail"
        )
    for reason, count in left_out.items():
        yield f"{counted(count, 'part')} left out: {reason}."


def of_spans(problem: Problem, *, along: bool, across: bool) -> Iterator[str]:
    layout = problem.axis.layout
    usual = []
    if along and layout.block_span is None and not layout.touching:
        usual.append(f"blocks are {CLEAR_PITCH:g} block lengths apart")
    if across and layout.rail_span is None:
        usual.append(f"rails are {DEFAULT_RAIL_PITCH:g} widths of the narrowest style apart")
    if usual:
        yield f"Spans not given: {' and '.join(usual)}. Wider spans lower the loads."
    if isinstance(layout.block_span, Span) or isinstance(layout.rail_span, Span):
        yield "Free spans are the most compact that pass, so they leave little to spare."


def of_design(problem: Problem, c: Calculation) -> Iterator[str]:
    """For a calculation of one design."""
    axis, guides = problem.axis, c.guides
    if axis.conditions.min_eccentricity is None and c.duty.eccentricity_mm[0] > 0:
        offset = figure(c.duty.eccentricity_mm[0], 2)
        yield f"No load is exactly centred: a design must also pass with it {offset} mm off."
    if c.required_safety[0] > c.cases.required_safety[0]:
        hangs = " overhead" * bool(c.required_safety[0] > guides.least_static_safety[0])
        yield (
            f"{guides.maker[0]} asks for a static safety of at least {c.required_safety[0]:g} for "
            f"this part{hangs}, so that is required."
        )
    if c.levers.close[0]:
        yield f"The blocks are in close contact: contact factor {c.contact_factor[0]:g}."
        if np.isnan(guides.E_pitch2[0]) and np.isnan(guides.pitch2_Nm[0]):
            gain = BUSHING_PAIR_GAIN if guides.is_bushing[0] else PAIR_GAIN
            yield f"No pair rating is published: a pair takes {gain:g} times one block's moment."
    if guides.is_table[0]:
        yield (
            "A slide table's loads travel ± a quarter of the stroke from the middle of its rollers."
        )
    yield from _of_shafts(c)
    if not guides.preload_class[0] and np.isnan(guides.preload_N[0]):
        yield "No preload is counted; name a class with guide.preload to count it."
    yield from of_deflection(c)
    if np.isnan(guides.seal_drag_N[0]):
        yield f"Seal drag is not in the catalog: {DEFAULT_SEAL_DRAG_N:g} N a block (NB's highest)."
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
        "simply supported ends": shaft.support is None,
        "no longer than the stroke needs": np.isnan(c.given_length_mm[0]),
        "sag of at most length/1000": shaft.max_sag_mm is None,
    }
    taken = [text for text, is_taken in usual.items() if is_taken]
    yield f"Shafts: {', '.join([f'solid steel, {as_given(guides.size[0])} mm', *taken])}."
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
        yield (
            "Cost is an estimate: an index on which one HGH15CA block is 1. --prices gives "
            "real costs."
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
    interval = relubrication(problem.catalog, int(c.guides.row[0]))
    whose = design.maker if interval is problem.catalog.series_notes[c.guides.row[0]] else "NB"
    months = f" or {interval.relubricate_months:g} months" if interval.relubricate_months else ""
    hours = design.relubricate_h
    running = "" if hours is None else f": about {at_least(hours, 2)} h of running"
    every = f"{as_given(interval.relubricate_km)} km{months}"
    yield f"Relubricate every {every} ({whose}'s advice){running}."
    if c.guides.is_rail[0]:
        yield f"Preload: THK and HIWIN advise {_preload_advice(problem, c)}."
    yield (
        f"Ratings are from {design.source}. They change between editions: confirm before ordering."
    )


def _preload_advice(problem: Problem, c: Calculation) -> str:
    axis, layouts = problem.axis, c.layouts
    if axis.require.static_safety == "impact":
        return "a heavy class for machine tools under shock"
    if layouts.rails[0] == 1:
        return "a medium class on one rail"
    if axis.require.deflection_um is not None:
        return "a medium class where precision matters"
    reach_x, reach_y = (
        np.fmax(c.carriage_mm[0], layouts.block_span_mm[0]) / 2,
        layouts.rail_span_mm[0] / 2,
    )
    places = [mass.at for mass in axis.masses] + [force.at for force in axis.forces]
    upright = abs(c.cases.gravity_z[0]) > axis.gravity / 2
    if any(abs(x) > reach_x or abs(y) > reach_y or (z and not upright) for x, y, z in places):
        return "a medium class for an overhung load"
    return "none or a light class for two rails under steady load"


def _sentence(items: list[str]) -> str:
    text = ", ".join(items)
    return text[0].upper() + text[1:]
