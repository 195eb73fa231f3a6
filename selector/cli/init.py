"""`selector init`."""

from __future__ import annotations

from importlib.resources import files

import click

from selector.cli.printing import print_file

TEMPLATES = {
    "axis": "axis.toml",
    "machine": "machine.toml",
    "cases": "cases.csv",
    "catalog": "catalog.csv",
    "prices": "prices.csv",
}


@click.command("init")
@click.argument("kind", type=click.Choice(list(TEMPLATES), case_sensitive=False), default="axis")
def command(kind: str) -> None:
    """Print a commented template of a file, which runs as it is.

    \b
    Example:
      selector init axis > x.toml
      selector select x.toml
    """
    print_file((files("selector") / "templates" / TEMPLATES[kind]).read_text("utf-8"))
