"""What a good engineer would write: for each case and layout, one NumPy broadcast over all parts,
phases and blocks. It finds life and static safety, and the smallest part that has enough of both.

It is spared the rest of the product's work: fit, speed and shaft checks, the off-centre check,
cost, thrust and warnings, and reading and writing files.
"""

import numpy as np
from workload import LAYOUTS

import selector
from selector.mechanics.guides import guides_of

GRAVITY = {"horizontal": (0, 0, -1), "wall": (0, -1, 0), "vertical": (-1, 0, 0)}
G = 9.80665
STATIC_SAFETY = 2.0


class Baseline:
    def __init__(self):
        """Whatever depends only on the part is worked out once."""
        self.parts = parts = guides_of(selector.load_catalog().parts)
        self.by_size = np.argsort(parts.cross_section_mm2, kind="stable")

    def best(self, case):
        """The smallest part that passes, with its layout; or None."""
        lives_km, safeties = zip(*self.layouts(case), strict=True)
        needed_km = case.life * 3.6e-3 * case.stroke / stroke_phases(case)[2]
        passes = (np.array(lives_km) >= needed_km) & (np.array(safeties) >= STATIC_SAFETY)
        ranked = passes[:, self.by_size].T
        place, layout = np.unravel_index(ranked.argmax(), ranked.shape)
        return (self.parts.part[self.by_size[place]], LAYOUTS[layout]) if ranked.any() else None

    def layouts(self, case):
        """Life in km and static safety of every part, in each layout."""
        top_speed, ramp, _ = stroke_phases(case)
        share = np.array([ramp, case.stroke - 2 * ramp, ramp] * 2) / (2 * case.stroke)
        force = np.tile(case.mass * G * np.array(GRAVITY[case.mounting]), (6, 1))
        force[:, 0] -= case.mass * case.accel * np.array([1, 0, -1, -1, 0, 1])
        moment = np.cross([case.x, case.y, case.z], force)
        load_factor = (1.2, 1.5, 2.0, 3.5)[np.searchsorted((0.25, 1, 2), top_speed * (1 - 1e-9))]
        return [self._layout(case, *n, force, moment, share, load_factor) for n in LAYOUTS]

    def _layout(self, case, rails, per_rail, force, moment, share, load_factor):
        """Arrays are [phase, block, part], so that the long axis is the contiguous one."""
        parts, count = self.parts, rails * per_rail
        x = np.tile(places(per_rail, case.block_span), rails)[:, None]
        y = np.repeat(places(rails, case.rail_span), per_rail)[:, None]
        _, fy, fz = force.T[:, :, None, None]
        mx, my, mz = moment.T[:, :, None, None]
        # Blocks in close contact bear pitch and yaw inside them, as a single block does.
        close = case.block_span < 1.25 * parts.length_mm * (per_rail - 1)
        if per_rail > 1:
            along = np.where(close, 0.0, x / (x**2).sum())
            pitch = np.where(close, parts.pair_pitch_coefficient, 0.0)
            yaw = np.where(close, parts.pair_yaw_coefficient, 0.0)
        else:
            along, pitch, yaw = x, parts.pitch_coefficient, parts.yaw_coefficient
        across = y / (y**2).sum() if rails > 1 else y
        radial = my * along - (fz / count + mx * across)
        lateral = np.abs(fy / count + mz * along)
        pitching, yawing = np.abs(my) / rails * pitch, np.abs(mz) / rails * yaw

        def sides(lift, sideways, roll):
            inside = pitching if rails > 1 else pitching + np.abs(mx) / count * roll
            return np.maximum(radial, -lift * radial) + inside, sideways * lateral + yawing

        r, s = sides(parts.lift_factor, parts.lateral_factor, parts.roll_coefficient)
        load = np.maximum(r, s) + parts.minor_share * np.minimum(r, s)
        power = np.tensordot(share, load**parts.exponent, 1).max(axis=0)
        r, s = sides(
            parts.static_lift_factor, parts.static_lateral_factor, parts.static_roll_coefficient
        )
        contact = np.where(close, (1.0, 0.81, 0.72)[per_rail - 1], 1.0)
        with np.errstate(divide="ignore"):
            life_km = (contact * parts.C_N / load_factor) ** parts.exponent / power
            return life_km * parts.rating_km, contact * parts.C0_N / (r + s).max(axis=(0, 1))


def places(count, span):
    return np.linspace(-span / 2, span / 2, count) if count > 1 else np.zeros(1)


def stroke_phases(case):
    """The top speed, the length of a ramp in mm, and the seconds that one stroke takes."""
    top_speed = min(case.speed, np.sqrt(case.accel * case.stroke / 1000))
    ramp = 500 * top_speed**2 / case.accel
    return top_speed, ramp, 2 * top_speed / case.accel + (case.stroke - 2 * ramp) / 1000 / top_speed
