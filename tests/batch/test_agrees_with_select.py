"""A sweep's shortcuts only decide what to skip: its answers are those of `select`."""

import numpy as np
import pytest
from random_cases import BASES, cases_for, random_cases

import selector
from selector.axis_file.document import read_document
from selector.batch.inputs.case_table import read_cases

KEYS = [
    "part",
    "rails",
    "blocks_per_rail",
    "block_span_mm",
    "rail_span_mm",
    "preload_class",
    "objections",
]
FIGURES = ["life_km", "static_safety", "cost", "mass_kg", "thrust_N", "shaft_sag_mm"]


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
    assert_same_as_select(cases_for(name, seed, 4, spans=seed % 2 == 0), BASES[name])


@pytest.mark.parametrize("by", ["size", "cost", "mass", "life"])
def test_the_top_few_are_selects_in_every_order(by):
    assert_same_as_select(random_cases(99, 4, spans=False), {}, by=by, top=4)


def test_free_spans_are_selects():
    base = {"layout": {"block_span": "40:400", "rail_span": "40:300"}, "guide": {"makers": ["IKO"]}}
    assert_same_as_select(random_cases(7, 4, spans=False), base)
