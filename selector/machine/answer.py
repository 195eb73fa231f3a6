"""The figures and sentences of a machine's chosen designs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from selector.catalog.cost_index import LISTED
from selector.explain import assumptions
from selector.explain.describe import described
from selector.explain.installation import installation_of
from selector.explain.no_effect import with_idle_keys
from selector.figures import as_given, counted
from selector.machine.bill import bill_of_materials
from selector.machine.candidates import AxisCandidates
from selector.machine.idle_placing import idle_placing
from selector.machine.results import Alone, AxisDesign, MachineSelection
from selector.machine.tool_deflection import either_way
from selector.machine.totals import Totals
from selector.model.alerts import without_alerts
from selector.model.axis import Axis, given, take_cases
from selector.model.columns import Floats, Ints
from selector.model.design import Caution, Design
from selector.model.frame import Triple
from selector.model.installation import Installation
from selector.model.machine import Machine
from selector.search.problem import in_each_case

_FIGURE = {"size": "height_mm", "cost": "cost", "mass": "mass_kg"}
_WORST_OF_POSES = {
    "static_safety": min,
    "peak_load_N": max,
    "static_load_N": max,
    "shaft_sag_mm": max,
    "thrust_N": max,
    "thrust_rms_N": max,
}


class _Described(NamedTuple):
    design: Design
    axis: Axis  # in the pose that decides its life
    assumptions: list[str]
    installation: Installation


class Answers:
    """Results for one set of designs after another. Each axis's design is described only once."""

    def __init__(self, blank: MachineSelection, totals: Totals, alone: Ints | None) -> None:
        self._blank, self._totals, self._alone = blank, totals, alone
        self._known: dict[tuple[float, ...], _Described] = {}

    def result(self, picks: Ints) -> MachineSelection:
        totals = self._totals
        found = [self._described(number, picks) for number in range(len(picks))]
        axes = list(self._in_machine(found, picks))
        known = all(getattr(axis, _FIGURE[totals.by]) is not None for axis in axes)
        objective = round(totals.value(picks), 9) if known else None
        said = _merged([one.assumptions for one in found], list(totals.number))
        return replace(
            self._blank,
            objective=objective,
            axes=tuple(axes),
            bill_of_materials=bill_of_materials(axes, totals.column("part", picks).tolist()),
            alone=None if self._alone is None else _alone(totals, self._alone, objective),
            assumptions=(*self._blank.assumptions, *said),
            _derived={name: one.axis for name, one in zip(totals.number, found, strict=True)},
            _part_names=totals.part_names(picks),
            **(_deflections(totals, picks) if totals.deflections else {}),
        )

    def _described(self, number: int, picks: Ints) -> _Described:
        axis, carried = self._totals.axes[number], self._totals.carried_kg(number, picks)
        chosen = axis.designs.take(picks[[number]])
        spans = np.nan_to_num([*chosen.block_span_mm, *chosen.rail_span_mm])
        key = (number, picks[number], *spans, *carried.values())
        if key not in self._known:
            problem = axis.under(carried)
            poses = [one.design for one in described(problem, in_each_case(problem, chosen))]
            pose = int(np.argmin([design.life_km or 0.0 for design in poses]))
            design = with_idle_keys(_worst_of(poses, pose), problem, chosen, _as_given(axis))
            problem = problem.varied(in_pose(axis, problem.axis, pose))
            along, across = bool(chosen.blocks_per_rail[0] > 1), bool(chosen.rails[0] > 1)
            calculation = problem.one(chosen)
            said = [
                *assumptions.of_axis(problem),
                *assumptions.of_search(problem, axis.left_out),
                *assumptions.of_spans(problem, along=along, across=across),
                *assumptions.of_design(problem, calculation),
            ]
            fitting = installation_of(calculation, problem.catalog)
            self._known[key] = _Described(design, problem.axis, said, fitting)
        return self._known[key]

    def _in_machine(self, found: list[_Described], picks: Ints) -> Iterator[AxisDesign]:
        """With the price and the stock that hold for the whole machine, and not for one axis."""
        totals, prices, designs = self._totals, self._totals.prices, [one.design for one in found]
        costs, blocks = totals.axis_values(picks, "cost"), totals.total_blocks(picks).tolist()
        for number, (axis, design) in enumerate(zip(totals.axes, designs, strict=True)):
            warnings = [warning for warning in design.warnings if warning.code != "stock"]
            for name in axis.carries:
                if designs[totals.number[name]].mass_kg is None:
                    message = f"The catalog has no mass for {name}'s guides: add it as a [[mass]]."
                    warnings.append(Caution("unchecked", message))
            if blocks[number] > (stock := prices.stock[axis.part[picks[number]]]):
                takes = f"The machine takes {counted(blocks[number], 'block')}"
                warnings.append(Caution("stock", f"{takes}, and {stock:,.0f} are in stock."))
            is_priced = not (
                np.isnan(costs[number]) or (prices.is_estimate and design.cost is None)
            )
            own: dict[str, Any] = {
                "cost": float(costs[number]) / axis.quantity if is_priced else None,
                "cost_unit": prices.unit if is_priced else None,
                "cost_basis": (design.cost_basis or LISTED) if is_priced else None,
                "warnings": tuple(warnings),
                "installation": found[number].installation,
            }
            yield AxisDesign(**vars(design) | own, name=axis.name, quantity=axis.quantity)


def _as_given(candidates: AxisCandidates) -> Axis:
    """The axis with the user's own keys alone. A placed one's mounting follows from its frame."""
    own = candidates.machine.axis(candidates.name)
    return own.axis._replace(frame=own.placement.frame) if own.placement else own.axis


