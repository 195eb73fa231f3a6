"""Text tables and frames. Expected values are those typed into each sample."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from selector.errors import InputError
from selector.files.quantities.units import read_quantity
from selector.files.tables.headers import Heading
from selector.files.tables.reader import read_table, table_from_frame
from selector.model.alerts import alerts_of

HEADINGS = [
    Heading("part", aliases=("Model",)),
    Heading("C_N", ("force",), ("C", "Dynamic load rating")),
    Heading("mass", ("mass", "force")),
    Heading("stroke", ("length",)),
    Heading("rails", ("number",)),
    Heading("max_speed_m_s", ("speed",)),
    Heading("stiffness_N_per_um", ("stiffness",)),
    Heading("rail_kg_per_m", ("linear_density",)),
    Heading("price", ("money",)),
]
CLEAN = "part,C_N,mass\n007,14700,0.18\nB 2,27100,1.125\n"


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, **options):
        path = tmp_path / "t.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, HEADINGS, **options)

    return write_and_read


def values(table, name):
    numbers, _, problems = table.columns[name].quantities()
    assert not problems
    return numbers.tolist()


VARIANTS = {
    "clean": CLEAN,
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "utf-16 big-endian": CLEAN.encode("utf-16-be"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Guides, rev. 2\nPart,all\n\n" + CLEAN,
    "comments": '# say, "60 in\n' + CLEAN + '# more, "x" y\n',
    "empty rows and columns": ",,,,\n,part,,C_N,mass\n,007,,14700,0.18\n,,,,\n,B 2,,27100,1.125,\n",
    "padding": ' part , C_N , mass\n "007" , 14700 ,0.18\nB\xa02\xa0, 27100,\t1.125\n',
    "names": CLEAN.replace("part,C_N,mass", "MODEL,dynamic  load-rating (N),Mass [kg]"),
    "header units": "part,C_kN,mass (g)\n007,14.7,180\nB 2,27.1,1125\n",
    "units row": "part,C,mass\n-,[kN],g\n007,14.7,180\nB 2,27.1,1125\n",
    "cell units": "part,C,mass\n007,14.7 kN,180 g\nB 2,27100,1.125\n",
    "decimal commas": "part;C_N;mass\n007;14.700;0,18\nB 2;27.100;1,125\n",
    "marks by column": "part;C_kN;mass\n007;14,7;0.18\nB 2;27,100;1.125\n",
    "thousands": 'part,C_N,mass\n007,"14,700",0.18\nB 2,27 100,1.125\n',
    "header repeated": CLEAN.replace("B 2", "part,C_N,mass\nB 2"),
    "totals": CLEAN + "Total,41800,1.305\n",
    "markdown fence": f"```csv\n{CLEAN}```\n",
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_variants_read_as_the_clean_file(read, variant):
    table = read(VARIANTS[variant], required=["part", "C_N"])
    assert table.columns["part"].texts() == ["007", "B 2"]
    assert values(table, "C_N") == [14700, 27100]
    assert values(table, "mass") == [0.18, 1.125]


@pytest.mark.parametrize(
    ("header", "name", "value"),
    [
        ("stroke [in]", "stroke", 50.8),
        ("Stroke in m", "stroke", 2000),
        ("stroke/cm", "stroke", 20),
        ("max_speed_m_s", "max_speed_m_s", 2),
        ("max_speed_mm_s", "max_speed_m_s", 0.002),
        ("Max speed (m/min)", "max_speed_m_s", 2 / 60),
        ("stiffness_kN_per_mm", "stiffness_N_per_um", 2),
        ("rail_g_per_m", "rail_kg_per_m", 0.002),
        ("Price (€)", "price", 2),
    ],
)
def test_a_header_gives_the_unit(read, header, name, value):
    assert values(read(f"part,{header}\nA,2\n"), name) == [pytest.approx(value)]


def test_open_ended_and_unknown_headers(read):
    def match(name):
        return Heading(name, ("mass",)) if name == "mass.work.mass" else None

    table = read("part,mass.work.mass (g),C_note\nA,500,x\n", match=match)
    assert values(table, "mass.work.mass") == [0.5]
    assert table.unknown == ["C_note"]


@pytest.mark.parametrize(
    ("name", "encoding", "said"),
    [
        ("Führung Größe 15", "cp1252", "Windows-1252"),
        ("リニアガイド標準", "cp932", "Shift-JIS"),
        ("直线导轨", "gbk", "GBK"),
    ],
)
def test_a_code_page_is_told_and_named(read, name, encoding, said):
    table = read(f"part,C\n{name},1\n".encode(encoding))
    assert table.columns["part"].texts() == [name]
    assert said in table.notes[0]


def test_an_unclear_code_page_is_asked_for(read):
    content = "part,C\n米,1\n".encode("gbk")
    with pytest.raises(InputError, match=r"line 2.*--encoding"):
        read(content)
    assert read(content, encoding="GBK").columns["part"].texts() == ["米"]
    with pytest.raises(InputError, match="unknown encoding"):
        read(content, encoding="klingon")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("part,mass\nA,1\n", "no column 'C_N'"),
        ("part,C,C (kN)\nA,1,1\n", "both give C_N"),
        ("part,C (kNN)\nA,1\n", r"column C \(kNN\): unknown unit"),
        ("part,C_mm\nA,1\n", "unit of length"),
        ("part,C_N\n,kN\nA,1\n", "contradicts"),
        ("part,C\nA,1\n\nB,1,5\n", "row 4: the row has more cells"),
        ("part,C,\nB,1,5\n", "row 2: the row has more cells"),
        ('part,C\n"A,1\nB,2\n', "quote"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a text file"),
        ("part,C\nGrößé,1\n".encode() + b"\xe9,2\n", "line 3.*stray byte"),
    ],
)
def test_refusals_name_the_place_and_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content, required=["C_N"])


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_table(tmp_path / "absent.csv", HEADINGS)
    with pytest.raises(InputError, match="folder"):
        read_table(tmp_path, HEADINGS)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("part;mass\nA;1.125\n", "mass"),
        ("part;C\nA;14,700\n", "C_N"),
        ("part\tC\nA\t14.700\n", "C_N"),
        ("part;mass\nA;1.125\nB;0,5\nC;0.5\n", "mass"),
        ("C;mass;stroke\n1.500;0,5;0.5\n", "C_N"),
    ],
)
def test_an_unclear_decimal_mark_is_a_problem(read, content, name):
    column = read(content).columns[name]
    assert list(column.quantities()[2]) == [0]
    assert "could mean" in str(column.quantities()[2][0])
    with pytest.raises(InputError):
        read_quantity(column.normalised(0), column.heading.dimensions, "")


def test_blanks_problems_and_dimensions(read):
    table = read("part,mass\nA,\nB,–\nC,nan\nD,inf\nE,1_5\nF,1e999\nG,2\nH,3 N\n")
    numbers, dimensions, problems = table.columns["mass"].quantities()
    np.testing.assert_array_equal(numbers, [math.nan] * 6 + [2, 3])
    assert dimensions.tolist() == [-1] * 6 + [0, 1]
    assert list(problems) == [2, 3, 4, 5]
    assert problems[2].where.endswith("t.csv row 4, column mass")


def test_normalised_cells_need_no_table(read):
    table = read("stroke [in];rails;C\n1,5;2,3;1.200\ntouching;2;2 kN\n3:10;;\n1,125;;\n")
    strokes = [table.columns["stroke"].normalised(index) for index in range(4)]
    assert strokes == ["1.5 in", "touching", "3 in:10 in", "1.1250 in"]
    assert table.columns["rails"].normalised(0) == "2,3"
    assert table.columns["C_N"].normalised(0) == "1200"


def test_a_slice_keeps_the_decimal_mark_the_rows_and_the_broken_ones(read):
    rows = "".join(f"P{index};1,250\n" for index in range(9000))
    table = read(f"part;mass\nfirst;0,5\n{rows}bad;1;2\n", keep_broken=True)
    part = pickle.loads(pickle.dumps(table.slice(4000, 10_000)))
    assert values(part, "mass") == [1.25] * 5001 + [1]
    assert part.columns["part"].cells[0] == "P3999"
    assert part.place(0).endswith("row 4002")
    assert list(part.broken) == [5001]


def test_a_frame_keeps_its_floats_exactly():
    frame = pd.DataFrame(
        {
            "Model": [2020.0, math.nan],
            "stroke": [0.1 + 0.2, 1.125],
            "mass": [1.125, "500 g"],
            "C (kN)": pd.array([2, None], dtype="Int64"),
            7: [0, 0],
        }
    )
    table = table_from_frame(frame, HEADINGS)
    assert table.columns["part"].texts() == ["2020", ""]
    assert values(table, "stroke") == [0.1 + 0.2, 1.125]
    assert values(table, "mass") == [1.125, 0.5]
    np.testing.assert_array_equal(values(table, "C_N"), [2000, math.nan])
    assert table.unknown == ["7"]


PIECES = [*'0123456789.,;\n\r\t"- #e', "500", ".250", ",250", " kN", "part", "C", "mass", "é"]


@settings(derandomize=True, database=None, deadline=None, max_examples=400)
@given(
    st.sampled_from([b"", b"C,mass\n", b"C (kN);mass\n", b"C\tmass\n"]),
    st.binary() | st.lists(st.sampled_from(PIECES), max_size=30).map(lambda p: "".join(p).encode()),
)
def test_any_file_is_refused_or_its_columns_agree_with_its_cells(tmp_path_factory, header, body):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_bytes(header + body)
    try:
        table = read_table(path, HEADINGS, keep_broken=True)
    except InputError as error:
        assert "any.csv" in error.where
        return
    for column in table.columns.values():
        assert len(column.texts()) == len(table)
        if dimensions := column.heading.dimensions:
            numbers, _, problems = column.quantities()
            for index, text in enumerate(column.texts()):
                assert math.isnan(numbers[index]) == (index in problems or not text)
                if not math.isnan(numbers[index]):
                    alone = read_quantity(column.normalised(index), dimensions, "")
                    assert alone.value == numbers[index]


@pytest.mark.parametrize(
    ("text", "warnings"),
    [('part,C\nA,"10,20"\nB,7', 1), ('part,C\nA,"10,20"\nB,"7,3"', 0), ("part;C\nA;10,20", 0)],
)
def test_a_cell_that_may_be_a_list_is_warned_of(text, warnings, tmp_path):
    (tmp_path / "t.csv").write_text(text)
    table = read_table(tmp_path / "t.csv", [Heading("part"), Heading("C", ("force",))])
    assert sum("not as the list 10 and 20" in note for note in alerts_of(table)) == warnings


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1250"])
@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ('\n<html xmlns:x="urn:excel"><table><tr><td>část', "a web page"),
        ('<TABLE border="1"><tr><td>part</td>', "a web page"),
        ("<!-- export --><!DOCTYPE html>", "a web page"),
        ("MIME-Version: 1.0\nX-Document-Type: Workbook", "a web page"),
        ('<?xml version="1.0"?><Workbook><Worksheet><Table><Row>', "an XML file"),
    ],
)
def test_markup_saved_as_a_workbook_is_named(text, kind, encoding, tmp_path):
    (tmp_path / "t.xls").write_text(text, encoding)
    with pytest.raises(InputError, match=f"this is {kind}.* save it as .xlsx or CSV"):
        read_table(tmp_path / "t.xls", [Heading("part")])
