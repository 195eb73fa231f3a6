"""What the commands print, and how they treat the terminal."""

import csv
import io
import os
import subprocess
import sys

import click
import pytest
from samples import MAIN_QUERY, cut_catalog
from support import EXAMPLES, run, run_json

import selector
from selector.cli.main import COMMANDS, cli

DESIGN_KEYS = """maker series part kind source rails blocks_per_rail rail_span_mm block_span_mm
preload_class rail_length_mm height_mm width_mm mass_kg cost cost_unit life_km life_h static_safety
mean_load_N peak_load_N deflection_um shaft_sag_mm thrust_N passes failed warnings"""


def process(*arguments, **how):
    command = [sys.executable, "-m", "selector", *map(str, arguments)]
    return subprocess.run(command, **{"capture_output": True, "text": True, **how})


def test_the_first_lines_give_the_answer():
    best = run_json("select", *MAIN_QUERY)["designs"][0]
    text = run("select", *MAIN_QUERY).stdout
    first = "\n".join(text.splitlines()[:24])
    assert first.startswith(f"{best['maker']} {best['part']}, 2 rails × 2 blocks")
    for words in (
        "block span",
        best["order_code"] or "not known",
        "20,000 h required",
        "Static safety",
        "Decided by",
    ):
        assert words in first
    for title in (
        "Alternatives",
        "Best in each layout",
        "Why not the next smaller",
        "Headroom",
        "Assumptions",
    ):
        assert f"\n{title}" in text


@pytest.mark.parametrize(
    "arguments",
    [
        ("select", *MAIN_QUERY),
        ("select", *MAIN_QUERY, "--by", "life"),
        ("select", *MAIN_QUERY, "--pareto"),
        ("select", *MAIN_QUERY, "--maker", "rexroth"),
        ("select", *MAIN_QUERY, "--max-height", 5),
        (
            "select",
            "--mass",
            "20 t",
            "--stroke",
            "9 m",
            "--speed",
            0.1,
            "--block-span",
            2500,
            "--rail-span",
            1800,
        ),
        ("select", "--mass", 0, "--stroke", 10, "--cpm", 1),
        ("check", "LT20X", EXAMPLES / "pick-and-place.toml"),
        ("check", "SRG65LC", "--mass", "30 t", *MAIN_QUERY[2:]),
        ("machine", EXAMPLES / "router.toml"),
        ("study", *MAIN_QUERY, "--vary", "mass=10,80"),
    ],
)
def test_it_reads_plainly_at_80_columns(arguments):
    text = run(*arguments).stdout
    assert max(map(len, text.splitlines())) <= 80
    assert "\x1b" not in text and " nan" not in text and "None" not in text.replace("None was", "")


def test_a_life_beyond_fatigue_is_said_to_be():
    assert "fatigue is not what limits it" in run("check", "HGH35CA", *MAIN_QUERY).stdout
    assert "fatigue is not" not in run("select", *MAIN_QUERY).stdout


def test_the_released_json_keys():
    found, sheet = run_json("select", *MAIN_QUERY), run_json("check", "HGH20CA", *MAIN_QUERY)
    assert found["format"] == sheet["format"] == 1
    assert set(found) >= {
        "designs",
        "evaluated",
        "feasible",
        "nearest_miss",
        "remedies",
        "headroom",
        "assumptions",
    }
    assert set(sheet) >= {"design", "blocks", "headroom", "assumptions"}
    assert set(sheet["design"]) == set(found["designs"][0]) >= set(DESIGN_KEYS.split())
    assert set(sheet["blocks"][0]) >= {"x_mm", "y_mm", "mean_load_N", "phases"}
    assert set(sheet["blocks"][0]["phases"][0]) >= {
        "move",
        "phase",
        "distance_mm",
        "radial_N",
        "lateral_N",
        "equivalent_N",
    }


