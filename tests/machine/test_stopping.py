"""The time limit and Ctrl-C give the best answer so far, even while the solver hangs."""

import _thread
import json
import sys
import threading
from types import SimpleNamespace

import pytest
from families import family
from support import run

import selector
from selector.cli import main, progress
from selector.machine import clock, solver
from selector.machine.clock import Clock
from selector.output.report import machine_page


@pytest.fixture
def machine(tmp_path):
    path = tmp_path / "m.json"
    guide = {"series": ["SRS", "SHS"]}
    path.write_text(
        json.dumps(family(tmp_path, range(6), require={"max_part_numbers": 2}, guide=guide))
    )
    return path


@pytest.fixture
def now(monkeypatch):
    """The time, which stands still until a test moves it."""
    now = SimpleNamespace(s=0.0)
    monkeypatch.setattr(clock, "monotonic", lambda: now.s)
    return now


@pytest.fixture
def hang(monkeypatch):
    """Makes the solver call `then` after its first solve, and not come back during the test."""
    released, minimise = threading.Event(), solver.Program.minimise

    def install(then):
        def hanging(self, clock, *terms, **options):
            solution = minimise(self, clock, *terms, **options)
            then()
            released.wait(60)
            return solution

        monkeypatch.setattr(solver.Program, "minimise", hanging)

    yield install
    released.set()


def test_a_limit_that_ends_before_the_solver_starts_gives_no_answer(machine):
    result = run("machine", machine, "--time-limit", "1e-6", "--format", "json")
    found = json.loads(result.stdout)
    assert (result.exit_code, found["status"], found["axes"]) == (1, "time_limit", [])
    shown = run("machine", machine, "--time-limit", "1e-6", "--show-axis", "0")
    assert "stopped with no answer" in shown.stdout and "[[mass]]" in shown.stdout


def test_at_the_limit_the_answer_passes_and_its_gap_covers_the_optimum(machine, hang, now):
    best = selector.select_machine(machine).objective
    hang(lambda: setattr(now, "s", 600))
    found = selector.select_machine(machine, time_limit=600)
    assert (found.status, len(found.axes)) == ("time_limit", 6)
    assert all(axis.passes for axis in found.axes) and len(found.bill_of_materials) <= 2
    assert found.objective * (1 - found.gap) <= best + 1e-6 <= found.objective + 2e-6


def test_the_limit_counts_the_start_of_the_process(machine, monkeypatch, now, capsys):
    """Python took 0.4 s to start, which leaves too little of 0.5 s to print an answer in."""
    before = SimpleNamespace(monotonic=lambda: now.s, process_time=lambda: 0.4)
    monkeypatch.setattr(main, "time", before)
    monkeypatch.setattr(main, "gc", SimpleNamespace(set_threshold=int, freeze=int))
    monkeypatch.setattr(main.os, "environ", {})
    for limit, status in (("0.5", 1), ("0.9", 0)):
        monkeypatch.setattr(sys, "argv", ["", "machine", str(machine), "--time-limit", limit])
        with pytest.raises(SystemExit) as ended:
            main.main()
        assert (ended.value.code, "optimal" in capsys.readouterr().out) == (status, not status)


def test_there_is_an_answer_before_the_solver_has_run(machine, monkeypatch, now):
    def slow(self, clock, *terms, **options):
        now.s = 600
        clock.check()

    monkeypatch.setattr(solver.Program, "minimise", slow)
    found = selector.select_machine(machine, time_limit=600)
    assert (found.status, len(found.axes)) == ("time_limit", 6)
    assert all(axis.passes for axis in found.axes) and len(found.bill_of_materials) <= 2


@pytest.mark.parametrize(("answered_at", "ends_at"), [(None, 19), (2, 15), (15, 17)])
def test_time_is_held_back_for_an_answer_once_there_is_one(answered_at, ends_at, now):
    """At most half of what is then left."""
    held = Clock(20)
    held.hold_back(1, for_an_answer=4)
    for now.s in range(21):
        if answered_at is not None and now.s >= answered_at:
            held.note_answer()
        assert held.has_run_out == (now.s >= ends_at)


@pytest.fixture
def after_drawing_an_axis(monkeypatch):
    def install(then):
        def draw(result, design):
            then()
            return machine_page.section(f"Axis {design.name}", machine_page.Text(["Drawn."]))

        monkeypatch.setattr(machine_page, "_axis", draw)

    return install


@pytest.mark.parametrize(("seconds_an_axis", "whole"), [(1, True), (40, False)])
def test_a_report_leaves_out_the_axes_that_there_is_no_time_for(
    seconds_an_axis, whole, machine, now, after_drawing_an_axis, tmp_path
):
    after_drawing_an_axis(lambda: setattr(now, "s", now.s + seconds_an_axis))
    result = run("machine", machine, "--time-limit", 100, "--report", tmp_path / "r.html")
    html = (tmp_path / "r.html").read_text("utf-8")
    assert result.exit_code == 0 and "optimal" in result.stdout and "Bill of materials" in html
    drawn = html.count("Drawn.")
    assert drawn in ((6,) if whole else (2, 3))  # the third ends after the limit
    for text in (html, " ".join(result.stderr.split())):
        assert (f"working of {6 - drawn} of the 6 axes" in text) != whole


def test_ctrl_c_while_the_report_is_drawn_still_prints_the_answer(
    machine, after_drawing_an_axis, tmp_path
):
    released = threading.Event()
    after_drawing_an_axis(lambda: (_thread.interrupt_main(), released.wait(60)))
    result = run("machine", machine, "--report", tmp_path / "r.html")
    released.set()
    assert result.exit_code == 130 and "Bill of materials" in result.stdout
    assert "was not written" in " ".join(result.stderr.split())
    assert not (tmp_path / "r.html").exists()


def test_ctrl_c_prints_the_best_answer_so_far(machine, hang, monkeypatch):
    monkeypatch.setattr(Clock, "may_be_cut_short", True)
    hang(_thread.interrupt_main)
    result = run("machine", machine, "--format", "json")
    found = json.loads(result.stdout)
    assert (result.exit_code, found["status"], len(found["axes"])) == (130, "interrupted", 6)


def test_ctrl_c_still_stops_a_program(machine, hang):
    hang(_thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt) as raised:
        selector.select_machine(machine, time_limit=600)
    assert len(raised.value.result.axes) == 6


def test_a_long_run_says_what_it_is_doing(machine, monkeypatch):
    monkeypatch.setattr(progress, "_QUIET_IN_A_LOG_S", 0.0)
    result = run("machine", machine, "--format", "json")
    assert " s: " in result.stderr and json.loads(result.stdout)["status"] == "optimal"
