"""Objections: rules of good practice, which a design can break and still pass.

A design with none ranks first. As for a limit, a margin under 1 breaks the rule.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from selector.figures import as_given, at_least, figure
from selector.mechanics.calculation import Calculation
from selector.mechanics.life import ratio
from selector.model.axis import Axis, block_counts, rail_counts
from selector.model.catalog import EVERY_PRELOAD
from selector.model.columns import Flags, Floats
from selector.rules import alignment, bolts, slope
from selector.rules.load_limits import HIGHEST_LOAD_RATIO
from selector.rules.rule import GEOMETRY, LOADS, SHAFTS, Threshold, holds, unless
from selector.rules.wording import layout_words, life_as_required, required_life

NO_OBJECTIONS = "--formulas-only turns objections off"
MOST_KG_ON_FEW_BLOCKS = 5.0
NARROW_MM = 30.0  # a narrower slide table is no more than one block on one rail
# Rail blocks under each height in mm, and the most kg that they should carry.
MICRO_BLOCKS = ((8.0, 0.1), (10.0, 5.0), (13.0, 50.0), (20.0, 200.0))
# A spline stands alone and is grooved, so it must be thicker than a bushing's shaft.
MICRO_BELOW_SHAFT_MM, MICRO_BELOW_SPLINE_MM, MOST_KG_ON_MICRO_SHAFT = 6.0, 8.0, 0.1
OVERHEAD_SAFETY = 5.0
SHORT_STROKE_LENGTHS = 2.0
SHORT_STROKE_FACTOR = 2.0

_Figure = Callable[[Calculation], Floats]


class Objection(NamedTuple):
    code: str
    gist: str  # a clause that says it in brief
    stage: int  # GEOMETRY where no wider span can answer it
    rule: Threshold | _Figure
    sentence: Callable[[Calculation, int], str]
    # For the bounds, where the rule is no threshold: one that only designs which draw it break.
    bound: Threshold | None = None
    is_warning_too: bool = False  # under the same code, which programs read

    def margin(self, c: Calculation) -> Floats:
        return self.rule.margin(c) if isinstance(self.rule, Threshold) else self.rule(c)


def _carried(c: Calculation) -> Floats:
    return c.cases.carried_kg


def _lone(c: Calculation) -> tuple[Flags, Flags]:
    """One rail, and one block on a rail, where the user left the choice of more."""
    layout = c.axis.layout
    return (
        (c.layouts.rails == 1) & (max(rail_counts(layout)) > 1),
        (c.layouts.blocks_per_rail == 1) & (max(block_counts(layout)) > 1),
    )


def _most_on_few(c: Calculation) -> Floats:
    guides = c.guides
    is_block = guides.is_rail | guides.is_bushing
    few = np.logical_or(*_lone(c)) & (is_block | guides.is_table & (guides.width_mm < NARROW_MM))
    return np.where(few, MOST_KG_ON_FEW_BLOCKS, np.inf)


def _few_sentence(c: Calculation, i: int) -> str:
    layout = layout_words(c.guides.kind[i], c.layouts.rails[i], c.layouts.blocks_per_rail[i])
    layout += f" {as_given(c.guides.width_mm[i])} mm wide" * bool(c.guides.is_table[i])
    return (
        f"It carries {figure(c.cases.carried_kg[i])} kg on {layout}. Above about "
        f"{MOST_KG_ON_FEW_BLOCKS:g} kg, designers use 2 × 2 blocks unless space is short."
    )


def _takes_moment(c: Calculation) -> Floats:
    return (c.duty.largest_off_centre_moment[1:].max(axis=0) > 1e-6) * 1.0


def _most_on_one_bushing(c: Calculation) -> Floats:
    return np.where(_lone(c)[1] & c.guides.is_bushing & ~c.guides.is_double, 0.0, np.inf)


def _most_on_micro(c: Calculation) -> Floats:
    guides = c.guides
    if c.axis.guide.parts:
        return np.full(len(c), np.inf)
    heights, most_kg = zip(*MICRO_BLOCKS, strict=True)
    on_block = np.append(most_kg, np.inf)[np.searchsorted(heights, guides.height_mm, side="right")]
    thinnest = np.where(guides.is_bushing, MICRO_BELOW_SHAFT_MM, MICRO_BELOW_SPLINE_MM)
    on_shaft = np.where(guides.on_shaft & (guides.size < thinnest), MOST_KG_ON_MICRO_SHAFT, np.inf)
    return np.where(guides.is_rail, on_block, on_shaft)


def _micro_sentence(c: Calculation, i: int) -> str:
    what = f"A block {as_given(c.guides.height_mm[i])} mm high"
    if c.guides.on_shaft[i]:
        what = f"A shaft of {as_given(c.guides.size[i])} mm"
    return (
        f"{what} is too delicate for {figure(c.cases.carried_kg[i])} kg: designers keep it to "
        f"about {as_given(_most_on_micro(c)[i])} kg."
    )


def _handling_sentence(c: Calculation, i: int) -> str:
    return (
        f"A push of {figure(c.cases.push_N[i])} N at the load, as in handling, leaves a static "
        f"safety of {at_least(c.handling_safety[i])}, against {as_given(c.required_safety[i])} "
        "required."
    )


def _overhead_margin(c: Calculation) -> Floats:
    return np.where(c.hangs, c.static_safety / OVERHEAD_SAFETY if c.hangs.any() else 0.0, np.inf)


def short_below_mm(c: Calculation) -> Floats:
    """The stroke under which a guide's rolling elements do not all circulate."""
    return np.where(
        c.guides.is_table, 0.0, SHORT_STROKE_LENGTHS * np.nan_to_num(c.guides.length_mm)
    )


