"""The best designs of many cases: `select`, with the search stopped as soon as it can be."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from selector.batch.solving.screen import Screen
from selector.mechanics.guides import Guides
from selector.model.axis import take_cases
from selector.model.catalog import Parts
from selector.model.columns import Floats, Ints
from selector.search import ranking
from selector.search.best_first import Search
from selector.search.candidates import Options, buildable_options, has_free_span
from selector.search.problem import Candidates, Problem, joined
from selector.search.spans import settled_options, tightened
from selector.search.verdicts import confirmed

_WINDOW = 80  # options screened together
_PAIRS_AT_ONCE = 200_000
_Passing = tuple[Candidates, Floats]  # with their lives


def best_of_each(problem: Problem, by: str, top: int) -> Candidates:
    """Up to `top` real alternatives for each case, by case and then best first."""
    family = ranking.families(problem.guides)
    options = buildable_options(problem)
    if by != "cost":
        options = options.take(np.flatnonzero(_first_of_twins(problem.guides)[options.guide]))
    found = _by_size(problem, options, family, top) if by == "size" else _all(problem, options)
    best = joined([_leaders(problem, *passing, by, family, top) for passing in found])
    best = tightened(problem, best)
    refuted = np.unique(best.case[~confirmed(problem, best)])
    if not len(refuted):
        return best
    # Rare: the exact calculation turns down a design that the quick one let through.
    groups = [best.take(np.flatnonzero(~np.isin(best.case, refuted)))]
    for case in refuted.tolist():
        search = Search(problem.varied(take_cases(problem.axis, case)), by)
        rows = search.alternatives(top)
        groups.append(search.candidates.take(rows).replace(case=np.full(len(rows), case)))
    best = joined(groups)
    return best.take(np.argsort(best.case, kind="stable"))


def _leaders(
    problem: Problem, candidates: Candidates, life_km: Floats, by: str, family: Ints, top: int
) -> Candidates:
    order = ranking.ranked(problem, candidates, life_km, by)
    order = order[ranking.firsts((candidates.case * len(family) + family[candidates.guide])[order])]
    return candidates.take(order[place_in_case(candidates.case[order]) < top])


def place_in_case(case: Ints) -> Ints:
    """0 for each case's first row, 1 for its second, and so on; `case` must be sorted."""
    starts = np.flatnonzero(np.diff(case, prepend=-1))
    return np.arange(len(case)) - np.repeat(starts, np.diff(starts, append=len(case)))


def _first_of_twins(guides: Guides) -> np.ndarray:
    """A guide whose every figure an earlier one shares can never rank before it."""
    kinds = {**Parts.__annotations__, **Guides.__annotations__}
    figures = [getattr(guides, name) for name, kind in kinds.items() if kind in ("Floats", "Flags")]
    first = np.zeros(len(guides.row), bool)
    first[ranking.firsts(ranking.same_rows([*figures, ranking.families(guides)]))] = True
    return first


def _survivors(screen: Screen | None, cases: Ints, start: int, stop: int) -> tuple[Ints, Ints]:
    if screen is None:
        return np.repeat(cases, stop - start), np.tile(np.arange(start, stop), len(cases))
    return screen.survivors(cases, start, stop)


def _screen(problem: Problem, options: Options) -> Screen | None:
    useful = len(options.guide) and not has_free_span(problem.axis.layout)
    return Screen(problem, options) if useful else None


def _passing(problem: Problem, case: Ints, options: Options) -> _Passing:
    tried, (passes, life_km) = settled_options(problem, case, options)
    return joined([tried.take(np.flatnonzero(passes))]), life_km[passes]


def _all(problem: Problem, options: Options) -> Iterator[_Passing]:
    """Everything that passes, a few cases at a time."""
    screen, count = _screen(problem, options), len(options.guide)
    size = max(1, _PAIRS_AT_ONCE // max(count, 1))
    for first in range(0, problem.case_count, size):
        cases = np.arange(first, min(first + size, problem.case_count))
        case, option = _survivors(screen, cases, 0, count)
        yield _passing(problem, case, options.take(option))


def _by_size(problem: Problem, options: Options, family: Ints, top: int) -> Iterator[_Passing]:
    """Go up through the sizes, and leave each case once it has its `top` alternatives.

    Designs that tie on size are ranked by life, so a tie is always tried whole.
    """
    keys = ranking.size_keys(problem, options.guide, options.rails * options.blocks_per_rail)
    tie = ranking.same_rows(keys[::-1])
    order = np.argsort(tie, kind="stable")
    options, tie = options.take(order), tie[order]
    borders = np.unique(np.searchsorted(tie, tie[::_WINDOW])).tolist()
    windows = list(zip(borders, [*borders[1:], len(tie)], strict=False))
    screen = _screen(problem, options)

    next_window = np.zeros(problem.case_count, np.intp)
    unfinished = np.ones(problem.case_count, bool)
    case = option = met = np.zeros(0, np.intp)  # the pairs waiting, and the families found
    found, step = [_passing(problem, case, options.take(option))], top
    while True:
        waiting = np.bincount(case, minlength=problem.case_count)
        cases, options_of = [case], [option]
        hungry = np.flatnonzero(unfinished & (waiting < top))
        for number, window in enumerate(windows):
            due = hungry[next_window[hungry] == number]
            if len(due):
                more, more_options = _survivors(screen, due, *window)
                cases.append(more)
                options_of.append(more_options)
                waiting += np.bincount(more, minlength=problem.case_count)
                next_window[due] += 1
                hungry = hungry[waiting[hungry] < top]
        case, option = np.concatenate(cases), np.concatenate(options_of)
        if not len(case):
            break
        order = np.argsort(case, kind="stable")
        case, option = case[order], option[order]
        last = (np.cumsum(waiting) - waiting + np.minimum(waiting, step) - 1)[case]
        now = tie[option] <= tie[option[last]]
        found.append(_passing(problem, case[now], options.take(option[now])))
        passed = found[-1][0]
        met = np.concatenate([met, passed.case * len(family) + family[passed.guide]])
        met = met[ranking.firsts(met)]
        unfinished &= np.bincount(met // len(family), minlength=problem.case_count) < top
        met = met[unfinished[met // len(family)]]
        later = ~now & unfinished[case]
        case, option = case[later], option[later]
        # Take longer steps as the cases thin out, since each round has a fixed cost.
        step = max(2 * step, min(2000 // max(int(unfinished.sum()), 1), _WINDOW))
    yield joined([passed for passed, _ in found]), np.concatenate([life for _, life in found])
