"""An axis file in an assembly's coordinates, and masses from a table.

The expected figures in the axis's own frame are turned independently, or by SciPy.
"""

import json

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from support import run, run_json

import selector

MOTION = {"stroke": 400, "speed": 0.5, "accel": 3}
LAYOUT = {"block_span": 150, "rail_span": 120}
# A Z axis on a column that faces -y: its own x is the assembly's z, y is -x, and z is -y.
FRAME = {"travel": "+z", "normal": "-y", "origin": [500, 200, 900]}
IN_ASSEMBLY = FRAME | {
    "mass": [{"name": "spindle", "mass": 12, "at": [530, 80, 850]}],
    "force": [{"force": [100, 200, 300], "moment": [1, 2, 3], "at": [500, 60, 700]}],
    "drive": [510, 180, 0],
    "motion": MOTION,
    "layout": LAYOUT,
}
IN_AXIS_FRAME = {
    "mounting": "vertical",
    "mass": [{"name": "spindle", "mass": 12, "at": [-50, -30, 120]}],
    "force": [{"force": [300, -100, -200], "moment": [3, -1, -2], "at": [-200, 0, 140]}],
    "drive": {"y": -10, "z": 20},
    "motion": MOTION,
    "layout": LAYOUT,
}


def figures(axis):
    design = selector.check("HGH20CA", axis).design
    return design.life_km, design.static_safety, design.thrust_N


def saved(folder, axis, name="axis.json"):
    (folder / name).write_text(json.dumps(axis))
    return folder / name


def test_the_assemblys_coordinates_give_the_answer_of_the_axiss_own():
    assert figures(IN_ASSEMBLY) == pytest.approx(figures(IN_AXIS_FRAME))


@pytest.mark.parametrize("seed", range(8))
def test_any_frame_gives_the_same_answer_and_its_echo_reads_back(seed):
    random = np.random.default_rng(seed)
    turn = Rotation.random(rng=random) if seed % 2 else Rotation.create_group("O")[3 * seed]
    origin, (incline, bank) = random.uniform(-30_000, 30_000, 3), random.uniform(-80, 80, 2)
    i, b = np.radians([incline, bank])
    down = [-np.sin(i), -np.cos(i) * np.sin(b), -np.cos(i) * np.cos(b)]
    vectors = 80 * random.normal(size=(12, 3))

    def axis(place, vector):
        at, push = (
            [place(v).tolist() for v in vectors[:7]],
            [vector(v).tolist() for v in vectors[7:]],
        )
        return {
            "mass": [{"mass": 20, "at": at[0], "at_end": at[1]}],
            "force": [
                {
                    "at": at[2],
                    "at_end": at[3],
                    "force": push[0],
                    "force_end": push[1],
                    "moment": push[2],
                }
            ],
            "peak": [{"at": at[4], "force": push[3], "moment": push[4]}],
            "deflection": {"at": at[5]},
            "drive": at[6],
            "guide": {"preload": "ZA"},
            "motion": MOTION,
            "layout": LAYOUT,
        }

    own = axis(np.array, np.array) | {"incline": incline, "bank": bank}
    own["drive"] = dict(zip("yz", vectors[6, 1:], strict=True))
    ways = turn.apply([[1, 0, 0], [0, 0, 1], down]).round(14).tolist()
    framed = axis(lambda v: turn.apply(v) + origin, turn.apply) | {"origin": origin.tolist()}
    framed |= dict(zip(("travel", "normal", "down"), ways, strict=True))
    sheet = selector.check("HGH20CA", framed)
    assert figures(framed) == pytest.approx(figures(own))
    assert sheet.design.deflection_um == pytest.approx(
        selector.check("HGH20CA", own).design.deflection_um
    )
    echoed = sheet.to_dict()["inputs"]
    assert echoed["mass"][0]["at"] == pytest.approx(framed["mass"][0]["at"])
    assert figures(echoed) == pytest.approx(figures(own))


def test_each_load_is_printed_in_both_frames(tmp_path):
    text = " ".join(run("check", "HGH20CA", saved(tmp_path, IN_ASSEMBLY)).stdout.split())
    assert "at (530, 80, 850) mm in the assembly, which is 12 kg at (-50, -30, 120) mm" in text
    assert "(100, 200, 300) N" in text and "(300, -100, -200) N" in text


def test_flags_and_sweep_columns_are_in_the_assembly_too(tmp_path):
    path = saved(tmp_path, IN_ASSEMBLY)
    moved = IN_AXIS_FRAME | {
        "mass": [{"mass": 12, "at": [-50, -30, 200]}],
        "drive": {"y": -10, "z": 50},
    }
    for flags in (["--at", "530,0,850"], ["--set", "mass.spindle.at.y=0"]):
        found = run_json("check", "HGH20CA", path, *flags, "--set", "drive.y=150")
        assert found["design"]["life_km"] == pytest.approx(figures(moved)[0])
    base = IN_ASSEMBLY | {"guide": {"parts": ["HGH20CA"]}}
    (tmp_path / "cases.csv").write_text("y,origin.y\n80,200\n180,300\n0,200\n")
    lives = selector.sweep(tmp_path / "cases.csv", base=base).life_km
    farther = IN_AXIS_FRAME | {"mass": moved["mass"]}
    assert [lives[0], lives[2]] == pytest.approx([figures(IN_AXIS_FRAME)[0], figures(farther)[0]])
    assert lives[1] == pytest.approx(
        figures(
            IN_ASSEMBLY | {"origin": [500, 300, 900], "mass": [{"mass": 12, "at": [530, 180, 850]}]}
        )[0]
    )


