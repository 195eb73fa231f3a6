"""The design and its loads from above and from the end, and the whole length of its travel."""

from __future__ import annotations

import math

import numpy as np
from markupsafe import Markup

from selector.explain.results import Worksheet
from selector.figures import as_given, counted, figure
from selector.model.columns import Floats
from selector.model.design import Design
from selector.output.content import Picture
from selector.output.report.drawing.canvas import Box, Canvas
from selector.output.report.drawing.loads import draw_drive, draw_gravity, draw_loads
from selector.output.report.drawing.projection import Projection, X, Y, Z
from selector.output.report.drawing.scene import Body, Scene, scene_of
from selector.rules.wording import carriers

_WIDTH, _HEIGHT = 336, 320
# Between the title and the key; and within that, room left for arrows and dimensions.
_FIELD = Box(8, 26, _WIDTH - 8, _HEIGHT - 40)
_ROOM = Box(_FIELD.left + 46, _FIELD.top + 38, _FIELD.right - 46, _FIELD.bottom - 38)
# The views share a scale unless that shrinks one by more than this.
_SHARED_SCALE_COSTS = 1.6
_NUMBER_PX = 11


def drawing(sheet: Worksheet, *, stacked: bool = False) -> Picture:
    """If the views are to be `stacked`, the travel is drawn as wide as one and not as both."""
    scene, design = scene_of(sheet), sheet.design
    points = _extent(scene)
    views = Projection.facing(Z, Y, scene.gravity), Projection.facing(X, Z, scene.gravity)
    scales = [view.largest_scale(points, _ROOM) for view in views]
    if max(scales) <= _SHARED_SCALE_COSTS * min(scales):
        scales = [min(scales)] * 2
    above, end = (v.centred(points, _ROOM, s) for v, s in zip(views, scales, strict=True))
    pictures = [_from_above(above, scene, design), _from_the_end(end, scene, design)]
    if design.kind != "slide_table" and design.rail_length_mm is not None:
        stroke_mm = sheet.internal.geometry.stroke
        pictures.append(_travel(scene, design, stroke_mm, _WIDTH if stacked else 680))
    trace = sheet.internal.axis.motion.trace
    is_recorded = trace is not None and trace.has_loads
    return Picture(pictures, _caption(scene, design, is_recorded), scene.key)


def _extent(scene: Scene) -> list[Floats]:
    points = [corner for block in scene.blocks for corner in block.corners]
    points += [corner * (0, 1, 1) for rail in scene.rails for corner in rail.corners]
    places = [p for load in scene.weights for p in (load.at, load.at_end)]
    places += [p for load in scene.pushes for p in (load.at, load.at_end)]
    return points + [p for p in (*places, scene.drive, scene.gauge) if p is not None]


def _from_above(view: Projection, scene: Scene, design: Design) -> Markup:
    canvas = _framed(view, scene, "From above the table", "z")
    for rail in scene.rails:
        _rail_from_above(canvas, view, rail)
    _axes(canvas, view, {"x": X, "y": Y})
    draw_drive(canvas, view, scene, _FIELD)
    for number, block in enumerate(scene.blocks, 1):
        _body(canvas, view, block, _block_style(scene))
        has_room = view.scale * min(block.size[:2]) >= _NUMBER_PX
        canvas.label(str(number), view.at(block.centre), "strong", on_anchor=has_room)
    # The last rail is at −y, and each rail's first block at −x.
    rear, front, first = scene.blocks[-design.blocks_per_rail], scene.blocks[-1], scene.blocks[0]
    if design.block_span_mm:
        _dimension(canvas, view, rear, front, -Y, design.block_span_mm)
    if design.rail_span_mm:
        _dimension(canvas, view, first, rear, -X, design.rail_span_mm)
    draw_loads(canvas, view, scene)
    return canvas.finished()


def _from_the_end(view: Projection, scene: Scene, design: Design) -> Markup:
    canvas, per_rail = _framed(view, scene, "From the end", "x"), design.blocks_per_rail
    nearest = scene.blocks[::per_rail]
    if design.rails > 1:
        low, high = nearest[-1].corners[0], nearest[0].corners[1]
        plate = [np.array([0, low[1], high[2]]), high + Z * 5 / view.scale]
        canvas.rectangle(view.box(plate), "table")
    for number, (block, rail) in enumerate(zip(nearest, scene.rails, strict=True)):
        _body(canvas, view, block, _block_style(scene))
        _body(canvas, view, rail, "rail")
        first, last = number * per_rail + 1, (number + 1) * per_rail
        numbers = str(first) if per_rail == 1 else f"{first}{', ' if per_rail == 2 else '–'}{last}"
        canvas.label(numbers, view.at(block.centre), "strong")
    _axes(canvas, view, {"y": Y, "z": Z})
    if design.rail_span_mm:
        _dimension(canvas, view, nearest[0], nearest[-1], -Z, design.rail_span_mm)
    elif design.width_mm:
        edges = [
            nearest[0]._replace(centre=c * Y + nearest[0].centre * Z) for c in nearest[0].corners
        ]
        _dimension(canvas, view, edges[0], edges[1], -Z, design.width_mm)
    draw_drive(canvas, view, scene, _FIELD)
    draw_loads(canvas, view, scene)
    return canvas.finished()


