"""The keys that were given and do nothing for one design, found by calculating it without them.

A key is named only if the design's every result stays the same both with the key left out and with
each of the far-off values in its record. So a limit that is merely slack is not named.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import replace
from functools import cache, partial
from itertools import tee
from typing import Any, NamedTuple

import numpy as np

from selector.axis_file.plain import Fields, read_key
from selector.axis_file.section import Reading, Section
from selector.axis_file.writer import settings_of
from selector.catalog.names.name_messages import listed
from selector.errors import InputError
from selector.explain.describe import described, figures
from selector.explain.installation import installation_of
from selector.files import schema
from selector.model.axis import Axis
from selector.model.design import Caution, Design
from selector.rules import limits
from selector.rules.load_limits import off_centre_margins
from selector.search.candidates import Options, placed
from selector.search.problem import Candidates, Problem, in_each_case

# Of each list of loads. Every trial works through the whole list, which may have a thousand.
MOST_ENTRIES_TRIED = 10
_QUICK_FIGURES = ("rail_length_mm", "life_km", "static_safety", "life_days", "life_years")
_LISTS = {"force": "forces", "peak": "peaks"}  # the sections, and the axis's fields for them


class _Trial(NamedTuple):
    name: str  # as `--set` has it
    hint: str
    axes: Iterator[Axis]  # first without the key, and then with each far-off value


def with_idle_keys(
    design: Design, problem: Problem, candidate: Candidates, as_given: Axis | None = None
) -> Design:
    """The design, with the warning `no_effect` if some key does nothing for it in any case.

    `as_given` is the axis that holds the user's keys, where the problem's was derived from it.
    """
    # Each copy of a tee starts afresh, and what one has worked out is kept for the others.
    results = tee(_results(problem, candidate, problem), 1)[0]

    def is_same(axis: Axis) -> bool:
        try:
            changed = problem.afresh(axis)
            pairs = zip(copy(results), _results(changed, candidate, problem), strict=False)
            return all(_are_equal(*pair) for pair in pairs)
        except InputError:  # no part is made so
            return False

    by_hint: dict[str, list[str]] = {}
    for trial in _trials(problem.axis, as_given or problem.axis):
        # A firm's standards are for every kind of axis, so some are bound to be idle.
        if trial.name not in problem.axis.defaults.keys and all(map(is_same, trial.axes)):
            by_hint.setdefault(trial.hint, []).append(trial.name)
    warnings = [Caution("no_effect", _sentence(names, hint)) for hint, names in by_hint.items()]
    return replace(design, warnings=(*design.warnings, *warnings))


def _sentence(names: list[str], hint: str) -> str:
    verb = "have" if names[1:] else "has"
    return f"{listed(names)} {verb} no effect on this design. {hint}".strip()


def _results(problem: Problem, candidate: Candidates, original: Problem) -> Iterator[Any]:
    """Everything that is said of the design that `candidate` is in `original`.

    The cheapest come first, as most keys change one of those and the rest is then never needed.
    """
    old, guides = original.guides.take(candidate.guide), problem.guides
    rows = np.flatnonzero(guides.row == old.row[0])
    yield len(rows) > 0
    in_class = rows[guides.preload_class[rows] == old.preload_class[0]]
    one = candidate.replace(guide=(in_class if len(in_class) else rows)[:1])
    start = placed(problem, one.case, Options(one.guide, one.rails, one.blocks_per_rail))
    yield np.stack([start.rail_span_mm, start.block_span_mm])
    each = in_each_case(problem, one)
    for _, c in problem.calculations(each):  # on the search's few samples of a long trace
        yield from (figures(c, problem, [key])[key] for key in _QUICK_FIGURES)
        yield c.deflection_um
        yield limits.margins(c)
        yield from off_centre_margins(c)  # the one that does not decide may limit the headroom
    # The base is an input that the installation repeats.
    yield installation_of(problem.one(one), problem.catalog)._replace(base="")
    yield [vars(found.design) for found in described(problem, each)]


def _are_equal(first: Any, second: Any) -> bool:
    if isinstance(first, np.ndarray):
        return np.array_equal(first, second, equal_nan=True)
    return bool(first == second)


def _trials(axis: Axis, as_given: Axis) -> Iterator[_Trial]:
    if as_given.frame is None:  # or else the mounting follows from the frame
        yield from _of_record("", "", as_given, axis._replace)
    yield from _of_drive(axis, is_point=as_given.frame is not None)
    for section, field in _LISTS.items():
        for number, load in enumerate(getattr(as_given, field)[:MOST_ENTRIES_TRIED]):
            entry = number + 1 if load.name == f"{section} {number + 1}" else load.name
            with_load = partial(_with_load, axis, field, number)
            yield from _of_record(section, f"{section}.{entry}.", load, with_load)
    for section, record in settings_of(as_given).items():
        with_setting = partial(_with_setting, axis, "gauge" if section == "deflection" else section)
        yield from _of_record(section, f"{section}.", record, with_setting)


def _of_record(
    section: str, prefix: str, record: Any, changed: Callable[..., Axis]
) -> Iterator[_Trial]:
    """`record` holds a section's values, and `changed(**fields)` is the axis with other ones."""
    for key, spec in schema.keys_of(section).items():
        if not spec.tested:
            continue
        others = _far_off(section, key)
        left_out = {field: record._field_defaults.get(field, spec.default) for field in others[0]}
        values = [(getattr(record, field), usual) for field, usual in left_out.items()]
        if any(value != usual and value != spec.default for value, usual in values):
            # A text names a move or a grade, and another file need not have those of the record.
            changes = [left_out, *(() if spec.kind == "text" else others)]
            yield _Trial(prefix + key, spec.hint, (changed(**fields) for fields in changes))


@cache
def _far_off(section: str, key: str) -> list[Fields]:
    keys = schema.keys_of(section)
    tables = (Section({key: value}, section, keys, Reading("")) for value in keys[key].far_off)
    return [read_key(section, table, key) for table in tables]


def _of_drive(axis: Axis, *, is_point: bool) -> Iterator[_Trial]:
    """In an assembly's coordinates the drive is one point, and otherwise a y and a z."""
    if axis.drive is None:
        return
    (y, z), spec = axis.drive, schema.SECTIONS["drive"]["y"]
    others = [0.0, *(fields["y"] for fields in _far_off("drive", "y"))]
    ways = {
        "drive.y": [(other, z) for other in others] if y else [],
        "drive.z": [(y, other) for other in others] if z else [],
    }
    if is_point:
        ways = {"drive": [(other, other) for other in others] if y or z else []}
    for name, drives in ways.items():
        if drives:
            yield _Trial(name, spec.hint, (axis._replace(drive=drive) for drive in drives))


def _with_load(axis: Axis, field: str, number: int, **fields: Any) -> Axis:
    loads = list(getattr(axis, field))
    loads[number] = loads[number]._replace(**fields)
    return axis.changed(field, tuple(loads))


def _with_setting(axis: Axis, field: str, **fields: Any) -> Axis:
    return axis.changed(field, getattr(axis, field)._replace(**fields))
