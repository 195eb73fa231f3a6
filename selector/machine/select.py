"""`machine`: one design for each axis, chosen together and checked again."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from selector.figures import as_given, counted
from selector.machine import causes
from selector.machine.bill import bill_of_materials
from selector.machine.chooser import Chooser
from selector.machine.menu import Menu, hardest_first
from selector.machine.results import Alone, AxisDesign, MachineSelection
from selector.machine.solver import INFEASIBLE
from selector.model.alerts import without_alerts
from selector.model.axis import Axis, take_cases
from selector.model.catalog import Catalog, Prices
from selector.model.columns import Floats, Ints
from selector.model.design import Caution, Design
from selector.model.machine import Machine, Triple
from selector.search.explain import assumptions
from selector.search.explain.describe import described
from selector.search.problem import Candidates, Problem, in_each_case

_FIGURE = {"size": "height_mm", "cost": "cost", "mass": "mass_kg"}
_WORST_OF_POSES = {
    "static_safety": min,
    "peak_load_N": max,
    "shaft_sag_mm": max,
    "thrust_N": max,
    "thrust_rms_N": max,
}


def select_for(
    machine: Machine, catalog: Catalog, prices: Prices | None, by: str, seconds: float | None
) -> MachineSelection:
    built: dict[str, Menu] = {}
    for axis in sorted(machine.axes, key=lambda axis: len(machine.carried_by(axis.name))):
        built[axis.name] = Menu(machine, axis.name, catalog, prices, built)
    menus = [built[axis.name] for axis in machine.axes]
    unit = {"size": "mm²", "mass": "kg"}.get(by) or menus[0].problem.prices.unit
    result = MachineSelection(
        status=INFEASIBLE,
        gap=None,
        by=by,
        objective=None,
        objective_unit=unit,
        axes=(),
        tool_deflection_um={},
        deflection_by_axis_um={},
        bill_of_materials=(),
        alone=None,
        causes=(),
        assumptions=tuple(_of_machine(machine, menus, by)),
        _machine=machine,
        _derived={},
        _parts=(catalog, prices),
    )
    if empty := [menu for menu in menus if not len(menu)]:
        return replace(result, causes=tuple(map(causes.of_axis, empty)), _derived=_unsolved(menus))
    chooser = Chooser(menus, catalog, menus[0].problem.prices, by, seconds)
    status, picks, gap = chooser.best()
    if picks is None:
        found = causes.of_couplings(chooser) if status == INFEASIBLE else ()
        return replace(result, status=status, causes=found, _derived=_unsolved(menus))
    return _with_answer(replace(result, status=status, gap=gap), chooser, picks)


def _with_answer(result: MachineSelection, chooser: Chooser, picks: Ints) -> MachineSelection:
    axes, derived, said = [], {}, []
    costs, totals = chooser.axis_values(picks, "cost"), chooser.total_blocks(picks)
    for number, menu in enumerate(chooser.menus):
        problem = menu.under(chooser.carried_kg(number, picks))
        candidate = menu.designs.take(picks[number : number + 1])
        poses = [one.design for one in described(problem, in_each_case(problem, candidate))]
        pose = int(np.argmin([design.life_km or 0.0 for design in poses]))
        warnings = _machine_warnings(chooser, picks, number, int(totals[number]))
        axes.append(_in_machine(_worst_of(poses, pose), menu, float(costs[number]), warnings))
        derived[menu.name] = axis = _as_given(menu, take_cases(problem.axis, pose))
        said.append(_of_axis(menu, problem.varied(axis), candidate))
    known = all(getattr(axis, _FIGURE[result.by]) is not None for axis in axes)
    objective = round(chooser.value(picks), 9) if known else None
    total, by_axis = _deflections(chooser, picks)
    return replace(
        result,
        objective=objective,
        axes=tuple(axes),
        tool_deflection_um=total,
        deflection_by_axis_um=by_axis,
        bill_of_materials=bill_of_materials(axes),
        alone=_alone(chooser, objective),
        assumptions=(*result.assumptions, *_merged(said, [axis.name for axis in axes])),
        _derived=derived,
    )


def _in_machine(design: Design, menu: Menu, cost: float, warnings: Iterable[Caution]) -> AxisDesign:
    """With the price and the stock that hold for the whole machine, and not for one axis.

    `cost` is for all of the axis's quantity.
    """
    prices = menu.problem.prices
    is_priced = not (np.isnan(cost) or (prices.is_estimate and design.cost is None))
    own: dict[str, Any] = {
        "cost": cost / menu.quantity if is_priced else None,
        "cost_unit": prices.unit if is_priced else None,
        "warnings": (*(w for w in design.warnings if w.code != "stock"), *warnings),
    }
    return AxisDesign(**vars(design) | own, name=menu.name, quantity=menu.quantity)


def _worst_of(poses: list[Design], shortest_life: int) -> Design:
    worst: dict[str, Any] = {
        key: pick((value for d in poses if (value := getattr(d, key)) is not None), default=None)
        for key, pick in _WORST_OF_POSES.items()
    }
    deflections = [design.deflection_um for design in poses if design.deflection_um]
    worst["deflection_um"] = max(
        deflections, key=lambda vector: float(np.linalg.norm(vector)), default=None
    )
    warnings = list(poses[shortest_life].warnings)
    for design in poses:
        warnings += [w for w in design.warnings if w.code not in {known.code for known in warnings}]
    if any(design.life_km != np.inf for design in poses):
        warnings = [warning for warning in warnings if warning.code != "unloaded"]
    return replace(poses[shortest_life], **worst, warnings=tuple(warnings))


def _machine_warnings(chooser: Chooser, picks: Ints, number: int, blocks: int) -> Iterator[Caution]:
    menu, mass_kg = chooser.menus[number], chooser.column("mass_kg", picks)
    for above, kg in zip(chooser.menus, mass_kg, strict=True):
        if above.name in menu.carries and np.isnan(kg):
            yield Caution(
                "unchecked",
                f"The catalog has no mass for {above.name}'s guides: add it as a [[mass]].",
            )
    if blocks > (stock := chooser.prices.stock[menu.part[picks[number]]]):
        yield Caution(
            "stock", f"The machine takes {counted(blocks, 'block')}, and {stock:,.0f} are in stock."
        )


def _as_given(menu: Menu, axis: Axis) -> Axis:
    return axis._replace(require=menu.machine.axis(menu.name).axis.require)


def _unsolved(menus: list[Menu]) -> dict[str, Axis]:
    """Each axis under the lightest guides, in the pose with the largest moment."""
    return {
        menu.name: _as_given(menu, take_cases(menu.problem.axis, hardest_first(menu.problem)[0]))
        for menu in menus
    }


def _deflections(
    chooser: Chooser, picks: Ints
) -> tuple[dict[str, Triple | None], dict[str, dict[str, Triple | None]]]:
    """The total and each axis's share, in each direction at the pose where the total is worst."""
    machine = chooser.machine
    loop = [
        (menu, pick)
        for menu, pick in zip(chooser.menus, picks, strict=True)
        if menu.name in machine.in_force_loop()
    ]
    if not (loop and machine.operations and machine.tool_at):
        return {}, {}
    shares = np.stack(
        [
            menu.tool_deflection_um(menu.designs.take(np.array([pick])))[..., 0]
            for menu, pick in loop
        ]
    )
    pose = np.abs(np.nansum(shares, axis=0)).argmax(axis=-1)
    shares = np.take_along_axis(shares, pose[None, ..., None], axis=-1)[..., 0]

    def by_operation(vectors: Floats) -> dict[str, Triple | None]:
        named = zip(machine.operations, (vectors + 0.0).tolist(), strict=True)
        return {
            op.name: None if np.isnan([x, y, z]).any() else (x, y, z) for op, (x, y, z) in named
        }

    return by_operation(shares.sum(axis=0)), {
        menu.name: by_operation(own) for (menu, _), own in zip(loop, shares, strict=True)
    }


