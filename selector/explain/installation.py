"""One design's installation block, from the catalog and the makers' mounting tables."""

from __future__ import annotations

import math
from collections.abc import Iterator

from selector.catalog import installation as tables
from selector.catalog.names.order_code import as_ordered
from selector.figures import as_given, at_least
from selector.mechanics import mounting
from selector.mechanics.calculation import Calculation
from selector.model.axis import DEFAULT_BASE
from selector.model.catalog import Catalog, has_style
from selector.model.installation import Installation
from selector.rules import accuracy, bolts
from selector.rules.cautions import is_jointed

# Ours: in bolt diameters, the width from which a rail may have its holes in pairs.
_ROOM_FOR_TWO_ROWS = 6.5
_MOST_PIECES = 1000  # with more, the longest rail in a user's catalog is a slip
_THREE_IN_A_ROW = (
    "Three or more blocks in a row want a flatter base and table than two do: any bow along the "
    "travel forces the middle ones against the outer ones."
)


def installation_of(c: Calculation, catalog: Catalog) -> Installation:
    """For a calculation of one design."""
    guides, base = c.guides, c.axis.conditions.base or DEFAULT_BASE
    # The tables are for profile rails, whatever else their maker sells.
    part = accuracy.series_of(guides, 0) if guides.is_rail[0] else tables.Series("", "", 0.0)
    preload, grade = _class_and_grade(c, catalog)
    between = tables.tolerances(part, preload, grade)
    if c.layouts.rails[0] == 1:
        between = tables.Tolerances(math.nan, math.nan, 0.0, (), ())
    level_at_blocks = between.level_um_per_mm * float(c.layouts.rail_span_mm[0])
    level = level_at_blocks - between.level_less_um
    torque = tables.bolt_torque(part, guides.rail_bolt[0], base)
    lengths, figures, running_source = tables.running_parallelism(part, grade)
    length = round(float(c.rail_length_mm[0]), 6)
    running = next((um for mm, um in zip(lengths, figures, strict=True) if length <= mm), None)
    count, ends = rail_holes(c, 0)
    held = bolts.held_by(c, 0)
    notes = [*_of_level(level_at_blocks, between.level_less_um), *between.notes]
    notes += [torque.note] * bool(torque.note)
    notes += [_THREE_IN_A_ROW] * bool(c.layouts.blocks_per_rail[0] >= 3)
    sources = (*between.sources, torque.source, running and running_source, held and held.source)
    return Installation(
        preload_class=preload or None,
        accuracy_class=grade or None,
        running_parallelism_um=running,
        parallelism_um=_known(between.parallelism_um),
        level_um=0.0 if level < 0 else _known(level),
        rail_bolt=guides.rail_bolt[0] or None,
        bolt_class=torque.bolt_class or None,
        bolt_torque_Nm=_known(torque.torque_Nm),
        base=base,
        holds_sideways_N=_known(held.sideways_N) if held else None,
        holds_lifting_N=_known(held.lifting_N) if held else None,
        holds_basis=("published" if held.is_published else "estimated") if held else None,
        hole_count=count or None,
        hole_pitch_mm=_known(guides.hole_pitch_mm[0]) if count else None,
        holes_may_be_paired=bool(count) and _is_wide(c),
        end_distances_mm=ends,
        joints_mm=_joints(c, ends[0] if ends else math.nan) if is_jointed(c)[0] else (),
        block_bolt=guides.bolt_thread[0] or None,
        bolt_across_mm=_known(guides.bolt_across_mm[0]),
        bolt_along_mm=_known(guides.bolt_along_mm[0]),
        bolt_circle_mm=_known(guides.bolt_circle_mm[0]),
        holes_in_flange=bool(guides.on_shaft[0] and has_style(guides, "flanged")[0]),
        notes=tuple(notes),
        sources=tuple(dict.fromkeys(catalog.source_title(str(key)) for key in sources if key)),
    )


def _known(figure: float) -> float | None:
    return None if math.isnan(figure) else round(float(figure), 6)


def _class_and_grade(c: Calculation, catalog: Catalog) -> tuple[str, str]:
    row, named = int(c.guides.row[0]), c.guides.preload_class[0]
    classes = catalog.preloads.name[catalog.preloads.part == row].tolist()
    grade = accuracy.accuracy_classes(c, catalog)[0]
    # The class is that which the grade was picked for.
    preload, grades = as_ordered(catalog.series_notes[row], classes, named, c.axis.guide.accuracy)
    return preload or named, grade or next(iter(grades), "")


def rail_holes(c: Calculation, i: int) -> tuple[int, tuple[float, float] | None]:
    """Their number along one rail or supported shaft, and the end distances; or else 0 and None."""
    guides, length = c.guides, float(c.rail_length_mm[i])
    pitch, usual = float(guides.hole_pitch_mm[i]), float(guides.end_distance_mm[i])
    if not ((guides.is_rail[i] or c.is_supported[i]) and pitch > 0 and 0 < length < math.inf):
        return 0, None
    if coded := c.axis.layout.end_distances_mm:
        return round((length - sum(coded)) / pitch) + 1, coded
    if math.isnan(least := float(guides.min_end_distance_mm[i])):
        # Ours. None of PMI's is more than a millimetre above the bolt's diameter.
        least = (tables.thread_mm(guides.rail_bolt[i]) or pitch / 10) + 1
    count = mounting.holes(length, pitch, usual, least)
    return count, (mounting.end_distance(length, pitch, count),) * 2


def _joints(c: Calculation, first_hole_mm: float) -> tuple[tuple[float, ...], ...]:
    """Neighbouring rails are jointed a block's length apart, where the pieces allow it."""
    guides, rails = c.guides, int(c.layouts.rails[0])
    pitch = math.nan if math.isnan(first_hole_mm) else float(guides.hole_pitch_mm[0])
    length, longest = float(c.rail_length_mm[0]), float(guides.longest_rail_mm[0])
    if length > _MOST_PIECES * longest:
        return ()
    apart = float(guides.least_block_pitch_mm[0]) + (0.0 if math.isnan(pitch) else pitch)
    shift = apart / 2 if rails > 1 and apart > 0 else 0.0
    return tuple(
        mounting.joints(length, longest, first_hole_mm, pitch, shift * (-1) ** (rail + 1))
        for rail in range(rails)
    )


def _of_level(at_blocks_um: float, less_um: float) -> Iterator[str]:
    if not at_blocks_um * less_um > 0:
        return
    yield (
        f"The maker allows {at_least(at_blocks_um)} µm in level, less the {as_given(less_um)} µm "
        "by which the height of a block of this accuracy may be off."
        + (
            " That leaves nothing for the base: take a finer grade or a wider rail span, or "
            "measure across the blocks and shim them."
            if less_um >= at_blocks_um
            else ""
        )
    )


def _is_wide(c: Calculation) -> bool:
    """The catalog does not say how many rows of holes a rail has."""
    guides = c.guides
    room_mm = _ROOM_FOR_TWO_ROWS * (tables.thread_mm(guides.rail_bolt[0]) or math.inf)
    is_wide = has_style(guides, "wide")[0] or guides.rail_width_mm[0] > room_mm
    return bool(is_wide or c.is_supported[0])
