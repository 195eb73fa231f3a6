"""Units that stand outside a column's own header: beneath it, above it, in a title or beside it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from selector.errors import InputError, quoted, some_names
from selector.files.quantities.unit_table import BASE_UNITS, Unit
from selector.files.quantities.units import known_unit, read_unit
from selector.files.tables.cells import DASHES
from selector.files.tables.header_rows import BRACKETS, Span, TextRow, split_unit, starts_number
from selector.files.tables.headers import Match, names_its_unit
from selector.model.alerts import Alert

UNIT_LABEL = r"(?i)\W*(?:units?|uom|einheit(?:en)?|unités?|単位|单位)\W*"
_UNIT_ONE = ("1", ("number",))  # the unit of a plain number, written [1]
_MEASURES = tuple(name for name in BASE_UNITS if name not in ("money", "number"))
_ROWS_ABOVE = 3  # that may hold groups or units
# What a title may speak of, as in "All forces in kN". The last are for any kind of quantity.
_SUBJECTS = {
    r"forces?|loads?|(?:load )?ratings?": ("force",),
    r"moments?|torques?": ("moment",),
    r"dimensions|lengths?|distances|positions?|sizes": ("length",),
    r"mass(?:es)?|weights?": ("mass",),
    r"speeds?": ("speed",),
    r"accelerations?": ("accel",),
    r"times?": ("time",),
    r"prices?|costs?": ("money",),
    r"units?|values|figures|": ("length", "force", "moment", "mass", "speed", "accel", "time"),
}
# Systems of units, as CAD programs name them, with their units that are not ours.
_SYSTEMS = {
    r"(?i)\b(?:imperial|customary|inch.pound|(?:english|US) units|IPS)\b": ("in", "lb"),
    r"\bMKS\b|\bSI[ -](?i:units|einheiten)|(?i:units?|system|einheiten)\W+SI\b": ("m",),
    r"\bCGS\b": ("cm", "g"),
    r"\bMMGS\b": ("g",),
}
_ORDINARY_WORDS = frozenset(("in", "min", "second", "mil", "per", "tf"))


def is_units_row(row: TextRow, headers: Sequence[str], matches: dict[int, Match]) -> bool:
    """Whether it has units, and no number, under the quantities."""
    known = unknown = 0
    for position, (heading, _) in matches.items():
        if heading.dimensions and (text := _unit_text(row.cell(position), headers[position])):
            if starts_number(text) and (text, heading.dimensions) != _UNIT_ONE:
                return False
            if known_unit(text, heading.dimensions):
                known += 1
            else:
                unknown += 1
    return known >= max(unknown, 1)


def _unit_text(cell: str, header: str) -> str:
    text = cell.strip(BRACKETS)
    # A header merged over both rows repeats itself.
    is_none = text in DASHES or cell == header or re.fullmatch(UNIT_LABEL, cell)
    return "" if is_none else text


class Units:
    """Gives the columns their units, the nearest source first, and notes what it did."""

    def __init__(self, headers: Sequence[str], matches: dict[int, Match], name: str) -> None:
        self.matches, self._headers, self._name = dict(matches), headers, name
        self.notes: list[str] = []
        self._quantities = [
            at
            for at, (heading, _) in matches.items()
            if heading.dimensions not in ((), ("number",))
        ]

    def take_row(self, row: TextRow) -> None:
        """A row of units, above or beneath the names."""
        for span in row.spans(len(self._headers)):
            self._take_unit(row, span)

    def take_preamble(self, rows: Sequence[TextRow], comments: Iterable[TextRow]) -> None:
        """The filled rows above the names. Any unit in them is either applied or warned of."""
        left: list[tuple[TextRow, str]] = []
        for distance, row in enumerate(reversed(rows)):
            is_near = distance < _ROWS_ABOVE and not row.has_numbers()
            if is_near and self._is_all_units(row):
                self.take_row(row)
                continue
            for span in row.spans(max(len(self._headers), len(row.cells))):
                # "Sample time (ms), 1" is a figure of its own, and says nothing of the columns.
                is_figure = starts_number(row.cell(span.columns.start + 1))
                if not is_figure and not (is_near and self._take_group(row, span)):
                    left.append((row, span.text))
        for row, text in left:
            self._take_statement(row, text)
        for row, text in left:
            self._warn_of(row, text, [*_marked_units(text), *_words(text)])
        for row in comments:
            text = row.cells[0]
            self._warn_of(
                row, text, [u for piece in re.split(r"[,;\t|]", text) for u in _marked_units(piece)]
            )

    def doubt_partners(self, row_number: int) -> None:
        """The unit of "x (in)" may be meant for a bare y and z too."""
        for at in self._quantities:
            unit = self.matches[at].unit
            if bare := [each for each in partners(self.matches, at) if self._changes(each, unit)]:
                self._warn(TextRow(row_number, [], {}), self._headers[at], bare)

    def doubt_cell(self, row: TextRow, at: int) -> None:
        """Of a column of units that serves no column."""
        self._warn_of(row, row.cell(at), re.findall(r"[^\s,;()\[\]]+", row.cell(at)[:100]))

    def _is_all_units(self, row: TextRow) -> bool:
        has_groups = any(split_unit(cell)[1] for cell in row.cells)
        is_units = is_units_row(row, self._headers, self.matches)
        return is_units and not has_groups and not self._has_words(row)

    def _has_words(self, row: TextRow) -> bool:
        """Above a column of text. The Y of a title block's "Axis, Y" is no year."""
        texts = (at for at, (heading, _) in self.matches.items() if not heading.dimensions)
        return any(_unit_text(row.cell(at), self._headers[at]) for at in texts)

    def _take_unit(self, row: TextRow, span: Span) -> None:
        first, *others = span.columns
        unit = _unit_text(span.text, self._headers[first])
        if not unit or not (span.is_merged or first in self._quantities):
            return
        if span.is_merged:
            for at in (at for at in span.columns if at in self._quantities):
                self._give(at, unit, row)
            return
        self._give(first, unit, row)
        # Saved as CSV, a unit merged over Fx, Fy and Fz stands in the first of them alone.
        alike = []
        for at in others:
            if at not in self._quantities or self._dimensions(at) != self._dimensions(first):
                break
            alike += [at] if self._changes(at, unit) else []
        if alike and all(map(self._is_one_of_a_set, (first, *alike))):
            self._give_all(alike, unit, row, span.text)
        elif alike:
            self._warn(row, span.text, alike)

    def _take_group(self, row: TextRow, span: Span) -> bool:
        """A cell such as "Load ratings (lbf)" serves the columns of one kind that it spans."""
        first = span.columns.start
        label, unit = split_unit(span.text)
        if not unit and (len(label) > 1 or not self._has_words(row)):
            unit = label.strip(BRACKETS)
        if first not in self._quantities or not unit or span.text == self._headers[first]:
            return False
        if not known_unit(unit, self._dimensions(first)):
            is_title = sum(map(bool, row.cells)) == 1 and first == min(self.matches)
            if not is_title and _is_some_unit(unit) and not self._is_stated(first):
                self._warn(row, span.text, [first])
            return False
        kind = self._dimensions(first)[0]
        alike = [
            at for at in span.columns if at in self._quantities and self._dimensions(at)[0] == kind
        ]
        own = self._dimensions(first)
        if self._is_stated(first) and known_unit(unit, own) != read_unit(
            self.matches[first].unit, own, ""
        ):
            self._warn(row, span.text, [first])
        self._give_all([at for at in alike if not self._is_stated(at)], unit, row, span.text)
        return True

    def _take_statement(self, row: TextRow, text: str) -> None:
        """A title such as "Forces in kN, lengths in m" or "Units: lb, in"."""
        clauses = re.split(
            r"[;,.] | and |[;,]", re.sub(r"(?i)^[#*\s]*(?:note:\s*)?", "", text[:500])
        )
        is_list = False
        for clause in clauses:
            label, unit = split_unit(clause.strip(" ."))
            if not unit and is_list:
                label, unit = "", label
            subject = re.sub(r"(?i)^all\b ?| (?:are|is)(?: given)?$", "", label)
            kinds = next(
                (k for words, k in _SUBJECTS.items() if re.fullmatch(words, subject, re.I)), ()
            )
            is_list = len(kinds) > 1
            fitting = {
                at: self._dimensions(at)[0]
                for at in self._quantities
                if unit
                and self._dimensions(at)[0] in kinds
                and known_unit(unit, self._dimensions(at)[:1])
            }
            if len(set(fitting.values())) == 1:  # g could be for a mass or an acceleration
                self._give_all([at for at in fitting if not self._is_stated(at)], unit, row, text)

    def _warn_of(self, row: TextRow, text: str, units: Iterable[str]) -> None:
        doubted = {
            at: None
            for unit in units
            for at in self._quantities
            if self._dimensions(at) != ("money",)
            and self._changes(at, unit, self._dimensions(at)[:1])
        }
        if doubted:
            self._warn(row, text, list(doubted))

    def _warn(self, row: TextRow, text: str, positions: list[int]) -> None:
        first = positions[0]
        unit = self.matches[first].unit or BASE_UNITS[self._dimensions(first)[0]]
        same = [at for at in positions if self._dimensions(at)[0] == self._dimensions(first)[0]]
        self.notes.append(
            Alert(
                f"{self._name} row {row.number}: the unit in {quoted(text)} was not applied to "
                f"{self._names(same)}, where a bare number is read "
                f"{f'in {unit}' if unit else 'as it stands'}. If that is wrong, put the unit in "
                "each column's header."
            )
        )

    def _give_all(self, positions: list[int], unit: str, row: TextRow, source: str) -> None:
        if changed := [at for at in positions if self._changes(at, unit)]:
            self.notes.append(
                f"{self._name} row {row.number}: {quoted(source)} is taken to give the unit of "
                f"{self._names(changed)}."
            )
        for at in positions:
            self._give(at, unit, row)

    def _give(self, at: int, unit: str, row: TextRow) -> None:
        heading, own = self.matches[at]
        where = f"{self._name} row {row.number}, column {self._headers[at]}"
        given = read_unit(unit, heading.dimensions, where)
        if self._is_stated(at) and given != read_unit(own, heading.dimensions, where):
            what = f"the unit {quoted(unit)} contradicts the header"
            raise InputError(where, what, "Give the unit in one place.")
        self.matches[at] = Match(heading, unit)

    def _changes(self, at: int, unit: str, dimensions: tuple[str, ...] = ()) -> bool:
        """Whether a column that has no unit would read otherwise with this one."""
        own = self._dimensions(at)
        if re.fullmatch(r"(?i)tons?", unit):  # of three sizes, so never accepted
            return not self._is_stated(at) and own[0] in ("mass", "force")
        found = known_unit(unit, dimensions or own)
        return not self._is_stated(at) and found not in (None, Unit(own[0], 1.0))

    def _is_stated(self, at: int) -> bool:
        heading, unit = self.matches[at]
        return bool(unit) or names_its_unit(self._headers[at], heading)

    def _is_one_of_a_set(self, at: int) -> bool:
        heading = self.matches[at].heading
        return heading.dimensions[0] in ("force", "moment") or bool(
            re.search(r"\b[xyz]$", heading.name)
        )

    def _dimensions(self, at: int) -> tuple[str, ...]:
        return self.matches[at].heading.dimensions

    def _names(self, positions: Iterable[int]) -> str:
        return some_names([" ".join(self._headers[at].split()) for at in sorted(positions)])


