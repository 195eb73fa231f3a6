"""The guide that a shop's name for an item means, among the words that shops add."""

from __future__ import annotations

import re
from typing import NamedTuple

from selector.catalog.names.code_text import spelt_length
from selector.catalog.names.part_names import LONGEST_CODE, PartIndex
from selector.catalog.names.reading import Reading
from selector.catalog.prices.cells import without_basis
from selector.model.columns import Flags

_RAIL_WORDS = r"rails?|\w*schiene"
_BLOCK_WORDS = r"blocks?|carriages?|slider|\w*wagen|bearings?|\w*lager|bushings?|bush|\w*buchse"
_SET_WORDS = r"set|with|mit|satz"
_OTHER_WORDS = (
    r"linear\w*|guides?|guideway|motion|ball|roller|profile|miniature|miniatur\w*|flanged?|square"
    r"|narrow|wide|long|standard|type|series|preload|vorspannung|accuracy|class|steel|hardened"
    r"|precision|supported|length|länge|cut|to|only|and|und|[-–+&]"
)
_EVERY_WORD = "|".join((_RAIL_WORDS, _BLOCK_WORDS, _SET_WORDS, _OTHER_WORDS))


class Item(NamedTuple):
    text: str
    reading: Reading
    says_rail: bool  # in words, and names no block in words


def item_in(index: PartIndex, text: str, among: Flags | None) -> Item | None:
    """None for what is no guide: "Seal kit for HGH25CA" has words that a guide's name has not."""
    whole = index.read(text, among)
    if (whole and not whole.unknown) or len(text) > LONGEST_CODE:
        return Item(text, whole, False) if whole else None
    words = re.split(
        r"[\s;()]+|,(?![0-9])", re.sub(r"(?i)\b(?:per|pro|je) \w+|/ ?(?:m|ft)\b", " ", text)
    )
    kept = " ".join(
        word for word in words if word and not re.fullmatch(_EVERY_WORD, word.casefold())
    )
    readings = [each for each in (index.read(kept, among) if kept != text else None, whole) if each]
    best = min(readings, key=lambda each: len("".join(each.unknown)), default=None)
    if best is None or best.may_be_another or any(map(_is_a_word, best.unknown)):
        return None

    def says(pattern: str) -> bool:
        return any(re.fullmatch(pattern, word.casefold()) for word in words)

    return Item(text, best, says(_RAIL_WORDS) and not says(f"{_BLOCK_WORDS}|{_SET_WORDS}"))


def length_in(description: str) -> float | None:
    """In mm, of "L=1000", "1000 mm" or "48 in". Under 100 mm is more likely the rail's size."""
    description = without_basis(description)
    if (spelt := spelt_length(f" {description}")) and not spelt.may_be_letters:
        description = spelt.code
    found = re.search(r"(?i)\bL ?= ?([0-9]{2,5})\b|(?<![0-9.,])([0-9]{3,5}) ?mm\b", description)
    return float(found[1] or found[2]) if found else None


def _is_a_word(piece: str) -> bool:
    """Makers' options have two letters, or a letter and a digit."""
    return bool(re.search(r"[^\W\d_]{3}", piece))
