"""From a page's work to its axis, its parts and its answer, by the readers and the public calls."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property, lru_cache
from typing import Any

from selector import api
from selector.axis_file.document import Standards, read_document
from selector.axis_file.reader import read_axis
from selector.axis_file.standards import read_standards
from selector.catalog.load import BUILTIN, load_catalog, load_prices, named_headers
from selector.explain.results import Selection
from selector.model.axis import Axis
from selector.model.catalog import Catalog, Prices
from selector.web.draft import Draft
from selector.web.work import UploadedFiles, Work

_Held = tuple[tuple[str, str], ...]  # names and tokens: a cache must know when a file is another
_LAST: dict[object, Selection] = {}


class Question:
    def __init__(self, work: Work, files: UploadedFiles) -> None:
        self.work, self.files = work, files
        self.encoding_and_sheet = (work.encoding.strip() or None, work.sheet.strip() or None)
        self._held = tuple((name, work.uploads[name]) for name in sorted(files))

    @cached_property
    def draft(self) -> Draft:
        return Draft(self.work.text).edited(self.work.edits)

    @property
    def catalog_names(self) -> tuple[str, ...]:
        """As --catalog takes them."""
        own = self.work.catalogs
        return (BUILTIN, *own) if own and self.work.with_builtin else tuple(own)

    @property
    def catalog_columns(self) -> tuple[str, ...]:
        """As --catalog-column takes them. They rest while the page has no catalog of the user's."""
        texts = self.work.catalog_column.split(";") if self.work.catalogs else []
        return tuple(filter(None, map(str.strip, texts)))

    @property
    def catalog(self) -> Catalog:
        return _catalog(
            self.catalog_names, self.catalog_columns, *self.encoding_and_sheet, self._held
        )

    @property
    def prices(self) -> Prices | None:
        return _prices(self.work.prices, self.catalog, *self.encoding_and_sheet, self._held)

    @cached_property
    def standards(self) -> Standards | None:
        return read_standards(self.work.standards or None, self.encoding_and_sheet[0])

    @cached_property
    def axis(self) -> Axis:
        return self.axis_of(self.draft.values)

    def axis_of(self, values: Mapping[str, Any]) -> Axis:
        encoding, sheet = self.encoding_and_sheet
        document = read_document(values, encoding, sheet)
        return read_axis(document._replace(sheet=sheet, standards=self.standards))

    @cached_property
    def selection(self) -> Selection:
        """The last one is kept for the chart, the worksheets and the report that follow it."""
        work = self.work
        files = (
            work.prices,
            work.standards,
            self.catalog_names,
            self.catalog_columns,
            self.encoding_and_sheet,
            self._held,
        )
        key = (self.draft.text, work.by, files)
        if key not in _LAST:
            _LAST.clear()
            _LAST[key] = api.select(self.axis, by=work.by, catalog=self.catalog, prices=self.prices)
        return _LAST[key]


@lru_cache(maxsize=2)
def _catalog(
    names: tuple[str, ...],
    columns: tuple[str, ...],
    encoding: str | None,
    sheet: str | None,
    held: _Held,
) -> Catalog:
    return load_catalog(*names, encoding=encoding, sheet=sheet, columns=named_headers(columns))


@lru_cache(maxsize=2)
def _prices(
    name: str, catalog: Catalog, encoding: str | None, sheet: str | None, held: _Held
) -> Prices | None:
    return load_prices(name, catalog, encoding=encoding, sheet=sheet) if name else None
