"""The table as a rigid body on springs."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from selector.mechanics.block_loads import Shares, block_loads, in_one_plane
from selector.mechanics.layout import CORNER_X, CORNER_Y, Pattern
from selector.mechanics.life import LoadRule, directional_loads, static_load
from selector.model.columns import Floats, Number

# The table follows the mean of its corners: [y z roll pitch yaw, push].
_SHARES_OF_CLEARANCE = np.array(
    [
        [0, 0, 0, 0, 0.5, 0.5],
        [0.25, 0.25, 0.25, 0.25, 0, 0],
        [-0.25, 0.25, -0.25, 0.25, 0, 0],
        [0.25, 0.25, -0.25, -0.25, 0, 0],
        [0, 0, 0, 0, -0.5, 0.5],
    ]
)


def compliance(pattern: Pattern, radial: Number, lateral: Number) -> Floats:
    """The table's motion in mm and radians for each N or N·mm: [y z roll pitch yaw, design].

    Each block is a spring of `radial` and `lateral` N/µm. A block that takes c newtons for each
    N·mm of a moment adds c²/k to the table's compliance in that rotation, and for a couple that
    sums to 1/(k·Σx²). A moment coefficient gives the radial load that a moment is worth, so it
    goes with the radial stiffness. Close blocks bear a moment on the outer two of each rail.
    """
    blocks, (roll, pitch, yaw) = pattern.blocks, _inside_levers(pattern)
    bearing = blocks * np.where(pattern.close, 2 / pattern.close_blocks, 1.0)
    radially, sideways = 0.001 / radial, 0.001 / lateral
    return np.stack(
        [
            sideways / blocks,
            radially / blocks,
            radially * (pattern.per_sum_y2 + blocks * roll**2),
            radially * (pattern.per_sum_x2 + bearing * pitch**2),
            sideways * pattern.per_sum_x2 + radially * bearing * yaw**2,
        ]
    )


def _inside_levers(pattern: Pattern) -> tuple[Floats, Floats, Floats]:
    """The newtons that a moment inside a block is worth, for each N·mm on the table."""
    share = pattern.pitch_share
    return (
        pattern.roll_share * pattern.E_roll_static,
        share * pattern.E_pitch,
        share * pattern.E_yaw,
    )


def _edge_levers(pattern: Pattern) -> tuple[Floats, Floats, Floats]:
    """Newtons on an outer block, or on the edge of a lone one, for each N·mm: roll, pitch, yaw."""
    (roll, pitch, yaw), along = _inside_levers(pattern), pattern.along
    return pattern.across + roll, along + pitch, along + yaw


def edge_shares(pattern: Pattern) -> Shares:
    """[x, y, 1, design]: those of the corners, with a moment inside a block as a couple between
    its edges. It then has a sign, which tells whether it lifts a block or reverses its load."""
    roll, pitch, yaw = _edge_levers(pattern)
    shares = in_one_plane(1 / pattern.blocks, CORNER_X * pitch, CORNER_Y * roll)
    return shares._replace(lateral=in_one_plane(1 / pattern.blocks, CORNER_X * yaw, 0.0).lateral)


def largest_loads(
    wrench: Floats | Sequence[Number],
    edges: Shares,
    lift_factor: Floats,
    unsigned_moment: Floats | None = None,
) -> Floats:
    """The two figures of a `LargestLoad` at each sample: [2, sample, design]."""
    loads = block_loads(wrench, edges, unsigned_moment)

    def worst(lift_factor: Number) -> Floats:
        return static_load(*directional_loads(loads, LoadRule(lift_factor))).max(axis=(0, 1))

    largest = worst(1.0)
    lifts_more = (lift_factor > 1).any()
    return np.stack([largest, worst(np.maximum(lift_factor, 1.0)) if lifts_more else largest])


def pushes_N(wrench: Floats, edges: Shares) -> Floats:
    """[push, sample, design]: what lifts each of the four corners, and pushes each end aside."""
    loads = block_loads(wrench, edges)
    return np.concatenate([*-loads.radial_N, *loads.lateral_N])


def through_clearance(pattern: Pattern, clearance_um: Floats) -> Floats:
    """[y z roll pitch yaw, push, design]: what each of `pushes_N` adds to the table's motion, if
    it is positive and moves its block through this much clearance."""
    edge = np.stack(_edge_levers(pattern))
    # Radians for each mm that the outer blocks move: 2 / span, or the like of it in one block.
    turn = 1000 * compliance(pattern, 1.0, 1.0)[2:] / np.where(edge > 0, edge, 1.0)
    scales = np.concatenate([np.ones_like(turn[:2]), turn])[:, None]
    return _SHARES_OF_CLEARANCE[..., None] * scales * clearance_um / 1000


def at_point_um(table_motion: Floats, x: Floats, y: Floats, z: Floats) -> Floats:
    """How far a point of the table moves: [x y z, ..., design]."""
    side, lift, roll, pitch, yaw = table_motion
    return 1000 * np.stack(
        [pitch * z - yaw * y, side + yaw * x - roll * z, lift + roll * y - pitch * x]
    )


def near_point_um(table_motion: Floats, point: Floats, room: Floats) -> Floats:
    """No point within ± `room` of `point` moves farther than this along x, y or z."""
    roll, pitch, yaw = np.abs(table_motion[2:])
    x, y, z = room
    more = np.stack([pitch * z + yaw * y, yaw * x + roll * z, roll * y + pitch * x])
    return np.abs(at_point_um(table_motion, *point)) + 1000 * more


def largest(displacements: Floats) -> Floats:
    """Of [x y z, ..., design], each design's longest vector."""
    flat = displacements.reshape(3, -1, displacements.shape[-1])
    longest = (flat**2).sum(axis=0).argmax(axis=0)
    return flat[:, longest, np.arange(flat.shape[-1])]
