"""A matplotlib figure as an element of the page."""

from __future__ import annotations

import hashlib
import io
import re
import warnings
from collections.abc import Callable
from xml.etree import ElementTree

from markupsafe import Markup
from matplotlib import style
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from selector.figures import figure

INK, LIGHT, ALARM = "#17456e", "#b9d0e6", "#a32017"
_WIDTH_INCHES = 180 / 25.4
_STYLE = {
    "svg.fonttype": "none",  # text stays text, to be searched and copied
    "svg.hashsalt": "selector",  # ids are otherwise random
    "text.parse_math": False,
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#e4e4e4",
    "legend.frameon": False,
    "lines.linewidth": 1.2,
}
_REFERENCE = re.compile(r"(?<=^url\(#)[^)]+|(?<=^#)\w+$")


def chart(description: str, height_inches: float, draw: Callable[[Figure], None]) -> Markup:
    """The caller's own matplotlib settings neither shape the chart nor are changed by it."""
    text = io.StringIO()
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        # The browser sets the text, and has fonts for scripts that matplotlib's lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        picture = Figure((_WIDTH_INCHES, height_inches), layout="constrained")
        draw(picture)
        picture.savefig(text, format="svg", dpi=200, metadata={"Date": None})
    return _inlined(text.getvalue(), description)


def plain_numbers() -> FuncFormatter:
    return FuncFormatter(lambda value, _: figure(value, 4))


def _inlined(document: str, description: str) -> Markup:
    """Without namespaces, metadata or a style sheet, and with ids that no other chart has."""
    root = ElementTree.fromstring(document)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        element.attrib = {key.rpartition("}")[2]: value for key, value in element.items()}
        element.tail = None
    for parent in list(root.iter()):
        parent[:] = [child for child in parent if child.tag not in ("metadata", "style")]
        parent.text = parent.text if parent.tag in ("text", "tspan") else None
    prefix = "c" + hashlib.sha256(ElementTree.tostring(root)).hexdigest()[:6]
    for element in root.iter():
        if element.tag == "g":
            element.attrib.pop("id", None)
        for key, value in element.items():
            if key == "id":
                element.set(key, prefix + value)
            elif key in ("href", "clip-path"):
                element.set(key, _REFERENCE.sub(lambda found: prefix + found[0], value))
    root.attrib |= {"class": "chart", "role": "img", "aria-label": description}
    return Markup(ElementTree.tostring(root, encoding="unicode"))
