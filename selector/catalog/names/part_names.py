"""Finding a part by its name, with or without its maker and series, or by an order code."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from selector.catalog.names.reading import Reading, name_key
from selector.model.catalog import Catalog
from selector.model.columns import Flags

if TYPE_CHECKING:
    from selector.catalog.names.code_reader import CodeReader

_SEALED = "uu"
LONGEST_CODE = 160


def _name_keys(names: list[str]) -> list[str]:
    """As one text, which is many times as quick, unless a name has the separator in it."""
    keys = name_key("\0".join(names)).split("\0")
    return keys if len(keys) == len(names) else [name_key(name) for name in names]


class PartIndex:
    """The names of one catalog, for many look-ups."""

    def __init__(self, catalog: Catalog) -> None:
        self.catalog, self._parts = catalog, catalog.parts
        keys = _name_keys(catalog.parts.part.tolist())
        # Few names are shared, so only those get a list.
        self._last_row = last_row = dict(zip(keys, range(len(keys)), strict=True))
        self._earlier_rows: dict[str, list[int]] = {}
        for row, key in enumerate(keys):
            if last_row[key] != row:
                self._earlier_rows.setdefault(key, []).append(row)

    def read(self, text: str, among: Flags | None = None) -> Reading | None:
        """Where several parts have the name, those `among` are preferred."""
        if found := self._named(text, None, among):
            return found
        if len(text) > LONGEST_CODE:
            return None
        splits: list[tuple[str, Flags | None]] = list(self.qualified(text))
        for name, allowed in splits:
            if found := self._named(name, allowed, among):
                return found
        for name, allowed in [(text, None), *splits]:
            if found := self.codes.read(name, allowed):
                return found if found.is_rail else found._replace(rows=self._meant(found, among))
        return None

    def shortest_name(self, row: int) -> str:
        parts = self._parts
        maker, series, part = parts.maker[row], parts.series[row], parts.part[row]
        for words in ((part,), (maker, part), (series, part)):
            name = " ".join(filter(None, words))
            found = self._named(name, None, None) if name == part else self.read(name)
            # A maker's name that still leaves two parts finds one only because it is the older.
            if (
                found
                and found.rows == (row,)
                and (name == part or self._tells_apart(words[0], row))
            ):
                return name
        return full_name(maker, series, part)

    def sure_name(self, row: int) -> str:
        """A name that says which part it is, and does not rely on being the older."""
        parts = self._parts
        if self.namesakes(row):
            return full_name(parts.maker[row], parts.series[row], parts.part[row])
        return self.shortest_name(row)

    def row_of(self, maker: str | None, series: str | None, part: str) -> int:
        """Of the part that a row of results has."""
        parts, rows = self._parts, self._rows(name_key(part))
        owner = (maker or "", series or "")
        return next(row for row in rows if (parts.maker[row], parts.series[row]) == owner)

    def namesakes(self, row: int) -> list[int]:
        return [other for other in self._rows(name_key(self._parts.part[row])) if other != row]

    def qualified(self, text: str) -> Iterator[tuple[str, Flags]]:
        """Each way to take a maker or a series off the text, and the parts that they allow."""
        words = re.split(r"[\s:()]+", text.strip(" \t()"))
        splits = [(words[:cut], words[cut:]) for cut in range(min(len(words) - 1, 8), 0, -1)]
        splits += [(words[-cut:], words[:-cut]) for cut in (2, 1) if cut < len(words)]
        for qualifier, name in splits:
            if (allowed := self.of_maker_or_series(" ".join(qualifier))) is not None:
                yield " ".join(name), allowed

    def of_maker_or_series(self, words: str) -> Flags | None:
        """The parts of "Rexroth", "BSHP" or "Bosch Rexroth BSHP"; None if it is none of these."""
        groups = self._qualifiers.get(key := _qualifier_key(words))
        if groups is not None and key not in self._allowed:
            self._allowed[key] = self._parts.built_in & False
            for rows in groups:
                self._allowed[key][rows] = True
        return self._allowed.get(key)

    @cached_property
    def _allowed(self) -> dict[str, Flags]:
        return {}

    @cached_property
    def codes(self) -> CodeReader:
        # Imported here: a query that names no code should not wait for it.
        from selector.catalog.names.code_reader import CodeReader

        return CodeReader(self.catalog)

    @cached_property
    def _qualifiers(self) -> dict[str, list[list[int]]]:
        groups: dict[tuple[str, str], list[int]] = {}
        for row, group in enumerate(zip(self._parts.maker, self._parts.series, strict=True)):
            groups.setdefault(group, []).append(row)
        found: dict[str, list[list[int]]] = {}
        for (maker, series), rows in groups.items():
            makers = {maker, "", *maker.split()}
            for key in {_qualifier_key(each + end) for each in makers for end in ("", series)}:
                found.setdefault(key, []).append(rows)
        found.pop("", None)
        return found

    def _rows(self, key: str) -> list[int]:
        if key not in self._last_row:
            return []
        return [*self._earlier_rows.get(key, ()), self._last_row[key]]

    def _tells_apart(self, qualifier: str, row: int) -> bool:
        allowed = self.of_maker_or_series(qualifier)
        return allowed is not None and not allowed[self.namesakes(row)].any()

    def _named(self, name: str, allowed: Flags | None, among: Flags | None) -> Reading | None:
        key, parts = name_key(name), self._parts
        exact, sealed = self._rows(key), []
        if key.endswith(_SEALED):
            unsealed = self._rows(key.removesuffix(_SEALED).removesuffix("-"))
            sealed = [row for row in unsealed if parts.kind[row] == "bushing"]
        rows = tuple(row for row in (*exact, *sealed) if allowed is None or allowed[row])
        if not rows:
            return None
        rows = self._meant(Reading(rows), among)
        if own := tuple(row for row in rows if row in exact):
            return Reading(own)
        return Reading(rows, is_plain=False, seals=_SEALED.upper())

    def _meant(self, reading: Reading, among: Flags | None) -> tuple[int, ...]:
        rows = reading.rows
        for preferred in (among, self._parts.keeps_name):
            if preferred is not None:
                rows = tuple(row for row in rows if preferred[row]) or rows
        return rows


@lru_cache(maxsize=1024)  # a price list names the same few on every row
def _qualifier_key(words: str) -> str:
    return re.sub("[:()]", "", name_key(words))


@lru_cache(maxsize=4)
def index_of(catalog: Catalog) -> PartIndex:
    return PartIndex(catalog)


def full_name(maker: str | None, series: str | None, part: str) -> str:
    """A name that finds the part in any catalog that has it."""
    return " ".join(filter(None, (maker, series, part)))


def shortest_name(catalog: Catalog, row: int) -> str:
    """The shortest name that finds this row: "LM8", "NBS KBK12" or "BSHP FNS25"."""
    return index_of(catalog).shortest_name(row)


def with_maker(maker: str | None, name: str) -> str:
    """A shortest name as it is shown, after its maker."""
    return name if not maker or name.startswith(f"{maker} ") else f"{maker} {name}"


def name_of(catalog: Catalog, maker: str | None, series: str | None, part: str) -> str:
    """The shortest name of the part that a row of results has."""
    index = index_of(catalog)
    return index.shortest_name(index.row_of(maker, series, part))
