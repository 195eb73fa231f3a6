"""NB's three rated life examples. Every expected value is published.

NB prints loads to 0.1 N and adds the rounded ones, hence 0.11 N. It cubes a mean load rounded to
four figures, hence 0.2 % on life. Its blocks 1 to 4 are rear +y, front +y, rear −y, front −y.
"""

import pytest
from pytest import approx
from validation.published import PHASES, block, checked, column

EXAMPLE_1 = ("SGL15F", "nb-1-two-rails")
EXAMPLE_2 = ("SEB9A", "nb-2-one-rail")
EXAMPLE_3 = ("SM30W", "nb-3-vertical-bushings")


def newtons(printed):
    return approx(printed, abs=0.11)


@pytest.mark.parametrize(
    ("example", "printed", "failed"),
    [
        (EXAMPLE_1, (198.6, 732_725, 1_090_364, 9450 / 212.7), []),
        (EXAMPLE_2, (394.6, 1706, 3384, 2530 / 419.0), ["life"]),
        (EXAMPLE_3, (505.0, 1775, 3735, 5490 / 580.6), ["life"]),
    ],
)
def test_nb_life_and_static_safety(example, printed, failed):
    design = checked(*example)["design"]
    keys = ("mean_load_N", "life_km", "life_h", "static_safety")
    assert [design[key] for key in keys] == approx(printed, rel=0.002)
    assert design["failed"] == failed


@pytest.mark.parametrize(
    ("example", "pitch", "yaw", "roll"),
    [
        (EXAMPLE_1, (13620, 16170, 18720), (300, 0, -300), 1470),
        (EXAMPLE_2, (-4970, -3920, -2870), (-825, 0, 825), -1960),
    ],
)
def test_nb_moments_of_the_level_examples(example, pitch, yaw, roll):
    """NB's roll and yaw turn the other way from a right-handed frame's."""
    moments = [load["moment_Nm"] for load in checked(*example)["loads"][:3]]
    for (mx, my, mz), printed_pitch, printed_yaw in zip(moments, pitch, yaw, strict=True):
        assert (-1000 * mx, 1000 * my, -1000 * mz) == approx((roll, printed_pitch, printed_yaw))


@pytest.mark.parametrize(
    ("place", "radial", "lateral", "equivalent", "mean"),
    [
        ((-1, 1), (49.5, 36.8, 24.0), (1.5, 0, -1.5), (51.0, 36.8, 25.5), 37.1),
        ((1, 1), (185.7, 198.5, 211.2), (-1.5, 0, 1.5), (187.2, 198.5, 212.7), 198.6),
        ((-1, -1), (34.8, 22.1, 9.3), (1.5, 0, -1.5), (36.3, 22.1, 10.8), 22.6),
        ((1, -1), (171.0, 183.8, 196.5), (-1.5, 0, 1.5), (172.5, 183.8, 198.0), 183.9),
    ],
)
def test_nb_example_1_tables_1_26_to_1_28(place, radial, lateral, equivalent, mean):
    one = block(checked(*EXAMPLE_1), *place)
    assert tuple(column(one, "phase")) == PHASES
    assert column(one, "distance_mm") == approx([20, 660, 20])
    assert column(one, "radial_N") == newtons(radial)
    assert column(one, "lateral_N") == newtons(lateral)
    assert column(one, "equivalent_N") == newtons(equivalent)
    assert column(one, "static_N") == newtons(equivalent)
    assert column(one, "equivalent_N", "return") == newtons(equivalent[::-1])
    assert one["mean_load_N"] == newtons(mean)


@pytest.mark.parametrize(
    ("x", "radial", "lateral", "equivalent", "mean"),
    [
        (-1, (193.5, 178.5, 163.5), (-11.8, 0, 11.8), (419.0, 394.1, 389.0), 394.6),
        # Misprint: NB gives this block −11.8 N when accelerating too, which would not balance.
        (1, (51.5, 66.5, 81.5), (11.8, 0, -11.8), (277.0, 282.1, 307.0), 282.7),
    ],
)
def test_nb_example_2_tables_1_29_to_1_31(x, radial, lateral, equivalent, mean):
    one = block(checked(*EXAMPLE_2), x, 0)
    assert column(one, "radial_N") == newtons(radial)
    assert column(one, "lateral_N") == newtons(lateral)
    assert column(one, "equivalent_N") == newtons(equivalent)
    assert column(one, "static_N") == newtons(equivalent)
    assert one["mean_load_N"] == newtons(mean)


@pytest.mark.parametrize("y", [-1, 1])
def test_nb_example_3_tables_1_32_to_1_34(y):
    """Misprint: NB writes the mean load with a square root, and works out the cube root."""
    sheet = checked(*EXAMPLE_3)
    moments = [load["moment_Nm"] for load in sheet["loads"][:3]]
    assert [-1000 * my for _, my, _ in moments] == approx([11865, 10290, 8715])
    assert [1000 * mz for _, _, mz in moments] == approx([5650, 4900, 4150])
    one = block(sheet, 0, y)
    assert column(one, "radial_N") + column(one, "lateral_N") == [0] * 6
    assert column(one, "equivalent_N") == newtons([580.6, 503.5, 426.5])
    assert one["mean_load_N"] == newtons(505.0)
