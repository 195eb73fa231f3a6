"""A floor under the objective, and how far above it each column would put an answer.

This is the Lagrangian relaxation of the p-median problem (Beasley, "Lagrangean heuristics for
location problems", 1993). Each axis offers a reward for being served, in place of having to be, so
the best parts can be picked one by one. Any rewards give a true floor, and subgradient steps look
for a high one. A toll on each block stands in for a lot's least and most quantity in the same way.
"""

from __future__ import annotations

import numpy as np

from selector.machine.clock import Clock
from selector.machine.price_breaks import Lots, PricedDesigns
from selector.model.columns import Floats, Ints
from selector.model.machine import Couplings

_MOST_STEPS, _FINE_STEPS = 1500, 80
_PATIENCE = 15  # steps without a higher floor, before they are shortened
_FIRST_AIM, _LAST_AIM = 0.1, 2e-5  # how far above the floor a step aims, as a share of it


def least_values(
    columns: PricedDesigns, lots: Lots, couplings: Couplings, maker: Ints, clock: Clock
) -> Floats:
    """[column]: no answer with it is lower. `maker` is the same for parts that may go together."""
    cheapest = np.minimum.reduceat(columns.value, _starts(columns))
    relaxed = _Relaxation(columns, lots, couplings, maker, len(cheapest))
    scale = np.maximum(cheapest, 0.1 * np.median(cheapest)) + 1e-9
    reward, heading = cheapest, np.zeros(len(cheapest))
    toll, last_push = np.zeros((2, len(relaxed.least)))
    toll_step = np.full(len(toll), 0.01 * np.median(columns.value / columns.blocks))
    best, aim, waited = (-np.inf, reward, toll), _FIRST_AIM, 0
    for _ in range(min(_MOST_STEPS, 10 * len(cheapest))):
        clock.check()
        floor, unserved, push = relaxed.solve(reward, toll)
        waited = 0 if floor > best[0] + 1e-3 * aim * abs(floor) else waited + 1
        if floor > best[0]:
            best = floor, reward, toll
        if waited > _PATIENCE:
            aim, waited = aim / 2, 0
        if aim < _LAST_AIM or not (unserved.any() or push.any()):
            break
        heading = 0.7 * heading + 0.3 * unserved
        length = (best[0] + aim * max(best[0], scale.sum()) - floor) / (scale @ heading**2 + 1e-9)
        reward = reward + np.clip(0.3 * length * heading, -0.5, 0.5) * np.maximum(
            scale, reward - cheapest
        )
        toll_step *= np.where(push * last_push < 0, 0.6, np.where(push, 1.15, 1.0))
        toll, last_push = relaxed.allowed(toll + toll_step * push), push
    return best[0] + relaxed.excess(*best[1:])


def least_deflection(columns: PricedDesigns, weights: Floats) -> Floats:
    """[column]: the share of the limit that an answer with it uses, however stiff the rest are."""
    weights = np.vstack([weights, weights.mean(axis=0)])
    least = np.minimum.reduceat(weights, _starts(columns), axis=1)
    return (weights - least[:, columns.axis] + least.sum(axis=1, keepdims=True)).max(axis=0)


def deflection_fines(columns: PricedDesigns, weights: Floats) -> Floats:
    """A fine for using each limit, set so that the cheapest columns just about keep them.

    Any answer's value is at least its value with the fines, less the fines for the whole limits.
    """
    starts, fines = _starts(columns), np.zeros(len(weights))
    best, aim = (-np.inf, fines), _FIRST_AIM
    for _ in range(_FINE_STEPS):
        fined = np.split(columns.value + fines @ weights, starts[1:])
        cheapest = np.array([own.argmin() for own in fined], np.intp) + starts
        over = weights[:, cheapest].sum(axis=1) - 1
        floor = columns.value[cheapest].sum() + fines @ over
        best, aim = ((floor, fines), 1.2 * aim) if floor > best[0] else (best, 0.85 * aim)
        over[(fines == 0) & (over < 0)] = 0
        if not over.any():
            break
        fines = np.maximum(fines + (best[0] * (1 + min(aim, 1)) - floor) * over / (over @ over), 0)
    return best[1]


