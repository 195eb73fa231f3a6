"""A long trace by matrix products and pruned rows, against the plain calculation of every row."""

import numpy as np
import pytest
from mechanics.bench import axis_with
from mechanics.nasty_traces import SHAPES, recording, write
from pytest import approx

import selector
from selector.catalog.load import load_catalog
from selector.explain import as_ordered
from selector.mechanics import loads, long_duty, outermost
from selector.mechanics.duty import duty, off_centre
from selector.mechanics.shafts import shaft
from selector.mechanics.shafts.assembly import shafts_through, shafts_under, stress_where_needed
from selector.mechanics.shafts.beam import Carriage
from selector.rules import bolts, cautions, limits
from selector.rules.rule import SHAFTS, holds
from selector.search import best_first
from selector.search.candidates import all_options, for_one_case
from selector.search.problem import Problem
from selector.search.standings import Standings
from selector.search.verdicts import confirmed, stage_margin

ROWS = 6000


def of_designs(c):
    own = [*c.loading[1:], *c.off_centre_loading[1:], *c.thrust_N, *c.largest_load]
    own += [c.shaft_sag_mm, c.off_centre_sag_mm, c.shaft_stress_MPa]
    own += [np.linalg.norm(c.deflection_um, axis=0), cautions._eccentric(c)]
    own += [*c.off_centre_largest_load, np.linalg.norm(c.off_centre_deflection_um, axis=0)]
    own += [c.of_shafts(shaft.twist_rad), c.of_shafts(shaft.twisting_stress_MPa, "peak")]
    own += [limits.tightest_margin(c), holds(stage_margin(None, c, SHAFTS))]
    if len(c.bending):
        ceiling = stress_where_needed(c, lambda most: most < 0)
        assert (ceiling >= c.shaft_stress_MPa[c.bending]).all()
    own += [*c.duty.largest_off_centre_moment, *c.duty.reach]
    return np.array([*own, bolts._sideways_N(c)[0], bolts._lifting_N(c)[0]])


def figures(axis, seed):
    """[design, figure], for random designs of every kind, layout and preload. Some have play, and
    some are neighbours, which share some of their figures."""
    problem = Problem(selector.load_axis(axis), load_catalog(), by="stiffness")
    tried = for_one_case(problem, all_options(problem))[0]
    rng, guides = np.random.default_rng(seed), problem.guides.take(tried.guide)
    groups = [guides.kind == kind for kind in sorted(set(guides.kind))] + [guides.clearance_um > 0]
    rows = np.concatenate([rng.choice(np.flatnonzero(group), 2) for group in groups])
    layout = tried.rails * 10 + tried.blocks_per_rail
    alike = (guides.size == guides.size[rows[-1]]) & (layout == layout[rows[-1]]) & guides.is_rail
    rows = np.append(rows, np.flatnonzero(alike)[:8])
    return problem.gathered(tried.take(rows), of_designs, exact=True).T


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
    with monkeypatch.context() as plainly:
        plainly.setattr(duty, "LONG", np.inf)
        plain = figures(axis, seed)
    monkeypatch.setattr(duty, "BOXED", np.inf)
    assert figures(axis, seed) == approx(plain, rel=1e-9, nan_ok=True)
    monkeypatch.setattr(duty, "BOXED", ROWS)
    monkeypatch.setattr(long_duty, "VERY_LONG", ROWS)
    pruned = figures(axis, seed)
    assert pruned == approx(plain, rel=1e-5, nan_ok=True)
    assert not (
        pruned[:, :6] < plain[:, :6] * (1 - 1e-11)
    ).any()  # single precision errs on the safe side


@pytest.mark.parametrize("boxed_from", [np.inf, 3000])
@pytest.mark.parametrize("support", ["simple", "clamped", "cantilever"])
def test_a_shafts_slope_is_that_of_its_steepest_row(tmp_path, monkeypatch, support, boxed_from):
    monkeypatch.setattr(duty, "BOXED", boxed_from)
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


@pytest.mark.parametrize(("seed", "shape"), list(enumerate(SHAPES)))
def test_the_boxes_hold_the_peak_of_any_convex_figure(seed, shape):
    rng, wrench = np.random.default_rng(seed), recording(shape, 40_001, seed)[1][..., None]
    mix, offset, shift = rng.normal(size=(4, 3, 6)), rng.normal(size=(4, 3, 1)), wrench[:, :1]
    raising = off_centre.Raising(np.array([0.1]), np.full((3, 1, 1), [np.inf, 50][seed % 2]))
    wrench[3 + seed % 3, :: 1 + seed] = 0

    def figure(load):
        linear = mix @ load[..., 0] + 100 * offset
        return np.stack([np.linalg.norm(linear, axis=1).T, linear.max(axis=1).T - 1e4])

    def raised(load):
        return np.max([figure(each) for each in raising.wrenches(load)], axis=0)

    boxes = outermost.in_boxes(lambda rows: wrench[:, rows] - shift).shifted(shift)
    for of_rows, widened in ((figure, None), (raised, raising.widened)):
        search = outermost.Search(figure)
        search.through(boxes, of_rows, widened)
        assert search.best[:, 0] == approx(of_rows(wrench).max(axis=1), rel=1e-9)


@pytest.mark.parametrize("shape", ["noise", "waves"])
def test_few_rows_are_left_to_try(shape):
    wrench, tried = recording(shape, 200_000)[1][..., None], []
    scale = wrench.std(axis=1, keepdims=True)

    def figure(load):
        tried.append(load.shape[1])
        return np.abs(load / scale)[1:].sum(axis=0)

    found = outermost.Search(figure).through(outermost.in_boxes(lambda rows: wrench[:, rows]))
    assert sum(tried) < 20_000 and figure(found).max() == figure(wrench).max()


def test_a_check_has_the_worst_row_of_each_block_under_each_peak(tmp_path, monkeypatch):
    motion = write(tmp_path / "trace.csv", *recording("noise", ROWS))
    peaks = [{"accel": 40}, {"force": [0, 900, 0], "at": [40, 0, 0]}]
    axis = axis_with(motion=motion, mass=[{"mass": 5, "at": [0, 0, 80]}], peak=peaks)

    def worst():
        sheet = selector.check("HSR25A", axis)
        on_blocks = [peak.static_N for block in sheet.blocks for peak in block.peaks]
        return [*on_blocks, *(part for load in sheet.loads for part in load.force_N)]

    plain = worst()
    monkeypatch.setattr(duty, "BOXED", ROWS)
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
    preloaded = loads.with_preload(load, np.ones(1))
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
