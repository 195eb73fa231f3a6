"""A worksheet as steps with the numbers put into the formulas, to follow with a calculator."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from selector.explain.results import Block, BlockPhase, Worksheet
from selector.figures import UNKNOWN, as_given, at_least, at_most, figure
from selector.mechanics.ratings import RATING_FACTORS, RatingFactor
from selector.mechanics.shafts import shaft
from selector.output.content import Table
from selector.output.phrases import rounded_um
from selector.rules.wording import with_unit

_MOST_TERMS = 36


class Step(NamedTuple):
    title: str
    notes: Sequence[str] = ()
    table: Table = Table((), (), "")
    formulas: Sequence[str] = ()


def steps(sheet: Worksheet) -> Iterator[Step]:
    yield _loads(sheet)
    yield _block_loads(sheet)
    if sheet.design.static_safety is None:
        return
    if sheet.design.life_km is None:
        yield from (_factors(sheet), _static_safety(sheet))
    else:
        yield from (_mean_loads(sheet), _factors(sheet), _life(sheet), _static_safety(sheet))
    if sheet.shaft is not None:
        yield _shaft(sheet, sheet.shaft)
    if sheet.design.deflection_um is not None:
        yield _deflection(sheet, sheet.design.deflection_um)
    yield _thrust(sheet)


def _tenths(value: float | None) -> str:
    if value is None:
        return UNKNOWN
    return f"{round(value, 1) + 0.0:,.1f}" if abs(value) < 1e4 else f"{value:,.0f}"


def _number(value: float | None) -> str:
    return figure(value, 5)


def _signed(value: float | None) -> str:
    return f"({_number(value)})" if value is not None and value < -1e-9 else _number(value)


def phase_name(move: str, phase: str) -> str:
    if phase.startswith("peak: "):
        return f"{phase.removeprefix('peak: ')} ({move})"
    return move if move == phase else f"{move}, {phase}"


def _loads(sheet: Worksheet) -> Step:
    notes = [
        "F = Σ m·(g − a) + forces, and M = Σ r × F about the centre of the blocks. The "
        "drive takes Fx."
    ]
    if sheet.internal.working.load_varies:
        notes.append(
            "The load varies within a phase. These tables show its peak, and the mean load "
            "follows it all the way."
        )
    rows = [
        [
            phase_name(load.move, load.phase),
            _tenths(load.distance_mm)
            if load.distance_mm
            else "peak"
            if "peak" in load.phase
            else "0",
            *map(_tenths, load.force_N[1:]),
            *(figure(moment, 4) for moment in load.moment_Nm),
        ]
        for load in sheet.loads
    ]
    header = ["Phase", "mm", "Fy", "Fz", "Roll Mx", "Pitch My", "Yaw Mz"]
    return Step(
        "Load on the guides, N and N·m", notes, Table(header, rows, "<>>>>>>", name_column=0)
    )


def _block_loads(sheet: Worksheet) -> Step:
    rows = []
    for block in sheet.blocks:
        for place, phase in enumerate((*block.phases, *block.peaks)):
            loads = (phase.radial_N, phase.lateral_N, phase.equivalent_N, phase.static_N)
            number = "" if place else str(block.number)
            rows.append([number, phase_name(phase.move, phase.phase), *map(_tenths, loads)])
    header = ["Block", "Phase", "Radial", "Lateral", "P", "P0"]
    notes = [
        "A positive radial load presses the block onto its rail. P is the one load that would "
        "wear the block as much as these together, and P0 the same for static safety."
    ]
    formulas = list(_block_formulas(sheet)) if sheet.design.static_safety is not None else []
    table = Table(header, rows, "<<>>>>", name_column=1, is_grouped=True)
    return Step("Load on each block, N", notes, table, formulas)


def static_decider(sheet: Worksheet) -> tuple[Block, BlockPhase, int]:
    """The block and phase that decide static safety, and the phase's place in the list of loads."""
    deciding = sheet.deciding
    block = sheet.blocks[deciding.static_block - 1]
    phases = (*block.phases, *block.peaks)
    place = max(range(len(phases)), key=lambda i: round(phases[i].static_N or 0.0, 6))
    return block, phases[place], place


