"""One column of a table: its cells as text, and as quantities."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from selector.errors import InputError, quoted
from selector.files.quantities.lists import Shared, mixed_units, with_shared_unit
from selector.files.quantities.numerals import (
    TWO_WAY,
    decimal_marks,
    has_three_places,
    tidy,
    write_numeral,
)
from selector.files.quantities.unit_table import BASE_UNITS, Unit
from selector.files.quantities.units import (
    LIKELY_COMMA,
    LIKELY_POINT,
    MIXED,
    UNSEEN,
    Unconverted,
    doubt_about,
    finite_value,
    read_text_quantity,
    read_unit,
    to_base,
)
from selector.files.tables.cells import GAP, SMALL_BLOCK, Block, cut, floats, in_parts, pack
from selector.files.tables.headers import Heading
from selector.files.tables.number_format import BAD_DATE, NumberFormat
from selector.model.alerts import Alert

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from selector.model.columns import Flags, Floats, Ints

NO_RESULT = "#NO RESULT"  # stands for a formula that was never calculated
_SHEET_ERRORS = ("#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", NO_RESULT)
_DATE_OR_TIME = r"\d{4}-\d\d-\d\d(?:[ T][\d:.]+)?|-?\d+ days?, [\d:.]+|PT\d+H\d+M[\d.]+S"


class Column:
    """Cells are stripped, and a blank or a dash is empty.

    `numbers` has the value of each cell that a workbook or a frame held as a number, and NaN for
    the rest: such a cell is exact, and says nothing of the decimal mark in typed ones.

    `formats` has, by index, the number format of each cell of a workbook that shows text with its
    number. A unit there counts as the cell's own; a currency is for the caller to read.
    """

    def __init__(
        self,
        heading: Heading,
        header: str,
        unit: str,
        blocks: list[Block] | None,  # None: nothing but `numbers`
        numbers: Floats | None,
        table_name: str,
        rows: Ints,
        formats: Mapping[int, NumberFormat] | None = None,
    ) -> None:
        self.heading, self.header, self.unit = heading, header, unit
        self._blocks, self._numbers = blocks, numbers
        self._table_name, self._rows = table_name, rows
        self.formats = formats or {}
        self._delimiter = ""
        self._notes: list[str] = []
        self._said: set[str] = set()
        self._neighbours: Sequence[Column] = ()

    def place_among(self, neighbours: Sequence[Column], delimiter: str, notes: list[str]) -> None:
        """Give the evidence for a decimal mark, and the table's notes, which reading may add to."""
        self._neighbours, self._delimiter, self._notes = neighbours, delimiter, notes

    def note_once(self, topic: str, sentence: str) -> None:
        """The first cell speaks for the others of its kind."""
        if topic not in self._said:
            self._said.add(topic)
            self._notes.append(sentence)

    def list_items(self, index: int, items: Sequence[str]) -> list[str]:
        """The pieces of a cell that holds a list or a range, with a unit at its end shared."""
        items, where = with_shared_unit(items), self.place(index)
        if shared := next((item for item in items if isinstance(item, Shared)), None):
            self.note_once("shared unit", shared.note(where))
        elif alert := mixed_units(items, self.heading.dimensions, where, self.unit):
            self.note_once("mixed units", alert)
        return items

    @cached_property
    def cells(self) -> NDArray[Any]:
        return np.array(self.texts(), np.dtypes.StringDType())

    def texts(self) -> list[str]:
        if self._blocks is None:
            assert self._numbers is not None
            return [number_text(number) for number in self._numbers.tolist()]
        return list(chain.from_iterable(block.cells() for block in self._blocks))

    @property
    def stored(self) -> Floats | None:
        """The numbers that a workbook or a frame held, before any unit is applied."""
        return self._numbers

    def cells_with_commas(self) -> Iterator[tuple[int, str]]:
        """The quantities that were typed with a comma, each with its index."""
        start = 0
        for block in self._blocks if self._blocks and self.heading.dimensions else ():
            if "," in block.text:
                yield from (each for each in enumerate(block.cells(), start) if "," in each[1])
            start += block.size

    def mentions(self, words: Iterable[str]) -> bool:
        """Whether any cell holds one of these lower-case words. It is quick on a long column."""
        texts = (block.text.lower() for block in self._blocks or ())
        return any(word in text for text in texts for word in words)

    def place(self, index: int) -> str:
        return f"{self._table_name} row {self._rows[index]}, column {self.header}"

    def quantities(self) -> tuple[Floats, NDArray[np.int8], dict[int, InputError]]:
        """Values in base units, the index of each one's dimension, and the problems by row.

        A blank or bad cell has the value NaN and the dimension -1.
        """
        unit = self._header_unit
        values, unread = self._plain_numbers()
        if unit.size != 1 or unit.zero:
            with np.errstate(over="ignore"):
                values = to_base(values, unit)
        kind = self.heading.dimensions.index(unit.dimension)
        kinds = np.where(np.isfinite(values), np.int8(kind), np.int8(-1))
        problems: dict[int, InputError] = {}
        if self.formats:
            self._apply_formats(values, kinds, problems)
        others = (unread | np.isinf(values)).nonzero()[0]
        if len(others):
            texts = self.cells[others].tolist()
            known = {text: self._outcome(text) for text in set(texts)}
            values[others] = [known[text][0] for text in texts]
            kinds[others] = [known[text][1] for text in texts]
            for index, text in zip(others.tolist(), texts, strict=True):
                if error := known[text][2]:
                    problems[index] = InputError(self.place(index), error.what, error.remedy)
        if "cycles" in self.heading.dimensions[1:]:
            self._refuse_lives_with_points(values, kinds, problems)
        if len(others):
            self._doubt_points(others.tolist(), texts, problems)
        return values, kinds, dict(sorted(problems.items()))

    def trial_values(self) -> Floats:
        """The values, without a note on any: some of the rows may yet be left out."""
        trial = copy(self)
        trial._notes, trial._said = [], set()
        return trial.quantities()[0]

    def normalised(self, index: int) -> str:
        """The cell as text that `read_quantity` reads alike without the table.

        A cell that is no quantity is unchanged, except that a range takes the header's unit.
        """
        if self.heading.dimensions and self._numbers is not None:
            number, unit = float(self._numbers[index]), self.unit
            if (shown := self.formats.get(index)) and (
                own := shown.unit_text(self.heading.dimensions, self.unit)
            ):
                number, unit = number / shown.scale, own
            if not math.isnan(number):
                return f"{write_numeral(number)} {unit}".rstrip()
        text = str(self.cells[index])
        if not text or not self.heading.dimensions:
            return text
        if self.heading.dimensions == ("number",) and re.fullmatch(r"\d,\d", text):
            return text  # a list of counts or a decimal: the caller knows which it wants
        if ":" in text:
            text = ":".join(self.list_items(index, text.split(":", 2)))
        try:
            readings = [self._read(end) for end in text.split(":", 2)]
        except InputError:
            # Left bare, 1.250 would be read as a decimal, where the table could not tell.
            return f"{text} (decimal mark unclear)" if self._is_unclear(text) else text
        if len(readings) > 1 and self._header_unit.size == 1 and not re.search(TWO_WAY, text):
            return text
        return ":".join(f"{write_numeral(r.number)} {r.unit_text}".rstrip() for r in readings)

    def slice(self, start: int, stop: int) -> Column:
        """Some rows, which keep the whole column's decimal mark."""
        blocks = None if self._blocks is None else cut(self._blocks, start, stop)
        numbers = None if self._numbers is None else self._numbers[start:stop]
        formats = {at - start: each for at, each in self.formats.items() if start <= at < stop}
        return self._part(blocks, numbers, self._rows[start:stop], formats)

    def take(self, indices: Ints) -> Column:
        """The rows at these indices, which keep the whole column's decimal mark."""
        blocks = (
            None if self._blocks is None else [pack(self.cells[indices].tolist())][: len(indices)]
        )
        numbers = None if self._numbers is None else self._numbers[indices]
        places = enumerate(indices.tolist() if self.formats else ())
        formats = {at: self.formats[old] for at, old in places if old in self.formats}
        return self._part(blocks, numbers, self._rows[indices], formats)

    def _part(
        self,
        blocks: list[Block] | None,
        numbers: Floats | None,
        rows: Ints,
        formats: Mapping[int, NumberFormat],
    ) -> Column:
        part = Column(
            self.heading, self.header, self.unit, blocks, numbers, self._table_name, rows, formats
        )
        part._decimal, part._own_marks = self._decimal, self._own_marks
        part._notes, part._said = self._notes, self._said
        return part

    def _apply_formats(
        self, values: Floats, kinds: NDArray[np.int8], problems: dict[int, InputError]
    ) -> None:
        assert self._numbers is not None
        alike: dict[NumberFormat, list[int]] = {}
        for index, shown in self.formats.items():
            alike.setdefault(shown, []).append(index)
        for shown, indices in alike.items():
            if shown.hides_size(self.heading.dimensions, self.unit):
                self._doubt_size(indices, shown)
            if not (unit := shown.unit_text(self.heading.dimensions, self.unit)):
                continue
            try:
                if shown.is_altered:
                    what = "its number format puts text among the digits"
                    raise InputError("", what, "Give it a plain format, with one unit at its end.")
                one = read_text_quantity(f"1 {unit}", self.heading.dimensions, "")
            except InputError as error:
                values[indices], kinds[indices] = math.nan, -1
                what = f"the cell is shown with {quoted(unit)}: {error.what}"
                problems |= {at: InputError(self.place(at), what, error.remedy) for at in indices}
                continue
            with np.errstate(over="ignore"):
                values[indices] = to_base(
                    self._numbers[indices] / shown.scale * one.number, one.unit
                )
            kinds[indices] = self.heading.dimensions.index(one.unit.dimension)
            if one.unit != self._header_unit:
                self._doubt_bare_cells(unit)

    def _doubt_size(self, indices: list[int], shown: NumberFormat) -> None:
        """Warn of a format such as `0.0,`, which shows 45000 as 45.0."""
        assert self._numbers is not None
        for index in [at for at in indices if self._numbers[at]][:1]:
            number = float(self._numbers[index])
            seen = "another number" if shown.is_altered else f"{number / shown.scale:g}"
            read = f"{number_text(number)} {self.unit or BASE_UNITS[self.heading.dimensions[0]]}"
            sentence = (
                f"{self.place(index)}: the cell is read as {read.strip()}, but its number format "
                f"shows {seen}. Give the column a plain format, and check its numbers."
            )
            self.note_once("size", Alert(sentence))

    def _doubt_bare_cells(self, unit: str) -> None:
        """A row added beneath formatted ones often lacks their format."""
        assert self._numbers is not None
        filled = np.flatnonzero(np.nan_to_num(self._numbers)).tolist()
        if (bare := next((at for at in filled if at not in self.formats), None)) is not None:
            own = self.unit or BASE_UNITS[self.heading.dimensions[0]]
            sentence = (
                f"{self.place(bare)}: this number is read in {own}, but others in the column are "
                f"shown in {unit}. Give it their format if that is not what you mean."
            )
            self.note_once("bare", Alert(sentence))

    def _doubt_points(
        self, indices: list[int], texts: list[str], problems: dict[int, InputError]
    ) -> None:
        """Warn of a cell such as 1.200 mm, where no other number shows the point to be decimal."""
        for index, text in (
            zip(indices, texts, strict=True) if self._decimal == LIKELY_POINT else ()
        ):
            has_unit = index not in problems and "0" in text and not text[-1].isdecimal()
            if has_unit and (readings := doubt_about(text, self.heading.dimensions)):
                sentence = (
                    f"{self.place(index)}: {quoted(text)} is read as {readings[0]}. If you mean "
                    f"{readings[1]}, leave the point out."
                )
                self.note_once("point", Alert(sentence))
                return

    def _refuse_lives_with_points(
        self, values: Floats, kinds: NDArray[np.int8], problems: dict[int, InputError]
    ) -> None:
        """Nobody asks for a life of 20.000 h and means 20, whatever the other columns hold."""
        if "." in self._own_marks or self._decimal == ",":
            return
        if not any(re.search(r"\.\d\d\d(?!\d)", text) for text in self._typed_blocks()):
            return
        for index, text in enumerate(self.texts()):
            is_typed = self._numbers is None or math.isnan(self._numbers[index])
            if is_typed and "." in text and index not in problems and self._decimal != LIKELY_COMMA:
                try:
                    read_text_quantity(text, self.heading.dimensions, self.place(index), self.unit)
                except InputError as error:
                    values[index], kinds[index], problems[index] = math.nan, -1, error

    @property
    def _header_unit(self) -> Unit:
        return read_unit(self.unit, self.heading.dimensions, self.header)

    @cached_property
    def _decimal(self) -> str:
        """The decimal mark, by the column's own cells, then its neighbours, then the delimiter."""
        marks = set(self._own_marks)
        if not marks and any(self._typed_blocks()):
            for other in self._neighbours:
                # In a column of plain numbers, 2,3 may be a list.
                marks |= other._own_marks - (
                    {","} if other.heading.dimensions == ("number",) else set()
                )
            if self._delimiter == "," and not marks:
                return LIKELY_POINT
            if self._delimiter == ",":
                marks.add(".")
        if len(marks) > 1:
            return MIXED
        return marks.pop() if marks else LIKELY_COMMA if self._delimiter == ";" else UNSEEN

    @cached_property
    def _own_marks(self) -> set[str]:
        return set().union(*map(decimal_marks, self._typed_blocks()))

    def _typed_blocks(self) -> Iterator[str]:
        """The typed quantities that hold a point or a comma, many to a text."""
        if self._blocks is None or not self.heading.dimensions:
            return
        texts = [block.text for block in self._blocks]
        if self._numbers is not None:
            texts = [GAP.join(self.cells[np.isnan(self._numbers)].tolist())]
        yield from (text for text in texts if "." in text or "," in text)

    def _plain_numbers(self) -> tuple[Floats, Flags]:
        """The cells that convert in bulk, and which of the others are not blank."""
        unread = np.zeros(len(self._rows), bool)
        if self._numbers is not None:
            if self._blocks is not None:
                unread = np.isnan(self._numbers) & (self.cells != "")
            return self._numbers.copy(), unread
        numbers, start, left = np.empty(len(self._rows)), 0, [*reversed(self._blocks or ())]
        while left:
            block = left.pop()
            rows = slice(start, start + block.size)
            try:
                numbers[rows] = self._floats(block)
            except ValueError:
                if block.size > SMALL_BLOCK:  # one odd cell must not slow all the others
                    left += reversed(in_parts(block, SMALL_BLOCK))
                    continue
                numbers[rows], unread[rows] = math.nan, list(map(bool, block.cells()))
            start = rows.stop
        return numbers, unread

    def _floats(self, block: Block) -> Floats | float:
        """Raises ValueError unless every cell is blank or a plain number."""
        text = block.text
        if len(text) < block.size:  # nothing but gaps
            return math.nan
        if "n" in text or "N" in text or "_" in text:  # float() takes nan, inf and 1_5
            raise ValueError
        if "," in text:
            if "." in text or f",{GAP}" in text + GAP or not self._is_decimal(",", text):
                raise ValueError
            text = text.replace(",", ".")
        elif "." in text and not self._is_decimal(".", text):
            raise ValueError
        return floats(block._replace(text=text))

    def _is_decimal(self, mark: str, text: str) -> bool:
        """Whether the only mark in one block's text is the decimal mark in all its cells."""
        if not has_three_places(text, mark):  # far quicker than TWO_WAY
            return True
        return mark == ("." if self._decimal == LIKELY_POINT else self._decimal) or not re.search(
            TWO_WAY, text
        )

    def _read(self, text: str) -> Unconverted:
        decimal = self._decimal if re.search(TWO_WAY, tidy(text)) else ""
        return read_text_quantity(text, self.heading.dimensions, "", self.unit, decimal)

    def _is_unclear(self, text: str) -> bool:
        return self._decimal in (MIXED, LIKELY_COMMA, UNSEEN) and bool(re.search(TWO_WAY, text))

    def _outcome(self, text: str) -> tuple[float, int, InputError | None]:
        if text in _SHEET_ERRORS:
            what = "the formula has no saved result" if text == NO_RESULT else f"the cell is {text}"
            remedy = "Mend or recalculate it in a spreadsheet program, and save."
            return math.nan, -1, InputError("", what, remedy)
        if text == BAD_DATE or re.fullmatch(_DATE_OR_TIME, text):
            what = f"{quoted(text)} is a date or a time, and not a number"
            return math.nan, -1, InputError("", what, "Give it a number format, and retype it.")
        try:
            reading = self._read(text)
            value = finite_value(reading, text, "")
        except InputError as error:
            return math.nan, -1, error.with_traceback(None)
        return value, self.heading.dimensions.index(reading.unit.dimension), None


def number_text(number: float) -> str:
    """A stored number as text: a part number 2020 is not 2020.0, and NaN is a blank."""
    return "" if math.isnan(number) else repr(number).removesuffix(".0")
