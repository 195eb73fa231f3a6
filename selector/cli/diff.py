"""`selector diff`."""

from __future__ import annotations

import click

from selector.cli import printing
from selector.cli.common_options import FILE_NAME, encoding_option, format_option
from selector.output.terminal.diff_text import diff_lines


@click.command("diff")
@click.argument("old", type=FILE_NAME)
@click.argument("new", type=FILE_NAME)
@click.option(
    "--threshold",
    default="5%",
    metavar="SHARE",
    help="How far a cost or a margin may move unreported; 5% by default.",
)
@encoding_option
@format_option
def command(old: str, new: str, threshold: str, encoding: str | None, output_format: str) -> None:
    """Tell what changed between two sweeps. The exit status is 1 if anything did.

    \b
    Example:
      selector diff yesterday.parquet today.parquet --threshold 10%
    """
    from selector.batch.diff import difference

    found = difference(old, new, threshold, encoding)
    printing.print_result(found, output_format, lambda: diff_lines(found), found.notes)
    printing.exit_unless(not found.changes)
