"""Reading one table of an axis or machine file, key by key."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple
from unicodedata import normalize

import numpy as np

from selector.errors import InputError, did_you_mean, quoted
from selector.figures import as_given
from selector.files import caps, schema
from selector.files.quantities.lists import Shared, mixed_units, with_shared_unit
from selector.files.quantities.unit_table import BASE_UNITS
from selector.files.quantities.units import (
    TwoWayFloat,
    doubt_about,
    list_readings,
    read_quantity,
    split_list,
)
from selector.files.schema import Key
from selector.model.alerts import Alert
from selector.model.axis import STANDARD_GRAVITY
from selector.model.columns import Flags, Number, Vector

_YES_NO = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_LONGEST_TEXT = 500


class Given(NamedTuple):
    """A value from outside the file, such as a flag, with its own place for messages."""

    value: object
    where: str


class Many(NamedTuple):
    """A quantity for each of many cases, already in its base unit."""

    values: Number
    dimension: str


class SomeCasesError(InputError):
    """Some of many cases are bad. Reading each of `cases` alone gives its own message."""

    cases: Flags


class Reading:
    """What the sections of one file share."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.gravity: Number = STANDARD_GRAVITY
        self.notes: dict[str, None] = {}

    def note(self, sentence: str) -> None:
        self.notes[sentence] = None


