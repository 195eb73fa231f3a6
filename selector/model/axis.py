"""An axis as the user describes it, in mm, kg, N, N·m, m/s, m/s², s and °C.

`None` means "not given", so that every default can be stated as an assumption. Any `Number` may
be an array with a figure for each of many cases; all such arrays in one axis have one length.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeVar

import numpy as np

from selector.model.columns import Floats, Ints, Number, Vector
from selector.model.frame import Frame

ORIGIN = (0.0, 0.0, 0.0)

STANDARD_GRAVITY = 9.80665
MOUNTINGS = ("horizontal", "inverted", "wall", "vertical")
SHAPES = ("constant", "sine", "sine_squared")
BASES = ("steel", "iron", "cast_iron", "aluminium")  # what the rails are bolted into
DEFAULT_BASE = "steel"
SUPPORTS = ("simple", "clamped", "cantilever", "continuous")
STIFFNESS_CHOICES = ("any", "published")
BLOCK_STYLES = {"flanged": "flange", "square": "square", "low": "low"}  # and the catalog's words
LIFE_UNITS = {"hours": "h", "distance": "km", "cycles": "cycles", "days": "days", "years": "years"}
MOST_RAILS = 4
MOST_BLOCKS_PER_RAIL = 6


class Mass(NamedTuple):
    name: str
    mass_kg: Number
    at: Vector
    at_end: Vector | None = None  # its place at the far end of the stroke
    during: tuple[str, ...] | None = None  # names of moves; None is always
    exact: bool = False  # its place is known exactly, so it never goes off centre


class Force(NamedTuple):
    name: str
    force_N: Vector
    at: Vector
    moment_Nm: Vector = ORIGIN
    at_end: Vector | None = None
    force_end_N: Vector | None = None
    shape: str = "constant"
    during: tuple[str, ...] | None = None
    exact: bool = False


class Peak(NamedTuple):
    """A rare event, such as a crash, that counts for strength and not for life."""

    name: str
    accel: Number | None = None  # acts either way
    force_N: Vector = ORIGIN
    at: Vector = ORIGIN
    moment_Nm: Vector = ORIGIN
    during: tuple[str, ...] | None = None


class Move(NamedTuple):
    name: str
    distance_mm: Number  # signed
    speed: Number
    accel: Number  # infinite where inertia is neglected
    decel: Number
    dwell_s: Number = 0.0
    repeat: Number = 1.0  # times in a cycle
    unstated: tuple[str, ...] = ()  # "accel" or "decel", if that is the least the timing allows


class Recording(NamedTuple):
    """Loads on the guides at a series of places."""

    position_mm: Floats  # [row], from the near end of the stroke
    wrench: Floats  # [Fx Fy Fz Mx My Mz, row], in N and N·mm
    distance_mm: Floats  # [row], the travel that each row stands for
    stand_ins: int = 0  # the first rows are averages of many, so no peak is read from them
    accel: Floats | None = None  # [row], along +x


class Trace(NamedTuple):
    """A recorded cycle."""

    name: str
    rows: Recording
    summary: Recording  # a few thousand rows at most, for searching
    direction: Floats  # [row], the sign of the velocity
    time_share: Floats  # [row]
    stroke_mm: float
    seconds: float | None
    top_speed: float | None
    short_run_mm: float = np.inf  # see mechanics/duty/reversals.py
    top_accel: float | None = None
    has_loads: bool = True  # or else it records only the motion
    by_accel: Trace | None = None  # the same cycle in few rows, see traces/reduction.py
    by_angle: bool = False  # a cam table, whose times follow from the cycle rate
    read_with: Mapping[str, object] = {}  # the keys of [motion] that say how to read it


class Motion(NamedTuple):
    moves: tuple[Move, ...] = ()
    cycles_per_minute: Number | None = None
    trace: Trace | None = None
    trace_scale: Number = 1.0  # on its loads
    trace_accel_scale: Number = 1.0
    # Strength alone needs no "stroke" or "speed". The moves then have a token one.
    unstated: tuple[str, ...] = ()


class Span(NamedTuple):
    """A range for the search to choose from."""

    least_mm: Number
    most_mm: Number


class Layout(NamedTuple):
    rails: tuple[int, ...] | None = None
    blocks_per_rail: tuple[int, ...] | None = None
    rail_span: Number | Span | None = None
    block_span: Number | Span | None = None
    touching: bool = False
    overtravel_mm: Number | None = None
    joints: bool | None = None
    rail_length_mm: Number | None = None
    end_distances_mm: tuple[float, float] | None = None  # from a checked order code


def rail_counts(layout: Layout) -> tuple[int, ...]:
    return layout.rails or ((1, 2) if layout.rail_span is None else (2,))


def block_counts(layout: Layout) -> tuple[int, ...]:
    spaced = layout.block_span is not None or layout.touching
    return layout.blocks_per_rail or ((2,) if spaced else (1, 2))


class Conditions(NamedTuple):
    load_factor: Number | str | None = None  # or the name of a maker's table
    temperature: Number | None = None
    hardness: Number | None = None
    temperature_factor: Number | None = None
    hardness_factor: Number | None = None
    reliability: Number | None = None
    mean_load_fraction: Number | None = None
    contact_factor: Number | None = None
    min_eccentricity: Number | None = None
    ball_rows_straddle: bool = False
    hours_per_day: Number | None = None
    days_per_year: Number | None = None
    formulas_only: bool = False  # no objections, and no default off-centre rule
    base: str | None = None  # one of BASES
    cost_tiers: bool | None = None  # whether the cost index allows for the brand
    alignment_um: Number | None = None  # how parallel the shop can set two rails


class Requirements(NamedTuple):
    life: Number | None = None
    life_unit: str = "hours"  # one of LIFE_UNITS
    static_safety: Number | str | None = None  # or the name of a class of service
    deflection_um: Number | None = None
    strength_only: bool = False  # no life is asked for
    rating_ratio: Number | None = None  # C for 100 km over the largest moving load
    running_parallelism_um: Number | None = None


class Gauge(NamedTuple):
    """Where deflection is measured, and from which move's position."""

    at: Vector | None = None
    relative_to: str | None = None
    is_tool: bool = False  # a machine put it there, and no key did


