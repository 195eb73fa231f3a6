"""Inputs that once passed and must not. Each expected value is derived beside it, or published."""

import csv
from math import degrees, pi

import numpy as np
import pytest
from mechanics.bench import (
    BUSHING,
    ONE_BLOCK,
    ROUND_BAR,
    SPLINE,
    G,
    axis_with,
    catalog_of,
    check,
    codes,
    design,
    down,
    part_with,
)
from pytest import approx

import selector
from selector.axis_file.writer import axis_document
from selector.catalog.user import OPEN_BUSHING_FACTORS
from selector.mechanics.guides import SPLINE_I_SHARE, SPLINE_Z_SHARE, guides_of, round_section

TALL = [{"mass": 100, "at": [0, 0, 300]}]
QUICK = {"stroke": 20, "speed": 0.25, "cycles_per_minute": 300}
OPEN = BUSHING | {"style": "open", "lift_factor": 2.5}


@pytest.mark.parametrize(
    ("motion", "accel"),
    [
        (QUICK, 12.5),  # 0.1 s = s/v + v/a
        (QUICK | {"dwell": 0.01}, 25),
        (QUICK | {"cycles_per_minute": 60}, 3.125),  # v²/s, to reach the speed at all
        (QUICK | {"cycles_per_minute": None}, 3.125),
        (QUICK | {"decel": 25}, 25 / 3),  # 0.02 s = v/2a + v/2d
        (QUICK | {"speed": 0.2}, 9),  # no time for ramps, so 4.5·s/t²
        (QUICK | {"accel": "none"}, 0),
        ({"stroke": 500, "speed": 0.2}, 0),
    ],
)
def test_the_least_acceleration_that_the_timing_allows_is_counted(motion, accel):
    sheet = check(mass=TALL, motion=motion)
    assert abs(sheet.loads[0].moment_Nm[1]) == approx(100 * accel * 0.3)
    assert any("m/s²" in sentence for sentence in sheet.assumptions) == bool(accel)
    assert ("no_inertia" in codes(sheet.design)) == (not accel)


def test_a_list_of_moves_has_the_same_least_acceleration_and_keeps_it_when_stored():
    moves = [{"distance": 20}, {"distance": -20}]
    axis = selector.load_axis(axis_with(mass=TALL, motion=QUICK | {"stroke": None}, move=moves))
    assert axis.motion.moves[0].accel == approx(12.5)
    assert selector.load_axis(axis_document(axis)).motion == axis.motion


def test_a_counted_acceleration_does_not_slow_the_cycle():
    """Out and back at the full speed is 0.9 km an hour."""
    result = design(mass=TALL, motion={"stroke": 20, "speed": 0.25})
    assert result.life_km / result.life_h == approx(0.9)


def test_a_sweep_counts_each_cases_own_acceleration_and_length():
    import pandas as pd

    cases = pd.DataFrame({"stroke": [20, 500, 500], "rail_length": [900, 900, 700]})
    axis = axis_with(
        mass=TALL, motion={"speed": 0.25}, guide={"parts": "TEST"}, require={"life": 1}
    )
    table = selector.sweep(cases, base=axis, catalog=catalog_of(part_with()))
    assert table["status"].tolist() == ["ok", "ok", "none"]
    assert table["peak_load_N"][:2].tolist() == approx([25 * G + 100 * 3.125 * 300 / 500, 25 * G])
    assert table["warnings"].fillna("").str.contains("no_inertia")[:2].tolist() == [False, True]


@pytest.mark.parametrize("y", [-14, 14])
def test_a_deflection_limit_holds_with_the_load_off_centre(y):
    def at(y, eccentricity, limit):
        return design(
            {"stiffness_N_per_um": 200},
            mass=[{"mass": 40, "at": [0, y, 300]}],
            layout={"rails": 1, "rail_span": None},
            conditions={"min_eccentricity": eccentricity},
            require={"deflection": limit},
        )

    moved = np.linalg.norm(at(y, 0, 1e5).deflection_um)
    assert at(0, 0, 0.99 * moved).passes
    assert at(0, 14, 0.99 * moved).failed == ("off_centre",)
    assert at(0, 14, 1.1 * moved).passes


def test_a_spline_bends_on_its_published_section():
    """THK prints Z = 914 mm³ and I = 9,620 mm⁴ for LBS25. M = F·L/4, and the sag is F·L³/48EI."""
    axis = axis_with(layout=ONE_BLOCK, gravity=0, shaft={"length": 560})
    shaft = selector.check("LBS25", axis).shaft
    assert shaft["stress_MPa"] == approx(1000 * 560 / 4 / 914, rel=1e-3)
    assert shaft["sag_mm"] == approx(1000 * 560**3 / (48 * 206_000 * 9620), rel=1e-3)


