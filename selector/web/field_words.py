"""Sentences in the page's terms: a flag or a key becomes the name of its field.

The core writes each sentence once, for the command line and the axis file. Here the names come from
the keys' records. The user's own text is never changed.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from markupsafe import Markup, escape

from selector.axis_file.settings import SHORT_NAMES
from selector.files import schema
from selector.output.text import printable
from selector.web.draft import name_of

# The fields that are no keys of the file.
_OF_THE_PAGE = {
    "catalog": ("catalogs", "Your own catalogs"),
    "prices": ("prices", "Price list"),
    "standards": ("standards", "Your firm's standards"),
    **{name: (name, label.text) for name, label in schema.READING.items()},
}
# Commands whose work the page does.
_COMMANDS = {
    "'selector catalog check --prices FILE'": "“Show how it was read”",
    "'selector catalog list'": "The Catalog tab",
}
_VALUES = {"true": "yes", "false": "no"}

_QUOTED = r"""(?<!\w)'.*?'(?!\w)|(?<!\w)".*?"(?!\w)"""
# How to say the same in a file, or with a flag. The page has one field for both.
_ASIDE = (
    r" \(in a file, [^()]*\)| \(--[a-z-]+\)|, (?:or [a-z_]+ )?under \[[a-z]+\]"
    r"|, or under \[[a-z]+\], [a-z_]+ = \{.*\}|[ =]X,Y,Z, or at = \[x, y, z\]"
    r"|, above the first \[section\]"
)
_NAME = r"[a-z]+(?:[._][a-z]+)*"
_TERMS = "|".join(
    [
        rf"^(?P<list>{'|'.join(schema.LISTS)})\.(?P<entry>.{{1,60}}?)\.(?P<its>[a-z_]{{2,}})(?=: )",
        f"(?P<command>{'|'.join(_COMMANDS)})",
        f"(?P<aside>{_ASIDE})",
        r"(?<=the )key '(?P<called>[a-z_]+)'",
        r"(?:(?<=\b[Tt]h(?:is|at) )|(?<=\bthe )|(?<=\bA ))(?P<word>key)\b",
        r"\{ min = (?P<least>[\d.]+), max = (?P<most>[\d.]+) \}",
        r"\[\[(?P<entries>[a-z]+)\]\]|\[(?P<panel>[a-z]+)\]",
        rf'(?P<give>give )?--set (?P<set>{_NAME})=(?!X,Y,Z)(?P<value>".*?"(?!\w)|\w+(?:[./-]\w+)*)',
        r"\b(?P<place>[a-z_]+) = \[x, y, z\]",
        r"(?<![\w./\\-])(?:(?:--set )?(?P<key>[a-z]+(?:[._][a-z]+)+|[ad][ce]cel)"
        r"|--(?P<flag>[a-z]+(?:-[a-z]+)*))(?![\w/\\-]|\.\w)",
    ]
)
_LINK = Markup('<a href="#form" data-goto="{}">{}</a>')


def _pattern_sparing(texts: Iterable[str]) -> re.Pattern[str]:
    """A text needs a place of its own only if it holds a term or upsets the pairing of quotes."""
    risky = re.compile(f"{_TERMS}|['\"]")
    own = sorted(filter(risky.search, map(printable, set(texts))), key=len, reverse=True)
    spared = [rf"(?<![\w.-])'?{re.escape(text)}'?(?![\w-]|\.\w)" for text in own]
    return re.compile("|".join([*spared, _TERMS, _QUOTED]))


@cache
def _plain_pattern() -> re.Pattern[str]:
    return _pattern_sparing(())


_PATTERN: ContextVar[Callable[[], re.Pattern[str]]] = ContextVar("pattern", default=_plain_pattern)


@contextmanager
def sparing(own_texts: Callable[[], Iterable[str]]) -> Iterator[None]:
    """Within this, the user's names and notes stay as they are, in quotes or not."""
    token = _PATTERN.set(cache(lambda: _pattern_sparing(own_texts())))
    try:
        yield
    finally:
        _PATTERN.reset(token)


