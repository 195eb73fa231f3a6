"""Choosing the parts that `catalog list` shows."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from fnmatch import fnmatchcase

import numpy as np

from selector.catalog.bolts import fastenings, standard_holes
from selector.catalog.drop_in import SAME_WITHIN_MM
from selector.catalog.names.part_filter import matching
from selector.catalog.names.part_names import index_of
from selector.catalog.names.reading import name_key
from selector.errors import InputError, did_you_mean, quoted
from selector.files.quantities.units import read_quantity
from selector.model.catalog import Catalog, Parts, has_style
from selector.model.columns import Flags, Ints

_SAME_STYLE = {"flange": "flanged", "flanged": "flange"}  # a rail's block, and a bushing


def listed_rows(
    catalog: Catalog,
    pattern: str,
    names: Mapping[str, Sequence[str]],
    at_most: Mapping[str, float],
    bolts: str | None = None,
    thread: str | None = None,
) -> Ints:
    """The rows that pass every filter; `names` and `at_most` are by column.

    A part with no dimensions is not known to be within a limit, so it is left out.
    """
    parts = catalog.parts
    chosen = _named(catalog, pattern)
    for column, wanted in names.items():
        flag = "--" + column.replace("_", "-")
        chosen &= (
            _styled(parts, wanted) if column == "style" else matching(parts, column, wanted, flag)
        )
    for column, limit in at_most.items():
        chosen &= getattr(parts, column) <= limit
    if bolts is not None:
        chosen &= _bolted(parts, bolts)
    if thread is not None:
        chosen &= _threaded(parts, thread)
    return np.flatnonzero(chosen)


def _named(catalog: Catalog, pattern: str) -> Flags:
    """A pattern with * or ? must fit the whole name, and any other may be anywhere in it.

    One that is in no name may be an order code or the code of a rail, or begin with a maker.
    """
    key = name_key(pattern).replace("[", "[[]")
    wildcard = key if "*" in key or "?" in key else f"*{key}*"
    chosen = np.array([fnmatchcase(name_key(name), wildcard) for name in catalog.parts.part])
    if not chosen.any() and (found := index_of(catalog).read(pattern)):
        chosen[list(found.rows)] = not found.may_be_another
    if not chosen.any() and len(words := pattern.split(maxsplit=1)) == 2:
        with suppress(InputError):  # the first word is no maker's
            of_maker = matching(catalog.parts, "maker", words[:1], "")
            return of_maker & _named(catalog, words[1])
    return chosen


def _styled(parts: Parts, styles: Sequence[str]) -> Flags:
    """The parts that have all the words of any of the styles."""
    known = sorted({word for style in set(parts.style) for word in style.casefold().split()})
    chosen = np.full(len(parts.style), not styles)
    for style in styles:
        has_all = np.ones(len(chosen), bool)
        for word in style.casefold().replace("-", "_").split():
            has_word = has_style(parts, word) | has_style(parts, _SAME_STYLE.get(word, word))
            if not has_word.any():
                remedy = did_you_mean(word, known) if known else "Give its parts a style."
                raise InputError("--style", f"the catalog has no style {quoted(word)}", remedy)
            has_all &= has_word
        chosen |= has_all
    return chosen


def _bolted(parts: Parts, pattern: str) -> Flags:
    """Two lengths are across and along the travel, and one is a bolt circle."""
    texts = re.split("[xX×*]", pattern.strip().lstrip("Øø⌀"))
    if len(texts) > 2 or not all(map(str.strip, texts)):
        remedy = "Give across x along, as in 35x50, or a flange's bolt circle, as in 32."
        raise InputError("--bolts", f"{quoted(pattern)} is not a bolt pattern", remedy)
    unit = re.sub(r"^[\d\s.,/]*", "", texts[-1])  # 1 x 1.5 in
    read_quantity(texts[-1], ("length",), "--bolts")
    lengths = [read_quantity(text, ("length",), "--bolts", unit=unit).value for text in texts]
    columns = (parts.bolt_across_mm, parts.bolt_along_mm) if texts[1:] else (parts.bolt_circle_mm,)
    near = [abs(own - mm) <= SAME_WITHIN_MM for own, mm in zip(columns, lengths, strict=True)]
    return np.asarray(np.all(near, axis=0))


def _threaded(parts: Parts, thread: str) -> Flags:
    holes = standard_holes(thread)
    if holes is None:
        remedy = "Give a thread, such as M6, or the diameter of a through hole, such as 6.6."
        raise InputError("--thread", f"{quoted(thread)} is not a thread or a hole", remedy)
    serves = {own: fastenings(holes) <= fastenings(own) for own in set(parts.bolt_thread)}
    return np.array([serves[own] for own in parts.bolt_thread])
