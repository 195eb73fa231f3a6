"""The parts that fit where a given one does."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from selector.catalog.drop_in import SAME_WITHIN_MM, differences
from selector.catalog.names.lookup import find_part
from selector.catalog.names.part_names import shortest_name
from selector.catalog.shared_rails import Ordered, keeps_rail
from selector.errors import InputError, quoted
from selector.figures import as_given
from selector.model.catalog import Catalog, Parts
from selector.model.columns import Floats
from selector.model.design import JSON_FORMAT, plain
from selector.model.rating_basis import life_exponent, rating_at_100_km
from selector.notebook import html_table

NEAREST_SHOWN = 5
# A ball's and a roller's lives keep no fixed ratio, so they are compared at this share of C.
COMPARED_AT = 0.1

_TO_CHECK = {
    "profile_rail": "Bolt patterns are compared by their outermost holes. Check any holes between "
    "them, the depth of the threads, the block's length and where the rail's first hole is. A "
    "block runs only on its own maker's rail, and not every preload class is sold without one.",
    "bushing": "Bolt patterns are compared by their outermost holes. The catalog has no diameter "
    "for the body of a flanged bushing: check that, the number of holes and any retaining grooves.",
    "ball_spline": "Bolt patterns are compared by their outermost holes. Check the number of "
    "holes and the diameter of the nut's body. A nut runs only on its own maker's shaft.",
    "slide_table": "Bolt patterns are compared by the outermost holes of the table. Check those "
    "between them, and those of the bed.",
}


@dataclass(frozen=True)
class Compared:
    """One part beside the original. An unknown figure is None."""

    maker: str
    series: str
    part: str
    rolling_element: str
    height_mm: float
    width_mm: float
    rail_width_mm: float | None  # or the diameter of the shaft
    length_mm: float | None
    C_N: float
    rating_km: float
    C_100km_N: float
    C0_N: float
    relative_life: float
    source: str
    caveat: str
    unique_name: str = ""  # as a design has it
    bolt_across_mm: float | None = None
    bolt_along_mm: float | None = None
    bolt_circle_mm: float | None = None
    bolt_thread: str | None = None
    hole_pitch_mm: float | None = None
    rail_bolt: str | None = None
    drop_in: bool = False  # it bolts on in the original's place
    differs: tuple[str, ...] = ()  # from the original, in words
    keeps_rail: bool | None = None  # it runs on the original's rail or shaft; None if not known

    def cells(self) -> dict[str, Any]:
        return asdict(self) | {"differs": "; ".join(self.differs)}


@dataclass(frozen=True)
class Equivalents:
    """The parts of the same section, drop-ins first; if there are none, the nearest."""

    kind: str
    original: Compared
    equivalents: tuple[Compared, ...]
    nearest: tuple[Compared, ...]
    load_N: float  # the radial load on one block at which lives are compared
    notes: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        return {"format": JSON_FORMAT, **plain(asdict(self))}

    def _repr_html_(self) -> str:
        groups = {"original": [self.original], "equivalent": self.equivalents}
        groups["nearest"] = self.nearest
        rows = [
            [match, *part.cells().values()] for match, parts in groups.items() for part in parts
        ]
        return html_table(["match", *Compared.__annotations__], rows)


def equivalents(part: str, catalog: Catalog) -> Equivalents:
    """Any maker's parts of the same kind, height, width and rail width or shaft diameter."""
    row, found_as = find_part(catalog, part, "part")
    parts = catalog.parts
    kind = parts.kind[row]
    misfit = _misfit_mm(parts, row)
    others = np.arange(len(catalog)) != row
    rows = np.flatnonzero(others & (parts.kind == kind) & ~np.isnan(misfit))

    load = COMPARED_AT * float(parts.C_N[row])
    life = (rating_at_100_km(parts) / load) ** life_exponent(parts)
    life = life / life[row]
    length_change = abs(parts.length_mm - parts.length_mm[row])
    rows = rows[np.lexsort((-life[rows], length_change[rows], misfit[rows]))]
    exact = rows[misfit[rows] == 0]
    shown = _compared(catalog, [row, *(exact if exact.size else rows[:NEAREST_SHOWN])], life)
    original, found = shown[0], shown[1:]
    if exact.size:
        found = tuple(
            sorted(found, key=lambda e: (not e.drop_in, len(e.differs), not e.keeps_rail))
        )

    notes = [found_as, _TO_CHECK[kind]]
    if any(each.rolling_element != original.rolling_element for each in found):
        notes.append(
            f"Lives are compared at {as_given(load)} N a block, a tenth of the original's C. "
            "Between balls and rollers the ratio changes with the load."
        )
    notes += dict.fromkeys(each.caveat for each in shown)
    matched, nearest = (found, ()) if exact.size else ((), found)
    return Equivalents(kind, original, matched, nearest, load, tuple(filter(None, notes)))


