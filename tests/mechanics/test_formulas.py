"""The formulas themselves: on any places, on arrays, and as the only statement of the physics."""

import doctest

import numpy as np
import pytest
from mechanics.bench import axis_with, check, down
from pytest import approx
from random_cases import random_cases

import selector
from selector import formulas
from selector.mechanics import block_loads, life, ratings
from selector.mechanics.block_loads import Places, at_any_places
from selector.mechanics.stiffness import block_stiffness
from selector.model.axis import given
from selector.output import working

CORNERS = [(-125, 100), (125, 100), (-125, -100), (125, -100)]


@pytest.mark.parametrize("module", [block_loads, life, block_stiffness])
def test_the_examples_in_the_docstrings_hold(module):
    failed, attempted = doctest.testmod(module)
    assert attempted and not failed


@pytest.mark.parametrize("seed", range(8))
def test_a_rectangle_in_closed_form_is_the_solution_for_its_places(seed):
    rng = np.random.default_rng(seed)
    rails, per_rail = rng.integers(2, 5, 2).tolist()
    layout = {"rails": rails, "blocks_per_rail": per_rail, "block_span": 600, "rail_span": 450}
    force, at = rng.uniform(-900, 900, 3) * [0, 1, 1], rng.uniform(-300, 300, 3)
    sheet = check(layout=layout, force=[{"force": force.tolist(), "at": at.tolist()}])
    places = [(block.x_mm, block.y_mm) for block in sheet.blocks]
    solved = formulas.block_loads(force, np.cross(at, force) / 1000, places)
    assert [block.phases[0].radial_N for block in sheet.blocks] == approx(solved.radial_N)
    assert [block.phases[0].lateral_N for block in sheet.blocks] == approx(solved.lateral_N)


def test_blocks_on_two_faces_of_a_beam():
    # Derived from the five equations of balance, for blocks equally stiff both ways.
    x, y, z = np.array([[-150, 150] * 2, [0, 0, -80, -80], [0, 0, -140, -140]], float)
    force = np.array([0, 0, -1200])
    wrench = [*force, *np.cross([40, -260, -60], force)]
    shares = at_any_places(Places(x, y, z, np.radians([0, 0, 90, 90])))
    loads = block_loads.block_loads(wrench, shares)
    assert loads.radial_N == approx([-186.2, -26.2, 710.8, 710.8], abs=0.05)
    assert np.abs(loads.lateral_N) == approx([710.8, 710.8, 626.2, 786.2], abs=0.05)


def test_the_public_formulas_give_the_figures_of_a_check():
    design = check(force=[down(4000, at=(50, 20, 0))], conditions={"load_factor": 1.5}).design
    loads = formulas.block_loads([0, 0, -4000], [-80, 200, 0], CORNERS)
    worst = formulas.equivalent_load(*loads).max()
    assert worst == approx(1000 + 400 + 200)  # derived: F/4 + My/(2·250) + Mx/(2·200)
    assert formulas.rated_life_km(10_000, worst, load_factor=1.5) == approx(design.life_km)
    assert formulas.static_safety(16_000, worst) == approx(design.static_safety)


ARGUMENTS = {
    "block_loads": lambda x: (np.multiply.outer(x, [0, 1, -9]), [0, 5, 1], CORNERS),
    "convert_rating": lambda x: (x, 50, 100),
    "equivalent_load": lambda x: (-x, 2 * x),
    "first_estimate": lambda x: ([(np.multiply.outer(x, [1, 2, 3]), (8, 9, 1))], x, 90),
    "mean_load_ramp": lambda x: (x, 400),
    "mean_load_sine": lambda x: (x,),
    "mean_load_steps": lambda x: (np.multiply.outer(x, [1, 2]), [3, 1], "roller"),
    "preload_release_load": lambda x: (x,),
    "rated_life_km": lambda x: (9000, x, "roller"),
    "scaled_deflection": lambda x: (5, x, 800),
    "static_safety": lambda x: (9000, x),
}


