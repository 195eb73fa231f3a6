"""`selector check`."""

from __future__ import annotations

from typing import Any

import click

from selector import api
from selector.axis_file.reader import read_axis
from selector.cli import axis_options, printing
from selector.cli.common_options import FILE_NAME, format_option
from selector.cli.progress import showing_activity
from selector.output.phrases import objection_sentences, warning_sentences
from selector.output.terminal.worksheet_text import worksheet_lines


@click.command("check", short_help="Show the whole calculation for one part.")
@click.argument("part")
@click.argument("axis_file", type=FILE_NAME, metavar="[AXIS.toml]", required=False)
@axis_options.axis_flags
@click.option(
    "--lasted", metavar="LIFE", help="The life that it reached, such as '14 months', to explain."
)
@axis_options.parts_options
@format_option
@axis_options.report_option
def command(part: str, axis_file: str | None, **options: Any) -> None:
    """Show the whole calculation for one part, on 2 rails × 2 blocks by default.

    PART is a name, or an order code such as HGH20CA2R1000ZAH. A code gives the blocks a rail, the
    rail's length, the preload and the accuracy, unless the axis gives them.

    \b
    Example:
      selector check HGH20CA --mass 200kg --at 30,0,120 --stroke 700 \\
          --speed 1m/s --accel 5 --block-span 200 --rail-span 250
    """
    axis = read_axis(axis_options.flagged_document(axis_file, options))
    catalog, prices = axis_options.catalog_and_prices(options)
    with showing_activity():
        sheet = api.check(part, axis, catalog=catalog, prices=prices, lasted=options["lasted"])
    design, service = sheet.design, sheet.service_life
    asides = [
        *design.reasons,
        *([service.summary, *(each.message for each in service.suspects)] if service else []),
        *objection_sentences(design),
        *warning_sentences(design),
        *sheet.assumptions,
    ]
    printing.write_report(sheet, options["report"])
    printing.print_result(sheet, options["output_format"], lambda: worksheet_lines(sheet), asides)
    printing.exit_unless(design.passes)
