"""Expected codes are the makers' printed examples, or follow their rule; comments say which."""

import pytest
from support import run_json

from selector.catalog.load import load_catalog
from selector.catalog.names.lookup import find_part
from selector.catalog.names.order_code import order_code

CATALOG = load_catalog()


def code_for(part, preload=None, accuracy=None, length=1600, rails=2, jointed=False):
    return order_code(
        CATALOG,
        find_part(CATALOG, part, "")[0],
        rails=rails,
        blocks_per_rail=2,
        rail_length_mm=length,
        preload_class=preload,
        accuracy=accuracy,
        jointed=jointed,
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
        ("RSR15VM", "C1", "P", 230, "2 RSR15VM UU C1 +230L P M -II"),
        # By the rule.
        ("SR15W", "C1", "P", 820, "SR15W 2 UU C1 +820L P -II"),  # its standard rail has no Y
        ("SSR20XW", "C1", "P", 820, "SSR20XW 2 UU C1 +820L P -II"),
        ("RSR12WV", "C1", "H", 310, "2 RSR12WV UU C1 +310L H -II"),  # not stainless
        ("RSR3M", "C1", "P", 80, "2 RSR3M C1 +80L P M -II"),  # made without seals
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
    ("part", "preload", "accuracy", "length", "expected"),
    [
        # THK's samples in 511RU, without lubricator and cover strip, and with our seal option.
        ("SHS25LC", "C0", "P", 1200, "SHS25LC 2 SS C0 +1200L P T -II"),
        ("SSR15XTB", "C1", "P", 820, "SSR15XTB 2 UU C1 +820L Y P T -II"),
        ("SSR25XWM", "C1", "P", 1200, "SSR25XW 2 UU C1 M +1200L Y P T M -II"),
        ("SR25TB", "C1", "H", 1200, "SR25TB 2 UU C1 +1200L Y H T -II"),
        ("SR25WM", "C0", "P", 1240, "SR25W 2 UU C0 M +1240L Y P T M -II"),
        ("HSR12RM", "C1", "H", 670, "HSR12R 2 UU C1 M +670L H T M -II"),
        ("HSR25AM", "C0", "P", 1200, "HSR25A 2 UU C0 M +1200L P T M -II"),
        ("HSR150HR", "C1", "H", 2350, "HSR150HR 2 UU C1 +2350L H T -II"),
        ("SVR35RH", "C0", "H", 920, "SVR35RH 2 SS C0 +920L H T -II"),
        ("SVS45LC", "C0", "P", 1200, "SVS45LC 2 SS C0 +1200L P T -II"),
        ("NR75A", "C0", "P", 1400, "NR75A 2 UU C0 +1400L P T -II"),
        ("NRS45LCX", "C0", "P", 2040, "NRS45LCX 2 SS C0 +2040L P T -II"),
        ("SRG85LC", "C0", "P", 2610, "SRG85LC 2 SS C0 +2610L P T -II"),
        ("SRN45C", "C0", "P", 1160, "SRN45C 2 SS C0 +1160L P T -II"),
        ("SRW70LR", "C0", "P", 1200, "SRW70LR 2 SS C0 +1200L P T -II"),
        # By the general rule on page A1-522.
        ("HRW35CAM", "C1", "P", 1000, "HRW35CA 2 UU C1 M +1000L P T M -II"),
        ("SHW27CA", "C1", "P", 3400, "SHW27CA 2 UU C1 +3400L P T -II"),
    ],
)
def test_thk_marks_a_jointed_rail_with_a_t(part, preload, accuracy, length, expected):
    assert code_for(part, preload, accuracy, length, jointed=True).code == expected
    assert code_for(part, preload, accuracy, length).code == expected.replace(" T ", " ")


@pytest.mark.parametrize(("stroke", "jointed"), [(1000, False), (4000, True)])
def test_a_design_is_coded_as_jointed_when_its_rail_is_longer_than_one_piece(stroke, jointed):
    # THK makes SHS25 rails up to 3,000 mm in one piece.
    axis = ["--mass", 20, "--stroke", stroke, "--speed", 0.2, "--block-span", 200]
    design = run_json("check", "SHS25C", *axis, "--rail-span", 200)["design"]
    assert ("T" in design["order_code"].split()) == jointed
    assert ("joints" in [warning["code"] for warning in design["warnings"]]) == jointed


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
    with_rule = {"HIWIN", "THK", "IKO", "Bosch Rexroth", "NSK", "PMI", "SKF"}
    not_on_the_page = {"LU15AL", "LY35", "LY55", "LY65", "MSA20TE", "MSB35TE", "MSB35TS"}
    not_on_the_page |= {"FKN20", "FKN25"}
    for row, name in enumerate(parts.part):
        has_rule = parts.kind[row] == "profile_rail" and parts.maker[row] in with_rule
        has_rule |= parts.kind[row] == "ball_spline" and parts.maker[row] in ("THK", "IKO")
        has_rule |= parts.maker[row] == "NB" and parts.series[row] in ("SSPF", "SPR")
        has_rule &= name not in not_on_the_page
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
