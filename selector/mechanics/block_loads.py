"""From the load on a rigid table to the load on each of its blocks.

A wrench is [Fx, Fy, Fz, Mx, My, Mz] in N and N·mm. A block's loads are linear in it, so all that
they need of a layout is each block's `Shares`. Results are [block ..., sample, design].
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from selector.model.columns import Floats, Number

FX, FY, FZ, MX, MY, MZ = range(6)
MOMENTS = (MX, MY, MZ)


class Places(NamedTuple):
    """Where the blocks are, in the axis's frame. Arrays are [block, ...]."""

    x_mm: Floats
    y_mm: Floats
    z_mm: Number = 0.0
    facing_rad: Number = 0.0  # from the rail towards its block, turned about x from +z


class Shares(NamedTuple):
    """What some blocks take of each N or N·mm on the table, by the component of the wrench.

    A component that is not listed does not load them that way.
    """

    radial: Mapping[int, Number]
    lateral: Mapping[int, Number]
    inside: Mapping[int, Number] = {}  # the moments that the layout cannot carry as couples

    def of_only(self, component: int) -> Shares:
        return Shares(*({k: v for k, v in each.items() if k == component} for each in self))


class BlockLoads(NamedTuple):
    """The loads on some blocks, each in the block's own frame."""

    radial_N: Any  # positive presses the block onto its rail
    lateral_N: Any
    # The size of each moment inside the block.
    roll_Nmm: Number = 0.0
    pitch_Nmm: Number = 0.0
    yaw_Nmm: Number = 0.0
    # The size of further loads, whose sign is not known and is taken the worse way.
    unsigned_radial_N: Number = 0.0
    unsigned_lateral_N: Number = 0.0


def block_loads(
    wrench: Floats | Sequence[Number], shares: Shares, unsigned_moment: Floats | None = None
) -> BlockLoads:
    """Each load on a block is Σ share × component, over the components of the wrench.

    `unsigned_moment` is [Mx My Mz], the size of further moments whose sign is not known.

    Source: NB's Technical Information, tables 1-4 to 1-6. This is 1,000 N down, 50 mm ahead of the
    centre of 2 × 2 blocks that are 200 mm apart both ways, on the rear and the front blocks:

    >>> shares = in_one_plane(1 / 4, np.array([-100, 100]) / 40_000, 100 / 40_000)
    >>> block_loads([0, 0, -1000, 0, 50_000, 0], shares).radial_N
    array([125., 375.])
    """

    def total(parts: list[Number]) -> Number:
        return reduce(np.add, parts) if parts else 0.0

    def signed(of: Mapping[int, Number]) -> Number:
        return total([share * wrench[k] for k, share in of.items()])

    def unsigned(of: Mapping[int, Number]) -> Number:
        if unsigned_moment is None:
            return 0.0
        return total([np.abs(of[k]) * unsigned_moment[k - MX] for k in of if k in MOMENTS])

    def inside(k: int) -> Number:
        if k not in shares.inside:
            return 0.0
        size = np.abs(wrench[k])
        return shares.inside[k] * (
            size if unsigned_moment is None else size + unsigned_moment[k - MX]
        )

    return BlockLoads(
        signed(shares.radial),
        signed(shares.lateral),
        inside(MX),
        inside(MY),
        inside(MZ),
        unsigned(shares.radial),
        unsigned(shares.lateral),
    )


def in_one_plane(per_block: Number, x_share: Number, y_share: Number) -> Shares:
    """The makers' formulas, for n blocks that lie in one plane and symmetrically about the origin.

        Fzᵢ = Fz/n + Mx·yᵢ/Σy² − My·xᵢ/Σx²      radial = −Fzᵢ
        Fyᵢ = Fy/n + Mz·xᵢ/Σx²                  lateral = Fyᵢ

    `per_block` is 1/n, `x_share` is xᵢ/Σx² and `y_share` is yᵢ/Σy², both in 1/mm.
    """
    return Shares(
        radial={FZ: -per_block, MY: x_share, MX: -y_share}, lateral={FY: per_block, MZ: x_share}
    )


def at_any_places(places: Places, lateral_stiffness: float = 1.0) -> Shares:
    """The shares of blocks at any places, each a spring of 1 radially and this much sideways.

    The rigid table makes the five motions q that solve K·q = [Fy Fz Mx My Mz], where K sums k·b·bᵀ
    over the springs and b is a spring's line of action. Each spring then takes k·b·q. On a
    symmetrical plane that is `in_one_plane`, which is quicker. A moment that the blocks cannot
    carry as a couple is left out, so the caller must see to it. The method is ours.

    Three blocks under 1,000 N down at x = 30 mm:

    >>> three = Places(np.array([-120.0, 120, 0]), np.array([100.0, 100, -100]))
    >>> block_loads([0, 0, -1000, 0, 30_000, 0], at_any_places(three)).radial_N.round(6)
    array([125., 375., 500.])
    """
    x, y, z, facing = np.broadcast_arrays(*places)

    def line(dy: Floats, dz: Floats) -> Floats:
        return np.stack([dy, dz, y * dz - z * dy, -x * dz, x * dy])

    outwards, sideways = line(-np.sin(facing), np.cos(facing)), line(np.cos(facing), np.sin(facing))
    stiffness = outwards @ outwards.T + lateral_stiffness * sideways @ sideways.T
    motion = np.linalg.pinv(stiffness, 1e-13, hermitian=True)
    radial, lateral = -motion @ outwards, lateral_stiffness * motion @ sideways
    return Shares(dict(enumerate(radial, FY)), dict(enumerate(lateral, FY)))
