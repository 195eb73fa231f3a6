"""A design in words, for the terminal and the report alike."""

from __future__ import annotations

import math
from collections.abc import Sequence

from selector.figures import as_given, at_least, at_most, figure
from selector.model.axis import Axis
from selector.model.axis_document import LIFE_UNITS
from selector.model.catalog import ESTIMATE
from selector.model.design import Design, Headroom, Reserve
from selector.model.part_names import with_maker
from selector.search.explain.describe import Margin, tightest
from selector.search.wording import carriers, layout_words, required_amount, with_unit

Pairs = list[tuple[str, str]]

_BASIS_WORDS: dict[str | None, str] = {
    "estimated": ", an estimate",
    "shafts_alone": ", from the shafts' bending alone",
}


def part_name(design: Design) -> str:
    preload = f" {design.preload_class}" if design.preload_class else ""
    return with_maker(design.maker, design.unique_name) + preload


def headline(design: Design) -> str:
    return f"{part_name(design)}, {layout_words(design.kind, design.rails, design.blocks_per_rail)}"


def life_in(design: Design, unit: str) -> float | None:
    """`unit` is that of a requirement."""
    return getattr(design, f"life_{LIFE_UNITS[unit]}")


def cost_words(cost: float | None, unit: str | None) -> str:
    if cost is None:
        return "unknown"
    return (
        f"{figure(cost)} on a relative index (an estimate)"
        if unit == ESTIMATE
        else f"{cost:,.2f} {unit}"
    )


def spans_words(design: Design) -> str:
    rail, block = carriers(design.kind)
    spans = ((block, design.block_span_mm), (rail, design.rail_span_mm))
    return ", ".join(f"{name} span {as_given(span)} mm" for name, span in spans if span is not None)


def summary(design: Design, margins: Sequence[Margin], axis: Axis) -> Pairs:
    """The answer as an engineer would give it."""
    rail, block = carriers(design.kind)
    unit, pairs = axis.require.life_unit, []
    if spans := spans_words(design):
        pairs.append(("Spans", spans))
    if design.rail_length_mm is not None and design.kind != "slide_table":
        pairs.append((f"{rail.capitalize()} length", f"{as_given(design.rail_length_mm)} mm"))
    if design.life_km is not None:
        other = "distance" if unit == "hours" else "hours"
        life, also = (with_unit(life_in(design, u), LIFE_UNITS[u]) for u in (unit, other))
        also = f" ({also})" if design.life_km < math.inf else ""
        required = f"{as_given(required_amount(axis))} {LIFE_UNITS[unit]}"
        required = "none" if axis.require.strength_only else required
        pairs.append(("Life", f"{life}{also}; {required} required"))
    if design.static_safety is not None:
        safety = figure(design.required_static_safety, 6)
        pairs.append(("Static safety", f"{at_least(design.static_safety)}; {safety} required"))
    if design.passes and (closest := tightest(margins)):
        pairs.append(("Tightest", tightest_words(closest)))
    if design.shaft_sag_mm is not None:
        pairs.append(("Shaft sag", f"{at_most(design.shaft_sag_mm)} mm"))
    if design.deflection_um is not None:
        parts = ", ".join(
            f"{n} {v + 0:.1f}" for n, v in zip("xyz", rounded_um(design.deflection_um), strict=True)
        )
        length, basis = at_most(math.hypot(*design.deflection_um)), design.stiffness_basis
        pairs.append(("Deflection", f"{length} µm ({parts}){_BASIS_WORDS.get(basis, '')}"))
    if design.height_mm is not None:
        high, wide, long = map(as_given, (design.height_mm, design.width_mm, design.length_mm))
        label = "Table" if design.kind == "slide_table" else block.capitalize()
        pairs.append((label, f"{high} high × {wide} wide × {long} long, mm"))
    if design.mass_kg is not None:
        pairs.append(
            (
                "Mass",
                f"{figure(design.mass_kg)} kg, of which {figure(design.moving_mass_kg)} kg moves",
            )
        )
    if design.cost is not None:
        pairs.append(("Cost", cost_words(design.cost, design.cost_unit)))
    if design.thrust_N is not None:
        pairs.append(
            (
                "Drive thrust",
                f"{at_most(design.thrust_N)} N peak, {at_most(design.thrust_rms_N)} N RMS",
            )
        )
    if design.variants:
        pairs.append(("Same ratings", ", ".join(design.variants)))
    return pairs


def rounded_um(deflection: Sequence[float]) -> list[float]:
    """To a tenth, with no negative zero."""
    return [round(value, 1) + 0.0 for value in deflection]


def tightest_words(margin: Margin) -> str:
    spare = f"{margin.title.lower()}, {margin_words(margin)}"
    return spare if margin.code in ("life", "static_safety") else f"{spare}: {margin.message}"


def margin_words(margin: Margin) -> str:
    value = margin.margin
    if value == math.inf:
        return "no load"
    of_load = " in load" if margin.code in ("life", "off_centre") else ""
    if not margin.passes:
        return f"{at_most(100 * (1 / value - 1), 2)} % over{of_load}" if value > 0 else "not met"
    if value >= 3:
        return f"a factor of {at_least(value, 2)}{of_load} to spare"
    return f"{at_least(max(100 * (value - 1), 0), 2)} %{of_load} to spare"


def headroom_pairs(headroom: Headroom, axis: Axis) -> Pairs:
    moves = [ramp for move in axis.motion.moves for ramp in (move.accel, move.decel)]
    now = {
        "Payload": (headroom.payload, sum(float(mass.mass_kg) for mass in axis.masses), "kg"),
        "Force": (headroom.force, 0.0, ""),
        "Acceleration": (
            headroom.accel,
            max((float(a) for a in moves if a < math.inf), default=0.0),
            "m/s²",
        ),
    }
    pairs = [(name, _reserve(r, value, unit)) for name, (r, value, unit) in now.items() if r]
    if headroom.sensitivity:
        changes = (
            f"{one.input} {100 * one.change:+.0f} % costs {figure(-100 * one.life_change, 2)} %"
            for one in headroom.sensitivity[:3]
        )
        pairs.append(("Life hangs on", "; ".join(changes)))
    return pairs


def _reserve(reserve: Reserve, now: float, unit: str) -> str:
    if reserve.fails is None:
        return "no limit within reach"
    factor = reserve.factor
    more = f"{at_least(factor)} times" if factor >= 3 else f"+{at_least(100 * (factor - 1), 2)} %"
    amount = f", to {at_least(now * factor)} {unit}" if now else ""
    return f"{more}{amount}; then {reserve.fails.replace('_', ' ')} fails"
