"""A study's inputs: a grid of values, and tolerances about them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from selector.axis_file.document import Document
from selector.axis_file.section import Many, entries
from selector.axis_file.settings import SHORT_NAMES, Setting, key_of, value_in
from selector.batch.inputs.cases import CaseColumn, CaseList, Measured
from selector.errors import InputError, quoted
from selector.files import caps, schema
from selector.files.quantities.lists import Shared, mixed_units, with_shared_unit
from selector.files.quantities.units import list_readings, read_quantity, split_list
from selector.files.schema import Key
from selector.model.alerts import Alert
from selector.model.columns import Floats

_NUMBER = r"[-+−]?[\d.,]+(?:e[-+]?\d+)?"


class Tolerance(NamedTuple):
    name: str  # of one number, as `--set` takes it
    spread: float  # either way: a share of the value, or an amount in its base unit
    is_share: bool
    asked: str  # the name that the user gave, which may stand for several numbers


def varied(name: str, values: object) -> CaseColumn:
    """A column with a row for each value, from "10:100:10", "10,20" or a list."""
    where = f"--vary {name}"
    key = key_of(name, where)
    if key.vector:
        raise InputError(
            where, "this has three parts", f"Vary one: {name}.x, {name}.y or {name}.z."
        )
    items: Sequence[object]
    if not isinstance(values, str):
        items = list(values) if isinstance(values, Iterable) else [values]
        notes = _unit_notes(items, key, where)
    elif ":" in values and (";" not in values or not key.dimensions):
        items, notes = _stepped(values, key, where)
    else:
        items, notes = _listed(values, key, where)
    if not items:
        raise InputError(where, "there are no values", "Give a list, or START:STOP:STEP.")
    kinds: dict[Measured | str | None, int] = {Measured(d): n for n, d in enumerate(key.dimensions)}
    kind, numbers = [], []
    for item in items:
        cell, number = _cell(item, key, where)
        kind.append(kinds.setdefault(cell, len(kinds)))
        numbers.append(number)
    figures = np.array(numbers) if key.dimensions else None
    return CaseColumn(name, list(kinds), np.array(kind), figures, where, notes)


def _listed(text: str, key: Key, where: str) -> tuple[list[str], tuple[str, ...]]:
    items = split_list(text, where, count=_plain_count(text))
    if not key.dimensions:
        return items, ()
    # An item may itself be a range of spans, as in "4:8; 6:12 in".
    ends = with_shared_unit([end for item in items for end in item.split(":")])
    remaining = iter(ends)
    items = [":".join(next(remaining) for _ in item.split(":")) for item in items]
    return items, _unit_notes(ends, key, where)


def _unit_notes(items: Sequence[object], key: Key, where: str) -> tuple[str, ...]:
    if shared := next((item for item in items if isinstance(item, Shared)), None):
        return (shared.note(where),)
    alert = mixed_units(items, key.dimensions, where) if key.dimensions else None
    return (alert,) if alert else ()


def _plain_count(text: str) -> int | None:
    """Three digits either side of every comma, as in 100,200, make a list and not a huge number."""
    return text.count(",") + 1 if re.fullmatch(r"[1-9]\d\d(,[1-9]\d\d)+", text) else None


def _cell(item: object, key: Key, where: str) -> tuple[Measured | str, float]:
    if isinstance(item, Many):
        return Measured(item.dimension), float(item.values)
    if not key.dimensions or (
        isinstance(item, str) and (item.casefold() in key.words or ":" in item)
    ):
        return str(item), math.nan
    value, dimension, has_unit = read_quantity(item, key.dimensions, where)
    if key.bare_most and value > key.bare_most and not has_unit:
        return str(item), math.nan  # for the axis reader to question
    return Measured(dimension), value


def _stepped(text: str, key: Key, where: str) -> tuple[list[object], tuple[str, ...]]:
    pieces = [piece.strip() for piece in text.split(":")]
    if len(pieces) != 3:
        raise InputError(
            where, f"{quoted(text)} is not START:STOP:STEP", "Write it like 10:100:10."
        )
    # A unit on one piece serves those with none.
    units = (re.sub(rf"^{_NUMBER}\s*(k\b)?", "", piece).strip() for piece in pieces)
    unit = next(filter(None, units), "")
    dimensions = key.dimensions or ("number",)
    start, stop = (read_quantity(piece, dimensions, where, unit=unit) for piece in pieces[:2])
    step, dimension = _difference(pieces[2], dimensions, where, unit)
    if {start.dimension, stop.dimension} != {dimension}:
        raise InputError(where, "the range mixes kinds of unit", "Give all three in one kind.")
    steps = (stop.value - start.value) / step if step else -1.0
    if steps < 0:
        raise InputError(where, "the step never reaches the stop", "Write it like 10:100:10.")
    _check_size(steps + 1)
    values = [float(f"{start.value + step * n:.12g}") for n in range(math.floor(steps + 1e-9) + 1)]
    if not key.dimensions or (key.bare_most and not unit):
        return [f"{value:g}" if not key.dimensions else value for value in values], ()
    notes = _unit_notes(with_shared_unit(pieces), key, where)
    if notes and isinstance(notes[0], Alert):
        notes = (
            Alert(
                f"{where}: only part of {quoted(text)} has a unit, and the rest is read in "
                f"{unit} too."
            ),
        )
    return [Many(value, dimension) for value in values], notes


def _difference(
    text: object, dimensions: tuple[str, ...], where: str, unit: str = ""
) -> tuple[float, str]:
    """A step or a tolerance: 18 °F more is 10 °C more."""
    value, dimension, _ = read_quantity(text, dimensions, where, unit=unit)
    if dimension == "temperature" and isinstance(text, str):
        value -= read_quantity(
            re.sub(_NUMBER, "0", text, count=1), dimensions, where, unit=unit
        ).value
    return value, dimension


def _check_size(points: float) -> None:
    if points > caps.STUDY_POINTS:
        what = (
            f"the study has {points:,.0f} points"
            if points < 1e15
            else "the study has too many points"
        )
        raise InputError("--vary", what, f"The limit is {caps.STUDY_POINTS:,}: take larger steps.")


def grid(inputs: Sequence[CaseColumn], base: Document, settings: Sequence[Setting]) -> CaseList:
    """Every combination, with the first input changing slowest."""
    shape = [len(column.kind) for column in inputs]
    _check_size(math.prod(shape))
    places = np.unravel_index(np.arange(math.prod(shape)), shape or [1])
    columns = [column.take(place) for column, place in zip(inputs, places, strict=False)]
    return listed(columns, base, settings)


def listed(columns: Sequence[CaseColumn], base: Document, settings: Sequence[Setting]) -> CaseList:
    count = len(columns[0].kind) if columns else 1
    return CaseList(
        np.arange(1, count + 1).astype(np.dtypes.StringDType()), columns, base, settings
    )


def tolerances(wanted: Mapping[str, object], document: Document) -> list[Tolerance]:
    """A tolerance on a vector, or on every mass, is one on each of its numbers, independently."""
    found = []
    for name, amount in wanted.items():
        where = f"--tolerance {name}"
        key = key_of(name, where)
        if not key.dimensions:
            raise InputError(where, "this is not a quantity", "Use --vary to try its values.")
        text = re.sub(r"^\s*(±|\+/?-)", "", amount) if isinstance(amount, str) else amount
        is_share = isinstance(text, str) and text.strip().endswith("%")
        dimensions = ("share",) if is_share else key.dimensions[:1]
        if readings := list_readings(str(text).rstrip("% "), dimensions):
            raise readings.error(where)
        spread = _difference(text, dimensions, where)[0]
        found += [
            Tolerance(one, abs(spread), is_share, name)
            for one in _numbers_in(name, key, document, where)
        ]
    return found


def _numbers_in(name: str, key: Key, document: Document, where: str) -> Iterator[str]:
    section, _, rest = SHORT_NAMES.get(name.replace("-", "_"), name).partition(".")
    names = [name]
    if section in schema.LISTS and rest.partition(".")[0] in schema.SECTIONS[section]:
        count = len(entries(document.values.get(section), where, caps.LOADS))
        names = (
            [f"{section}.{number}.{rest}" for number in range(1, count + 1)] if count > 1 else names
        )
    for one in names:
        if not key.vector:
            yield one
        else:
            yield from (
                "xyz" if one == "at" else (f"{SHORT_NAMES.get(one, one)}.{c}" for c in "xyz")
            )


def scattered(document: Document, spreads: Sequence[Tolerance], shares: Floats) -> list[Setting]:
    """Settings with a case for each sample; `shares` is [sample, tolerance], from 0 to 1."""
    settings = []
    for (wanted, spread, is_share, asked), share in zip(spreads, shares.T, strict=True):
        where = f"--tolerance {asked}"
        name, nominal = _nominal(document, wanted, where)
        dimensions = key_of(name, where).dimensions
        if isinstance(nominal, Many):
            value, dimension = float(nominal.values), nominal.dimension
        else:
            value, dimension, _ = read_quantity(nominal, dimensions, where)
        if not is_share and (dimension != dimensions[0] or name != wanted):
            raise InputError(
                where, "the input is in another kind of unit", "Give the tolerance in %."
            )
        values = value + (2 * share - 1) * spread * (value if is_share else 1.0)
        settings.append(Setting(name, Many(values, dimension), where))
    return settings


def _nominal(document: Document, name: str, where: str) -> tuple[str, object]:
    value = value_in(document, name, where)
    dotted = SHORT_NAMES.get(name, name)
    if value is None and dotted.startswith("mass.") and dotted.endswith(".mass"):
        name = dotted.removesuffix("mass") + "weight"
        value = value_in(document, name, where)
    if value is None and not dotted.endswith((".x", ".y", ".z", "incline", "bank")):
        raise InputError(where, "the axis gives no value for this", "Give one to scatter about.")
    return name, 0.0 if value is None else value
