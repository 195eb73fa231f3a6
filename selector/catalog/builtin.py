"""The built-in catalog. Every query waits for it, so the tests check its data and this does not."""

from __future__ import annotations

import os
import sys
from collections import defaultdict
from functools import cache
from typing import Any

import numpy as np

from selector.catalog import snapshot
from selector.catalog.shipped import (
    every_shipped_path,
    shipped_columns,
    shipped_files,
    shipped_records,
)
from selector.catalog.static_safety import makers_static_safety
from selector.files.overwriting import declare_input
from selector.model.catalog import (
    Catalog,
    OptionField,
    Parts,
    PreloadClasses,
    SeriesNotes,
    ShopNames,
    read_only,
)
from selector.model.columns import Columns

_Cells = dict[str, list[str]]
# The top of NB's range for each kind (Technical Information, table 1-35).
HIGHEST_FRICTION = {
    "profile_rail": 0.006,
    "ball_spline": 0.006,
    "bushing": 0.003,
    "slide_table": 0.003,
}
# The modules that decide what the files are parsed into.
PARSING_MODULES = (
    "selector.catalog.builtin",
    "selector.catalog.shipped",
    "selector.catalog.snapshot",
    "selector.catalog.static_safety",
    "selector.model.catalog",
    "selector.model.columns",
)
# Stamped now, since an edit after the import does not change the code that runs.
_CODE = snapshot.stamps(str(sys.modules[name].__file__) for name in PARSING_MODULES)


@cache
def builtin_catalog() -> Catalog:
    paths = every_shipped_path()
    for path in paths:
        declare_input(path)
    place = os.path.splitext(__spec__.cached or __file__)[0] + ".snapshot"
    return snapshot.kept_at(place, _CODE + snapshot.stamps(paths), parsed_catalog)


def parsed_catalog() -> Catalog:
    files = {name: shipped_columns("makers", name) for name in shipped_files("makers")}
    parts = _parts(list(files.values()))
    classes, notes = _preload_classes(files), _series_notes(parts)
    return Catalog(parts, classes, notes, source_titles(), shop_names=shop_names())


def shop_names() -> dict[tuple[str, str], ShopNames]:
    """Series that share a row of the file share their rails."""
    return {
        (row["maker"], series): ShopNames(
            tuple(filter(None, row["rail_codes"].split("|"))), tuple(row["sold_as"].split())
        )
        for row in shipped_records("shop-names.csv")
        for series in row["series"].split() or [""]
    }


def source_titles() -> dict[str, str]:
    return {row["source"]: row["document"] for row in shipped_records("sources.csv")}


def _parts(files: list[_Cells]) -> Parts:
    columns = _stacked(Parts, files)
    count = len(columns["part"])
    filled_in = np.full(count, "", dtype=object)
    blank_friction = np.isnan(columns["friction"])
    for kind, friction in HIGHEST_FRICTION.items():
        chosen = blank_friction & (columns["kind"] == kind)
        columns["friction"][chosen] = friction
        filled_in[chosen] = (
            f"The catalog has no friction for it, so NB's highest is taken: {friction}."
        )
    columns["keeps_name"] = _released(columns)
    columns |= {"built_in": np.ones(count, dtype=bool), "filled_in": filled_in}
    return Parts(**read_only(columns | makers_static_safety(columns)))


def _released(columns: dict[str, Any]) -> Any:
    """A name that a release has had keeps its meaning when another maker's part takes it too."""
    keys, listed = ("maker", "series", "part"), shipped_columns("released-names.csv")
    released = set(zip(*(listed[key] for key in keys), strict=True))
    names = zip(*(columns[key].tolist() for key in keys), strict=True)
    return np.fromiter(map(released.__contains__, names), bool)


def _preload_classes(makers: dict[str, _Cells]) -> PreloadClasses:
    """A file of classes has the name of the file of its parts."""
    files, start = [], 0
    rows: list[int] = []
    with_classes = shipped_files("preload")
    for name, parts in makers.items():
        if name in with_classes:
            keys = zip(parts["series"], parts["part"], strict=True)
            row_of = {key: row for row, key in enumerate(keys, start)}
            cells = shipped_columns("preload", name)
            rows += map(row_of.__getitem__, zip(cells["series"], cells["part"], strict=True))
            files.append(cells | {"name": cells["class"]})
        start += len(parts["part"])
    standard = _column(files, "standard", as_text=True) == "yes"
    columns = {"part": np.array(rows, np.intp), "standard": standard}
    return PreloadClasses(**read_only(_stacked(PreloadClasses, files) | columns))


