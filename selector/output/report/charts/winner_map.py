"""Which guide wins where, over a study's grid."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from scipy import ndimage

from selector.batch.inputs.cases import CaseColumn
from selector.batch.study import label, unit_of
from selector.figures import figure
from selector.model.columns import Ints
from selector.output.content import Picture
from selector.output.report.charts.svg import chart
from selector.output.text import shortened

# Cells hold the numbers of the winners, from 1, or one of these.
NO_WINNER, UNREAD, UNLISTED = 0, -1, -2
MARKS = {NO_WINNER: "×", UNREAD: "?", UNLISTED: "+"}
_GREYS = {NO_WINNER: "#b4b4b4", UNREAD: "#ffffff", UNLISTED: "#eeeeee"}
_TINTS = (
    *("#b9d0e6", "#fde6b0", "#bfe0b8", "#f6cfcb", "#d9cfea"),
    *("#f9f7c9", "#a9dcd8", "#ecd2b4", "#e0edf8", "#f5d5e8"),
)
_MOST_PANELS, _MOST_STEPS = 6, 240
_LABEL_INCHES = 0.125


class _Scale(NamedTuple):
    title: str
    steps: Ints  # rows of the input, as they are drawn
    names: list[str]


def winner_map(inputs: Sequence[CaseColumn], cells: Ints, worked: int) -> Picture:
    """The first input runs across and the second up; any others make panels."""
    scales = [_scale(column) for column in inputs[:2]]
    grid = cells.reshape(len(inputs[0].kind), len(inputs[1].kind) if inputs[1:] else 1, -1)
    count = grid.shape[2]
    slices = _spread(count, _MOST_PANELS)
    slices[np.abs(slices - worked % count).argmin()] = worked % count
    columns, rows = min(len(slices), 2), -(-len(slices) // 2)
    high = min(0.3 * grid.shape[1] + 0.1, 3.6 if count == 1 else 1.9)

    def draw(picture: Figure) -> None:
        for place, number in enumerate(slices.tolist(), 1):
            axes = picture.add_subplot(rows, columns, place)
            shown = grid[scales[0].steps, :, number].T[scales[1].steps if scales[1:] else [0]]
            wide = 6.0 / columns - 0.3 * (columns - 1)
            _panel(axes, shown, (wide, high))
            longest = max(map(len, scales[0].names))
            _ticks(axes.xaxis, scales[0], int(wide / (0.075 * longest + 0.12)))
            axes.set_yticks([])
            if scales[1:]:
                _ticks(axes.yaxis, scales[1], int(high / 0.18))
            axes.set_title(_slice_title(inputs[2:], number), loc="left")

    thinned = any(len(s.steps) < len(c.kind) for s, c in zip(scales, inputs, strict=False))
    caption = (
        "A cell is a point of the study. The key gives each winner, its rails × blocks on each, "
    )
    caption += "and in brackets how many points it wins."
    caption += f" At most {_MOST_STEPS} evenly spaced values of an input are drawn." * thinned
    if count > len(slices):
        caption += f" These are {len(slices)} of {count:,} slices; -o writes every point."
    height = rows * (high + 0.55 + 0.15 * len(inputs[2:]))
    return Picture([chart("Which guide wins where", min(height, 9.0), draw)], caption)


def _spread(count: int, most: int) -> Ints:
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.intp)


def _scale(column: CaseColumn) -> _Scale:
    unit, steps = unit_of(column), _spread(len(column.kind), _MOST_STEPS)
    if unit is None or column.values is None:
        return _Scale(
            shortened(column.name, 40), steps, [shortened(label(column, s), 18) for s in steps]
        )
    steps = np.argsort(column.values, kind="stable")[steps]
    title = f"{shortened(column.name, 40)}, {unit}".removesuffix(", ")
    return _Scale(title, steps, [figure(value, 6) for value in column.values[steps].tolist()])


def _slice_title(others: Sequence[CaseColumn], number: int) -> str:
    rows = np.unravel_index(number, [len(column.kind) for column in others] or [1])
    pairs = zip(others, rows, strict=False)
    return "\n".join(
        shortened(f"{column.name} {label(column, int(row))}", 44) for column, row in pairs
    )


def _ticks(axis: Axis, scale: _Scale, most: int) -> None:
    every = -(-len(scale.names) // max(most, 1))
    axis.set_ticks(range(0, len(scale.names), every), scale.names[::every])
    axis.set_label_text(scale.title)


def _panel(axes: Axes, cells: Ints, inches: tuple[float, float]) -> None:
    numbers, index = np.unique(cells, return_inverse=True)
    colours = to_rgba_array([_tint(number) for number in numbers.tolist()])
    image = colours[index.reshape(cells.shape)]
    axes.imshow(image, origin="lower", aspect="auto", interpolation="nearest")
    # Borders and numbers, and not the tints, carry the map in greyscale.
    borders = [
        *([(x + 0.5, y - 0.5), (x + 0.5, y + 0.5)] for y, x in np.argwhere(np.diff(cells, axis=1))),
        *([(x - 0.5, y + 0.5), (x + 0.5, y + 0.5)] for y, x in np.argwhere(np.diff(cells, axis=0))),
    ]
    lines = LineCollection(borders, colors="#333", linewidths=0.7, rasterized=len(borders) > 200)
    axes.add_collection(lines, autolim=False)
    axes.spines[:].set_visible(True)
    cell = inches[0] / cells.shape[1], inches[1] / cells.shape[0]
    for x, y in _label_places(cells, cell):
        number = int(cells[y, x])
        mark = MARKS.get(number, str(number))
        backing = {"facecolor": _tint(number), "linewidth": 0, "pad": 0.2}
        axes.text(x, y, mark, ha="center", va="center_baseline", size=7, bbox=backing)


def _tint(number: int) -> str:
    return _GREYS.get(number, _TINTS[(number - 1) % len(_TINTS)])


def _label_places(cells: Ints, cell_inches: tuple[float, float]) -> list[tuple[int, int]]:
    """Every cell if there is room, and else the deepest free cell of each region."""
    wide, high = cell_inches
    if min(wide, high) >= 1.5 * _LABEL_INCHES:
        return [(x, y) for y, x in np.ndindex(cells.shape)]
    reach_x, reach_y = int(_LABEL_INCHES / wide), int(_LABEL_INCHES / high)
    free, placed = np.ones(cells.shape, bool), []
    for ys, xs in sorted(_regions(cells, cell_inches), key=lambda region: -len(region[0])):
        for place in np.flatnonzero(free[ys, xs])[:1]:
            x, y = int(xs[place]), int(ys[place])
            placed.append((x, y))
            free[max(y - reach_y, 0) : y + reach_y + 1, max(x - reach_x, 0) : x + reach_x + 1] = 0
    return placed


def _regions(cells: Ints, cell_inches: tuple[float, float]) -> Iterator[tuple[Ints, Ints]]:
    """The rows and columns of each patch of one winner, from its heart outwards."""
    for number in np.unique(cells):
        inside = cells == number
        depth = ndimage.distance_transform_edt(np.pad(inside, 1), sampling=cell_inches[::-1])
        for ys, xs in ndimage.value_indices(ndimage.label(inside)[0], ignore_value=0).values():
            order = np.lexsort([np.hypot(ys - ys.mean(), xs - xs.mean()), -depth[ys + 1, xs + 1]])
            yield ys[order], xs[order]
