"""Keys of the axis that can do nothing for one design, though they might for another."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from selector.mechanics.calculation import Calculation
from selector.model.axis import Axis
from selector.model.columns import Flags


class _Idle(NamedTuple):
    keys: Mapping[str, object]  # each with the axis's value
    applies: Callable[[Calculation], Flags]
    where: str


def _rules(axis: Axis) -> Iterator[_Idle]:
    layout, shaft, gauge, guide = axis.layout, axis.shaft, axis.gauge, axis.guide
    of_shafts = {"shaft.support": shaft.support, "shaft.max_sag": shaft.max_sag_mm}
    yield _Idle(
        {"shaft.length": shaft.length_mm},
        lambda c: c.guides.is_rail,
        "on a profile rail. Give layout.rail_length (--rail-length) for that",
    )
    yield _Idle(of_shafts, lambda c: ~c.guides.on_shaft, "on a guide that has no shaft")
    yield _Idle(
        {
            "shaft.length": shaft.length_mm,
            "layout.rail_length": layout.rail_length_mm,
            "layout.joints": layout.joints,
        },
        lambda c: c.guides.is_table,
        "on a slide table, which has its own length",
    )
    yield _Idle(
        {"layout.rail_length": None if shaft.length_mm is None else layout.rail_length_mm},
        lambda c: c.guides.on_shaft,
        "on a shaft, as shaft.length is given",
    )
    yield _Idle(
        {"layout.joints": layout.joints},
        lambda c: c.guides.on_shaft & ~c.is_supported,
        "on a shaft that is held only at its ends, which cannot be jointed",
    )
    yield _Idle(
        {"shaft.max_sag": shaft.max_sag_mm},
        lambda c: c.is_supported,
        "on a shaft that is supported all along",
    )
    yield _Idle(
        {"shaft.max_twist": shaft.max_twist},
        lambda c: ~c.bears_torque,
        "here, as only a single ball spline is twisted",
    )
    yield _Idle(
        {"layout.rail_span": layout.rail_span}, lambda c: c.layouts.rails == 1, "with one rail"
    )
    yield _Idle(
        {"layout.block_span": layout.touching or layout.block_span},
        lambda c: c.layouts.blocks_per_rail == 1,
        "with one block on each rail",
    )
    yield _Idle(
        {"conditions.ball_rows_straddle": axis.conditions.ball_rows_straddle or None},
        lambda c: c.guides.straddle_factor == 1,
        "here, as it serves only a closed bushing with 4, 5, 6 or 8 rows of balls",
    )
    yield _Idle(
        {
            "deflection.at": None if gauge.is_tool else gauge.at,
            "deflection.relative_to": gauge.relative_to,
        },
        lambda c: np.isnan(c.guides.most_stiffness_N_per_um),
        "here, as the catalog has no stiffness for this part",
    )
    yield _Idle(
        {"shaft.bending_alone": shaft.bending_alone or None},
        lambda c: ~c.guides.shafts_alone,
        "here, as it serves only a part with no stiffness figure, on a shaft that bends",
    )
    yield _Idle(
        {"guide.stiffness": None if guide.stiffness == "any" else guide.stiffness},
        lambda c: ~c.guides.is_rail | _counts_as_published(c),
        "on this design, whose stiffness would not be estimated",
    )
    yield _Idle(
        {"conditions.base": axis.conditions.base},
        lambda c: ~c.guides.is_rail,
        "here, as the catalog has torques and bolt loads only for profile rails",
    )
    yield _Idle(
        {"guide.accuracy": guide.accuracy},
        lambda c: ~c.guides.built_in,
        "on a part of your own catalog, which lists no grades",
    )
    yield _Idle(
        {"guide.preload": guide.preload or None},
        lambda c: ~c.guides.built_in & ~np.isnan(c.guides.preload_N),
        "on a part of your own catalog, whose own preload force counts",
    )


def _counts_as_published(c: Calculation) -> Flags:
    return ~c.guides.built_in & ~np.isnan(c.springs.radial_N_per_um)


def _given(axis: Axis) -> Iterator[tuple[list[str], _Idle]]:
    for rule in _rules(axis):
        if keys := [key for key, value in rule.keys.items() if value is not None]:
            yield keys, rule


def has_idle_key(c: Calculation) -> Flags:
    found = np.zeros(len(c), bool)
    for _, rule in _given(c.axis):
        found |= rule.applies(c)
    return found


def idle_key_sentence(c: Calculation, i: int) -> str:
    return " ".join(
        f"{' and '.join(keys)} {'have' if keys[1:] else 'has'} no effect {rule.where}."
        for keys, rule in _given(c.axis)
        if rule.applies(c)[i]
    )
