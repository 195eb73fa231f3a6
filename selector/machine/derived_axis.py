"""Each axis of a machine as an ordinary axis, with a case for each pose."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple, TypeAlias

import numpy as np

from selector.mechanics.duty import motion
from selector.mechanics.wrench import scaled
from selector.model.axis import ORIGIN, Axis, Force, Gauge, Mass, Motion, Peak
from selector.model.columns import Floats, Number, Vector
from selector.model.machine import Machine, Operation

# How far each axis stands from the pose drawn, by [pose].
Poses: TypeAlias = "dict[str, Floats]"

_IDLE = Operation("", ORIGIN, ORIGIN, 1.0)


class _Carried(NamedTuple):
    mass: Mass
    moved_by: list[str]


def poses_of(machine: Machine, moving: list[str]) -> Poses:
    """Every combination of the ends of these axes' ranges. The load is convex in each, so the
    worst pose is among them."""
    if not machine.worst_poses:
        return {}
    ends = np.array(list(product(*(machine.placement(name).range_mm for name in moving))))
    return dict(zip(moving, ends.T, strict=True))


def poses_for(machine: Machine, name: str) -> Poses:
    """The poses that can change one axis's loads."""
    if machine.axis(name).placement is None:
        return {}
    moving = {*machine.carried_by(name), *([name] if machine.placement(name).rails_move else [])}
    if name in machine.in_force_loop():
        moving |= set(machine.chain(machine.tool_on)) ^ set(machine.chain(name))
    return poses_of(machine, [axis.name for axis in machine.axes if axis.name in moving])


def derived_axis(
    machine: Machine,
    name: str,
    poses: Poses,
    guides_kg: Mapping[str, Number],
    *,
    mild: bool = False,
) -> Axis:
    """`guides_kg` has the mass of the blocks and rails of each axis that this one carries.

    A `mild` axis is not shaken by the others, nor loaded off centre. It has a fraction of the load
    states, each the mean of some real ones, so a design that fails it fails the real axis too.
    """
    own = machine.axis(name)
    if own.placement is None:
        return own.axis
    view = _View(machine, name, poses)
    carried = [
        _Carried(
            Mass(body.name, body.mass_kg, view.place(body.at, body.on)), machine.chain(body.on)
        )
        for body in machine.bodies
        if name in machine.chain(body.on)
    ]
    for above, kg in guides_kg.items():
        placement = machine.placement(above)
        mass = Mass(f"guides of {above}", kg, view.place(placement.frame.origin, placement.on))
        carried.append(_Carried(mass, machine.chain(placement.on)))
    feels_tool = name in machine.in_force_loop()
    operations = machine.operations if feels_tool and machine.operations else (_IDLE,)
    shakers = {} if mild else _shakers(machine, name, carried)
    moves = []
    during: dict[object, list[str]] = {}
    for operation, (ways, share) in product(operations, _states(shakers)):
        shaken = "".join(f" {other}{'+' if way > 0 else '-'}" for other, way in ways)
        for move in own.axis.motion.moves:
            label = f"{operation.name} {move.name}{shaken}".strip()
            moves.append(move._replace(name=label, repeat=operation.share * share))
            for cause in (operation.name, *ways):
                during.setdefault(cause, []).append(label)
    forces = [
        view.tool_load(operation)._replace(during=tuple(during[operation.name]))
        for operation in operations
        if operation.has_load
    ]
    for (other, (accel, _)), way in product(shakers.items(), (1, -1)):
        push = _inertia(view, carried, other, way * accel)
        forces.append(push._replace(during=tuple(during[other, way])))
    crashes = map(view.tool_load, machine.peaks if feels_tool else ())
    axis = own.axis.changed("conditions.min_eccentricity", 0.0) if mild else own.axis
    return axis._replace(
        motion=own.axis.motion._replace(moves=tuple(moves)),
        masses=tuple(one.mass for one in carried),
        forces=tuple(forces),
        peaks=tuple(Peak(f.name, None, f.force_N, f.at, f.moment_Nm) for f in crashes),
        gauge=Gauge(view.tool_place() if feels_tool and machine.tool_at else None, is_tool=True),
    )


