"""What each row of a price list was taken for, as lines for a terminal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from selector.errors import some_names
from selector.figures import as_given, counted
from selector.output.catalog_records import Record
from selector.output.text import bullets, labelled, paragraph, section, shortened

_LONGEST_NAME = 20


def price_list_lines(rows: Sequence[Record], currency: str, notes: Sequence[str]) -> list[str]:
    tally, *others = notes
    width = len(str(rows[-1]["row"]))
    pairs = [
        (f"{row['row']:>{width}} {shortened(row['text'], _LONGEST_NAME)}", row_words(row))
        for row in rows
    ]
    lines = [*paragraph(tally), *section(f"Rows, with prices in {currency}", labelled(pairs))]
    return lines + section("Notes", bullets(others))


def row_words(row: Record) -> str:
    """What the row was taken for."""
    return ", ".join(_words(row))


def _words(row: Record) -> Iterator[str]:
    what, parts = row["taken_for"], some_names(row["parts"], 2).replace("'", "")
    length = f"{as_given(row['length_mm'])} mm"
    if row["min_quantity"] is None:
        yield f"{what}: {row['why']}"
        return
    if what == "set":
        blocks = counted(row["blocks_per_rail"], "block")
        yield f"set of {counted(row['rails'], 'rail')} of {length} with {blocks} {parts}"
    elif what == "rail":
        yield f"rail{f' of {length}' if row['length_mm'] else ''} for {parts}"
    else:
        yield f"block {parts}"
    if row["preload_class"]:
        yield f"preload {row['preload_class']}"
    if row["price"] is not None:
        yield f"{row['price']:,.2f} each"
    if row["price_per_m"] is not None:
        yield f"{'rail ' * (what == 'block')}{row['price_per_m']:,.2f} a metre"
    if row["min_quantity"] > 1:
        yield f"from {row['min_quantity']:,.0f} blocks"
    if row["stock"] is not None and what == "block":
        yield f"{row['stock']:,.0f} in stock"
    if row["unknown"]:
        yield f"without the unknown {some_names(row['unknown'])}"
    if row["why"]:
        yield f"but {row['why']}"
