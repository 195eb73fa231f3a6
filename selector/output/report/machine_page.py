"""The report of `machine`."""

from __future__ import annotations

import shlex
from dataclasses import replace

from selector.explain.worksheets import worked_again
from selector.figures import UNKNOWN, as_given, at_least, counted, figure
from selector.machine.clock import Clock
from selector.machine.results import AxisDesign, MachineSelection
from selector.mechanics.cases import cases_of
from selector.model.axis import Axis
from selector.model.machine import Machine, Operation
from selector.output import phrases
from selector.output.content import (
    Bullets,
    Labelled,
    Note,
    Page,
    Picture,
    Section,
    Table,
    Text,
    section,
    stamp,
)
from selector.output.echo import direction_words, triple, understood
from selector.output.report import design_sections as shared
from selector.output.report.drawing.views import drawing
from selector.output.terminal import machine_text

_MOST_PHASES = 6
_MOST_AXES_CHARTED = 8
# Generous times, for planning. On a slower computer a report is shorter, and not late.
_AXIS_S, _CHARTS_S, _LAYING_OUT_AN_AXIS_S = 0.1, 0.7, 0.01


def seconds_to_draw(machine: Machine) -> float:
    count = len(machine.axes)
    charted = (count if count <= _MOST_AXES_CHARTED else 0) + bool(machine.operations)
    return count * _AXIS_S + charted * _CHARTS_S


def machine_page(result: MachineSelection, clock: Clock) -> Page:
    """Without the deflection's chart and the axes' own sections that the clock has no time for."""
    machine = result.internal.machine
    given = [_inputs(machine), section("Assumptions", Bullets(result.assumptions))]
    omissions = []
    if result.axes:
        charts, axes = _drawn_in_time(result, clock)
        if len(axes) < len(result.axes):
            omissions.append(
                "The time limit left no time for the drawings and the working of "
                f"{len(result.axes) - len(axes)} of the {len(result.axes)} axes. "
                "Allow more time for a whole report."
            )
        sections = [
            section("Verdict", _axes_table(result), _couplings(result)),
            section("Objections", Bullets(machine_text.objection_words(result))),
            _deflection(result, charts),
            _bill(result),
            section("Against choosing each axis alone", *_alone(result)),
            shared.warnings(machine_text.warning_words(result)),
            *given,
            *axes,
            shared.sources(design.source for design in result.axes),
        ]
    else:
        derived = (
            section(f"Axis {name}", Labelled(understood(axis)))
            for name, axis in result.internal.derived.items()
        )
        pose = Text(["Each in its own frame, in the pose with the largest moment."])
        causes = Bullets([cause.message for cause in result.causes])
        sections = [section("Causes", causes), *given, section("Loads on the axes", pose, *derived)]
    verdict = machine_text.verdict(result)
    subject = "Linear guides for a machine"
    stamped = stamp(bool(result.axes), any(axis.objections for axis in result.axes))
    return Page(subject, machine.name, stamped, verdict, sections, omissions)


def _drawn_in_time(result: MachineSelection, clock: Clock) -> tuple[list[Picture], list[Section]]:
    """The slow parts: the chart of the tool's deflection, and a section for each axis."""
    charts, axes = list[Picture](), list[Section]()

    def draw() -> None:
        clock.check("Drawing the report")
        if result.tool_deflection_um:
            from selector.output.report.charts.bars import deflection_chart  # loads matplotlib

            charts.append(deflection_chart(result))
        for number, design in enumerate(result.axes, 1):
            clock.check(f"Drawing the report: axis {number} of {len(result.axes)}")
            axes.append(_axis(result, design))
            clock.hold_back(_LAYING_OUT_AN_AXIS_S)

    clock.finishes(draw)
    return charts.copy(), axes.copy()  # work that is left running may add to them


def _axes_table(result: MachineSelection) -> Table:
    def required_h(axis: Axis) -> str:
        cases = cases_of(axis)
        hours = (cases.required_km / cases.km_per_hour)[0]
        return "none" if axis.require.strength_only else figure(hours, 4)

    rows = [
        [
            machine_text.axis_label(axis),
            phrases.headline(axis),
            at_least(axis.life_h),
            required_h(result.internal.derived[axis.name]),
            at_least(axis.static_safety),
            figure(axis.required_static_safety, 6),
        ]
        for axis in result.axes
    ]
    return Table(
        ["Axis", "Design", "Life, h", "Required", "Static safety", "Required"], rows, "<<>>>>"
    )


