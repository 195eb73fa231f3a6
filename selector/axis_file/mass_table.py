"""A table of masses and their centres, as CAD programs export it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from selector.errors import InputError, quoted, some_names
from selector.figures import counted, figure
from selector.files import caps
from selector.files.tables.headers import Heading
from selector.files.tables.reader import Table, read_table
from selector.model.alerts import Alert
from selector.model.axis import STANDARD_GRAVITY
from selector.model.columns import Floats

_CENTRES = ["cg", "cog", "com", "cm", "c", "centroid", "schwerpunkt"]
_CENTRES += [f"{c} of {m}" for c in ("centre", "center") for m in ("mass", "gravity")]
_CENTRES += ["sw center of mass"]  # as SolidWorks names its properties
_COUNTS = "qty qty. count instances occurrences pcs pieces menge anzahl stk stk. stück stückzahl"
_NAMES = ("component", "component name", "part", "part name", "part number", "body", "bauteil")
_HEADINGS = (
    Heading("name", (), _NAMES),
    Heading("mass", ("mass", "force"), ("weight", "masse", "gewicht", "sw mass")),
    *(
        Heading(x, ("length",), tuple(f"{a} {b}" for c in _CENTRES for a, b in ((c, x), (x, c))))
        for x in "xyz"
    ),
    Heading("quantity", ("number",), (*_COUNTS.split(), "item qty", "unit qty")),
)
_TOTAL = re.compile(
    r"(?i)((grand |sub-? ?)?totals?|sum|(gesamt|zwischen)?summe|gesamt)( ?(mass|weight|masse))?:?"
)
_ROUNDING = 0.005  # of a total
_NEAREST_MM = 3.0  # centres that are all nearer to zero are likelier to be in m


def read_mass_table(path: str, encoding: str | None) -> tuple[list[dict[str, Any]], list[str]]:
    """Its rows as the entries of [[mass]], and notes on how it was read."""
    table = read_table(path, _HEADINGS, required=["mass", *"xyz"], encoding=encoding)
    names = table.columns["name"].texts() if "name" in table.columns else [""] * len(table)
    kg = _values(table, "mass")
    kg[table.columns["mass"].quantities()[1] == 1] /= STANDARD_GRAVITY
    at = np.stack([_values(table, letter) for letter in "xyz"], axis=1)
    notes = list(table.notes)
    is_part = ~np.array([bool(_TOTAL.fullmatch(name)) for name in names], bool)
    for row in _sums_of_the_rest(kg, at, is_part):
        is_part[row] = bool(names[row]) or "name" not in table.columns
        if is_part[row]:
            what = f"{table.place(row)} was counted, but it looks like the total of the other rows"
            notes.append(Alert(f"{what}. If it is, name it 'Total'."))
    for row in np.flatnonzero(~is_part).tolist():
        notes.append(f"{table.place(row)} holds a total, and was left out.")
    rows = np.flatnonzero(is_part & (kg != 0))
    _check(table, rows.tolist(), kg, at)
    notes += _doubts(table, at[rows])
    total = kg[rows].sum()
    if (stated := np.nan_to_num(kg[~is_part]).max(initial=0.0)) > total * (1 + _ROUNDING):
        what = f"{path} gives a total of {figure(stated, 4)} kg, which is more than its rows"
        notes.append(Alert(f"{what} add up to, {figure(total, 4)} kg. Is a part missing?"))
    notes.append(f"{path} adds {counted(len(rows), 'load')}, {figure(total, 4)} kg in all.")
    return [
        {
            "name": names[row] or f"row {table.rows[row]}",
            "mass": float(kg[row]),
            "at": at[row].tolist(),
        }
        for row in rows.tolist()
    ], notes


def _doubts(table: Table, at: Floats) -> Iterator[str]:
    if table.unknown:
        yield f"{table.name}: these columns are not used: {some_names(table.unknown)}."
    places = [table.columns[letter] for letter in "xyz"]
    is_bare = not any(
        column.unit or column.formats or any(text[-1:].isalpha() for text in column.texts())
        for column in places
    )
    if is_bare and 0 < (farthest := np.abs(at).max()) < _NEAREST_MM:
        yield Alert(
            f"{table.name}: x, y and z have no unit, so they are read in mm, and none is over "
            f"{figure(farthest)} mm. If they are in m, put that in their headers."
        )


def _values(table: Table, name: str) -> Floats:
    """NaN for a blank or a bad cell, which a row of totals may have."""
    return table.columns[name].quantities()[0].copy()


def _sums_of_the_rest(kg: Floats, at: Floats, is_part: np.ndarray) -> list[int]:
    """The heaviest row, if it weighs what the others do, and has their centre or none."""
    rows = np.flatnonzero(is_part & (kg > 0))
    if len(rows) < 3:
        return []
    row = int(rows[kg[rows].argmax()])
    rest = rows[rows != row]
    off_mm = np.abs(at[row] - kg[rest] @ at[rest] / kg[rest].sum())
    return (
        [row] if abs(kg[rest].sum() / kg[row] - 1) <= _ROUNDING and not (off_mm > 1).any() else []
    )


def _check(table: Table, rows: list[int], kg: Floats, at: Floats) -> None:
    if not 0 < len(rows) <= caps.LOADS:
        what = f"this has {counted(len(rows), 'row')} with a mass"
        remedy = f"Give from 1 to {caps.LOADS:,}; a subassembly may stand for its parts."
        raise InputError(table.name, what, remedy)
    for name, values in zip(("mass", *"xyz"), (kg, *at.T), strict=True):
        for row in (row for row in rows if np.isnan(values[row])):
            remedy = "Every part needs its mass and its centre."
            blank = InputError(table.place(row, name), "the cell is empty", remedy)
            raise table.columns[name].quantities()[2].get(row, blank)
    for row in (row for row in rows if kg[row] < 0):
        raise InputError(table.place(row, "mass"), "the mass is negative", "Mend it.")
    if "quantity" in table.columns:
        counts, texts = _values(table, "quantity"), table.columns["quantity"].texts()
        for row in (row for row in rows if counts[row] != 1 and texts[row]):
            what = f"a quantity of {quoted(texts[row])} cannot share one mass and one centre"
            remedy = "Give each part a row, or give their joint mass and centre with no quantity."
            raise InputError(table.place(row, "quantity"), what, remedy)
