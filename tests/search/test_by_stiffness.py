"""The order by stiffness, the classes that it tries, and estimates in sweeps and machines."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import selector
from selector.axis_file.machine import load_machine
from selector.machine.candidates import AxisCandidates
from selector.machine.tool_deflection import ToolDeflection, either_way
from selector.output.terminal.machine_text import machine_lines
from selector.search import eligible

AXIS = {
    "mass": [{"mass": 40, "at": [20, 30, 100]}],
    "motion": {"stroke": 500, "speed": 1, "accel": 9},
    "layout": {"rails": 2, "blocks_per_rail": 2, "block_span": 220, "rail_span": 200},
    "require": {"life": 3000},
}
PARTS = ["HGH20CA", "SHS20V", "NH20AN", "MSA20A", "ME20", "SM60"]


def axis(parts=PARTS, **changes):
    return AXIS | changes | {"guide": {"parts": parts} | changes.get("guide", {})}


def test_the_least_deflection_ranks_first_and_an_unknown_one_last():
    found = selector.select(
        axis(conditions={"formulas_only": True}, shaft={"max_sag": 9}), by="stiffness"
    )
    *rails, last = found.designs
    moved = [math.hypot(*design.deflection_um) for design in rails]
    assert (len(rails), moved) == (5, sorted(moved))
    assert (last.part, last.deflection_um) == ("SM60", None)
    assert any("table, base and bolts add their own" in line for line in found.assumptions)


def test_the_heaviest_class_that_lasts_is_the_stiffest():
    def best(life):
        return selector.select(axis(["HGH20CA"], require={"life": life}), by="stiffness").best

    assert (best(100).preload_class, best(20_000).preload_class) == ("ZB", "ZA")


def test_only_published_leaves_the_estimates_out_and_counts_them():
    wanted = AXIS | {"guide": {"series": ["HG", "SHS"], "stiffness": "published"}}
    found = selector.select(wanted, by="stiffness", top=50)
    assert {(d.series, d.stiffness_basis) for d in found.designs} == {("HG", "published")}
    in_shs = np.count_nonzero(selector.load_catalog().parts.series == "SHS")
    assert found.left_out == {"no published stiffness": in_shs}


@pytest.mark.parametrize("seed", range(4))
def test_an_outclassed_preload_would_never_have_won(seed, monkeypatch):
    random = np.random.default_rng(seed)
    wanted = AXIS | {
        "mass": [{"mass": random.uniform(2, 90), "at": random.uniform(-150, 150, 3).tolist()}],
        "guide": {"series": ["MGN", "ME", "BSHP", "NH", "LLM"]},
        "require": {"life": 500, "deflection": random.uniform(3, 30)},
    }

    def ranked():
        eligible._eligible.cache_clear()
        found = [selector.select(wanted, by=by) for by in ("size", "stiffness")]
        eligible._eligible.cache_clear()
        return found[0].evaluated, [(d.part, d.life_km) for one in found for d in one.designs]

    fewer, designs = ranked()
    monkeypatch.setattr(eligible, "outclassed", lambda guides: np.zeros(len(guides.row), bool))
    every, same = ranked()
    assert fewer < every
    assert designs == same != []


def test_a_sweep_ranks_by_stiffness_as_select_does():
    masses = [5, 40, 300]
    table = selector.sweep(pd.DataFrame({"mass": masses}), base=axis(), by="stiffness")
    for row, mass in zip(table.to_dict("records"), masses, strict=True):
        loaded = axis(mass=[AXIS["mass"][0] | {"mass": mass}])
        best = selector.select(loaded, by="stiffness").best
        keys = ("part", "preload_class", "stiffness_basis")
        assert [row[key] for key in keys] == [getattr(best, key) for key in keys]
        assert row["deflection_z_um"] == approx(best.deflection_um[2])


def machine(guide, *, kg=10, limit=None, upper=None):
    """X bears the tool's 400 N at the middle of its four blocks, so 100 N on each."""
    lower = {
        "name": "X",
        "travel": "+x",
        "normal": "+z",
        "origin": [0, 0, 0],
        "motion": {"stroke": 400, "speed": 0.2},
        "layout": AXIS["layout"],
        "guide": guide,
    }
    return {
        "poses": "as_drawn",
        "conditions": {"formulas_only": True},
        "require": {"life": 1} | ({"tool_deflection": limit} if limit else {}),
        "tool": {"on": "Y" if upper else "X", "at": [0, 0, 0]},
        "operation": [{"name": "cut", "force": [0, 0, -400]}],
        "mass": [{"on": "X", "mass": kg, "at": [0, 0, 0]}],
        "axis": [lower, *([lower | {"name": "Y", "on": "X", "guide": upper}] if upper else [])],
    }


def test_a_machine_refuses_the_order_by_stiffness():
    with pytest.raises(selector.InputError, match="cannot rank by 'stiffness'"):
        selector.select_machine(machine({"parts": "HGH20CA"}), by="stiffness")


@pytest.mark.parametrize(("name", "play"), [("Z0", 0), ("ZF", 10)])
def test_a_machine_counts_a_block_without_preload_at_its_softest(name, play):
    """Derived: 100 N moves MGN15H (C0 9,110 N) most when it runs from −50 N to 50 N."""
    half = 50 / 9110
    um = 2 * 15 * (2.7 * half ** (2 / 3) + 1.1 * half) / 0.6 + play
    found = selector.select_machine(machine({"parts": "MGN15H", "preload": name}))
    assert found.tool_deflection_um["cut"] == approx((0, 0, -um))
    assert found.axes[0].stiffness_basis == "estimated"
    assert "Estimated, for want of a published stiffness that holds: X." in " ".join(
        " ".join(machine_lines(found)).split()
    )


def test_weight_that_overcomes_the_preload_softens_a_machines_share():
    """HIWIN publishes 460 N/µm for HGH15CA in ZA, whose 1,029 N is lost at 2,910 N a block."""
    guide = {"parts": "HGH15CA", "preload": "ZA"}
    held, lost = (selector.select_machine(machine(guide, kg=kg)) for kg in (1140, 1150))
    assert held.tool_deflection_um["cut"][2] == approx(-100 / 460)
    assert lost.tool_deflection_um["cut"][2] < -100 / 460 / 0.6
    assert [one.axes[0].stiffness_basis for one in (held, lost)] == ["published", "estimated"]


def test_so_does_the_weight_of_the_guides_that_are_chosen_above():
    """Size 55 on top would keep the limit, but for its weight, which costs X its preload."""
    lower = {"parts": "HGH15CA", "preload": "ZA"}
    upper = {"parts": ["HGH15CA", "HGH55CA"], "preload": "ZA"}
    limit = 100 / 460 + 0.15
    light = selector.select_machine(machine(lower, kg=1000, limit=limit, upper=upper))
    assert [axis.part for axis in light.axes] == ["HGH15CA", "HGH55CA"]
    assert not selector.select_machine(machine(lower, kg=1135, limit=limit, upper=upper)).axes


def test_an_estimated_share_never_offsets_another():
    """The tool goes down, but by as little as nothing, so upwards the axis gives no credit."""
    loaded = load_machine(machine({"parts": "MGN15H", "preload": "Z0"}))
    candidates = AxisCandidates(
        loaded, "X", (selector.load_catalog(), None), "size", {}, objected_too=True
    )
    upwards, downwards = either_way(ToolDeflection(candidates).of(np.array([0]), [0]))[
        :, 0, 2, 0, 0
    ]
    assert (upwards, downwards > 1) == (0, True)
