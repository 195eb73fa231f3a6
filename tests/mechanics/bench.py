"""A plain part and a plain axis, for tests to change a few figures of."""

import csv
import tempfile
from functools import cache
from math import pi
from pathlib import Path

import selector
from selector.catalog.load import load_catalog

G = 9.80665
RAIL = {
    "part": "TEST",
    "kind": "profile_rail",
    "size": 20,
    "C_N": 10_000,
    "C0_N": 16_000,
    "rating_km": 50,
    "E_roll": 0.1,
    "E_pitch": 0.16,
    "E_yaw": 0.2,
    "height_mm": 30,
    "width_mm": 40,
    "length_mm": 60,
    "max_rail_length_mm": 4000,
}
BUSHING = {"kind": "bushing", "E_roll": None}
ROUND_BAR = {
    "shaft_I_mm4": pi * 20**4 / 64,
    "shaft_Z_mm3": pi * 20**3 / 32,
    "shaft_Ip_mm4": pi * 20**4 / 32,
    "shaft_Zp_mm3": pi * 20**3 / 16,
}
SPLINE = {
    "kind": "ball_spline",
    "E_roll": None,
    "torque_dynamic_Nm": 80,
    "torque_static_Nm": 200,
    **ROUND_BAR,
}
TABLE = {"kind": "slide_table", "rolling_element": "roller", "max_stroke_mm": 600}
ONE_BLOCK = {"rails": 1, "blocks_per_rail": 1, "rail_span": None, "block_span": None}
AXIS = {
    "motion": {"stroke": 500, "speed": 0.2},
    "layout": {"rails": 2, "blocks_per_rail": 2, "rail_span": 200, "block_span": 250},
    "conditions": {"load_factor": 1},
}


def given(figures):
    return {key: value for key, value in figures.items() if value is not None}


def part_with(changes=None):
    return given(RAIL | (changes or {}))


def axis_with(**changes):
    """Sections are merged key by key, and None removes a key. The default load is 1 kN down."""
    axis = AXIS | changes
    for name, section in AXIS.items():
        axis[name] = given(section | changes.get(name, {}))
    if "mass" not in axis and "force" not in axis and "trace" not in axis["motion"]:
        axis["force"] = [down(1000)]
    return axis


def down(newtons, at=(0, 0, 0), **more):
    return {"force": [0, 0, -newtons], "at": list(at), **more}


def catalog_of(part):
    return _catalog(tuple(part.items()))


@cache
def _catalog(figures):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "part.csv")
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(zip(*figures, strict=True))
        return load_catalog(path)


def check(part=None, **changes):
    """The worksheet of the plain part on the plain axis, each with some changes."""
    return selector.check("TEST", axis_with(**changes), catalog=catalog_of(part_with(part)))


def design(part=None, **changes):
    return check(part, **changes).design


def codes(result):
    return {warning.code for warning in result.warnings}
