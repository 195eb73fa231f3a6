"""`study`: how the answer changes with the inputs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, zip_longest
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from selector.axis_file.document import Document
from selector.axis_file.settings import Setting
from selector.batch.borders import Border, Gap, borders_in, design_in, first_rows
from selector.batch.inputs import grid
from selector.batch.inputs.cases import CaseColumn, CaseList, Measured
from selector.batch.overview import overview
from selector.batch.robust import Robust, Sampling, robust_designs
from selector.batch.running.piece import FINGERPRINT, VERSION, Order
from selector.batch.running.runner import solved
from selector.batch.solving.solve import ERROR, NONE, OK, Job
from selector.catalog.load import fingerprint
from selector.errors import InputError, quoted
from selector.figures import counted, figure
from selector.files import caps
from selector.files.quantities.unit_table import BASE_UNITS
from selector.files.quantities.units import read_quantity
from selector.model.columns import Floats
from selector.model.design import JSON_FORMAT, design_rows, plain
from selector.version import __version__

_MOST_GAPS_SEARCHED = 200


class Run(NamedTuple):
    """A stretch of the first input over which one design wins."""

    others: dict[str, str]  # the other inputs' values
    first: float | str  # of the first input, in base units
    last: float | str  # where the next run starts, if that border was searched for
    maker: str | None
    part: str | None  # None if nothing passes
    preload_class: str | None
    rails: int | None
    blocks_per_rail: int | None
    series: str | None


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    table: pa.Table  # as a sweep's; with tolerances, it also has `pass_share`
    winners: list[dict[str, Any]]  # each point's first row
    inputs: Sequence[CaseColumn]  # each with a row for each of its values
    runs: tuple[Run, ...]
    sampling: Sampling | None
    as_drawn: Robust | None  # with tolerances and no grid: the design that wins without them
    alerts: tuple[str, ...]
    assumptions: tuple[str, ...]
    cases: CaseList
    job: Job

    def to_dict(self) -> dict[str, Any]:
        found = {
            "alerts": self.alerts,
            "standards": self.cases.base.standards and self.cases.base.standards.name,
            "cases": self.table.to_pylist(),
            "changes": self.runs,
            "assumptions": self.assumptions,
        }
        return plain({"format": JSON_FORMAT, **found})

    def _rows(self) -> tuple[list[str], list[list[Any]]]:
        return self.table.column_names, [list(row.values()) for row in self.table.to_pylist()]


def sampling_for(
    tolerance: Mapping[str, object], document: Document, confidence: object, samples: int, seed: int
) -> Sampling | None:
    if not tolerance:
        return None
    share, _, has_unit = read_quantity(confidence, ("share",), "--confidence")
    share = share / 100 if share > 1 and not has_unit else share
    if not 0.1 <= share <= 1:
        raise InputError(
            "--confidence", f"{quoted(confidence)} is not from 10 % to 100 %", "Write it like 99%."
        )
    if not (isinstance(samples, int) and 2 <= samples <= caps.STUDY_SAMPLES):
        raise InputError(
            "--samples", f"{quoted(samples)} will not do", f"Give 2 to {caps.STUDY_SAMPLES:,}."
        )
    if not (isinstance(seed, int) and seed >= 0):
        raise InputError("--seed", f"{quoted(seed)} is no seed", "Give a whole number from 0 up.")
    return Sampling(grid.tolerances(tolerance, document), share, samples, seed)


def run_study(
    base: Document,
    settings: Sequence[Setting],
    vary: Mapping[str, object],
    sampling: Sampling | None,
    job: Job,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Study:
    if not vary and sampling is None:
        raise InputError(
            "study", "nothing varies", "Give --vary mass=10:100:10, or --tolerance mass=10%."
        )
    inputs = [grid.varied(name, values) for name, values in vary.items()]
    cases, as_drawn = grid.grid(inputs, base, settings), None
    if sampling is None:
        table = solved(cases, job, workers=workers, scheduler=scheduler)
    else:
        table, as_drawn = _with_tolerances(cases, sampling, job)
    winners = first_rows(table)
    if all(row["status"] == ERROR for row in winners):
        raise InputError("", winners[0]["message"].removesuffix("."))
    runs = tuple(_runs(inputs, winners, cases, job if sampling is None else None))
    seen = overview(cases, Order(job, fingerprint(job.catalog)))
    said = (*seen.assumptions, *_of_sampling(sampling))
    as_drawn = None if vary else as_drawn
    return Study(table, winners, inputs, runs, sampling, as_drawn, seen.alerts, said, cases, job)


def _with_tolerances(
    cases: CaseList, sampling: Sampling, job: Job
) -> tuple[pa.Table, Robust | None]:
    if len(cases) > caps.TOLERANCE_POINTS:
        what = f"the study has {len(cases):,} points, each to be sampled"
        raise InputError("--vary", what, f"With tolerances the limit is {caps.TOLERANCE_POINTS:,}.")
    header = design_rows([])[0]
    stamp = {VERSION: __version__, FINGERPRINT: fingerprint(job.catalog)}
    rows, as_drawn = [], None
    for point in range(len(cases)):
        row = {"case": str(point + 1)} | {
            f"in_{name}": echo[point] for name, echo in cases.echoed.items()
        }
        try:
            found, as_drawn = robust_designs(cases.document(point), sampling, job)
            status, message = (OK, None) if found else (NONE, "No design passes often enough.")
        except InputError as error:
            found, status, message = [], ERROR, str(error)
        cells = [[*design_rows([one.design])[1][0], one.pass_share] for one in found]
        for own in cells or [[None] * (len(header) + 1)]:
            design = dict(zip([*header, "pass_share"], own, strict=True))
            rows.append(row | {"status": status, "message": message} | design | stamp)
    return pa.Table.from_pylist(rows), as_drawn


def label(column: CaseColumn, row: int) -> str:
    """One of an input's values, with its unit."""
    kind = column.kinds[column.kind[row]]
    if isinstance(kind, Measured) and column.values is not None:
        return f"{figure(column.values[row], 6)} {BASE_UNITS[kind.dimension]}".strip()
    return str(kind)


