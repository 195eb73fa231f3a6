"""An axis and a catalog, ready for any candidate to be calculated."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from copy import copy
from functools import cached_property, partial
from typing import Any

import numpy as np

from selector import activity
from selector.catalog.cost_index import cost_index, counts_tiers
from selector.mechanics.calculation import Calculation
from selector.mechanics.cases import Cases, cases_of
from selector.mechanics.duty import duty
from selector.mechanics.duty.sampler import Sampler
from selector.mechanics.layout import Layouts
from selector.model.axis import Axis, case_count, take_cases
from selector.model.catalog import Catalog, Prices
from selector.model.columns import Ints, in_chunks
from selector.search.eligible import Eligible, eligible_for

# Samples × designs in one calculation: small enough for the processor's cache.
_VALUES_AT_ONCE = 96_000
_FEWEST_AT_ONCE = 8  # or else one: NumPy is slow along a short side of an array
_FEW_SAMPLES = 24
_SLOW_SAMPLES = 100_000
_SAMPLES_KEPT = 500_000  # samples × cases


class Candidates(Layouts):
    """Designs to try, by [design]."""

    case: Ints
    guide: Ints  # row of the eligible

    def __len__(self) -> int:
        return len(self.case)

    def with_spans(self, rows: Ints, others: Candidates) -> Candidates:
        """The same candidates, with the spans of `others` at the given rows."""
        block_span, rail_span = self.block_span_mm.copy(), self.rail_span_mm.copy()
        block_span[rows], rail_span[rows] = others.block_span_mm, others.rail_span_mm
        return self.replace(block_span_mm=block_span, rail_span_mm=rail_span)


_DESIGN = (*Layouts.__annotations__, *Candidates.__annotations__)


def joined(groups: list[Candidates]) -> Candidates:
    return Candidates(**{n: np.concatenate([getattr(g, n) for g in groups]) for n in _DESIGN})


class Problem:
    def __init__(
        self,
        axis: Axis,
        catalog: Catalog,
        prices: Prices | None = None,
        eligible: Eligible | None = None,
        *,
        by: str = "size",
        cases: Cases | None = None,
    ) -> None:
        """`by` is the order to be asked for, since that by stiffness tries the preload classes."""
        self.axis, self.catalog, self._prices, self._by = axis, catalog, prices, by
        self.eligible = eligible or eligible_for(axis, catalog, by)
        self.guides = self.eligible.guides
        self.cases = cases or cases_of(axis)
        self.case_count = case_count(axis)
        self.always_exact = False
        self.wants_sound = False  # an objection counts as a failure
        self._duties: dict[tuple[bool, bool], duty.Duty] = {}
        self._exact_calculations: dict[tuple[object, ...], Calculation] = {}

    def varied(self, axis: Axis) -> Problem:
        """The same guides under other loads or requirements."""
        return Problem(axis, self.catalog, self._prices, self.eligible, by=self._by)

    def of_cases(self, rows: Ints) -> Problem:
        """The problem for some of its cases, given in rising order."""
        if len(rows) == self.case_count:
            return self
        axis, cases = take_cases(self.axis, rows), self.cases.take(rows)
        some = Problem(axis, self.catalog, self._prices, self.eligible, by=self._by, cases=cases)
        some._duties = {key: built.take(rows) for key, built in self._duties.items()}
        return some

    def afresh(self, axis: Axis) -> Problem:
        """Another axis, with the guides that it allows."""
        return Problem(axis, self.catalog, self._prices, by=self._by)

    def with_same_loads(self, axis: Axis, eligible: Eligible) -> Problem:
        """Other guides or limits, and perhaps no off-centre rule. The duties are shared."""
        problem = Problem(axis, self.catalog, self.prices, eligible)
        own, other = (each.conditions.min_eccentricity for each in (self.axis, axis))
        if other == own:
            problem._duties = self._duties
        elif other == 0:
            centred = partial(duty.with_off_centre_rule, eccentricity_mm=np.zeros(1), inexact=None)
            problem._duties = {key: centred(built) for key, built in self._duties.items()}
        return problem

    def exactly(self) -> Problem:
        """A copy that never uses the quick samples, for a few candidates."""
        problem = copy(self)
        problem.always_exact = True
        return problem

    def sound(self) -> Problem:
        """A copy in which only a design with no objection passes."""
        problem = copy(self)
        problem.wants_sound = not self.axis.conditions.formulas_only
        return problem

    @cached_property
    def prices(self) -> Prices:
        if self._prices is not None:
            return self._prices
        return cost_index(self.catalog, counts_tiers(self.axis))

    @cached_property
    def _sampler(self) -> Sampler:
        return Sampler(self.axis)

    @property
    def sample_count(self) -> int:
        """How many loads a quick calculation works through for each design."""
        return self._sampler.count(exact=False, travelling=False)

    @property
    def has_many_samples(self) -> bool:
        return self.sample_count > _FEW_SAMPLES

    def calculations(
        self, candidates: Candidates, *, exact: bool = False
    ) -> Iterator[tuple[Ints, Calculation]]:
        """Calculations that between them cover the candidates, each with the rows it covers."""
        tables, exact = self.guides.is_table[candidates.guide], exact or self.always_exact
        for among, travelling in ((~tables, False), (tables, True)):
            rows = np.flatnonzero(among)
            samples = self._sampler.count(exact=exact, travelling=travelling)
            size = _VALUES_AT_ONCE // samples
            for chunk in in_chunks(len(rows), size if size >= _FEWEST_AT_ONCE else 1):
                c = self.calculation(candidates.take(rows[chunk]), exact, travelling)
                if self.case_count == 1 and exact and len(c) == 1:
                    # The same one design is confirmed, described and explained.
                    design = (getattr(c.layouts, name).tobytes() for name in _DESIGN)
                    c = self._exact_calculations.setdefault(tuple(design), c)
                if samples > _SLOW_SAMPLES:
                    activity.tell(f"calculating {c.guides.part[0]} under {samples:,} loads")
                yield rows[chunk], c

    def one(self, candidate: Candidates) -> Calculation:
        """The exact calculation of a single candidate."""
        return next(self.calculations(candidate, exact=True))[1]

    def gathered(
        self, candidates: Candidates, figure: Callable[[Calculation], Any], *, exact: bool = False
    ) -> Any:
        """`figure(calculation)` for every candidate, as one array of [..., design]."""
        result = np.empty(0)
        for rows, calculation in self.calculations(candidates, exact=exact):
            values = figure(calculation)
            if not result.size:
                result = np.empty((*values.shape[:-1], len(candidates)), values.dtype)
            result[..., rows] = values
        return result

    def calculation(
        self, candidates: Candidates, exact: bool = False, travelling: bool = False
    ) -> Calculation:
        """All in one, however many they are. Slide tables need `travelling` loads."""

        def sample(quick: bool) -> duty.Duty:
            return self.duty_of(candidates.case, exact=exact and not quick, travelling=travelling)

        cases, guides = self.cases.take(candidates.case), self.guides.take(candidates.guide)
        return Calculation(self.axis, cases, guides, candidates, sample)

    def duty_of(self, cases: Ints, *, exact: bool, travelling: bool) -> duty.Duty:
        """The duty with a column for each of `cases`."""
        samples = self._sampler.count(exact=exact, travelling=travelling)
        is_large = self.case_count > 1 and samples * self.case_count > _SAMPLES_KEPT
        is_rare = travelling and len(cases) < self.case_count // 4
        if is_rare or (is_large and (travelling or exact or samples > 100)):
            # Too large to keep for every case, or few cases need it.
            needed, columns = np.unique(cases, return_inverse=True)
            return self._sampler.build(needed, exact=exact, travelling=travelling).take(columns)
        if (exact, travelling) not in self._duties:
            built = self._sampler.build(exact=exact, travelling=travelling)
            self._duties[exact, travelling] = built
        return self._duties[exact, travelling].take(cases)


def case_pairs(problem: Problem, count: int) -> tuple[Ints, Ints]:
    """Each case with each of `count` rows, case by case."""
    return np.divmod(np.arange(problem.case_count * count), max(count, 1))


def in_each_case(problem: Problem, designs: Candidates) -> Candidates:
    """All the designs for the first case, then all for the second, and so on."""
    case, row = case_pairs(problem, len(designs))
    return designs.take(row).replace(case=case)
