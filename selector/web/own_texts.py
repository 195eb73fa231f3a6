"""The texts that are the user's own, and that the page must never reword."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress

from selector.errors import InputError
from selector.web.question import Question


def own_texts(question: Question) -> Iterator[str]:
    """Those of the axis, the names of the files, and all the words of the user's catalogs."""
    work = question.work
    yield from (work.name, work.prices, *work.uploads, *work.catalogs)
    with suppress(InputError):  # what cannot be read is quoted in the message that says so
        yield from _texts_in(question.draft.values)
        if "masses" in question.draft.values:
            yield from (mass.name for mass in question.axis.masses)
    with suppress(InputError):
        if work.catalogs:
            parts = question.catalog.parts
            columns = (
                parts.maker,
                parts.series,
                parts.part,
                parts.style,
                parts.source,
                parts.caveat,
            )
            yield from (text for column in columns for text in column)


def _texts_in(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | list):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _texts_in(item)
