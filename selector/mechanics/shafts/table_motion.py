"""How the bending and twisting of its shafts moves a table."""

from __future__ import annotations

import numpy as np

from selector.mechanics.layout import even_place
from selector.mechanics.shafts import beam
from selector.mechanics.shafts.beam import DEFLECTION, SLOPE
from selector.mechanics.shafts.shaft import FINE_POSITIONS, Shafts
from selector.model.columns import Floats


def table_motion(shafts: Shafts, rail_span_mm: Floats) -> Floats:
    """How the shafts' bending moves the table: [y z roll pitch yaw, position, sample, design].

    In mm and radians. The table follows its blocks' mean, and tilts with the outer ones.
    """
    motion = _table_motion(shafts, rail_span_mm)
    if shafts.support != "cantilever":
        return motion
    image = _table_motion(shafts.mirrored(), rail_span_mm)
    image[3:] *= -1
    return np.concatenate([motion, image], axis=1)


def _table_motion(shafts: Shafts, rail_span_mm: Floats) -> Floats:
    carriage = shafts.carriage
    centre = carriage.centre(FINE_POSITIONS)
    designs, samples = shafts.loads.shape[0], shafts.loads.shape[1] // 2

    def response(points: Floats, derivative: int) -> Floats:
        patterns = beam.influence(shafts.support, carriage, centre, points, derivative)
        moved = np.einsum("dspl,dlk->pksd", shafts.loads, patterns[..., 0]) * shafts.flexibility
        return moved.reshape(2, len(FINE_POSITIONS), 2, samples, designs)

    shift, rise = np.zeros((2, 2, len(FINE_POSITIONS), 2, samples, designs))
    for block in range(int(carriage.blocks.max())):
        moved = response(centre + carriage.offset(block), DEFLECTION)
        shift += moved * (block < carriage.blocks) / carriage.blocks
        rise += moved * np.trunc(even_place(block, carriage.blocks)) * (block < carriage.blocks)
    several = carriage.blocks > 1
    slope = np.where(several, rise / np.where(several, carriage.span, 1.0), response(centre, SLOPE))
    yaw, nose_up = slope.mean(axis=2) / shafts.length_mm
    roll = (shift[1, :, 1] - shift[1, :, 0]) / np.where(rail_span_mm > 0, rail_span_mm, np.inf)
    twist = shafts.torque_Nmm[:, :samples].T * shafts.twist_per_torque
    return np.stack([*shift.mean(axis=2), roll + twist, -nose_up, yaw])
