"""A quick, safe test that rules out most of the catalog for many cases at once.

It only decides what to skip. A block's load is convex in the table's load, so its mean and its
peak are at least its load under a weighted mean of the off-centre wrenches. That is a few products
for each pair of case and option, in single precision, with room left for the rounding.
"""

from __future__ import annotations

from typing import TypeVar

import numpy as np

from selector.mechanics import factors, pattern, shaft
from selector.mechanics.cases import DEFAULT_SUPPORT
from selector.mechanics.duty import Duty
from selector.mechanics.guides import STEEL_KG_PER_MM3
from selector.model.axis import Layout
from selector.model.columns import Columns, Flags, Floats, Ints, Number
from selector.search.candidates import Options
from selector.search.problem import Problem

_ROOM = 1.01  # for single precision, and for the quick duty's error
_FINE = 1e-4
_PAIRS_AT_ONCE = 1 << 15
_HUGE = 1e30
_SHORTEST_GUESS_MM = 60.0
_Terms = TypeVar("_Terms", bound=Columns)


class _CaseTerms(Columns):
    fy: Floats
    fz: Floats
    my: Floats
    mz: Floats
    roll: Floats  # |Mx| with its play
    pitch_play: Floats
    yaw_play: Floats
    inside_roll: Floats  # mean sizes of the moments
    inside_pitch: Floats
    inside_yaw: Floats
    # The load allowed for each newton of rating.
    by_ball_life: Floats
    by_roller_life: Floats
    by_static_safety: Floats
    travel: Floats
    block_span: Floats
    rail_span: Floats
    shaft_length: Floats
    max_sag: Floats
    plain_fy: Floats  # by distance alone
    plain_fz: Floats
    bending: Floats  # the largest moment that bends a shaft
    gravity_y: Floats
    gravity_z: Floats


class _OptionTerms(Columns):
    per_block: Floats
    per_rail: Floats
    has_gaps_along: Floats
    along: Floats  # the couple's lever, times the span
    across: Floats
    default_block_span: Floats
    default_rail_span: Floats
    least_block_span: Floats
    least_rail_span: Floats
    close_below: Floats
    contact_loss: Floats
    roll: Floats
    pitch: Floats
    yaw: Floats
    pair_pitch: Floats
    pair_yaw: Floats
    lift: Floats
    lateral: Floats
    minor_share: Floats
    ball_rating: Floats  # on 1 km
    roller_rating: Floats
    static_rating: Floats
    longest_travel: Floats  # stroke and block span together
    length: Floats
    flexibility: Floats  # 1/EI of a simply supported shaft, and else 0
    weight: Floats  # of that shaft, in kg/mm


