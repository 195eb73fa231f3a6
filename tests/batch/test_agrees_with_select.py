"""A sweep's shortcuts only decide what to skip: its answers are those of `select`."""

import numpy as np
import pandas as pd
import pytest

import selector
from selector.batch.inputs.case_table import read_cases
from selector.batch.solving.screen import Screen
from selector.files.axis.document import read_document
from selector.search.candidates import buildable_options, has_spans, placed
from selector.search.problem import Problem
from selector.search.verdicts import sift

KEYS = ["part", "rails", "blocks_per_rail", "block_span_mm", "rail_span_mm", "preload_class"]
FIGURES = ["life_km", "static_safety", "cost", "mass_kg", "thrust_N", "shaft_sag_mm"]
SIX_LAYOUTS = {"rails": [1, 2], "blocks_per_rail": [1, 2, 3]}
PUSH = {"force": [20, -40, 30], "at": [10, 20, 30]}

BASES = {
    "everything": {"layout": SIX_LAYOUTS},
    "bushings": {"guide": {"kinds": ["bushing"]}, "conditions": {"ball_rows_straddle": True}},
    "clamped splines": {"guide": {"kinds": ["spline"]}, "shaft": {"support": "clamped"}},
    "given shafts": {
        "guide": {"kinds": ["bushing", "spline"]},
        "shaft": {"length": 900, "max_sag": 0.4},
    },
    "slide tables": {"guide": {"kinds": ["table"]}, "layout": {"rails": 1, "blocks_per_rail": 1}},
    "direction factors": {"guide": {"series": ["SR", "SSR", "ME", "LWL", "RSR", "SRS"]}},
    "rollers": {"guide": {"rolling_element": "roller"}, "conditions": {"reliability": 0.99}},
    "preload": {"guide": {"preload": ["ZA", "T1", "C2"]}},
    "deflection": {"require": {"deflection": 2}},
    "touching": {"layout": {"block_span": "touching", "rails": [1, 2], "blocks_per_rail": [2, 4]}},
    "nsk's rule": {
        "conditions": {"mean_load_fraction": 0.7, "contact_factor": 0.9, "min_eccentricity": 0}
    },
    "one-way force and peak": {"force": [PUSH | {"during": "return"}], "peak": [{"accel": 30}]},
    "sine force": {"force": [PUSH | {"shape": "sine"}], "guide": {"makers": ["NB", "IKO"]}},
    "static rules": {"require": {"static_safety": 40}, "layout": {"joints": False}},
}


def random_cases(seed, count, *, spans, short=False):
    random = np.random.default_rng(seed)

    def spread(least, most):
        return np.exp(random.uniform(np.log(least), np.log(most), count))

    mass = spread(0.3, 30 if short else 500)
    reach = 20 * np.cbrt(mass)
    cases = {
        "mass": mass,
        # A third of the offsets are exactly zero, where the off-centre rule has no sign to keep.
        **{
            axis: reach * random.normal(size=count) * (random.random(count) > 1 / 3)
            for axis in "xyz"
        },
        "mounting": random.choice(["horizontal", "inverted", "wall", "vertical"], count),
        "stroke": spread(5, 150 if short else 2500),
        "speed": spread(0.05, 2.5),
        "accel": spread(0.5, 40),
        "life": spread(10, 50_000),
    }
    if spans:
        cases |= {"block_span": spread(20, 400), "rail_span": spread(20, 400)}
    return pd.DataFrame(cases)


def cases_for(name, seed, count, spans):
    cases = random_cases(seed, count, spans=spans, short=name in ("slide tables", "given shafts"))
    return cases.drop(columns="block_span") if name == "touching" and spans else cases


def assert_same_as_select(cases, base, **how):
    swept = selector.sweep(cases, base=base, workers=1, **how)
    listed = read_cases(cases, read_document(base))
    assert (swept.status == "ok").any() and not (swept.status == "error").any()
    for row in range(len(cases)):
        expected = selector.select(
            listed.axis(row), top=how.get("top", 1), by=how.get("by", "size")
        ).to_frame()
        found = swept[(swept.case == str(row + 1)) & (swept.status == "ok")]
        for key in KEYS:
            assert (
                found[key].astype(object).fillna("").tolist()
                == expected[key].astype(object).fillna("").tolist()
            )
        for key in FIGURES:
            np.testing.assert_allclose(
                found[key].astype(float), expected[key].astype(float), rtol=1e-12
            )


@pytest.mark.parametrize("name", BASES)
def test_the_best_design_is_selects(name):
    seed = list(BASES).index(name)
    assert_same_as_select(cases_for(name, seed, 12, spans=seed % 2 == 0), BASES[name])


@pytest.mark.parametrize("by", ["size", "cost", "mass", "life"])
def test_the_top_few_are_selects_in_every_order(by):
    assert_same_as_select(random_cases(99, 8, spans=False), {}, by=by, top=4)


def test_free_spans_are_selects():
    base = {"layout": {"block_span": "40:400", "rail_span": "40:300"}, "guide": {"makers": ["IKO"]}}
    assert_same_as_select(random_cases(7, 4, spans=False), base)


@pytest.mark.parametrize("spans", [False, True])
@pytest.mark.parametrize("name", BASES)
def test_the_screen_never_skips_a_design_that_passes(name, spans):
    listed = read_cases(cases_for(name, 1234, 24, spans), read_document(BASES[name]))
    for _, axis in listed.chunk(0, len(listed)).groups:
        problem = Problem(axis, selector.load_catalog())
        options = buildable_options(problem)
        count = len(options.guide)
        case, option = np.divmod(np.arange(problem.case_count * count), count)
        tried = placed(problem, case, options.take(option))
        rows = np.flatnonzero(has_spans(problem, tried))
        passing = rows[sift(problem, tried.take(rows)).passes]
        kept_case, kept_option = Screen(problem, options).survivors(
            np.arange(problem.case_count), 0, count
        )
        assert np.isin(passing, kept_case * count + kept_option).all()
