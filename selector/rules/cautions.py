"""Warnings: what a designer should know of a design that may well pass."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from selector.figures import as_given, at_most, figure
from selector.mechanics.calculation import Calculation
from selector.mechanics.layout import CLEAR_PITCH
from selector.mechanics.life import PRELOAD_RELEASE, directional_loads, static_load
from selector.model.columns import ROUNDING, Flags, Floats
from selector.rules import bolts, slope
from selector.rules.load_limits import HIGHEST_LOAD_RATIO
from selector.rules.wording import carriers

# Beyond these, a part with no published limit should be confirmed with its maker.
_ORDINARY_SPEED, _ORDINARY_ACCEL, _ORDINARY_COLD_C = 2.0, 30.0, 0.0


class Rule(NamedTuple):
    code: str
    gist: str  # for where there is no design to speak of
    applies: Callable[[Calculation], Flags]
    sentence: Callable[[Calculation, int], str]


def is_jointed(c: Calculation) -> Flags:
    too_long = c.rail_length_mm > c.guides.longest_rail_mm
    return too_long & (c.rail_length_mm <= c.longest_length_mm)


def _pitch(c: Calculation) -> Floats:
    """In block lengths."""
    gaps = np.maximum(c.layouts.blocks_per_rail - 1, 1)
    return c.layouts.block_span_mm / gaps / c.guides.length_mm


def _near_contact(c: Calculation) -> Flags:
    return (c.layouts.blocks_per_rail > 1) & ~c.pattern.close & (_pitch(c) < CLEAR_PITCH - ROUNDING)


def _eccentric(c: Calculation) -> Flags:
    if not c.guides.is_bushing.any():
        return c.guides.is_bushing
    rule = c.pattern.load_rule(c.guides, static=False)

    def on_a_block(wrench: Floats) -> Floats:
        loads = c.on_worst_blocks(wrench)
        force = np.abs(loads.radial_N).max(axis=(0, 1)) + np.abs(loads.lateral_N).max(axis=(0, 1))
        moments = static_load(*directional_loads(loads._replace(radial_N=0, lateral_N=0), rule))
        return np.stack(np.broadcast_arrays(force, moments))

    force, inside = c.duty.largest(on_a_block)
    return np.asarray(c.guides.is_bushing & (inside > force))


def _no_inertia(c: Calculation) -> Flags:
    axis = c.axis
    if axis.motion.trace is not None:
        return np.full(len(c), bool(axis.masses) and axis.motion.trace.top_accel is None)
    # With no speed given, the axis is taken to stand still.
    return (c.cases.lacks_inertia > 0) & ("speed" not in axis.motion.unstated)


def _no_inertia_sentence(c: Calculation, i: int) -> str:
    if c.axis.motion.trace is not None:
        return (
            "The trace has no times, so the masses add their weight to it, but not their inertia."
        )
    return "Inertia is left out, as no acceleration is given."


def _unknown_preload(c: Calculation) -> Flags:
    return (c.guides.preload_class != "") & np.isnan(c.guides.preload_N)


def _lost_preload(c: Calculation) -> Flags:
    published = ~np.isnan(c.guides.stiffness_N_per_um)
    return published & c.springs.is_released if published.any() else published


def _lost_preload_sentence(c: Calculation, i: int) -> str:
    release = PRELOAD_RELEASE * c.guides.stiffness_preload_N[i]
    then = "is an estimate, by a softer law" if c.guides.may_estimate[i] else "is not known"
    return (
        f"A block bears {figure(c.largest_load.largest_N[i])} N, and its preload is lost above "
        f"{figure(release)} N. Its published stiffness no longer holds, so the deflection {then}."
    )


def _unknown_rail_length(c: Calculation) -> Flags:
    made_to_length = c.guides.is_bushing | c.guides.is_table
    return np.isnan(c.guides.longest_rail_mm) & ~made_to_length


def _short_runs(c: Calculation, i: int) -> str:
    """The start of a sentence, if it is not the whole stroke that is short."""
    short = c.cases.short_stroke_mm[i]
    if short >= c.cases.stroke_mm[i] * (1 - ROUNDING):
        return ""
    return f"Many of the moves turn back within {figure(short)} mm. That is"


def _rail(c: Calculation, i: int) -> str:
    return carriers(c.guides.kind[i])[0]


_unchecked = partial(Rule, "unchecked", "A limit is unchecked, for want of a figure")

RULES = (
    Rule(
        "doubtful_rating",
        "The catalog has a note on the part's figures",
        lambda c: c.guides.caveat != "",
        lambda c, i: c.guides.caveat[i],
    ),
    Rule(
        "unloaded",
        "The guides carry no load",
        lambda c: np.isinf(c.static_safety if c.axis.require.strength_only else c.life_km),
        lambda c, i: "The guides carry no load, so the life is unbounded. Check the load's place.",
    ),
    Rule(
        "peak_load",
        "A moving load is above half the rating",
        lambda c: (
            (c.loading.peak_N > HIGHEST_LOAD_RATIO * c.dynamic_rating_N)
            & (not c.axis.motion.unstated)
        ),
        lambda c, i: (
            f"A moving load reaches {at_most(100 * c.loading.peak_N[i] / c.dynamic_rating_N[i], 2)}"
            f" % of the rating. Above {100 * HIGHEST_LOAD_RATIO:g} % the life may be shorter than "
            "calculated."
        ),
    ),
    Rule(
        "low_static_safety",
        "The maker asks for more static safety than you do",
        lambda c: c.required_safety < c.makers_safety,
        lambda c, i: (
            f"You ask for a static safety of {as_given(c.required_safety[i])}, and "
            f"{c.guides.maker[i]} asks for at least {as_given(c.makers_safety[i])} for this part"
            f"{' overhead' * bool(c.makers_safety[i] > c.guides.least_static_safety[i])}."
        ),
    ),
    Rule(
        "mean_load_fraction",
        "The mean load given is less than that of the cycle",
        lambda c: c.loading.mean_N < c.loading.integrated_mean_N * (1 - ROUNDING),
        lambda c, i: (
            f"Your mean_load_fraction gives {figure(c.loading.mean_N[i])} N, less than the "
            f"{figure(c.loading.integrated_mean_N[i])} N of the cycle as described."
        ),
    ),
    Rule(
        "short_stroke",
        "The stroke is too short for the life formula to be sure",
        lambda c: ~c.guides.is_table & (c.cases.short_stroke_mm <= 2 * c.guides.length_mm),
        lambda c, i: (
            f"{_short_runs(c, i) or 'The stroke is'} at most two block lengths, too short for "
            "the life formula to be sure. Ask the maker."
        ),
    ),
    Rule(
        "fretting",
        "So short a stroke can fret the raceways",
        lambda c: c.cases.short_stroke_mm < c.guides.length_mm / 10,
        lambda c, i: (
            f"So short a {'move' if _short_runs(c, i) else 'stroke'} can fret the raceways. Use an "
            "anti-fretting grease, and make a long stroke every few thousand cycles."
        ),
    ),
    Rule(
        "near_contact",
        "The blocks are nearly in close contact",
        _near_contact,
        lambda c, i: (
            f"The blocks' centres are only {figure(_pitch(c)[i])} block lengths apart, and makers "
            f"lower the ratings of blocks that touch. {CLEAR_PITCH:g} lengths or more is safer."
        ),
    ),
    Rule(
        "eccentric_load",
        "The bushings take more load from moments than from force",
        _eccentric,
        lambda c, i: (
            "The bushings take more load from moments than from force. Space two on each shaft, "
            "or use a rail."
        ),
    ),
    Rule(
        "overhead",
        "The table hangs from its blocks, and needs a safety catch",
        lambda c: c.hangs,
        lambda c, i: "The table hangs from its blocks and falls if one breaks: fit a safety catch.",
    ),
    Rule(
        "cycle_rate",
        "The motion cannot make so many cycles",
        lambda c: c.cases.cycle_seconds < c.cases.least_cycle_seconds * (1 - 1e-6),
        lambda c, i: (
            f"The motion allows only {figure(60 / c.cases.least_cycle_seconds[i])} cycles a "
            f"minute. Hours are worked out at the {figure(60 / c.cases.cycle_seconds[i])} given."
        ),
    ),
    Rule(
        "joints",
        "The rails must be jointed",
        is_jointed,
        lambda c, i: (
            f"Each {_rail(c, i)} must be jointed: the longest in one piece is "
            f"{as_given(c.guides.longest_rail_mm[i])} mm. Order the pieces as a matched set."
        ),
    ),
    Rule(
        "bolts_slip", "The bolts may slip under the side load", bolts.may_slip, bolts.slip_sentence
    ),
    Rule("bolts_lift", "The bolts may not hold the lift", bolts.may_lift, bolts.lift_sentence),
    Rule("shaft_slope", "The bent shaft pinches the bushings", slope.is_pinched, slope.sentence),
    Rule("no_inertia", "Inertia is left out", _no_inertia, _no_inertia_sentence),
    _unchecked(
        lambda c: np.isnan(c.guides.length_mm + c.guides.width_mm),
        lambda c, i: "The catalog lacks its dimensions, so fit and close contact are unchecked.",
    ),
    _unchecked(
        _unknown_rail_length,
        lambda c, i: (
            f"The catalog gives no longest {_rail(c, i)}: check that this length can be had."
        ),
    ),
    Rule("preload_lost", "The load overcomes the preload", _lost_preload, _lost_preload_sentence),
    Rule(
        "assumed_preload",
        "The preload force is our estimate",
        lambda c: c.guides.preload_is_assumed,
        lambda c, i: (
            f"The maker gives no force for preload class {c.guides.preload_class[i]}, so the life "
            f"is an estimate: it counts {figure(c.guides.preload_N[i])} N, our upper figure."
        ),
    ),
    _unchecked(
        _unknown_preload,
        lambda c, i: (
            f"The preload force of class {c.guides.preload_class[i]} is not in the catalog, "
            "so its cost in life is not counted."
        ),
    ),
    _unchecked(
        lambda c: (
            np.isnan(c.guides.max_speed_m_s) & (c.cases.top_speed > _ORDINARY_SPEED + ROUNDING)
        ),
        lambda c, i: (
            f"The catalog has no top speed for it: confirm {figure(c.cases.top_speed[i])} m/s."
        ),
    ),
    _unchecked(
        lambda c: (
            np.isnan(c.guides.max_accel_m_s2) & (c.cases.top_accel > _ORDINARY_ACCEL + ROUNDING)
        ),
        lambda c, i: (
            "The catalog has no top acceleration for it: confirm "
            f"{figure(c.cases.top_accel[i])} m/s²."
        ),
    ),
    _unchecked(
        lambda c: np.full(len(c), (trace := c.axis.motion.trace) and trace.top_accel is None, bool),
        lambda c, i: "With no times in the trace, the part's limit on acceleration is unchecked.",
    ),
    _unchecked(
        lambda c: np.isnan(c.guides.temp_min_C) & (c.cases.temperature < _ORDINARY_COLD_C),
        lambda c, i: (
            "The catalog has no lowest temperature for it: confirm "
            f"{figure(c.cases.temperature[i])} °C."
        ),
    ),
)
# These warnings need more than the calculation, and are raised where a design is described.
WARNING_GISTS = {rule.code: rule.gist for rule in RULES} | {
    "no_effect": "A key that you gave has no effect on the design",
    "ordered_preload": "It fails with the preload that its order code assumes",
    "stock": "The price list has too few in stock",
}


def applying(c: Calculation) -> Flags:
    """[rule, design]."""
    return np.stack([rule.applies(c) for rule in RULES])