def test_one_coordinate_of_a_load_with_no_place_starts_from_the_blocks(tmp_path):
    path = saved(tmp_path, FRAME | {"motion": MOTION})
    found = run_json("check", "HGH20CA", path, "--mass", 5, "--set", "y=100")
    assert found["inputs"]["mass"][0]["at"] == [500, 100, 900]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"origin": None}, "origin: this is missing"),
        ({"mounting": "wall"}, "follows from travel"),
        ({"normal": "-z"}, "lies along the travel"),
        ({"normal": [0, 1, 0.2]}, "not square"),
        ({"travel": [0, 0, 0]}, "points nowhere"),
        ({"down": 3}, "not a direction"),
        ({"drive": {"y": 0, "z": 20}}, "drive.x: this is missing"),
        ({"origin": [20_000, 0, 0]}, "more than 10 m from the centre"),
        ({"masses": 3}, "is no file"),
    ],
)
def test_a_bad_frame_is_named(changes, words):
    with pytest.raises(selector.InputError, match=words):
        selector.load_axis(IN_ASSEMBLY | changes)


TABLE = """Mass properties of Z slide
Component,Material,Mass (g),CoG X (m),CoG Y (m),CoG Z (m)
spindle,steel,9000,0.54,0.07,0.85
plate,6061,3000,0.50,0.11,0.85
sketch,,0,,,
"""


def with_table(folder, text):
    (folder / "masses.csv").write_text(text)
    return saved(folder, IN_ASSEMBLY | {"mass": None, "masses": "masses.csv"})


@pytest.mark.parametrize(
    "last", ["", "Total,,12000,0.53,0.08,0.85", "TOTAL MASS:,,12001,,,", ",,12000,,,"]
)
def test_a_table_of_masses_is_read_with_its_units_and_without_its_total(last, tmp_path):
    path = with_table(tmp_path, TABLE + last)
    assert figures(path) == pytest.approx(figures(IN_AXIS_FRAME))
    assert not selector.check("HGH20CA", path).alerts
    found = run_json("check", "HGH20CA", path, "--set", "mass.plate.mass=5")
    assert [mass["mass"] for mass in found["inputs"]["mass"]] == [9, 5]


@pytest.mark.parametrize(
    ("last", "kg", "words"),
    [("Total,,15000,,,", 12, "part missing"), ("Slide,,12000,0.53,0.08,0.85", 24, "the total")],
)
def test_a_doubtful_total_is_warned_of(last, kg, words, tmp_path):
    sheet = selector.check("HGH20CA", with_table(tmp_path, TABLE + last))
    assert sum(mass["mass"] for mass in sheet.to_dict()["inputs"]["mass"]) == kg
    assert words in sheet.alerts[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name,mass,x,y,z\na,2,1,,3\n", "row 2, column y: the cell is empty"),
        ("name,mass,x,y,z\na,-2,1,2,3\n", "negative"),
        ("name,qty,mass,x,y,z\na,4,2,1,2,3\n", "a quantity of '4'"),
        ("name,mass,x,y\na,2,1,2\n", "z"),
        ("name,mass,x,y,z\n", "masses.csv"),
    ],
)
def test_a_bad_table_is_named(text, words, tmp_path):
    with pytest.raises(selector.InputError, match=words):
        selector.load_axis(with_table(tmp_path, text))


def test_a_machines_axis_takes_the_same_frame_and_table(tmp_path):
    with_table(tmp_path, TABLE)
    axis = FRAME | {"name": "Z", "masses": "masses.csv", "motion": MOTION, "layout": LAYOUT}
    machine = {"axis": [axis | {"drive": [510, 180, 0]}], "guide": {"parts": ["HGH20CA"]}}
    (found,) = selector.select_machine(saved(tmp_path, machine, "machine.json")).axes
    assert found.life_km == pytest.approx(figures(IN_AXIS_FRAME | {"force": None})[0])


@pytest.mark.parametrize(
    "header",
    [
        "PART NUMBER,SW-Mass,SW-Center of Mass X,SW-Center of Mass Y,SW-Center of Mass Z",
        "name,mass,x,y,z",
    ],
)
def test_a_cad_programs_own_headers_and_one_unit_for_all_three(header, tmp_path):
    text = f"{header},unit\nspindle,9,0.54,0.07,0.85,m\nplate,3,0.50,0.11,0.85,m\n"
    assert figures(with_table(tmp_path, text)) == pytest.approx(figures(IN_AXIS_FRAME))


def test_centres_that_look_like_metres_are_warned_of(tmp_path):
    path = with_table(tmp_path, "name,mass,x,y,z\nspindle,9,0.54,0.07,0.85\n")
    assert "If they are in m" in selector.check("HGH20CA", path).alerts[0]


@pytest.mark.parametrize("header", ["Stk", "Instances", "Item QTY"])
def test_a_count_under_any_usual_header_is_not_dropped(header, tmp_path):
    with pytest.raises(selector.InputError, match="a quantity of '2'"):
        selector.load_axis(with_table(tmp_path, f"name,mass,x,y,z,{header}\na,2,10,20,30,2\n"))
