"""Floors under block loads, deflection and sag, for every pair of case and design at once.

A block's loads are linear in the levers, and its equivalent load is convex in them. So for one
corner, with the signs that its loads have on some typical layout, R and S are at least a sum of
terms, each a figure of the case times a lever. Every pair of case and design is then one product
of two matrices. No term of a case is negative: a term that relieves the block has a negative lever.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from selector.mechanics import loads
from selector.mechanics.guides import Guides
from selector.mechanics.layout import Layouts, Levers
from selector.mechanics.stiffness import deflection
from selector.model.columns import Floats, Number

_OF_BLOCK_SPAN = (1, 4, 7, 10, 15, 17)  # the terms whose lever is `along`
_LIFT_COUNTS = (
    1.02  # of two like corners the lifted one is worse, and far worse for an open bushing
)


def _single(figure: Number | None) -> Any:
    """In single precision, which is all that the bounds keep."""
    return None if figure is None else np.asarray(figure, np.float32)


def _couples(blocks: Number, along: Number, across: Number) -> Levers:
    nothing: Any = 0.0
    given = blocks, False, _single(across), _single(along)
    return Levers._make((*given, *[nothing] * (len(Levers._fields) - len(given))))


def case_terms(
    wrench: Floats,
    play: Floats | None,
    share: Floats | None,
    typical_spans: tuple[Number, Number],
    lever_scales: tuple[Number, Number],
    stroke_mm: Floats,
) -> list[Floats]:
    """For the mean load over samples with these shares of the travel, or with none, for the peak.

    The pairs are along and across. `lever_scales` is what the case's own spans do to the levers.
    """
    wrench, play, share = map(_single, (wrench, play, share))
    sides_x, sides_y = _single(loads.CORNER_X), _single(loads.CORNER_Y)
    typical = _couples(4.0, *(0.5 / span for span in typical_spans))
    corners = loads.block_loads(wrench, wrench[3:], typical, sides_x, sides_y, play)
    load = np.maximum(corners.radial_N, -_LIFT_COUNTS * corners.radial_N, out=corners.radial_N)
    load += np.abs(corners.lateral_N) + (corners.radial_play_N + corners.lateral_play_N)
    load = load.reshape(4, *load.shape[2:])
    cases = np.arange(load.shape[-1])
    if share is None:
        corner, sample = np.divmod(load.reshape(-1, len(cases)).argmax(axis=0), load.shape[1])
        cell = (sample * len(cases) + cases)[None]
        wrench = wrench.reshape(6, -1).take(cell, 1)
        play = None if play is None else play.reshape(3, -1).take(cell, 1)
        weight: Number = 1.0
    else:
        corner = np.einsum("ksc,ksc,ksc,sc->kc", load, load, load, share).argmax(axis=0)
        # Any weights share·t with Σ share·t^1.5 = 1 keep the floor, by Hölder's inequality. It
        # is highest where t goes with the square of the load.
        load = np.ascontiguousarray(load[corner, :, cases].T)
        load = load / (load.max(axis=0) + 1e-30) + 0.01
        weight = share * load**2 / np.cbrt((share * load * load * load).sum(axis=0)) ** 2
    x, y = sides_x.take(corner >> 1), sides_y.take(corner & 1)

    def on(levers: Levers) -> loads.BlockLoads:
        return loads.block_loads(wrench, wrench[3:], levers, x, y, play)

    def total(samples: Floats) -> Floats:
        return (weight * samples).sum(axis=0)

    signs = on(typical)
    pressed, way = signs.radial_N >= 0, np.copysign(1.0, signs.lateral_N)
    along, across = lever_scales
    each = [_couples(1.0, 0.0, 0.0), _couples(np.inf, along, 0.0), _couples(np.inf, 0.0, across)]
    by_lever = list(map(on, each))
    radial = [total(pressed * (b.radial_play_N + b.radial_N)) for b in by_lever]
    radial += [total(~pressed * (b.radial_play_N - b.radial_N)) for b in by_lever]
    lateral = [total(b.lateral_play_N + way * b.lateral_N) for b in by_lever[:2]]
    roll, pitch, yaw = map(total, signs.moment_Nmm)
    # A slide table's loads travel a quarter of the stroke each way, which may relieve it.
    relief = (stroke_mm / 4 * total(np.abs(wrench[row])) for row in (2, 1))
    on_table = [
        np.maximum(each - less, 0.0) for each, less in zip((pitch, yaw), relief, strict=True)
    ]
    return [*_by_sign(radial), roll, pitch, *_by_sign(lateral), yaw, *on_table]


def of_block_span(terms: list[Floats]) -> list[Floats]:
    """Of a case's terms, only those that go with one over the block span."""
    return [term * (number in _OF_BLOCK_SPAN) for number, term in enumerate(terms)]


def _by_sign(terms: list[Floats]) -> list[Floats]:
    return [np.maximum(sign * term, 0.0) for sign in (1, -1) for term in terms]


