"""The words around a code in a price list. The prices are made up, and the costs derived here."""

import csv
import random

import pytest
from support import run_json

from selector.catalog.load import load_catalog
from selector.catalog.names.part_names import index_of
from selector.catalog.prices.items import ItemReader
from selector.catalog.prices.reader import read_price_list
from selector.model.alerts import Alert, Tally

CATALOG = load_catalog()


@pytest.fixture
def read(tmp_path):
    def read_rows(*rows):
        with open(path := tmp_path / "shop.csv", "w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
        return read_price_list(path, CATALOG, None, None)

    return read_rows


def warnings(found):
    notes = found.prices.notes
    return [note for note in notes if isinstance(note, Alert) and not isinstance(note, Tally)]


RAIL = ("HGR20R1000C", 100)


@pytest.mark.parametrize(
    ("title", "part"),
    [
        ("HIWIN HGH20CA Extra Stiff Square Carriage", "HGH20CA"),
        ("Genuine THK SHS 20 V quiet block", "SHS20V"),
        ("Каретка линейная HGW20CC", "HGW20CC"),
        ("wózek liniowy HGH20CA", "HGH20CA"),
        ("上银HGH20CA滑块", "HGH20CA"),
        ("Führungswagen-HGH20CA", "HGH20CA"),
        ("HGH20CA carriage with end seals and grease nipple", "HGH20CA"),
        ("HGH20CA Wagen ohne Abstreifer", "HGH20CA"),
        ("Replacement block HGH20CA for HGR20 rail", "HGH20CA"),
        ("LM8UU 8mm sealed linear bearing 8x15x24mm for 3D printer", "LM8"),
        ("SKF LBBR 12 Kugelbuchse", "LBBR12"),
    ],
)
def test_a_code_survives_the_words_beside_it(read, title, part):
    (row,) = read(("name", "price (EUR)"), (title, 41)).rows
    assert (row.taken_for, row.price, row.doubt) == ("block", 41, "")
    assert [CATALOG.parts.part[each] for each in row.parts] == [part]


@pytest.mark.parametrize(
    ("title", "taken_for", "length"),
    [
        ("Рельс HGR20 1000 мм", "rail", 1000),
        ("HGR20 20mm shiny rail 1000mm", "rail", 1000),
        ("Linear rail 400 mm with MGN12H black carriage", "set", 400),
        ("MGN12H with 400mm rail", "set", 400),
        ("MGN12H linear rail kit 400mm", "set", 400),
        ("MGN12H 400mm rail without block", "unpriced", None),
        ("Carriage for HGR20 rail", "unpriced", None),
        ("HGH20CA HGW20CC block", "unpriced", None),
        ("Shaft support SH20", "unpriced", None),
        ("AB20 block replaces HGH20CA", "passed over", None),
        ("Gizmo for HGH20CA", "passed over", None),
        ("Threaded rod 8 mm x 1000 mm", "passed over", None),
    ],
)
def test_the_words_say_what_is_sold(read, title, taken_for, length):
    (row,) = read(("name", "price (EUR)"), (title, 41)).rows
    assert (row.taken_for, row.length_mm) == (taken_for, length)


def test_a_maker_or_series_among_the_words_settles_a_shared_name(read):
    titles = ("NBS Kugelbuchse geschlossen KBK20", "Bosch Rexroth RSHP runner block FNS25")
    rows = read(("name", "price (EUR)"), *((title, 9) for title in titles)).rows
    assert [CATALOG.parts.maker[each] for each in rows[0].parts] == ["NBS"]
    assert [CATALOG.parts.series[each] for each in rows[1].parts] == ["RSHP"]


@pytest.mark.parametrize("header", ["Description", "Category", "Bemerkung"])
@pytest.mark.parametrize(
    "words",
    [
        *("Scraper kit", "end seal for block", "Carriage, spare end seal", "For blocks: wiper"),
        *("Linear guides > Accessories", "Parts and accessories", "Enddichtung", "Zubehör"),
        *("уплотнение каретки", "uszczelka", "racleur", "滑块密封", "GREASE NIPPLE"),
    ],
)
def test_a_row_is_an_accessory_if_any_cell_says_so(read, header, words):
    rows = [("HGH20CA-ZZ", words, 9), (f"HGH20CA {words}", "", 9), ("HGH20CA", "", 45)]
    found = read(("part", header, "price (EUR)"), *rows)
    assert [row.taken_for for row in found.rows] == ["passed over", "passed over", "block"]


def test_a_seal_kit_does_not_make_its_block_the_cheapest(write):
    rows = ["HGH15CA,Block,30,ea", "HGR15R,Rail,100,m", "HGH25CA,Block,60,ea", "HGR25R,Rail,120,m"]
    path = write("part,description,price (EUR),unit", *rows, "HGH25CA-KK,Wiper set,5,ea")
    axis = ("--mass", 20, "--stroke", 300, "--speed", 0.2, "--rails", 2, "--blocks-per-rail", 2)
    best = run_json("select", *axis, "--rail-length", 600, "--by", "cost", "--prices", path)
    assert [(each["part"], each["cost"]) for each in best["designs"]][:2] == [
        ("HGH15CA", 4 * 30 + 1.2 * 100),
        ("HGH25CA", 4 * 60 + 1.2 * 120),
    ]


def test_columns_that_describe_a_block_do_not_make_it_an_accessory(read):
    header = ("part", "price (EUR)", "Seals", "Supplier", "Category", "description")
    row = ("HGH20CAZZ", 45, "end seal", "Acme Seals", "Rails and accessories", "Block with wipers")
    found = read(header, row, RAIL)
    assert [row.taken_for for row in found.rows] == ["block", "rail"]
    assert not warnings(found)


@pytest.mark.parametrize(
    ("row", "doubt"),
    [
        (("HGH20CA tömítés", 40, ""), "'tömítés' is not known"),
        (("HGH20CA-ZZ", 40, "tömítés"), "'tömítés' is not known"),
        (("HGH20CA", 40, "Block, end seal"), "it names 'seal' too"),
        (("HGH20CA", 4, "tömítés"), "far cheaper"),
        (("HGH20CA-ZZ", 4, ""), "far cheaper"),
        (("HGH20CA block thingy", 4, ""), "far cheaper"),
    ],
)
def test_a_row_that_may_be_an_accessory_is_a_warning(read, row, doubt):
    found = read(("part", "price (EUR)", "description"), row, ("HGW20CC", 50, "X axis"), RAIL)
    (warning,) = warnings(found)
    assert "row 2" in warning and doubt in warning


def test_the_count_of_a_pack_never_lowers_a_price(read):
    (row,) = read(("name", "price (EUR)"), ("4pcs LM8UU bearing", 8)).rows
    assert row.price == 8 and "'4pcs' is left out" in row.why


@pytest.mark.parametrize("seed", range(4))
def test_unknown_words_change_no_code(read, seed):
    draw, index = random.Random(seed), index_of(CATALOG)
    parts = draw.sample(range(len(CATALOG)), 60)

    def word():
        return "".join(draw.choices(draw.choice(["qjxwv", "жшщюя", "ğışçö"]), k=7))

    titles = [f"{word()} {index.sure_name(part)} {word()} block" for part in parts]
    rows = read(("name", "price (EUR)"), *((title, 9) for title in titles)).rows
    assert [row.parts for row in rows] == [(part,) for part in parts]


@pytest.mark.parametrize("code", ["HGH20CA2R{}ZAC", "SHS20V2SS+{}L", "HGR20 rail {}mm", "VRT1{}"])
def test_a_code_in_many_lengths_reads_as_each_does_alone(code):
    together, index = ItemReader(index_of(CATALOG)), index_of(CATALOG)
    for text in map(code.format, (999, 125, 400, 1000, 1205, 2000)):
        assert together.read(text, "") == ItemReader(index).read(text, "")


QUOTE = [("HGH20CA", 4, 180), ("HGR20R1000C", 2, 200), ("Belt", 10, 30)]


@pytest.mark.parametrize(
    ("header", "last", "each", "is_warned"),
    [
        ("Price (EUR)", [("Total", "", 410)], [45, 100], True),
        ("Price (EUR)", [("Razem", 16, 410)], [45, 100], True),
        ("Price (EUR)", [("Subtotal", "", 410), ("VAT", "", 82), ("Total", "", 492)], [45, 100], 1),
        ("Line total (EUR)", [], [45, 100], False),
        ("Price (EUR)", [("Total", "", 4 * 180 + 2 * 200 + 300)], [180, 200], False),
        ("Unit price (EUR)", [("Total", "", 410)], [180, 200], False),
        ("Price (EUR)", [], [180, 200], False),
    ],
)
def test_prices_for_whole_lines(read, header, last, each, is_warned):
    found = read(("Item", "Qty", header), *QUOTE, *last)
    assert [row.price for row in found.rows if row.is_priced] == each
    assert any("divided" in warning for warning in warnings(found)) == is_warned


def test_a_unit_price_counts_before_the_lines_total(read):
    rows = [("HGH20CA", 4, 45, 180), ("HGR20R1000C", 2, 100, 200), ("Total", "", 145, 380)]
    found = read(("Item", "Qty", "Price (EUR)", "Total (EUR)"), *rows)
    assert [row.price for row in found.rows] == [45, 100]
    assert not warnings(found)


def test_a_line_of_rail_by_the_metre_and_a_part_on_two_lines(read):
    rows = [("HGR20R", "2.5 m", 250), ("HGH20CA", 4, 180), ("HGH20CA", 2, 90), ("HGH20CA", 0, 1)]
    rail, *blocks, none = read(("Item", "Qty", "Amount (EUR)"), *rows).rows
    assert rail.per_metre == 100
    assert [(row.price, row.from_quantity) for row in blocks] == [(45, 1), (45, 1)]
    assert not none.is_priced


@pytest.mark.parametrize("words", ["Aufpreis Vorspannung", "surcharge for stainless", "deposit"])
def test_a_charge_is_no_block(read, words):
    (row,) = read(("part", "description", "price (EUR)"), ("HGH20CA", words, 14)).rows
    assert row.is_accessory


@pytest.mark.parametrize(("words", "is_doubted"), [("Kugelkäfig", True), ("budget block", False)])
def test_a_cheap_second_row_under_unknown_words_is_doubted(read, words, is_doubted):
    rows = ("HGH30CA", words, 30), ("HGH30CA", "block", 70), ("HGR30R1000C", "rail", 150)
    assert bool(warnings(read(("part", "description", "price (EUR)"), *rows))) == is_doubted


def test_units_of_sale_in_other_languages(read):
    rows = [("HGH20CA", 45, unit) for unit in ("個", "шт.", "szt", "pz")]
    found = read(("part", "price (EUR)", "unit"), *rows, ("HGR20R", 9, "dm"), ("HGR25R", 90, "米"))
    assert [row.price for row in found.rows[:4]] == [45] * 4
    assert [row.per_metre for row in found.rows[4:]] == pytest.approx([90, 90])
