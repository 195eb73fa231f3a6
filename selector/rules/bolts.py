"""The loads on each design's bolts, against what they hold."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache, partial

import numpy as np

from selector.catalog.installation import BoltLoads, Series, block_type, bolt_loads, share_in_base
from selector.figures import at_least, at_most
from selector.mechanics import mounting
from selector.mechanics.block_loads import BlockLoads
from selector.mechanics.calculation import Calculation
from selector.mechanics.guides import Guides, rail_size
from selector.model.axis import DEFAULT_BASE
from selector.model.columns import Flags, Floats, Ints
from selector.rules.rule import holds, within

_bolt_loads = lru_cache(maxsize=None)(bolt_loads)


def _held(guides: Guides, rows: Ints, base: str) -> Iterator[BoltLoads | None]:
    """None for a guide that is no profile rail of known size."""
    columns = guides.maker, guides.series, rail_size(guides), guides.part, guides.rail_bolt
    for *series, part, bolt in zip(*(column[rows].tolist() for column in columns), strict=True):
        known = Series(*series)
        yield _bolt_loads(known, block_type(known, part), bolt, base) if known.size > 0 else None


def held_by(c: Calculation, i: int) -> BoltLoads | None:
    return next(_held(c.guides, np.array([i]), c.axis.conditions.base or DEFAULT_BASE))


def held_in_steel(guides: Guides) -> dict[str, Floats]:
    """The guides' columns of what their bolts hold."""
    found = _held(guides, np.arange(len(guides.row)), DEFAULT_BASE)
    figures = np.array([held[:3] if held else (np.nan,) * 3 for held in found]).reshape(-1, 3)
    names = "holds_sideways_N", "holds_lifting_N", "holds_roll_Nm"
    return dict(zip(names, figures.T.copy(), strict=True))


def _share(c: Calculation) -> float:
    return share_in_base(c.axis.conditions.base or DEFAULT_BASE)


def _largest(c: Calculation, figure: Callable[[BlockLoads], Floats]) -> Floats:
    return c.duty.largest(lambda wrench: figure(c.on_worst_blocks(wrench)), peaks=True)


def _sideways_N(c: Calculation) -> tuple[Floats, Floats]:
    return _largest(c, mounting.sideways_N), _share(c) * c.guides.holds_sideways_N


def _lifting_N(c: Calculation) -> tuple[Floats, Floats]:
    held = c.guides.holds_lifting_N
    lifting = partial(mounting.lifting_N, roll_arm_mm=1000 * c.guides.holds_roll_Nm / held)
    return _largest(c, lifting), _share(c) * held


def may_slip(c: Calculation) -> Flags:
    return np.greater(*_sideways_N(c))


def lift_margin(c: Calculation) -> Floats:
    if not c.guides.is_rail.any():
        return np.full(len(c), np.inf)
    load, held = _lifting_N(c)
    return within(held, np.maximum(load, 0.0))


def may_lift(c: Calculation) -> Flags:
    return ~holds(lift_margin(c))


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
