"""Every limit and warning, just on each side of its border. The borders are derived here.

The plain axis puts 250 N on each of four 60 × 40 × 30 mm blocks, and needs 810 mm of rail.
"""

from math import pi

import pytest
from mechanics.bench import BUSHING, ONE_BLOCK, SPLINE, TABLE, codes, design, down

from selector.rules.cautions import RULES
from selector.rules.limits import LIMITS

STIFF = {"stiffness_N_per_um": 50}
EASY = {"life": "1 km", "static_safety": 1}
CENTRED = {"min_eccentricity": 0}
ONE_EACH = {"blocks_per_rail": 1, "block_span": None}
MASS = [{"mass": 10, "at": [0, 0, 0]}]
SHORT_RAIL = {"max_rail_length_mm": 809}
# One block under 1 kN, off centre by e = 4·∛(1000/9.80665) in both roll and pitch.
OFF_CENTRE_SAFETY = 16 / (1 + (0.1 + 0.16) * 4 * (1000 / 9.80665) ** (1 / 3))
# 500 N at the middle of each 560 mm shaft.
SAG = 500 * 560**3 / (48 * 206_000 * pi * 20**4 / 64)
# 1 kN along a cantilever, 10 mm off its line in y and in z, with the nut 530 mm out.
THRUST_SAG = 2**0.5 * 10_000 * 530 * (560 - 530 / 2) / (206_000 * pi * 20**4 / 64)
THRUST = {
    "part": SPLINE,
    "layout": ONE_BLOCK,
    "gravity": 0,
    "force": [{"force": [1000, 0, 0], "at": [0, 0, 0]}],
    "conditions": {"min_eccentricity": 10},
    "require": EASY,
    "shaft": {"support": "cantilever"},
}
BREAKING_N = 2 * 98 * (pi * 20**3 / 32) * 4 / 560
WEIGHTLESS_RODS = {"part": BUSHING, "layout": ONE_EACH, "gravity": 0, "conditions": CENTRED}


def key(section, name, **others):
    """From a value to the changes that set one key to it."""
    return lambda value: others | {section: others.get(section, {}) | {name: value}}


def load(**others):
    return lambda newtons: others | {"force": [down(newtons)]}


# code, the changes for a value, a value that passes, and one that fails on this code alone
BORDERS = [
    ("life", key("require", "life", conditions=CENTRED), "3200000 km", "3201000 km"),
    ("static_safety", key("require", "static_safety", conditions=CENTRED), 64, 64.01),
    ("min_size", key("guide", "min_size", part={"size": 20}), 20, 20.1),
    # 10,000 N for 50 km is 7,937 N for 100 km.
    ("rating_ratio", key("require", "rating_ratio"), 31.74, 31.75),
    ("deflection", key("require", "deflection", part=STIFF, conditions=CENTRED), 5, 4.99),
    (
        "off_centre",
        key("require", "static_safety", layout=ONE_BLOCK, require=EASY),
        OFF_CENTRE_SAFETY * 0.999,
        OFF_CENTRE_SAFETY * 1.001,
    ),
    ("off_centre", key("conditions", "min_eccentricity", require={"static_safety": 32}), 55, 56),
    ("off_centre", key("shaft", "max_sag", **THRUST), THRUST_SAG * 1.001, THRUST_SAG * 0.999),
    ("load_ratio", load(require=EASY), 20_000, 20_010),
    ("load_ratio", load(require=EASY, conditions={"hardness_factor": 0.5}), 10_000, 10_010),
    ("fit", key("layout", "block_span"), 60, 59.9),
    ("fit", key("layout", "rail_span"), 40, 39.9),
    ("fit", key("guide", "max_height"), 30, 29.9),
    ("fit", key("guide", "max_width"), 40, 39.9),
    ("fit", key("guide", "max_length"), 60, 59.9),
    ("fit", key("part", "height_mm", guide={"max_height": 50}), 30, None),
    ("fit", key("shaft", "length", part=BUSHING, force=[down(100)]), 810, 809),
    ("fit", key("layout", "rails", part=TABLE, layout=ONE_EACH, force=[down(10)]), 1, 2),
    ("moment_rating", key("part", "E_roll", layout={"rails": 1}), 0.1, None),
    ("moment_rating", key("part", "E_pitch", layout=ONE_EACH, require=EASY), 0.16, None),
    ("moment_rating", key("part", "E_pitch", layout={"block_span": 60}), 0.16, None),
    (
        "moment_rating",
        key("part", "E_yaw", layout=ONE_EACH, motion={"accel": 1}, mass=MASS),
        0.2,
        None,
    ),
    (
        "moment_rating",
        key("part", "torque_static_Nm", part=SPLINE, layout={"rails": 1}, force=[down(50)]),
        200,
        None,
    ),
    ("moment_rating", key("layout", "rails", part={"kind": "bushing"}, force=[down(50)]), 2, 1),
    ("no_stiffness", key("part", "size", require={"deflection": 90}), 20, None),
    ("temperature", key("conditions", "temperature"), 80, 80.1),
    ("temperature", key("conditions", "temperature"), -20, -20.1),
    ("temperature", key("conditions", "temperature", part={"temp_max_C": 110}), "230 °F", 111),
    ("temperature", key("conditions", "temperature", part={"temp_min_C": 0}), 0, -1),
    ("speed", key("part", "max_speed_m_s"), 0.2, 0.199),
    ("accel", key("motion", "decel", part={"max_accel_m_s2": 50}, motion={"accel": 1}), 50, 51),
    (
        "stroke",
        key("layout", "overtravel", part=TABLE, layout=ONE_BLOCK, force=[down(9)]),
        100,
        101,
    ),
    (
        "stroke",
        key("part", "max_stroke_mm", part=TABLE, layout=ONE_BLOCK, force=[down(9)]),
        500,
        None,
    ),
    ("rail_length", key("part", "max_rail_length_mm", layout={"joints": False}), 810, 809),
    ("rail_length", key("part", "size", part=SHORT_RAIL), 15, 12),
    ("rail_length", key("part", "style", part=SHORT_RAIL), "flange", "miniature"),
    ("rail_length", key("layout", "joints", part=SHORT_RAIL | {"size": 12}), True, None),
    (
        "rail_length",
        key("part", "max_rail_length_mm", part=SPLINE, layout={"joints": True}, force=[down(50)]),
        810,
        809,
    ),
    ("shaft", key("shaft", "max_sag", **WEIGHTLESS_RODS), SAG * 1.001, SAG * 0.999),
    ("shaft", load(**WEIGHTLESS_RODS), 999 * 0.56 / SAG, 1001 * 0.56 / SAG),
    ("shaft", load(**WEIGHTLESS_RODS, shaft={"max_sag": 9}), BREAKING_N - 1, BREAKING_N + 1),
    ("shaft", key("part", "size", part=BUSHING, force=[down(50)]), 20, None),
    ("shaft", key("part", "style", part=BUSHING, shaft={"support": "continuous"}), "open", None),
]

