"""The mounting drawing has the figures to drill by, as in the makers' dimension tables."""

import pytest
from report.reports import Report, labels

LOAD = ("--mass", 1, "--at", "0,0,20", "--speed", 0.2)


def drawn(folder, part, stroke, *more):
    return Report(folder / "report.html", "check", part, *LOAD, "--stroke", stroke, *more)


def holes(svg):
    circles = (shape for shape in svg.iter("circle") if shape.get("class") == "hole")
    return [complex(float(hole.get("cx")), float(hole.get("cy"))) for hole in circles]


def test_rails_blocks_and_tolerances_are_dimensioned(tmp_path):
    report = drawn(tmp_path, "HGW25CC", 600, "--rail-span", 300, "--block-span", 200)
    (base,), (table,), (block,) = map(
        report.pictures,
        ("The rails from above", "The blocks under the table", "One block from above"),
    )
    assert {"940", "300", "20", "15 × 60 = 900 (16 holes for M6)"} <= set(labels(base))
    assert "Rails 1 and 2: parallel within 30 µm, level within 78 µm" in labels(base)
    assert {"300", "200"} <= set(labels(table)) and {"45", "57", "Holes: M8"} <= set(labels(block))
    assert (len(holes(base)), len(holes(table))) == (32, 16)
    rail = next(shape for shape in base.iter("rect") if shape.get("class") == "rail")
    left, scale = float(rail.get("x")), float(rail.get("width")) / 940
    places = [(hole.real - left) / scale for hole in holes(base)[:16]]
    assert places == pytest.approx(range(20, 921, 60), abs=0.3)
    diagonal = holes(block)[-1] - holes(block)[0]
    assert diagonal.real / diagonal.imag == pytest.approx(45 / 57, rel=0.01)


def test_the_pieces_of_a_jointed_rail_add_up(tmp_path):
    report = drawn(tmp_path, "HGH25CA", 6000, "--rails", 1)
    (base,), length = (
        report.pictures("The rail from above"),
        report.json["design"]["rail_length_mm"],
    )
    ((joint,),) = report.json["installation"]["joints_mm"]
    assert {f"{joint:,g}", f"{length - joint:,g}", f"{length:,g}"} <= set(labels(base))
    assert not any("parallel" in text for text in labels(base))


def test_a_flange_is_seen_from_its_face(tmp_path):
    report = drawn(tmp_path, "LMF20", 200)
    assert "Holes: Ø5.5 on a circle of Ø43" in labels(
        report.pictures("The flange of one bushing")[0]
    )
    assert report.pictures("The shafts from above, Ø20")


def test_nothing_is_drawn_that_the_catalog_lacks(tmp_path):
    report = drawn(tmp_path, "FKS30", 600, "--rail-span", 300, "--block-span", 200)
    assert not holes(report.pictures("The rails from above")[0])
    assert not report.pictures("One block from above")
    assert "The catalog has no bolt pattern for this block." in report.text
