"""Which expected column a header names, and in what unit."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from selector.files.quantities.unit_table import BASE_UNITS
from selector.files.quantities.units import known_unit

_LONGEST_HEADER = 200
_PHYSICAL = tuple(name for name in BASE_UNITS if name not in ("money", "hours", "time"))
_IGNORED = str.maketrans("", "", " \t\r\n_-–()[]*:\u200b\ufeff")


class Heading(NamedTuple):
    """An expected column."""

    name: str
    dimensions: tuple[str, ...] = ()  # none: it holds text
    aliases: tuple[str, ...] = ()


class Match(NamedTuple):
    heading: Heading
    unit: str = ""  # as typed; it may prove unknown


class HeaderReader:
    """Matches headers to headings, whatever their case, spacing and unit."""

    def __init__(
        self,
        headings: Sequence[Heading],
        fallback: Callable[[str], Heading | None] | None,
        recognise: Callable[[str], Heading | None] | None = None,
    ) -> None:
        self.headings, self._fallback, self._recognise = headings, fallback, recognise
        self._by_name = {heading.name: heading for heading in headings}
        self._by_key: dict[str, Heading] = {}
        self._by_stem: dict[str, Heading] = {}

    def read(self, header: str) -> Match | None:
        if heading := self._by_name.get(header) or (self._recognise and self._recognise(header)):
            return Match(heading)
        if not header or len(header) > _LONGEST_HEADER:
            return None
        if not self._by_key:  # a clean file needs no index
            self._by_key, self._by_stem = _index(tuple(self.headings))
        header = " ".join(header.split())
        if heading := self._by_key.get(_key(header)):
            return Match(heading)
        if bracketed := re.fullmatch(r"(.+?) ?[(\[（]([^(\[（]*)[)\]）][ *:]*", header):
            return self._read_bracketed(bracketed[1], bracketed[2].strip())
        splits = _splits(header)
        for name, unit in splits:
            heading = self._by_key.get(_key(name)) or self._by_stem.get(_key(name))
            if heading and known_unit(unit, heading.dimensions):
                return Match(heading, unit)
        for name, unit in [(header, ""), *splits] if self._fallback else []:
            heading = self._open_ended(name)
            if heading and (not unit or known_unit(unit, heading.dimensions)):
                return Match(heading, unit)
        for name, unit in splits:  # C_mm is a slip to report, where C_note is another column
            heading = self._by_key.get(_key(name))
            if heading and heading.dimensions and len(unit) > 1 and known_unit(unit, _PHYSICAL):
                return Match(heading, unit)
        return None

    def _read_bracketed(self, name: str, unit: str) -> Match | None:
        heading = self._by_key.get(_key(name))
        if heading is None and (stemmed := self._by_stem.get(_key(name))):
            heading = stemmed if known_unit(unit, stemmed.dimensions) else None
        heading = heading or self._open_ended(name)
        if heading is None:
            return None
        return Match(heading, unit if heading.dimensions and unit != "-" else "")

    def _open_ended(self, name: str) -> Heading | None:
        # The search for the header also passes rows of data, where 0.5 is no dotted key.
        return self._fallback(name) if self._fallback and name[:1].isalpha() else None


@lru_cache(maxsize=16)
def _index(headings: tuple[Heading, ...]) -> tuple[dict[str, Heading], dict[str, Heading]]:
    """The headings by name or alias, and by name less its unit."""
    by_key = {_key(alias): heading for heading in headings for alias in heading.aliases}
    by_key |= {_key(heading.name): heading for heading in headings}
    units = ((heading, _unit_in_name(heading)) for heading in headings)
    return by_key, {_key(each.name.removesuffix(unit)): each for each, unit in units if unit}


def _unit_in_name(heading: Heading) -> str:
    """The base unit that a heading's own name ends in: the `m_s` of `max_speed_m_s`."""
    for _, text in _splits(heading.name):
        unit = known_unit(text, heading.dimensions[:1])
        if unit and unit.size == 1 and unit.dimension != "money":
            return text
    return ""


def names_its_unit(header: str, heading: Heading) -> bool:
    return _key(header) == _key(heading.name) and bool(_unit_in_name(heading))


def _key(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().translate(_IGNORED)


def _splits(header: str) -> list[tuple[str, str]]:
    """Each way to part a header into a name and a unit, the longest unit first."""
    gaps = re.finditer(r"[_ ,/-]+(?:in (?=\S))?", header)
    return [(header[: gap.start()], header[gap.end() :]) for gap in gaps if gap.end() < len(header)]
