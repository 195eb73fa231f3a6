"""The time limit and Ctrl-C give the best answer so far, even while the solver hangs."""

import _thread
import json
import threading

import pytest
from families import family
from support import run

import selector
from selector.cli import progress
from selector.machine import solver
from selector.machine.clock import Clock


@pytest.fixture
def machine(tmp_path):
    path = tmp_path / "m.json"
    guide = {"series": ["SRS", "SHS"]}
    path.write_text(
        json.dumps(family(tmp_path, range(6), require={"max_part_numbers": 2}, guide=guide))
    )
    return path


@pytest.fixture
def hang(monkeypatch):
    """Makes the solver call `then` after its first solve, and not come back during the test."""
    released, minimise = threading.Event(), solver.Program.minimise

    def install(then):
        def hanging(self, clock, *terms, **options):
            solution = minimise(self, clock, *terms, **options)
            then(clock)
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


def test_at_the_limit_the_answer_passes_and_its_gap_covers_the_optimum(machine, hang):
    best = selector.select_machine(machine).objective
    hang(lambda clock: setattr(clock, "_deadline", 0.0))
    found = selector.select_machine(machine, time_limit=600)
    assert (found.status, len(found.axes)) == ("time_limit", 6)
    assert all(axis.passes for axis in found.axes) and len(found.bill_of_materials) <= 2
    assert found.objective * (1 - found.gap) <= best + 1e-6 <= found.objective + 2e-6


def test_ctrl_c_prints_the_best_answer_so_far(machine, hang, monkeypatch):
    monkeypatch.setattr(Clock, "may_be_cut_short", True)
    hang(lambda clock: _thread.interrupt_main())
    result = run("machine", machine, "--format", "json")
    found = json.loads(result.stdout)
    assert (result.exit_code, found["status"], len(found["axes"])) == (130, "interrupted", 6)


def test_ctrl_c_still_stops_a_program(machine, hang):
    hang(lambda clock: _thread.interrupt_main())
    with pytest.raises(KeyboardInterrupt) as raised:
        selector.select_machine(machine, time_limit=600)
    assert len(raised.value.result.axes) == 6


def test_a_long_run_says_what_it_is_doing(machine, monkeypatch):
    monkeypatch.setattr(progress, "_QUIET_IN_A_LOG_S", 0.0)
    result = run("machine", machine, "--format", "json")
    assert " s: " in result.stderr and json.loads(result.stdout)["status"] == "optimal"
