"""A quick, safe test that rules out most of the catalog for many cases at once.

It only decides what to skip. A block's load is convex in the table's load, so its mean and its
peak are at least its load under a weighted mean of the off-centre wrenches. That is a few products
for each pair of case and option, in single precision, with room left for the rounding.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from selector.batch.solving.screen_terms import (
    FINE,
    ROOM,
    CaseTerms,
    OptionTerms,
    case_terms,
    named,
    option_terms,
    single,
)
from selector.mechanics import shaft
from selector.model.columns import Flags, Floats, Ints
from selector.search.candidates import Options
from selector.search.problem import Problem

_PAIRS_AT_ONCE = 1 << 15


class _Rack(NamedTuple):
    """The options of one kind within a window."""

    rows: Ints  # within the window
    terms: OptionTerms  # as a column, to set against a row of cases
    in_reach: Flags  # [case]


class Screen:
    """For an axis whose spans are fixed or left to their defaults."""

    def __init__(self, problem: Problem, options: Options) -> None:
        self._layout = problem.axis.layout
        self._cases = single(CaseTerms, case_terms(problem), problem.case_count)
        self._options = single(OptionTerms, option_terms(problem, options), len(options.guide))
        self._kind = (problem.guides.on_shaft + 2 * problem.guides.is_table)[options.guide]
        self._windows: dict[tuple[int, int], list[_Rack]] = {}

    def survivors(self, cases: Ints, start: int, stop: int) -> tuple[Ints, Ints]:
        """The pairs of these cases and options `start` to `stop` that may pass, in order."""
        pairs = [np.zeros(0, np.intp)]
        with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
            if (start, stop) not in self._windows:
                self._windows[start, stop] = self._racks(start, stop)
            for rows, terms, in_reach in self._windows[start, stop]:
                reached, size = cases[in_reach[cases]], max(1, _PAIRS_AT_ONCE // len(rows))
                for first in range(0, len(reached), size):
                    some = reached[first : first + size]
                    case, row = self._kept(some, terms)
                    pairs.append(case * (stop - start) + rows[row])
        case, option = np.divmod(np.sort(np.concatenate(pairs)), max(stop - start, 1))
        return case, option + start

    def _kept(self, cases: Ints, o: OptionTerms) -> tuple[Ints, Ints]:
        sound: Flags | bool = True
        if o.flexibility.any():
            # Most shafts sag, and then their loads need no look.
            sound = ~self._sags(named(CaseTerms, self._cases.take(cases, axis=1)), o)
            hopeful = np.flatnonzero(sound.any(axis=0))
            cases, sound = cases[hopeful], sound[:, hopeful]
        kept = sound & ~self._ruled_out(named(CaseTerms, self._cases.take(cases, axis=1)), o)
        row, column = np.divmod(np.flatnonzero(kept), max(len(cases), 1))
        return cases[column], row

    def _racks(self, start: int, stop: int) -> list[_Rack]:
        racks, kind = [], self._kind[start:stop]
        for rows in (np.flatnonzero(kind == each) for each in set(kind.tolist())):
            terms = named(OptionTerms, self._options[:, start + rows, None])
            racks.append(_Rack(rows, terms, self._in_reach(named(CaseTerms, self._cases), terms)))
        return racks

    def _in_reach(self, c: CaseTerms, o: OptionTerms) -> Flags:
        """Whether a guide with the best of every figure among these options might pass."""

        def gentlest(
            couple: Floats, default: Floats, given: Floats | None, *inside: Floats
        ) -> Floats:
            """The least lever of any option, be it a couple or a coefficient."""
            least = min(lever[lever > 0].min(initial=np.inf) for lever in inside)
            if ((couple == 0) & (inside[0] == 0)).any():
                return np.zeros(1, np.float32)
            if given is None:
                return np.minimum((couple / default)[couple > 0].min(initial=np.inf), least)
            return np.minimum(couple[couple > 0].min(initial=np.inf) / given, least)

        block_span = None if self._layout.block_span is None else c.block_span
        rail_span = None if self._layout.rail_span is None else c.rail_span
        across = gentlest(o.across, o.default_rail_span, rail_span, o.roll)
        along = np.minimum(
            gentlest(o.along, o.default_block_span, block_span, o.pitch, o.pair_pitch),
            gentlest(o.along, o.default_block_span, block_span, o.yaw, o.pair_yaw),
        )
        lift, lateral = o.lift.min(), min(o.lateral.min(), 1)
        fz, fy = c.fz * o.per_block.min(), c.fy * o.per_block.min()
        allowed = np.maximum(
            c.by_ball_life * o.ball_rating.max(), c.by_roller_life * o.roller_rating.max()
        )
        allowed = np.minimum(allowed, c.by_static_safety * o.static_rating.max())
        out = c.travel > o.longest_travel.max()
        for end in (1, -1):
            pressed = (
                np.abs(end * c.my * along - fz) + c.roll * across + c.pitch_play * along
            ) * lift
            pushed = (np.abs(end * c.mz * along + fy) + c.yaw_play * along) * lateral
            out |= _combined(pressed, pushed, o.minor_share.min()) > allowed
        return ~out

    def _block_span(self, c: CaseTerms, o: OptionTerms) -> Floats:
        given = self._layout.block_span is not None
        return c.block_span * o.has_gaps_along if given else o.default_block_span

    def _ruled_out(self, c: CaseTerms, o: OptionTerms) -> Flags:
        """[option, case]."""
        block_span = self._block_span(c, o)
        rail_span = o.default_rail_span if self._layout.rail_span is None else c.rail_span
        out = c.travel + block_span > o.longest_travel
        out |= (block_span < o.least_block_span) | (rail_span < o.least_rail_span)
        close = (block_span < o.close_below).astype(np.float32)
        along = (1 - close) * o.along / np.maximum(block_span, FINE)
        radial = c.roll * (o.across / rail_span) + c.pitch_play * along
        inside_radial = c.inside_roll * o.roll + c.inside_pitch * (o.pitch + close * o.pair_pitch)
        inside_lateral = c.inside_yaw * (o.yaw + close * o.pair_yaw)
        fz, fy, my, mz = c.fz * o.per_block, c.fy * o.per_block, c.my * along, c.mz * along
        yaw_play = c.yaw_play * along
        allowed = c.by_ball_life * o.ball_rating + c.by_roller_life * o.roller_rating
        np.minimum(allowed, c.by_static_safety * o.static_rating, out=allowed)
        allowed *= 1 - close * o.contact_loss
        for upward, sideways in ((my - fz, fy + mz), (my + fz, fy - mz)):
            pressed = (np.abs(upward) + radial) * o.lift + inside_radial
            pushed = (np.abs(sideways) + yaw_play) * o.lateral + inside_lateral
            out |= _combined(pressed, pushed, o.minor_share) > allowed
        # On the very border of close contact, rounding could take either rule.
        out &= np.abs(block_span - o.close_below) >= FINE * o.close_below
        return out

    def _sags(self, c: CaseTerms, o: OptionTerms) -> Flags:
        """Whether a simply supported shaft surely sags too far at its middle.

        With the carriage there a moment adds nothing, by symmetry, and the force bends it no less
        than at the outer blocks and no more than at the centre. With the carriage at one end or
        the other, the moment adds to whatever else bends it.
        """
        block, span = o.length, self._block_span(c, o)
        length = np.maximum(c.travel + span + block, c.shaft_length)
        near = (1 - span / length) / 2
        by_force = near * (3 - 4 * near * near) / 48
        squares = 0.0
        for force, gravity in ((c.plain_fy, c.gravity_y), (c.plain_fz, c.gravity_z)):
            own, load = gravity * (o.weight * (5 / 384)) * length, force * o.per_rail
            ends = own + load * by_force, own + load / 48
            squares += np.maximum(np.maximum(np.minimum(*ends), -np.maximum(*ends)), 0) ** 2
        first, last = block / 2 / length, (block / 2 + span) / length
        by_moment = c.bending * o.per_rail / length * (3 - 6 * (first * first + last * last)) / 48
        sag = np.maximum(np.sqrt(squares), by_moment) * (length * length * length) * o.flexibility
        limit = np.where(c.max_sag > 0, c.max_sag, shaft.DEFAULT_SAG_PER_LENGTH * length)
        return sag > ROOM * limit


def _combined(radial: Floats, lateral: Floats, minor_share: Floats) -> Floats:
    return np.maximum(radial, lateral) + minor_share * np.minimum(radial, lateral)