def test_csv_and_frames_hold_what_the_json_does():
    designs = run_json("select", *MAIN_QUERY, "--top", 3)["designs"]
    rows = list(
        csv.DictReader(
            io.StringIO(run("select", *MAIN_QUERY, "--top", 3, "--format", "csv").stdout)
        )
    )
    assert [(r["part"], float(r["life_h"])) for r in rows] == [
        (d["part"], d["life_h"]) for d in designs
    ]
    sheet = selector.check("HGH20CA", EXAMPLES / "pick-and-place.toml")
    printed = run("check", "HGH20CA", EXAMPLES / "pick-and-place.toml", "--format", "csv").stdout
    assert [
        float(row["radial_N"]) for row in csv.DictReader(io.StringIO(printed))
    ] == sheet.to_frame().radial_N.tolist()


def test_exit_status():
    assert (
        run("select", *MAIN_QUERY).exit_code == run("check", "HGH20CA", *MAIN_QUERY).exit_code == 0
    )
    assert (
        run("select", *MAIN_QUERY, "--max-height", 4).exit_code
        == run("check", "MGN7C", *MAIN_QUERY).exit_code
        == 1
    )
    assert run("selct").exit_code == 2 and "Did you mean 'select'" in run("selct").stderr


def test_a_doubtful_rating_is_repeated_wherever_the_part_shows():
    assert "confirm it with HIWIN" in " ".join(run("check", "QRH25CA", *MAIN_QUERY).stdout.split())
    listed = run("select", *MAIN_QUERY, "--series", "QR,MGN").stdout
    assert "QRL20CA" in listed.partition("Notes on other parts")[2]


def test_names_stay_text(tmp_path):
    name = "=1+[red]\x1b[2J"
    catalog = cut_catalog(tmp_path / "c.csv", ["HGH20CA"], part=[name])
    flags = (*MAIN_QUERY, "--catalog", catalog, "--set", f"name={name}")
    for result in (
        run("select", *flags),
        run("check", name, *flags),
        run("check", f"{name}x", *flags),
    ):
        assert "\x1b" not in result.output and "[red]" in result.output
    row = next(csv.DictReader(io.StringIO(run("select", *flags, "--format", "csv").stdout)))
    assert row["part"].startswith("'=1+")


@pytest.mark.parametrize("encoding", ["ascii", "cp437"])
def test_a_console_without_unicode(encoding):
    done = process(
        "check", "HGH20CA", *MAIN_QUERY, env=os.environ | {"PYTHONIOENCODING": encoding}, text=False
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"2 rails x 2 blocks" in done.stdout


def test_a_closed_pipe_is_no_error():
    reading, writing = os.pipe()
    os.close(reading)
    done = process(
        "select", *MAIN_QUERY, capture_output=False, stdout=writing, stderr=subprocess.PIPE
    )
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, "")


def every_command():
    context = click.Context(cli)
    yield ()
    for name in COMMANDS:
        yield (name,)
        yield from ((name, sub) for sub in getattr(cli.get_command(context, name), "commands", ()))


@pytest.mark.parametrize("command", list(every_command()), ids=" ".join)
def test_every_help_has_an_example(command):
    example = run(*command, "--help").stdout.partition("Example")[2]
    assert " ".join(("selector", *command)) in example


@pytest.mark.parametrize(
    ("kind", "arguments"),
    [
        ("axis", ("select", "template")),
        ("machine", ("machine", "template")),
        ("cases", ("sweep", "template", "-o", "out.csv")),
        ("catalog", ("catalog", "check", "template")),
        ("catalog", ("select", *MAIN_QUERY, "--catalog", "template")),
        ("prices", ("select", *MAIN_QUERY, "--prices", "template", "--by", "cost")),
    ],
)
def test_each_template_runs_as_it_is(kind, arguments, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "template").write_text(run("init", kind).stdout, "utf-8")
    assert run(*arguments).exit_code == 0


def test_every_public_name_is_there():
    assert all(getattr(selector, name) for name in selector.__all__)
