"""One chunk of cases to one table of results. This is all that a worker does."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from selector.batch.inputs.cases import Chunk
from selector.batch.solving.merge import merged
from selector.errors import InputError
from selector.explain.describe import FIGURE_KEYS, figures
from selector.mechanics.calculation import Calculation
from selector.mechanics.duty import sampling
from selector.mechanics.stiffness.block_stiffness import BASES
from selector.model.catalog import ESTIMATE, Catalog, Prices
from selector.model.columns import Flags, Ints, distinct
from selector.model.design import DEFLECTION_KEYS
from selector.rules import accuracy, cautions, limits, objections
from selector.search.best_first import best_of_each
from selector.search.candidates import buildable_options
from selector.search.problem import Candidates, Problem, case_pairs
from selector.search.ranking import place_in_case
from selector.search.spans import at_least_spans, solve_spans
from selector.search.verdicts import confirmed

OK, NONE, ERROR = "ok", "none", "error"
PASSED = b"cases_passed"  # in a table's metadata: with repeated names, its rows cannot tell
_NOTHING_PASSES = "No design passes; 'selector select' on this case says why."
_SAMPLES_AT_ONCE = 2_000_000  # samples × cases in one duty
_PART_KEYS = ("maker", "series", "part", "kind", "source")
_COUNT_KEYS = ("rails", "blocks_per_rail")
_EVERY_CANDIDATE_KEYS = ("rail_span_mm", "block_span_mm", "life_km", "life_h", "static_safety")
_WARNING_CODES = tuple(dict.fromkeys(rule.code for rule in cautions.RULES))
_OBJECTION_CODES = tuple(objection.code for objection in objections.OBJECTIONS)


class Job(NamedTuple):
    catalog: Catalog
    prices: Prices | None = None
    by: str = "size"
    top: int = 1
    every_candidate: bool = False


class _Found(NamedTuple):
    """Rows of results, each with the chunk's row that it answers."""

    row: Ints
    columns: dict[str, Any]


def solve(chunk: Chunk, job: Job) -> pa.Table:
    """A row a case in input order, or with `top` or `every_candidate`, a row a design."""
    errors, found = dict(chunk.errors), []
    for group in merged(chunk.groups):
        try:
            problem = Problem(group.axis, job.catalog, job.prices, by=job.by)
            found += list(_of_group(group.rows, problem, job))
        except InputError as error:
            errors |= dict.fromkeys(group.rows.tolist(), str(error))
    return _table(chunk, job, found, errors)


