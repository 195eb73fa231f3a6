"""Each axis's loads, from NSK's published machining centre and from statics done here."""

import tomllib

import pytest
from support import EXAMPLES, run, run_json

import selector

CENTRE = EXAMPLES / "machining-centre.toml"
G = 9.80665

# Published: (radial, lateral) of the four blocks, in N. NSK's block numbers and lateral signs
# follow its own drawing, so the sets are compared.
NSK_BLOCKS = {
    ("X", "idle"): [(1156, 0), (955, 0), (4045, 0), (3844, 0)],
    ("Y", "idle"): [(122, 102), (-122, 102), (122, 102), (-122, 102)],
    ("Z", "idle"): [(765, 0), (3860, 0), (3890, 0), (6985, 0)],
    ("X", "milling"): [(2277, 997), (-1039, 997), (6539, 997), (3224, 997)],
    ("Y", "milling"): [(252, 54), (-1040, 554), (1040, 54), (-252, 554)],
    ("Z", "milling"): [(-771, 486), (3796, 986), (4453, 486), (9020, 986)],
    ("X", "drilling"): [(4256, 919), (4055, 581), (945, 919), (744, 581)],
    ("Y", "drilling"): [(305, 102), (938, 102), (561, 102), (1195, 102)],
    ("Z", "drilling"): [(4872, 839), (-247, 839), (7997, 839), (2878, 839)],
}
# Published: part, largest P, life in km, static safety.
NSK_AXES = {
    "X": ("LY55", 7038, 135_350, 21.9),
    "Y": ("LY35", 1317, 1_839_800, 47.0),
    "Z": ("LY65", 9513, 478_050, 34.0),
}


def test_nsk_machining_centre():
    found = run_json("machine", CENTRE)
    assert (found["status"], found["gap"]) == ("optimal", 0)
    for axis in found["axes"]:
        part, *figures = NSK_AXES[axis["name"]]
        assert axis["part"] == part
        assert [axis["peak_load_N"], axis["life_km"], axis["static_safety"]] == pytest.approx(
            figures, rel=0.002
        )
    # NSK sums figures that it has rounded to 0.1 µm, and labels the drilling ones "milling".
    assert found["tool_deflection_um"]["milling"] == pytest.approx([-21.3, -7.2, -5.8], abs=0.2)
    assert found["tool_deflection_um"]["drilling"] == pytest.approx([-2.9, 20.3, 34.7], abs=0.2)


@pytest.mark.parametrize("name", NSK_AXES)
def test_a_shown_axis_gives_nsks_block_loads(name, tmp_path):
    path = tmp_path / "axis.toml"
    path.write_text(run("machine", CENTRE, "--show-axis", name).stdout, "utf-8")
    sheet = run_json("check", NSK_AXES[name][0], path)
    assert sheet["design"]["life_km"] == pytest.approx(NSK_AXES[name][2], rel=0.002)
    for operation in ("idle", "milling", "drilling"):
        phases = [
            p
            for block in sheet["blocks"]
            for p in block["phases"]
            if p["move"] == f"{operation} forward"
        ]
        loads = sorted((phase["radial_N"], abs(phase["lateral_N"])) for phase in phases)
        for found, printed in zip(loads, sorted(NSK_BLOCKS[name, operation]), strict=True):
            assert found == pytest.approx(printed, abs=1)


def stack(lower=(), upper=(), **top):
    """X carries Y, both level; 100 kg stands 200 mm above X's blocks."""

    def axis(name, travel, height, own):
        layout, guide = {"block_span": 300, "rail_span": 400}, {"parts": ["HGH20CA"]}
        motion = {"stroke": 600, "speed": 0.2, "accel": "none"}
        placed = {"name": name, "travel": travel, "normal": "+z", "origin": [0, 0, height]}
        return placed | {"motion": motion, "layout": layout, "guide": guide} | dict(own)

    return {
        "mass": [{"on": "Y", "mass": 100, "at": [0, 0, 200]}],
        "axis": [axis("X", "+x", 0, lower), axis("Y", "+y", 80, {"on": "X", **dict(upper)})],
        **top,
    }


def test_the_lower_axis_carries_the_upper_guides_and_its_load_at_the_strokes_end():
    x, y = selector.select_machine(stack()).axes
    assert y.peak_load_N == pytest.approx(100 * G / 4)
    assert x.peak_load_N == pytest.approx((100 + y.mass_kg) * G / 4 + 100 * G * 300 / (2 * 400))
    as_drawn = selector.select_machine(stack(poses="as_drawn")).axes[0]
    assert as_drawn.peak_load_N == pytest.approx((100 + y.mass_kg) * G / 4)
    one_sided = selector.select_machine(stack(upper={"range": [-500, 100]})).axes[0]
    assert one_sided.peak_load_N == pytest.approx((100 + y.mass_kg) * G / 4 + 100 * G * 500 / 800)


def test_each_axis_feels_the_others_acceleration():
    quick = {"motion": {"stroke": 600, "speed": 1, "accel": 8}}
    x, y = selector.select_machine(stack(upper=quick, poses="as_drawn")).axes
    # Y's 800 N of inertia pushes X sideways, 200 mm up. Y's own rails do not accelerate.
    assert x.peak_load_N == pytest.approx((100 + y.mass_kg) * G / 4 + 800 / 4 + 800 * 200 / 800)
    y = selector.select_machine(stack(lower=quick, poses="as_drawn")).axes[1]
    assert y.peak_load_N == pytest.approx(100 * G / 4 + 800 / 4 + 800 * 120 / 800)


