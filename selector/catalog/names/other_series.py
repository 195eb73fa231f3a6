"""Series that the catalog lacks, and whose they are. They are listed in other-series.csv."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from selector.catalog.names.code_text import squeezed
from selector.catalog.shipped import shipped_records

HOW_TO_ADD = (
    "To add a part, copy its maker's figures into the file that 'selector init catalog' prints, "
    "and give that with --catalog."
)
_KINDS = {
    "profile_rail": "profile rails",
    "bushing": "bushings",
    "ball_spline": "ball splines",
    "slide_table": "slide tables",
}


class NameParts(NamedTuple):
    """HGH20CA is HGH, 20 and CA."""

    letters: str
    size: str
    ending: str


class OtherSeries(NamedTuple):
    maker: str
    kind: str
    name: str
    letters: str
    endings: tuple[str, ...]  # how its names go on after the size, where the letters are shared

    def has(self, name: NameParts) -> bool:
        return name.letters == self.letters and name.ending.startswith(self.endings or "")

    @property
    def sentence(self) -> str:
        return (
            f"{self.maker}'s series {self.name}, of {_KINDS[self.kind]}, is not in the catalog. "
            f"{HOW_TO_ADD}"
        )


def name_parts(squeezed_name: str) -> NameParts:
    """Split a name, less any count of blocks in front of it."""
    found = re.fullmatch(r"[0-9]*([^0-9]*)([0-9]{0,9})(.*)", squeezed_name, re.DOTALL)
    assert found is not None
    return NameParts(*found.groups())


@cache
def other_series() -> list[OtherSeries]:
    return [
        OtherSeries(
            row["maker"], row["kind"], row["series"] or each, each, tuple(row["endings"].split())
        )
        for row in shipped_records("other-series.csv")
        for each in row["letters"].split()
    ]


def lacking_series(text: str, held: Iterable[NameParts]) -> OtherSeries | None:
    """The series of a part's name or a series' own, unless the user's catalog has parts of it."""
    words = text.split()
    # A maker's name of a word or two may come first.
    for typed in (squeezed(" ".join(words[start:])).text for start in range(len(words[:3]))):
        for series in other_series():
            if series.has(name_parts(typed)) or typed == squeezed(series.name).text:
                return None if any(map(series.has, held)) else series
    return None
