"""Options and end distances in order codes. The codes are the makers' published samples, or follow
their keys."""

import random

import pytest
from built_in import CATALOG

import selector
from selector.catalog.names.lookup import read_part
from selector.catalog.names.order_code import order_code
from selector.errors import InputError

AXIS = {"mass": [{"mass": 2}], "motion": {"stroke": 20, "speed": 0.1}}
NOT_COUNTED = "the length and the drag"


def checked(code, **layout):
    return selector.check(code, AXIS | {"layout": layout})


@pytest.mark.parametrize(
    ("typed", "printed", "named"),
    [
        ("SHS25V2KKC1+1200LP-II", "SHS25V 2 KK C1 +1200L P -II", "option KK is"),
        ("SHS25LC2QZKKHHC0+3600LPZT-Ⅱ", "SHS25LC 2 QZKKHH C0 +3600L P Z T -II", "QZ, KK and HH"),
        ("2 SRS20M QZ UU C1 +220L P M -II", "2 SRS20M QZUU C1 +220L P M -II", "option QZ is"),
        ("2 LBF20 DD CL +900L P", "2 LBF20 DD CL +900L P", "option DD is"),
        ("HGH20CA2R880ZAH+ZZ", "HGH20CA2R880ZAHII+ZZ", "option ZZ is"),
        ("HGH20CA2R880ZAHZZ", "HGH20CA2R880ZAHII+ZZ", "option ZZ is"),
        ("RGW35CC2R1640ZAPII + KK/E2/RC", "RGW35CC2R1640ZAPII+KK/E2/RC", "options KK and E2"),
        ("CGH25CA2R700Z0C+DD/CS", "CGH25CA2R700Z0CII+DD/CS", "options DD and CS"),
        ("MGN12C2R1600Z1PMII+U/RC/-O", "MGN12C2R1600Z1PMII+U/RC/-O", "option U is"),
        ("MH25C2R1020T1P/FZ", "MH25 C2 R1020 T1 P /FZ", "option Z is"),
        ("MH25C2R4020T1P/AVV", "MH25 C2 R4020 T1 P /AVV", "option VV is"),
        ("MAGF 10 C2 R200 T1 H /N", "MAGF10 C2 R200 T1 H /N", "option N is"),
        ("NH301200ANC2-01K53", "NH301200ANC2-**K53", "option K is"),
        ("MSA25A2ZZF0+R1200-20/40P/CCII", "MSA25A 2 ZZ F0 +R 1200 -20/40 P /CC II", "option ZZ is"),
    ],
)
def test_options_stay_in_the_code_with_a_warning(typed, printed, named):
    sheet = checked(typed)
    assert sheet.design.order_code == printed
    (alert,) = sheet.alerts
    assert named in alert and NOT_COUNTED in alert


@pytest.mark.parametrize(
    "code",
    [
        "SHS25V 2 SS C1 +1200L P -II",
        "SHS25V 2 UU C1 +1200L P -II",
        "HGH20CA2R880ZAHII+RC",
        "LLMHS12TA R 2 T1-700 P1 W2-M",
        "MSA25A 2 SS F0 +R 1035 -7.5/7.5 P II",
        "LT20 UU CL +500L H",  # one nut has no count
        "SSPF30-2-T1-436-P",
        "SPR25-2-T1-436-P",
    ],
)
def test_a_code_that_adds_nothing_comes_back_with_no_warning(code):
    sheet = checked(code)
    assert (sheet.design.order_code, sheet.alerts) == (code, ())


@pytest.mark.parametrize(
    ("code", "said"),
    [
        ("SSR15XW2UU+700L", "has no Y"),
        ("MGN9H2R300Z1H", "has no M"),
        ("SHS25V2+1200L", "has no SS"),
        ("FNS35 KK", "no seal option KK"),
        ("MX25C2R1020/HP", "'HP' is not known"),  # half the pitch, which is another drilling
    ],
)
def test_any_other_change_to_the_code_is_warned_of(code, said):
    assert said in " ".join(checked(code).alerts)


