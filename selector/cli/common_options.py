"""Options for reading files and printing results, which most commands share."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import click

from selector.catalog.load import named_headers

_Command = TypeVar("_Command", bound=Callable[..., Any])

# This type lets a shell complete the name. It checks nothing, as the readers have better messages.
FILE_NAME = click.Path(readable=False)

_catalogs_option = click.option(
    "--catalog",
    "catalogs",
    type=FILE_NAME,
    metavar="FILE",
    multiple=True,
    help="Your own parts, in place of the built-in ones; add --catalog builtin for both.",
)
_columns_option = click.option(
    "--catalog-column",
    "catalog_columns",
    metavar="KEY=HEADER",
    multiple=True,
    callback=lambda context, option, texts: named_headers(texts),
    help="Which of your catalog's columns holds a figure, such as 'C=Cdyn (kN)'.",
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


def catalog_option(command: _Command) -> _Command:
    return _catalogs_option(_columns_option(command))
