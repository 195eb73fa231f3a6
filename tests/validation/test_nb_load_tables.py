"""NB's load tables 1-4 to 1-6. The formulas are published; they are exact, so is the match."""

from itertools import product

import pytest
from pytest import approx
from validation.published import block, checked, column

W, G = 196, 9.8
BLOCK_SPAN, RAIL_SPAN = 200, 160
X, Y, Z = 30, 20, 50
E_ROLL, E_PITCH, E_YAW = 0.128, 0.257, 0.257
corners = pytest.mark.parametrize(("front", "side"), list(product((-1, 1), repeat=2)))


def loads(table, front, side, key="radial_N"):
    return column(block(checked("SGL15F", f"nb-table-{table}"), front, side), key)


def table_1_4(x, y, front, side):
    return W / 4 + front * x / (2 * BLOCK_SPAN) * W + side * y / (2 * RAIL_SPAN) * W


@corners
@pytest.mark.parametrize(("case", "x", "y"), [("level", X, Y), ("overhang", 260, 130)])
def test_nb_table_1_4_fixed_rails(case, x, y, front, side):
    assert loads(f"1-4-{case}", front, side) == approx([table_1_4(x, y, front, side)])


@corners
def test_nb_table_1_4_moving_rails(front, side):
    """The mean of |P|³ over a ramp from a to b is (b|b|³ − a|a|³) / 4(b − a): derived.

    Simpson's rule is exact for it but for the kink where a block lifts.
    """
    a, b = (table_1_4(x, Y, front, side) for x in (-100, 300))
    assert loads("1-4-moving-rails", front, side) == approx([max(a, b, key=abs)])
    mean = ((b * abs(b) ** 3 - a * abs(a) ** 3) / (4 * (b - a))) ** (1 / 3)
    assert loads("1-4-moving-rails", front, side, "mean_load_N") == approx([mean], rel=1e-5)


@corners
def test_nb_table_1_5_wall(front, side):
    """NB gives sizes only. The upper rail is pulled off the wall."""
    assert loads("1-5-wall", front, side) == approx([-side * Z / (2 * RAIL_SPAN) * W])
    sideways = W / 4 + front * X / (2 * BLOCK_SPAN) * W
    assert loads("1-5-wall", front, side, "lateral_N") == approx([-sideways])


@corners
def test_nb_table_1_5_vertical(front, side):
    assert loads("1-5-vertical", front, side) == approx([-front * Z / (2 * BLOCK_SPAN) * W])
    sideways = front * Y / (2 * BLOCK_SPAN) * W
    assert loads("1-5-vertical", front, side, "lateral_N") == approx([sideways])


@corners
def test_nb_table_1_5_accelerating(front, side):
    start, stop = (2 * 0.5 * Z / (G * seconds * BLOCK_SPAN) for seconds in (0.1, 0.25))
    expected = [W / 4 * (1 - front * start), W / 4, W / 4 * (1 + front * stop)]
    assert loads("1-5-accelerating", front, side) == approx(expected)


@pytest.mark.parametrize(
    ("case", "load"),
    [
        ("one-block-level", W + E_PITCH * W * X + E_ROLL * W * Y),
        ("one-block-wall", W + E_YAW * W * X + E_ROLL * W * Z),
        ("one-block-vertical", E_PITCH * W * Z + E_YAW * W * Y),
        ("two-blocks-level", W / 2 + W * Y / RAIL_SPAN + E_PITCH * W * X / 2),
        ("two-blocks-wall", W / 2 + E_YAW * W * X / 2 + W * Z / RAIL_SPAN),
        ("two-blocks-vertical", E_PITCH * W * Z / 2 + E_YAW * W * Y / 2),
    ],
)
def test_nb_table_1_6(case, load):
    assert checked("SGL15F", f"nb-table-1-6-{case}")["design"]["mean_load_N"] == approx(load)
