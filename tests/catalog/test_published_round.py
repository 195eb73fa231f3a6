"""NB's, NBS's, INA's and SKF's round guides. Expected figures are read off their pages."""

import numpy as np
import pytest
from built_in import CATALOG, PARTS, code_for, figures, row_of, where

from selector.catalog.cost_index import cost_index

BUSHINGS = where(np.isin(PARTS.maker, ["NB", "NBS", "INA", "SKF"]) & (PARTS.kind == "bushing"))


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("NBS TBR20", (784, 1176, 68, 51)),
        ("NBS KH1630", (800, 620, 24, 30)),
        ("NBS KBFL40", (3430, 8040, 98, 154)),
        ("NB KB25OP", (980, 1570, 40, 58)),
        ("NB SMK30W", (2490, 5490, 58, 123)),
        ("NB SWK8", (510, 784, 34.925, 31.75)),
        ("NB SMA16R", (451, 882, 50, 44)),
        ("NB SSPF25", (12300, 16100, 60, 70)),
        ("INA KN16B-PP", (870, 620, 26, 36)),  # the least of its two ratings
        ("INA KTNO25C-PP-AS", (5100, 4560, 78, 122)),
        ("SKF LBHT30A-2LS", (7200, 8000, 47, 68)),
        ("SKF LTCD20-2LS", (3200, 2750, 60, 104)),
    ],
)
def test_ratings_width_and_length(name, printed):
    assert figures(name, "C_N C0_N width_mm length_mm") == printed


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("NBS SBR50", (94, 80, "M10")),
        ("INA KGN20C-PP-AS", (45, 32, "M8/Ø6.6")),
        ("SKF LUND20", (45, 32, "M8/Ø6.6")),
        ("SKF LUHR16", (34, 0, "M5/Ø4.3")),
        ("NB SVT3130", (25, 3 * 25, "M4")),
        ("NB SYT2095", (22, 2 * 30, "M3")),
    ],
)
def test_bolt_patterns(name, printed):
    assert figures(name, "bolt_across_mm bolt_along_mm bolt_thread") == printed


def test_a_flange_counts_in_the_envelope():
    assert figures("NB RK20", "width_mm bolt_circle_mm bolt_thread") == (58, 60, "Ø6.6")


def test_supported_rail_takes_the_lower_of_two_ratings_and_includes_its_support():
    assert figures("NBS SBR16", "C_N C0_N") == (590, 910)  # the reseller has 770 and 1,170
    assert figures("NBS SBR20", "C_N C0_N") == (860, 1370)  # NBS has 880 and 1,400
    assert figures("NBS SBR20", "height_mm") == (32 + 23,)


def test_a_supported_shaft_is_costed_by_its_diameter_and_not_by_its_foot():
    per_metre = cost_index(CATALOG, tiers=False).rail_price_per_m[0]
    assert (
        per_metre[row_of("NBS TBR20")]
        == per_metre[row_of("NB SM20OP")]
        > per_metre[row_of("NB SM20")]
    )


def test_inas_unit_is_held_sideways_to_the_least_rating_of_its_bushing():
    rating, factor = figures("INA KGN16C-PP-AS", "C0_N static_lateral_factor")
    assert 610 < rating / factor <= 620


def test_a_guessed_rating_distance_is_the_short_one_and_says_so():
    parts = BUSHINGS.take(np.flatnonzero(np.isin(BUSHINGS.maker, ["INA", "SKF"])))
    assert set(parts.rating_km) == {50}
    assert all("50 km" in caveat for caveat in parts.caveat)


def test_a_rotary_spline_is_no_stronger_than_its_bearing():
    assert figures("NB SPR25", "C_N C0_N") == (12300, 11500)  # the nut's own C0 is 16,100


def test_spline_shafts():
    columns = "shaft_I_mm4 shaft_Z_mm3 max_rail_length_mm"
    assert figures("NB SSP16A", columns) == figures("NB SPR16", columns) == (2980, 373, 1500)


def test_the_printed_example_of_a_spline_order_code():
    assert code_for("NB SSPF30", "T1", "P", 436) == "SSPF30-2-T1-436-P"
