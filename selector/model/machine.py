"""A machine, with everything placed in its own frame."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from selector.model.axis import STANDARD_GRAVITY, Axis
from selector.model.frame import Frame, Triple


class Placement(NamedTuple):
    """Where an axis sits in the machine."""

    on: str | None  # the axis that carries it
    frame: Frame  # in the pose drawn
    range_mm: tuple[float, float]  # of its travel about the pose drawn
    rails_move: bool  # its blocks stand still


class MachineAxis(NamedTuple):
    name: str
    axis: Axis  # with no loads if it has a placement, as they are derived
    placement: Placement | None = None  # None: an axis of its own, that shares only parts
    quantity: int = 1


class Body(NamedTuple):
    name: str
    on: str
    mass_kg: float
    at: Triple


class Operation(NamedTuple):
    name: str
    force_N: Triple  # on the tool
    moment_Nm: Triple
    share: float  # of the travel

    @property
    def has_load(self) -> bool:
        return any(self.force_N) or any(self.moment_Nm)


class Couplings(NamedTuple):
    tool_deflection_um: Triple | None = None
    max_part_numbers: int | None = None
    same_maker: bool = False
    per_part_number: float = 0.0


@dataclass(frozen=True)
class Machine:
    """A whole machine. Make it with `load_machine`; its fields are not part of the interface."""

    axes: tuple[MachineAxis, ...]
    name: str = ""
    down: Triple = (0.0, 0.0, -1.0)
    gravity: float = STANDARD_GRAVITY
    worst_poses: bool = True
    tool_on: str | None = None
    tool_at: Triple | None = None
    work_on: str | None = None
    bodies: tuple[Body, ...] = ()
    operations: tuple[Operation, ...] = ()
    peaks: tuple[Operation, ...] = ()
    couplings: Couplings = field(default_factory=Couplings)
    notes: tuple[str, ...] = ()

    @cached_property
    def _by_name(self) -> dict[str, MachineAxis]:
        return {axis.name: axis for axis in self.axes}

    @cached_property
    def _carried(self) -> dict[str, list[str]]:
        carried: dict[str, list[str]] = {name: [] for name in self._by_name}
        for name in carried:
            for below in self.chain(name)[1:]:
                carried[below].append(name)
        return carried

    def axis(self, name: str) -> MachineAxis:
        return self._by_name[name]

    def placement(self, name: str) -> Placement:
        placement = self.axis(name).placement
        assert placement is not None
        return placement

    def chain(self, name: str | None) -> list[str]:
        """The named axis and all those under it, from the top down."""
        chain = []
        while name is not None:
            chain.append(name)
            placement = self.axis(name).placement
            name = placement.on if placement else None
        return chain

    def carried_by(self, name: str) -> list[str]:
        return self._carried[name]

    def in_force_loop(self) -> list[str]:
        """The axes between the tool and the work. One that carries both feels neither."""
        tool, work = self.chain(self.tool_on), self.chain(self.work_on)
        return [axis.name for axis in self.axes if (axis.name in tool) != (axis.name in work)]

    def linked_to(self, name: str) -> list[str]:
        """The axes whose position or acceleration changes this one's loads, and itself."""
        loop = self.in_force_loop()
        linked = {*self.chain(name), *self.carried_by(name), *(loop if name in loop else ())}
        return [axis.name for axis in self.axes if axis.name in linked]
