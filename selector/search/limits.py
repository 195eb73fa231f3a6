"""The limits that a design must keep. The filter, "why not" and the report all read this list.

A margin is allowed / actual: 1 is on the limit, and less fails. Life's margin is in terms of
load, like the others, so that margins can be compared.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import numpy as np

from selector.figures import as_given, at_least, at_most, figure
from selector.mechanics import shaft
from selector.mechanics.calculation import Calculation, Loading, ratio
from selector.mechanics.cases import required_ratio
from selector.mechanics.guides import Guides
from selector.mechanics.loads import PRELOAD_RELEASE
from selector.mechanics.pattern import ROUNDING, is_lone_shaft, is_several_tables
from selector.model.columns import Flags, Floats
from selector.search import accuracy
from selector.search.wording import life_as_required, required_life

# For a part with no published range: the lowest maximum and minimum of any maker in the catalog.
ASSUMED_HOTTEST_C, ASSUMED_COLDEST_C = 80.0, -20.0
HIGHEST_LOAD_RATIO = 0.5
_KELVIN = 273.15
_MOMENTS = ("roll", "pitch", "yaw")

# What a limit needs worked out, from the cheapest to the dearest.
GEOMETRY, LOADS, SHAFTS = range(3)


class Limit(NamedTuple):
    code: str
    title: str
    stage: int
    margin: Callable[[Calculation], Floats]
    sentence: Callable[[Calculation, int], str]  # the figure beside its limit, for one design
    is_requirement: bool = False  # a matter of degree, worth showing for a design that passes
    # A quicker margin, which is exact only where it is under the given one.
    if_under: Callable[[Calculation, Floats], Floats] | None = None
    as_drawn: tuple[str, ...] = ()  # titles of the limits that this one repeats off centre


class Threshold(NamedTuple):
    """A figure of the case alone, and the most of it that the guide and its layout alone allow.

    Such a rule is known for every pair of case and option without calculating any of them.
    """

    demand: Callable[[Calculation], Floats]
    most: Callable[[Calculation], Floats]

    def margin(self, c: Calculation) -> Floats:
        most = self.most(c)
        return most if np.isinf(most).all() else ratio(most, self.demand(c))


def holds(margin: Floats, least: Floats | float = 1.0) -> Flags:
    """NaN never holds."""
    return margin >= least - ROUNDING


def _unless(fails: Flags) -> Floats:
    return np.where(fails, 0.0, np.inf)


def _within(allowed: Floats | float, actual: Floats, unknown: float = np.inf) -> Floats:
    """allowed / actual, with the margin `unknown` where a figure is missing."""
    margin = ratio(allowed, actual)
    return np.where(np.isnan(margin), unknown, margin)


def _pitch(name: str, count: str, side: str, adjective: str) -> Limit:
    def needed(c: Calculation) -> Floats:
        return (getattr(c.layouts, count) - 1) * getattr(c.guides, f"least_{name}_pitch_mm")

    def sentence(c: Calculation, i: int) -> str:
        size, span = getattr(c.guides, f"{side}_mm")[i], getattr(c.layouts, f"{name}_span_mm")[i]
        if np.isnan(size):
            return (
                f"its {side} is not in the catalog, and for its size a {name} span of "
                f"{as_given(span)} mm is under the {as_given(needed(c)[i])} mm that can be trusted"
            )
        return (
            f"its {as_given(size)} mm {adjective} blocks overlap in a {name} span of "
            f"{as_given(span)} mm"
        )

    def margin(c: Calculation) -> Floats:
        return _within(getattr(c.layouts, f"{name}_span_mm"), needed(c))

    return Limit("fit", f"{name.capitalize()} pitch", GEOMETRY, margin, sentence)


def _envelope(name: str) -> Limit:
    def sizes(c: Calculation) -> tuple[Floats, Floats]:
        return getattr(c.cases, f"max_{name}"), getattr(c.guides, f"{name}_mm")

    def margin(c: Calculation) -> Floats:
        most, size = sizes(c)
        return np.where(np.isinf(most), np.inf, _within(most, size, unknown=0.0))

    def sentence(c: Calculation, i: int) -> str:
        most, size = (column[i] for column in sizes(c))
        actual = "not in the catalog" if np.isnan(size) else f"{as_given(size)} mm"
        return f"its block's {name} is {actual}, and at most {as_given(most)} mm is allowed"

    return Limit("fit", f"Block {name}", GEOMETRY, margin, sentence)


def nominal_size(guides: Guides) -> Floats:
    """The size as most makers would name it. A slide table's own is its rollers', so its height."""
    return np.where(guides.is_table, guides.height_mm, np.fmin(guides.usual_size, guides.size))


def _size_margin(c: Calculation) -> Floats:
    least = c.cases.min_size
    return np.where(least > 0, _within(c.guides.class_size, least, unknown=0.0), np.inf)


def _size_sentence(c: Calculation, i: int) -> str:
    size = (
        "not in the catalog"
        if np.isnan(c.guides.class_size[i])
        else as_given(c.guides.class_size[i])
    )
    return f"its size is {size}, and at least {as_given(c.cases.min_size[i])} is required"


def _temperature_range(c: Calculation) -> tuple[Floats, Floats]:
    coldest = np.where(np.isnan(c.guides.temp_min_C), ASSUMED_COLDEST_C, c.guides.temp_min_C)
    return coldest, np.where(np.isnan(c.guides.temp_max_C), ASSUMED_HOTTEST_C, c.guides.temp_max_C)


def _temperature_margin(c: Calculation) -> Floats:
    (coldest, hottest), kelvin = _temperature_range(c), c.cases.temperature + _KELVIN
    return np.minimum((hottest + _KELVIN) / kelvin, ratio(kelvin, coldest + _KELVIN))


def is_temperature_assumed(c: Calculation, i: int) -> bool:
    """Whether the end of its range that the axis is beyond is not the maker's."""
    hot = c.cases.temperature[i] > _temperature_range(c)[1][i]
    return bool(np.isnan((c.guides.temp_max_C if hot else c.guides.temp_min_C)[i]))


