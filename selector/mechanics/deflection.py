"""The table as a rigid body on springs."""

from __future__ import annotations

import numpy as np

from selector.mechanics.pattern import Layouts, Levers
from selector.model.columns import Floats


def on_springs(wrench: Floats, layouts: Layouts, levers: Levers, stiffness: Floats) -> Floats:
    """The table's motion in mm and radians, [y z roll pitch yaw, sample, design].

    Each block is a spring of `stiffness` N/µm, radially and sideways. A block that takes c
    newtons for each N·mm of a moment adds c²/k to the table's compliance in that rotation.
    """
    rails, per_rail = layouts.rails, layouts.blocks_per_rail
    # The mean square of evenly spaced places from −1 to 1.
    spread_y = (rails + 1) / (3 * np.maximum(rails - 1, 1))
    spread_x = (per_rail + 1) / (3 * np.maximum(per_rail - 1, 1))
    bearing = np.where(levers.close, 2 * rails, levers.blocks)
    along = levers.blocks * spread_x * levers.along**2
    compliance = np.stack(
        [
            1 / levers.blocks,
            1 / levers.blocks,
            levers.blocks * (spread_y * levers.across**2 + levers.static_roll**2),
            along + bearing * levers.pitch**2,
            along + bearing * levers.yaw**2,
        ]
    )
    return wrench[1:] * (compliance / (1000 * stiffness))[:, None]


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
