"""Units and names wherever a spreadsheet puts them. Expected values are typed into each sample,
and converted by the definitions 1 in = 25.4 mm and 1 lb = 0.45359237 kg."""

import random

import pytest

from selector.errors import InputError
from selector.files.tables.headers import Heading
from selector.files.tables.reader import read_table
from selector.model.alerts import alerts_of

HEADINGS = [
    Heading("part"),
    *(Heading(name, ("force",)) for name in ("Fx", "Fy")),
    Heading("mass", ("mass", "force")),
    Heading("accel", ("accel",)),
    *(Heading(name, ("length",)) for name in ("width", "rail_width", "stroke")),
    Heading("life", ("hours", "distance", "cycles", "years")),
    Heading("rating_km", ("distance",)),
]


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, encoding="utf-8"):
        (tmp_path / "t.csv").write_text(content, encoding)
        return read_table(tmp_path / "t.csv", HEADINGS)

    return write_and_read


def first_row(table):
    found = {n: c.quantities() for n, c in table.columns.items() if c.heading.dimensions}
    assert not any(problems for _, _, problems in found.values())
    return {name: values[0] for name, (values, _, _) in found.items()}


NAMES, ROW = "part,Fx,Fy,stroke\n", "A,2,3,4\n"
SAME_TABLE = {
    "above": ",kN,kN,in\n" + NAMES + ROW,
    "above, labelled and apart": "Rig 2\nUnit,[kN],[kN],[in]\n\n" + NAMES + ROW,
    "a merged unit, saved as CSV": NAMES + ",kN,,in\n" + ROW,
    "the same, above": ",kN,,in\n" + NAMES + ROW,
    "beneath a row of descriptions": NAMES + "name,along,across,travel\n,kN,kN,in\n" + ROW,
    "groups": ",Loads (kN),,Travel [in]\n" + NAMES + ROW,
    "groups in words": ",Loads in kN,,in\n" + NAMES + ROW,
    "groups beside names": "part,Loads (kN),,stroke\n,Fx,Fy,in\n" + ROW,
    "three rows": "part,Loads,,stroke\n,Fx,Fy,\n,kN,kN,in\n" + ROW,
    "a title": '"All forces in kN, lengths in inches."\n\n' + NAMES + ROW,
    "a list in a title": "Units: kN; in\n" + NAMES + ROW,
    "columns of units": "part,Fx,unit,Fy,,stroke,stroke unit\nA,2,kN,3,kN,4,in\n",
}


@pytest.mark.parametrize("form", SAME_TABLE)
def test_a_unit_counts_wherever_it_stands(read, form):
    table = read(SAME_TABLE[form])
    assert first_row(table) == pytest.approx({"Fx": 2000, "Fy": 3000, "stroke": 101.6})
    assert (len(table), table.unknown, alerts_of(table)) == (1, [], ())


def test_a_group_serves_only_columns_of_its_kind_that_have_no_unit(read):
    table = read(",Sizes (in),,,\npart,width,rating_km,stroke (m),mass\nA,1,50,2,3\n")
    assert first_row(table) == {"width": 25.4, "rating_km": 50, "stroke": 2000, "mass": 3}


@pytest.mark.parametrize(
    "content",
    [",Block,Rail\npart,width,width\nA,44,20\n", "part,Block,Rail\n,width,width\nA,44,20\n"],
)
def test_a_name_may_take_two_rows(read, content):
    assert first_row(read(content)) == {"width": 44, "rail_width": 20}


@pytest.mark.parametrize(
    "title", ["Rail", "Run at 20 kN", "Axis,Y", "Full scale (kN),5", "Lengths in mm", "# a note"]
)
def test_an_ordinary_title_changes_nothing(read, title):
    table = read(f"{title}\npart,life,width,Fx\nA,1,2,3\n")
    assert first_row(table) == {"life": 1, "width": 2, "Fx": 3}
    assert table.notes == []


@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("Converted from kgf\npart,Fx\nA,2\n", "Fx"),
        ("# forces in kN\npart,Fx\nA,2\n", "Fx"),
        ("Test rig (lbf)\npart,Fx\nA,2\n", "Fx"),
        (",Loads (kg)\npart,Fx\nA,2\n", "Fx"),
        ("Masses in tons\npart,mass\nA,2\n", "mass"),
        ("Units: g\npart,mass,accel\nA,2,2\n", "mass"),
        ("part,stroke,width\n,in,\nA,1,2\n", "width"),
        (",Loads (kN)\npart,Fx (N)\nA,2\n", "Fx"),
    ],
)
def test_a_unit_that_is_not_applied_is_never_skipped_in_silence(read, content, column):
    table = read(content)
    assert first_row(table)[column] == 2
    assert f"not applied to '{column}" in alerts_of(table)[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (",kN\npart,Fx (N)\nA,1\n", "contradicts"),
        (",kN,tons\npart,Fx,mass\nA,1,1\n", "unknown unit 'tons'"),
        ("part,mass,Loads\n,tons,Fx\nA,1,1\n", "unknown unit 'tons'"),
    ],
)
def test_a_wrong_unit_about_the_header_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_any_placing_of_any_units_gives_the_same_values(read):
    units = {
        "Fx": {"N": 1, "kN": 1000},
        "mass": {"kg": 1, "t": 1000, "lb": 0.45359237},
        "stroke": {"mm": 1, "m": 1000, "in": 25.4},
    }
    chance = random.Random(1)
    for _ in range(150):
        rows, expected = [[""], ["part"], [""], ["A"]], {}
        for name in chance.sample(list(units), 3):
            unit, place = chance.choice(list(units[name])), chance.randrange(5)
            rows[0].append({0: unit, 1: f"Measured ({unit})"}.get(place, ""))
            rows[1].append(f"{name} [{unit}]" if place == 2 else name)
            rows[2].append(unit if place == 3 else "")
            rows[3].append(f"7 {unit}" if place == 4 else "7")
            expected[name] = 7 * units[name][unit]
        content = "".join(",".join(row) + "\n" for row in rows)
        assert first_row(read(content)) == pytest.approx(expected), content


