"""`selector study`."""

from __future__ import annotations

from typing import Any

import click

from selector.axis_file.settings import changed
from selector.batch.defaults import DEFAULT_CONFIDENCE, DEFAULT_SAMPLES, DEFAULT_SEED
from selector.cli import axis_options, printing
from selector.cli.common_options import FILE_NAME, format_option
from selector.errors import InputError


@click.command("study", short_help="Vary an axis's inputs, or allow for their tolerances.")
@click.argument("axis_file", type=FILE_NAME, metavar="[AXIS.toml]", required=False)
@click.option(
    "--vary",
    metavar="KEY=VALUES",
    multiple=True,
    help="Try these values of a key: START:STOP:STEP, or a list.",
)
@click.option(
    "--tolerance",
    metavar="KEY=AMOUNT",
    multiple=True,
    help="Let a key scatter either way, as in mass=10% or at=20mm.",
)
@click.option(
    "--confidence",
    metavar="SHARE",
    default=f"{DEFAULT_CONFIDENCE:.0%}",
    help=f"The share of samples that must pass; {DEFAULT_CONFIDENCE:.0%} by default.",
)
@click.option(
    "--samples",
    type=int,
    metavar="N",
    default=DEFAULT_SAMPLES,
    help=f"How many samples to draw; {DEFAULT_SAMPLES:,} by default.",
)
@click.option(
    "--seed",
    type=int,
    metavar="N",
    default=DEFAULT_SEED,
    help=f"The seed of the samples; {DEFAULT_SEED} by default.",
)
@click.option(
    "-o",
    "--output",
    type=FILE_NAME,
    metavar="OUT",
    help="Write every point to a .parquet, .csv or .xlsx file.",
)
@click.option(
    "--top", type=click.IntRange(min=1), metavar="N", default=1, help="The best N at each point."
)
@click.option(
    "--workers", type=click.IntRange(min=1), metavar="N", help="How many local processes to use."
)
@click.option("--scheduler", metavar="ADDRESS", help="Run the grid on this Dask cluster instead.")
@axis_options.by_option()
@axis_options.axis_flags
@axis_options.parts_options
@format_option
@axis_options.report_option
def command(axis_file: str | None, output: str | None, **options: Any) -> None:
    """Show where the answer changes as inputs vary, or find one that survives their tolerances.

    \b
    Examples:
      selector study examples/pick-and-place.toml --vary mass.work.mass=5:50:5
      selector study examples/pick-and-place.toml --tolerance mass=10% \\
          --tolerance at=20mm --confidence 99%
    """
    from selector.batch.results.writers import check_output, write_table
    from selector.batch.solving.solve import ERROR, OK, Job
    from selector.batch.study import run_study, sampling_for
    from selector.output.terminal.study_text import study_lines

    if output is not None:
        check_output(output)
    base = axis_options.file_document(axis_file, options)
    settings = axis_options.flag_settings(options)
    tolerance = _by_key(options["tolerance"], "--tolerance", "mass=10%")
    how = options["confidence"], options["samples"], options["seed"]
    study = run_study(
        base,
        settings,
        _by_key(options["vary"], "--vary", "mass=10:100:10"),
        sampling_for(tolerance, changed(base, settings), *how),
        Job(*axis_options.catalog_and_prices(options), options["by"], options["top"]),
        workers=options["workers"],
        scheduler=options["scheduler"],
    )
    if output is not None:
        write_table(study.table, output)
        printing.say(f"Wrote {output}")
    printing.write_report(study, options["report"])
    printing.print_result(
        study, options["output_format"], lambda: study_lines(study), study.assumptions
    )
    statuses = {row["status"] for row in study.winners}
    printing.exit_unless(OK in statuses and ERROR not in statuses)


def _by_key(texts: tuple[str, ...], flag: str, example: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in texts:
        name, value = axis_options.key_and_value(text, flag, example)
        if name in found:
            raise InputError(f"{flag} {name}", "this is given twice", "Keep one.")
        found[name] = value
    return found
