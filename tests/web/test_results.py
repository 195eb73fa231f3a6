"""The chart, the table of alternatives, the reports' names and the catalog's filters."""

import html
import re
import tomllib

import numpy as np
import pytest
from support import EXAMPLES, run_json
from web.serving import do, saved_bytes, work_of

import selector
from selector.explain.worksheets import worksheet_at

FREE_SPANS = {"layout.block_span": "60:300", "layout.rail_span": "40:200", "application": ""}
HG = {"guide.series": "HG", "application": ""}


def selection_of(work, **options):
    return selector.select(tomllib.loads(saved_bytes(work).decode()), **options)


def alternatives(work, files=()):
    return html.unescape(do("answer", work, files)["parts"]["alternatives"])


@pytest.mark.parametrize(
    "edits",
    [
        {"guide.series": "MGN, HG", "mass.0.mass": "300"},
        {"guide.series": "SM", "mass.0.mass": "10"},
        {"guide.series": "MGN", "mass.0.mass": "4000"},
    ],
    ids=["rails", "bushings", "nothing passes"],
)
def test_a_point_of_the_chart_has_the_life_and_the_verdict_of_its_worksheet(edits):
    selection = selection_of(work_of(edits=FREE_SPANS | edits))
    points, random = selection.internal.trade_offs(), np.random.default_rng(23)
    known = ~np.isnan(points.life_km)
    assert (known & ~points.passes).sum() > 5
    for among in (~points.passes, points.objected, points.passes & ~points.objected):
        for row in random.permutation(np.flatnonzero(among & known))[:6].tolist():
            design = worksheet_at(selection, row).design
            assert design.life_km == pytest.approx(points.life_km[row], rel=1e-6)
            assert design.passes == points.passes[row]
            assert not design.passes or bool(design.objections) == points.objected[row]


def test_the_table_shows_a_deflection_that_is_limited():
    assert "Defl." not in alternatives(work_of(edits=HG))
    work = work_of(edits=HG | {"require.deflection": "20"})
    table = alternatives(work)
    column = re.findall(r"<th .*?>(.*?)</th>", table).index("Defl., µm")
    rows = re.findall(r"<tr.*?>(<td.*?)</tr>", table)
    shown = [float(re.findall(r"<td.*?>(.*?)</td>", row)[column].lstrip("~")) for row in rows]
    expected = [np.linalg.norm(design.deflection_um) for design in selection_of(work).designs]
    assert shown and shown == pytest.approx(expected, rel=0.02)
    assert "Defl., µm" in do("report", work)["content"]


def test_a_list_says_why_it_is_short_or_out_of_order():
    files = {"p.csv": EXAMPLES / "prices.csv"}
    assert "not in stock" not in alternatives(work_of(edits=HG, prices="p.csv"), files)
    table = alternatives(work_of(edits=HG, prices="p.csv", by="cost"), files)
    supplied, passing = re.search(r"can supply (\d+) of the ([\d,]+) designs", table).groups()
    assert int(supplied) < int(passing) == selection_of(work_of(edits=HG)).feasible

    table = alternatives(work_of(edits=HG | {"mass.0.mass": "300"}, by="cost"))
    assert "objection come last, even if they are cheaper" in table
    table = alternatives(work_of(edits={"guide.parts": "HGH20CA"}))
    assert table.count("data-sheet") == 1 and "Each part is listed once" in table
    assert "order-note" not in alternatives(
        work_of(edits=HG | {"conditions.formulas_only": "true"})
    )


@pytest.mark.parametrize(
    ("name", "asked", "file"),
    [
        ("Feeder X/2: Träger", {}, "Feeder-X-2-Träger-HGH20CA-report.html"),
        ("", {"part": "HGW25CC"}, "lift-HGW25CC-report.html"),
    ],
)
def test_a_report_is_named_after_the_axis_and_the_part(name, asked, file):
    work = work_of(edits={"guide.parts": "HGH20CA", "name": name}, name="lift.toml")
    assert do("report", work, **asked)["name"] == file


@pytest.mark.parametrize(
    ("asked", "flags"),
    [
        ({"series": "HG, EG", "height": "24"}, "--series HG,EG --max-height 24"),
        ({"maker": "hiwin, thk", "height": "9"}, "--maker hiwin,thk --max-height 9"),
        ({"pattern": "hiwin hgh20"}, "HGH20 --maker hiwin"),
        ({"kind": "ball spline", "height": "12"}, "--kind spline --max-height 12"),
    ],
)
def test_the_catalog_tab_takes_what_the_command_line_takes(asked, flags):
    shown = re.findall(r"data-sheet=\"part\".*?>(.*?)<", do("parts", work_of(), **asked)["html"])
    listed = run_json("catalog", "list", *flags.split())["parts"]
    assert shown and [name.rstrip(" *") for name in shown] == [part["part"] for part in listed]
