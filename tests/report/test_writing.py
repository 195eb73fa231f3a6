"""Where a report may be written, and results in a notebook."""

import os

import pytest
from report.reports import PICK_AND_PLACE
from support import run

import selector
from selector.output.report.page import write_report


@pytest.fixture(scope="module")
def sheet():
    return selector.check("HGH15CA", PICK_AND_PLACE)


def test_an_input_file_is_never_overwritten(tmp_path, sheet):
    axis, link = tmp_path / "axis.toml", tmp_path / "link.html"
    axis.write_bytes(PICK_AND_PLACE.read_bytes())
    link.symlink_to(axis)
    for path in (axis, link):
        with pytest.raises(selector.InputError, match=r"ends in \.html"):
            write_report(sheet, str(path))
    assert axis.read_bytes() == PICK_AND_PLACE.read_bytes()


@pytest.mark.parametrize(
    ("name", "words"), [("missing/a.html", "does not exist"), ("folder.html", "is a folder")]
)
def test_an_unwritable_path_is_bad_input(tmp_path, name, words):
    (tmp_path / "folder.html").mkdir()
    result = run("check", "HGH15CA", PICK_AND_PLACE, "--report", tmp_path / name)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in " ".join(result.stderr.split())


def test_a_failed_write_leaves_the_old_report(tmp_path, sheet, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "REPORT.HTML"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(selector.InputError, match="No space left"):
        write_report(sheet, str(path))
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "old")]


def test_notebook_tables_are_escaped(tmp_path):
    catalog = tmp_path / "catalog.csv"
    catalog.write_text(
        "maker,part,C,C0,rating_km,height,width,length,rail_width\n"
        "<i>,<script>A,9000,15000,50,24,34,60,15\n"
        "Other,B,9000,15000,50,24,34,60,15\n"
    )
    found = selector.select(PICK_AND_PLACE, catalog=catalog)
    sheet = selector.check("<script>A", PICK_AND_PLACE, catalog=catalog)
    for result in (found, found.best, sheet, selector.equivalents("B", catalog=catalog)):
        html = result._repr_html_()
        assert "<td>&lt;script&gt;A</td>" in html
        assert "<script>" not in html and "<i>" not in html
