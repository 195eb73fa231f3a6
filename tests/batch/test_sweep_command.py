import os
import subprocess
import sys

import pandas as pd
import pyarrow.parquet as pq
import pytest
from support import EXAMPLES, ROOT, run

import selector
from selector.batch.results import writers
from selector.batch.running import piece
from selector.catalog.load import fingerprint

CASES, BASE = EXAMPLES / "cases.csv", EXAMPLES / "base.toml"
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX system")


def sweep(output, *options, cases=CASES):
    return run("sweep", cases, "--base", BASE, "-o", output, *options)


def assert_refused(result, words):
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


@pytest.fixture
def no_work(monkeypatch):
    monkeypatch.setattr(piece, "work", lambda *_: pytest.fail("the work began"))


def test_the_output_is_the_frame_with_its_version_and_catalog(tmp_path):
    result = sweep(tmp_path / "o.parquet")
    assert (result.exit_code, result.stdout) == (0, "")
    table = pq.read_table(tmp_path / "o.parquet")
    pd.testing.assert_frame_equal(writers.to_frame(table), selector.sweep(CASES, base=BASE))
    stamps = {
        "selector_version": selector.__version__,
        "catalog_fingerprint": fingerprint(selector.load_catalog()),
    }
    for name, text in stamps.items():
        assert set(table[name].to_pylist()) == {text}
        assert table.schema.metadata[name.encode()] == text.encode()


def test_a_log_gets_plain_lines_and_a_summary(workload):
    stderr = run("sweep", *workload.arguments, "--workers", 1).stderr
    assert "\r" not in stderr
    assert "80 of 160 cases (50 %)" in stderr
    assert "160 ok, 0 with no design, 0 errors" in stderr
    assert "The static safety must be at least 2" in stderr
    assert "Cost is an estimate" in stderr
    assert "No life is given" not in stderr  # each case gives its own


@posix
def test_a_terminal_gets_a_bar(tmp_path):
    screen, terminal = os.openpty()
    command = [sys.executable, "-m", "selector", "sweep", CASES, "--base", BASE, "-o", "o.csv"]
    subprocess.run(command, stderr=terminal, cwd=tmp_path, check=True)
    shown = b""
    while b"Wrote" not in shown:
        shown += os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    assert b"\r[" + b"#" * 24 + b"] 7 of 7 cases" in shown


def test_bad_rows_give_status_1_and_the_whole_output(tmp_path):
    (tmp_path / "c.csv").write_text("case,mass,stroke\na,5,100\nb,\x1b[2J,100\nc,9e6,100\n")
    result = sweep(tmp_path / "o.csv", cases=tmp_path / "c.csv")
    assert result.exit_code == 1
    assert "1 ok, 1 with no design, 1 error" in result.stderr
    assert "\x1b" not in result.stderr
    assert pd.read_csv(tmp_path / "o.csv").status.tolist() == ["ok", "error", "none"]


@pytest.mark.parametrize(
    ("flag", "value", "words"),
    [("--maker", "Acme", "no maker 'Acme'"), ("--accel", "brisk", "--accel: 'brisk'")],
)
def test_a_fault_in_every_case_spares_the_previous_file(flag, value, words, tmp_path):
    (tmp_path / "o.csv").write_text("previous")
    assert_refused(sweep(tmp_path / "o.csv", flag, value), words)
    assert os.listdir(tmp_path) == ["o.csv"]
    assert (tmp_path / "o.csv").read_text() == "previous"


def test_flags_override_the_base_and_cells_override_flags(tmp_path):
    sweep(tmp_path / "o.csv", "--life", "900000 h", "--maker", "THK")
    found = pd.read_csv(tmp_path / "o.csv")
    assert set(found.maker) == {"THK"}
    assert (found.life_h[found.in_life.isna()] >= 900_000).all()
    assert (found.life_h[found.in_life.notna()] < 900_000).any()


def test_top_and_all(tmp_path):
    assert "7 ok" in sweep(tmp_path / "top.csv", "--top", 3, "--series", "HG").stderr
    assert "7 ok" in sweep(tmp_path / "all.csv", "--all", "--series", "HG").stderr
    top, every = pd.read_csv(tmp_path / "top.csv"), pd.read_csv(tmp_path / "all.csv")
    assert top["rank"].tolist() == [1, 2, 3] * 7
    both = top.merge(every, on=["case", "part", "rails", "blocks_per_rail"])
    assert both.life_km_x.tolist() == pytest.approx(both.life_km_y.tolist())
    assert len(both) == len(top)
    assert set(every.passes) == {True, False}


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("o.txt", (), "End it in .csv"),
        ("absent/o.csv", (), "folder does not exist"),
        ("folder.csv", (), "this is a folder"),
        ("o" * 300 + ".csv", (), "cannot be written"),
        ("o.csv", ("--all", "--top", 2), "one or the other"),
        ("o.csv", ("--workers", 2, "--scheduler", "unused"), "its own workers"),
    ],
)
def test_refusals_come_before_the_work(name, options, words, tmp_path, no_work):
    (tmp_path / "folder.csv").mkdir()
    assert_refused(sweep(tmp_path / name, *options), words)


def test_an_input_is_never_the_output(tmp_path, no_work):
    cases, trace = tmp_path / "cases.csv", tmp_path / "trace.csv"
    cases.write_text("trace,cpm\ntrace.csv,30\n")
    trace.write_text("position,Fz,Fy,Mx,My,Mz\n0,-500,0,0,0,0\n200,-900,0,0,0,0\n")
    for output in (os.path.join(tmp_path, ".", "cases.csv"), trace):
        assert_refused(run("sweep", cases, "-o", output), "one of the inputs")


def test_too_many_cases_for_a_sheet(tmp_path, monkeypatch, no_work):
    monkeypatch.setattr(writers, "SHEET_ROWS", 6)
    assert_refused(sweep(tmp_path / "o.xlsx"), "a sheet holds 6 rows")


def test_too_many_designs_for_a_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr(writers, "SHEET_ROWS", 7)
    assert_refused(sweep(tmp_path / "o.xlsx", "--top", 2), "a sheet holds 7 rows")
    assert os.listdir(tmp_path) == []


@posix
def test_the_nightly_script_speaks_only_of_changes(tmp_path):
    def night(*options):
        path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
        command = ["sh", EXAMPLES / "nightly.sh", CASES, BASE, tmp_path, *options]
        done = subprocess.run(command, env=os.environ | {"PATH": path}, capture_output=True)
        return done.returncode, done.stdout + done.stderr

    assert night() == night() == (0, b"")
    status, mail = night("--maker", "NB")
    assert status == 1
    assert b"Winner changed" in mail


def test_the_benchmarks_baseline_finds_the_products_lives():
    command = "import sweep; print(sweep.check_baseline(sweep.Baseline(), 3))"
    checked = subprocess.check_output([sys.executable, "-c", command], cwd=ROOT / "benchmarks")
    assert int(checked) > 1000
