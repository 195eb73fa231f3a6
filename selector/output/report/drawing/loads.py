"""Masses, forces and the drive, drawn into a view."""

from __future__ import annotations

import math

from selector.model.columns import Floats
from selector.output.report.drawing.canvas import Box, Canvas, Point
from selector.output.report.drawing.projection import Projection, X
from selector.output.report.drawing.scene import Push, Scene

_ARROW_PX, _MASS_PX = 38.0, 5.5
# A component smaller than this share of its vector is not shown.
_NEGLIGIBLE = 0.01


def draw_drive(canvas: Canvas, view: Projection, scene: Scene, room: Box) -> None:
    at, along = view.at(scene.drive), view.way(X)
    if along:
        start, end = (room.nearest(at + way * along * abs(room.size)) for way in (-1, 1))
        canvas.line(start, end, "drive")
        canvas.label("drive", start + 3 * along)
    else:
        canvas.polygon([at + 5.5 * 1j**quarter for quarter in range(4)], "drive solid")
        canvas.reserve(at, 5.5)
        canvas.label("drive", at)


def draw_loads(canvas: Canvas, view: Projection, scene: Scene) -> None:
    for weight in scene.weights:
        _path(canvas, view, weight.at, weight.at_end)
    for weight in scene.weights:
        at = view.at(weight.at)
        canvas.circle(at, _MASS_PX, "mass hollow")
        for half in (_MASS_PX, -_MASS_PX):
            arc = [at + half * 1j ** (step / 4) for step in range(5)]
            canvas.polygon([at, *arc], "solid")
        canvas.reserve(at, _MASS_PX)
        canvas.label(weight.label, at)
        # How far a pixel to the right, and one down, is along x, y and z.
        right, down = (
            " ".join(f"{mm + 0:.5g}" for mm in way / view.scale) for way in (view.right, -view.up)
        )
        canvas.handle(at, mass=str(weight.index_in_axis), right=right, down=down)
    for push in scene.pushes:
        _path(canvas, view, push.at, push.at_end)
    # Arrows last: the heads of one force must not keep another's ⊙ from being drawn.
    signs = [_across_page(canvas, view, push) for push in scene.pushes]
    for push, sign in zip(scene.pushes, signs, strict=True):
        canvas.label(push.label + sign, _along_page(canvas, view, push), "load")
    if scene.gauge is not None:
        canvas.rectangle(Box.around([view.at(scene.gauge)], 8), "gauge")


def draw_gravity(canvas: Canvas, view: Projection, gravity: Floats, at: Point) -> None:
    size = math.hypot(*gravity)
    if not size:
        return
    way, depth = view.way(gravity) / size, view.depth(gravity) / size
    if abs(way) > _NEGLIGIBLE:
        canvas.arrow(at - 12 * way / abs(way), at + 12 * way / abs(way), "gravity")
    if abs(depth) > _NEGLIGIBLE:
        canvas.through_page(at - 22 * (abs(way) > _NEGLIGIBLE), depth > 0, "gravity")
    canvas.label("gravity", at + 35, on_anchor=True)


def _path(canvas: Canvas, view: Projection, at: Floats, at_end: Floats | None) -> None:
    if at_end is not None and abs(view.at(at_end) - view.at(at)) > 1:
        start, end = view.at(at), view.at(at_end)
        canvas.line(start, end, "path")
        canvas.circle(end, 4, "path-end hollow")
        canvas.reserve(end, 4)


def _style(push: Push) -> str:
    return "peak" if push.is_peak else "force"


def _across_page(canvas: Canvas, view: Projection, push: Push) -> str:
    """Loads often share a point, which has room for one symbol: so the label has it too."""
    depth = view.depth(push.vector) / math.hypot(*push.vector)
    if abs(depth) <= _NEGLIGIBLE:
        return ""
    if canvas.is_free(view.at(push.at), 2):
        canvas.through_page(view.at(push.at), depth > 0, _style(push))
    return " ⊙" if depth > 0 else " ⊗"


def _along_page(canvas: Canvas, view: Projection, push: Push) -> Point:
    """Draw the arrow, if any of it lies in the page, and give the place for its label."""
    at, way = view.at(push.at), view.way(push.vector) / math.hypot(*push.vector)
    if abs(way) <= _NEGLIGIBLE:
        canvas.reserve(at, 3)
        return at
    unit = way / abs(way)
    tip = at + unit * _ARROW_PX * max(abs(way), 0.6)
    if canvas.is_free(at, 2):
        canvas.circle(at, 2.2, f"{_style(push)} solid")
    canvas.arrow(at + 6.5 * unit * (not canvas.is_free(at, 2)), tip, _style(push))
    if push.is_moment:
        canvas.head(tip - 6 * unit, unit, _style(push))
    return tip
