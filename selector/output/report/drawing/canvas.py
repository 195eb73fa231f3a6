"""An SVG picture whose labels find room for themselves. Lengths are pixels, with y downwards."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.etree import ElementTree

from markupsafe import Markup

from selector.output.text import printable

Point = complex  # x + yj, which makes vectors of points

_FONT_PX, _LINE_PX = 11.0, 14.0
_EMS = {
    **dict.fromkeys(" .,:;!|'()[]/ijlft", 0.34),
    **dict.fromkeys("ABCDEFGHKNOPQRSUVXYZ&w", 0.78),
    **dict.fromkeys("×−·–µ°", 0.6),
    **dict.fromkeys("MWm@%", 1.02),
}
# What a label pays for lying on a shape, in pixels of distance from what it names.
_COVERING_COSTS = 22.0
_NEEDS_LEADER_PX = 12.0
_DIRECTIONS = [complex(x, y) for y in (-1, 1, 0) for x in (1, -1, 0) if x or y]


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @staticmethod
    def around(points: Sequence[Point], margin: float = 0.0) -> Box:
        xs, ys = [p.real for p in points], [p.imag for p in points]
        return Box(min(xs) - margin, min(ys) - margin, max(xs) + margin, max(ys) + margin)

    @property
    def size(self) -> Point:
        return complex(self.right - self.left, self.bottom - self.top)

    @property
    def centre(self) -> Point:
        return complex(self.left, self.top) + self.size / 2

    def meets(self, other: Box) -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom

    def nearest(self, point: Point) -> Point:
        x, y = max(point.real, self.left), max(point.imag, self.top)
        return complex(min(x, self.right), min(y, self.bottom))


class _Label(NamedTuple):
    text: str
    anchor: Point
    style: str
    may_cover_anchor: bool


class Canvas:
    """Styles are classes of the page's style sheet. Labels are placed after all the shapes."""

    def __init__(self, width: float, height: float, description: str, margin: float = 2) -> None:
        """`margin`, at the top and foot, is kept for labels that sit on their anchors."""
        self._room = Box(2, 2, width - 2, height - 2)
        self._field = Box(2, margin, width - 2, height - margin)
        size = {"width": f"{width:g}", "height": f"{height:g}", "viewBox": f"0 0 {width} {height}"}
        about = {"class": "drawing", "role": "img", "aria-label": description}
        self._root = ElementTree.Element("svg", size | about)
        self._taken: list[Box] = []  # by labels and symbols
        self._drawn: list[Box] = []  # by shapes, which a label may cover if it must
        self._labels: list[_Label] = []
        self._handles: list[tuple[Point, dict[str, str]]] = []

    def _add(self, tag: str, style: str, **values: float | str) -> ElementTree.Element:
        said = {k: v if isinstance(v, str) else f"{v:.1f}" for k, v in values.items()}
        return ElementTree.SubElement(self._root, tag, {"class": style, **said})

    def rectangle(self, box: Box, style: str, *, avoided: bool = True) -> None:
        self._add("rect", style, x=box.left, y=box.top, width=box.size.real, height=box.size.imag)
        self._drawn += [box] * avoided

    def circle(self, centre: Point, radius: float, style: str) -> None:
        self._add("circle", style, cx=centre.real, cy=centre.imag, r=radius)
        self._drawn.append(Box.around([centre], radius))

    def polygon(self, corners: Sequence[Point], style: str) -> None:
        self._add("polygon", style, points=" ".join(f"{p.real:.1f},{p.imag:.1f}" for p in corners))
        self._drawn.append(Box.around(corners))

    def line(self, start: Point, end: Point, style: str) -> None:
        self._add("line", style, x1=start.real, y1=start.imag, x2=end.real, y2=end.imag)
        is_square = min(abs((end - start).real), abs((end - start).imag)) < 1
        pieces = 1 if is_square else math.ceil(abs(end - start) / 12)
        ends = [start + (end - start) * n / pieces for n in range(pieces + 1)]
        self._drawn += [Box.around(ends[n : n + 2], 1) for n in range(pieces)]

    def head(self, tip: Point, way: Point, style: str, length: float = 8.0) -> None:
        back = way / abs(way) * length
        self.polygon([tip, tip - back * (1 + 0.38j), tip - back * (1 - 0.38j)], f"{style} solid")

    def arrow(self, start: Point, tip: Point, style: str) -> None:
        way = (tip - start) / abs(tip - start)
        self.line(start, tip - 6 * way, style)
        self.head(tip, way, style)
        self.reserve(tip - 4 * way, 4)

    def through_page(self, centre: Point, towards_viewer: bool, style: str) -> None:
        """⊙ or ⊗."""
        self.circle(centre, 6.5, f"{style} hollow")
        if towards_viewer:
            self.circle(centre, 2, f"{style} solid")
        else:
            for arm in (4.4 + 4.4j, 4.4 - 4.4j):
                self.line(centre - arm, centre + arm, f"{style} hollow")
        self.reserve(centre, 7)

    def dimension(self, start: Point, end: Point, offset: Point, text: str) -> None:
        """The distance between two points, measured `offset` away from them."""
        out = offset / abs(offset)
        self.line(start + offset, end + offset, "dimension")
        for point, other in ((start, end), (end, start)):
            self.line(point, point + offset + 3 * out, "dimension")
            if abs(end - start) > 14:
                self.head(point + offset, point - other, "dimension", 6)
        half = _size_of(text) / 2
        clear = abs(out.real) * half.real + abs(out.imag) * half.imag + 2
        # On a level centre line, a dash beside the figure would read as a minus sign.
        beside = (start + end) / 2 + _LINE_PX * abs(out.real) * 1j
        self.label(text, beside + offset + clear * out, "quiet", on_anchor=True)

    def handle(self, centre: Point, **data: str) -> None:
        """An unseen circle over everything else, by which a page's script can drag a symbol."""
        self._handles.append((centre, {f"data-{key}": value for key, value in data.items()}))

    def reserve(self, centre: Point, radius: float) -> None:
        """Keep labels off a symbol."""
        self._taken.append(Box.around([centre], radius))

    def is_free(self, centre: Point, radius: float) -> bool:
        return not any(map(Box.around([centre], radius).meets, self._taken))

    def label(self, text: str, anchor: Point, style: str = "", *, on_anchor: bool = False) -> None:
        self._labels.append(_Label(printable(text), anchor, style, on_anchor))

    def finished(self) -> Markup:
        labels = sorted(self._labels, key=lambda label: not label.may_cover_anchor)
        placed = [(label, box) for label in labels if (box := self._place(label))]
        for label, box in placed:
            edge = box.nearest(label.anchor)
            if abs(edge - label.anchor) > _NEEDS_LEADER_PX:
                self.line(label.anchor, edge, "leader")
        for label, box in placed:
            if not (label.may_cover_anchor and label.style == "strong"):
                self.rectangle(box, "backing")
            text = self._add("text", label.style, x=box.centre.real, y=box.bottom - 3.2)
            text.text = label.text
        for centre, data in self._handles:
            self._add("circle", "handle", cx=centre.real, cy=centre.imag, r=12, **data)
        return Markup(ElementTree.tostring(self._root, encoding="unicode"))

    def _place(self, label: _Label) -> Box | None:
        """The best free place; None in a picture so full that there is none."""
        best, least = None, math.inf
        for distance, box in self._places(label):
            if distance >= least:
                break
            if not any(map(box.meets, self._taken)):
                covered = sum(map(box.meets, self._drawn)) if distance else 0
                if (cost := distance + _COVERING_COSTS * min(covered, 3)) < least:
                    best, least = box, cost
        self._taken += [best] if best else []
        return best

    def _places(self, label: _Label) -> Iterator[tuple[float, Box]]:
        """Boxes within the picture, ever farther from the anchor."""
        half = _size_of(label.text) / 2
        room = self._room if label.may_cover_anchor else self._field
        centres = Box(
            room.left + half.real,
            room.top + half.imag,
            room.right - half.real,
            room.bottom - half.imag,
        )
        for distance in range(0 if label.may_cover_anchor else 8, int(abs(room.size)), 8):
            for way in _DIRECTIONS if distance else [0j]:
                clear = complex(way.real * half.real, way.imag * half.imag)
                centre = centres.nearest(label.anchor + clear + distance * way / (abs(way) or 1))
                yield distance, Box.around([centre - half, centre + half])


def _size_of(text: str) -> Point:
    """No less than the text takes in Arial or its like, bold or not."""
    ems = sum(_EMS.get(letter, 0.61 if letter.isascii() else 1.1) for letter in text)
    return complex(_FONT_PX * ems + 2, _LINE_PX)
