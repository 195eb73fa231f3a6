"""A long trace chunk by chunk, against the calculation of all its rows at once."""

from functools import partial

import numpy as np
import pytest
from mechanics.bench import axis_with
from mechanics.nasty_traces import SHAPES, recording, write
from pytest import approx

import selector
from selector import activity
from selector.catalog.load import load_catalog
from selector.explain import as_ordered
from selector.mechanics import life
from selector.mechanics.duty import duty
from selector.mechanics.shafts import shaft
from selector.mechanics.shafts.assembly import shafts_through, shafts_under
from selector.mechanics.shafts.beam import Carriage
from selector.rules import bolts, cautions, limits
from selector.rules.rule import SHAFTS, holds
from selector.search import best_first
from selector.search import problem as problem_module
from selector.search.candidates import all_options, for_one_case
from selector.search.problem import Problem
from selector.search.standings import Standings
from selector.search.verdicts import confirmed, stage_margin

ROWS = 3000


def in_chunks_of(size, monkeypatch):
    monkeypatch.setattr(duty, "CHUNK", size)
    monkeypatch.setitem(duty.Duty.chunks.__kwdefaults__, "size", size)
    monkeypatch.setattr(duty.Duty.unstored_loads, "__defaults__", (size,))


def of_designs(problem, c):
    own = [*c.loading[1:], *c.off_centre_loading[1:], *c.thrust_N, *c.largest_load]
    own += [c.shaft_sag_mm, c.off_centre_sag_mm, c.shaft_stress_MPa]
    own += [np.linalg.norm(c.deflection_um, axis=0), cautions._eccentric(c)]
    own += [*c.off_centre_largest_load, np.linalg.norm(c.off_centre_deflection_um, axis=0)]
    own += [c.of_shafts(shaft.twist_rad), c.of_shafts(shaft.twisting_stress_MPa, "peak")]
    own += [limits.tightest_margin(c), holds(stage_margin(problem, c, SHAFTS))]
    if len(c.bending):
        ceiling = c.stress_where_needed(lambda most: most < 0)
        assert (ceiling >= c.shaft_stress_MPa[c.bending]).all()
    own += [*c.duty.largest_off_centre_moment, *c.duty.largest_moment]
    return np.array([*own, bolts._sideways_N(c)[0], bolts._lifting_N(c)[0]])


def figures(axis, seed):
    """[design, figure], for random designs of every kind, layout and preload."""
    problem = Problem(selector.load_axis(axis), load_catalog(), by="stiffness")
    tried = for_one_case(problem, all_options(problem))[0]
    rng, guides = np.random.default_rng(seed), problem.guides.take(tried.guide)
    groups = [guides.kind == kind for kind in sorted(set(guides.kind))] + [guides.clearance_um > 0]
    rows = np.concatenate([rng.choice(np.flatnonzero(group), 2) for group in groups])
    return problem.gathered(tried.take(rows), partial(of_designs, problem), exact=True).T


@pytest.mark.parametrize(("seed", "shape"), list(enumerate(SHAPES)))
def test_a_very_long_trace_gives_what_every_row_does(tmp_path, monkeypatch, seed, shape):
    position, wrench = recording(shape, ROWS, seed)
    if seed % 3 == 2:
        wrench[5] = 0  # off centre, this moment may turn either way
    wrench[3 + seed % 2, np.abs(wrench[2]).argsort()[-40:]] = 0  # and this one in a few hard rows
    peaks = [{"force": [0, 300, 500], "at": [10, 0, 30]}, {"accel": 40}]
    moving = {"at_end": [60, 30, 80]} if seed == 1 else {}
    axis = axis_with(
        motion=write(tmp_path / "trace.csv", position, wrench),
        layout={"rails": [1, 2, 3], "blocks_per_rail": [1, 2, 3], "block_span": None},
        mass=[{"mass": 5, "at": [0, 0, 80], "exact": seed == 5} | moving] * (seed % 4 in (1, 2)),
        peak=peaks[: (seed + 1) % 4],
    )
    at_once = figures(axis, seed)
    in_chunks_of(700, monkeypatch)
    assert figures(axis, seed) == approx(at_once, rel=1e-9, nan_ok=True)


