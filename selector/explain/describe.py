"""From calculations to the figures and sentences of designs."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from selector.catalog.cost_index import LISTED, counts_tiers, estimate_basis
from selector.catalog.names.order_code import OrderCode, order_code
from selector.catalog.names.part_names import shortest_name
from selector.explain.as_ordered import preload_warnings
from selector.explain.coded_axis import options_of
from selector.explain.installation import rail_holes
from selector.explain.relubrication import relubrication_h
from selector.figures import counted
from selector.mechanics.calculation import Calculation
from selector.mechanics.stiffness.block_stiffness import BASES
from selector.model.columns import Floats
from selector.model.design import Caution, Design
from selector.rules import accuracy, cautions, limits, objections
from selector.rules.rule import LOADS, Limit, holds
from selector.search.cost import cost_of
from selector.search.problem import Candidates, Problem


class Margin(NamedTuple):
    """How one design stands against one limit."""

    code: str
    title: str
    margin: float  # allowed / actual; for life, in terms of load
    passes: bool
    message: str


class LoadMargin(Margin):
    """A margin that is a factor on a block's load, and not on the figure in its message."""


class Described(NamedTuple):
    design: Design
    # Its requirements, and any other limit that it fails. Most designs are listed without them.
    margins: Callable[[], tuple[Margin, ...]]
    failed: list[Limit]


def _if_known(c: Calculation, figure: Floats) -> Floats:
    """Without a coefficient that the load needs, nothing that follows from the load is known."""
    return np.where(c.lacks_coefficient(off_centre=False).any(axis=0), np.nan, figure)


def _life_km(c: Calculation) -> Floats:
    """A life needs the stroke and the speed."""
    return np.full(len(c), np.nan) if c.axis.motion.unstated else _if_known(c, c.life_km)


def _life_h(c: Calculation) -> Floats:
    return _life_km(c) / c.cases.km_per_hour


_FIGURES: dict[str, Callable[[Calculation], Floats]] = {
    "rail_span_mm": lambda c: np.where(c.layouts.rails > 1, c.layouts.rail_span_mm, np.nan),
    "block_span_mm": lambda c: np.where(
        c.layouts.blocks_per_rail > 1, c.layouts.block_span_mm, np.nan
    ),
    "rail_length_mm": lambda c: np.round(c.rail_length_mm, 6),
    "height_mm": lambda c: c.guides.height_mm,
    "width_mm": lambda c: c.guides.width_mm,
    "length_mm": lambda c: c.guides.length_mm,
    "mass_kg": lambda c: np.round(c.mass_kg, 9),
    "moving_mass_kg": lambda c: np.round(c.moving_mass_kg, 9),
    "life_km": _life_km,
    "life_h": _life_h,
    "life_cycles": lambda c: _life_km(c) / c.cases.km_per_cycle,
    "life_days": lambda c: _life_h(c) / c.cases.hours_per_day,
    "life_years": lambda c: _life_h(c) / (c.cases.hours_per_day * c.cases.days_per_year),
    "static_safety": lambda c: _if_known(c, c.static_safety),
    "mean_load_N": lambda c: _if_known(c, c.loading.mean_N),
    "peak_load_N": lambda c: _if_known(c, c.loading.peak_N),
    "shaft_sag_mm": lambda c: c.shaft_sag_mm,
    "thrust_N": lambda c: _if_known(c, c.thrust_N[0]),
    "thrust_rms_N": lambda c: _if_known(c, c.thrust_N[1]),
    "static_load_N": lambda c: _if_known(c, c.loading.static_peak_N),
    "required_static_safety": lambda c: c.required_safety,
}
FIGURE_KEYS = (*_FIGURES, "cost")


def figures(
    c: Calculation, problem: Problem, keys: Sequence[str] = FIGURE_KEYS
) -> dict[str, Floats]:
    """The numbers of designs, by [design], under their JSON keys. NaN is unknown."""
    return {key: cost_of(c, problem.prices) if key == "cost" else _FIGURES[key](c) for key in keys}


def described(
    problem: Problem, candidates: Candidates, variants: Sequence[tuple[str, ...]] = ()
) -> list[Described]:
    """Each candidate in full, by the exact calculation."""
    found: dict[int, Described] = {}
    for rows, c in problem.calculations(candidates, exact=True):
        numbers = {key: column.tolist() for key, column in figures(c, problem).items()}
        margins, applies = limits.margins_if_failing(c), cautions.applying(c)
        raised, once_ordered = objections.raised(c), preload_warnings(c, problem.catalog)
        for i, row in enumerate(rows.tolist()):
            own = {
                key: None if math.isnan(column[i]) else column[i] for key, column in numbers.items()
            }
            rules = [
                rule for rule, holds in zip(cautions.RULES, applies[:, i], strict=True) if holds
            ]
            warnings = [Caution(rule.code, rule.sentence(c, i)) for rule in rules]
            failed = _failures(margins[:, i], known=own["static_safety"] is not None)
            design = _design(
                problem, c, i, own, failed, warnings, variants[row] if variants else ()
            )
            if i in once_ordered and design.passes and design.order_code:
                design = replace(design, warnings=(once_ordered[i], *design.warnings))
            if own["static_safety"] is not None:
                against = (Caution(o.code, o.sentence(c, i)) for o, drawn in raised if drawn[i])
                design = replace(design, objections=tuple(against))
            standing = partial(_margins, c, i, margins[:, i], failed, design)
            found[row] = Described(design, standing, failed)
    return [found[row] for row in range(len(candidates))]


