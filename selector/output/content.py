"""What a report or a page is made of. The template knows each kind of item by its class's name."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

if TYPE_CHECKING:
    from markupsafe import Markup


class Text(NamedTuple):
    lines: Sequence[str]  # a paragraph each


class Note(NamedTuple):
    """Small print."""

    lines: Sequence[str]


class Bullets(NamedTuple):
    lines: Sequence[str]


class Formulas(NamedTuple):
    lines: Sequence[str]


class Labelled(NamedTuple):
    lines: Sequence[tuple[str, str]]


class Table(NamedTuple):
    header: Sequence[str]
    lines: Sequence[Sequence[str]]
    align: str  # "<" or ">" for each column
    stressed: Sequence[int] = ()  # rows in bold, where there is such a thing


class Picture(NamedTuple):
    lines: Sequence[Markup]  # SVG elements, which flow side by side
    caption: str
    key: Sequence[tuple[str, str]] = ()  # tags in the picture, and what they stand for


class Section(NamedTuple):
    title: str
    lines: Sequence[Item]


Item: TypeAlias = Text | Note | Bullets | Formulas | Labelled | Table | Picture | Section


class Page(NamedTuple):
    subject: str  # what was asked for
    name: str  # the user's own, or empty
    passes: bool
    verdict: str
    sections: Sequence[Section]
    omissions: Sequence[str] = ()  # what it lacks, and why


def section(title: str, *items: Item) -> Section:
    """Without its empty items; a section left with none is itself empty."""
    return Section(title, [item for item in items if item.lines])