def in_pose(candidates: AxisCandidates, axis: Axis, pose: int) -> Axis:
    """With the requirements that the user gave."""
    require = candidates.machine.axis(candidates.name).axis.require
    return take_cases(axis, pose)._replace(require=require)


def _worst_of(poses: list[Design], shortest_life: int) -> Design:
    worst: dict[str, Any] = {
        key: pick((value for d in poses if (value := getattr(d, key)) is not None), default=None)
        for key, pick in _WORST_OF_POSES.items()
    }
    deflections = [design.deflection_um for design in poses if design.deflection_um]
    worst["deflection_um"] = max(
        deflections, key=lambda vector: float(np.linalg.norm(vector)), default=None
    )
    if any(design.stiffness_basis == "estimated" for design in poses):
        worst["stiffness_basis"] = "estimated"
    warnings = list(poses[shortest_life].warnings)
    for design in poses:
        warnings += [w for w in design.warnings if w.code not in {known.code for known in warnings}]
    if any(design.life_km != np.inf for design in poses):
        warnings = [warning for warning in warnings if warning.code != "unloaded"]
    against = {
        one.code: one for design in [*poses, poses[shortest_life]] for one in design.objections
    }
    worst["objections"] = tuple(against.values())
    return replace(poses[shortest_life], **worst, warnings=tuple(warnings))


def _deflections(totals: Totals, picks: Ints) -> dict[str, Any]:
    """The total and each axis's share, in each direction at the pose where the total is worst."""
    shares = totals.deflection_shares(picks)
    farthest = either_way(shares.sum(axis=0)).max(axis=(0, 1, 3))
    pose = np.abs(np.nansum(shares[:, 0], axis=0)).argmax(axis=-1)
    shares = np.take_along_axis(shares[:, 0], pose[None, ..., None], axis=-1)[..., 0]

    def known(vector: Floats) -> Triple | None:
        x, y, z = (vector + 0.0).tolist()
        return None if np.isnan(vector).any() else (x, y, z)

    def by_operation(vectors: Floats) -> dict[str, Triple | None]:
        return {
            op.name: known(um) for op, um in zip(totals.machine.operations, vectors, strict=True)
        }

    by_axis = zip(totals.machine.in_force_loop(), map(by_operation, shares), strict=True)
    return {
        "tool_deflection_um": by_operation(shares.sum(axis=0)),
        "deflection_by_axis_um": dict(by_axis),
        "tool_deflection_off_centre_um": known(farthest),
    }


def _alone(totals: Totals, picks: Ints, objective: float | None) -> Alone:
    parts, misses = totals.part_names(picks), tuple(totals.missed(picks, totals.couplings))
    value = round(totals.value(picks), 9)
    if objective is None or np.isnan(value):
        return Alone(None, None, parts, misses)
    return Alone(value, round(value - objective, 9), parts, misses)


def of_machine(machine: Machine, axes: list[AxisCandidates], by: str) -> Iterator[str]:
    yield from without_alerts(machine.notes)
    yield from idle_placing(machine)
    if any(axis.placement for axis in machine.axes):
        poses = (
            "every combination of the ends of the strokes"
            if machine.worst_poses
            else "the pose drawn only"
        )
        yield f"Each axis must pass in {poses}."
    for axis in machine.axes:
        if axis.placement and machine.worst_poses:
            reach, stroke = np.ptp(axis.placement.range_mm), axis.axis.motion.moves[0].distance_mm
            if reach < stroke * (1 - 1e-9):
                yield (
                    f"But {axis.name}'s range covers only {as_given(reach)} mm of its "
                    f"{as_given(float(stroke))} mm stroke: its other places are not checked."
                )
    if len(machine.operations) > 1:
        shares = ", ".join(f"{op.name} {100 * op.share:.3g} %" for op in machine.operations)
        yield f"The operations share each axis's travel: {shares}."
    if any(axis.carries for axis in axes):
        yield "A carried axis's blocks and rails weigh at its origin."
        yield (
            "Whenever one of the other axes accelerates, all are taken to, in each "
            "combination of directions."
        )
    if machine.operations and machine.in_force_loop():
        yield (
            "Tool deflection is that of the guides alone, from the unloaded tool; the "
            "frame adds its own."
        )
    conditions = (axis.problem.axis.conditions for axis in axes if axis.deflects)
    if any(given(own.min_eccentricity, float(not own.formulas_only)) for own in conditions):
        yield (
            "The limit on tool deflection also holds with the tool's force slightly off centre on "
            "every axis (our rule); conditions.min_eccentricity sets by how much."
        )
    if any(axis.has_free_span and (axis.carries or axis.deflects) for axis in axes):
        yield "Free spans are tried at their most compact, and at four steps up to their widest."
    if machine.couplings.per_part_number and by != "cost":
        yield "cost.per_part_number counts only with --by cost."
    yield from assumptions.of_cost(axes[0].problem)


def _merged(said: list[list[str]], names: list[str]) -> Iterator[str]:
    """Each sentence once, with the axes that it is about unless that is all of them."""
    about: dict[str, dict[str, None]] = {}
    for name, sentences in zip(names, said, strict=True):
        for sentence in sentences:
            about.setdefault(sentence, {})[name] = None
    for sentence, axes in sorted(about.items(), key=lambda item: len(item[1]) < len(names)):
        yield sentence if len(axes) == len(names) else f"{', '.join(axes)}: {sentence}"
