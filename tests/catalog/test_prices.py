import numpy as np
import pytest
from support import EXAMPLES

from selector.catalog.cost_index import cost_index
from selector.catalog.load import load_catalog, load_prices
from selector.catalog.names.lookup import find_part
from selector.errors import InputError

CATALOG = load_catalog()
HEADER = "part,block_price,rail_price_per_m,currency"


def row_of(name):
    return find_part(CATALOG, name, "")[0]


@pytest.mark.parametrize(
    ("part", "block", "rail"),
    [("MGN12H", 32, 147), ("MGN15H", 34, 161), ("HGH15CA", 35, 99), ("HGH20CA", 45, 108)],
)
def test_the_index_gives_the_quoted_shop_prices(part, block, rail):
    index = cost_index(CATALOG)
    assert 35 * index.block_price[0, row_of(part)] == pytest.approx(block)
    assert 35 * index.rail_price_per_m[0, row_of(part)] == pytest.approx(rail)


def test_the_index_prices_every_built_in_part():
    index = cost_index(CATALOG)
    assert index.is_estimate
    assert index.block_price.shape == (1, len(CATALOG))
    assert (index.block_price > 0).all()
    np.testing.assert_array_equal(
        index.rail_price_per_m[0] == 0, CATALOG.parts.kind == "slide_table"
    )


def test_the_index_needs_a_size(write):
    rows = ["A,1000,2000,50,", "B,1000,2000,50,12"]
    index = cost_index(load_catalog(write("part,C,C0,rating_km,size", *rows)))
    assert index.block_price[0] == pytest.approx([np.nan, 32 / 35], nan_ok=True)
    assert index.min_quantity[0].tolist() == [np.inf, 1]


def test_breaks_rise_and_keep_the_rail_price(write):
    rows = ["hgh 15 ca,30,,EUR,10,", "HGH15CA,35,99,eur,,12", "LM8UU,4,,EUR,,", "XYZ,1,1,EUR,,"]
    prices = load_prices(write(f"{HEADER},min_quantity,stock", *rows), CATALOG)
    rail, bushing, unpriced = map(row_of, ("HGH15CA", "LM8", "HGH20CA"))
    assert (prices.unit, prices.is_estimate) == ("EUR", False)
    assert prices.min_quantity[:, [rail, bushing, unpriced]].T.tolist() == [
        [1, 10],
        [1, np.inf],
        [np.inf, np.inf],
    ]
    assert prices.block_price[:, rail].tolist() == [35, 30]
    assert prices.rail_price_per_m[:, rail].tolist() == [99, 99]
    assert np.isnan(prices.rail_price_per_m[0, bushing])
    assert prices.stock[[rail, bushing]].tolist() == [12, np.inf]
    assert "'LM8UU'" in " ".join(prices.notes)
    assert "1 part not in the catalog: 'XYZ'" in prices.notes[-1]


def test_a_slide_table_needs_no_rail_price_and_a_blank_block_is_unpriced(write):
    prices = load_prices(write(HEADER, "SVT1025,200,,USD", "HGH15CA,,99,USD"), CATALOG)
    assert prices.rail_price_per_m[0, row_of("SVT1025")] == 0
    assert prices.min_quantity[0, row_of("HGH15CA")] == np.inf
    assert "it has no block price" in prices.notes[-1]


@pytest.mark.parametrize(
    ("lines", "currency"),
    [
        (["Model;Block price;Rail price per m", "HGH15CA;1.035,50 €;99,00 €"], "EUR"),
        (["part,block_price (GBP),Rail price (GBP/m)", 'HGH15CA,"1,035.50",99'], "GBP"),
        ([HEADER, "HGH15CA,$1035.50,$99,CAD"], "CAD"),
        ([HEADER, "HGH15CA,1035.50,99,ars"], "ARS"),
        ([HEADER, "HGH15CA,1035.50,99,ＪＰＹ", "LM8,1.50,9,JPY"], "JPY"),
    ],
)
def test_the_currency_may_be_in_a_column_a_header_or_the_cells(write, lines, currency):
    prices = load_prices(write(*lines), CATALOG)
    row = row_of("HGH15CA")
    assert (prices.block_price[0, row], prices.rail_price_per_m[0, row]) == (1035.5, 99)
    assert (prices.unit, prices.notes[1:]) == (currency, ())


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([HEADER, "HGH15CA,35,99,USD", "HGH20CA,45,108,EUR"], "row 3.*two currencies, USD and EUR"),
        ([HEADER, "HGH15CA,€35,99,USD"], "two currencies"),
        ([HEADER, "HGH15CA,£35,$99,"], "two currencies"),
        (["part,block_price (EUR),rail_price_per_m_USD", "HGH15CA,35,99"], "two currencies"),
        ([HEADER, "HGH15CA,35,99,"], "names no currency"),
        (["part,colour", "HGH15CA,red"], "no column gives the prices: the header has 'part'"),
        (["a,b", "HGH15CA,35"], "one column 'price'"),
        (["part,price", "HGH15CA,ask"], "Row 2, for one, is left out because 'ask' is no price"),
        ([HEADER], "no prices"),
        ([f"{HEADER},min_quantity", *(f"LM8,4,9,USD,{n + 1}" for n in range(101))], "limit of 100"),
    ],
)
def test_bad_lists_are_refused(write, lines, message):
    with pytest.raises(InputError, match=message):
        load_prices(write(*lines), CATALOG)


def test_the_example_prices_each_of_its_parts():
    prices = load_prices(EXAMPLES / "prices.csv", CATALOG)
    assert np.isfinite(prices.min_quantity).sum(axis=1).tolist() == [8, 1]
