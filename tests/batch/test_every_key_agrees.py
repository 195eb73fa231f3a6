"""For every key of the schema, a sweep's bounded search finds the design that `select` does.

The keys and their values come from the schema, so a new one is tried with no edit here. Each is a
column of a sweep, on the first of a few axes in which it changes the winner.
"""

import random
from functools import cache

import pandas as pd
import pytest
from schema_keys import VALUES

import selector
from selector.axis_file.document import read_document
from selector.batch.inputs.case_table import read_cases

DESIGN = ["part", "preload_class", "rails", "blocks_per_rail", "block_span_mm", "rail_span_mm"]
FIGURES = ["life_km", "static_safety", "rail_length_mm", "cost"]

RAMPS = {"speed": 0.8, "accel": 6}
# A few series of each kind keep it quick. test_agrees_with_select.py searches the whole catalog.
SERIES = ["HG", "SRS", "RG", "ML", "SM", "SM-OP", "SSP", "SYT"]
PLAIN = {"motion": {"stroke": 250, **RAMPS}, "guide": {"series": SERIES}}
PUSHED = PLAIN | {
    "force": [{"force": [150, -200, -300], "at": [40, 60, 80], "during": "forward"}],
    "peak": [{"force": [0, 900, -1500], "at": [0, 30, 60]}],
}
MOVES = [{"name": "forward", "distance": 250}, {"name": "return", "distance": -250}]
BUSHINGS = PLAIN | {"guide": {"series": ["SM", "SM-OP"]}}
BASES = {
    "plain": PLAIN,
    "pushed": PUSHED,
    "moves": PLAIN | {"motion": RAMPS, "move": MOVES},
    "bushings": BUSHINGS,
    "stiff rails": PUSHED | {"require": {"deflection": 12}},
    "stiff bushings": BUSHINGS | {"require": {"deflection": 60}},
    "one spline": PLAIN | {"guide": {"series": ["SSP"]}, "layout": {"rails": 1}},
    "long rails": PLAIN | {"motion": {"stroke": 4500, **RAMPS}},
    "near slipping": PLAIN | {"guide": {"parts": "HGH25CA"}, "force": [{"force": [0, 4000, 0]}]},
}


ORDERS = ["size", "cost", "mass"]  # in which a higher rating lets another design win
OTHER_ORDERS = ["life", "stiffness"]
# Life decides the first case and strength the second, so that a factor on either rating tells.
# The second has no objections, or else that to a push in handling would decide it.
COLUMNS = ["mass.mass", "mass.at", "life", "static_safety", "formulas_only"]
CASES = [
    dict(zip(COLUMNS, case, strict=True))
    for case in [(47, "35;-20;60", "5 years", 1, "no"), (31, "-45;30;55", "0.01 years", 30, "yes")]
]


def cases_with(name, values):
    """Each case with each of the key's values."""
    key = name.rpartition(".")[2]
    column = key if key in COLUMNS else name.replace("move.", "move.forward.")
    cells = (";".join(map(str, v)) if isinstance(v, tuple) else str(v) for v in values)
    return pd.DataFrame([case | {column: cell} for cell in cells for case in CASES])


def swept(cases, base, by):
    found = selector.sweep(cases, base=BASES[base], by=by, workers=1)
    return found.astype(object).where(found.notna(), None)


@cache
def without_the_key(base, by):
    return swept(pd.DataFrame(CASES), base, by)


def differs(found, plain, columns):
    rows = found[columns].to_numpy().tolist()
    return rows != plain[columns].to_numpy().tolist() * (len(rows) // len(CASES))


def base_where_it_bites(cases, by):
    """The first in which the key changes the winner, or else the first in which any figure."""
    second_best = None
    for base in BASES:
        found, plain = swept(cases, base, by), without_the_key(base, by)
        if (found.status == "error").any() or (found.status != "ok").all():
            continue
        if differs(found, plain, DESIGN):
            return base, found
        if differs(found, plain, list(plain.columns[plain.columns.get_loc("status") :])):
            second_best = second_best or (base, found)
    assert second_best, "The key changes nothing: give its record other `tries`, or add a base."
    return second_best


def assert_selects(found, cases, base, by):
    listed = read_cases(cases, read_document(BASES[base]))
    for number, row in enumerate(found.to_dict("records")):
        best = selector.select(listed.axis(number), by=by, top=1).best
        where = f"{cases.iloc[number].to_dict()} on the base {base!r}, by {by}"
        for key in (*DESIGN, *FIGURES):
            expected = best and getattr(best, key)
            close = pytest.approx(expected, rel=1e-9) if isinstance(expected, float) else expected
            assert row[key] == close, f"{key} in {where}"


@pytest.mark.parametrize("name", VALUES)
def test_a_sweep_of_the_key_finds_selects_winner(name, monkeypatch):
    for explanation in ("headroom", "saving"):  # these take much of the time, and choose nothing
        monkeypatch.setattr(f"selector.explain.select.{explanation}", lambda *_: None)
    draw, cases = random.Random(name), cases_with(name, VALUES[name])
    by = draw.choice(ORDERS)
    base, found = base_where_it_bites(cases, by)
    assert_selects(found, cases, base, by)
    # And every value once more, each in another order and in one of the cases.
    others = [*OTHER_ORDERS, *(order for order in ORDERS if order != by)]
    draw.shuffle(others)
    for number, other in zip(range(len(VALUES[name])), others, strict=False):
        one = cases.iloc[[number * len(CASES) + draw.randrange(len(CASES))]]
        assert_selects(swept(one, base, other), one, base, other)
