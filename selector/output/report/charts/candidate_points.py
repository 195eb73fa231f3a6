"""Where each candidate lies on the chart of life against size, whatever draws it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from selector.explain.trade_offs import TradeOffs
from selector.figures import as_given, counted, figure
from selector.model.axis import LIFE_UNITS, Axis
from selector.model.columns import Floats, Ints
from selector.model.design import Design
from selector.output import phrases
from selector.output.text import shortened
from selector.rules.wording import required_amount
from selector.search.candidates import has_free_span

TITLE, SIZE_LABEL = "Life against size", "Size: height × width, mm²"
# How far the scale reaches each way from the required life, unless the subject lies beyond.
_SHORTEST, _LONGEST = 1e-3, 1e5
_FRONT = "A design is on the front if no other beats it in size, cost and life together."
_BEST_SPANS = "A design that fails has the spans at which it comes nearest to passing."


class Points(NamedTuple):
    """A point for each row of the search's candidates, and a last one for the subject."""

    size: Floats
    life: Floats
    groups: dict[str, tuple[str, Ints]]  # each one's name and rows, from the back to the front
    required: float
    required_label: str
    life_label: str
    life_range: tuple[float, float]
    size_range: tuple[float, float]
    size_ticks: dict[float, str]
    unsized_from: float | None  # parts with no dimensions stand beyond this
    caption: str


def candidate_points(
    rivals: TradeOffs, axis: Axis, subject: Design, role: str, failing_mark: str
) -> Points | None:
    """None where there is no life to show.

    `role` says what the subject is, such as "Chosen", and `failing_mark` how a design that fails
    is drawn, such as "A cross".
    """
    count, passes, best = len(rivals.passes), rivals.passes, rivals.front
    if not count or axis.require.strength_only:
        return None
    unit, required = axis.require.life_unit, required_amount(axis)
    # The subject is the last point.
    life = np.append(rivals.life_km, np.nan if subject.life_km is None else subject.life_km)
    life = life / rivals.km_per_life_unit
    own_size = (subject.height_mm or np.nan) * (subject.width_mm or np.nan)
    size = np.append(rivals.size_mm2, own_size)
    unsized = np.isnan(size)
    beyond = 2.5 * size[~unsized].max(initial=100.0)
    size[unsized] = beyond
    low, high = _life_range(life, required)
    shown = np.clip(life, low, high)
    rows = np.arange(count)
    groups = {
        "fails": ("Fails a limit", rows[~passes]),
        "objected": ("Passes, with an objection", rows[passes & rivals.objected]),
        "passes": ("Passes", rows[passes & ~rivals.objected]),
        "front": ("Trade-off front", best),
        "subject": (f"{role}: {shortened(phrases.part_name(subject), 28)}", np.array([-1])),
    }
    unknown = int(np.isnan(life[:-1]).sum())
    sentences = {
        f"It shows {counted(count, 'design')}: each part in each layout.": True,
        _FRONT: len(best) > 0,
        f"{failing_mark} above the line fails a limit other than life.": bool(
            (life[:-1] >= required)[~passes].any()
        ),
        _BEST_SPANS: has_free_span(axis.layout) and not passes.all(),
        "Lives beyond the scale are drawn at its edge.": bool(((life < low) | (life > high)).any()),
        f"Not drawn: {unknown:,} whose life is unknown for want of a moment rating.": unknown > 0,
    }
    caption = " ".join(sentence for sentence, applies in sentences.items() if applies)
    size_range = (size.min() / 1.5, size.max() * 1.5)
    return Points(
        size=size,
        life=shown,
        groups={key: (name, some[~np.isnan(shown[some])]) for key, (name, some) in groups.items()},
        required=required,
        required_label=f"Required: {as_given(required)} {LIFE_UNITS[unit]}",
        life_label=f"Life, {LIFE_UNITS[unit]}",
        life_range=(low / 2, high * 2),
        size_range=size_range,
        size_ticks=_size_ticks(*size_range, beyond if unsized.any() else None),
        unsized_from=beyond / 1.5 if unsized.any() else None,
        caption=caption,
    )


def decade_label(value: float) -> str:
    return figure(value) if 1e-4 <= value < 1e10 else f"{value:.0e}"


def _life_range(life: Floats, required: float) -> tuple[float, float]:
    known = np.append(life[~np.isnan(life)], required)
    own = life[-1] if 0 < life[-1] < np.inf else required
    low = max(known.min(), min(required * _SHORTEST, own / 10))
    high = min(known.max(), max(required * _LONGEST, own * 10))
    return min(low, required / 10), max(high, required * 10)


def _size_ticks(least: float, most: float, unsized_at: float | None) -> dict[float, str]:
    steps = (1, 2, 5) if most / least < 2000 else (1,)
    last = most if unsized_at is None else unsized_at / 1.7
    rounds = (step * 10.0**power for power in range(-2, 10) for step in steps)
    ticks = {tick: figure(tick) for tick in rounds if least <= tick <= last}
    return ticks if unsized_at is None else ticks | {unsized_at: "not\nknown"}
