"""NSK's single-axis handling system. Every expected value is published.

NSK rounds loads to 1 N and deflections to 0.1 µm, and cubes a mean load of three figures.
"""

import pytest
from pytest import approx
from validation.published import WITHOUT_WORK, WORK_ALONE, block, checked

from selector.formulas import first_estimate

HANDLING = ("LU15AL", "nsk-1-handling")


@pytest.mark.parametrize(
    ("place", "radial", "lateral", "equivalent"),
    [
        ((1, 1), (40, 10), 0, (40, 10)),
        ((-1, 1), (-165, -35), -100, (215, 118)),
        ((1, -1), (340, 110), 0, (340, 110)),
        ((-1, -1), (135, 65), -100, (185, 133)),
    ],
)
def test_nsk_bearings_1_to_4_with_and_without_the_work(place, radial, lateral, equivalent):
    phases = block(checked(*HANDLING), *place)["phases"]
    assert [phase["radial_N"] for phase in phases] == approx(radial)
    assert [phase["lateral_N"] for phase in phases] == approx([lateral] * 2)
    assert [phase["equivalent_N"] for phase in phases] == approx(equivalent, abs=0.51)


def test_nsk_life_days_and_static_safety():
    design = checked(*HANDLING)["design"]
    keys = ("mean_load_N", "life_km", "life_h", "life_days", "static_safety")
    printed = (273, 243_110, 243_110 / 0.72, 21_100, 19.4)
    assert [design[key] for key in keys] == approx(printed, rel=0.002)
    assert design["passes"]


@pytest.mark.parametrize(
    ("settings", "printed", "tolerance"),
    [
        ((), (7.5, -8.2, 12.3), 0.05),
        ((WITHOUT_WORK,), (3.2, -2.3, 3.9), 0.05),
        ((WORK_ALONE,), (4.3, -5.9, 8.4), 0.1),  # a difference of two rounded figures
    ],
)
def test_nsk_deflection(settings, printed, tolerance):
    """NSK counts z downwards."""
    x, y, z = checked(*HANDLING, *settings)["design"]["deflection_um"]
    assert (x, y, -z) == approx(printed, abs=tolerance)


def test_nsk_first_estimate():
    """NSK cuts two coefficients short, to 0.52 and 0.83, which loses 0.5 N."""
    loads = [(force["force"], force["at"]) for force in checked(*HANDLING)["inputs"]["force"]]
    assert first_estimate(loads, 100, 90) == approx(439.5, abs=0.6)
