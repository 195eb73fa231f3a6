"""Shafts against finite elements and the textbook's closed forms."""

from math import degrees, pi

import numpy as np
import pytest
from mechanics import finite_elements, reference
from mechanics.bench import BUSHING, ONE_BLOCK, SPLINE, G, check, design, down
from pytest import approx

from selector.mechanics.shafts import beam, shaft

SUPPORTS = ("simple", "clamped", "cantilever")
# The most that the search for the worst place may miss.
GRID_ERROR = 0.003


def ends_of(support):
    return ("cantilever", "reversed") if support == "cantilever" else (support,)


@pytest.mark.parametrize("blocks", range(1, 7))
@pytest.mark.parametrize("support", SUPPORTS)
def test_sag_slope_and_stress_match_finite_elements(support, blocks):
    """The elements are read at 49 points and 21 carriage places, which may miss 0.5 %."""
    rng = np.random.default_rng([blocks, SUPPORTS.index(support)])
    rails, pitch = int(rng.integers(1, 4)), float(rng.choice([60, 90, 130]))
    length, span, bank = 1400, pitch * (blocks - 1), rng.uniform(-90, 90)
    (fy, fz), (mx, my, mz) = rng.uniform(-300, 300, 2), rng.uniform(-150e3, 150e3, 3)
    sheet = check(
        SPLINE if rails == 1 else BUSHING,
        bank=bank,
        force=[{"force": [0, fy, fz], "moment": [mx / 1e3, my / 1e3, mz / 1e3], "at": [0, 0, 0]}],
        layout={"rails": rails, "blocks_per_rail": blocks, "block_span": span or None},
        shaft={"support": support, "length": length},
    )
    offsets, ys = np.array(reference.spaced(blocks, span)), np.array(reference.spaced(rails, 200))
    gravity, worst = reference.gravity({"bank": bank})[1:], np.zeros(3)
    for y in ys:
        lift = fz / rails + (mx * y / (ys @ ys) if rails > 1 else 0)
        on_shaft = (fy / rails, lift, my / rails, mz / rails)
        loads = finite_elements.block_loads(offsets, pitch < 75, *on_shaft)
        for centre in np.linspace(span / 2 + 30, length - span / 2 - 30, 21):
            for ends in ends_of(support):
                found = finite_elements.bend(ends, length, 20, centre + offsets, *loads, gravity)
                worst = np.maximum(worst, [np.hypot(*each.T).max() for each in found[:3]])
    torque = abs(mx) * (rails == 1)
    expected = {
        "sag_mm": worst[0],
        "slope_mrad": 1000 * worst[1],
        "stress_MPa": np.hypot(worst[2], torque) / (pi * 20**3 / 32),
        "shear_MPa": torque / (pi * 20**3 / 16),
        "twist_deg": degrees(torque * length / (206_000 / 2.6 * pi * 20**4 / 32)),
    }
    assert {key: sheet.shaft[key] for key in expected} == approx(expected, rel=0.005)


def random_shafts(support, count, seed, samples=4):
    """Forces, moments and own weight of like effect, so that no one place is clearly the worst."""
    rng = np.random.default_rng(seed)
    blocks = rng.integers(1, 7, count)
    span = rng.uniform(0.02, 0.9, count) * (blocks > 1)
    reach = span / 2 + rng.uniform(0, 0.05, count)
    carriage = beam.Carriage(blocks, span, reach, (blocks > 1) & (rng.random(count) < 0.6))
    loads = rng.normal(size=(count, samples, 2, 3)) * 10 ** rng.uniform(-1.5, 0, (count, 1, 2, 3))
    sizes = np.full(count, 1000.0), np.full(count, 20.0)
    return shaft.Shafts(support, carriage, *sizes, 100 * loads, np.zeros((count, samples)))


def by_brute_force(shafts, derivative, steps=97):
    """The same beam on a dense grid, with a point on each side of every block."""
    carriage = shafts.carriage
    centre = carriage.centre(np.linspace(0, 1, steps))
    under = [centre + carriage.offset(b) + side for b in range(6) for side in (-1e-9, 1e-9)]
    spread = np.broadcast_to(np.linspace(0, 1, steps), (len(centre), steps, steps))
    points = np.concatenate([spread, *under], axis=-1)
    patterns = beam.by_macaulay(shafts.support, carriage, centre, points, derivative)
    worst = 0
    for way in (1, -1) if shafts.support == "cantilever" else (1,):
        loads = shafts.loads * [1, way, 1]
        planes = np.einsum("dspl,dlkx->pdskx", loads, patterns, optimize=True)
        worst = np.maximum(worst, np.sqrt((planes**2).sum(axis=0).max(axis=(1, 2, 3))))
    return worst


@pytest.mark.parametrize("support", SUPPORTS)
def test_a_sag_against_a_limit_lies_on_the_same_side_of_it(support):
    shafts = random_shafts(support, 1500, seed=3)
    sag, random = shaft.sag_mm(shafts), np.random.default_rng(0)
    limit = sag * (1 + random.choice([-1, 1], len(sag)) * 10 ** random.uniform(-5, -0.5, len(sag)))
    quick = shaft.sag_mm(shafts, limit)
    assert ((quick > limit) == (sag > limit)).all()
    assert (quick < sag).any()


