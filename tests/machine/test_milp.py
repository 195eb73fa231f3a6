"""The MILP against exhaustive search, and what it says when it cannot deliver."""

import json
from collections import Counter

import numpy as np
import pytest
from families import family
from samples import cut_catalog, random_axis, write_rows
from support import EXAMPLES, run, run_json

import selector
from selector.machine import derived_axis, optimiser
from selector.rules import limits, objections
from selector.rules.rule import holds
from selector.search.candidates import buildable_options, for_one_case
from selector.search.cost import rail_metres
from selector.search.problem import Problem, in_each_case

PARTS = ["MGN12H", "SRS15M", "EGH15SA", "SHS15V", "HGH20CA"]
NAMES = ("X", "Y", "Z")


def random_machine(seed, folder):
    """Three stacked axes. The blocks are made heavy, so that carrying them matters."""
    random = np.random.default_rng(seed)
    catalog = cut_catalog(
        folder / "parts.csv",
        PARTS,
        block_mass_kg=random.uniform(0.1, 9, len(PARTS)).round(2),
        stiffness_N_per_um=random.uniform(80, 500, len(PARTS)).round(),
    )
    prices = []
    for number, part in enumerate(PARTS):
        block, rail = random.uniform(20, 40) + 8 * number, random.uniform(50, 150)
        row = {"part": part, "currency": "EUR", "stock": random.choice(["", "", 4, 6, 9])}
        prices.append(
            row
            | {
                "min_quantity": 1,
                "block_price": round(block, 2),
                "rail_price_per_m": round(rail, 2),
            }
        )
        if random.random() < 0.7:
            cheaper = {
                "block_price": round(0.5 * block, 2),
                "rail_price_per_m": round(0.8 * rail, 2),
            }
            prices.append(row | {"min_quantity": random.integers(3, 9)} | cheaper)
    placings = [
        ("+x", "+z", [0, 0, 0]),
        ("+y", "+z", [40, 0, 90]),
        ("+z", "+x", [random.uniform(-150, 200), 0, 200]),
    ]
    axes = [
        {
            "name": name,
            "on": NAMES[number - 1] if number else None,
            "travel": travel,
            "normal": normal,
            "origin": origin,
            "motion": {
                "stroke": random.uniform(100, 300),
                "speed": 0.5,
                "accel": random.uniform(1, 4),
            },
            "layout": {"rails": 2, "blocks_per_rail": [1, 2], "block_span": 170, "rail_span": 160},
        }
        for number, (name, (travel, normal, origin)) in enumerate(zip(NAMES, placings, strict=True))
    ]
    machine = {
        "tool": {"on": "Z", "at": [120, 0, 150]},
        "operation": [
            {"name": "idle"},
            {"name": "cut", "force": (60 * random.normal(size=3)).tolist()},
        ],
        "mass": [
            {
                "on": name,
                "mass": random.uniform(2, 15),
                "at": (60 * random.normal(size=3) + [0, 0, 120]).tolist(),
            }
            for name in NAMES
        ],
        "axis": axes,
        "conditions": {"min_eccentricity": 0},
        "require": {
            "tool_deflection": float(random.choice([1, 1.5, 2.5, 100])),
            "max_part_numbers": int(random.integers(1, 4)),
            "same_maker": bool(random.random() < 0.3),
        },
        "cost": {"per_part_number": float(random.choice([0, 40]))},
    }
    return selector.load_machine(machine), selector.load_catalog(catalog), prices