def test_a_spline_with_no_section_is_no_stronger_than_any_published():
    parts = selector.load_catalog().parts
    published = np.stack(
        [parts.shaft_I_mm4, parts.shaft_Z_mm3, parts.shaft_Ip_mm4, parts.shaft_Zp_mm3]
    )
    least = np.nanmin(published / round_section(parts.size), axis=1)
    assert (least >= [SPLINE_I_SHARE, SPLINE_Z_SHARE] * 2).all()
    sheet = check(SPLINE | dict.fromkeys(ROUND_BAR), layout=ONE_BLOCK, gravity=0)
    assert sheet.shaft["stress_MPa"] == approx(1000 * 560 / 4 / (0.5 * pi * 20**3 / 32))
    assert any("round bar" in sentence for sentence in sheet.assumptions)


@pytest.mark.parametrize("header", ["shaft I (mm⁴)", "shaft_I_mm4", "second moment of area [mm^4]"])
def test_a_users_catalog_gives_a_section(header):
    part = SPLINE | dict.fromkeys(ROUND_BAR) | {header: 3000, "shaft Z (cm³)": 0.4}
    guides = guides_of(catalog_of(part_with(part)).parts)
    row = guides.part.tolist().index("TEST")
    assert (guides.second_moment_mm4[row], guides.section_modulus_mm3[row]) == approx((3000, 400))


def test_a_spline_may_twist_a_quarter_of_a_degree_a_metre():
    newton_metres = 0.25 / degrees(1e6 / (206_000 / 2.6 * pi * 20**4 / 32))

    def failed(share, **shaft):
        torque = [{"moment": [share * newton_metres, 0, 0]}]
        return design(SPLINE, layout=ONE_BLOCK, force=torque, shaft=shaft).failed

    assert (failed(0.99), failed(1.01), failed(1.01, max_twist="0.3 °/m")) == ((), ("shaft",), ())


@pytest.mark.parametrize(
    ("part", "changes", "required"),
    [
        ({"maker": "Bosch-Rexroth AG"}, {}, 3),
        ({"maker": "Rexroth"}, {"mounting": "inverted"}, 20),
        ({"maker": "Rexroth"}, {"require": {"static_safety": "impact"}}, 5),
        ({"maker": "Rexroth"}, {"mounting": "inverted", "require": {"static_safety": 4}}, 4),
        ({"maker": "IKO", "rolling_element": "roller"}, {}, 2.5),
        ({"maker": "IKO"}, {}, 2),
        (SPLINE | {"maker": "THK"}, {}, 3),
        ({"maker": "THK"}, {"mounting": "inverted"}, 2),
    ],
)
def test_no_part_is_asked_less_static_safety_than_its_maker_asks(part, changes, required):
    """Published by each maker; see catalogs/static-safety.csv."""

    def at(safety):
        return design(part, force=[down(4 * 16_000 / safety)], **changes)

    assert at(required).required_static_safety == required
    assert "static_safety" in at(0.99 * required).failed
    assert "static_safety" not in at(1.01 * required).failed


@pytest.mark.parametrize(
    ("given", "speed", "factor"), [(None, 0.2, 2), ("nb", 0.2, 2), (None, 3, 3.5), (1.1, 0.2, 1.1)]
)
def test_shock_means_a_load_factor_of_at_least_2(given, speed, factor):
    sheet = check(
        motion={"speed": speed, "accel": 30},
        conditions={"load_factor": given},
        require={"static_safety": "impact"},
    )
    assert sheet.factors["load_factor"] == factor


@pytest.mark.parametrize(
    ("key", "column", "stated"), [("speed", "max_speed_m_s", 3), ("accel", "max_accel_m_s2", 50)]
)
def test_a_part_with_no_limit_is_held_to_the_highest_of_its_kind(key, column, stated):
    parts = selector.load_catalog().parts
    alike = (parts.kind == "profile_rail") & (parts.rolling_element == "ball")
    blank = parts.part[alike & np.isnan(getattr(parts, column)) & parts.keeps_name][0]
    highest = float(np.nanmax(getattr(parts, column)[alike]))
    for share, fails in ((1, False), (1.01, True)):
        motion = {"stroke": 3000, "speed": 1, "accel": 50}
        found = selector.check(blank, axis_with(motion=motion | {key: share * highest})).design
        assert (key in found.failed) == fails
        assert (key in design(motion=motion | {key: share * stated}).failed) == fails


