"""Price lists as shops keep them. The prices are made up, and the costs are derived here."""

import math
import random

import numpy as np
import pytest
from support import run, run_json

import selector
from selector.catalog.load import load_catalog, load_prices
from selector.search import cost
from selector.search.problem import Problem

CATALOG = load_catalog()
AXIS = ("--mass", 20, "--stroke", 300, "--speed", 0.2, "--rail-span", 200, "--block-span", 200)
SHOP = "Item,Description,Unit price (USD),UOM,Stock"


def rows_of(path):
    return run_json("catalog", "check", "--prices", path)["rows"]


def cost_with(path, *flags, part="HGH20CA", length=900):
    """Of four blocks and two rails."""
    flags = (*AXIS, "--rail-length", length, *flags, "--prices", path)
    return run_json("check", part, *flags)["design"]["cost"]


def test_blocks_and_rails_on_their_own_rows(write):
    path = write(
        SHOP,
        "HGH20CAZ0C,carriage,$45.00,ea,>100",
        "HGR20R,rail,$110.00,m,30",
        "GN-80,grease gun,$19.00,ea,4",
        ",Spare parts,,,",
        "HGH20CA seal kit,,$4.00,ea,9",
        "100-234,HIWIN QHH20CA linear block,$70.00,ea,",
    )
    assert cost_with(path) == 4 * 45 + 1.8 * 110
    assert cost_with(path, part="QHH20CA") == 4 * 70 + 1.8 * 110
    taken = [row["taken_for"] for row in rows_of(path)]
    assert taken == ["block", "rail", "passed over", "passed over", "passed over", "block"]
    first = run("select", *AXIS, "--by", "cost", "--prices", path).stdout[:300]
    assert "3 of 6 rows matched" in " ".join(first.split())


@pytest.mark.parametrize(
    ("lines", "block", "per_metre"),
    [
        (["part,block_price,rail price ($/ft)", "HGH20CA,45,30"], 45, 30 / 0.3048),
        (["part,block,rail", ",$,$/ft", "HGH20CA,45,30"], 45, 30 / 0.3048),
        (["part,block,rail_price_per_m_USD", "HGH20CA,45,108"], 45, 108),
        (["part,blockprice,RailPrice,currency", "HGH20CA,45,3 / in,USD"], 45, 3 / 0.0254),
        (["part,price per block,price per m,currency", "HGH20CA2R940Z0CII,45,9,USD"], 45, 9),
        (["part;block_price;rail_price_per_m", "HGH20CA;45,- €;1.108,- €"], 45, 1108),
        (["part,price", "HGH20CA,$45", "HGR20,$30/ft"], 45, 30 / 0.3048),
        (["part,price", "HGH20CA,$45", "HGR20,$99"], 45, 99),
        (["part,price,description", "HGH20CA,£45,", "HGR20,£12,rail per 100 mm"], 45, 120),
        (["part,price EUR,unit", "HGH20CA,90,pair", "HGH20CA,100,m"], 45, 100),
        (["SKU,Model,List price,Net price ($)", "1,HGH20CA,60,45", "2,HGR20,130,99"], 45, 99),
        (
            [
                "Preisliste 2026;;;;",
                "Artikel-Nr.;Bezeichnung;Preis (netto);Einheit;Bestand",
                "7001;Führungswagen HGH20CA Z0;45,50 €;Stk;50+",
                "7002;Profilschiene HGR20;99,- €;lfm;auf Lager",
            ],
            45.5,
            99,
        ),
    ],
)
def test_the_usual_headers_and_units(write, lines, block, per_metre):
    assert cost_with(write(*lines)) == pytest.approx(4 * block + 1.8 * per_metre)


def test_a_currency_and_a_unit_in_the_cells_format(tmp_path):
    openpyxl = pytest.importorskip("openpyxl")
    book = openpyxl.Workbook()
    for row in (["Part", "Price"], ["HGH20CA", 45.125], ["HGR20", 30], ["HGH15CA", "=B2*2"]):
        book.active.append(row)
    book.active["B2"].number_format = "#,##0.00 [$€-407]"
    book.active["B3"].number_format = '0.00 "€/ft"'
    book.save(path := tmp_path / "shop.xlsx")
    assert load_prices(path, CATALOG).unit == "EUR"
    assert cost_with(path) == pytest.approx(4 * 45.125 + 1.8 * 30 / 0.3048)
    assert rows_of(path)[2]["why"] == "the formula has no saved result"


