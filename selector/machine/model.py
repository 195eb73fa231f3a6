"""The machine as a MILP: a binary for each offer, and the couplings between them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from selector.machine.menu import Menu
from selector.machine.offers import Offers, Supply
from selector.machine.solver import Program
from selector.model.columns import Floats, Ints
from selector.model.machine import Couplings


class Terms(NamedTuple):
    """All that ties the axes' choices together."""

    menus: list[Menu]
    couplings: Couplings
    supply: Supply
    maker: Ints  # [part]
    deflections: dict[int, Floats]  # by axis: [operation, x y z, pose, design]
    banned: list[dict[int, Ints]]  # sets of designs by axis, that cannot all be chosen
    least_deflection: bool = False  # minimise the deflection over its limit, and nothing else


def program_for(offers: Offers, terms: Terms) -> Program:
    """The offers are the program's first variables."""
    program = Program()
    program.add(offers.value)
    for axis in range(len(terms.menus)):
        program.exactly_one(np.flatnonzero(offers.axis == axis))
    _add_parts(program, offers, terms)
    _add_tool_deflection(program, offers, terms)
    _add_carried_mass(program, offers, terms)
    for designs in terms.banned:
        among = sum(
            (offers.axis == axis) & np.isin(offers.design, rows) for axis, rows in designs.items()
        )
        if np.any(among):
            program.at_most(np.flatnonzero(among), 1.0, len(designs) - 1)
    return program


def _groups(*keys: Ints) -> Iterator[Ints]:
    order = np.lexsort(keys[::-1])
    changes = np.any([np.diff(key[order]) != 0 for key in keys], axis=0)
    yield from np.split(order, np.flatnonzero(changes) + 1)


def _add_parts(program: Program, offers: Offers, terms: Terms) -> None:
    """A binary for each part at each price: part numbers, makers, breaks and stock."""
    couplings, supply = terms.couplings, terms.supply
    lots = list(_groups(offers.part, offers.tier))
    part, tier = (column[[lot[0] for lot in lots]] for column in (offers.part, offers.tier))
    used = program.add(np.full(len(lots), couplings.per_part_number))
    for lot, switch, least, most in zip(
        lots, used, supply.least[tier, part], supply.most[tier, part], strict=True
    ):
        for on_axis in _groups(offers.axis[lot]):
            program.at_most(
                np.append(lot[on_axis], switch), np.append(np.ones(len(on_axis)), -1), 0
            )
        if least > 0:
            program.at_most(np.append(lot, switch), np.append(-offers.blocks[lot], least), 0)
        if most < np.inf:
            program.at_most(np.append(lot, switch), np.append(offers.blocks[lot], -most), 0)
    if couplings.max_part_numbers is not None:
        program.at_most(used, 1.0, couplings.max_part_numbers)
    for tiers in _groups(part):
        if len(tiers) > 1:
            program.at_most(used[tiers], 1.0, 1)
    if couplings.same_maker:
        makers, maker = np.unique(terms.maker[offers.part], return_inverse=True)
        chosen = program.add(np.zeros(len(makers)))
        program.exactly_one(chosen)
        for some in _groups(offers.axis, maker):
            program.at_most(
                np.append(some, chosen[maker[some[0]]]), np.append(np.ones(len(some)), -1), 0
            )


def _add_tool_deflection(program: Program, offers: Offers, terms: Terms) -> None:
    """|Σ over the axes| ≤ the limit, in each direction, operation and pose."""
    limit = terms.couplings.tool_deflection_um
    if limit is None:
        return
    columns = [np.flatnonzero(offers.axis == axis) for axis in terms.deflections]
    shares = [
        by[..., offers.design[own]]
        for by, own in zip(terms.deflections.values(), columns, strict=True)
    ]
    rows = np.concatenate(shares, axis=-1) / np.array(limit)[:, None, None]
    variables = np.concatenate(columns)
    excess = program.add([1.0], binary=False) if terms.least_deflection else None
    for row in np.unique(np.round(rows.reshape(-1, len(variables)), 12), axis=0):
        for signed in (row, -row):
            if excess is not None:
                program.at_most(np.append(variables, excess), np.append(signed, -1), 0)
            elif signed.max() * len(columns) > 1:
                program.at_most(variables, signed, 1)


def _add_carried_mass(program: Program, offers: Offers, terms: Terms) -> None:
    """A variable for the mass of each carried axis's guides, and the cuts on those below."""
    number = {menu.name: axis for axis, menu in enumerate(terms.menus)}
    mass: dict[str, int] = {}

    def mass_of(name: str) -> int:
        if name not in mass:
            mass[name] = int(program.add([0.0], binary=False)[0])
            own = np.flatnonzero(offers.axis == number[name])
            kg = np.append(terms.menus[number[name]].weighs_kg[offers.design[own]], -1)
            for sign in (1, -1):
                program.at_most(np.append(own, mass[name]), sign * kg, 0)
        return mass[name]

    for axis, menu in enumerate(terms.menus):
        own = np.flatnonzero(offers.axis == axis)
        for cuts in menu.cuts:
            highest = menu.extremes(cuts)[1]
            for cut in np.flatnonzero(np.isin(cuts.row, offers.design[own])).tolist():
                chosen = own[offers.design[own] == cuts.row[cut]]
                # With the design not chosen, the limit rises to what no masses can pass.
                lift = np.full(len(chosen), highest[cut] - cuts.most[cut])
                variables = np.append(chosen, [mass_of(name) for name in menu.carries])
                program.at_most(variables, np.append(lift, cuts.slope[:, cut]), highest[cut])
