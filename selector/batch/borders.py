"""Where, between two points of a study, one winner gives way to the next."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from selector.batch.inputs import grid
from selector.batch.inputs.cases import CaseList
from selector.batch.solving.solve import Job, solve
from selector.figures import rounded

_WINNER = ("maker", "part", "preload_class", "rails", "blocks_per_rail", "series")
_STEPS, _ROUNDS = 16, 3
_MOST_BORDERS_IN_A_GAP = 12
Winner = tuple[Any, ...]


class Gap(NamedTuple):
    """Two values of the first input that have different winners."""

    point: int  # the case that gives the other inputs
    low: float
    high: float
    at_low: Winner
    at_high: Winner


class Border(NamedTuple):
    last: float  # the last value at which the design before it wins, rounded down
    then: Winner


def first_rows(table: pa.Table) -> list[dict[str, Any]]:
    """Each case's best design, status and message."""
    names = table["case"].to_numpy(zero_copy_only=False)
    firsts = np.flatnonzero(np.append(True, names[1:] != names[:-1]))
    return table.select([*_WINNER, "status", "message"]).take(firsts).to_pylist()


def design_in(row: Mapping[str, Any]) -> Winner:
    return tuple(row[key] for key in _WINNER)


def borders_in(gaps: list[Gap], cases: CaseList, job: Job) -> list[list[Border]]:
    """Each gap's borders from low to high; none where there are too many to be of use."""
    found: list[list[Border]] = [[] for _ in gaps]
    left = dict(enumerate(gaps))
    for _ in range(_MOST_BORDERS_IN_A_GAP):
        narrowed = _narrowed(list(left.values()), cases, job) if left else []
        for (number, gap), border in zip(list(left.items()), narrowed, strict=True):
            last = rounded(border.low, math.floor) if border.low else 0.0
            found[number].append(Border(last if last >= gap.low else border.low, border.at_high))
            left[number] = gap._replace(low=border.high, at_low=border.at_high)
            if border.at_high == gap.at_high:
                del left[number]
    return [[] if number in left else borders for number, borders in enumerate(found)]


def _narrowed(gaps: list[Gap], cases: CaseList, job: Job) -> list[Gap]:
    """Each gap closed in on its first change of winner."""
    rows = np.repeat([gap.point for gap in gaps], _STEPS)
    first, *others = (column.take(rows) for column in cases.columns)
    for _ in range(_ROUNDS):
        values = np.linspace([gap.low for gap in gaps], [gap.high for gap in gaps], _STEPS + 1).T
        columns = [first._replace(values=values[:, 1:].ravel()), *others]
        trial = grid.listed(columns, cases.base, cases.settings)
        found = first_rows(solve(trial.chunk(0, len(trial)), job._replace(top=1)))
        for number, gap in enumerate(gaps):
            winners = [design_in(row) for row in found[number * _STEPS : (number + 1) * _STEPS]]
            step = next((n for n, one in enumerate(winners) if one != gap.at_low), _STEPS - 1)
            low, high = values[number, step : step + 2].tolist()
            gaps[number] = gap._replace(low=low, high=high, at_high=winners[step])
    return gaps
