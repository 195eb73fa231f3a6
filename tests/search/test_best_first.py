"""The search against trying every candidate, in every order, with prices and with free spans."""

import numpy as np
import pytest
from random_cases import BASES, SIX_LAYOUTS, cases_for, random_cases
from samples import builtin_rows, write_rows

import selector
from selector.axis_file.document import read_document
from selector.batch.inputs.case_table import read_cases
from selector.batch.solving.merge import merged
from selector.catalog.load import load_prices
from selector.search import ranking
from selector.search.best_first import best_of_each, hopeful
from selector.search.candidates import buildable_options, distinct_options, has_spans, placed
from selector.search.problem import Problem, case_pairs
from selector.search.spans import at_least_spans, solve_spans, solve_spans_with_objections
from selector.search.verdicts import confirmed


@pytest.fixture(scope="module")
def catalog(tmp_path_factory):
    """Every seventh part, with all the parts in a few series, so that there are twins too."""
    rows = {
        row["part"].upper(): row
        for number, row in enumerate(builtin_rows())
        if number % 7 == 0 or row["series"] in ("EG", "LU", "LY", "QR", "SBR")
    }
    return selector.load_catalog(
        write_rows(tmp_path_factory.mktemp("parts") / "c.csv", rows.values())
    )


@pytest.fixture(scope="module")
def prices(catalog, tmp_path_factory):
    """Few different prices, so that many tie; with breaks, gaps and short stock."""
    random, rows = np.random.default_rng(5), []
    for name in catalog.parts.part[random.random(len(catalog)) < 0.7]:
        block, rail, stock = (
            random.choice([20, 40, 60]),
            random.choice([50, 90]),
            random.choice([3, 99]),
        )
        for quantity, share in ((1, 1.0), (4, 0.5)):
            row = {"part": name, "block_price": block * share, "rail_price_per_m": rail}
            rows.append(row | {"min_quantity": quantity, "stock": stock, "currency": "EUR"})
    return load_prices(write_rows(tmp_path_factory.mktemp("parts") / "p.csv", rows), catalog)


def problems(cases, base, catalog, prices=None):
    listed = read_cases(cases, read_document(base))
    chunk = listed.chunk(0, len(listed))
    assert not chunk.errors
    return [Problem(axis, catalog, prices) for _, axis in merged(chunk.groups)]


def every_candidate(problem):
    """With no bound and no twin left out."""
    options = buildable_options(problem)
    case, option = case_pairs(problem, len(options.guide))
    tried = placed(problem, case, options.take(option))
    tried, (passes, life_km), objected = solve_spans_with_objections(
        problem, tried.take(np.flatnonzero(has_spans(problem, tried)))
    )
    rows = np.flatnonzero(passes)
    rows = rows[confirmed(problem, tried.take(rows))]
    objected[rows] |= ~confirmed(problem.sound(), tried.take(rows))
    return tried.take(rows), life_km[rows], objected[rows]


def assert_same_in_every_order(problem, tops=(1, 3), orders=ranking.ORDERS):
    designs, life_km, objected = every_candidate(problem)
    family = ranking.families(problem.guides)
    for by in orders:
        in_order = designs.take(ranking.ranked(problem, designs, life_km, by, objected))
        for top in tops:
            expected, seen = [], {}
            for design in identities(in_order):
                families = seen.setdefault(design[0], set())
                if family[design[1]] not in families and len(families) < top:
                    families.add(family[design[1]])
                    expected.append(design)
            assert identities(best_of_each(problem, by, top).candidates) == expected, (by, top)
    return len(designs)


def identities(designs):
    columns = (designs.case, designs.guide, designs.rails, designs.blocks_per_rail)
    return list(zip(*(column.tolist() for column in columns), strict=True))


def needs_built_in_data(name):
    return name in ("preload", "deflection", "deflection at a tool", "direction factors")


@pytest.mark.parametrize("name", BASES)
def test_every_order_is_that_of_trying_every_candidate(name, catalog):
    seed = list(BASES).index(name)
    cases = cases_for(name, seed, 2 if "sine" in name else 6, spans=seed % 2 == 1)
    parts = selector.load_catalog() if needs_built_in_data(name) else catalog
    assert sum(map(assert_same_in_every_order, problems(cases, BASES[name], parts)))


@pytest.mark.parametrize("spans", [False, True])
def test_so_it_is_with_a_price_list(spans, catalog, prices):
    for problem in problems(
        random_cases(3, 20, spans=spans), {"layout": SIX_LAYOUTS}, catalog, prices
    ):
        assert assert_same_in_every_order(problem, orders=["cost"])


@pytest.mark.parametrize("priced", [False, True])
def test_so_it_is_with_free_spans(priced, catalog, prices):
    base = {"layout": {"block_span": "40:300", "rail_span": "30:250"}}
    cases = random_cases(8 + priced, 4, spans=False, short=priced)
    for problem in problems(cases, base, catalog, prices if priced else None):
        assert assert_same_in_every_order(problem, orders=["cost"] if priced else ranking.ORDERS)


@pytest.mark.parametrize("spans", [False, True])
@pytest.mark.parametrize("name", BASES)
def test_no_bound_skips_a_design_that_passes_and_together_they_skip_many(name, spans, catalog):
    parts = selector.load_catalog() if needs_built_in_data(name) else catalog
    for plain in problems(cases_for(name, 1234, 12, spans), BASES[name], parts):
        for problem in (plain,) if name == "formulas only" else (plain, plain.sound()):
            options = distinct_options(problem)
            may_pass = hopeful(problem, options)
            case, option = np.nonzero(~may_pass)
            assert len(case)
            tried = at_least_spans(problem, case, options.take(option))
            assert not solve_spans(problem, tried)[1].passes.any()
