"""Seeded parts and axes that between them reach every rule of the method."""

from random import Random

from mechanics.bench import BUSHING, SPLINE, axis_with, part_with


def vector(rng, size):
    """With exact zeros, which the off-centre rule treats apart."""
    return [rng.choice((0, 1, 1)) * rng.uniform(-size, size) for _ in range(3)]


def random_case(seed, rails=None, per_rail=None):
    """(part, axis)."""
    rng = Random(seed)
    rails, per_rail = rails or rng.choice((1, 1, 2, 2, 3, 4)), per_rail or rng.randint(1, 6)
    return _part(rng, rails), _axis(rng, rails, per_rail)


def _part(rng, rails):
    kind = rng.choice([{}, {"rolling_element": "roller"}, SPLINE, *[BUSHING] * (rails > 1)])
    moments = rng.choice(
        [
            {},
            {"E_pitch2": 0.03, "E_yaw2": 0.035},
            {"E_pitch": None, "E_yaw": None, "pitch_Nm": 90, "yaw_Nm": 70, "pitch2_Nm": 500},
        ]
    )
    rule = {
        "minor_share": rng.choice((1, 0.6, 0.5)),
        "lift_factor": rng.choice((1, 1.28, 0.8)),
        "lateral_factor": rng.choice((1, 0.84, 1.19)),
        "static_lift_factor": rng.choice((None, 1.4)),
        "static_lateral_factor": rng.choice((None, 1.3)),
        "rating_km": rng.choice((50, 100)),
        "preload_N": rng.choice((None, None, 100, 800)),
    }
    # A figure that was removed stays as None, or `check` would bring back the plain one.
    return dict.fromkeys(part_with()) | part_with(kind | moments | rule)


def _axis(rng, rails, per_rail):
    def during():
        return rng.choice([{}, {"during": "forward"}, {"during": "return"}])

    tilt = {"incline": rng.uniform(-180, 180), "bank": rng.uniform(-180, 180)}
    mountings = [{"mounting": name} for name in ("horizontal", "inverted", "wall", "vertical")]
    reach = rng.choice((5, 200))
    force = {"force": vector(rng, 500), "at": vector(rng, reach), "moment": vector(rng, reach / 9)}
    crash = {"accel": rng.uniform(5, 50), "force": vector(rng, 2000), "at": vector(rng, reach)}
    return axis_with(
        **rng.choice([*mountings, tilt, tilt]),
        mass=[
            {"mass": rng.uniform(5, 80), "at": vector(rng, reach)},
            {"mass": rng.uniform(5, 80), "at": [*vector(rng, reach)[:2], reach], **during()},
        ],
        force=[force | during()] * rng.randint(0, 1),
        peak=[crash | during()] * rng.randint(0, 1),
        drive=dict(zip("yz", vector(rng, reach / 3), strict=False)),
        motion={
            "stroke": rng.uniform(50, 900),
            "speed": rng.uniform(0.2, 2),
            "accel": rng.uniform(1, 20),
            "decel": rng.uniform(1, 20),
            "dwell": rng.choice((0, 1.5)),
        },
        layout={
            "rails": rails,
            "blocks_per_rail": per_rail,
            "rail_span": rng.uniform(50, 200) * (rails - 1) or None,
            "block_span": rng.choice((60, 74, 76, 150)) * (per_rail - 1) or None,
        },
        conditions={
            "load_factor": rng.uniform(1, 3),
            "reliability": rng.choice((0.9, 0.97)),
            "hardness_factor": rng.choice((1, 0.8)),
            "temperature_factor": rng.choice((1, 0.9)),
        },
    )
