"""A step in the makers' rules is named where it decides. Lives are derived here."""

import pytest
from support import run

import selector


def said(design, code):
    return [warning.message for warning in design.warnings if warning.code == code]


def pressed(speed, life_km, **sections):
    """2,000 N on each of four blocks."""
    return {
        "force": [{"force": [0, 0, -8000]}],
        "motion": {"stroke": 2000, "speed": speed, "accel": 10},
        "layout": {"rails": 2, "blocks_per_rail": 2, "block_span": 400, "rail_span": 400},
        "require": {"life": f"{life_km} km"},
        "conditions": {"min_eccentricity": 0},
    } | sections


# HGH20CA has a C of 27,100 N: 50 × (C / 2,000 fw)³ is 15,549 km with fw = 2, and 2,901 with 3.5.
@pytest.mark.parametrize(
    ("speed", "life_km", "words"),
    [
        (2.01, 10_000, "With the factor for 2 m/s or less, this design would pass."),
        (2.2, 10_000, "this design would pass."),
        (2.0, 10_000, "this design would fail. Keep to 2 m/s or less."),
        (1.85, 10_000, "this design would fail."),
        (2.25, 10_000, None),
        (1.8, 10_000, None),
        (2.01, 2_000, None),
        (2.0, 2_000, None),
        (2.01, 20_000, None),
        (2.0, 20_000, None),
    ],
)
def test_check_names_a_near_band_of_speed_that_changes_the_verdict(speed, life_km, words):
    found = said(selector.check("HGH20CA", pressed(speed, life_km)).design, "speed_step")
    assert [words in each for each in found] == [True] * bool(words)


@pytest.mark.parametrize("conditions", [{"load_factor": 3.5}, {"formulas_only": True}])
def test_no_step_with_a_load_factor_given_or_the_formulas_alone(conditions):
    design = selector.check("HGH20CA", pressed(2.01, 10_000, conditions=conditions)).design
    assert not design.passes and not said(design, "speed_step")


def test_the_steps_are_those_of_the_table_in_use():
    by_nb = {"load_factor": "nb", "min_eccentricity": 0}
    at_one, at_two = (pressed(speed, 10_000, conditions=by_nb) for speed in (1.05, 2.01))
    assert (
        "from 2 to 3.5 above 1 m/s"
        in said(selector.check("HGH20CA", at_one).design, "speed_step")[0]
    )
    assert not said(selector.check("HGH20CA", at_two).design, "speed_step")


def test_select_names_the_size_that_wins_across_the_step():
    slow, fast = (
        selector.select(pressed(speed, 10_000, guide={"series": ["HG"]})).best
        for speed in (2, 2.01)
    )
    assert slow.width_mm < fast.width_mm
    assert f"{slow.part} (2 × 2) would do" in said(fast, "speed_step")[0]
    assert f"{fast.part} (2 × 2) would be needed" in said(slow, "speed_step")[0]
    ample = selector.select(pressed(2.01, 100, guide={"series": ["HG"]})).best
    assert not said(ample, "speed_step")


def test_select_names_the_step_when_nothing_passes():
    flags = "--set guide.parts=HGH20CA --set min_eccentricity=0 --load 8000 --stroke 2000"
    flags += " --accel 10 --life 8000km --speed 2.01"
    text = run("select", *flags.split(), "--rails", "2", "--blocks-per-rail", "2").stdout
    assert "2 m/s or less" in " ".join(text.split())


def fork(block_span, newtons=1400, **sections):
    """HGH20CA is 77.5 mm long, so its blocks are in close contact under 96.875 mm."""
    return {
        "force": [{"force": [0, newtons, 0], "at": [150, 0, 0]}],
        "motion": {"stroke": 400, "speed": 0.1},
        "layout": {"rails": 2, "blocks_per_rail": 2, "rail_span": 250, "block_span": block_span},
    } | sections


@pytest.mark.parametrize(
    ("span", "newtons", "words"),
    [
        (96, 1400, "With a block span of 97 mm or more, this design would pass."),
        (89, 1400, "97 mm or more"),
        (97, 1400, "this design would fail. Keep the block span at 97 mm or more."),
        (87, 1400, None),
        (107, 1400, None),
        (96, 100, None),
        (97, 100, None),
        (96, 20_000, None),
    ],
)
def test_check_names_close_contact_that_changes_the_verdict(span, newtons, words):
    design = selector.check("HGH20CA", fork(span, newtons)).design
    assert [words in each for each in said(design, "contact_step")] == [True] * bool(words)
    assert not words or design.passes == (span >= 97)


def test_select_names_a_smaller_part_that_only_close_contact_keeps_out():
    guide = {"parts": ["HGH20CA", "HGH45CA"]}
    assert (
        "97 mm or more"
        in said(selector.select(fork(96, guide=guide)).nearest_miss, "contact_step")[0]
    )
    guide = {"parts": ["HGH20CA", "EGH30SA"]}  # a short block, which is clear at this span
    best = selector.select(fork(96, guide=guide)).best
    (message,) = said(best, "contact_step")
    assert best.part == "EGH30SA" and "HGH20CA" in message and "97 mm or more" in message
    assert selector.select(fork(97, guide=guide)).best.part == "HGH20CA"
