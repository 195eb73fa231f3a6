"""The page and its reports speak of fields, and leave the user's own text as it is."""

import ast
import html
import re

import pytest
from support import EXAMPLES, ROOT
from web.serving import AXIS, do, work_of
from web.test_remedies import CASES, HG

from selector.files import schema
from selector.web import form
from selector.web.draft import Draft, name_of
from selector.web.field_words import linked, sparing, unlinked

SECTIONS = "|".join(schema.SECTIONS)
KEYS = "|".join(k for keys in (schema.TOP, *schema.SECTIONS.values()) for k in keys if "_" in k)
JARGON = re.compile(
    rf"--[a-z][\w-]*|\b(?:{SECTIONS})\.[a-z_0-9]+|\b(?:{KEYS})\b|\[(?:{SECTIONS})\]|\{{ ?\w+ =|= \["
)
# What the page never shows: the other commands, a retrofit, and writing an axis file.
ELSEWHERE = re.compile(
    r"cli/|batch/|machine|study|retrofit|diff_|axis_toml|axis_file/settings|writing"
)
EVERY_LIST = """
[[force]]
force = [0, 0, -100]
at = [0, 0, 50]
[[peak]]
accel = 20
"""


def text_of(page):
    """What is read, less the command that gives the same answer."""
    page = re.sub(r"(?s)<(style|code)>.*?</\1>", "", page)
    return html.unescape(re.sub(r"<[^>]*>", "", page))


def everything_shown(work, files=()):
    """The answer, the first worksheet and its chart; or else the mistakes."""
    reply = do("answer", work, files)
    if "mistake" in reply:
        return text_of(str(reply["mistake"]["html"]))
    pages = list(reply["parts"].values())
    if row := re.search(r'"row": (\d+)', reply["parts"]["verdict"]):
        pages.append(do("worksheet", work, files, row=int(row[1]))["html"])
    return text_of("\n".join(pages))


def sentences_in(path):
    """Its texts of several words, without docstrings. A value stands in each gap."""
    tree = ast.parse(path.read_text("utf-8"))
    nodes = list(ast.walk(tree))
    skipped = {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
    skipped |= {id(v) for node in nodes if isinstance(node, ast.JoinedStr) for v in node.values}
    for node in nodes:
        if id(node) not in skipped and isinstance(node, ast.Constant | ast.JoinedStr):
            pieces = node.values if isinstance(node, ast.JoinedStr) else [node]
            text = "".join(str(p.value) if isinstance(p, ast.Constant) else "Z" for p in pieces)
            if text.count(" ") >= 2:
                yield text.replace("columns.Z", "columns.time")


def test_every_sentence_in_the_source_can_be_put_in_the_pages_terms():
    paths = [
        path
        for path in (ROOT / "selector").rglob("*.py")
        if not ELSEWHERE.search(path.relative_to(ROOT).as_posix()) and path.parent.name != "web"
    ]
    said = [text for path in paths for text in sentences_in(path) if JARGON.search(text)]
    assert len(said) > 50
    assert [text for text in map(unlinked, said) if JARGON.search(text)] == []


@pytest.mark.parametrize("typed", ["", "-1e15", "what?"])
def test_no_mistake_in_any_field_speaks_of_a_key(typed):
    text, found = AXIS + EVERY_LIST + '[guide]\nparts = "HGH20CA"', []
    for field, place in form.places(Draft(text)):
        if typed or Draft(text).value(place) is not None:
            value = {"vector": [typed] * 3, "several": [typed]}.get(field.kind, typed)
            reply = do("answer", work_of(text, {name_of(place): value}))
            found += [text_of(reply["mistake"]["html"])] if "mistake" in reply else []
    assert len(found) > (60 if typed else 4)
    assert [said for said in found if JARGON.search(said)] == []


@pytest.mark.parametrize(
    "edits",
    [
        *CASES.values(),
        HG | {"conditions.hours_per_day": "8", "shaft.length": "900", "motion.stroke": "1.2"},
        HG | {"mass.0.at": ["1 in", "2", "3"], "require.life": "none"},
        HG | {"mounting": "", "travel": "+x", "normal": "+z", "origin": ["0", "0", "0"]},
        {"guide.kinds": ["bushing"], "mass.0.mass": "2", "conditions.mean_load_fraction": "10 %"},
        {"application": "", "mass.0.mass": "300", "guide.series": "HG"},
    ],
)
def test_no_answer_or_worksheet_speaks_of_a_key(edits):
    shown = everything_shown(work_of(edits=edits))
    assert "Assumptions" in shown and JARGON.findall(shown) == []


@pytest.mark.parametrize(
    ("edits", "asked"),
    [({"guide.series": "MGN", "guide.min_size": "20"}, {}), (HG, {}), (HG, {"part": "SM12"})],
)
def test_no_report_speaks_of_a_key(edits, asked):
    files = {"p.csv": EXAMPLES / "prices.csv"}
    report = text_of(do("report", work_of(edits=edits, prices="p.csv"), files, **asked)["content"])
    assert "“Makers' formulas only”" in report and JARGON.findall(report) == []


def test_the_users_own_text_is_not_reworded(tmp_path):
    mass, axis, note = "it's --speed' or rail_span", "guide.min_size [[mass]]", "see the key --life"
    catalog = tmp_path / "upload"
    catalog.write_text(
        "part,kind,C_N,C0_N,rating_km,height_mm,width_mm,length_mm,caveat\n"
        f"max_height,profile_rail,90000,90000,50,30,40,70,{note}\n"
    )
    files = {"block_span": catalog}
    edits = {"name": axis, "mass.0.name": mass, "mass.0.at": ["", "", ""], "application": ""}
    edits |= {"layout.rails": ["2"], "layout.blocks_per_rail": ["2"]}
    work = work_of(edits=edits, catalogs=list(files), with_builtin=False)
    report = text_of(do("report", work, files)["content"])
    for shown in (everything_shown(work, files), report):
        assert f"'{mass}' has no place given" in shown and note in shown
        assert not re.search("Max. height|Block span|Rail span|Least size", shown)
        assert "--formulas-only" not in shown
    assert axis in report


@pytest.mark.parametrize(
    ("said", "meant"),
    [
        ("Give --accel (in a file, accel or accel_time).", "Give “Acceleration”."),
        ("Give it with --force-at X,Y,Z, or at = [x, y, z].", "Give it with “Acts at”."),
        ("Give it with --set peak.at=X,Y,Z, or at = [x, y, z].", "Give it with “Acts at”."),
        ("with --set shaft.bending_alone=true.", "with “Count bending alone” set to yes."),
        (
            "give --set motion.columns.acceleration=none.",
            'set “Columns of the log” to acceleration = "none".',
        ),
        ("Write it like { min = 80, max = 300 }.", "Write it like 80:300."),
        ("mass.2.at: it is far.", "“Centre of mass” of mass 2: it is far."),
        ("force.a.b.moment: it is odd.", "“Moment” of 'a.b': it is odd."),
        ("'--life' in logs/rail_span.csv", "'--life' in logs/rail_span.csv"),
    ],
)
def test_wording(said, meant):
    assert unlinked(said) == meant


def test_a_link_goes_to_the_entry_at_fault_and_all_else_is_escaped():
    with sparing(lambda: ["<b>rail_span"]):
        said = linked("<b>rail_span needs accel_time.", beside="move.1.speed")
    link = '<a href="#form" data-goto="move.1.accel_time">Time to reach speed</a>'
    assert said == f"&lt;b&gt;rail_span needs {link}."
