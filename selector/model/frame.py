"""Where an axis lies in an assembly, and the turning of figures between the two frames."""

from __future__ import annotations

import math
from typing import NamedTuple, TypeAlias

from selector.model.columns import Vector

Triple: TypeAlias = "tuple[float, float, float]"

DIRECTIONS: dict[str, Triple] = {
    "+x": (1.0, 0.0, 0.0),
    "-x": (-1.0, 0.0, 0.0),
    "+y": (0.0, 1.0, 0.0),
    "-y": (0.0, -1.0, 0.0),
    "+z": (0.0, 0.0, 1.0),
    "-z": (0.0, 0.0, -1.0),
}
# By the direction of gravity in the axis's frame.
_MOUNTINGS = {"-z": "horizontal", "+z": "inverted", "-y": "wall", "-x": "vertical"}


class Frame(NamedTuple):
    """In the assembly's coordinates. The axis's own x is `travel`, and its z is `normal`."""

    travel: Triple
    normal: Triple  # from the rails towards the table
    origin: Vector  # the centre of the blocks
    down: Triple

    @property
    def axes(self) -> tuple[Triple, Triple, Triple]:
        """The axis's x, y and z. Both frames are right-handed."""
        (a, b, c), (x, y, z) = self.normal, self.travel
        return self.travel, (b * z - c * y, c * x - a * z, a * y - b * x), self.normal

    def vector(self, given: Vector) -> Vector:
        """A force, moment or direction of the assembly, in the axis's frame."""
        return _times(self.axes, given)

    def place(self, given: Vector) -> Vector:
        x, y, z = (at - origin for at, origin in zip(given, self.origin, strict=True))
        return self.vector((x, y, z))

    def assembly_vector(self, own: Vector) -> Vector:
        return _times(tuple(zip(*self.axes, strict=True)), own)

    def assembly_place(self, own: Vector) -> Vector:
        x, y, z = (a + b for a, b in zip(self.assembly_vector(own), self.origin, strict=True))
        return (x, y, z)

    def mounting(self) -> tuple[str, float, float]:
        """The mounting, incline and bank that put gravity where the assembly has it."""
        x, y, z = (round(float(share), 12) for share in self.vector(self.down))
        if named := _MOUNTINGS.get(direction_name((x, y, z)) or ""):
            return named, 0.0, 0.0
        bank = math.atan2(-y, -z) if y or z else 0.0
        return "horizontal", math.degrees(math.atan2(-x, math.hypot(y, z))), math.degrees(bank)


def direction_name(direction: Triple) -> str | None:
    """Such as "+x"; None for a slanting one."""
    return next((name for name, unit in DIRECTIONS.items() if unit == direction), None)


def _times(rows: tuple[Triple, ...], vector: Vector) -> Vector:
    # Leaving out the zeros keeps a plain number plain beside an array of cases.
    x, y, z = (sum((a * b for a, b in zip(row, vector, strict=True) if a), 0.0) for row in rows)
    return (x, y, z)