def _with_factor_doubled(c: Calculation) -> Calculation:
    return c.with_load_factor(SHORT_STROKE_FACTOR * c.cases.load_factor)


def _short_stroke_margin(c: Calculation) -> Floats:
    short = c.cases.short_stroke_mm < short_below_mm(c)
    if c.axis.require.strength_only or not short.any():
        return np.full(len(c), np.inf)
    # Only a preload makes the mean load depend on the load factor.
    mean_N, rows = c.loading.mean_N.copy(), np.flatnonzero(short & (c.guides.preload_N > 0))
    if len(rows):
        mean_N[rows] = _with_factor_doubled(c.take(rows)).loading.mean_N
    return np.where(short, ratio(c.allowed_mean_N / SHORT_STROKE_FACTOR, mean_N), np.inf)


def _short_stroke_sentence(c: Calculation, i: int) -> str:
    life = life_as_required(c, i, _with_factor_doubled(c).life_km[i])
    return (
        f"The stroke is under two block lengths, where HIWIN doubles the load factor. The life "
        f"is then {life}, against {required_life(c, i)} required."
    )


def _doubted_margin(c: Calculation) -> Floats:
    share = c.guides.sister_C_N / c.guides.C_N
    if c.axis.require.strength_only or np.isnan(share).all():
        return np.full(len(c), np.inf)
    mean_N = np.maximum(c.loading.mean_N, c.off_centre_loading.mean_N)
    margin = np.minimum(
        ratio(c.allowed_mean_N, mean_N),
        ratio(HIGHEST_LOAD_RATIO * c.dynamic_rating_N, c.loading.mean_N),
    )
    return np.where(np.isnan(share), np.inf, share * margin)


def _doubted_sentence(c: Calculation, i: int) -> str:
    return (
        f"Its rating of {as_given(c.guides.C_N[i])} N looks too high, and it would fail on the "
        f"{as_given(c.guides.sister_C_N[i])} N of its sister series."
    )


def _most_if_unsized(c: Calculation) -> Floats:
    guides = c.guides
    return np.where(np.isnan(guides.height_mm + guides.width_mm + guides.length_mm), 0.0, np.inf)


def _most_with_play(c: Calculation) -> Floats:
    """Among all the classes, one with play lives longest and would win unasked."""
    is_unasked = [name.casefold() for name in c.axis.guide.preload] == [EVERY_PRELOAD]
    return np.where(c.guides.has_play & is_unasked, 0.0, np.inf)


def _supply_sentence(c: Calculation, i: int) -> str:
    return (
        f"{c.guides.maker[i] or 'Its maker'} lists this part in {c.guides.last_listed[i]:g} but "
        "not in its later catalog: ask whether it is still made."
    )


