"""No output may be an input, and no stream or setting of the shell ends in a traceback."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import EXAMPLES, ROOT, run

from selector.errors import InputError
from selector.files import safe_writing

posix = pytest.mark.skipif(sys.platform != "linux", reason="uses a POSIX shell and /dev/full")
TRACE = "position,Fz,Fy,Mx,My,Mz\n0,-500,0,0,0,0\n200,-900,0,0,0,0\n0,-500,0,0,0,0\n"
QUERY = "check MGN12H --mass 1 --stroke 100 --speed 0.1"


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    contents = {
        "t.csv": TRACE,
        "t.html": TRACE,
        "axis.toml": '[motion]\ntrace = "t.csv"\ncycles_per_minute = 30\n',
        "page.toml": '[motion]\ntrace = "t.html"\ncycles_per_minute = 30\n',
        "machine.toml": '[[axis]]\nfile = "page.toml"\n',
        "by-file.csv": "case,file\na,axis.toml\n",
        "bad-row.csv": "case,trace,cpm\na,t.csv,many\n",
        "parts.csv": (EXAMPLES / "my-catalog.csv").read_text("utf-8"),
        "prices.csv": (EXAMPLES / "prices.csv").read_text("utf-8"),
    }
    for name, text in contents.items():
        Path(name).write_text(text, "utf-8")
    os.link("t.csv", "hard.csv")
    os.symlink("t.csv", "soft.csv")
    return contents


@pytest.mark.parametrize(
    "command",
    [
        "study --set motion.trace=t.csv --vary cpm=10,20 -o t.csv",
        "study --cpm 5 --vary trace=t.html;t.csv -o t.csv",
        "study axis.toml --vary cpm=10,20 -o hard.csv",
        "study axis.toml --vary cpm=10,20 -o soft.csv",
        "study axis.toml --set trace=t.html --vary cpm=10,20 -o ./t.csv",
        "study axis.toml --vary cpm=10,20 --catalog parts.csv -o parts.csv",
        "study axis.toml --vary cpm=10,20 --prices prices.csv -o prices.csv",
        "sweep by-file.csv -o by-file.csv",
        "sweep by-file.csv -o t.csv",
        "sweep bad-row.csv -o t.csv",
        "sweep . -o hard.csv",
        "select page.toml --report t.html",
        "check MGN12H page.toml --report t.html",
        "machine machine.toml --report t.html",
    ],
)
def test_an_output_that_is_an_input_is_refused(files, command):
    result = run(*command.split(), *(["--series", "MGN"] * command.startswith("study --cpm")))
    assert result.exit_code == 2
    assert "this is one of the inputs" in result.stderr
    assert {name: Path(name).read_text("utf-8") for name in files} == files
    assert len(os.listdir()) == len(files) + 2


def shell(command, **environment):
    line = f'"{sys.executable}" -m selector {command}'
    environment = os.environ | {"PYTHONPATH": str(ROOT)} | environment
    return subprocess.run(line, shell=True, env=environment, capture_output=True, text=True)


@posix
def test_appending_to_an_input_is_refused(files):
    assert "one of the inputs" in shell("check MGN12H axis.toml >> t.csv").stderr
    assert Path("t.csv").read_text() == TRACE


@posix
@pytest.mark.parametrize(
    ("command", "said"),
    [
        (f"{QUERY} >&-", "standard output is closed"),
        ("init >&-", "standard output is closed"),
        ("--help >/dev/full", "No space left"),
        ("check --help >/dev/full", "No space left"),
        ("check 2>/dev/full", ""),
        ("check nothing 2>&-", ""),
        ("check nothing 2>/dev/full", ""),
    ],
)
def test_a_closed_or_full_stream_gets_one_line(command, said):
    result = shell(command)
    assert result.returncode == 2
    assert said in result.stderr
    assert result.stderr.count("\n") == bool(said)


@posix
def test_a_report_needs_no_backend_of_a_notebook(tmp_path):
    backend = "module://matplotlib_inline.backend_inline"
    result = shell(f'{QUERY} --report "{tmp_path}/r.html"', MPLBACKEND=backend)
    assert result.returncode == 0, result.stderr
    assert "<svg" in (tmp_path / "r.html").read_text("utf-8")


def test_a_folder_that_refuses_writes_is_tried_once(tmp_path, monkeypatch):
    tries = []

    def refusing(path, mode):
        tries.append(mode)
        raise FileNotFoundError if mode == "r+b" else PermissionError(13, "Permission denied")

    monkeypatch.setattr(safe_writing, "open", refusing, raising=False)
    with pytest.raises(InputError, match="cannot be written"):
        safe_writing.check_writable(tmp_path / "o.csv")
    assert tries == ["r+b", "xb"]
