"""IKO's parts. Expected figures are read off CAT-1578E (rails) and CAT-1579E (the rest)."""

import numpy as np
import pytest
from built_in import PARTS, classes_of, code_for, figures, where

IKO = where(PARTS.maker == "IKO")


@pytest.mark.parametrize(
    ("part", "expected"),
    [
        ("MLL12", (5820, 9540, 59.1, 69.8, 58.6)),
        ("MLFG42", (9520, 15100, 321, 140, 117)),
        ("MV25", (31900, 42500, 264, 260, 230)),
        ("LWEC20", (7570, 7340, 78.9, 31.5, 31.5)),  # its twin MEC20 has 7580 N
        ("LWHG65", (229000, 269000, 7560, 8530, 7810)),
        ("LWFF69", (34900, 44100, 1560, 581, 488)),
        ("LRXC12", (3900, 6090, 46.3, 16.3, 16.3)),
        ("LRXL85", (674000, 1300000, 67300, 87000, 87000)),
    ],
)
def test_ratings_of_rails(part, expected):
    assert figures(part, "C_N C0_N roll_Nm pitch_Nm yaw_Nm") == expected


@pytest.mark.parametrize(
    ("part", "expected"),
    [
        ("LWLC9B", (15, 0, "M3", "M3")),
        ("LWLFG18B", (23, 24, "M3", "M3")),  # the shorter blocks have 21 across
        ("MLF6", (0, 8, "M2", "M2")),
        ("ME15", (41, 26, "Ø4.5", "M3")),
        ("MHT25", (57, 45, "M8", "M6")),
        ("MHDG35", (50, 72, "M8", "M8")),
        # The pages of these two give half the distance across.
        ("MXL30", (72, 80, "M10/Ø8.5", "M8")),
        ("LWFF33", (53, 26, "M4/Ø3.3", "M4")),
    ],
)
def test_bolts(part, expected):
    columns = "bolt_across_mm bolt_along_mm bolt_thread rail_bolt"
    assert figures(part, columns) == expected


@pytest.mark.parametrize(
    ("part", "expected"),
    [
        ("ML9", (1, 1.19, 1, 1.19)),
        ("MV20", (1.23, 1.35, 1.88, 2.08)),
        ("MHD10SL", (1, 1.19, 1, 1.19)),
        ("LWH55B", (1.19, 1.28, 1.19, 1.28)),
        ("LWFH40", (1.19, 1.28, 1.19, 1.28)),
        ("LWFF42", (1, 1, 1, 1)),
    ],
)
def test_direction_factors(part, expected):
    columns = "lift_factor lateral_factor static_lift_factor static_lateral_factor"
    assert figures(part, columns) == expected


@pytest.mark.parametrize(
    ("part", "m_per_min"),
    [("ME35", 180), ("MH45", 120), ("MX55", 100), ("LRX65", 75), ("CRWU60-80", 30)],
)
def test_top_speed(part, m_per_min):
    assert figures(part, "max_speed_m_s")[0] * 60 == pytest.approx(m_per_min, rel=1e-3)


def test_wide_rails_are_named_by_twice_the_usual_size():
    assert figures("LWLF18B", "size usual_size") == (18, 9)
    assert set(IKO.series[~np.isnan(IKO.usual_size)]) == {"MLF", "LWLF", "LWF"}


@pytest.mark.parametrize(
    ("part", "expected"),
    [
        ("ML3", {"T0": "clearance"}),
        ("LWLF10B", {"T0": "clearance", "standard": "none"}),
        ("LWL12B", {"T0": "clearance", "standard": "none", "T1": "light"}),
        ("ME25", {"TC": "clearance", "standard": "none", "T1": "light", "T2": "medium"}),
        ("MX25", {"standard": "none", "T1": "light", "T2": "medium", "T3": "heavy"}),
        ("MXD10SL", {"standard": "none", "T1": "light"}),
    ],
)
def test_preload_classes(part, expected):
    classes = classes_of(part)
    assert dict(zip(classes.name, classes.level, strict=True)) == expected


