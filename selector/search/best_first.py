"""The search: the best designs of one case or a million, in any order.

Like options are tied into bundles. Each case opens its most promising bundle, tries the members
that may pass in the order that they could rank, and stops once nothing left could beat what it has.
The tiers are searched in turn, a later one only for the cases that still have too few designs.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from selector.model.columns import Flags, Floats, Ints, Number
from selector.rules import objections
from selector.search import ranking
from selector.search.bounds.bounds import RULED_OUT, Bounds
from selector.search.bounds.bundles import Bundles
from selector.search.bounds.figures import HUGE
from selector.search.candidates import Options, distinct_options, has_free_span, placed
from selector.search.problem import Candidates, Problem, joined
from selector.search.spans import at_least_spans, solve_spans, tighten_spans
from selector.search.verdicts import confirmed

# A round has a fixed cost of about this many designs, so the last few cases take long steps.
_DESIGNS_A_ROUND = 1500
_BUNDLES_A_ROUND = 2000
_PAIRS_AT_ONCE = 400_000_000  # cases × options, at a few bytes for each bundle of them
_NEAR = 1.1  # times the key of the best that is waiting
_LOW_BITS = 2**32 - 1
_NOTHING = np.zeros(0, np.intp)


class Found(NamedTuple):
    """Designs that pass."""

    candidates: Candidates
    life_km: Floats
    objected: Flags

    def take(self, rows: Ints) -> Found:
        return Found(self.candidates.take(rows), self.life_km[rows], self.objected[rows])


def _none_found(problem: Problem, options: Options) -> Found:
    return Found(placed(problem, _NOTHING, options.take(_NOTHING)), np.zeros(0), np.zeros(0, bool))


def _together(groups: list[Found]) -> Found:
    designs, lives, objected = zip(*groups, strict=True)
    return Found(joined(list(designs)), np.concatenate(lives), np.concatenate(objected))


def best_of_each(problem: Problem, by: str, top: int) -> Found:
    """Up to `top` real alternatives for each case, by case and then best first."""
    options = distinct_options(problem)
    if not len(options.guide):
        return _none_found(problem, options)
    found, cases = [], np.arange(problem.case_count)
    tiers = ranking.tier(problem, options.guide)

    @cache
    def bundles(tier: int) -> Bundles:
        return Bundles(problem, options.take(np.flatnonzero(tiers == tier)), by)

    rounds = (True, False) if objections.in_force(problem.axis) else (False,)
    for wants_sound, tier in product(rounds, np.flatnonzero(np.bincount(tiers)).tolist()):
        for some in _batches(problem, cases, len(options.guide), wants_sound):
            part = problem.of_cases(some).sound() if wants_sound else problem.of_cases(some)
            own = _Walk(part, bundles(tier), top).finished()
            designs = tighten_spans(part, own.candidates).replace(case=some[own.candidates.case])
            found.append(Found(designs, own.life_km, np.full(len(designs), not wants_sound)))
        best = _together(found)
        cases = np.flatnonzero(np.bincount(best.candidates.case, None, problem.case_count) < top)
        if not len(cases):
            break
    # Each group is in its order already, and the lower tiers come first.
    order = np.argsort(best.candidates.case, kind="stable")
    return best.take(_leaders(problem, best, order, top))


def _batches(problem: Problem, cases: Ints, options: int, wants_sound: bool) -> Iterator[Ints]:
    """Heavy cases go apart from light ones, since most layouts need then never be looked at."""
    is_apart = wants_sound and len(cases) > _DESIGNS_A_ROUND
    is_apart &= not has_free_span(problem.axis.layout)  # the extra rounds would cost more
    heavy = is_apart & (problem.cases.carried_kg[cases] > objections.MOST_KG_ON_FEW_BLOCKS)
    for some in filter(len, (cases[heavy], cases[~heavy])):
        yield from np.array_split(some, -(-len(some) * options // _PAIRS_AT_ONCE))


def hopeful(problem: Problem, options: Options) -> Flags:
    """[case, option]: false only where no spans could make it pass."""
    may_pass = np.zeros((problem.case_count, len(options.guide) + 1), bool)
    if len(options.guide):
        bundles = Bundles(problem, options, "size")
        bounds = Bounds(problem, bundles)
        best, number = bounds.of_bundles().at(slice(None), slice(None))
        case, bundle = np.nonzero(best < RULED_OUT)[0], number[best < RULED_OUT]
        may_pass[case[:, None], bundles.members[bundle]] = (
            bounds.of_members(case, bundle) < RULED_OUT
        )
    return may_pass[:, :-1]  # the last column took the spare places


def _leaders(problem: Problem, found: Found, order: Ints, top: int) -> Ints:
    """Of rows in order, the first of each family of like parts, for `top` families a case."""
    case = found.candidates.case
    if top > 1:
        family = ranking.families(problem.guides)
        order = order[ranking.firsts((case * len(family) + family[found.candidates.guide])[order])]
    return order[ranking.place_in_case(case[order]) < top]


class _Walk:
    """One pass through the options for all of a problem's cases. A lower key ranks better."""

    def __init__(self, problem: Problem, bundles: Bundles, top: int) -> None:
        self.problem, self.top = problem, top
        self.options, self.members, self.by = bundles.options, bundles.members, bundles.by
        self.bounds = Bounds(problem, bundles)
        self.queues = self.bounds.of_bundles()
        # By [case]: how many bundles are open, the next one's key, and the key to beat or equal.
        self.turn = np.zeros(problem.case_count, np.intp)
        self.next_key, _ = self.queues.at(np.arange(problem.case_count), self.turn)
        self.cutoff = np.full(problem.case_count, np.finfo(float).max)
        # The pairs that may pass and are not yet tried.
        self.case, self.option, self.key = _NOTHING, _NOTHING, np.zeros(0)

    def finished(self) -> Found:
        done: list[Found] = []
        leading, step = _none_found(self.problem, self.options), self.top
        while True:
            self._open(step)
            if not len(self.case):
                best = _together([*done, leading])
                return best.take(np.argsort(best.candidates.case, kind="stable"))
            if self.by in ("cost", "mass"):
                self._sharpen(step)
            now = self._most_promising(step)
            leading = self._ranked(leading, self._tried(self.case[now], self.option[now]))
            later = ~now & (self.key <= self.cutoff[self.case])
            self.case, self.option, self.key = self.case[later], self.option[later], self.key[later]
            is_open = self.next_key <= self.cutoff
            is_open[self.case] = True
            goes_on = is_open[leading.candidates.case]
            done.append(leading.take(np.flatnonzero(~goes_on)))
            leading = leading.take(np.flatnonzero(goes_on))
            step = max(step + 1, _DESIGNS_A_ROUND // max(int(is_open.sum()), 1))

    def _open(self, step: int) -> None:
        """Open bundles until each case has `step` pairs waiting, led by the best that is left."""
        count = np.bincount(self.case, minlength=len(self.cutoff))
        best = self._least_waiting()
        waiting = [(self.case, self.option, self.key)]
        due = np.arange(len(count))
        while True:
            key = self.next_key[due]
            due = due[(key <= self.cutoff[due]) & ((count[due] < step) | (key <= best[due]))]
            if not len(due):
                break
            case, option, key = self._members_of(*self._next_bundles(due))
            waiting.append((case, option, key))
            np.add.at(count, case, 1)
            np.minimum.at(best, case, key)
        self.case, self.option, self.key = map(np.concatenate, zip(*waiting, strict=True))

    def _next_bundles(self, due: Ints) -> tuple[Ints, Ints]:
        many = np.arange(np.clip(_BUNDLES_A_ROUND // len(due), 1, 8))
        turns = np.minimum(self.turn[due, None] + many, self.queues.last_turn)
        key, bundle = self.queues.at(due[:, None], turns)
        useful = key <= self.cutoff[due, None]
        self.turn[due] += useful.sum(axis=1)
        self.next_key[due], _ = self.queues.at(due, self.turn[due])
        return due[np.nonzero(useful)[0]], bundle[useful]

    def _members_of(self, case: Ints, bundle: Ints) -> tuple[Ints, Ints, Floats]:
        keys = self.bounds.of_members(case, bundle)
        pair, place = np.divmod(np.flatnonzero(keys <= self.cutoff[case, None]), keys.shape[1])
        return case[pair], self.members[bundle[pair], place], keys[pair, place].astype(float)

    def _sharpen(self, step: int) -> None:
        """Cost and mass are known without any loads, so parts that tie need not all be tried."""
        rows = np.flatnonzero(self.key <= _NEAR * np.minimum(self._reach(step), HUGE)[self.case])
        least = placed(self.problem, self.case[rows], self.options.take(self.option[rows]))
        self.key[rows] = np.maximum(self.key[rows], self._key(least))

    def _key(self, designs: Candidates, life_km: Floats | None = None) -> Floats:
        key = ranking.key(self.problem, designs, self.by, life_km)
        if self.by == "size":
            return key
        blocks = designs.blocks
        return ranking.with_tie(key, ranking.size_rank(self.problem, designs.guide, blocks))

    def _least_waiting(self) -> Floats:
        best = np.full(len(self.cutoff), np.inf)
        np.minimum.at(best, self.case, self.key)
        return best

    def _reach(self, step: int) -> Floats:
        """By [case]: a key that takes in about `step` of the waiting pairs, and at least one."""
        if step == 1:
            return np.minimum(self._least_waiting(), self.cutoff)
        # One whole number holds the case and the key's leading bits, as that sorts far faster.
        bits = np.abs(self.key).view(np.int64) >> 32
        packed = np.sort(self.case.astype(np.int64) << 32 | bits)
        last = packed[ranking.place_in_case(packed >> 32) == step - 1]
        reach = self.cutoff.copy()
        reach[last >> 32] = np.fmin((last << 32 | _LOW_BITS).view(np.float64), reach[last >> 32])
        return reach

    def _most_promising(self, step: int) -> Flags:
        """Each case's best `step` of the waiting pairs, and any that tie with them."""
        reach = self._reach(step)
        if step > 1:
            rows = np.flatnonzero(self.key <= reach[self.case])
            rows = rows[np.lexsort([self.key[rows], self.case[rows]])]
            last = rows[ranking.place_in_case(self.case[rows]) == step - 1]
            reach[self.case[last]] = self.key[last]
        return self.key <= reach[self.case]

    def _tried(self, case: Ints, option: Ints) -> Found:
        problem = self.problem
        tried = at_least_spans(problem, case, self.options.take(option))
        tried, (passes, life_km) = solve_spans(problem, tried, self._longest_span(tried))
        return Found(tried, life_km, np.zeros(len(tried), bool)).take(np.flatnonzero(passes))

    def _longest_span(self, tried: Candidates) -> Number:
        """The block span beyond which a design would need too much rail to beat the cutoff."""
        if self.by not in ("cost", "mass") or not has_free_span(self.problem.axis.layout):
            return np.inf
        c = self.problem.calculation(tried)
        fixed, per_mm = ranking.least_terms(self.problem, tried.guide, c, self.by)
        with np.errstate(all="ignore"):
            rail_mm = (self.cutoff[tried.case] - fixed) / per_mm
        return np.nan_to_num(rail_mm - c.least_length_mm + tried.block_span_mm + 1, nan=np.inf)

    def _ranked(self, leading: Found, tried: Found) -> Found:
        """Each case's leaders. One that has all that it needs sets its cutoff by the last."""
        found, problem = _together([leading, tried]), self.problem
        order = ranking.ranked(problem, found.candidates, found.life_km, self.by)
        # The exact calculation is slow, so only a design that would lead is put to it.
        is_confirmed = np.arange(len(found.life_km)) < len(leading.life_km)
        while True:
            rows = _leaders(problem, found, order, self.top)
            fresh = rows[~is_confirmed[rows]]
            is_confirmed[fresh] = True
            refuted = fresh[~confirmed(problem, found.candidates.take(fresh))]
            if not len(refuted):
                break
            order = order[~np.isin(order, refuted)]
        found = found.take(rows)
        last = found.take(
            np.flatnonzero(ranking.place_in_case(found.candidates.case) == self.top - 1)
        )
        self.cutoff[last.candidates.case] = self._key(last.candidates, last.life_km)
        return found
