"""The mounting drawing: what to drill in the base and in the table, and how true they must be."""

from __future__ import annotations

from itertools import pairwise, product

from markupsafe import Markup

from selector.catalog.installation import thread_mm
from selector.explain.results import Worksheet
from selector.figures import as_given, at_least, counted
from selector.model.design import Design
from selector.model.installation import Installation
from selector.output.content import Picture
from selector.output.report.drawing.canvas import Box, Canvas, Point
from selector.output.report.drawing.scene import Scene, scene_of
from selector.rules.wording import carriers

_WIDTH, _HALF_WIDTH, _HEIGHT = 680, 336, 260
_LONGEST_PX, _TALLEST_PX = 560.0, 170.0
# Thinner or closer than these, things are drawn larger than life or left out.
_THINNEST_RAIL_PX, _SMALLEST_HOLE_PX, _CLOSEST_HOLES_PX = 7.0, 1.3, 3.5
_MOST_JOINTS_DIMENSIONED = 7
_ROW_PX = 24


def mounting_drawing(sheet: Worksheet) -> Picture:
    """The views that the catalog's figures allow, which may be none."""
    design, block, scene = sheet.design, sheet.installation, scene_of(sheet)
    views = []
    if design.kind != "slide_table" and design.rail_length_mm is not None:
        views.append(_base(scene, design, block))
    if not scene.is_nominal:
        if len(scene.blocks) > 1:
            views.append(_table(scene, design, block))
        if _hole_places(block) or block.bolt_circle_mm:
            views.append(_block(scene, design, block))
    return Picture(views, _caption(scene, design, block))


def _framed(width: int, height: int, title: str) -> Canvas:
    canvas = Canvas(width, height, title, 24)
    canvas.rectangle(Box(0.5, 0.5, width - 0.5, height - 0.5), "frame", avoided=False)
    canvas.label(title, width / 2 + 13j, "strong", on_anchor=True)
    return canvas


def _hole(canvas: Canvas, centre: Point, radius: float) -> None:
    canvas.circle(centre, max(radius, _SMALLEST_HOLE_PX), "hole")


def _base(scene: Scene, design: Design, block: Installation) -> Markup:
    """The rails from above, with +x to the right and the +y rail at the top."""
    length, span = design.rail_length_mm or 0.0, design.rail_span_mm or 0.0
    name, scale = carriers(design.kind)[0], _LONGEST_PX / length
    thick = min(max(scale * scene.rails[0].size[1], _THINNEST_RAIL_PX), 40.0)
    # Rails are long and thin, so the spacing between them is not to their scale.
    least_gap = thick + _ROW_PX * (1 + bool(block.joints_mm)) + 8
    gaps = design.rails - 1
    gap = max(min(scale * span, _TALLEST_PX) / max(gaps, 1), least_gap)
    left, top = 76.0, 62 + thick / 2
    foot = top + gap * gaps + thick / 2
    tolerances = _tolerances(design, block)
    rows = 1 + bool(block.joints_mm) + bool(tolerances)
    title = f"The {name}{'s' * bool(gaps)} from above"
    if scene.rails[0].is_round and not scene.is_nominal:
        title += f", Ø{as_given(scene.rails[0].size[1])}"
    canvas = _framed(_WIDTH, round(foot + _ROW_PX * rows + 16), title)

    def at(x_mm: float, rail: int, below: float = 0.0) -> Point:
        return complex(left + scale * x_mm, top + gap * rail + below * thick / 2)

    for rail in range(design.rails):
        canvas.rectangle(Box.around([at(0, rail, -1), at(length, rail, 1)]), "rail")
        for x in _shown_holes(block, scale):
            _hole(canvas, at(x, rail), min(scale * _bolt_mm(block.rail_bolt) / 2, thick / 3))
        if gaps:
            canvas.label(str(rail + 1), at(length, rail) + 22, "strong", on_anchor=True)
    for rail, joints in enumerate(block.joints_mm):
        for x in joints[:200]:
            canvas.line(at(x, rail, -1) - 3j, at(x, rail, 1) + 3j, "joint")
        if len(joints) <= _MOST_JOINTS_DIMENSIONED:
            for start, end in pairwise([0.0, *joints, length]):
                canvas.dimension(at(start, rail, 1), at(end, rail, 1), 9j, as_given(end - start))
    if block.hole_count and block.end_distances_mm:
        first, last = block.end_distances_mm[0], length - block.end_distances_mm[1]
        pitches = f"{block.hole_count - 1} × {as_given(block.hole_pitch_mm)}"
        bolt = f" for {block.rail_bolt}" if block.rail_bolt else ""
        between = f"{pitches} = {as_given(last - first)} ({block.hole_count:,} holes{bolt})"
        words = (as_given(first), between, as_given(length - last))
        for (start, end), text in zip(pairwise([0.0, first, last, length]), words, strict=True):
            if end > start:
                canvas.dimension(at(start, 0, -1), at(end, 0, -1), -12j, text)
    out = 9j + _ROW_PX * 1j * bool(block.joints_mm)
    canvas.dimension(at(0, gaps, 1), at(length, gaps, 1), out, as_given(length))
    if span:
        canvas.dimension(at(0, 0) - 2, at(0, gaps) - 2, -20 + 0j, as_given(span))
    if tolerances:
        middle = complex(_WIDTH / 2, foot + _ROW_PX * rows + 2)
        canvas.label(tolerances, middle, "strong", on_anchor=True)
    return canvas.finished()