def test_axes_under_the_work_take_the_reaction_wherever_the_tool_stands():
    cutting = {
        "tool": {"at": [0, 0, 250]},
        "work": {"on": "Y"},
        "operation": [{"force": [0, 0, 2000]}],
    }
    found = selector.select_machine(
        stack(
            lower={"guide": {"parts": ["HGH20CA"], "preload": "ZA"}},
            upper={"guide": {"parts": ["HGH20CA"], "preload": "ZA"}},
            **cutting,
        )
    )
    # The tool stays put while both axes run to their ends, 300 mm off Y's centre each way.
    pressed = (100 * G + 2000) / 4 + 2000 * 300 / (2 * 300) + 2000 * 300 / (2 * 400)
    assert found.axes[1].static_safety == pytest.approx(36_680 / pressed)  # HIWIN's C0
    # The work sinks away from the tool, by each axis's lift and tilts at 540 N/µm a block.
    upper = 2000 / 540 * (1 / 4 + 1 + (300 / 400) ** 2)
    lower = 2000 / 540 * (1 / 4 + 1)
    assert found.tool_deflection_um["operation 1"][2] == pytest.approx(upper + lower)
    assert found.deflection_by_axis_um["X"]["operation 1"][2] == pytest.approx(lower)


def test_a_range_shorter_than_the_stroke_is_said_to_be():
    said = selector.select_machine(stack(upper={"range": [0, 5]})).assumptions
    assert any("covers only 5 mm of its 600 mm stroke" in line for line in said)


def test_moving_rails_carry_their_load_past_the_blocks():
    y = selector.select_machine(stack(upper={"rails_move": True})).axes[1]
    assert y.peak_load_N == pytest.approx(100 * G / 4 + 100 * G * 300 / (2 * 300))


def test_a_crash_counts_for_static_safety_only():
    tool = {"tool": {"on": "Y", "at": [0, 0, 80]}}
    calm = selector.select_machine(stack(**tool)).axes[1]
    crashed = selector.select_machine(stack(peak=[{"force": [0, 0, -9000]}], **tool)).axes[1]
    assert crashed.life_km == pytest.approx(calm.life_km)
    assert crashed.static_safety == pytest.approx(calm.static_safety * 100 * G / (100 * G + 9000))


@pytest.mark.parametrize("down", ["+x", "-x", "+y", "-y", "+z", "-z"])
def test_gravity_may_point_any_way(down):
    machine = stack(down=down, poses="as_drawn", mass=[{"on": "Y", "mass": 100, "at": [0, 0, 80]}])
    sheet = selector.check("HGH20CA", selector.select_machine(machine)._derived["Y"])
    # Y's frame has x along the machine's +y, and y along its -x.
    weight = {"x": (0, -1, 0), "y": (1, 0, 0), "z": (0, 0, 1)}[down[1]]
    assert sheet.loads[0].force_N == pytest.approx([float(down[0] + "100") * G * w for w in weight])


@pytest.mark.parametrize("example", ["router", "table-mill"])
def test_every_shown_axis_of_the_examples_checks_to_the_machines_life(example, tmp_path):
    machine = EXAMPLES / f"{example}.toml"
    for axis in selector.select_machine(machine).axes:
        shown = run("machine", machine, "--show-axis", axis.name).stdout
        own = tomllib.loads(shown)
        own.setdefault("guide", {})["preload"] = axis.preload_class
        design = selector.check(axis.part, own).design
        assert design.passes
        assert design.life_km == pytest.approx(axis.life_km, rel=1e-8)


def on_one_rail(limit_um, **conditions):
    """1,000 N presses straight down on one rail, from a tool 300 mm above it."""
    axis = {"name": "X", "travel": "+x", "normal": "+z", "origin": [0, 0, 0]}
    axis["motion"] = {"stroke": 300, "speed": 0.1}
    axis["layout"] = {"rails": 1, "blocks_per_rail": 2, "block_span": 200}
    machine = {
        "axis": [axis],
        "tool": {"on": "X", "at": [0, 0, 300]},
        "operation": [{"name": "press", "force": [0, 0, -1000]}],
        "guide": {"parts": ["HGH20CA"], "preload": "ZA"},
        "require": {"tool_deflection": limit_um},
        "conditions": conditions,
    }
    return selector.select_machine(machine)


def test_the_tool_deflection_limit_holds_with_the_force_off_centre():
    # Derived from HIWIN's 540 N/µm, C0 of 36,680 N and roll rating of 270 N·m. At 10 mm off centre,
    # each of the two blocks takes 5 N·m of roll, and the pair takes 10 N·m of pitch 200 mm apart.
    roll = 5000 * (36_680 / 270_000) ** 2 / 540 * 300
    pitch = 10_000 / 200 / 540 * 2 / 200 * 300
    found = on_one_rail(100, min_eccentricity=10)
    assert found.tool_deflection_um["press"] == pytest.approx((0, 0, -500 / 540))
    assert found.tool_deflection_off_centre_um == pytest.approx((pitch, roll, 500 / 540))
    (cause,) = on_one_rail(2, min_eccentricity=10).causes
    assert (cause.coupling, cause.best) == ("tool_deflection", pytest.approx(roll))
    assert on_one_rail(2).status == "infeasible"
    as_drawn = on_one_rail(2, formulas_only=True)
    assert as_drawn.status == "optimal"
    for result, is_said in ((found, True), (as_drawn, False)):
        assert any("force slightly off centre" in line for line in result.assumptions) == is_said


def test_an_application_serves_every_axis_unless_one_has_its_own():
    free = {"guide": {"series": ["SRS", "SHS"]}}
    machine = stack(free, free | {"application": "printer"}, application="machine_tool")
    said = selector.select_machine(machine).assumptions
    for axis, application in (("X", "machine_tool"), ("Y", "printer")):
        assert any(line.startswith(f"{axis}: ") and application in line for line in said)