class Shaft(NamedTuple):
    support: str | None = None
    length_mm: Number | None = None
    max_sag_mm: Number | None = None
    max_twist: Number | None = None  # degrees a metre
    bending_alone: bool = False  # counts as the deflection, where the blocks have no stiffness


class GuideChoice(NamedTuple):
    makers: tuple[str, ...] = ()
    series: tuple[str, ...] = ()
    kinds: tuple[str, ...] = ()
    parts: tuple[str, ...] = ()
    rolling_element: tuple[str, ...] = ()
    preload: tuple[str, ...] = ()
    accuracy: str | None = None
    max_height: Number | None = None
    max_width: Number | None = None
    max_length: Number | None = None
    min_size: Number | None = None
    stiffness: str | None = None  # one of STIFFNESS_CHOICES
    options: tuple[str, ...] = ()  # the symbols in a checked order code
    styles: tuple[str, ...] = ()  # of BLOCK_STYLES
    preferred: tuple[str, ...] = ()  # makers, series or parts


class Application(NamedTuple):
    """A kind of machine, with the defaults that it sets."""

    name: str
    rating_ratio: float
    rating_ratio_source: str
    static_safety: float
    static_safety_source: str
    min_size: float
    preload: tuple[str, ...]  # levels
    kinds: tuple[str, ...]
    # How its builders choose. These count through `Axis.practice`.
    builders_kinds: tuple[str, ...]  # in place of `kinds`, if any
    standard_rails_from: float  # a size, or 0 where any guide will do
    rail_size_by_stroke: tuple[tuple[float, float], ...]  # from each stroke in mm, the least size
    balls_first: bool
    choice_source: str


