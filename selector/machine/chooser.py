"""Solving the MILP until its answer also passes the plain calculation."""

from __future__ import annotations

import time
from typing import NamedTuple

import numpy as np

from selector.machine import offers as offering
from selector.machine.menu import Menu
from selector.machine.model import Terms, program_for
from selector.machine.offers import Offers
from selector.machine.solver import INFEASIBLE, OPTIMAL, TIME_LIMIT
from selector.model.catalog import Catalog, Prices
from selector.model.columns import Flags, Floats, Ints
from selector.model.machine import Couplings
from selector.search import limits
from selector.search.cost import price, price_break
from selector.search.problem import in_each_case

_FIRST_WINDOW = 60  # offers an axis
_EQUAL = 1e-9
_MOST_TIES_TRIED = 200


class Chosen(NamedTuple):
    status: str
    picks: Ints | None  # for each axis, a row of its menu
    gap: float | None


class Chooser:
    def __init__(
        self, menus: list[Menu], catalog: Catalog, prices: Prices, by: str, seconds: float | None
    ) -> None:
        self.menus, self.prices, self.by = menus, prices, by
        self.machine = menus[0].machine
        self._seconds_left = seconds
        self._banned: list[dict[int, Ints]] = []
        self._maker = np.unique(catalog.parts.maker.astype(str), return_inverse=True)[1]
        self._deflections = {
            n: m.tool_deflection_um(m.designs) for n, m in enumerate(menus) if m.deflects
        }
        self._number = {menu.name: number for number, menu in enumerate(menus)}
        couplings = self.machine.couplings
        self.couplings = couplings if by == "cost" else couplings._replace(per_part_number=0.0)

    def best(self) -> Chosen:
        chosen = self.solve(self.couplings)
        return chosen if chosen.picks is None else chosen._replace(picks=self._tidied(chosen.picks))

    def solve(self, couplings: Couplings, *, goal: str = "value", stock: bool = True) -> Chosen:
        """The goal is the least "value", "parts" or "deflection", or "any" answer at all."""
        supply = offering.supply_of(self.prices, self.by, stock=stock)
        offers = offering.all_offers(self.menus, self.by, self.prices, supply)
        if goal != "value":
            offers = offers._replace(value=np.zeros(len(offers.value)))
            couplings = couplings._replace(per_part_number=float(goal == "parts"))
        deflections = self._deflections if couplings.tool_deflection_um else {}
        terms = Terms(
            self.menus,
            couplings,
            supply,
            self._maker,
            deflections,
            self._banned,
            goal == "deflection",
        )
        while True:
            coupled = self._coupled(terms)
            kept = offering.pruned(
                offers, coupled, supply, self.prices, self._maker * couplings.same_maker
            )
            chosen = self._solve_in_windows(
                kept, terms, narrow=goal == "value" and bool(coupled.any())
            )
            if chosen.picks is None or not self._learn_from(chosen.picks, terms):
                return chosen
            if chosen.status == TIME_LIMIT:
                return Chosen(TIME_LIMIT, None, None)

    def _coupled(self, terms: Terms) -> Flags:
        """The carried masses bind only once a cut has been needed."""
        coupled = np.zeros(len(self.menus), bool)
        coupled[[*terms.deflections, *(axis for designs in self._banned for axis in designs)]] = (
            True
        )
        for number, menu in enumerate(self.menus):
            if any(len(cuts.row) for cuts in menu.cuts):
                coupled[[number, *(self._number[name] for name in menu.carries)]] = True
        return coupled

    def _solve_in_windows(self, offers: Offers, terms: Terms, *, narrow: bool) -> Chosen:
        """Try the offers near each axis's cheapest first.

        An offer that exceeds its axis's cheapest by more than the answer exceeds the sum of the
        cheapest cannot be in a better answer, which proves the answer or says how far to widen.
        """
        least = np.full(len(self.menus), np.inf)
        np.minimum.at(least, offers.axis, offers.value)
        if np.isinf(least).any():
            return Chosen(INFEASIBLE, None, None)
        floor, excess = (
            least.sum() + terms.couplings.per_part_number,
            offers.value - least[offers.axis],
        )
        ladder, count = np.sort(excess), _FIRST_WINDOW * len(self.menus) if narrow else len(excess)
        width, picks, value = 0.0, None, np.inf
        while True:
            width = (
                max(width, ladder[min(count, len(ladder)) - 1]) if picks is None else value - floor
            )
            inside = excess <= width + _EQUAL
            some = offers.take(inside)
            started = time.monotonic()
            outcome = program_for(some, terms).solve(self._seconds_left)
            if self._seconds_left is not None:
                self._seconds_left = max(self._seconds_left - (time.monotonic() - started), 1e-6)
            if outcome.values is not None:
                found = some.take(outcome.values[: len(some.axis)] > 0.5)
                total = found.value.sum() + terms.couplings.per_part_number * len(
                    set(found.part.tolist())
                )
                if total <= value:
                    picks, value = found.design[np.argsort(found.axis)], total
            outside = floor + excess[~inside].min(initial=np.inf)
            if outcome.status == TIME_LIMIT:
                bound = max(floor, min(outcome.bound, outside))
                return Chosen(
                    TIME_LIMIT,
                    picks,
                    None if picks is None else max(1 - bound / (value or 1.0), 0.0),
                )
            if inside.all() or value <= outside + _EQUAL:
                return (
                    Chosen(INFEASIBLE, None, None) if picks is None else Chosen(OPTIMAL, picks, 0.0)
                )
            count *= 4

    def carried_kg(self, number: int, picks: Ints) -> dict[str, float]:
        above = ((name, self._number[name]) for name in self.menus[number].carries)
        return {name: float(self.menus[other].weighs_kg[picks[other]]) for name, other in above}

    def axis_passes(self, number: int, picks: Ints) -> bool:
        """By the plain, exact calculation, in every pose."""
        menu = self.menus[number]
        problem = menu.under(self.carried_kg(number, picks))
        design = in_each_case(problem, menu.designs.take(picks[number : number + 1]))
        return bool(limits.holds(problem.gathered(design, limits.margins, exact=True)).all())

    def _learn_from(self, picks: Ints, terms: Terms) -> bool:
        """Rule out whatever the plain calculation finds wrong with an answer, if anything."""
        failing = [number for number in range(len(picks)) if not self.axis_passes(number, picks)]
        for number in failing:
            menu, carried = self.menus[number], self.carried_kg(number, picks)
            ban = {number: picks[number : number + 1]}
            for name, kg in carried.items():
                ban[self._number[name]] = np.flatnonzero(
                    self.menus[self._number[name]].weighs_kg == kg
                )
            self._banned.append(ban)
            if carried:
                menu.cuts.append(menu.cuts_at(carried))
        if not (terms.least_deflection or self._stiff_enough(picks, terms.couplings)):
            # Only by the solver's tolerance.
            self._banned.append(
                {number: picks[number : number + 1] for number in terms.deflections}
            )
            return True
        return bool(failing)

    def tool_deflection_um(self, picks: Ints) -> Floats:
        """[operation, x y z, pose], where the machine limits it."""
        return np.sum([by[..., picks[number]] for number, by in self._deflections.items()], axis=0)

    def _stiff_enough(self, picks: Ints, couplings: Couplings) -> bool:
        if couplings.tool_deflection_um is None:
            return True
        worst = np.abs(self.tool_deflection_um(picks)).max(axis=(0, 2))
        return bool((worst <= np.array(couplings.tool_deflection_um) * (1 + _EQUAL)).all())

    def column(self, name: str, picks: Ints) -> np.ndarray:
        return np.array(
            [getattr(menu, name)[pick] for menu, pick in zip(self.menus, picks, strict=True)]
        )

    def total_blocks(self, picks: Ints) -> Ints:
        """For each axis, how many blocks of its part the whole machine takes."""
        part = self.column("part", picks)
        return (part[:, None] == part) @ (
            self.column("blocks", picks) * [m.quantity for m in self.menus]
        )

    def axis_values(self, picks: Ints, by: str) -> Floats:
        """Each axis's size, mass or cost, at the price break that the machine reaches."""
        tiers = np.zeros(len(picks), np.intp)
        if self.prices.bind(by):
            tiers = price_break(self.prices, self.column("part", picks), self.total_blocks(picks))
        own = zip(self.menus, tiers.tolist(), picks, strict=True)
        return np.array(
            [np.nan if t < 0 else offering.values(m, by, self.prices)[t, p] for m, t, p in own]
        )

    def value(self, picks: Ints) -> float:
        parts = len(set(self.column("part", picks).tolist()))
        return float(
            self.axis_values(picks, self.by).sum() + self.couplings.per_part_number * parts
        )

    def missed(self, picks: Ints) -> list[str]:
        """The couplings that a set of designs does not keep."""
        couplings, part = self.couplings, self.column("part", picks)
        kept = {
            "max_part_numbers": len(set(part.tolist()))
            <= (couplings.max_part_numbers or len(picks)),
            "same_maker": not couplings.same_maker or len(set(self._maker[part].tolist())) == 1,
            "tool_deflection": self._stiff_enough(picks, couplings),
            "stock": self.by != "cost"
            or (self.total_blocks(picks) <= self.prices.stock[part]).all(),
        }
        return [name for name, holds in kept.items() if not holds]

    def _tidied(self, picks: Ints) -> Ints:
        """Among answers that are as good, prefer for each axis the design that `select` would."""
        value = self.value(picks)
        for number, menu in enumerate(self.menus):
            own = offering.values(menu, self.by, self.prices)
            ties = (np.abs(own[:, : picks[number]] - own[:, picks[number], None]) <= _EQUAL).any(
                axis=0
            )
            affected = [self._number[name] for name in self.machine.chain(menu.name)]
            for design in np.flatnonzero(ties)[:_MOST_TIES_TRIED].tolist():
                trial = picks.copy()
                trial[number] = design
                as_good = not self.missed(trial) and self.value(trial) <= value + _EQUAL
                if as_good and all(self.axis_passes(other, trial) for other in affected):
                    picks = trial
                    break
        return picks

    def alone(self) -> Ints | None:
        """Each axis's own best, from the top of each stack down, with no thought for the rest."""
        picks = np.zeros(len(self.menus), np.intp)
        for number in sorted(range(len(picks)), key=lambda n: len(self.menus[n].carries)):
            menu = self.menus[number]
            value = offering.values(menu, self.by, self.prices)[0]
            if self.prices.bind(self.by):
                value = price(
                    self.prices, menu.part, menu.blocks * menu.quantity, menu.rail_m * menu.quantity
                )
            order = np.argsort(value, kind="stable")[: np.count_nonzero(~np.isnan(value))]
            carried = self.carried_kg(number, picks)
            batches = np.split(order, range(_FIRST_WINDOW, len(order), _FIRST_WINDOW))
            passing = (
                row
                for rows in batches
                for row in (rows[menu.passing(carried, rows)] if carried else rows)
            )
            if (best := next(passing, None)) is None:
                return None
            picks[number] = best
        return picks
