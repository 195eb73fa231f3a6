"""The one boundary to PuLP and HiGHS. It works on PuLP 3.3 and 4."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import highspy
import numpy as np
import pulp

from selector.machine.clock import Clock
from selector.model.columns import Floats, Ints

Term: TypeAlias = "tuple[Ints, Floats | Ints | float]"  # some variables, and their weights

_EVENTS, _STATUSES = highspy.cb.HighsCallbackType, highspy.HighsModelStatus
# With stock limits, presolve takes forty times as long as the solve, and cannot be interrupted.
_OPTIONS = {"presolve": "off", "mip_feasibility_tolerance": 1e-8, "gapAbs": 1e-7, "threads": 1}


class Program:
    """A minimisation. Variables are numbered, as users' names can collide in PuLP."""

    def __init__(self) -> None:
        self._problem = pulp.LpProblem("machine", pulp.LpMinimize)
        self._variables: list[Any] = []

    def add(self, count: int, *, binary: bool = True) -> Ints:
        """Variables from 0 up; returns their numbers."""
        numbers = np.arange(count) + len(self._variables)
        kind = {"upBound": 1, "cat": "Integer"} if binary else {}
        # PuLP 3.3 hands HiGHS the variables in the order of their names.
        self._variables += [
            self._problem.add_variable(f"v{number:08}", lowBound=0, **kind) for number in numbers
        ]
        return numbers

    def at_most(self, limit: float, *terms: Term) -> None:
        self._problem += self._sum(terms) <= float(limit)

    def exactly_one(self, variables: Ints) -> None:
        self._problem += self._sum([(variables, 1.0)]) == 1

    def _sum(self, terms: Sequence[Term]) -> Any:
        pairs = [
            (self._variables[number], weight)
            for numbers, weights in terms
            for number, weight in zip(
                numbers.tolist(), (np.zeros(len(numbers)) + weights).tolist(), strict=True
            )
        ]
        # PuLP 4 makes an expression of pairs through a class method, and 3.3 by its constructor.
        return getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)(pairs)

    def minimise(
        self,
        clock: Clock,
        *terms: Term,
        cutoff: float = np.inf,
        on_solution: Callable[[Floats], None] = lambda values: None,
        on_bound: Callable[[float], None] = lambda bound: None,
    ) -> Floats | None:
        """The variables at the optimum, or None if there is none. Above `cutoff`, any will do."""
        errors: list[Exception] = []

        def on_event(event: int, message: str, state: Any, reply: Any, user: object) -> None:
            try:
                if event == int(_EVENTS.kCallbackMipImprovingSolution):
                    on_solution(np.array(state.mip_solution))
                    return
                on_bound(state.mip_dual_bound)
            except Exception as error:  # it must not pass through HiGHS
                errors.append(error)
            if event == int(_EVENTS.kCallbackMipInterrupt):
                reply.user_interrupt = clock.has_run_out or bool(errors)

        # PuLP 3.3 leaves out a variable that no row has, which would renumber the rest.
        unused = np.setdiff1d(
            np.arange(len(self._variables)), np.concatenate([t[0] for t in terms])
        )
        self._problem += self._sum([*terms, (unused, 0)])
        clock.check()
        events = [_EVENTS.kCallbackMipImprovingSolution, _EVENTS.kCallbackMipInterrupt]
        listening = {"callbackTuple": (on_event, None), "callbacksToActivate": events}
        # HiGHS does not listen during a long LP, and would run on behind a caller who has left.
        ends = {"objective_bound": float(cutoff), "time_limit": max(clock.seconds_left, 0.0) + 1}
        self._problem.solve(pulp.HiGHS(msg=False, gapRel=0, **ends, **listening, **_OPTIONS))
        if errors:
            raise errors[0]
        clock.check()
        # PuLP 3.3 says "Optimal" of a solve that was cut short, so HiGHS itself is asked.
        model = self._problem.solverModel
        status = model.getModelStatus()
        if status in (_STATUSES.kInfeasible, _STATUSES.kUnboundedOrInfeasible):
            return None
        if status != _STATUSES.kOptimal:
            raise RuntimeError(f"HiGHS stopped with the status {model.modelStatusToString(status)}")
        return np.array(model.getSolution().col_value)
