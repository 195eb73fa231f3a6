"""Sag, slope, stress and twist of the shafts of bushings and ball splines."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from selector.mechanics.guides import STEEL_KG_PER_MM3, round_section
from selector.mechanics.shafts import beam
from selector.mechanics.shafts.beam import BENDING, DEFLECTION, SLOPE, Carriage
from selector.model.columns import Flags, Floats, Ints, Number, in_chunks

YOUNGS_MODULUS_MPA = 206_000.0
SHEAR_MODULUS_MPA = YOUNGS_MODULUS_MPA / 2.6
# THK's limits. Shear is half of bending, so one equivalent stress covers both and their mix.
BENDING_LIMIT_MPA = 98.0
TWISTING_LIMIT_MPA = 49.0
DEFAULT_SAG_PER_LENGTH = 1e-3
DEFAULT_TWIST_DEG_PER_M = 0.25  # THK's, for a spline shaft

_POSITIONS, _POINTS = np.linspace(0, 1, 13), np.linspace(0, 1, 17)
# A curve rises at most h²/8 × its curvature between nodes h apart. Along the shaft and, by
# reciprocity, along the travel, the curvature is at most the ceiling on the bending moment.
_BETWEEN_THE_GRID = (_POSITIONS[1] ** 2 + _POINTS[1] ** 2) / 8
_ZOOM = np.linspace(-1, 1, 7)
FINE_POSITIONS, _FINE_POINTS = np.linspace(0, 1, 33), np.linspace(0, 1, 25)
_SLOPE_POINTS = np.linspace(0, 1, 97)
_RUNNERS_UP = 8
# Of so many samples, only those near the worst on the first grid are tried on the finer ones.
_MANY_SAMPLES, _NEAR = 400, 0.9
_FIRST, _SECOND = np.triu_indices(3)  # the pairs of load patterns
_VALUES_AT_ONCE = 200_000

Places = tuple[Floats, Floats]  # the carriage's centres, and for each, points on the shaft


class Shafts(NamedTuple):
    """The two outer shafts of each design, which hold the worst one between them."""

    support: str
    carriage: Carriage
    length_mm: Floats  # [design]
    diameter_mm: Floats
    # N, on a beam of unit length: [design, shaft and sample, plane (y, z), load pattern].
    loads: Floats
    torque_Nmm: Floats  # [design, shaft and sample]
    own_section: Floats | None = None  # [I Z Ip Zp, design]; None for round bars

    def take(self, rows: Ints | slice) -> Shafts:
        carriage = Carriage._make(column[rows] for column in self.carriage)
        sizes = self.length_mm[rows], self.diameter_mm[rows]
        loads = self.loads[rows], self.torque_Nmm[rows]
        return Shafts(self.support, carriage, *sizes, *loads, self.section[:, rows])

    def mirrored(self) -> Shafts:
        """Seen from the other end, where pitch and yaw turn the other way."""
        return self._replace(loads=self.loads * np.array([1.0, -1.0, 1.0]))

    @property
    def section(self) -> Floats:
        return round_section(self.diameter_mm) if self.own_section is None else self.own_section

    @property
    def flexibility(self) -> Floats:
        """L³/EI, in mm/N."""
        return self.length_mm**3 / (YOUNGS_MODULUS_MPA * self.section[0])

    @property
    def twist_per_torque(self) -> Floats:
        return self.length_mm / (SHEAR_MODULUS_MPA * self.section[2])

    @property
    def section_modulus(self) -> Floats:
        return self.section[1]


def shaft_loads(
    wrench: Floats,
    rails: Ints,
    roll_share: Floats,
    length: Floats,
    diameter: Floats,
    gravity: Floats,
) -> tuple[Floats, Floats]:
    """`Shafts.loads` and `Shafts.torque_Nmm` from a wrench of [6, sample, design].

    `roll_share` is the force on an outer shaft for each N·mm of roll; `gravity` is [y z, design].
    """
    _, fy, fz, mx, my, mz = wrench
    loads = np.empty((2, 3, 2, *fy.shape))
    loads[0, 0] = fy / rails
    loads[1, 0] = fz / rails + np.array([-1.0, 1.0])[:, None, None] * (mx * roll_share)
    loads[0, 1] = mz / (rails * length)
    loads[1, 1] = -my / (rails * length)
    mass_kg = STEEL_KG_PER_MM3 * np.pi / 4 * diameter**2 * length
    loads[:, 2] = (gravity * mass_kg)[:, None, None]
    torque = np.tile(mx * (rails == 1), (2, 1))
    return loads.reshape(2, 3, -1, len(rails)).transpose(3, 2, 0, 1), torque.T


def sag_mm(shafts: Shafts, against_mm: Floats | float = np.nan) -> Floats:
    """The largest deflection anywhere on a shaft, with the carriage at its worst place.

    Against a limit, it is exact only where that is needed to tell which side of it the sag lies.
    """
    # Like with like, since a batch takes as long as if all had the most blocks of any.
    order = np.argsort(shafts.carriage.blocks, kind="stable")
    found = np.empty(len(order))
    limit = np.broadcast_to(against_mm, len(found))
    size = _batch_size(shafts, len(_POSITIONS) * len(_POINTS))
    for rows in (order[block] for block in in_chunks(len(order), size)):
        found[rows] = _largest_deflection(shafts.take(rows), limit[rows])
    return found * shafts.flexibility


def unless_known(
    figure: Callable[[Shafts], Floats], shafts: Shafts, known: Floats, wanted: Flags
) -> Floats:
    """`known`, with an expensive figure worked out only for the designs where it is `wanted`."""
    found, rows = known.copy(), np.flatnonzero(wanted)
    if len(rows):
        found[rows] = figure(shafts.take(rows))
    return found


def differ(first: Shafts, second: Shafts) -> Flags:
    """[design]: whether the same shafts are loaded differently."""
    if first.loads.shape != second.loads.shape:
        return np.ones(len(first.length_mm), bool)
    return (first.loads != second.loads).any(axis=(1, 2, 3))


def slope_places(shafts: Shafts) -> Places:
    return _fine_places(shafts, _SLOPE_POINTS)


def block_places(shafts: Shafts, positions: Floats = FINE_POSITIONS) -> Places:
    """Under each block. A design with fewer blocks than another repeats its first."""
    carriage, centre = shafts.carriage, shafts.carriage.centre(positions)
    offsets = [
        np.where((block < carriage.blocks)[:, None, None], *map(carriage.offset, (block, 0)))
        for block in range(int(carriage.blocks.max()))
    ]
    return centre, centre + np.concatenate(offsets, axis=-1)


def slope_rad(shafts: Shafts) -> Floats:
    steepest = np.sqrt(_largest_squares(shafts, SLOPE, _SLOPE_POINTS).max(axis=1))
    return steepest * shafts.flexibility / shafts.length_mm


def block_slope_rad(shafts: Shafts, positions: Floats = FINE_POSITIONS) -> Floats:
    """The steepest slope under any block, with the carriage at these shares of its travel."""
    steepest = [
        _squares(some, *block_places(some, positions), SLOPE).max(axis=(1, 2))
        for some in _batches(shafts, len(positions) * int(shafts.carriage.blocks.max()))
    ]
    return np.sqrt(np.concatenate(steepest)) * shafts.flexibility / shafts.length_mm


def block_slope_against(shafts: Shafts, allowed_rad: Floats) -> Floats:
    """`block_slope_rad`, or a quicker figure that lies on the same side of what is allowed.

    Most designs are settled by a ceiling on the slope, or by a few places of the carriage.
    """
    ceiling = np.sqrt(_ceiling_squares(shafts, SLOPE).max(axis=1))
    slope = ceiling * shafts.flexibility / shafts.length_mm
    rows = np.flatnonzero(slope > allowed_rad)
    for positions in (FINE_POSITIONS[[0, 6, -7, -1]], FINE_POSITIONS):
        if len(rows):
            slope[rows] = block_slope_rad(shafts.take(rows), positions)
            rows = rows[slope[rows] <= allowed_rad[rows]]
    return slope


def twist_rad(shafts: Shafts) -> Floats:
    """Over the whole length, as if one end held all the torque."""
    return np.abs(shafts.torque_Nmm).max(axis=1) * shafts.twist_per_torque


def twist_deg_per_m(torque_Nmm: Floats, polar_moment_mm4: Floats) -> Floats:
    """θ/L = T/(G·Ip)."""
    return np.degrees(1000 * torque_Nmm / (SHEAR_MODULUS_MPA * polar_moment_mm4))


def twisting_stress_MPa(shafts: Shafts) -> Floats:
    return np.abs(shafts.torque_Nmm).max(axis=1) / shafts.section[3]


def stress_MPa(shafts: Shafts) -> Floats:
    """√(M² + T²)/Z: the bending stress, or twice the shear stress of a twisted shaft."""
    if shafts.loads.shape[1] <= _MANY_SAMPLES:
        return _combined_stress(shafts, _largest_squares(shafts, BENDING, _FINE_POINTS))
    worst = [
        _sample_squares(some, *_fine_places(some, _FINE_POINTS), BENDING, _torque_squares(some))
        for some in _batches(shafts, len(FINE_POSITIONS) * len(_FINE_POINTS))
    ]
    return np.sqrt(np.concatenate(worst).max(axis=1)) * shafts.length_mm / shafts.section_modulus


def sag_floor_mm(shafts: Shafts) -> Floats:
    """A quick figure that the sag is at least: a few of the places that `sag_mm` tries."""
    if shafts.loads.shape[1] > _MANY_SAMPLES:
        shafts = _near_the_worst(shafts, _ceiling_squares(shafts, DEFLECTION))
    points = _POINTS[-1:] if shafts.support == "cantilever" else _POINTS[6:11:2]
    squares = _squares(shafts, shafts.carriage.centre(_POSITIONS[::6]), points, DEFLECTION)
    return np.sqrt(squares.max(axis=(1, 2))) * shafts.flexibility


def sag_ceiling_mm(shafts: Shafts) -> Floats:
    """A quick figure that the sag never exceeds."""
    return np.sqrt(_ceiling_squares(shafts, DEFLECTION).max(axis=1)) * shafts.flexibility


def stress_ceiling_MPa(shafts: Shafts) -> Floats:
    return _combined_stress(shafts, _ceiling_squares(shafts, BENDING))


def steepest_samples(shafts: Shafts, at: Callable[[Shafts], Places]) -> Ints:
    """[1, design]: the sample that slopes each design's shafts most, at any of some places."""
    batches = _batches(shafts, len(_POINTS))
    steepest = [_sample_squares(some, *at(some), SLOPE, 0.0).argmax(axis=1) for some in batches]
    return np.concatenate(steepest)[None] % (shafts.loads.shape[1] // 2)


def sagging_samples(shafts: Shafts) -> Ints:
    """[sample, design]: those that decide each design's sag and twist.

    Every sample is tried at every place that `sag_mm` starts from, unless its ceiling shows that
    it cannot be the worst.
    """

    def leaders(some: Shafts) -> Ints:
        sags = _sample_squares(some, some.carriage.centre(_POSITIONS), _POINTS, DEFLECTION, 0.0)
        # The search for the sag refines its grid, where a runner-up may come out ahead.
        return np.argsort(sags, axis=1, kind="stable")[:, -_RUNNERS_UP:]

    return _with_most_twisting(shafts, leaders)


def stressing_samples(shafts: Shafts) -> Ints:
    """[sample, design]: those that decide each design's stress, in bending and in shear."""

    def leader(some: Shafts) -> Ints:
        places = _fine_places(some, _FINE_POINTS)
        return _sample_squares(some, *places, BENDING, _torque_squares(some)).argmax(axis=1)

    return _with_most_twisting(shafts, leader)


def _with_most_twisting(shafts: Shafts, pick: Callable[[Shafts], Ints]) -> Ints:
    found = [
        np.column_stack([pick(some), np.abs(some.torque_Nmm).argmax(axis=1)])
        for some in _batches(shafts, len(_POINTS))
    ]
    return np.concatenate(found).T % (shafts.loads.shape[1] // 2)


def _torque_squares(shafts: Shafts) -> Floats:
    """As the bending moments, on a beam of unit length, that would give the same stress."""
    lever = shafts.length_mm * shafts.section[3] / (2 * shafts.section_modulus)
    return (shafts.torque_Nmm / lever[:, None]) ** 2


def _products(loads: Floats) -> Floats:
    return (loads[..., _FIRST] * loads[..., _SECOND]).sum(axis=2)


def _square_forms(shafts: Shafts, centre: Floats, points: Floats, derivative: int) -> Floats:
    """[design, product, place]. A square is a quadratic form in the three load patterns."""
    patterns = beam.influence(shafts.support, shafts.carriage, centre, points, derivative)
    flat = patterns.reshape(len(centre), 3, -1)
    forms = flat[:, _FIRST] * flat[:, _SECOND] * np.where(_FIRST == _SECOND, 1.0, 2.0)[:, None]
    if shafts.support != "cantilever":
        return forms
    mirrored = np.where((_FIRST == 1) != (_SECOND == 1), -1.0, 1.0)[:, None]
    return np.concatenate([forms, forms * mirrored], axis=-1)


def _sample_squares(
    shafts: Shafts,
    centre: Floats,
    points: Floats,
    derivative: int,
    added: Number,
    near: float = 1.0,
) -> Floats:
    """The largest of `_squares` + `added`, by [design, shaft and sample]. It is 0 where it cannot
    come to this share of the leader's."""
    forms = _square_forms(shafts, centre, points, derivative)
    ceilings = _ceiling_squares(shafts, derivative) + added
    squares, extra = np.zeros_like(ceilings), np.broadcast_to(added, ceilings.shape)
    at_once = max(_VALUES_AT_ONCE // (len(forms) * forms.shape[-1]), 16)

    def work_out(rows: Ints) -> None:
        squares[:, rows] = (_products(shafts.loads[:, rows]) @ forms).max(axis=-1) + extra[:, rows]

    work_out(np.unique(ceilings.argmax(axis=1)))
    left = np.flatnonzero((ceilings > near * squares.max(axis=1, keepdims=True)).any(axis=0))
    for rows in in_chunks(len(left), at_once):
        work_out(left[rows])
    return squares


def _near_the_worst(shafts: Shafts, squares: Floats) -> Shafts:
    near = np.flatnonzero((squares >= _NEAR * squares.max(axis=1, keepdims=True)).any(axis=0))
    return shafts._replace(loads=shafts.loads[:, near], torque_Nmm=shafts.torque_Nmm[:, near])


def _largest_deflection(shafts: Shafts, against_mm: Floats) -> Floats:
    """Search a grid of carriage positions and points, then twice a finer one round its best.

    A moment may bend the shaft about as much from either half of the travel, so each is refined,
    unless the grid shows that it cannot matter.
    """
    designs, centre = len(shafts.length_mm), shafts.carriage.centre(_POSITIONS)
    unseen = _BETWEEN_THE_GRID * np.sqrt(_ceiling_squares(shafts, BENDING).max(axis=1))
    if shafts.loads.shape[1] > _MANY_SAMPLES:
        squares = _sample_squares(shafts, centre, _POINTS, DEFLECTION, 0.0, _NEAR)
        shafts = _near_the_worst(shafts, squares)
    grid = _squares(shafts, centre, _POINTS, DEFLECTION).max(axis=1)
    grid = grid.reshape(designs, len(_POSITIONS), len(_POINTS))
    middle = len(_POSITIONS) // 2
    halves = np.stack([grid[:, : middle + 1], grid[:, middle:]]).reshape(2, designs, -1)
    best, limit = np.sqrt(halves.max(axis=2)), against_mm / shafts.flexibility
    found = best.max(axis=0)
    fails = found > limit * (1 + 1e-6)
    half, design = np.nonzero((best + unseen > np.fmax(found, limit)) & ~fails)
    if not len(design):
        return found
    squares, rows, some = halves[half, design], np.arange(len(design)), shafts.take(design)
    positions = np.array([_POSITIONS[: middle + 1], _POSITIONS[middle:]])[half]
    points = np.broadcast_to(_POINTS, (len(rows), len(_POINTS)))
    for step in (1.0, 1 / 3):
        position, point = np.divmod(squares.argmax(axis=1), points.shape[1])
        positions = np.clip(positions[rows, position, None] + step * _ZOOM * _POSITIONS[1], 0, 1)
        points = np.clip(points[rows, point, None] + step * _ZOOM * _POINTS[1], 0, 1)
        centre = some.carriage.centre(positions)
        squares = _squares(some, centre, points[:, None], DEFLECTION).max(axis=1)
    best[half, design] = np.sqrt(squares.max(axis=1))
    return best.max(axis=0)


def _largest_squares(shafts: Shafts, derivative: int, along: Floats) -> Floats:
    """Of the slope or the bending moment, by [design, shaft and sample].

    Both may peak sharply under a block, and the bending moment jumps there if it holds a moment.
    """
    worst = []
    for some in _batches(shafts, len(FINE_POSITIONS) * len(along)):
        worst.append(_squares(some, *_fine_places(some, along), derivative).max(axis=-1))
    return np.concatenate(worst)


def _fine_places(shafts: Shafts, along: Floats) -> Places:
    """Along the shaft, and beside each block."""
    centre = shafts.carriage.centre(FINE_POSITIONS)
    blocks = range(int(shafts.carriage.blocks.max()))
    under = [centre + shafts.carriage.offset(b) + side for b in blocks for side in (-1e-9, 1e-9)]
    spread = np.broadcast_to(along, (*centre.shape[:2], len(along)))
    return centre, np.concatenate([spread, *under], axis=-1)


def _batch_size(shafts: Shafts, places: int) -> int:
    return max(1, _VALUES_AT_ONCE // (places * shafts.loads.shape[1]))


def _batches(shafts: Shafts, places: int) -> list[Shafts]:
    blocks = in_chunks(len(shafts.length_mm), _batch_size(shafts, places))
    return [shafts.take(rows) for rows in blocks]


def _squares(shafts: Shafts, centre: Floats, points: Floats, derivative: int) -> Floats:
    """The squared size of a result, over both planes: [design, shaft and sample, place]."""
    patterns = beam.influence(shafts.support, shafts.carriage, centre, points, derivative)
    flat = patterns.reshape(len(centre), 3, -1)

    def under(loads: Floats) -> Floats:
        planes = np.ascontiguousarray(loads.transpose(2, 0, 1, 3)) @ flat
        planes *= planes
        return np.add(planes[0], planes[1], out=planes[0])

    if shafts.support != "cantilever":
        return under(shafts.loads)
    # An axis does not say which end is held, so the worse one counts.
    return np.maximum(under(shafts.loads), under(shafts.mirrored().loads))


def _ceiling_squares(shafts: Shafts, derivative: int) -> Floats:
    ceilings = beam.CEILINGS[shafts.support][derivative]
    planes = sum(np.abs(shafts.loads[..., i]) * ceiling for i, ceiling in enumerate(ceilings))
    return np.square(planes).sum(axis=-1)


def _combined_stress(shafts: Shafts, bending_squares: Floats) -> Floats:
    """√(σ² + (2τ)²), with σ = M/Z and τ = T/Zp."""
    polar_modulus = shafts.section[3, :, None]
    bending = bending_squares * (shafts.length_mm / shafts.section_modulus)[:, None] ** 2
    return np.sqrt((bending + (2 * shafts.torque_Nmm / polar_modulus) ** 2).max(axis=1))