def _block_formulas(sheet: Worksheet) -> Iterator[str]:
    """The most loaded block, worked in full."""
    block, phase, place = static_decider(sheet)
    f, load = sheet.factors, sheet.loads[place]
    worked = sheet.internal.working.block(block.number, load.force_N, load.moment_Nm)
    _, fy, fz = map(_signed, load.force_N)
    mx, my, mz = (_signed(1000 * moment) for moment in load.moment_Nm)
    n, x, y = len(sheet.blocks), _signed(block.x_mm), _signed(block.y_mm)
    # Each term in symbols and in numbers.
    radial, lateral = {"−Fz/n": f"−{fz}/{n}"}, {"Fy/n": f"{fy}/{n}"}
    if worked.sum_y2:
        radial["− Mx·y/Σy²"] = f"− {mx}·{y}/{_number(worked.sum_y2)}"
    if worked.sum_x2:
        radial["+ My·x/Σx²"] = f"+ {my}·{x}/{_number(worked.sum_x2)}"
        lateral["+ Mz·x/Σx²"] = f"+ {mz}·{x}/{_number(worked.sum_x2)}"
    lift = f["lift_factor"] if worked.radial_N < 0 else 1.0
    r_terms = {"factor·|radial|": _product(lift, worked.radial_N)}
    s_terms = {"factor·|lateral|": _product(f["lateral_factor"], worked.lateral_N)}
    inside = zip(("E_roll", "E_pitch", "E_yaw"), worked.inside_Nmm, strict=True)
    for terms, (key, moment) in zip((r_terms, r_terms, s_terms), inside, strict=True):
        if key in f:
            terms[f"+ {key}·M"] = f"+ {_product(f[key], moment)}"
    yield (
        f"The most loaded is block {block.number} in '{phase_name(phase.move, phase.phase)}'. "
        "With moments in N·mm:"
    )
    for name, terms, result in (
        ("radial", radial, worked.radial_N),
        ("lateral", lateral, worked.lateral_N),
        ("R", r_terms, worked.R),
        ("S", s_terms, worked.S),
    ):
        yield f"{name} = {' '.join(terms)} = {' '.join(terms.values())} = {_tenths(result)} N"
    yield (
        f"P = max(R, S) + {as_given(f['minor_share'])}·min(R, S) = {_tenths(worked.P)} N; "
        "P0 = R + S, with the static factors"
    )
    if "preload_N" in f:
        yield (
            f"With the preload Fpr = {as_given(f['preload_N'])} N, a load fw·P below 2√2·Fpr "
            "counts as Fpr·(1 + fw·P/(2√2·Fpr))^1.5. The table's P is that divided by fw."
        )


def _product(factor: float, load: float) -> str:
    return f"{figure(factor, 4)}·{_number(abs(load))}"


def _power(sheet: Worksheet) -> str:
    return "3" if sheet.factors["exponent"] == 3 else "(10/3)"


def _mean_loads(sheet: Worksheet) -> Step:
    worst = sheet.blocks[sheet.deciding.life_block - 1]
    rows = [
        [
            str(b.number),
            _number(b.x_mm),
            _number(b.y_mm),
            _tenths(b.mean_load_N),
            "decides the life" * (b is worst),
        ]
        for b in sheet.blocks
    ]
    p, phases = _power(sheet), [phase for phase in worst.phases if phase.mean_load_N is not None]
    fraction = sheet.internal.axis.conditions.mean_load_fraction
    if fraction is not None:
        sums = (
            f"{figure(float(fraction))} × the largest P = "
            f"{figure(float(fraction))}·{_tenths(sheet.design.peak_load_N)}"
        )
    else:
        terms = [
            f"{_tenths(phase.mean_load_N)}^{p}·{_tenths(phase.distance_mm)}" for phase in phases
        ]
        terms = terms if len(terms) <= _MOST_TERMS else [*terms[:_MOST_TERMS], "…"]
        travel = _tenths(sum(phase.distance_mm for phase in phases))
        root = "(1/3)" if p == "3" else "(3/10)"
        sums = f"(Σ P^{p}·distance / Σ distance)^{root} = (({' + '.join(terms)}) / {travel})^{root}"
    formula = f"Pm = {sums} = {_tenths(sheet.design.mean_load_N)} N"
    table = Table(["Block", "x, mm", "y, mm", "Pm", ""], rows, "<>>><")
    return Step("Mean load, N", (), table, [formula])


def _factors(sheet: Worksheet) -> Step:
    f, working = sheet.factors, sheet.internal.working
    close, assumed = " of a close pair" * working.blocks_are_close, working.preload_is_assumed
    meanings = {
        "C_N": ("C", f"dynamic rating, N, for {f['rating_km']:g} km"),
        "C0_N": ("C0", "static rating, N"),
        "load_factor": ("fw", "load factor"),
        **{each.key: (each.symbol, each.meaning) for each in _rating_factors(sheet)},
        "reliability_factor": ("a1", "reliability factor"),
        "E_roll": ("E_roll", "roll coefficient, 1/mm"),
        "E_roll_static": ("", "roll coefficient at rest, 1/mm"),
        "E_pitch": ("E_pitch", f"pitch coefficient{close}, 1/mm"),
        "E_yaw": ("E_yaw", f"yaw coefficient{close}, 1/mm"),
        "preload_N": ("Fpr", f"preload{' (our upper figure)' * assumed}, N"),
    }
    unless_one = ["lift", "lateral", "static_lift", "static_lateral"]
    meanings |= {
        f"{k}_factor": ("", f"{k.replace('_', ' ')} factor")
        for k in unless_one
        if f[f"{k}_factor"] != 1
    }
    rows = [
        [symbol, figure(f[key], 6 if key[0] == "C" else 4), words]
        for key, (symbol, words) in meanings.items()
        if key in f
    ]
    return Step("Ratings and factors", (), Table(["Symbol", "Value", "Meaning"], rows, "<><"))


def _rating_factors(sheet: Worksheet) -> list[RatingFactor]:
    """Those that the working shows."""
    return [f for f in RATING_FACTORS if f.is_always_shown or sheet.factors[f.key] != 1]


