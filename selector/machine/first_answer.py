"""A fair answer at once, for a run that may be stopped before the solver has any."""

from __future__ import annotations

import numpy as np

from selector.machine.price_breaks import Lots, PricedDesigns
from selector.model.columns import Floats, Ints
from selector.model.machine import Couplings

_MOST_STEPS = 40
_UNSERVED = 1e3  # an axis with no design counts as so many times the dearest design


def greedy_columns(
    columns: PricedDesigns, lots: Lots, couplings: Couplings, maker: Ints
) -> Ints | None:
    """A column for each axis, or None. `maker` is the same for parts that may go together.

    It adds the part that saves most until no more are allowed, and then chooses each of them
    again in turn. It counts only on the price that each axis reaches by itself.
    """
    axes = int(columns.axis[-1]) + 1
    rows = np.flatnonzero(lots.least[columns.lot] <= columns.blocks)
    parts, part = np.unique(lots.part[columns.lot[rows]], return_inverse=True)
    cells, first = np.unique(part * axes + columns.axis[rows], return_index=True)
    best = np.full((len(parts), axes), -1)  # each part's cheapest column on each axis
    best.flat[cells] = rows[first]
    unserved = _UNSERVED * (1 + columns.value.max() + couplings.per_part_number)
    value, blocks = np.where(best < 0, unserved, columns.value[best]), columns.blocks[best]
    stock = np.zeros(len(maker))
    np.fmax.at(stock, lots.part, np.where(np.isfinite(lots.least), lots.most, 0))
    stock, maker = stock[parts], maker[parts]

    def shared_out(chosen: list[int]) -> tuple[Ints, Floats]:
        """Each part goes to the axes where it saves most, while its stock lasts."""
        taken, paid = np.full(axes, -1), np.full(axes, unserved)
        for one in chosen:
            order = np.argsort(value[one] - paid, kind="stable")[: (value[one] < paid).sum()]
            order = order[blocks[one, order].cumsum() <= stock[one]]
            taken[order], paid[order] = best[one, order], value[one, order]
        return taken, paid

    most, chosen = min(couplings.max_part_numbers or axes, axes), list[int]()
    for _ in range(min(3 * most, _MOST_STEPS)):
        if len(chosen) == most:
            del chosen[0]
        savings = np.maximum(shared_out(chosen)[1] - value, 0)
        wanted = (blocks * (savings > 0)).sum(axis=1)
        saving = savings.sum(axis=1) * np.minimum(stock / np.maximum(wanted, 1), 1)
        if chosen:
            saving[chosen] = saving[maker != maker[chosen[0]]] = 0
        if saving.max(initial=0) <= couplings.per_part_number:
            break
        chosen.append(int(saving.argmax()))
    taken = shared_out(chosen)[0]
    return taken if taken.min() >= 0 else None
