"""The limits on what the loads do: life, static safety, deflection and the shafts."""

from __future__ import annotations

from functools import partial

import numpy as np

from selector.figures import as_given, at_least, at_most, figure
from selector.mechanics.calculation import Calculation
from selector.mechanics.cases import required_ratio
from selector.mechanics.layout import is_lone_shaft
from selector.mechanics.life import PRELOAD_RELEASE, ratio
from selector.mechanics.loading import Loading
from selector.mechanics.shafts import shaft
from selector.model.axis import Axis
from selector.model.columns import Floats
from selector.model.rating_basis import restated_rating
from selector.rules.geometry_limits import no_stiffness, of_shaft
from selector.rules.rule import (
    BEYOND_REACH,
    LOADS,
    SHAFTS,
    Limit,
    OwnRule,
    Threshold,
    application_default,
    unless,
    within,
)
from selector.rules.wording import life_as_required, off_centre_loads, required_life

HIGHEST_LOAD_RATIO = 0.5
_MOMENTS = ("roll", "pitch", "yaw")


def _lacking_sentence(c: Calculation, i: int) -> str:
    if is_lone_shaft(c.guides, c.layouts.rails)[i]:
        return "a bushing would turn on a single round shaft, so bushings need two shafts"
    needed = c.lacks_coefficient(off_centre=False)[:, i]
    load = "this load" if needed.any() else "a load slightly off centre"
    lacks = c.lacks_coefficient(off_centre=True)[:, i] | needed
    names = " or ".join(name for name, lacking in zip(_MOMENTS, lacks, strict=True) if lacking)
    return f"the catalog has no {names} rating for it, which {load} needs in this layout"


def _lacking_margin(c: Calculation) -> Floats:
    lone_shaft = is_lone_shaft(c.guides, c.layouts.rails)
    return unless(lone_shaft | c.lacks_coefficient(off_centre=True).any(axis=0))


def _needs_rating(moment: int) -> Threshold:
    return Threshold(
        lambda c: c.duty.largest_off_centre_moment[moment],
        lambda c: np.where(c.pattern.lacks[moment], 1e-3, np.inf),
    )


def _life_margin(c: Calculation, loading: Loading) -> Floats:
    if c.axis.require.strength_only:
        return np.full(len(c), np.inf)
    return ratio(c.allowed_mean_N, loading.mean_N)


def _load_ratio_margin(c: Calculation) -> Floats:
    if c.axis.require.strength_only:
        return np.full(len(c), np.inf)
    return ratio(HIGHEST_LOAD_RATIO * c.dynamic_rating_N, c.loading.mean_N)


def _rating_over_load(c: Calculation) -> Floats:
    """C for 100 km over the largest moving load, as Rexroth's ratios have it."""
    rating = restated_rating(c.dynamic_rating_N, c.guides.rating_km, 100, c.guides.exponent)
    return ratio(rating, c.loading.peak_N)


def _rating_ratio_margin(c: Calculation) -> Floats:
    if required_ratio(c.axis) is None:
        return np.full(len(c), np.inf)
    return ratio(_rating_over_load(c), c.cases.rating_ratio)


def _safety_margin(c: Calculation, loading: Loading) -> Floats:
    return ratio(c.safety_under(loading), c.required_safety)


def off_centre_margins(c: Calculation) -> tuple[Floats, Floats]:
    """The margins on life and on static safety, with the load off centre."""
    return _life_margin(c, c.off_centre_loading), _safety_margin(c, c.off_centre_loading)


def _off_centre_margin(c: Calculation) -> Floats:
    return np.minimum(*off_centre_margins(c))


def _life_sentence(c: Calculation, i: int, loading: Loading) -> str:
    life = life_as_required(c, i, c.life_under(loading)[i])
    return f"its life is {life}, against {required_life(c, i)} required"


def _safety_sentence(c: Calculation, i: int, loading: Loading) -> str:
    safety, required = c.safety_under(loading)[i], c.required_safety[i]
    whose = " by its maker" if required > c.cases.required_safety[i] else ""
    return f"its static safety is {at_least(safety)}, against {as_given(required)} required{whose}"


