"""The quick way through a long table must give what the plain one does, whatever the cells hold."""

import random
import re

import numpy as np
import pyarrow  # noqa: F401 (once it is loaded, it reads long columns of numbers too)
import pytest

from selector.errors import InputError
from selector.files.quantities.numerals import has_three_places
from selector.files.tables import cells, column, plain_rows, reader
from selector.files.tables.headers import Heading

HEADINGS = [Heading("case"), Heading("mass", ("mass",)), Heading("stroke", ("length",))]
ODD_CELLS = (
    *("", " ", "-", "–", " 7", "7 ", "\t7", "7\xa0", "+7", "-0", ".5", "5.", "1e3", "1e999", "1_0"),
    *(
        "nan",
        "inf",
        "0x10",
        "1.250",
        "1,250",
        "2,5",
        "5 kg",
        "3 in",
        "７",
        "Ø",
        '"7"',
        "a;b",
        "\ufeff1",
    ),
)
ODD_ROWS = ("", "# a remark", "#", "```", "HEADER", "a", "total", "BLANKS", "EOF", "\r")


def random_table(seed):
    pick = random.Random(seed)
    mark = pick.choice(",;\t|")
    header = mark.join(["case", "remark", "mass", "stroke"])
    rows = [
        [f"axis {n}", "x", f"{pick.uniform(1, 99):.{seed % 4}f}", str(pick.randrange(2000))]
        for n in range(60)
    ]
    for _ in range(pick.randrange(3)):
        pick.choice(rows)[pick.randrange(4)] = pick.choice(ODD_CELLS)
    if pick.random() < 0.2:
        rows.append(["sum", "", "", str(sum(int(r[3]) for r in rows if r[3].isdecimal()))])
    lines = [mark.join(row) for row in rows]
    if pick.random() < 0.3:
        odd = pick.choice(ODD_ROWS).replace("HEADER", header).replace("BLANKS", mark * 3)
        lines.insert(pick.choice([0, 30, len(lines)]), odd)
    ending = pick.choice(["\n", "\r\n"])
    return ending.join([header, *lines]) + pick.choice(["", ending, ending * 2])


def outcome(path):
    try:
        table = reader.read_table(path, HEADINGS, keep_broken=True)
    except InputError as error:
        return str(error)
    found = [table.rows.tolist(), {row: str(error) for row, error in table.broken.items()}]
    for each in table.columns.values():
        found.append(each.texts())
        if each.heading.dimensions:
            values, kinds, problems = each.quantities()
            found += [repr(values.tolist()), kinds.tolist(), list(map(str, problems.values()))]
    return [*found, table.notes]


def test_the_quick_way_reads_the_same(tmp_path, monkeypatch):
    paths = [tmp_path / f"{seed}.csv" for seed in range(400)]
    for seed, path in enumerate(paths):
        path.write_bytes(random_table(seed).encode())
    slow = list(map(outcome, paths))
    gave_up, gather_rows = [], reader.gather_rows
    monkeypatch.setattr(reader, "gather_rows", lambda *a: gave_up.append(1) or gather_rows(*a))
    monkeypatch.setattr(reader, "LONG_TEXT", 0)
    monkeypatch.setattr(plain_rows, "_SAMPLE", 200)
    monkeypatch.setattr(plain_rows, "_BLOCK_CHARACTERS", 500)
    for module in (cells, column):
        monkeypatch.setattr(module, "SMALL_BLOCK", 4)
    for path, expected in zip(paths, slow, strict=True):
        assert outcome(path) == expected, path.read_text()
    assert 40 < len(gave_up) < 200


@pytest.mark.parametrize("seed", range(20))
def test_three_places_are_found_in_a_long_text_as_a_pattern_finds_them(seed):
    marks = np.random.default_rng(seed).choice(list("09.,/:\0"), 3000, p=[0.04] * 2 + [0.184] * 5)
    text = "".join(marks)
    for mark in ".,":
        assert has_three_places(text, mark) == bool(re.search(rf"[{mark}][0-9]{{3}}", text))
        assert has_three_places(f"{text}{mark}123", mark)
