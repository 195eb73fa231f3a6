"""The result of `machine`, for a terminal."""

from __future__ import annotations

from selector.catalog.cost_index import OUT_BY
from selector.catalog.names.name_messages import listed
from selector.catalog.names.part_names import with_maker
from selector.figures import UNKNOWN, as_given, at_least, counted, figure
from selector.machine.results import INFEASIBLE, INTERRUPTED, OPTIMAL, AxisDesign, MachineSelection
from selector.model.catalog import ESTIMATE
from selector.model.design import Caution
from selector.model.frame import Triple
from selector.output import phrases
from selector.output.content import Table
from selector.output.installation import installation_pairs
from selector.output.text import bullets, labelled, paragraph, section, table
from selector.rules.wording import with_unit

_AIMS = {"size": "total cross-section", "cost": "cost", "mass": "mass"}


def machine_lines(result: MachineSelection) -> list[str]:
    lines = paragraph(verdict(result))
    lines += bullets(cause.message for cause in result.causes)
    if result.axes:
        lines += section(
            "Axes", labelled((axis_label(axis), axis_words(result, axis)) for axis in result.axes)
        )
        lines += section("Objections", bullets(objection_words(result)))
        lines += section("Bill of materials", table(bill_table(result)))
        lines += _deflection(result)
        lines += section("Against choosing each axis alone", paragraph(alone_words(result), "  "))
        lines += section("Warnings", bullets(warning_words(result)))
        for axis in result.axes:
            pairs = installation_pairs(axis, axis.installation)
            lines += section(f"Installation of {axis.name}", labelled(pairs))
        sources = dict.fromkeys(axis.source for axis in result.axes)
        lines += section(
            "Ratings change between editions: confirm before ordering", bullets(sources)
        )
    return lines + section("Assumptions", bullets(result.assumptions))


def _deflection(result: MachineSelection) -> list[str]:
    shares = [vector for own in result.deflection_by_axis_um.values() for vector in own.values()]
    if shares and not any(shares):
        words = (
            "Unknown: these parts have no stiffness figure. require.tool_deflection picks "
            "from those that do."
        )
        return section("Tool deflection", paragraph(words, "  "))
    rows = table(deflection_table(result))
    return section(deflection_title(result), rows + paragraph(deflection_notes(result), "  "))


def off_centre_words(result: MachineSelection) -> str:
    """Empty where a force off centre moves the tool no farther than the table says."""
    farthest = result.tool_deflection_off_centre_um
    drawn = [um for um in result.tool_deflection_um.values() if um]
    if not farthest or all(farthest[i] < max(abs(um[i]) for um in drawn) + 0.05 for i in range(3)):
        return ""
    unsure = ", and no estimated share offsetting another" * bool(_resting_on(result, "estimated"))
    x, y, z = (f"{um:.1f}" for um in farthest)
    return (
        f"With its force slightly off centre{unsure}, the tool moves up to {x} µm in x, {y} in y "
        f"and {z} in z."
    )


def deflection_notes(result: MachineSelection) -> str:
    """What stands under the table of the tool's deflection."""
    said = []
    if estimated := _resting_on(result, "estimated"):
        said.append(
            f"Estimated, for want of a published stiffness that holds: {', '.join(estimated)}. "
            "Such a share is taken on the soft side, and includes any play."
        )
    if bending := _resting_on(result, "shafts_alone"):
        said.append(f"Only the shafts' bending is counted for {', '.join(bending)}.")
    return " ".join(filter(None, (*said, off_centre_words(result))))


def _resting_on(result: MachineSelection, basis: str) -> list[str]:
    shared = result.deflection_by_axis_um
    return [a.name for a in result.axes if a.name in shared and a.stiffness_basis == basis]


def _amount(value: float | None, unit: str) -> str:
    if unit in ("mm²", "kg") and value is not None:
        return f"{figure(value, 4)} {unit}"
    return phrases.money(value, unit)


def verdict(result: MachineSelection) -> str:
    name = result.internal.machine.name or "The machine"
    if result.status == INFEASIBLE:
        return f"{name}: infeasible."
    stopped = "interrupted" if result.status == INTERRUPTED else "stopped at the time limit"
    if not result.axes:
        return f"{name}: {stopped} before any answer was found. Allow more time."
    gap = "" if result.gap is None else f" (gap {figure(100 * result.gap, 2)} %)"
    best = "optimal on estimated costs" if result.objective_unit == ESTIMATE else "optimal"
    state = f"{best}{gap}" if result.status == OPTIMAL else f"{stopped}, not proven best{gap}"
    parts = counted(len(result.bill_of_materials), "part number")
    objected = [axis.name for axis in result.axes if axis.objections]
    but = f" There is an objection to the design for {listed(objected)}." if objected else ""
    return (
        f"{name}: {state}. {parts}, {_AIMS[result.by]} "
        f"{_amount(result.objective, result.objective_unit)}{_how_far_out(result)}.{but}"
    )


