"""Under a long duty, a dear figure is worked out once for all the designs that are alike in it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from selector.model.columns import Floats, Ints

if TYPE_CHECKING:
    from selector.mechanics.calculation import Calculation


def once(
    c: Calculation,
    name: tuple[str, bool],
    work: Callable[[Calculation, Ints], Floats],
    *inputs: np.ndarray,
) -> Floats:
    """A figure that depends only on the layout's levers and these inputs, each by [design].

    The name says what the figure is, and whether it is off centre.
    """
    if c.duty.long is None:
        return work(c, np.arange(len(c)))
    layout = c.layouts.rails, c.layouts.blocks_per_rail, *c.levers[:-1]
    table, known = np.column_stack([*layout, *inputs]), c.duty.long.known(*name)
    keys = table.view(f"V{table[0].nbytes}")[:, 0].tolist()
    if new := {key: row for row, key in enumerate(keys) if key not in known}:
        rows = np.sort(list(new.values()))
        found = np.moveaxis(work(c.take(rows), rows), -1, 0)
        known.update(zip((keys[row] for row in rows), found, strict=True))
    return np.moveaxis(np.array([known[key] for key in keys]), 0, -1)


def once_a_shaft(c: Calculation, name: str, work: Callable[[Calculation], Floats]) -> Floats:
    """The same, for a figure of the shafts against their limits."""
    if c.duty.long is None:
        return work(c)
    guides, lengths = c.guides, (c.rail_length_mm, c.carriage_mm, c.sag_limit_mm)
    section = guides.second_moment_mm4, guides.section_modulus_mm3, guides.polar_modulus_mm3
    inputs = *lengths, c.layouts.block_span_mm, guides.size, *section, c.is_supported
    name = f"{name} {c.axis.shaft.support}"
    return once(c, (name, True), lambda some, _: work(some), *inputs, guides.on_shaft)
