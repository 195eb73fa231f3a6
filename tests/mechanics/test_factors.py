"""The makers' tables, which are published, and deflection, which is derived here."""

import json

import numpy as np
import pytest
from mechanics import reference
from mechanics.bench import BUSHING, ONE_BLOCK, SPLINE, TABLE, check, codes, design, down
from pytest import approx

from selector.errors import InputError

LIFE_KM, SAFETY = 50 * (10_000 / 250) ** 3, 16_000 / 250


@pytest.mark.parametrize(
    ("key", "table"),
    [
        ("hardness", {64: 1, 58: 1, 56.5: 0.9, 55: 0.8, 50: 0.53, 45: 0.4, 40: 0.27}),
        ("temperature", {20: 1, 100: 1, 112.5: 0.96, 125: 0.92, 150: 0.85, 175: 0.77, 200: 0.7}),
    ],
)
def test_hardness_and_temperature_derate_both_ratings(key, table):
    for value, factor in table.items():
        result = design(conditions={key: value})
        assert (result.life_km, result.static_safety) == approx(
            (LIFE_KM * factor**3, SAFETY * factor)
        )


@pytest.mark.parametrize(("key", "value"), [("hardness", 39.9), ("temperature", 200.1)])
def test_beyond_a_table_the_user_gives_the_factor(key, value):
    with pytest.raises(InputError, match="no published factor"):
        design(conditions={key: value})
    assert design(conditions={key: value, f"{key}_factor": 0.5}).life_km == approx(LIFE_KM / 8)


@pytest.mark.parametrize(("reliability", "a1"), [("90 %", 1), ("95 %", 0.64), (99, 0.25)])
def test_reliability_shortens_only_the_life(reliability, a1):
    result = design(conditions={"reliability": reliability})
    assert result.life_km / LIFE_KM == approx(a1, abs=0.005)
    assert result.static_safety == approx(SAFETY)


@pytest.mark.parametrize(
    ("speed", "thk", "nb"),
    [
        ("15 m/min", 1.2, 1.5),
        (0.251, 1.5, 2),
        ("60 m/min", 1.5, 2),
        (1.001, 2, 3.5),
        (2, 2, 3.5),
        (2.001, 3.5, 3.5),
    ],
)
def test_the_load_factor_is_the_top_of_its_band(speed, thk, nb):
    for table, factor in ((None, thk), ("thk", thk), ("nb", nb)):
        result = design(motion={"speed": speed, "accel": 20}, conditions={"load_factor": table})
        assert (result.life_km, result.static_safety) == approx((LIFE_KM / factor**3, SAFETY))


@pytest.mark.parametrize(("service", "least"), [(None, 2), ("smooth", 4), ("impact", 5)])
def test_classes_of_static_safety(service, least):
    require = {"static_safety": service} if service else {}
    for load, fails in ((64_000 / least, False), (64_100 / least, True)):
        assert ("static_safety" in design(force=[down(load)], require=require).failed) == fails


@pytest.mark.parametrize(
    ("blocks", "pitch", "factor"),
    [(2, 75, 1), (2, 74.9, 0.81), (3, 60, 0.72), (4, 60, 0.66), (5, 60, 0.61), (6, 60, 0.6)],
)
def test_close_blocks_are_derated(blocks, pitch, factor):
    result = design(layout={"blocks_per_rail": blocks, "block_span": pitch * (blocks - 1)})
    assert result.static_safety == approx(factor * 16 * 2 * blocks)


@pytest.mark.parametrize("span", [250, "touching"])
def test_a_given_contact_factor_always_counts(span):
    result = design(layout={"block_span": span}, conditions={"contact_factor": 0.9})
    assert result.life_km == approx(LIFE_KM * 0.9**3)


@pytest.mark.parametrize(
    ("rows", "gain"), [(3, 1), (4, 1.41), (5, 1.46), (6, 1.28), (8, 1.25), (7, 1), (None, 1)]
)
def test_straddling_ball_rows_raise_only_a_bushings_c(rows, gain):
    part, straddle = {"ball_rows": rows}, {"ball_rows_straddle": True}
    result = design(BUSHING | part, conditions=straddle)
    assert (result.life_km, result.static_safety) == approx((LIFE_KM * gain**3, SAFETY))
    assert design(BUSHING | part).life_km == approx(LIFE_KM)
    assert design(part, conditions=straddle).life_km == approx(LIFE_KM)


def test_the_load_factor_never_multiplies_preload():
    result = design({"preload_N": 500}, force=[down(0)], conditions={"load_factor": 3})
    assert result.life_km == approx(50 * (10_000 / 500) ** 3)


@pytest.mark.parametrize(
    ("part", "layout"), [({}, {}), ({}, ONE_BLOCK), (BUSHING, {}), (SPLINE, {}), (TABLE, ONE_BLOCK)]
)
def test_no_load_gives_an_unbounded_life_and_no_nan(part, layout):
    sheet = check(part | {"stiffness_N_per_um": 100}, force=[down(0)], layout=layout)
    assert (sheet.design.life_km, sheet.design.static_safety) == (np.inf, np.inf)
    assert sheet.design.passes
    assert "unloaded" in codes(sheet.design)
    assert not np.isnan([margin.margin for margin in sheet.margins]).any()
    assert json.loads(json.dumps(sheet.to_dict(), allow_nan=False))["design"]["life_h"] is None


@pytest.mark.parametrize(
    ("rails", "per_rail", "pitch"),
    [(1, 1, 0), (1, 2, 200), (2, 1, 0), (2, 2, 60), (1, 3, 60), (3, 4, 90), (4, 6, 130)],
)
def test_deflection_is_that_of_a_rigid_table_on_springs(rails, per_rail, pitch):
    """The stiffness matrix, assembled block by block and solved.

    A block that takes a moment inside is a torsion spring of k/E², and a close set one of k/2E2².
    """
    force, at, k = np.array([150, -300, 700]), np.array([120, -70, 90]), 80
    layout = {
        "rails": rails,
        "blocks_per_rail": per_rail,
        "block_span": pitch * (per_rail - 1) or None,
    }
    matrix, close = np.zeros((5, 5)), pitch == 60
    for y in reference.spaced(rails, 200):
        for x in reference.spaced(per_rail, 0 if close else layout["block_span"]):
            for direction in ([1, 0, 0, 0, x], [0, 1, y, -x, 0]):
                matrix += k * np.outer(direction, direction)
    matrix[2, 2] += (rails == 1) * per_rail * k / 0.1**2
    for i, single in ((3, 0.16), (4, 0.2)):
        matrix[i, i] += rails * k * ((per_rail == 1) / single**2 + close / (2 * (single / 4) ** 2))
    side, lift, *turn = np.linalg.solve(matrix, [*force[1:], *np.cross(at, force)])
    loads = [{"force": force.tolist(), "at": at.tolist()}]
    result = design({"stiffness_N_per_um": k}, force=loads, layout=layout)
    assert result.deflection_um == approx(np.add([0, side, lift], np.cross(turn, at)))
