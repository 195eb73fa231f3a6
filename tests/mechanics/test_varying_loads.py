"""Loads that change along the stroke, and peaks, against integrals worked out here."""

import doctest
from math import pi
from random import Random

import numpy as np
import pytest
from mechanics.bench import ONE_BLOCK, TABLE, G, axis_with, catalog_of, design, down, part_with
from mechanics.random_axes import random_case, vector
from mechanics.sampled import quick_over_exact
from pytest import approx

from selector import formulas
from selector.errors import InputError
from selector.mechanics.duty.sampling import QUICK_ERROR

UNEVEN = {"speed": 0.8, "accel": 2, "decel": 7}


@pytest.mark.parametrize("motion", [{}, UNEVEN])
@pytest.mark.parametrize(
    ("shape", "mean_cube", "shortcut_off_by"),
    [("sine", 4 / (3 * pi), 0.002), ("sine_squared", 5 / 16, 0.043)],
)
def test_sine_loads(shape, mean_cube, shortcut_off_by, motion):
    """NB's 0.75 and 0.65 are published; the integrals are 0.7515 and 0.6786."""
    result = design(force=[down(4000, shape=shape)], motion=motion)
    assert result.mean_load_N == approx(1000 * mean_cube ** (1 / 3), rel=1e-9)
    assert result.peak_load_N == approx(1000, rel=1e-5)
    shortcut = formulas.mean_load_sine(1000, shape)
    assert 1 - shortcut / result.mean_load_N == approx(shortcut_off_by, abs=0.001)


@pytest.mark.parametrize(("least", "shortcut_off_by"), [(0, 0.058), (500, 0.073), (900, 0.017)])
def test_a_ramp(least, shortcut_off_by):
    """NB's (Pmin + 2·Pmax)/3 lies above the integral."""
    result = design(force=[down(4 * least, force_end=[0, 0, -4000])], motion=UNEVEN)
    assert result.mean_load_N**3 == approx((1000**4 - least**4) / (4 * (1000 - least)))
    assert result.static_safety == approx(16)
    shortcut = formulas.mean_load_ramp(least, 1000)
    assert shortcut / result.mean_load_N - 1 == approx(shortcut_off_by, abs=0.001)


def test_a_reaching_arm_peaks_while_it_brakes_at_full_reach():
    """Integrated here by the midpoint rule, out and back, for a front block."""
    arm = [{"mass": 40, "at": [-50, 0, 120], "at_end": [450, 0, 120]}]
    result = design(mass=arm, motion={"speed": 1, "accel": 4, "decel": 10})
    gone = (np.arange(20_000) + 0.5) / 40
    accel = np.select([gone < 125, gone > 450], [4, -10], 0)
    x, accel = np.append(gone, 500 - gone) - 50, np.append(accel, -accel)
    front = 40 * G / 4 + (40 * G * x - 40 * accel * 120) / 500
    assert result.mean_load_N**3 == approx(np.mean(np.abs(front) ** 3), rel=1e-6)
    assert result.peak_load_N == approx(10 * G + (40 * G * 450 + 400 * 120) / 500)


def test_a_peak_inside_the_stroke_is_found():
    """A force that fades as its arm grows: P = 100·(1 − s)·(1 + 16·s), largest at s = 15/32."""
    fading = down(100, force_end=[0, 0, 0], at_end=[100, 0, 0])
    result = design(force=[fading], layout=ONE_BLOCK, motion=UNEVEN)
    assert result.peak_load_N == approx(100 * 17 / 32 * 8.5, rel=1e-5)


def test_a_peak_counts_for_static_safety_only():
    mass = [{"mass": 40, "at": [-30, 0, 100]}]
    calm, stopped = design(mass=mass), design(mass=mass, peak=[{"accel": "3 g"}])
    assert (stopped.life_km, stopped.peak_load_N) == (calm.life_km, calm.peak_load_N)
    assert 16_000 / stopped.static_safety == approx(40 * G * (1 / 4 + (30 + 300) / 500))


@pytest.mark.parametrize(
    ("during", "worst"), [({}, 4400), ({"during": "forward"}, 4400), ({"during": "return"}, 3400)]
)
def test_a_peak_adds_to_the_loads_of_its_moves(during, worst):
    result = design(force=[down(400), down(1000, during="forward")], peak=[down(3000, **during)])
    assert result.static_safety == approx(16_000 / (worst / 4))


def test_the_seventy_percent_rule():
    result = design(force=[down(4000, shape="sine")], conditions={"mean_load_fraction": 0.7})
    assert result.life_km == approx(50 * (10_000 / 700) ** 3)


def varying_case(seed):
    (part, axis), rng = random_case(seed), Random(seed)
    axis["mass"][0]["at_end"] = vector(rng, 400)
    for _ in range(seed % 3):
        ends = {"force_end": vector(rng, 3000), "at_end": vector(rng, 300)}
        shape = rng.choice(("constant", "sine", "sine_squared"))
        axis["force"].append(
            {"force": vector(rng, 3000), "at": vector(rng, 300), "shape": shape, **ends}
        )
    if seed % 4 == 0:
        part, axis = part | TABLE | {"E_roll": 0.1}, axis_with(**axis | {"layout": ONE_BLOCK})
    return axis, catalog_of(part_with(part))


@pytest.mark.parametrize("seed", range(40))
def test_the_quick_samples_stay_within_their_stated_error(seed):
    """Off centre, a moment jumps where it changes sign, and the quick samples may miss that.

    Too low a load only lets a design through to the exact calculation; too high a one loses it.
    """
    as_drawn, off_centre = np.swapaxes(quick_over_exact(*varying_case(seed)), 0, 1)
    assert as_drawn == approx(1, abs=QUICK_ERROR)
    assert 0.94 <= off_centre.min() <= off_centre.max() <= 1 + QUICK_ERROR


def test_the_examples_in_the_formulas_docstrings():
    failed, attempted = doctest.testmod(formulas)
    assert not failed and attempted >= len(formulas.__all__)


@pytest.mark.parametrize("distances", [[], [0, 0], [1], [3, -1]])
def test_steps_need_a_distance_for_each_load(distances):
    with pytest.raises(InputError, match="distances"):
        formulas.mean_load_steps([100, 200], distances)
