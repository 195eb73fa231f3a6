"""Free spans against a brute-force grid of every whole millimetre."""

import numpy as np
import pandas as pd
import pytest
from samples import main_axis, random_axis

import selector
from selector.search.candidates import buildable_options, for_one_case
from selector.search.problem import Problem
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
    if seed % 2:  # as stubborn brackets would, these go through SciPy's root finder
        monkeypatch.setattr("selector.search.spans._GUESSES", 1)
        monkeypatch.setattr("selector.search.spans._MANY", 0)
        monkeypatch.setattr("selector.search.spans._WIDE_MM", 5)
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
        spans = (search.candidates.block_span_mm[row], search.candidates.rail_span_mm[row])
        one = tried.take(np.array([row]))
        expected = brute_force(problem.sound(), one) or brute_force(problem, one)
        assert (spans if search.passes[row] else ()) == expected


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
        spans = {
            "block_span": best.block_span_mm - less_along,
            "rail_span": best.rail_span_mm - less_across,
        }
        assert not selector.check("SRS9XM", axis | {"layout": spans}).design.passes
    swept = selector.sweep(pd.DataFrame({"stroke": [700]}), base=axis).iloc[0]
    assert (swept.block_span_mm, swept.rail_span_mm) == (best.block_span_mm, best.rail_span_mm)


def test_check_solves_a_free_span_as_select_does():
    axis = main_axis(layout={"block_span": "50:400", "rail_span": "40:300"})
    best = selector.select(axis).best
    assert selector.check(best.part, axis).design == best