@pytest.mark.parametrize("chunk", [duty.CHUNK, 700])
@pytest.mark.parametrize("support", ["simple", "clamped", "cantilever"])
def test_a_shafts_slope_is_that_of_its_steepest_row(tmp_path, monkeypatch, support, chunk):
    in_chunks_of(chunk, monkeypatch)
    # A force gives way to a moment, so the sag, the stress and the slope peak in different rows.
    turn, wrench = np.linspace(0, np.pi, 3000), np.zeros((6, 3000))
    wrench[2], wrench[4] = -500 * np.sin(turn), 60 * np.cos(turn)
    motion = write(tmp_path / "trace.csv", recording("waves", 3000)[0], wrench)
    axis = axis_with(motion=motion, guide={"kinds": ["ball_bushing"]}, shaft={"support": support})
    problem = Problem(selector.load_axis(axis), load_catalog())
    tried = for_one_case(problem, all_options(problem))[0]
    c = problem.calculation(tried.take(np.linspace(0, len(tried) - 1, 2, dtype=int)), exact=True)
    assert len(c.bending) == 2 and c.quick_duty.wrench.shape[1] < 3000
    wrench = np.broadcast_to(c.duty.wrench[:, c.duty.moving], (6, c.duty.moving.stop, 2))
    every_row = [shafts_under(c, some) for some in np.array_split(wrench, 100, axis=1)]
    anywhere = shafts_through(c, steepest_at=shaft.slope_places)
    for slope, chosen in ((shaft.slope_rad, anywhere), (shaft.block_slope_rad, c.pinching_shafts)):
        assert slope(chosen) == approx(np.max(list(map(slope, every_row)), axis=0), rel=1e-6)


def test_slow_work_says_which_part_it_is_at(tmp_path, monkeypatch):
    axis, told = axis_with(motion=write(tmp_path / "trace.csv", *recording("noise", ROWS))), []
    with activity.told_to(told.append):
        selector.check("HSR25A", axis)
        assert told == []
        monkeypatch.setattr(problem_module, "_SLOW_SAMPLES", ROWS - 1)
        selector.check("HSR25A", axis)
    assert "calculating HSR25A under 3,000 loads" in told


def test_a_check_has_the_worst_row_of_each_block_under_each_peak(tmp_path, monkeypatch):
    motion = write(tmp_path / "trace.csv", *recording("noise", ROWS))
    peaks = [{"accel": 40}, {"force": [0, 900, 0], "at": [40, 0, 0]}]
    axis = axis_with(motion=motion, mass=[{"mass": 5, "at": [0, 0, 80]}], peak=peaks)

    def worst():
        sheet = selector.check("HSR25A", axis)
        on_blocks = [peak.static_N for block in sheet.blocks for peak in block.peaks]
        return [*on_blocks, *(part for load in sheet.loads for part in load.force_N)]

    plain = worst()
    in_chunks_of(700, monkeypatch)
    assert worst() == approx(plain, rel=1e-9)


def test_the_search_puts_only_its_leaders_to_every_row_of_a_trace(tmp_path, monkeypatch):
    motion = write(tmp_path / "trace.csv", *recording("waves", 2000))
    problem, counts = Problem(selector.load_axis(axis_with(motion=motion)), load_catalog()), []

    def counting(problem, designs):
        counts.append(len(designs))
        return confirmed(problem, designs)

    monkeypatch.setattr(best_first, "confirmed", counting)
    found, expected = best_first.best_of_each(problem, "size", 1), Standings(problem).best()
    assert found.candidates.guide == expected.guide and set(counts) <= {0, 1}


@pytest.mark.parametrize("power", [3, 10 / 3])
def test_a_preload_adds_no_more_than_the_ceiling_that_spares_its_calculation(power):
    load = np.linspace(0, 6, 6001)
    preloaded = life.with_preload(load, np.ones(1))
    assert (preloaded**power <= load**power + as_ordered.MOST_IN_POWER**power).all()
    assert (preloaded <= load + 1).all()


@pytest.mark.parametrize("support", ["simple", "clamped", "cantilever"])
def test_shafts_under_many_samples_give_what_every_sample_does(monkeypatch, support):
    rng = np.random.default_rng(0)
    blocks, lengths = np.array([1, 2, 2, 3]), rng.uniform(300, 900, 4)
    carriage = Carriage(blocks, 0.2 * (blocks > 1), np.full(4, 0.15), np.array([0, 0, 1, 1], bool))
    sizes = rng.normal(size=(4, 600, 2, 3)) * [300, 60, 0] + [0, 0, 10]
    torque = rng.normal(size=(4, 600)) * [[3e4], [0], [0], [0]]
    shafts = shaft.Shafts(support, carriage, lengths, np.full(4, 20.0), sizes, torque)
    found, floor = [shaft.sag_mm(shafts), shaft.stress_MPa(shafts)], shaft.sag_floor_mm(shafts)
    monkeypatch.setattr(shaft, "_MANY_SAMPLES", np.inf)
    assert np.array(found) == approx(np.array([shaft.sag_mm(shafts), shaft.stress_MPa(shafts)]))
    assert (floor <= found[0] * (1 + 1e-9)).all()
