"""NB's moment coefficients, for a user's part that has one of NB's numbers."""

from __future__ import annotations

import re
from functools import cache
from itertools import product

from selector.catalog.names.reading import name_key
from selector.catalog.shipped import shipped_records

# Each coefficient, and the rating that would take its place.
COEFFICIENTS = {
    "E_roll": "roll_Nm",
    "E_pitch": "pitch_Nm",
    "E_yaw": "yaw_Nm",
    "E_pitch2": "pitch2_Nm",
    "E_yaw2": "yaw2_Nm",
}
_NAMES_OF_NB = ("", "nb", "nbcorporation", "nipponbearing")


def nb_row(maker: str, part: str) -> dict[str, str] | None:
    """The part's row of NB's tables, unless it is another maker's. UU, for seals, is ignored."""
    if name_key(maker) not in _NAMES_OF_NB:
        return None
    return _rows().get(name_key(part).removesuffix("uu").removesuffix("-"))


def expanded(printed: str) -> list[str]:
    """The part numbers that one printed name stands for.

    >>> expanded("SEB(S)9WA(D)")
    ['SEB9WA', 'SEB9WAD', 'SEBS9WA', 'SEBS9WAD']
    >>> expanded("SGL15HTF(HTE,HTEX)")
    ['SGL15HTF', 'SGL15HTE', 'SGL15HTEX']
    """
    # After a block style, which ends in F, a bracket holds other styles; elsewhere, an option.
    if styles := re.fullmatch(r"(.*\d)([A-Z]*F)\((.*)\)", printed):
        return [styles[1] + style for style in (styles[2], *styles[3].split(","))]
    pieces = re.split(r"[()]", printed)
    choices = [("", piece) if place % 2 else (piece,) for place, piece in enumerate(pieces)]
    return ["".join(chosen) for chosen in product(*choices)]


@cache
def _rows() -> dict[str, dict[str, str]]:
    records = shipped_records("nb-moment-coefficients.csv")
    return {name_key(name): row for row in records for name in expanded(row["part_as_printed"])}
