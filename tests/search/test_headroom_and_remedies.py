"""Each figure is held to a fresh run with the input changed by that much."""

import copy
import math

import pytest
from samples import main_axis, random_axis
from support import run_json

import selector

LAYOUT = {"rails": 2, "blocks_per_rail": 2, "block_span": 150, "rail_span": 120}


def scaled(axis, what, factor):
    axis = copy.deepcopy(axis)
    if what == "payload":
        axis["mass"][0]["mass"] *= factor
    elif what == "force":
        axis["force"][0]["force"] = [factor * f for f in axis["force"][0]["force"]]
    else:
        axis["motion"]["accel"] *= factor
    return axis


@pytest.mark.parametrize("what", ["payload", "force", "accel"])
def test_a_reserve_ends_where_a_requirement_fails(what):
    axis = main_axis(layout=LAYOUT, force=[{"force": [0, 80, -100], "at": [0, 0, 90]}])
    reserve = getattr(selector.check("MGN12H", axis).headroom, what)
    assert reserve.factor > 1
    assert selector.check("MGN12H", scaled(axis, what, reserve.factor)).design.passes
    beyond = selector.check("MGN12H", scaled(axis, what, reserve.factor * 1.002)).design
    assert reserve.fails in beyond.failed


def test_a_reserve_under_a_log_ends_where_a_requirement_fails(tmp_path):
    log = tmp_path / "log.csv"
    rows = (f"{n / 500},{150 * (1 - math.cos(math.pi * n / 500))}\n" for n in range(1000))
    log.write_text("time_s,position_mm\n" + "".join(rows))
    axis = main_axis(layout=LAYOUT) | {"motion": {"trace": str(log)}}
    factor = selector.check("MGN12H", axis).headroom.payload.factor
    assert selector.check("MGN12H", scaled(axis, "payload", factor)).design.passes
    assert not selector.check("MGN12H", scaled(axis, "payload", factor * 1.002)).design.passes


def test_payload_reserve_follows_the_cube_law():
    axis = main_axis(layout=LAYOUT, conditions={"min_eccentricity": 0})
    sheet = selector.check("MGN12H", axis)
    assert sheet.headroom.payload.factor == pytest.approx(
        (sheet.design.life_h / 20_000) ** (1 / 3), rel=2e-3
    )
    assert (sheet.headroom.payload.fails, sheet.headroom.force) == ("life", None)
    # Derived: 10 % more mass leaves 1/1.1³ of the life.
    first = sheet.headroom.sensitivity[0]
    assert (first.input, first.change) == ("mass.mass", 0.1)
    assert first.life_change == pytest.approx(1.1**-3 - 1)


TIGHT = (
    *("--mass", 100, "--at", "200,0,100", "--stroke", 300, "--speed", 0.5, "--accel", 5),
    *("--series", "SRS,SHS", "--max-height", 16, "--block-span", 100, "--rail-span", 100),
)


def test_each_remedy_works_and_is_the_smallest():
    found = run_json("select", *TIGHT)
    assert found["designs"] == [] and found["nearest_miss"]["failed"] == ["life"]
    assert sum(found["removed"].values()) == found["evaluated"]
    remedies = {remedy["key"]: remedy for remedy in found["remedies"]}
    assert {"layout.block_span", "guide.max_height", "require.life", "layout.rails"} <= set(
        remedies
    )
    short_of = {
        "layout.block_span": lambda value: value - 1,
        "guide.max_height": lambda value: value - 0.1,
        "layout.rails": lambda value: value - 1,
    }
    for key, remedy in remedies.items():
        assert (
            run_json("select", *TIGHT, "--set", f"{key}={remedy['value']}")["designs"][0]["part"]
            == remedy["part"]
        )
        less = short_of.get(key, lambda value: value * 1.02)(remedy["value"])
        assert run_json("select", *TIGHT, "--set", f"{key}={less}")["designs"] == []


@pytest.mark.parametrize(
    ("sections", "key"),
    [
        ({"guide": {"series": ["MGN"]}, "motion": {"stroke": 3000, "speed": 0.1}}, "layout.joints"),
        ({"conditions": {"temperature": 130}}, "conditions.temperature"),
        ({"require": {"deflection": 0.01}}, "require.deflection"),
        ({"guide": {"series": ["MGN"]}, "application": "router"}, "application"),
        ({"guide": {"series": ["SHS"], "stiffness": "published"}}, "guide.stiffness"),
        ({"guide": {"series": ["LM"]}, "require": {"deflection": 500}}, "shaft.bending_alone"),
        ({"require": {"static_safety": 1e5}}, "require.static_safety"),
        ({"require": {"life": "1e15 km"}}, "require.life"),
        ({"guide": {"parts": ["LM25L"]}, "require": {"life": 10}}, "shaft.support"),
        (
            {"guide": {"parts": ["SRS9XM"]}, "layout": {"block_span": "60:65", "rail_span": 150}},
            "layout.block_span.max",
        ),
    ],
)
def test_the_limit_that_binds_gets_a_remedy(sections, key):
    found = selector.select(main_axis(**sections))
    assert found.best is None
    assert key in [remedy.key for remedy in found.remedies]


@pytest.mark.parametrize("seed", range(4))
def test_the_life_remedy_is_the_longest_life_to_be_had(seed):
    axis = random_axis(seed, guide={"series": ["HG"]}, conditions={"min_eccentricity": 0})
    longest = selector.select(axis, by="life").best.life_h
    found = selector.select(axis | {"require": {"life": 3 * longest}})
    remedy = next(remedy for remedy in found.remedies if remedy.key == "require.life")
    assert 0.99 * longest < remedy.value <= longest
