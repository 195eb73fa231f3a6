"""Lower bounds on the worst block's load, for every pair of case and option at once.

A block's loads are linear in its shares, and its equivalent load is convex in them. So for one
corner, with the signs that its loads have on some typical layout, the load is at least a sum of
terms, each a figure of the case times a figure of the option. All pairs are then one product of
matrices. No figure of a case is negative: where a load relieves the block, the option's is.

Both figures come from putting loads through the calculation's own functions.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from selector.mechanics.block_loads import (
    FY,
    FZ,
    MX,
    MY,
    MZ,
    BlockLoads,
    Shares,
    block_loads,
    in_one_plane,
)
from selector.mechanics.designs import Designs
from selector.mechanics.layout import CORNER_X, CORNER_Y
from selector.mechanics.life import DirectionalLoads, LoadRule, directional_loads, static_load
from selector.model.columns import Floats, Number

PRESSED, LIFTED, SIDEWAYS, INSIDE, INSIDE_A_TABLE = range(5)
# It only picks the corner: of two like ones the lifted is worse, and far worse for an open bushing.
_TYPICAL_RULE = LoadRule(lift_factor=1.02)
_CORNERS = CORNER_X.astype(np.float32), CORNER_Y.astype(np.float32)


class Term(NamedTuple):
    """One component of the wrench, as it loads the block in one way."""

    way: int
    component: int
    sign: int = 1  # −1 where it relieves the block

    @property
    def follows_block_span(self) -> bool:
        return self.way in (PRESSED, LIFTED, SIDEWAYS) and self.component in (MY, MZ)


TERMS = (
    *(Term(way, k, sign) for way in (PRESSED, LIFTED) for k in (FZ, MY, MX) for sign in (1, -1)),
    *(Term(SIDEWAYS, k, sign) for k in (FY, MZ) for sign in (1, -1)),
    *(Term(INSIDE, k) for k in (MX, MY, MZ)),
    *(Term(INSIDE_A_TABLE, k) for k in (MY, MZ)),
)


class CaseSpans(NamedTuple):
    """What the cases say of the spans. Each pair is along and across."""

    typical_mm: tuple[Number, Number]
    scales: tuple[Number, Number]  # of an option's shares, where the case gives the span
    stroke_mm: Floats


def case_terms(
    spans: CaseSpans, wrench: Floats, unsigned: Floats | None = None, share: Floats | None = None
) -> list[Floats]:
    """Each case's figure of each of `TERMS`.

    They bound the mean load over samples with these shares of the travel, or with none, the peak.
    """
    wrench, unsigned, share = map(_single, (wrench, unsigned, share))
    along, across = (_single(0.5 / span) for span in spans.typical_mm)
    corners = in_one_plane(0.25, _CORNERS[0] * along, _CORNERS[1] * across)
    load = static_load(*directional_loads(block_loads(wrench, corners, unsigned), _TYPICAL_RULE))
    load = load.reshape(4, *load.shape[2:])
    cases = np.arange(load.shape[-1])
    if share is None:
        corner, sample = np.divmod(load.reshape(-1, len(cases)).argmax(axis=0), load.shape[1])
        cell = (sample * len(cases) + cases)[None]
        wrench = wrench.reshape(6, -1).take(cell, 1)
        unsigned = None if unsigned is None else unsigned.reshape(3, -1).take(cell, 1)
        weight: Number = 1.0
    else:
        corner = np.einsum("ksc,ksc,ksc,sc->kc", load, load, load, share).argmax(axis=0)
        # Any weights share·t with Σ share·t^1.5 = 1 keep the floor, by Hölder's inequality. It
        # is highest where t goes with the square of the load.
        load = np.ascontiguousarray(load[corner, :, cases].T)
        load = load / (load.max(axis=0) + 1e-30) + 0.01
        weight = share * load**2 / np.cbrt((share * load * load * load).sum(axis=0)) ** 2
    x, y = _CORNERS[0].take(corner >> 1), _CORNERS[1].take(corner & 1)

    def total(samples: Number) -> Floats:
        return np.sum(weight * samples, axis=0)

    typical = block_loads(wrench, in_one_plane(0.25, x * along, y * across))
    is_pressed, side = typical.radial_N >= 0, np.copysign(1.0, typical.lateral_N)
    scaled = in_one_plane(1.0, x * _single(spans.scales[0]), y * _single(spans.scales[1]))
    totals = {}
    for k in scaled.radial:
        own = block_loads(wrench, scaled.of_only(k), unsigned)
        totals[PRESSED, k] = total(is_pressed * (own.unsigned_radial_N + own.radial_N))
        totals[LIFTED, k] = total(~is_pressed * (own.unsigned_radial_N - own.radial_N))
    for k in scaled.lateral:
        own = block_loads(wrench, scaled.of_only(k), unsigned)
        totals[SIDEWAYS, k] = total(own.unsigned_lateral_N + side * own.lateral_N)
    whole = block_loads(wrench, Shares({}, {}, {MX: 1.0, MY: 1.0, MZ: 1.0}), unsigned)
    for k, size in ((MX, whole.roll_Nmm), (MY, whole.pitch_Nmm), (MZ, whole.yaw_Nmm)):
        totals[INSIDE, k] = total(size)
    # A slide table's loads travel a quarter of the stroke each way, which may relieve it.
    for k, force in ((MY, FZ), (MZ, FY)):
        relief = spans.stroke_mm / 4 * total(np.abs(wrench[force]))
        totals[INSIDE_A_TABLE, k] = totals[INSIDE, k] - relief
    return [np.maximum(term.sign * totals[term.way, term.component], 0.0) for term in TERMS]


def of_block_span(terms: list[Floats]) -> list[Floats]:
    """A case's figures, with 0 for all but those that go with one over the block span."""
    return [figure * term.follows_block_span for term, figure in zip(TERMS, terms, strict=True)]


