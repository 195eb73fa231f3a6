"""Solving the MILP until its answer also passes the plain calculation, and breaking its ties."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from selector.machine import bounds, price_breaks
from selector.machine.clock import Clock
from selector.machine.first_answer import greedy_columns
from selector.machine.milp import Constraints, Milp
from selector.machine.price_breaks import PricedDesigns
from selector.machine.totals import Totals
from selector.model.columns import Flags, Floats, Ints
from selector.model.machine import Couplings

# The first MILP has so many columns, and so many more for each axis.
_FIRST_COLUMNS, _FIRST_COLUMNS_AN_AXIS = 200, 4
_NUDGE = 0.01  # the most that a preference adds to the objective


class Goal(NamedTuple):
    """What the objective counts."""

    per_value: float = 0.0  # size, cost or mass
    per_tier: float = 0.0
    per_part_number: float = 0.0
    deflection: bool = False


class Optimiser:
    """`on_answer` gets the best answer so far, each time that one passes."""

    def __init__(self, totals: Totals, clock: Clock, on_answer: Callable[[Ints], None]) -> None:
        self.totals, self.clock, self._on_answer = totals, clock, on_answer
        self._floor = 0.0
        self._answer: tuple[int, float] | None = None
        self._offered: dict[tuple[int, float], Ints] = {}
        self._banned: list[dict[int, Ints]] = []
        self._watched: set[tuple[int, ...]] = set()

    def best(self) -> Ints | None:
        """By rule: the lowest tiers, the objective, the fewest part numbers, then `select`'s order
        on the first axis, on the second, and so on."""
        totals = self.totals
        weight = 1 + 2 * sum(np.nan_to_num(axis.value_alone(totals.by)[0]) for axis in totals.axes)
        goal = Goal(1.0, weight, totals.couplings.per_part_number)
        picks = self.solve(totals.couplings, goal, record=True)
        if picks is not None and self.totals.extra_tiers(picks):
            # A tier must outweigh any saving, and the first weight was only a guess at that.
            lowest = self.solve(totals.couplings, Goal(per_tier=1.0))
            if lowest is not None and self.totals.extra_tiers(lowest) < self.totals.extra_tiers(
                picks
            ):
                goal = goal._replace(per_tier=1 + totals.value(lowest))
                picks = self.solve(totals.couplings, goal, record=True)
        return picks

    def gap(self, objective: float) -> float | None:
        """The share by which the optimum may be under the best answer so far."""
        if self._answer is None or self._answer[0]:  # the floor may then count tiers too
            return None
        return max(1 - self._floor / objective, 0.0)

    def offer(self, picks: Ints) -> None:
        """Take note of designs that may be the best answer so far."""
        merit = self.totals.extra_tiers(picks), self.totals.value(picks)
        if not (np.isnan(merit[1]) or self.totals.missed(picks, self.totals.couplings)):
            self._offered[merit] = picks
        self._hand_on()

    def _hand_on(self) -> None:
        """Checking and describing an answer takes time, which a short run need not spend."""
        while self._offered and self.clock.may_be_cut_short:
            picks = self._offered.pop(merit := min(self._offered))
            passes = (self.totals.failing_pose(n, picks) is None for n in range(len(picks)))
            if (self._answer is None or merit < self._answer) and all(passes):
                self._answer = merit
                self._on_answer(picks)

    def solve(
        self, couplings: Couplings, goal: Goal, *, stock: bool = True, record: bool = False
    ) -> Ints | None:
        """The best designs for a goal, or None. With `record`, each is kept as an answer."""
        totals = self.totals
        couplings = couplings._replace(per_part_number=goal.per_part_number)
        lots = price_breaks.lots_of(totals.prices, totals.by, stock=stock)
        banned = [*self._banned]
        constraints = Constraints(totals, couplings, lots, banned, self._watched, goal.deflection)
        maker = totals.maker * couplings.same_maker
        while True:
            coupled = self._coupled(constraints)
            columns = price_breaks.priced_designs(
                totals, lots, coupled, per_value=goal.per_value, per_tier=goal.per_tier
            )
            if len(np.unique(columns.axis)) < len(totals.axes):
                return None
            columns = price_breaks.undominated(columns, lots, coupled, maker, keep_ties=record)
            if not (couplings.max_part_numbers or couplings.same_maker):
                columns = price_breaks.worth_a_lot(columns, lots, coupled, goal.per_part_number)
            if record and self._answer is None:
                greedy = greedy_columns(columns, lots, couplings, maker)
                if greedy is not None:
                    self.offer(columns.design[greedy])
            needs = bounds.least_values(columns, lots, couplings, maker, self.clock)
            picks, value = self._least(columns, needs, constraints, record)
            if picks is None:
                return None
            if record:
                self._raise_floor(value)
                most = value + _tolerance(value)
                near = columns.take(needs <= most)
                near = price_breaks.within(near, totals, most) or near
                picks = self._first_of_equals(near, constraints, picks, most)
            if not self._refuted(picks, constraints):
                return picks

    def _coupled(self, constraints: Constraints) -> Flags:
        """The axes whose mass or stiffness has been found to matter to others."""
        totals, coupled = self.totals, np.zeros(len(self.totals.axes), bool)
        coupled[[axis for designs in constraints.banned for axis in designs]] = True
        if constraints.couplings.tool_deflection_um and constraints.watched:
            coupled[list(totals.deflections)] = True
        for number, axis in enumerate(totals.axes):
            if axis.possible[axis.mass_limits.row].any():
                coupled[[number, *(totals.number[name] for name in axis.carries)]] = True
        return coupled

    def _least(
        self, columns: PricedDesigns, needs: Floats, constraints: Constraints, record: bool
    ) -> tuple[Ints | None, float]:
        """Solve with the most promising columns first, and with more until the rest cannot help.

        No answer with a column is under its figure in `needs`, which is raised on the way.
        """
        starts = np.searchsorted(columns.axis, np.arange(len(self.totals.axes)))
        first_count = count = _FIRST_COLUMNS + _FIRST_COLUMNS_AN_AXIS * len(starts)
        picks, value, proven, rounds = None, np.inf, -np.inf, 0
        some: PricedDesigns | None = columns
        while proven < value - _tolerance(value):
            # It takes every column's deflection, so a loose limit is given a chance first.
            if rounds == (1 if record else 0) and self._raise(needs, columns, constraints):
                count = first_count
            proven, rounds = max(proven, np.minimum.reduceat(needs, starts).max()), rounds + 1
            if proven >= value - _tolerance(value):
                break
            reach = min(max(np.sort(needs)[:count][-1], proven), value)
            if some is None:  # a long stride could let in every counterweight at once
                reach = min(reach, 1.1 * proven)
            inside = (needs <= reach + _tolerance(reach)) & (needs < np.inf)
            outside = needs[~inside].min(initial=np.inf)
            most = min(outside, value)
            some = price_breaks.within(columns.take(inside), self.totals, most + _tolerance(most))
            if record:
                self._raise_floor(proven)
            found = some and self._solved(some, constraints, value, most, record)
            if found and found[1] < value:
                picks, value = found
            proven, count = min(outside, value), 2 * int(inside.sum())
        return picks, value

    def _raise(self, needs: Floats, columns: PricedDesigns, constraints: Constraints) -> bool:
        """By what the limit on tool deflection adds, if it has come into play."""
        if (weights := constraints.deflection_weights(columns)) is None:
            return False
        least = bounds.least_deflection(columns, weights)
        if constraints.least_deflection:
            np.maximum(needs, least, out=needs)
            return True
        needs[~(least <= 1 + 1e-6)] = np.inf
        columns, weights = columns.take(rows := needs < np.inf), weights[:, needs < np.inf]
        if len(np.unique(columns.axis)) == len(self.totals.axes):
            fines, couplings = bounds.deflection_fines(columns, weights), constraints.couplings
            fined = columns._replace(value=columns.value + fines @ weights)
            maker = self.totals.maker * couplings.same_maker
            raised = bounds.least_values(fined, constraints.lots, couplings, maker, self.clock)
            needs[rows] = np.maximum(needs[rows], raised - fines.sum())
        return True

    def _solved(
        self,
        columns: PricedDesigns,
        constraints: Constraints,
        cutoff: float,
        most: float,
        record: bool,
    ) -> tuple[Ints, float] | None:
        """`columns` hold every answer that is under `most`."""
        milp = Milp(columns, constraints)
        solution = milp.minimise(
            self.clock,
            (milp.chosen, columns.value),
            (milp.used, constraints.couplings.per_part_number),
            (milp.deflection, 1),
            cutoff=cutoff,
            on_solution=lambda solution: self.offer(milp.picks(solution)) if record else None,
            on_bound=lambda least: self._raise_floor(min(least, most)) if record else None,
        )
        return (
            None
            if solution is None
            else (milp.picks(solution), _value(milp, solution, constraints))
        )

    def _raise_floor(self, least: float) -> None:
        self._floor = max(self._floor, least)
        self._hand_on()

    def _first_of_equals(
        self, columns: PricedDesigns, constraints: Constraints, picks: Ints, most: float
    ) -> Ints:
        """Of the answers as good as `picks`, the one that the rule takes, whatever HiGHS did."""
        per_part = constraints.couplings.per_part_number
        starts = np.searchsorted(columns.axis, np.arange(len(picks)))
        cheapest = columns.value[starts]
        place = columns.design - np.minimum.reduceat(columns.design, starts)[columns.axis]
        early = np.log1p(place) * np.geomspace(1, 1e-2, len(picks))[columns.axis]
        early *= _NUDGE / (np.maximum.reduceat(early, starts).sum() or 1.0)
        dearer: list[Ints] = []

        def better(picks: Ints, *, fewer_parts: bool) -> Ints | None:
            count = self.totals.part_numbers(picks) - fewer_parts
            if not (count and (fewer_parts or (columns.design < picks[columns.axis]).any())):
                return None
            couplings = constraints.couplings._replace(max_part_numbers=count)
            milp = Milp(columns, constraints._replace(couplings=couplings))
            extra = milp.chosen, columns.value - cheapest[columns.axis]
            milp.at_most(most - cheapest.sum(), extra, (milp.used, per_part))
            for other in dearer:
                milp.ban(dict(enumerate(other[:, None])))
            if not fewer_parts:
                milp.come_before(picks)
            # The value leads the solver to a proof, and the nudge to the best of equals.
            nudge = early * (not fewer_parts), _NUDGE * fewer_parts / count
            terms = (milp.chosen, columns.value + nudge[0]), (milp.used, per_part + nudge[1])
            solution = milp.minimise(
                self.clock, *terms, cutoff=most + 2 * _NUDGE, on_bound=lambda _: self._hand_on()
            )
            if solution is None:
                return None
            if _value(milp, solution, constraints) > most:  # let in by the solver's tolerance
                dearer.append(milp.picks(solution))
                return picks
            return milp.picks(solution)

        for fewer_parts in (True, False) if len(columns.axis) > len(picks) else ():
            while (found := better(picks, fewer_parts=fewer_parts)) is not None:
                picks = found
        return picks

    def _refuted(self, picks: Ints, constraints: Constraints) -> bool:
        """Rule out whatever the plain calculation finds wrong with an answer, if anything."""
        totals, refuted = self.totals, False
        for number, axis in enumerate(totals.axes):
            self.clock.check()
            if (pose := totals.failing_pose(number, picks)) is None:
                continue
            refuted, carried = True, totals.carried_kg(number, picks)
            axis.learn_from(int(picks[number]), carried, pose)
            if axis.possible[picks[number]]:
                ban = {number: picks[[number]]}
                for name, kg in carried.items():
                    above = totals.number[name]
                    ban[above] = np.flatnonzero(np.nan_to_num(totals.axes[above].mass_kg) == kg)
                self._banned.append(ban)
                constraints.banned.append(ban)
        if constraints.couplings.tool_deflection_um is None:
            return refuted
        over = totals.deflection_over_limit(picks)
        allowed = 1.0
        if constraints.least_deflection:
            allowed = max((over[place] for place in self._watched), default=0.0)
        places = np.argwhere(over.max(axis=-1) > allowed * (1 + 1e-9)).tolist()
        worst = {(*place, int(over[tuple(place)].argmax())) for place in places}
        if worst and worst <= self._watched:  # let in by the solver's tolerance
            constraints.banned.append({number: picks[[number]] for number in totals.deflections})
        self._watched |= worst
        return refuted or bool(worst)


def _value(milp: Milp, solution: Floats, constraints: Constraints) -> float:
    chosen = milp.columns.take(solution[milp.chosen] > 0.5)
    for_parts = constraints.couplings.per_part_number * len(np.unique(chosen.lot))
    return float(chosen.value.sum() + for_parts + solution[milp.deflection].sum())


def _tolerance(value: float) -> float:
    """Values this close are equal."""
    return 1e-6 + 1e-12 * min(abs(value), 1e12)