class Section:
    def __init__(self, raw: object, path: str, keys: Mapping[str, Key], reading: Reading) -> None:
        self.path, self.keys, self.reading = path, keys, reading
        if not isinstance(raw, Mapping):
            where = ": ".join(filter(None, (reading.name, path)))
            raise InputError(
                where, f"{quoted(raw)} is not a table", f"Its keys are: {', '.join(keys)}."
            )
        self.raw = {key: value for key, value in raw.items() if value is not None}
        for key in self.raw:
            if key not in keys:
                raise self.error(str(key), "unknown key", _key_remedy(str(key), keys))

    def __contains__(self, key: str) -> bool:
        return key in self.raw

    def where(self, key: str = "") -> str:
        value = self.raw.get(key)
        if isinstance(value, Given):
            return value.where
        return ": ".join(filter(None, (self.reading.name, self._dotted(key[:60]))))

    def _dotted(self, key: str) -> str:
        return ".".join(filter(None, (self.path, key)))

    def error(self, key: str, what: str, remedy: str) -> InputError:
        return InputError(self.where(key), what, remedy)

    def require(self, holds: Any, key: str, what: str, remedy: str) -> None:
        """Refuse the cases in which a condition does not hold."""
        _require(holds, self.where(key), what, remedy)

    def value(self, key: str) -> Any:
        value = self.raw.get(key)
        return value.value if isinstance(value, Given) else value

    def only_one(self, *keys: str) -> None:
        if sum(key in self for key in keys) > 1:
            raise self.error(keys[-1], f"{' and '.join(keys)} are both given", "Keep one.")

    def section(self, key: str, keys: Mapping[str, Key] | None = None) -> Section:
        raw = self.value(key) if key in self else {}
        return Section(raw, self._dotted(key), keys or schema.SECTIONS[key], self.reading)

    def sections(self, key: str, most: int, keys: Mapping[str, Key] | None = None) -> list[Section]:
        """The entries of a list such as [[mass]], each placed by its name or number."""
        found = []
        for number, raw in enumerate(entries(self.value(key), self.where(key), most), 1):
            name = raw.get("name") if isinstance(raw, Mapping) else None
            label = name[:60] if isinstance(name, str) and name else number
            path = self._dotted(f"{key}.{label}")
            found.append(Section(raw, path, keys or schema.SECTIONS[key], self.reading))
        return found

    def text(self, key: str) -> str | None:
        return _text(self.value(key), self.where(key)) if key in self else None

    def choice(self, key: str, choices: Iterable[str]) -> str | None:
        text = self.text(key)
        if text is None:
            return None
        word = normalize("NFKC", text).casefold().replace(" ", "_").replace("-", "_")
        if word not in choices:
            raise self.error(key, f"{quoted(text)} is unknown", did_you_mean(text, choices))
        return word

    def word(self, key: str) -> str | None:
        """The word that stands in place of the key's quantity, if one does."""
        value, words = self.value(key), self.keys[key].words
        is_word = isinstance(value, str) and value.strip().isalpha() and words
        return self.choice(key, words) if is_word else None

    def texts(self, key: str) -> tuple[str, ...]:
        value, where = self.value(key), self.where(key)
        if isinstance(value, str):
            value = value.replace(";", ",").split(",")
        texts = tuple(_text(item, where) for item in entries(value, where, caps.LIST_ITEMS))
        if key in self and not (texts and all(texts)):
            raise self.error(key, "a name is missing", "Give one, or leave the key out.")
        return texts

    def yes_or_no(self, key: str) -> bool | None:
        value = self.value(key)
        if value is None or isinstance(value, bool | np.bool_):
            return None if value is None else bool(value)
        return _YES_NO[self.choice(key, _YES_NO) or ""]

    def counts(self, key: str, most: int) -> tuple[int, ...] | None:
        """One whole number or several, from a list, "2,3" or "1:3"."""
        if key not in self:
            return None
        counts: set[int] = set()
        for item in self.texts(key):
            ends = [end.strip().removesuffix(".0") for end in item.split(":")]
            known = [str(count) for count in range(1, most + 1)]
            if len(ends) > 2 or not set(ends) <= set(known) or ends != sorted(ends):
                what = f"{quoted(item)} is not a whole number from 1 to {most}"
                raise self.error(key, what, "Give one, or a list such as 1,2.")
            counts.update(range(int(ends[0]), int(ends[-1]) + 1))
        return tuple(sorted(counts))

    def count(self, key: str, most: int) -> int | None:
        if key not in self:
            return None
        value = self.checked(self.value(key), Key(("number",), 1, most), self.where(key))[0]
        self.require(value == np.floor(value), key, "this is not a whole number", "Round it.")
        return int(value)

    def number(self, key: str) -> Number | None:
        return self.measured(key)[0] if key in self else None

    def measured(self, key: str) -> tuple[Number, str]:
        """A quantity and its dimension."""
        return self.checked(self.value(key), self.keys[key], self.where(key))

    def vector(self, key: str) -> Vector | None:
        if key not in self:
            return None
        items = components(self.value(key), self.where(key))
        spec, where = self.keys[key], self.where(key)
        self.doubt_mixed_units(items, spec, where)
        x, y, z = (self._component(item, spec, where) for item in items)
        return (x, y, z)

    def doubt_mixed_units(self, items: Sequence[object], spec: Key, where: str) -> None:
        if alert := mixed_units(items, spec.dimensions, where):
            self.reading.note(alert)

    def _component(self, raw: object, spec: Key, where: str) -> Number:
        if isinstance(raw, Given):
            raw, where = raw
        value, dimension = self.checked(raw, spec, where)
        if dimension != "mass":
            return value
        self.reading.note("A force was given as a mass, and is taken as that mass's weight.")
        return value * STANDARD_GRAVITY

    def checked(self, raw: object, spec: Key, where: str) -> tuple[Number, str]:
        value: Number
        if isinstance(raw, Many):
            value, dimension, has_unit = raw.values, raw.dimension, True
        else:
            value, dimension, has_unit = read_quantity(raw, spec.dimensions, where)
        most = spec.most if has_unit or spec.bare_most is None else spec.bare_most
        least = max(spec.least, -most)
        fits = (value >= least) & (value <= most)
        if readings := list_readings(raw, spec.dimensions):
            if not fits:
                raise readings.error(where)
            self.reading.note(readings.warning(where))
        if isinstance(value, np.ndarray):
            _require(fits, where, "out of range", "")
        elif not fits:
            raise InputError(where, *_out_of_range(value, dimension, spec, least, most))
        if isinstance(raw, Shared):
            self.reading.note(raw.note(where))
        elif isinstance(raw, TwoWayFloat) and abs(raw) * 1000 <= most:
            self._doubt_point(raw.written, spec, where)
        return value, dimension

    def _doubt_point(self, written: str, spec: Key, where: str) -> None:
        if readings := doubt_about(written, spec.dimensions):
            self.reading.note(
                Alert(
                    f"{where}: {written} is read as {readings[0]}, because a point is the "
                    "decimal mark in this file. "
                    f"If you mean {readings[1]}, write {written.replace('.', '')}."
                )
            )


