"""The symbols for options in an order code: finding them in a typed code, and writing them back.

They are listed in catalogs/code-options.csv. What an option does to a block is not known here.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from selector.catalog.names.code_text import Squeezed
from selector.model.catalog import OptionField, SeriesNotes

# Options in this field replace the first letter of the grade: NSK's P5 with a lubricator is K5.
IN_THE_GRADE = "accuracy"


def written_options(series: SeriesNotes, options: Sequence[str], grade: str) -> dict[str, str]:
    """The text of the template's option fields. One with no option has the series' usual one."""
    texts = {}
    for field in series.option_fields:
        own = field.between.join(symbol for symbol in options if symbol in field.symbols)
        if field.field != IN_THE_GRADE:
            own = own or dict(series.spellings).get(field.field, "")
            texts[field.field] = own and field.written.format(own)
        elif own:
            texts[field.field] = own + grade[1:]
    return texts


def uncounted(series: SeriesNotes, options: Sequence[str]) -> list[str]:
    """Those that may add length or drag to the catalog's figures."""
    counted = {symbol for field in series.option_fields for symbol in field.counted}
    return [symbol for symbol in options if symbol not in counted]


def options_at(typed: Squeezed, at: int, field: OptionField) -> list[tuple[int, tuple[str, ...]]]:
    """Each run of the field's symbols that starts here, with its end; the longest first."""
    sign = field.written.partition("{}")[0]
    # A single letter is too easily something else, so it needs a sign to announce it.
    if sign:
        is_announced = bool(set(typed.signs.get(at, "")) & {sign, "+", "/"})
    else:
        is_announced = any("+" in each for place, each in typed.signs.items() if place <= at)
    runs = _runs(typed, at, [each for each in field.symbols if is_announced or len(each) > 1])
    if sign and not is_announced:  # with their sign left out, they must be words of their own
        runs = (run for run in runs if at in typed.gaps and run[0] in typed.gaps)
    return list(runs)[::-1]


def _runs(typed: Squeezed, at: int, symbols: list[str]) -> Iterator[tuple[int, tuple[str, ...]]]:
    found: tuple[str, ...] = ()
    while at < len(typed.text):
        word = typed.text[at : min(gap for gap in typed.gaps if gap > at)]
        if not (symbol := max(filter(word.startswith, symbols), key=len, default="")):
            return
        at, found = at + len(symbol), (*found, symbol)
        yield at, found
