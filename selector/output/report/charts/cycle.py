"""The speed, and each block's load, over the cycle."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from selector.explain.results import Worksheet
from selector.figures import figure
from selector.mechanics.duty import motion
from selector.model.axis import Motion, Trace
from selector.model.columns import Floats
from selector.output.content import Picture
from selector.output.report.charts.svg import INK, LIGHT, chart, plain_numbers

_BINS = 400


def speed_chart(cycle: Motion) -> Picture:
    if cycle.trace is not None:
        along, x, curves = _recorded(cycle, cycle.trace)
        caption = "The recorded motion"
        caption += ", with the acceleration that is counted." if len(curves) > 1 else "."
    else:
        along, (x, speeds) = "Time, s", _profile(cycle)
        curves = {"Speed, m/s": speeds}
        caption = "Speed along +x, with the dwells."
        caption += " Each move is drawn once." * any(move.repeat != 1 for move in cycle.moves)

    def draw(picture: Figure) -> None:
        panels = picture.subplots(len(curves), sharex=True, squeeze=False)[:, 0]
        for axes, (name, y) in zip(panels, curves.items(), strict=True):
            axes.axhline(0, color="#888", linewidth=0.6)
            axes.plot(*decimated(x, y, _BINS), color=INK, linewidth=1 if cycle.trace else None)
            axes.set(ylabel=name, xlim=(0, x[-1]))
            axes.grid()
        panels[-1].set(xlabel=along)
        picture.align_ylabels()

    return Picture([chart("Motion over the cycle", 0.5 + len(curves), draw)], caption)


def _profile(cycle: Motion) -> tuple[Floats, Floats]:
    steps = [(0.0, 0.0)]  # the time taken, and the speed at its end
    for move in cycle.moves:
        speed = float(np.sign(move.distance_mm) * motion.top_speed(move))
        seconds = {phase.name: float(phase.seconds) for phase in motion.phases(move)}
        steps += [(seconds.get("accelerating", 0.0), speed), (seconds["steady"], speed)]
        steps += [(seconds.get("braking", 0.0), 0.0), (float(move.dwell_s), 0.0)]
    taken, speeds = np.array(steps).T
    return np.cumsum(taken), speeds


def _recorded(cycle: Motion, trace: Trace) -> tuple[str, Floats, dict[str, Floats]]:
    """What runs along the chart, its values, and the curves. Speeds need times."""
    rows, pace = trace.rows, motion.trace_pace(cycle)
    along, x, curves = "Travel, mm", _middles(rows.distance_mm), {"Position, mm": rows.position_mm}
    if trace.seconds is not None:
        spent = trace.time_share * trace.seconds / pace
        along, x = "Time, s", _middles(spent)
        curves["Speed, m/s"] = 1e-3 * trace.direction * rows.distance_mm / spent
    if rows.accel is not None:
        curves["Accel., m/s²"] = rows.accel * pace**2
    return along, x, curves


def _middles(widths: Floats) -> Floats:
    return np.cumsum(widths) - widths / 2


def decimated(x: Floats, y: Floats, bins: int) -> tuple[Floats, Floats]:
    """The ends, and the lowest and highest point of each run of points: no peak is lost."""
    if len(x) <= 2 * bins:
        return x, y
    size = -(-len(x) // bins)
    runs = np.pad(y, (0, -len(y) % size), mode="edge").reshape(-1, size)
    starts = size * np.arange(len(runs))
    kept = np.unique([0, len(x) - 1, *(starts + runs.argmin(1)), *(starts + runs.argmax(1))])
    return x[kept], y[kept]


def load_chart(sheet: Worksheet) -> Picture:
    """A panel a block, laid out as their numbers run."""
    axis, design = sheet.internal.axis, sheet.design
    bins = _BINS // design.blocks_per_rail
    curves = [decimated(travel, load, bins) for travel, load in sheet.internal.cycle_loads()]

    def draw(picture: Figure) -> None:
        shape = design.rails, design.blocks_per_rail
        panels = picture.subplots(*shape, sharex=True, sharey=True, squeeze=False)
        highest = 0.0
        for axes, block, (x, y) in zip(panels.flat, sheet.blocks, curves, strict=True):
            decides = block.number == sheet.deciding.life_block
            _panel(axes, x, y, block.mean_load_N or 0.0, shape[1])
            between = "\n" if shape[1] > 3 else ": "
            title = f"Block {block.number}{between}Pm {figure(block.mean_load_N, 4)} N"
            axes.set_title(title, fontweight="bold" if decides else "normal", loc="left")
            highest = max(highest, float(y.max()))
        panels[0, 0].set(xlim=(0, curves[0][0][-1]), ylim=(0, 1.1 * highest or 1))
        picture.supxlabel("Travel through the cycle, mm", fontsize=8)
        picture.supylabel("Equivalent load P, N", fontsize=8)

    caption = (
        "Each block's equivalent load, and dashed, its mean Pm. "
        f"Block {sheet.deciding.life_block} decides the life."
    )
    if any(move.repeat != 1 for move in axis.motion.moves):
        caption += " The moves are laid end to end, each as long as its share of the travel."
    caption += " Peaks count only for static safety, and are not drawn." * bool(axis.peaks)
    return Picture([chart("Load on each block", 0.6 + 1.1 * design.rails, draw)], caption)


def _panel(axes: Axes, x: Floats, y: Floats, mean: float, columns: int) -> None:
    axes.fill_between(x, y, color=LIGHT, linewidth=0, alpha=0.6)
    axes.plot(x, y, color=INK, linewidth=1)
    axes.axhline(mean, color="black", linestyle=(0, (4, 2)), linewidth=0.8)
    axes.locator_params(axis="x", nbins=max(10 // columns, 2))
    axes.locator_params(axis="y", nbins=3)
    axes.xaxis.set_major_formatter(plain_numbers())
    axes.yaxis.set_major_formatter(plain_numbers())
