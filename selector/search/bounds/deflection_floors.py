"""Lower bounds on the deflection of the table and on the sag of a shaft."""

from __future__ import annotations

import numpy as np

from selector.mechanics.designs import Designs
from selector.mechanics.stiffness import deflection
from selector.model.columns import Floats, Number


def case_terms(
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


def option_terms(designs: Designs) -> list[Floats]:
    """The compliance of blocks that are as stiff as they can count, in the order of `case_terms`:
    what gives inside the blocks, and then what gives between them."""
    pattern, guides, nothing = designs.pattern, designs.guides, np.zeros(len(designs))
    stiffness = guides.most_stiffness_N_per_um, guides.most_lateral_stiffness_N_per_um
    inside, couples = (
        deflection.compliance(some, *stiffness)
        for some in (
            pattern._replace(per_sum_x2=nothing, per_sum_y2=nothing),
            pattern._replace(roll_share=nothing, pitch_share=nothing),
        )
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
