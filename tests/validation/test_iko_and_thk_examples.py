"""IKO's and THK's examples, and the sag of a long rod."""

from math import pi

import pytest
from pytest import approx
from validation.published import block, checked, column

from selector.formulas import mean_load_ramp


def test_iko_example_1_offset_drive():
    """Published to three figures, from a load of three figures cubed."""
    design = checked("ME25", "iko-1-offset-drive")["design"]
    keys = ("mean_load_N", "life_km", "life_h", "static_safety")
    assert [design[key] for key in keys] == approx((2710, 4410, 73_500, 6.3), rel=0.005)


@pytest.mark.parametrize(("part", "printed"), [("IKO-ROLLER", 220_000), ("IKO-BALL", 43_000)])
def test_iko_roller_against_ball(part, printed):
    """Published to two figures."""
    design = checked(part, "iko-roller-against-ball")["design"]
    assert design["mean_load_N"] == approx(10_000)
    assert design["life_km"] == approx(printed, rel=0.005)


def test_thk_ball_spline_reaching_arm():
    """THK's loads and its life by the ramp shortcut are published; the integral is derived."""
    sheet = checked("THK-ARM", "thk-spline-reaching-arm")
    held_in = checked("THK-ARM", "thk-spline-reaching-arm", "mass.load.at_end=200,50,0")
    least, most = (block(each, 1, 0) for each in (held_in, sheet))
    assert column(least, "radial_N") + column(most, "radial_N") == approx([898.3, 1551.7], abs=0.05)
    (a,), (b,) = column(least, "equivalent_N"), column(most, "equivalent_N")
    assert (a, b) == approx((898.3 + 577.5, 1551.7 + 577.5), abs=0.1)
    assert 50 * (31_900 / 1.5 / mean_load_ramp(a, b)) ** 3 == approx(68_867, rel=2e-4)
    cubed = (2129.2**4 - 1475.8**4) / (4 * (2129.2 - 1475.8))
    assert sheet["design"]["life_km"] == approx(50 * (31_900 / 1.5) ** 3 / cubed, rel=2e-4)


def test_thk_ball_spline_vertical():
    """Published. THK rounds the life to three figures."""
    sheet = checked("THK-LIFT", "thk-spline-vertical")
    assert sheet["design"]["mean_load_N"] == approx(6689.5, rel=1e-4)
    assert sheet["design"]["life_km"] == approx(7630, rel=0.001)
    assert (sheet["factors"]["contact_factor"], sheet["factors"]["E_pitch"]) == (0.81, 0.013)


@pytest.mark.parametrize(
    ("support", "by_force", "by_weight", "failed"),
    [("simple", 1 / 48, 5 / 384, ["shaft"]), ("clamped", 1 / 192, 1 / 384, [])],
)
def test_rod_sag(support, by_force, by_weight, failed):
    """Derived from the textbook beam: 5.10 and 1.22 mm, against 1.524 mm allowed."""
    length, force = 1524, 20 * 0.45359237 * 9.80665
    weight = 7.85e-6 * pi * 10**2 * length * 9.80665
    sag = (by_force * force + by_weight * weight) * length**3 / (206_000 * pi * 20**4 / 64)
    design = checked("ROD-20", "rod-sag", f"shaft.support={support}")["design"]
    assert design["shaft_sag_mm"] == approx(sag)
    assert design["failed"] == failed