def _off_centre_sentence(c: Calculation, i: int) -> str:
    loading = c.off_centre_loading
    by_life = _life_margin(c, loading)[i] <= _safety_margin(c, loading)[i]
    result = (_life_sentence if by_life else _safety_sentence)(c, i, loading)
    return _when_off_centre(c, i, result, peaks=not by_life)


def _when_off_centre(c: Calculation, i: int, result: str, *, peaks: bool = False) -> str:
    return f"with {off_centre_loads(c, i, peaks=peaks)}, {result}"


def _deflection_length(c: Calculation, off_centre: bool) -> Floats:
    vector = c.off_centre_deflection_um if off_centre else c.deflection_um
    return np.sqrt((vector**2).sum(axis=0))


def _deflection_margin(c: Calculation, off_centre: bool = False) -> Floats:
    if c.axis.require.deflection_um is None:
        return np.full(len(c), np.inf)
    # What cannot be worked out fails as `no_stiffness` or `shaft`.
    return within(c.cases.deflection_limit_um, _deflection_length(c, off_centre))


def _deflection_sentence(c: Calculation, i: int, off_centre: bool = False) -> str:
    springs = c.off_centre_springs if off_centre else c.springs
    what = "the shafts' bending alone" if c.guides.shafts_alone[i] else "deflection"
    return (
        f"{what} is {'an estimated ' * bool(springs.is_estimate[i])}"
        f"{at_most(_deflection_length(c, off_centre)[i])} µm, against "
        f"{as_given(c.cases.deflection_limit_um[i])} µm allowed"
    )


def _preload_held_margin(c: Calculation) -> Floats:
    """Where only a published stiffness will do, the load must leave the preload in place."""
    if c.axis.require.deflection_um is None or c.axis.guide.stiffness != "published":
        return np.full(len(c), np.inf)
    return within(
        PRELOAD_RELEASE * c.guides.stiffness_preload_N, c.off_centre_largest_load.largest_N
    )


def _stress_margin_if_under(c: Calculation, least: Floats) -> Floats:
    margin, rows, limit = np.full(len(c), np.inf), c.bending, shaft.BENDING_LIMIT_MPA
    if len(rows):
        stress = c.stress_where_needed(lambda most: ratio(limit, most) < least[rows])
        margin[rows] = within(limit, stress)
    return margin


def _centred(axis: Axis) -> Axis:
    is_ours = axis.conditions.min_eccentricity is None
    return axis.changed("conditions.min_eccentricity", 0.0) if is_ours else axis


def _any_sag(axis: Axis) -> Axis:
    is_ours = axis.shaft.max_sag_mm is None
    return axis.changed("shaft.max_sag_mm", BEYOND_REACH) if is_ours else axis


def _has_usual_safety(c: Calculation, i: int) -> bool:
    is_makers = c.required_safety[i] > c.cases.required_safety[i]
    return c.axis.require.static_safety is None and not is_makers


_OUR_OFF_CENTRE = OwnRule(
    "our off-centre rule",
    "--formulas-only turns this rule off",
    lambda c, i: c.axis.conditions.min_eccentricity is None,
    _centred,
)
_OUR_SAG = OwnRule(
    "our limit on sag",
    "--set shaft.max_sag changes the limit",
    lambda c, i: c.axis.shaft.max_sag_mm is None,
    _any_sag,
)
_off_centre = partial(
    Limit,
    "off_centre",
    subject="a load off centre",
    stage=LOADS,
    is_requirement=True,
    own_rules=(_OUR_OFF_CENTRE,),
)

