"""The report's chart of life against size, as plain SVG whose points can be clicked."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from selector.explain.results import Selection
from selector.model.columns import Floats
from selector.output.report.charts import candidate_points as shared
from selector.web.rendering import rendered

_WIDTH, _HEIGHT = 540, 300
_LEFT, _RIGHT, _TOP, _BOTTOM = 92, _WIDTH - 20, 8, _HEIGHT - 42
_CELL_PX = 4.5  # of the points in one cell, only the best ranked is drawn


class Dot(NamedTuple):
    x: float
    y: float
    row: int
    title: str


def chart_html(selection: Selection) -> str:
    internal, subject = selection.internal, selection.best or selection.nearest_miss
    role = "Chosen" if selection.best else "Nearest miss"
    rivals = internal.trade_offs()
    points = subject and shared.candidate_points(
        rivals, internal.axis, subject, role, "A grey point"
    )
    if not (subject and points):
        return ""

    def across(size: Floats | float) -> Floats:
        return np.interp(np.log(size), np.log(points.size_range), (_LEFT, _RIGHT)).round(1)

    def up(life: Floats | float) -> Floats:
        return np.interp(np.log(life), np.log(points.life_range), (_BOTTOM, _TOP)).round(1)

    x, y = across(points.size), up(points.life)
    rank = np.full(len(x), len(x))
    rank[rivals.order] = np.arange(len(rivals.order))
    groups = []
    for key, (name, rows) in points.groups.items():
        rows = rows[np.argsort(rank[rows], kind="stable")]
        cells = (x[rows] // _CELL_PX) * _HEIGHT + y[rows] // _CELL_PX
        dots = []
        for place in rows[np.unique(cells, return_index=True)[1]].tolist():
            row = internal.row_of(subject) if key == "subject" else place
            dots.append(Dot(x[place], y[place], row, internal.name_at(row)))
        groups += [(key, name, dots)] if dots else []
    low, high = (math.log10(life) for life in points.life_range)
    powers = range(math.ceil(low), math.floor(high) + 1, math.ceil((high - low) / 9))
    return rendered(
        "chart",
        points=points,
        groups=groups,
        title=shared.TITLE,
        size_label=shared.SIZE_LABEL,
        frame=(_WIDTH, _HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM),
        across=[(across(size), text) for size, text in points.size_ticks.items()],
        up=[(up(10.0**power), shared.decade_label(10.0**power)) for power in powers],
        required=up(points.required),
    )
