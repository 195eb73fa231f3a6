"""THK's bushings, splines and slide tables. Expected figures are read off THK's pages."""

import numpy as np
import pytest
from built_in import PARTS, code_for, figures, where

from selector.model.catalog import has_style

SPLINES = where((PARTS.maker == "THK") & (PARTS.kind == "ball_spline"))


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("SC8", (265, 402, 22, 34, 30)),  # 511RU, A4-98
        ("SL25", (1560, 3140, 51.5, 76, 130)),  # A4-102
        ("LMK12", (412, 598, 32, 32, 30)),  # A4-60
        ("LMF20L", (1400, 2750, 54, 54, 80)),  # A4-56
        ("LMH16", (775, 1180, 34, 48, 37)),  # A4-72
        ("LME25-OP", (980, 1570, 40, 40, 58)),  # A4-48
        ("SLS40L", (46500, 59100, 60, 60, 100)),  # A3-42
        ("LBR25", (14900, 28700, 70.4, 70.4, 70)),  # A3-64
        ("LF8XL", (2350, 4530, 28, 28, 40)),  # A3-84
    ],
)
def test_ratings_and_envelope(name, printed):
    assert figures(name, "C_N C0_N height_mm width_mm length_mm") == printed


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("SC12", (30.5, 26, "M5")),
        ("SH8L", (0, 30, "M5")),
        ("LMH20", (36, 24, "Ø5.5")),
        ("LBH40", (60, 60, "M10")),
        ("VRT2095", (22, 2 * 30, "M3")),  # the edition of 2006, B-502
        ("VRU4085", (40, 0, "M5")),  # B-508
    ],
)
def test_bolt_patterns(name, printed):
    assert figures(name, "bolt_across_mm bolt_along_mm bolt_thread") == printed


@pytest.mark.parametrize(
    ("name", "printed"), [("LMK8", (24, "Ø3.4")), ("LBF40", (70, "Ø9")), ("SLF40", (72, "Ø9"))]
)
def test_bolt_circles(name, printed):
    assert figures(name, "bolt_circle_mm bolt_thread") == printed


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("LBS25", (9.62e3, 9.14e2, 1.94e4, 1.85e3, 3000)),  # A3-18 and A3-115
        ("LF16", (3.09e3, 3.90e2, 6.18e3, 7.80e2, 2000)),  # A3-19 and A3-116
        ("LT6XL", (57.7, 19.6, 119.1, 40.4, 315)),  # A3-20
        ("SLF30", (3.33e4, 2.22e3, 6.65e4, 4.43e3, 2000)),  # A3-17
    ],
)
def test_spline_shafts(name, printed):
    columns = "shaft_I_mm4 shaft_Z_mm3 shaft_Ip_mm4 shaft_Zp_mm3 max_rail_length_mm"
    assert figures(name, columns) == printed


def test_a_grooved_shaft_is_weaker_than_a_round_bar():
    assert (SPLINES.shaft_I_mm4 < np.pi * SPLINES.size**4 / 64).all()
    assert (SPLINES.shaft_Zp_mm3 < np.pi * SPLINES.size**3 / 16).all()


def test_a_spline_takes_a_moment_by_the_worse_of_its_factor_and_its_rating():
    assert figures("LBS10", "pitch_coefficient") == (0.54,)  # A3-28; its rating gives 0.24
    assert figures("LBS15", "pitch_coefficient") == pytest.approx([8400 / 25400])  # factor 0.22
    assert (SPLINES.pitch_coefficient >= SPLINES.C0_N / (1000 * SPLINES.pitch_Nm)).all()


def test_open_bushings_get_no_credit_for_the_row_that_they_lack():
    opened = where((PARTS.maker == "THK") & has_style(PARTS, "open"))
    assert set(opened.lift_factor) == set(opened.static_lift_factor) == {2.5}
    assert set(opened.straddle_factor) == {1}
    assert np.isnan(opened.pitch_coefficient).all()


def test_a_splines_order_code_is_thks_own_example():
    # A3-66, less the K of a hollow shaft.
    assert code_for("LBH40", "CL", "P", 700) == "2 LBH40 UU CL +700L P"
