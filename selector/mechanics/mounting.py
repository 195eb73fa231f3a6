"""Where a rail is bolted and jointed, and what its bolts must hold."""

from __future__ import annotations

import math

import numpy as np

from selector.mechanics.block_loads import BlockLoads
from selector.model.columns import ROUNDING, Floats


def holes(length_mm: float, pitch_mm: float, usual_end_mm: float, least_end_mm: float) -> int:
    """How many holes a rail has, when its two end distances are equal: L = (n − 1)·P + 2·E.

    E is the maker's usual one if that suits the length. Otherwise it is at most half a pitch, as
    HIWIN asks, unless the last holes would then come nearer to the ends than `least_end_mm`.
    """
    pitches = (length_mm - 2 * usual_end_mm) / pitch_mm
    if usual_end_mm > 0 and pitches >= 0 and abs(pitches - round(pitches)) < 1e-6:
        return round(pitches) + 1
    count = math.ceil(length_mm / pitch_mm - ROUNDING)
    too_near = end_distance(length_mm, pitch_mm, count) < least_end_mm
    return max(count - too_near, 1)


def end_distance(length_mm: float, pitch_mm: float, count: int) -> float:
    return round((length_mm - (count - 1) * pitch_mm) / 2, 6)


def joints(
    length_mm: float, longest_mm: float, first_hole_mm: float, pitch_mm: float, shift_mm: float
) -> tuple[float, ...]:
    """Where to joint a rail of the fewest pieces, measured from its end.

    A joint falls midway between two holes, so that the pitch runs on across it. The pieces are
    as nearly equal as they can be once every joint is moved by `shift_mm`.
    """
    if not pitch_mm <= longest_mm / 2:  # no holes to keep to
        first_hole_mm, pitch_mm = 0.0, min(1.0, longest_mm / 2)
        origin = 0.0
    else:
        origin = first_hole_mm + pitch_mm / 2

    def place(mm: float, rounding: str) -> float:
        steps = round((mm - origin) / pitch_mm, 6)
        whole = {"up": math.ceil(steps), "down": math.floor(steps), "near": round(steps)}
        return round(origin + whole[rounding] * pitch_mm, 6)

    # With the longest pieces laid from the far end, each joint is as early as it can be.
    earliest = [length_mm]
    while earliest[-1] > longest_mm + ROUNDING:
        earliest.append(place(earliest[-1] - longest_mm, "up"))
    found, pieces = [0.0], len(earliest)
    for number, least in enumerate(earliest[:0:-1], 1):
        wanted = place(length_mm * number / pieces + shift_mm, "near")
        most = place(min(found[-1] + longest_mm, length_mm - pitch_mm), "down")
        found.append(max(min(wanted, most), least))
    return tuple(found[1:])


def sideways_N(loads: BlockLoads) -> Floats:
    """The largest force across its rail on any of some blocks, by [sample, design]."""
    return np.abs(loads.lateral_N).max(axis=(0, 1))


def lifting_N(loads: BlockLoads, roll_arm_mm: Floats) -> Floats:
    """The largest pull on any of some blocks. Roll inside one counts as a pull at the given arm."""
    rolled = np.where(loads.roll_Nmm > 0, loads.roll_Nmm / roll_arm_mm, 0.0)
    return rolled - loads.radial_N.min(axis=(0, 1))