def _series_notes(parts: Parts) -> tuple[SeriesNotes, ...]:
    """A row serves the parts or sizes that it names, or else the rest of its series.

    A row with no series holds the maker's general advice, which fills the blanks of its others.
    """
    notes: dict[tuple[str, str, str | float | None], SeriesNotes] = {}
    records = [row for name in shipped_files("series") for row in shipped_records("series", name)]
    general = {record["maker"]: record for record in records if not record["series"]}
    options = shipped_records("code-options.csv")
    for record in records:
        filled = {column: cell for column, cell in record.items() if cell}
        row = defaultdict(str, general.get(record["maker"], {}) | filled)
        named: list[str | float | None] = [*row["parts"].split(), *map(float, row["sizes"].split())]
        served = [(row["maker"], row["series"], each) for each in named or [None]]
        notes |= dict.fromkeys(served, _notes(row, options))
    nothing = SeriesNotes()
    columns = (parts.maker, parts.series, parts.part, parts.size)
    keys = zip(*(column.tolist() for column in columns), strict=True)
    return tuple(
        notes.get((maker, series, part))
        or notes.get((maker, series, size))
        or notes.get((maker, series, None))
        or notes.get((maker, "", None), nothing)
        for maker, series, part, size in keys
    )


def _notes(row: dict[str, str], options: list[dict[str, str]]) -> SeriesNotes:
    return SeriesNotes(
        accuracy_classes=tuple(row["accuracy_classes"].split()),
        order_code=row["order_code"],
        relubricate_km=float(row["relubricate_km"]) if row["relubricate_km"] else None,
        relubricate_months=float(row["relubricate_months"]) if row["relubricate_months"] else None,
        relubricate_by_load=tuple(
            (float(up_to), float(km.removesuffix("*C/P")), km.endswith("*C/P"))
            for up_to, km in _pairs(row["relubricate_by_load"])
        ),
        relubricate_note=row["relubricate_note"],
        notes=row["notes"],
        order_note=row["order_note"],
        part_suffix=row["part_suffix"],
        spellings=_pairs(row["spellings"]),
        classes_with_play=tuple(row["classes_with_play"].split()),
        accuracy_by_class=tuple(
            (name, tuple(grades.split("/"))) for name, grades in _pairs(row["accuracy_by_class"])
        ),
        most_matched_rails=int(row["most_matched_rails"] or 0) or None,
        option_fields=_option_fields(row, options),
    )


def _option_fields(row: dict[str, str], options: list[dict[str, str]]) -> tuple[OptionField, ...]:
    """For each field of the series' template, the first row of options that serves the series."""
    found: dict[str, OptionField] = {}
    for each in options:
        field, series = each["field"], each["series"].split() or [row["series"]]
        serves = each["maker"] == row["maker"] and row["series"] in series
        if serves and f"{{{field}}}" in row["order_code"] and field not in found:
            symbols, counted = (tuple(each[column].split()) for column in ("symbols", "counted"))
            found[field] = OptionField(field, symbols, counted, each["written"], each["between"])
    return tuple(found.values())


def _pairs(cell: str) -> tuple[tuple[str, str], ...]:
    return tuple(pair.partition("=")[::2] for pair in cell.split())


def _stacked(table: type[Columns], files: list[_Cells]) -> dict[str, Any]:
    """The table's columns of figures and of text, through all the files."""
    kinds = table.__annotations__.items()
    return {
        name: _column(files, name, as_text=kind == "Texts")
        for name, kind in kinds
        if kind in ("Texts", "Floats")
    }


def _column(files: list[_Cells], name: str, *, as_text: bool) -> Any:
    """A file leaves out the columns that it has nothing for."""
    counts = [len(cells["part"]) for cells in files]
    column = np.full(sum(counts), "", object) if as_text else np.full(sum(counts), np.nan)
    start = 0
    for cells, count in zip(files, counts, strict=True):
        if name in cells:
            values = cells[name] if as_text else map(_FIGURES.__getitem__, cells[name])
            column[start : start + count] = np.fromiter(values, column.dtype, count)
        start += count
    return column


class _Figures(dict[str, float]):
    """Cells as numbers. Most cells repeat another, and a look-up is quicker than parsing."""

    def __missing__(self, cell: str) -> float:
        self[cell] = value = float(cell or "nan")
        return value


_FIGURES = _Figures()
