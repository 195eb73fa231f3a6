"""The limits that need no loads: fit, lengths, speed, temperature and missing figures."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from selector.figures import as_given, figure
from selector.mechanics.calculation import Calculation
from selector.mechanics.cases import Cases
from selector.mechanics.guides import Guides
from selector.mechanics.layout import is_several_tables
from selector.mechanics.life import ratio
from selector.model.columns import Flags, Floats
from selector.rules import accuracy, alignment
from selector.rules.rule import (
    BEYOND_REACH,
    GEOMETRY,
    Limit,
    OwnRule,
    Threshold,
    application_default,
    unless,
    within,
)

# For a part with no published range: the lowest maximum and minimum of any maker in the catalog.
ASSUMED_HOTTEST_C, ASSUMED_COLDEST_C = 80.0, -20.0
_KELVIN = 273.15

_fit = partial(Limit, "fit", subject="the space given", stage=GEOMETRY)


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
        return within(getattr(c.layouts, f"{name}_span_mm"), needed(c))

    return _fit(f"{name.capitalize()} pitch", margin=margin, sentence=sentence)


def _envelope(name: str) -> Limit:
    def sizes(c: Calculation) -> tuple[Floats, Floats]:
        return getattr(c.cases, f"max_{name}"), getattr(c.guides, f"{name}_mm")

    def margin(c: Calculation) -> Floats:
        most, size = sizes(c)
        return np.where(np.isinf(most), np.inf, within(most, size, unknown=0.0))

    def sentence(c: Calculation, i: int) -> str:
        most, size = (column[i] for column in sizes(c))
        actual = "not in the catalog" if np.isnan(size) else f"{as_given(size)} mm"
        return f"its block's {name} is {actual}, and at most {as_given(most)} mm is allowed"

    threshold = Threshold(lambda c: -sizes(c)[0], lambda c: -sizes(c)[1])
    return _fit(f"Block {name}", margin=margin, sentence=sentence, thresholds=(threshold,))


def _least_size(c: Calculation) -> Floats:
    return np.where(c.guides.is_rail, c.cases.min_rail_size, c.cases.min_size)


def _size_margin(c: Calculation) -> Floats:
    least = _least_size(c)
    return np.where(least > 0, within(c.guides.class_size, least, unknown=0.0), np.inf)


def _size_sentence(c: Calculation, i: int) -> str:
    size = (
        "not in the catalog"
        if np.isnan(c.guides.class_size[i])
        else as_given(c.guides.class_size[i])
    )
    least = _least_size(c)[i]
    why = " for so long a stroke" * bool(
        least > max(c.cases.min_size[i], c.axis.standard_rails_from)
    )
    return f"its size is {size}, and at least {as_given(least)} is required{why}"


def _temperature_range(c: Calculation) -> tuple[Floats, Floats]:
    coldest = np.where(np.isnan(c.guides.temp_min_C), ASSUMED_COLDEST_C, c.guides.temp_min_C)
    return coldest, np.where(np.isnan(c.guides.temp_max_C), ASSUMED_HOTTEST_C, c.guides.temp_max_C)


def _temperature_margin(c: Calculation) -> Floats:
    (coldest, hottest), kelvin = _temperature_range(c), c.cases.temperature + _KELVIN
    return np.minimum((hottest + _KELVIN) / kelvin, ratio(kelvin, coldest + _KELVIN))


def _is_temperature_assumed(c: Calculation, i: int) -> bool:
    """Whether the end of its range that the axis is beyond is not the maker's."""
    hot = c.cases.temperature[i] > _temperature_range(c)[1][i]
    return bool(np.isnan((c.guides.temp_max_C if hot else c.guides.temp_min_C)[i]))


def _any_temperature(guides: Guides, cases: Cases) -> dict[str, Floats]:
    lifted = {}
    if cases.temperature[0] > ASSUMED_HOTTEST_C:
        lifted["temp_max_C"] = np.nan_to_num(guides.temp_max_C, nan=BEYOND_REACH)
    if cases.temperature[0] < ASSUMED_COLDEST_C:
        lifted["temp_min_C"] = np.nan_to_num(guides.temp_min_C, nan=-273.0)
    return lifted


