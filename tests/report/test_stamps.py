"""A design that draws an objection never gets a plain PASS."""

import re

import pytest
from support import run
from web.serving import do, work_of

# The static safety is about 4 × 36.7 kN / (3,200 kg × g) = 4.7, and what hangs overhead needs 5.
MOUNTINGS = {True: "inverted", False: "horizontal"}
AXIS = """
mounting = "{}"
[[mass]]
mass = 3200
at = [0, 0, 20]
[motion]
stroke = 700
speed = 0.2
accel = 0.5
[require]
life = 10
static_safety = 1
[guide]
parts = "HGH20CA"
[layout]
rails = 2
blocks_per_rail = 2
"""
STAMPS = {True: ("warns", "PASS, WITH OBJECTION"), False: ("passes", "PASS")}


@pytest.mark.parametrize("objected", MOUNTINGS)
@pytest.mark.parametrize(
    "command", ["select", "check HGH20CA", "study --vary mass=3150,3200", "machine"]
)
def test_a_report_and_the_terminal(tmp_path, command, objected):
    (path := tmp_path / "axis.toml").write_text(AXIS.format(MOUNTINGS[objected]))
    if command == "machine":
        (path := tmp_path / "machine.toml").write_text('[[axis]]\nname = "X"\nfile = "axis.toml"')
    said = run(*command.split(), path, "--report", tmp_path / "report.html").stdout
    report = (tmp_path / "report.html").read_text("utf-8")
    assert re.search(r'"verdict (\w+)"><b>(.*?)</b>', report).groups() == STAMPS[objected]
    verdict = " ".join(said.partition("\n\n")[0].lower().split())
    if not command.startswith("study"):  # which has no one verdict
        assert ("objection " in verdict) == objected
    assert ("<h2>Objections</h2>" in report) == objected


@pytest.mark.parametrize("objected", MOUNTINGS)
def test_the_pages_worksheet(objected):
    sheet = do("worksheet", work_of(AXIS.format(MOUNTINGS[objected])), part="HGH20CA")["html"]
    assert re.search(r'"stamp (\w+)">(.*?)</b>', sheet).groups() == STAMPS[objected]