# code, the changes for a value, a value that is quiet, and one that warns
WARNINGS = [
    ("short_stroke", key("motion", "stroke"), 120.1, 120),
    (
        "short_stroke",
        lambda part: {"part": part, "layout": ONE_BLOCK, "motion": {"stroke": 50}},
        TABLE,
        {},
    ),
    ("fretting", key("motion", "stroke"), 6, 5.9),
    ("near_contact", key("layout", "block_span"), 120, 119.9),
    ("near_contact", key("layout", "block_span"), 74.9, 75),
    (
        "eccentric_load",
        lambda x: {"part": BUSHING, "layout": ONE_EACH, "force": [down(50, (x, 0, 0))]},
        6.2,
        6.3,
    ),
    ("peak_load", lambda newtons: {"force": [down(newtons, during="return")]}, 20_000, 20_010),
    ("overhead", lambda mounting: {"mounting": mounting}, "wall", "inverted"),
    ("overhead", lambda bank: {"bank": bank}, 90, 91),
    ("cycle_rate", key("motion", "cycles_per_minute"), 12, 12.1),
    ("joints", key("part", "max_rail_length_mm"), 810, 809),
    (
        "bolts_slip",
        lambda n: {"part": {"size": 25}, "force": [down(0) | {"force": [0, n, 0]}]},
        5600,
        5601,
    ),
    ("bolts_lift", load(part={"size": 25}), -75_200, -75_201),
    ("shaft_slope", load(**WEIGHTLESS_RODS), 53, 54.5),
    ("no_inertia", key("motion", "accel"), 1, None),
    ("no_inertia", key("motion", "accel", motion={"speed": 1}), 1, "none"),
    ("preload_lost", key("part", "preload_N", part=STIFF), 89, 88),
    ("unloaded", load(), 1, 0),
    ("no_effect", key("shaft", "length"), None, 350),
    ("low_static_safety", key("require", "static_safety", part={"maker": "Rexroth"}), 3, 2.9),
    ("mean_load_fraction", key("conditions", "mean_load_fraction"), 1, 0.99),
    ("doubtful_rating", key("part", "caveat"), None, "The print is smudged."),
    ("unchecked", key("part", "length_mm"), 60, None),
    ("unchecked", key("part", "max_rail_length_mm"), 4000, None),
    ("unchecked", key("part", "preload_N", guide={"preload": "Z1"}), 100, None),
    ("unchecked", key("motion", "speed", motion={"accel": 20}), 2, 2.1),
    ("unchecked", key("part", "max_speed_m_s", motion={"accel": 20, "speed": 3}), 5, None),
    ("unchecked", key("motion", "accel"), 30, 31),
    ("unchecked", key("conditions", "temperature"), 0, -1),
]


@pytest.mark.parametrize(("code", "changes", "good", "bad"), BORDERS)
def test_a_limit_fails_only_beyond_its_border(code, changes, good, bad):
    passing, failing = design(**changes(good)), design(**changes(bad))
    assert (passing.passes, passing.failed) == (True, ())
    assert (failing.passes, failing.failed) == (False, (code,))


@pytest.mark.parametrize(("code", "changes", "quiet", "loud"), WARNINGS)
def test_a_warning_shows_only_beyond_its_border(code, changes, quiet, loud):
    assert code not in codes(design(**changes(quiet)))
    assert code in codes(design(**changes(loud)))


def test_every_code_is_tried():
    of_built_in_parts = {"accuracy", "no_accuracy"}  # in tests/installation/test_accuracy.py
    of_built_in_parts.add("alignment")  # in tests/search/test_objections_from_warnings.py
    assert {border[0] for border in BORDERS} | of_built_in_parts == {limit.code for limit in LIMITS}
    of_built_in_classes = {"assumed_preload"}  # in test_stiffness.py
    assert {warning[0] for warning in WARNINGS} | of_built_in_classes == {
        *(rule.code for rule in RULES),
        "no_effect",
    }


def test_a_missing_coefficient_gives_no_life_at_all():
    result = design({"E_roll": None}, layout={"rails": 1}, force=[down(100, (0, 50, 0))])
    assert (result.failed, result.life_km, result.static_safety) == (("moment_rating",), None, None)
