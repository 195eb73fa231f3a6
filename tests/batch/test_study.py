"""`study`: grids, the borders between winners, and tolerances."""

import json

import pandas as pd
import pytest
from samples import MAIN_QUERY, main_axis
from support import EXAMPLES, run, run_json

import selector

LAYOUT = {"block_span": 150, "rail_span": 120}


def with_mass(mass, **sections):
    return main_axis(mass=[{"mass": mass, "at": [30, 0, 60]}], **sections)


def test_a_grid_is_select_at_every_point_with_the_first_input_slowest():
    table = selector.study(main_axis(), vary={"mass": "10:100:45", "life": [1e4, 4e4]})
    points = [(mass, life) for mass in (10, 55, 100) for life in (1e4, 4e4)]
    assert list(zip(table.in_mass, table.in_life, strict=True)) == points
    assert table.part.tolist() == [
        selector.select(with_mass(m, require={"life": h})).best.part for m, h in points
    ]


@pytest.mark.parametrize(
    ("key", "values", "expected"),
    [
        ("stroke", "10:30:10 in", [254, 508, 762]),
        ("mass", "0.1:0.3:0.1", [0.1, 0.2, 0.3]),
        ("mass", "30:10:-10", [30, 20, 10]),
        ("stroke", "100,200", [100, 200]),
        ("life", "10000,20000", [10_000, 20_000]),
        ("conditions.temperature", "32:68:18 °F", [0, 10, 20]),
        ("mounting", "wall,vertical", ["wall", "vertical"]),
        ("rails", "1:2:1", ["1", "2"]),
    ],
)
def test_ways_to_write_the_values(key, values, expected):
    assert selector.study(main_axis(), vary={key: values})[f"in_{key}"].tolist() == pytest.approx(
        expected
    )


def test_a_border_is_found_between_the_grids_points():
    runs = run_json("study", *MAIN_QUERY, "--vary", "mass=10:100:30")["changes"]
    assert len(runs) > 4  # more than the grid has points
    assert [one["first"] for one in runs[1:]] == [one["last"] for one in runs[:-1]]
    for one in runs[:-1]:
        winner = (one["part"], one["rails"], one["blocks_per_rail"])
        at, past = (selector.select(with_mass(one["last"] * f)).best for f in (1, 1.011))
        assert (at.part, at.rails, at.blocks_per_rail) == winner
        assert (past.part, past.rails, past.blocks_per_rail) != winner
    assert "up to" in run("study", *MAIN_QUERY, "--vary", "mass=10:100:30").stdout


def test_the_pass_share_is_that_of_the_cube_law():
    """Derived: with only the mass scattering evenly, a design passes up to one mass."""
    axis = main_axis(layout=LAYOUT, conditions={"min_eccentricity": 0}, guide={"parts": ["SRS9XM"]})
    most = (selector.check("SRS9XM", axis).design.life_h / 20_000) ** (1 / 3)
    row = selector.study(axis, tolerance={"mass": "50%"}, confidence=0.5).iloc[0]
    assert 1 < most < 1.5
    assert row.pass_share == pytest.approx(most - 0.5, abs=0.002)


def test_full_confidence_gives_the_design_for_the_worst_mass():
    axis = main_axis(layout=LAYOUT)
    robust = selector.study(axis, tolerance={"mass": "30 kg"}, confidence="100%").iloc[0]
    assert robust.part == selector.select(with_mass(75, layout=LAYOUT)).best.part
    assert robust.part != selector.select(axis).best.part


def test_the_seed_decides_the_samples():
    def share(seed):
        how = {"tolerance": {"mass": "40%", "at": "±40 mm"}, "confidence": 0.5, "samples": 400}
        return selector.study(main_axis(), seed=seed, **how).pass_share[0]

    assert share(1) == share(1)
    assert len({share(seed) for seed in range(4)}) > 1


def test_free_spans_widen_to_meet_the_tolerance():
    axis = main_axis(layout={"block_span": "50:400", "rail_span": 100}, guide={"parts": ["SRS9XM"]})
    robust = selector.study(axis, tolerance={"x": 10}, samples=200).iloc[0]
    assert robust.block_span_mm > selector.select(axis).best.block_span_mm
    assert robust.pass_share >= 0.99


def test_a_tolerance_reaches_every_mass_and_the_output_is_written(tmp_path):
    out = tmp_path / "out.csv"
    result = run(
        "study",
        EXAMPLES / "pick-and-place.toml",
        "--tolerance",
        "mass=10%",
        "--samples",
        100,
        "-o",
        out,
        "--format",
        "json",
    )
    assert result.exit_code == 0
    assert pd.read_csv(out).part.tolist() == [json.loads(result.stdout)["cases"][0]["part"]]


def test_a_bad_point_is_an_error_row():
    table = selector.study(main_axis(), vary={"mass": [-5, 5]})
    assert table.status.tolist() == ["error", "ok"]
    assert "negative" in table.message[0]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ((), "nothing varies"),
        (("--vary", "mas=1,2"), "Did you mean 'mass'"),
        (("--vary", "life=10,000"), "comma"),
        (("--vary", "mass=1:10"), "START:STOP:STEP"),
        (("--vary", "mass=1:10:0"), "never reaches"),
        (("--vary", "mass=1:1e12:1"), "limit is 1,000,000"),
        (("--vary", "mass=1:2000:1", "--vary", "stroke=1:2000:1"), "limit is 1,000,000"),
        (("--vary", "at=1,2"), "three parts"),
        (("--vary", "speed=500,600"), "mm/s"),
        (("--tolerance", "mass=150%"), "Narrow it"),
        (("--tolerance", "mounting=1"), "not a quantity"),
        (("--tolerance", "block_span=5"), "no value"),
        (("--tolerance", "mass=1", "--samples", 10**9), "--samples"),
        (("--tolerance", "mass=10%", "--confidence", "999%"), "not from 10 % to 100 %"),
    ],
)
def test_bad_studies_get_one_message(flags, words):
    result = run("study", *MAIN_QUERY, *flags)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr
