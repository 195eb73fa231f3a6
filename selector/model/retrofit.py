"""What is found about a guide that has run, and about the designs that could take its place."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from selector.model.design import Caution, Design


class ServiceLife(NamedTuple):
    """The life that a guide reached, beside the one calculated for it."""

    lasted: str  # as it was given
    lasted_km: float
    lasted_h: float  # of running
    calculated_km: float  # that 90 % of guides reach, with the axis's own load factor
    load_factor: float  # the axis's own
    implied_load_factor: float | None  # None if no factor up to 10 gives that life
    finding: str  # "longer", "preload", "load", "beyond_tables" or "unexplained"
    summary: str
    suspects: tuple[Caution, ...]
    alerts: tuple[str, ...]  # guesses that could make the implied factor too low


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Replacement(Design):
    """A design that bolts on in an old guide's place."""

    keeps_rail: bool | None  # None where the maker's documents do not say
    keeps_rail_reason: str
    stroke_lost_mm: float | None  # between the same stops; below 0 for a shorter block
    differs: str  # from the old part, without ruling it out
    passing_classes: str  # every preload class in which this part passes


class OldGuide(NamedTuple):
    """The guide to be replaced, as calculated with the axis's own load factor."""

    maker: str | None
    unique_name: str
    kind: str
    preload_class: str | None
    life_km: float | None
    life_h: float | None
    life_cycles: float | None
    life_days: float | None
    life_years: float | None
    static_safety: float | None


class Retrofit(NamedTuple):
    """The old guide, and how a selection stands to it."""

    old: OldGuide
    fitting_parts: tuple[str, ...]  # the old part and its drop-ins
    on_old_rail: Replacement | None  # the best design that keeps the rail
    load_factor: float  # on which the new guide is sized
    notes: tuple[Caution, ...]  # what changes with the best design