@pytest.mark.parametrize("cell", ["POA", "on request", "0.00", "-35", "#N/A", "€35", "1e99", "a,b"])
def test_one_cell_never_refuses_the_list(write, cell):
    rows = ["HGH20CA,45,110,USD", "HGH25CA,60,130,USD", f"HGH15CA,{cell},99,USD"]
    path = write("part,block_price,rail_price_per_m,currency", *rows)
    found = run_json("select", *AXIS, "--by", "cost", "--prices", path)
    assert found["designs"][0]["part"] == "HGH20CA"
    assert "3 of 3 rows matched the catalog, and 1 of those is unpriced" in found["alerts"][0]
    assert any("'HGH15CA', is unpriced" in note for note in found["assumptions"])


def test_a_rail_at_0_is_unpriced_unless_all_are(write):
    header = "part,block_price,rail_price_per_m,currency"
    assert cost_with(write(header, "HGH20CA,45,0,USD", "HGH15CA,35,99,USD")) is None
    assert cost_with(write(header, "HGH20CA,45,0,USD", "HGH15CA,35,0,USD")) == 180


@pytest.mark.parametrize(
    "lines",
    [
        ["part,qty,price ($)", "HGH20CA,1-5,45", "HGH20CA,6+,40", "HGR20 1000mm,1+,100"],
        ["Typ;Staffel;Preis €", "HGH20CA;ab 6;40", "HGH20CA;;45", "HGR20R1000C;;100"],
        ["part,1-5,6+,currency", "HGH20CA,45,40,USD", "HGR20R1000C,100,,USD"],
        ["part,Price (1-5),Price (6+)", "HGH20CA,$45,$40", "HGR20R1000C,$100,$90"],
    ],
)
def test_quantity_ranges(write, lines):
    assert cost_with(write(*lines)) == 4 * 45 + 200
    assert cost_with(write(*lines), "--blocks-per-rail", 3) == 6 * 40 + 200


@pytest.mark.parametrize(("length", "each"), [(600, 70), (601, 95), (1200, 95), (1201, None)])
def test_a_rail_is_the_cheapest_piece_that_serves(write, length, each):
    pieces = ["HGR20R600C,70", "HGR20R1000C,99", "HGR20R 1.2 m,95"]
    path = write("part,price ($)", "HGH20CA,45", *pieces)
    assert cost_with(path, length=length) == (each and 180 + 2 * each)


def test_a_piece_is_weighed_against_the_metre(write):
    lines = ["part,price ($),unit,length", "HGH20CA,45,ea,77.5", "HGR20,100,m,", "HGR20,80,ea,1000"]
    assert cost_with(write(*lines), length=700) == 180 + 140
    assert cost_with(write(*lines), length=900) == 180 + 160


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["HGH20CA2R1000Z0C,170"], 340),
        (["HGH20CA2R1000Z0CII,330"], 330),  # HIWIN's code covers both rails
        (["HGH20CA-1000,130", "HGH20CA,45"], 2 * 130 + 2 * 45),
        (["HGH20CA-1000,130"], None),  # no loose blocks
        (["HGH20CA2R800Z0C,150"], None),
        (["HGH20CA linear rail 1000mm,60", "HGH20CA,45"], None),  # with its block, or without?
    ],
)
def test_sets(write, rows, expected):
    assert cost_with(write("part,price ($)", *rows)) == expected


def test_a_length_may_stand_in_the_description(write):
    rows = [
        "HGH20CA,block,$45,ea,",
        "HGR20R,Rail 1.5 m,$150,ea,",
        "SHS20V,with 900 mm rail,$99,set,",
    ]
    found = rows_of(write(SHOP, *rows))
    assert [(row["taken_for"], row["length_mm"]) for row in found[1:]] == [
        ("rail", 1500),
        ("set", 900),
    ]


def test_a_code_of_thks_is_one_rail_even_when_matched(write):
    path = write("part,price ($)", "SHS20V2SS+1000L-II,300")
    assert cost_with(path, part="SHS20V") == 600


def test_the_cheapest_code_that_has_the_preload_needed(write):
    rows = ["HGH20CAZ0C,45,", "HGH20CAZAH,58,", "HGH20CAZAC,50,5", "HGR20R1000C,100,"]
    path = write("part,price ($),stock", *rows)
    assert cost_with(path) == 180 + 200
    assert cost_with(path, "--set", "guide.preload=ZA") == 4 * 50 + 200
    assert cost_with(path, "--set", "guide.preload=ZA", "--blocks-per-rail", 3) == 6 * 58 + 200
    assert cost_with(path, "--set", "guide.preload=ZB") is None
    path = write("part,price ($),stock", *rows, "HGH20CA,47,")
    assert cost_with(path, "--set", "guide.preload=ZA") == 4 * 50 + 200
    assert cost_with(path, "--set", "guide.preload=ZB") == 4 * 47 + 200


