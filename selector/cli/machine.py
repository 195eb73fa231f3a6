"""`selector machine`."""

from __future__ import annotations

import os
import shlex
import sys
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import click

from selector.axis_file.machine import read_machine
from selector.axis_file.standards import for_formulas_only
from selector.axis_file.writer import axis_document
from selector.cli import axis_options, printing
from selector.cli.common_options import FILE_NAME, format_option
from selector.cli.main import INTERRUPTED
from selector.cli.progress import Activity
from selector.errors import InputError, did_you_mean, quoted
from selector.machine.clock import Clock
from selector.machine.results import INFEASIBLE, BillLine, Interrupted, MachineSelection
from selector.model.design import JSON_FORMAT
from selector.output.axis_toml import axis_toml
from selector.output.terminal.machine_text import (
    machine_lines,
    objection_words,
    verdict,
    warning_words,
)
from selector.search.ranking import MACHINE_ORDERS

# Generous times for printing the answer and ending, and for a report without its drawings.
_PRINTING_S, _PRINTING_AN_AXIS_S = 0.2, 0.001
_TABLES_S, _TABLES_AN_AXIS_S = 0.2, 0.002


@click.command("machine", short_help="Choose for all the axes of a machine together.")
@click.argument("machine_file", type=FILE_NAME, metavar="MACHINE.toml")
@click.option("--show-axis", metavar="NAME", help="Print one axis's derived loads as an axis file.")
@click.option(
    "--time-limit",
    type=float,
    metavar="SECONDS",
    help="End within this time, with the best answer so far.",
)
@axis_options.formulas_only_option
@axis_options.standards_option
@axis_options.by_option(MACHINE_ORDERS)
@axis_options.parts_options
@format_option
@axis_options.report_option
@click.pass_obj
def command(
    started: float | None,
    /,
    machine_file: str,
    show_axis: str | None,
    time_limit: float | None,
    report: str | None,
    **options: Any,
) -> None:
    """Choose a design for every axis of a machine together. CSV is the bill of materials.

    \b
    Example:
      selector init machine > router.toml
      selector machine router.toml --by cost
    """
    activity = Activity()
    searching, drawing = (Clock(time_limit, activity.show, started) for _ in range(2))
    document = axis_options.file_document(machine_file, options)
    if options["formulas_only"]:
        document = document._replace(standards=for_formulas_only(document.standards))
    machine = read_machine(document)
    if options["formulas_only"]:
        axes = (
            a._replace(axis=a.axis.changed("conditions.formulas_only", True)) for a in machine.axes
        )
        machine = replace(machine, axes=tuple(axes))
    names = [axis.name for axis in machine.axes]
    if show_axis is not None and show_axis not in names:
        raise InputError(
            "--show-axis", f"there is no axis {quoted(show_axis)}", did_you_mean(show_axis, names)
        )
    catalog, prices = axis_options.catalog_and_prices(options)
    from selector.machine.select import select_for  # which loads the solver

    closing_s, drawing_s = _PRINTING_S + _PRINTING_AN_AXIS_S * len(names), 0.0
    if report is not None:
        from selector.output.report.machine_page import machine_page, seconds_to_draw
        from selector.output.report.page import write_report

        closing_s += _TABLES_S + _TABLES_AN_AXIS_S * len(names)
        drawing_s = seconds_to_draw(machine)
    searching.hold_back(closing_s, for_an_answer=drawing_s)
    drawing.hold_back(closing_s)
    result, said = None, []
    try:
        result = select_for(machine, catalog, prices, options["by"], searching)
        status = 0 if result.axes or show_axis is not None else printing.NOTHING_PASSES
        if report is not None:
            write_report(page := machine_page(result, drawing), report, result.alerts)
            said = [f"Wrote {report}", *page.omissions]
    except KeyboardInterrupt as interrupt:
        result = interrupt.result if isinstance(interrupt, Interrupted) else result
        if result is None:
            raise
        status, said = INTERRUPTED, [f"Interrupted, so {report} was not written."] if report else []
    finally:
        activity.clear()
    printing.say(*said)
    _print(result, show_axis, options["output_format"])
    sys.stdout.flush()
    if (searching.left_work_running or drawing.left_work_running) and sys.stdout is sys.__stdout__:
        sys.stderr.flush()
        os._exit(status)  # Python would wait for the work to notice that it has been stopped
    sys.exit(status)


def _print(result: MachineSelection, show_axis: str | None, output_format: str) -> None:
    if show_axis is not None or output_format == "csv":
        printing.warn(result.alerts)
    if show_axis is not None:
        axis = result._derived[show_axis]._replace(frame=None)
    if show_axis is not None and output_format == "json":
        printing.print_json(
            {
                "format": JSON_FORMAT,
                **axis_document(axis),
            }
        )
    elif show_axis is not None:
        lines = axis_toml(axis, _comments(result, show_axis))
        printing.print_file("\n".join([*lines, ""]))
    elif output_format == "csv":
        printing.print_csv(BillLine._fields, result.bill_of_materials)
        causes = (cause.message for cause in result.causes)
        printing.say(verdict(result), *causes, *objection_words(result), *warning_words(result))
    else:
        printing.print_result(result, output_format, lambda: machine_lines(result))


def _comments(result: MachineSelection, name: str) -> Iterator[str]:
    yield f"Axis {name} in its own frame: x along its travel, z along its normal."
    design = next((axis for axis in result.axes if axis.name == name), None)
    if design is None:
        yield (
            "The machine has no answer, so this is its pose with the largest moment, under "
            "the lightest guides."
            if result.status == INFEASIBLE
            else "The search was stopped with no answer, so the pose and the guides that this "
            "axis carries may not be the worst."
        )
        return
    flags = {
        "--rails ": design.rails,
        "--blocks-per-rail ": design.blocks_per_rail,
        "--rail-span ": design.rail_span_mm,
        "--block-span ": design.block_span_mm,
        "--set guide.preload=": design.preload_class,
    }
    yield "This is the pose that gives its design the shortest life. Save it as axis.toml and run:"
    yield f"selector check {shlex.quote(result._part_names[name])} axis.toml " + " ".join(
        f"{f}{v}" for f, v in flags.items() if v
    )
