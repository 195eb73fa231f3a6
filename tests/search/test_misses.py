"""The nearest miss under many samples, against working out every shaft in full."""

import numpy as np
import pytest
from mechanics.bench import axis_with
from mechanics.nasty_traces import recording, write
from pytest import approx

import selector
from selector.catalog.load import load_catalog
from selector.rules.rule import holds
from selector.search import misses
from selector.search.problem import Problem
from selector.search.standings import Standings

HOPELESS = [
    {"require": {"life": "1e12 km"}},
    {"shaft": {"max_sag": 0.001, "length": 3000}},
    {"shaft": {"max_sag": 0.01, "support": "cantilever"}, "layout": {"block_span": None}},
    {"shaft": {"max_sag": 50, "length": 5000}, "require": {"life": "1e9 km"}},
]


@pytest.mark.parametrize(("seed", "changes"), list(enumerate(HOPELESS)))
def test_rough_margins_name_the_same_miss_and_faults(tmp_path, monkeypatch, seed, changes):
    motion = write(tmp_path / "trace.csv", *recording("waves", 300, seed))
    axis = axis_with(motion=motion, guide={"kinds": ["ball_bushing", "ball_spline"]}, **changes)
    problem = Problem(selector.load_axis(axis), load_catalog())
    search = Standings(problem)
    rows = np.random.default_rng(seed).choice(np.flatnonzero(~search.passes), 80, replace=False)
    failing = search.candidates.take(rows)
    assert problem.has_many_samples
    monkeypatch.setattr(misses, "_REFINED_AT_ONCE", 1)
    rough = misses.misses(problem, failing)
    monkeypatch.setattr(Problem, "has_many_samples", False)
    full = misses.misses(problem, failing)

    for name in ("guide", "rails", "blocks_per_rail", "block_span_mm", "rail_span_mm"):
        assert getattr(rough.nearest, name) == approx(getattr(full.nearest, name))
    row = misses.nearest_first(problem, full.tried, full.margins)[0]
    assert rough.margins[:, row] == approx(full.margins[:, row])
    assert (rough.margins.min(axis=0) >= full.margins.min(axis=0) * (1 - 1e-9)).all()
    if "layout" not in changes:  # or else the two may stand at different spans
        first_missed = [holds(each.margins).argmin(axis=0).tolist() for each in (rough, full)]
        assert first_missed[0] == first_missed[1]
