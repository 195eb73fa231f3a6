"""Finding a part by its number, however that is typed."""

from __future__ import annotations

from collections.abc import Sequence

from selector.errors import InputError, did_you_mean, quoted
from selector.model.catalog import Catalog

_HYPHENS = dict.fromkeys(map(ord, "‐‑‒–—−"), "-") | dict.fromkeys((0xAD, 0x200B, 0xFEFF))
_SEALED = "uu"
_NAMES_SHOWN = 5


def name_key(name: str) -> str:
    """What two spellings of one name share. Hyphens count: SYBS6-13 is not SYBS61-3."""
    if not name.isascii():
        import unicodedata

        name = unicodedata.normalize("NFKC", name).translate(_HYPHENS)
    return "".join(name.split()).casefold()


def some_names(names: Sequence[str]) -> str:
    """The first few of a list that may be long, for a note."""
    more = len(names) - _NAMES_SHOWN
    return ", ".join(map(quoted, names[:_NAMES_SHOWN])) + (f" and {more:,} more" * (more > 0))


class PartIndex:
    """The names of one catalog, for many look-ups."""

    def __init__(self, catalog: Catalog) -> None:
        self._parts = catalog.parts
        rows = catalog.parts.keeps_name.argsort(kind="stable").tolist()
        self._rows = {name_key(catalog.parts.part[row]): row for row in rows}

    def find(self, name: str) -> tuple[int, str] | None:
        """The part's row, and a note if it was found under another name."""
        key = name_key(name)
        if key in self._rows:
            return self._rows[key], ""
        row = self._rows.get(key.removesuffix(_SEALED).removesuffix("-"))
        if row is None or not key.endswith(_SEALED) or self._parts.kind[row] != "bushing":
            return None
        note = (
            f"{quoted(name)} is taken as {self._parts.part[row]}: UU stands for seals. "
            "A copy by another maker does not share its ratings."
        )
        return row, note


def find_part(catalog: Catalog, name: str, where: str) -> tuple[int, str]:
    """The part's row, and a note if it was found under another name."""
    found = PartIndex(catalog).find(name)
    if found is None:
        otherwise = "'selector catalog list' shows the parts."
        remedy = did_you_mean(name_key(name), catalog.parts.part, otherwise)
        raise InputError(where, f"the catalog has no part {quoted(name)}", remedy)
    return found
