"""Many moves, loads and peaks: what is summed or left out must change nothing."""

from itertools import product
from random import Random

import numpy as np
import pytest
from mechanics.bench import (
    ONE_BLOCK,
    TABLE,
    axis_with,
    catalog_of,
    check,
    design,
    down,
    part_with,
)
from mechanics.sampled import quick_over_exact
from pytest import approx

import selector
from selector.mechanics import wrench
from selector.mechanics.duty import sampling
from selector.mechanics.duty.sampler import Sampler

KINDS = ("steady", "sine", "two waves", "moving mass", "moving sine")


def busy(kind, moves, peaks, seed=0):
    rng = Random(seed)

    def vector(size):
        return [rng.uniform(-size, size) for _ in range(3)]

    def load(newtons):
        return {"force": vector(newtons), "at": vector(150)}

    shapes = {
        "steady": ["constant"],
        "moving mass": ["constant"],
        "two waves": ["sine", "sine_squared"],
    }
    end = {"at_end": vector(200)} if kind.startswith("moving") else {}
    return {
        "mass": [{"mass": 20, "at": vector(100), **end}],
        "motion": {"stroke": None, "speed": 0.4},
        "move": [
            {"name": f"m{n}", "distance": (100 + n) * (-1) ** n, "accel": rng.uniform(2, 6)}
            for n in range(moves)
        ],
        "force": [
            load(500) | {"shape": rng.choice(shapes.get(kind, ["sine"])), "during": f"m{n}"}
            for n in rng.choices(range(moves), k=moves)
        ],
        "peak": [
            load(2000) | rng.choice([{}, {}, {"accel": 20}, {"during": ["m1", "m2"]}])
            for _ in range(peaks)
        ],
    }


@pytest.mark.parametrize(("kind", "on_table"), list(product(KINDS, (False, True))))
def test_many_peaks_give_the_worst_of_each_alone(kind, on_table):
    """One peak on 12 moves is sampled in full, with nothing left out."""
    axis = busy(kind, 12, 8) | ({"layout": ONE_BLOCK} if on_table else {})
    part = TABLE if on_table else None
    alone = max(design(part, **axis | {"peak": [peak]}).static_load_N for peak in axis["peak"])
    # A curved load is read at 33 places of a move in place of 513.
    curved = kind in ("two waves", "moving sine") or (on_table and kind != "steady")
    assert design(part, **axis).static_load_N == approx(alone, rel=2e-3 if curved else 1e-12)


@pytest.mark.parametrize("kind", KINDS)
def test_the_quick_samples_of_a_busy_cycle_stay_within_their_stated_error(kind):
    ratios = quick_over_exact(axis_with(**busy(kind, 44, 30)), catalog_of(part_with()))
    assert np.array(ratios) == approx(1, abs=sampling.QUICK_TRACE_ERROR)


@pytest.mark.parametrize("seed", range(5))
def test_summed_loads_equal_the_loads_one_by_one(seed):
    document = busy("moving sine", 6, 0, seed)
    document["force"][0] |= {"force_end": [50, -70, 300], "at_end": [-80, 20, 10]}
    axis = selector.load_axis(axis_with(**document, drive={"y": 30, "z": -20}))
    moves = sampling.moves_of(axis.motion.moves)
    spots = moves.in_phases(
        sampling.cycle_rows(axis, moves, exact=True, travelling=False), placed=True
    )
    loads = Sampler(axis).build(exact=True, travelling=False).wrench
    for row in range(0, len(spots.move), 97):
        shares = (column[row, 0] for column in (spots.accel, spots.along_stroke, spots.along_move))
        expected = wrench.applied(axis, f"m{spots.move[row]}", *shares)
        assert loads[:, row, 0] == approx(np.array(expected), abs=1e-6)


def test_samples_grow_with_the_sum_of_the_counts_and_not_their_product():
    def samples(count):
        axis = selector.load_axis(axis_with(**busy("sine", count, count)))
        return Sampler(axis).build(exact=False, travelling=False).wrench.shape[1]

    assert samples(500) <= 10 * samples(50)


@pytest.mark.parametrize("kind", KINDS[:4])
def test_the_corners_of_the_hull_hold_the_worst_place(kind, monkeypatch):
    axis = busy(kind, 40, 6)
    every = check(**axis)
    monkeypatch.setattr("selector.mechanics.duty.sampler._PAIRS_WORTH_A_HULL", 0)
    assert check(**axis).design.static_load_N == approx(every.design.static_load_N, rel=1e-9)


def test_the_worksheet_lists_each_of_many_peaks_once():
    axis = busy("steady", 20, 0) | {"peak": [down(100 * n) for n in range(1, 11)]}
    assert len(check(**axis).blocks[0].peaks) == 10


def test_too_large_a_product_is_refused():
    with pytest.raises(selector.InputError, match=r"1,000 peaks on 1,000 moves.*during"):
        selector.load_axis(axis_with(**busy("moving sine", 1000, 1000)))
