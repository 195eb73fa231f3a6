"""The makers' tables for the fitter, in catalogs/installation/.

A cell may list several words. A row serves the series, sizes, classes and grades that it lists,
and all of them where that cell is blank. The first row that serves a part and has a figure gives
it. A file is read when it is first needed.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from selector.catalog.shipped import shipped_records

_Row = dict[str, str]
_Figures = tuple[float, ...]
# THK's and HIWIN's tables have one column for iron and steel, and another for castings.
_TORQUE_COLUMNS = {"iron": "steel_Nm"}
# Ours: those tables allow half the torque into aluminium, so the bolts clamp half as hard.
ALUMINIUM_SHARE = 0.5
# Ours: a rail's bolt is about a quarter of its size.
_USUAL_BOLT_PER_SIZE = 0.24


class Series(NamedTuple):
    """What the tables know a part by."""

    maker: str
    series: str
    size: float


class Tolerances(NamedTuple):
    """Between two rails. An unknown figure is NaN."""

    parallelism_um: float
    level_um_per_mm: float  # of the rail span
    level_less_um: float  # the grade's tolerance on height, where the maker takes it off
    notes: tuple[str, ...]
    sources: tuple[str, ...]


class Torque(NamedTuple):
    """For a rail's bolts. Where the maker gives no figure it is NaN, with no class or source."""

    torque_Nm: float
    bolt_class: str
    source: str
    note: str  # on a rail that takes other than socket-head bolts from above


class BoltLoads(NamedTuple):
    """What the bolts of one block and its rail hold."""

    sideways_N: float
    lifting_N: float
    roll_Nm: float
    is_published: bool  # for this very part and base
    maker: str  # who published the figures that these are, or are taken from
    source: str


def tolerances(part: Series, preload_class: str, grade: str) -> Tolerances:
    rows = list(_serving("tolerances.csv", part, classes=preload_class, grades=grade))

    def first(column: str) -> tuple[float, _Row]:
        row = next((row for row in rows if row[column]), {})
        return _figure(row, column, "sizes", f"{part.size:g}") if row else math.nan, row

    (level, row), (less, _) = first("level_um"), first("level_less_um")
    return Tolerances(
        parallelism_um=first("parallelism_um")[0],
        level_um_per_mm=level / float(row.get("level_span_mm", "nan")),
        level_less_um=0.0 if math.isnan(less) else less,
        notes=tuple(row["note"] for row in rows if row["note"]),
        sources=tuple(row["source"] for row in rows),
    )


def bolt_torque(part: Series, bolt: str, base: str) -> Torque:
    """The first row for the bolt stands, even with a blank: a later one is for other screws."""
    column = _TORQUE_COLUMNS.get(base, f"{base}_Nm")
    row = next(_serving("torques.csv", part, bolts=bolt), None)
    if row is None or not row[column]:
        return Torque(math.nan, "", "", row["note"] if row else "")
    torque = _figure(row, column, "bolts", bolt)
    return Torque(torque, row["bolt_class"], row["source"], row["note"])


def longest_in_grade(part: Series, grade: str) -> float:
    """The longest rail or shaft of one piece, in mm; NaN unless the maker limits it by grade."""
    for row in _serving("longest-by-grade.csv", part, grades=grade):
        return _figure(row, "longest_mm", "sizes", f"{part.size:g}")
    return math.nan


def running_parallelism(part: Series, grade: str) -> tuple[_Figures, _Figures, str]:
    """Rail lengths, the µm that hold up to each of them, and the source."""
    for row in _serving("running-parallelism.csv", part, grades=grade):
        return _figures(row["up_to_mm"]), _figures(row["parallelism_um"]), row["source"]
    return (), (), ""


def block_type(part: Series, name: str) -> str:
    """As much of a part's name as `bolt_loads` reads, so that like parts share one look-up."""
    return name if _of_series("bolt-loads.csv", part.maker, part.series) else ""


def share_in_base(base: str) -> float:
    """Of what the bolts hold in steel."""
    return ALUMINIUM_SHARE if base == "aluminium" else 1.0


def bolt_loads(part: Series, name: str, bolt: str, base: str) -> BoltLoads:
    """For a profile rail of known size.

    Ours: any other part takes the first row's figures for the nearest size that is not larger,
    or else for the smallest. A thinner bolt holds less, in proportion to its section, and one
    that its maker tightens less holds less in proportion to its clamping force.
    """
    rows = _serving("bolt-loads.csv", part)
    own = next((row for row in rows if name.startswith(tuple(row["blocks"].split()))), None)
    row = own or _rows("bolt-loads.csv")[0]
    sizes = _figures(row["sizes"])
    at = max(sum(size <= part.size for size in sizes) - 1, 0)
    bolt_mm, sideways, lifting, roll = (
        _figures(row[column])[at] for column in ("bolt_mm", "sideways_N", "lifting_N", "roll_Nm")
    )
    thread = thread_mm(bolt) or (_USUAL_BOLT_PER_SIZE * part.size if part.size < sizes[0] else None)
    share = min((thread or bolt_mm) / bolt_mm, 1.0) ** 2
    published = Series(row["maker"], row["series"], sizes[at])
    clamping = _clamping_kN(part, bolt) / _clamping_kN(published, f"M{bolt_mm:g}")
    share = clamping if clamping < share else share
    share *= share_in_base(base)
    narrower = min(part.size / sizes[at], 1.0)
    figures = sideways * share, lifting * share, roll * share * narrower
    return BoltLoads(*figures, own is not None and share == 1, row["maker"], row["source"])


@cache
def _clamping_kN(part: Series, bolt: str) -> float:
    """By the rule of thumb T = 0.2·F·d, into steel; NaN with no published torque."""
    return bolt_torque(part, bolt, "steel").torque_Nm / (0.2 * (thread_mm(bolt) or math.nan))


def thread_mm(bolt: str) -> float | None:
    """6 for "M6" or "M6x20"; None for anything that is no metric thread."""
    digits = bolt[1:].lower().replace("×", "x").partition("x")[0].strip()
    is_metric = bolt[:1] in ("M", "m") and digits.isascii() and digits.replace(".", "", 1).isdigit()
    return (float(digits) or None) if is_metric else None


def _serving(name: str, part: Series, **words: str) -> Iterator[_Row]:
    words["sizes"] = f"{part.size:g}"
    for row in _of_series(name, part.maker, part.series):
        if all(not row[column] or word in row[column].split() for column, word in words.items()):
            yield row


@cache
def _of_series(name: str, maker: str, series: str) -> list[_Row]:
    rows = (row for row in _rows(name) if row["maker"] == maker)
    return [row for row in rows if not row["series"] or series in row["series"].split()]


@cache
def _rows(name: str) -> list[_Row]:
    return shipped_records("installation", name)


def _figure(row: _Row, column: str, keys: str, key: str) -> float:
    """A cell has a figure for each of the row's keys, or one for them all."""
    figures = _figures(row[column])
    return figures[row[keys].split().index(key) if len(figures) > 1 else 0]


@cache
def _figures(cell: str) -> _Figures:
    return tuple(math.nan if word == "-" else float(word) for word in cell.split())
