"""A table of masses and their centres, as CAD programs export it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from selector.errors import InputError, quoted, some_names
from selector.figures import counted, figure
from selector.files import caps
from selector.files.quantities.units import known_unit
from selector.files.tables.column import Column
from selector.files.tables.headers import Heading
from selector.files.tables.layout import UNUSED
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
_NO_BODY = re.compile(r"(?i)sketch|skizze|skeleton|datum|origin|plane\d*\b|coordinate system")
# A quantity as it is typed: 4, 4.00, 4x, x4 or 4 pcs.
_COUNT = re.compile(r"(?i)[x×]? ?(\d{1,6})(?:[.,]0+)? ?(?:[x×]|pcs?|ea|each|off|stk?|stück)?\.?")
_COUNT_HEADER = re.compile(
    r"(?i)q'?ty|qt[ée]\b|quanti|anzahl|menge|stück|cantidad|aantal|antal|ilość|[数個][量数]|кол-?во"
)
_COUNT_IN_NAME = re.compile(
    r"^[2-9]\d? ?[x×] [^\W\d]|\((?:[x×] ?[2-9]\d?|[2-9]\d? ?(?:[x×]|pcs|off))\)|[a-z] [x×][2-9]$"
)
_LARGEST_COUNT = 200  # a column with nothing below it holds codes, such as 304 and 6061
_ITEM_HEADER = re.compile(
    r"(?i)(?:item|pos|position|row|line|lfd|id|index|objekt)\W*(?:no|nr|number)?\W*"
)
_FIRST_HEADER = re.compile(r"(?i)(?:no|nr|№)?\W*")
_JOINT = re.compile(r"(?i)\bjoint (?:origin|[xyz]\b|xyz|rpy|roll|pitch|yaw)")
_PLACEMENT = re.compile(
    r"(?i)\b(?:origin|offset|translation|placement|position) (?:[xyz]|xyz|rpy)\b"
)
_FRAME_NAME = re.compile(
    r"(?i)link name|parent(?: link)?|(?:reference )?frame|coordinate system|csys"
)
_MASS_HEADER = re.compile(r"(?i)mass(?:e|es)?\b|weight|gewicht|\b(?:wt|kg|lbs?)\b")
_NO_MASS_HEADER = re.compile(r"(?i)[%/^²³·*]|share|percent|anteil|moment|inertia|cent|dens|m ?2")
_UNIT_RATIOS = np.power.outer([1, 1000, 0.45359237, STANDARD_GRAVITY], [1, -1])  # kg, g, lb and N
# Keys of [[mass]] that a table cannot give, and a centre's place at the other end of the stroke.
_CHANGING_HEADER = re.compile(r"(?i)during|at end\b.*|[xyz] (?:at )?end\b.*|end [xyz]\b.*")
_UNIT_IN_REMARK = re.compile(
    r"(?i)(?:(?:^|\b(?:all|[xyz]|centres?|centers?|cog|mass|\w{5,}s) )in )(\w+)\W*$"
)
_ROUNDING = 0.005  # of a total
_NEAREST_MM = 3.0  # centres that are all nearer to zero are likelier to be in m


def read_mass_table(
    path: str, encoding: str | None, sheet: str | None = None
) -> tuple[list[dict[str, Any]], list[str]]:
    """A table's rows as the entries of [[mass]], and notes on how it was read.

    `sheet` may be meant for another of the command's tables, so it need not be in this workbook.
    """
    table = read_table(
        path,
        _HEADINGS,
        required=["mass", *"xyz"],
        encoding=encoding,
        sheet=sheet,
        sheet_is_optional=True,
        keep_unused=True,
    )
    names = table.columns["name"].texts() if "name" in table.columns else [""] * len(table)
    kg = _kg(table)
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
    notes += _massless(table, names, np.flatnonzero(is_part & (kg == 0)).tolist(), at)
    notes += _counts_in_names(table, names, rows.tolist())
    for key, column in table.columns.items():
        if key.startswith(UNUSED):
            notes += (
                _frames(column, rows.tolist())
                or _unread_loads(column, rows.tolist(), table.columns["mass"])
                or _counts(column, key, rows.tolist())
            )
    total = kg[rows].sum()
    totals = np.append(kg[~is_part], _kg(table.summaries) if table.summaries else [])
    if (stated := np.nan_to_num(totals).max(initial=0.0)) > total * (1 + _ROUNDING):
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


def _kg(table: Table) -> Floats:
    kg = _values(table, "mass")
    kg[table.columns["mass"].quantities()[1] == 1] /= STANDARD_GRAVITY  # those given as weights
    return kg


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
            raise _several_parts(table.place(row, "quantity"), texts[row])


def _several_parts(where: str, quantity: str) -> InputError:
    what = f"a quantity of {quoted(quantity)} cannot share one mass and one centre"
    remedy = "Give each part a row, or give their joint mass and centre with no quantity."
    return InputError(where, what, remedy)


def _massless(table: Table, names: list[str], rows: list[int], at: Floats) -> Iterator[str]:
    """A sketch or a plane has no mass and no centre. Any other part may lack its material."""
    parts = [
        names[row] or f"row {table.rows[row]}"
        for row in rows
        if not (_NO_BODY.search(names[row]) and not np.nan_to_num(at[row]).any())
    ]
    if parts:
        yield Alert(
            f"{table.name} has {counted(len(parts), 'part')} with a mass of 0, and so no load: "
            f"{some_names(parts)}. CAD programs give 0 to a part with no material. Fill in the "
            "mass, or delete the row."
        )


def _counts_in_names(table: Table, names: list[str], rows: list[int]) -> Iterator[str]:
    if several := [names[row] for row in rows if _COUNT_IN_NAME.search(names[row])]:
        yield Alert(
            f"{table.name}: a name such as {quoted(several[0])} may stand for several parts, but "
            "each row counts once. Give each part a row, or take the count out of the name."
        )


def _unread_loads(column: Column, rows: list[int], mass: Column) -> list[str]:
    """Warn of an unused column that makes a part heavier, moves it, or gives its row a unit."""
    texts, masses, header = column.texts(), mass.texts(), _words(column.header)
    is_mass = _MASS_HEADER.search(header) and not _NO_MASS_HEADER.search(column.header)
    for row in (row for row in rows if texts[row]):
        unit = _UNIT_IN_REMARK.search(texts[row][:200])
        if is_mass and _is_another_mass(texts[row], masses[row]):
            remedy = f"Only {quoted(mass.header)} counts: make sure that it has the whole mass"
        elif _CHANGING_HEADER.fullmatch(header):
            remedy = "A mass that moves, or is not always there, needs a [[mass]] of its own"
        elif unit and unit[1] not in ("mm", "kg") and known_unit(unit[1], ("length", "mass")):
            remedy = "Put the unit in the cells or the headers that it is for"
        else:
            continue
        what = f"{column.place(row)}: {quoted(texts[row])} is not read"
        return [Alert(f"{what}. {remedy}. Then delete this column.")]
    return []


def _is_another_mass(text: str, mass: str) -> bool:
    """Whether a cell has a figure, and not the row's mass over again in some other unit."""
    found = [re.search(r"\d*[.,]?\d+", each) for each in (text, mass)]
    other, own = (float(each[0].replace(",", ".")) if each else 0.0 for each in found)
    decimals = len(re.split("[.,]", f"{found[0][0]}.")[1]) if found[0] else 0
    rounding = min(0.5 / 10**decimals, 0.2 * other)
    return other > 0 and not np.isclose(other, own * _UNIT_RATIOS, 0.01, rounding).any()


