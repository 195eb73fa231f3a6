"""A shaft as Euler–Bernoulli finite elements, sharing no code with the package.

Cubic elements with a node under each block are exact at the nodes.
"""

from math import pi

import numpy as np

YOUNG, STEEL, G = 206_000, 7.85e-6, 9.80665
HELD = {"simple": (0, -2), "clamped": (0, 1, -2, -1), "cantilever": (0, 1), "reversed": (-2, -1)}


def bend(support, length, diameter, places, forces, moments, gravity, elements=48):
    """Deflection, slope and bending moment, each [node, plane], and the nodes of the blocks.

    `forces` and `moments` are [block, plane]; a positive moment raises the slope.
    """
    grid = np.linspace(0, length, elements + 1)
    clear = np.abs(grid[:, None] - places).min(axis=1) > length / elements / 4
    clear[[0, -1]] = True
    nodes = np.sort(np.append(grid[clear], places))
    under, h = np.searchsorted(nodes, places), np.diff(nodes)
    scale = np.stack([h**0, h, h**0, h], axis=1)
    shape = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    rigidity = YOUNG * pi * diameter**4 / 64
    local = shape * scale[:, :, None] * scale[:, None] * (rigidity / h**3)[:, None, None]
    weight = STEEL * pi * diameter**2 / 4 * np.array(gravity)
    spread = (np.array([1 / 2, 1 / 12, 1 / 2, -1 / 12]) * scale * h[:, None])[..., None] * weight
    dofs = 2 * np.arange(len(h))[:, None] + np.arange(4)
    stiffness, load = np.zeros((2 * len(nodes),) * 2), np.zeros((2 * len(nodes), 2))
    np.add.at(stiffness, (dofs[:, :, None], dofs[:, None]), local)
    np.add.at(load, dofs, spread)
    load[2 * under] += forces
    load[2 * under + 1] += moments
    free = np.delete(np.arange(len(load)), HELD[support])
    moved = np.zeros_like(load)
    moved[free] = np.linalg.solve(stiffness[np.ix_(free, free)], load[free])
    bending = (local @ moved[dofs] - spread)[:, [1, 3]].reshape(-1, 2)
    return moved[::2], moved[1::2], bending, under


def block_loads(offsets, close, fy, fz, my, mz):
    """One shaft's share of the load, as forces and moments on its blocks, in planes y and z."""
    n = len(offsets)
    forces, turning = np.tile([fy / n, fz / n], (n, 1)), np.array([mz, -my])
    if n == 1 or close:
        return forces, np.tile(turning / n, (n, 1))
    return forces + np.outer(offsets, turning) / (offsets @ offsets), np.zeros((n, 2))