def _track_width_mm(parts: Parts) -> Floats:
    on_a_shaft = (parts.kind == "bushing") | (parts.kind == "ball_spline")
    return np.where(on_a_shaft, parts.size, parts.rail_width_mm)


def _misfit_mm(parts: Parts, row: int) -> Floats:
    """How far each part's section is from that of `row`, summed over its dimensions."""
    dimensions = {"height": parts.height_mm, "width": parts.width_mm}
    if parts.kind[row] != "slide_table":
        name = "rail_width" if parts.kind[row] == "profile_rail" else "size"
        dimensions[name] = _track_width_mm(parts)
    if missing := [name for name, values in dimensions.items() if math.isnan(values[row])]:
        raise InputError(
            "part",
            f"the catalog has no {' or '.join(missing)} for {quoted(parts.part[row])}",
            "Give its dimensions in a catalog of your own, and load that with the built-in one.",
        )
    apart = np.array([abs(values - values[row]) for values in dimensions.values()])
    return np.where(apart <= SAME_WITHIN_MM, 0, apart).sum(axis=0)


def _compared(catalog: Catalog, rows: list[int], life: Floats) -> tuple[Compared, ...]:
    """The first row is the original."""
    parts = catalog.parts
    apart = {row: differences(parts, rows[0], row) for row in rows[1:]}
    rating, track = rating_at_100_km(parts), _track_width_mm(parts)
    return tuple(
        Compared(
            maker=parts.maker[row],
            series=parts.series[row],
            part=parts.part[row],
            rolling_element=parts.rolling_element[row],
            height_mm=float(parts.height_mm[row]),
            width_mm=float(parts.width_mm[row]),
            rail_width_mm=_known(track[row]),
            length_mm=_known(parts.length_mm[row]),
            C_N=float(parts.C_N[row]),
            rating_km=float(parts.rating_km[row]),
            C_100km_N=float(rating[row]),
            C0_N=float(parts.C0_N[row]),
            relative_life=float(life[row]),
            source=parts.source[row],
            caveat=parts.caveat[row],
            unique_name=shortest_name(catalog, row),
            bolt_across_mm=_known(parts.bolt_across_mm[row]),
            bolt_along_mm=_known(parts.bolt_along_mm[row]),
            bolt_circle_mm=_known(parts.bolt_circle_mm[row]),
            bolt_thread=parts.bolt_thread[row] or None,
            hole_pitch_mm=_known(parts.hole_pitch_mm[row]),
            rail_bolt=parts.rail_bolt[row] or None,
            drop_in=not any(each.rules_out for each in apart.get(row, ())),
            differs=tuple(each.words for each in apart.get(row, ())),
            keeps_rail=_keeps_rail(parts, rows[0], row),
        )
        for row in rows
    )


def _keeps_rail(parts: Parts, old: int, new: int) -> bool | None:
    old_mm, new_mm = _track_width_mm(parts)[[old, new]]
    if abs(new_mm - old_mm) > SAME_WITHIN_MM:
        return False
    return keeps_rail(parts, Ordered(old), Ordered(new)).keeps


def _known(value: float) -> float | None:
    return None if math.isnan(value) else float(value)
