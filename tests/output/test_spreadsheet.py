import csv
import io
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from selector.spreadsheet import as_text, csv_text, from_text


@pytest.mark.parametrize("cell", ["=1+1", "+X", "-Y", "@Z", "\t=1", "\r=1", " =1", "'=1"])
def test_a_formula_is_guarded(cell):
    assert as_text(cell) == "'" + cell


@pytest.mark.parametrize("cell", ["", "HGH15", "X-axis", "'quoted'"])
def test_other_text_is_left_alone(cell):
    assert as_text(cell) == from_text(cell) == cell


@settings(derandomize=True, database=None)
@given(st.text("'=+-@\t\r a"))
def test_the_guard_is_reversible(cell):
    assert from_text(as_text(cell)) == cell
    assert not as_text(cell).startswith(tuple("=+-@\t\r"))


def test_csv_text():
    row = ["-X", -0.1 - 0.2, np.float64(1.5), -3, True, None, math.nan, "a\r=b", "\x1b[2J\0"]
    assert list(csv.reader(io.StringIO(csv_text(["=h"], [row]), newline=""))) == [
        ["'=h"],
        ["'-X", "-0.30000000000000004", "1.5", "-3", "true", "", "", "a\r=b", "␛[2J␀"],
    ]