def test_preload_is_a_share_of_c0_and_tc_has_play():
    # 2, 5 and 8 % of 28,800 N.
    assert classes_of("LWH25B").preload_N.tolist() == [0, 576, 1440, 2304]
    assert classes_of("ME25").clearance_max_um[0] == 10


@pytest.mark.parametrize(
    ("part", "preload", "accuracy", "length", "blocks", "expected"),
    [
        # As printed, less the options after the slash.
        ("MLC12", "T1", "P", 200, 1, "MLC12 C1 R200 T1 P"),
        ("LWL2", "T0", "P", 80, 2, "LWL2 C2 R80 T0 P"),
        ("MLV9", None, "H", 160, 1, "MLV9 C1 R160 H"),
        ("MV25", "T1", "SP", 1000, 2, "MV25 C2 R1000 T1 SP"),
        ("MHTG20", "T1", "P", 840, 1, "MHTG20 C1 R840 T1 P"),
        ("LWFH60", "T1", "P", 800, 2, "LWFH60 C2 R800 T1 P"),
        ("MAGF10", "T1", "H", 200, 2, "MAGF10 C2 R200 T1 H"),
        ("LSB13", "T1", "H", 200, 2, "LSB13 C2 R200 T1 H S1"),
        # By the rule: B and SL follow the length.
        ("LWL12B", None, None, 200, 2, "LWL12 C2 R200 B H"),
        ("LWH20B", "T1", "P", 840, 2, "LWH20 C2 R840 B T1 P"),
        ("LWHG20", "T1", "P", 840, 2, "LWHG20 C2 R840 T1 P"),
        ("MHDG12SL", "T1", "P", 320, 2, "MHDG12 C2 R320 SL T1 P"),
    ],
)
def test_order_codes(part, preload, accuracy, length, blocks, expected):
    assert code_for(part, preload, accuracy, length, blocks) == expected


@pytest.mark.parametrize("part", ["ME25", "LWE25", "MH25", "MX25", "LRX25", "MV25", "LWFF42"])
def test_a_jointed_rail_ends_in_slash_a(part):
    assert code_for(part, "T1", "P", 4000, jointed=True) == f"{part} C2 R4000 T1 P /A"


def test_me_has_clearance_only_in_the_ordinary_grade_and_preload_only_above_it():
    assert code_for("ME25", "TC") == "ME25 C2 R600 TC"
    assert code_for("ME25", "T1") == "ME25 C2 R600 T1 H"
    assert code_for("ME25", "TC", "H") is None
    assert code_for("ME25", "T2", "ordinary") is None


def test_a_spline_and_its_shaft():
    ratings = "C_N C0_N torque_dynamic_Nm torque_static_Nm bolt_circle_mm"
    assert figures("LSAGFL20", ratings) == (9270, 15100, 92.7, 151, 38)
    shaft = "shaft_I_mm4 shaft_Z_mm3 shaft_Ip_mm4 shaft_Zp_mm3 max_rail_length_mm"
    assert figures("LSAGFL20", shaft) == (5100, 570, 10500, 1150, 1000)


def test_a_bushing_has_the_lower_of_its_two_ratings():
    assert figures("LM122130", "C_N C0_N") == (259, 503)  # 298 and 711 between the rows
    assert figures("LM120180200", "C_N C0_N") == (25500, 44300)  # C is 25,800 on a row
    # IKO gains less between the rows than the straddle factors, which go by this column.
    assert np.isnan(IKO.ball_rows).all()


def test_slide_units_on_rollers_and_on_balls():
    columns = "rolling_element rating_km C_N C0_N roll_Nm max_stroke_mm"
    assert figures("CRWU60-130", columns) == ("roller", 100, 5860, 9750, 137, 75)
    assert figures("BWU60-100", columns) == ("ball", 50, 7020, 9960, 217, 56)