LOAD_LIMITS = (
    Limit(
        "moment_rating",
        "Moment rating",
        "the want of a moment rating",
        LOADS,
        _lacking_margin,
        _lacking_sentence,
        thresholds=tuple(map(_needs_rating, range(len(_MOMENTS)))),
    ),
    _LIFE := Limit(
        "life",
        "Life",
        "the life",
        LOADS,
        lambda c: _life_margin(c, c.loading),
        lambda c, i: _life_sentence(c, i, c.loading),
        is_requirement=True,
        is_of_load=True,
    ),
    _STATIC_SAFETY := Limit(
        "static_safety",
        "Static safety",
        "the static safety",
        LOADS,
        lambda c: _safety_margin(c, c.loading),
        lambda c, i: _safety_sentence(c, i, c.loading),
        is_requirement=True,
        own_rules=(application_default("--static-safety", _has_usual_safety),),
    ),
    Limit(
        "load_ratio",
        "Load ratio",
        "a load above half the rating",
        LOADS,
        _load_ratio_margin,
        lambda c, i: (
            f"the mean load is {at_most(100 * c.loading.mean_N[i] / c.dynamic_rating_N[i], 2)} % "
            f"of the rating, and the life formula holds up to {100 * HIGHEST_LOAD_RATIO:g} %"
        ),
        is_requirement=True,
    ),
    Limit(
        "rating_ratio",
        "Rating over load",
        "the ratio of rating to load",
        LOADS,
        _rating_ratio_margin,
        lambda c, i: (
            f"its rating for 100 km is {at_least(_rating_over_load(c)[i])} times the largest "
            f"moving load, against {as_given(c.cases.rating_ratio[i])} required"
        ),
        is_requirement=True,
        own_rules=(
            application_default(
                "--set require.rating_ratio", lambda c, i: c.axis.require.rating_ratio is None
            ),
        ),
    ),
    _off_centre(
        "Off centre",
        margin=_off_centre_margin,
        sentence=_off_centre_sentence,
        is_of_load=True,
        repeats=(_LIFE, _STATIC_SAFETY),
    ),
    of_shaft(
        "Shaft twist",
        stage=LOADS,  # no span changes it, and it needs no beam
        margin=lambda c: within(c.cases.max_twist_deg_per_m, c.twist_deg_per_m),
        sentence=lambda c, i: (
            f"the shaft twists {at_most(c.twist_deg_per_m[i])}° a metre, against "
            f"{as_given(c.cases.max_twist_deg_per_m[i])}° allowed"
        ),
        is_requirement=True,
    ),
    SAG := of_shaft(
        "Shaft sag",
        stage=SHAFTS,
        margin=lambda c: within(c.sag_limit_mm, c.shaft_sag_mm),
        sentence=lambda c, i: (
            f"the shaft sags {at_most(c.shaft_sag_mm[i])} mm, against "
            f"{figure(c.sag_limit_mm[i])} mm allowed"
        ),
        is_requirement=True,
        own_rules=(_OUR_SAG,),
    ),
    _STRESS := of_shaft(
        "Shaft stress",
        stage=SHAFTS,
        margin=lambda c: within(shaft.BENDING_LIMIT_MPA, c.shaft_stress_MPa),
        sentence=lambda c, i: (
            f"the shaft's stress is {at_most(c.shaft_stress_MPa[i])} MPa (bending, or twice "
            f"the shear), against {shaft.BENDING_LIMIT_MPA:g} MPa allowed"
        ),
        is_requirement=True,
        if_under=_stress_margin_if_under,
    ),
    _off_centre(
        "Sag off centre",
        stage=SHAFTS,
        margin=lambda c: within(c.sag_limit_mm, c.off_centre_sag_mm),
        sentence=lambda c, i: (
            f"with the load at least {figure(c.duty.eccentricity_mm[i], 2)} mm off the drive's "
            f"line, the shaft sags {at_most(c.off_centre_sag_mm[i])} mm, against "
            f"{figure(c.sag_limit_mm[i])} mm allowed"
        ),
        repeats=(SAG, _STRESS),
        own_rules=(_OUR_OFF_CENTRE, _OUR_SAG),
    ),
    no_stiffness(
        "Preload held",
        stage=LOADS,
        margin=_preload_held_margin,
        sentence=lambda c, i: (
            f"a block bears up to {figure(c.off_centre_largest_load.largest_N[i])} N, and its "
            "published stiffness holds only until its preload is lost, at "
            f"{figure(PRELOAD_RELEASE * c.guides.stiffness_preload_N[i])} N"
        ),
    ),
    _DEFLECTION := Limit(
        "deflection",
        "Deflection",
        "the deflection",
        LOADS,
        _deflection_margin,
        _deflection_sentence,
        is_requirement=True,
    ),
    _off_centre(
        "Deflection off centre",
        margin=lambda c: _deflection_margin(c, off_centre=True),
        sentence=lambda c, i: _when_off_centre(c, i, _deflection_sentence(c, i, off_centre=True)),
        repeats=(_DEFLECTION,),
    ),
)
