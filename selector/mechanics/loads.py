"""From the table's load to each block's equivalent load.

Results are [..., sample, design]. `x` and `y` place the blocks from −1 to 1 and give the leading
axes. The equivalent load is convex in a block's place, so the four corners hold the worst block.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from selector.mechanics.guides import Guides
from selector.mechanics.layout import Levers
from selector.model.columns import Floats, Number

CORNER_X = np.array([-1.0, 1.0]).reshape(2, 1, 1, 1)
CORNER_Y = np.array([-1.0, 1.0]).reshape(1, 2, 1, 1)
# The load at which the unloaded side of a preloaded block comes free, over the preload.
PRELOAD_RELEASE = 2 * 2**0.5


class BlockLoads(NamedTuple):
    radial_N: Floats  # positive presses the block onto its rail
    lateral_N: Floats
    moment_Nmm: Floats  # [3, sample, design], the size of the table's moments
    # Loads of unknown sign, to be taken the worse way.
    radial_play_N: Number = 0.0
    lateral_play_N: Number = 0.0


def corners(levers: Levers) -> tuple[Floats, Floats]:
    """`x` and `y` of the corners, less those that are loaded alike in all these designs."""
    return CORNER_X[: 1 + levers.along.any()], CORNER_Y[:, : 1 + levers.across.any()]


def block_loads(
    force: Floats, moment: Floats, levers: Levers, x: Number, y: Number, play: Floats | None = None
) -> BlockLoads:
    """Fzᵢ = Fz/n + Mx·yᵢ/Σy² − My·xᵢ/Σx² and Fyᵢ = Fy/n + Mz·xᵢ/Σx²; radial is −Fzᵢ."""
    radial = x * (moment[1] * levers.along) - force[2] / levers.blocks
    radial = radial - y * (moment[0] * levers.across)
    lateral = x * (moment[2] * levers.along) + force[1] / levers.blocks
    if play is None:
        return BlockLoads(radial, lateral, np.abs(moment))
    radial_play = play[0] * levers.across + play[1] * levers.along
    return BlockLoads(radial, lateral, np.abs(moment) + play, radial_play, play[2] * levers.along)


def sides(
    loads: BlockLoads, levers: Levers, guides: Guides, *, static: bool
) -> tuple[Floats, Floats]:
    """R and S: what a block bears radially and sideways, with the moments inside it."""
    pressed, lifted, lateral, more = ways(loads, levers, guides, static=static)
    lateral = np.abs(lateral, out=lateral)
    return np.maximum(pressed, lifted, out=pressed), lateral + more


def ways(
    loads: BlockLoads, levers: Levers, guides: Guides, *, static: bool
) -> tuple[Floats, Floats, Floats, Floats]:
    """R if the block is pressed, R if it is lifted, the part of S that has a sign, and the rest."""
    lift = guides.static_lift_factor if static else guides.lift_factor
    sideways = guides.static_lateral_factor if static else guides.lateral_factor
    roll = levers.static_roll if static else levers.roll
    inside = roll * loads.moment_Nmm[0] + levers.pitch * loads.moment_Nmm[1]
    pressed = loads.radial_N + (loads.radial_play_N + inside)
    lifted = (lift * loads.radial_play_N + inside) - lift * loads.radial_N
    more = sideways * loads.lateral_play_N + levers.yaw * loads.moment_Nmm[2]
    return pressed, lifted, sideways * loads.lateral_N, more


def equivalent(loads: BlockLoads, levers: Levers, guides: Guides, load_factor: Floats) -> Floats:
    """P = max(R, S) + minor_share·min(R, S), raised by any preload."""
    load = combined(*sides(loads, levers, guides, static=False), guides.minor_share)
    preloaded = guides.preload_N > 0
    if not preloaded.any():
        return load
    # The load factor multiplies the load and never the preload.
    preload = guides.preload_N[preloaded] / load_factor[preloaded]
    load[..., preloaded] = with_preload(load[..., preloaded], preload)
    return load


def combined(radial: Floats, lateral: Floats, minor_share: Floats) -> Floats:
    load = np.minimum(radial, lateral)
    load *= minor_share
    load += np.maximum(radial, lateral)
    return load


def with_preload(load_N: Floats, preload_N: Floats) -> Floats:
    """Fpr·(1 + F/(2√2·Fpr))^1.5 until the preload is lost, and F from there on."""
    base = load_N * (1 / (PRELOAD_RELEASE * preload_N))
    base += 1
    base *= np.sqrt(base.clip(1, 2, out=base))
    base *= preload_N
    return np.maximum(base, load_N, out=base)


def static_equivalent(loads: BlockLoads, levers: Levers, guides: Guides) -> Floats:
    """P0 = R + S, with the static direction factors."""
    radial, lateral = sides(loads, levers, guides, static=True)
    return np.add(radial, lateral, out=radial)


def mean_power(load_N: Floats, share: Floats, guides: Guides) -> Floats:
    """Σ Pᵖ·share over the samples; its p-th root is the mean load."""
    power = load_N * load_N * load_N
    if guides.is_roller.any():
        power[..., guides.is_roller] *= np.cbrt(load_N[..., guides.is_roller])
    power *= share
    return power.sum(axis=-2)
