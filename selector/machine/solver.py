"""The one boundary to PuLP and HiGHS. It works on PuLP 3.3 and 4."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np
import pulp

from selector.model.columns import Floats, Ints

OPTIMAL, TIME_LIMIT, INFEASIBLE = "optimal", "time_limit", "infeasible"


class Outcome(NamedTuple):
    status: str
    values: Floats | None  # of the variables, if a solution was found
    bound: float  # no solution is better


class Program:
    """A minimisation. Variables are numbered, as users' names can collide in PuLP."""

    def __init__(self) -> None:
        self._problem = pulp.LpProblem("machine", pulp.LpMinimize)
        self._variables: list[Any] = []
        self._costs: list[float] = []

    def add(self, costs: Sequence[float] | Floats, *, binary: bool = True) -> Ints:
        """A variable for each cost, from 0 up; returns their numbers."""
        first = len(self._variables)
        kind = {"upBound": 1, "cat": "Integer"} if binary else {}
        for number, cost in enumerate(costs, first):
            self._variables.append(self._problem.add_variable(f"v{number}", lowBound=0, **kind))
            self._costs.append(float(cost))
        return np.arange(first, len(self._variables))

    def at_most(self, variables: Ints, weights: Floats | float, limit: float) -> None:
        self._problem += self._sum(variables, weights) <= float(limit)

    def exactly_one(self, variables: Ints) -> None:
        self._problem += self._sum(variables, 1.0) == 1

    def _sum(self, variables: Ints, weights: Floats | float) -> Any:
        pairs = zip(
            variables.tolist(), np.broadcast_to(weights, variables.shape).tolist(), strict=True
        )
        terms = [(self._variables[number], weight) for number, weight in pairs]
        # PuLP 4 makes an expression of pairs through a class method, and 3.3 by its constructor.
        return getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)(terms)

    def solve(self, seconds: float | None) -> Outcome:
        self._problem += self._sum(np.arange(len(self._costs)), np.array(self._costs))
        tolerances = {"mip_feasibility_tolerance": 1e-8}
        self._problem.solve(
            pulp.HiGHS(msg=False, timeLimit=seconds, gapRel=0, gapAbs=1e-7, **tolerances)
        )
        # PuLP 3.3 says "Optimal" after a time-out, so HiGHS itself is asked.
        model = self._problem.solverModel
        status, info = model.getModelStatus(), model.getInfo()
        statuses = highspy.HighsModelStatus
        if status in (statuses.kInfeasible, statuses.kUnboundedOrInfeasible):
            return Outcome(INFEASIBLE, None, np.inf)
        if status not in (statuses.kOptimal, statuses.kTimeLimit):
            raise RuntimeError(f"HiGHS stopped with the status {model.modelStatusToString(status)}")
        found = info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible)
        values = (
            np.array([variable.value() or 0.0 for variable in self._variables]) if found else None
        )
        return Outcome(
            OPTIMAL if status == statuses.kOptimal else TIME_LIMIT, values, info.mip_dual_bound
        )