def exhaustive(machine, catalog, prices):
    """The fewest objected axes and then the best cost, size and mass, over every combination."""

    def problem_for(name, carried):
        poses = derived_axis.poses_for(machine, name)
        return Problem(derived_axis.derived_axis(machine, name, poses, carried), catalog)

    def passing(name, carried):
        """Each design that passes in every pose, and whether it draws an objection in any."""
        problem = problem_for(name, carried)
        designs, shape = in_each_case(problem, tried[name]), (-1, len(tried[name]))
        passes = holds(problem.gathered(designs, limits.margins)).all(axis=0)
        objected = problem.gathered(designs, objections.objected).reshape(shape).any(axis=0)
        return [
            (row, int(objected[row])) for row in np.flatnonzero(passes.reshape(shape).all(axis=0))
        ]

    tried, kg, metres, bend = {}, {}, {}, {}
    for name in NAMES:
        problem = problem_for(name, {})
        tried[name] = for_one_case(problem, buildable_options(problem))[0]
        kg[name], metres[name] = (
            problem.gathered(tried[name], f) for f in (lambda c: c.mass_kg, rail_metres)
        )
        poses = derived_axis.poses_of(machine, list(NAMES))
        probe = problem.varied(derived_axis.tool_probe(machine, name, poses, machine.operations[1]))
        own = probe.gathered(in_each_case(probe, tried[name]), lambda c: c.deflection_um)
        bend[name] = (np.transpose(machine.placement(name).frame.axes) @ own).reshape(
            3, -1, len(tried[name])
        )
    couplings, parts, best = machine.couplings, catalog.parts, {}
    for z, against_z in passing("Z", {}):
        for y, against_y in passing("Y", {"Z": kg["Z"][z]}):
            for x, against_x in passing("X", {"Y": kg["Y"][y], "Z": kg["Z"][z]}):
                picks = list(zip(NAMES, (x, y, z), strict=True))
                rows = [tried[name].guide[pick] for name, pick in picks]
                if (
                    len(set(rows)) > couplings.max_part_numbers
                    or (couplings.same_maker and len(set(parts.maker[rows])) > 1)
                    or np.abs(sum(bend[name][..., pick] for name, pick in picks)).max()
                    > couplings.tool_deflection_um[0]
                ):
                    continue
                blocks, rail_m = Counter(), Counter()
                for (name, pick), part in zip(picks, parts.part[rows], strict=True):
                    blocks[part] += 2 * tried[name].blocks_per_rail[pick]
                    rail_m[part] += metres[name][pick]
                totals = {
                    "size": (parts.height_mm * parts.width_mm)[rows].sum(),
                    "mass": sum(kg[name][pick] for name, pick in picks),
                    "cost": sum(
                        priced(prices, part, blocks[part], rail_m[part]) + couplings.per_part_number
                        for part in blocks
                    ),
                }
                for by, total in totals.items():
                    if total < np.inf:
                        merit = against_x + against_y + against_z, total
                        best[by] = min(best.get(by, merit), merit)
    return best


def priced(prices, part, blocks, rail_m):
    row = [row for row in prices if row["part"] == part and row["min_quantity"] <= blocks][-1]
    in_stock = not row["stock"] or blocks <= int(row["stock"])
    return blocks * row["block_price"] + rail_m * row["rail_price_per_m"] if in_stock else np.inf


@pytest.mark.parametrize("seed", range(12))
def test_the_milp_matches_exhaustive_search(seed, tmp_path, monkeypatch):
    # So few columns at first that the bounds must decide which of the rest to skip.
    monkeypatch.setattr(optimiser, "_FIRST_COLUMNS", 0)
    monkeypatch.setattr(optimiser, "_FIRST_COLUMNS_AN_AXIS", 1)
    machine, catalog, prices = random_machine(seed, tmp_path)
    expected = exhaustive(machine, catalog, prices)
    for by in ("cost", "size", "mass"):
        found = selector.select_machine(
            machine, by=by, catalog=catalog, prices=write_rows(tmp_path / "prices.csv", prices)
        )
        if by not in expected:
            assert found.status == "infeasible" and found.causes
        else:
            assert (found.status, found.gap) == ("optimal", 0)
            objected = sum(bool(axis.objections) for axis in found.axes)
            assert (objected, found.objective) == pytest.approx(expected[by])
            assert all(axis.passes for axis in found.axes)


@pytest.mark.parametrize("by", ["size", "cost", "mass"])
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("varying", [False, True])
def test_one_axis_matches_select(varying, seed, by, tmp_path):
    axis = random_axis(seed)
    if varying:
        press = {
            "force": [0, 40, -300],
            "at": [-90, 0, 50],
            "at_end": [120, 30, 50],
            "shape": "sine",
        }
        axis["force"] = [press]
        axis["layout"] = {"block_span": "40:400", "rail_span": "40:400"}
        axis["guide"] = {"series": ["HG"], "max_height": 45}
    (tmp_path / "axis.json").write_text(json.dumps(axis))
    machine = selector.select_machine({"axis": [{"file": str(tmp_path / "axis.json")}]}, by=by)
    found, expected = machine.axes[0].to_dict(), selector.select(axis, by=by).best.to_dict()
    assert machine.objective == pytest.approx(machine.alone.objective)
    for key in (
        "maker",
        "part",
        "block_span_mm",
        "rail_span_mm",
        "objections",
        "rails",
        "blocks_per_rail",
        "life_km",
        "static_safety",
        "cost",
        "order_code",
    ):
        assert found[key] == (
            pytest.approx(value) if isinstance(value := expected[key], float) else value
        )


def price_list(folder, *rows):
    keys = ("part", "block_price", "rail_price_per_m", "min_quantity", "stock")
    return write_rows(
        folder / "p.csv", [dict(zip(keys, row, strict=True)) | {"currency": "USD"} for row in rows]
    )


