"""Matching a typed order code against the steps of one template.

A step that is not needed may be missing, as shops leave out what they please. What no step takes
is an unknown piece, and the way through the steps that leaves the least unknown wins.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any, NamedTuple

from selector.catalog.names.code_options import options_at
from selector.catalog.names.code_text import Squeezed, squeezed
from selector.model.catalog import OptionField

# The trade's marks for seals and scrapers. They change no rating.
SEALS = ("UU", "SS", "DD", "ZZ", "KK", "PP")
_MOST_BLOCKS, _SHORTEST_UNMARKED_MM = 19, 20
_COST_OF_A_PIECE = 1.5  # in letters, so that an unknown word is not cut up to find a grade in it
_END_MM = r"([0-9]{1,3}(?:[.,][0-9]{1,3})?)"
_ENDS = re.compile(rf"[-‐‑–−]{_END_MM}/{_END_MM}(?![0-9])")


class Step(NamedTuple):
    field: str  # of a Reading; empty for a word that is always the same
    spellings: tuple[tuple[str, Any], ...] = ()  # each with its meaning; none for a number
    needed: bool = False
    before: str = ""  # the letters around a number, as in R1000 or 1000L
    after: str = ""
    digits: int = 0  # of a number that is padded with zeros
    options: OptionField | None = None


class Parse(NamedTuple):
    cost: float
    said: tuple[tuple[str, Any], ...]
    unknown: tuple[tuple[int, int], ...]  # from, to


def parsed(typed: Squeezed, steps: tuple[Step, ...]) -> Parse | None:
    """The way through the steps that leaves the least of the text unknown."""
    text = typed.text
    name_step = next(number for number, step in enumerate(steps) if step.needed)

    @cache
    def rest(at: int, number: int, after_unknown: bool) -> Parse | None:
        if at == len(text):
            return None if any(step.needed for step in steps[number:]) else Parse(0, (), ())
        ways: list[Parse] = []

        def go(end: int, onward: int, said: tuple[tuple[str, Any], ...]) -> None:
            if found := rest(end, onward, after_unknown and end == at):
                ways.append(found._replace(said=said + found.said))

        if number < len(steps):
            for end, value in _matches(typed, at, steps[number], after_unknown):
                go(end, number + 1, ((steps[number].field, value),))
            if not steps[number].needed:
                go(at, number + 1, ())
        if number > name_step:
            if text[at : at + 2] in SEALS:
                go(at + 2, number, (("seals", text[at : at + 2]),))
            if at in typed.gaps or not after_unknown:
                for end in _unknown_ends(typed, at):
                    if found := rest(end, number, True):
                        cost = found.cost + end - at + _COST_OF_A_PIECE
                        ways.append(Parse(cost, found.said, ((at, end), *found.unknown)))
        return min(ways, key=lambda way: way.cost, default=None)

    return rest(0, 0, False)


def _matches(typed: Squeezed, at: int, step: Step, after_unknown: bool) -> Iterator[Any]:
    """Where the step may end if it starts here, and what it then says."""
    for spelling, meaning in step.spellings:
        pattern, signs = _spelt(spelling)
        if (found := pattern.match(typed.text, at)) and found[0]:
            # A hyphen between two digits counts: SYBS6-13 is not SYBS61-3.
            inner = {gap - at for gap in typed.signs if at < gap < found.end()}
            if all(gap in signs or not found[0][gap - 1 : gap + 1].isdigit() for gap in inner):
                yield found.end(), meaning
    if step.options:
        yield from options_at(typed, at, step.options)
    if step.field == "end_distances_mm" and (ends := _ENDS.match(typed.spaced(at))):
        first, last = (float(each.replace(",", ".")) for each in ends.groups())
        yield at + len(squeezed(ends[0]).text), (first, last)
    if not step.spellings and step.field in ("blocks", "length_mm", "rails"):
        yield from _numbers(typed, at, step, after_unknown)


@lru_cache(maxsize=4096)
def _spelt(spelling: str) -> tuple[re.Pattern[str], frozenset[int]]:
    """A star in a template stands for a digit that the maker fills in."""
    text, gaps, _ = squeezed(spelling)
    return re.compile(text.replace("*", "[*0-9]")), gaps


def _numbers(typed: Squeezed, at: int, step: Step, after_unknown: bool) -> Iterator[Any]:
    text, is_length = typed.text, step.field == "length_mm"
    for before in dict.fromkeys((step.before, "", "L" * is_length)):
        start = at + len(before)
        if not text.startswith(before, at) or (step.field == "rails" and not before):
            continue
        end = start
        while text[end : end + 1].isdecimal() and (end == start or end not in typed.gaps):
            end += 1
        is_padded = 0 < step.digits <= end - start  # so it may run on from the size
        if not start < end <= start + 6 or (typed.splits_a_number(start) and not is_padded):
            continue
        value = int(text[start:end])
        # The 2 of an unknown E2 counts nothing, but the 1000 of T1000 is still a length.
        if not value or (after_unknown and start == at not in typed.gaps and value < 100):
            continue
        if not is_length:
            yield from [(end, value)] if value <= _MOST_BLOCKS else []
            continue
        for after in dict.fromkeys((step.after, "", "L", "MM")):
            if text.startswith(after, end) and (before or after or value >= _SHORTEST_UNMARKED_MM):
                yield end + len(after), float(value)


def _unknown_ends(typed: Squeezed, at: int) -> list[int]:
    """An unknown piece stops at the next gap or before, and a word of letters is unknown whole."""
    start = max(gap for gap in typed.gaps if gap <= at)
    end = min(gap for gap in typed.gaps if gap > at)
    if typed.text[start:end].isalpha():
        if at == start:
            return [end]
        return [end] if typed.text[start:at] in SEALS else []
    return [each for each in range(end, at, -1) if not typed.splits_a_number(each)]
