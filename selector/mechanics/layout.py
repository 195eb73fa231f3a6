"""The pattern of blocks under a rigid table, and how it shares out a load."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from selector.mechanics.guides import CLOSE_PITCH, Guides
from selector.model.columns import Columns, Flags, Floats, Ints

CLEAR_PITCH = 2.0  # block lengths
DEFAULT_RAIL_PITCH = 3.0  # block widths
ROUNDING = 1e-9


class Layouts(Columns):
    """Arrays of [design]. A span is between the outermost centres, and 0 with only one."""

    rails: Ints
    blocks_per_rail: Ints
    rail_span_mm: Floats
    block_span_mm: Floats  # NaN for touching blocks of unknown length


class Levers(NamedTuple):
    """Newtons on a corner block for each N·mm of moment on the table, by [design]."""

    blocks: Floats
    close: Flags
    # Carried as a couple between blocks.
    across: Floats
    along: Floats
    # Carried inside each block; 0 where the coefficient is missing, which `lacks` then tells.
    roll: Floats
    static_roll: Floats
    pitch: Floats
    yaw: Floats
    lacks: Flags  # [roll pitch yaw, design]


def levers(layouts: Layouts, guides: Guides, touching: bool) -> Levers:
    rails, per_rail = layouts.rails, layouts.blocks_per_rail
    blocks = (rails * per_rail).astype(float)
    several = per_rail > 1
    border = CLOSE_PITCH * (1 - ROUNDING) * guides.length_mm * (per_rail - 1)
    close = several & (touching | (layouts.block_span_mm < border))
    spaced = several & ~close

    def inside(single: Floats, pair: Floats) -> Floats:
        return np.where(spaced, 0.0, np.where(close, pair, single) / rails)

    inner = np.stack(
        [
            np.where(rails > 1, 0.0, guides.roll_coefficient / blocks),
            inside(guides.pitch_coefficient, guides.pair_pitch_coefficient),
            inside(guides.yaw_coefficient, guides.pair_yaw_coefficient),
            np.where(rails > 1, 0.0, guides.static_roll_coefficient / blocks),
        ]
    )
    lacks = np.isnan(inner)
    lacks[0] |= lacks[3]
    roll, pitch, yaw, static_roll = np.fmax(inner, 0.0)
    across = couple(rails, layouts.rail_span_mm, rails > 1) / blocks
    along = couple(per_rail, layouts.block_span_mm, spaced) / blocks
    return Levers(blocks, close, across, along, roll, static_roll, pitch, yaw, lacks[:3])


def couple(count: Ints, span_mm: Floats, acts: Flags) -> Floats:
    """n·x/Σx² for the outermost of n evenly spaced blocks."""
    return np.where(acts, 6 * (count - 1) / ((count + 1) * np.where(acts, span_mm, 1.0)), 0.0)


def place(index: int | Ints, count: Ints) -> Floats:
    """Where one of `count` evenly spaced blocks sits, from −1 to 1."""
    return (2 * index - (count - 1)) / np.maximum(count - 1, 1)


def is_lone_shaft(guides: Guides, rails: Ints) -> Flags:
    """A single round shaft, which cannot hold roll."""
    return guides.is_bushing & (rails == 1)


def is_several_tables(guides: Guides, blocks: Ints) -> Flags:
    """A slide table is one unit, and cannot be laid out as blocks are."""
    return guides.is_table & (blocks > 1)


def may_joint(guides: Guides, allowed: bool | None) -> Flags:
    """Only a profile rail or a supported shaft can be. `allowed` is what the axis says, if any."""
    return guides.jointable if allowed is None else (guides.is_rail | guides.is_open) & allowed


def rail_length(needed_mm: Floats, guides: Guides) -> Floats:
    """The needed length, rounded up to whole hole pitches and two end distances."""
    ends = 2 * np.fmax(guides.end_distance_mm, 0.0)
    pitches = np.maximum(np.ceil((needed_mm - ends) / guides.rail_step_mm - ROUNDING), 1)
    return np.where(np.isnan(guides.rail_step_mm), needed_mm, pitches * guides.rail_step_mm + ends)
