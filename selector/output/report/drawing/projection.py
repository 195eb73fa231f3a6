"""From the axis's frame to the page."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from selector.model.columns import Floats
from selector.output.report.drawing.canvas import Box, Point

X, Y, Z = np.eye(3)


class Projection(NamedTuple):
    right: Floats
    up: Floats
    scale: float = 1.0  # pixels a mm
    origin: Point = 0j

    @staticmethod
    def facing(towards_viewer: Floats, usual_up: Floats, gravity: Floats) -> Projection:
        """Turned by quarters, so that gravity points down the page as nearly as it can."""
        side = np.cross(usual_up, towards_viewer)
        ups = (usual_up, -usual_up, side, -side)
        # A slight tilt is no reason to turn the view.
        up = min(ups, key=lambda way: min(way @ gravity + 0.7 * np.linalg.norm(gravity), 0))
        return Projection(np.cross(up, towards_viewer), up)

    def way(self, vector: Floats) -> Point:
        """Not scaled."""
        return complex(vector @ self.right, -(vector @ self.up))

    def depth(self, vector: Floats) -> float:
        """Towards the viewer."""
        return float(vector @ np.cross(self.right, self.up))

    def at(self, point: Floats) -> Point:
        return self.origin + self.scale * self.way(point)

    def box(self, points: list[Floats]) -> Box:
        return Box.around([self.at(point) for point in points])

    def largest_scale(self, points: list[Floats], room: Box) -> float:
        size = Box.around([self.way(point) for point in points]).size
        return min(room.size.real / size.real, room.size.imag / size.imag)

    def centred(self, points: list[Floats], room: Box, scale: float) -> Projection:
        centre = Box.around([self.way(point) for point in points]).centre
        return self._replace(scale=scale, origin=room.centre - scale * centre)
