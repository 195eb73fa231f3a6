"""Recordings that are hard to summarise: [Fx Fy Fz Mx My Mz, row], in N and N·m."""

import numpy as np

SIZES = np.array([100, 300, 300, 30, 30, 30.0])[:, None]
STEADY = np.array([0, 0, -500, 5, -8, 0.0])[:, None]


def _noise(rng, rows):
    return rng.normal(size=(6, rows))


def _spike(rng, rows):
    loads = 0.2 * _noise(rng, rows)
    loads[:, rows // 3] += [0, 9, -25, 4, 12, -7]
    return loads


def _sphere(rng, rows):
    """Every row is a corner of the convex hull."""
    loads = _noise(rng, rows)
    return 3 * loads / np.linalg.norm(loads[1:], axis=0)


def _bursts(rng, rows):
    return _noise(rng, rows) * np.where(np.arange(rows) % 1000 < 15, 8, 0.1)


def _waves(rng, rows):
    turns = np.linspace(0, 2 * np.pi, rows) * rng.integers(3, 60, (6, 1))
    return 2 * np.sin(turns + rng.uniform(0, 6, (6, 1)))


SHAPES = {
    "noise": _noise,
    "spike": _spike,
    "heavy tails": lambda rng, rows: rng.standard_t(2.5, (6, rows)),
    "sphere": _sphere,
    "bursts": _bursts,
    "waves": _waves,
    "square waves": lambda rng, rows: np.sign(_waves(rng, rows)),
}


def recording(shape, rows, seed=0):
    """(position, loads), out and back over 500 mm at a changing speed."""
    position = 250 - 250 * np.cos(np.linspace(0, 2 * np.pi, rows))
    return position, STEADY + SIZES * SHAPES[shape](np.random.default_rng(seed), rows)


def write(path, position, loads):
    header = "position,Fx,Fy,Fz,Mx,My,Mz"
    np.savetxt(path, np.vstack([position, loads]).T, "%.9g", ",", header=header, comments="")
    return {"trace": str(path), "cycles_per_minute": 10, "stroke": None, "speed": None}