def _assumed(what: str, columns: str, applies: Any, lifted: Any) -> OwnRule:
    """A limit that we assume for a part whose maker publishes none."""
    switch = f"give the maker's {columns} in a file for --catalog"
    return OwnRule(f"our assumed limit on {what}", switch, applies, lifted_figures=lifted)


def _temperature_sentence(c: Calculation, i: int) -> str:
    coldest, hottest = (ends[i] for ends in _temperature_range(c))
    hot = c.cases.temperature[i] > hottest
    assumed = "assumed " * _is_temperature_assumed(c, i)
    return (
        f"{figure(c.cases.temperature[i], 4)} °C is {'above' if hot else 'below'} its "
        f"{assumed}limit of {as_given(hottest if hot else coldest)} °C"
    )


def _rail_length_margin(c: Calculation) -> Floats:
    length = np.fmax(c.rail_length_mm, c.least_length_mm)
    return np.where(c.guides.is_table, np.inf, within(c.longest_length_mm, length))


def _rail_length_sentence(c: Calculation, i: int) -> str:
    whose = (
        "the longest known for its like"
        if np.isnan(c.guides.max_rail_length_mm[i])
        else "the longest"
    )
    length = as_given(np.fmax(c.rail_length_mm, c.least_length_mm)[i])
    longest = c.longest_length_mm[i]
    how = "with joints" if longest > c.guides.longest_rail_mm[i] else "in one piece"
    how += " in this accuracy" * bool(longest < c.guides.max_rail_length_mm[i])
    never = "; its maker does not joint it" * bool(c.guides.max_jointed_length_mm[i] == 0)
    if not never and c.guides.is_rail[i] and not c.may_joint[i] and c.axis.layout.joints is None:
        never = "; we do not joint so small a rail (--set layout.joints=true allows it)"
    return (
        f"it needs a {'shaft' if c.guides.on_shaft[i] else 'rail'} of {length} mm, "
        f"and {whose} {how} is {as_given(longest)} mm{never}"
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


def _no_stiffness_sentence(c: Calculation, i: int) -> str:
    published = "" if c.guides.may_estimate[i] else "published "
    bends = c.guides.on_shaft[i] and not c.is_supported[i]
    hint = " (shaft.bending_alone judges it on its shafts alone)" * bool(bends)
    return (
        f"the catalog has no {published}stiffness for it, so its deflection cannot be checked{hint}"
    )


def _top(code: str, noun: str, name: str, unit: str) -> Limit:
    """The limit on speed or acceleration. `name` ends the names of its columns."""

    def figures(c: Calculation) -> tuple[Floats, Floats]:
        return getattr(c.guides, f"{code}_limit_{name}"), getattr(c.cases, f"top_{code}")

    def is_assumed(guides: Guides) -> Flags:
        return np.isnan(getattr(guides, f"max_{code}_{name}"))

    def lifted(guides: Guides, cases: Cases) -> dict[str, Floats]:
        most = getattr(guides, f"{code}_limit_{name}")
        bites = is_assumed(guides) & (most < getattr(cases, f"top_{code}")[0])
        return {f"{code}_limit_{name}": np.where(bites, BEYOND_REACH, most)} if bites.any() else {}

    def sentence(c: Calculation, i: int) -> str:
        most, actual = (column[i] for column in figures(c))
        if is_assumed(c.guides)[i]:
            return (
                f"the catalog has no top {noun} for it, and {figure(actual)} {unit} is "
                f"above the {as_given(most)} {unit} assumed for its kind"
            )
        return f"{figure(actual)} {unit} is above its limit of {as_given(most)} {unit}"

    return Limit(
        code,
        noun.capitalize(),
        f"the {noun}",
        GEOMETRY,
        lambda c: within(*figures(c)),
        sentence,
        own_rules=(_assumed(noun, f"max_{code}", lambda c, i: is_assumed(c.guides)[i], lifted),),
        thresholds=(Threshold(lambda c: figures(c)[1], lambda c: figures(c)[0]),),
    )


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


no_stiffness = partial(Limit, "no_stiffness", subject="the want of a stiffness figure")
of_shaft = partial(Limit, "shaft", subject="the shaft's strength or stiffness")
_has_stiffness = Threshold(
    lambda c: 1.0 * np.isfinite(c.cases.deflection_limit_um),
    lambda c: unless(np.isnan(c.guides.most_stiffness_N_per_um)),
)

GEOMETRY_LIMITS = (
    no_stiffness(
        "Stiffness",
        stage=GEOMETRY,
        margin=_has_stiffness.margin,
        sentence=_no_stiffness_sentence,
        thresholds=(_has_stiffness,),
    ),
    Limit(
        "no_accuracy",
        "Accuracy table",
        "the want of an accuracy table",
        GEOMETRY,
        lambda c: unless(accuracy.lacks_table(c)),
        accuracy.no_table_sentence,
    ),
    Limit("stroke", "Stroke", "the stroke", GEOMETRY, _stroke_margin, _stroke_sentence),
    *map(_envelope, ("height", "width", "length")),
    LEAST_SIZE := Limit(
        "min_size",
        "Least size",
        "the least size",
        GEOMETRY,
        _size_margin,
        _size_sentence,
        own_rules=(
            application_default("--set guide.min_size", lambda c, i: c.axis.guide.min_size is None),
        ),
        thresholds=(
            Threshold(lambda c: c.cases.min_size, lambda c: c.guides.class_size),
            Threshold(
                lambda c: c.cases.min_rail_size,
                lambda c: np.where(c.guides.is_rail, c.guides.class_size, np.inf),
            ),
        ),
    ),
    _fit(
        "Layout",
        margin=lambda c: unless(is_several_tables(c.guides, c.layouts.blocks)),
        sentence=lambda c, i: "a slide table is one unit, so its layout is 1 × 1",
    ),
    _pitch("block", "blocks_per_rail", "length", "long"),
    _pitch("rail", "rails", "width", "wide"),
    _fit(
        "Length given",
        margin=lambda c: within(c.given_length_mm, c.least_length_mm),
        sentence=lambda c, i: (
            f"it needs a {'shaft' if c.guides.on_shaft[i] else 'rail'} of "
            f"{as_given(c.least_length_mm[i])} mm, and {as_given(c.given_length_mm[i])} mm is given"
        ),
    ),
    Limit(
        "temperature",
        "Temperature",
        "the temperature",
        GEOMETRY,
        _temperature_margin,
        _temperature_sentence,
        own_rules=(
            _assumed(
                "temperature", "temp_max and temp_min", _is_temperature_assumed, _any_temperature
            ),
        ),
        thresholds=(Threshold(lambda c: c.cases.temperature, lambda c: _temperature_range(c)[1]),),
    ),
    _top("speed", "speed", "m_s", "m/s"),
    _top("accel", "acceleration", "m_s2", "m/s²"),
    Limit(
        "rail_length",
        "Rail length",
        "the length of the rail",
        GEOMETRY,
        _rail_length_margin,
        _rail_length_sentence,
    ),
    Limit(
        "accuracy",
        "Running parallelism",
        "the running parallelism",
        GEOMETRY,
        accuracy.margin,
        accuracy.sentence,
    ),
    Limit(
        "alignment",
        "Alignment",
        "the alignment that you can hold",
        GEOMETRY,
        alignment.limit_margin,
        alignment.limit_sentence,
        thresholds=(alignment.WITHIN_REACH,),
    ),
    of_shaft(
        "Shaft",
        stage=GEOMETRY,
        margin=lambda c: unless(_shaft_unknown(c)),
        sentence=_shaft_unknown_sentence,
    ),
)