def _temperature_sentence(c: Calculation, i: int) -> str:
    coldest, hottest = (ends[i] for ends in _temperature_range(c))
    hot = c.cases.temperature[i] > hottest
    assumed = "assumed " * is_temperature_assumed(c, i)
    return (
        f"{figure(c.cases.temperature[i], 4)} °C is {'above' if hot else 'below'} its "
        f"{assumed}limit of {as_given(hottest if hot else coldest)} °C"
    )


def _rail_length_margin(c: Calculation) -> Floats:
    length = np.fmax(c.rail_length_mm, c.least_length_mm)
    exempt = c.may_joint | c.guides.is_table
    return np.where(exempt, np.inf, _within(c.guides.longest_rail_mm, length))


def _rail_length_sentence(c: Calculation, i: int) -> str:
    whose = (
        "the longest known for its like"
        if np.isnan(c.guides.max_rail_length_mm[i])
        else "the longest"
    )
    length = as_given(np.fmax(c.rail_length_mm, c.least_length_mm)[i])
    return (
        f"it needs a {'shaft' if c.guides.on_shaft[i] else 'rail'} of {length} mm, "
        f"and {whose} in one piece is {as_given(c.guides.longest_rail_mm[i])} mm"
    )


def _stroke_margin(c: Calculation) -> Floats:
    unknown = np.where(c.guides.is_table, 0.0, np.inf)
    margin = ratio(c.guides.max_stroke_mm, c.cases.stroke_mm + c.cases.overtravel_mm)
    return np.where(np.isnan(margin), unknown, margin)


def _stroke_sentence(c: Calculation, i: int) -> str:
    longest = c.guides.max_stroke_mm[i]
    needed = as_given(c.cases.stroke_mm[i] + c.cases.overtravel_mm[i])
    known = "not in the catalog" if np.isnan(longest) else f"{as_given(longest)} mm"
    return f"its longest stroke is {known}, and {needed} mm is needed"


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
    return _unless(lone_shaft | c.lacks_coefficient(off_centre=True).any(axis=0))


