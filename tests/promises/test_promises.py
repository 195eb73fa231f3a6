"""Programs written for the release still work, and the files stored with it still open, whole.

Every expected value is what release 0.1.0 wrote into `released/`. Results may be corrected, so
these tests compare names, and the input as it was understood, but no calculated figure.
"""

import csv
import json

import pandas as pd
import pytest
from promises import surface
from support import ROOT

import selector
from selector.catalog.names.lookup import find_part

RELEASED = surface.RELEASED


def released(name):
    return json.loads((RELEASED / f"{name}.json").read_text())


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


@pytest.mark.parametrize("name", surface.QUERIES)
def test_every_released_json_key_is_still_there(name):
    old, new = released(name), surface.answer(name)
    assert keys(old) - keys(new) == set()
    assert new["format"] == old["format"]


@pytest.mark.parametrize("name", ["select", "check"])
def test_an_axis_file_and_a_trace_are_understood_as_they_were(name):
    assert_holds(surface.answer(name)["inputs"], released(name)["inputs"])


def test_the_inputs_of_a_stored_answer_open_as_an_axis():
    inputs = released("select")["inputs"]
    found = selector.select(inputs, catalog=RELEASED / "catalog.csv")
    assert_holds(found.to_dict()["inputs"], inputs)


def test_a_catalog_keeps_every_figure():
    assert_holds(surface.answer("catalog-list"), released("catalog-list"))


def test_a_machine_and_a_price_list_give_the_same_axes_and_bill():
    old, new = released("machine"), surface.answer("machine")
    layout = ("name", "rails", "blocks_per_rail", "rail_span_mm", "block_span_mm", "cost_unit")
    assert_holds(new["axes"], [{key: axis[key] for key in layout} for axis in old["axes"]])
    # The price list has HGH15CA at 35 a block and 99 a metre, and HGH20CA at 45 and 108.
    for line in new["bill_of_materials"]:
        block, metre = {"HGH15CA": (35, 99), "HGH20CA": (45, 108)}[line["part"]]
        assert line["cost"] == pytest.approx(block * line["blocks"] + metre * line["rail_total_m"])


@pytest.mark.parametrize(("suffix", "read"), [("csv", pd.read_csv), ("parquet", pd.read_parquet)])
def test_stored_results_open_and_a_new_sweep_has_their_columns(suffix, read, tmp_path):
    stored, fresh = RELEASED / f"results.{suffix}", tmp_path / f"new.{suffix}"
    surface.run(*surface.SWEEP.split(), str(fresh))
    old, new = read(stored), read(fresh)
    assert [name for name in new.columns if name in old.columns] == list(old.columns)
    inputs = ["case", *old.filter(regex="^in_")]
    pd.testing.assert_frame_equal(new[inputs], old[inputs])
    assert selector.diff(stored, old, threshold=0).empty
    moved = selector.diff(stored, old.assign(cost=2 * old.cost))
    assert (moved.case.tolist(), moved.old_cost.tolist()) == (
        old.case.tolist(),
        pytest.approx(old.cost.tolist()),
    )


def test_every_released_flag_is_still_taken():
    assert set(released("surface")["flags"]) - set(surface.flags()) == set()


def test_every_released_call_still_binds():
    now = surface.signatures()
    for name, old in released("surface")["signatures"].items():
        by_position = [each for each in old if each[1] != "KEYWORD_ONLY"]
        assert now[name][: len(by_position)] == by_position, name
        assert [each for each in old if each not in now[name]] == [], name
        added = [each for each in now[name] if each not in old]
        assert all(default or kind.startswith("VAR") for _, kind, default in added), name


def test_every_released_attribute_is_still_there():
    now = surface.attributes()
    for label, names in released("surface")["attributes"].items():
        assert set(names) - set(now[label]) == set(), label


def test_every_released_name_finds_the_same_makers_part():
    catalog = selector.load_catalog()
    parts = catalog.parts
    with open(ROOT / "catalogs" / "released-names.csv", encoding="utf-8") as file:
        names = list(csv.DictReader(file))
    assert len(names) == 1202  # the release's count of parts
    for name in names:
        row, _ = find_part(catalog, name["part"], "part")
        assert (parts.maker[row], parts.series[row]) == (name["maker"], name["series"]), name