def _framed(view: Projection, scene: Scene, title: str, towards_viewer: str) -> Canvas:
    """With its title, and along the foot a scale bar and gravity."""
    canvas, foot = Canvas(_WIDTH, _HEIGHT, title, _FIELD.top), (_HEIGHT - 18) * 1j
    canvas.rectangle(Box(0.5, 0.5, _WIDTH - 0.5, _HEIGHT - 0.5), "frame", avoided=False)
    heading = f"{title}: +{towards_viewer} points at you"
    canvas.label(heading, _WIDTH / 2 + 13j, "strong", on_anchor=True)
    longest = 90 / view.scale
    decade = 10.0 ** math.floor(math.log10(longest))
    bar_mm = max(step * decade for step in (1, 2, 5) if step * decade <= longest * (1 + 1e-9))
    start, end = 12 + foot, 12 + bar_mm * view.scale + foot
    canvas.line(start, end, "scale")
    for tick in (start, end):
        canvas.line(tick - 4j, tick + 4j, "tick")
    canvas.label(f"{figure(bar_mm)} mm", end + 32, "quiet", on_anchor=True)
    draw_gravity(canvas, view, scene.gravity, _WIDTH - 66 + foot)
    return canvas


def _block_style(scene: Scene) -> str:
    return "block nominal" if scene.is_nominal else "block"


def _body(canvas: Canvas, view: Projection, body: Body, style: str) -> None:
    if body.is_round and not view.way(X):
        canvas.circle(view.at(body.centre), view.scale * body.size[1] / 2, style)
    else:
        canvas.rectangle(view.box(body.corners), style)


def _rail_from_above(canvas: Canvas, view: Projection, rail: Body) -> None:
    """An end that lies outside the view is broken off with a zigzag."""
    half_width, outline = view.way(Y) * view.scale * rail.size[1] / 2, []
    for side in (1, -1):
        end = view.at(rail.centre + side * X * rail.size[0] / 2)
        shown = _FIELD.nearest(end)
        jag = side * view.way(X) * 3 * (shown != end)
        steps = ((1, 0), (0.35, 1), (-0.35, -1), (-1, 0))
        outline += [shown + side * across * half_width + along * jag for across, along in steps]
    canvas.polygon(outline, "rail")


def _axes(canvas: Canvas, view: Projection, axes: dict[str, Floats]) -> None:
    for name, direction in axes.items():
        way = view.way(direction)
        start, tip = (_FIELD.nearest(view.origin + side * way * _WIDTH) for side in (-1, 1))
        canvas.arrow(start, tip, "axis")
        canvas.label(f"+{name}", tip - 5 * way, "strong")


def _dimension(
    canvas: Canvas, view: Projection, first: Body, second: Body, side: Floats, mm: float
) -> None:
    """Between the centres of two blocks, clear of them to one side."""
    clear = view.scale * abs(float(first.size @ side)) / 2 + 2
    start, end = (view.at(block.centre) + view.way(side) * clear for block in (first, second))
    canvas.dimension(start, end, view.way(side) * 16, as_given(mm))


def _travel(scene: Scene, design: Design, stroke_mm: float, width: int) -> Markup:
    """One rail from the side, with its blocks at both ends of the stroke."""
    canvas, rail = Canvas(width, 82, "The whole travel"), scene.rails[0]
    blocks = scene.blocks[: design.blocks_per_rail]
    reach = max(rail.size[0] / 2, stroke_mm / 2 + blocks[-1].corners[1][0])
    view = Projection(X, Z, min((width / 2 - 10) / reach, 22 / blocks[0].size[2]), width / 2 + 44j)
    canvas.rectangle(view.box(rail.corners), "rail")
    ends = [-X * stroke_mm / 2, X * stroke_mm / 2]
    for shift, style in ((ends[1], "block ghost"), (ends[0], "block")):
        for block in blocks:
            canvas.rectangle(view.box([corner + shift for corner in block.corners]), style)
    start, end = (view.at(place + blocks[0].centre * X) - 12j for place in ends)
    canvas.dimension(start, end, -8j, f"stroke {as_given(stroke_mm)}")
    start, end = (view.at(corner * X) + 8j for corner in rail.corners)
    canvas.dimension(start, end, 9j, f"{carriers(design.kind)[0]} {as_given(rail.size[0])}")
    return canvas.finished()


def _caption(scene: Scene, design: Design, is_recorded: bool) -> str:
    block, pushes = carriers(design.kind)[1], scene.pushes
    has_paths = any(w.at_end is not None for w in scene.weights) or any(
        push.at_end is not None for push in pushes
    )
    sentences = {
        "To scale, in mm; forward is +x. ⊙ points at you and ⊗ away.": True,
        "A quartered circle is a mass.": bool(scene.weights),
        "An arrow starts where its force acts, and shows only the direction.": bool(pushes),
        "A dashed one is a peak.": any(push.is_peak for push in pushes),
        "A double head is a moment, by the right hand.": any(push.is_moment for push in pushes),
        "A dotted path leads to a load's place at the far end of the stroke.": has_paths,
        f"The catalog has no dimensions for this {block}: its dashed outline is not to scale.": (
            scene.is_nominal
        ),
        "A square marks where deflection is measured.": scene.gauge is not None,
        "The recorded loads act at the origin, and are not drawn.": is_recorded,
        f"Not drawn: {counted(scene.left_out, 'smaller load')}.": bool(scene.left_out),
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)
