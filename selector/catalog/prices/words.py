"""What the words in a cell of a price list say that the item is. They are in shop-words.csv."""

from __future__ import annotations

import re
import unicodedata
from fnmatch import translate
from functools import cache, lru_cache
from itertools import takewhile
from typing import NamedTuple

from selector.catalog.prices.cells import without_basis
from selector.catalog.shipped import shipped_records

_GUIDE_NOUNS = frozenset(("block", "rail", "shaft"))
_LINKS = ("with", "and", "without", "for", "like")
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"  # scripts whose words may touch a code
_LONGEST_CELL = 1000


class Word(NamedTuple):
    text: str
    meaning: str  # as in the file; "comma" for a comma or a bracket; empty if it is not known

    @property
    def is_prose(self) -> bool:
        """Makers' options have a digit, or two letters, or three capitals."""
        letters = self.text.replace("-", "")
        if not letters.isalpha():
            return False
        is_short = len(letters) <= 2 or (len(letters) == 3 and letters.isupper())
        return not is_short or bool(re.match(f"[{_UNSPACED}]", letters))


class Wording(NamedTuple):
    """What one cell says."""

    nouns: frozenset[str]  # "block", "rail" or "shaft", as sold: not the rail of "block for a rail"
    accessory: str  # the word that makes the item an accessory
    beside: str  # an accessory after a comma, which may only describe it: "Block, double seals"
    is_kit: bool
    unknown: tuple[str, ...]


@cache
def _vocabulary() -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for row in shipped_records("shop-words.csv"):
        found.setdefault(row["meaning"], []).extend(row["words"].split())
    return found


@cache
def _patterns() -> dict[str, re.Pattern[str]]:
    """Fittings come first, so that a Schmierwagen is no block."""
    meanings = sorted(_vocabulary(), key=lambda meaning: meaning != "fitting")
    return {each: re.compile("|".join(map(translate, _vocabulary()[each]))) for each in meanings}


@cache
def _unspaced_words() -> re.Pattern[str]:
    every = (word for words in _vocabulary().values() for word in words)
    known = sorted((word for word in every if re.match(f"[{_UNSPACED}]", word)), key=len)
    return re.compile("|".join(reversed(known)))


@lru_cache(maxsize=4096)
def meaning_of(word: str) -> str:
    key = word.lower() if not re.search("[0-9]", word) else ""
    meaning = next((each for each, known in _patterns().items() if known.match(key)), "")
    # A capital Z or S is more likely a piece of a code than Polish or Czech.
    return "" if len(word) <= 2 and word.isupper() else meaning


def words_in(text: str) -> list[Word]:
    """Split a cell at its spaces, and wherever a word is joined to a code or to another word.

    >>> [word.text for word in words_in("HGH20CA-Dichtung, end-cap HGR20-1,5m")]
    ['HGH20CA', 'Dichtung', ',', 'end', 'cap', 'HGR20-1,5m']
    """
    text = without_basis(unicodedata.normalize("NFKC", text[:_LONGEST_CELL]))
    if not text.isascii():
        text = re.sub(f"[{_UNSPACED}]+", r" \g<0> ", text)
        text = _unspaced_words().sub(r" \g<0> ", text)
    found = []
    for piece in re.findall(r"(?:[^\s,;()\[\]|>]|(?<=[0-9]),(?=[0-9]))+|[,;(\[]", text):
        if piece in ",;([":
            found.append(Word(piece, "comma"))
        else:
            found += [Word(each, meaning_of(each)) for each in _apart(piece)]
    return found


def _apart(piece: str) -> list[str]:
    if len(piece) <= 3 and meaning_of(piece):  # w/o
        return [piece]

    def spaced(found: re.Match[str]) -> str:
        word = found[1]
        return f" {word} " if len(word) > 3 or (word[2:] and meaning_of(word)) else found[0]

    parted = re.sub(r"(?:^|[-/_:.])([^\W\d_]+)(?=$|[-/_:.!])", spaced, piece)
    return [word for each in parted.split() if (word := each.strip("-–/_:.!“„«»"))]


def before(words: list[Word], *meanings: str) -> list[Word]:
    return list(takewhile(lambda word: word.meaning not in meanings, words))


@lru_cache(maxsize=4096)
def wording_of(text: str) -> Wording:
    """A "seal kit for a block" is an accessory, and a "block with seals" is not."""
    words = words_in(text)
    sold = before(words, "without", "for", "like")
    head = before(words, *_LINKS)
    link = words[len(head)].meaning if words[len(head) :] else ""
    nouns = _nouns(sold)
    if not _nouns(head) and link in ("for", "like"):
        head = before(words, "with", "without")  # "For HGH20CA: end seal"
    elif not _nouns(head) and link in ("with", "and") and nouns == {"rail"}:
        nouns |= {"block"}  # "MGN12H with a rail"
    elif not _nouns(head) and link == "and":
        head = sold  # "Parts and accessories"
    first = before(head, "comma")
    meanings = {word.meaning for word in head}
    named = next((word for word in head if word.meaning in ("accessory", "fitting")), None)
    may_describe = (
        named not in first and _nouns(first) and meanings.isdisjoint(("accessory", "kit", "spare"))
    )
    return Wording(
        nouns=nouns,
        accessory=named.text if named and not may_describe else "",
        beside=named.text if named and may_describe else "",
        is_kit="kit" in meanings,
        unknown=tuple(word.text for word in head if word.is_prose and not word.meaning),
    )


def _nouns(words: list[Word]) -> frozenset[str]:
    return _GUIDE_NOUNS.intersection(word.meaning for word in words)
