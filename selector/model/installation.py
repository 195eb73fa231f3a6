"""What the fitter needs to know of one design."""

from __future__ import annotations

from typing import NamedTuple


class Installation(NamedTuple):
    """A figure is None where the catalog lacks it, or where the design has no use for it."""

    # What the tables were read for: as chosen, or else as the order code assumes.
    preload_class: str | None
    accuracy_class: str | None
    running_parallelism_um: float | None  # of a block along its rail, in that grade
    # Allowed between the outermost rails.
    parallelism_um: float | None
    level_um: float | None
    rail_bolt: str | None
    bolt_class: str | None  # the strength class that the torque is for
    bolt_torque_Nm: float | None
    base: str
    # What the bolts of one block and its rail hold; sideways, with no shoulder.
    holds_sideways_N: float | None
    holds_lifting_N: float | None
    holds_basis: str | None  # "published" for this part, or "estimated" from its size and bolt
    # Along one rail.
    hole_count: int | None
    hole_pitch_mm: float | None
    holes_may_be_paired: bool  # side by side, on a wide rail or foot; the count is of one row
    end_distances_mm: tuple[float, float] | None
    joints_mm: tuple[tuple[float, ...], ...]  # from each rail's −x end, the +y rail first
    # The holes of one block.
    block_bolt: str | None
    bolt_across_mm: float | None
    bolt_along_mm: float | None
    bolt_circle_mm: float | None
    holes_in_flange: bool  # they lie in its face, and `bolt_along_mm` is upright
    notes: tuple[str, ...]
    sources: tuple[str, ...]