def _shown_holes(block: Installation, scale: float) -> list[float]:
    """Of holes too close to tell apart, only the two at the ends."""
    if not (block.hole_count and block.hole_pitch_mm and block.end_distances_mm):
        return []
    count, pitch = block.hole_count, block.hole_pitch_mm
    shown = range(count) if scale * pitch >= _CLOSEST_HOLES_PX else (0, count - 1)
    return [block.end_distances_mm[0] + number * pitch for number in shown]


def _tolerances(design: Design, block: Installation) -> str:
    allowed = {"parallel": block.parallelism_um, "level": block.level_um}
    known = [f"{how} within {at_least(um)} µm" for how, um in allowed.items() if um is not None]
    return f"Rails 1 and {design.rails}: {', '.join(known)}" if known else ""


def _bolt_mm(bolt: str | None) -> float:
    """The thread or the bore that comes first in "M8/Ø6.8"; 0 if it is unknown."""
    return thread_mm((bolt or "").partition("/")[0].replace("Ø", "M")) or 0.0


def _hole_places(block: Installation) -> list[Point]:
    """The outermost holes from the block's middle, in mm, as along + across·j."""
    along, across = block.bolt_along_mm, block.bolt_across_mm
    if along is None or across is None or not along + across:
        return []
    corners = product((-along / 2, along / 2), (-across / 2, across / 2))
    return list(dict.fromkeys(complex(*corner) for corner in corners))


def _table(scene: Scene, design: Design, block: Installation) -> Markup:
    name, holes = carriers(design.kind)[1], [] if block.holes_in_flange else _hole_places(block)
    canvas = _framed(_HALF_WIDTH, _HEIGHT, f"The {name}s under the table")
    size = complex(*scene.blocks[0].size[:2])
    extent = size + complex(design.block_span_mm or 0.0, design.rail_span_mm or 0.0)
    scale = min(230 / extent.real, _TALLEST_PX / extent.imag)
    origin = complex(_HALF_WIDTH / 2 + 18, _HEIGHT / 2 - 6)
    centres = [origin + scale * complex(b.centre[0], -b.centre[1]) for b in scene.blocks]
    half, per_rail = scale * size / 2, design.blocks_per_rail
    for first, last in zip(centres[::per_rail], centres[per_rail - 1 :: per_rail], strict=True):
        canvas.line(first - half.real - 6, last + half.real + 6, "axis")
    for centre in centres:
        canvas.rectangle(Box.around([centre - half, centre + half]), "block")
        for hole in holes if min(half.real, half.imag) > 4 else ():
            _hole(canvas, centre + scale * hole, scale * _bolt_mm(block.block_bolt) / 2)
    if design.block_span_mm:
        start, end = (centre + half.imag * 1j + 2j for centre in (centres[-per_rail], centres[-1]))
        canvas.dimension(start, end, 14j, _pitches(design.block_span_mm, per_rail))
    if design.rail_span_mm:
        start, end = (centre - half.real - 7 for centre in (centres[0], centres[-per_rail]))
        canvas.dimension(start, end, -10 + 0j, as_given(design.rail_span_mm))
    return canvas.finished()