def _needs_rating(moment: int) -> Threshold:
    return Threshold(
        lambda c: c.duty.off_centre_reach[moment],
        lambda c: np.where(c.levers.lacks[moment], 1e-3, np.inf),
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
    on_100_km = (c.guides.rating_km / 100) ** (1 / c.guides.exponent)
    return ratio(c.dynamic_rating_N * on_100_km, c.loading.peak_N)


def _rating_ratio_margin(c: Calculation) -> Floats:
    if required_ratio(c.axis) is None:
        return np.full(len(c), np.inf)
    return ratio(_rating_over_load(c), c.cases.rating_ratio)


def _safety_margin(c: Calculation, loading: Loading) -> Floats:
    return ratio(c.safety_under(loading), c.required_safety)


def _off_centre_margin(c: Calculation) -> Floats:
    loading = c.off_centre_loading
    return np.minimum(_life_margin(c, loading), _safety_margin(c, loading))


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
    return _when_off_centre(c, i, result)


def _when_off_centre(c: Calculation, i: int, result: str) -> str:
    return f"with the load at least {figure(c.duty.eccentricity_mm[i], 2)} mm off centre, {result}"


def _deflection_length(c: Calculation, off_centre: bool) -> Floats:
    vector = c.off_centre_deflection_um if off_centre else c.deflection_um
    return np.sqrt((vector**2).sum(axis=0))


def _deflection_margin(c: Calculation, off_centre: bool = False) -> Floats:
    if c.axis.require.deflection_um is None:
        return np.full(len(c), np.inf)
    # What cannot be worked out fails as `no_stiffness` or `shaft`.
    return _within(c.cases.deflection_limit_um, _deflection_length(c, off_centre))


def _deflection_sentence(c: Calculation, i: int, off_centre: bool = False) -> str:
    springs = c.off_centre_springs if off_centre else c.springs
    what = "the shafts' bending alone" if c.guides.shafts_alone[i] else "deflection"
    return (
        f"{what} is {'an estimated ' * bool(springs.is_estimate[i])}"
        f"{at_most(_deflection_length(c, off_centre)[i])} µm, against "
        f"{as_given(c.cases.deflection_limit_um[i])} µm allowed"
    )


def _no_stiffness_sentence(c: Calculation, i: int) -> str:
    published = "" if c.guides.may_estimate[i] else "published "
    bends = c.guides.on_shaft[i] and not c.is_supported[i]
    hint = " (shaft.bending_alone judges it on its shafts alone)" * bool(bends)
    return (
        f"the catalog has no {published}stiffness for it, so its deflection cannot be checked{hint}"
    )


def _preload_held_margin(c: Calculation) -> Floats:
    """Where only a published stiffness will do, the load must leave the preload in place."""
    if c.axis.require.deflection_um is None or c.axis.guide.stiffness != "published":
        return np.full(len(c), np.inf)
    return _within(
        PRELOAD_RELEASE * c.guides.stiffness_preload_N, c.off_centre_block_load.largest_N
    )


def _top(code: str, title: str, name: str, unit: str) -> Limit:
    """The limit on speed or acceleration. `name` ends the names of its columns."""

    def figures(c: Calculation) -> tuple[Floats, Floats]:
        return getattr(c.guides, f"{code}_limit_{name}"), getattr(c.cases, f"top_{code}")

    def sentence(c: Calculation, i: int) -> str:
        most, actual = (column[i] for column in figures(c))
        if np.isnan(getattr(c.guides, f"max_{code}_{name}")[i]):
            return (
                f"the catalog has no top {title.lower()} for it, and {figure(actual)} {unit} is "
                f"above the {as_given(most)} {unit} assumed for its kind"
            )
        return f"{figure(actual)} {unit} is above its limit of {as_given(most)} {unit}"

    return Limit(code, title, GEOMETRY, lambda c: _within(*figures(c)), sentence)


def _stress_margin_if_under(c: Calculation, least: Floats) -> Floats:
    def stress_MPa(shafts: shaft.Shafts) -> Floats:
        ceiling = shaft.stress_ceiling_MPa(shafts)
        may_decide = ratio(shaft.BENDING_LIMIT_MPA, ceiling) < least[c.bending]
        return shaft.unless_known(shaft.stress_MPa, shafts, ceiling, may_decide)

    return _within(shaft.BENDING_LIMIT_MPA, c.of_shafts(stress_MPa, "peak"))


def _shaft_unknown(c: Calculation) -> Flags:
    unknown = c.guides.on_shaft & ~c.is_supported
    unknown[c.bending] = False
    return unknown


def _shaft_unknown_sentence(c: Calculation, i: int) -> str:
    if c.axis.shaft.support == "continuous":
        return "only an open bushing can run on a shaft that is supported all along"
    return (
        "its shaft cannot be checked, as the catalog lacks its size or length (give shaft.length)"
    )


LIMITS = (
    Limit(
        "no_stiffness",
        "Stiffness",
        GEOMETRY,
        lambda c: _unless(
            np.isfinite(c.cases.deflection_limit_um) & np.isnan(c.guides.most_stiffness_N_per_um)
        ),
        _no_stiffness_sentence,
    ),
    Limit(
        "no_accuracy",
        "Accuracy table",
        GEOMETRY,
        lambda c: _unless(accuracy.lacks_table(c)),
        accuracy.no_table_sentence,
    ),
    Limit("stroke", "Stroke", GEOMETRY, _stroke_margin, _stroke_sentence),
    *map(_envelope, ("height", "width", "length")),
    Limit("min_size", "Least size", GEOMETRY, _size_margin, _size_sentence),
    Limit(
        "fit",
        "Layout",
        GEOMETRY,
        lambda c: _unless(is_several_tables(c.guides, c.layouts.rails * c.layouts.blocks_per_rail)),
        lambda c, i: "a slide table is one unit, so its layout is 1 × 1",
    ),
    _pitch("block", "blocks_per_rail", "length", "long"),
    _pitch("rail", "rails", "width", "wide"),
    Limit(
        "fit",
        "Length given",
        GEOMETRY,
        lambda c: _within(c.given_length_mm, c.least_length_mm),
        lambda c, i: (
            f"it needs a {'shaft' if c.guides.on_shaft[i] else 'rail'} of "
            f"{as_given(c.least_length_mm[i])} mm, and {as_given(c.given_length_mm[i])} mm is given"
        ),
    ),
    Limit("temperature", "Temperature", GEOMETRY, _temperature_margin, _temperature_sentence),
    _top("speed", "Speed", "m_s", "m/s"),
    _top("accel", "Acceleration", "m_s2", "m/s²"),
    Limit("rail_length", "Rail length", GEOMETRY, _rail_length_margin, _rail_length_sentence),
    Limit("accuracy", "Running parallelism", GEOMETRY, accuracy.margin, accuracy.sentence),
    Limit(
        "shaft", "Shaft", GEOMETRY, lambda c: _unless(_shaft_unknown(c)), _shaft_unknown_sentence
    ),
    Limit("moment_rating", "Moment rating", LOADS, _lacking_margin, _lacking_sentence),
    Limit(
        "life",
        "Life",
        LOADS,
        lambda c: _life_margin(c, c.loading),
        lambda c, i: _life_sentence(c, i, c.loading),
        is_requirement=True,
    ),
    Limit(
        "static_safety",
        "Static safety",
        LOADS,
        lambda c: _safety_margin(c, c.loading),
        lambda c, i: _safety_sentence(c, i, c.loading),
        is_requirement=True,
    ),
    Limit(
        "load_ratio",
        "Load ratio",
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
        LOADS,
        _rating_ratio_margin,
        lambda c, i: (
            f"its rating for 100 km is {at_least(_rating_over_load(c)[i])} times the largest "
            f"moving load, against {as_given(c.cases.rating_ratio[i])} required"
        ),
        is_requirement=True,
    ),
    Limit(
        "off_centre",
        "Off centre",
        LOADS,
        _off_centre_margin,
        _off_centre_sentence,
        is_requirement=True,
        as_drawn=("Life", "Static safety"),
    ),
    Limit(
        "shaft",
        "Shaft twist",
        LOADS,  # no span changes it, and it needs no beam
        lambda c: _within(c.cases.max_twist_deg_per_m, c.twist_deg_per_m),
        lambda c, i: (
            f"the shaft twists {at_most(c.twist_deg_per_m[i])}° a metre, against "
            f"{as_given(c.cases.max_twist_deg_per_m[i])}° allowed"
        ),
        is_requirement=True,
    ),
    Limit(
        "shaft",
        "Shaft sag",
        SHAFTS,
        lambda c: _within(c.sag_limit_mm, c.shaft_sag_mm),
        lambda c, i: (
            f"the shaft sags {at_most(c.shaft_sag_mm[i])} mm, against "
            f"{figure(c.sag_limit_mm[i])} mm allowed"
        ),
        is_requirement=True,
    ),
    Limit(
        "shaft",
        "Shaft stress",
        SHAFTS,
        lambda c: _within(shaft.BENDING_LIMIT_MPA, c.shaft_stress_MPa),
        lambda c, i: (
            f"the shaft's stress is {at_most(c.shaft_stress_MPa[i])} MPa (bending, or twice "
            f"the shear), against {shaft.BENDING_LIMIT_MPA:g} MPa allowed"
        ),
        is_requirement=True,
        if_under=_stress_margin_if_under,
    ),
    Limit(
        "off_centre",
        "Sag off centre",
        SHAFTS,
        lambda c: _within(c.sag_limit_mm, c.off_centre_sag_mm),
        lambda c, i: (
            f"with the load at least {figure(c.duty.eccentricity_mm[i], 2)} mm off the drive's "
            f"line, the shaft sags {at_most(c.off_centre_sag_mm[i])} mm, against "
            f"{figure(c.sag_limit_mm[i])} mm allowed"
        ),
        is_requirement=True,
        as_drawn=("Shaft sag", "Shaft stress"),
    ),
    Limit(
        "no_stiffness",
        "Preload held",
        LOADS,
        _preload_held_margin,
        lambda c, i: (
            f"a block bears up to {figure(c.off_centre_block_load.largest_N[i])} N, and its "
            "published stiffness holds only until its preload is lost, at "
            f"{figure(PRELOAD_RELEASE * c.guides.stiffness_preload_N[i])} N"
        ),
    ),
    Limit("deflection", "Deflection", LOADS, _deflection_margin, _deflection_sentence, True),
    Limit(
        "off_centre",
        "Deflection off centre",
        LOADS,
        lambda c: _deflection_margin(c, off_centre=True),
        lambda c, i: _when_off_centre(c, i, _deflection_sentence(c, i, off_centre=True)),
        is_requirement=True,
        as_drawn=("Deflection",),
    ),
)


# What the search can tell of some of the limits above without a calculation.
THRESHOLDS = (
    Threshold(lambda c: c.cases.top_speed, lambda c: c.guides.speed_limit_m_s),
    Threshold(lambda c: c.cases.top_accel, lambda c: c.guides.accel_limit_m_s2),
    Threshold(lambda c: c.cases.temperature, lambda c: _temperature_range(c)[1]),
    Threshold(lambda c: -c.cases.max_height, lambda c: -c.guides.height_mm),
    Threshold(lambda c: -c.cases.max_width, lambda c: -c.guides.width_mm),
    Threshold(lambda c: -c.cases.max_length, lambda c: -c.guides.length_mm),
    Threshold(
        lambda c: 1.0 * np.isfinite(c.cases.deflection_limit_um),
        lambda c: _unless(np.isnan(c.guides.most_stiffness_N_per_um)),
    ),
    *map(_needs_rating, range(len(_MOMENTS))),
    Threshold(lambda c: c.cases.min_size, lambda c: c.guides.class_size),
)


def least_margin(c: Calculation, stage: int) -> Floats:
    return reduce(np.minimum, (limit.margin(c) for limit in LIMITS if limit.stage == stage))


def margins(c: Calculation, stages: tuple[int, ...] = (GEOMETRY, LOADS, SHAFTS)) -> Floats:
    """[limit, design], for the limits of the given stages."""
    return np.stack([limit.margin(c) for limit in LIMITS if limit.stage in stages])


def fits(c: Calculation) -> Flags:
    """Whether each design keeps the limits that need no loads."""
    return holds(least_margin(c, GEOMETRY))


def tightest_margin(c: Calculation) -> Floats:
    """Of the requirements, by [design]."""
    least = np.full(len(c), np.inf)
    for limit in LIMITS:
        if limit.is_requirement:
            margin = limit.if_under(c, least) if limit.if_under else limit.margin(c)
            least = np.minimum(least, margin)
    return least


def failures(margin: Floats) -> list[Limit]:
    """The limits that one design fails. Off centre adds nothing if it fails as drawn."""
    failed = [limit for limit, kept in zip(LIMITS, holds(margin), strict=True) if not kept]
    titles = {limit.title for limit in failed}
    return [limit for limit in failed if titles.isdisjoint(limit.as_drawn)]
