"""The one currency of a price list."""

from __future__ import annotations

from selector.catalog.prices.columns import PriceTable
from selector.catalog.prices.rows import PriceRow
from selector.errors import InputError
from selector.files.quantities.currencies import currencies_in


def settle_currency(listed: PriceTable, rows: list[PriceRow]) -> tuple[str, list[PriceRow]]:
    """The currency of most rows, and the rows with those in any other left unpriced."""
    table, by_headers = listed.table, _of_headers(listed)
    stating = [row for row in rows if row.is_priced and row.currencies]
    mentioned = [code for row in stating or rows for codes in row.currencies for code in codes]
    titles = " ".join(cell for row in table.preamble for cell in row.cells)
    possible = by_headers or list(dict.fromkeys(mentioned)) or list(currencies_in(titles))
    if not possible and any(row.is_priced for row in rows):
        remedy = "Add a column 'currency', with a code such as USD or EUR."
        raise InputError(table.name, "the list names no currency", remedy)
    if not possible:
        raise InputError(table.name, "no row prices a guide of the catalog", _first_reason(rows))

    def other(row: PriceRow, code: str) -> str | None:
        return next((codes[0] for codes in row.currencies if code not in codes), None)

    against = {code: sum(bool(other(row, code)) for row in stating) for code in possible[:50]}
    currency, *as_good = (code for code in against if against[code] == min(against.values()))
    if against[currency] and 2 * against[currency] >= sum(row.is_priced for row in rows):
        odd = next(row for row in stating if other(row, currency))
        raise _mixed(f"{table.name} row {odd.number}", currency, other(odd, currency))
    if as_good:
        table.notes.append(
            f"{table.name}: its currency sign is taken as {currency}; "
            "a column 'currency' can name another."
        )
    return currency, [
        row.unpriced(f"it is in {odd_one}, and the list in {currency}")
        if row.is_priced and (odd_one := other(row, currency))
        else row
        for row in rows
    ]


def _of_headers(listed: PriceTable) -> list[str]:
    possible: list[str] = []
    for column in (each.column for each in (*listed.prices, listed.rail_price) if each):
        if codes := currencies_in(f"{column.header} {column.unit}"):
            agreed = [code for code in possible or codes if code in codes]
            if not agreed:
                raise _mixed(f"{listed.table.name}, column {column.header}", possible[0], codes[0])
            possible = agreed
    return possible


def _mixed(where: str, first: str, second: str | None) -> InputError:
    what = f"the list mixes two currencies, {first} and {second}"
    return InputError(where, what, "Convert all its prices to one.")


def _first_reason(rows: list[PriceRow]) -> str:
    return f"Row {rows[0].number}, for one, is left out because {rows[0].why}."
