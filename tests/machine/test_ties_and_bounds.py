"""The whole rule, ties included, against trying every choice of parts; and the shortcuts."""

import itertools

import numpy as np
import pytest
from families import family
from samples import cut_catalog, random_axis, write_rows

import selector
from selector.machine import optimiser, solver
from selector.machine.bounds import least_values
from selector.machine.clock import Clock
from selector.machine.first_answer import greedy_columns
from selector.machine.price_breaks import Lots, PricedDesigns, worth_a_lot
from selector.model.machine import Couplings

LAYOUT = {"rails": 2, "blocks_per_rail": 2, "block_span": 200, "rail_span": 200}
FORMULAS_ONLY = {"formulas_only": True}


def like_parts(folder, random, count=7):
    """Parts in only three sizes and two lengths, so that many answers tie."""
    strength = random.choice([2500, 6000, 15_000, 60_000], count)
    strength[-1] = 200_000
    return cut_catalog(
        folder / "parts.csv",
        ["HGH20CA"] * count,
        part=[f"P{number}" for number in range(count)],
        maker=random.choice(["A", "B"], count),
        height_mm=np.sort(random.choice([20, 20, 30, 40], count)),
        length_mm=random.choice([70, 80], count),
        C_N=strength,
        C0_N=2 * strength,
    )


def by_the_rule(seeds, catalog, most_parts, same_maker):
    """Least size, then fewest parts, then each axis's own order, which `check`'s figures give."""
    orders = []
    for seed in seeds:
        axis = random_axis(seed, layout=LAYOUT, conditions=FORMULAS_ONLY)
        designs = [
            selector.check(part, axis, catalog=catalog).design for part in catalog.parts.part
        ]
        passing = (design for design in designs if design.passes)
        orders.append(sorted(passing, key=lambda d: (d.height_mm, d.length_mm, -d.life_km)))
    merits = []
    for places in itertools.product(*(range(len(order)) for order in orders)):
        chosen = [order[place] for order, place in zip(orders, places, strict=True)]
        parts = [design.part for design in chosen]
        if len(set(parts)) <= most_parts and not (
            same_maker and len({d.maker for d in chosen}) > 1
        ):
            merits.append((sum(d.height_mm for d in chosen), len(set(parts)), places, parts))
    return min(merits)[-1]


@pytest.mark.parametrize("seed", range(10))
def test_ties_go_by_the_rule_however_the_solver_searches(seed, tmp_path, monkeypatch):
    random = np.random.default_rng(seed)
    catalog = selector.load_catalog(like_parts(tmp_path, random))
    seeds, most, same = range(5 * seed, 5 * seed + 5), int(random.integers(2, 5)), seed % 3 == 0
    require = {"max_part_numbers": most, "same_maker": same}
    machine = family(tmp_path, seeds, require=require, conditions=FORMULAS_ONLY)
    for axis in machine["axis"]:
        axis["layout"] = LAYOUT
    expected = by_the_rule(seeds, catalog, most, same)
    for first_columns, presolve in ((200, "off"), (0, "on")):
        monkeypatch.setattr(optimiser, "_FIRST_COLUMNS", first_columns)
        monkeypatch.setattr(optimiser, "_FIRST_COLUMNS_AN_AXIS", 1)
        monkeypatch.setitem(solver._OPTIONS, "presolve", presolve)
        found = selector.select_machine(machine, catalog=catalog)
        assert [axis.part for axis in found.axes] == expected


def test_two_parts_of_one_name_are_two_part_numbers(tmp_path):
    parts = selector.load_catalog().parts
    rows = np.flatnonzero(parts.part == "FNS35")[:2]
    machine = family(tmp_path, [2, 3])
    for axis, row in zip(machine["axis"], rows, strict=True):
        axis["guide"] = {"parts": [f"{parts.maker[row]} {parts.series[row]} FNS35"]}
    found = selector.select_machine(machine)
    assert [line.part for line in found.bill_of_materials] == ["FNS35", "FNS35"]
    assert len(set(found.alone.parts.values())) == 2
    one = selector.select_machine(machine | {"require": {"max_part_numbers": 1}})
    assert one.status == "infeasible"


def test_an_objection_is_accepted_only_where_nothing_else_will_do(tmp_path):
    """The stock allows 2 × 2 on one axis only, and the other saves most on a single block."""
    machine = family(tmp_path, [1, 2], conditions={"min_eccentricity": 0})
    for axis, mass in zip(machine["axis"], (20, 30), strict=True):
        with open(axis["file"], "w") as file:
            file.write(
                f'{{"mass": [{{"mass": {mass}}}], "motion": {{"stroke": 500, "speed": 0.1}}}}'
            )

    def objected(stock):
        row = {"part": "HGH25CA", "block_price": 9, "rail_price_per_m": 9, "currency": "EUR"}
        prices = write_rows(tmp_path / "p.csv", [row | {"stock": stock}])
        found = selector.select_machine(machine, by="cost", prices=prices)
        return sum(bool(axis.objections) for axis in found.axes), found.bill_of_materials[0].blocks

    assert [objected(stock) for stock in (8, 7, 4)] == [(0, 8), (1, 5), (2, 2)]


