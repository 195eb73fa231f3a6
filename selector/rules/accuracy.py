"""Accuracy grades: what is made in the one named, and which `running_parallelism` needs."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from selector.catalog.installation import Series, longest_in_grade, running_parallelism
from selector.catalog.names.order_code import as_ordered, grades_of
from selector.catalog.names.reading import name_key
from selector.figures import as_given
from selector.mechanics.accuracy import NO_TABLE, GradeTables
from selector.mechanics.calculation import Calculation
from selector.mechanics.guides import Guides
from selector.mechanics.life import ratio
from selector.model.catalog import Catalog, SeriesNotes
from selector.model.columns import ROUNDING, Flags, Floats, Texts

# For each grade: its name, the lengths, and the µm up to each.
_Table = tuple[tuple[str, tuple[float, ...], tuple[float, ...]], ...]


def in_grade(guides: Guides, catalog: Catalog, grade: str) -> tuple[Guides, dict[str, int]]:
    """The guides whose preload class is sold in the grade, each no longer than it is made in it.

    Also the parts that this leaves out, by the reason.
    """
    sold, longest = np.ones(len(guides.row), bool), np.full(len(guides.row), np.nan)
    for at in np.flatnonzero(guides.built_in).tolist():
        grades = grades_of(catalog.series_notes[guides.row[at]], guides.preload_class[at], grade)
        sold[at] = bool(grades)
        longest[at] = longest_in_grade(series_of(guides, at), grades[0]) if grades else np.nan
    lacking = ~np.isin(guides.row, guides.row[sold])
    classes = " or ".join(dict.fromkeys(guides.preload_class[lacking].tolist()))
    reason = f"not made in accuracy {grade} with preload {classes}"
    shortened = guides.replace(longest_rail_mm=np.fmin(guides.longest_rail_mm, longest))
    return shortened.take(np.flatnonzero(sold)), {reason: len(set(guides.row[lacking].tolist()))}


@lru_cache(maxsize=32)
def with_grade_tables(guides: Guides, catalog: Catalog, named_grade: str | None) -> Guides:
    """The guides with the tables of the grades that each is sold in, in its preload class."""
    classes: dict[int, list[str]] = {}
    for row, name in zip(catalog.preloads.part.tolist(), catalog.preloads.name, strict=True):
        classes.setdefault(row, []).append(name)
    tables: dict[_Table, int] = {(): NO_TABLE}
    known: dict[tuple[Series, tuple[str, ...]], int] = {}
    numbers = np.full(len(guides.row), NO_TABLE)
    for at in np.flatnonzero(guides.is_rail).tolist():
        row, named_class = int(guides.row[at]), guides.preload_class[at]
        _, grades = as_ordered(
            catalog.series_notes[row], classes.get(row, []), named_class, named_grade
        )
        key = series_of(guides, at), grades
        if key not in known:
            known[key] = tables.setdefault(_table(*key), len(tables))
        numbers[at] = known[key]
    return guides.replace(grade_table=numbers, grade_tables=_on_one_scale(list(tables)))


def without_table(guides: Guides, named_grade: str | None) -> dict[str, int]:
    """The parts that the limit rules out for want of a table, by the reason."""
    lacking = set(guides.row.tolist()) - set(guides.row[guides.grade_table != NO_TABLE].tolist())
    reason = f"the catalog has no table of running parallelism for them{_in_grade(named_grade)}"
    return {reason: len(lacking)} if lacking else {}


def _in_grade(named: str | None) -> str:
    return f" in accuracy {named} with this preload" if named else ""


def series_of(guides: Guides, i: int) -> Series:
    return Series(guides.maker[i], guides.series[i], float(guides.size[i]))


def _table(part: Series, grades: tuple[str, ...]) -> _Table:
    found = ((grade, *running_parallelism(part, grade)) for grade in grades)
    return tuple((grade, mm, um) for grade, mm, um, _ in found if mm)


def _on_one_scale(tables: list[_Table]) -> GradeTables:
    steps = sorted({mm for table in tables for _, lengths, _ in table for mm in lengths})
    most_grades = max(1, *map(len, tables))
    figures = np.full((len(tables), len(steps) + 1, most_grades), np.inf)
    grades = np.full((len(tables), most_grades), "", object)
    for number, table in enumerate(tables):
        for place, (grade, lengths, um) in enumerate(table):
            grades[number, place] = grade
            figures[number, :-1, place] = np.array([*um, np.inf])[np.searchsorted(lengths, steps)]
    return GradeTables(np.array(steps), figures, grades)


def is_asked(c: Calculation) -> bool:
    return c.axis.require.running_parallelism_um is not None


def lacks_table(c: Calculation) -> Flags:
    return c.guides.grade_table == NO_TABLE if is_asked(c) else np.zeros(len(c), bool)


def margin(c: Calculation) -> Floats:
    """In the finest grade to be had. A guide with no table fails as `no_accuracy` instead."""
    if not is_asked(c):
        return np.full(len(c), np.inf)
    return np.where(lacks_table(c), np.inf, ratio(c.cases.running_limit_um, _finest_um(c)))


def longest_mm(guides: Guides, limit_um: float) -> Floats:
    """The longest rail on which some grade keeps the limit; 0 where none does."""
    tables = guides.grade_tables
    steps = (tables.parallelism_um.min(axis=2) <= limit_um * (1 + 2 * ROUNDING)).sum(axis=1)
    return np.append(0.0, tables.up_to_mm)[steps][guides.grade_table]


def _finest_um(c: Calculation) -> Floats:
    return c.guides.grade_tables.at(c.guides.grade_table, c.rail_length_mm).min(axis=1)


def accuracy_classes(c: Calculation, catalog: Catalog) -> Texts:
    """By [design]: the grade that the limit needs, or else the one named, or else blank."""
    named = np.full(len(c), "", object)
    if grade := c.axis.guide.accuracy:
        rows, which = np.unique(c.guides.row, return_inverse=True)
        spelt = [_as_listed(grade, catalog.series_notes[row]) for row in rows.tolist()]
        named = np.array(spelt, object)[which]
    if not is_asked(c):
        return named
    tables, limit = c.guides.grade_tables, c.cases.running_limit_um
    needed = tables.lowest_within(c.guides.grade_table, c.rail_length_mm, limit)
    return np.where(needed == "", named, needed)


def _as_listed(grade: str, series: SeriesNotes) -> str:
    return next((g for g in series.accuracy_classes if name_key(g) == name_key(grade)), grade)


def no_table_sentence(c: Calculation, i: int) -> str:
    which = _in_grade(c.axis.guide.accuracy)
    return f"the catalog has no table of running parallelism for it{which}"


def sentence(c: Calculation, i: int) -> str:
    tables, table, length = c.guides.grade_tables, c.guides.grade_table, c.rail_length_mm
    if np.isinf(finest := _finest_um(c)[i]):
        end = tables.up_to_mm[np.isfinite(tables.parallelism_um[table[i], :-1]).any(axis=1)][-1]
        return (
            f"its table of running parallelism ends at {as_given(end)} mm, and the rail is "
            f"{as_given(length[i])} mm long"
        )
    grade = tables.lowest_within(table, length, np.zeros(len(c)))[i]
    which = f"accuracy {grade}" if c.axis.guide.accuracy else f"the best accuracy, {grade},"
    return (
        f"{which} has a running parallelism of {as_given(finest)} µm over {as_given(length[i])} "
        f"mm, against {as_given(c.cases.running_limit_um[i])} µm allowed"
    )
