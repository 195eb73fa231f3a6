"""`select` against checking every candidate one by one, and the shape of its answer."""

import itertools
import math

import numpy as np
import pytest
from samples import builtin_rows, cut_catalog, main_axis, random_axis, write_rows

import selector

# Every kind of guide, load rule, exponent and rating basis.
PARTS = [
    *("MGN7H", "LWL12B", "SRS15M", "SSR15XW", "ME20", "HGH20CA", "RGH25CA", "MX15", "FNS25"),
    *("LM12", "SM25W", "SW16", "LT10X", "SSP20", "SVT3130", "VRU6210"),
]
LAYOUTS = list(itertools.product((1, 2), (1, 2)))


@pytest.fixture(scope="module")
def catalog(tmp_path_factory):
    return selector.load_catalog(cut_catalog(tmp_path_factory.mktemp("c") / "c.csv", PARTS))


def checked_one_by_one(axis, catalog):
    designs = []
    for part, (rails, blocks) in itertools.product(PARTS, LAYOUTS):
        layout = {"layout": {"rails": rails, "blocks_per_rail": blocks}}
        designs.append(selector.check(part, axis | layout, catalog=catalog).design)
    return [design for design in designs if design.passes]


def essence(design):
    """The last bits of a long sum depend on how many designs are worked out together."""
    figures = (design.life_km, design.static_safety, design.cost, design.thrust_N)
    return (
        design.part,
        design.rails,
        design.blocks_per_rail,
        design.warnings,
        np.float32(figures).tolist(),
    )


def by_size(design):
    blocks = design.rails * design.blocks_per_rail
    return (round(design.height_mm * design.width_mm, 6), blocks, design.length_mm, -design.life_km)


@pytest.mark.parametrize("seed", range(6))
def test_select_agrees_with_checking_every_candidate(catalog, seed):
    # Objections are left out, since a layout that is given draws none.
    axis = random_axis(seed, conditions={"formulas_only": True, "min_eccentricity": 6})
    passing = checked_one_by_one(axis, catalog)
    orders = {
        "size": by_size,
        "cost": lambda d: (d.cost, by_size(d)),
        "mass": lambda d: (d.mass_kg, by_size(d)),
        "life": lambda d: (-d.life_km, by_size(d)),
    }
    assert passing
    for by, key in orders.items():
        expected = {}
        for design in sorted(passing, key=key):
            expected.setdefault(design.part, design)
        found = selector.select(axis, by=by, top=100, catalog=catalog)
        assert found.feasible == len(passing)
        assert list(map(essence, found.designs)) == list(map(essence, expected.values()))

    def beats(a, b):
        pairs = [(by_size(a)[0], by_size(b)[0]), (a.cost, b.cost), (-a.life_km, -b.life_km)]
        return all(x <= y for x, y in pairs) and any(x < y for x, y in pairs)

    front = [d for d in sorted(passing, key=by_size) if not any(beats(o, d) for o in passing)]
    found = selector.select(axis, pareto=True, catalog=catalog)
    assert list(map(essence, found.designs)) == list(map(essence, front))


def test_the_top_ten_are_real_alternatives():
    found = selector.select(main_axis(guide={"series": ["HG"]}))
    rows = {row["part"]: row for row in builtin_rows()}
    envelope = ("C_N", "C0_N", "height_mm", "width_mm", "length_mm")
    assert len({tuple(rows[d.part][key] for key in envelope) for d in found.designs}) == 10
    flanged = next(design for design in found.designs if design.part == "HGW15CA")
    assert flanged.variants == ("HGW15CB", "HGW15CC")


def test_each_layout_has_its_best_and_the_next_smaller_has_a_reason():
    plain = {"conditions": {"formulas_only": True}}
    found = selector.select(main_axis(**plain))
    assert {(d.rails, d.blocks_per_rail) for d in found.by_layout} == set(LAYOUTS)
    for design in found.by_layout:
        layout = {"rails": design.rails, "blocks_per_rail": design.blocks_per_rail}
        assert selector.select(main_axis(layout=layout, **plain)).best == design
    smaller = found.next_smaller
    assert by_size(smaller)[0] < by_size(found.best)[0]
    assert not smaller.passes and smaller.reasons


def test_parts_with_no_dimensions_need_spans_and_come_last():
    guide = {"parts": ["LY35", "LU15AL", "HGH45CA"]}
    without = selector.select(main_axis(guide=guide))
    assert [design.part for design in without.designs] == ["HGH45CA"]
    assert list(without.left_out.values()) == [2]
    spans = {"block_span": 300, "rail_span": 300}
    given = selector.select(main_axis(guide=guide, layout=spans))
    assert [design.part for design in given.designs] == ["HGH45CA", "LU15AL", "LY35"]


def test_a_part_with_no_dimensions_does_not_win_where_nothing_fits():
    axis = main_axis(mass=[{"mass": 1500}], layout={"block_span": 100, "rail_span": 100})
    assert "fit" in selector.check("LY65", axis).design.failed
    assert selector.select(axis).best is None
    # The shortest block of size 65 is 180 mm long, and no rail of size 9 is over 2 m.
    assert selector.check(
        "LY65", main_axis(layout={"block_span": 200, "rail_span": 200})
    ).design.failed == ("fit",)
    long = {"motion": {"stroke": 8000, "speed": 0.1}, "mass": [{"mass": 1}]}
    assert selector.check("SEB9A", axis | long).design.failed == ("rail_length",)


