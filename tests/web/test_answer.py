"""What the page says of an axis, against the public calls."""

import html
import json
import re
import subprocess
import sys
import tomllib

import numpy as np
import pytest
from support import EXAMPLES, ROOT
from web.serving import do, saved_bytes, work_of

import selector
from selector.output import phrases
from selector.search.ranking import ORDERS

MGN = {"guide.series": "MGN", "application": ""}
TWO_MOVES = """
[[mass]]
weight = "150 N"
at = [0, 200, 0]
[[move]]
distance = 500
speed = 1
accel_time = 0.02
[[move]]
distance = -500
speed = 1
accel = 50
decel = 50
[layout]
rail_span = "2:3 in"
block_span = { min = 60, max = 110 }
"""


def asked_by(pattern, page):
    return [json.loads(found) for found in re.findall(rf"{pattern} data-asked='([^']*)'", page)]


def axis_of(work):
    return tomllib.loads(saved_bytes(work).decode())


@pytest.mark.parametrize("by", ORDERS)
def test_each_alternative_opens_its_own_worksheet(by):
    work = work_of(edits={"guide.series": "HG", "layout.block_span": "100:400"}, by=by)
    designs = selector.select(axis_of(work), by=by).designs
    reply = do("answer", work)
    rows = asked_by('data-sheet="worksheet"', reply["parts"]["alternatives"])
    assert reply["headline"] == phrases.headline(designs[0]) and len(rows) == len(designs)
    for asked, design in list(zip(rows, designs, strict=True))[::4]:
        sheet = html.unescape(do("worksheet", work, **asked)["html"])
        assert f"PASS</b> {phrases.headline(design)}<" in sheet and "Installation" in sheet
        assert f"{design.block_span_mm:g} mm" in sheet


def test_a_point_of_the_chart_passes_or_fails_as_it_is_drawn():
    work = work_of(edits=MGN)
    chart = do("chart", work)["html"]
    for group, stamp in (("fails", "FAIL"), ("passes", "PASS"), ("subject", "PASS")):
        dots = re.search(f'<g class="{group}">(.*?)</g>', chart)[1]
        for row, part in re.findall(r'data-row="(\d+)"><title>([^,]*)', dots)[:3] or [None]:
            assert f"{stamp}</b> {part}" in do("worksheet", work, row=int(row))["html"]


def test_the_bare_minimum_and_its_objection_are_in_sight():
    work = work_of(edits={"application": "", "mass.0.mass": "300", "guide.series": "HG"}, by="cost")
    bare = selector.select(axis_of(work), by="cost").bare_minimum
    verdict = html.unescape(do("answer", work)["parts"]["verdict"])
    assert "bare minimum" in verdict.lower() and phrases.part_name(bare) in verdict
    assert "objection" in verdict.lower()


@pytest.mark.parametrize(
    ("text", "edits", "keys"),
    [
        (None, {"guide.max_height": "9", "require.life": "3 years"}, {"guide.max_height"}),
        (TWO_MOVES, {}, {"mass.mass", "motion.accel", "layout.rail_span.max", "guide.series"}),
    ],
    ids=["envelope", "weight, ramps and ranges"],
)
def test_each_remedy_gives_the_part_that_it_promises(text, edits, keys):
    work = work_of(text, MGN | edits)
    remedies = selector.select(axis_of(work)).remedies
    buttons = asked_by('data-change="remedy"', do("answer", work)["parts"]["verdict"])
    assert keys <= {button["key"] for button in buttons}
    for button, remedy in zip(buttons, remedies, strict=True):
        mended = do("remedy", work, **button)["work"]
        assert selector.select(axis_of(mended)).best.unique_name == remedy.part


def test_a_drag_is_turned_into_cad_coordinates_and_keeps_its_units():
    frame = {"mounting": "", "travel": "+y", "normal": "-x", "origin": ["100", "0", "0"]}
    edits = MGN | frame | {"mass.0.at": ["2 in", "1 cm", "5"]}
    (grip,) = do("answer", work_of(edits=edits))["grips"]
    coordinates = grip["coordinates"]
    assert [each["unit"] for each in coordinates] == ["in", "cm", ""]
    assert [each["value"] for each in coordinates] == pytest.approx([2, 1, 5])
    # The axis's x is the assembly's +y, its z is -x, and so its y is z × x = -z.
    expected = [[0, 0, -1 / 25.4], [0.1, 0, 0], [0, -1, 0]]
    assert np.allclose([each["per_mm"] for each in coordinates], expected)


def test_the_command_shown_names_what_the_file_cannot_hold():
    files = {"my parts.csv": EXAMPLES / "my-catalog.csv", "p.csv": EXAMPLES / "prices.csv"}
    work = work_of(edits=MGN, by="cost", catalogs=["my parts.csv"], prices="p.csv")
    command = 'axis.toml --by cost --catalog builtin --catalog "my parts.csv" --prices p.csv'
    assert command in html.unescape(do("answer", work, files)["parts"]["details"])


def test_a_catalog_is_read_under_its_own_headers(tmp_path):
    (path := tmp_path / "own.csv").write_text("Artikel,dyn,C0\nAB20,20,30000\n")
    work, files = work_of(catalogs=["own.csv"], with_builtin=False), {"own.csv": path}
    mistake = do("answer", work, files)["mistake"]["html"]
    assert "Catalog columns" in mistake and "--catalog" not in mistake
    columns = "part=Artikel; C=dyn (kN); rating_km=50 km"
    reply = do("answer", work_of(catalogs=["own.csv"], catalog_column=columns), files)
    assert '--catalog-column "C=dyn (kN)"' in html.unescape(reply["parts"]["details"])


def test_an_answer_its_chart_and_a_worksheet_load_no_heavy_library():
    code = (
        "import sys; from selector.web import jobs\n"
        "asked = {'work': jobs.example().to_dict(), 'part': 'HGH20CA'}\n"
        "for job in ('answer', 'chart', 'worksheet'): jobs.run(job, asked, {})\n"
        "print({'matplotlib', 'scipy', 'pandas', 'selector.web.chart'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT)
    assert done.stdout == "{'selector.web.chart'}\n", done.stderr


def test_the_plain_query_loads_none_of_the_page():
    query = "select --mass 4 --stroke 70 --speed 0.1 --series MGN"
    command = [sys.executable, "-X", "importtime", "-m", "selector", *query.split()]
    loaded = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, check=True).stderr
    assert "selector.api" in loaded
    assert not re.findall(r"selector\.web|starlette|uvicorn|tomlkit|jinja2", loaded)
