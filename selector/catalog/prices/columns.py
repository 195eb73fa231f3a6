"""What each column of a price list is for, by its English or German header."""

from __future__ import annotations

import re
from typing import NamedTuple

from selector.catalog.columns import PART, heading
from selector.catalog.prices.cells import Basis, basis_in, first_quantity, without_basis
from selector.catalog.prices.words import wording_of
from selector.errors import InputError, some_names
from selector.files import FilePath
from selector.files.quantities.currencies import currencies_in, without_currency
from selector.files.tables.column import Column
from selector.files.tables.headers import Heading, Match
from selector.files.tables.layout import TableLayout
from selector.files.tables.reader import Table, read_table

# Each role's headers, the likeliest first. A list may have several columns that name a part.
_HEADERS = {
    "name": f"part, {', '.join(PART.aliases)}, order code, order number, mpn, mfr part number, "
    "mfr part no, manufacturer part number, product code, code, bestellbezeichnung, "
    "bestellnummer, bestell nr, teilenummer, herstellernummer, modell, type, typ, bezeichnung, "
    "item, article, artikel, product, produkt, name, product name, item name, item number, "
    "item no, item code, article number, article no, artikelnummer, artikel nr, art nr, sku, "
    "artikelbezeichnung, description, item description, product description, beschreibung, title",
    "maker": "maker, manufacturer, brand, make, mfr, hersteller, marke",
    "currency": "currency, cur, curr, ccy, währung, waehrung",
    "from": "min quantity, min qty, minimum quantity, from quantity, moq, minimum order quantity, "
    "from qty, qty from, quantity from, qty break, quantity break, price break, break, qty range, "
    "quantity range, staffel, staffelmenge, mengenstaffel, ab menge, menge ab, ab stück, "
    "mindestmenge, mindestbestellmenge",
    "quantity": "quantity, qty, qty ordered, order qty, ordered, menge, anzahl, stückzahl",
    "stock": "stock, in stock, on hand, qty on hand, qty available, quantity available, "
    "qty in stock, stock qty, stock level, available, availability, inventory, bestand, "
    "lagerbestand, lager, auf lager, verfügbar, verfügbarkeit, lieferbar",
    "unit": "uom, unit, units, unit of measure, sold by, einheit, me, mengeneinheit",
    "per": "per, price unit, price per, preiseinheit, pe",
}
_LENGTH = heading("length", "length", "rail length, länge, laenge, schienenlänge")
_PRICE_WORD = (
    r"(?:einzel|stück|stueck|netto|brutto|listen|verkaufs|einkaufs|staffel|meter|wagen|schienen"
    r"|block)?preis|price|cost|vk|ek|msrp|uvp"
)
_BLOCK_WORD = r"block|carriage|wagen|wagenpreis|blockpreis"
_RAIL_WORD = r"rail|shaft|schiene|schienenpreis|meterpreis"
_LAST_RESORT = r"list|listenpreis|gross|brutto|bruttopreis|incl|inkl|retail|msrp|uvp"
_OTHER_WORD = (
    r"unit|net|netto|your|our|sales?|selling|purchase|ex|excl|exkl|zzgl|ohne|vat|tax|mwst|ust|in"
    r"|per|pro|je|a|for|qty|pcs|stk|stück|each|ea"
)
_EACH_WORD = r"unit|each|ea|einzelpreis|stückpreis|stueckpreis|list|listenpreis"
_TOTAL_WORD = r"total|line|amount|ext|extended|subtotal|gesamt|gesamtpreis|betrag|summe"
# Columns that are not read, and that do not say what the item is either.
_NOT_OF_THE_ITEM = r"(?i)supplier|vendor|shop|seller|lieferant|händler|option|feature|\bunits?\b"
_REMARK = "remark "  # starts the name of any other column's heading
_RANGE = r"(?:\b(?:ab|from) |[>≥]=? ?)[0-9]+|[0-9]+ ?(?:\+|(?:-|–|to|bis) ?[0-9]+)"
_HEADER_REMEDY = (
    "Give a column 'part', and either one column 'price' or the two columns 'block_price' and "
    "'rail_price_per_m'."
)


class PriceColumn(NamedTuple):
    column: Column
    is_of_block: bool  # its header says so; one that says only "price" may price anything
    basis: Basis | None
    from_quantity: float | None  # where each range of quantities has a column of its own
    is_for: str = ""  # "each" or "line", where the header says


class PriceTable(NamedTuple):
    table: Table
    names: list[Column]
    by_role: dict[str, Column]
    prices: list[PriceColumn]  # one, or one for each range of quantities
    rail_price: PriceColumn | None
    remarks: list[Column]  # unknown columns, such as a category, which may show an accessory


class _PriceHeader(NamedTuple):
    of: str  # "block", "rail" or "any"
    rank: int  # the lowest is used
    from_quantity: float | None
    is_for: str


def read_price_table(path: FilePath, encoding: str | None, sheet: str | None) -> PriceTable:
    try:
        table = read_table(
            path,
            [_LENGTH],
            encoding=encoding,
            sheet=sheet,
            recognise=_heading,
            keep_broken=True,
            arrange=_with_remarks,
        )
    except InputError as error:
        if not error.what.startswith("no column is known"):
            raise
        raise InputError(error.where, error.what, _HEADER_REMEDY) from None
    remarks = [table.columns.pop(name) for name in list(table.columns) if name.startswith(_REMARK)]
    table.unknown += [column.header for column in remarks]
    ranked = sorted((_ROLES[_key(name)], name) for name in table.columns if _key(name) in _ROLES)
    names = [table.columns[name] for (role, _), name in ranked if role == "name"]
    by_role = {role: table.columns[name] for (role, _), name in reversed(ranked)}
    if "length" in table.columns:
        by_role["length"] = table.columns["length"]
    prices, rail_price = _price_columns(table, "quantity" in by_role)
    if not names or not (prices or rail_price):
        what = f"no column gives the {'prices' if names else 'parts'}"
        found = some_names([*(each.header for each in table.columns.values()), *table.unknown], 12)
        raise InputError(table.name, f"{what}: the header has {found}", _HEADER_REMEDY)
    if not len(table):
        raise InputError(table.name, "there are no prices under the header", "Give a row a part.")
    return PriceTable(table, names, by_role, prices, rail_price, remarks)