def partners(matches: dict[int, Match], at: int) -> list[int]:
    """The columns of a vector's other parts: those of Fy and Fz, for that of Fx."""

    def vector(position: int) -> str | None:
        found = re.fullmatch(r"([FM]|.*\b)[xyz]", matches[position].heading.name)
        return found[1] if found and matches[position].heading.dimensions else None

    own = vector(at)
    return [each for each in matches if each != at and own is not None and vector(each) == own]


def _is_some_unit(text: str) -> bool:
    return bool(known_unit(text, _MEASURES) or re.fullmatch(r"(?i)tons?", text))


def _marked_units(text: str) -> Iterator[str]:
    """What stands where a unit would: alone, in brackets, or after "in" or a colon."""
    text = text[:500].lstrip("# ")
    found = re.findall(r"[(\[]([^()\[\]]+)[)\]]|(?:\bin |[:=] ?)([^\s,;)]+)", text)
    pieces = (text, *(inside or after for inside, after in found))
    pieces += tuple(u for name, units in _SYSTEMS.items() if re.search(name, text) for u in units)
    return filter(None, (piece.strip(" .") for piece in pieces))


def _words(text: str) -> Iterator[str]:
    """Those that could be a unit. One that follows a number is that number's."""
    words = re.findall(r"[^\s,;:()\[\]]+", text[:500])
    for before, word in zip(["", *words], words, strict=False):
        word = word.rstrip(".")
        if len(word) > 1 and word.lower() not in _ORDINARY_WORDS and not starts_number(before):
            yield word
