"""Results to standard output, and everything else to standard error."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol

import click

from selector.output.text import paragraph

NOTHING_PASSES = 1


class Result(Protocol):
    def to_dict(self) -> dict[str, Any]: ...

    def _rows(self) -> tuple[list[str], list[list[Any]]]: ...


def print_result(
    result: Result, output_format: str, lines: Callable[[], list[str]], asides: Iterable[str] = ()
) -> None:
    """`asides` are what a CSV table has no room for."""
    if output_format == "json":
        print_json(result.to_dict())
    elif output_format == "csv":
        print_csv(*result._rows())
        say(*asides)
    else:
        click.echo("\n".join(lines()))


def print_json(document: dict[str, Any]) -> None:
    import json

    click.echo(json.dumps(document, indent=2, allow_nan=False))


def print_csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    from selector.output.spreadsheet import csv_text

    click.echo(csv_text(header, rows), nl=False)


def say(*sentences: str) -> None:
    for sentence in sentences:
        click.echo("\n".join(paragraph(sentence, "", "  ")), err=True)


def write_report(result: object, path: str | None) -> None:
    if path is not None:
        from selector.output.report.page import write_report as write

        write(result, path)
        say(f"Wrote {path}")


def exit_unless(passes: bool) -> None:
    if not passes:
        sys.stdout.flush()
        sys.exit(NOTHING_PASSES)
