"""Free spans against a brute-force grid of every whole millimetre."""

import numpy as np
import pandas as pd
import pytest
from samples import main_axis, random_axis

import selector
from selector.rules.rule import LOADS
from selector.search import spans
from selector.search.candidates import buildable_options, for_one_case
from selector.search.problem import Candidates, Problem
from selector.search.standings import Standings
from selector.search.verdicts import sift

PARTS = ["MGN9H", "LWL12B", "SSR15XW", "EGH15SA", "MX12", "HGH20CA", "LM20", "LT10X"]
BLOCK, RAIL = (40, 260), (30, 130)


def brute_force(problem, candidate):
    """The least footprint, then the shortest span, of all that pass and keep two lengths' pitch."""
    guide = problem.guides.take(candidate.guide)
    length, width = guide.length_mm[0], guide.width_mm[0]
    gaps = candidate.blocks_per_rail[0] - 1
    along = [b for b in range(BLOCK[0], BLOCK[1] + 1) if b >= 2 * length * gaps] if gaps else [0]
    across = range(RAIL[0], RAIL[1] + 1) if candidate.rails[0] > 1 else [0]
    block, rail = (grid.ravel().astype(float) for grid in np.meshgrid(along, across))
    trials = candidate.take(np.zeros(len(block), int)).replace(
        block_span_mm=block, rail_span_mm=rail
    )
    passes = sift(problem, trials).passes
    area = np.round((block + length) * (rail + width), 6)
    return min(zip(area[passes], block[passes], rail[passes], strict=True), default=(None,))[1:]


@pytest.mark.parametrize("seed", range(10, 16))
def test_spans_are_the_most_compact_that_pass(seed, monkeypatch):
    if seed % 2:  # halve the intervals, as a large search does
        monkeypatch.setattr(spans, "_FEW_INTERVALS", 0)
    layout = {
        "rails": [1, 2],
        "blocks_per_rail": [1, 2],
        "block_span": dict(zip(("min", "max"), BLOCK, strict=True)),
        "rail_span": dict(zip(("min", "max"), RAIL, strict=True)),
    }
    axis = selector.load_axis(random_axis(seed, layout=layout, guide={"parts": PARTS}))
    problem = Problem(axis, selector.load_catalog())
    search = Standings(problem)
    tried = for_one_case(problem, buildable_options(problem))[0]
    for row in range(len(tried)):
        found = (search.candidates.block_span_mm[row], search.candidates.rail_span_mm[row])
        one = tried.take(np.array([row]))
        expected = brute_force(problem.sound(), one) or brute_force(problem, one)
        assert (found if search.passes[row] else ()) == expected


def test_a_shaft_can_be_too_long_as_well_as_too_short():
    """Short spans overload the bushings, and long ones make the shaft sag."""
    axis = main_axis(
        mass=[{"mass": 12, "at": [150, 0, 40]}],
        motion={"stroke": 300, "speed": 0.2},
        guide={"parts": ["LM20"]},
    )

    def failed(span):
        return selector.check(
            "LM20", axis | {"layout": {"block_span": span, "rail_span": 200}}
        ).design.failed

    free = {"block_span": {"min": 50, "max": 3000}, "rail_span": 200}
    span = selector.select(axis | {"layout": free}).best.block_span_mm
    assert failed(span) == ()
    assert set(failed(span - 1)) & {"life", "off_centre"}
    assert failed(3000) == ("shaft",)


def test_under_a_varying_load_no_millimetre_is_left_to_spare():
    axis = main_axis(
        mass=[{"mass": 40, "at": [-60, 30, 50], "at_end": [90, 10, 50]}],
        layout={"block_span": "50:400", "rail_span": "30:300"},
        guide={"parts": ["SRS9XM"]},
    )
    best = selector.select(axis).best
    for less_along, less_across in ((1, 0), (0, 1)):
        smaller = {
            "block_span": best.block_span_mm - less_along,
            "rail_span": best.rail_span_mm - less_across,
        }
        assert not selector.check("SRS9XM", axis | {"layout": smaller}).design.passes
    swept = selector.sweep(pd.DataFrame({"stroke": [700]}), base=axis).iloc[0]
    assert (swept.block_span_mm, swept.rail_span_mm) == (best.block_span_mm, best.rail_span_mm)


def test_check_solves_a_free_span_as_select_does():
    axis = main_axis(layout={"block_span": "50:400", "rail_span": "40:300"})
    best = selector.select(axis).best
    assert selector.check(best.part, axis).design == best


MARGINS = {
    "smooth": lambda span, needed: span / needed,
    "steep": lambda span, needed: (span / needed) ** 9,
    "a step": lambda span, needed: np.where(span >= needed, np.inf, 0.0),
    "only just holding": lambda span, needed: np.minimum(span / needed, 1.0),
    "unknown when short": lambda span, needed: np.where(span >= needed, 2.0, np.nan),
}


@pytest.mark.parametrize("most_holds", [False, True])
@pytest.mark.parametrize("shape", MARGINS)
def test_any_shape_of_margin_gives_the_least_whole_span(shape, most_holds, monkeypatch):
    """Each margin is made to hold from a known span on, so the answer is that span rounded up."""
    random, every = np.random.default_rng(0), np.arange(2000)
    first = random.integers(0, 300, len(every)).astype(float)
    most = first + np.floor(np.exp(random.uniform(-1, np.log(19_000), len(every))))
    needed = (random.uniform(0.8 * first, 1.2 * most) + 0.1).round(1)
    if most_holds:
        most = np.maximum(most, np.ceil(needed))
    monkeypatch.setattr(
        spans,
        "_margin",
        lambda _, some, stage: MARGINS[shape](some.rail_span_mm, needed[some.case]),
    )
    start = Candidates(
        case=every,
        guide=every,
        rails=every,
        blocks_per_rail=every,
        block_span_mm=first,
        rail_span_mm=first,
    )
    found = spans._least_span(None, start, "rail_span_mm", most, LOADS, most_holds=most_holds)
    expected = np.maximum(np.ceil(needed), first)
    assert found.tolist() == np.where(expected <= most, expected, np.inf).tolist()
