"""What a part's name or order code says, and which spellings count as one name."""

from __future__ import annotations

from typing import NamedTuple

_HYPHENS = dict.fromkeys(map(ord, "‐‑‒–—−"), "-") | dict.fromkeys((0xAD, 0x200B, 0xFEFF))


def name_key(name: str) -> str:
    """What two spellings of one name share. Hyphens count: SYBS6-13 is not SYBS61-3."""
    if not name.isascii():
        import unicodedata

        name = unicodedata.normalize("NFKC", name).translate(_HYPHENS)
    return "".join(name.split()).casefold()


class Reading(NamedTuple):
    """What a name or an order code says. What it does not say is None."""

    rows: tuple[int, ...]  # of the catalog: the parts that it may mean, or a rail's blocks
    is_rail: bool = False
    by_series: bool = False  # a rail named only by series and size, as a shop may name a block
    is_plain: bool = True  # the part's own name, and no more
    blocks: int | None = None  # on one rail
    rails: int | None = None
    length_mm: float | None = None
    preload: str | None = None
    accuracy: str | None = None
    jointed: bool = False
    seals: str = ""
    unknown: tuple[str, ...] = ()  # pieces of unknown effect, which may be among the options
    may_be_another: bool = False  # an unknown piece may belong to the name, as the L of LM8L does
    options: tuple[str, ...] = ()  # the maker's symbols, which stay in the order code
    end_distances_mm: tuple[float, float] | None = None
    lacks: tuple[str, ...] = ()  # what a whole code leaves out, and the series' template writes
