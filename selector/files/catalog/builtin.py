"""The built-in catalog. Every query waits for it, so the tests check its data and this does not."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

import numpy as np

from selector.files.catalog.shipped import shipped_columns, shipped_path, shipped_records
from selector.model.catalog import Catalog, Parts, PreloadClasses, SeriesNotes, read_only
from selector.model.columns import Floats, Texts

TEXT_COLUMNS = ("maker", "series", "part", "kind", "rolling_element", "style", "source", "caveat")
# The top of NB's range for each kind (Technical Information, table 1-35).
HIGHEST_FRICTION = {
    "profile_rail": 0.006,
    "ball_spline": 0.006,
    "bushing": 0.003,
    "slide_table": 0.003,
}


@cache
def builtin_catalog() -> Catalog:
    parts = _parts()
    return Catalog(parts, _preload_classes(parts), _series_notes(parts), source_titles())


def source_titles() -> dict[str, str]:
    return {row["source"]: row["document"] for row in shipped_records("sources.csv")}


def _parts() -> Parts:
    names = sorted(name for name in os.listdir(shipped_path("makers")) if name.endswith(".csv"))
    cells = shipped_columns("makers", names[0])
    for name in names[1:]:
        for heading, more in shipped_columns("makers", name).items():
            cells[heading] += more
    figures = _Figures()
    columns: dict[str, Any] = {
        heading: _texts(column) if heading in TEXT_COLUMNS else figures.column(column)
        for heading, column in cells.items()
    }
    count = len(columns["part"])
    filled_in = np.full(count, "", dtype=object)
    blank_friction = np.isnan(columns["friction"])
    for kind, friction in HIGHEST_FRICTION.items():
        chosen = blank_friction & (columns["kind"] == kind)
        columns["friction"][chosen] = friction
        filled_in[chosen] = f"Not in the catalog, so taken as: friction {friction} (NB's highest)."
    # A built-in part's stiffness and preload belong to its preload classes.
    columns["stiffness_N_per_um"] = columns["preload_N"] = np.full(count, np.nan)
    columns |= {"built_in": np.ones(count, dtype=bool), "filled_in": filled_in}
    return Parts(**read_only(columns))


def _preload_classes(parts: Parts) -> PreloadClasses:
    cells = shipped_columns("preload-classes.csv")
    row_of = {name: row for row, name in enumerate(parts.part.tolist())}
    figures = _Figures()
    columns = {
        "part": np.fromiter(map(row_of.__getitem__, cells["part"]), np.intp),
        "name": _texts(cells["class"]),
        "preload_N": figures.column(cells["preload_N"]),
        "stiffness_N_per_um": figures.column(cells["stiffness_N_per_um"]),
        "standard": _texts(cells["standard"]) == "yes",
        "source": _texts(cells["source"]),
    }
    return PreloadClasses(**read_only(columns))


def _series_notes(parts: Parts) -> tuple[SeriesNotes, ...]:
    """A row with no sizes serves the rest of its series; one with no series, of its maker."""
    notes: dict[tuple[str, str, float | None], SeriesNotes] = {}
    for row in shipped_records("series.csv"):
        sizes: Iterable[float | None] = map(float, row["sizes"].split()) if row["sizes"] else [None]
        notes |= dict.fromkeys([(row["maker"], row["series"], size) for size in sizes], _notes(row))
    nothing = SeriesNotes()
    keys = zip(parts.maker.tolist(), parts.series.tolist(), parts.size.tolist(), strict=True)
    return tuple(
        notes.get((maker, series, size))
        or notes.get((maker, series, None))
        or notes.get((maker, "", None), nothing)
        for maker, series, size in keys
    )


def _notes(row: dict[str, str]) -> SeriesNotes:
    return SeriesNotes(
        accuracy_classes=tuple(row["accuracy_classes"].split()),
        order_code=row["order_code"],
        relubricate_km=float(row["relubricate_km"]) if row["relubricate_km"] else None,
        relubricate_months=float(row["relubricate_months"]) if row["relubricate_months"] else None,
        notes=row["notes"],
        order_note=row["order_note"],
        part_suffix=row["part_suffix"],
        spellings=_pairs(row["spellings"]),
        classes_with_play=tuple(row["classes_with_play"].split()),
        accuracy_by_class=tuple(
            (name, tuple(grades.split("/"))) for name, grades in _pairs(row["accuracy_by_class"])
        ),
    )


def _pairs(cell: str) -> tuple[tuple[str, str], ...]:
    return tuple(pair.partition("=")[::2] for pair in cell.split())


def _texts(cells: Sequence[str]) -> Texts:
    return np.fromiter(cells, object, len(cells))


class _Figures(dict[str, float]):
    """Cells as numbers. Most cells repeat another, and a look-up is quicker than parsing."""

    def __missing__(self, cell: str) -> float:
        self[cell] = value = float(cell or "nan")
        return value

    def column(self, cells: Sequence[str]) -> Floats:
        return np.fromiter(map(self.__getitem__, cells), np.float64, len(cells))
