"""Programs written for a release still work, and the files stored with it still open, whole.

Every expected value is what a release wrote into the folder of its version. Results may be
corrected, so these tests compare names and the input as it was understood, but no life.
"""

import csv
import json
import urllib.request
from functools import partial

import pandas as pd
import pytest
from promises import surface
from support import ROOT
from web.serving import Server

import selector
from selector.catalog.names.lookup import find_part

READERS = {
    ".csv": pd.read_csv,
    ".parquet": pd.read_parquet,
    ".xlsx": partial(pd.read_excel, engine="openpyxl"),
}


def stored(release, name):
    return json.loads((release / f"{name}.json").read_text())


def for_answers(having):
    """Run a test for each stored answer that has this key."""
    answers = [
        pytest.param(release, name, id=f"{release.name}-{name}")
        for release in surface.RELEASES
        for name in surface.queries(release)
        if having in stored(release, name)
    ]
    return pytest.mark.parametrize(("release", "name"), answers)


for_releases = pytest.mark.parametrize("release", surface.RELEASES, ids=lambda path: path.name)


def leaves(value, path="", numbered=True):
    """Each value in some JSON, by its path."""
    if isinstance(value, dict | list) and value:
        items = value.items() if isinstance(value, dict) else enumerate(value)
        for key, item in items:
            step = key if numbered or isinstance(value, dict) else "*"
            yield from leaves(item, f"{path}/{step}", numbered)
    else:
        yield path, value


def keys(document):
    paths = (path.split("/") for path, _ in leaves(document, numbered=False))
    found = {"/".join(path[:end]) for path in paths for end in range(2, len(path) + 1)}
    return {path for path in found if not path.endswith("*")}


def assert_holds(new, old):
    """`new` may have more, and may know what `old` did not."""
    known = {path: value for path, value in leaves(old) if value not in (None, [], {})}
    now = dict(leaves(new))
    assert {path: now.get(path) for path in known} == pytest.approx(known)


@for_answers("format")
def test_every_released_json_key_is_still_there(release, name):
    old, new = stored(release, name), surface.answer(release, name)
    assert keys(old) - keys(new) == set()
    assert new["format"] == old["format"]


@for_answers("inputs")
def test_axis_files_and_flags_are_understood_as_they_were(release, name):
    assert_holds(surface.answer(release, name)["inputs"], stored(release, name)["inputs"])


@for_answers("inputs")
def test_the_inputs_of_a_stored_answer_open_as_an_axis(release, name, monkeypatch):
    monkeypatch.chdir(release)  # they name a trace
    inputs = stored(release, name)["inputs"]
    found = selector.select(inputs, catalog=["builtin", "catalog.csv"], top=1)
    assert_holds(found.to_dict()["inputs"], inputs)


@for_answers("design")
def test_moves_and_traces_give_the_same_cycle(release, name):
    """JSON has no rows of a trace, but these figures follow from all of them."""

    def cycle(design):
        return design["life_km"] / design["life_cycles"], design["life_h"] / design["life_cycles"]

    old, new = stored(release, name)["design"], surface.answer(release, name)["design"]
    assert cycle(new) == pytest.approx(cycle(old), rel=0.01)
    assert new["thrust_N"] == pytest.approx(old["thrust_N"], rel=0.1)  # smoothing may differ


@for_answers("design")
def test_an_objection_keeps_its_code(release, name):
    old, new = stored(release, name)["design"], surface.answer(release, name)["design"]
    codes = {each["code"] for each in new["objections"]}
    assert {each["code"] for each in old.get("objections", [])} <= codes


@for_answers("parts")
def test_a_catalog_keeps_every_figure(release, name):
    old, new = stored(release, name), surface.answer(release, name)
    if "--catalog" not in surface.queries(release)[name]:  # our own figures may be corrected
        old = {"parts": [{"part": each["part"]} for each in old["parts"]]}
    assert_holds(new, old)


@for_answers("currency")
def test_a_price_list_keeps_every_price(release, name):
    old, new = stored(release, name), surface.answer(release, name)
    assert new["currency"] == old["currency"]
    for before, now in zip(old["rows"], new["rows"], strict=True):
        assert set(before.pop("parts")) <= set(now["parts"])
        assert_holds(now, before)


