"""A design that draws an objection never gets a plain PASS."""

import re

import pytest
from support import run
from web.serving import do, work_of

# One block alone under 150 kg passes by the formulas, and draws an objection.
LAYOUTS = {True: 1, False: 2}
AXIS = """
[[mass]]
mass = 150
at = [30, 20, 60]
[motion]
stroke = 700
speed = 0.5
accel = 5
[guide]
parts = "HGH45CA"
[layout]
rails = {0}
blocks_per_rail = {0}
"""
STAMPS = {True: ("warns", "PASS, WITH OBJECTION"), False: ("passes", "PASS")}


@pytest.mark.parametrize("objected", LAYOUTS)
@pytest.mark.parametrize(
    "command", ["select", "check HGH45CA", "study --vary mass=140,150", "machine"]
)
def test_a_report_and_the_terminal(tmp_path, command, objected):
    (path := tmp_path / "axis.toml").write_text(AXIS.format(LAYOUTS[objected]))
    if command == "machine":
        (path := tmp_path / "machine.toml").write_text('[[axis]]\nname = "X"\nfile = "axis.toml"')
    said = run(*command.split(), path, "--report", tmp_path / "report.html").stdout
    report = (tmp_path / "report.html").read_text("utf-8")
    assert re.search(r'"verdict (\w+)"><b>(.*?)</b>', report).groups() == STAMPS[objected]
    verdict = " ".join(said.partition("\n\n")[0].lower().split())
    if not command.startswith("study"):  # which has no one verdict
        assert ("objection " in verdict) == objected
    assert ("<h2>Objections</h2>" in report) == objected


@pytest.mark.parametrize("objected", LAYOUTS)
def test_the_pages_worksheet(objected):
    sheet = do("worksheet", work_of(AXIS.format(LAYOUTS[objected])), part="HGH45CA")["html"]
    assert re.search(r'"stamp (\w+)">(.*?)</b>', sheet).groups() == STAMPS[objected]
