"""Why a machine is infeasible, and the best value within reach."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from selector.explain.describe import described
from selector.figures import at_least, at_most, counted
from selector.machine.candidates import AxisCandidates, hardest_first
from selector.machine.optimiser import Goal, Optimiser
from selector.machine.results import Cause
from selector.machine.totals import Totals
from selector.mechanics.calculation import Calculation
from selector.model.axis import LIFE_UNITS
from selector.model.columns import Floats
from selector.model.machine import Couplings
from selector.rules import limits
from selector.rules.rule import holds
from selector.rules.wording import layout_words
from selector.search.candidates import widest
from selector.search.misses import nearest_first
from selector.search.problem import Candidates, in_each_case, joined

_NEAREST_TRIED = 300


def _nearest_miss(axis: AxisCandidates) -> tuple[Candidates, Floats] | None:
    """The design that misses by least, in its worst pose; and the lives within reach."""
    problem, tried = axis.problem, axis.tried()[0]
    if not len(tried):
        return None
    if axis.has_free_span:
        tried = joined([tried, widest(problem, tried)])
    if problem.case_count > 1:
        # Every pose of every design is slow, so only the best in the hardest pose go on.
        hardest = tried.replace(case=np.full(len(tried), hardest_first(problem)[0]))
        margins = problem.gathered(hardest, limits.margins)
        by_margin = np.argsort(-margins.min(axis=0), kind="stable")[:_NEAREST_TRIED]
        tried = tried.take(np.union1d(by_margin, nearest_first(problem, tried, margins)[:1]))
    margins = problem.gathered(in_each_case(problem, tried), limits.margins)
    margins = margins.reshape(len(margins), problem.case_count, len(tried))
    row = nearest_first(problem, tried, margins.min(axis=1))[:1]
    pose = margins[:, :, row].min(axis=0).argmin(axis=0)
    return tried.take(row).replace(case=pose), _longest_life(axis, tried, margins.min(axis=1))


def _longest_life(axis: AxisCandidates, tried: Candidates, margins: Floats) -> Floats:
    """Of the designs that miss nothing but the life, in the unit of the requirement."""

    def life(c: Calculation) -> Floats:
        km = np.minimum(c.life_km, c.life_under(c.off_centre_loading))
        safe = c.safety_under(c.off_centre_loading) >= c.required_safety
        return km * safe / c.cases.km_per_life_unit

    others = [not limit.is_of_load for limit in limits.LIMITS]
    rows = np.flatnonzero(holds(margins[others]).all(axis=0))
    lives = axis.problem.gathered(in_each_case(axis.problem, tried.take(rows)), life)
    return lives.reshape(axis.problem.case_count, -1).min(axis=0)


def of_axis(axis: AxisCandidates) -> Cause:
    """For an axis on which nothing passes."""
    found = _nearest_miss(axis)
    if found is None:
        reasons = "".join(
            f"; {counted(count, 'part')}: {why}" for why, count in axis.left_out.items()
        )
        return Cause(axis.name, None, None, f"Axis {axis.name} has no design to try{reasons}.")
    miss, lives = described(axis.problem, found[0])[0].design, found[1]
    layout = layout_words(miss.kind, miss.rails, miss.blocks_per_rail)
    message = (
        f"Nothing passes on axis {axis.name}. The nearest is {miss.unique_name}, {layout}: "
        f"{'; '.join(miss.reasons)}."
    )
    best = float(lives.max(initial=0.0)) or None
    if best is not None:
        unit = LIFE_UNITS[axis.problem.axis.require.life_unit]
        message += f" The longest life within reach is {at_least(best)} {unit}."
    return Cause(axis.name, None, best, message)


def causes(optimiser: Optimiser) -> Iterator[Cause]:
    """Each axis with no design; or each coupling whose easing alone would do; or else the rest."""
    totals, found = optimiser.totals, False
    for axis in totals.axes:
        if not axis.possible.any():
            found = True
            yield of_axis(axis)
        elif np.isnan(axis.values(totals.by)[:, axis.possible]).all():
            found = True
            message = f"No design that passes on axis {axis.name} is in the price list."
            yield Cause(axis.name, None, None, message)
    for cause in () if found else _single_causes(optimiser):
        found = True
        yield cause
    if not found:
        yield from _joint_causes(optimiser)


def _single_causes(optimiser: Optimiser) -> Iterator[Cause]:
    totals, couplings = optimiser.totals, optimiser.totals.couplings
    if (most := couplings.max_part_numbers) is not None:
        picks = optimiser.solve(couplings._replace(max_part_numbers=None), Goal(per_part_number=1))
        if picks is not None:
            count = totals.part_numbers(picks)
            message = f"max_part_numbers = {most} is too few: the least within reach is {count}."
            yield Cause(None, "max_part_numbers", count, message)
    if (limit := couplings.tool_deflection_um) is not None:
        picks = optimiser.solve(couplings, Goal(deflection=True))
        if picks is not None:
            needed = totals.deflection_over_limit(picks).max() * np.array(limit)
            figures = ", ".join(map(at_most, needed if np.ptp(needed) else needed[:1]))
            message = f"tool_deflection is too tight: the least within reach is {figures} µm."
            yield Cause(None, "tool_deflection", float(needed.max()), message)
    any_makers = couplings._replace(same_maker=False)
    if couplings.same_maker and optimiser.solve(any_makers, Goal(1)) is not None:
        message = "same_maker cannot be kept: no one maker serves every axis."
        yield Cause(None, "same_maker", None, message)
    cheapest = Goal(1, per_part_number=couplings.per_part_number)
    if (
        _has_stock(totals)
        and (picks := optimiser.solve(couplings, cheapest, stock=False)) is not None
    ):
        needs = zip(totals.column("part", picks), totals.total_blocks(picks).tolist(), strict=True)
        wanted = ", ".join(
            f"{counted(blocks, 'block')} of {totals.part_name(part)}"
            for part, blocks in dict(needs).items()
            if blocks > totals.prices.stock[part]
        )
        message = f"The stock is too small: the cheapest machine needs {wanted}."
        yield Cause(None, "stock", None, message)


def _has_stock(totals: Totals) -> bool:
    return totals.by == "cost" and bool(np.isfinite(totals.prices.stock).any())


def _joint_causes(optimiser: Optimiser) -> Iterator[Cause]:
    totals = optimiser.totals
    given = {
        "tool_deflection": totals.couplings.tool_deflection_um,
        "max_part_numbers": totals.couplings.max_part_numbers,
        "same_maker": totals.couplings.same_maker,
        "stock": _has_stock(totals),
    }
    if optimiser.solve(Couplings(), Goal(1), stock=False) is not None:
        names = " and ".join(name for name, value in given.items() if value)
        message = f"{names} cannot be kept together, and easing just one is not enough."
        yield Cause(None, names, None, message)
    elif hopeless := [axis for axis in totals.axes if axis.fails_under_lightest()]:
        yield from map(of_axis, hopeless)
    elif lower := [axis.name for axis in totals.axes if axis.carries]:
        message = (
            f"Axis {' or '.join(lower)} cannot carry the mass of any guides that pass on the "
            "axes above it."
        )
        yield Cause(lower[0], "carried_mass", None, message)
    else:
        yield Cause(None, "min_quantity", None, "No passing part is priced in the quantity needed.")