@for_releases
def test_a_machine_and_a_price_list_give_the_same_axes_and_bill(release):
    old, new = stored(release, "machine"), surface.answer(release, "machine")
    layout = ("name", "quantity", "rails", "blocks_per_rail", "rail_span_mm", "block_span_mm")
    assert_holds(new["axes"], [{key: axis[key] for key in layout} for axis in old["axes"]])
    # Each price list has HGH15CA at 35 a block and 99 a metre, and HGH20CA at 45 and 108.
    for line in new["bill_of_materials"]:
        block, metre = {"HGH15CA": (35, 99), "HGH20CA": (45, 108)}[line["part"]]
        assert line["cost"] == pytest.approx(block * line["blocks"] + metre * line["rail_total_m"])
        assert line["cost_unit"] == "USD"


@pytest.mark.parametrize(
    "results",
    [path for release in surface.RELEASES for path in sorted(release.glob("results.*"))],
    ids=lambda path: f"{path.parent.name}-{path.name}",
)
def test_stored_results_open_and_a_new_sweep_has_their_columns(results, tmp_path):
    fresh = tmp_path / results.name
    surface.run(results.parent, *surface.SWEEP, str(fresh))
    old, new = map(READERS[results.suffix], (results, fresh))
    assert [name for name in new.columns if name in old.columns] == list(old.columns)
    inputs = ["case", *old.filter(regex="^in_"), "status"]
    pd.testing.assert_frame_equal(new[inputs], old[inputs])
    assert selector.diff(results, old, threshold=1e-9).empty
    moved = selector.diff(results, old.assign(cost=2 * old.cost))
    assert (moved.case.tolist(), moved.old_cost.tolist()) == (
        old.case.tolist(),
        pytest.approx(old.cost.tolist()),
    )


@pytest.mark.parametrize(
    ("release", "name", "columns"),
    [
        pytest.param(release, name, columns, id=f"{release.name}-{name}")
        for release in surface.RELEASES
        for name, columns in stored(release, "surface").get("csv columns", {}).items()
    ],
)
def test_every_released_csv_column_is_still_there(release, name, columns):
    assert set(columns) - set(surface.csv_columns(release, name)) == set()


@for_releases
def test_the_page_is_served_with_a_stored_axis(release, tmp_path):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with Server(tmp_path, release / "axis.toml") as server, direct.open(server.address) as page:
        assert stored(release, "select")["inputs"]["name"] in page.read().decode()


@for_releases
def test_every_released_flag_is_still_taken(release):
    assert set(stored(release, "surface")["flags"]) - set(surface.flags()) == set()


@for_releases
def test_every_released_call_still_binds(release):
    now = surface.signatures()
    for name, old in stored(release, "surface")["signatures"].items():
        by_position = [each for each in old if each[1] != "KEYWORD_ONLY"]
        assert now[name][: len(by_position)] == by_position, name
        assert [each for each in old if each not in now[name]] == [], name
        added = [each for each in now[name] if each not in old]
        assert all(default or kind.startswith("VAR") for _, kind, default in added), name


@for_releases
def test_every_released_attribute_is_still_there(release):
    now = surface.attributes(release)
    for label, names in stored(release, "surface")["attributes"].items():
        assert set(names) - set(now[label]) == set(), label


def test_every_released_name_finds_the_same_makers_part():
    # The first release's names are in the catalog itself, which settles shared names by them.
    with open(ROOT / "catalogs" / "released-names.csv", encoding="utf-8") as file:
        names = [(row["part"], row["maker"], row["series"]) for row in csv.DictReader(file)]
    for release in surface.RELEASES[1:]:
        for maker, by_series in stored(release, "part-names").items():
            names += [(name, maker, series) for series in by_series for name in by_series[series]]
    assert len(names) >= 1202 + 3548  # the parts of 0.1.0 and of 0.2.2
    catalog = selector.load_catalog()
    for name, maker, series in names:
        row, _ = find_part(catalog, name, "part")
        assert (catalog.parts.maker[row], catalog.parts.series[row]) == (maker, series), name
