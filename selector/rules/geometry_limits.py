"""The limits that need no loads: fit, lengths, speed, temperature and missing figures."""

from __future__ import annotations

import numpy as np

from selector.figures import as_given, figure
from selector.mechanics.calculation import Calculation, ratio
from selector.mechanics.guides import Guides
from selector.mechanics.layout import is_several_tables
from selector.model.columns import Flags, Floats
from selector.rules import accuracy
from selector.rules.rule import GEOMETRY, Limit, Threshold, unless, within

# For a part with no published range: the lowest maximum and minimum of any maker in the catalog.
ASSUMED_HOTTEST_C, ASSUMED_COLDEST_C = 80.0, -20.0
_KELVIN = 273.15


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

    return Limit("fit", f"{name.capitalize()} pitch", GEOMETRY, margin, sentence)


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

    return Limit("fit", f"Block {name}", GEOMETRY, margin, sentence)


def nominal_size(guides: Guides) -> Floats:
    """The size as most makers would name it. A slide table's own is its rollers', so its height."""
    return np.where(guides.is_table, guides.height_mm, np.fmin(guides.usual_size, guides.size))


def _size_margin(c: Calculation) -> Floats:
    least = c.cases.min_size
    return np.where(least > 0, within(c.guides.class_size, least, unknown=0.0), np.inf)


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

    return Limit(code, title, GEOMETRY, lambda c: within(*figures(c)), sentence)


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


GEOMETRY_LIMITS = (
    Limit(
        "no_stiffness",
        "Stiffness",
        GEOMETRY,
        lambda c: unless(
            np.isfinite(c.cases.deflection_limit_um) & np.isnan(c.guides.most_stiffness_N_per_um)
        ),
        _no_stiffness_sentence,
    ),
    Limit(
        "no_accuracy",
        "Accuracy table",
        GEOMETRY,
        lambda c: unless(accuracy.lacks_table(c)),
        accuracy.no_table_sentence,
    ),
    Limit("stroke", "Stroke", GEOMETRY, _stroke_margin, _stroke_sentence),
    *map(_envelope, ("height", "width", "length")),
    Limit("min_size", "Least size", GEOMETRY, _size_margin, _size_sentence),
    Limit(
        "fit",
        "Layout",
        GEOMETRY,
        lambda c: unless(is_several_tables(c.guides, c.layouts.rails * c.layouts.blocks_per_rail)),
        lambda c, i: "a slide table is one unit, so its layout is 1 × 1",
    ),
    _pitch("block", "blocks_per_rail", "length", "long"),
    _pitch("rail", "rails", "width", "wide"),
    Limit(
        "fit",
        "Length given",
        GEOMETRY,
        lambda c: within(c.given_length_mm, c.least_length_mm),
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
    Limit("shaft", "Shaft", GEOMETRY, lambda c: unless(_shaft_unknown(c)), _shaft_unknown_sentence),
)
# What the search can tell of some of them without a calculation.
GEOMETRY_THRESHOLDS = (
    Threshold(lambda c: c.cases.top_speed, lambda c: c.guides.speed_limit_m_s),
    Threshold(lambda c: c.cases.top_accel, lambda c: c.guides.accel_limit_m_s2),
    Threshold(lambda c: c.cases.temperature, lambda c: _temperature_range(c)[1]),
    Threshold(lambda c: -c.cases.max_height, lambda c: -c.guides.height_mm),
    Threshold(lambda c: -c.cases.max_width, lambda c: -c.guides.width_mm),
    Threshold(lambda c: -c.cases.max_length, lambda c: -c.guides.length_mm),
    Threshold(
        lambda c: 1.0 * np.isfinite(c.cases.deflection_limit_um),
        lambda c: unless(np.isnan(c.guides.most_stiffness_N_per_um)),
    ),
    Threshold(lambda c: c.cases.min_size, lambda c: c.guides.class_size),
)
