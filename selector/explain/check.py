"""`check`: the whole calculation for one design."""

from __future__ import annotations

import numpy as np

from selector.catalog.names.lookup import read_part
from selector.catalog.names.part_filter import matching
from selector.catalog.names.part_names import index_of
from selector.errors import InputError, quoted
from selector.explain import assumptions
from selector.explain.coded_axis import with_code
from selector.explain.cycle_loads import block_places
from selector.explain.describe import described
from selector.explain.headroom import headroom
from selector.explain.installation import installation_of
from selector.explain.no_effect import with_idle_keys
from selector.explain.results import Block, BlockPhase, Deciding, PhaseLoad, Worksheet
from selector.mechanics import layout as pattern
from selector.mechanics import loads
from selector.mechanics.calculation import Calculation
from selector.mechanics.duty.duty import Stretch
from selector.mechanics.shafts import shaft
from selector.mechanics.shafts.assembly import shafts_through
from selector.model.axis import Axis, GuideChoice
from selector.model.catalog import Catalog, Prices
from selector.model.columns import Flags, Floats
from selector.search.candidates import NO_DIMENSIONS, all_options, for_one_case
from selector.search.misses import misses
from selector.search.problem import Candidates, Problem
from selector.search.standings import Standings


def check_part(part: str, axis: Axis, catalog: Catalog, prices: Prices | None) -> Worksheet:
    """Where the axis leaves a choice of layouts, spans or classes, the best one is checked."""
    reading, name_notes = read_part(catalog, part, "part", _preferred(axis.guide, catalog))
    row = reading.rows[0]
    axis, notes = with_code(axis, reading, catalog)
    usual = (1,) if catalog.parts.kind[row] == "slide_table" else (2,)
    layout, guide = axis.layout, axis.guide
    if layout.rails is None or layout.blocks_per_rail is None:
        layout = layout._replace(
            rails=layout.rails or usual, blocks_per_rail=layout.blocks_per_rail or usual
        )
        notes.append("The layout is not fully given; --rails and --blocks-per-rail set it.")
    # Naming a part overrides the filters, but not the envelope that it must fit.
    unfiltered = {
        name: GuideChoice._field_defaults[name]
        for name in ("makers", "series", "kinds", "rolling_element")
    }
    for name in (*unfiltered, "parts"):
        if getattr(guide, name):
            notes.append(f"guide.{name} has no effect, as the part to check is named.")
    guide = guide._replace(parts=(index_of(catalog).sure_name(row),), **unfiltered)
    axis = axis._replace(layout=layout, guide=guide, notes=(*name_notes, *axis.notes))
    problem = Problem(axis, catalog, prices)
    candidate, choices = _chosen(problem, part)
    if choices > 1:
        notes.append(
            f"The axis allows {choices} layouts or preload classes: this is the best of them."
        )
    return worksheet(problem, candidate, notes)


def _preferred(guide: GuideChoice, catalog: Catalog) -> Flags | None:
    """The axis's makers and series say which part a shared name means."""
    if not (guide.makers or guide.series):
        return None
    try:
        makers = matching(catalog.parts, "maker", guide.makers, "")
        return makers & matching(catalog.parts, "series", guide.series, "")
    except InputError:  # they filter nothing here, so one that the catalog lacks does no harm
        return None


def _chosen(problem: Problem, part: str) -> tuple[Candidates, int]:
    options = all_options(problem)
    tried, left_out = for_one_case(problem, options)
    if not len(tried):
        reason = next(iter(left_out or problem.eligible.left_out), "not in the catalog")
        remedy = "" if reason == NO_DIMENSIONS else "Allow more in the axis."
        raise InputError("part", f"{quoted(part)} cannot be checked: {reason}", remedy)
    best = Standings(problem, options=options).best()
    if best is None:
        best = misses(problem, tried).nearest
    return best, len(tried)


