"""The loads on each design's bolts, against what they hold."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from selector.catalog.installation import BoltLoads, Series, bolt_loads
from selector.figures import at_least, at_most
from selector.mechanics import mounting
from selector.mechanics.block_loads import BlockLoads
from selector.mechanics.calculation import Calculation
from selector.model.axis import DEFAULT_BASE
from selector.model.columns import Flags, Floats

_bolt_loads = lru_cache(maxsize=None)(bolt_loads)


def held_by(c: Calculation, i: int) -> BoltLoads | None:
    """None unless the design is a profile rail of known size."""
    guides = c.guides
    size = float(np.fmin(guides.usual_size[i], guides.size[i]))
    if not (guides.is_rail[i] and size > 0):
        return None
    part = Series(guides.maker[i], guides.series[i], size)
    base = c.axis.conditions.base or DEFAULT_BASE
    return _bolt_loads(part, guides.part[i], guides.rail_bolt[i], base)


def _held(c: Calculation) -> Floats:
    """[sideways lifting roll, design], looked up once for each part. NaN where there is none."""
    _, firsts, which = np.unique(c.guides.row, return_index=True, return_inverse=True)
    found = (held_by(c, i) for i in firsts.tolist())
    return np.array([held[:3] if held else (np.nan,) * 3 for held in found]).T[:, which]


def _largest(c: Calculation, figure: Callable[[BlockLoads], Floats]) -> Floats:
    return c.duty.largest(lambda wrench: figure(c.on_worst_blocks(wrench)), peaks=True)


def _sideways_N(c: Calculation) -> tuple[Floats, Floats]:
    return _largest(c, mounting.sideways_N), _held(c)[0]


def _lifting_N(c: Calculation) -> tuple[Floats, Floats]:
    _, lifting, roll = _held(c)
    return _largest(c, partial(mounting.lifting_N, roll_arm_mm=1000 * roll / lifting)), lifting


def may_slip(c: Calculation) -> Flags:
    return np.greater(*_sideways_N(c))


def may_lift(c: Calculation) -> Flags:
    return np.greater(*_lifting_N(c))


def _whose_figure(held: BoltLoads | None) -> str:
    assert held is not None
    if held.is_published:
        return f"{held.maker}'s figure"
    return f"our estimate from {held.maker}'s figures"


def slip_sentence(c: Calculation, i: int) -> str:
    load, held = (column[i] for column in _sideways_N(c))
    return (
        f"A block takes {at_most(load)} N sideways, and bolts alone may slip above "
        f"{at_least(held)} N ({_whose_figure(held_by(c, i))}). Set the rails and the blocks "
        "against shoulders."
    )


def lift_sentence(c: Calculation, i: int) -> str:
    load, held = (column[i] for column in _lifting_N(c))
    rolled = ", counting the roll on its one rail" * bool(c.layouts.rails[i] == 1)
    return (
        f"A block is lifted with {at_most(load)} N{rolled}, and its bolts hold only "
        f"{at_least(held)} N ({_whose_figure(held_by(c, i))}). Use more blocks, wider spans or a "
        "larger size, or have the bolts calculated."
    )
