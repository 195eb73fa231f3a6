"""What the screen needs of each case and of each option, in single precision."""

from __future__ import annotations

from typing import TypeVar

import numpy as np

from selector.mechanics import factors, pattern, shaft
from selector.mechanics.cases import DEFAULT_SUPPORT
from selector.mechanics.duty import Duty
from selector.mechanics.guides import CLOSE_PITCH, STEEL_KG_PER_MM3
from selector.model.axis import Layout
from selector.model.columns import Columns, Floats, Number
from selector.search.candidates import Options
from selector.search.problem import Problem

ROOM = 1.01  # for single precision, and for the quick duty's error
FINE = 1e-4
HUGE = 1e30
_SHORTEST_GUESS_MM = 60.0
_Terms = TypeVar("_Terms", bound=Columns)


class CaseTerms(Columns):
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


class OptionTerms(Columns):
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


def single(kind: type[Columns], terms: dict[str, Number], count: int) -> Floats:
    """[term, row], in single precision."""
    table: np.ndarray = np.empty((len(terms), count), np.float32)
    for row, name in zip(table, kind.__annotations__, strict=True):
        row[:] = np.clip(terms[name], -HUGE, HUGE)
    return table


def named(kind: type[_Terms], table: Floats) -> _Terms:
    return kind(**dict(zip(kind.__annotations__, table, strict=True)))


def case_terms(problem: Problem) -> dict[str, Number]:
    axis, cases = problem.axis, problem.cases
    duty = problem.duty_of(np.arange(problem.case_count), exact=False, travelling=False)

    weight = _weights(duty, axis.layout)

    def mean(samples: Floats) -> Floats:
        return (samples[:, duty.cycle] * weight).sum(axis=1)

    plain_fy, plain_fz = (duty.wrench[1:3, duty.cycle] * duty.share).sum(axis=1)
    (fy, fz), (mx, my, mz) = mean(duty.wrench[1:3]), mean(duty.off_centre_moment)
    play = mean(duty.off_centre_play)
    inside = mean(np.abs(duty.off_centre_moment)) + play
    derating = cases.hardness_factor * cases.temperature_factor * ROOM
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


def option_terms(problem: Problem, options: Options) -> dict[str, Number]:
    axis, guides = problem.axis, problem.guides.take(options.guide)
    rails, per_rail = options.rails, options.blocks_per_rail
    blocks, several, one = rails * per_rail, per_rail > 1, np.ones(len(rails))
    length, width = np.nan_to_num(guides.length_mm), np.nan_to_num(guides.width_mm)
    rating = guides.C_N * (guides.straddle_factor if axis.conditions.ball_rows_straddle else 1.0)
    on_one_km = rating * guides.rating_km ** (1 / guides.exponent)
    touching = axis.layout.touching
    # A slide table's loads travel, so only its roll is as the plain duty has it.
    bent = ~guides.is_table / rails
    joints = pattern.may_joint(guides, axis.layout.joints)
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
        "default_rail_span": np.maximum(pattern.DEFAULT_RAIL_PITCH * width * (rails - 1), FINE),
        "least_block_span": length * (per_rail - 1) * (1 - FINE),
        "least_rail_span": width * (rails - 1) * (1 - FINE),
        "close_below": np.where(several & touching, HUGE, CLOSE_PITCH * length * (per_rail - 1)),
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
        "longest_travel": longest * (1 + FINE) + FINE,
        "length": length,
        "flexibility": np.nan_to_num(64 / (shaft.YOUNGS_MODULUS_MPA * np.pi * diameter**4)),
        "weight": np.nan_to_num(STEEL_KG_PER_MM3 * np.pi / 4 * diameter**2),
    }
