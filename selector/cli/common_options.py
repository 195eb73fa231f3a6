"""Options for reading files and printing results, which most commands share."""

from __future__ import annotations

import click

# This type lets a shell complete the name. It checks nothing, as the readers have better messages.
FILE_NAME = click.Path(readable=False)

catalog_option = click.option(
    "--catalog",
    "catalogs",
    type=FILE_NAME,
    metavar="FILE",
    multiple=True,
    help="Your own parts, in place of the built-in ones; add --catalog builtin for both.",
)
encoding_option = click.option(
    "--encoding", metavar="NAME", help="The encoding of your text files, such as cp1252 or gbk."
)
sheet_option = click.option("--sheet", metavar="NAME", help="The sheet to read from a workbook.")
format_option = click.option(
    "--format",
    "output_format",
    type=click.Choice(["table", "json", "csv"], case_sensitive=False),
    default="table",
    help="How to print the result.",
)
