"""How far each axis's guides let the tool move from the work."""

from __future__ import annotations

import numpy as np

from selector.machine import derived_axis
from selector.machine.candidates import AxisCandidates
from selector.model.axis import ORIGIN, Axis, Force, take_cases
from selector.model.columns import Floats, Ints
from selector.search.problem import in_each_case


class ToolDeflection:
    """One axis's share, in µm and in the machine's frame, worked out for the designs asked for."""

    def __init__(self, axis: AxisCandidates) -> None:
        machine, self._axis = axis.machine, axis
        poses = derived_axis.poses_of(machine, machine.in_force_loop())
        self._to_machine = derived_axis.rotation(machine, axis.name).T
        self._probes = [
            axis.problem.varied(derived_axis.tool_probe(machine, axis.name, poses, operation))
            for operation in machine.operations
        ]
        self._known: dict[int, Floats] = {}

    def of(self, rows: Ints) -> Floats:
        """[as drawn or off centre, operation, x y z, pose, design].

        The first is signed. The second is what a force off centre may add to it, either way.
        """
        fresh = np.array([row for row in dict.fromkeys(rows.tolist()) if row not in self._known])
        if len(fresh):
            self._known.update(
                zip(fresh.tolist(), np.moveaxis(self._work_out(fresh), -1, 0), strict=True)
            )
        return np.stack([self._known[row] for row in rows.tolist()], axis=-1)

    def _work_out(self, rows: Ints) -> Floats:
        poses = np.arange(self._probes[0].case_count)
        shares = np.zeros((2, len(self._probes), 3, len(poses), len(rows)))
        for number, probe in enumerate(self._probes):
            duty = probe.duty_of(poses, exact=False, travelling=False)
            if duty.wrench.any():
                shares[0, number] = self._under(probe.axis, rows)
            # What the off-centre rule adds to each moment. Each axis may be off its own way.
            raised = np.abs(duty.off_centre_moment) + duty.off_centre_play
            added_Nm = (raised - np.abs(duty.wrench[3:])).max(axis=1) / 1000
            for about, added in zip(np.eye(3), added_Nm, strict=True):
                if len(some := np.flatnonzero(added > 1e-9)):
                    x, y, z = about[:, None] * added[some]
                    twist = Force("", ORIGIN, ORIGIN, (x, y, z))
                    twisted = take_cases(probe.axis, some)._replace(forces=(twist,))
                    shares[1, number][:, some] += np.abs(self._under(twisted, rows))
        return shares

    def _under(self, probe: Axis, rows: Ints) -> Floats:
        problem = self._axis.problem.varied(probe)
        designs = in_each_case(problem, self._axis.designs.take(rows))
        own = problem.gathered(designs, lambda c: c.deflection_um)
        return (self._to_machine @ own).reshape(3, -1, len(rows))


def either_way(shares: Floats) -> Floats:
    """[+ or −, ...]: the farthest that the tool may move in each sense of each direction."""
    drawn, off_centre = shares
    return np.stack([off_centre + drawn, off_centre - drawn])