class Screen:
    """For an axis whose spans are fixed or left to their defaults."""

    def __init__(self, problem: Problem, options: Options) -> None:
        self._axis = problem.axis
        self._cases = _single(_CaseTerms, _case_terms(problem), problem.case_count)
        self._options = _single(_OptionTerms, _option_terms(problem, options), len(options.guide))
        self._windows: dict[tuple[int, int], tuple[_OptionTerms, Flags]] = {}

    def survivors(self, cases: Ints, start: int, stop: int) -> tuple[Ints, Ints]:
        """The pairs of these cases and options `start` to `stop` that may pass, in order."""
        if (start, stop) not in self._windows:
            self._windows[start, stop] = self._window(start, stop)
        options, in_reach = self._windows[start, stop]
        cases = cases[in_reach[cases]]
        size = max(1, _PAIRS_AT_ONCE // (stop - start))
        kept = np.empty((stop - start, len(cases)), bool)
        with np.errstate(over="ignore", invalid="ignore"):
            for first in range(0, len(cases), size):
                some = _named(_CaseTerms, self._cases.take(cases[first : first + size], axis=1))
                kept[:, first : first + size] = ~self._ruled_out(some, options)
        case, option = np.divmod(np.flatnonzero(kept.T), stop - start)
        return cases[case], option + start

    def _window(self, start: int, stop: int) -> tuple[_OptionTerms, Flags]:
        """Some options, as a column to set against a row of cases, and the cases in their reach.

        A case is out of reach if none of them could bear its force, were there no moment.
        """
        c, o = (
            _named(_CaseTerms, self._cases),
            _named(_OptionTerms, self._options[:, start:stop, None]),
        )
        share = o.per_block * np.minimum(o.lift, o.lateral)
        with np.errstate(over="ignore"):
            by_balls = c.by_ball_life * (o.ball_rating / share).max()
            by_rollers = c.by_roller_life * (o.roller_rating / share).max()
        bears = np.maximum(np.abs(c.fy), np.abs(c.fz)) <= np.maximum(by_balls, by_rollers)
        return o, bears & (c.travel <= o.longest_travel.max())

    def _spans(self, c: _CaseTerms, o: _OptionTerms) -> tuple[Floats, Floats]:
        layout = self._axis.layout
        along = (
            o.default_block_span if layout.block_span is None else c.block_span * o.has_gaps_along
        )
        return along, o.default_rail_span if layout.rail_span is None else c.rail_span

    def _ruled_out(self, c: _CaseTerms, o: _OptionTerms) -> Flags:
        block_span, rail_span = self._spans(c, o)
        out = c.travel + block_span > o.longest_travel
        out |= (block_span < o.least_block_span) | (rail_span < o.least_rail_span)
        close = (block_span < o.close_below).astype(np.float32)
        along = (1 - close) * o.along / np.maximum(block_span, _FINE)
        radial = c.roll * (o.across / rail_span) + c.pitch_play * along
        inside_radial = c.inside_roll * o.roll + c.inside_pitch * (o.pitch + close * o.pair_pitch)
        inside_lateral = c.inside_yaw * (o.yaw + close * o.pair_yaw)
        fz, fy, my, mz = c.fz * o.per_block, c.fy * o.per_block, c.my * along, c.mz * along
        yaw_play = c.yaw_play * along
        allowed = c.by_ball_life * o.ball_rating + c.by_roller_life * o.roller_rating
        np.minimum(allowed, c.by_static_safety * o.static_rating, out=allowed)
        allowed *= 1 - close * o.contact_loss
        for end in (np.add, np.subtract):
            pressed = (np.abs(end(-fz, my)) + radial) * o.lift + inside_radial
            pushed = (np.abs(end(fy, mz)) + yaw_play) * o.lateral + inside_lateral
            out |= (
                np.maximum(pressed, pushed) + o.minor_share * np.minimum(pressed, pushed) > allowed
            )
        # On the very border of close contact, rounding could take either rule.
        out &= np.abs(block_span - o.close_below) >= _FINE * o.close_below
        shafts = np.flatnonzero(o.flexibility)
        if len(shafts):
            out[shafts] |= self._sags(c, o, shafts)
        return out

    def _sags(self, c: _CaseTerms, o: _OptionTerms, rows: Ints) -> Flags:
        """Whether a simply supported shaft surely sags too far at its middle.

        With the carriage there a moment adds nothing, by symmetry, and the force bends it no less
        than at the outer blocks and no more than at the centre. With the carriage at one end or
        the other, the moment adds to whatever else bends it.
        """
        block, span = o.length[rows], self._spans(c, o)[0][rows]
        length = np.maximum(c.travel + span + block, c.shaft_length)
        near = (1 - span / length) / 2
        by_force = near * (3 - 4 * near * near) / 48
        squares = 0.0
        for force, gravity in ((c.plain_fy, c.gravity_y), (c.plain_fz, c.gravity_z)):
            own, load = gravity * (o.weight[rows] * (5 / 384)) * length, force * o.per_rail[rows]
            ends = own + load * by_force, own + load / 48
            squares += np.maximum(np.maximum(np.minimum(*ends), -np.maximum(*ends)), 0) ** 2
        first, last = block / 2 / length, (block / 2 + span) / length
        by_moment = (
            c.bending * o.per_rail[rows] / length * (3 - 6 * (first * first + last * last)) / 48
        )
        sag = (
            np.maximum(np.sqrt(squares), by_moment)
            * (length * length * length)
            * o.flexibility[rows]
        )
        limit = np.where(c.max_sag > 0, c.max_sag, shaft.DEFAULT_SAG_PER_LENGTH * length)
        return sag > _ROOM * limit


def _single(kind: type[Columns], terms: dict[str, Number], count: int) -> Floats:
    """[term, row], in single precision."""
    table: np.ndarray = np.empty((len(terms), count), np.float32)
    for row, name in zip(table, kind.__annotations__, strict=True):
        row[:] = np.clip(terms[name], -_HUGE, _HUGE)
    return table


def _named(kind: type[_Terms], table: Floats) -> _Terms:
    return kind(**dict(zip(kind.__annotations__, table, strict=True)))


def _case_terms(problem: Problem) -> dict[str, Number]:
    axis, cases = problem.axis, problem.cases
    duty = problem.duty_of(np.arange(problem.case_count), exact=False, travelling=False)

    weight = _weights(duty, axis.layout)

    def mean(samples: Floats) -> Floats:
        return (samples[:, duty.cycle] * weight).sum(axis=1)

    plain_fy, plain_fz = (duty.wrench[1:3, duty.cycle] * duty.share).sum(axis=1)
    (fy, fz), (mx, my, mz) = mean(duty.wrench[1:3]), mean(duty.off_centre_moment)
    play = mean(duty.off_centre_play)
    inside = mean(np.abs(duty.off_centre_moment)) + play
    derating = cases.hardness_factor * cases.temperature_factor * _ROOM
    derating = derating * np.nan_to_num(cases.contact_factor, nan=1.0)
    for_life = derating / np.nan_to_num(cases.mean_load_fraction, nan=1.0)
    lives = cases.reliability_factor / cases.required_km
    return {
        "fy": fy,
        "fz": fz,
        "my": my,
        "mz": mz,
        "roll": np.abs(mx) + play[0],
        "pitch_play": play[1],
        "yaw_play": play[2],
        "inside_roll": inside[0],
        "inside_pitch": inside[1],
        "inside_yaw": inside[2],
        "by_ball_life": for_life / cases.load_factor * lives ** (1 / 3),
        "by_roller_life": for_life / cases.load_factor * lives ** (3 / 10),
        "by_static_safety": derating / np.maximum(cases.required_safety, 1e-9),
        "travel": cases.stroke_mm + cases.overtravel_mm,
        "block_span": _fixed(axis.layout.block_span),
        "rail_span": _fixed(axis.layout.rail_span),
        "shaft_length": np.nan_to_num(cases.shaft_length_mm),
        "max_sag": np.nan_to_num(cases.max_sag_mm),
        "plain_fy": plain_fy,
        "plain_fz": plain_fz,
        "bending": np.hypot(*duty.wrench[4:, duty.moving]).max(axis=0),
        "gravity_y": cases.gravity_y,
        "gravity_z": cases.gravity_z,
    }


def _weights(duty: Duty, layout: Layout) -> Floats:
    """share·t for each sample, with Σ share·t^1.5 = 1.

    Any such t keeps the bound (Hölder's inequality). It is tightest where t goes with the square
    of the worst block's load, which is guessed here for 2 × 2 blocks.
    """
    along, across = (
        2 / np.maximum(_fixed(s), _SHORTEST_GUESS_MM) for s in (layout.block_span, layout.rail_span)
    )
    (fy, fz), (mx, my, mz) = duty.wrench[1:3, duty.cycle], duty.off_centre_moment[:, duty.cycle]
    terms = np.stack(
        [[end * my * along - fz, end * mz * along + fy, mx * across] for end in (-1, 1)]
    )
    damage = (np.abs(terms).sum(axis=1) ** 3 * duty.share).reshape(-1, fy.shape[1])
    end, sample = np.divmod(damage.argmax(axis=0), len(fy))
    cases = np.arange(len(end))
    terms = np.where(end, terms[1], terms[0])
    load = np.maximum((terms * np.sign(terms[:, sample, cases])[:, None]).sum(axis=0), 0.0)
    load = load / (load.max(axis=0) + 1e-30) + 0.01
    return duty.share * load**2 / (duty.share * load**3).sum(axis=0) ** (2 / 3)


def _fixed(span: object) -> Number:
    return span if isinstance(span, float | np.ndarray) else 0.0


def _option_terms(problem: Problem, options: Options) -> dict[str, Number]:
    axis, guides = problem.axis, problem.guides.take(options.guide)
    rails, per_rail = options.rails, options.blocks_per_rail
    blocks, several, one = rails * per_rail, per_rail > 1, np.ones(len(rails))
    length, width = np.nan_to_num(guides.length_mm), np.nan_to_num(guides.width_mm)
    rating = guides.C_N * (guides.straddle_factor if axis.conditions.ball_rows_straddle else 1.0)
    on_one_km = rating * guides.rating_km ** (1 / guides.exponent)
    touching = axis.layout.touching
    # A slide table's loads travel, so only its roll is as the plain duty has it.
    bent = ~guides.is_table / rails
    joints = guides.jointable if axis.layout.joints is None else guides.is_rail & axis.layout.joints
    longest = np.where(joints, np.inf, np.nan_to_num(guides.longest_rail_mm, nan=np.inf) - length)
    longest = np.where(guides.is_table, np.nan_to_num(guides.max_stroke_mm), longest)
    simple = (axis.shaft.support or DEFAULT_SUPPORT) == "simple"
    plain_shaft = guides.on_shaft & (length > 0) & np.isnan(guides.hole_pitch_mm) & simple
    diameter = np.where(plain_shaft, guides.size, np.nan)
    overridden = axis.conditions.contact_factor is not None
    return {
        "per_block": 1 / blocks,
        "per_rail": 1 / rails,
        "has_gaps_along": several * one,
        "along": pattern.couple(per_rail, one, several) / blocks,
        "across": pattern.couple(rails, one, rails > 1) / blocks,
        "default_block_span": (1 if touching else pattern.CLEAR_PITCH) * length * (per_rail - 1),
        "default_rail_span": np.maximum(pattern.DEFAULT_RAIL_PITCH * width * (rails - 1), _FINE),
        "least_block_span": length * (per_rail - 1) * (1 - _FINE),
        "least_rail_span": width * (rails - 1) * (1 - _FINE),
        "close_below": np.where(
            several & touching, _HUGE, pattern.CLOSE_PITCH * length * (per_rail - 1)
        ),
        "contact_loss": 0.0 if overridden else 1 - factors.contact_factor(per_rail),
        "roll": np.nan_to_num(np.minimum(guides.roll_coefficient, guides.static_roll_coefficient))
        * (rails == 1)
        / blocks,
        "pitch": np.nan_to_num(guides.pitch_coefficient) * bent * ~several,
        "yaw": np.nan_to_num(guides.yaw_coefficient) * bent * ~several,
        "pair_pitch": np.nan_to_num(guides.pair_pitch_coefficient) * bent,
        "pair_yaw": np.nan_to_num(guides.pair_yaw_coefficient) * bent,
        "lift": np.minimum(np.minimum(guides.lift_factor, guides.static_lift_factor), 1.0),
        "lateral": np.minimum(guides.lateral_factor, guides.static_lateral_factor),
        "minor_share": guides.minor_share,
        "ball_rating": on_one_km * ~guides.is_roller,
        "roller_rating": on_one_km * guides.is_roller,
        "static_rating": guides.C0_N,
        "longest_travel": longest * (1 + _FINE) + _FINE,
        "length": length,
        "flexibility": np.nan_to_num(64 / (shaft.YOUNGS_MODULUS_MPA * np.pi * diameter**4)),
        "weight": np.nan_to_num(STEEL_KG_PER_MM3 * np.pi / 4 * diameter**2),
    }
