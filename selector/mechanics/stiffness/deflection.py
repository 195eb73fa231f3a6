"""The table as a rigid body on springs."""

from __future__ import annotations

import numpy as np

from selector.mechanics.layout import Layouts, Levers
from selector.mechanics.loads import CORNER_X, CORNER_Y
from selector.model.columns import Floats, Number

# The table follows the mean of its corners: [y z roll pitch yaw, push].
_SHARES_OF_PLAY = np.array(
    [
        [0, 0, 0, 0, 0.5, 0.5],
        [0.25, 0.25, 0.25, 0.25, 0, 0],
        [-0.25, 0.25, -0.25, 0.25, 0, 0],
        [0.25, 0.25, -0.25, -0.25, 0, 0],
        [0, 0, 0, 0, -0.5, 0.5],
    ]
)


def compliance(layouts: Layouts, levers: Levers, radial: Number, lateral: Number) -> Floats:
    """The table's motion in mm and radians for each N or N·mm: [y z roll pitch yaw, design].

    Each block is a spring of `radial` and `lateral` N/µm. A block that takes c newtons for each
    N·mm of a moment adds c²/k to the table's compliance in that rotation. A moment coefficient
    gives the radial load that a moment is worth, so it goes with the radial stiffness.
    """
    rails, per_rail = layouts.rails, layouts.blocks_per_rail
    # The mean square of evenly spaced places from −1 to 1.
    spread_y = (rails + 1) / (3 * np.maximum(rails - 1, 1))
    spread_x = (per_rail + 1) / (3 * np.maximum(per_rail - 1, 1))
    bearing = np.where(levers.close, 2 * rails, levers.blocks)
    along = levers.blocks * spread_x * levers.along**2
    radially, sideways = 0.001 / radial, 0.001 / lateral
    return np.stack(
        [
            sideways / levers.blocks,
            radially / levers.blocks,
            radially * levers.blocks * (spread_y * levers.across**2 + levers.static_roll**2),
            radially * (along + bearing * levers.pitch**2),
            sideways * along + radially * bearing * levers.yaw**2,
        ]
    )


def _edge_levers(levers: Levers) -> Floats:
    """Newtons on an outer block, or on the edge of a lone one, for each N·mm: [roll pitch yaw]."""
    return np.stack(
        [levers.across + levers.static_roll, levers.along + levers.pitch, levers.along + levers.yaw]
    )


def block_loads(
    force: Floats, moment: Floats, levers: Levers, lift_factor: Floats, play: Floats | None = None
) -> Floats:
    """The two figures of a `BlockLoad` at each sample: [2, sample, design].

    `play` has the size of moments whose sign is unknown.
    """
    edge = _edge_levers(levers)[:, None]
    roll, pitch, yaw = moment * edge
    side, lift = force[1:3] / levers.blocks
    either_way = np.abs(roll) if play is None else np.abs(roll) + play[0] * edge[0]
    unsigned_yaw: Number = 0.0
    if play is not None:
        either_way, unsigned_yaw = either_way + play[1] * edge[1], play[2] * edge[2]
    lifting, lateral = lift + CORNER_X[:, 0] * pitch, np.abs(side - CORNER_X[:, 0] * yaw)
    lateral += unsigned_yaw
    largest = lifted = (np.abs(lifting) + lateral).max(axis=0) + either_way
    if (lift_factor > 1).any():
        lifted = np.maximum(largest, (lift_factor * (lifting + either_way) + lateral).max(axis=0))
    return np.stack([largest, lifted])


def pushes_N(wrench: Floats, levers: Levers) -> Floats:
    """[push, sample, design]: what lifts each of the four corners, and pushes each end aside."""
    roll, pitch, yaw = wrench[3:] * _edge_levers(levers)[:, None]
    lift = wrench[2] / levers.blocks + CORNER_Y * roll - CORNER_X * pitch
    side = wrench[1] / levers.blocks + CORNER_X * yaw
    return np.concatenate([*lift, *side])


def through_play(layouts: Layouts, levers: Levers, play_um: Floats) -> Floats:
    """[y z roll pitch yaw, push, design]: what each of `pushes_N` adds to the table's motion, if
    it is positive and moves its block through this much play."""
    edge = _edge_levers(levers)
    # Radians for each mm that the outer blocks move: 2 / span, or the like of it in one block.
    turn = 1000 * compliance(layouts, levers, 1.0, 1.0)[2:] / np.where(edge > 0, edge, 1.0)
    scales = np.concatenate([np.ones_like(turn[:2]), turn])[:, None]
    return _SHARES_OF_PLAY[..., None] * scales * play_um / 1000


def at_point_um(table_motion: Floats, x: Floats, y: Floats, z: Floats) -> Floats:
    """How far a point of the table moves: [x y z, ..., design]."""
    side, lift, roll, pitch, yaw = table_motion
    return 1000 * np.stack(
        [pitch * z - yaw * y, side + yaw * x - roll * z, lift + roll * y - pitch * x]
    )


def near_point_um(table_motion: Floats, point: Floats, play: Floats) -> Floats:
    """No point within ± `play` of `point` moves farther than this along x, y or z."""
    roll, pitch, yaw = np.abs(table_motion[2:])
    x, y, z = play
    more = np.stack([pitch * z + yaw * y, yaw * x + roll * z, roll * y + pitch * x])
    return np.abs(at_point_um(table_motion, *point)) + 1000 * more


def largest(displacements: Floats) -> Floats:
    """Of [x y z, ..., design], each design's longest vector."""
    flat = displacements.reshape(3, -1, displacements.shape[-1])
    longest = (flat**2).sum(axis=0).argmax(axis=0)
    return flat[:, longest, np.arange(flat.shape[-1])]