@pytest.mark.parametrize(
    ("rows", "kept"),
    [
        ("a,10\nb,20\nTotal,30\nAverage,15\nMax,20\n", "a b"),
        ("a,10\nb,20\nc,20\nMean:,16.7\n", "a b c"),
        ("a,1\nb,2\nX Total,3\nc,4\nd,5\nY Total,9\nGrand Total,12\n", "a b c d"),
        ("light,10\nheavy,40\naverage,20\n", "light heavy average"),
        ("a,10\nb,20\nmax,20\n", "a b max"),
        ("a,10\nb,20\ntotal,35\n", "a b total"),
    ],
)
def test_a_row_is_a_summary_only_if_its_label_and_its_numbers_say_so(read, rows, kept):
    table = read("part,mass\n" + rows)
    assert table.columns["part"].texts() == kept.split()
    assert len(table.notes) == (len(table) < rows.count("\n"))


def test_a_total_may_be_labelled_in_a_column_that_is_not_read(read):
    table = read("what,mass,stroke\na,1,5\nb,2,5\nTotal,3,\n")
    assert table.columns["mass"].texts() == ["1", "2"]
    assert "row 4 sums up the others" in table.notes[0]


@pytest.mark.parametrize("cell", ["20.000 h", "20.000", "5.000 km"])
def test_a_life_with_a_point_is_refused_whatever_the_other_columns_show(read, cell):
    problems = read(f"life,mass\n{cell},0.5\n").columns["life"].quantities()[2]
    assert "could mean" in str(problems[0])


def test_three_decimals_throughout_are_decimals(read):
    assert first_row(read("life,mass\n500.000,2.500\n20000.000,1.000\n")) == {
        "life": 500,
        "mass": 2.5,
    }


def test_a_typed_point_with_nothing_else_to_go_by_is_warned_of(read):
    table = read("part,stroke\nA,1.200 mm\n")
    assert first_row(table) == {"stroke": 1.2}
    assert "If you mean 1200 mm" in alerts_of(table)[0]


@pytest.mark.parametrize("name", ["Направляющая", "Ось подачи", "портал X"])
def test_cyrillic_text_is_told(read, name):
    table = read(f"part,mass\n{name},1\n", "cp1251")
    assert table.columns["part"].texts() == [name]
    assert "Windows-1251" in table.notes[0]


@pytest.mark.parametrize(
    ("name", "encoding", "offer"),
    [("Οδηγός", "cp1253", "cp1253"), ("ось", "cp1251", "windows-1251")],
)
def test_an_encoding_that_cannot_be_told_is_among_those_offered(read, name, encoding, offer):
    with pytest.raises(InputError, match=rf"{offer} \('{name}'\)"):
        read(f"part,mass\n{name},1\n", encoding)


def test_numbers_under_no_header_are_noted(read):
    assert "column 3 has numbers but no header" in read("part,mass,,stroke\nA,1,2,3\n").notes[0]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("mass,stroke,mass unit\n1.2,3,t\n", {"mass": 1200, "stroke": 3}),
        ("Unit of mass,stroke,mass\nt,3,1.2\n", {"mass": 1200, "stroke": 3}),
        ("stroke,mass,stroke_unit,mass_unit\n3,1.2,m,t\n", {"mass": 1200, "stroke": 3000}),
        ("Fx,Fy,unit\n2,3,kN\n", {"Fx": 2000, "Fy": 3000}),
        ("Fx,Fy,Fy unit\n2,3,kN\n", {"Fx": 2, "Fy": 3000}),
    ],
)
def test_a_column_of_units_serves_what_it_names(read, content, expected):
    assert first_row(read(content)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("Fx (kN),Fy\n2,3\n", "'Fy'"),
        ("Imperial units\nmass,part\n100,a\n", "'mass'"),
        ('mass,part,Units\n100,a,"lb, in"\n', "'mass'"),
        ("Unit,mass,part\nt,1.2,a\n", "'mass'"),
    ],
)
def test_a_unit_that_may_be_meant_for_a_bare_column_is_warned_of(read, content, column):
    (alert,) = alerts_of(read(content))
    assert f"not applied to {column}" in alert


@pytest.mark.parametrize(
    "content", ["Fx (N),Fy\n2,3\n", "Fx (kN),mass\n2,3\n", "Unit,mass,part\nPress 2,1.2,a\n"]
)
def test_a_unit_that_leaves_no_doubt_is_not_warned_of(read, content):
    assert not alerts_of(read(content))
