"""The size of a log's zigzags."""

import numpy as np
import pytest
from pytest import approx

from selector.traces.smoothing import scatter


@pytest.mark.parametrize("seed", range(12))
def test_the_scatter_is_the_largest_zigzag_but_for_a_few_odd_ones(seed):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(30, 400, 20_000)[seed % 3])
    values = np.round(values * (1 + seed // 6)) if seed % 2 else values  # an encoder's steps tie
    change = np.diff(values)
    zigzags = sorted(
        min(abs(first), abs(second), abs(third))
        for first, second, third in zip(change, change[1:], change[2:], strict=False)
        if first * second < 0 and second * third < 0
    )
    assert scatter(values) == approx(zigzags[-1 - min(8, len(zigzags) // 10)], rel=1e-6)
