"""`check`: the whole calculation for one design."""

from __future__ import annotations

import numpy as np

from selector.catalog.names.lookup import read_part
from selector.catalog.names.part_filter import matching
from selector.catalog.names.part_names import index_of
from selector.catalog.names.reading import Reading
from selector.errors import InputError, quoted
from selector.explain import assumptions
from selector.explain.block_table import deciding_blocks, load_tables
from selector.explain.coded_axis import with_code
from selector.explain.describe import described
from selector.explain.headroom import headroom
from selector.explain.installation import installation_of
from selector.explain.no_effect import with_idle_keys
from selector.explain.results import Worksheet
from selector.explain.steps import with_steps
from selector.mechanics.calculation import Calculation
from selector.mechanics.shafts import shaft
from selector.mechanics.shafts.assembly import shafts_through
from selector.model.axis import Axis, GuideChoice
from selector.model.catalog import Catalog, Prices
from selector.model.columns import Flags
from selector.search.candidates import NO_DIMENSIONS, all_options, for_one_case
from selector.search.eligible import eligible_for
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
        for name in ("makers", "series", "kinds", "rolling_element", "styles")
    }
    for name in (*unfiltered, "parts"):
        if getattr(guide, name):
            notes.append(f"guide.{name} has no effect, as the part to check is named.")
    guide = guide._replace(parts=(index_of(catalog).sure_name(row),), **unfiltered)
    axis = axis._replace(layout=layout, guide=guide, notes=(*name_notes, *axis.notes))
    problem = Problem(_without_unmade_defaults(axis, reading, catalog, notes), catalog, prices)
    candidate, choices = _chosen(problem, part)
    if choices > 1:
        notes.append(
            f"The axis allows {choices} layouts or preload classes: this is the best of them."
        )
    return worksheet(problem, candidate, notes)


def _without_unmade_defaults(axis: Axis, code: Reading, catalog: Catalog, notes: list[str]) -> Axis:
    """A standard class or grade gives way to a named part that is not made in it."""
    defaults = [
        name
        for name in ("preload", "accuracy")
        if f"guide.{name}" in axis.defaults.keys and not getattr(code, name)
    ]
    guide = axis.guide._replace(**{name: GuideChoice._field_defaults[name] for name in defaults})
    for name in defaults:
        trial = guide._replace(**{name: getattr(axis.guide, name)})
        if len(eligible_for(axis._replace(guide=trial), catalog).guides.row):
            guide = trial
        else:
            notes.append(
                f"The part is not made in the standards' guide.{name}, so that is left out."
            )
    return axis._replace(guide=guide)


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
    design, margins, _ = described(problem, candidate)[0]
    c = problem.one(candidate)
    loads, blocks = load_tables(c, known=design.static_safety is not None)
    along, across = design.blocks_per_rail > 1, design.rails > 1
    return Worksheet(
        design=with_steps(with_idle_keys(design, problem, candidate), problem, candidate),
        margins=margins(),
        loads=loads,
        blocks=blocks,
        deciding=deciding_blocks(blocks),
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


def _factors(c: Calculation) -> dict[str, float]:
    cases, guides, pattern = c.cases, c.guides, c.pattern
    in_use = {
        "E_roll": pattern.E_roll,
        "E_roll_static": pattern.E_roll_static * (pattern.E_roll_static != pattern.E_roll),
        "E_pitch": pattern.E_pitch,
        "E_yaw": pattern.E_yaw,
        "preload_N": guides.preload_N,
        "stiffness_N_per_um": c.springs.radial_N_per_um,
        "lateral_stiffness_N_per_um": c.springs.lateral_N_per_um,
        "play_um": guides.clearance_um,
    }
    always = {
        "C_N": guides.C_N,
        "C0_N": guides.C0_N,
        "rating_km": guides.rating_km,
        "exponent": guides.exponent,
        "load_factor": cases.load_factor,
        **c.rating_factors,
        "reliability_factor": cases.reliability_factor,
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