def _failures(margin: Floats, known: bool) -> list[Limit]:
    """Without a needed coefficient the loads are unknown, so nothing is said of them."""
    failed = limits.failures(margin)
    if known or not any(limit.code == "moment_rating" for limit in failed):
        return failed
    return [f for f in failed if not (f.is_requirement and f.stage == LOADS)]


def _design(
    problem: Problem,
    c: Calculation,
    i: int,
    numbers: dict[str, Any],
    failed: list[Limit],
    warnings: list[Caution],
    variants: tuple[str, ...],
) -> Design:
    guides, row = c.guides, int(c.guides.row[i])
    rails, per_rail = int(c.layouts.rails[i]), int(c.layouts.blocks_per_rail[i])
    if rails * per_rail > (stock := problem.prices.stock[row]):
        message = f"The price list has only {counted(int(stock), 'block')} in stock."
        warnings.append(Caution("stock", message))
    x, y, z = c.deflection_um[:, i].tolist()
    has_deflection = not np.isnan(x) and numbers["static_safety"] is not None
    order = order_for(problem, c, i)
    return Design(
        maker=guides.maker[i] or None,
        series=guides.series[i] or None,
        part=guides.part[i],
        unique_name=shortest_name(problem.catalog, row),
        kind=guides.kind[i],
        source=problem.catalog.source_title(guides.source[i]),
        rails=rails,
        blocks_per_rail=per_rail,
        preload_class=guides.preload_class[i] or None,
        cost_unit=None if numbers["cost"] is None else problem.prices.unit,
        cost_basis=None if numbers["cost"] is None else _cost_basis(problem, row),
        deflection_um=(x, y, z) if has_deflection else None,
        stiffness_basis=BASES[c.stiffness_basis[i]] if has_deflection else None,
        relubricate_h=relubrication_h(c, i, problem.catalog),
        order_code=order.code if order else None,
        accuracy_class=accuracy.accuracy_classes(c, problem.catalog)[i] or None,
        passes=not failed,
        failed=tuple(dict.fromkeys(limit.code for limit in failed)),
        reasons=tuple(limit.reason(c, i) for limit in failed),
        warnings=tuple(warnings),
        objections=(),
        variants=variants,
        **numbers,
    )


def _margins(
    c: Calculation, i: int, margins: Floats, failed: list[Limit], design: Design
) -> tuple[Margin, ...]:
    listed = []
    always = ("static_safety",) if c.axis.require.strength_only else ("life", "static_safety")
    is_limited = c.axis.require.deflection_um is not None and design.deflection_um is not None
    for limit, rough in zip(limits.LIMITS, margins.tolist(), strict=True):
        margin = float(limit.margin(c)[i]) if limit.if_under else rough
        applies = (
            margin < np.inf or limit.code in always or (is_limited and limit.code == "deflection")
        )
        if limit in failed or (
            limit.is_requirement and applies and design.static_safety is not None
        ):
            passes = bool(holds(np.array(margin)))
            words = limit.reason(c, i) if limit in failed else limit.sentence(c, i)
            kind = LoadMargin if limit.is_of_load else Margin
            listed.append(kind(limit.code, limit.title, margin, passes, words))
    return tuple(listed)


def tightest(margins: Sequence[Margin]) -> Margin | None:
    """The requirement with the least to spare. Off centre counts where it tells something new."""

    def weighed(margin: Margin) -> float:
        return margin.margin * (1.05 if margin.code == "off_centre" else 1.0)

    return min((m for m in margins if weighed(m) < np.inf), key=weighed, default=None)


def order_for(problem: Problem, c: Calculation, i: int) -> OrderCode | None:
    return order_code(
        problem.catalog,
        int(c.guides.row[i]),
        rails=int(c.layouts.rails[i]),
        blocks_per_rail=int(c.layouts.blocks_per_rail[i]),
        rail_length_mm=float(c.rail_length_mm[i]),
        preload_class=c.guides.preload_class[i] or None,
        accuracy=accuracy.accuracy_classes(c, problem.catalog)[i] or None,
        jointed=bool(cautions.is_jointed(c)[i]),
        end_distances_mm=rail_holes(c, i)[1],
        options=options_of(problem.axis, problem.catalog, int(c.guides.row[i])),
    )


def _cost_basis(problem: Problem, row: int) -> str:
    if not problem.prices.is_estimate:
        return LISTED
    return estimate_basis(problem.catalog, row, counts_tiers(problem.axis))