def test_a_preload_that_is_priced_but_not_counted_is_named(write):
    path = write("part,price ($)", "HGH20CAZBC,45", "HGR20,100")
    said = run_json("check", "HGH20CA", *AXIS, "--prices", path)["assumptions"]
    assert any("which has preload ZB" in each for each in said)


def test_a_shared_name_is_priced_for_the_part_that_it_means(write):
    rows = ["FNS25,,90,200", "KBK20,,9,20", "KBK16,NBS,8,18", "LM8UU,Generic,2,9"]
    found = rows_of(write("part,brand,block_price,rail price (EUR/m)", *rows))
    assert [row["parts"] for row in found if row["price"]] == [["FNS25"], ["NBS KBK16"], ["LM8"]]
    assert found[1]["why"] == "it could be 'NB KBK20' or 'NBS KBK20'"


def test_shafts_and_supported_rails(write):
    rows = ["LM20UU,5", "Shaft 20 mm x 1000 mm,18", "SBR16UU,7", "SBR16-1000,30"]
    path = write("part,price ($)", *rows)
    assert cost_with(path, part="LM20UU") == 4 * 5 + 2 * 18
    assert cost_with(path, part="SBR16UU") == 4 * 7 + 2 * 30


def test_a_list_that_all_matches_is_no_warning(write):
    path = write("part,price (USD)", "HGH20CA,45", "HGR20R1000C,100")
    text = run("select", *AXIS, "--prices", path).stdout
    assert "2 of 2 rows matched" in " ".join(text[:300].split())
    assert "check your input" not in text


def random_shop(draw):
    """Rows of (code, price, from quantity), and the same as plain facts."""
    facts = []
    for size in (15, 20, 25):
        for _ in range(draw.randint(1, 4)):
            preload, least = draw.choice(["Z0", "ZA"]), draw.choice([1, 1, 6])
            facts.append(("block", size, preload, least, 0, draw.randint(25, 70)))
        for _ in range(draw.randint(0, 3)):
            facts.append(
                ("rail", size, "", 1, draw.choice([500, 700, 1500]), draw.randint(40, 150))
            )
        if draw.random() < 0.4:
            facts.append(("metre", size, "", 1, 0, draw.randint(80, 160)))
        if draw.random() < 0.5:
            preload = draw.choice(["Z0", "ZA"])
            facts.append(("set", size, preload, 1, draw.choice([700, 1500]), draw.randint(90, 220)))
    facts = list({fact[:5]: fact for fact in facts}.values())
    # A discount is never dearer, so that the least of the rows reached is the price.
    facts = [(*fact[:5], 20 if fact[3] > 1 else fact[5]) for fact in facts]
    codes = {"block": "HGH{0}CA{1}C", "rail": "HGR{0}R{2}C", "metre": "HGR{0}"}
    codes["set"] = "HGH{0}CA2R{2}{1}C"
    units = dict.fromkeys(codes, "ea") | {"metre": "m"}
    lines = [
        f"{codes[what].format(size, preload, mm)},{price},{least},{units[what]}"
        for what, size, preload, least, mm, price in facts
    ]
    return ["part,price (USD),min qty,unit", *lines], facts


def plain_cost(facts, design):
    size, rails = int(design.part[3:5]), design.rails
    per_rail, length = design.blocks_per_rail, design.rail_length_mm

    def least(what):
        return min(
            (
                price
                for kind, own, preload, quantity, mm, price in facts
                if (kind, own) == (what, size)
                and preload in ("", design.preload_class)
                and quantity <= rails * per_rail
                and (not mm or mm >= length)
            ),
            default=math.inf,
        )

    loose = per_rail * least("block") + min(least("rail"), least("metre") * length / 1000)
    in_sets = least("set") + ((per_rail - 2) * least("block") if per_rail > 2 else 0)
    return rails * min(loose, in_sets)


def small_axis(preload):
    return {
        "mass": [{"mass": 20}],
        "motion": {"stroke": 300, "speed": 0.2},
        "layout": {"rails": 2, "blocks_per_rail": [2, 3], "rail_span": 200, "block_span": 240},
        "guide": {"parts": ["HGH15CA", "HGH20CA", "HGH25CA"], "preload": preload},
    }


