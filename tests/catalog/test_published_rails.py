"""NSK's, PMI's, Rexroth's, SKF's and HIWIN's rails. Expected figures are those of their pages."""

import numpy as np
import pytest
from built_in import PARTS, classes_of, code_for, figures, row_of, where


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("NH NH30AN", (41000, 51500, 50, 490, 350, 292, 85.6)),
        ("NH NH30EM", (47000, 63000, 50, 600, 505, 425, 98.6)),
        ("NS NS15JM", (7250, 9100, 50, 45.5, 24.5, 20.5, 40.4)),
        ("MSA MSA25LS", (34400, 56600, 50, 630, 670, 670, 100.6)),
        ("MSB MSB35TE", (35700, 44000, 50, 750, 340, 340, 78)),
        ("BSHP FNS25", (28600, 35900, 100, 510, 360, 360, 86.2)),
        ("RSHP FNS25", (30300, 59500, 100, 770, 580, 580, 97)),
        ("LLM LLMWS15LA", (5830, 10600, 100, 225, 94, 94, 74.5)),
        ("LZM LZMHS12-96", (3800, 7200, 100, 52, 76, 76, 99)),
    ],
)
def test_ratings_and_length(name, printed):
    assert figures(name, "C_N C0_N rating_km roll_Nm pitch_Nm yaw_Nm length_mm") == printed


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("NH NH25GM", (57, 45, "M8/Ø6.8", "M6")),
        ("NS NS30CL", (40, 0, "M8", "M6")),
        ("MSA MSA65LS", (76, 120, "M16", "M16")),
        ("MSB MSB15E", (41, 26, "M5", "M3")),
        ("LLM LLMWS9LA", (23, 24, "M3", "M3")),
        ("RSHP FLS45", (100, 80, "M12/Ø10.4", "M12")),
        ("RSHP SLH35", (50, 72, "M8", "M8")),
        ("HG HGH20HA", (32, 50, "M5", "M5")),
        ("HG HGW25CB", (57, 45, "Ø7", "M6")),
        ("EG EGW15SA", (41, 0, "M5", "M3")),
        ("WE WEW35CC", (107, 60, "M8", "M6")),
        ("MGN MGN12H", (20, 20, "M3", "M3")),
        ("MGN-O MGN5HL-O", (0, 7, "M2.6", "M2")),
    ],
)
def test_bolts(name, printed):
    assert figures(name, "bolt_across_mm bolt_along_mm bolt_thread rail_bolt") == printed


def test_nsk_is_softer_sideways():
    classes = classes_of("NH NH25AN")
    stiff = classes.take(np.flatnonzero(classes.stiffness_N_per_um > 0))
    assert stiff.name.tolist() == ["Z1", "Z3"]
    assert stiff.preload_N.tolist() == [196, 1270]
    assert stiff.stiffness_N_per_um.tolist() == [206, 380]
    assert stiff.lateral_stiffness_N_per_um.tolist() == [147, 284]


def test_nsks_lateral_factor_is_its_pitch_rating_over_its_yaw_rating():
    nsk = where(np.isin(PARTS.series, ["NH", "NS"]))
    assert len(nsk.part) == 62
    np.testing.assert_allclose(nsk.lateral_factor, nsk.pitch_Nm / nsk.yaw_Nm, rtol=0.01)
    assert (nsk.lateral_factor >= 1 / 0.84).all()
    # At rest, THK's RSR14 takes 0.70 of C0 lifting (511RU, A1-58); sideways is 0.84 of that.
    assert (nsk.static_lift_factor >= 1 / 0.70).all()
    assert (nsk.static_lateral_factor >= 1 / (0.70 * 0.84)).all()


@pytest.mark.parametrize(
    ("name", "levels"),
    [
        ("HG HGH20CA", {"Z0": "light", "ZA": "medium", "ZB": "heavy"}),
        ("MGN MGN12H", {"ZF": "clearance", "Z0": "none", "Z1": "light"}),
        ("RSHP FNS35", {"C2": "medium", "C3": "heavy"}),
        ("MSA MSA15S", {"FC": "light", "F0": "medium"}),
        ("MSA MSA20S", {"FC": "light", "F0": "medium", "F1": "heavy"}),
    ],
)
def test_preload_levels(name, levels):
    classes = classes_of(name)
    assert dict(zip(classes.name, classes.level, strict=True)) == levels


