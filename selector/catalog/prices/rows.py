"""What each row of a price list is taken for. No single cell refuses the list."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from selector.catalog.names.order_code import covers_every_rail
from selector.catalog.names.part_names import index_of
from selector.catalog.names.reading import Reading, name_key
from selector.catalog.prices import cells
from selector.catalog.prices.cells import Amount, Basis
from selector.catalog.prices.columns import PriceColumn, PriceTable
from selector.catalog.prices.items import Item, ItemReader, length_in
from selector.catalog.prices.line_totals import Lines, ordered, read_lines
from selector.catalog.prices.row_wording import RowWording, row_wording
from selector.errors import quoted
from selector.files.quantities.currencies import currencies_in
from selector.model.catalog import Catalog
from selector.spreadsheet import from_text

BLOCK, RAIL, SET, UNPRICED, PASSED_OVER = "block", "rail", "set", "unpriced", "passed over"
_A_METRE = Basis(metres=1.0)
_BLANK = Amount(math.nan, None, (), "")


class PriceRow(NamedTuple):
    """A row with a column for each range of quantities gives one of these for each."""

    number: int  # as a spreadsheet shows it
    text: str  # its name for the item
    taken_for: str  # one of the five above
    parts: tuple[int, ...] = ()  # rows of the catalog: one block, or all that run on a rail
    why: str = ""  # it is unpriced or passed over, or what is doubtful in its price
    price: float = math.nan  # of one block, one piece of rail or one set
    per_metre: float = math.nan  # of rail
    length_mm: float | None = None  # of a piece, or of a set's rails
    blocks: int = 0  # on each rail of a set
    rails: int = 1
    preload: str | None = None
    accuracy: str | None = None
    from_quantity: float = 1.0
    stock: float | None = None
    seals: str = ""
    unknown: tuple[str, ...] = ()  # suffixes
    currencies: tuple[tuple[str, ...], ...] = ()  # what each sign or code in the row may mean
    is_accessory: bool = False
    is_obscure: bool = False  # it has a word or a suffix that could make it an accessory
    says_block: bool = False  # in so many words
    doubt: str = ""  # why it may be an accessory, though it is priced

    @property
    def is_priced(self) -> bool:
        return self.taken_for in (BLOCK, RAIL, SET)

    def unpriced(self, why: str) -> PriceRow:
        return self._replace(taken_for=UNPRICED, why=why, price=math.nan, per_metre=math.nan)


class RowReader:
    def __init__(self, listed: PriceTable, catalog: Catalog) -> None:
        self._listed, self._catalog, self._index = listed, catalog, index_of(catalog)
        self._count = len(listed.table)
        self._names = [list(map(from_text, column.texts())) for column in listed.names]
        self._texts = {
            role: [unicodedata.normalize("NFKC", text) for text in column.texts()]
            for role, column in listed.by_role.items()
        }
        self._amounts = [cells.amounts(each.column) for each in listed.prices]
        rail, length = listed.rail_price, listed.by_role.get("length")
        self._rail_amounts = cells.amounts(rail.column) if rail else [_BLANK] * self._count
        self._lengths = np.fmax(length.quantities()[0], 0).tolist() if length else [0] * self._count
        # A user who gives every rail as 0 is comparing blocks alone.
        self.rails_are_free = {a.value for a in self._rail_amounts if a.value >= 0} == {0}
        self._remarks = [column.texts() for column in listed.remarks]
        reader = ItemReader(self._index)
        self._items = [
            [reader.read(names[at], self._text("maker", at)) for names in self._names]
            for at in range(self._count)
        ]
        self.lines = Lines()
        if quantities := self._texts.get("quantity"):
            are_breaks = self._quantities_are_breaks()
            is_guide = list(map(any, self._items))
            self.lines = read_lines(listed, self._amounts, quantities, is_guide, are_breaks)
            if are_breaks and not self.lines.are_totals:
                self._texts.setdefault("from", quantities)

    def rows(self) -> Iterator[PriceRow]:
        for at in range(self._count):
            if at not in self.lines.total_rows:
                yield from self._read(at)

    def _quantities_are_breaks(self) -> bool:
        """A column "Qty" may as well count what was ordered."""
        quantities = self._texts["quantity"]
        if any(re.search(r"[+<>≥]|[0-9] ?[-–] ?[0-9]|^(?:ab|from) ", text) for text in quantities):
            return True
        pairs = set(zip(self._names[0], quantities, strict=False))
        return len(pairs) > len({name for name, _ in pairs})

    def _text(self, role: str, at: int) -> str:
        return self._texts[role][at] if role in self._texts else ""

    def _currencies(self, at: int) -> tuple[tuple[str, ...], ...]:
        stated = self._text("currency", at)
        codes = (currencies_in(stated) or (name_key(stated).upper(),)) if stated else ()
        signs = (amounts[at].currencies for amounts in (*self._amounts, self._rail_amounts))
        return tuple(filter(None, (codes, *signs)))

    def _wording(self, at: int, item: Item) -> RowWording:
        items = zip(self._names, self._items[at], strict=True)
        names = [texts[at] for texts, each in items if not (each and each.is_bare)]
        remarks = [texts[at] for texts in self._remarks]
        has_length = bool(item.reading.length_mm or self._length(at))
        return row_wording(self._index, item, names, remarks, has_length=has_length)

    def _length(self, at: int) -> float | None:
        """In mm, from the column of lengths or else from the description."""
        return self._lengths[at] or length_in(self._words(at))

    def _read(self, at: int) -> Iterator[PriceRow]:
        table, names = self._listed.table, [column[at] for column in self._names]
        number, currencies = int(table.rows[at]), self._currencies(at)
        item = next(filter(None, self._items[at]), None)
        if item is None:
            why = "it is no guide of the catalog" if any(names) else "it has no name"
            text = max(names, key=_letters)
            yield PriceRow(number, text, PASSED_OVER, why=why, currencies=currencies)
            return
        said = self._wording(at, item)
        if why := said.accessory:
            yield PriceRow(
                number, item.text, PASSED_OVER, why=why, currencies=currencies, is_accessory=True
            )
            return
        code = item.reading
        row = PriceRow(
            number,
            item.text,
            PASSED_OVER,
            currencies=currencies,
            parts=code.rows,
            preload=code.preload,
            accuracy=code.accuracy,
            stock=cells.stock_in(self._text("stock", at)),
            seals=code.seals,
            unknown=code.unknown,
            is_obscure=said.is_obscure,
            says_block="block" in said.nouns,
            doubt=said.doubt,
        )
        least = cells.first_quantity(self._text("from", at))
        if at in table.broken:
            yield row.unpriced(table.broken[at].what)
        elif not code.is_rail and code.rows[1:]:
            choices = " or ".join(quoted(self._index.shortest_name(each)) for each in code.rows)
            yield row.unpriced(f"it could be {choices}")
        elif item.other:
            yield row.unpriced(f"it names {quoted(item.other)} too")
        elif code.is_rail and said.own.nouns == {"block"}:
            yield row.unpriced("it is for a block, but names no one block")
        elif least is None:
            yield row.unpriced(f"{quoted(self._text('from', at))} is no quantity")
        else:
            offers: list[tuple[PriceColumn | None, Amount]] = [
                (column, amounts[at])
                for column, amounts in zip(self._listed.prices, self._amounts, strict=True)
                if amounts[at].fault or amounts[at].value >= 0
            ]
            for column, amount in offers or [(None, _BLANK)]:
                quantity = (column and column.from_quantity) or least
                found = self._priced(
                    at, row._replace(from_quantity=quantity), code, said, column, amount
                )
                if item.pack and found.is_priced and not found.why:
                    why = f"{quoted(item.pack)} is left out, so the price is taken for one"
                    found = found._replace(why=why)
                yield found

    def _priced(
        self,
        at: int,
        row: PriceRow,
        code: Reading,
        said: RowWording,
        column: PriceColumn | None,
        amount: Amount,
    ) -> PriceRow:
        rail, rail_column = self._rail_amounts[at], self._listed.rail_price
        rail_basis = rail.basis or (rail_column and rail_column.basis)
        has_rail_price = bool(rail.fault) or rail.value >= 0
        if code.is_rail and has_rail_price and amount.value > 0:
            return row.unpriced("it has a block's price, but names no one block")
        if code.is_rail and has_rail_price:
            amount = rail._replace(basis=rail_basis or (None if code.length_mm else _A_METRE))
        if not amount.value > 0:
            blank = "it has no block price" if has_rail_price else "it has no price"
            return row.unpriced(amount.fault or ("its price is 0" if amount.value == 0 else blank))
        if self.lines.are_totals:
            if (line := ordered(self._text("quantity", at))) is None:
                return row.unpriced(f"{quoted(self._text('quantity', at))} is no quantity")
            amount = amount._replace(value=amount.value / line.number, basis=line.basis)
        if not code.is_rail and (has_rail_price or (column and column.is_of_block)):
            return self._with_rail(
                row._replace(taken_for=BLOCK, price=amount.value), rail, rail_basis
            )

        unit = self._unit(at)
        basis = amount.basis or cells.unit_of_sale(unit) or (column.basis if column else None)
        if basis is None and unit and rail_column is None:
            return row.unpriced(f"it is sold by {quoted(unit)}, which is not known")
        if code.is_rail or said.only_rail:
            basis = basis or cells.basis_in(self._words(at))
        row = row._replace(price=amount.value / (basis.pieces if basis else 1))
        if code.is_rail or (basis and basis.metres):
            return _undiscounted(self._rail(at, row, code, said, basis))
        is_set = bool(basis and basis.is_set)
        spelt = None if code.length_mm else length_in(self._words(at))
        if said.only_rail or (spelt and said.nouns == {"rail"} and not (is_set or said.is_kit)):
            return row.unpriced("it does not say whether the block comes with the rail")
        if spelt and (said.nouns >= {"block", "rail"} or said.is_kit):
            code = code._replace(length_mm=spelt)
        return self._block_or_set(at, row, code, is_set=is_set)

    def _unit(self, at: int) -> str:
        """What the price is for. A price unit of 100 beside the unit m makes that 100 m."""
        unit, per = self._text("unit", at), "" if self.lines.are_totals else self._text("per", at)
        if per.isdecimal() and unit and not unit[0].isdecimal():
            return unit if per == "1" else f"{per} {unit}"
        return per or unit

    def _words(self, at: int) -> str:
        return " ".join(names[at] for names in self._names)

    def _rail(
        self, at: int, row: PriceRow, code: Reading, said: RowWording, basis: Basis | None
    ) -> PriceRow:
        parts = code.rows if code.is_rail else self._index.codes.on_rail_of(code.rows[0])
        row = row._replace(taken_for=RAIL, parts=parts, preload=None, seals="")
        if basis and basis.metres:
            return row._replace(price=math.nan, per_metre=row.price / basis.metres)
        if length := code.length_mm or self._length(at):
            return row._replace(length_mm=length)
        if basis is None and (said.only_rail or not code.by_series):
            why = "it gives no unit, so a metre is taken"
            return row._replace(price=math.nan, per_metre=row.price, why=why)
        return row.unpriced("it gives neither a length nor a unit such as m")

    def _block_or_set(self, at: int, row: PriceRow, code: Reading, *, is_set: bool) -> PriceRow:
        part, length = code.rows[0], code.length_mm
        if length and length <= self._catalog.parts.length_mm[part] + 1:  # no rail is so short
            length = None
        if is_set:
            length = length or self._length(at)
        elif self._lengths[at] > 2 * self._catalog.parts.length_mm[part]:  # so not the block's own
            length = length or self._lengths[at]
        if not length:
            block = row._replace(taken_for=BLOCK)
            return row.unpriced("it is a set of no stated length") if is_set else block
        rails = code.rails if covers_every_rail(self._catalog.series_notes[part]) else None
        return _undiscounted(
            row._replace(taken_for=SET, length_mm=length, blocks=code.blocks or 1, rails=rails or 1)
        )

    def _with_rail(self, row: PriceRow, rail: Amount, basis: Basis | None) -> PriceRow:
        """A row that has the block's price and the rail's side by side."""
        if basis and not basis.metres:
            return row._replace(why="its rail is priced by a piece of no stated length")
        if rail.value > 0 or (rail.value == 0 and self.rails_are_free):
            return row._replace(per_metre=rail.value / ((basis and basis.metres) or 1.0))
        is_table = self._catalog.parts.kind[row.parts[0]] == "slide_table"
        fault = "its price is 0" if rail.value == 0 else rail.fault
        return row._replace(why=f"its rail is not: {fault}") if fault and not is_table else row


def _letters(name: str) -> int:
    """A description tells a reader more than a shop's own number does."""
    return sum(map(str.isalpha, name)) + bool(name)


def _undiscounted(row: PriceRow) -> PriceRow:
    if not row.is_priced:
        return row
    if row.from_quantity > 1:
        return row.unpriced("quantity discounts count for blocks only")
    return row.unpriced("it is not in stock") if row.stock == 0 else row