def _pitches(span_mm: float, count: int) -> str:
    each = f"{count - 1} × {as_given(round(span_mm / (count - 1), 2))} = " if count > 2 else ""
    return each + as_given(span_mm)


def _block(scene: Scene, design: Design, block: Installation) -> Markup:
    """From above, or a flange from its face, where the holes' `along` is upright."""
    name = "table" if design.kind == "slide_table" else carriers(design.kind)[1]
    on_flange = block.holes_in_flange
    title = f"The flange of one {name}" if on_flange else f"One {name} from above"
    canvas = _framed(_HALF_WIDTH, _HEIGHT, title)
    length, width, height = scene.blocks[0].size
    size = complex(width, height) if on_flange else complex(length, width)
    holes = _hole_places(block)
    holes = [complex(hole.imag, hole.real) for hole in holes] if on_flange else holes
    pattern = Box.around(holes or [0j]).size
    scale = min(200 / max(size.real, pattern.real), 124 / max(size.imag, pattern.imag))
    centre, half = complex(_HALF_WIDTH / 2, _HEIGHT / 2 + 2), scale * size / 2
    canvas.rectangle(Box.around([centre - half, centre + half]), "block" + " nominal" * on_flange)
    if on_flange:
        canvas.circle(centre, scale * scene.rails[0].size[1] / 2, "rail")
    else:
        canvas.line(centre - half.real - 8, centre + half.real + 8, "axis")
    corner = scale * pattern / 2
    if corner.real:
        start, end = centre - corner, centre + corner.conjugate()
        canvas.dimension(start, end, (corner.imag - half.imag - 12) * 1j, as_given(pattern.real))
    if corner.imag:
        start, end = centre - corner, centre - corner.conjugate()
        canvas.dimension(start, end, corner.real - half.real - 16 + 0j, as_given(pattern.imag))
    for hole in holes:
        _hole(canvas, centre + scale * hole, max(scale * _bolt_mm(block.block_bolt) / 2, 2.0))
    words = [block.block_bolt or "holes"]
    if block.bolt_circle_mm:
        canvas.circle(centre, scale * block.bolt_circle_mm / 2, "axis")
        words.append(f"on a circle of Ø{as_given(block.bolt_circle_mm)}")
    far = centre + half
    canvas.dimension(far - 2 * half.real + 2j, far + 2j, 10j, as_given(size.real))
    canvas.dimension(far - 2j * half.imag + 2, far + 2, 14 + 0j, as_given(size.imag))
    if block.block_bolt or block.bolt_circle_mm:
        foot = complex(_HALF_WIDTH / 2, _HEIGHT - 14)
        canvas.label(f"Holes: {' '.join(words)}"[:44], foot, "strong", on_anchor=True)
    return canvas.finished()


def _caption(scene: Scene, design: Design, block: Installation) -> str:
    rail, name = carriers(design.kind)
    name = "table" if design.kind == "slide_table" else name
    has_pattern = bool(_hole_places(block))
    most_joints = max(map(len, block.joints_mm), default=0)
    shown = _shown_holes(block, _LONGEST_PX / (design.rail_length_mm or 1.0))
    is_dense = len(shown) < (block.hole_count or 0)
    sentences = {
        "In mm, with forward (+x) to the right. Work from the figures, not from the scale.": True,
        f"The {rail}s are equally spaced.": design.rails > 2,
        f"A red line is a joint, and the figures under a {rail} are its pieces.": (
            0 < most_joints <= _MOST_JOINTS_DIMENSIONED
        ),
        f"A red line is a joint; there are {counted(most_joints, 'joint')} in a {rail}.": (
            most_joints > _MOST_JOINTS_DIMENSIONED
        ),
        f"One row of holes is drawn, but this {rail} may have two, off its centre line.": (
            block.holes_may_be_paired
        ),
        f"Only the first and last holes of a {rail} are drawn.": is_dense,
        f"Only a {name}'s outermost holes are shown, centred on it: see the maker's drawing.": (
            has_pattern and not scene.is_nominal
        ),
        "The dashed outline is the flange's envelope, not its shape.": block.holes_in_flange,
        "The catalog does not say where on their circle the holes lie.": bool(block.bolt_circle_mm),
        "The catalog does not have the rail's holes.": (
            design.kind == "profile_rail" and not block.hole_count
        ),
        f"The catalog has no bolt pattern for this {name}.": not (
            has_pattern or block.bolt_circle_mm
        ),
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)