def entries(value: Any, where: str, most: int) -> list[Any]:
    """A list's items; one item may stand alone."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    items = list(value) if type(value) in (list, tuple) else [] if value is None else [value]
    if len(items) > most:
        raise InputError(where, f"there are {len(items):,} of these", f"The limit is {most:,}.")
    return items


def components(value: object, where: str) -> list[Any]:
    """The x, y and z of a list, or of a text such as "30,0,60"."""
    if isinstance(value, str):
        value = with_shared_unit(split_list(re.sub(r"[][()]", "", value), where, count=3))
    items = entries(value, where, caps.LIST_ITEMS)
    if len(items) != 3:
        what = f"this needs three values, x, y and z, and has {len(items)}"
        raise InputError(where, what, "Write it like 30,0,60; z points from the rail to the table.")
    return items


def _require(holds: Any, where: str, what: str, remedy: str) -> None:
    if np.all(holds):
        return
    if np.ndim(holds) == 0:
        raise InputError(where, what, remedy)
    error = SomeCasesError(where, what, remedy)
    error.cases = ~holds
    raise error


def _text(value: object, where: str) -> str:
    if isinstance(value, int | float | np.number) and not isinstance(value, bool):
        value = quoted(value)[1:-1]
    if not isinstance(value, str):
        raise InputError(where, f"{quoted(value)} is not text", "Put a name in quotes.")
    if len(value) > _LONGEST_TEXT:
        raise InputError(where, "the text is too long", f"The limit is {_LONGEST_TEXT} characters.")
    return value.strip().encode(errors="replace").decode()


def _out_of_range(
    value: float, dimension: str, spec: Key, least: float, most: float
) -> tuple[str, str]:
    unit = BASE_UNITS[dimension]

    def said(number: float) -> str:
        return f"{as_given(number) if abs(number) > 1e-4 else f'{number:g}'} {unit}".strip()

    if value < 0 <= least:
        return f"{said(value)} is negative", f"Did you mean {said(-value)}?"
    if abs(value) > most and spec.slip:
        slip = spec.slip.format(same=f"{value:g}", thousandth=f"{value / 1000:g}")
        meant = f" If you do mean it, write '{value:g} {unit}'." if abs(value) <= spec.most else ""
        return f"{said(value)} is implausibly large", slip + meant
    if 0 < value < least and dimension == "length":
        return f"{said(value)} is implausibly small", f"Did you mean '{value:g} m'?"
    return f"{said(value)} is out of range", f"Give from {said(least)} to {said(most)}."


def _key_remedy(key: str, keys: Mapping[str, Key]) -> str:
    if keys is schema.TOP and key in ("axis", "tool", "operation", "down", "poses", "work"):
        return "Is this a machine file? Did you mean 'selector machine'?"
    if "axis" in keys and key in schema.TOP:
        return "Is this an axis file? Did you mean 'selector select'?"
    if key == "trace" and "stroke" in keys:
        return "Only an axis in a file of its own can have a trace."
    homes = [name for name, known in schema.SECTIONS.items() if key in known]
    if homes and keys is schema.TOP:
        return f"Did you mean {homes[0]}.{key}, under [{homes[0]}]?"
    if (
        key in schema.TOP
        and key not in schema.SECTIONS
        and not homes
        and keys in schema.SECTIONS.values()
    ):
        return "Did you mean it at the top of the file, above the first [section]?"
    return did_you_mean(key, keys, f"Did you mean it under [{homes[0]}]?" if homes else "")