@pytest.mark.parametrize("name", formulas.__all__)
def test_every_formula_takes_arrays(name):
    function, values = getattr(formulas, name), [300.0, 500.0, 700.0]
    one_by_one = np.array([function(*ARGUMENTS[name](value)) for value in values])
    at_once = np.array(function(*ARGUMENTS[name](np.array(values))))
    assert (at_once.swapaxes(0, 1) if at_once.ndim > 1 else at_once) == approx(one_by_one)


@pytest.mark.parametrize(
    "call",
    [
        lambda: formulas.block_loads([0, 0, -100], [5, 0, 0], [(-50, 0), (50, 0)]),
        lambda: formulas.block_loads([0, 0, -100], [0, 0, 0], [(0, 40), (90, 40)]),
        lambda: formulas.block_loads([0, -100], [0, 0, 0], CORNERS),
        lambda: formulas.rated_life_km("9 kN", 100),
        lambda: formulas.rated_life_km(9000, 100, "needle"),
        lambda: formulas.static_safety(-9000, 100),
        lambda: formulas.static_safety([9000, 8000], [1, 2, 3]),
        lambda: formulas.equivalent_load(None),
        lambda: formulas.equivalent_load(200, 50, minor_share=-1),
        lambda: formulas.rated_life_km(9000, 100, load_factor=0.5),
        lambda: formulas.rated_life_km(9000, 100, reliability_factor=95),
        lambda: formulas.first_estimate(((0, 0, -200), (80, -90, 120)), 100, 90),
        lambda: formulas.preload_release_load(-1),
    ],
)
def test_what_a_formula_cannot_judge_is_refused(call):
    with pytest.raises(selector.InputError):
        call()


def test_a_lifting_load_wears_as_a_pressing_one_does():
    assert formulas.mean_load_ramp(-600, -300) == approx((300 + 2 * 600) / 3)
    assert formulas.mean_load_sine(-1000) == approx(750)


NEW_FACTORS = {
    "of the case": {"of_case": lambda axis: given(axis.conditions.temperature, 20) / 15},
    "of the guide": {"of_guide": lambda axis, guides: np.where(guides.size > 12, 2.5, 0.7)},
    "of the design": {"of_design": lambda axis, guides, pattern: 3 / pattern.blocks},
}


@pytest.mark.parametrize("kind", NEW_FACTORS)
@pytest.mark.parametrize("by", ["size", "life"])
def test_a_new_factor_reaches_the_bounds_and_the_worksheet(monkeypatch, kind, by):
    listed = (*ratings.RATING_FACTORS, ratings.RatingFactor("x", "fx", "", **NEW_FACTORS[kind]))
    for module in (ratings, selector.mechanics.cases, working):
        monkeypatch.setattr(module, "RATING_FACTORS", listed)
    cases = random_cases(3, 6, spans=False).assign(temperature=[5, 20, 35, 50, 65, 78])
    base = {"guide": {"makers": ["THK"], "kinds": ["profile_rail"]}}
    swept = selector.sweep(cases, base=base, by=by, workers=1)
    for case, part in zip(cases.to_dict("records"), swept.part, strict=True):
        axis = base | {
            "mass": [{"mass": case["mass"], "at": [case[key] for key in "xyz"]}],
            "mounting": case["mounting"],
            "motion": {key: case[key] for key in ("stroke", "speed", "accel")},
            "require": {"life": case["life"]},
            "conditions": {"temperature": case["temperature"]},
        }
        assert selector.select(axis, by=by, top=1).best.part == part
    sheet = selector.check("HSR25A", axis_with(conditions={"temperature": 60}))
    (step,) = (step for step in working.steps(sheet) if step.title == "Static safety")
    symbols, numbers, result = step.formulas[0].split(" = ")[1:]
    rating, load = numbers.replace(",", "").split(" / ")
    product = np.prod([float(each) for each in rating.split("·")])
    assert "fx·C0" in symbols and product / float(load) == approx(float(result), rel=2e-3)