def test_every_option_of_every_series_reads_back():
    draw = random.Random(22)
    rows = {series: row for row, series in enumerate(CATALOG.series_notes) if series.option_fields}
    for series, row in rows.items():
        for field in series.option_fields:
            symbols = [each for each in field.symbols if each != "A"]  # IKO's A is the joint
            for symbol in draw.sample(symbols, min(len(symbols), 3)):
                layout = {"rails": 2, "blocks_per_rail": 2, "rail_length_mm": 900}
                order = order_code(
                    CATALOG, row, preload_class=None, accuracy=None, options=[symbol], **layout
                )
                if order:
                    found, _ = read_part(CATALOG, order.code, "part")
                    assert (found.rows, found.lacks) == ((row,), ()), order.code
                    assert symbol in found.options, order.code
                    assert set(found.unknown) <= {symbol}, order.code


def test_select_and_machine_keep_the_options_of_a_named_code():
    guide = {"parts": ["HGH20CA2R880ZAH+ZZ", "HGH25CA"]}
    selection = selector.select(AXIS | {"guide": guide})
    assert {each.part: each.order_code.endswith("+ZZ") for each in selection.designs} == {
        "HGH20CA": True,
        "HGH25CA": False,
    }
    axis = {"name": "X", "travel": "+x", "normal": "+z", "origin": [0, 0, 0]}
    machine = selector.select_machine(
        {
            "mass": [{"on": "X", "mass": 2, "at": [0, 0, 50]}],
            "axis": [axis | {"motion": AXIS["motion"], "guide": guide}],
        }
    )
    assert machine.to_dict()["axes"][0]["order_code"].endswith("+ZZ")
    assert NOT_COUNTED in selection.alerts[0] and NOT_COUNTED in machine.alerts[0]


def test_pmis_code_has_the_end_distances():
    assert "+R 1035 -7.5/7.5 N" in checked("MSA25A", rail_length=1035).design.order_code
    assert "+R 1000 -20/20 N" in checked("MSB20S", rail_length=1000).design.order_code
    block = checked("MSA25A2SSF0+R1200-20/40PII").installation
    assert (block.hole_count, block.end_distances_mm) == (20, (20, 40))
    overruled = checked("MSA25A2SSF0+R1200-20/40PII", rail_length=1000)
    assert overruled.installation.end_distances_mm == (20, 20)


@pytest.mark.parametrize(
    ("code", "said"),
    [
        ("MSA25A2SSF0+R1200-20/30P", "1150 mm apart, and the pitch is 60"),
        ("MSA25A2SSF0+R1200-5/55P", "least, which is 7 mm"),
        ("EGH15CA2R880ZBH", "not listed in preload class ZB"),
        ("SHS15C2SSC0+880L", "not listed in preload class C0"),
        ("R1851 333 2X", "not made in accuracy H with preload C3"),
    ],
)
def test_a_code_for_what_is_not_made_is_refused(code, said):
    with pytest.raises(InputError, match=said):
        checked(code)


def test_unusual_end_distances_are_stated_with_the_order():
    assert "with the order: 37.5 mm" in " ".join(checked("MH25", rail_length=1035).advice)
    assert "end distances" not in " ".join(checked("MH25", rail_length=1020).advice)


@pytest.mark.parametrize(
    ("part", "said"), [("HGH25CA", True), ("LLMHS12TA", True), ("SHS25V", False), ("MH25", False)]
)
def test_joints_that_the_code_cannot_show_are_agreed_with_the_maker(part, said):
    advice = checked(part, rail_length=4500, joints=True).advice
    assert ("does not show the joints" in " ".join(advice)) == said


def test_skf_has_no_matched_set_of_three():
    sheet = checked("LLMHS12TA", rails=3)
    assert sheet.design.order_code.endswith("W1")
    assert "Order 3: the code is one rail" in " ".join(sheet.advice)
