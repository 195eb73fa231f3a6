"""Noise is told from motion, and the smoothed motion keeps to the record."""

import numpy as np
import pytest
from logs.recorder import logged, out_and_back
from pytest import approx

from selector.traces.checks import unseen_peaks
from selector.traces.noise import encoder_noise
from selector.traces.smoothing import derived


def noise_of(time, position):
    return encoder_noise(time, position, np.diff(position, 2))


@pytest.mark.parametrize("sigma", [0.0005, 0.003, 0.05])
def test_random_noise_is_measured_and_doubted_beyond_an_encoders(sigma):
    time, position = logged(out_and_back(dwell=1), 2000)
    noise = noise_of(time, position + np.random.default_rng(0).normal(0, sigma, len(time)))
    assert noise.sigma == approx(sigma, rel=0.2) and noise.is_doubtful == (sigma == 0.05)


@pytest.mark.parametrize("count", [0.001, 20 / 4096, 0.1])
@pytest.mark.parametrize("hertz", [500, 4000])
def test_the_noise_of_counts_bounds_their_real_error(count, hertz):
    moves = out_and_back(speed=1.234, accel=7.7)
    time, exact = logged(moves, hertz)
    noise = noise_of(time, counted := logged(moves, hertz, count)[1])
    error = np.abs(np.diff(counted - exact, 2)).max()
    assert error <= noise.in_second_difference() <= 10 * count and not noise.is_doubtful


@pytest.mark.parametrize("rows_a_swing", [3.3, 5, 8, 8.3, 16, 40])
def test_a_steady_vibration_is_no_noise(rows_a_swing):
    """Rows that are θ apart on a sine of amplitude r show 4r·sin²(θ/2) as a second difference."""
    time, turn = np.arange(8000) / 2000, 2 * np.pi / rows_a_swing
    position = np.round(0.02 * np.sin(turn * np.arange(8000) + 0.4), 3)
    motion = derived(time, position)
    shown = 0.02e-3 * (2 * 2000 * np.sin(turn / 2)) ** 2
    top, is_warned_of = np.abs(motion.accel).max(), len(unseen_peaks(motion)) > 0
    assert top < 1.2 * shown and (top > 0.85 * shown or (is_warned_of and top > 0.4 * shown))
    share = np.abs(motion.steps_mm).sum() / np.abs(np.diff(position)).sum()
    assert share == approx(1, abs=0.06) or (is_warned_of and share > 0.4)


@pytest.mark.parametrize("seed", range(12))
def test_the_smoothed_motion_keeps_to_the_positions_and_the_distance(seed):
    rng = np.random.default_rng(seed)
    stroke, hertz, cycles = 10 ** rng.uniform(-0.5, 2), rng.choice([250, 1000, 4000]), 20
    time, position = logged(out_and_back(stroke, 0.3, 8, rng.choice([0, 0.1])) * cycles, hertz)
    position = np.round((position + rng.normal(0, 0.001, len(time))) / 0.002) * 0.002
    motion = derived(time, position)
    gone = np.append(0, np.cumsum(motion.steps_mm))
    assert np.ptp(gone - position) < 0.02
    assert np.abs(motion.steps_mm).sum() / (2 * cycles) == approx(stroke, abs=0.04, rel=0.01)
