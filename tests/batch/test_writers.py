import csv
import io
import math
import os

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from selector import InputError
from selector.batch.results import writers
from selector.spreadsheet import as_text, visible

NAMES = ["=A1", "-5", "+1", "@x", "007", "#N/A", "a\x1b[2J", 'a,"b"\r\nc', " <&> ", "_x0041_", "軸"]
FIGURES = [0.1 + 0.2, -5.0, math.inf, None, 1e-300, *range(6)]
TABLE = pa.table({"case": NAMES, "life": FIGURES, "passes": [True, None, *[False] * 9]})


def csv_rows(data):
    return list(csv.reader(io.StringIO(data.decode(), newline="")))


@settings(derandomize=True, deadline=None)
@given(st.lists(st.text("=+-@' \t\r\n\0\x7f\x85\",aé", min_size=1, max_size=5), min_size=1))
def test_csv_follows_the_one_rule_for_text(texts):
    rows = csv_rows(writers.csv_bytes(pa.table({"case": texts})))
    assert rows[1:] == [[as_text(visible(text))] for text in texts]


def test_csv_numbers_read_back_exactly(tmp_path, monkeypatch):
    monkeypatch.setattr(writers, "_ROWS_AT_ONCE", 4)
    writers.write_table(TABLE, tmp_path / "o.CSV")
    header, *rows = csv_rows((tmp_path / "o.CSV").read_bytes())
    assert header == TABLE.column_names
    assert [float(row[1]) if row[1] else None for row in rows] == FIGURES


def test_parquet_keeps_everything(tmp_path):
    writers.write_table(TABLE, tmp_path / "o.parquet")
    assert pq.read_table(tmp_path / "o.parquet").equals(TABLE)


def test_xlsx_stores_text_as_text(tmp_path):
    writers.write_table(TABLE, tmp_path / "o.xlsx")
    names, figures, flags = openpyxl.load_workbook(tmp_path / "o.xlsx").active.iter_cols(min_row=2)
    assert {cell.data_type for cell in names} == {"s"}
    # openpyxl leaves the format's own escape for "_" undone.
    assert [cell.value.replace("_x005F_", "_") for cell in names] == list(map(visible, NAMES))
    assert [cell.value for cell in figures] == ["inf" if f == math.inf else f for f in FIGURES]
    assert [cell.value for cell in flags[:3]] == [True, None, False]


@pytest.mark.parametrize("name", ["o.csv", "o.parquet", "o.xlsx"])
def test_a_failed_write_leaves_the_previous_file(name, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / name).write_text("previous")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        writers.write_table(TABLE, tmp_path / name)
    assert os.listdir(tmp_path) == [name]
    assert (tmp_path / name).read_text() == "previous"


@pytest.mark.skipif(os.name == "nt", reason="uses POSIX links and modes")
def test_a_link_and_the_permissions_are_kept(tmp_path):
    real, link = tmp_path / "real.csv", tmp_path / "link.csv"
    real.touch(0o600)
    link.symlink_to(real)
    writers.write_table(TABLE, link)
    assert link.is_symlink()
    assert real.read_bytes().startswith(b"case,")
    assert real.stat().st_mode & 0o777 == 0o600
