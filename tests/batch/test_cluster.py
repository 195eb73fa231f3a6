"""A real Dask scheduler and real workers, on 127.0.0.1."""

import gc
import json
import os
import socket
import subprocess
import sys
import time
from contextlib import suppress

import pytest
from support import EXAMPLES, run

from selector.batch.running import cluster

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX processes")
LOCAL_ONLY = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class Dask:
    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def start_scheduler(self):
        file = self.folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", 0, "--scheduler-file", file)
        while self.scheduler.poll() is None:
            with suppress(OSError, ValueError):
                self.address = json.loads(file.read_text())["address"]
                return
            time.sleep(0.05)
        pytest.fail("the scheduler did not start")

    def start_worker(self, version=None, preload=""):
        options = ["--no-nanny", "--nthreads", 1, "--local-directory", self.folder]
        if version:
            preload = f"import selector.version\nselector.version.__version__ = {version!r}"
        if preload:
            script = self.folder / "other_release.py"
            script.write_text(preload)
            options += ["--preload", script]
        return self._start("worker", self.address, *options)

    def wait_for_workers(self, count):
        with cluster.Cluster(self.address)._connected() as client:
            client.wait_for_workers(count, timeout=60)

    def _start(self, *arguments):
        command = [sys.executable, "-m", "dask", *map(str, arguments), *LOCAL_ONLY]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self.processes.append(subprocess.Popen(command, cwd=self.folder, **quiet))
        return self.processes[-1]


@pytest.fixture
def dask(tmp_path):
    started = Dask(tmp_path)
    try:
        started.start_scheduler()
        yield started
    finally:
        for process in started.processes:
            process.kill()
            process.wait()


def test_a_killed_worker_changes_nothing(dask, workload, unbroken, start_sweep):
    victim, _ = dask.start_worker(), dask.start_worker()
    dask.wait_for_workers(2)
    paused = start_sweep(*workload.arguments, "--scheduler", dask.address).after(2)
    workload.cases.unlink()  # the workers never read it
    victim.kill()
    victim.wait()
    result = paused.finish()
    assert result.exit_code == 0, result.stderr
    assert workload.output.read_bytes() == unbroken


def test_another_version_is_refused_whenever_it_joins(dask, workload, start_sweep):
    first = dask.start_worker()
    dask.wait_for_workers(1)
    paused = start_sweep(*workload.arguments, "--scheduler", dask.address).after(1)
    dask.start_worker(version="0.0.1")
    dask.wait_for_workers(2)
    first.kill()
    first.wait()
    late = paused.finish()
    assert late.exit_code == 2
    assert "a worker that joined later has selector 0.0.1" in late.stderr

    early = run("sweep", *workload.arguments, "--scheduler", dask.address)
    assert early.exit_code == 2
    assert "the worker at tcp://127.0.0.1" in early.stderr
    assert os.listdir(workload.output.parent) == []


@pytest.mark.parametrize(
    ("other", "said"),
    [({"dask": "2021.1.0"}, "runs Dask 2021.1.0"), ({"python": "3.99.0"}, "runs Python 3.99")],
)
def test_another_dask_or_python_is_named_before_any_work_is_sent(dask, tmp_path, other, said):
    lines = (
        "from distributed import versions",
        "real = versions.get_package_info",
        f"versions.get_package_info = lambda names, real=real: real(names) | {other}",
    )
    dask.start_worker(preload="\n".join(lines))
    dask.wait_for_workers(1)
    result = sweep_on(dask.address, tmp_path)
    assert result.exit_code == 2
    assert said in result.stderr
    assert result.stderr.count("\n") == 1


def test_an_empty_or_lost_cluster_gets_a_message(
    dask, workload, unbroken, start_sweep, monkeypatch
):
    monkeypatch.setattr(cluster, "FIRST_WORKER_SECONDS", 0)
    empty = run("sweep", *workload.arguments, "--scheduler", dask.address)
    assert empty.exit_code == 2
    assert "no workers" in empty.stderr

    dask.start_worker()
    dask.wait_for_workers(1)
    paused = start_sweep(*workload.arguments, "--scheduler", dask.address).after(2)
    dask.scheduler.kill()
    dask.scheduler.wait()
    lost = paused.finish()
    assert lost.exit_code == 2
    assert "was lost" in lost.stderr
    assert "from the earlier run" in run("sweep", *workload.arguments, "--resume").stderr
    assert workload.output.read_bytes() == unbroken


def test_no_garbage_is_collected_while_dask_holds_its_lock(dask):
    """An earlier client's finaliser would wait for that lock for ever."""
    lock, held = distributed.utils.LoopRunner._lock, []

    def note(phase, details):
        held.append(lock.locked())

    thresholds = gc.get_threshold()
    gc.callbacks.append(note)
    gc.set_threshold(1)
    try:
        with cluster.Cluster(dask.address)._connected() as client:
            assert client.status == "running"
    finally:
        gc.set_threshold(*thresholds)
        gc.callbacks.remove(note)
    assert held and not any(held)


def sweep_on(address, folder):
    return run("sweep", EXAMPLES / "cases.csv", "-o", folder / "o.csv", "--scheduler", address)


def test_a_scheduler_that_does_not_answer(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.5)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        port = unused.getsockname()[1]
        for address in (f"tcp://127.0.0.1:{port}", f"tpc://127.0.0.1:{port}", "127.0.0.1:x", ""):
            result = sweep_on(address, tmp_path)
            assert result.exit_code == 2
            assert "no Dask scheduler answers" in result.stderr


def test_the_extra_is_named_when_it_is_missing(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = sweep_on("unused", tmp_path)
    assert result.exit_code == 2
    assert 'pip install ".[dask]"' in result.stderr
