"""A sweep is stopped in every way, in real processes, and must lose nothing."""

import os
import signal
import sys

import pandas as pd
import pytest
from support import EXAMPLES, run

from selector.batch import overview
from selector.batch.running import local, piece
from selector.cli.progress import Progress

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals and limits")
PREVIOUS = b"last night's results\n"


@pytest.fixture
def solved_here(monkeypatch):
    """The first case of each chunk that this process solves."""
    firsts, work = [], piece.work

    def counting(chunk, order):
        firsts.append(chunk.names[0])
        return work(chunk, order)

    monkeypatch.setattr(piece, "work", counting)
    return firsts


def resumed(*arguments):
    return run("sweep", *arguments, "--resume", "--workers", 1)


def interrupted(*arguments):
    """Leave one finished chunk behind."""

    def stop(self, done):
        if done:
            raise KeyboardInterrupt

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Progress, "show", stop)
        assert run("sweep", *arguments, "--workers", 1).exit_code == 130


def children(paused):
    return pytest.importorskip("psutil").Process(paused.process.pid).children()


def test_two_workers_give_the_same_bytes_as_one(workload, unbroken):
    assert run("sweep", *workload.arguments, "--workers", 2).exit_code == 0
    assert workload.output.read_bytes() == unbroken
    assert os.listdir(workload.output.parent) == ["out.csv"]


@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_a_stopped_run_resumes_to_the_same_bytes(how, workload, unbroken, start_sweep, solved_here):
    workload.output.write_bytes(PREVIOUS)
    paused = start_sweep(*workload.arguments, "--workers", 2).after(3)
    assert len(children(paused)) == 2
    # A terminal sends Ctrl-C to the whole group, and kill -9 reaches just the one process.
    (os.killpg if how == "SIGINT" else os.kill)(paused.process.pid, getattr(signal, how))
    paused.process.wait()
    # The workers share its standard error, so that closes only when they have ended too.
    result = paused.finish()
    if how == "SIGINT":
        assert result.exit_code == 130
        assert "60 cases finished; --resume" in result.stderr
    assert workload.output.read_bytes() == PREVIOUS

    result = resumed(*workload.arguments)
    assert "160 cases (60 from the earlier run)" in result.stderr
    assert len(solved_here) == 5
    assert workload.output.read_bytes() == unbroken
    assert os.listdir(workload.output.parent) == ["out.csv"]


@pytest.mark.parametrize(("room", "left"), [(1_000, [8]), (30_000, range(1, 7))])
def test_a_full_disk_harms_nothing(room, left, workload, unbroken, start_sweep, solved_here):
    """With the larger limit each chunk fits, and the whole output does not."""
    import resource

    workload.output.write_bytes(PREVIOUS)
    result = start_sweep(
        *workload.arguments,
        "--workers=1",
        before_start=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    ).finish()
    assert result.exit_code == 2
    assert "out.csv: cannot be written" in result.stderr
    assert workload.output.read_bytes() == PREVIOUS
    assert resumed(*workload.arguments).exit_code == 0
    assert len(solved_here) in left
    assert workload.output.read_bytes() == unbroken


def test_a_second_run_on_one_output_is_refused(workload, unbroken, start_sweep):
    first = start_sweep(*workload.arguments, "--workers", 1).after(2)
    second = run("sweep", *workload.arguments, "--top", 2)
    assert second.exit_code == 2
    assert "another sweep is writing" in second.stderr
    assert not workload.output.exists()
    assert first.finish().exit_code == 0
    assert workload.output.read_bytes() == unbroken


def test_a_killed_local_worker_is_replaced(workload, unbroken, start_sweep):
    paused = start_sweep(*workload.arguments, "--workers", 2).after(2)
    for worker in children(paused):
        worker.kill()
    assert paused.finish().exit_code == 0
    assert workload.output.read_bytes() == unbroken


