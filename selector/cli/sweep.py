"""`selector sweep`."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING, Any

import click

from selector.cli import axis_options, printing
from selector.cli.common_options import FILE_NAME
from selector.cli.progress import Progress, duration
from selector.errors import InputError
from selector.figures import counted
from selector.output.text import alert_lines, bullets, paragraph, section
from selector.version import __version__

if TYPE_CHECKING:
    from selector.batch.sweep import Summary

_COUNT = click.IntRange(min=1)


@click.command("sweep", short_help="Solve a table or a folder of axes.")
@click.argument("source", type=FILE_NAME, metavar="CASES")
@click.option("--base", type=FILE_NAME, metavar="AXIS.toml", help="What the cases have in common.")
@click.option(
    "-o",
    "--output",
    type=FILE_NAME,
    metavar="OUT",
    required=True,
    help="A .parquet, .csv or .xlsx file.",
)
@click.option("--workers", type=_COUNT, metavar="N", help="Local processes; one a core by default.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")
@click.option("--resume", is_flag=True, help="Keep what an interrupted run had finished.")
@click.option("--all", "every", is_flag=True, help="Write every design's life and static safety.")
@click.option("--top", type=_COUNT, metavar="N", help="The best N designs of each case.")
@axis_options.by_option()
@axis_options.axis_flags
@axis_options.parts_options
def command(source: str, base: str | None, output: str, resume: bool, **options: Any) -> None:
    """Find the best design for each row of a table, or each axis file in a folder.

    Flags override the base, and a row's cells override both.

    \b
    Example:
      selector sweep examples/cases.csv --base examples/base.toml -o results.csv
    """
    began = time.monotonic()
    from selector.batch.running.local import backend_for, head_start

    backend = backend_for(options["workers"], options["scheduler"])
    start_the_rest = click.get_current_context().with_resource(head_start(backend, source))
    from selector.batch.inputs.case_table import read_cases
    from selector.batch.results.writers import check_output
    from selector.batch.solving.solve import Job
    from selector.batch.sweep import sweep_to_file

    if options["every"] and options["top"]:
        raise InputError("--top", "--all lists every candidate", "Give one or the other.")
    check_output(output)
    parts = axis_options.catalog_and_prices(options)
    job = Job(*parts, options["by"], options["top"] or 1, options["every"])
    document = axis_options.file_document(base, options)._replace(sheet=None)  # it is the table's
    settings = axis_options.flag_settings(options)
    cases = read_cases(source, document, settings, sheet=options["sheet"], halfway=start_the_rest)
    progress = Progress(len(cases))
    try:
        summary = sweep_to_file(cases, job, output, backend, resume=resume, progress=progress.show)
    except KeyboardInterrupt:
        progress.clear()
        if progress.done:
            printing.say(f"{counted(progress.done, 'case')} finished; --resume goes on from there.")
        raise
    finally:
        progress.clear()
    printing.print_aside(_summary_lines(summary, output, time.monotonic() - began))
    printing.exit_unless(not summary.tally.bad)


def _summary_lines(summary: Summary, output: str, seconds: float) -> list[str]:
    tally = summary.tally
    unmet = tally.cases - tally.passed - tally.bad
    resumed = f" ({summary.resumed:,} from the earlier run)" if summary.resumed else ""
    sentences = (
        f"{counted(tally.cases, 'case')}{resumed} in {duration(seconds)}: {tally.passed:,} ok, "
        f"{unmet:,} with no design, {counted(tally.bad, 'error')}.",
        f"The objections column speaks against {counted(tally.objected, 'design')}."
        * bool(tally.objected),
        f"Wrote {counted(tally.rows, 'row')} to {output}",
        f"selector {__version__}, catalog {summary.fingerprint}",
    )
    return [
        *alert_lines(summary.alerts),
        *(line for sentence in sentences for line in paragraph(sentence, "", "  ")),
        *section("Errors (the message column has them all)", bullets(tally.messages)),
        *section("Assumptions", bullets(summary.assumptions)),
    ]