def _starts(columns: PricedDesigns) -> Ints:
    return np.flatnonzero(np.diff(columns.axis, prepend=-1))


class _Relaxation:
    def __init__(
        self, columns: PricedDesigns, lots: Lots, couplings: Couplings, maker: Ints, axes: int
    ) -> None:
        self.columns, self.axes, self.per_part = columns, axes, couplings.per_part_number
        self.most_parts = min(couplings.max_part_numbers or axes, axes)
        used, self.lot = np.unique(columns.lot, return_inverse=True)
        self.least, self.most = lots.least[used], lots.most[used]
        self.counts = bool(self.least.any() or np.isfinite(self.most).any())
        parts, self.part_of_lot = np.unique(lots.part[used], return_inverse=True)
        self.maker = np.unique(maker[parts], return_inverse=True)[1]
        self.cell = self.lot * axes + columns.axis

    def allowed(self, toll: Floats) -> Floats:
        """A toll above 0 stands for a most quantity, and one below for a least."""
        return np.clip(
            toll, np.where(self.least, -np.inf, 0), np.where(self.most < np.inf, np.inf, 0)
        )

    def _work_out(self, reward: Floats, toll: Floats) -> None:
        columns = self.columns
        self.net = columns.value - reward[columns.axis]
        if self.counts:
            self.net += toll[self.lot] * columns.blocks
        # In each lot, an axis takes its best column, if that is worth its reward.
        worth = np.flatnonzero(self.net < 0)
        self.gain = np.zeros(len(toll) * self.axes)
        np.minimum.at(self.gain, self.cell[worth], self.net[worth])
        self.taken = worth[self.net[worth] == self.gain[self.cell[worth]]]
        self.lot_net = self.gain.reshape(-1, self.axes).sum(axis=1) + self.per_part
        self.lot_net -= toll * np.where(toll > 0, self.most, self.least)
        self.part_net = np.zeros(len(self.maker))
        np.minimum.at(self.part_net, self.part_of_lot, self.lot_net)
        by_maker = np.zeros((self.maker.max() + 1, len(self.maker) + self.most_parts))
        by_maker[self.maker, np.arange(len(self.maker))] = self.part_net
        self.chosen = np.argpartition(by_maker, self.most_parts - 1)[:, : self.most_parts]
        self.chosen_net = np.take_along_axis(by_maker, self.chosen, axis=1)

    def solve(self, reward: Floats, toll: Floats) -> tuple[float, Floats, Floats]:
        """The floor; how often each axis is unserved; and which way each toll should move."""
        self._work_out(reward, toll)
        maker = self.chosen_net.sum(axis=1).argmin()
        parts = self.chosen[maker][self.chosen_net[maker] < 0]
        is_open = np.isin(self.part_of_lot, parts) & (
            self.lot_net == self.part_net[self.part_of_lot]
        )
        served = (self.gain.reshape(-1, self.axes)[is_open] < 0).sum(axis=0)
        blocks = np.bincount(self.lot[self.taken], self.columns.blocks[self.taken], len(toll))
        high, low = (
            np.where(toll < 0, self.least, self.most),
            np.where(toll > 0, self.most, self.least),
        )
        push = (blocks > high) * 1.0 - (blocks < low)
        return float(reward.sum() + self.chosen_net[maker].sum()), 1.0 - served, push

    def excess(self, reward: Floats, toll: Floats) -> Floats:
        """What it costs to take a column in its lot, that lot among the parts, and their maker."""
        self._work_out(reward, toll)
        maker, totals = self.maker[self.part_of_lot], self.chosen_net.sum(axis=1)
        displaced = np.minimum(self.part_net[self.part_of_lot], self.chosen_net.max(axis=1)[maker])
        of_lot = self.lot_net - displaced + totals[maker] - totals.min()
        return self.net - self.gain[self.cell] + of_lot[self.lot]
