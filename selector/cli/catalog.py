"""`selector catalog`: look through the parts, and check a file of your own."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict

import click

from selector.cli.common_options import (
    catalog_option,
    encoding_option,
    format_option,
    sheet_option,
)
from selector.cli.main import BAD_INPUT
from selector.cli.printing import print_aside, print_csv, print_json, print_lines
from selector.errors import InputError, quoted
from selector.files.catalog.load import load_catalog
from selector.files.quantities.units import read_quantity
from selector.model.catalog import Catalog
from selector.model.design import JSON_FORMAT
from selector.model.part_names import find_part
from selector.output.catalog_records import (
    FINDING_KEYS,
    PART_KEYS,
    Record,
    finding_record,
    part_records,
    part_sheet,
)
from selector.output.terminal import catalog_text
from selector.output.text import paragraph
from selector.search.equivalents import Compared, equivalents
from selector.search.listing import listed_rows


@click.group("catalog")
def command() -> None:
    """List, show and compare parts, or check a catalog file.

    \b
    Example:
      selector catalog show HGH20CA
    """


@command.command("list")
@click.argument("pattern", default="")
@click.option("--maker", metavar="NAMES", multiple=True, help="Such as hiwin,thk.")
@click.option("--series", metavar="NAMES", multiple=True, help="Such as HG,SHS.")
@click.option("--kind", metavar="NAMES", multiple=True, help="rail, bushing, spline or table.")
@click.option("--rolling-element", metavar="NAME", multiple=True, help="ball or roller.")
@click.option("--max-height", metavar="LENGTH", help="Of the block on its rail; mm if bare.")
@click.option("--max-width", metavar="LENGTH", help="Of the block; mm if bare.")
@catalog_option
@format_option
@encoding_option
@sheet_option
def list_parts(
    pattern: str,
    max_height: str | None,
    max_width: str | None,
    catalogs: tuple[str, ...],
    output_format: str,
    encoding: str | None,
    sheet: str | None,
    **filters: tuple[str, ...],
) -> None:
    """List the parts whose name holds PATTERN; * and ? are wildcards.

    \b
    Example:
      selector catalog list "HG*20*" --maker hiwin --max-height 30
    """
    catalog = _load(catalogs, encoding, sheet)
    names = {
        column: [name for each in given for name in each.split(",") if name.strip()]
        for column, given in filters.items()
    }
    limits = {"height": max_height, "width": max_width}
    at_most = {
        f"{name}_mm": _length(text, f"--max-{name}")
        for name, text in limits.items()
        if text is not None
    }
    parts = part_records(catalog, listed_rows(catalog.parts, pattern, names, at_most))
    document = {"parts": parts}
    _print(output_format, document, PART_KEYS, parts, lambda: catalog_text.list_lines(parts))


@command.command()
@click.argument("part")
@catalog_option
@format_option
@encoding_option
@sheet_option
def show(
    part: str,
    catalogs: tuple[str, ...],
    output_format: str,
    encoding: str | None,
    sheet: str | None,
) -> None:
    """Show every figure of one part, and where it comes from.

    \b
    Example:
      selector catalog show HGH20CA
    """
    catalog = _load(catalogs, encoding, sheet)
    row, found_as = find_part(catalog, part, "part")
    _tell([found_as])
    record = part_sheet(catalog, row)
    _print(output_format, record, PART_KEYS, [record], lambda: catalog_text.sheet_lines(record))


@command.command()
@click.argument("file")
@format_option
@encoding_option
@sheet_option
def check(file: str, output_format: str, encoding: str | None, sheet: str | None) -> None:
    """Report every problem in a catalog file. Exits with 2 if any is an error.

    \b
    Example:
      selector catalog check my-catalog.csv
    """
    from selector.files.catalog.user import inspect_catalog

    inspection = inspect_catalog(file, encoding=encoding, sheet=sheet)
    _tell(inspection.table.notes)
    name, count = inspection.table.name, len(inspection.table)
    problems = [finding_record(finding) for finding in inspection.findings]
    passes = not inspection.of_severity("error")
    _print(
        output_format,
        {"file": name, "rows": count, "passes": passes, "problems": problems},
        FINDING_KEYS,
        problems,
        lambda: catalog_text.findings_lines(name, count, problems),
    )
    if not passes:
        sys.exit(BAD_INPUT)


@command.command("equivalents")
@click.argument("part")
@catalog_option
@format_option
@encoding_option
@sheet_option
def list_equivalents(
    part: str,
    catalogs: tuple[str, ...],
    output_format: str,
    encoding: str | None,
    sheet: str | None,
) -> None:
    """List other makers' parts of the same height, width and rail width.

    \b
    Example:
      selector catalog equivalents HGH20CA
    """
    result = equivalents(part, _load(catalogs, encoding, sheet))
    if output_format == "csv":
        _tell(result.notes)
    found = result.equivalents or result.nearest
    _print(
        output_format,
        result.to_dict(),
        (*Compared.__annotations__, "exact"),
        [asdict(each) | {"exact": bool(result.equivalents)} for each in found],
        lambda: catalog_text.equivalents_lines(result),
    )


def _load(sources: Sequence[str], encoding: str | None, sheet: str | None) -> Catalog:
    catalog = load_catalog(*sources, encoding=encoding, sheet=sheet)
    _tell(catalog.notes)
    return catalog


def _length(text: str, flag: str) -> float:
    length = read_quantity(text, ("length",), flag).value
    if length <= 0:
        raise InputError(flag, f"{quoted(text)} is not above zero", "Give a length, such as 30.")
    return length


def _tell(notes: Iterable[str]) -> None:
    for note in filter(None, notes):
        print_aside(paragraph(note, "Note: "))


def _print(
    output_format: str,
    document: Record,
    keys: Sequence[str],
    records: Sequence[Record],
    lines: Callable[[], list[str]],
) -> None:
    if output_format == "json":
        print_json({"format": JSON_FORMAT} | document)
    elif output_format == "csv":
        print_csv(keys, ([each[key] for key in keys] for each in records))
    else:
        print_lines(lines())
