"""THK's rails. Expected figures are read off the General Catalog 511RU, at the pages named."""

import numpy as np
import pytest
from built_in import classes_of, figures


@pytest.mark.parametrize(
    ("part", "expected"),
    [
        ("SVR45LC", (161e3, 233e3, 4600, 4520, 2740, 50)),  # A1-127
        ("SVS35RH", (68.6e3, 88.6e3, 1200, 1000, 927, 50)),  # A1-131
        ("HSR120HB", (540e3, 653e3, 33300, 27500, 27500, 50)),  # A1-199
        ("NR85LR", (435e3, 972e3, 34600, 34700, 21000, 50)),  # A1-223
        ("NRS25CX", (28.4e3, 52.2e3, 552, 457, 422, 50)),  # A1-229
        ("HRW14LRM", (5380, 11400, 112, 49.9, 25, 50)),  # A1-243
        ("SRN65LR", (278e3, 599e3, 22100, 22700, 22700, 100)),  # A1-423
        ("SRW85LR", (167e3, 366e3, 17500, 10800, 10800, 100)),  # A1-431
        ("RSR12N", (4300, 6650, 31.8, 28.9, 25.5, 50)),  # B-117 of the 2006 edition
    ],
)
def test_ratings(part, expected):
    assert figures(part, "C_N C0_N roll_Nm pitch_Nm yaw_Nm rating_km") == expected


@pytest.mark.parametrize(
    ("part", "expected"),
    [
        ("SHS25LC", (57, 45, "M8/Ø6.8", "M6")),  # A1-96
        ("SSR15XV", (26, 0, "M4", "M4")),  # A1-110
        ("SRS9WN", (23, 24, "M3", "M3")),  # A1-156
        ("HSR20HB", (53, 40, "Ø6", "M5")),  # A1-196
        ("SR15W", (26, 26, "M4", "M3")),  # A1-210
        ("NR100LA", (220, 200, "M20", "M24")),  # A1-230
        ("RSR3N", (0, 5.5, "M2", "M1.6")),  # A1-252
        ("SRG45SLC", (100, 120, "M12/Ø10.5", "M12")),  # A1-404
    ],
)
def test_bolts(part, expected):
    assert figures(part, "bolt_across_mm bolt_along_mm bolt_thread rail_bolt") == expected


def test_a_stainless_twin_has_the_same_ratings_on_a_shorter_rail():
    columns = "C_N C0_N max_rail_length_mm"  # A1-185
    assert figures("HSR25A", columns) == (27600, 36400, 3000)
    assert figures("HSR25AM", columns) == (27600, 36400, 2020)


@pytest.mark.parametrize(
    ("part", "expected"),
    [
        ("SHS55C", [("none", -15, 0), ("light", -28, -16), ("medium", -38, -28)]),  # A1-70
        ("SRS5M", [("none", 0, 1.5), ("light", -1, 0)]),
        ("HRW60CA", [("none", -12, 5), ("light", -27, -12), ("medium", -42, -27)]),  # A1-71
        ("RSR2N", [("none", 0, 4)]),
        ("SRN35C", [("none", -2, -1), ("light", -3, -2), ("medium", -5, -3)]),  # A1-72
    ],
)
def test_radial_clearance(part, expected):
    classes = classes_of(part)
    found = zip(classes.level, classes.clearance_min_um, classes.clearance_max_um, strict=True)
    assert list(found) == expected


@pytest.mark.parametrize(
    ("part", "lifted", "static_lifted", "across", "static_across", "y"),
    [
        # The shares of C and C0 on page A1-58, and the Y of a lifted block on page A1-60.
        ("SVR25R", 0.64, 0.64, 0.47, 0.38, 1.678),
        ("SVS65LC", 0.84, 0.84, 0.92, 0.85, 1.02),
        ("NR65RX", 0.64, 0.64, 0.47, 0.38, 1.678),
        ("NR75R", 0.78, 0.71, 0.48, 0.45, 2),
        ("NRS65RX", 0.84, 0.84, 0.92, 0.85, 1.02),
        ("NRS75R", 1, 1, 1, 1, 1),
        ("HRW12LRM", 0.78, 0.71, 0.48, 0.35, 2),
        ("HRW17CR", 1, 1, 1, 1, 1),
    ],
)
def test_direction_factors_are_just_on_the_safe_side_of_thks_rule(
    part, lifted, static_lifted, across, static_across, y
):
    static_lateral = max(1 / static_across, y / static_lifted)
    least = np.array([1 / lifted, 1 / static_lifted, max(1 / across, y / lifted), static_lateral])
    held = figures(part, "lift_factor static_lift_factor lateral_factor static_lateral_factor")
    assert ((least <= held) & (held < least + 0.01)).all()
    # THK turns a yaw moment into a sideways load by the sideways static rating.
    static_rating, yaw_rating = figures(part, "C0_N yaw_Nm")
    yaw = static_lateral * static_across * static_rating / (1000 * yaw_rating)
    assert figures(part, "yaw_coefficient") == pytest.approx([yaw], rel=0.01)
