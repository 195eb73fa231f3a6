"""Every candidate as life against size."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from selector.figures import as_given, counted, figure
from selector.model.axis_document import LIFE_UNITS
from selector.model.columns import Floats
from selector.model.design import Design
from selector.output import phrases
from selector.output.report.charts.svg import ALARM, chart
from selector.output.report.content import Picture
from selector.output.text import shortened
from selector.search.explain.describe import figures
from selector.search.select import front
from selector.search.standings import Standings
from selector.search.wording import required_amount

# How far the scale reaches each way from the required life, unless the subject lies beyond.
_SHORTEST, _LONGEST = 1e-3, 1e5
_FAILS = {"marker": "x", "color": "#8e8e8e", "markersize": 2.6, "markeredgewidth": 0.5}
_PASSES = {"marker": "o", "color": "#3f76a8", "markersize": 2.6, "markeredgewidth": 0}
_FRONT = {"marker": "D", "color": "black", "markersize": 4, "fillstyle": "none", "mew": 0.6}
_SUBJECT = {"marker": "*", "color": "#ffd23f", "markersize": 15, "markeredgecolor": "black"}


def candidate_chart(search: Standings, subject: Design, role: str) -> Picture:
    """`role` says what the subject is, such as "Chosen"."""
    problem, candidates = search.problem, search.candidates
    if not len(candidates) or problem.axis.require.strength_only:
        return Picture([], "")
    unit, required = problem.axis.require.life_unit, required_amount(problem.axis)
    life = problem.gathered(candidates, lambda c: figures(c, problem, ["life_km"])["life_km"])
    # The subject is the last point.
    life = np.append(life, np.nan if subject.life_km is None else subject.life_km)
    life = life / problem.cases.km_per_life_unit[0]
    own_size = (subject.height_mm or np.nan) * (subject.width_mm or np.nan)
    size = np.append(problem.guides.cross_section_mm2[candidates.guide], own_size)
    unsized = np.isnan(size)
    beyond = 2.5 * size[~unsized].max(initial=100.0)
    size[unsized] = beyond
    low, high = _life_range(life, required)
    shown = np.clip(life, low, high)
    rows = np.arange(len(candidates))
    best = front(search, search.order) if len(search.order) else rows[:0]
    groups = [
        ("Fails a limit", rows[~search.passes], _FAILS),
        ("Passes", rows[search.passes], _PASSES),
        ("Trade-off front", best, _FRONT),
        (f"{role}: {shortened(phrases.part_name(subject), 28)}", np.array([-1]), _SUBJECT),
    ]

    def draw(picture: Figure) -> None:
        axes = picture.subplots()
        for name, some, look in groups:
            if len(some := some[~np.isnan(shown[some])]):
                # Thousands of markers would be most of the file.
                is_cloud = len(some) > 200
                line = axes.plot(size[some], shown[some], linestyle="none", label=name)[0]
                line.set(rasterized=is_cloud, **look)
        demand = f"Required: {as_given(required)} {LIFE_UNITS[unit]}"
        axes.axhline(required, color=ALARM, linestyle="--", label=demand, zorder=1.9)
        _scales(axes, size, beyond if unsized.any() else None)
        axes.set(ylim=(low / 2, high * 2), ylabel=f"Life, {LIFE_UNITS[unit]}")
        picture.legend(loc="outside upper center", ncols=3, handletextpad=0.4)

    unknown = int(np.isnan(life[:-1]).sum())
    sentences = {
        f"{counted(len(candidates), 'design')}: each part in each layout.": True,
        "No other design beats one on the front in size, cost and life together.": len(best) > 0,
        "A cross above the line fails a limit other than life.": bool(
            (life[:-1] >= required)[~search.passes].any()
        ),
        "Lives beyond the scale are drawn at its edge.": bool(((life < low) | (life > high)).any()),
        f"Not drawn: {unknown:,} whose life is unknown for want of a moment rating.": unknown > 0,
    }
    caption = " ".join(sentence for sentence, applies in sentences.items() if applies)
    return Picture([chart("Life against size", 3.5, draw)], caption)


def _life_range(life: Floats, required: float) -> tuple[float, float]:
    known = np.append(life[~np.isnan(life)], required)
    own = life[-1] if 0 < life[-1] < np.inf else required
    low = max(known.min(), min(required * _SHORTEST, own / 10))
    high = min(known.max(), max(required * _LONGEST, own * 10))
    return min(low, required / 10), max(high, required * 10)


def _scales(axes: Axes, size: Floats, unsized_at: float | None) -> None:
    least, most = size.min() / 1.5, size.max() * 1.5
    axes.set(xscale="log", yscale="log", xlim=(least, most), xlabel="Size: height × width, mm²")
    steps = (1, 2, 5) if most / least < 2000 else (1,)
    last = most if unsized_at is None else unsized_at / 1.7
    rounds = (step * 10.0**power for power in range(-2, 10) for step in steps)
    ticks = {tick: figure(tick) for tick in rounds if least <= tick <= last}
    if unsized_at is not None:
        ticks[unsized_at] = "not\nknown"
        axes.axvline(unsized_at / 1.5, color="#888", linewidth=0.6)
    axes.set_xticks(list(ticks), list(ticks.values()))
    axes.yaxis.set_major_locator(LogLocator(numticks=10))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda life, _: _decade(life)))
    for scale in (axes.xaxis, axes.yaxis):
        scale.set_minor_locator(NullLocator())
    axes.grid()


def _decade(value: float) -> str:
    return figure(value) if 1e-4 <= value < 1e10 else f"{value:.0e}"