def unit_of(column: CaseColumn) -> str | None:
    """The unit of an input whose values lie on one scale, and else None."""
    kind = column.kinds[column.kind[0]]
    on_one_scale = isinstance(kind, Measured) and (column.kind == column.kind[0]).all()
    return BASE_UNITS[kind.dimension] if on_one_scale and isinstance(kind, Measured) else None


def _runs(
    inputs: Sequence[CaseColumn], winners: list[dict[str, Any]], cases: CaseList, job: Job | None
) -> list[Run]:
    """With a job, what wins between two points with different answers is searched for."""
    if not inputs:
        return []
    first, lines = inputs[0], len(winners) // len(inputs[0].kind)
    values = first.values if unit_of(first) is not None else None
    steps = np.arange(len(first.kind)) if values is None else np.argsort(values, kind="stable")
    runs: list[Run] = []
    gaps: dict[int, Gap] = {}  # by the run before each
    for line in range(lines):
        others = {column.name: label(column, line) for column in cases.columns[1:]}
        along = winners[line::lines]
        stretches = _stretches(along, steps.tolist())
        for stretch, following in zip_longest(stretches, stretches[1:]):
            last = stretch[-1]
            if values is not None and following:
                low, high = values[[last, following[0]]].tolist()
                at_low, at_high = design_in(along[last]), design_in(along[following[0]])
                gaps[len(runs)] = Gap(last * lines + line, low, high, at_low, at_high)
            runs.append(Run(others, *_ends(first, values, stretch), *design_in(along[last])))
    if job is None or len(gaps) > _MOST_GAPS_SEARCHED:
        return runs
    return _closed(runs, dict(zip(gaps, borders_in(list(gaps.values()), cases, job), strict=True)))


def _closed(runs: list[Run], borders: dict[int, list[Border]]) -> list[Run]:
    """The runs stretched to their borders, with those found between them."""
    closed, start = [], None
    for number, run in enumerate(runs):
        run, start = run if start is None else run._replace(first=start), None
        for last, design in borders.get(number, ()):
            closed.append(run._replace(last=last))
            run, start = Run(run.others, last, last, *design), last
        if start is None:
            closed.append(run)
    return closed


def _stretches(along: list[dict[str, Any]], steps: list[int]) -> list[list[int]]:
    """The steps that could be read, parted where the winner changes."""
    readable = (step for step in steps if along[step]["status"] != ERROR)
    return [list(some) for _, some in groupby(readable, lambda step: design_in(along[step]))]


def _ends(
    column: CaseColumn, values: Floats | None, stretch: list[int]
) -> tuple[float | str, float | str]:
    """Values that lie on no scale have no ends, so both are the whole list."""
    if values is not None:
        return float(values[stretch[0]]), float(values[stretch[-1]])
    listed = ", ".join(label(column, step) for step in stretch)
    return listed, listed


def _of_sampling(sampling: Sampling | None) -> Iterator[str]:
    if sampling is not None:
        yield (
            f"Each input scatters evenly within its tolerance, independently of the others: "
            f"{counted(sampling.samples, 'sample')} of a Latin hypercube, seed {sampling.seed}."
        )
        yield "The figures are those of the axis as drawn, in which a design must also pass."
        if sampling.samples * (1 - sampling.confidence) < 5 - 1e-9:
            yield "So few samples tell little about so high a share: take more with --samples."
