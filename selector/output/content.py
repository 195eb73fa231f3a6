"""What a report or a page is made of. The template knows each kind of item by its class's name."""

from __future__ import annotations

from collections.abc import Callable, Sequence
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
    name_column: int | None = None  # the one that names a row's part or phase
    is_grouped: bool = False  # a blank first cell stands for the one above it


class Picture(NamedTuple):
    lines: Sequence[Markup]  # SVG elements, which flow side by side
    caption: str
    key: Sequence[tuple[str, str]] = ()  # tags in the picture, and what they stand for


class Section(NamedTuple):
    title: str
    lines: Sequence[Item]


Item: TypeAlias = Text | Note | Bullets | Formulas | Labelled | Table | Picture | Section


class Stamp(NamedTuple):
    """The verdict in a word."""

    text: str
    tone: str  # a class of the style sheets


def stamp(passes: bool, has_objection: bool) -> Stamp:
    if not passes:
        return Stamp("FAIL", "fails")
    return Stamp("PASS, WITH OBJECTION", "warns") if has_objection else Stamp("PASS", "passes")


class Page(NamedTuple):
    subject: str  # what was asked for
    name: str  # the user's own, or empty
    stamp: Stamp
    verdict: str
    sections: Sequence[Section]
    omissions: Sequence[str] = ()  # what it lacks, and why


def section(title: str, *items: Item) -> Section:
    """Without its empty items; a section left with none is itself empty."""
    return Section(title, [item for item in items if item.lines])


def reworded(whole: Section, reword: Callable[[str], str]) -> Section:
    """With `reword` applied to its sentences. Titles, labels, formulas and pictures stay."""

    def one(item: Item) -> Item:
        if isinstance(item, Section):
            return reworded(item, reword)
        if isinstance(item, Labelled):
            return Labelled([(label, reword(text)) for label, text in item.lines])
        if isinstance(item, Table):
            return item._replace(lines=[list(map(reword, row)) for row in item.lines])
        if isinstance(item, Text | Note | Bullets):
            return type(item)(list(map(reword, item.lines)))
        return item

    return whole._replace(lines=list(map(one, whole.lines)))