def _alone(chooser: Chooser, objective: float | None) -> Alone | None:
    picks = chooser.alone()
    if picks is None:
        return None
    names = chooser.menus[0].problem.catalog.parts.part
    parts = {
        menu.name: names[menu.part[pick]] for menu, pick in zip(chooser.menus, picks, strict=True)
    }
    value = round(chooser.value(picks), 9)
    if objective is None or np.isnan(value):
        return Alone(None, None, parts, tuple(chooser.missed(picks)))
    return Alone(value, round(value - objective, 9), parts, tuple(chooser.missed(picks)))


def _of_machine(machine: Machine, menus: list[Menu], by: str) -> Iterator[str]:
    yield from without_alerts(machine.notes)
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
    if any(menu.carries for menu in menus):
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
    if any(menu.has_free_span and (menu.carries or menu.deflects) for menu in menus):
        yield "Free spans are tried at their most compact, and at four steps up to their widest."
    if machine.couplings.per_part_number and by != "cost":
        yield "cost.per_part_number counts only with --by cost."
    yield from assumptions.of_cost(menus[0].problem)


def _of_axis(menu: Menu, problem: Problem, candidate: Candidates) -> list[str]:
    """What is assumed of one axis's design, in one pose."""
    along, across = bool(candidate.blocks_per_rail[0] > 1), bool(candidate.rails[0] > 1)
    return [
        *assumptions.of_axis(problem),
        *assumptions.of_search(problem, menu.left_out),
        *assumptions.of_spans(problem, along=along, across=across),
        *assumptions.of_design(problem, problem.one(candidate)),
    ]


def _merged(said: list[list[str]], names: list[str]) -> Iterator[str]:
    """Each sentence once, with the axes that it is about unless that is all of them."""
    about: dict[str, dict[str, None]] = {}
    for name, sentences in zip(names, said, strict=True):
        for sentence in sentences:
            about.setdefault(sentence, {})[name] = None
    for sentence, axes in sorted(about.items(), key=lambda item: len(item[1]) < len(names)):
        yield sentence if len(axes) == len(names) else f"{', '.join(axes)}: {sentence}"
