"""Phrases that limits, warnings and results share."""

from __future__ import annotations

from selector.figures import as_given, at_least, counted, figure
from selector.mechanics.calculation import Calculation
from selector.mechanics.cases import DEFAULT_LIFE_H
from selector.model.axis import LIFE_UNITS, Axis

_CARRIERS = {"bushing": ("shaft", "bushing"), "ball_spline": ("spline", "nut")}


def required_amount(axis: Axis) -> float:
    """The required life of an axis with one case, in the user's own unit."""
    return float(DEFAULT_LIFE_H if axis.require.life is None else axis.require.life)


def required_life(c: Calculation, i: int) -> str:
    amount = c.cases.required_km[i] / c.cases.km_per_life_unit[i]
    return f"{as_given(amount)} {LIFE_UNITS[c.axis.require.life_unit]}"


def life_as_required(c: Calculation, i: int, life_km: float) -> str:
    """A life in the unit of the requirement."""
    return with_unit(life_km / c.cases.km_per_life_unit[i], LIFE_UNITS[c.axis.require.life_unit])


def with_unit(life: float | None, unit: str, digits: int = 3) -> str:
    return at_least(life, digits) + (f" {unit}" if life is not None and life < float("inf") else "")


def off_centre_loads(c: Calculation, i: int, *, peaks: bool, or_more: bool = True) -> str:
    """What is moved off centre and how far. A peak goes farther than the cycle's loads."""
    load, peak = (figure(e[i], 2) for e in (c.duty.eccentricity_mm, c.duty.peak_eccentricity_mm))
    least = "at least " * or_more
    if not peaks or peak == load:
        return f"the load {least}{load} mm off centre"
    if not c.duty.eccentricity_mm[i]:
        return f"a peak {least}{peak} mm off centre"
    return f"the load {least}{load} mm off centre and a peak {peak} mm"


def carriers(kind: str) -> tuple[str, str]:
    """What a kind of guide calls its rail and its block."""
    return _CARRIERS.get(kind, ("rail", "block"))


def layout_words(kind: str, rails: int, blocks_per_rail: int) -> str:
    if kind == "slide_table" and rails * blocks_per_rail == 1:
        return "one slide table"
    rail, block = carriers(kind)
    return f"{counted(rails, rail)} × {counted(blocks_per_rail, block)}"