def test_breaks_and_stock_count_the_whole_quantity(tmp_path):
    machine = family(tmp_path, [1, 2], quantity=10)
    for axis in machine["axis"]:
        axis["layout"] = {"rails": 2, "blocks_per_rail": 2}
    prices = price_list(
        tmp_path,
        ("HGH30CA", 50, 0, 1, ""),
        ("HGH35CA", 60, 0, 1, ""),
        ("HGH35CA", 45, 0, 80, ""),
        ("HGH45CA", 1, 0, 1, 39),
    )
    found = selector.select_machine(machine, by="cost", prices=prices)
    assert [
        (line.part, line.blocks, line.rails, line.cost) for line in found.bill_of_materials
    ] == [("HGH35CA", 80, 40, 3600)]
    assert (found.objective, found.alone.saving) == (3600, 400)
    short = selector.select_machine(
        machine, by="cost", prices=price_list(tmp_path, ("HGH45CA", 1, 0, 1, 79))
    )
    assert [(cause.coupling, "80 blocks" in cause.message) for cause in short.causes] == [
        ("stock", True)
    ]


def test_an_infeasible_coupling_is_named_with_the_best_within_reach(tmp_path):
    machine = family(tmp_path, [1, 2], require={"max_part_numbers": 1})
    for axis, maker in zip(machine["axis"], ("THK", "IKO"), strict=True):
        axis["guide"] = {"makers": [maker]}
    assert [c[1:3] for c in selector.select_machine(machine).causes] == [("max_part_numbers", 2)]
    machine["require"] = {"same_maker": True}
    assert [c.coupling for c in selector.select_machine(machine).causes] == ["same_maker"]
    machine["require"]["max_part_numbers"] = 1
    assert [c.coupling for c in selector.select_machine(machine).causes] == [
        "max_part_numbers and same_maker"
    ]


def router(tmp_path, old, new):
    text = (EXAMPLES / "router.toml").read_text("utf-8")
    assert old in text
    (tmp_path / "m.toml").write_text(text.replace(old, new), "utf-8")
    return tmp_path / "m.toml"


def test_the_least_tool_deflection_is_within_reach_and_no_less_is(tmp_path):
    catalog = cut_catalog(
        tmp_path / "c.csv", ["SHS15V", "HGH20CA", "HGH30CA"], stiffness_N_per_um=[300, 500, 700]
    )

    def with_limit(um):
        return selector.select_machine(router(tmp_path, '"10 um"', repr(um)), catalog=catalog)

    (cause,) = with_limit(0.5).causes
    assert cause.coupling == "tool_deflection"
    assert with_limit(cause.best * 1.001).status == "optimal"
    assert with_limit(cause.best * 0.999).status == "infeasible"


def test_an_axis_with_nothing_that_passes_is_named(tmp_path):
    path = router(
        tmp_path,
        "rail_span = 140, block_span = 160 }",
        "rail_span = 140, block_span = 160 }\nguide = { max_height = 8 }",
    )
    result = run("machine", path, "--format", "json")
    found = json.loads(result.stdout)
    assert (result.exit_code, found["status"], found["axes"]) == (1, "infeasible", [])
    assert [cause["axis"] for cause in found["causes"]] == ["X"]


def test_the_bill_of_materials_is_the_csv():
    path = EXAMPLES / "table-mill.toml"
    found = run_json("machine", path, "--by", "cost")
    header, *rows = run("machine", path, "--by", "cost", "--format", "csv").stdout.splitlines()
    assert header.split(",") == list(found["bill_of_materials"][0])
    assert len(rows) == len({axis["part"] for axis in found["axes"]})
    # The example charges 3 for each part number.
    assert found["objective"] == pytest.approx(
        sum(line["cost"] + 3 for line in found["bill_of_materials"])
    )


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('name = "Y"\n', 'name = "Y"\non = "Z"\n', "cycle: Y on Z on X on Y"),
        ('name = "Y"\n', 'name = "Y"\non = "Y"\n', "cycle"),
        ('name = "Z"\non = "X"', 'name = "Z"\non = "x"', "Did you mean 'X'?"),
        (
            'travel = "+y"\nnormal = "+z"',
            'travel = "+y"\nnormal = "-y"',
            "axis.Y.normal: the normal lies along",
        ),
        ('travel = "+y"', 'travel = "up"', "not a direction"),
        ('name = "Z"', 'name = "X"', "two axes named"),
        ("at = [0, -190, 60]", "", "tool.at"),
        ('[tool]\non = "Z"', "[tool]", "no axis bears"),
        ('share = "40 %"', "share = 1", "leave nothing"),
        ("max_part_numbers = 2", "max_part_numbers = 1.5", "whole number"),
        ("max_part_numbers", "max_part_number", "Did you mean 'max_part_numbers'?"),
        ('life = "20,000 h"', 'life = "20 parsecs"', "m.toml: require.life"),
        ("format = 1", "format = 2", "format 2"),
    ],
)
def test_a_bad_machine_gets_one_message(old, new, words, tmp_path):
    result = run("machine", router(tmp_path, old, new))
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert words in result.stderr
