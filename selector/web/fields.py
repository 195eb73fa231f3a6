"""A field for each key of the schema, and the turning of its value into text and back."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import tomlkit

from selector.axis_file.section import components
from selector.errors import InputError
from selector.files import schema
from selector.files.quantities.numerals import TWO_WAY
from selector.files.schema import Key, Label

Typed = str | list[str]  # a list holds a vector's x, y and z, or the boxes that are ticked

_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]{1,12})?")
_FLAGS = {"true": True, "false": False}
# The control for each kind of value that has none of its own name. A "value" is typed as in TOML.
_CONTROLS = {
    "quantity": "value",
    "span": "value",
    "other": "value",
    "choice": "one",
    "counts": "several",
}


class Field(NamedTuple):
    section: str  # empty at the top of the file
    key: str
    spec: Key

    @property
    def label(self) -> Label:
        label = self.spec.label
        return label if label.text else label._replace(text=self.key.replace("_", " ").capitalize())

    @property
    def kind(self) -> str:
        """The control that the form gives it."""
        if self.spec.kind == "names" and self.spec.choices:
            return "several"
        return self.label.control or _CONTROLS.get(self.spec.kind, self.spec.kind)

    @property
    def choices(self) -> tuple[str, ...]:
        """Those that the schema knows. In a field that is typed in, they are suggestions."""
        if self.spec.kind == "counts":
            return tuple(str(count) for count in range(1, int(self.spec.most) + 1))
        return (*self.spec.choices, *self.spec.words)

    @property
    def unit(self) -> str:
        """That of a bare number."""
        return self.spec.base_unit

    def shown(self, value: Any) -> Typed:
        if self.kind == "vector":
            with suppress(InputError):
                return list(map(_text, components(value, "")))
            return [_text(value), "", ""]
        if self.kind == "several":
            items = re.split("[,;]", value) if isinstance(value, str) else value
            items = items if isinstance(items, list) else [items]
            return list(filter(None, (_text(item).strip() for item in items)))
        is_range = isinstance(value, Mapping) and value.keys() == {"min", "max"}
        # In "80:12 in", the unit would be taken for both ends.
        if is_range and isinstance(value["min"], str) == isinstance(value["max"], str):
            return f"{_text(value['min'])}:{_text(value['max'])}"
        if isinstance(value, Mapping) and self.kind == "table":
            return _text(value).strip("{ }")
        if isinstance(value, list) and self.kind in ("names", "text"):
            return ", ".join(map(_text, value))
        return _text(value)

    def changed(self, old: Any, typed: Typed) -> Any:
        """What replaces `old`. The items of a list that were not touched keep their spelling."""
        new, shown = self.stored(typed), self.shown(old)
        if not (isinstance(old, list) and isinstance(new, list) and isinstance(typed, list)):
            return new
        if self.kind == "vector":
            pairs = enumerate(zip(typed, shown, strict=False))
            return [old[n] if len(old) == 3 and a == b else new[n] for n, (a, b) in pairs]
        kept = [item for item in old if item in new]
        return kept + [item for item in new if item not in kept]

    def stored(self, typed: Typed) -> Any:
        """What the file is to hold; None takes the key out. Only the reader judges it."""
        if isinstance(typed, list):
            texts = list(map(_tidied, typed))
            if self.kind == "vector":
                # A blank coordinate stays blank, for the reader to refuse.
                return list(map(_number_or_text, texts)) if any(texts) else None
            return list(map(_number_or_text, texts)) or None
        if not (text := _tidied(typed)):
            return None
        if self.kind == "names":
            return [name.strip() for name in re.split("[,;]", text) if name.strip()] or None
        if self.kind not in ("value", "flag", "table"):
            return text
        source = f"{{{text}}}" if self.kind == "table" and text[0] != "{" else text
        if source[0] in "[{":
            with suppress(ValueError, RecursionError):
                return tomllib.loads(f"value = {source}")["value"]
        return _FLAGS.get(text, _number_or_text(text))


def fields_of(section: str) -> Iterator[Field]:
    return (Field(section, key, spec) for key, spec in schema.keys_of(section).items())


def field_named(section: str, key: str) -> Field | None:
    if section and section not in schema.SECTIONS:
        return None
    return next((field for field in fields_of(section) if field.key == key), None)


def _text(value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, float):
        # The reader would ask whether a typed 1.125 is 1,125.
        text = repr(float(value)).removesuffix(".0")
        return f"{text}0" if re.search(TWO_WAY, text) else text
    holder = tomlkit.array()
    holder.append(value)
    return holder.as_string()[1:-1]


def _tidied(text: str) -> str:
    """As the reader of a file would have it, and with nothing that TOML cannot hold."""
    plain = "".join(c if c.isprintable() else " " for c in text.replace("−", "-"))
    return plain.strip()


def _number_or_text(text: str) -> object:
    """1.500 stays text, so that the reader asks which is meant, as it does of a flag."""
    if not _PLAIN_NUMBER.fullmatch(text) or re.search(TWO_WAY, text):
        return text
    if "." not in text:
        return int(text)
    return text if re.search(TWO_WAY, repr(float(text))) else float(text)
