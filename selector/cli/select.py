"""`selector select`."""

from __future__ import annotations

from typing import Any

import click

from selector import api
from selector.axis_file.reader import read_axis
from selector.cli import axis_options, printing
from selector.cli.common_options import FILE_NAME, format_option
from selector.cli.progress import showing_activity
from selector.output.terminal.selection_text import remedy_words, selection_lines, verdict_of_none


@click.command("select")
@click.argument("axis_file", type=FILE_NAME, metavar="[AXIS.toml]", required=False)
@axis_options.axis_flags
@axis_options.by_option()
@click.option(
    "--top", type=click.IntRange(min=1), metavar="N", help="How many to list; 10 by default."
)
@click.option(
    "--pareto", is_flag=True, help="List the designs unbeaten on size, cost and life together."
)
@click.option(
    "--replaces", metavar="CODE", help="Try only what bolts on in place of this part or order code."
)
@click.option(
    "--lasted", metavar="LIFE", help="How long that guide lasted, to size the new one on it."
)
@axis_options.parts_options
@format_option
@axis_options.report_option
def command(axis_file: str | None, by: str, top: int | None, pareto: bool, **options: Any) -> None:
    """Rank the designs that pass. Flags override the file.

    \b
    Example:
      selector select --life "20,000 h" --mass 45kg --at 30,0,60 \\
          --stroke 700 --speed 0.5m/s --accel 5
    """
    axis = read_axis(axis_options.flagged_document(axis_file, options))
    catalog, prices = axis_options.catalog_and_prices(options)
    with showing_activity():
        found = api.select(
            axis,
            by=by,
            top=top,
            pareto=pareto,
            catalog=catalog,
            prices=prices,
            replaces=options["replaces"],
            lasted=options["lasted"],
        )
    trouble = [] if found.best else [verdict_of_none(found), *remedy_words(found)]
    service = [found.service_life.summary] if found.service_life else []
    asides = [*trouble, *service, *found.assumptions]
    printing.write_report(found, options["report"])
    printing.print_result(found, options["output_format"], lambda: selection_lines(found), asides)
    printing.exit_unless(found.best is not None)
