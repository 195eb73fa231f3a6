"""The flags that describe an axis, and the options that the searching commands share."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import click

from selector.axis_file.document import Document, FromHere, Standards, read_document
from selector.axis_file.settings import Setting, changed
from selector.axis_file.standards import read_standards
from selector.catalog.load import load_catalog, load_prices
from selector.cli.common_options import FILE_NAME, catalog_option, encoding_option, sheet_option
from selector.errors import InputError, quoted
from selector.model.catalog import Catalog, Prices
from selector.search.ranking import ORDERS

_Command = TypeVar("_Command", bound=Callable[..., Any])

_FLAGS = {
    "application": (
        "KIND",
        "Use the usual margins of a printer, automation, precision, router or machine_tool.",
    ),
    "mass": ("MASS", "The moving mass, in kg. Any value may have a unit instead, as in 100lb."),
    "at": (
        "X,Y,Z",
        "The mass's centre, in mm from the centre of the blocks: along the travel, across it, and "
        "away from the rails.",
    ),
    "load": ("WEIGHT", "The moving weight in N, in place of --mass."),
    "force": ("X,Y,Z", "A force on the table, in N. Pressing it onto the rails is -z."),
    "force_at": ("X,Y,Z", "Where the force acts."),
    "mounting": ("NAME", "horizontal, inverted, wall or vertical."),
    "stroke": ("LENGTH", "The travel one way, in mm."),
    "speed": ("SPEED", "The top speed, in m/s."),
    "accel": ("ACCEL", "In m/s², or 'none' to neglect inertia. Needed above 0.25 m/s."),
    "cpm": ("RATE", "How many cycles out and back it makes in a minute."),
    "trace": ("FILE", "A log of position or speed against time, in place of stroke and speed."),
    "rails": ("N,…", "The numbers of rails to try, from 1 to 4."),
    "blocks_per_rail": ("N,…", "The numbers of blocks to try, from 1 to 6."),
    "rail_span": ("LENGTH", "Between the outer rails' centres, or MIN:MAX to choose from."),
    "block_span": ("LENGTH", "Between the outer blocks' centres, or MIN:MAX, or 'touching'."),
    "rail_length": ("LENGTH", "The length of a rail or shaft that you own or buy from stock."),
    "life": ("LIFE", "In h (default 20,000), km, cycles, days or years; none for strength alone."),
    "static_safety": ("N", "A number, or the service: normal (2), smooth (4) or impact (5)."),
    "load_factor": ("N", "A number, or thk (default) or nb for that maker's table."),
    "maker": ("NAMES", "Only these makers."),
    "series": ("NAMES", "Only these series."),
    "kind": ("NAMES", "Only these kinds: rail, bushing, spline or table."),
    "max_height": ("LENGTH", "The greatest height of a block on its rail."),
    "max_width": ("LENGTH", "The greatest width of a block."),
}
_LISTS = ("rails", "blocks_per_rail", "maker", "series", "kind")


def _usable_report(context: click.Context, option: click.Parameter, path: str | None) -> str | None:
    """Found out before the work, which may be long."""
    if path is not None:
        from selector.files.safe_writing import check_report_path

        check_report_path(path)
    return path


report_option = click.option(
    "--report",
    type=FILE_NAME,
    metavar="FILE.html",
    callback=_usable_report,
    help="Also write a calculation report.",
)
formulas_only_option = click.option(
    "--formulas-only",
    is_flag=True,
    help="The makers' formulas alone: no objections, and loads exactly where they are given.",
)
standards_option = click.option(
    "--standards",
    type=FILE_NAME,
    metavar="FILE",
    envvar="SELECTOR_STANDARDS",
    help="Your firm's defaults, as a piece of an axis file; SELECTOR_STANDARDS also names one.",
)


def by_option(orders: Sequence[str] = ORDERS) -> Callable[[_Command], _Command]:
    choice = click.Choice(orders, case_sensitive=False)
    return click.option(
        "--by", type=choice, default="size", help="What to rank by; size is height × width."
    )


def axis_flags(command: _Command) -> _Command:
    help_text = "Any other key of the axis file, such as conditions.temperature=90."
    command = click.option("--set", "set_", metavar="KEY=VALUE", multiple=True, help=help_text)(
        command
    )
    command = standards_option(formulas_only_option(command))
    for name, (metavar, text) in reversed(_FLAGS.items()):
        kind = FILE_NAME if metavar == "FILE" else str
        flag = click.option(_flag(name), name, type=kind, metavar=metavar, multiple=True, help=text)
        command = flag(command)
    return command


def parts_options(command: _Command) -> _Command:
    prices = click.option(
        "--prices", type=FILE_NAME, metavar="FILE", help="Your price list, for real costs."
    )
    return catalog_option(prices(encoding_option(sheet_option(command))))


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def flagged_document(path: str | None, options: Mapping[str, Any]) -> Document:
    """The axis file, if there is one, with the flags laid over it."""
    settings = flag_settings(options)
    return changed(file_document(path, options), settings)


def flag_settings(options: Mapping[str, Any]) -> list[Setting]:
    settings = []
    for name in _FLAGS:
        values = options[name]
        if len(values) > 1 and name not in _LISTS:
            remedy = "Give it once; several loads go in an axis file."
            raise InputError(_flag(name), "this is given more than once", remedy)
        if values and name == "trace":
            settings.append(Setting(name, FromHere(values[0]), _flag(name)))
        elif values:
            settings.append(Setting(name, ",".join(values), _flag(name)))
    if options["formulas_only"]:
        settings.append(Setting("formulas_only", True, "--formulas-only"))
    for text in options["set_"]:
        name, value = key_and_value(text, "--set", "conditions.temperature=90")
        settings.append(Setting(name, value, f"--set {name}"))
    return settings


def key_and_value(text: str, flag: str, example: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (equals and name.strip()):
        raise InputError(flag, f"{quoted(text)} is not KEY=VALUE", f"Write it like {example}.")
    return name.strip(), value.strip()


def catalog_and_prices(options: Mapping[str, Any]) -> tuple[Catalog, Prices | None]:
    how = {"encoding": options["encoding"], "sheet": options["sheet"]}
    catalog = load_catalog(*options["catalogs"], columns=options["catalog_columns"], **how)
    return catalog, load_prices(options["prices"], catalog, **how) if options["prices"] else None


def file_document(path: str | None, options: Mapping[str, Any]) -> Document:
    """The axis file, if there is one, with its standards and how to read a trace that it names."""
    document = read_document({} if path is None else path, options["encoding"], options["sheet"])
    return document._replace(sheet=options["sheet"], standards=standards_of(options))


def standards_of(options: Mapping[str, Any]) -> Standards | None:
    """An empty name turns off those of the environment."""
    return read_standards(options["standards"] or None, options["encoding"])
