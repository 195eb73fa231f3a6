"""What there is to draw, in the axis's own frame and in mm."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from selector.explain.results import Worksheet
from selector.figures import figure
from selector.model.axis import Axis
from selector.model.columns import Floats, Vector

_MOST_OF_A_KIND = 12
# With more loads or longer labels than this, the drawing has tags and a key.
_MOST_NAMED, _LONGEST_LABEL = 4, 28


class Body(NamedTuple):
    """A box, or a cylinder along x."""

    centre: Floats
    size: Floats
    is_round: bool = False

    @property
    def corners(self) -> list[Floats]:
        return [self.centre - self.size / 2, self.centre + self.size / 2]


class Weight(NamedTuple):
    label: str
    at: Floats
    at_end: Floats | None
    kg: float
    index_in_axis: int


class Push(NamedTuple):
    label: str
    at: Floats
    at_end: Floats | None
    vector: Floats
    is_moment: bool
    is_peak: bool


class Scene(NamedTuple):
    blocks: list[Body]  # in the order of their numbers
    rails: list[Body]
    is_nominal: bool  # the catalog lacks the block's dimensions, so its outline is made up
    weights: list[Weight]
    pushes: list[Push]
    left_out: int  # loads
    drive: Floats
    gauge: Floats | None
    gravity: Floats
    key: tuple[tuple[str, str], ...] = ()


def scene_of(sheet: Worksheet) -> Scene:
    axis, geometry, design = sheet.internal.axis, sheet.internal.geometry, sheet.design
    weights = [
        Weight(_label(m.name, kg, "kg"), _point(m.at), _end(m.at_end), kg, index)
        for index, m in enumerate(axis.masses)
        if (kg := float(m.mass_kg))
    ]
    weights.sort(key=lambda weight: -weight.kg)
    pushes = sorted(_pushes(axis), key=lambda push: -math.hypot(*push.vector))
    is_gauged = axis.gauge.at is not None and design.deflection_um is not None
    scene = Scene(
        *_guides(sheet),
        is_nominal=None in (design.length_mm, design.width_mm, design.height_mm),
        weights=weights[:_MOST_OF_A_KIND],
        pushes=pushes[:_MOST_OF_A_KIND],
        left_out=len(weights[_MOST_OF_A_KIND:]) + len(pushes[_MOST_OF_A_KIND:]),
        drive=_point((0.0, *(axis.drive or (0.0, 0.0)))),
        gauge=geometry.gauge if is_gauged else None,
        gravity=geometry.gravity,
    )
    labels = [weight.label for weight in weights] + [push.label for push in pushes]
    has_room = len(labels) <= _MOST_NAMED and all(len(text) <= _LONGEST_LABEL for text in labels)
    return scene if has_room else _tagged(scene)


def _tagged(scene: Scene) -> Scene:
    masses = {f"m{n}": weight for n, weight in enumerate(scene.weights, 1)}
    forces = {f"{'M' if p.is_moment else 'F'}{n}": p for n, p in enumerate(scene.pushes, 1)}
    return scene._replace(
        weights=[weight._replace(label=tag) for tag, weight in masses.items()],
        pushes=[push._replace(label=tag) for tag, push in forces.items()],
        key=tuple((tag, load.label) for tag, load in (masses | forces).items()),
    )


def _guides(sheet: Worksheet) -> tuple[list[Body], list[Body]]:
    geometry, design = sheet.internal.geometry, sheet.design
    pitches = [
        span / (count - 1)
        for span, count in (
            (design.block_span_mm, design.blocks_per_rail),
            (design.rail_span_mm, design.rails),
        )
        if span
    ]
    unit = _known(geometry.size, min(pitches, default=160.0) / 8)
    room = min(pitches, default=math.inf)
    length = _known(design.length_mm, min(3 * unit, 0.8 * room))
    width = _known(design.width_mm, min(2 * unit, 0.6 * room))
    height = _known(design.height_mm, width if geometry.on_shaft else 0.6 * width)
    if geometry.on_shaft:
        diameter = _known(geometry.size, width / 2)
        block_z, block_height, rail_z, section = 0.0, height, 0.0, (diameter, diameter)
    elif design.kind == "slide_table":
        block_z, block_height, rail_z = 0.15 * height, 0.7 * height, -0.2 * height
        section = (0.6 * width, 0.6 * height)
    else:
        # No catalog gives the height of the rolling elements; they run near the top of the rail.
        rail_height = _known(geometry.rail_height, 0.6 * height)
        base = -0.7 * rail_height
        block_z, block_height, rail_z = base + 0.58 * height, 0.84 * height, base + rail_height / 2
        section = (_known(geometry.rail_width, 0.4 * width), rail_height)
    span = _known(design.block_span_mm, length * (design.blocks_per_rail - 1))
    size, is_round = np.array([length, width, block_height]), geometry.on_shaft
    blocks = []
    for index, block in enumerate(sheet.blocks):
        # Only touching blocks of unknown length have no x.
        x = _known(block.x_mm, index % design.blocks_per_rail * length - span / 2)
        blocks.append(Body(np.array([x, block.y_mm, block_z]), size, is_round and width == height))
    rail_length = design.rail_length_mm or geometry.stroke + span + length
    rails = [
        Body(np.array([0.0, y, rail_z]), np.array([rail_length, *section]), is_round)
        for y in dict.fromkeys(block.y_mm for block in sheet.blocks)
    ]
    return blocks, rails


def _pushes(axis: Axis) -> Iterator[Push]:
    def of(
        name: str, vector: Vector, at: Vector, end: Vector | None, unit: str, is_peak: bool = False
    ) -> Iterator[Push]:
        if any(vector):
            label = _label(name, math.hypot(*vector), unit) + " peak" * is_peak
            yield Push(label, _point(at), _end(end), _point(vector), unit != "N", is_peak)

    for force in axis.forces:
        yield from of(force.name, force.force_N, force.at, force.at_end, "N")
        yield from of(force.name, force.moment_Nm, force.at, force.at_end, "N·m")
        if force.force_end_N is not None:
            at = force.at_end or force.at
            yield from of(f"{force.name} at the end", force.force_end_N, at, None, "N")
    for peak in axis.peaks:
        yield from of(peak.name, peak.force_N, peak.at, None, "N", is_peak=True)
        yield from of(peak.name, peak.moment_Nm, peak.at, None, "N·m", is_peak=True)


def _label(name: str, amount: float, unit: str) -> str:
    return f"{name}, {figure(amount, 4)} {unit}"


def _known(value: float | None, otherwise: float) -> float:
    return otherwise if value is None else value


def _point(vector: Vector) -> Floats:
    return np.array([float(part) for part in vector])


def _end(vector: Vector | None) -> Floats | None:
    return None if vector is None else _point(vector)
