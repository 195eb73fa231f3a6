"""Recorded cycles, against sums over every row worked out here."""

from math import pi, sqrt

import numpy as np
import pytest
from mechanics.bench import ONE_BLOCK, SPLINE, axis_with, catalog_of, check, design, part_with
from mechanics.nasty_traces import SHAPES, recording, write
from mechanics.sampled import quick_over_exact
from pytest import approx

import selector
from selector.catalog.load import load_catalog
from selector.mechanics.duty.sampling import QUICK_TRACE_ERROR


def on_corners(loads):
    """P on the plain axis's four blocks, by [block, row]."""
    _, fy, fz, mx, my, mz = loads
    return np.array(
        [
            abs(fz / 4 + y * mx / 0.4 - x * my / 0.5) + abs(fy / 4 + x * mz / 0.5)
            for x in (-1, 1)
            for y in (-1, 1)
        ]
    )


def test_a_short_trace_against_plain_arithmetic(tmp_path):
    """The rows stand for 50, 200, 350 and 200 mm, and 0.5, 1, 1.5 and 1 s."""
    path = tmp_path / "trace.csv"
    path.write_text(
        "time,position,Fx,Fz,Fy,Mx,My,Mz\n0,0,0,-400,0,0,0,0\n1,100,-50,-800,0,0,0,0\n"
        "2,400,0,-1200,0,0,0,0\n4,0,0,-400,0,0,0,0\n"
    )
    motion = {"trace": str(path), "stroke": None, "speed": None}
    result = design({"friction": 0, "seal_drag_N": 0}, motion=motion)
    assert result.mean_load_N**3 == approx((250 * 100**3 + 200 * 200**3 + 350 * 300**3) / 800)
    assert result.static_safety == approx(16_000 / 300)
    assert result.life_km / result.life_h == approx(800e-6 * 900)
    assert (result.thrust_N, result.thrust_rms_N) == approx((50, sqrt(50**2 / 4)))
    assert result.rail_length_mm == 400 + 250 + 60


def test_a_long_noisy_trace_with_a_spike_of_one_row(tmp_path):
    position, loads = recording("spike", 30_000)
    motion = write(tmp_path / "trace.csv", position, loads)
    on_blocks, steps = on_corners(loads), np.abs(np.diff(position))
    cubes = (on_blocks[:, 1:] ** 3 + on_blocks[:, :-1] ** 3) / 2 @ steps / steps.sum()
    result, safety = design(motion=motion), 16_000 / on_blocks.max()
    assert (result.mean_load_N**3, result.static_safety) == approx((cubes.max(), safety))
    for required, found in ((0.999 * safety, True), (1.001 * safety, False)):
        axis = axis_with(
            motion=motion, require={"static_safety": required}, conditions={"min_eccentricity": 0}
        )
        assert (selector.select(axis, catalog=catalog_of(part_with())).best is not None) == found


@pytest.mark.parametrize("seed", range(3))
def test_a_peak_is_added_to_every_row(tmp_path, seed):
    position, loads = recording("sphere", 8000, seed)
    motion = write(tmp_path / "trace.csv", position, loads)
    result = design(motion=motion, peak=[{"force": [0, 900, 2000], "at": [0, 0, 0]}])
    hit = loads + np.array([0, 900, 2000, 0, 0, 0])[:, None]
    assert result.static_safety == approx(16_000 / on_corners(hit).max())


@pytest.mark.parametrize("seed", range(3))
def test_a_shaft_bears_the_worst_row(tmp_path, seed):
    """A cantilever with the nut at its tip: the moment is largest at the held end, or the nut."""
    position, loads = recording("sphere", 8000, seed)
    motion = write(tmp_path / "trace.csv", position, loads)
    sheet = check(
        SPLINE, motion=motion, layout=ONE_BLOCK, gravity=0, shaft={"support": "cantilever"}
    )
    _, fy, fz, mx, my, mz = loads
    arms = (0.53, 0, -0.53)
    worst = max(np.sqrt((a * fy + mz) ** 2 + (a * fz - my) ** 2 + mx**2).max() for a in arms)
    assert sheet.shaft["stress_MPa"] == approx(1000 * worst / (pi * 20**3 / 32), rel=1e-5)


