"""The Python calls for one axis or machine. Each takes loaded values, or their files."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeAlias

from selector.axis_file.document import Source
from selector.axis_file.reader import load_axis
from selector.catalog.load import load_catalog, load_prices
from selector.errors import InputError, quoted
from selector.explain.results import Selection, Worksheet
from selector.explain.select import select_from
from selector.files import FilePath
from selector.model.axis import Axis
from selector.model.catalog import Catalog, Prices
from selector.search.problem import Problem
from selector.search.ranking import MACHINE_ORDERS, check_order

if TYPE_CHECKING:
    from selector.catalog.equivalents import Equivalents
    from selector.machine.results import MachineSelection
    from selector.model.machine import Machine

CatalogSource: TypeAlias = "Catalog | FilePath | Sequence[FilePath] | None"
PriceSource: TypeAlias = "Prices | FilePath | None"


def select(
    axis: Axis | Source,
    *,
    by: str = "size",
    top: int | None = None,
    pareto: bool = False,
    catalog: CatalogSource = None,
    prices: PriceSource = None,
    replaces: str | None = None,
    lasted: str | None = None,
) -> Selection:
    """Rank the designs that pass, by "size", "cost", "mass", "life" or "stiffness".

    `top` is how many to describe, ten by default. With `pareto` they are the designs that no
    other beats on size, cost and life together.

    `replaces` is the name or order code of a guide that is built in: only what bolts on in its
    place is tried. `lasted` is the life that it reached, such as "14 months", and the new guide
    is then sized on the load factor that this implies.
    """
    check_order(by)
    check_count(top, "top")
    if replaces is not None or lasted is not None:
        from selector.explain.retrofit import select_replacement

        loaded = as_axis(axis), *as_parts(catalog, prices)
        return select_replacement(replaces, lasted, *loaded, by=by, top=top, pareto=pareto)
    return select_from(Problem(as_axis(axis), *as_parts(catalog, prices), by=by), by, top, pareto)


def check(
    part: str,
    axis: Axis | Source,
    *,
    catalog: CatalogSource = None,
    prices: PriceSource = None,
    lasted: str | None = None,
) -> Worksheet:
    """The whole calculation for one part: on 2 rails × 2 blocks, unless the axis says otherwise.

    `lasted` is the life that the part reached on this axis, such as "14 months". The worksheet
    then has the `implied_load_factor`, and in `service_life` what to suspect.
    """
    if lasted is not None:
        from selector.explain.retrofit import check_lasted

        return check_lasted(str(part), as_axis(axis), *as_parts(catalog, prices), lasted)
    from selector.explain.check import check_part

    return check_part(str(part), as_axis(axis), *as_parts(catalog, prices))


def select_machine(
    machine: Machine | Source,
    *,
    by: str = "size",
    time_limit: float | None = None,
    catalog: CatalogSource = None,
    prices: PriceSource = None,
) -> MachineSelection:
    """One design for each axis of a machine, with the least total "size", "cost" or "mass".

    After `time_limit` seconds it returns the best answer so far. On Ctrl-C, the
    `KeyboardInterrupt` has that answer as its `result`.
    """
    from selector.axis_file.machine import load_machine
    from selector.machine.clock import Clock
    from selector.machine.select import select_for
    from selector.model.machine import Machine

    check_order(by, MACHINE_ORDERS)
    clock = Clock(time_limit)
    loaded = machine if isinstance(machine, Machine) else load_machine(machine)
    return select_for(loaded, *as_parts(catalog, prices), by, clock)


def equivalents(part: str, *, catalog: CatalogSource = None) -> Equivalents:
    """The parts of any maker with the same height, width and rail width, drop-ins first."""
    from selector.catalog import equivalents as found

    return found.equivalents(str(part), as_parts(catalog, None)[0])


def as_axis(axis: Axis | Source) -> Axis:
    return axis if isinstance(axis, Axis) else load_axis(axis)


def as_parts(catalog: CatalogSource, prices: PriceSource) -> tuple[Catalog, Prices | None]:
    if not isinstance(catalog, Catalog):
        files = (
            catalog if isinstance(catalog, list | tuple) else [] if catalog is None else [catalog]
        )
        catalog = load_catalog(*(_as_path(file, "catalog") for file in files))
    if not (prices is None or isinstance(prices, Prices)):
        prices = load_prices(_as_path(prices, "prices"), catalog)
    return catalog, prices


def _as_path(value: object, name: str) -> FilePath:
    if not isinstance(value, str | os.PathLike):
        raise InputError(
            name, f"a {type(value).__name__} is no file", "Save it as CSV, and give the path."
        )
    return value


def check_count(count: int | None, name: str) -> None:
    if count is not None and not (hasattr(count, "__index__") and count >= 1):
        raise InputError(name, f"{quoted(count)} is not a count", "Give a whole number from 1 up.")
