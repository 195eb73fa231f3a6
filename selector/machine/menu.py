"""The designs that one axis of a machine may take, and what each does to the rest."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from selector.machine import derived_axis
from selector.mechanics.calculation import Calculation, ratio
from selector.model.catalog import Catalog, Prices
from selector.model.columns import Flags, Floats, Ints
from selector.model.machine import Machine
from selector.search import limits, ranking
from selector.search.candidates import buildable_options, for_one_case, has_free_span, widest
from selector.search.cost import rail_metres
from selector.search.limits import LOADS, SHAFTS
from selector.search.problem import Candidates, Problem, in_each_case, joined
from selector.search.spans import settled
from selector.search.verdicts import sift

# Shares of the room left in a free span, tried beyond the most compact where that may not do.
_WIDER = (0.1, 0.3, 0.6, 1.0)
_NUDGE_KG = 1e-4
_SLACK = 1e-6
# So that the eligible holds the classes that have a stiffness; the real limit is the machine's.
_ANY_DEFLECTION_UM = 1e9


class Cuts(NamedTuple):
    """Design `row` can pass only if slope · (masses of the carried axes' guides) ≤ `most`."""

    row: Ints
    slope: Floats  # [carried axis, cut]
    most: Floats


class Menu:
    """`designs` are in order of size. Any that passes under some carried guides is among them."""

    # By [design].
    part: Ints
    blocks: Ints
    size: Floats
    mass_kg: Floats
    weighs_kg: Floats  # on the axes below: 0 where the mass is unknown
    rail_m: Floats

    def __init__(
        self,
        machine: Machine,
        name: str,
        catalog: Catalog,
        prices: Prices | None,
        above: Mapping[str, Menu],
    ) -> None:
        self.machine, self.name, self._parts = machine, name, (catalog, prices)
        self.quantity = machine.axis(name).quantity
        self.carries = machine.carried_by(name)
        self.poses = derived_axis.poses_for(machine, name)
        self.deflects = (
            machine.couplings.tool_deflection_um is not None and name in machine.in_force_loop()
        )
        self.lightest = {
            other: float(min(above[other].weighs_kg, default=0.0)) for other in self.carries
        }
        self._heaviest = {
            other: float(above[other].weighs_kg.max(initial=0)) for other in self.carries
        }
        self.problem = self.under(self.lightest)
        self.has_free_span = has_free_span(self.problem.axis.layout)
        self.tried, left_out = for_one_case(self.problem, buildable_options(self.problem))
        self.left_out = self.problem.eligible.left_out | left_out
        self.left_out |= self.problem.eligible.without_stiffness(self.problem.axis)
        self.designs, compact = self._with_spans()
        failed_in, life_km = _in_every_pose(self.problem, self.designs)
        possible, cuts = failed_in < 0, None
        if self.carries and len(self):
            # A heavier guide above can help, as a counterweight.
            fits = self.problem.gathered(self.designs, limits.fits)
            cuts = self._cuts(self.lightest, np.where(fits, failed_in, -1))
            possible[cuts.row] = self.extremes(cuts)[0] <= cuts.most
        new_row = self._keep(possible, life_km[compact])
        self.cuts: list[Cuts] = []
        if cuts is not None:
            kept = new_row[cuts.row] >= 0
            self.cuts.append(Cuts(new_row[cuts.row[kept]], cuts.slope[:, kept], cuts.most[kept]))

    def __len__(self) -> int:
        return len(self.designs)

    def under(self, guides_kg: Mapping[str, float]) -> Problem:
        """The axis with these guides on it; a case for each pose."""
        axis = derived_axis.derived_axis(self.machine, self.name, self.poses, guides_kg)
        if self.deflects and axis.require.deflection_um is None:
            axis = axis.changed("require.deflection_um", _ANY_DEFLECTION_UM)
        return Problem(axis, *self._parts)

    def passing(self, guides_kg: Mapping[str, float], rows: Ints) -> Flags:
        return _in_every_pose(self.under(guides_kg), self.designs.take(rows))[0] < 0

    def cuts_at(self, guides_kg: Mapping[str, float]) -> Cuts:
        """For each design that fails under these guides, a plane beyond which it fails."""
        return self._cuts(guides_kg, _in_every_pose(self.under(guides_kg), self.designs)[0])

    def _cuts(self, guides_kg: Mapping[str, float], failed_in: Ints) -> Cuts:
        """A design's strain, its load over what is allowed, is convex in the masses that it
        carries, so in the pose that it fails in, the strain lies above its tangent plane."""
        rows, problem = np.flatnonzero(failed_in >= 0), self.under(guides_kg)
        designs = self.designs.take(rows).replace(case=failed_in[rows])
        with_shafts = _strain(problem, designs, np.zeros(len(rows), bool)) <= 1
        strain = _strain(problem, designs, with_shafts)
        slope = np.zeros((len(self.carries), len(rows)))
        for number, other in enumerate(self.carries):
            nudged = self.under({**guides_kg, other: guides_kg[other] + _NUDGE_KG})
            slope[number] = (_strain(nudged, designs, with_shafts) - strain) / _NUDGE_KG
        here = np.array([guides_kg[other] for other in self.carries])
        return Cuts(rows, slope, 1 + _SLACK - strain + here @ slope)

    def extremes(self, cuts: Cuts) -> tuple[Floats, Floats]:
        """The least and the most that each cut's left side can be."""
        ends = [
            np.array(list(kg.values()))[:, None] * cuts.slope
            for kg in (self.lightest, self._heaviest)
        ]
        return np.minimum(*ends).sum(axis=0), np.maximum(*ends).sum(axis=0)

    def tool_deflection_um(self, designs: Candidates) -> Floats:
        """This axis's share, in the machine's frame: [operation, x y z, pose, design]."""
        machine = self.machine
        poses = derived_axis.poses_of(machine, machine.in_force_loop())
        shares = []
        for operation in machine.operations:
            problem = self.problem.varied(
                derived_axis.tool_probe(machine, self.name, poses, operation)
            )
            own = problem.gathered(in_each_case(problem, designs), lambda c: c.deflection_um)
            turned = derived_axis.rotation(machine, self.name).T @ own
            shares.append(turned.reshape(3, problem.case_count, len(designs)))
        return np.stack(shares)

    def _with_spans(self) -> tuple[Candidates, Ints]:
        """The candidates at spans that serve every pose, and each one's most compact version."""
        problem, tried = self.problem, self.tried
        rows = every = np.arange(len(tried))
        if not self.has_free_span:
            return tried, every
        for pose in hardest_first(problem):
            in_pose = tried.take(rows).replace(case=np.full(len(rows), pose))
            in_pose, (passes, _) = settled(problem, in_pose)
            tried, rows = tried.with_spans(rows, in_pose), rows[passes]
        if not (self.carries or self.deflects):
            return tried, every
        most = widest(problem, tried)
        roomy = np.flatnonzero(
            (most.block_span_mm > tried.block_span_mm) | (most.rail_span_mm > tried.rail_span_mm)
        )
        wider = [widest(problem, tried.take(roomy), share) for share in _WIDER]
        return joined([tried, *wider]), np.concatenate([every, *[roomy] * len(wider)])

    def _keep(self, possible: Flags, life_km: Floats) -> Ints:
        """Put the possible designs in order. Returns each old row's new one, or -1."""
        problem, rows = self.problem, np.flatnonzero(possible)
        mass_kg = problem.gathered(self.designs.take(rows), lambda c: c.mass_kg)
        is_carried = len(self.machine.chain(self.name)) > 1
        if is_carried and not np.isnan(mass_kg).all():
            unknown = set(problem.guides.row[self.designs.guide[rows[np.isnan(mass_kg)]]].tolist())
            if unknown:
                self.left_out["no mass in the catalog, for the axes below to carry"] = len(unknown)
            rows = rows[~np.isnan(mass_kg)]
        order = ranking.ranked(
            problem, self.designs.take(rows), np.nan_to_num(life_km[rows]), "size"
        )
        new_row = np.full(len(self), -1)
        new_row[rows[order]] = np.arange(len(order))
        self.designs = joined([self.designs.take(rows[order])])
        self.part = problem.guides.row[self.designs.guide]
        self.blocks = self.designs.rails * self.designs.blocks_per_rail
        self.size = ranking.size_of(problem.guides)[self.designs.guide]
        self.mass_kg = np.round(problem.gathered(self.designs, lambda c: c.mass_kg), 9)
        self.rail_m = problem.gathered(self.designs, rail_metres)
        self.weighs_kg = np.nan_to_num(self.mass_kg)
        return new_row


def hardest_first(problem: Problem) -> list[int]:
    """The poses, by their largest moment."""
    duty = problem.duty_of(np.arange(problem.case_count), exact=False, travelling=False)
    return np.argsort(-(duty.wrench[3:] ** 2).sum(axis=0).max(axis=0), kind="stable").tolist()


def _in_every_pose(problem: Problem, designs: Candidates) -> tuple[Ints, Floats]:
    """A pose that each design fails in, or -1; and its shortest life."""
    rows, life_km = np.arange(len(designs)), np.full(len(designs), np.inf)
    failed_in = np.full(len(designs), -1)
    for pose in hardest_first(problem):
        sifted = sift(problem, designs.take(rows).replace(case=np.full(len(rows), pose)))
        life_km[rows] = np.fmin(life_km[rows], np.nan_to_num(sifted.life_km))
        failed_in[rows[~sifted.passes]] = pose
        rows = rows[sifted.passes]
    return failed_in, life_km


def _strain(problem: Problem, designs: Candidates, with_shafts: Flags) -> Floats:
    """The largest load / allowed, over the limits."""
    strain = np.zeros(len(designs))
    for stage, rows in ((LOADS, np.arange(len(designs))), (SHAFTS, np.flatnonzero(with_shafts))):

        def worst(c: Calculation, stage: int = stage) -> Floats:
            return np.minimum(ratio(1.0, limits.margins(c, (stage,)).min(axis=0)), 1e6)

        strain[rows] = np.maximum(strain[rows], problem.gathered(designs.take(rows), worst))
    return strain