def _words(header: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", header))


def _counts(column: Column, key: str, rows: list[int]) -> list[str]:
    """Refuse or warn of an unused column of small whole numbers, which may be quantities."""
    texts = column.texts()
    found = {row: _COUNT.fullmatch(texts[row]) for row in rows if re.search(r"\d", texts[row])}
    counts = {row: int(match[1]) for row, match in found.items() if match}
    several = next((row for row, count in counts.items() if count > 1), None)
    if several is None:
        return []
    if _COUNT_HEADER.search(column.header):
        raise _several_parts(column.place(several), texts[several])
    if len(counts) < len(found) or min(counts.values()) > _LARGEST_COUNT:
        return []
    if _numbers_the_rows(column.header, texts, is_first=key == f"{UNUSED}1"):
        return []
    place = column.place(several) + ("" if column.header else key.removeprefix(UNUSED))
    return [
        Alert(
            f"{place}: {quoted(texts[several])} may be a quantity, but each row counts once. If "
            "it is, give each part a row. If it is not, delete the column."
        )
    ]


def _numbers_the_rows(header: str, texts: list[str], is_first: bool) -> bool:
    """Whether the cells are item numbers. The shorter the table, the more must speak for that."""
    numbers = [int(match[1]) for match in map(_COUNT.fullmatch, texts) if match]
    is_run = sorted(numbers) == list(range(min(numbers), min(numbers) + len(numbers)))
    is_rising = numbers == sorted(set(numbers))
    if _ITEM_HEADER.fullmatch(header):
        return is_run or is_rising
    is_from_start = is_run and is_rising and numbers[0] <= 1
    return is_from_start and (
        len(numbers) > 3 or (is_first and _FIRST_HEADER.fullmatch(header) is not None)
    )


def _frames(column: Column, rows: list[int]) -> list[str]:
    """Refuse or warn of an unused column that gives the parts frames of their own."""
    texts, header = column.texts(), _words(column.header)
    moved = [row for row in rows if re.search("[1-9]", texts[row].lower().partition("e")[0])]
    remedy = (
        "Give every centre in the frame of the whole assembly, at its worst pose, and delete the "
        "columns on frames."
    )
    if moved and _JOINT.search(header):
        what = (
            "this joint moves a link's frame: a URDF export gives each centre in the frame of its "
            "own link, in m, and link frames are not followed"
        )
        raise InputError(column.place(moved[0]), what, remedy)
    is_named = _FRAME_NAME.fullmatch(header) and len({texts[row] for row in rows}) > 1
    if is_named or (moved and _PLACEMENT.search(header)):
        what = "the parts may have frames of their own, but every centre is read in one frame"
        return [Alert(f"{column.place((moved or rows)[0])}: {what}. {remedy}")]
    return []
