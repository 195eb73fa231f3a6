"""Every candidate as life against size."""

from __future__ import annotations

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from selector.explain.trade_offs import TradeOffs
from selector.model.axis import Axis
from selector.model.design import Design
from selector.output.content import Picture
from selector.output.report.charts.candidate_points import (
    SIZE_LABEL,
    TITLE,
    Points,
    candidate_points,
    decade_label,
)
from selector.output.report.charts.svg import ALARM, chart

_LOOKS: dict[str, dict[str, Any]] = {
    "fails": {"marker": "x", "color": "#8e8e8e", "markersize": 2.6, "markeredgewidth": 0.5},
    "objected": {"marker": "^", "color": "#e8a13c", "markersize": 2.8, "markeredgewidth": 0},
    "passes": {"marker": "o", "color": "#3f76a8", "markersize": 2.6, "markeredgewidth": 0},
    "front": {"marker": "D", "color": "black", "markersize": 4, "fillstyle": "none", "mew": 0.6},
    "subject": {"marker": "*", "color": "#ffd23f", "markersize": 15, "markeredgecolor": "black"},
}


def candidate_chart(rivals: TradeOffs, axis: Axis, subject: Design, role: str) -> Picture:
    """`role` says what the subject is, such as "Chosen"."""
    points = candidate_points(rivals, axis, subject, role, "A cross")
    if points is None:
        return Picture([], "")

    def draw(picture: Figure) -> None:
        axes = picture.subplots()
        for key, (name, some) in points.groups.items():
            if len(some):
                # Thousands of markers would be most of the file.
                is_cloud = len(some) > 200
                line = axes.plot(points.size[some], points.life[some], linestyle="none", label=name)
                line[0].set(rasterized=is_cloud, **_LOOKS[key])
        demand = points.required_label
        axes.axhline(points.required, color=ALARM, linestyle="--", label=demand, zorder=1.9)
        _scales(axes, points)
        legend = picture.legend(loc="outside upper center", ncols=3, handletextpad=0.4)
        for sample in legend.get_lines():  # large enough to tell the colours apart
            sample.set_markersize(max(sample.get_markersize(), 5))

    return Picture([chart(TITLE, 3.5, draw)], points.caption)


def _scales(axes: Axes, points: Points) -> None:
    axes.set(xscale="log", yscale="log", xlim=points.size_range, xlabel=SIZE_LABEL)
    axes.set(ylim=points.life_range, ylabel=points.life_label)
    if points.unsized_from is not None:
        axes.axvline(points.unsized_from, color="#888", linewidth=0.6)
    axes.set_xticks(list(points.size_ticks), list(points.size_ticks.values()))
    axes.yaxis.set_major_locator(LogLocator(numticks=10))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda life, _: decade_label(life)))
    for scale in (axes.xaxis, axes.yaxis):
        scale.set_minor_locator(NullLocator())
    axes.grid()
