"""A worksheet as steps with the numbers put into the formulas, to follow with a calculator."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from selector.explain.deflection_notes import springs_in_words
from selector.explain.results import Block, BlockPhase, Worksheet
from selector.figures import UNKNOWN, as_given, at_least, at_most, figure
from selector.mechanics.duty import sampling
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
    c = sheet._calculation
    notes = [
        "F = Σ m·(g − a) + forces, and M = Σ r × F about the centre of the blocks. The "
        "drive takes Fx."
    ]
    if not sampling.quick_is_exact(c.axis, bool(c.guides.is_table[0])) or c.axis.motion.trace:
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
    f, design, levers = sheet.factors, sheet.design, sheet._calculation.levers
    (_, fy, fz), moments = sheet.loads[place].force_N, sheet.loads[place].moment_Nm
    mx, my, mz = (1000 * moment for moment in moments)
    n, x, y = len(sheet.blocks), block.x_mm or 0.0, block.y_mm
    radial, lateral = [f"−{_signed(fz)}/{n}"], [f"{_signed(fy)}/{n}"]
    radial_N, lateral_N = -fz / n, fy / n
    if levers.across[0]:
        squares = sum(other.y_mm**2 for other in sheet.blocks)
        radial.append(f"− {_signed(mx)}·{_signed(y)}/{_number(squares)}")
        radial_N -= mx * y / squares
    if levers.along[0]:
        squares = sum((other.x_mm or 0.0) ** 2 for other in sheet.blocks)
        radial.append(f"+ {_signed(my)}·{_signed(x)}/{_number(squares)}")
        lateral.append(f"+ {_signed(mz)}·{_signed(x)}/{_number(squares)}")
        radial_N, lateral_N = radial_N + my * x / squares, lateral_N + mz * x / squares
    yield (
        f"The most loaded is block {block.number} in '{phase_name(phase.move, phase.phase)}'. "
        "With moments in N·mm:"
    )
    couples = " − Mx·y/Σy²" * bool(levers.across[0]) + " + My·x/Σx²" * bool(levers.along[0])
    yield f"radial = −Fz/n{couples} = {' '.join(radial)} = {_tenths(radial_N)} N"
    yield (
        f"lateral = Fy/n{' + Mz·x/Σx²' * bool(levers.along[0])} = {' '.join(lateral)} = "
        f"{_tenths(lateral_N)} N"
    )
    inside = {
        "E_roll": abs(mx) / n,
        "E_pitch": abs(my) / design.rails,
        "E_yaw": abs(mz) / design.rails,
    }
    sides = []
    for name, load, factor, keys in (
        ("R", radial_N, f["lift_factor"] if radial_N < 0 else 1.0, ("E_roll", "E_pitch")),
        ("S", lateral_N, f["lateral_factor"], ("E_yaw",)),
    ):
        terms = [(factor, abs(load)), *((f[key], inside[key]) for key in keys if key in f)]
        symbols = "".join(f" + {key}·M" for key in keys if key in f)
        sums = " + ".join(f"{figure(a, 4)}·{_number(b)}" for a, b in terms)
        sides.append(sum(a * b for a, b in terms))
        direction = "radial" if name == "R" else "lateral"
        yield f"{name} = factor·|{direction}|{symbols} = {sums} = {_tenths(sides[-1])} N"
    share, total = as_given(f["minor_share"]), max(sides) + f["minor_share"] * min(sides)
    yield (
        f"P = max(R, S) + {share}·min(R, S) = {_tenths(total)} N; P0 = R + S, with the "
        "static factors"
    )
    if "preload_N" in f:
        yield (
            f"With the preload Fpr = {as_given(f['preload_N'])} N, a load fw·P below 2√2·Fpr "
            "counts as Fpr·(1 + fw·P/(2√2·Fpr))^1.5. The table's P is that divided by fw."
        )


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
    fraction = sheet._problem.axis.conditions.mean_load_fraction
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
    f, close = sheet.factors, " of a close pair" * bool(sheet._calculation.levers.close[0])
    assumed = bool(sheet._calculation.guides.preload_is_assumed[0])
    meanings = {
        "C_N": ("C", f"dynamic rating, N, for {f['rating_km']:g} km"),
        "C0_N": ("C0", "static rating, N"),
        "load_factor": ("fw", "load factor"),
        "hardness_factor": ("fH", "hardness factor"),
        "temperature_factor": ("fT", "temperature factor"),
        "contact_factor": ("fc", "contact factor"),
        "reliability_factor": ("a1", "reliability factor"),
        "E_roll": ("E_roll", "roll coefficient, 1/mm"),
        "E_roll_static": ("", "roll coefficient at rest, 1/mm"),
        "E_pitch": ("E_pitch", f"pitch coefficient{close}, 1/mm"),
        "E_yaw": ("E_yaw", f"yaw coefficient{close}, 1/mm"),
        "preload_N": ("Fpr", f"preload{' (our upper figure)' * assumed}, N"),
    }
    unless_one = ["ball_rows", "lift", "lateral", "static_lift", "static_lateral"]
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


def _derating(sheet: Worksheet) -> str:
    keys = ("hardness_factor", "temperature_factor", "contact_factor")
    return "·".join(figure(sheet.factors[key], 4) for key in keys)


def _life(sheet: Worksheet) -> Step:
    f, design, cases, p = sheet.factors, sheet.design, sheet._problem.cases, _power(sheet)
    rating = as_given(f["C_N"]) + (
        f"·{f['ball_rows_factor']:g}" if f["ball_rows_factor"] != 1 else ""
    )
    life_km = with_unit(design.life_km, "km", digits=5)
    formulas = [
        f"L = a1·(fH·fT·fc·C / (fw·Pm))^{p}·{f['rating_km']:g} km = "
        f"{figure(f['reliability_factor'], 4)}·"
        f"({_derating(sheet)}·{rating} / "
        f"({figure(f['load_factor'], 4)}·{_number(design.mean_load_N)}))^{p}·"
        f"{f['rating_km']:g} = {life_km}"
    ]
    if design.life_km != math.inf:
        cycle_m, rate = (
            _number(1000 * cases.km_per_cycle[0]),
            _number(3600 / cases.cycle_seconds[0]),
        )
        formulas += [
            f"hours = L / ({cycle_m} m a cycle · {rate} cycles an hour) = "
            f"{with_unit(design.life_h, 'h', digits=5)}",
            f"That is {at_least(design.life_cycles)} cycles, {at_least(design.life_days)} days of "
            f"{cases.hours_per_day[0]:g} h, or {at_least(design.life_years)} years of "
            f"{cases.days_per_year[0]:g} days.",
        ]
    return Step("Life", formulas=formulas)


def _static_safety(sheet: Worksheet) -> Step:
    block, phase, _ = static_decider(sheet)
    formula = (
        f"fs = fH·fT·fc·C0 / P0 = {_derating(sheet)}·{as_given(sheet.factors['C0_N'])} / "
        f"{_number(phase.static_N)} = {at_least(sheet.design.static_safety, 4)}"
    )
    decided = f"Block {block.number} decides, in '{phase_name(phase.move, phase.phase)}'."
    return Step("Static safety", [decided], formulas=[formula])


def _shaft(sheet: Worksheet, figures: dict[str, float]) -> Step:
    shafts, diameter = sheet._calculation.moving_shafts, figures["diameter_mm"]
    held = {"simple": "simply supported", "clamped": "clamped at both ends"}.get(
        shafts.support, "a cantilever"
    )
    note = (
        f"A steel beam of {as_given(diameter)} mm by {as_given(figures['length_mm'])} "
        f"mm, {held}, under its "
        f"own weight and the blocks' loads, with the carriage at its worst place. E = "
        f"{shaft.YOUNGS_MODULUS_MPA:,.0f} MPa, I = {_number(shafts.section[0, 0])} mm^4, "
        f"Z = {_number(shafts.section[1, 0])} mm^3."
    )
    largest, c = {key: at_most(value) for key, value in figures.items()}, sheet._calculation
    rows = [
        ["Sag, mm", largest["sag_mm"], figure(c.sag_limit_mm[0])],
        ["Slope, mrad", largest["slope_mrad"], ""],
        ["Stress √(M² + T²)/Z, MPa", largest["stress_MPa"], f"{shaft.BENDING_LIMIT_MPA:g}"],
    ]
    if figures["shear_MPa"]:
        twist, most = c.twist_deg_per_m[0], c.cases.max_twist_deg_per_m[0]
        rows += [
            ["Shear from torque, MPa", largest["shear_MPa"], f"{shaft.TWISTING_LIMIT_MPA:g}"],
            ["Twist, degrees", largest["twist_deg"], ""],
            ["Twist, degrees a metre", at_most(twist), as_given(most)],
        ]
    return Step("Shaft", [note], Table(["", "Largest", "Limit"], rows, "<>>"))


def _deflection(sheet: Worksheet, deflection: Sequence[float]) -> Step:
    cases, gauge = sheet._problem.cases, sheet._problem.axis.gauge
    place = ", ".join(
        _number(length[0]) for length in (cases.gauge_x, cases.gauge_y, cases.gauge_z)
    )
    start = (
        f"its place in move '{gauge.relative_to}'" if gauge.relative_to else "its unloaded place"
    )
    springs = springs_in_words(sheet._calculation)
    note = f"{springs} The point ({place}) mm moves from {start} by at most:"
    x, y, z = rounded_um(deflection)
    return Step(
        "Deflection",
        [note],
        formulas=[f"({x}, {y}, {z}) µm, which is {at_most(math.hypot(*deflection))} µm"],
    )


def _thrust(sheet: Worksheet) -> Step:
    c, design = sheet._calculation, sheet.design
    formula = (
        f"thrust = axial load + {as_given(c.guides.friction[0])}·ΣP + {len(sheet.blocks)}·"
        f"{as_given(c.seal_drag_N[0])} N of seal drag: {at_most(design.thrust_N)} N peak, "
        f"{at_most(design.thrust_rms_N)} N RMS over the moves and dwells"
    )
    return Step("Drive", formulas=[formula])