def _with_remarks(layout: TableLayout, name: str) -> TableLayout:
    """Keep the unknown columns as text. One headed "Seals" describes a guide, so it is left out."""
    remarks = {
        at: Match(Heading(f"{_REMARK}{at}"))
        for at, header in enumerate(layout.headers if layout.matches else ())
        if header and not (re.search(_NOT_OF_THE_ITEM, header) or wording_of(header).accessory)
    }
    return layout._replace(matches=dict(sorted((remarks | layout.matches).items())))


def _price_columns(
    table: Table, has_quantities: bool
) -> tuple[list[PriceColumn], PriceColumn | None]:
    headers = {name: _price_header(name) for name in table.columns if _key(name) not in _ROLES}
    of_lines = [name for name, header in headers.items() if header and header.is_for == "line"]
    if of_lines and (len(of_lines) < sum(map(bool, headers.values())) or not has_quantities):
        headers = {name: header for name, header in headers.items() if name not in of_lines}
        headers = {name: h and h._replace(is_for="each") for name, h in headers.items()}
    found = sorted(
        ((header, table.columns[name]) for name, header in headers.items() if header),
        key=lambda each: (each[0].of != "block", each[0].from_quantity or 0, each[0].rank),
    )
    columns = [
        (
            header,
            PriceColumn(
                column,
                header.of == "block",
                _basis_of_header(f"{column.header} {column.unit}"),
                header.from_quantity,
                header.is_for,
            ),
        )
        for header, column in found
    ]
    rails = [column for header, column in columns if header.of == "rail"]
    others = [column for header, column in columns if header.of != "rail"]
    ranges = [column for column in others if column.from_quantity]
    if ranges and others[0].from_quantity is None and min(c.from_quantity or 1 for c in ranges) > 1:
        ranges.insert(0, others[0]._replace(from_quantity=1.0))  # "Price" beside "10+"
    prices = ranges or others[:1]
    used = [each.column for each in (*prices, *rails[:1])]
    if unused := [each.column.header for each in (*others, *rails) if each.column not in used]:
        table.notes.append(
            f"{table.name}: the prices are taken from {some_names([c.header for c in used])}, "
            f"and not from {some_names(unused)}."
        )
    return prices, next(iter(rails), None)


def _basis_of_header(header: str) -> Basis | None:
    return basis_in(re.sub("(?i)meterpreis", "/m", header).replace("_", " "))


def _heading(header: str) -> Heading | None:
    """A heading of the header's own name, so that two columns may serve one role."""
    if len(header) > 100:
        return None
    if _key(header) in _ROLES:
        return Heading(header)
    return Heading(header, ("money",)) if _price_header(header) else None


def _key(header: str) -> str:
    return re.sub(r"[\W_]", "", re.sub(r"[(\[].*[)\]]", "", header).casefold().replace("#", "no"))


_ROLES = {
    _key(header): (role, rank)
    for role, headers in _HEADERS.items()
    for rank, header in reversed(list(enumerate(headers.split(", "))))
}


def _price_header(header: str) -> _PriceHeader | None:
    """Every word must be one that such headers have: "Price valid until" is something else."""
    text = " ".join(header.casefold().replace("_", " ").split())
    text = re.sub(r"(?<=block|.rail|.unit)(?=price|cost)|(?<=^rail|^unit)(?=price|cost)", " ", text)
    text = re.sub(r"(?<=price)(?=per)", " ", text)
    basis, quantities = _basis_of_header(text), re.search(_RANGE, without_basis(text))
    bare = without_currency(re.sub(_RANGE, " ", without_basis(text)))
    words = re.findall(r"[^\W_]+", bare)
    outside_brackets = re.findall(r"[^\W_]+", re.sub(r"[(\[].*[)\]]", " ", bare))

    def has(pattern: str) -> bool:
        return any(re.fullmatch(pattern, word) for word in words)

    known = "|".join((_PRICE_WORD, _BLOCK_WORD, _RAIL_WORD, _LAST_RESORT, _OTHER_WORD, _TOTAL_WORD))
    if not all(re.fullmatch(known, word) for word in outside_brackets):
        return None
    if words == ["price", "list"] or not (
        has(f"{_PRICE_WORD}|block|rail|net|netto|total|amount|gesamt.*|betrag")
        or (quantities and not currencies_in(text))
        or (currencies_in(text) and (words or basis) and len(text) > 3)
    ):
        return None
    by_length = basis is not None and basis.metres is not None
    of = "rail" if has(_RAIL_WORD) or by_length else "block" if has(_BLOCK_WORD) else "any"
    rank = 3 if has(_LAST_RESORT) else 2 if has("cost|ek") else 1 if has("net.*|your") else 0
    is_for = "line" if has(_TOTAL_WORD) else "each" if basis or has(_EACH_WORD) else ""
    return _PriceHeader(of, rank, first_quantity(quantities[0]) if quantities else None, is_for)
