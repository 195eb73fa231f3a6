"""Parts, their preload classes and their prices."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from selector.model.columns import Columns, Flags, Floats, Ints, Texts, distinct

KINDS = ("profile_rail", "bushing", "ball_spline", "slide_table")
ROLLING_ELEMENTS = ("ball", "roller")
PRELOAD_LEVELS = ("clearance", "none", "light", "medium", "heavy")
EVERY_PRELOAD = "all"  # in guide.preload: each class that a part is sold in


class Parts(Columns):
    """A row a part. An unknown figure is NaN and an unknown text is empty."""

    maker: Texts
    series: Texts
    part: Texts
    kind: Texts
    rolling_element: Texts
    style: Texts  # words, such as "flange" or "housed double open"
    size: Floats
    usual_size: Floats  # only where the maker names the part by twice the usual size
    C_N: Floats
    sister_C_N: Floats  # only where C is doubted: that of the like part of the sister series
    C0_N: Floats
    rating_km: Floats
    # Static moment ratings of one block, and of two in contact.
    roll_Nm: Floats
    pitch_Nm: Floats
    yaw_Nm: Floats
    pitch2_Nm: Floats
    yaw2_Nm: Floats
    torque_dynamic_Nm: Floats
    torque_static_Nm: Floats
    # Published moment coefficients, 1/mm.
    E_roll: Floats
    E_pitch: Floats
    E_yaw: Floats
    E_pitch2: Floats
    E_yaw2: Floats
    # The series' load rule; never NaN.
    minor_share: Floats
    lift_factor: Floats
    lateral_factor: Floats
    static_lift_factor: Floats
    static_lateral_factor: Floats
    height_mm: Floats
    width_mm: Floats
    length_mm: Floats
    body_length_mm: Floats
    block_mass_kg: Floats
    rail_width_mm: Floats
    rail_height_mm: Floats
    hole_pitch_mm: Floats
    end_distance_mm: Floats
    min_end_distance_mm: Floats
    max_rail_length_mm: Floats  # in one piece
    max_jointed_length_mm: Floats  # only where the maker limits it; 0 if it is never jointed
    rail_kg_per_m: Floats
    # Between the outermost holes of the block; 0 for a single row of them.
    bolt_across_mm: Floats
    bolt_along_mm: Floats
    bolt_circle_mm: Floats  # of a flange
    bolt_thread: Texts  # "M6" if tapped, "Ø6.6" if bored through, "M8/Ø6.8" if it serves as both
    rail_bolt: Texts
    # The section of a spline shaft.
    shaft_I_mm4: Floats
    shaft_Z_mm3: Floats
    shaft_Ip_mm4: Floats
    shaft_Zp_mm3: Floats
    ball_rows: Floats
    max_stroke_mm: Floats
    temp_min_C: Floats
    temp_max_C: Floats
    max_speed_m_s: Floats
    max_accel_m_s2: Floats
    friction: Floats
    stiffness_N_per_um: Floats
    lateral_stiffness_N_per_um: Floats
    preload_N: Floats
    seal_drag_N: Floats  # of one whole block
    last_listed: Floats  # the year, only where a later catalog of its maker leaves the part out
    source: Texts  # a key of Catalog.sources, or the user's own words or file name
    caveat: Texts  # a doubt about the figures, repeated with every result on the part
    # Added by the reader.
    least_static_safety: Floats  # the maker's, where it is more than the usual
    least_static_safety_overhead: Floats
    built_in: Flags
    keeps_name: Flags  # its bare name means it, whatever other parts have that name too
    filled_in: Texts  # a sentence on what the reader supplied for blanks, or empty


def has_style(parts: Parts, word: str) -> Flags:
    styles, of_part = distinct(parts.style)
    return np.array([word in style.casefold().split() for style in styles], bool)[of_part]


class PreloadClasses(Columns):
    """A row for each class that a part is sold in, each part's lightest first."""

    part: Ints  # row of Catalog.parts
    name: Texts
    level: Texts  # one of PRELOAD_LEVELS, so that makers' classes can be compared
    preload_N: Floats
    # The ends of the radial clearance, where the maker gives one. Below 0 is interference.
    clearance_min_um: Floats
    clearance_max_um: Floats
    stiffness_N_per_um: Floats
    lateral_stiffness_N_per_um: Floats
    standard: Flags  # counts even when the user names no class
    source: Texts  # keys of Catalog.sources, joined by "+"


