"""Holes, joints and the loads on bolts and bushings. Expected values are derived here."""

import math
from itertools import pairwise

import numpy as np
import pytest
from mechanics.bench import BUSHING, ONE_BLOCK, check, codes, design, down
from support import EXAMPLES, run, run_json

import selector
from selector.mechanics import mounting
from selector.mechanics.shafts import beam, shaft
from selector.output.installation import installation_pairs

DRILLED = {"hole_pitch_mm": 60, "end_distance_mm": 20, "rail_bolt": "M5"}
QUERY = ("--mass", 20, "--at", "0,0,50", "--stroke", 400, "--speed", 0.2)


@pytest.mark.parametrize(
    ("length", "count", "end"),
    [(None, 14, 20), (1000, 17, 20), (900, 15, 30), (912, 16, 6), (910, 15, 35)],
)
def test_holes_and_end_distances(length, count, end):
    """At 910 mm a sixteenth hole would be 5 mm from the end, too near for an M5."""
    block = check(DRILLED, layout={"rail_length": length}).installation
    assert (block.hole_count, block.end_distances_mm) == (count, (end, end))


def test_joints_make_the_fewest_pieces_and_keep_the_pitch():
    random = np.random.default_rng(15)
    for _ in range(500):
        pitch = float(random.choice([20, 52.5, 60, 105, math.nan]))
        longest, end = float(random.integers(250, 4000)), 7.5
        length = 2 * end + np.nan_to_num(pitch, nan=7) * math.ceil(
            random.uniform(1, 5) * longest / 7
        )
        joints = mounting.joints(length, longest, end, pitch, random.uniform(-400, 400))
        pieces = [b - a for a, b in pairwise([0, *joints, length])]
        assert min(pieces) > 0 and max(pieces) <= longest + 1e-6
        # With one piece fewer, even the longest pieces that can be cut would not reach.
        step = np.nan_to_num(pitch, nan=1)
        first = 0 if math.isnan(pitch) else (end + pitch / 2) % pitch
        reach = first + (longest - first) // step * step
        assert reach + (len(pieces) - 3) * (longest // step * step) + longest < length
        if not math.isnan(pitch):
            assert (np.array(joints) - end) % pitch == pytest.approx(pitch / 2)


def test_neighbouring_rails_are_jointed_a_block_apart():
    block = check(DRILLED, layout={"rail_length": 6040}).installation
    (first,), (second,) = block.joints_mm
    assert abs(first - second) >= 60 and abs(first + second - 6040) <= 60
    assert check(DRILLED, layout={"rail_length": 4000}).installation.joints_mm == ()


def test_one_rail_has_no_tolerances_and_three_blocks_a_note():
    def fitted(**layout):
        axis = {"force": [down(100)], "motion": {"stroke": 100, "speed": 0.1}, "layout": layout}
        return selector.check("HGH25CA", axis).installation

    assert (fitted(rails=1).parallelism_um, fitted(rails=1).level_um) == (None, None)
    assert not fitted(blocks_per_rail=2).notes
    assert "flatter base" in fitted(blocks_per_rail=3).notes[0]


@pytest.mark.parametrize(
    ("code", "changes", "border"),
    [
        # 1,400 N on each of four blocks; then half the force again from yaw, at 125 mm.
        ("bolts_slip", lambda n: {"force": [{"force": [0, n, 0], "at": [125, 0, 0]}]}, 2800),
        ("bolts_slip", lambda n: {"force": [down(9)], "peak": [{"force": [0, n, 0]}]}, 5600),
        # 18,800 N. At y = 300 the far rail is lifted by F/4·(300/100 − 1).
        ("bolts_lift", lambda n: {"force": [down(n, (0, 300, 0))]}, 37_600),
        # Rexroth's 200 N·m of roll on one block.
        (
            "bolts_lift",
            lambda nm: {"force": [{"moment": [nm, 0, 0], "at": [0, 0, 0]}], "layout": ONE_BLOCK},
            200,
        ),
    ],
)
def test_bolts_are_warned_of_beyond_what_they_hold(code, changes, border):
    assert code not in codes(design({"size": 25}, **changes(border * 0.999)))
    assert code in codes(design({"size": 25}, **changes(border * 1.001)))


def test_the_slope_at_a_rigid_bushing():
    """One bushing a shaft: under a load P at a, the slope is P·a·b·(b − a)/(3·L·E·I)."""
    length, stiffness = 560, 206_000 * math.pi * 20**4 / 64
    newtons = 2 * (0.01 / 60) / (length**2 / (18 * math.sqrt(3)) / stiffness)

    def warned(share, style="single"):
        layout = {"blocks_per_rail": 1, "block_span": None}
        changes = {"force": [down(newtons * share)], "layout": layout, "gravity": 0}
        return "shaft_slope" in codes(design(BUSHING | {"style": style}, **changes))

    assert (warned(0.99), warned(1.01), warned(9, "self_aligning")) == (False, True, False)


@pytest.mark.parametrize(("unit", "is_rigid"), [("LUHR20", 1), ("LUCD20", 0), ("KGN20C-PP-AS", 0)])
def test_a_housed_unit_aligns_itself_if_its_insert_does(unit, is_rigid):
    """SKF's LUHR holds an LBBR and its LUCD an LBCD. INA's units hold a KN."""
    axis = {"mass": [{"mass": 20}], "motion": {"stroke": 600, "speed": 0.1}}
    assert ("shaft_slope" in codes(selector.check(unit, axis).design)) == is_rigid


@pytest.mark.parametrize("support", list(beam.CEILINGS))
def test_the_quick_verdict_on_the_slope_is_the_plain_one(support):
    random, count = np.random.default_rng(3), 300
    blocks = random.integers(1, 5, count)
    span = random.uniform(0.01, 0.8, count) * (blocks > 1)
    spaced = (blocks > 1) & (random.random(count) < 0.7)
    carriage = beam.Carriage(blocks, span, span / 2 + 0.01, spaced)
    loads = random.normal(size=(count, 2, 2, 3)) * (random.random((count, 1, 1, 3)) < 0.6)
    sizes = np.full(count, 500.0), np.full(count, 12.0)
    shafts = shaft.Shafts(support, carriage, *sizes, loads, np.zeros((count, 2)))
    slope = shaft.block_slope_rad(shafts)
    alone = [shaft.block_slope_rad(shafts.take(np.array([row])))[0] for row in range(20)]
    assert slope[:20] == pytest.approx(alone)
    for share in (0.5, 0.999, 1.001, 3):
        verdict = shaft.block_slope_against(shafts, slope * share) > slope * share
        assert (verdict == (slope > slope * share)).all()


def test_check_select_and_machine_all_carry_the_block():
    selected = run_json("select", *QUERY, "--series", "HG", "--rails", 2, "--blocks-per-rail", 2)
    checked = run_json("check", selected["designs"][0]["part"], *QUERY)
    assert selected["installation"] == checked["installation"]
    assert checked["installation"]["bolt_torque_Nm"] == 3.92
    assert run_json("select", *QUERY, "--series", "HG", "--life", "1e17 km")["installation"] is None
    text = run("select", *QUERY, "--series", "HG").stdout
    assert "M4, tightened to 3.92 N·m into steel or iron" in text
    assert text.splitlines().index("Installation") > 24


def test_a_machines_base_and_accuracy_reach_each_axis():
    machine = {
        "conditions": {"base": "aluminium"},
        "require": {"running_parallelism": 5},
        "guide": {"parts": ["HGH15CA"]},
        "mass": [{"on": "X", "mass": 20, "at": [0, 0, 50]}],
        "axis": [
            {"name": "X", "travel": "+x", "normal": "+z", "origin": [0, 0, 0]}
            | {"motion": {"stroke": 300, "speed": 0.2}, "layout": {"rail_length": 640}}
        ],
    }
    (axis,) = selector.select_machine(machine).to_dict()["axes"]
    assert (axis["accuracy_class"], axis["installation"]["bolt_torque_Nm"]) == ("SP", 2.06)
    assert "Installation of Z" in run("machine", EXAMPLES / "router.toml").stdout


def test_a_part_with_no_figures_says_so():
    sheet = check({"size": None})
    (label, words), *more = installation_pairs(sheet.design, sheet.installation)
    assert label == "Not known" and "the rail's bolt" in words and not more


def test_an_unknown_base_is_refused():
    result = run("check", "HGH15CA", *QUERY, "--set", "base=alumnium")
    assert result.exit_code == 2 and "aluminium" in result.stderr
