"""The columns of a catalog file that its user names, because their headers are not known."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from selector.catalog.columns import HEADINGS, SECOND_CHOICES
from selector.errors import InputError, did_you_mean, quoted, some_names
from selector.files.quantities.unit_table import BASE_UNITS
from selector.files.quantities.units import known_unit, read_quantity, read_unit
from selector.files.tables.headers import HeaderReader, Heading, Match
from selector.files.tables.layout import TableLayout

FLAG = "--catalog-column"
REQUIRED = {"part": "part", "C_N": "C", "C0_N": "C0"}  # each with its name in the manual
_LEFT_OUT = "none"
_HEADERS_SHOWN = 12
_PHYSICAL = ("length", "mass", "force", "moment", "speed", "distance")


class _Named(NamedTuple):
    heading: Heading
    text: str  # the header, perhaps with a unit in brackets
    unit: str  # that the key gives, as "C (kN)" does
    where: str


class NamedColumns:
    """One set of names for all the files. Each name must be found in one of them at least."""

    def __init__(self, columns: Mapping[str, str] | None = None, *, files: int = 1) -> None:
        self._files_left = files
        self._named: dict[str, _Named] = {}
        self._left_out: set[str] = set()
        self._found: set[str] = set()
        if not isinstance(columns, Mapping | None):
            remedy = 'Write it like {"C": "Cdyn (kN)"}.'
            raise InputError("columns", f"{quoted(columns)} is not a dict", remedy)
        reader = HeaderReader(HEADINGS, None)
        for key, text in (columns or {}).items():
            match, where = reader.read(str(key)), f"{FLAG} {key}"
            if match is None:
                remedy = "'selector init catalog' shows the columns."
                near = did_you_mean(str(key), [each.name for each in HEADINGS], remedy)
                raise InputError(FLAG, f"a catalog has no column {quoted(key)}", near)
            if match.heading.name in (*self._named, *self._left_out):
                raise InputError(where, f"{match.heading.name} is named twice", "Keep one.")
            if str(text).strip().casefold() == _LEFT_OUT:
                self._left_out.add(match.heading.name)
            else:
                self._named[match.heading.name] = _Named(
                    match.heading, str(text), match.unit, where
                )

    @property
    def rating_km(self) -> float | None:
        """The distance of every part whose file states none, if one is given for a header."""
        named = self._named.get("rating_km")
        if named is None or not re.match(r"\s*[0-9]", named.text) or "rating_km" in self._found:
            return None
        return read_quantity(named.text, ("distance",), named.where, unit=named.unit).value

    def heading_of(self, header: str) -> Heading | None:
        """For finding the header among the rows above it."""
        own = (each.heading for each in self._named.values() if _is_called(header, each.text))
        return next(own, None)

    def arranged(self, layout: TableLayout, name: str) -> TableLayout:
        """Give each named column its meaning, in place of any that has it by its usual name."""
        self._files_left -= 1
        picked: dict[int, Match] = {}
        for key, named in self._named.items():
            places = [at for at, each in enumerate(layout.headers) if _is_called(each, named.text)]
            exact = [at for at in places if _plain(layout.headers[at]) == _plain(named.text)]
            places = exact or places
            if places[1:]:
                what = f"{name} has {len(places)} columns called {quoted(named.text)}"
                raise InputError(named.where, what, "Give its whole header, or rename one.")
            if places and places[0] in picked:
                what = f"{quoted(named.text)} is named for {picked[places[0]].heading.name} too"
                raise InputError(named.where, what, "Give each its own column.")
            if places:
                picked[places[0]] = Match(named.heading, _unit(named, layout.headers[places[0]]))
                self._found.add(key)
        headers = [header for header in layout.headers if header]
        for key, named in self._named.items() if headers and not self._files_left else ():
            if key not in self._found and not (key == "rating_km" and self.rating_km is not None):
                near = did_you_mean(_split(named.text)[0], headers, _listing(headers))
                raise InputError(named.where, f"{name} has no column {quoted(named.text)}", near)
        taken = self._left_out | {match.heading.name for match in picked.values()}
        usual = {
            at: match
            for at, match in layout.matches.items()
            if match.heading.name not in taken and not self.heading_of(layout.headers[at])
        }
        matches = usual | picked
        have = {match.heading.name for match in matches.values()}
        for at, match in _second_choices(layout).items():
            if at not in matches and match.heading.name not in have | taken:
                matches[at] = match
                have.add(match.heading.name)
        if headers and (missing := [key for key in REQUIRED if key not in have]):
            what = f"there is no column {' or '.join(map(quoted, missing))}"
            example = f'{FLAG} "{REQUIRED[missing[0]]}=HEADER"'
            remedy = f"{_listing(headers)} If one of them has it, name that one: {example}."
            raise InputError(f"{name} row {layout.header_row}", what, remedy)
        # What is left out on purpose is no unknown column.
        dropped = {at for at, match in layout.matches.items() if match.heading.name in taken}
        matches |= {at: Match(Heading(f"left out {at}")) for at in dropped - matches.keys()}
        return layout._replace(matches=dict(sorted(matches.items())))


def _second_choices(layout: TableLayout) -> dict[int, Match]:
    found = enumerate(map(HeaderReader(SECOND_CHOICES, None).read, layout.headers))
    return {
        at: match
        for at, match in found
        if match and (not match.unit or known_unit(match.unit, match.heading.dimensions))
    }


def _listing(headers: list[str]) -> str:
    return f"The columns are {some_names(headers, _HEADERS_SHOWN)}."


def _plain(text: str) -> str:
    return " ".join(text.split()).casefold()


def _split(text: str) -> tuple[str, str]:
    """A header, and what stands in brackets at its end."""
    found = re.fullmatch(r"(.+?)\s*[(\[]([^(\[]*)[)\]]", text.strip(), re.DOTALL)
    return (found[1], found[2].strip()) if found else (text, "")


def _is_called(header: str, text: str) -> bool:
    own, wanted = ({_plain(each), _plain(_split(each)[0])} for each in (header[:500], text))
    return bool(header) and not own.isdisjoint(wanted)


def _unit(named: _Named, header: str) -> str:
    """The unit that the user gives, or else the header's own: "Load (kN)", or "length_m"."""
    dimensions = named.heading.dimensions
    if not dimensions:
        return ""
    given = "" if _plain(named.text) == _plain(header) else _split(named.text)[1]
    if given == "-":
        return ""
    unit = _split(header)[1]
    ends = [header[gap.end() :] for gap in re.finditer(r"[_ ,/-]+", header)]
    found = next((each for each in (unit, *ends) if each and known_unit(each, dimensions)), "")
    if given := given or named.unit:
        # A last letter may be a symbol, as the M of "length_M" is.
        is_stated = found and (found == unit or found[1:] or found == "N")
        meant = read_unit(given, dimensions, named.where)
        if is_stated and meant != known_unit(found, dimensions):
            what = f"the unit {quoted(given)} contradicts the header {quoted(header)}"
            raise InputError(named.where, what, "Give the unit in one place.")
        return given
    if found:
        return found
    # A last letter is more likely a symbol, as in "rating_C", than a unit.
    others = (each for each in ends if each[1:] and known_unit(each, _PHYSICAL))
    if (unit := unit or next(others, "")) and unit != "-":
        example = f"{header} ({BASE_UNITS[dimensions[0]] or '-'})"
        what = f"{quoted(unit)} is no unit for {named.heading.name}"
        raise InputError(named.where, what, f"Give the unit after the header: {quoted(example)}.")
    return ""
