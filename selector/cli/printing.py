"""Results to standard output, and everything else to standard error."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol

import click

from selector.output.text import alert_lines, paragraph

NOTHING_PASSES = 1


class Result(Protocol):
    @property
    def alerts(self) -> tuple[str, ...]: ...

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
        warn(result.alerts)
        say(*asides)
    else:
        print_lines([*alert_lines(result.alerts), *lines()])


def print_lines(lines: Iterable[str]) -> None:
    # The stream is named, or click would send UTF-8 to a console that is set to ASCII.
    click.echo("\n".join(lines), sys.stdout)


def print_aside(lines: Iterable[str]) -> None:
    click.echo("\n".join(lines), sys.stderr)


def print_file(text: str) -> None:
    """Redirected, it is UTF-8 whatever the console's code page, so that no name is spoilt."""
    click.echo(text if sys.stdout.isatty() else text.encode(errors="replace"), sys.stdout, nl=False)


def print_json(document: dict[str, Any]) -> None:
    import json

    print_lines([json.dumps(document, indent=2, allow_nan=False)])


def print_csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    from selector.spreadsheet import csv_text

    print_file(csv_text(header, rows))


def warn(alerts: Sequence[str]) -> None:
    """On standard error, where the output itself has no room for them."""
    if alerts:
        print_aside(alert_lines(alerts))


def say(*sentences: str) -> None:
    for sentence in sentences:
        print_aside(paragraph(sentence, "", "  "))


def write_report(result: Result, path: str | None) -> None:
    if path is not None:
        from selector.output.report.page import write_report as write

        write(result, path, result.alerts)
        say(f"Wrote {path}")


def exit_unless(passes: bool) -> None:
    if not passes:
        sys.stdout.flush()
        sys.exit(NOTHING_PASSES)