def _of_group(rows: Ints, problem: Problem, job: Job) -> Iterator[_Found]:
    samples = sampling.sample_count(problem.axis, exact=False, travelling=False)
    size = 50 if job.every_candidate else max(1, _SAMPLES_AT_ONCE // samples)
    for start in range(0, problem.case_count, size):
        cases = np.arange(start, min(start + size, problem.case_count))
        some = problem.of_cases(cases)
        designs, columns = _every_candidate(some) if job.every_candidate else _best(some, job)
        columns |= {
            "row": some.guides.row[designs.guide],
            "preload_class": some.guides.preload_class[designs.guide],
            "accuracy_class": _accuracy_classes(some, designs),
            "rails": designs.rails,
            "blocks_per_rail": designs.blocks_per_rail,
        }
        if len(designs) and problem.case_count == len(rows):
            yield _Found(rows[cases[designs.case]], columns)
        elif len(designs):  # one case stands for several equal rows
            repeated = {key: np.tile(column, len(rows)) for key, column in columns.items()}
            yield _Found(np.repeat(rows, len(designs)), repeated)


def _best(problem: Problem, job: Job) -> tuple[Candidates, dict[str, Any]]:
    best, _, is_objected = best_of_each(problem, job.by, job.top)

    def numbers(c: Calculation) -> Any:
        margin = limits.tightest_margin(c)
        warned = _as_bits(
            _WARNING_CODES, zip(cautions.RULES, cautions.applying(c), strict=True), len(c)
        )
        moved = [c.deflection_um, c.stiffness_basis]
        return np.vstack([*figures(c, problem).values(), *moved, margin, warned])

    def objected(c: Calculation) -> Ints:
        return _as_bits(_OBJECTION_CODES, objections.raised(c), len(c))

    keys = (*FIGURE_KEYS, *DEFLECTION_KEYS, "stiffness_basis", "margin", "warnings")
    table = problem.gathered(best, numbers, exact=True).reshape(len(keys), -1)
    columns = dict(zip(keys, table, strict=True))
    columns["objections"], rows = np.zeros(len(best)), np.flatnonzero(is_objected)
    columns["objections"][rows] = problem.gathered(best.take(rows), objected, exact=True)
    return best, columns | {
        "rank": place_in_case(best.case) + 1,
        "passes": np.ones(len(best), bool),
    }


def _accuracy_classes(problem: Problem, designs: Candidates) -> Any:
    if problem.axis.require.running_parallelism_um is None and not problem.axis.guide.accuracy:
        return np.full(len(designs), "", object)
    return problem.gathered(designs, lambda c: accuracy.accuracy_classes(c, problem.catalog))


def _as_bits(codes: tuple[str, ...], applying: Iterable[tuple[Any, Flags]], count: int) -> Ints:
    """For each design, a bit for each code that applies to it."""
    bits = np.zeros(count, np.intp)
    for rule, applies in applying:
        bits |= applies << codes.index(rule.code)
    return bits


def _as_codes(codes: tuple[str, ...], bits: Any) -> pa.Array:
    masks, which = np.unique(bits.astype(np.intp), return_inverse=True)
    lists = [" ".join(c for n, c in enumerate(codes) if mask >> n & 1) for mask in masks.tolist()]
    return _texts(lists, which)


def _every_candidate(problem: Problem) -> tuple[Candidates, dict[str, Any]]:
    options = buildable_options(problem)
    case, option = case_pairs(problem, len(options.guide))
    tried, (passes, _) = solve_spans(problem, at_least_spans(problem, case, options.take(option)))
    passes[passes] = confirmed(problem, tried.take(np.flatnonzero(passes)))

    def numbers(c: Calculation) -> Any:
        known = figures(c, problem, _EVERY_CANDIDATE_KEYS)
        return np.stack(list(known.values()))

    table = problem.gathered(tried, numbers, exact=True).reshape(len(_EVERY_CANDIDATE_KEYS), -1)
    return tried, dict(zip(_EVERY_CANDIDATE_KEYS, table, strict=True)) | {"passes": passes}


def _table(chunk: Chunk, job: Job, found: list[_Found], errors: dict[int, str]) -> pa.Table:
    count = len(chunk.names)
    answered = np.concatenate([np.zeros(0, np.intp), *(some.row for some in found)])
    unanswered = np.flatnonzero(np.bincount(answered, minlength=count) == 0)
    row = np.concatenate([answered, unanswered])
    order = np.argsort(row, kind="stable")
    row, blank = row[order], order >= len(answered)

    def column(key: str, filler: Any) -> Any:
        padding = np.full(len(unanswered), filler, object if isinstance(filler, str) else None)
        return np.concatenate([*(some.columns[key] for some in found), padding])[order]

    def numbers(key: str) -> pa.Array:
        values = column(key, np.nan)
        return pa.array(values, mask=np.isnan(values))

    passes = column("passes", False)
    state = np.where(np.bincount(row, passes, count) > 0, 0, 1)
    state[list(errors)] = 2
    messages = ["", _NOTHING_PASSES, *errors.values()]
    message = state.copy()
    message[list(errors)] = 2 + np.arange(len(errors))
    table = {"case": _texts(chunk.names, row)}
    for name, values in chunk.inputs.items():
        is_text = isinstance(values, list)
        table[f"in_{name}"] = (
            _texts(values, row) if is_text else pa.array(values[row], mask=np.isnan(values[row]))
        )
    table |= {
        "status": _texts([OK, NONE, ERROR], state[row]),
        "message": _texts(messages, message[row]),
    }
    if job.top > 1 and not job.every_candidate:
        table["rank"] = pa.array(column("rank", 0), pa.int64(), mask=blank)
    parts, part = job.catalog.parts, column("row", -1)
    for key in _PART_KEYS:
        names = getattr(parts, key).tolist()
        names = [job.catalog.source_title(name) for name in names] if key == "source" else names
        table[key] = _texts([*names, ""], np.where(blank, len(names), part))
    table |= {key: pa.array(column(key, 0), pa.int64(), mask=blank) for key in _COUNT_KEYS}
    for key in ("preload_class", "accuracy_class"):
        table[key] = _texts(*distinct(column(key, "")))
    if job.every_candidate:
        table |= {key: numbers(key) for key in _EVERY_CANDIDATE_KEYS}
    else:
        table |= {key: numbers(key) for key in (*FIGURE_KEYS, *DEFLECTION_KEYS, "margin")}
        unit = job.prices.unit if job.prices else ESTIMATE
        table["cost_unit"] = _texts([unit, ""], np.isnan(column("cost", np.nan)).astype(np.intp))
        table["warnings"] = _as_codes(_WARNING_CODES, column("warnings", 0))
        table["objections"] = _as_codes(_OBJECTION_CODES, column("objections", 0))
        table["stiffness_basis"] = _texts([*BASES], column("stiffness_basis", 0).astype(np.intp))
    table["passes"] = pa.array(passes, mask=state[row] == 2)
    return pa.table(table, metadata={PASSED: str(np.count_nonzero(state == 0))})


def _texts(choices: list[str], index: Ints) -> pa.Array:
    """Empty text is null."""
    try:
        return pa.array([text or None for text in choices], pa.string()).take(index)
    except UnicodeError:  # a file's name need not be Unicode
        return _texts([text.encode(errors="replace").decode() for text in choices], index)