@pytest.mark.parametrize("seed", range(6))
def test_the_search_finds_the_cheapest_and_its_bound_holds(write, seed):
    lines, facts = random_shop(random.Random(seed))
    prices, axis = load_prices(write(*lines), CATALOG), small_axis(["Z0", "ZA"])
    guides = Problem(selector.load_axis(axis), CATALOG, prices).guides
    costs = []
    for at, (part, preload) in enumerate(zip(guides.part, guides.preload_class, strict=True)):
        for per_rail in (2, 3):
            pinned = small_axis(preload)
            pinned["layout"]["blocks_per_rail"] = per_rail
            design = selector.check(part, pinned, prices=prices).design
            costs.append(plain_cost(facts, design))
            assert (design.cost or math.inf) == pytest.approx(costs[-1])
            fixed, per_metre = cost.least_terms(
                prices, guides.take(np.array([at])), np.array([2 * per_rail])
            )
            if design.cost:
                assert fixed[0] + per_metre[0] * design.rail_length_mm / 500 <= design.cost + 1e-6
    best = selector.select(axis, by="cost", prices=prices).best
    assert (best.cost if best else math.inf) == pytest.approx(min(costs))


def test_twins_part_where_their_pieces_or_classes_differ(write):
    rows = ["HGW20CAZ0C,45", "HGW20CBZ0C,45", "HGW20CCZ0C,45", "HGW20CC2R900Z0C,99", "HGR20,99"]
    prices = load_prices(write("part,price ($)", *rows), CATALOG)
    axis = small_axis(["Z0", "ZA"])
    axis["guide"]["parts"] = ["HGW20CA", "HGW20CB", "HGW20CC"]
    guides = Problem(selector.load_axis(axis), CATALOG, prices).guides
    table = np.nan_to_num(np.stack(cost.twin_columns(prices, guides)), nan=-1).T.tolist()
    of = dict(zip(zip(guides.part, guides.preload_class, strict=True), table, strict=True))
    assert of["HGW20CA", "Z0"] == of["HGW20CB", "Z0"]
    assert of["HGW20CA", "Z0"] != of["HGW20CA", "ZA"]
    assert of["HGW20CA", "Z0"] != of["HGW20CC", "Z0"]


@pytest.mark.parametrize("seed", range(6))
def test_a_machine_is_priced_as_its_axis_is(write, seed):
    prices, axis = write(*random_shop(random.Random(seed))[0]), small_axis(["Z0", "ZA"])
    placed = {"name": "X", "travel": "+x", "normal": "+z", "origin": [0, 0, 0]}
    own = {key: axis[key] for key in ("motion", "layout", "guide")}
    machine = {"axis": [placed | own], "mass": [{"on": "X", "mass": 20, "at": [0, 0, 0]}]}
    best = selector.select(axis, by="cost", prices=prices).best
    chosen = selector.select_machine(machine, by="cost", prices=prices).axes
    assert [each.cost for each in chosen] == ([pytest.approx(best.cost)] if best else [])


def test_a_price_unit_counts_beside_the_unit_of_sale(write):
    path = write("Artikel;ME;Preis;PE", "HGH20CA;Stk;4500,00 €;100", "HGR20R;m;1.100,00 €;10")
    assert cost_with(path) == pytest.approx(4 * 45 + 1.8 * 110)


@pytest.mark.parametrize("row", ["HGR20 rail 48 in,", "HGR20-4ft,", "HGR20R,rail 121.9 cm"])
def test_a_piece_of_rail_in_any_unit(write, row):
    path = write("Part,Description,Price", "HGH20CA,,$45", f"{row},$140")
    assert cost_with(path, length=1219) == 4 * 45 + 2 * 140
    assert cost_with(path, length=1220) is None


@pytest.mark.parametrize(
    ("length", "each"), [(600, 150), (601, 151), (2398, 600), (2400, 600), (2401, None)]
)
def test_many_lengths_are_stored_once_and_the_shortest_that_serves_is_bought(write, length, each):
    rails = [f"HGR20R{mm}C,{mm // 4}" for mm in range(400, 2401, 4)]
    path = write("part,price ($)", "HGH20CAZ0C,45", "HGW20CCZAC,50", "HGR15R3000C,9", *rails)
    assert cost_with(path, length=length) == (each and 4 * 45 + 2 * each)
    assert len(load_prices(path, CATALOG).pieces.price) == len(rails)