def read_only(columns: dict[str, Any]) -> dict[str, Any]:
    """One catalog serves every query of a process, so none may change it."""
    for column in columns.values():
        column.flags.writeable = False
    return columns


class OptionField(NamedTuple):
    """A place in an order code for options such as seals, and the symbols that may stand there."""

    field: str  # of the template
    symbols: tuple[str, ...]
    counted: tuple[str, ...]  # those that add no length or drag to the catalog's figures
    written: str  # the signs around them, as in "+{}"
    between: str


class SeriesNotes(NamedTuple):
    """What a maker says of a series, for one part's size."""

    accuracy_classes: tuple[str, ...] = ()
    order_code: str = ""  # a template; see catalog/names/order_code.py
    relubricate_km: float | None = None
    relubricate_months: float | None = None
    # Up to each load ratio P/C: the km in place of `relubricate_km`, and whether times C/P.
    relubricate_by_load: tuple[tuple[float, float, bool], ...] = ()
    relubricate_note: str = ""
    notes: str = ""
    # The rest serves the order code.
    order_note: str = ""  # a template too: how many to order
    part_suffix: str = ""  # the end of the part's name that the template places elsewhere
    spellings: tuple[tuple[str, str], ...] = ()  # a name, and what the code has for it
    classes_with_play: tuple[str, ...] = ()
    accuracy_by_class: tuple[tuple[str, tuple[str, ...]], ...] = ()  # where a class has fewer
    most_matched_rails: int | None = None  # in one set, where the maker lists no more
    option_fields: tuple[OptionField, ...] = ()  # those that the template has


class ShopNames(NamedTuple):
    """What else a series goes by in shops."""

    rail_codes: tuple[str, ...]  # templates, as for order codes, of its rail or shaft alone
    sold_as: tuple[str, ...]  # other letters for the start of its parts' names


@dataclass(frozen=True, eq=False, repr=False)
class Catalog:
    """The parts to choose from."""

    parts: Parts
    preloads: PreloadClasses
    series_notes: tuple[SeriesNotes, ...]  # one for each part
    sources: Mapping[str, str]  # source key → document and edition
    notes: tuple[str, ...] = ()  # what the reader guessed or ignored, for the user to see
    # By maker and series. Plain round shafts, which are no series' own, are under two blanks.
    shop_names: Mapping[tuple[str, str], ShopNames] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.parts.part)

    def source_title(self, source: str) -> str:
        """The document that a part's `source` names; a user's own words stand as they are."""
        return self.sources.get(source, source)


class Pieces(NamedTuple):
    """Rails of a fixed length, bare or with blocks on them.

    A range is the offers that differ only in length. It is stored once, however many parts run on
    its rail. The offers are sorted by range and then by length, and a longer one costs more.
    """

    ranges: Ints  # [place, column of the prices]: the ranges that serve it, and then -1
    blocks: Ints  # [range], on each rail
    rails: Ints  # [range], that a price buys
    least_per_m: Floats  # [range]: the lowest price over the metres that it buys
    lengths_mm: Floats  # every length on offer, rising
    key: Ints  # [offer]: its range × len(lengths_mm) + the index of its length there
    price: Floats  # [offer]


@dataclass(frozen=True, eq=False, repr=False)
class Prices:
    """What each part of one catalog costs: a price list, or the relative index.

    The arrays are [price break, part], by rising quantity. A break that a part lacks has an
    infinite `min_quantity`, so an unpriced part has only those. A blank price is NaN.

    A part's column of prices is for whichever preload class is cheapest. Where a list prices its
    classes apart, a column for each of `classes` follows those of the parts.
    """

    min_quantity: Floats
    block_price: Floats
    rail_price_per_m: Floats
    stock: Floats  # [part], in blocks; infinite where none is stated
    unit: str  # the currency, or ESTIMATE
    notes: tuple[str, ...] = ()
    classes: tuple[tuple[int, str], ...] = ()  # a part, and the name of its class
    pieces: Pieces | None = None
    # By part, the class of its cheapest code, where that is not the one that is usually ordered.
    cheapest_class: Mapping[int, str] = field(default_factory=dict)

    @property
    def is_estimate(self) -> bool:
        return self.unit == ESTIMATE

    def bind(self, by: str) -> bool:
        """Whether the list's gaps, breaks and stock limit a ranking in this order."""
        return by == "cost" and not self.is_estimate


ESTIMATE = "index (estimate)"