def in_short_pieces(tmp_path, loads, figure):
    """The largest of a figure over pieces that are short enough to be kept whole."""
    pieces = np.array_split(np.arange(loads.shape[1]), loads.shape[1] // 1000)
    ends = np.linspace(0, 500, 1000)
    return np.max([figure(write(tmp_path / "piece.csv", ends, loads[:, i])) for i in pieces], 0)


@pytest.mark.parametrize("support", ["simple", "clamped", "cantilever"])
@pytest.mark.parametrize("seed", range(2))
def test_shafts_are_judged_on_every_row_of_a_long_trace(tmp_path, support, seed):
    """Every row is an extreme, so the summary misses the worst. A short trace has no summary."""
    _, loads = recording("sphere", 5000, seed)
    loads[0] *= 20  # an axial force, for the off-centre test to raise the moments by
    axis = {
        "layout": ONE_BLOCK if seed else {"block_span": 120},
        "shaft": {"support": support, "length": 800},
        "conditions": {"min_eccentricity": 15},
        "require": {"deflection": 1000},
    }

    def figures(motion):
        c = check(SPLINE | {"stiffness_N_per_um": 300}, motion=motion, **axis)._calculation
        moved = (np.linalg.norm(um) for um in (c.deflection_um, c.off_centre_deflection_um))
        return [c.shaft_sag_mm[0], c.off_centre_sag_mm[0], c.shaft_stress_MPa[0], *moved]

    whole = figures(write(tmp_path / "trace.csv", np.linspace(0, 500, 5000), loads))
    assert whole == approx(in_short_pieces(tmp_path, loads, figures), rel=2e-4)


def test_one_row_that_sags_too_far_only_off_centre_fails_the_design(tmp_path):
    """The row with 900 N along and 18 N down is an extreme of neither force.

    At a on a cantilever of length L, F sags the tip F·a²(3L − a)/6EI, and M = e·Fx by
    M·a(2L − a)/2EI. The moment is raised in both planes.
    """
    position, loads = np.linspace(0, 500, 5000), np.zeros((6, 5000))
    loads[0, [1000, 3000]] = 1000, 900
    loads[2, [2000, 3000]] = -20, -18
    at, tip, bending = 530, 560, 206_000 * pi * 20**4 / 64
    by_moment = 10 * 900 * at * (2 * tip - at) / 2
    sag = np.hypot(18 * at**2 * (3 * tip - at) / 6 + by_moment, by_moment) / bending
    for share, passes in ((0.99, False), (1.01, True)):
        axis = axis_with(
            motion=write(tmp_path / "trace.csv", position, loads),
            layout=ONE_BLOCK,
            gravity=0,
            shaft={"support": "cantilever", "max_sag": share * sag},
            conditions={"min_eccentricity": 10},
        )
        assert bool(selector.select(axis, catalog=catalog_of(part_with(SPLINE))).best) == passes


def summary_ratios(path, shape, seed=0, most=30):
    layout = {"rails": [1, 2], "blocks_per_rail": [1, 2, 3], "rail_span": None, "block_span": None}
    motion = write(path, *recording(shape, 12_000, seed))
    return quick_over_exact(axis_with(motion=motion, layout=layout), load_catalog(), most)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_summary_stays_within_its_stated_error(tmp_path, shape):
    """Its extremes are real rows. Only where every row is one can it miss a peak by more."""
    ratios = summary_ratios(tmp_path / "trace.csv", shape)
    assert ratios.means == approx(1, abs=QUICK_TRACE_ERROR)
    assert ratios.peaks.max() <= 1 + 1e-6  # a summary is worked in single precision
    assert ratios.peaks.min() >= 1 - (0.07 if shape == "sphere" else QUICK_TRACE_ERROR)
