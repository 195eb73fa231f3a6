"""`selector catalog`: look through the parts, and check a file of your own."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import click
import numpy as np

from selector.catalog.equivalents import Compared, equivalents
from selector.catalog.listing import listed_rows
from selector.catalog.load import load_catalog
from selector.catalog.names.hints import where_it_is
from selector.catalog.names.lookup import read_part
from selector.catalog.names.name_messages import details, listed
from selector.catalog.names.part_names import index_of
from selector.cli.common_options import (
    FILE_NAME,
    catalog_option,
    encoding_option,
    format_option,
    sheet_option,
)
from selector.cli.main import BAD_INPUT
from selector.cli.printing import print_aside, print_csv, print_json, print_lines
from selector.errors import InputError, quoted
from selector.files.quantities.units import read_quantity
from selector.model.catalog import Catalog
from selector.model.columns import Ints
from selector.model.design import JSON_FORMAT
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

# Programs may count the columns of a CSV file, so "exact" stays where the first release had it.
_EQUIVALENT_KEYS = list(Compared.__annotations__)
_EQUIVALENT_KEYS.insert(_EQUIVALENT_KEYS.index("caveat") + 1, "exact")
_FILTERS = ("maker", "series", "kind", "rolling_element", "style")
_Options = Mapping[str, Any]


def _shared_options(command: Callable[..., None]) -> Callable[..., None]:
    return catalog_option(format_option(encoding_option(sheet_option(command))))


@click.group("catalog")
def command() -> None:
    """List, show and compare parts, or check a catalog file.

    \b
    Example:
      selector catalog show HGH20CA
    """


@command.command("list", short_help="List the parts, by name or by filter.")
@click.argument("pattern", default="")
@click.option("--maker", metavar="NAMES", multiple=True, help="Such as hiwin,thk.")
@click.option("--series", metavar="NAMES", multiple=True, help="Such as HG,SHS.")
@click.option("--kind", metavar="NAMES", multiple=True, help="rail, bushing, spline or table.")
@click.option("--rolling-element", metavar="NAME", multiple=True, help="ball or roller.")
@click.option(
    "--style", metavar="WORDS", multiple=True, help="Such as flange, low or 'housed open'."
)
@click.option("--bolts", metavar="PATTERN", help="Across x along, as 35x50; or a bolt circle.")
@click.option(
    "--thread", metavar="SIZE", help="Of the mounting holes: M6, or 6.6 if bored through."
)
@click.option("--max-height", metavar="LENGTH", help="Of the block on its rail; mm if bare.")
@click.option("--max-width", metavar="LENGTH", help="Of the block; mm if bare.")
@_shared_options
def list_parts(pattern: str, bolts: str | None, thread: str | None, **options: Any) -> None:
    """List the parts whose name holds PATTERN; * and ? are wildcards.

    PATTERN may also be a rail's code, such as HGR20, for the blocks that run on it.

    \b
    Example:
      selector catalog list "HG*20*" --maker hiwin --max-height 30
    """
    catalog = _load(options)
    names = {
        column: [name for each in options[column] for name in each.split(",") if name.strip()]
        for column in _FILTERS
    }
    at_most = {
        f"{side}_mm": _length(text, f"--max-{side}")
        for side in ("height", "width")
        if (text := options[f"max_{side}"]) is not None
    }
    rows = listed_rows(catalog, pattern, names, at_most, bolts, thread)
    if pattern and not len(rows):
        _tell([where_it_is(index_of(catalog), pattern.strip("*"))])
    _print_list(options, catalog, rows)


@command.command()
@click.argument("part")
@_shared_options
def show(part: str, **options: Any) -> None:
    """Show every figure of one part, and where it comes from.

    PART is a name or an order code. A rail's code lists the blocks that run on it.

    \b
    Example:
      selector catalog show HGH20CA
    """
    catalog = _load(options)
    found, notes = read_part(catalog, part, "part", rails=True)
    _tell(notes)
    if found.is_rail:
        _print_list(options, catalog, np.array(found.rows))
        return
    if gives := list(details(found).values()):
        _tell([f"The code gives {listed(gives)}."])
    record = part_sheet(catalog, found.rows[0])
    _print(options, record, PART_KEYS, [record], partial(catalog_text.sheet_lines, record))


@command.command(short_help="Check your own catalog or price list.")
@click.argument("file", type=FILE_NAME, required=False)
@click.option(
    "--prices",
    type=FILE_NAME,
    metavar="FILE",
    help="A price list: show what each row is taken for.",
)
@_shared_options
def check(file: str | None, prices: str | None, **options: Any) -> None:
    """Report every problem in a catalog file, or how a price list is read.

    Exits with 2 if a catalog has an error. A price list is matched to the parts of FILE or
    --catalog, or else to the built-in ones.

    \b
    Examples:
      selector catalog check my-catalog.csv
      selector catalog check --prices shop.csv
    """
    if prices is not None:
        _check_prices(prices, _load(options, *filter(None, [file])), options)
    elif file is None:
        raise InputError(
            "catalog check", "no file is given", "Name a catalog, or use --prices FILE."
        )
    else:
        _check_catalog(file, options)


def _check_prices(path: str, catalog: Catalog, options: _Options) -> None:
    from selector.catalog.prices.reader import read_price_list
    from selector.output.price_records import PRICE_ROW_KEYS, price_row_record
    from selector.output.terminal.price_list_text import price_list_lines

    found = read_price_list(path, catalog, options["encoding"], options["sheet"])
    rows, currency = [price_row_record(catalog, row) for row in found.rows], found.prices.unit
    document = {"file": found.name, "currency": currency, "notes": found.notes, "rows": rows}
    if options["output_format"] == "csv":
        _tell(found.notes)
    flat = [row | {key: "; ".join(row[key]) for key in ("parts", "unknown")} for row in rows]
    lines = partial(price_list_lines, rows, currency, found.notes)
    _print(options, document, PRICE_ROW_KEYS, flat, lines)


def _check_catalog(file: str, options: _Options) -> None:
    from selector.catalog.named_columns import NamedColumns
    from selector.catalog.user import inspect_catalog

    named = NamedColumns(options["catalog_columns"])
    inspection = inspect_catalog(
        file, encoding=options["encoding"], sheet=options["sheet"], named=named
    )
    _tell(inspection.table.notes)
    name, count = inspection.table.name, len(inspection.table)
    problems = [finding_record(finding) for finding in inspection.findings]
    passes = not inspection.of_severity("error")
    document = {"file": name, "rows": count, "passes": passes, "problems": problems}
    lines = partial(catalog_text.findings_lines, name, count, problems)
    _print(options, document, FINDING_KEYS, problems, lines)
    if not passes:
        sys.exit(BAD_INPUT)


@command.command("equivalents", short_help="Find the parts that bolt on instead.")
@click.argument("part")
@_shared_options
def list_equivalents(part: str, **options: Any) -> None:
    """List every maker's parts of the same section, those that bolt on first.

    \b
    Example:
      selector catalog equivalents HGH20CA
    """
    result = equivalents(part, _load(options))
    if options["output_format"] == "csv":
        _tell(result.notes)
    exact = {"exact": bool(result.equivalents)}
    records = [each.cells() | exact for each in result.equivalents or result.nearest]
    lines = partial(catalog_text.equivalents_lines, result)
    _print(options, result.to_dict(), _EQUIVALENT_KEYS, records, lines)


def _print_list(options: _Options, catalog: Catalog, rows: Ints) -> None:
    parts = part_records(catalog, rows)
    _print(options, {"parts": parts}, PART_KEYS, parts, partial(catalog_text.list_lines, parts))


def _load(options: _Options, *more: str) -> Catalog:
    how = {"encoding": options["encoding"], "sheet": options["sheet"]}
    catalog = load_catalog(*options["catalogs"], *more, columns=options["catalog_columns"], **how)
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
    options: _Options,
    document: Record,
    keys: Sequence[str],
    records: Sequence[Record],
    lines: Callable[[], list[str]],
) -> None:
    if options["output_format"] == "json":
        print_json({"format": JSON_FORMAT} | document)
    elif options["output_format"] == "csv":
        print_csv(keys, ([each[key] for key in keys] for each in records))
    else:
        print_lines(lines())
