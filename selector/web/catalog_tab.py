"""The catalog's parts, one part's figures, its equivalents, and how a price list was read."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from selector import api
from selector.catalog.listing import listed_rows
from selector.catalog.names.lookup import read_part
from selector.catalog.names.name_messages import details, listed
from selector.catalog.names.part_names import index_of
from selector.catalog.prices.reader import read_price_list
from selector.files.quantities.units import read_quantity
from selector.model.catalog import KINDS, Catalog
from selector.output.catalog_records import part_records, part_sheet
from selector.output.content import Bullets, Labelled, Note, Table, section
from selector.output.price_records import price_row_record
from selector.output.terminal import catalog_text
from selector.output.terminal.price_list_text import row_words
from selector.web.field_words import linked
from selector.web.question import Question
from selector.web.rendering import rendered
from selector.web.work import expected

_PAGE = 100  # parts at a time


def parts_html(catalog: Catalog, asked: Mapping[str, Any]) -> dict[str, Any]:
    def text(key: str) -> str:
        return expected(asked, key, "").strip()

    names = {
        key: [name.strip() for name in text(key).split(",") if name.strip()]
        for key in ("maker", "kind", "series", "style")
    }
    at_most = {
        f"{key}_mm": read_quantity(text(key), ("length",), f"Max. {key}").value
        for key in ("height", "width")
        if text(key)
    }
    rows = listed_rows(
        catalog, text("pattern"), names, at_most, text("bolts") or None, text("thread") or None
    )
    shown = rows[: _PAGE * max(expected(asked, "pages", 1), 1)]
    grid, key, caveats = catalog_text.listing(part_records(catalog, shown), len(rows))
    html = rendered(
        "parts",
        grid=grid,
        parts=[index_of(catalog).sure_name(row) for row in shown.tolist()],
        left=len(rows) - len(shown),
        notes=[key, *(f"* {caveat}" for caveat in caveats)],
        nothing=catalog_text.NO_MATCH,
    )
    choices = {"maker": sorted(set(catalog.parts.maker) - {""}), "kind": list(KINDS)}
    return {"html": html, "choices": choices}


def part_html(catalog: Catalog, name: str) -> str:
    found, notes = read_part(catalog, name, "")
    part = part_sheet(catalog, found.rows[0])
    grid, sources = catalog_text.preload_classes(part)
    origin = {"Source": part["source_document"], "Caveat": part["caveat"]}
    figures = catalog_text.sheet_figures(part)
    items = [
        Note(notes),
        Labelled([(label, text) for label, text in origin.items() if text]),
        *(section(title, Labelled(pairs)) for title, pairs in figures.items()),
        section("Preload classes", grid, Note(sources)),
        section("Notes", Bullets(catalog_text.sheet_notes(part))),
    ]
    return rendered("part", title=catalog_text.sheet_title(part), name=name, items=items)


def equivalents_html(catalog: Catalog, code: str) -> str:
    result = api.equivalents(code, catalog=catalog)
    title, groups, notes = catalog_text.comparison(result)
    gives = list(details(read_part(catalog, code, "")[0]).values())
    index = index_of(catalog)
    tables = [
        (
            heading,
            catalog_text.compared(parts),
            [index.sure_name(index.row_of(part.maker, part.series, part.part)) for part in parts],
        )
        for heading, parts in groups.items()
    ]
    read_as = f"The code gives {listed(gives)}." if gives else ""
    return rendered("equivalents", title=title, read_as=read_as, tables=tables, notes=notes)


def price_rows_html(question: Question) -> str:
    catalog = question.catalog
    found = read_price_list(question.work.prices, catalog, *question.encoding_and_sheet)
    records = (price_row_record(catalog, row) for row in found.rows)
    rows = [[str(each["row"]), each["text"], row_words(each)] for each in records]
    header = ["Row", "Text", f"Taken for, with prices in {found.prices.unit}"]
    items = [Note(list(map(linked, found.notes))), Table(header, rows, "><<")]
    return rendered("part", title=found.name, name="", items=items)
