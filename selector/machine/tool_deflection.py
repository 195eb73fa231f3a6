"""How far each axis's guides let the tool move from the work.

The tool's force comes on top of weights and inertia, so a block that has no preload, or loses it
anywhere in its axis's cycle, counts at the softest that it can be to that force, with its play.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from selector.machine import derived_axis
from selector.machine.candidates import AxisCandidates, hardest_first
from selector.mechanics.calculation import Calculation
from selector.mechanics.life import PRELOAD_RELEASE
from selector.mechanics.stiffness import block_stiffness, deflection, gauge
from selector.model.axis import ORIGIN, Axis, Force, take_cases
from selector.model.columns import Flags, Floats, Ints
from selector.search.problem import Problem, in_each_case


class ToolDeflection:
    """One axis's share, in µm and in the machine's frame, worked out for the designs asked for."""

    def __init__(self, axis: AxisCandidates) -> None:
        machine, self._axis = axis.machine, axis
        poses = derived_axis.poses_of(machine, machine.in_force_loop())
        self._to_machine = np.transpose(machine.placement(axis.name).frame.axes)
        self._probes = [
            axis.problem.varied(derived_axis.tool_probe(machine, axis.name, poses, operation))
            for operation in machine.operations
        ]
        self._is_released = np.full(len(axis), np.nan)
        self._in_pose: dict[int, Floats] = {}  # infinite where it is not worked out yet
        self._chosen: dict[tuple[float, ...], Floats] = {}

    def of(self, rows: Ints, poses: list[int]) -> Floats:
        """[as drawn, more in +, more in −, operation, x y z, pose, design].

        The first is signed. The others are how much farther the tool may go in each sense. The
        axis carries the lightest guides that it may.
        """
        for pose in set(poses) - self._in_pose.keys():
            self._in_pose[pose] = np.full((3, len(self._probes), 3, len(self._axis)), np.inf)
        unknown = np.isinf([self._in_pose[pose][0, 0, 0, rows] for pose in poses])
        if len(fresh := np.unique(rows[unknown.any(axis=0)])):
            if len(new := fresh[np.isnan(self._is_released[fresh])]):
                self._is_released[new] = self._released(self._axis.problem, new)
            due = np.array(poses)[unknown.any(axis=1)]
            shares = self._work_out(fresh, self._is_released[fresh] == 1, due)
            for number, pose in enumerate(due.tolist()):
                self._in_pose[pose][..., fresh] = shares[..., number, :]
        return np.stack([self._in_pose[pose][..., rows] for pose in poses], axis=-2)

    def of_chosen(self, row: int, guides_kg: Mapping[str, float]) -> Floats:
        """As `of`, for one design in every pose, under guides that may cost it its preload."""
        rows, key = np.array([row]), (row, *guides_kg.values())
        if key not in self._chosen:
            released = self._released(self._axis.under(guides_kg), rows)
            poses = np.arange(self._probes[0].case_count)
            self._chosen[key] = self._work_out(rows, released, poses)[..., 0]
        return self._chosen[key]

    def _released(self, problem: Problem, rows: Ints) -> Flags:
        """Whether each design is without preload at some time, in some pose."""
        designs = self._axis.designs.take(rows)
        guides = problem.guides.take(designs.guide)
        release = PRELOAD_RELEASE * guides.stiffness_preload_N
        released = release == 0
        # The largest of each force and moment, all at once, clears most designs quickly.
        duty = problem.duty_of(np.arange(problem.case_count), exact=False, travelling=False)
        most = np.abs(duty.wrench[:, duty.moving]).max(axis=(1, 2), keepdims=True)
        edges = deflection.edge_shares(problem.calculation(designs).pattern)
        at_most = deflection.largest_loads([*most[:3], 0, 0, 0], edges, 0 * release, most[3:])
        doubted = at_most[0, 0] > release
        if self._axis.deflects:
            doubted &= guides.may_estimate  # any other fails its axis if it loses its preload
        for pose in hardest_first(problem):
            if len(some := np.flatnonzero(doubted & ~released)):
                in_pose = designs.take(some).replace(case=np.full(len(some), pose))
                released[some] = problem.gathered(in_pose, lambda c: c.springs.is_released)
        return released

    def _work_out(self, rows: Ints, released: Flags, poses: Ints) -> Floats:
        drawn, off_centre = np.zeros((2, len(self._probes), 3, len(poses), len(rows)))
        for number, probe in enumerate(self._probes):
            duty = probe.duty_of(poses, exact=False, travelling=False)
            if duty.wrench.any():
                drawn[number] = self._under(take_cases(probe.axis, poses), rows, released, "all")
            # What the off-centre rule adds to each moment. Each axis may be off its own way.
            moment, unsigned = duty.off_centre_moments()
            raised = np.abs(moment) + unsigned
            added_Nm = (raised - np.abs(duty.wrench[3:])).max(axis=1) / 1000
            for about, added in zip(np.eye(3), added_Nm, strict=True):
                if len(some := np.flatnonzero(added > 1e-9)):
                    x, y, z = about[:, None] * added[some]
                    twist = Force("", ORIGIN, ORIGIN, (x, y, z))
                    twisted = take_cases(probe.axis, poses[some])._replace(forces=(twist,))
                    off_centre[number][:, some] += np.abs(
                        self._under(twisted, rows, released, "none")
                    )
        guides = self._axis.problem.guides.take(self._axis.designs.guide[rows])
        # An estimate errs on the soft side, so it must not be what offsets another axis's share.
        unsure = drawn * (released | (np.isnan(guides.stiffness_N_per_um) & ~guides.shafts_alone))
        return np.stack(
            [drawn, off_centre - np.minimum(unsure, 0), off_centre + np.maximum(unsure, 0)]
        )

    def _under(self, probe: Axis, rows: Ints, released: Flags, clearance: str) -> Floats:
        problem = self._axis.problem.varied(probe)
        designs = in_each_case(problem, self._axis.designs.take(rows))
        released, own = np.tile(released, problem.case_count), np.empty((3, len(designs)))
        for some, c in problem.calculations(designs):
            own[:, some] = _moved_um(c, released[some], clearance)
        return (self._to_machine @ own).reshape(3, -1, len(rows))


def _moved_um(c: Calculation, released: Flags, clearance: str) -> Floats:
    springs = block_stiffness.springs_for_added_load(c.guides, c.largest_load.largest_N, released)
    return gauge.moved_um(c, springs, clearance=clearance)


def either_way(shares: Floats) -> Floats:
    """[+ or −, ...]: the farthest that the tool may move in each sense of each direction."""
    drawn, more_forwards, more_backwards = shares
    return np.stack([more_forwards + drawn, more_backwards - drawn])