def linked(sentence: str, beside: str = "") -> Markup:
    """As HTML, with a link to each field.

    `beside` is the field that the sentence is about, whose own entry is looked in first.
    """
    pieces = _pieces(sentence, beside)
    return Markup().join(
        _LINK.format(field, text) if field else escape(text) for text, field in pieces
    )


def unlinked(sentence: str) -> str:
    """As text, with each field's name in quotes: for a button, or a report."""
    return "".join(f"“{text}”" if field else text for text, field in _pieces(sentence, ""))


def _pieces(sentence: str, beside: str) -> Iterator[tuple[str, str]]:
    """Runs of text, each with the field that it names, or with none."""
    sentence, done = printable(sentence), 0
    for found in _PATTERN.get()().finditer(sentence):
        if (pieces := _reworded(found, beside)) is not None:
            yield from [(sentence[done : found.start()], ""), *pieces]
            done = found.end()
    yield sentence[done:], ""


def _reworded(found: re.Match[str], beside: str) -> list[tuple[str, str]] | None:
    """None if it is the user's text, or only looks like a key."""
    if found["aside"]:
        return []
    if found["command"]:
        return [(_COMMANDS[found["command"]], "")]
    if found["word"]:
        return [("field", "")]
    if found["least"]:
        return [(f"{found['least']}:{found['most']}", "")]
    if group := schema.GROUPS.get(found["entries"] or found["panel"]):
        return [(group.entry if found["entries"] else group.title, "")]
    if found["list"]:
        return _of_entry(found["list"], found["entry"], found["its"], beside)
    name = found["set"] or found["key"] or found["called"] or found["place"] or found["flag"] or ""
    if not (field := _field(name.replace("-", "_"), beside)):
        return None
    label, form_name, part = field
    before, after = "field " * bool(found["called"]), f" ({part})" * bool(part)
    if value := (found["value"] or "").strip('"'):
        # A column of a log is typed into its field as it is written here.
        value = f'{part} = "{value}"' if part else _VALUES.get(value, value)
        before, after = ("set ", f" to {value}") if found["give"] else ("", f" set to {value}")
    return [(before, ""), (label, form_name), (after, "")]


def _of_entry(section: str, entry: str, key: str, beside: str) -> list[tuple[str, str]] | None:
    """For a place such as mass.table.at. Only a number or `beside` says which entry to link to."""
    if not (field := _field(f"{section}.{key}", beside)):
        return None
    if entry.isdecimal():
        place = name_of((section, int(entry) - 1, key))
        return [(field[0], place), (f" of {schema.GROUPS[section].entry} {entry}", "")]
    return [(field[0], field[1] if beside else section), (f" of '{entry}'", "")]


def _field(name: str, beside: str) -> tuple[str, str, str] | None:
    """Its label, the form's name for it, and the part of it that is meant, if not the whole."""
    own, _, entry = beside.rpartition(".")[0].partition(".")
    if name in _OF_THE_PAGE:
        return _OF_THE_PAGE[name][1], _OF_THE_PAGE[name][0], ""
    if name == "drive":
        return schema.GROUPS[name].title, "drive.x", ""
    dotted = SHORT_NAMES.get(name, name)
    anywhere = (f"{section}.{name}" for section in ("", *schema.SECTIONS))
    for guess in (f"{own}.{name}" * bool(own), dotted, *anywhere):
        section, key, part = (*guess.split(".", 2), "", "")[:3]
        record = (schema.SECTIONS.get(section, {}) if section else schema.TOP).get(key)
        if (
            record
            and record.label.text
            and (record.kind == "table" or part in ("", "x", "y", "z", "min", "max"))
        ):
            place = (section, int(entry or 0) if section == own else 0, key)
            return record.label.text, name_of(place), part
    return None
