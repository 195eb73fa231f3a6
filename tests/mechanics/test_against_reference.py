"""`check` against the scalar reference, and properties that any right calculation has."""

from copy import deepcopy
from itertools import product

import numpy as np
import pytest
from mechanics import reference
from mechanics.bench import ONE_BLOCK, TABLE, check, design, down, given
from mechanics.random_axes import random_case
from pytest import approx


def margin(sheet, title):
    (found,) = [each.margin for each in sheet.margins if each.title == title]
    return found


@pytest.mark.parametrize("seed", range(60))
def test_check_matches_the_reference(seed):
    part, axis = random_case(seed)
    sheet = check(part, **axis, require={"life": "5000 km", "static_safety": 3})
    expected = reference.solve(given(part), axis)
    for key in ("life_km", "life_h", "static_safety", "peak_load_N"):
        assert getattr(sheet.design, key) == approx(getattr(expected, key), rel=1e-9), key
    means = sorted(((round(b.x_mm, 6), round(b.y_mm, 6)), b.mean_load_N) for b in sheet.blocks)
    assert [mean for _, mean in means] == approx(list(expected.means.values()))
    displaced = reference.solve(given(part), axis, displaced=True)
    by_life = (displaced.life_km / 5000) ** (1 / expected.exponent)
    assert margin(sheet, "Off centre") == approx(min(by_life, displaced.static_safety / 3))
    assert ("life" in sheet.design.failed) == (expected.life_km < 5000)
    assert ("static_safety" in sheet.design.failed) == (expected.static_safety < 3)


@pytest.mark.parametrize(("rails", "per_rail"), list(product(range(1, 5), range(1, 7))))
def test_block_loads_balance_the_applied_load(rails, per_rail):
    """A moment that the layout cannot carry as a couple is inside the blocks."""
    _, axis = random_case(10 * rails + per_rail, rails, per_rail)
    axis["layout"]["block_span"] = 130 * (per_rail - 1) or None
    axis["layout"].setdefault("rail_span", None)
    (_, fy, fz), (mx, my, mz) = reference.wrench(axis, "forward", axis["motion"]["accel"])
    x, y, radial, lateral = np.transpose(
        [
            (block.x_mm, block.y_mm, block.phases[0].radial_N, block.phases[0].lateral_N)
            for block in check(**axis).blocks
        ]
    )
    assert len(x) == rails * per_rail
    borne = (lateral.sum(), -radial.sum(), -radial @ y, radial @ x, lateral @ x)
    applied = (fy, fz, mx * (rails > 1), my * (per_rail > 1), mz * (per_rail > 1))
    assert borne == approx(applied, abs=1e-6)


def mirrored(axis, i):
    """Reflected in x (i = 0), where the way out becomes the way back, or in y (i = 1)."""
    axis = deepcopy(axis)
    gravity = list(reference.gravity(axis))
    gravity[i] *= -1
    gx, gy, gz = gravity
    axis["mounting"] = "horizontal"
    axis["incline"] = float(np.degrees(np.arctan2(-gx, np.hypot(gy, gz))))
    axis["bank"] = float(np.degrees(np.arctan2(-gy, -gz)))
    axis["drive"]["y"] *= -1 if i else 1
    for load in (*axis["mass"], *axis["force"], *axis["peak"]):
        for key in {"at", "force"} & set(load):
            load[key][i] *= -1
        if "moment" in load:
            load["moment"] = [m if j == i else -m for j, m in enumerate(load["moment"])]
        if i == 0 and "during" in load:
            load["during"] = "return" if load["during"] == "forward" else "forward"
    return axis


@pytest.mark.parametrize("seed", range(100, 118))
def test_mirroring_changes_nothing(seed):
    part, axis = random_case(seed)
    part["stiffness_N_per_um"] = 200
    axis["shaft"] = {"support": ("simple", "clamped", "cantilever")[seed % 3]}
    axis["require"] = {"deflection": 30}
    sheet = check(part, **axis)
    for i in (0, 1):
        image = check(part, **mirrored(axis, i))
        assert image.design.failed == sheet.design.failed
        for ours, theirs in zip(sheet.margins, image.margins, strict=True):
            # The shafts' search may settle on the other of two nearly equal places.
            tolerance = 2e-3 if ours.title.startswith(("Shaft", "Sag")) else 1e-9
            assert theirs.margin == approx(ours.margin, rel=tolerance), ours.title


@pytest.mark.parametrize(("element", "ratio"), [("ball", 8), ("roller", 2 ** (10 / 3))])
@pytest.mark.parametrize("seed", range(200, 204))
def test_doubling_every_load_divides_the_life(seed, element, ratio):
    part, axis = random_case(seed)
    part |= {"rolling_element": element, "preload_N": None}
    doubled = deepcopy(axis)
    for mass in doubled["mass"]:
        mass["mass"] *= 2
    for force, key in product(doubled["force"], ("force", "moment")):
        force[key] = [2 * value for value in force[key]]
    assert design(part, **axis).life_km == approx(ratio * design(part, **doubled).life_km)


@pytest.mark.parametrize(("element", "p"), [("ball", 3), ("roller", 10 / 3)])
def test_the_50_and_100_km_bases_give_one_life(element, p):
    on_100 = {"rolling_element": element, "rating_km": 100, "C_N": 10_000 / 2 ** (1 / p)}
    assert design(on_100).life_km == approx(design({"rolling_element": element}).life_km)


def test_a_slide_tables_load_travels_a_quarter_of_the_stroke_each_way():
    """P = W·(1 + E·|x|) for x from −10 to 40 mm, integrated in closed form."""
    result = design(TABLE, layout=ONE_BLOCK, motion={"stroke": 100}, force=[down(100, (15, 0, 0))])
    p, ends = 10 / 3, (1 + 0.16 * 10, 1 + 0.16 * 40)
    power = sum(end ** (p + 1) - 1 for end in ends) / ((p + 1) * 0.16 * 50)
    assert result.mean_load_N == approx(100 * power ** (1 / p), rel=1e-5)
    assert result.life_km == approx(50 * (10_000 / 100) ** p / power, rel=1e-4)
    assert result.static_safety == approx(16_000 / (100 * ends[1]))
    assert result.rail_length_mm == 60
