"""A machine's bill of materials."""

from __future__ import annotations

from collections import Counter

from selector.figures import as_given
from selector.machine.results import AxisDesign, BillLine


def bill_of_materials(axes: list[AxisDesign], parts: list[int]) -> tuple[BillLine, ...]:
    """`parts` has each axis's row of the catalog, as two makers may use one name."""
    sharing: dict[int, list[AxisDesign]] = {}
    for axis, part in zip(axes, parts, strict=True):
        sharing.setdefault(part, []).append(axis)
    return tuple(map(_line, sharing.values()))


def _line(axes: list[AxisDesign]) -> BillLine:
    """For the axes that share one part."""
    rails: Counter[float | None] = Counter()
    for axis in axes:
        if axis.kind != "slide_table":
            rails[axis.rail_length_mm] += axis.rails * axis.quantity
    lengths = (f"{n} × {as_given(mm).replace(',', '')} mm" for mm, n in rails.items() if mm)
    total_m = round(sum((mm or 0) * n for mm, n in rails.items()) / 1000, 9)
    classes = dict.fromkeys(axis.preload_class for axis in axes if axis.preload_class)
    priced = all(axis.cost is not None for axis in axes)
    cost = round(sum((axis.cost or 0) * axis.quantity for axis in axes), 9)
    return BillLine(
        maker=axes[0].maker,
        part=axes[0].part,
        preload_classes=" ".join(classes),
        blocks=sum(axis.rails * axis.blocks_per_rail * axis.quantity for axis in axes),
        rails=rails.total(),
        rail_lengths=", ".join(lengths),
        rail_total_m=None if None in rails else total_m,
        cost=cost if priced else None,
        cost_unit=axes[0].cost_unit if priced else None,
        axes=", ".join(axis.name for axis in axes),
        unique_name=axes[0].unique_name,
    )
