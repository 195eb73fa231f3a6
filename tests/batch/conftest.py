import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from support import run

from benchmarks.workload import write_workload
from selector.batch.running import runner

CASES = 160


class Paused:
    """A sweep in a process of its own, which goes on only when told."""

    def __init__(self, arguments, before_start):
        self.process = subprocess.Popen(
            [sys.executable, Path(__file__).with_name("paused_sweep.py"), *map(str, arguments)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
            preexec_fn=before_start,
        )

    def after(self, chunks):
        assert self.process.stdout.readline() == "0\n", self.process.stderr.read()
        for _ in range(chunks):
            print(file=self.process.stdin, flush=True)
            assert self.process.stdout.readline(), self.process.stderr.read()
        return self

    def finish(self):
        stderr = self.process.communicate(timeout=120)[1]
        assert "Traceback" not in stderr, stderr
        return SimpleNamespace(exit_code=self.process.returncode, stderr=" ".join(stderr.split()))


@pytest.fixture
def start_sweep():
    started = []

    def start(*arguments, before_start=lambda: None):
        started.append(Paused(("sweep", *arguments), before_start))
        return started[-1]

    yield start
    for paused in started:
        with paused.process:
            paused.process.kill()


@pytest.fixture
def small_chunks(monkeypatch):
    """As in paused_sweep.py: a short table is still cut into eight."""
    monkeypatch.setattr(runner, "FEWEST_CASES", 1)


@pytest.fixture(scope="session")
def unbroken(tmp_path_factory):
    """The bytes that `workload` gives in one process, as one chunk, with no interruption."""
    folder = tmp_path_factory.mktemp("unbroken")
    cases, base = write_workload(folder, CASES)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(runner, "FEWEST_CASES", CASES)
        assert run("sweep", cases, "--base", base, "-o", folder / "out.csv").exit_code == 0
    return (folder / "out.csv").read_bytes()


@pytest.fixture
def workload(tmp_path, small_chunks):
    cases, base = write_workload(tmp_path, CASES)
    (tmp_path / "results").mkdir()
    output = tmp_path / "results" / "out.csv"
    arguments = (cases, "--base", base, "-o", output)
    return SimpleNamespace(cases=cases, base=base, output=output, arguments=arguments)