def test_a_given_rail_must_fit_and_is_the_one_ordered():
    def on(length):
        layout = ONE_BLOCK | {"rail_length": length}
        return selector.check(
            "MGN12H", axis_with(mass=[{"mass": 1}], motion={"stroke": 330}, layout=layout)
        ).design

    assert on(350).failed == ("fit",)
    assert on(400).passes
    assert on(400).rail_length_mm == 400
    assert "R400" in on(400).order_code
    assert on(800).mass_kg - on(400).mass_kg == approx(0.4 * 0.65)  # HIWIN: 0.65 kg/m
    assert on(800).cost > on(400).cost


@pytest.mark.parametrize(
    ("between", "warned"),
    [
        ([{"distance": 2, "repeat": 500}, {"distance": -2, "repeat": 500}], True),
        ([{"distance": 2}, {"distance": -2}] * 10, True),
        ([{"distance": 2}, {"distance": -2}], False),
        ([{"distance": 2}] * 20 + [{"distance": -40}], False),  # steps one way make one run
    ],
)
def test_many_short_moves_in_a_long_cycle_are_warned_of(between, warned):
    moves = [{"distance": 400}, *between, {"distance": -400}]
    found = codes(design(move=moves, motion={"stroke": None, "accel": 1}))
    assert ("fretting" in found, "short_stroke" in found) == (warned, warned)


@pytest.mark.parametrize(("dither_mm", "warned"), [(1, True), (0.001, False)])
def test_a_dithering_trace_is_warned_of_and_a_noisy_one_is_not(tmp_path, dither_mm, warned):
    places = [0, 200, *(400 + dither_mm * (n % 2) for n in range(200)), 200, 0]
    with open(tmp_path / "t.csv", "w", newline="") as file:
        csv.writer(file).writerows([("position", "Fz"), *((x, -100) for x in places)])
    motion = {
        "trace": str(tmp_path / "t.csv"),
        "cycles_per_minute": 1,
        "stroke": None,
        "speed": None,
    }
    assert ("fretting" in codes(design(motion=motion))) == warned


def test_strength_alone_needs_no_motion():
    """HIWIN prints a yaw rating of 36.26 N·m."""
    axis = {
        "peak": [{"moment": [0, 0, 7]}],
        "layout": {"rails": 1, "blocks_per_rail": 1},
        "require": {"life": "none"},
    }
    result = selector.check("MGN12H", axis).design
    assert (result.passes, result.life_h, result.static_safety) == (True, None, approx(36.26 / 7))
    loaded = selector.load_axis(axis)
    assert selector.load_axis(axis_document(loaded)).motion == loaded.motion


def test_strength_alone_counts_what_is_given_of_the_motion():
    strong = {"mass": TALL, "require": {"life": "none"}}
    result = design(motion={"stroke": None, "speed": None, "accel": 40}, **strong)
    assert result.static_load_N == approx(25 * G + 100 * 40 * 300 / 500)
    assert (
        "speed"
        in design(
            {"max_speed_m_s": 1}, motion={"stroke": None, "speed": 2, "accel": 1}, **strong
        ).failed
    )
    assert design(
        force=[down(22_000)], conditions={"min_eccentricity": 0}, require={"life": "none"}
    ).passes  # 0.55 of C


def test_the_static_load_has_the_peaks_and_the_peak_load_has_not():
    result = design(peak=[down(3000)])
    assert (result.peak_load_N, result.static_load_N) == approx((250, 1000))


def test_an_open_bushing_runs_on_a_supported_shaft_unless_told_otherwise():
    long = {"motion": {"stroke": 5000}}
    supported = design(OPEN, **long)
    assert (supported.passes, supported.shaft_sag_mm) == (True, 0)
    assert "joints" in codes(supported)
    assert {"shaft", "rail_length"} <= set(design(OPEN, shaft={"support": "simple"}, **long).failed)
    assert {"shaft", "rail_length"} <= set(design(BUSHING, **long).failed)


def test_a_load_towards_the_opening_counts_more():
    assert design(OPEN, force=[down(-1000)]).static_load_N == approx(2.5 * 250)
    blank = check(OPEN | {"lift_factor": None}, force=[down(-1000)])
    assert blank.design.static_load_N == approx(3 * 250)
    assert any("open bushing" in sentence for sentence in blank.assumptions)
    guides = guides_of(selector.load_catalog().parts)
    for name, factor in OPEN_BUSHING_FACTORS.items():
        assert getattr(guides, name)[guides.is_open].max() <= factor
