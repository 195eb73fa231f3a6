"""The worker process that sweeps and the page share, running a small module of the test's own."""

import os
import subprocess
import sys
from contextlib import closing

import pytest
from support import ROOT

from selector.worker_process import Worker, WorkerEnded

MODULE = """
import os, sys, time
from selector.worker_process import serve

def answer(request):
    print("printed", file=sys.stdout, flush=True)
    if request == "die":
        os._exit(3)
    if request == "work for long":
        time.sleep(600)
    return os.getpid(), request

serve(lambda: answer)
"""


@pytest.fixture
def worker(tmp_path, monkeypatch):
    (tmp_path / "echoing.py").write_text(MODULE)
    monkeypatch.syspath_prepend(tmp_path)
    with closing(Worker("echoing")) as worker:
        yield worker


def test_requests_larger_than_a_pipe_come_back_whole_despite_printing(worker):
    for request in (os.urandom(3_000_000), None, "text"):
        assert worker.ask(request)[1] == request


def test_a_worker_that_died_can_be_restarted(worker):
    first, _ = worker.ask(1)
    with pytest.raises(WorkerEnded):
        worker.ask("die")
    worker.restart()
    assert worker.is_new
    assert worker.ask(2)[0] != first


def test_a_worker_that_was_killed_stays_dead(worker):
    worker.kill()
    worker.restart()
    with pytest.raises(WorkerEnded):
        worker.ask(1)


def test_a_busy_worker_ends_with_its_killed_parent(tmp_path):
    (tmp_path / "echoing.py").write_text(MODULE)
    script = "from selector.worker_process import Worker; Worker('echoing').ask('work for long')"
    with subprocess.Popen(
        [sys.executable, "-c", script],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        stderr=subprocess.PIPE,
        text=True,
    ) as parent:
        assert parent.stderr.readline() == "printed\n"
        parent.kill()
        # The worker holds the same pipe, which therefore closes only when it has ended too.
        assert parent.communicate(timeout=60) == (None, "")