def _couplings(result: MachineSelection) -> Table:
    """The requirements on the machine as a whole; each axis's own are in its section."""
    wanted, rows = result.internal.machine.couplings, []
    found = zip(
        "xyz",
        wanted.tool_deflection_um or (),
        result.tool_deflection_off_centre_um or (),
        strict=False,
    )
    for way, limit, worst in found:
        figures = f"{as_given(limit)} µm", f"{worst:.1f} µm", f"{at_least(limit - worst, 2)} µm"
        rows.append([f"Tool deflection in {way}", *figures])
    if (most := wanted.max_part_numbers) is not None:
        used = len(result.bill_of_materials)
        rows.append(["Part numbers", str(most), str(used), str(most - used)])
    if wanted.same_maker:
        rows.append([f"Makers ({result.axes[0].maker or 'not named'})", "1", "1", "0"])
    return Table(["Requirement", "At most", "Found", "To spare"], rows, "<>>>")


def _deflection(result: MachineSelection, charts: list[Picture]) -> Section:
    table = machine_text.deflection_table(result)
    note = Note(list(filter(None, [machine_text.deflection_notes(result)])))
    return section(machine_text.deflection_title(result), *charts, table, note)


def _bill(result: MachineSelection) -> Section:
    codes = [(machine_text.axis_label(a), a.order_code) for a in result.axes if a.order_code]
    table = machine_text.bill_table(result)
    return section("Bill of materials", table, section("Order codes", Labelled(codes)))


def _alone(result: MachineSelection) -> tuple[Text, Table]:
    alone = result.alone.parts if result.alone else {}
    together = result.internal.part_names
    rows = [[name, part, together[name]] for name, part in alone.items() if part != together[name]]
    table = Table(["Axis", "Alone", "Together"], rows, "<<<")
    return Text([machine_text.alone_words(result)]), table


def _inputs(machine: Machine) -> Section:
    def load(operation: Operation, share: str) -> list[str]:
        return [operation.name, triple(operation.force_N), triple(operation.moment_Nm), share]

    frame = [("Gravity", f"{as_given(machine.gravity)} m/s² along {direction_words(machine.down)}")]
    if machine.tool_at is not None:
        frame.append(("Tool", f"on {machine.tool_on}, at {triple(machine.tool_at)} mm"))
    if machine.work_on is not None:
        frame.append(("Work", f"on {machine.work_on}"))
    axes = [
        [
            axis.name + " (its rails move)" * place.rails_move,
            place.on or "the frame",
            direction_words(place.frame.travel),
            direction_words(place.frame.normal),
            triple(place.frame.origin),
            UNKNOWN
            if (drive := axis.axis.drive) is None
            else triple(place.frame.assembly_place((0.0, *drive))),
            " to ".join(map(as_given, place.range_mm)),
        ]
        for axis in machine.axes
        if (place := axis.placement) is not None
    ]
    bodies = [[b.name, b.on, as_given(b.mass_kg), triple(b.at)] for b in machine.bodies]
    loads = [load(one, f"{figure(100 * one.share)} %") for one in machine.operations]
    loads += [load(one, "peak") for one in machine.peaks]
    places = ["Axis", "On", "Travel", "Normal", "Origin, mm", "Drive, mm", "Range, mm"]
    return section(
        "Inputs as understood",
        Labelled(frame),
        Table(places, axes, "<<<<>>>"),
        Table(["Mass", "On", "kg", "At, mm"], bodies, "<<>>"),
        Table(["Operation", "Force on the tool, N", "Moment, N·m", "Share"], loads, "<>>>"),
    )


def _axis(result: MachineSelection, design: AxisDesign) -> Section:
    own, derived = result.internal.machine.axis(design.name), result.internal.derived[design.name]
    sheet = worked_again(vars(design), derived, result.internal.catalog, result.internal.prices)
    notes = []
    if own.placement is not None:
        notes.append(
            "In the axis's own frame, and in the pose that gives the shortest life. The verdict "
            f"has the worst static safety of all poses, {at_least(design.static_safety)}, which "
            "may be lower than this pose's."
        )
    rest = (
        f"'selector machine --show-axis {shlex.quote(design.name)}' prints this axis, and the "
        "command that works them all."
    )
    # The machine's price breaks count the blocks of all its axes.
    priced = replace(sheet.design, cost=design.cost, cost_unit=design.cost_unit)
    given = understood(derived._replace(motion=own.axis.motion), most=None)
    if len(derived.motion.moves) > len(own.axis.motion.moves):
        moves = counted(len(derived.motion.moves), "move")
        given.append(("Worked as", f"{moves}: by operation, and by how other axes accelerate"))
    charted = len(result.axes) <= _MOST_AXES_CHARTED
    if not charted:
        notes.append("With so many axes the cycles are not plotted; a report of 'check' has them.")
    return section(
        f"Axis {machine_text.axis_label(design)}: {phrases.headline(design)}",
        Note(notes),
        *shared.standing(sheet, priced),
        shared.objections(design),
        drawing(sheet),
        section("Loads and motion", Labelled(given)),
        *([shared.cycle(sheet, own.axis.motion)] if charted else []),
        shared.calculation(sheet, _MOST_PHASES, rest),
        shared.installation(sheet),
        section("Advice", Bullets(sheet.advice)),
    )
