"""The result of choosing for a machine."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from selector.explain.results import Tabular
from selector.model.alerts import alerts_of
from selector.model.axis import Axis
from selector.model.catalog import Catalog, Prices
from selector.model.design import Design, design_rows
from selector.model.frame import Triple
from selector.model.installation import Installation
from selector.model.machine import Machine
from selector.search.eligible import eligible_for

OPTIMAL, INFEASIBLE = "optimal", "infeasible"
TIME_LIMIT, INTERRUPTED = "time_limit", "interrupted"


@dataclass(frozen=True, eq=False, repr=False)
class AxisDesign(Design):
    """An axis's design, with each figure at its worst pose. Cost and mass are for one axis."""

    name: str
    quantity: int
    installation: Installation


class BillLine(NamedTuple):
    """One part number: a block model with its rail."""

    maker: str | None
    part: str
    preload_classes: str
    blocks: int
    rails: int
    rail_lengths: str  # "2 × 840 mm, 4 × 520 mm"
    rail_total_m: float | None
    cost: float | None
    cost_unit: str | None
    axes: str
    unique_name: str  # as a design has it


class Alone(NamedTuple):
    """What choosing each axis by itself would give."""

    objective: float | None
    saving: float | None  # of the machine's answer against this; negative if it costs more
    parts: dict[str, str]  # by axis; with the maker, where another has the same name
    misses: tuple[str, ...]  # the couplings that it does not keep


class Cause(NamedTuple):
    """Why a machine is infeasible."""

    axis: str | None
    coupling: str | None
    best: float | None  # the best value within reach
    message: str


class MachineInternals(NamedTuple):
    """What the terminal and the report need beyond the JSON keys."""

    machine: Machine
    derived: dict[str, Axis]
    part_names: dict[str, str]
    catalog: Catalog
    prices: Prices | None


@dataclass(frozen=True, eq=False, repr=False)
class MachineSelection(Tabular):
    status: str
    gap: float | None
    by: str
    objective: float | None
    objective_unit: str
    axes: tuple[AxisDesign, ...]
    tool_deflection_um: dict[str, Triple | None]  # by operation, each direction at its worst pose
    deflection_by_axis_um: dict[str, dict[str, Triple | None]]
    tool_deflection_off_centre_um: Triple | None  # the most in each direction; the limit is on this
    bill_of_materials: tuple[BillLine, ...]
    alone: Alone | None
    causes: tuple[Cause, ...]
    assumptions: tuple[str, ...]
    _machine: Machine
    _derived: dict[str, Axis]  # each axis in the pose that decides its life
    _parts: tuple[Catalog, Prices | None]
    _part_names: dict[str, str]  # by axis, as `Alone.parts` has them

    @property
    def internal(self) -> MachineInternals:
        """For this package's own output. It is not public, and not in the JSON."""
        return MachineInternals(self._machine, self._derived, self._part_names, *self._parts)

    @property
    def alerts(self) -> tuple[str, ...]:
        axes = [each.axis for each in self._machine.axes]
        named = (
            eligible_for(axis, self._parts[0])
            for axis in axes
            if axis.guide.parts or axis.guide.preferred
        )
        return alerts_of(self._machine, *axes, *self._parts, *named)

    def to_dict(self) -> dict[str, Any]:
        return self._document() | {"standards": self._machine.axes[0].axis.defaults.file}

    def _rows(self) -> tuple[list[str], list[list[Any]]]:
        header, rows = design_rows(self.axes)
        named = [
            [axis.name, axis.quantity, *row] for axis, row in zip(self.axes, rows, strict=True)
        ]
        return ["name", "quantity", *header], named

    def __repr__(self) -> str:
        parts = ", ".join(f"{axis.name}: {axis.part}" for axis in self.axes)
        return f"<MachineSelection {self.status}{': ' * bool(parts)}{parts}>"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the best answer that had been found."""

    def __init__(self, result: MachineSelection) -> None:
        super().__init__()
        self.result = result