def design_terms(
    levers: Levers,
    guides: Guides,
    most_along: Floats,
    weights: tuple[Floats, Floats],
    *,
    static: bool,
) -> list[Floats]:
    """Of R and of S, each times its weight.

    `most_along` is the lever that blocks which may be in close contact are sure to have.
    """
    lift = guides.static_lift_factor if static else guides.lift_factor
    sideways = guides.static_lateral_factor if static else guides.lateral_factor
    shared, along, across = 1 / levers.blocks, levers.along, levers.across
    pitch, yaw = levers.pitch * ~guides.is_table, levers.yaw * ~guides.is_table
    radial = [shared, np.minimum(along, most_along), across]
    radial += [lift * shared, np.minimum(lift * along, most_along), lift * across]
    radial += [-factor * lever for factor in (1.0, lift) for lever in (shared, along, across)]
    lateral = [sideways * shared, np.minimum(sideways * along, most_along)]
    lateral += [-sideways * shared, -sideways * along]
    radial += [levers.static_roll if static else levers.roll, pitch]
    sides = radial, [*lateral, yaw], [levers.pitch - pitch], [levers.yaw - yaw]
    return [term * by for side, by in zip(sides, weights * 2, strict=True) for term in side]


def case_deflection_terms(
    wrench: Floats,
    point: Floats,
    typical_spans: tuple[Number, Number],
    lever_scales: tuple[tuple[Number, Number], tuple[Number, Number]],
) -> list[Floats]:
    """How far the point moves one way, in the sample and the way that a typical layout moves most.

    `lever_scales` is what the case's own spans do to the levers, at the least and at the most.
    """
    along, across = (4 / np.square(span) for span in typical_spans)
    each = np.stack(
        [deflection.at_point_um(wrench[1:] * only[:, None, None], *point) for only in np.eye(5)]
    )
    typical = each[0] + each[1] + across * each[2] + along * (each[3] + each[4])
    size, cases = np.sqrt((typical * typical).sum(axis=0)), np.arange(wrench.shape[-1])
    sample = size.argmax(axis=0)
    way = typical[:, sample, cases] / (size[sample, cases] + 1e-300)
    moved = (each[:, :, sample, cases] * way).sum(axis=1)
    terms = []
    for sign, (by_block, by_rail) in zip((1, -1), lever_scales, strict=True):
        some = np.maximum(sign * moved, 0.0)
        terms += [*some, some[2] * by_rail**2, some[3] * by_block**2, some[4] * by_block**2]
    return terms


def design_deflection_terms(layouts: Layouts, levers: Levers, guides: Guides) -> list[Floats]:
    """Of blocks as stiff as they can count: what gives within them, and then between them."""
    stiffness = guides.most_stiffness_N_per_um, guides.most_lateral_stiffness_N_per_um
    within = levers._replace(along=0 * levers.along, across=0 * levers.across)
    between = levers._replace(
        static_roll=0 * levers.roll, pitch=0 * levers.pitch, yaw=0 * levers.yaw
    )
    inside, couples = (
        deflection.compliance(layouts, some, *stiffness) for some in (within, between)
    )
    # A shaft's bending may take back some of it, and a slide table's loads travel.
    terms = np.nan_to_num(np.vstack([inside, couples[2:]])) * guides.is_rail
    return [*terms, *-terms]


def sag(
    free_mm: Floats,
    given_mm: Floats,
    blocks_mm: tuple[Floats, Floats],
    spans_mm: tuple[Floats, Floats],
    *,
    force: Floats,
    weight: Floats,
    moment: Floats,
) -> tuple[Floats, Floats]:
    """The least that a simply supported shaft sags, and the length that gives it.

    `free_mm` is the travel and one block. `blocks_mm` are the longest that a block can be and the
    widest span of blocks in close contact. The block span lies between `spans_mm`, and each load is
    over the shaft's E·I.

    With the carriage at the middle a moment adds nothing there, by symmetry, and the force bends
    the shaft no less than it would at the outer blocks. With the carriage at one end or the other,
    the moment adds to whatever else bends the shaft. A moment at x sinks a point beyond it, c from
    the far end, by c·(L² − c² − 3x²)/6L. A couple is such moments spread evenly between its blocks,
    and blocks in contact hold theirs no farther out than the first and the last.
    """
    (block, close), (least_span, most_span) = blocks_mm, spans_mm
    length = np.maximum(free_mm + least_span, given_mm)
    squared = length * length
    by_force = force * free_mm * (3 * squared - free_mm * free_mm) * (1 / 96)
    by_force += weight * squared * squared * (5 / 384)
    first, last = block / 2, block / 2 + most_span
    lost = last * (first + last) + (first * first + close * close / 2)
    beyond = np.minimum(length - last, 0.55 * length).clip(0)
    by_moment = moment * beyond * (squared - beyond * beyond - lost) / (6 * length)
    return np.maximum(by_force, by_moment), length


def sag_per_length(travel_mm: Floats, block_mm: Floats, most_span_mm: Floats) -> Floats:
    """The least sag over the length, for a unit moment over E·I, at any span up to the most.

    It holds for two or three spaced blocks on a shaft no longer than they need. With the carriage
    at one end and its inner block a and c from the supports, the shaft's middle sags at least
    travel/16 of its length while a is under c/2, and from there on that block sinks at least
    travel·a·c/3(a + c)², which rises and then falls with a.
    """
    near, far = block_mm / 2 + most_span_mm, block_mm / 2 + travel_mm
    near = np.maximum(near, far)
    return travel_mm * np.minimum(near * far / (3 * (near + far) ** 2), 1 / 16)