def tool_probe(machine: Machine, name: str, poses: Poses, operation: Operation) -> Axis:
    """An axis that bears nothing but the operation's force, gauged at the tool.

    An axis under the work gives way to the reaction, which opens the gap to the tool just as if
    it were under the tool: so the force has the tool's sign on both sides.
    """
    own, view = machine.axis(name).axis, _View(machine, name, poses)
    push = Force(
        "", view.turned(operation.force_N), view.tool_place(), view.turned(operation.moment_Nm)
    )
    steady = own.motion.moves[0]._replace(accel=np.inf, decel=np.inf)
    return own._replace(motion=Motion((steady,)), forces=(push,), gravity=0.0, gauge=Gauge(push.at))


class _View:
    """The machine as one axis's blocks see it."""

    def __init__(self, machine: Machine, name: str, poses: Poses) -> None:
        self.machine, self.name, self.poses = machine, name, poses
        self.placement = machine.placement(name)
        self.turned = self.placement.frame.vector

    def place(self, point: Vector, on: str | None) -> Vector:
        """Where a point that rides on an axis is in each pose."""
        rides = self.machine.chain(on)
        blocks_ride = self.machine.chain(
            self.placement.on if self.placement.rails_move else self.name
        )
        place = list(self.placement.frame.place(point))
        for other, shift in self.poses.items():
            way = (other in rides) - (other in blocks_ride)
            for index, share in enumerate(self.turned(self.machine.placement(other).frame.travel)):
                place[index] = place[index] + way * share * shift
        return (place[0], place[1], place[2])

    def tool_place(self) -> Vector:
        return self.place(self.machine.tool_at or self.placement.frame.origin, self.machine.tool_on)

    def tool_load(self, operation: Operation) -> Force:
        """An axis under the work takes the reaction."""
        way = 1.0 if self.name in self.machine.chain(self.machine.tool_on) else -1.0
        force, moment = (
            self.turned(scaled(v, way)) for v in (operation.force_N, operation.moment_Nm)
        )
        return Force(operation.name, force, self.tool_place(), moment)


def _shakers(
    machine: Machine, name: str, carried: list[_Carried]
) -> dict[str, tuple[float, float]]:
    """The other axes that accelerate this one's masses: how hard, and for what share of time."""
    shakers = {}
    for other in dict.fromkeys(other for one in carried for other in one.moved_by if other != name):
        phases = motion.phases(machine.axis(other).axis.motion.moves[0])
        if accel := max(abs(float(phase.accel)) for phase in phases):
            ramps = sum(float(phase.seconds) for phase in phases if phase.accel)
            shakers[other] = accel, ramps / sum(float(phase.seconds) for phase in phases)
    return shakers


def _states(
    shakers: dict[str, tuple[float, float]],
) -> Iterator[tuple[tuple[tuple[str, int], ...], float]]:
    """Which way each other axis accelerates, and the share of the travel spent so.

    Whenever any of them accelerates, all are taken to, which is never kinder than the truth.
    """
    quiet = float(np.prod([1 - share for _, share in shakers.values()]))
    if quiet > 1e-9:
        yield (), quiet
    if shakers:
        for ways in product((1, -1), repeat=len(shakers)):
            yield tuple(zip(shakers, ways, strict=True)), max((1 - quiet) / 2 ** len(shakers), 1e-9)


def _inertia(view: _View, carried: list[_Carried], other: str, accel: float) -> Force:
    """−m·a of all that another axis moves, at their common centre."""
    masses = [one.mass for one in carried if other in one.moved_by]
    total = sum(mass.mass_kg for mass in masses)
    x, y, z = (
        sum(m.mass_kg * m.at[i] for m in masses) / np.maximum(total, 1e-300) for i in range(3)
    )
    fx, fy, fz = (
        -total * accel * share for share in view.turned(view.machine.placement(other).frame.travel)
    )
    return Force(
        f"inertia as {other} accelerates {'+' if accel > 0 else '-'}", (fx, fy, fz), (x, y, z)
    )