def test_a_rail_with_no_published_length_is_no_longer_than_the_longest_of_its_size():
    row = row_of("BSHP FKS25")
    alike = (PARTS.kind == "profile_rail") & (PARTS.size == 25)
    assert np.isnan(PARTS.max_rail_length_mm[row])
    assert figures("BSHP FKS25", "longest_rail_mm") == (np.nanmax(PARTS.max_rail_length_mm[alike]),)


def test_a_doubted_rating_has_its_sisters_beside_it():
    assert figures("QR QRW25HC", "C_N sister_C_N") == (44700, 33900)
    assert figures("QH QHH20CA", "C_N sister_C_N") == (35260, 27100)


@pytest.mark.parametrize(
    ("name", "preload", "accuracy", "length", "expected"),
    [
        # As printed, less the options for special parts, seals, end stops and end distances.
        ("NH NH30AN", "Z3", "P5", 1200, "NH301200ANC2-**P53"),
        ("NS NS30EM", "Z3", "P5", 1200, "NS301200EMC2-**P53"),
        ("MSA MSA25A", "F0", "P", 1200, "MSA25A 2 SS F0 +R 1200 P II"),
        ("MSB MSB25E", "F0", "P", 1200, "MSB25E 2 SS F0 +R 1200 P II"),
        ("LLM LLMHS12TA", "T0", "P1", 700, "LLMHS12TA R 2 T0-700 P1 W2"),
        ("EG EGW25CA", "ZA", "P", 1600, "EGW25CA2R1600ZAPII"),
        ("QH QHW25CA", "ZA", "P", 1600, "QHW25CA2R1600ZAPII"),
        ("QE QEW25CA", "ZA", "P", 1600, "QEW25CA2R1600ZAPII"),
        ("QW QWW27CC", "ZA", "P", 1600, "QWW27CC2R1600ZAPII"),
        ("CG CGH25CA", "ZA", "P", 1600, "CGH25CA2R1600ZAPII"),
        ("QR QRW35CC", "ZA", "P", 1640, "QRW35CC2R1640ZAPII"),
        # From the tables of order numbers.
        ("RSHP FLS45", "C3", "SP", 1200, "R1853 431 2X"),
        ("RSHP SNS30", "C2", "P", 1200, "R1822 722 2X"),
        ("RSHP SLS25", "C2", "H", 1200, "R1823 223 2X"),
        ("RSHP SNH35", "C3", "UP", 1200, "R1821 339 2X"),
        # Rexroth's store lists these numbers, but does not say what the class digits mean.
        ("BSHP FNS20", "C1", "P", 1200, "R165181220 (unconfirmed)"),
        ("BSHP SKS35", "C0", "H", 1200, "R166639320 (unconfirmed)"),
        ("BSHP FLS55", "C2", "H", 1200, "R165352310 (unconfirmed)"),
        ("BSHP-low FNN25", "C1", "N", 1200, "R169321410 (unconfirmed)"),
        # By the rule, with the lightest class without play and its lowest accuracy.
        ("NS NS15CL", None, None, 400, "NS150400CLC2-**PN1"),
        ("NH NH20GM", "ZZ", None, 1000, "NH201000GMC2-**PCZ"),
    ],
)
def test_order_codes(name, preload, accuracy, length, expected):
    assert code_for(name, preload, accuracy, length, rails=2) == expected


@pytest.mark.parametrize(
    ("name", "preload", "accuracy"),
    [("NH NH25AN", "Z3", "PN"), ("NH NH25AN", "ZT", "PH"), ("MSA MSA15A", "F1", "N")],
)
def test_no_code_for_what_is_not_made(name, preload, accuracy):
    assert code_for(name, preload, accuracy) is None


def test_no_code_for_a_type_whose_number_is_in_no_document():
    assert code_for("FKN20") is None
    assert code_for("SKN20").startswith("R1664")
