"""A long trace by matrix products and pruned rows, against the plain calculation of every row."""

import numpy as np
import pytest
from mechanics.bench import axis_with
from mechanics.nasty_traces import SHAPES, recording, write
from pytest import approx

import selector
from selector.files.catalog.load import load_catalog
from selector.mechanics import duty, long_duty, outermost, sampler, shaft_samples
from selector.search import bolts, cautions
from selector.search.best_first import best_of_each
from selector.search.candidates import all_options, for_one_case
from selector.search.explain import deciding
from selector.search.problem import Problem

ROWS = 6000


def figures(axis, seed):
    """Of random designs of every kind, layout and preload."""
    problem = Problem(selector.load_axis(axis), load_catalog(), by="stiffness")
    tried = for_one_case(problem, all_options(problem))[0]
    rng, kinds = np.random.default_rng(seed), problem.guides.kind[tried.guide]
    rows = [rng.choice(np.flatnonzero(kinds == kind), 3) for kind in sorted(set(kinds))]
    found = []
    for row in np.concatenate(rows):
        c = problem.one(tried.take(np.array([row])))
        own = [*c.loading[1:], *c.off_centre_loading[1:], *c.thrust_N, *c.block_load]
        own += [c.shaft_sag_mm, c.off_centre_sag_mm, c.shaft_stress_MPa]
        own += [np.linalg.norm(c.deflection_um, axis=0), cautions._eccentric(c)]
        own += [*c.off_centre_block_load, np.linalg.norm(c.off_centre_deflection_um, axis=0)]
        own += [*c.duty.off_centre_reach]
        found.append(np.concatenate([*own, bolts._sideways_N(c)[0], bolts._lifting_N(c)[0]]))
    return np.array(found)


@pytest.mark.parametrize(("seed", "shape"), list(enumerate(SHAPES)))
def test_a_very_long_trace_gives_what_every_row_does(tmp_path, monkeypatch, seed, shape):
    position, loads = recording(shape, ROWS, seed)
    if seed % 3 == 2:
        loads[5] = 0  # off centre, this moment may turn either way
    loads[3 + seed % 2, np.abs(loads[2]).argsort()[-40:]] = 0  # and this one in a few hard rows
    peaks = [{"force": [0, 300, 500], "at": [10, 0, 30]}, {"accel": 40}]
    axis = axis_with(
        motion=write(tmp_path / "trace.csv", position, loads),
        layout={"rails": [1, 2, 3], "blocks_per_rail": [1, 2, 3], "block_span": None},
        mass=[{"mass": 5, "at": [0, 0, 80], "exact": seed == 5}] * (seed % 4 in (1, 2)),
        peak=peaks[: (seed + 1) % 4],
    )
    with monkeypatch.context() as plainly:
        plainly.setattr(duty, "LONG", np.inf)
        plain = figures(axis, seed)
    assert figures(axis, seed) == approx(plain, rel=1e-9, nan_ok=True)
    for module in (long_duty, shaft_samples, sampler):
        monkeypatch.setattr(module, "VERY_LONG", ROWS)
    monkeypatch.setattr(outermost, "_FIRST_TRIED", 8)
    pruned = figures(axis, seed)
    assert pruned == approx(plain, rel=1e-5, nan_ok=True)
    assert not (pruned[:, :6] < plain[:, :6]).any()  # single precision errs on the safe side


def test_few_rows_of_noise_are_left_to_try():
    values = np.random.default_rng(0).normal(size=(5, 200_000)).astype(np.float32)
    rows = outermost.Outermost(values).rows(lambda some: np.abs(some).sum(axis=0).max()[None])
    assert np.abs(values).sum(axis=0).argmax() in rows and len(rows) < 5000


@pytest.mark.parametrize("dimensions", range(6))
def test_no_row_inside_the_hull_leads_in_any_direction(dimensions):
    rng = np.random.default_rng(dimensions)
    rows = 50 + rng.normal(size=(5, dimensions)) @ rng.normal(size=(dimensions, 20_000))
    rows[:, -1] += 0.01  # out of the plane of the others, if they lie in one
    is_kept = outermost.beyond_hull(rows[:, :2000])(rows)
    assert is_kept.mean() < 0.5 and (is_kept[-1] or dimensions == 5)
    is_kept[:2000] = True
    reach = rng.normal(size=(200, 5)) @ rows
    assert reach[:, is_kept].max(axis=1) == approx(reach.max(axis=1), rel=1e-12)


def test_both_searches_find_the_same_rival_on_a_trace(tmp_path):
    motion = write(tmp_path / "trace.csv", *recording("noise", ROWS))
    selection = selector.select(axis_with(motion=motion), top=1)
    problem = selection._search.problem
    lenient = problem.varied(deciding._without_our_limits(problem.axis))
    found, objected = deciding._best_on_a_trace(selection, lenient)
    best = best_of_each(lenient, "size", 1)
    assert objected == best.objected[0]
    for name in ("guide", "rails", "blocks_per_rail"):
        assert getattr(found, name) == getattr(best.candidates, name)
