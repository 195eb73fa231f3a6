"""What the script needs to turn the drag of a mass into text for its three fields."""

from __future__ import annotations

from typing import Any

import numpy as np

from selector.axis_file.section import components
from selector.files import schema
from selector.files.quantities.numerals import read_numeral, tidy
from selector.files.quantities.units import known_unit, read_quantity
from selector.model.axis import Axis
from selector.web.draft import Draft, name_of


def grips(draft: Draft, axis: Axis) -> list[dict[str, Any]]:
    """One for each mass of the form. Those from a table have no fields, and cannot be dragged.

    Each coordinate keeps its unit. `per_mm` is how much it changes for a millimetre along the
    axis's own x, y and z, which in CAD coordinates are not its own.
    """
    turn = np.transpose(axis.frame.axes) if axis.frame else np.eye(3)
    found = []
    for entry, (table, mass) in enumerate(zip(draft.tables("mass"), axis.masses, strict=False)):
        at = axis.frame.assembly_place(mass.at) if axis.frame else mass.at
        units = _units(components(table.get("at", [0, 0, 0]), ""))
        sizes = [read_quantity(f"1 {unit}", schema.POINT.dimensions, "").value for unit in units]
        coordinates = [
            {"value": float(mm) / size, "unit": unit, "per_mm": (row / size).tolist()}
            for mm, unit, size, row in zip(at, units, sizes, turn, strict=True)
        ]
        found.append({"field": name_of(("mass", entry, "at")), "coordinates": coordinates})
    return found


def _units(items: list[Any]) -> list[str]:
    """The unit of each coordinate. A bare 0 has none of its own, so it takes that of the others."""
    telling = [item for item in items if _unit(item) or _in_mm(item)]
    shared = {_unit(item) for item in telling}
    default = shared.pop() if len(shared) == 1 else ""
    return [_unit(item) if item in telling else default for item in items]


def _in_mm(given: object) -> float:
    return read_quantity(given, schema.POINT.dimensions, "").value


def _unit(given: object) -> str:
    numeral = read_numeral(tidy(given)) if isinstance(given, str) else None
    is_plain = numeral and numeral.rest and known_unit(numeral.rest, schema.POINT.dimensions)
    return numeral.rest if numeral and is_plain else ""