@pytest.mark.parametrize("seed", range(20))
def test_no_answer_is_under_the_least_value_of_any_of_its_columns(seed):
    random, axes, parts = np.random.default_rng(seed), 4, 4
    least = np.concatenate([np.zeros(parts), random.integers(3, 9, parts)])
    most = np.concatenate([least[parts:] - 1, random.choice([10, np.inf], parts)])
    lots = Lots(np.tile(np.arange(parts), 2), least, most, np.zeros(2 * parts, bool))
    axis = np.repeat(np.arange(axes), 8)
    lot, blocks = random.integers(0, 2 * parts, len(axis)), random.choice([1, 2, 4], len(axis))
    value = np.sort(random.uniform(5, 20, (axes, 8))).ravel()
    couplings = Couplings(None, int(random.integers(2, 4)), seed % 2 == 0, random.choice([0, 3]))
    maker = np.arange(parts) // 3 * couplings.same_maker
    found = least_values(
        PricedDesigns(axis, axis, lot, blocks, value), lots, couplings, maker, Clock()
    )
    tried = 0
    for chosen in map(list, itertools.product(*np.arange(len(axis)).reshape(axes, -1))):
        used, counts = np.unique(lot[chosen]), np.bincount(lot[chosen], blocks[chosen])
        if (
            len(set(lots.part[used])) == len(used) <= couplings.max_part_numbers
            and len(set(maker[lots.part[used]])) == 1
            and ((least[used] <= counts[used]) & (counts[used] <= most[used])).all()
        ):
            total, tried = value[chosen].sum() + couplings.per_part_number * len(used), tried + 1
            assert found[chosen].max() <= total + 1e-9
    assert tried


def test_the_formulas_alone_rule_out_no_design_for_its_short_stroke(tmp_path):
    """MGN9H passes, but would not with the load factor doubled. The free span brings bounds in."""
    (tmp_path / "a.toml").write_text(
        "mass = [{mass = 33, at = [0, 0, 185]}]\nmotion = {stroke = 60, speed = 1, accel = 5}\n"
        "layout = {rail_span = '30:300'}\nconditions = {formulas_only = true}\n"
        "require = {life = 15000}\nguide = {parts = ['MGN9H', 'HGH20CA']}"
    )
    found = selector.select_machine({"axis": [{"name": "X", "file": str(tmp_path / "a.toml")}]})
    assert found.axes[0].part == selector.select(tmp_path / "a.toml").best.part == "MGN9H"


def priced_family(seed):
    """Four axes and five parts with one break each. Only the first two parts have no stock."""
    random, axes, parts = np.random.default_rng(seed), 4, 5
    stock = np.concatenate([[np.inf] * 2, random.integers(4, 12, parts - 2)])
    least = np.concatenate([np.zeros(parts), random.integers(5, 9, parts)])
    most = np.concatenate([np.minimum(least[parts:] - 1, stock), stock])
    lots = Lots(np.tile(np.arange(parts), 2), least, most, np.arange(2 * parts) < 2)
    price = random.integers(5, 20, (axes, parts))
    value = np.hstack([price, price - random.integers(0, 3, price.shape)]).astype(float)
    lot = np.argsort(value, axis=1)
    axis = np.repeat(np.arange(axes), 2 * parts)
    blocks = np.tile(random.choice([1, 2, 4], (axes, parts)), 2)
    blocks, value = (np.take_along_axis(each, lot, axis=1).ravel() for each in (blocks, value))
    return PricedDesigns(axis, np.arange(len(axis)), lot.ravel(), blocks, value), lots


@pytest.mark.parametrize("seed", range(10))
def test_no_best_answer_takes_a_column_that_is_not_worth_its_lot(seed):
    (columns, lots), per_part = priced_family(seed), 2.0 * (seed % 2)
    answers = np.array(list(itertools.product(*columns.design.reshape(4, -1))))
    in_lot = columns.lot[answers][..., None] == np.arange(len(lots.part))
    counts, used = (in_lot * columns.blocks[answers][..., None]).sum(axis=1), in_lot.any(axis=1)
    holds = (~used | (lots.least <= counts) & (counts <= lots.most)).all(axis=1)
    holds &= ~(used[:, :5] & used[:, 5:]).any(axis=1)
    total = np.where(
        holds, columns.value[answers].sum(axis=1) + per_part * used.sum(axis=1), np.inf
    )
    kept = worth_a_lot(columns, lots, np.zeros(4, bool), per_part).design
    assert set(answers[total == total.min()].ravel()) <= set(kept) < set(columns.design)


@pytest.mark.parametrize("seed", range(10))
def test_the_greedy_answer_keeps_stock_part_numbers_and_one_maker(seed):
    (columns, lots), maker = priced_family(seed), np.array([0, 1, 0, 1, 1]) * (seed % 2)
    chosen = columns.take(greedy_columns(columns, lots, Couplings(None, 2, True, 0), maker))
    parts = lots.part[chosen.lot]
    assert chosen.axis.tolist() == [0, 1, 2, 3]
    assert len(set(parts)) <= 2 and len(set(maker[parts])) == 1
    assert (np.bincount(parts, chosen.blocks, 5) <= lots.most[5:]).all()
