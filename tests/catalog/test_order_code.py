"""Expected codes are the makers' printed examples, or follow their rule; comments say which."""

import pytest

from selector.files.catalog.load import load_catalog
from selector.model.order_code import order_code
from selector.model.part_names import find_part

CATALOG = load_catalog()


def code_for(part, preload=None, accuracy=None, length=1600, rails=2):
    return order_code(
        CATALOG,
        find_part(CATALOG, part, "")[0],
        rails=rails,
        blocks_per_rail=2,
        rail_length_mm=length,
        preload_class=preload,
        accuracy=accuracy,
    )


@pytest.mark.parametrize(
    ("part", "preload", "accuracy", "length", "expected"),
    [
        # As printed.
        ("HGW25CA", "ZA", "P", 1600, "HGW25CA2R1600ZAPII"),
        ("WEW27CC", "za", "p", 1600, "WEW27CC2R1600ZAPII"),
        ("RGW35CC", "ZA", "P", 1640, "RGW35CC2R1640ZAPII"),
        ("MGN12C", "Z1", "P", 1600, "MGN12C2R1600Z1PMII"),
        ("MEG15", "T1", "P", 340, "MEG15 C2 R340 T1 P"),
        ("MXG15", "T1", "P", 360, "MXG15 C2 R360 T1 P"),
        # As printed, less the options for lubricator, scrapers, cover strip, joints and steel.
        ("SHS25LC", "C0", "P", 1200, "SHS25LC 2 SS C0 +1200L P -II"),
        ("HSR25A", "C0", "P", 1200, "HSR25A 2 UU C0 +1200L P -II"),
        ("SHW17CAM", "C1", "P", 580, "SHW17CA 2 UU C1 M +580L P M -II"),
        ("SRS12M", "C1", "P", 220, "2 SRS12M UU C1 +220L P M -II"),
        ("SR25W", "C0", "P", 1240, "SR25W 2 UU C0 +1240L Y P -II"),
        # By the rule.
        ("MGN9H-O", "Z1", "H", 300, "MGN9H2R300Z1HMII-O"),
        ("FNS35", "C2", "H", 1676, "R1851 323 2X"),
        ("SLH30", "C3", "UP", 1676, "R1824 739 2X"),
    ],
)
def test_codes(part, preload, accuracy, length, expected):
    code, note = code_for(part, preload, accuracy, length)
    assert code == expected
    assert "assumed" not in note


@pytest.mark.parametrize(
    ("part", "preload", "expected", "said"),
    [
        ("HGH20CA", None, "HGH20CA2R1600Z0C", "preload Z0 and accuracy C assumed"),
        ("MGN12H", None, "MGN12H2R1600Z0CM", "preload Z0"),  # ZF has play
        ("ME25", None, "ME25 C2 R1600", "preload standard"),  # and so has TC
        ("SHS25C", None, "SHS25C 2 SS +1600L", "Order 1: the code is one rail"),
        ("FNS25", "C3", "R1851 232 2X", "2 blocks by this number, and 1 rail of 1600 mm"),
    ],
)
def test_defaults_on_one_rail(part, preload, expected, said):
    code, note = code_for(part, preload, rails=1)
    assert code == expected
    assert said in note


@pytest.mark.parametrize(
    ("part", "preload", "accuracy"),
    [
        ("RGH25CA", None, "C"),
        ("MGN12H", "ZF", "H"),
        ("FNS25", "C3", "H"),
        ("SRS5M", None, "H"),
        ("HSR10RM", None, "UP"),
        ("SHS15C", "C0", None),
        ("LM8", None, None),
    ],
)
def test_there_is_no_code_for_what_is_not_made_or_has_no_rule(part, preload, accuracy):
    assert code_for(part, preload, accuracy) is None


def test_every_series_with_a_rule_gives_a_code():
    parts = CATALOG.parts
    with_rule = {"HIWIN", "THK", "IKO", "Bosch Rexroth"}
    for row, name in enumerate(parts.part):
        is_rail = parts.kind[row] == "profile_rail" and parts.maker[row] in with_rule
        has_rule = is_rail and parts.series[row] not in ("RSR", "LWL", "LWLF")
        has_rule |= (parts.maker[row], parts.kind[row]) == ("THK", "ball_spline")
        found = order_code(
            CATALOG,
            row,
            rails=4,
            blocks_per_rail=6,
            rail_length_mm=999.5,
            preload_class=None,
            accuracy=None,
        )
        assert (found is not None) == has_rule, name