def test_workers_that_keep_dying_get_a_message(workload, monkeypatch):
    monkeypatch.setattr(local, "_WORKER_MODULE", "selector.version")  # which ends at once
    result = run("sweep", *workload.arguments, "--workers", 2)
    assert result.exit_code == 2
    assert "a worker process died twice" in result.stderr
    assert os.listdir(workload.output.parent) == []


def test_a_damaged_checkpoint_is_solved_again(workload, unbroken, solved_here):
    interrupted(*workload.arguments)
    chunk = workload.output.with_name("out.csv.partial") / "chunk-0"
    chunk.write_bytes(chunk.read_bytes().replace(b"axis 3", b"axis 4"))
    assert resumed(*workload.arguments).exit_code == 0
    assert solved_here.count("axis 0") == 2
    assert workload.output.read_bytes() == unbroken


def test_resume_with_nothing_to_resume_just_runs(workload, unbroken):
    assert resumed(*workload.arguments).exit_code == 0
    assert workload.output.read_bytes() == unbroken


def test_without_resume_a_run_starts_afresh(workload, unbroken):
    interrupted(*workload.arguments, "--by", "cost")
    assert run("sweep", *workload.arguments, "--workers", 1).exit_code == 0
    assert workload.output.read_bytes() == unbroken


def test_parquet_resumes_too(workload, unbroken):
    arguments = (*workload.arguments[:-1], workload.output.with_suffix(".parquet"))
    interrupted(*arguments)
    assert "20 from the earlier run" in resumed(*arguments).stderr
    assert pd.read_parquet(arguments[-1]).case.tolist() == [f"axis {n}" for n in range(160)]


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


def assert_refused(result, what):
    assert result.exit_code == 2
    assert f"cannot resume, as {what} changed" in result.stderr


def test_resume_refuses_whatever_changed(workload, monkeypatch):
    arguments = workload.arguments
    interrupted(*arguments)
    assert_refused(resumed(*arguments, "--by", "cost"), "--by")
    assert_refused(resumed(*arguments, "--top", 2), "--top")
    assert_refused(resumed(*arguments, "--load-factor", 2), "--load-factor")
    assert_refused(resumed(*arguments, "--prices", EXAMPLES / "prices.csv"), "the prices")
    assert_refused(resumed(*arguments, "--catalog", EXAMPLES / "my-catalog.csv"), "the catalog")
    with monkeypatch.context() as patch:
        patch.setattr(overview, "__version__", "99")
        assert_refused(resumed(*arguments), "the version")
    for path, old, new, what in (
        (workload.base, "2, 3", "2", "the base file"),
        (workload.cases, "s 159,", "s 159,1", "the cases"),
    ):
        before = path.read_text()
        edit(path, old, new)
        assert_refused(resumed(*arguments), what)
        path.write_text(before)
    assert "20 from the earlier run" in resumed(*arguments).stderr


@pytest.mark.parametrize(("file", "old", "new"), [("b.toml", "30", "31"), ("t.csv", "900", "901")])
def test_resume_refuses_a_change_in_a_named_file(file, old, new, tmp_path, small_chunks):
    (tmp_path / "a.toml").write_text("[[mass]]\nmass = 5\n[motion]\nstroke = 100\nspeed = 0.1\n")
    (tmp_path / "b.toml").write_text('[motion]\ntrace = "t.csv"\ncycles_per_minute = 30\n')
    (tmp_path / "t.csv").write_text(
        "position,Fz,Fy,Mx,My,Mz\n0,-500,0,0,0,0\n200,-900,0,0,0,0\n0,-500,0,0,0,0\n"
    )
    (tmp_path / "cases.csv").write_text("case,file\na,a.toml\nb,b.toml\n")
    arguments = (tmp_path / "cases.csv", "-o", tmp_path / "out.csv")
    interrupted(*arguments)
    edit(tmp_path / file, old, new)
    assert_refused(resumed(*arguments), "the cases or a file that they name")