class Defaults(NamedTuple):
    """What an axis took from a firm's standards."""

    file: str | None = None
    keys: tuple[str, ...] = ()  # as `--set` names them


class Origin:
    """The document that an axis was loaded from, if any. Equal axes may have different ones."""

    def __init__(self, document: object = None) -> None:
        self.document = document

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Origin)

    def __hash__(self) -> int:
        return 0

    def __repr__(self) -> str:
        return "Origin()"


class Axis(NamedTuple):
    """One axis. Make it with `load_axis`; its fields are not part of the public interface."""

    motion: Motion
    masses: tuple[Mass, ...] = ()
    forces: tuple[Force, ...] = ()
    peaks: tuple[Peak, ...] = ()
    name: str = ""
    mounting: str | None = None
    incline_deg: Number = 0.0
    bank_deg: Number = 0.0
    gravity: Number = STANDARD_GRAVITY
    drive: tuple[Number, Number] | None = None  # y, z
    layout: Layout = Layout()
    conditions: Conditions = Conditions()
    require: Requirements = Requirements()
    gauge: Gauge = Gauge()
    shaft: Shaft = Shaft()
    guide: GuideChoice = GuideChoice()
    application: Application | None = None
    frame: Frame | None = None  # that its file is in; every figure here is in its own
    notes: tuple[str, ...] = ()  # what the reader assumed
    origin: Origin = Origin()  # for a sweep's columns to be laid over
    defaults: Defaults = Defaults()

    @property
    def practice(self) -> Application | None:
        """The application whose builders' way of choosing counts: none by the formulas alone."""
        return None if self.conditions.formulas_only else self.application

    @property
    def own_min_size(self) -> Number | None:
        """The least size that replaces the application's. A standard's can only raise that."""
        return None if "guide.min_size" in self.defaults.keys else self.guide.min_size

    @property
    def standard_rails_from(self) -> float:
        """The least size, where the application asks for standard rails; or else 0."""
        guide = self.guide
        is_chosen = guide.series or guide.parts or self.own_min_size is not None
        return self.practice.standard_rails_from if self.practice and not is_chosen else 0.0

    @property
    def usual_kinds(self) -> tuple[str, ...]:
        """The kinds that the application keeps to. What the user names wins over them."""
        if not self.application or self.guide.kinds or self.guide.series or self.guide.parts:
            return ()
        return (self.practice.builders_kinds if self.practice else ()) or self.application.kinds

    @property
    def balls_first(self) -> bool:
        """Whether rollers rank after balls: not if the user has asked for them."""
        is_chosen = self.guide.rolling_element or self.guide.series or self.guide.parts
        return bool(self.practice and self.practice.balls_first and not is_chosen)

    def changed(self, path: str, value: object) -> Axis:
        """A copy with one field set: `changed("layout.joints", True)`."""
        section, _, field = path.partition(".")
        if field:
            value = getattr(self, section)._replace(**{field: value})
        changes: dict[str, Any] = {"origin": Origin(), section: value}
        return self._replace(**changes)


_Value = TypeVar("_Value")


def case_count(axis: Axis) -> int:
    return next((len(array) for array in _case_arrays(axis)), 1)


def _case_arrays(value: object) -> Iterator[Floats]:
    if isinstance(value, np.ndarray) and value.ndim:
        yield value
    elif isinstance(value, tuple) and not isinstance(value, Trace):
        for item in value:
            yield from _case_arrays(item)


def take_cases(value: _Value, rows: Ints | int) -> _Value:
    """Some of an axis's cases, or with a single row, that case in plain numbers."""
    taken: Any = value
    if isinstance(value, np.ndarray) and value.ndim:
        taken = float(value[rows]) if isinstance(rows, int) else value[rows]
    elif isinstance(value, tuple) and not isinstance(value, Trace):
        items = (take_cases(item, rows) for item in value)
        taken = getattr(value, "_make", tuple)(items)
    return taken


def given(value: Number | None, default: Number) -> Number:
    return default if value is None else value