def worksheet(problem: Problem, candidate: Candidates, notes: list[str]) -> Worksheet:
    design, margins = described(problem, candidate)[0]
    c = problem.one(candidate).with_every_peak()
    blocks, worst = _blocks(c, known=design.static_safety is not None)
    along, across = design.blocks_per_rail > 1, design.rails > 1
    return Worksheet(
        design=with_idle_keys(design, problem, candidate),
        margins=margins(),
        loads=_phase_loads(c, worst),
        blocks=blocks,
        deciding=_deciding(blocks),
        factors=_factors(c),
        shaft=_shaft(c),
        headroom=headroom(problem, candidate, design),
        installation=installation_of(c, problem.catalog),
        advice=tuple(assumptions.advice(problem, c, design)),
        assumptions=tuple(
            dict.fromkeys(
                [
                    *notes,
                    *assumptions.of_axis(problem),
                    *assumptions.of_calendar(problem),
                    *assumptions.of_spans(problem, along=along, across=across),
                    *assumptions.of_design(problem, c),
                    *assumptions.of_cost(problem),
                ]
            )
        ),
        _problem=problem,
        _calculation=c,
    )


def _blocks(c: Calculation, known: bool) -> tuple[tuple[Block, ...], Floats]:
    """Each block, and for each sample the largest static load on any.

    Unless the loads are `known`, only the radial and lateral ones are given.
    """
    worst = np.zeros(c.duty.wrench.shape[1])

    # A function, so that one block's loads in a long trace are freed before the next one's come.
    def block(number: int, rail: int, index: int) -> Block:
        on_block = c.block(rail, index)
        load = loads.equivalent(on_block, c.levers, c.guides, c.cases.load_factor)
        static = loads.static_equivalent(on_block, c.levers, c.guides)[:, 0]
        np.maximum(worst, static, out=worst)
        phases: list[BlockPhase] = []
        peaks: list[BlockPhase] = []
        for stretch in _shown_stretches(c):
            phase = _block_phase(c, stretch, on_block, load, static)
            if not known:
                phase = phase._replace(equivalent_N=None, static_N=None, mean_load_N=None)
            (phases if _in_cycle(c, stretch) else peaks).append(phase)
        mean_N = _block_mean_N(c, load) if known else None
        return Block(number, *_centre(c, rail, index), mean_N, tuple(phases), tuple(peaks))

    return tuple(block(number, *at) for number, at in enumerate(block_places(c), 1)), worst


def _block_phase(
    c: Calculation, stretch: Stretch, on_block: loads.BlockLoads, load: Floats, static: Floats
) -> BlockPhase:
    """At the sample with the largest load; for a peak, the largest static load."""
    rows, in_cycle = stretch.samples, _in_cycle(c, stretch)
    at = rows.start + int((load[rows, 0] if in_cycle else static[rows]).argmax())
    share = c.duty.share[rows]  # empty for a peak
    return BlockPhase(
        move=stretch.move,
        phase=stretch.phase,
        distance_mm=_distance_mm(stretch),
        radial_N=float(on_block.radial_N[at, 0]),
        lateral_N=float(on_block.lateral_N[at, 0]),
        equivalent_N=float(load[at, 0]) if in_cycle else None,
        static_N=float(static[rows].max()),
        mean_load_N=_mean_N(c, load[rows], share / share.sum()) if share.any() else None,
    )


def _block_mean_N(c: Calculation, load: Floats) -> float:
    if c.axis.conditions.mean_load_fraction is not None:
        return float(c.cases.mean_load_fraction[0] * load[c.duty.moving].max())
    return _mean_N(c, load[c.duty.cycle], c.duty.share)


def _mean_N(c: Calculation, load: Floats, share: Floats) -> float:
    return float(loads.mean_power(load, share, c.guides)[0] ** (1 / float(c.guides.exponent[0])))


def _centre(c: Calculation, rail: int, index: int) -> tuple[float | None, float]:
    """A block's x and y. The x of touching blocks of unknown length is unknown."""
    layouts = c.layouts
    x = float((pattern.place(index, layouts.blocks_per_rail) * layouts.block_span_mm)[0] / 2)
    y = float((pattern.place(rail, layouts.rails) * layouts.rail_span_mm)[0] / 2)
    return None if np.isnan(x) else x + 0.0, y + 0.0


