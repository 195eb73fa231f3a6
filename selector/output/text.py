"""Building blocks of terminal output: wrapping and tables, all as plain text."""

from __future__ import annotations

import textwrap
import unicodedata
from collections.abc import Iterable, Sequence

from selector.model.alerts import Tally
from selector.output.content import Table

WIDTH = 80


def printable(text: str) -> str:
    """User text with its control characters spelt out, so that it cannot drive a terminal."""
    if text.isprintable():
        return text
    return "".join(_visible(character) for character in text)


def _visible(character: str) -> str:
    if character.isprintable():
        return character
    if character in "\t\n\r" or unicodedata.category(character) == "Zs":
        return " "
    return character.encode("unicode_escape").decode()


def shortened(name: str, most: int) -> str:
    """For a place where text cannot wrap. The middle goes, as names often differ at their ends."""
    name, half = printable(name), most // 2
    return name if len(name) <= most else f"{name[: half - 1]}…{name[-half:]}"


def paragraph(text: str, first: str = "", rest: str | None = None) -> list[str]:
    """Wrapped lines; `first` and `rest` are the indents."""
    rest = " " * len(first) if rest is None else rest
    text = printable(text)
    if text and text == text.strip() and len(first) + len(text) <= WIDTH:
        return [first + text]
    return textwrap.wrap(
        text, WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
    )


def bullets(items: Iterable[str]) -> list[str]:
    return [line for item in items for line in paragraph(item, "  - ")]


def section(title: str, lines: Sequence[str]) -> list[str]:
    """A titled block after a blank line, or nothing if there are no lines."""
    return ["", *paragraph(title), *lines] if lines else []


def alert_lines(alerts: Sequence[str]) -> list[str]:
    """The block that stands above an answer, or nothing."""
    lines = [line for each in alerts if isinstance(each, Tally) for line in paragraph(each)]
    if warnings := [each for each in alerts if not isinstance(each, Tally)]:
        lines += ["Warning: check your input", *bullets(warnings)]
    return [*lines, ""] if lines else []


def labelled(pairs: Iterable[tuple[str, str]]) -> list[str]:
    """Values in a column beside their labels."""
    pairs = [(printable(label), value) for label, value in pairs]
    width = min(max((len(label) for label, _ in pairs), default=0), WIDTH // 3)
    return [
        line
        for label, value in pairs
        for line in paragraph(value, f"  {label:<{width}}  ", " " * (width + 4))
    ]


def table(content: Table) -> list[str]:
    """Aligned columns. No rows give no lines."""
    cells = [[printable(cell) for cell in row] for row in (content.header, *content.lines)]
    if len(cells) == 1:
        return []
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    gap = "  " if sum(widths) + 2 * len(widths) <= WIDTH else " "
    layout = gap.join(f"{{:{to}{width}}}" for to, width in zip(content.align, widths, strict=True))
    return ["  " + layout.format(*row).rstrip() for row in cells]
