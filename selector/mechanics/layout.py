"""Layouts: where the blocks are, and how they share out the load on a rigid table.

A layout is the places of its blocks. Those that the search tries are even rectangles, for which
the sums over the blocks have closed forms, and the worst block is always at a corner.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from selector.mechanics.block_loads import MX, MY, MZ, Places, Shares, in_one_plane
from selector.mechanics.guides import CLOSE_PITCH, Guides
from selector.mechanics.life import LoadRule
from selector.model.columns import ROUNDING, Columns, Flags, Floats, Ints, Number

CLEAR_PITCH = 2.0  # block lengths
DEFAULT_RAIL_PITCH = 3.0  # block widths
# The signs of the corners' x and y, as the leading axes of [x, y, sample, design].
CORNER_X = np.array([-1.0, 1.0]).reshape(2, 1, 1, 1)
CORNER_Y = np.array([-1.0, 1.0]).reshape(1, 2, 1, 1)


class Layouts(Columns):
    """Even rectangles, by [design]. A span is between the outer centres, and 0 with only one."""

    rails: Ints
    blocks_per_rail: Ints
    rail_span_mm: Floats
    block_span_mm: Floats  # NaN for touching blocks of unknown length

    @property
    def blocks(self) -> Ints:
        return self.rails * self.blocks_per_rail

    @property
    def places(self) -> Places:
        """[block, design], from the rear and with the +y rail first. A design that has fewer
        blocks than another repeats its last."""
        number = np.minimum(np.arange(self.blocks.max())[:, None], self.blocks - 1)
        rail, along = np.divmod(number, self.blocks_per_rail)
        x = even_place(along, self.blocks_per_rail) * self.block_span_mm / 2
        return Places(x + 0.0, 0.0 - even_place(rail, self.rails) * self.rail_span_mm / 2)


class Pattern(NamedTuple):
    """How the blocks of some designs carry a load, by [design]."""

    blocks: Floats
    close_blocks: Ints  # on each rail, in close contact; 1 where they are spaced
    # A moment is a couple between the blocks where it can be. Elsewhere these four are 0.
    corner_x_mm: Floats
    corner_y_mm: Floats
    per_sum_x2: Floats  # 1/Σx²
    per_sum_y2: Floats  # 1/Σy²
    # Otherwise each block takes this share of it inside itself. Yaw is shared as pitch is.
    roll_share: Floats
    pitch_share: Floats
    # The coefficients for that, in 1/mm. One that is not needed, or is missing, is 0.
    E_roll: Floats
    E_roll_static: Floats
    E_pitch: Floats
    E_yaw: Floats
    lacks: Flags  # [roll pitch yaw, design]: a coefficient that it would need is missing

    @property
    def close(self) -> Flags:
        return self.close_blocks > 1

    @property
    def along(self) -> Floats:
        """x/Σx² of a corner block: its newtons for each N·mm of pitch or yaw."""
        return self.corner_x_mm * self.per_sum_x2

    @property
    def across(self) -> Floats:
        """y/Σy² of a corner block: its newtons for each N·mm of roll."""
        return self.corner_y_mm * self.per_sum_y2

    def take(self, rows: Ints) -> Pattern:
        return Pattern._make(column[..., rows] for column in self)

    def shares_at(self, x_mm: Number, y_mm: Number) -> Shares:
        """Of the blocks at these places. An unknown x is that of blocks that carry no couple."""
        x_share, y_share = np.nan_to_num(x_mm) * self.per_sum_x2, y_mm * self.per_sum_y2
        return self._with_inside(in_one_plane(1 / self.blocks, x_share, y_share))

    def corner_shares(self) -> Shares:
        """[x, y, 1, design], less the corners that are loaded alike in all these designs.

        A block's equivalent load is convex in its place, so no block is worse off than these.
        """
        along, across = self.along, self.across
        x, y = CORNER_X[: 1 + along.any()], CORNER_Y[:, : 1 + across.any()]
        return self._with_inside(in_one_plane(1 / self.blocks, x * along, y * across))

    def _with_inside(self, shares: Shares) -> Shares:
        inside = {MX: self.roll_share} if self.roll_share.any() else {}
        if self.pitch_share.any():
            inside |= {MY: self.pitch_share, MZ: self.pitch_share}
        return shares._replace(inside=inside)

    def load_rule(self, guides: Guides, *, static: bool) -> LoadRule:
        if static:
            factors = guides.static_lift_factor, guides.static_lateral_factor
            return LoadRule(*factors, self.E_roll_static, self.E_pitch, self.E_yaw)
        factors = guides.lift_factor, guides.lateral_factor
        return LoadRule(*factors, self.E_roll, self.E_pitch, self.E_yaw)


def pattern_of(layouts: Layouts, guides: Guides, touching: bool) -> Pattern:
    """See the table of layouts under "Block loads" in docs/method.md."""
    rails, per_rail, blocks = layouts.rails, layouts.blocks_per_rail, layouts.blocks.astype(float)
    several, one_rail = per_rail > 1, rails == 1
    border = CLOSE_PITCH * (1 - ROUNDING) * guides.length_mm * (per_rail - 1)
    close = several & (touching | (layouts.block_span_mm < border))
    spaced = several & ~close

    def unless_spaced(single: Floats, pair: Floats) -> Floats:
        return np.where(spaced, 0.0, np.where(close, pair, single))

    needed = np.stack(
        [
            np.where(one_rail, guides.roll_coefficient, 0.0),
            unless_spaced(guides.pitch_coefficient, guides.pair_pitch_coefficient),
            unless_spaced(guides.yaw_coefficient, guides.pair_yaw_coefficient),
            np.where(one_rail, guides.static_roll_coefficient, 0.0),
        ]
    )
    lacks = np.isnan(needed)
    lacks[0] |= lacks[3]
    roll, pitch, yaw, static_roll = np.fmax(needed, 0.0)
    return Pattern(
        blocks=blocks,
        close_blocks=np.where(close, per_rail, 1),
        corner_x_mm=np.where(spaced, layouts.block_span_mm / 2, 0.0),
        corner_y_mm=layouts.rail_span_mm / 2,
        per_sum_x2=per_square_sum(per_rail, layouts.block_span_mm, spaced) / rails,
        per_sum_y2=per_square_sum(rails, layouts.rail_span_mm, ~one_rail) / per_rail,
        roll_share=one_rail / blocks,
        pitch_share=~spaced / rails,
        E_roll=roll,
        E_roll_static=static_roll,
        E_pitch=pitch,
        E_yaw=yaw,
        lacks=lacks[:3],
    )


def per_square_sum(count: Ints, span: Floats, is_couple: Flags) -> Floats:
    """1/Σx² of n places spread evenly over a span, where Σx² = span²·n·(n + 1) / (12·(n − 1))."""
    square = np.where(is_couple, span * span, np.inf)
    return 12 * (count - 1) / (count * (count + 1) * square)


def even_place(index: int | Ints, count: Ints) -> Floats:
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
