"""`machine`: one design for each axis, chosen together and checked again."""

from __future__ import annotations

from dataclasses import replace

from selector.machine import answer, derived_axis, infeasibility
from selector.machine.candidates import AxisCandidates, hardest_first
from selector.machine.clock import Clock
from selector.machine.optimiser import Optimiser
from selector.machine.results import (
    INFEASIBLE,
    INTERRUPTED,
    OPTIMAL,
    TIME_LIMIT,
    Cause,
    Interrupted,
    MachineSelection,
)
from selector.machine.totals import Totals
from selector.model.alerts import without_alerts
from selector.model.catalog import ESTIMATE, Catalog, Prices
from selector.model.columns import Ints
from selector.model.machine import Machine

_CUT_SHORT = Cause(None, None, None, "The search for the cause was cut short.")


def select_for(
    machine: Machine, catalog: Catalog, prices: Prices | None, by: str, clock: Clock
) -> MachineSelection:
    """On Ctrl-C it raises `Interrupted`, which holds the best answer so far."""
    run = _Run(machine, (catalog, prices), by, clock)
    try:
        return run.result if clock.finishes(run.work) else run.so_far(TIME_LIMIT)
    except KeyboardInterrupt:
        raise Interrupted(run.so_far(INTERRUPTED)) from None


class _Run:
    """`result` is whole at every moment, so that the work may be left at any."""

    def __init__(
        self, machine: Machine, parts: tuple[Catalog, Prices | None], by: str, clock: Clock
    ) -> None:
        self._clock = clock
        self._optimiser: Optimiser | None = None
        currency = ESTIMATE if parts[1] is None else parts[1].unit
        self.result = self._blank = MachineSelection(
            status=TIME_LIMIT,
            gap=None,
            by=by,
            objective=None,
            objective_unit={"size": "mm²", "mass": "kg"}.get(by, currency),
            axes=(),
            tool_deflection_um={},
            deflection_by_axis_um={},
            tool_deflection_off_centre_um=None,
            bill_of_materials=(),
            alone=None,
            causes=(),
            assumptions=tuple(without_alerts(machine.notes)),
            _machine=machine,
            _derived={
                a.name: derived_axis.derived_axis(machine, a.name, {}, {}) for a in machine.axes
            },
            _parts=parts,
            _part_names={},
        )

    def so_far(self, status: str) -> MachineSelection:
        result = self.result
        if result.status == INFEASIBLE:
            return replace(result, causes=(*result.causes, _CUT_SHORT))
        if result.status == OPTIMAL:
            return result
        optimiser = self._optimiser
        gap = optimiser.gap(result.objective) if optimiser and result.objective else None
        return replace(result, status=status, gap=gap)

    def work(self) -> None:
        # Most machines need no design that draws an objection, and there are many of those.
        if not self._finds_best(self._candidates(objected_too=False)):
            self._finds_best(self._candidates(objected_too=True))

    def _finds_best(self, axes: list[AxisCandidates]) -> bool:
        """False if the designs that were left out might do better."""
        blank = replace(
            self._blank,
            assumptions=tuple(answer.of_machine(axes[0].machine, axes, self._blank.by)),
            _derived={
                axis.name: answer.in_pose(axis, axis.problem.axis, hardest_first(axis.problem)[0])
                for axis in axes
            },
        )
        if empty := [axis for axis in axes if not len(axis)]:
            self.result = replace(blank, status=INFEASIBLE)
            for axis in empty:
                self._add(infeasibility.of_axis(axis))
            return True
        self._clock.check("Looking for a first answer")
        totals = Totals(axes, blank.by)
        alone = totals.alone()
        answers = answer.Answers(blank, totals, alone)

        def on_answer(picks: Ints) -> None:
            self.result = answers.result(picks)
            self._clock.note_answer()
            self._clock.check("An answer is in hand, which Ctrl-C prints; looking for a better")

        optimiser = self._optimiser = Optimiser(totals, self._clock, on_answer)
        if alone is not None:
            optimiser.offer(alone)
        picks = optimiser.best()
        if (picks is None or totals.extra_tiers(picks)) and any(a.lacks_objected for a in axes):
            return False
        if picks is None:
            self.result = replace(blank, status=INFEASIBLE)
            self._clock.check("Nothing keeps every requirement; looking for the cause")
            for cause in infeasibility.causes(optimiser):
                self._add(cause)
            return True
        for number, axis in enumerate(axes):
            for row in {picks[number], (picks if alone is None else alone)[number]}:
                self._clock.check()
                axis.tighten(row)
        self.result = replace(answers.result(picks), status=OPTIMAL, gap=0.0)
        return True

    def _add(self, cause: Cause) -> None:
        self.result = replace(self.result, causes=(*self.result.causes, cause))
        self._clock.check()

    def _candidates(self, *, objected_too: bool) -> list[AxisCandidates]:
        """From the top of each stack down, as an axis carries the guides of those above."""
        result, built = self.result, dict[str, AxisCandidates]()
        names = [axis.name for axis in result._machine.axes]
        for name in sorted(names, key=lambda name: len(result._machine.carried_by(name))):
            self._clock.check(f"Trying the catalog on axis {len(built) + 1} of {len(names)}")
            built[name] = AxisCandidates(
                result._machine, name, result._parts, result.by, built, objected_too=objected_too
            )
        return [built[name] for name in names]
