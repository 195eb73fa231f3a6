"""A design in words, for the terminal and the report alike."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

from selector.catalog.cost_index import OUT_BY, USD_PER_UNIT
from selector.catalog.names.part_names import with_maker
from selector.explain.describe import LoadMargin, Margin, tightest
from selector.figures import UNKNOWN, as_given, at_least, at_most, figure
from selector.model.axis import LIFE_UNITS, Axis, Layout
from selector.model.catalog import ESTIMATE
from selector.model.design import Caution, Design
from selector.output.content import Stamp, stamp
from selector.rules.objections import NO_OBJECTIONS, OBJECTIONS, WARNINGS_TOO
from selector.rules.wording import carriers, layout_words, required_amount, with_unit

Pairs = list[tuple[str, str]]

_BASIS_WORDS: dict[str | None, str] = {
    "estimated": ", an estimate",
    "shafts_alone": ", from the shafts' bending alone",
}


def part_name(design: Design, maker: bool = True) -> str:
    preload = f" {design.preload_class}" if design.preload_class else ""
    return with_maker(design.maker if maker else None, design.unique_name) + preload


def stamp_of(design: Design) -> Stamp:
    return stamp(design.passes, bool(design.objections))


def headline(design: Design) -> str:
    return ", ".join(headline_halves(design))


def headline_halves(design: Design) -> tuple[str, str]:
    """The part, and its layout."""
    preload = f" with preload {design.preload_class}" if design.preload_class else ""
    layout = layout_words(design.kind, design.rails, design.blocks_per_rail)
    return f"{with_maker(design.maker, design.unique_name)}{preload}", layout


def section_words(design: Design) -> str:
    """Height × width."""
    if design.height_mm is None:
        return UNKNOWN
    return f"{figure(design.height_mm)} × {figure(design.width_mm)}"


def life_in(design: Design, unit: str) -> float | None:
    """`unit` is that of a requirement."""
    return getattr(design, f"life_{LIFE_UNITS[unit]}")


def cost_title(unit: str) -> str:
    return "Est. USD" if unit == ESTIMATE else unit


def cost_cell(cost: float | None, unit: str | None) -> str:
    """An estimate is in USD, to two figures."""
    if cost is None:
        return UNKNOWN
    return figure(USD_PER_UNIT * cost, 2) if unit == ESTIMATE else f"{cost:,.2f}"


def money(cost: float | None, unit: str | None) -> str:
    if cost is None:
        return "unknown"
    amount = cost_cell(cost, unit)
    return f"about {amount} USD" if unit == ESTIMATE else f"{amount} {unit}"


def cost_words(design: Design) -> str:
    amount = money(design.cost, design.cost_unit)
    if design.cost_unit != ESTIMATE:
        return amount
    if design.cost_basis in OUT_BY:
        return f"{amount}, an estimate that can be out by a factor of {OUT_BY[design.cost_basis]}"
    return f"{amount}, a guess: we have no price for a guide of this kind and size"


def main_figures(design: Design, axis: Axis, saving: str = "") -> Pairs:
    """`saving` is a sentence on what a wider span would allow."""
    pairs = life_and_safety(design, axis)
    if spans := spans_words(design, axis.layout):
        pairs.append(("Spans", f"{spans}. {saving}" if saving else spans))
    return pairs


def life_and_safety(design: Design, axis: Axis) -> Pairs:
    unit, pairs = axis.require.life_unit, []
    if design.life_km is not None:
        other = "distance" if unit == "hours" else "hours"
        life, also = (with_unit(life_in(design, u), LIFE_UNITS[u]) for u in (unit, other))
        also = f" ({also})" if design.life_km < math.inf else ""
        required = f"{as_given(required_amount(axis))} {LIFE_UNITS[unit]} required"
        required += " by default" * (axis.require.life is None)
        required = "none required" if axis.require.strength_only else required
        pairs.append(("Life", f"{life}{also}; {required}"))
    if design.static_safety is not None:
        safety = figure(design.required_static_safety, 6)
        pairs.append(("Static safety", f"{at_least(design.static_safety)}; {safety} required"))
    return pairs


def spans_words(design: Design, asked: Layout | None = None) -> str:
    """A span that was not `asked` for is only the least that the figures hold for."""
    rail, block = carriers(design.kind)
    spans = (
        (block, design.block_span_mm, asked and asked.block_span is None and not asked.touching),
        (rail, design.rail_span_mm, asked and asked.rail_span is None),
    )
    return ", ".join(
        f"{name} span {'at least ' * bool(is_default)}{as_given(span)} mm"
        for name, span, is_default in spans
        if span is not None
    )


def sentence(clause: str) -> str:
    return f"{clause[:1].upper()}{clause[1:]}."


def reason_sentences(design: Design) -> list[str]:
    return [sentence(reason) for reason in design.reasons]


def concerns(design: Design) -> Pairs:
    """Its objections and its warnings."""
    said = objection_sentences(design)
    return [
        *(("Objection", each) for each in said),
        *(("Warning", each) for each in warning_sentences(design)),
    ]


def other_warnings(design: Design) -> tuple[Caution, ...]:
    """Its warnings, less those that one of its objections says too."""
    codes = WARNINGS_TOO & {objection.code for objection in design.objections}
    said = {objection.message for objection in design.objections}
    return tuple(w for w in design.warnings if w.code not in codes and w.message not in said)


def warning_sentences(design: Design) -> list[str]:
    return [warning.message for warning in other_warnings(design)]


def objection_sentences(design: Design) -> list[str]:
    """The last names the switch."""
    said = [objection.message for objection in design.objections]
    return [*said[:-1], *(f"{last} ({NO_OBJECTIONS}.)" for last in said[-1:])]


def objection_gists(designs: Iterable[Design]) -> list[str]:
    """In brief, each objection that any of the designs draws."""
    return gists_of(objection.code for design in designs for objection in design.objections)


def gists_of(codes: Iterable[str]) -> list[str]:
    drawn = set(codes)
    return [objection.gist for objection in OBJECTIONS if objection.code in drawn]


def other_figures(design: Design, margins: Sequence[Margin]) -> Iterator[tuple[str, str]]:
    rail, block = carriers(design.kind)
    if design.passes and (closest := tightest(margins)):
        yield "Tightest limit", f"{closest.message}, which leaves {margin_words(closest)}"
    if design.rail_length_mm is not None and design.kind != "slide_table":
        yield f"{rail.capitalize()} length", f"{as_given(design.rail_length_mm)} mm"
    if design.shaft_sag_mm is not None:
        yield "Shaft sag", f"{at_most(design.shaft_sag_mm)} mm"
    if design.deflection_um is not None:
        parts = "x {:.1f}, y {:.1f}, z {:.1f}".format(*rounded_um(design.deflection_um))
        length, basis = at_most(math.hypot(*design.deflection_um)), design.stiffness_basis
        yield "Deflection", f"{length} µm ({parts}){_BASIS_WORDS.get(basis, '')}"
    if design.height_mm is not None:
        high, wide, long = map(as_given, (design.height_mm, design.width_mm, design.length_mm))
        label = "Table" if design.kind == "slide_table" else block.capitalize()
        yield label, f"{high} mm high × {wide} mm wide × {long} mm long"
    if design.mass_kg is not None:
        whole, moving = figure(design.mass_kg), figure(design.moving_mass_kg)
        yield "Mass", f"{whole} kg, of which {moving} kg moves"
    if design.cost is not None:
        yield "Cost", cost_words(design)
    if design.thrust_N is not None:
        peak, rms = at_most(design.thrust_N), at_most(design.thrust_rms_N)
        yield "Drive thrust", f"{peak} N peak, {rms} N RMS"
    if design.variants:
        yield "Same ratings", ", ".join(design.variants)


def rounded_um(deflection: Sequence[float]) -> list[float]:
    """To a tenth, with no negative zero."""
    return [round(value, 1) + 0.0 for value in deflection]


def margin_words(margin: Margin) -> str:
    """A life's margin is in terms of load, since life goes by its cube."""
    value, of_load = margin.margin, isinstance(margin, LoadMargin)
    if value == math.inf:
        return "no load"
    if not margin.passes:
        if value <= 0:
            return "not met"
        over = at_most(100 * (1 / value - 1), 2)
        return f"{over} % too much load on a block" if of_load else f"{over} % beyond the limit"
    if value >= 3:
        times = at_least(value, 2)
        return (
            f"room for {times} times a block's load" if of_load else f"a factor of {times} to spare"
        )
    spare = at_least(max(100 * (value - 1), 0), 2)
    return f"room for {spare} % more load on a block" if of_load else f"{spare} % to spare"
