"""Whether one part bolts on in another's place, and if not, what differs."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from selector.catalog.bolts import fastenings
from selector.catalog.shared_rails import Ordered, keeps_rail
from selector.figures import as_given
from selector.model.catalog import Parts

SAME_WITHIN_MM = 0.05  # catalogs round inch sizes differently
_SAME_CIRCLE_WITHIN_MM = 0.15  # a square of holes is printed to a tenth
_MOUNTINGS = {"flanged": "flanged", "housed": "housed", "block": "housed"}


class Difference(NamedTuple):
    words: str
    rules_out: bool = True  # it is no drop-in, or is not known to be one


def differences(parts: Parts, old: int, new: int) -> list[Difference]:
    """Of two parts of one kind. A figure that either lacks rules it out too."""
    return list(_differences(parts, old, new))


def drop_ins(parts: Parts, old: int) -> list[int]:
    """The rows of a part and of those that are known to bolt on in its place."""
    is_as_high = abs(parts.height_mm - parts.height_mm[old]) <= SAME_WITHIN_MM
    rows = np.flatnonzero(is_as_high & (parts.kind == parts.kind[old])).tolist()
    fits = (new for new in rows if not any(d.rules_out for d in _differences(parts, old, new)))
    return list(dict.fromkeys([old, *fits]))


def bolt_pattern(across: float | None, along: float | None, circle: float | None) -> str:
    """In mm: "35 × 50", across and along the travel, or "Ø32" for a bolt circle."""
    if across is not None and along is not None and not math.isnan(across + along):
        return f"{as_given(across)} × {as_given(along)}"
    return "" if circle is None or math.isnan(circle) else f"Ø{as_given(circle)}"


def _differences(parts: Parts, old: int, new: int) -> Iterator[Difference]:
    def figure(label: str, column: str) -> Iterator[Difference]:
        was, now = getattr(parts, column)[[old, new]].tolist()
        if math.isnan(was + now):
            yield Difference(f"the {label} cannot be compared")
        elif abs(was - now) > SAME_WITHIN_MM:
            yield Difference(f"{label} {as_given(now)} mm, not {as_given(was)}")

    kind = parts.kind[old]
    on_shaft = kind in ("bushing", "ball_spline")
    yield from figure("height", "height_mm")
    yield from figure("width", "width_mm")
    if kind != "slide_table":
        yield from figure(*(("shaft", "size") if on_shaft else ("rail width", "rail_width_mm")))
    was, now = (_build(parts.style[row]) if on_shaft else "" for row in (old, new))
    if was != now:
        yield Difference(f"{now}, not {was}")
    if not on_shaft or "plain" not in was + now:
        yield from _bolts(parts, old, new)
    elif kind == "ball_spline" and was == now:
        yield Difference("the keyway cannot be compared")
    # A sleeve is held by its ends, and a slide table is its own rail.
    if kind == "slide_table" or "plain" in was:
        yield from figure("length", "length_mm")
    elif on_shaft:  # a flange or a housing holds it, but its body needs room
        yield from (each._replace(rules_out=False) for each in figure("length", "length_mm"))
    if kind == "slide_table" and not parts.max_stroke_mm[new] >= parts.max_stroke_mm[old]:
        yield from figure("stroke", "max_stroke_mm")
    lacks_pitch = kind == "profile_rail" and math.isnan(parts.hole_pitch_mm[[old, new]].sum())
    if lacks_pitch and keeps_rail(parts, Ordered(old), Ordered(new)).keeps:
        return  # one rail serves both, whatever its pitch
    if kind == "profile_rail" or not math.isnan(parts.hole_pitch_mm[old]):
        yield from figure("rail hole pitch", "hole_pitch_mm")
        was, now = parts.rail_bolt[[old, new]]
        if was and now and was != now:
            # The base keeps its threads, and their bolts do not pass through smaller holes.
            yield Difference(f"rail bolts {now}, not {was}", _bolt_mm(now) < _bolt_mm(was))


def _bolt_mm(bolt: str) -> float:
    return float(bolt.removeprefix("M").partition("x")[0])


def _build(style: str) -> str:
    """How a bushing or a nut is held, and whether it clears a shaft's support."""
    words = style.casefold().split()
    held = next((_MOUNTINGS[word] for word in words if word in _MOUNTINGS), "plain")
    return f"{held} and open" if "open" in words else held


def _bolts(parts: Parts, old: int, new: int) -> Iterator[Difference]:
    columns = parts.bolt_across_mm, parts.bolt_along_mm, parts.bolt_circle_mm
    holes = [[float(column[row]) for column in columns] for row in (old, new)]
    was, now = (bolt_pattern(*each) for each in holes)
    if not (was and now):
        yield Difference("the bolt pattern cannot be compared")
        return
    if "Ø" in was + now:
        first, second = (c if math.isnan(x + y) else math.hypot(x, y) for x, y, c in holes)
        same = abs(first - second) <= _SAME_CIRCLE_WITHIN_MM
    else:
        same = all(abs(holes[0][side] - holes[1][side]) <= SAME_WITHIN_MM for side in (0, 1))
    if not same:
        yield Difference(f"bolt pattern {now} mm, not {was}")
    was, now = parts.bolt_thread[[old, new]]
    if not (was and now):
        yield Difference("the thread cannot be compared")
    elif not fastenings(was) <= fastenings(now):
        yield Difference(f"holes {now}, not {was}")