OBJECTIONS = (
    Objection(
        "few_blocks",
        "it has too few blocks for the load",
        GEOMETRY,
        Threshold(_carried, _most_on_few),
        _few_sentence,
    ),
    Objection(
        "one_bushing",
        "its single bushings would rock and bind",
        GEOMETRY,
        Threshold(_takes_moment, _most_on_one_bushing),
        lambda c, i: (
            "One short bushing on each shaft takes a moment, and will rock and bind. THK advises "
            "two on each shaft."
        ),
    ),
    Objection(
        "micro",
        "it is too delicate for the load",
        GEOMETRY,
        Threshold(_carried, _most_on_micro),
        _micro_sentence,
    ),
    Objection(
        "handling",
        "a push by hand could damage it",
        LOADS,
        lambda c: ratio(c.handling_safety, c.required_safety),
        _handling_sentence,
    ),
    Objection(
        "overhead",
        "it has too little safety to hang overhead",
        LOADS,
        _overhead_margin,
        lambda c, i: (
            f"The table hangs from its blocks with a static safety of "
            f"{at_least(c.static_safety[i])}. What can fall needs at least {OVERHEAD_SAFETY:g}."
        ),
    ),
    Objection(
        "short_stroke",
        "so short a stroke would wear it out early",
        LOADS,
        _short_stroke_margin,
        _short_stroke_sentence,
    ),
    Objection(
        "doubtful_rating",
        "it rests on a rating that we doubt",
        LOADS,
        _doubted_margin,
        _doubted_sentence,
    ),
    Objection(
        "play",
        "its preload class has play",
        GEOMETRY,
        Threshold(lambda c: np.ones(len(c)), _most_with_play),
        lambda c, i: (
            f"Class {c.guides.preload_class[i]} has play, so the table can rattle. Name the class "
            "in guide.preload if you want it."
        ),
    ),
    Objection(
        "unsized",
        "its dimensions are not known",
        GEOMETRY,
        Threshold(lambda c: np.ones(len(c)), _most_if_unsized),
        lambda c, i: "The catalog has no dimensions for it, so nothing can be drawn around it.",
    ),
    Objection(
        "not_preferred",
        "it is not among your preferred parts",
        GEOMETRY,
        Threshold(lambda c: np.ones(len(c)), lambda c: unless(~c.guides.is_preferred)),
        lambda c, i: f"It is not among your preferred parts: {', '.join(c.axis.guide.preferred)}.",
    ),
    Objection(
        "bolts_lift",
        "its bolts may not hold the lift",
        LOADS,
        bolts.lift_margin,
        bolts.lift_sentence,
        is_warning_too=True,
    ),
    Objection(
        "shaft_slope",
        "its bent shafts would pinch the bushings",
        SHAFTS,
        slope.margin,
        slope.sentence,
        is_warning_too=True,
    ),
    Objection(
        "alignment",
        "its rails are too far apart to align as finely as they need",
        GEOMETRY,
        lambda c: ratio(alignment.widest_span_mm(c), c.layouts.rail_span_mm),
        alignment.objection_sentence,
        bound=Threshold(lambda c: c.cases.least_rail_span_mm, alignment.widest_span_mm),
    ),
    Objection(
        "doubtful_supply",
        "its maker may have stopped making it",
        GEOMETRY,
        Threshold(lambda c: np.ones(len(c)), lambda c: unless(c.guides.last_listed > 0)),
        _supply_sentence,
    ),
)
THRESHOLDS = tuple(
    each for o in OBJECTIONS for each in (o.rule, o.bound) if isinstance(each, Threshold)
)
WARNINGS_TOO = frozenset(objection.code for objection in OBJECTIONS if objection.is_warning_too)


def in_force(axis: Axis) -> tuple[Objection, ...]:
    return () if axis.conditions.formulas_only else OBJECTIONS


def least_margin(c: Calculation, stages: tuple[int, ...] = (GEOMETRY, LOADS, SHAFTS)) -> Floats:
    least = np.full(len(c), np.inf)
    for objection in in_force(c.axis):
        if objection.stage in stages:
            least = np.minimum(least, objection.margin(c))
    return least


def objected(c: Calculation) -> Flags:
    """Whether each design draws any objection."""
    return ~holds(least_margin(c))


def raised(c: Calculation) -> list[tuple[Objection, Flags]]:
    """Each objection, with the designs that draw it."""
    return [(objection, ~holds(objection.margin(c))) for objection in in_force(c.axis)]