def _in_cycle(c: Calculation, stretch: Stretch) -> bool:
    return stretch.samples.start < c.duty.cycle.stop


def _distance_mm(stretch: Stretch) -> float:
    return float(np.sum(stretch.distance_mm))


def _shown_stretches(c: Calculation) -> list[Stretch]:
    """A triangular move has no steady phase, and a dwell adds nothing to its move's loads."""
    pauses = any(not move.distance_mm for move in c.axis.motion.moves)
    return [
        stretch
        for stretch in c.duty.stretches
        if _distance_mm(stretch) > 1e-9
        or stretch.phase.startswith("peak")
        or (stretch.phase == "steady" and pauses)
    ]


def _phase_loads(c: Calculation, worst: Floats) -> tuple[PhaseLoad, ...]:
    found = []
    for stretch in _shown_stretches(c):
        at = stretch.samples.start + int(worst[stretch.samples].argmax())
        fx, fy, fz, mx, my, mz = c.duty.wrench[:, at, 0].tolist()
        force, moment = (fx, fy, fz), (mx / 1000, my / 1000, mz / 1000)
        found.append(PhaseLoad(stretch.move, stretch.phase, _distance_mm(stretch), force, moment))
    return tuple(found)


def _deciding(blocks: tuple[Block, ...]) -> Deciding:
    for_life = max(blocks, key=lambda block: round(block.mean_load_N or 0.0, 6))
    every = [(block, phase) for block in blocks for phase in (*block.phases, *block.peaks)]
    block, phase = max(every, key=lambda pair: round(pair[1].static_N or 0.0, 6))
    return Deciding(for_life.number, block.number, phase.move, phase.phase)


def _factors(c: Calculation) -> dict[str, float]:
    cases, guides, levers, rails = c.cases, c.guides, c.levers, c.layouts.rails
    straddle = guides.straddle_factor if c.axis.conditions.ball_rows_straddle else np.ones(1)
    in_use = {
        "E_roll": levers.roll * levers.blocks,
        "E_roll_static": levers.static_roll * levers.blocks * (levers.static_roll != levers.roll),
        "E_pitch": levers.pitch * rails,
        "E_yaw": levers.yaw * rails,
        "preload_N": guides.preload_N,
        "stiffness_N_per_um": c.springs.radial_N_per_um,
        "lateral_stiffness_N_per_um": c.springs.lateral_N_per_um,
        "play_um": guides.play_um,
    }
    always = {
        "C_N": guides.C_N,
        "C0_N": guides.C0_N,
        "rating_km": guides.rating_km,
        "exponent": guides.exponent,
        "load_factor": cases.load_factor,
        "hardness_factor": cases.hardness_factor,
        "temperature_factor": cases.temperature_factor,
        "contact_factor": c.contact_factor,
        "reliability_factor": cases.reliability_factor,
        "ball_rows_factor": straddle,
        "minor_share": guides.minor_share,
        "lift_factor": guides.lift_factor,
        "lateral_factor": guides.lateral_factor,
        "static_lift_factor": guides.static_lift_factor,
        "static_lateral_factor": guides.static_lateral_factor,
    }
    used = always | {key: column for key, column in in_use.items() if 0 < column[0] < np.inf}
    return {key: float(column[0]) for key, column in used.items()}


def _shaft(c: Calculation) -> dict[str, float] | None:
    if not len(c.bending):
        return None
    figures = {
        "diameter_mm": c.guides.size,
        "length_mm": c.rail_length_mm,
        "sag_mm": c.shaft_sag_mm,
        "slope_mrad": 1000 * shaft.slope_rad(shafts_through(c, steepest_at=shaft.slope_places)),
        "stress_MPa": c.shaft_stress_MPa,
        "shear_MPa": shaft.twisting_stress_MPa(c.peak_shafts),
        "twist_deg": np.degrees(shaft.twist_rad(c.moving_shafts)),
    }
    return {key: float(column[0]) for key, column in figures.items()}