def _how_far_out(result: MachineSelection) -> str:
    """A clause on an estimated total, which is as doubtful as its most doubtful axis."""
    if result.objective_unit != ESTIMATE or result.objective is None:
        return ""
    if guessed := [axis.name for axis in result.axes if axis.cost_basis not in OUT_BY]:
        return f", which for {listed(guessed)} is a guess with no price behind it"
    factor = max(OUT_BY[axis.cost_basis or ""] for axis in result.axes)
    return f", which can be out by a factor of {factor}"


def axis_label(axis: AxisDesign) -> str:
    return axis.name if axis.quantity == 1 else f"{axis.name} × {axis.quantity}"


def axis_words(result: MachineSelection, axis: AxisDesign) -> str:
    layout = result.internal.machine.axis(axis.name).axis.layout
    words = [phrases.headline(axis), phrases.spans_words(axis, layout)]
    if axis.rail_length_mm is not None:
        words.append(f"{as_given(axis.rail_length_mm)} mm long")
    figures = f"life {with_unit(axis.life_h, 'h')}, static safety {at_least(axis.static_safety)}"
    order = f"; order code {axis.order_code}" if axis.order_code else ""
    return f"{', '.join(filter(None, words))}: {figures}{order}"


def bill_table(result: MachineSelection) -> Table:
    prices = result.internal.prices
    unit = ESTIMATE if prices is None else prices.unit
    rows = []
    for line in result.bill_of_materials:
        first, *more = line.rail_lengths.split(", ")
        cost = phrases.cost_cell(line.cost, unit)
        name = f"{with_maker(line.maker, line.unique_name)} {line.preload_classes}".strip()
        rows.append([name, f"{line.blocks:,}", f"{line.rails:,}", first, cost])
        rows += [["", "", "", lengths, ""] for lengths in more]
    return Table(["Part", "Blocks", "Rails", "Lengths", phrases.cost_title(unit)], rows, "<>><>")


def deflection_title(result: MachineSelection) -> str:
    limit = result.internal.machine.couplings.tool_deflection_um
    allowed = (
        ""
        if limit is None
        else f" (at most {', '.join(map(as_given, limit if len(set(limit)) > 1 else limit[:1]))})"
    )
    unknown = any(vector is None for vector in result.tool_deflection_um.values())
    return f"Tool deflection, µm{allowed}" + "; a dash is a part with no stiffness figure" * unknown


def deflection_table(result: MachineSelection) -> Table:
    def cells(vector: Triple | None) -> list[str]:
        return [UNKNOWN] * 3 if vector is None else [f"{v:.1f}" for v in phrases.rounded_um(vector)]

    rows = []
    for operation in result.internal.machine.operations:
        name = operation.name
        if name in result.tool_deflection_um and operation.has_load:
            rows.append([name, "total", *cells(result.tool_deflection_um[name])])
            rows += [
                ["", axis, *cells(own[name])] for axis, own in result.deflection_by_axis_um.items()
            ]
    totals = [number for number, row in enumerate(rows) if row[0]]
    return Table(["Operation", "Axis", "x", "y", "z"], rows, "<<>>>", totals)


def alone_words(result: MachineSelection) -> str:
    alone = result.alone
    if alone is None:
        return "Chosen one by one, from the top down, the axes leave one with no design."
    if alone.parts == result.internal.part_names and not (alone.saving or alone.misses):
        return "Each axis alone would take the same part."
    words = f"Alone they would take {counted(len(set(alone.parts.values())), 'part number')}"
    if alone.saving is not None:
        words += f" at {_amount(alone.objective, result.objective_unit)}"
    words += f", and break the limit of {' and '.join(alone.misses)}." if alone.misses else "."
    if alone.saving and alone.objective:
        share = figure(100 * abs(alone.saving) / alone.objective, 2)
        amount = _amount(abs(alone.saving), result.objective_unit)
        words += (
            f" Choosing together {'saves' if alone.saving > 0 else 'adds'} {amount} ({share} %)."
        )
    return words


def warning_words(result: MachineSelection) -> list[str]:
    return _by_axes({axis.name: phrases.other_warnings(axis) for axis in result.axes})


def objection_words(result: MachineSelection) -> list[str]:
    return _by_axes({axis.name: axis.objections for axis in result.axes})


def _by_axes(cautions: dict[str, tuple[Caution, ...]]) -> list[str]:
    about: dict[str, list[str]] = {}
    for name, own in cautions.items():
        for caution in own:
            about.setdefault(caution.message, []).append(name)
    return [f"{', '.join(names)}: {message}" for message, names in about.items()]