def test_a_deflection_limit_enumerates_classes_and_counts_what_it_leaves_out():
    loose, tight = (
        selector.select(
            main_axis(
                require={"deflection": um, "life": 5000},
                guide={"parts": ["HGH20CA", "SM20"]},
                layout={"block_span": 200, "rail_span": 200},
            )
        )
        for um in (5, 0.24)
    )
    # Derived: 45 kg in braking moves 0.253 µm at ZA's 540 N/µm and 0.220 at ZB's 620.
    assert (loose.best.preload_class, tight.best.preload_class) == ("Z0", "ZB")
    assert tight.best.life_km < loose.best.life_km
    assert list(loose.left_out.values()) == [1]
    assert any("1 part is left out: no stiffness" in line for line in loose.assumptions)


def test_a_load_on_the_drives_line_does_not_win_a_wire():
    """As drawn nothing bends the shaft, but 11 mm off, 20 kg bends a 5 mm one by centimetres."""
    axis = {
        "mounting": "vertical",
        "mass": [{"mass": 20, "at": [0, 0, 0]}],
        "motion": {"stroke": 800, "speed": 0.2},
        "layout": {"rails": 1, "blocks_per_rail": 2},
    }
    design = selector.check("LT5XL", axis).design  # THK makes its shaft up to 250 mm
    assert (design.shaft_sag_mm, design.failed) == (0, ("rail_length", "off_centre"))


def test_a_part_with_no_range_does_not_win_in_deep_cold():
    assert selector.select(main_axis(conditions={"temperature": -40})).best is None


def test_zero_load_is_unbounded():
    best = selector.select(main_axis(mass=[{"mass": 0}])).best
    assert (best.life_km, best.static_safety) == (math.inf, math.inf)
    assert best.to_dict()["life_km"] is None
    assert "unloaded" in [warning.code for warning in best.warnings]


def test_filters_that_leave_nothing_are_no_crash():
    found = selector.select(main_axis(guide={"makers": ["HIWIN"], "kinds": ["bushing"]}))
    assert (found.best, found.evaluated, found.nearest_miss) == (None, 0, None)
    assert "allow any maker" in [remedy.message for remedy in found.remedies]
    assert found.to_frame().empty


class TestPrices:
    @pytest.fixture
    def prices(self, tmp_path):
        keys = ("part", "block_price", "rail_price_per_m", "currency", "min_quantity", "stock")
        rows = [
            ("HGH15CA", 35, 99, "EUR", 1, ""),
            ("HGH15CA", 20, 90, "EUR", 4, ""),
            ("HGH20CA", 1, 1, "EUR", 1, 3),
        ]
        return write_rows(tmp_path / "p.csv", [dict(zip(keys, row, strict=True)) for row in rows])

    def test_cost_is_blocks_and_real_rail_length_at_the_break(self, prices):
        axis = main_axis(layout={"block_span": 200, "rail_span": 200})
        found = selector.select(axis, by="cost", prices=prices)
        # Derived: 700 + 200 + 61.4 mm rounds up to 16 pitches of 60 and two ends of 20.
        assert [(d.part, d.rail_length_mm, d.cost_unit) for d in found.designs] == [
            ("HGH15CA", 1000, "EUR")
        ]
        assert found.best.cost == pytest.approx(4 * 20 + 2 * 1.0 * 90)
        assert any("unpriced" in reason and count > 500 for reason, count in found.left_out.items())

    def test_prices_and_estimates_never_mix(self, prices):
        found = selector.select(main_axis(), prices=prices)
        assert (found.best.cost, found.best.cost_unit) == (None, None)
        assert "estimate" in selector.select(main_axis(), by="cost").best.cost_unit

    def test_help_comes_from_the_priced_parts(self, prices):
        axis = main_axis(mass=[{"mass": 600}], layout={"block_span": 200, "rail_span": 200})
        found = selector.select(axis, by="cost", prices=prices)
        assert (found.best, found.nearest_miss.part) == (None, "HGH15CA")
        assert "require.life" in [remedy.key for remedy in found.remedies]

    def test_a_part_with_no_length_is_priced_for_stroke_and_span(self, prices, tmp_path):
        bare = write_rows(
            tmp_path / "c.csv", [{"part": "HGH15CA", "C": 9e3, "C0": 12e3, "rating_km": 50}]
        )
        axis = main_axis(layout={"block_span": 200, "rail_span": 200})
        found = selector.select(axis, by="cost", catalog=bare, prices=prices)
        assert found.best.cost == pytest.approx(4 * 20 + 2 * 0.9 * 90)
        assert any("only for stroke and span" in line for line in found.assumptions)

    def test_short_stock_is_a_warning_where_price_does_not_rank(self, prices):
        design = selector.check("HGH20CA", main_axis(), prices=prices).design
        assert design.cost is None
        assert "stock" in [warning.code for warning in design.warnings]


def test_mass_is_blocks_and_rails():
    design = selector.check("HGH15CA", main_axis(layout={"block_span": 200})).design
    # Published: 0.18 kg a block and 1.45 kg/m.
    assert (design.moving_mass_kg, design.mass_kg) == pytest.approx((0.72, 0.72 + 2 * 1.45))
