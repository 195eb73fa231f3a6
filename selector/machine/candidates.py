"""The designs that one axis of a machine may take. All of a machine's searching is done here."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from selector.machine import derived_axis
from selector.machine.derived_axis import Poses
from selector.mechanics.calculation import Calculation
from selector.mechanics.life import ratio
from selector.model.catalog import Catalog, Prices
from selector.model.columns import Flags, Floats, Ints, Number
from selector.model.machine import Machine
from selector.rules import limits, objections
from selector.rules.rule import GEOMETRY, LOADS, SHAFTS, holds
from selector.search import ranking
from selector.search.candidates import buildable_options, for_one_case, has_free_span, widest
from selector.search.cost import Purchase, price, price_at, price_column, rail_metres
from selector.search.problem import Candidates, Problem, in_each_case, joined
from selector.search.ranking import OBJECTED, SOUND
from selector.search.spans import solve_spans, tighten_spans
from selector.search.standings import worth_judging
from selector.search.verdicts import doubt, sift

# Shares of the room left in a free span, tried beyond the most compact where that may not do.
_WIDER = (0.1, 0.3, 0.6, 1.0)
_NUDGE_KG = 1e-4
_SLACK = 1e-6
_ROWS_AHEAD = 100
# So that the classes that have a stiffness are eligible; the real limit is the machine's.
_ANY_DEFLECTION_UM = 1e9
# What an unknown cost or mass counts as, so that it is chosen last.
_UNKNOWN_VALUE = 1e6


class MassLimits(NamedTuple):
    """Design `row` can pass only if slope · (masses of the carried axes' guides) ≤ `most`."""

    row: Ints
    slope: Floats  # [carried axis, limit]
    most: Floats

    def extremes(self, lightest: Floats, heaviest: Floats) -> tuple[Floats, Floats]:
        """The least and the most that each left side can be."""
        ends = lightest[:, None] * self.slope, heaviest[:, None] * self.slope
        return np.minimum(*ends).sum(axis=0), np.maximum(*ends).sum(axis=0)

    def take(self, kept: Flags) -> MassLimits:
        return MassLimits._make(column[..., kept] for column in self)


class AxisCandidates:
    """`designs` are in `select`'s order. Any that passes under some carried guides is among them.

    An axis in a stack has hundreds of poses and load states, so its designs are first held only
    to milder loads in one pose. The rest are tried when a design is about to be chosen.
    """

    # By [design].
    part: Ints  # row of the catalog
    price_column: Ints
    blocks: Ints
    tier: Ints  # a lower one wins at any cost. Under OBJECTED, an objection is a failure
    mass_kg: Floats
    rail_m: Floats
    possible: Flags  # not yet known to fail

    def __init__(
        self,
        machine: Machine,
        name: str,
        parts: tuple[Catalog, Prices | None],
        by: str,
        above: Mapping[str, AxisCandidates],
        *,
        objected_too: bool,
    ) -> None:
        """Unless `objected_too`, designs with objections are listed only if no other passes."""
        self.machine, self.name, self._parts = machine, name, parts
        self.quantity = machine.axis(name).quantity
        self.carries = machine.carried_by(name)
        self.is_carried = len(machine.chain(name)) > 1
        self.deflects = (
            machine.couplings.tool_deflection_um is not None and name in machine.in_force_loop()
        )
        self._poses = derived_axis.poses_for(machine, name)
        weights = {other: np.nan_to_num(above[other].mass_kg) for other in self.carries}
        self._lightest = {
            other: float(kg.min()) if len(kg) else 0.0 for other, kg in weights.items()
        }
        self._heaviest = np.array([kg.max(initial=0.0) for kg in weights.values()])
        self._last: tuple[Mapping[str, float], Problem] | None = None
        self.problem = self.under(self._lightest)
        self.has_free_span = has_free_span(self.problem.axis.layout)
        tried, self.left_out = self.tried()
        self.designs: Candidates
        self.mass_limits = MassLimits(
            np.empty(0, np.intp), np.empty((len(weights), 0)), np.empty(0)
        )
        self._failing_pose: dict[tuple[float, ...], int | None] = {}
        self._list(tried, by, objected_too)

    def __len__(self) -> int:
        return len(self.designs)

    def tried(self) -> tuple[Candidates, dict[str, int]]:
        """Every candidate, and the parts left out, by the reason."""
        problem, eligible = self.problem, self.problem.eligible
        tried, left_out = for_one_case(problem, buildable_options(problem))
        return tried, eligible.left_out | left_out | eligible.without_stiffness(problem.axis)

    def under(self, guides_kg: Mapping[str, float]) -> Problem:
        """The axis with these guides on it; a case for each pose."""
        if self._last is None or self._last[0] != guides_kg:
            self._last = guides_kg, self._problem(self._poses, guides_kg, mild=False)
        return self._last[1]

    def _problem(self, poses: Poses, guides_kg: Mapping[str, Number], *, mild: bool) -> Problem:
        axis = derived_axis.derived_axis(self.machine, self.name, poses, guides_kg, mild=mild)
        if self.deflects and axis.require.deflection_um is None:
            axis = axis.changed("require.deflection_um", _ANY_DEFLECTION_UM)
        return Problem(axis, *self._parts)

    def _nudged(self, guides_kg: Mapping[str, float], pose: int, *, mild: bool) -> Problem:
        """One pose: first under these guides, then with each of them a little heavier."""
        nudges = _NUDGE_KG * np.eye(len(guides_kg) + 1)[1:]
        masses = {name: kg + own for (name, kg), own in zip(guides_kg.items(), nudges, strict=True)}
        return self._problem(
            {n: at[[pose] * len(nudges.T)] for n, at in self._poses.items()}, masses, mild=mild
        )

    def values(self, by: str, rows: Ints | slice = slice(None)) -> Floats:
        """[price break, design], for all of the axis's quantity. NaN where it is not sold so."""
        if by == "size":
            each = ranking.size_of(self.problem.guides)[None, self.designs.guide[rows]]
        elif by == "mass":
            each = self.mass_kg[None, rows]
        else:
            each = price_at(self.problem.prices, slice(None), self._purchase(rows))
        listed = by == "cost" and self.problem.prices.bind(by)
        return self.quantity * (each if listed else np.nan_to_num(each, nan=_UNKNOWN_VALUE))

    def value_alone(self, by: str) -> Floats:
        """[design], at the price break that this axis reaches by itself."""
        if by != "cost" or not self.problem.prices.bind(by):
            return self.values(by)[0]
        return price(self.problem.prices, self._purchase(), self.quantity)

    def _purchase(self, rows: Ints | slice = slice(None)) -> Purchase:
        columns = self.part, self.price_column, self.designs.rails, self.blocks, self.rail_m
        return Purchase._make(column[rows] for column in columns)

    def may_pass(self, lightest: Floats, heaviest: Floats) -> Flags:
        """[design], as far as is known, with each carried axis's guides between these masses."""
        known, possible = self.mass_limits, self.possible.copy()
        possible[known.row[known.extremes(lightest, heaviest)[0] > known.most]] = False
        return possible

    def failing_pose(self, row: int, guides_kg: Mapping[str, float]) -> int | None:
        """The pose that a design fails worst in, by the plain, exact calculation."""
        key = (row, *guides_kg.values())
        if key not in self._failing_pose:
            problem = _held_to(self.under(guides_kg), self.tier[row])
            design = in_each_case(problem, self.designs.take(np.array([row])))
            margin = _margin(problem, design, GEOMETRY, LOADS, SHAFTS, exact=True)
            self._failing_pose[key] = None if holds(margin).all() else int(margin.argmin())
        return self._failing_pose[key]

    def learn_from(self, row: int, guides_kg: Mapping[str, float], pose: int) -> Ints:
        """A design has failed: try those around it in that pose too. Returns all that fail."""
        rows = np.flatnonzero(self.may_pass(_masses(guides_kg), _masses(guides_kg)))
        rows = rows[self.tier[rows] == self.tier[row]]
        rows = rows[: 2 * np.searchsorted(rows, row) + _ROWS_AHEAD]
        nudged = _held_to(self._nudged(guides_kg, pose, mild=False), self.tier[row])
        failed = rows[~sift(nudged, self.designs.take(rows)).passes]
        self._rule_out(failed, guides_kg, nudged)
        self.possible[row] &= bool(self.carries)
        return np.append(failed, row)

    def fails_under_lightest(self) -> bool:
        """Whether every design fails, with the lightest guides on the axis."""
        rows = np.flatnonzero(self.possible)
        for pose in hardest_first(self.problem):
            rows = rows[sift(self.problem, _in_pose(self.designs.take(rows), pose)).passes]
        return not len(rows)

    def tighten(self, row: int) -> None:
        """Give a chosen design the spans that `select` shows, if no other axis depends on them."""
        if self.has_free_span and self._stands_alone and self.problem.case_count == 1:
            rows = np.array([row])
            design = tighten_spans(_held_to(self.problem, self.tier[row]), self.designs.take(rows))
            self.designs = self.designs.with_spans(rows, design)
            self.mass_kg[rows], self.rail_m[rows] = self.problem.gathered(design, _mass_and_rail)

    @property
    def _stands_alone(self) -> bool:
        return not (self.carries or self.is_carried or self.deflects)

    def _list(self, tried: Candidates, by: str, objected_too: bool) -> None:
        problem, mild = self.problem, bool(self.carries or self.is_carried)
        if mild:
            problem = self._problem(self._poses, self._lightest, mild=True)
        pose, groups = hardest_first(problem)[0], []
        for tier in (SOUND, OBJECTED) if objections.in_force(problem.axis) else (SOUND,):
            own = _held_to(problem, tier)
            some = tried if self.carries else tried.take(np.flatnonzero(worth_judging(own, tried)))
            designs, compact = self._with_spans(_held_to(self.problem, tier), some)
            passes, life_km = sift(own, _in_pose(designs, pose))
            kept = passes
            if self.carries:  # a heavier guide above can help, as a counterweight
                kept = holds(_margin(own, designs, GEOMETRY))
            rows = np.flatnonzero(kept)
            figures = life_km[compact[rows]], passes[rows], np.full(len(rows), tier)
            groups.append((designs.take(rows), *figures))
            self.lacks_objected = bool(tier == SOUND and objections.in_force(problem.axis))
            if passes.any() and not objected_too:
                break
        each_tier, *columns = zip(*groups, strict=True)
        self.designs = joined(list(each_tier))
        life_km, passes, self.tier = map(np.concatenate, columns)
        self.part = problem.guides.row[self.designs.guide]
        self.price_column = price_column(problem.prices, problem.guides)[self.designs.guide]
        self.blocks = self.designs.blocks
        self.mass_kg, self.rail_m = problem.gathered(self.designs, _mass_and_rail).reshape(2, -1)
        self.possible = np.ones(len(self), bool)
        if self.carries:
            nudged = self._nudged(self._lightest, pose, mild=True)
            for tier in (SOUND, OBJECTED):
                failed = np.flatnonzero(~passes & (self.tier == tier))
                self._rule_out(failed, self._lightest, _held_to(nudged, tier))
        self.tier = ranking.tier(problem, self.designs.guide, self.tier == OBJECTED)
        unweighed = self.possible & np.isnan(self.mass_kg)
        if self.is_carried and 0 < unweighed.sum() < self.possible.sum():
            reason = "no mass in the catalog, for the axes below to carry"
            self.left_out[reason] = len(np.unique(self.part[unweighed]))
            self.possible &= ~unweighed
        order = ranking.ranked(problem, self.designs, np.nan_to_num(life_km), "size")
        order = order[self.possible[order]]
        order = order[np.lexsort([self.value_alone(by)[order], self.tier[order]])]
        if self._stands_alone and problem.case_count == 1:
            # Of the designs that are sure to pass, a part needs only its best at each price.
            alike = [
                self.tier,
                self.part,
                np.where(doubt(problem, self.designs), np.arange(len(self)), -1),
            ]
            if problem.prices.bind(by):
                alike += self._purchase()
            order = order[ranking.firsts(ranking.same_rows([key[order] for key in alike]))]
        self._keep(order)

    def _keep(self, order: Ints) -> None:
        new_row = np.full(len(self), -1)
        new_row[order] = np.arange(len(order))
        renumbered = self.mass_limits._replace(row=new_row[self.mass_limits.row])
        self.mass_limits = renumbered.take(renumbered.row >= 0)
        self.designs = joined([self.designs.take(order)])
        for name in AxisCandidates.__annotations__:
            setattr(self, name, getattr(self, name)[order])

    def _with_spans(self, problem: Problem, tried: Candidates) -> tuple[Candidates, Ints]:
        """The candidates at spans that serve every pose, and each one's most compact version."""
        rows = every = np.arange(len(tried))
        if not self.has_free_span:
            return tried, every
        for pose in hardest_first(problem):
            in_pose, (passes, _) = solve_spans(problem, _in_pose(tried.take(rows), pose))
            tried, rows = tried.with_spans(rows, in_pose), rows[passes]
        if not (self.carries or self.deflects):
            return tried, every
        most = widest(problem, tried)
        roomy = np.flatnonzero(
            (most.block_span_mm > tried.block_span_mm) | (most.rail_span_mm > tried.rail_span_mm)
        )
        wider = [widest(problem, tried.take(roomy), share) for share in _WIDER]
        return joined([tried, *wider]), np.concatenate([every, *[roomy] * len(wider)])

    def _rule_out(self, rows: Ints, guides_kg: Mapping[str, float], nudged: Problem) -> None:
        """For designs that fail under these guides, find the other guides that they fail under.

        A design's strain, its load over what is allowed, is convex in the masses that it carries,
        so it lies above its tangent plane.
        """
        self.possible[rows] = False
        if not (self.carries and len(rows)):
            return
        strain = _strain(nudged, self.designs.take(rows), GEOMETRY, LOADS)
        bent = np.flatnonzero(strain[0] <= 1)
        strain[:, bent] = _strain(nudged, self.designs.take(rows[bent]), SHAFTS)
        slope = (strain[1:] - strain[0]) / _NUDGE_KG
        most = 1 + _SLACK - strain[0] + _masses(guides_kg) @ slope
        found = MassLimits(rows, slope, most)
        hope = found.extremes(_masses(self._lightest), self._heaviest)[0] <= most
        self.possible[rows] = hope
        both = zip(self.mass_limits, found.take(hope), strict=True)
        self.mass_limits = MassLimits._make(np.concatenate(pair, axis=-1) for pair in both)


def hardest_first(problem: Problem) -> list[int]:
    """The poses, by their largest moment."""
    if problem.case_count == 1:
        return [0]
    duty = problem.duty_of(np.arange(problem.case_count), exact=False, travelling=False)
    return np.argsort(-(duty.wrench[3:] ** 2).sum(axis=0).max(axis=0), kind="stable").tolist()


def _in_pose(designs: Candidates, pose: int) -> Candidates:
    return designs.replace(case=np.full(len(designs), pose))


def _held_to(problem: Problem, tier: int) -> Problem:
    return problem.sound() if tier < OBJECTED else problem


def _margin(problem: Problem, designs: Candidates, *stages: int, exact: bool = False) -> Floats:
    def least(c: Calculation) -> Floats:
        margin = limits.margins(c, stages).min(axis=0)
        return (
            np.minimum(margin, objections.least_margin(c, stages))
            if problem.wants_sound
            else margin
        )

    return problem.gathered(designs, least, exact=exact)


def _mass_and_rail(c: Calculation) -> Floats:
    return np.stack([np.round(c.mass_kg, 9), rail_metres(c)])


def _masses(guides_kg: Mapping[str, float]) -> Floats:
    return np.array(list(guides_kg.values()))


def _strain(problem: Problem, designs: Candidates, *stages: int) -> Floats:
    """[case, design]: the largest load / allowed."""
    margin = _margin(problem, in_each_case(problem, designs), *stages)
    return np.minimum(ratio(1.0, margin), 1e6).reshape(problem.case_count, len(designs))