@pytest.mark.parametrize("support", SUPPORTS)
def test_no_sag_hides_between_the_nodes_of_the_grid(support):
    shafts = random_shafts(support, 60, seed=4)
    sag = by_brute_force(shafts, beam.DEFLECTION) * shafts.flexibility
    on_the_grid = shaft.sag_mm(shafts, np.inf)
    bending = np.sqrt(shaft._ceiling_squares(shafts, beam.BENDING).max(axis=1))
    assert (sag - on_the_grid <= shaft._BETWEEN_THE_GRID * bending * shafts.flexibility).all()


def test_the_closed_form_is_macaulays_beam():
    carriage = random_shafts("simple", 200, seed=2).carriage
    places = carriage.centre(np.linspace(0, 1, 5)), np.linspace(0, 1, 11), beam.DEFLECTION
    expected = beam.by_macaulay("simple", carriage, *places)
    assert beam.influence("simple", carriage, *places) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("support", SUPPORTS)
def test_the_search_finds_the_worst_place(support):
    shafts = random_shafts(support, 60, seed=1)
    sag = by_brute_force(shafts, beam.DEFLECTION) * shafts.flexibility
    stress = by_brute_force(shafts, beam.BENDING) * shafts.length_mm / shafts.section_modulus
    assert shaft.sag_mm(shafts) == approx(sag, rel=GRID_ERROR)
    assert shaft.stress_MPa(shafts) == approx(stress, rel=GRID_ERROR)


@pytest.mark.parametrize("support", SUPPORTS)
def test_the_bounds_that_the_search_skips_on_hold(support):
    shafts, slack = random_shafts(support, 1500, seed=2, samples=1), 1 + 1e-9
    sag = shaft.sag_mm(shafts)
    assert (shaft.sag_floor_mm(shafts) <= sag * slack).all()
    assert (sag <= shaft.sag_ceiling_mm(shafts) * slack).all()
    assert (shaft.stress_MPa(shafts) <= shaft.stress_ceiling_MPa(shafts) * slack).all()


def test_a_peak_stresses_the_shaft_but_is_no_sag():
    """Simple supports: M = F·L/4 at mid-span, on each of two shafts."""
    axis = {"layout": {"blocks_per_rail": 1, "block_span": None}, "gravity": 0}
    calm, hit = check(BUSHING, **axis).shaft, check(BUSHING, **axis, peak=[down(3000)]).shaft
    assert hit["stress_MPa"] == approx(2000 * 560 / 4 / (pi * 20**3 / 32))
    assert hit["sag_mm"] == calm["sag_mm"]


def test_a_spline_under_pure_torque_has_nbs_torque_life():
    """Published: L = (CT/T)³ · 50 km. At rest the static torque rating counts."""
    result = design(SPLINE, layout=ONE_BLOCK, force=[{"moment": [8, 0, 0]}])
    assert (result.life_km, result.static_safety) == approx((50 * (80 / 8) ** 3, 200 / 8))


@pytest.mark.parametrize(("shear_MPa", "fails"), [(48.9, False), (49.1, True)])
def test_a_spline_may_twist_to_49_mpa(shear_MPa, fails):
    torque = [{"moment": [shear_MPa * pi * 20**3 / 16 / 1000, 0, 0]}]
    result = design(SPLINE, layout=ONE_BLOCK, force=torque, gravity=0, shaft={"max_twist": 90})
    assert ("shaft" in result.failed) == fails


@pytest.mark.parametrize("x", [200, -200])
def test_a_cantilever_is_held_at_the_end_that_is_worse(x):
    """The nut at the tip, 530 mm out, and the load 200 mm beyond it."""
    held = {"support": "cantilever"}
    sheet = check(SPLINE, layout=ONE_BLOCK, force=[down(50, (x, 0, 0))], gravity=0, shaft=held)
    assert sheet.shaft["stress_MPa"] == approx(50 * 730 / (pi * 20**3 / 32))


@pytest.mark.parametrize("support", SUPPORTS)
def test_deflection_adds_the_shafts_bending_to_the_bushings_springs(support):
    """Two bushings on each of two shafts, whose four places give the table's rigid motion."""
    at, (fy, fz), stiffness = np.array([-90, 60, 120]), (80, -200), 100
    result = design(
        BUSHING | {"stiffness_N_per_um": stiffness},
        force=[{"force": [0, fy, fz], "at": at.tolist()}],
        shaft={"support": support, "length": 900},
    )
    (mx, my, mz), offsets, found = np.cross(at, [0, fy, fz]), np.array([-125.0, 125.0]), []
    for centre in np.linspace(155, 745, 97):
        for ends in ends_of(support):
            moved = []
            for y in (-100, 100):
                on_shaft = (fy / 2, fz / 2 + mx / (2 * y), my / 2, mz / 2)
                loads = finite_elements.block_loads(offsets, False, *on_shaft)
                bent, _, _, under = finite_elements.bend(
                    ends, 900, 20, centre + offsets, *loads, (0, -G), elements=2
                )
                moved.append(1000 * bent[under] + loads[0] / stiffness)
            moved = np.array(moved)  # [shaft, block, plane]
            yaw, nose_up = (moved[:, 1] - moved[:, 0]).mean(axis=0) / 250
            roll = (moved[1, :, 1] - moved[0, :, 1]).mean() / 200
            shift = np.append(0, moved.mean(axis=(0, 1)))
            found.append(shift + np.cross([roll, -nose_up, yaw], at))
    longest = np.linalg.norm(found, axis=1).max()
    assert np.linalg.norm(result.deflection_um) == approx(longest, rel=0.002)