def _single(figure: Number | None) -> Any:
    """In single precision, which is all that the bounds keep."""
    return None if figure is None else np.asarray(figure, np.float32)


def option_terms(
    designs: Designs, allowed_N: Floats, closest_scale: Floats | None, *, static: bool
) -> tuple[list[Floats], list[Floats]]:
    """Each option's figure of each of `TERMS`, over the load that it is allowed.

    There are two bounds, for where R is the larger of a block's loads and for where S is. Where a
    case gives the block span, the blocks may turn out to be in close contact. `closest_scale` is
    then the most that any case can scale their shares by.
    """
    pattern, is_table = designs.pattern, designs.guides.is_table
    corner = pattern.shares_at(pattern.corner_x_mm, pattern.corner_y_mm)
    per_newton = {
        PRESSED: designs.directional_loads(BlockLoads(1.0, 0.0), static=static).radial_N,
        LIFTED: designs.directional_loads(BlockLoads(-1.0, 0.0), static=static).radial_N,
        SIDEWAYS: designs.directional_loads(BlockLoads(0.0, 1.0), static=static).sideways_N,
    }
    inside, in_contact = _per_moment_inside(designs, static), np.inf
    if closest_scale is not None:
        touching = designs.in_contact()
        each = _per_moment_inside(touching, static)
        # A design that lacks a coefficient cannot pass in contact, so its shares need no cap.
        known = np.where(touching.pattern.lacks[1:], np.inf, [each[MY], each[MZ]]).min(axis=0)
        in_contact = np.nan_to_num(known / closest_scale, nan=np.inf)

    def figure(term: Term) -> Floats:
        if term.way in (INSIDE, INSIDE_A_TABLE):
            is_own = term.component == MX or is_table == (term.way == INSIDE_A_TABLE)
            return inside[term.component] * is_own
        shares = corner.lateral if term.way == SIDEWAYS else corner.radial
        load = per_newton[term.way] * np.abs(shares[term.component])
        is_capped = term.sign > 0 and term.follows_block_span
        return np.minimum(load, in_contact) if is_capped else term.sign * load

    major, minor = (weight / allowed_N for weight in _weights(designs, per_newton, static))
    figures = [(figure(term), term.component in (FY, MZ)) for term in TERMS]
    return (
        [each * (minor if is_sideways else major) for each, is_sideways in figures],
        [each * (major if is_sideways else minor) for each, is_sideways in figures],
    )


def _per_moment_inside(designs: Designs, static: bool) -> dict[int, Floats]:
    """What each N·mm on the table adds to R or S by acting inside the blocks."""
    shares = Shares({}, {}, designs.worst_blocks.inside)

    def under(k: int) -> DirectionalLoads:
        return designs.directional_loads(block_loads(np.eye(6)[k], shares), static=static)

    return {MX: under(MX).radial_N, MY: under(MY).radial_N, MZ: under(MZ).sideways_N}


def _weights(designs: Designs, per_newton: dict[int, Floats], static: bool) -> list[Floats]:
    """How much the larger of R and S counts in the block's load, and how much the smaller."""
    bare = designs.with_preload(np.zeros(len(designs)))  # a preload only adds
    load = bare.static_load if static else bare.equivalent_load
    radial, lateral = 1 / per_newton[PRESSED], 1 / per_newton[SIDEWAYS]
    larger = load(BlockLoads(radial, 0.0))
    return [larger, load(BlockLoads(radial, lateral)) - larger]
