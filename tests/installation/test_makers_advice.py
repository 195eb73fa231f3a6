"""Screws, greasing, and what is made. Expected figures are the makers' published ones."""

import pytest

import selector
from selector.errors import InputError

SLOW = {"stroke": 100, "speed": 0.1}


def checked(part, newtons=1, motion=SLOW, **sections):
    force = [{"force": [0, 0, -newtons], "at": [0, 0, 0]}]
    return selector.check(part, {"force": force, "motion": motion} | sections)


@pytest.mark.parametrize(
    ("part", "base", "torque", "said"),
    [
        *((part, "steel", 0.176, "pan-head") for part in ("SRS5M", "SRS5GN", "RSR5M", "RSR3WM")),
        ("SRS5M", "aluminium", 0.176, "pan-head"),  # THK 2006, A-350, table 1
        ("RSR2N", "steel", 0.03, "through holes"),  # THK 511RU, A1-253
        ("RSR2WN", "steel", 0.138, "flat-head"),
        ("RSR2N", "aluminium", None, "flat-head"),
        ("RSR3M", "steel", 0.09, "through holes"),
        ("LWL3", "steel", 0.15, "through holes"),  # IKO, table 22
        ("SRS7M", "steel", 0.588, ""),  # socket-head bolts
    ],
)
def test_the_smallest_rails_take_other_screws(part, base, torque, said):
    block = checked(part, conditions={"base": base}).installation
    assert block.bolt_torque_Nm == torque
    screws = " ".join(note for note in block.notes if note.startswith("The rail"))
    assert said in screws and bool(said) == bool(screws)


def test_a_screw_that_is_tightened_less_holds_less():
    """Derived: Rexroth's M6 holds 1,400 N at 10 N·m, and clamping goes with torque over size."""
    held = checked("SRS5M").installation.holds_sideways_N
    assert held == pytest.approx(1400 * (0.176 / 2) / (10 / 6))


@pytest.mark.parametrize(
    ("part", "advice", "hours"),
    [
        # The axis runs 0.36 km an hour, and a month has 730 h.
        ("MH25", "IKO advises relubricating every 6 months,", 6 * 730),
        ("LSAG10", "every 3 months for many cycles", 6 * 730),
        ("HGH25CA", "HIWIN advises relubricating every 100 km or 6 months,", 100 / 0.36),
        ("MGN12H", "HIWIN advises relubricating every 100 km,", 100 / 0.36),
        ("LM20", "THK advises relubricating every 100 km,", 100 / 0.36),
        ("MSA25A", "no interval from this part's own maker", 1000 / 0.36),
    ],
)
def test_greasing(part, advice, hours):
    sheet = checked(part)
    assert advice in " ".join(sheet.advice)
    assert sheet.design.relubricate_h == pytest.approx(hours)


@pytest.mark.parametrize(
    ("load_ratio", "km"), [(0.01, 3000), (0.099, 3000), (0.125, 800), (0.25, 400), (0.31, 100)]
)
def test_hiwins_cg_is_greased_by_its_load(load_ratio, km):
    """Table 2-8-14 ends at 0.3, beyond which the general 100 km holds. CGH15CA's C is 14.7 kN."""
    sheet = checked("CGH15CA", 4 * 14_700 * load_ratio / 2, conditions={"load_factor": 2})
    assert sheet.design.relubricate_h == pytest.approx(km / 0.36)


@pytest.mark.parametrize(
    ("part", "preload", "grade"),
    [
        ("FNS35", "C3", "H"),  # Rexroth, page 48
        ("MGN12H", "ZF", "P"),  # HIWIN, table 2-4-6
        ("ME25", "T1", "ordinary"),  # IKO's ME, table 4
        ("MV25", "TC", "H"),
        ("NH30AN", "Z3", "PN"),  # NSK, table 9
        ("NS20AL", "ZT", "PH"),
    ],
)
def test_a_class_is_not_offered_in_a_grade_that_it_is_not_made_in(part, preload, grade):
    guide = {"preload": preload, "accuracy": grade}
    with pytest.raises(InputError, match=f"not made in accuracy {grade} with preload {preload}"):
        checked(part, guide=guide)
    axis = {"mass": [{"mass": 5}], "motion": SLOW, "guide": guide | {"parts": [part, "HGH15CA"]}}
    assert not selector.select(axis).designs


def test_a_grade_alone_is_ordered_in_a_class_that_has_it():
    """NSK sells PH only in ZZ and ZH."""
    assert checked("NH30AN", guide={"accuracy": "PH"}).design.order_code.endswith("PHZ")


@pytest.mark.parametrize(
    ("not_made", "made", "preload"),
    [
        ("MSB15E MSB15S MSB15TE MSA15A", "MSB20E", "F1"),
        ("EGH15CA QEH15CA QHH15CA QWH17CA QWW21CC QWH27CA", "HGH15CA EGH20CA QWH35CA", "ZB"),
    ],
)
def test_a_class_that_the_maker_doubts_is_not_offered(not_made, made, preload):
    for part in not_made.split():
        with pytest.raises(InputError, match=f"not listed in preload class {preload}"):
            checked(part, guide={"preload": preload})
    for part in made.split():
        assert checked(part, guide={"preload": preload}).design.preload_class == preload


@pytest.mark.parametrize(
    ("part", "longest"),
    [
        # THK 511RU, A3-115 and A3-116: normal, H and P.
        ("THK SLS25", (2000, 1500, 1000)),
        ("LBS15", (1800, 600, 600)),
        ("LBF60", (3800, 2500, 2000)),
        ("LT8X", (500, 400, 315)),
        ("LF20", (2000, 1500, 1000)),
    ],
)
def test_thks_splines_are_shorter_in_the_finer_grades(part, longest):
    for grade, mm in zip(("normal", "h", "P"), longest, strict=True):
        for length in (mm, mm + 1):
            design = checked(part, guide={"accuracy": grade}, shaft={"length": length}).design
            assert ("rail_length" in design.failed) == (length > mm)
