"""The cost index against public prices, and the figures that docs/validation.md gives for it.

public-prices.csv is model-collected from sellers' pages and bills of materials, second-hand. Each
row names its seller. Its `usd_2026` assumes exchange rates and 3 % inflation a year.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import selector
from selector.catalog.cost_index import LARGEST_PRICED_SIZE, OUT_BY, USD_PER_UNIT, cost_index
from selector.catalog.shipped import shipped_records
from selector.output.phrases import cost_words
from selector.output.terminal.machine_text import verdict

HERE = Path(__file__).parent
PAGE = (HERE.parents[1] / "docs" / "validation.md").read_text(encoding="utf-8")
TIERS = {"generic": "unbranded", "taiwan": "HIWIN", "premium": "IKO"}  # and a maker of each
# The kind and style in a catalog, and the row of the page's table.
KINDS = {
    "miniature rail": ("profile_rail", "miniature", "Miniature rail"),
    "standard rail": ("profile_rail", "square", "Standard rail"),
    "supported rail": ("bushing", "housed open", "Supported round rail"),
    "bushing": ("bushing", "single", "Bushing or shaft"),
    "housed bushing": ("bushing", "housed", "Bushing or shaft"),
    "shaft": ("bushing", "single", "Bushing or shaft"),
}
AXIS = {"mass": {"mass": 20, "at": [0, 0, 50]}, "motion": {"stroke": 500, "speed": 0.2}}


@pytest.fixture(scope="module")
def prices(tmp_path_factory):
    """Each price, with its ratio to the estimate with and without tiers."""
    table = pd.read_csv(HERE / "public-prices.csv").fillna({"length_mm": 0})
    is_rail = table.kind.isin(["miniature rail", "standard rail"])
    parts = {
        "part": [f"P{number}" for number in table.index],
        "maker": table.tier.map(TIERS),
        "kind": [KINDS[kind][0] for kind in table.kind],
        "style": [KINDS[kind][1] for kind in table.kind],
        "size": table["size"],
        "rail_width_mm": table["size"].replace(25, 23).where(is_rail),  # HIWIN's HGR25
    }
    path = tmp_path_factory.mktemp("prices") / "parts.csv"
    pd.DataFrame(parts).assign(C_N=1000, C0_N=2000, rating_km=50).to_csv(path, index=False)
    catalog = selector.load_catalog(path)
    assert list(catalog.parts.part) == parts["part"]
    for basis, tiers in (("tiered", True), ("untiered", False)):
        index = cost_index(catalog, tiers)
        metres = table.rails * table.length_mm / 1000
        units = table.blocks * index.block_price[0] + metres * index.rail_price_per_m[0]
        table[basis] = table.usd_2026 / (USD_PER_UNIT * units)
    return table


def out_by(ratios):
    """The factor either way that half of them are within, nine in ten, and all."""
    return np.percentile(np.maximum(ratios, 1 / ratios), [50, 90, 100])


def assert_row(label, ratios):
    half, most, every = out_by(ratios)
    assert f"| {label} | {half:.1f} | {most:.1f} | {every:.0f} |" in PAGE


def test_the_page_has_the_median_of_each_kind_and_tier(prices):
    assert f"{len(prices)} prices" in PAGE
    for label, rows in prices.groupby(prices.kind.map(lambda kind: KINDS[kind][2])):
        ratios = [rows[rows.tier == tier] for tier in TIERS]
        cells = [f"{r.tiered.median():.2f} ({len(r)})" if len(r) else "no price" for r in ratios]
        assert f"| {label} | {' | '.join(cells)} |" in PAGE


def test_the_page_and_the_answers_say_how_far_the_estimate_is_out(prices):
    assert_row("With tiers", prices.tiered)
    assert_row("Without tiers", prices.untiered)
    assert {
        "tier": round(out_by(prices.tiered)[1]),
        "no_tier": round(out_by(prices.untiered)[1]),
    } == OUT_BY
    assert prices["size"].max() == LARGEST_PRICED_SIZE


def test_the_page_has_the_error_on_a_seller_that_was_not_fitted(prices):
    def refitted(row):
        others = prices[(prices.tier == row.tier) & (prices.source != row.source)]
        return row.untiered / others.untiered.median()

    assert_row("With each seller's factors refitted on the others", prices.apply(refitted, axis=1))


def test_every_maker_has_the_tier_of_its_prices_and_a_tier_has_one_factor(prices):
    rows = shipped_records("cost-tiers.csv")
    tier_of = {row["maker"]: row["tier"] for row in rows if not row["series"]}
    named = prices.dropna(subset="maker")
    assert list(named.maker.map(tier_of)) == list(named.tier)
    assert set(selector.load_catalog().parts.maker) <= set(tier_of)
    assert len({(row["tier"], row["factor"]) for row in rows}) == len(TIERS)


def test_a_series_tier_comes_before_its_makers(monkeypatch, tmp_path):
    tiers = [
        {"maker": "Acme", "series": "", "factor": "2"},
        {"maker": "Acme", "series": "Eco", "factor": "0.5"},
    ]
    monkeypatch.setattr(
        "selector.catalog.cost_index.shipped_records",
        lambda name: tiers if "tiers" in name else shipped_records(name),
    )
    rows = [f"{who},9000,9900,50,15" for who in ("A,ACME,Pro", "B,acme,ECO", "C,Other,Eco")]
    path = tmp_path / "parts.csv"
    path.write_text("\n".join(["part,maker,series,C,C0,rating_km,size", *rows]))
    assert cost_index(selector.load_catalog(path)).block_price[0] == pytest.approx([2, 0.5, 1])


# Derived: four blocks at 1, and two rails of 1 m at 99/35, are 338 USD before any tier.
@pytest.mark.parametrize(
    ("part", "conditions", "factor", "words"),
    [
        ("HGH15CA", {}, 1, "about 340 USD, an estimate that can be out by a factor of 3"),
        ("SHS15V", {}, 1.94, "about 660 USD, an estimate that can be out by a factor of 3"),
        (
            "SHS15V",
            {"cost_tiers": False},
            1,
            "about 340 USD, an estimate that can be out by a factor of 7",
        ),
        ("SHS15V", {"formulas_only": True}, 1, "factor of 7"),
        ("SHS15V", {"formulas_only": True, "cost_tiers": True}, 1.94, "factor of 3"),
    ],
)
def test_cost_stays_the_index_and_reads_as_dollars(part, conditions, factor, words):
    axis = AXIS | {"conditions": conditions, "layout": {"rail_length": 1000}}
    design = selector.check(part, axis).design
    assert (design.cost, design.cost_unit) == (pytest.approx(factor * 338 / 35), "index (estimate)")
    assert cost_words(design).endswith(words)


@pytest.mark.parametrize("part", ["RGH20CA", "HGH45CA", "SSP20"])
def test_a_kind_or_size_with_no_price_is_called_a_guess(part):
    design = selector.check(part, AXIS).design
    assert design.cost_basis == "guess" and "a guess" in cost_words(design)


@pytest.mark.parametrize(
    ("part", "by", "words"),
    [
        ("HGH15CA", "cost", "USD, which can be out by a factor of 3"),
        ("RGH20CA", "cost", "for X is a guess"),
        ("HGH15CA", "size", "mm²"),
    ],
)
def test_a_machines_optimum_on_estimates_says_so(part, by, words):
    axis = {
        "name": "X",
        "travel": "+x",
        "normal": "+z",
        "origin": [0, 0, 0],
        "motion": AXIS["motion"],
    }
    machine = {"axis": [axis], "mass": [AXIS["mass"] | {"on": "X"}], "guide": {"parts": part}}
    said = verdict(selector.select_machine(machine, by=by))
    assert words in said and ("optimal on estimated costs" in said) == (by == "cost")