def _rating(sheet: Worksheet, *, static: bool) -> tuple[str, str]:
    """C0 or C with its factors, in symbols and in numbers."""
    shown = [each for each in _rating_factors(sheet) if each.is_static or not static]
    name = "C0" if static else "C"
    numbers = [figure(sheet.factors[each.key], 4) for each in shown]
    return (
        "·".join([*(each.symbol for each in shown), name]),
        "·".join([*numbers, as_given(sheet.factors[f"{name}_N"])]),
    )


def _life(sheet: Worksheet) -> Step:
    f, design, working, p = sheet.factors, sheet.design, sheet.internal.working, _power(sheet)
    symbols, numbers = _rating(sheet, static=False)
    life_km = with_unit(design.life_km, "km", digits=5)
    formulas = [
        f"L = a1·({symbols} / (fw·Pm))^{p}·{f['rating_km']:g} km = "
        f"{figure(f['reliability_factor'], 4)}·({numbers} / "
        f"({figure(f['load_factor'], 4)}·{_number(design.mean_load_N)}))^{p}·"
        f"{f['rating_km']:g} = {life_km}"
    ]
    if design.life_km != math.inf:
        cycle_m, rate = _number(working.cycle_m), _number(working.cycles_per_hour)
        formulas += [
            f"hours = L / ({cycle_m} m a cycle · {rate} cycles an hour) = "
            f"{with_unit(design.life_h, 'h', digits=5)}",
            f"That is {at_least(design.life_cycles)} cycles, {at_least(design.life_days)} days of "
            f"{working.hours_per_day:g} h, or {at_least(design.life_years)} years of "
            f"{working.days_per_year:g} days.",
        ]
    return Step("Life", formulas=formulas)


def _static_safety(sheet: Worksheet) -> Step:
    block, phase, _ = static_decider(sheet)
    symbols, numbers = _rating(sheet, static=True)
    formula = (
        f"fs = {symbols} / P0 = {numbers} / "
        f"{_number(phase.static_N)} = {at_least(sheet.design.static_safety, 4)}"
    )
    decided = f"Block {block.number} decides, in '{phase_name(phase.move, phase.phase)}'."
    return Step("Static safety", [decided], formulas=[formula])


def _shaft(sheet: Worksheet, figures: dict[str, float]) -> Step:
    shafts, diameter = sheet.internal.working.shaft(), figures["diameter_mm"]
    held = {"simple": "simply supported", "clamped": "clamped at both ends"}.get(
        shafts.support, "a cantilever"
    )
    note = (
        f"A steel beam of {as_given(diameter)} mm by {as_given(figures['length_mm'])} "
        f"mm, {held}, under its "
        f"own weight and the blocks' loads, with the carriage at its worst place. E = "
        f"{shaft.YOUNGS_MODULUS_MPA:,.0f} MPa, I = {_number(shafts.second_moment_mm4)} mm^4, "
        f"Z = {_number(shafts.section_modulus_mm3)} mm^3."
    )
    largest = {key: at_most(value) for key, value in figures.items()}
    rows = [
        ["Sag, mm", largest["sag_mm"], figure(shafts.sag_limit_mm)],
        ["Slope, mrad", largest["slope_mrad"], ""],
        ["Stress √(M² + T²)/Z, MPa", largest["stress_MPa"], f"{shaft.BENDING_LIMIT_MPA:g}"],
    ]
    if figures["shear_MPa"]:
        twist, most = shafts.twist_deg_per_m, shafts.twist_limit_deg_per_m
        rows += [
            ["Shear from torque, MPa", largest["shear_MPa"], f"{shaft.TWISTING_LIMIT_MPA:g}"],
            ["Twist, degrees", largest["twist_deg"], ""],
            ["Twist, degrees a metre", at_most(twist), as_given(most)],
        ]
    return Step("Shaft", [note], Table(["", "Largest", "Limit"], rows, "<>>"))


def _deflection(sheet: Worksheet, deflection: Sequence[float]) -> Step:
    gauge = sheet.internal.axis.gauge
    place = ", ".join(map(_number, sheet.internal.geometry.gauge))
    start = (
        f"its place in move '{gauge.relative_to}'" if gauge.relative_to else "its unloaded place"
    )
    springs = sheet.internal.working.springs_in_words()
    note = f"{springs} The point ({place}) mm moves from {start} by at most:"
    x, y, z = rounded_um(deflection)
    return Step(
        "Deflection",
        [note],
        formulas=[f"({x}, {y}, {z}) µm, which is {at_most(math.hypot(*deflection))} µm"],
    )


def _thrust(sheet: Worksheet) -> Step:
    working, design = sheet.internal.working, sheet.design
    formula = (
        f"thrust = axial load + {as_given(working.friction)}·ΣP + {len(sheet.blocks)}·"
        f"{as_given(working.seal_drag_N)} N of seal drag: {at_most(design.thrust_N)} N peak, "
        f"{at_most(design.thrust_rms_N)} N RMS over the moves and dwells"
    )
    return Step("Drive", formulas=[formula])
