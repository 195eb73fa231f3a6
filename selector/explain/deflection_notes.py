"""What a design's deflection rests on, in words."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from selector.figures import as_given, figure
from selector.mechanics.calculation import Calculation
from selector.mechanics.cases import gauge_point
from selector.mechanics.stiffness import gauge
from selector.mechanics.stiffness.block_stiffness import TRUSTED_SHARE

GUIDES_ALONE = "The deflection is that of the guides alone: table, base and bolts add their own."


def of_deflection(c: Calculation) -> Iterator[str]:
    """The assumptions, for a calculation of one design."""
    if np.isnan(c.deflection_um[0, 0]):
        return
    guides, is_estimate = c.guides, c.springs.is_estimate[0]
    if c.axis.gauge.at is None:
        place = ", ".join(as_given(float(length)) for length in gauge_point(c.axis))
        yield f"The deflection is measured at the load farthest from the blocks, ({place}) mm."
    yield GUIDES_ALONE
    if guides.shafts_alone[0]:
        yield (
            "Only the shafts' bending is counted. The give and the play of what runs on them come "
            "on top, and are not known."
        )
    if is_estimate and np.isnan(guides.stiffness_N_per_um[0]):
        yield (
            "No stiffness is published, so it is estimated from the size and the static rating, "
            f"and only {100 * TRUSTED_SHARE:g} % of the estimate is counted."
            + " The formula is for balls, and rollers are stiffer."
            * bool(guides.is_roller[0])
        )
    if is_estimate and not guides.preload_class[0] and np.isnan(guides.preload_N[0]):
        yield "The deflection counts no play, since no preload class is chosen."


def springs_in_words(c: Calculation) -> str:
    """Whole sentences on what each block of one design counts as."""
    guides, springs = c.guides, c.springs
    if guides.shafts_alone[0]:
        return "The table and what runs on the shafts are rigid, and the shafts bend."
    radial, lateral = springs.radial_N_per_um[0], springs.lateral_N_per_um[0]
    sideways = f" radially and {figure(lateral, 4)} N/µm sideways" * bool(lateral != radial)
    said = [
        f"The table is rigid, and each block a spring of {figure(radial, 4)} N/µm{sideways}"
        f"{', on a shaft that bends' * bool(len(c.bending))}."
    ]
    if springs.is_estimate[0]:
        said.append(_estimate_in_words(c))
    if guides.clearance_um[0] > 0:
        play = f"{as_given(guides.clearance_um[0])} µm of play"
        if gauge.reverses(c).any():
            said.append(f"Each block whose load reverses also moves through {play}.")
        else:
            said.append(f"No block's load reverses, so the class's {play} adds nothing.")
    return " ".join(said)


def _estimate_in_words(c: Calculation) -> str:
    preload, size = c.guides.stiffness_preload_N[0], c.guides.stiffness_size_mm[0]
    if np.isnan(size):
        return "That is the published figure, lowered because the preload is lost."
    share = f"{100 * TRUSTED_SHARE:g} %"
    start = f"That is an estimate: {share} of what Hertz's law gives for size {size:g}"
    if not c.springs.is_released[0]:
        return f"{start} with a preload of {figure(preload)} N."
    state = f"has overcome the preload of {figure(preload)} N" if preload else "meets no preload"
    load = figure(c.largest_load.largest_N[0])
    return f"{start} at the largest block load, {load} N, which {state}."
