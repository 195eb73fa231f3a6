"""The loads that the search sees on its quick samples, over those on the exact ones."""

from typing import NamedTuple

import numpy as np

import selector
from selector.search.candidates import buildable_options, for_one_case
from selector.search.problem import Problem


class Ratios(NamedTuple):
    """Each [as drawn or off centre, design]."""

    means: np.ndarray
    peaks: np.ndarray


def quick_over_exact(axis, catalog, most=30):
    def figures(c):
        both = (c.loading, c.off_centre_loading)
        return np.array([[each.mean_N for each in both], [each.static_peak_N for each in both]])

    problem = Problem(selector.load_axis(axis), catalog)
    candidates, _ = for_one_case(problem, buildable_options(problem))
    some = candidates.take(np.random.default_rng(0).permutation(len(candidates))[:most])
    return Ratios(*problem.gathered(some, figures) / problem.gathered(some, figures, exact=True))
