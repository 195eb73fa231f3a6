"""The guide that a shop's name for an item means, among the words that shops add."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from selector.catalog.names.code_text import spelt_length, squeezed
from selector.catalog.names.part_names import PartIndex
from selector.catalog.names.reading import Reading
from selector.catalog.prices.cells import without_basis
from selector.catalog.prices.words import Word, before, wording_of, words_in
from selector.model.columns import Flags

_UNITS = r"met(?:er|re)s?|inch(?:es)?|foot|feet"
_PACK = re.compile(
    r"(?i)\b(?:(?:pack|set|lot|box|bag) of ([0-9]+)|([0-9]+)(?:er)?[ -]?"
    r"(?:pcs?|pieces|pack|stk|stück|szt|шт|[x×](?= ?[^\W\d]))(?![^\W\d_])|([0-9]+)[x×](?=[A-Z]))"
)
_BODY_SIZE = r"(?i)[0-9.]+(?:mm)?(?:[x×*][0-9.]+(?:mm)?){2}"  # a bushing's 8x15x24mm
_MOST_WORDS = 40


class Item(NamedTuple):
    text: str
    reading: Reading
    is_bare: bool = False  # the text is a code, and no more
    other: str = ""  # a second guide that the text names
    pack: str = ""  # words such as "4 pcs"


class ItemReader:
    """Finds the code in a cell. Whether the row sells that guide is for its words to say."""

    def __init__(self, index: PartIndex) -> None:
        self._index = index
        self._items: dict[tuple[str, str], Item | None] = {}
        # By the text before and after the length, its count of digits, and the maker.
        self._of_any_length: dict[tuple[str, str, int, str], Item] = {}

    def read(self, text: str, maker: str) -> Item | None:
        if (text, maker) not in self._items:
            self._items[text, maker] = self._in_any_length(text, maker) if text else None
        return self._items[text, maker]

    def _in_any_length(self, text: str, maker: str) -> Item | None:
        """A code that is listed in a thousand lengths is parsed once."""
        keys = {
            (text[: found.start()], text[found.end() :], len(found[0]), maker): float(found[0])
            for found in re.finditer(r"(?<![0-9])[1-9][0-9]{2,4}(?![0-9])", text[:200])
        }
        for key, length in keys.items():
            if known := self._of_any_length.get(key):
                return known._replace(text=text, reading=known.reading._replace(length_mm=length))
        item = self._item(text, self._index.of_maker_or_series(maker) if maker else None)
        own = [key for key, length in keys.items() if item and length == item.reading.length_mm]
        if item and len(own) == 1 and not self._may_end_a_name(own[0][0]):
            self._of_any_length[own[0]] = item
        return item

    def _may_end_a_name(self, start: str) -> bool:
        """Whether a number after this text could be part of a name, as in SYBS6-13."""
        typed = squeezed(start).text
        return any(typed[at:] in self._before_numbers for at in range(len(typed)))

    @cached_property
    def _before_numbers(self) -> set[str]:
        names = self._index.catalog.parts.part.tolist()
        numbers = ((name, each) for name in names for each in re.finditer("[0-9]{3,}", name))
        return {squeezed(name[: number.start()]).text for name, number in numbers}

    def _item(self, text: str, among: Flags | None) -> Item | None:
        whole = self._index.read(text, among)
        if whole and not whole.unknown:
            return Item(text, whole, is_bare=True)
        packs = (each for each in _PACK.finditer(text) if int(each[each.lastindex or 0][:9]) > 1)
        pack = next((each[0] for each in packs), "")
        words = words_in(_PACK.sub(" ", text))[:_MOST_WORDS]
        among = self._narrowed(among, words)
        wording = wording_of(text)
        own = before(words, "like", "without")
        found = self._codes(before(own, "for"), among, not wording.unknown)
        first, second = next(found, None), next(found, None)
        if first is None and (wording.nouns or wording.accessory):  # "Rail for HGH20CA"
            first = next(self._codes(own, among, not wording.unknown), None)
        if first is None:
            return None
        other = ""
        if second and second.rows != first.rows:
            other = self._index.shortest_name(second.rows[0])
        return Item(text, first, other=other, pack=pack)

    def _narrowed(self, among: Flags | None, words: list[Word]) -> Flags | None:
        """The parts of the maker and the series that the words name, to settle a shared name."""
        for word in words:
            if word.text[1:] and (own := self._index.of_maker_or_series(word.text)) is not None:
                among = own if among is None else among & own if (among & own).any() else among
        return among

    def _codes(self, words: list[Word], among: Flags | None, is_plain: bool) -> Iterator[Reading]:
        """Each code among the words, with the options and the length that follow it."""
        kept = list(_pieces_of_codes(words, with_shafts=is_plain))
        starts = [at for at in range(len(kept)) if self._starts_a_name(kept[at : at + 3])]
        for start, end in zip(starts, [*starts[1:], len(kept)], strict=False):
            # Some makers' codes start with the number of blocks.
            counted = start > 0 and kept[start - 1].isdecimal()
            reading = self._code(kept[start - 1 : end], among) if counted else None
            if (reading := reading or self._code(kept[start:end], among)) is None:
                return
            yield reading

    def _starts_a_name(self, pieces: list[str]) -> bool:
        """A name has letters and then its size, in one piece or with a space between."""
        if not re.match(r"[0-9]{0,2}[^\W\d_]+[ -]?[0-9]", " ".join(pieces[:2])):
            return False
        return any(self._index.read(" ".join(pieces[:count])) for count in (1, 2, 3))

    def _code(self, pieces: list[str], among: Flags | None) -> Reading | None:
        reading = self._index.read(" ".join(pieces), among)
        if reading is None or reading.may_be_another:
            return None
        # The 20 mm of "HGR20 20mm rail 1000mm" is its size.
        size = f"{self._index.catalog.parts.size[reading.rows[0]]:g}"
        rest = re.sub(rf"(?i) {size} ?mm\b", "", " ".join(pieces))
        if not pieces[0].isalpha():
            reading = self._index.read(rest, among) or reading
        return reading._replace(unknown=tuple(filter(_is_a_suffix, reading.unknown)))


def _pieces_of_codes(words: list[Word], *, with_shafts: bool) -> Iterator[str]:
    """A plain shaft is named by a word, so beside unknown words it may be a motor's or a screw."""
    for word, following in zip(words, [*words[1:], Word("", "")], strict=False):
        if word.meaning == "shaft":
            yield from [word.text] * (with_shafts and following.text[:1].isdigit())
        elif word.meaning or re.fullmatch(_BODY_SIZE, word.text):
            continue
        elif not word.is_prose or re.fullmatch(_UNITS, word.text.lower()):
            yield word.text
        elif word.text.isascii() and len(word.text) <= 6 and following.text[:1].isdigit():
            yield word.text  # LBBR 12


def length_in(description: str) -> float | None:
    """In mm, of "L=1000", "1000 mm" or "48 in". Under 100 mm is more likely the rail's size."""
    description = without_basis(description)
    if (spelt := spelt_length(f" {description}")) and not spelt.may_be_letters:
        description = spelt.code
    pattern = r"(?i)\bL ?= ?([0-9]{2,5})\b|(?<![0-9.,])([0-9]{3,5}) ?(?:mm|мм)\b"
    found = re.search(pattern, description)
    return float(found[1] or found[2]) if found else None


def _is_a_suffix(piece: str) -> bool:
    """Makers' options have two letters, or a letter and a digit."""
    return not re.search(r"[^\W\d_]{3}", piece)
