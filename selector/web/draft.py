"""The axis being edited. It is the text of its file, so what is answered is what is saved."""

from __future__ import annotations

import re
from collections.abc import Container, Mapping
from contextlib import suppress
from copy import deepcopy
from functools import cached_property
from typing import Any

from selector.axis_file.document import parsed
from selector.axis_file.section import components
from selector.errors import InputError, quoted
from selector.files import schema
from selector.files.quantities.lists import with_shared_unit
from selector.web.fields import Field, Typed, field_named
from selector.web.toml_text import rewritten

# The section, or "" for the top of the file; which entry, if the section is a list; and the key.
Place = tuple[str, int, str]

_RAMPS = ("accel", "accel_time", "decel", "decel_time")


class Draft:
    def __init__(self, text: str) -> None:
        self.text = text

    @staticmethod
    def of(values: dict[str, Any]) -> Draft:
        """A draft with no text, which is only to be read."""
        draft = Draft("")
        draft.values = values
        return draft

    @cached_property
    def values(self) -> dict[str, Any]:
        return parsed(self.text, "")

    def tables(self, section: str) -> list[Mapping[str, Any]]:
        """The entries of a list, or else the one table, which may be empty."""
        value = self.values.get(section) if section else self.values
        if section in schema.LISTS:
            items = value if isinstance(value, list) else [] if value is None else [value]
            return [item if isinstance(item, Mapping) else {} for item in items]
        return [value if isinstance(value, Mapping) else _as_table(section, value)]

    def value(self, place: Place) -> Any:
        section, entry, key = place
        return self.tables(section)[entry].get(key)

    def field(self, name: str) -> tuple[Field, Place]:
        """The field that the form calls, for example, mass.0.at."""
        found = re.fullmatch(r"(?:(\w+)\.(?:([0-9]{1,6})\.)?)?(\w+)", name)
        if found and (field := field_named(found[1] or "", found[3])):
            entry = int(found[2] or 0)
            if entry < len(self.tables(field.section)):
                return field, (field.section, entry, field.key)
        raise InputError("", f"the form has no field {quoted(name)}", "Reload the page.")

    def edited(self, edits: Mapping[str, Typed]) -> Draft:
        changes = {}
        for name, typed in edits.items():
            field, place = self.field(name)
            if typed != field.shown(old := self.value(place)):
                changes[place] = field.changed(old, typed)
        return self.with_values(changes)

    def trial(self, changes: Mapping[Place, Any]) -> Draft:
        """The values after the changes, with no text. None takes a key out."""
        root = deepcopy(self.values)
        for (section, entry, key), value in changes.items():
            if value is not None:
                _table(root, section, entry)[key] = value
            elif self.value((section, entry, key)) is not None:
                del _table(root, section, entry)[key]
        return Draft.of(root)

    def with_values(self, changes: Mapping[Place, Any]) -> Draft:
        """The text changes only where it must. None takes a key out."""
        return Draft(rewritten(self.text, self.trial(changes).values)) if changes else self

    def with_entry(self, section: str) -> Draft:
        """The first moves are those that the stroke stood for."""
        stroke = self.value(("motion", 0, "stroke"))
        draft, entries = self, [dict[str, Any]()]
        if section == "move" and not self.tables("move") and isinstance(stroke, int | float | str):
            back = f"-{stroke}" if isinstance(stroke, str) else -stroke
            draft = self.with_values({("motion", 0, "stroke"): None})
            entries = [
                {"name": "forward", "distance": stroke},
                {"name": "return", "distance": back},
            ]
        entries = [*map(dict, self.tables(section)), *entries]
        return Draft(rewritten(draft.text, draft.values | {section: entries}))

    def without_entries(self, section: str, entries: Container[int]) -> Draft:
        tables = list(enumerate(self.tables(section)))
        going = [(section, entry) for entry, _ in tables if entry in entries]
        values = self.values | {section: [table for n, table in tables if n not in entries]}
        if not values[section]:
            del values[section]
        return Draft(rewritten(self.text, values, going)) if going else self

    def with_file(self, place: Place, name: str) -> Draft:
        """A trace is the whole motion, so it takes the place of the typed one."""
        if place[2] != "trace":
            return self.with_values({place: name})
        typed = dict.fromkeys(("motion", 0, key) for key in ("stroke", "speed", "dwell", *_RAMPS))
        moves = range(len(self.tables("move")))
        return self.without_entries("move", moves).with_values(typed | {place: name})

    def with_remedy(self, key: str, value: Any) -> Draft:
        """`key` is as `--set` names it. What would contradict the new value is taken out."""
        name = key.removesuffix(".max")
        field, place = self.field(name)
        changes: dict[Place, Any] = {}
        if name != key:
            span = self.value(place)
            if isinstance(span, Mapping):
                least = span.get("min")
            else:
                least = field.stored(with_shared_unit(str(span).split(":", 1))[0])
            value = {"max": value} if least is None else {"min": least, "max": value}
        elif key == "mass.mass":
            changes["mass", 0, "weight"] = None
        elif key == "motion.accel":
            tables = [("motion", 0), *(("move", n) for n in range(len(self.tables("move"))))]
            changes = {(*table, ramp): None for table in tables for ramp in _RAMPS}
        return self.with_values(changes | {place: _whole(value)})


def name_of(place: Place) -> str:
    section, entry, key = place
    return ".".join(filter(None, (section, str(entry) * (section in schema.LISTS), key)))


def _table(root: Any, section: str, entry: int) -> Any:
    if not section:
        return root
    holder = root
    index: int | str = section
    if section in schema.LISTS and isinstance(root[section], list):
        holder, index = root[section], entry
    elif section not in root:
        root[section] = {}
    if not isinstance(holder[index], Mapping):
        holder[index] = _as_table(section, holder[index])
    return holder[index]


def _as_table(section: str, value: Any) -> dict[str, Any]:
    """`drive = [x, y, z]` stands for the table of those three."""
    if value is not None and list(schema.SECTIONS[section]) == list("xyz"):
        with suppress(InputError):
            return dict(zip("xyz", components(value, ""), strict=True))
    return {}


def _whole(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _whole(item) for key, item in value.items()}
    return int(value) if isinstance(value, float) and value.is_integer() else value
