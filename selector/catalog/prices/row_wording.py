"""What the cells of one row say together: whether it sells a block, a rail or an accessory."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from selector.catalog.names.part_names import PartIndex
from selector.catalog.prices.items import Item
from selector.catalog.prices.words import Wording, wording_of
from selector.errors import quoted


class RowWording(NamedTuple):
    nouns: frozenset[str]  # "block", "rail" or "shaft", in any cell that names the item
    own: Wording  # of the cell that has the code
    is_kit: bool
    accessory: str  # why the row is one
    doubt: str  # why it may be one
    is_obscure: bool  # it has a word or a suffix that could make it one

    @property
    def only_rail(self) -> bool:
        """The code's own cell speaks of a rail or a shaft, and of no block."""
        return bool(self.own.nouns) and "block" not in self.own.nouns and not self.own.is_kit


def row_wording(
    index: PartIndex, item: Item, names: Sequence[str], remarks: Sequence[str], *, has_length: bool
) -> RowWording:
    """`names` are the cells that name the item, less bare codes, and `remarks` the other texts."""
    code, own = item.reading, wording_of("" if item.is_bare else item.text)
    named = [wording_of(text) for text in names]
    nouns = frozenset(noun for each in named for noun in each.nouns)
    is_kit = any(each.is_kit for each in named)

    accessory = ""
    if words := [each.accessory for each in (*named, *map(wording_of, remarks)) if each.accessory]:
        accessory = f"{quoted(words[0])} makes it an accessory"
    elif is_kit and not (nouns or has_length or item.pack):
        accessory = "a kit with no block and no length is an accessory"

    # Shops sell a rail block's seals under its name and theirs, as in HGH25CA-ZZ.
    has_seals = (code.seals or code.options) and index.catalog.parts.kind[
        code.rows[0]
    ] == "profile_rail"
    has_option = bool(code.unknown or has_seals) and not code.length_mm
    unknown = [
        word for each in named for word in each.unknown if index.of_maker_or_series(word) is None
    ]
    by_the_code = [word for word in unknown if has_option or word in own.unknown]
    doubt = ""
    if words := [each.beside for each in named if each.beside]:
        doubt = f"it names {quoted(words[0])} too"
    elif by_the_code and not nouns and not (code.blocks and code.length_mm):
        doubt = f"{quoted(' '.join(by_the_code))} is not known"
    return RowWording(nouns, own, is_kit, accessory, doubt, bool(unknown) or has_option)
