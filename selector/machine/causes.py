"""Why a machine is infeasible, and the best value within reach."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from selector.figures import at_least, at_most, counted
from selector.machine import offers
from selector.machine.chooser import Chooser
from selector.machine.menu import Menu
from selector.machine.results import Cause
from selector.machine.solver import OPTIMAL, TIME_LIMIT
from selector.mechanics.calculation import Calculation
from selector.model.axis_document import LIFE_UNITS
from selector.model.columns import Floats
from selector.model.machine import Couplings
from selector.search import limits
from selector.search.candidates import widest
from selector.search.explain.describe import described
from selector.search.problem import Candidates, in_each_case, joined
from selector.search.select import nearest
from selector.search.wording import layout_words


def _nearest_miss(menu: Menu) -> tuple[Candidates, Floats] | None:
    """The design that misses by least, in its worst pose; and the lives within reach."""
    problem = menu.problem
    if not len(menu.tried):
        return None
    tried = joined([menu.tried, widest(problem, menu.tried)]) if menu.has_free_span else menu.tried
    margins = problem.gathered(in_each_case(problem, tried), limits.margins)
    margins = margins.reshape(len(margins), problem.case_count, len(tried))
    row = nearest(problem, tried, margins.min(axis=1))
    pose = margins[:, :, row].min(axis=0).argmin(axis=0)
    return tried.take(row).replace(case=pose), _longest_life(menu, tried, margins.min(axis=1))


def _longest_life(menu: Menu, tried: Candidates, margins: Floats) -> Floats:
    """Of the designs that miss nothing but the life, in the unit of the requirement."""

    def life(c: Calculation) -> Floats:
        km = np.minimum(c.life_km, c.life_under(c.off_centre_loading))
        safe = c.safety_under(c.off_centre_loading) >= c.required_safety
        return km * safe / c.cases.km_per_life_unit

    others = [limit.title not in ("Life", "Off centre") for limit in limits.LIMITS]
    rows = np.flatnonzero(limits.holds(margins[others]).all(axis=0))
    lives = menu.problem.gathered(in_each_case(menu.problem, tried.take(rows)), life)
    return lives.reshape(menu.problem.case_count, -1).min(axis=0)


def of_axis(menu: Menu) -> Cause:
    """For an axis on which nothing passes."""
    found = _nearest_miss(menu)
    if found is None:
        reasons = "".join(
            f"; {counted(count, 'part')}: {why}" for why, count in menu.left_out.items()
        )
        return Cause(menu.name, None, None, f"Axis {menu.name} has no design to try{reasons}.")
    miss, lives = described(menu.problem, found[0])[0].design, found[1]
    layout = layout_words(miss.kind, miss.rails, miss.blocks_per_rail)
    message = (
        f"Nothing passes on axis {menu.name}. The nearest is {miss.part}, {layout}: "
        f"{'; '.join(miss.reasons)}."
    )
    best = float(lives.max(initial=0.0)) or None
    if best is not None:
        unit = LIFE_UNITS[menu.problem.axis.require.life_unit]
        message += f" The longest life within reach is {at_least(best)} {unit}."
    return Cause(menu.name, None, best, message)


def of_couplings(chooser: Chooser) -> tuple[Cause, ...]:
    """Each coupling whose easing alone would do, or else what is known of the rest."""
    unpriced = [
        Cause(
            menu.name,
            None,
            None,
            f"No design that passes on axis {menu.name} is in the price list.",
        )
        for menu in chooser.menus
        if np.isnan(offers.values(menu, chooser.by, chooser.prices)).all()
    ]
    return tuple(unpriced or list(_single_causes(chooser)) or [_joint_cause(chooser)])


def _single_causes(chooser: Chooser) -> Iterator[Cause]:
    couplings = chooser.couplings
    if couplings.max_part_numbers is not None:
        status, picks, _ = chooser.solve(couplings._replace(max_part_numbers=None), goal="parts")
        if picks is not None:
            count = len(set(chooser.column("part", picks).tolist()))
            message = (
                f"max_part_numbers = {couplings.max_part_numbers} is too few: "
                f"{_best(status)} is {count}."
            )
            yield Cause(None, "max_part_numbers", count, message)
    if couplings.tool_deflection_um is not None:
        status, picks, _ = chooser.solve(couplings, goal="deflection")
        if picks is not None:
            worst = np.abs(chooser.tool_deflection_um(picks)).max(axis=(0, 2))
            needed = float((worst / couplings.tool_deflection_um).max()) * np.array(
                couplings.tool_deflection_um
            )
            limit = ", ".join(
                dict.fromkeys(map(at_most, needed)) if np.ptp(needed) == 0 else map(at_most, needed)
            )
            message = f"tool_deflection is too tight: {_best(status)} is {limit} µm."
            yield Cause(None, "tool_deflection", float(needed.max()), message)
    if couplings.same_maker:
        picks = chooser.solve(couplings._replace(same_maker=False), goal="any").picks
        if picks is not None:
            yield Cause(
                None,
                "same_maker",
                None,
                "same_maker cannot be kept: no one maker serves every axis.",
            )
    if _has_stock(chooser) and (picks := chooser.solve(couplings, stock=False).picks) is not None:
        part, blocks = chooser.column("part", picks), chooser.total_blocks(picks)
        names = chooser.menus[0].problem.catalog.parts.part
        short = {
            names[p]: n
            for p, n in zip(part, blocks.tolist(), strict=True)
            if n > chooser.prices.stock[p]
        }
        wanted = ", ".join(f"{counted(count, 'block')} of {name}" for name, count in short.items())
        yield Cause(
            None, "stock", None, f"The stock is too small: the cheapest machine needs {wanted}."
        )


def _has_stock(chooser: Chooser) -> bool:
    return chooser.by == "cost" and bool(np.isfinite(chooser.prices.stock).any())


def _best(status: str) -> str:
    return "the least within reach" if status == OPTIMAL else "the least found in the time"


def _joint_cause(chooser: Chooser) -> Cause:
    couplings = chooser.couplings
    given = {
        "tool_deflection": couplings.tool_deflection_um,
        "max_part_numbers": couplings.max_part_numbers,
        "same_maker": couplings.same_maker,
        "stock": _has_stock(chooser),
    }
    status, picks, _ = chooser.solve(Couplings(), goal="any", stock=False)
    if status == TIME_LIMIT and picks is None:
        return Cause(None, None, None, "The time ran out before the cause was found.")
    if picks is not None:
        names = " and ".join(name for name, value in given.items() if value)
        return Cause(
            None,
            names,
            None,
            f"{names} cannot be kept together, and easing just one is not enough.",
        )
    if chooser.by == "cost" and not any(menu.carries for menu in chooser.menus):
        return Cause(
            None, "min_quantity", None, "No passing part is priced in the quantity needed."
        )
    lower = [menu.name for menu in chooser.menus if any(len(cuts.row) for cuts in menu.cuts)]
    message = (
        f"Axis {' or '.join(lower)} cannot carry the mass of any guides that pass on the "
        "axes above it."
    )
    return Cause(lower[0] if lower else None, "carried_mass", None, message)
