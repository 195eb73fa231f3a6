"""Input past a limit is refused within a cap on memory and processor time."""

import os
import subprocess
import sys
import threading
import zipfile

import openpyxl
import pytest

from selector.errors import InputError
from selector.files import caps
from selector.files.decoding import read_text

pytest.importorskip("resource")

CAPPED_READER = """
import resource, sys
from selector.errors import InputError
from selector.files.tables.headers import Heading
from selector.files.tables.reader import read_table
resource.setrlimit(resource.RLIMIT_DATA, (400_000_000, 400_000_000))
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
try:
    read_table(sys.argv[1], [Heading("part"), Heading("C", ("force",))])
except InputError as error:
    print(error)
"""


def refusal(path):
    command = [sys.executable, "-c", CAPPED_READER, str(path)]
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # each thread reserves memory
    return subprocess.run(
        command, env=one_thread, capture_output=True, text=True, check=True
    ).stdout


def test_file_size(tmp_path):
    with open(tmp_path / "t.csv", "wb") as file:
        file.truncate(caps.TABLE_BYTES + 1)
    assert f"{caps.TABLE_BYTES:,} bytes" in refusal(tmp_path / "t.csv")


@pytest.mark.parametrize(
    ("unit", "count", "message"),
    [
        ("\na,1", caps.TABLE_ROWS + 1, "rows"),
        (",x", caps.TABLE_COLUMNS, "columns"),
        (",x", 10_000_000, "a line is over"),
        ("x", 200_000, "a cell is over"),
    ],
)
def test_counts(tmp_path, unit, count, message):
    (tmp_path / "t.csv").write_text("part,C" + unit * count)
    assert message in refusal(tmp_path / "t.csv")


def test_unpacked_size(tmp_path):
    with (
        zipfile.ZipFile(tmp_path / "t.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as member,
    ):
        for _ in range(caps.WORKBOOK_BYTES // 1_000_000 + 1):
            member.write(b" " * 1_000_000)
    assert "unpacked" in refusal(tmp_path / "t.xlsx")


def test_a_stray_cell_in_the_far_corner(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "part", 1
    book.save(tmp_path / "t.xlsx")
    assert "XFD1048576" in refusal(tmp_path / "t.xlsx")


def test_a_pipe_is_read_only_to_the_limit(tmp_path):
    os.mkfifo(tmp_path / "pipe")

    def write_without_end():
        with open(tmp_path / "pipe", "wb", buffering=0) as pipe, pytest.raises(BrokenPipeError):
            while True:
                pipe.write(b"a" * 65536)

    writer = threading.Thread(target=write_without_end, daemon=True)
    writer.start()
    with pytest.raises(InputError, match="limit of 1,000 bytes"):
        read_text(tmp_path / "pipe", None, 1000)
    writer.join()
